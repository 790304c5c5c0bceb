//! Hints to Linux that make large inputs quicker. Any may fail; nothing depends on them.

const HUGE_PAGE: usize = 2 << 20;

/// An empty vector that is about to get `capacity` elements, on huge pages if it is large.
///
/// Faulting in 4 KiB pages one by one would take longer than parsing the numbers that fill them.
pub fn large_vec<T>(capacity: usize) -> Vec<T> {
    let per_page = HUGE_PAGE / size_of::<T>();
    if capacity < per_page {
        return Vec::with_capacity(capacity);
    }
    // With a page to spare, the last elements are on a huge page too.
    let mut vec = Vec::with_capacity(capacity + per_page);
    linux::prepare(vec.spare_capacity_mut());
    vec
}

/// If standard input is a pipe, lets its writer run a megabyte ahead.
pub fn widen_input_pipe() {
    linux::widen_pipe(0);
}

#[cfg(target_os = "linux")]
#[allow(unsafe_code)]
mod linux {
    use std::ffi::{c_int, c_void};

    use super::HUGE_PAGE;

    const PAGE: usize = 4096;
    const MADV_HUGEPAGE: c_int = 14;
    const MADV_POPULATE_WRITE: c_int = 23;
    const F_SETPIPE_SZ: c_int = 1031;

    unsafe extern "C" {
        fn madvise(address: *mut c_void, length: usize, advice: c_int) -> c_int;
        fn fcntl(fd: c_int, command: c_int, ...) -> c_int;
    }

    /// Asks for huge pages from the first boundary on, and for the small ones before it at once.
    pub fn prepare<T>(memory: &mut [T]) {
        let (start, size) = (memory.as_mut_ptr().cast::<c_void>(), size_of_val(memory));
        let boundary = |page: usize| (start.addr().wrapping_neg() % page).min(size);
        let (small, huge) = (boundary(PAGE), boundary(HUGE_PAGE));
        // SAFETY: both ranges lie within `memory`, and neither advice changes its contents.
        unsafe {
            madvise(start.byte_add(small), huge - small, MADV_POPULATE_WRITE);
            madvise(start.byte_add(huge), (size - huge) / HUGE_PAGE * HUGE_PAGE, MADV_HUGEPAGE);
        }
    }

    pub fn widen_pipe(fd: c_int) {
        // SAFETY: the command takes an integer and touches no memory of this process.
        unsafe { fcntl(fd, F_SETPIPE_SZ, 1 << 20) };
    }
}

#[cfg(not(target_os = "linux"))]
mod linux {
    pub fn prepare<T>(_memory: &mut [T]) {}
    pub fn widen_pipe(_fd: i32) {}
}
