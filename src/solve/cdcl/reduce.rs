//! Reduction of the learnt clauses, by glue (Audemard and Simon, IJCAI 2009) and in three tiers (Oh, SAT 2015); and
//! garbage collection.
//!
//! The two tiers of low glue are protected while they are in use, and the worse half of the rest is dropped. A clause
//! that is a reason is never dropped, and reduction leaves binary clauses alone. Unlike in the papers, even the first
//! tier is not kept for ever, the rest is ranked by glue, length and idle time together, and no tier is protected while
//! models are dense.

use std::cmp::Reverse;

use super::arena::{ClauseRef, Flag};
use super::schedule::Reduction;
use super::trail::Reason;
use super::{Lit, State, Var};
use crate::solve::tuning::{
    RECENT_CONFLICTS, REDUCTION_DIVISOR, TIER_ONE_GLUE, TIER_ONE_IDLE_CONFLICTS, TIER_TWO_GLUE, TIER_TWO_IDLE_PERIODS,
};

impl State {
    /// Drops the less useful of the learnt clauses.
    pub(super) fn reduce(&mut self, reduction: Reduction) {
        let (arena, now) = (&self.arena, self.stats.conflicts);
        let is_protected = |clause: ClauseRef| {
            let Reduction::Thorough { period } = reduction else { return false };
            let (glue, idle) = (arena.glue(clause), u64::from(arena.idle_time(clause, now)));
            (glue <= TIER_ONE_GLUE && idle < TIER_ONE_IDLE_CONFLICTS)
                || (glue <= TIER_TWO_GLUE && idle < TIER_TWO_IDLE_PERIODS * period)
        };
        let badness = |clause: ClauseRef| {
            let size = arena.glue(clause) as f32 * arena.lits(clause).len() as f32;
            // The bits of positive floats are in their order.
            ((arena.idle_time(clause, now) as f32 + RECENT_CONFLICTS) * size * size).to_bits()
        };
        let mut candidates: Vec<_> = arena
            .iter_from(self.first_learnt)
            .filter(|&clause| arena.is(clause, Flag::Learnt) && !is_protected(clause))
            .map(|clause| (Reverse(badness(clause)), clause))
            .collect();
        let doomed = candidates.len() / REDUCTION_DIVISOR;
        if doomed > 0 {
            candidates.select_nth_unstable(doomed);
        }
        candidates[..doomed].iter().for_each(|&(_, clause)| self.arena.set(clause, Flag::Garbage));
        self.collect_garbage(self.first_learnt);
    }

    /// Drops the learnt and the binary clauses on some unassigned variables that were made during search,
    /// so that they can be given a new meaning. It costs a pass over the learnt clauses.
    pub fn forget(&mut self, vars: &[Var]) {
        let mut is_forgotten = vec![false; self.var_count()];
        vars.iter().for_each(|var| is_forgotten[var.index()] = true);
        let mentions = |lit: &Lit| is_forgotten[lit.var().index()];
        let mut partners = Vec::new();
        for lit in vars.iter().flat_map(|var| [var.lit(), !var.lit()]) {
            self.watches.retain(lit, |watch| {
                partners.extend(watch.is_binary().then_some(!watch.blocker));
                !watch.is_binary()
            });
        }
        partners.sort_unstable();
        partners.dedup();
        for partner in partners {
            self.watches.retain(partner, |watch| !watch.is_binary() || !mentions(&watch.blocker));
        }
        let arena = &self.arena;
        let is_doomed = |&clause: &ClauseRef| arena.is(clause, Flag::Learnt) && arena.lits(clause).iter().any(mentions);
        let doomed: Vec<ClauseRef> = arena.iter_from(self.first_learnt).filter(is_doomed).collect();
        doomed.into_iter().for_each(|clause| self.arena.set(clause, Flag::Garbage));
        self.collect_garbage(self.first_learnt);
    }

    /// Drops satisfied clauses and false literals. The trail is at the root, and propagated.
    pub(super) fn simplify(&mut self) {
        self.short.simplify(&self.trail);
        for index in 0..self.trail.values.len() {
            let lit = Lit::from_index(index);
            let is_open = self.trail.value(lit).is_none();
            self.watches.retain(lit, |watch| !watch.is_binary() || (is_open && !self.trail.is_true(watch.blocker)));
        }
        self.collect_garbage(ClauseRef(0));
    }

    /// Every reason that may still be looked at.
    fn for_each_reason(&mut self, mut visit: impl FnMut(&mut super::arena::Arena, &mut Reason)) {
        for lit in &self.trail.lits[self.trail.fact_count()..] {
            visit(&mut self.arena, &mut self.trail.origins[lit.var().index()].reason);
        }
        self.late.iter_mut().chain(&mut self.to_repeat).for_each(|late| visit(&mut self.arena, &mut late.reason));
    }

    /// Closes the gaps that garbage and satisfied clauses leave from `first` on, and watches the rest anew.
    pub(super) fn collect_garbage(&mut self, first: ClauseRef) {
        self.for_each_reason(|arena, reason| {
            if let Some(clause) = reason.as_clause().filter(|&clause| clause >= first) {
                arena.set(clause, Flag::Locked);
            }
        });
        let clauses: Vec<ClauseRef> = self.arena.iter_from(first).collect();
        let mut is_swept = vec![false; self.trail.values.len()];
        let mut moves = Vec::new();
        let mut end = first;
        let mut first_learnt = None;
        for clause in clauses {
            for &watched in &self.arena.lits(clause)[..2] {
                if !std::mem::replace(&mut is_swept[watched.index()], true) {
                    self.watches.retain(!watched, |watch| watch.clause < first || watch.is_binary());
                }
            }
            let is_locked = self.arena.is(clause, Flag::Locked);
            let is_dropped = !is_locked
                && (self.arena.is(clause, Flag::Garbage)
                    || self.arena.lits(clause).iter().any(|&lit| self.trail.is_fact(lit)));
            if self.replaceable == Some(clause) {
                self.replaceable = (!is_dropped).then_some(end);
            }
            if is_dropped {
                continue;
            }
            if is_locked {
                moves.push((clause, end));
            }
            if self.arena.is(clause, Flag::Learnt) {
                first_learnt.get_or_insert(end);
            }
            self.arena.clear(clause, Flag::Locked);
            self.arena.clear(clause, Flag::Garbage);
            let target = end;
            end = self.arena.move_down(clause, target, |lit| !self.trail.is_fact(!lit));
            let lits = self.arena.lits(target);
            self.watch_clause(target, lits[0], lits[1]);
        }
        self.arena.words.truncate(end.0 as usize);
        self.first_learnt = first_learnt.unwrap_or(end);
        self.for_each_reason(|_, reason| {
            if let Some(clause) = reason.as_clause()
                && let Ok(index) = moves.binary_search_by_key(&clause, |&(from, _)| from)
            {
                *reason = Reason::clause(moves[index].1);
            }
        });
        self.watches.compact();
    }
}
