//! Keeps count of a program's shared anonymous memory.
//!
//! The kernel keeps a whole block for as long as any part of it is mapped, also the pages that are
//! in no page table. It shows each mapping's inode but not the block's size, so the sizes are taken
//! from the requests.

use std::collections::HashMap;

use rustix::process::Pid;

use super::procfs;
use grader_base::units::Bytes;

#[derive(Default)]
pub struct SharedMemory {
    /// The size of each block that has been seen, by its inode.
    sizes: HashMap<u64, Bytes>,
    /// The size of each thread's last request, until its block has been seen.
    requests: HashMap<Pid, Bytes>,
}

impl SharedMemory {
    /// The size of the blocks that these processes still map any part of.
    pub fn measure(&mut self, processes: &[Pid]) -> Bytes {
        if self.sizes.is_empty() && self.requests.is_empty() {
            return Bytes(0);
        }
        let mapped = procfs::shared_blocks(processes);
        // When several threads have asked, it is not known which new block is whose.
        let largest_request = self.requests.values().copied().max().unwrap_or_default();
        let known = self.sizes.len();
        for (&inode, &least_size) in &mapped {
            self.sizes.entry(inode).or_insert(largest_request.max(least_size));
        }
        if self.sizes.len() - known >= self.requests.len() {
            self.requests.clear();
        }
        mapped.keys().filter_map(|inode| self.sizes.get(inode)).copied().sum()
    }

    /// Notes a granted request. Call [`Self::measure`] first, to find the thread's previous block.
    pub fn add_request(&mut self, thread: Pid, size: Bytes) {
        self.requests.insert(thread, size);
    }
}
