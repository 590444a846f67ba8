//! First-UIP clause learning (Zhang, Madigan, Moskewicz and Malik, ICCAD 2001).
//!
//! The conflict is resolved with the reasons of its literals, the latest first, until one literal of the current level
//! is left: the first unique implication point (UIP). Every literal of the learnt clause is false and only that one is
//! of the current level, so the clause is unit after the backjump. Its *glue*, or LBD, is the number of levels among
//! its literals (Audemard and Simon, IJCAI 2009), and is lowered when a later analysis finds fewer.
//!
//! Unlike in a plain SAT solver, a propagator may give a reason only when it is asked for here. It may also report a
//! conflict that lies wholly below the current level, so search first backtracks to the highest level in the conflict.

use std::ops::Range;

use super::arena::{ClauseRef, Flag};
use super::frontier::Frontier;
use super::trail::{Cause, Reason};
use super::{Lit, Solver, Var};
use crate::solve::tuning::TIER_ONE_GLUE;

/// What analysis knows about a variable.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Mark {
    #[default]
    None,
    /// In the clause, or resolved away.
    Seen,
    /// Implied by the clause's literals.
    Redundant,
    Needed,
}

/// The learnt clause's literals on one level.
#[derive(Clone, Copy, Debug)]
pub(super) struct LevelUse {
    pub count: u32,
    pub earliest: u32,
}

const UNUSED: LevelUse = LevelUse { count: 0, earliest: u32::MAX };

/// Working memory. Between conflicts no variable is marked and no level is used.
#[derive(Debug, Default)]
pub(super) struct Analysis {
    pub marks: Vec<Mark>,
    pub marked: Vec<Var>,
    pub levels: Vec<LevelUse>,
    used_levels: Vec<u32>,
    level_stamps: Vec<u64>,
    stamp: u64,
    pub conflict: Vec<Lit>,
    /// The asserting literal first, then one of the highest remaining level.
    pub learnt: Vec<Lit>,
    pub frontier: Frontier,
    explanation: Vec<Lit>,
}

/// The false literals that made another true. A clause's range also holds that literal itself.
pub(super) enum Antecedents {
    Pair(Lit, Lit),
    InArena(Range<usize>),
    Stored(Range<usize>),
}

impl Analysis {
    #[inline(always)]
    pub fn mark(&mut self, var: Var, mark: Mark) {
        self.marks[var.index()] = mark;
        self.marked.push(var);
    }

    pub fn clear(&mut self) {
        self.marked.drain(..).for_each(|var| self.marks[var.index()] = Mark::None);
        self.used_levels.drain(..).for_each(|level| self.levels[level as usize] = UNUSED);
    }
}

impl Solver {
    /// Asks for a lazy reason if need be. Its literals stay on the stack of stored reasons until the next backtrack.
    #[inline(always)]
    pub(super) fn antecedents(&mut self, lit: Lit, reason: Reason) -> Antecedents {
        match reason.cause() {
            Cause::Short(a, b) => Antecedents::Pair(a, b),
            Cause::Clause(clause) => Antecedents::InArena(self.state.arena.range(clause)),
            Cause::Stored(offset) => Antecedents::Stored(self.state.trail.stored_range(offset)),
            Cause::Lazy(id, payload) => Antecedents::Stored(self.explain(lit, id, payload)),
            Cause::Decision => Antecedents::Pair(Lit::FALSE, Lit::FALSE),
        }
    }

    fn explain(&mut self, lit: Lit, id: super::PropagatorId, payload: u32) -> Range<usize> {
        let (state, because) = (&mut self.state, &mut self.analysis.explanation);
        because.clear();
        self.propagators[usize::from(id.0)].explain(state, lit, payload, because);
        debug_assert!(because.iter().all(|&other| {
            state.is_true(other) && (state.is_false(lit) || state.position(other.var()) < state.position(lit.var()))
        }));
        let start = state.trail.stored.len();
        state.trail.stored.extend(because.iter().map(|&other| !other));
        start..state.trail.stored.len()
    }

    /// Tests the false literals that are the reason for `lit`, until one fails.
    #[inline(always)]
    pub(super) fn all_antecedents(
        &mut self,
        lit: Lit,
        reason: Reason,
        mut test: impl FnMut(&mut Self, Lit) -> bool,
    ) -> bool {
        match self.antecedents(lit, reason) {
            Antecedents::Pair(a, b) => test(self, a) && (b == Lit::FALSE || test(self, b)),
            Antecedents::InArena(mut range) => range.all(|index| {
                let other = self.state.arena.words[index];
                other == lit || test(self, other)
            }),
            Antecedents::Stored(mut range) => range.all(|index| test(self, self.state.trail.stored[index])),
        }
    }

    /// Spells out the last conflict as false literals, and returns the highest of their levels.
    pub(super) fn collect_conflict(&mut self) -> u32 {
        let (lit, reason) = self.state.last_conflict;
        self.analysis.marks.resize(self.state.var_count(), Mark::None);
        self.analysis.conflict.clear();
        self.analysis.conflict.push(lit);
        self.all_antecedents(lit, reason, |solver, other| {
            solver.analysis.conflict.push(other);
            true
        });
        self.analysis.conflict.iter().map(|lit| self.state.level_of(lit.var())).max().unwrap_or(0)
    }

    /// Resolves the collected conflict, which has a literal on the current level, to its first unique implication
    /// point. Returns the glue of the learnt clause.
    pub(super) fn analyze(&mut self) -> u32 {
        let level_count = self.state.level() as usize + 1;
        if self.analysis.levels.len() < level_count {
            self.analysis.levels.resize(level_count, UNUSED);
            self.analysis.level_stamps.resize(level_count, 0);
        }
        self.analysis.learnt.clear();
        self.analysis.learnt.push(Lit::FALSE);
        let mut open = 0;
        for index in 0..self.analysis.conflict.len() {
            open += self.visit(self.analysis.conflict[index]);
        }
        let mut reason = self.state.last_conflict.1;
        let mut position = self.state.trail.lits.len();
        self.analysis.learnt[0] = loop {
            if let Some(clause) = reason.as_clause() {
                self.note_use(clause);
            }
            position -= 1;
            while self.analysis.marks[self.state.trail.lits[position].var().index()] == Mark::None {
                position -= 1;
            }
            let lit = self.state.trail.lits[position];
            open -= 1;
            if open == 0 {
                break !lit;
            }
            reason = self.state.trail.origin(lit).reason;
            self.all_antecedents(lit, reason, |solver, other| {
                open += solver.visit(other);
                true
            });
        };
        self.analysis.marked.iter().for_each(|&var| self.state.order.bump(var, 1.0));
        self.minimize();
        self.analysis.clear();
        let learnt = &mut self.analysis.learnt;
        if let Some(highest) = (1..learnt.len()).max_by_key(|&index| self.state.level_of(learnt[index].var())) {
            learnt.swap(1, highest);
        }
        let Analysis { learnt, level_stamps, stamp, .. } = &mut self.analysis;
        count_levels(learnt.iter().map(|lit| self.state.level_of(lit.var())), level_stamps, stamp, u32::MAX)
    }

    /// Returns 1 for a new literal of the current level. New ones of earlier levels join the clause.
    #[inline(always)]
    fn visit(&mut self, lit: Lit) -> u32 {
        let analysis = &mut self.analysis;
        if analysis.marks[lit.var().index()] != Mark::None {
            return 0;
        }
        let origin = self.state.trail.origin(lit);
        if origin.level == 0 {
            return 0;
        }
        analysis.mark(lit.var(), Mark::Seen);
        if origin.level == self.state.level() {
            return 1;
        }
        analysis.learnt.push(lit);
        let level = &mut analysis.levels[origin.level as usize];
        if level.count == 0 {
            analysis.used_levels.push(origin.level);
        }
        *level = LevelUse { count: level.count + 1, earliest: level.earliest.min(origin.position) };
        0
    }

    fn note_use(&mut self, clause: ClauseRef) {
        let arena = &mut self.state.arena;
        if !arena.is(clause, Flag::Learnt) {
            return;
        }
        arena.touch(clause, self.state.stats.conflicts);
        let old = arena.glue(clause);
        if old > TIER_ONE_GLUE {
            let levels = arena.lits(clause).iter().map(|&lit| self.state.trail.origin(lit).level);
            let glue = count_levels(levels, &mut self.analysis.level_stamps, &mut self.analysis.stamp, old);
            arena.set_glue(clause, glue);
        }
    }

    /// The decisions that made some literals false.
    pub(super) fn decisions_behind(&mut self, lits: &[Lit]) -> Vec<Lit> {
        self.analysis.marks.resize(self.state.var_count(), Mark::None);
        let stored = self.state.trail.stored.len();
        let reach = |solver: &mut Self, lit: Lit| {
            if solver.analysis.marks[lit.var().index()] == Mark::None && solver.state.level_of(lit.var()) > 0 {
                solver.analysis.mark(lit.var(), Mark::Seen);
            }
            true
        };
        for &lit in lits {
            reach(self, lit);
        }
        let mut decisions = Vec::new();
        let mut next = 0;
        while let Some(&var) = self.analysis.marked.get(next) {
            next += 1;
            let lit = var.lit().negated_if(self.state.is_false(var.lit()));
            let reason = self.state.trail.origin(lit).reason;
            if reason == Reason::DECISION {
                decisions.push(lit);
            }
            self.all_antecedents(lit, reason, reach);
        }
        self.analysis.clear();
        self.state.trail.stored.truncate(stored);
        decisions
    }
}

/// The number of different levels, or `limit` if that is less.
#[inline]
fn count_levels(levels: impl Iterator<Item = u32>, stamps: &mut [u64], stamp: &mut u64, limit: u32) -> u32 {
    *stamp += 1;
    let mut count = 0;
    for level in levels {
        count += u32::from(std::mem::replace(&mut stamps[level as usize], *stamp) != *stamp);
        if count == limit {
            break;
        }
    }
    count
}
