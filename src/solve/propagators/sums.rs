//! Cardinality and weight constraints, by counting slack (Chai and Kuehlmann, IEEE TCAD 2005): "if this literal is
//! true, the true ones of these weigh at least so much".
//!
//! A sum's *slack* is the weight that may still become false. Below zero it refutes the condition, and under a true
//! condition every open term that is heavier than it must be true. False terms are counted in the order of the trail,
//! except while the condition is false. So the oldest of them that suffice are a reason, which is worked out only when
//! analysis asks. Unlike in the paper, what is learnt is always a clause, and never a cutting plane.

use std::cmp::Reverse;

use crate::solve::cdcl::{Conflict, Lit, Propagator, PropagatorId, State};
use crate::solve::groups::Groups;
use crate::solve::tuning::{MOST_CONDITIONAL_PAIRWISE, MOST_PAIRWISE};

// A group has no condition, so a conditional "at most one" must become clauses.
const _: () = assert!(MOST_CONDITIONAL_PAIRWISE <= MOST_PAIRWISE);

/// The weights of the true literals add up to `bound` or more.
#[derive(Clone, Debug)]
pub struct AtLeast {
    pub terms: Vec<(Lit, i64)>,
    pub bound: i128,
}

impl AtLeast {
    pub fn at_most(terms: impl IntoIterator<Item = (Lit, i64)>, bound: i128) -> Self {
        Self { terms: terms.into_iter().map(|(lit, weight)| (lit, -weight)).collect(), bound: -bound }
    }

    pub fn negation(&self) -> Self {
        Self::at_most(self.terms.iter().copied(), self.bound - 1)
    }

    /// Leaves each variable once, unassigned and with a positive weight, the heaviest first. The solver is at the root.
    pub fn normalized(mut self, state: &State) -> Self {
        for (lit, weight) in &mut self.terms {
            if lit.is_negative() {
                self.bound -= i128::from(*weight);
                (*lit, *weight) = (!*lit, -*weight);
            }
        }
        self.terms.sort_unstable_by_key(|&(lit, _)| lit);
        self.terms.dedup_by(|next, kept| {
            kept.1 += if next.0 == kept.0 { next.1 } else { 0 };
            next.0 == kept.0
        });
        self.terms.retain_mut(|(lit, weight)| {
            let value = state.value(*lit);
            if value.unwrap_or(*weight < 0) {
                self.bound -= i128::from(*weight);
            }
            (*lit, *weight) = (lit.negated_if(*weight < 0), weight.abs());
            value.is_none() && *weight != 0
        });
        self.terms.sort_by_key(|&(_, weight)| Reverse(weight));
        self
    }

    /// How much weight may be false, in a normalized sum.
    pub fn slack(&self) -> i128 {
        self.terms.iter().map(|&(_, weight)| i128::from(weight)).sum::<i128>() - self.bound
    }
}

#[derive(Clone, Copy, Debug)]
pub struct SumId(u32);

#[derive(Clone, Copy, Debug)]
struct Term {
    lit: Lit,
    sum: u32,
    weight: i64,
}

#[derive(Clone, Debug)]
struct Sum {
    condition: Lit,
    /// Its terms, heaviest first.
    start: u32,
    end: u32,
    /// The terms before this one are assigned, and need no second look.
    settled: u32,
    /// Its false terms are at `start..false_end` of `Sums::falsified`, oldest first.
    false_end: u32,
    /// How much more weight may become false, now and at the root.
    slack: i64,
    full_slack: i64,
}

#[derive(Clone, Copy, Debug)]
enum Change {
    Falsified(u32),
    Settled { sum: u32, before: u32 },
}

/// The low bits of a payload tell what the rest indexes.
const TERM: u32 = 0;
const CONDITION: u32 = 1;
const GROUP: u32 = 2;
const KIND_BITS: u32 = 2;

/// Must be its solver's first propagator, since it is filled before there is a solver.
#[derive(Clone, Debug, Default)]
pub struct Sums {
    sums: Vec<Sum>,
    terms: Vec<Term>,
    falsified: Vec<u32>,
    changes: Vec<Change>,
    /// The levels with changes, and where each starts.
    levels: Vec<(u32, usize)>,
    /// Of each, at most one literal is true.
    groups: Groups<Lit>,
    /// Sums that are new or tighter, and have yet to propagate.
    fresh: Vec<u32>,
    /// By sum: how many reasons it has given.
    reasons: Vec<u64>,
    /// Those with equal weights and a bound that never changes.
    decomposable: Vec<SumId>,
}

impl Sums {
    pub const ID: PropagatorId = PropagatorId::FIRST;

    pub fn len(&self) -> usize {
        self.sums.len() + self.groups.len()
    }

    /// Each sum with its condition, in the order in which they were added.
    pub fn constraints(&self) -> impl ExactSizeIterator<Item = (Lit, AtLeast)> {
        self.sums.iter().map(|sum| self.constraint(sum))
    }

    fn constraint(&self, sum: &Sum) -> (Lit, AtLeast) {
        let terms = self.terms[sum.start as usize..sum.end as usize].iter().map(|term| (term.lit, term.weight));
        let mut whole = AtLeast { terms: terms.collect(), bound: 0 };
        whole.bound = whole.slack() - i128::from(sum.full_slack);
        (sum.condition, whole)
    }

    /// By variable: the greatest share of a sum's slack that one of its values takes.
    pub fn shares(&self, state: &State) -> Vec<f32> {
        let mut shares = vec![0.0; if self.terms.is_empty() { 0 } else { state.var_count() }];
        for term in &self.terms {
            let share = &mut shares[term.lit.var().index()];
            *share = (term.weight as f32 / self.sums[term.sum as usize].full_slack.max(1) as f32).max(*share);
        }
        shares
    }

    /// Of each, at most one literal is true.
    pub fn groups(&self) -> impl Iterator<Item = &[Lit]> {
        self.groups.iter()
    }

    /// Adds `condition -> sum` in the cheapest form, which may be clauses that await [`State::finish_loading`].
    pub fn load(&mut self, state: &mut State, condition: Lit, sum: AtLeast) {
        if state.is_false(condition) {
            return;
        }
        let mut sum = sum.normalized(state);
        let slack = sum.slack();
        if slack < 0 {
            return state.load_clause([!condition]);
        }
        let needed = sum.terms.partition_point(|&(_, weight)| i128::from(weight) > slack);
        for (lit, weight) in sum.terms.drain(..needed) {
            state.load_clause([!condition, lit]);
            sum.bound -= i128::from(weight);
        }
        let lits = sum.terms.iter().map(|&(lit, _)| lit);
        match sum.terms[..] {
            _ if sum.bound <= 0 => {}
            [.., (_, lightest)] if i128::from(lightest) >= sum.bound => state.load_clause(lits.chain([!condition])),
            [.., (_, a), (_, b)]
                if i128::from(a + b) > slack
                    && (state.is_true(condition) || lits.len() <= MOST_CONDITIONAL_PAIRWISE) =>
            {
                self.load_at_most_one(state, condition, &lits.map(|lit| !lit).collect::<Vec<_>>());
            }
            _ => {
                let id = self.add_normalized(state, condition, &sum);
                self.allow_decomposition(id);
            }
        }
    }

    fn load_at_most_one(&mut self, state: &mut State, condition: Lit, lits: &[Lit]) {
        if lits.len() <= MOST_PAIRWISE {
            for (index, &a) in lits.iter().enumerate() {
                lits[..index].iter().for_each(|&b| state.load_clause([!condition, !a, !b]));
            }
        } else {
            lits.iter().for_each(|&lit| state.watch(lit, Self::ID, (self.groups.len() as u32) << KIND_BITS | GROUP));
            self.groups.push(lits.iter().copied());
        }
    }

    /// Adds `condition -> sum` as it is, at the root.
    pub fn add(&mut self, state: &mut State, condition: Lit, sum: AtLeast) -> SumId {
        let sum = sum.normalized(state);
        self.add_normalized(state, condition, &sum)
    }

    fn add_normalized(&mut self, state: &mut State, condition: Lit, sum: &AtLeast) -> SumId {
        let (id, start) = (self.sums.len() as u32, self.terms.len() as u32);
        for &(lit, weight) in &sum.terms {
            state.watch(!lit, Self::ID, (self.terms.len() as u32) << KIND_BITS | TERM);
            self.terms.push(Term { lit, sum: id, weight });
        }
        self.falsified.resize(self.terms.len(), 0);
        if state.value(condition).is_none() {
            state.watch(condition, Self::ID, id << KIND_BITS | CONDITION);
        }
        let (end, slack) = (self.terms.len() as u32, sum.slack().clamp(-1, i64::MAX.into()) as i64);
        self.sums.push(Sum { condition, start, end, settled: start, false_end: start, slack, full_slack: slack });
        self.reasons.push(0);
        self.tighten(state, SumId(id), 0);
        SumId(id)
    }

    /// Raises a sum's bound, at the root.
    pub fn tighten(&mut self, state: &mut State, id: SumId, amount: i128) {
        let sum = &mut self.sums[id.0 as usize];
        let amount = amount.min(sum.full_slack.saturating_add(1).into()) as i64;
        sum.slack -= amount;
        sum.full_slack -= amount;
        self.fresh.push(id.0);
        state.schedule(Self::ID);
    }

    /// Takes a sum out of force, at the root. Learnt clauses may still depend on it.
    pub fn remove(&mut self, state: &mut State, id: SumId) {
        let sum = &mut self.sums[id.0 as usize];
        sum.condition = Lit::FALSE;
        self.unwatch_terms(state, id);
        let sum = &mut self.sums[id.0 as usize];
        if sum.end as usize == self.terms.len() {
            self.terms.truncate(sum.start as usize);
            (sum.end, sum.settled, sum.false_end) = (sum.start, sum.start, sum.start);
        }
    }

    fn unwatch_terms(&self, state: &mut State, id: SumId) {
        let sum = &self.sums[id.0 as usize];
        for index in sum.start..sum.end {
            state.unwatch(!self.terms[index as usize].lit, Self::ID, index << KIND_BITS | TERM);
        }
    }

    /// Promises that a sum will be neither tightened nor removed.
    pub fn allow_decomposition(&mut self, id: SumId) {
        let sum = &self.sums[id.0 as usize];
        let terms = &self.terms[sum.start as usize..sum.end as usize];
        if terms.first().zip(terms.last()).is_some_and(|(first, last)| first.weight == last.weight) {
            self.decomposable.push(id);
        }
    }

    /// Stops propagating the cardinality constraints that clauses are to take over, and returns them. `is_due` gets
    /// the number of literals, how many of them may be false, and the number of reasons given. At the root.
    pub fn hand_over(
        &mut self,
        state: &mut State,
        mut is_due: impl FnMut(usize, usize, u64) -> bool,
    ) -> Vec<(Lit, AtLeast)> {
        let is_due = |id: &mut SumId| {
            let sum = &self.sums[id.0 as usize];
            let may_be_false = sum.full_slack.max(0) / self.terms[sum.start as usize].weight;
            is_due((sum.end - sum.start) as usize, may_be_false as usize, self.reasons[id.0 as usize])
        };
        let due: Vec<SumId> = self.decomposable.extract_if(.., is_due).collect();
        for &id in &due {
            self.unwatch_terms(state, id);
            state.unwatch(self.sums[id.0 as usize].condition, Self::ID, id.0 << KIND_BITS | CONDITION);
        }
        due.into_iter().map(|id| self.constraint(&self.sums[id.0 as usize])).collect()
    }

    #[inline]
    fn record(&mut self, state: &mut State, change: Change) {
        if state.level() == 0 {
            return;
        }
        if self.levels.last().is_none_or(|&(level, _)| level != state.level()) {
            self.levels.push((state.level(), self.changes.len()));
            state.request_undo(Self::ID);
        }
        self.changes.push(change);
    }

    #[inline]
    fn enforce(&mut self, state: &mut State, id: u32) -> Result<(), Conflict> {
        let sum = &mut self.sums[id as usize];
        if sum.slack < 0 {
            return state.imply(!sum.condition, Self::ID, id << KIND_BITS | CONDITION);
        }
        if !state.is_true(sum.condition) {
            return Ok(());
        }
        let before = sum.settled;
        for term in self.terms[before as usize..sum.end as usize].iter().take_while(|term| term.weight > sum.slack) {
            // A false one is counted already, or will be when its turn comes.
            if state.value(term.lit).is_none() {
                state.imply(term.lit, Self::ID, sum.settled << KIND_BITS | TERM)?;
            }
            sum.settled += 1;
        }
        if sum.settled != before {
            state.count_ticks((sum.settled - before) as usize / 4);
            self.record(state, Change::Settled { sum: id, before });
        }
        Ok(())
    }
}

impl Propagator for Sums {
    fn notify(&mut self, state: &mut State, lit: Lit, payload: u32) -> Result<(), Conflict> {
        let index = payload >> KIND_BITS;
        match payload & ((1 << KIND_BITS) - 1) {
            TERM => {
                let term = self.terms[index as usize];
                let sum = &mut self.sums[term.sum as usize];
                // The condition was false first, so it stays false as long as this term does.
                if state.is_false(sum.condition) {
                    return Ok(());
                }
                sum.slack -= term.weight;
                self.falsified[sum.false_end as usize] = index;
                sum.false_end += 1;
                self.record(state, Change::Falsified(index));
                self.enforce(state, term.sum)
            }
            CONDITION => self.enforce(state, index),
            _ => {
                let group = &self.groups[index as usize];
                state.count_ticks(group.len() / 8);
                group.iter().filter(|&&other| other != lit).try_for_each(|&other| state.imply_by(!other, lit))
            }
        }
    }

    fn propagate(&mut self, state: &mut State) -> Result<(), Conflict> {
        std::mem::take(&mut self.fresh).into_iter().try_for_each(|id| self.enforce(state, id))
    }

    fn undo(&mut self, _state: &mut State, level: u32) {
        while let Some((_, start)) = self.levels.pop_if(|&mut (changed_at, _)| changed_at > level) {
            for change in self.changes.drain(start..).rev() {
                match change {
                    Change::Falsified(index) => {
                        let term = self.terms[index as usize];
                        let sum = &mut self.sums[term.sum as usize];
                        sum.slack += term.weight;
                        sum.false_end -= 1;
                    }
                    Change::Settled { sum, before } => self.sums[sum as usize].settled = before,
                }
            }
        }
    }

    fn explain(&mut self, _state: &State, _lit: Lit, payload: u32, reason: &mut Vec<Lit>) {
        let index = (payload >> KIND_BITS) as usize;
        let (sum, mut excess) = if payload & ((1 << KIND_BITS) - 1) == TERM {
            let sum = &self.sums[self.terms[index].sum as usize];
            self.reasons[self.terms[index].sum as usize] += 1;
            reason.push(sum.condition);
            (sum, self.terms[index].weight - sum.full_slack)
        } else {
            self.reasons[index] += 1;
            (&self.sums[index], -self.sums[index].full_slack)
        };
        // The oldest false terms that suffice, less those that the excess can make up for.
        let falsified = &self.falsified[sum.start as usize..sum.false_end as usize];
        let mut count = 0;
        while excess <= 0 {
            excess += self.terms[falsified[count] as usize].weight;
            count += 1;
        }
        for term in falsified[..count].iter().rev().map(|&index| &self.terms[index as usize]) {
            if term.weight < excess {
                excess -= term.weight;
            } else {
                reason.push(!term.lit);
            }
        }
    }
}
