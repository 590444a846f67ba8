//! Chronological backtracking (Nadel and Ryvchin, SAT 2018).
//!
//! A far backjump is replaced by going back one level, which keeps a long trail through conflicts that have little to
//! do with most of it. Unlike in the paper, the trail stays in the order of its levels: the learnt literal is assigned
//! on the level reached, and again after each backtrack that leaves its clause unit. Restarts and other housekeeping
//! wait until search has paid for what they undo: see [`Thrift`] and [`State::keeps_trail`].

use super::{Config, State, Stats};
use crate::solve::tuning::{MOST_CHRONOLOGICAL_STEPS, NEAR_BACKJUMP, TICKS_PER_UNDONE_LITERAL};

/// How much search does to keep a long trail, unless [`State::keeps_trail`] asks for more.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Thrift {
    /// It always jumps back. Propagators that choose by the present domains gain more from that.
    Never,
    /// It avoids far backjumps.
    OnConflicts,
    /// It also puts restarts off, until it has done a few times the work of building the trail. That pays where
    /// reachability must be derived anew. Elsewhere it holds search in a corner that one restart would leave.
    OnRestarts,
}

#[derive(Debug)]
pub(super) struct Chronological {
    near: u32,
    /// The number of choices at the last chronological step, and the steps since that choice.
    steps: (u64, u32),
    /// When the trail was last short.
    short_at: Stats,
}

impl Chronological {
    pub fn new(config: &Config) -> Self {
        Self { near: if config.stress { 1 } else { NEAR_BACKJUMP }, steps: (0, 0), short_at: Stats::default() }
    }

    /// Where to go from a conflict on the current level, whose learnt clause is unit on `jump`.
    pub fn backtrack_level(&mut self, state: &State, jump: u32) -> u32 {
        let near = if state.keeps_trail && state.holds_course { 1 } else { self.near };
        if state.level() - jump <= near || (state.thrift == Thrift::Never && !state.keeps_trail) {
            return jump;
        }
        let steps = if self.steps.0 == state.stats.choices { self.steps.1 + 1 } else { 1 };
        self.steps = (state.stats.choices, steps);
        if steps <= MOST_CHRONOLOGICAL_STEPS { state.level() - 1 } else { jump }
    }

    pub fn allows_housekeeping(&mut self, state: &State) -> bool {
        if state.level() <= self.near || !(state.keeps_trail || state.thrift == Thrift::OnRestarts) {
            self.short_at = state.stats;
            return true;
        }
        if state.keeps_trail {
            return !state.holds_course && state.stats.conflicts - self.short_at.conflicts >= u64::from(state.level());
        }
        state.stats.ticks - self.short_at.ticks
            >= (TICKS_PER_UNDONE_LITERAL * (state.trail.lits.len() - state.trail.fact_count())) as u64
    }
}
