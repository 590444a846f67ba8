//! Decides wanted literals before all else, so that one model satisfies as many of them as it easily can. For cautious
//! consequences, that is the search for minimal models of Alviano et al. (TPLP 2018).
//!
//! Phases alone would not do: a literal that other decisions settle first never gets its turn. Unlike in the paper,
//! steering ends when it has taken too long and then rests for some models, so a model need not be minimal.

use crate::solve::cdcl::{Cursor, Lit, Priority, Propagator, PropagatorId, Solver, State};
use crate::solve::tuning::STEERING_TICKS;

pub struct Steering {
    id: PropagatorId,
    wanted: Vec<Lit>,
    /// The wanted literals before it are assigned.
    cursor: Cursor,
    /// In ticks. It is 0 in a round without steering.
    deadline: u64,
    /// Whether this round is steered, and has not run out of patience.
    pub is_on: bool,
    /// How many rounds in a row have run out of patience, and how many are still to go without steering.
    failures: u32,
    rest: u64,
}

impl Steering {
    pub fn install(solver: &mut Solver) -> PropagatorId {
        let steering = Self {
            id: solver.next_id(),
            wanted: Vec::new(),
            cursor: Cursor::default(),
            deadline: 0,
            is_on: false,
            failures: 0,
            rest: 0,
        };
        solver.add_propagator(Box::new(steering), Priority::Late)
    }

    pub fn wanted(&self) -> &[Lit] {
        &self.wanted
    }

    /// The last level on which a wanted literal is known to have got its value.
    pub fn level(&self) -> u32 {
        self.cursor.level()
    }

    /// At the root.
    pub fn want(&mut self, wanted: Vec<Lit>) {
        (self.wanted, self.cursor) = (wanted, Cursor::default());
    }

    /// The same, for as long as it takes.
    pub fn insist(&mut self, wanted: Vec<Lit>) {
        self.want(wanted);
        self.deadline = u64::MAX;
    }

    pub fn stop(&mut self, state: &mut State) {
        (self.deadline, self.is_on, state.keeps_trail) = (0, false, false);
    }

    /// Steers the search for the next model, unless that has failed of late: each failure doubles the rest.
    pub fn resume(&mut self, state: &mut State) {
        if self.deadline > 0 {
            self.failures = if self.is_on { 0 } else { self.failures + 1 };
            self.rest = 2_u64.saturating_pow(self.failures) - 1;
        }
        self.is_on = self.rest == 0;
        state.keeps_trail = self.is_on;
        let patience = STEERING_TICKS * state.size();
        self.deadline = if self.is_on { state.stats().ticks + patience } else { 0 };
        self.rest = self.rest.saturating_sub(1);
    }
}

impl Propagator for Steering {
    fn undo(&mut self, _state: &mut State, level: u32) {
        self.cursor.undo(level);
    }

    fn decide(&mut self, state: &mut State, proposal: Option<Lit>) -> Option<Lit> {
        if state.stats().ticks >= self.deadline {
            // Another steering may be at work.
            state.keeps_trail &= !std::mem::take(&mut self.is_on);
            return proposal;
        }
        if self.cursor.advance(&self.wanted, state.level(), |&lit| state.value(lit).is_some()) {
            state.request_undo(self.id);
        }
        self.wanted.get(self.cursor.place()).copied().or(proposal)
    }
}
