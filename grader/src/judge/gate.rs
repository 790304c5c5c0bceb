//! Lets runs share the machine while their memory limits fit, and lets one have it alone.

use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};

use crate::sync::Locked;
use crate::units::Bytes;

pub struct Gate {
    capacity: u64,
    state: Mutex<State>,
    changed: Condvar,
}

#[derive(Default)]
struct State {
    /// Runs enter in the order in which they came, so one that needs it all is never starved.
    tickets_taken: u64,
    tickets_served: u64,
    reserved: u64,
}

pub struct Pass<'a> {
    gate: &'a Gate,
    share: u64,
    ticket: u64,
    entered_in_company: bool,
}

impl Gate {
    pub fn new(capacity: Bytes) -> Self {
        Self { capacity: capacity.0.max(1), state: Mutex::default(), changed: Condvar::new() }
    }

    /// A run that needs more than there is gets all of it.
    pub fn enter(&self, memory: Bytes) -> Pass<'_> {
        let share = memory.0.clamp(1, self.capacity);
        let mut state = self.state.locked();
        let ticket = state.tickets_taken;
        state.tickets_taken += 1;
        let must_wait = |state: &mut State| {
            state.tickets_served != ticket || state.reserved + share > self.capacity
        };
        let mut state =
            self.changed.wait_while(state, must_wait).unwrap_or_else(PoisonError::into_inner);
        let entered_in_company = state.reserved > 0;
        state.tickets_served += 1;
        state.reserved += share;
        self.wake_waiters(state);
        Pass { gate: self, share, ticket, entered_in_company }
    }

    pub fn enter_alone(&self) -> Pass<'_> {
        self.enter(Bytes(self.capacity))
    }

    fn wake_waiters(&self, state: MutexGuard<State>) {
        if state.tickets_served < state.tickets_taken {
            self.changed.notify_all();
        }
    }
}

impl Pass<'_> {
    /// Says whether another run was inside at any time during this one.
    pub fn leave(self) -> bool {
        let joined = self.gate.state.locked().tickets_served > self.ticket + 1;
        self.entered_in_company || joined
    }
}

impl Drop for Pass<'_> {
    fn drop(&mut self) {
        let mut state = self.gate.state.locked();
        state.reserved -= self.share;
        self.gate.wake_waiters(state);
    }
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::{AtomicU64, Ordering::SeqCst};

    use super::*;

    #[test]
    fn company_is_noticed_from_both_sides() {
        let gate = Gate::new(Bytes(10));
        assert!(!gate.enter(Bytes(4)).leave());
        let first = gate.enter(Bytes(4));
        assert!(gate.enter(Bytes(4)).leave());
        assert!(first.leave());
        assert!(!gate.enter(Bytes(99)).leave());
    }

    #[test]
    fn the_runs_inside_never_need_more_than_there_is() {
        let (gate, inside) = (Gate::new(Bytes(10)), AtomicU64::new(0));
        std::thread::scope(|scope| {
            for need in [3, 4, 4, 6, 10] {
                let (gate, inside) = (&gate, &inside);
                scope.spawn(move || {
                    for _ in 0..200 {
                        let _pass = gate.enter(Bytes(need));
                        assert!(inside.fetch_add(need, SeqCst) + need <= 10);
                        std::thread::yield_now();
                        inside.fetch_sub(need, SeqCst);
                    }
                });
            }
        });
    }
}
