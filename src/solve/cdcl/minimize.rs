//! Shortening a freshly learnt clause.

use super::analyze::Mark;
use super::trail::Reason;
use super::{Lit, Solver};

const MAX_DEPTH: u32 = 200;

impl Solver {
    /// Drops the literals that the others imply.
    pub(super) fn minimize(&mut self) {
        let mut kept = 1;
        for index in 1..self.analysis.learnt.len() {
            let lit = self.analysis.learnt[index];
            let is_alone = self.analysis.levels[self.core.level_of(lit.var()) as usize].count == 1;
            if is_alone || !self.follows_from_clause(lit, 0) {
                self.analysis.learnt[kept] = lit;
                kept += 1;
            }
        }
        self.analysis.learnt.truncate(kept);
    }

    /// Whether the reason of a false literal leads back to the clause's literals alone.
    fn follows_from_clause(&mut self, lit: Lit, depth: u32) -> bool {
        let origin = *self.core.trail.origin(lit);
        // A literal depends on an earlier one of its own level, so the clause must have such a one.
        if origin.position <= self.analysis.levels[origin.level as usize].earliest
            || origin.reason == Reason::DECISION
            || depth > MAX_DEPTH
        {
            return false;
        }
        self.all_antecedents(!lit, origin.reason, |solver, other| solver.is_redundant(other, depth + 1))
    }

    #[inline(always)]
    fn is_redundant(&mut self, lit: Lit, depth: u32) -> bool {
        match self.analysis.marks[lit.var().index()] {
            Mark::Seen | Mark::Redundant => true,
            Mark::Needed => false,
            Mark::None if self.core.level_of(lit.var()) == 0 => true,
            Mark::None => {
                let follows = self.follows_from_clause(lit, depth);
                self.analysis.mark(lit.var(), if follows { Mark::Redundant } else { Mark::Needed });
                follows
            }
        }
    }
}
