//! Keeps the parts of this executable that are not in use out of its processes' resident memory.

/// Gives back the code that has run so far. What is needed again comes back from the page cache.
pub fn release() {
    unsafe extern "C" {
        // The linker puts these around the code. Nothing between them is ever written.
        static __executable_start: u8;
        static etext: u8;
    }
    let (start, end) = (&raw const __executable_start as usize, &raw const etext as usize);
    let whole_pages = (end - start) & !(rustix::param::page_size() - 1);
    // SAFETY: the pages are those of the file, so they come back as they were.
    unsafe { libc::madvise(start as *mut _, whole_pages, libc::MADV_DONTNEED) };
}

/// Gives the code near a function a small mapping of its own. On a page fault the kernel may map up
/// to 2 MiB of the executable around the address, but it never goes beyond the mapping.
pub(crate) fn set_apart(function: *const ()) {
    // The functions of one module lie together.
    const AROUND: usize = 8 << 10;
    let start = (function as usize - AROUND) & !(rustix::param::page_size() - 1);
    // SAFETY: this advice changes no memory. It only differs from that of the code around it.
    unsafe { libc::madvise(start as *mut _, 3 * AROUND, libc::MADV_RANDOM) };
}
