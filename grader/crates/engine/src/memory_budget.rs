//! Lets runs share the machine while their memory limits fit, and lets one have it alone.

use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};

use grader_base::sync::Locked;
use grader_base::units::Bytes;

pub struct MemoryBudget {
    capacity: u64,
    state: Mutex<State>,
    changed: Condvar,
}

#[derive(Default)]
struct State {
    /// Runs start in the order in which they came, so one that needs it all is never starved.
    tickets_taken: u64,
    tickets_served: u64,
    reserved: u64,
}

/// The right to run. Dropping it returns its memory to the budget.
pub struct Permit<'a> {
    budget: &'a MemoryBudget,
    share: u64,
    ticket: u64,
    started_beside_another: bool,
}

impl MemoryBudget {
    pub fn new(capacity: Bytes) -> Self {
        Self { capacity: capacity.0.max(1), state: Mutex::default(), changed: Condvar::new() }
    }

    pub fn capacity(&self) -> Bytes {
        Bytes(self.capacity)
    }

    /// Waits until `memory` is free. A run that needs more than there is gets all of it.
    pub fn reserve(&self, memory: Bytes) -> Permit<'_> {
        let share = memory.0.clamp(1, self.capacity);
        let mut state = self.state.locked();
        let ticket = state.tickets_taken;
        state.tickets_taken += 1;
        let must_wait = |state: &mut State| {
            state.tickets_served != ticket || state.reserved + share > self.capacity
        };
        let mut state =
            self.changed.wait_while(state, must_wait).unwrap_or_else(PoisonError::into_inner);
        let started_beside_another = state.reserved > 0;
        state.tickets_served += 1;
        state.reserved += share;
        self.wake_waiters(state);
        Permit { budget: self, share, ticket, started_beside_another }
    }

    pub fn reserve_all(&self) -> Permit<'_> {
        self.reserve(Bytes(self.capacity))
    }

    fn wake_waiters(&self, state: MutexGuard<State>) {
        if state.tickets_served < state.tickets_taken {
            self.changed.notify_all();
        }
    }
}

impl Permit<'_> {
    /// Says whether another run held a permit at any time during this one.
    pub fn release(self) -> bool {
        let joined = self.budget.state.locked().tickets_served > self.ticket + 1;
        self.started_beside_another || joined
    }
}

impl Drop for Permit<'_> {
    fn drop(&mut self) {
        let mut state = self.budget.state.locked();
        state.reserved -= self.share;
        self.budget.wake_waiters(state);
    }
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::{AtomicU64, Ordering::SeqCst};

    use super::*;

    #[test]
    fn an_overlap_is_noticed_from_both_sides() {
        let budget = MemoryBudget::new(Bytes(10));
        assert!(!budget.reserve(Bytes(4)).release());
        let first = budget.reserve(Bytes(4));
        assert!(budget.reserve(Bytes(4)).release());
        assert!(first.release());
        assert!(!budget.reserve(Bytes(99)).release());
    }

    #[test]
    fn the_runs_together_never_need_more_than_there_is() {
        let budget = MemoryBudget::new(Bytes(10));
        let inside = AtomicU64::new(0);
        std::thread::scope(|scope| {
            for need in [3, 4, 4, 6, 10] {
                let (budget, inside) = (&budget, &inside);
                scope.spawn(move || {
                    for _ in 0..200 {
                        let _permit = budget.reserve(Bytes(need));
                        assert!(inside.fetch_add(need, SeqCst) + need <= 10);
                        std::thread::yield_now();
                        inside.fetch_sub(need, SeqCst);
                    }
                });
            }
        });
    }
}
