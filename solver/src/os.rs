//! Two hints to Linux that make large inputs quicker. Either may fail; nothing depends on them.

/// An empty vector for `capacity` elements, on huge pages if it is large.
///
/// Faulting in 4 KiB pages one by one would take longer than parsing the numbers that fill them.
pub fn large_vec<T>(capacity: usize) -> Vec<T> {
    let mut vec = Vec::with_capacity(capacity);
    #[cfg(target_os = "linux")]
    linux::ask_for_huge_pages(vec.spare_capacity_mut());
    vec
}

/// If standard input is a pipe, lets its writer run a megabyte ahead.
pub fn widen_input_pipe() {
    #[cfg(target_os = "linux")]
    linux::widen_pipe(0);
}

#[cfg(target_os = "linux")]
#[allow(unsafe_code)]
mod linux {
    use std::ffi::{c_int, c_void};

    const HUGE_PAGE: usize = 2 << 20;
    const MADV_HUGEPAGE: c_int = 14;
    const F_SETPIPE_SZ: c_int = 1031;

    unsafe extern "C" {
        fn madvise(address: *mut c_void, length: usize, advice: c_int) -> c_int;
        fn fcntl(fd: c_int, command: c_int, ...) -> c_int;
    }

    pub fn ask_for_huge_pages<T>(memory: &mut [T]) {
        let start = memory.as_mut_ptr().cast::<c_void>();
        let skip = start.addr().wrapping_neg() % HUGE_PAGE;
        let length = size_of_val(memory).saturating_sub(skip) / HUGE_PAGE * HUGE_PAGE;
        if length > 0 {
            // SAFETY: the range lies within `memory`, and this advice leaves its contents alone.
            unsafe { madvise(start.wrapping_byte_add(skip), length, MADV_HUGEPAGE) };
        }
    }

    pub fn widen_pipe(fd: c_int) {
        // SAFETY: the command takes an integer and touches no memory of this process.
        unsafe { fcntl(fd, F_SETPIPE_SZ, 1 << 20) };
    }
}
