//! A block of memory for what a child reads, which a second process may share at the same address.

use std::cell::Cell;
use std::ffi::{CStr, CString, OsStr, c_char};
use std::{io, ptr, slice};

/// More than the kernel takes as a program's arguments. Only the pages in use cost anything.
const SIZE: usize = 8 << 20;

/// It is never unmapped, since a supervisor keeps its few arenas until it ends.
pub struct Arena {
    start: *mut u8,
    used: Cell<usize>,
}

impl Arena {
    /// If it `is_shared`, a process that is forked later sees what is put in after that.
    pub fn new(is_shared: bool) -> io::Result<Self> {
        let sharing = if is_shared { libc::MAP_SHARED } else { libc::MAP_PRIVATE };
        let flags = sharing | libc::MAP_ANONYMOUS | libc::MAP_NORESERVE;
        let access = libc::PROT_READ | libc::PROT_WRITE;
        // SAFETY: a new mapping replaces no other.
        let start = unsafe { libc::mmap(ptr::null_mut(), SIZE, access, flags, -1, 0) };
        if start == libc::MAP_FAILED {
            return Err(io::Error::last_os_error());
        }
        // SAFETY: this advice changes no memory. A huge page would count as 2 MiB of the program's.
        unsafe { libc::madvise(start, SIZE, libc::MADV_NOHUGEPAGE) };
        Ok(Self { start: start.cast(), used: Cell::new(0) })
    }

    pub fn clear(&mut self) {
        self.used.set(0);
    }

    /// Its end, for use as a stack.
    pub fn top(&self) -> *mut libc::c_void {
        self.start.wrapping_add(SIZE).cast()
    }

    /// Moves `values` into it. They are never dropped.
    #[expect(clippy::mut_from_ref, reason = "each call hands out another part")]
    pub fn put<T>(&self, values: Vec<T>) -> io::Result<&mut [T]> {
        let (offset, count) = (self.used.get().next_multiple_of(align_of::<T>()), values.len());
        let end = offset + size_of_val(&values[..]);
        if end > SIZE {
            return Err(io::ErrorKind::ArgumentListTooLong.into());
        }
        self.used.set(end);
        // SAFETY: the part is aligned, lies in the mapping, and is not handed out again before
        // `clear`, which ends every borrow.
        unsafe {
            let first = self.start.add(offset).cast::<T>();
            values.into_iter().enumerate().for_each(|(index, value)| first.add(index).write(value));
            Ok(slice::from_raw_parts_mut(first, count))
        }
    }

    pub fn text(&self, text: impl AsRef<OsStr>) -> io::Result<&CStr> {
        let bytes = CString::new(text.as_ref().as_encoded_bytes())?.into_bytes_with_nul();
        CStr::from_bytes_with_nul(self.put(bytes)?).map_err(io::Error::other)
    }

    /// A list in the form that `execve` takes.
    pub fn texts(&self, texts: &[String]) -> io::Result<&[*const c_char]> {
        let mut pointers = Vec::new();
        for text in texts {
            pointers.push(self.text(text)?.as_ptr());
        }
        pointers.push(ptr::null());
        Ok(self.put(pointers)?)
    }
}
