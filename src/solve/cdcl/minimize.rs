//! Recursive minimisation (Sörensson and Biere, SAT 2009) and all-UIP shrinking (Fleury and Biere, SAT 2021) of a
//! freshly learnt clause.
//!
//! Minimising drops each literal whose reasons lead back to the clause's other literals. Shrinking replaces the
//! literals of one level by that level's UIP, if this brings in no other literal. Both keep the asserting literal and
//! add no level, so the clause stays asserting and its glue does not grow. We minimise the whole clause first, and then
//! shrink what is left.

use super::analyze::Mark;
use super::trail::Reason;
use super::{Lit, Solver};
use crate::solve::tuning::MINIMIZATION_DEPTH;

impl Solver {
    /// Minimises the learnt clause, and then shrinks it.
    pub(super) fn minimize(&mut self) {
        let mut kept = 1;
        for index in 1..self.analysis.learnt.len() {
            let lit = self.analysis.learnt[index];
            let is_alone = self.analysis.levels[self.state.level_of(lit.var()) as usize].count == 1;
            if is_alone || !self.follows_from_clause(lit, 0) {
                self.analysis.learnt[kept] = lit;
                kept += 1;
            }
        }
        self.analysis.learnt.truncate(kept);
        self.shrink();
    }

    fn shrink(&mut self) {
        let mut learnt = std::mem::take(&mut self.analysis.learnt);
        learnt[1..].sort_unstable_by_key(|lit| self.state.position(lit.var()));
        let (mut kept, mut start) = (1, 1);
        while let Some(level) = learnt.get(start).map(|lit| self.state.level_of(lit.var())) {
            let len = learnt[start..].iter().take_while(|lit| self.state.level_of(lit.var()) == level).count();
            if let Some(block_uip) = (len > 1).then(|| self.block_uip(&learnt[start..start + len], level)).flatten() {
                learnt[kept] = block_uip;
                kept += 1;
            } else {
                learnt.copy_within(start..start + len, kept);
                kept += len;
            }
            start += len;
        }
        learnt.truncate(kept);
        self.analysis.learnt = learnt;
    }

    /// The block-level UIP: one literal that, with the clause's literals of earlier levels, implies all these.
    fn block_uip(&mut self, lits: &[Lit], level: u32) -> Option<Lit> {
        self.analysis.frontier.clear();
        lits.iter().for_each(|lit| self.analysis.frontier.push(self.state.position(lit.var())));
        loop {
            let position = self.analysis.frontier.pop()?;
            let lit = self.state.trail.lits[position as usize];
            if self.analysis.frontier.is_empty() {
                self.analysis.mark(lit.var(), Mark::Seen);
                let earliest = &mut self.analysis.levels[level as usize].earliest;
                *earliest = position.min(*earliest);
                return Some(!lit);
            }
            let resolves = self.all_antecedents(lit, self.state.trail.origin(lit).reason, |solver, other| {
                let origin = *solver.state.trail.origin(other);
                if origin.level == level {
                    solver.analysis.frontier.push(origin.position);
                }
                origin.level == level || solver.is_redundant(other, 1)
            });
            if !resolves {
                return None;
            }
        }
    }

    /// Whether the reason of a false literal leads back to the clause's literals alone.
    fn follows_from_clause(&mut self, lit: Lit, depth: u32) -> bool {
        let origin = *self.state.trail.origin(lit);
        // A literal depends on an earlier one of its own level, so the clause must have such a one.
        if origin.position <= self.analysis.levels[origin.level as usize].earliest
            || origin.reason == Reason::DECISION
            || depth > MINIMIZATION_DEPTH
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
            Mark::None if self.state.level_of(lit.var()) == 0 => true,
            Mark::None => {
                let follows = self.follows_from_clause(lit, depth);
                self.analysis.mark(lit.var(), if follows { Mark::Redundant } else { Mark::Needed });
                follows
            }
        }
    }
}
