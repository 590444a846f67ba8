//! Bounds propagation for half-reified linear inequalities, which hold under a condition (Harvey and Schimpf, 2002).
//!
//! Those of the shape `y >= x + c` are arcs of a graph. The others are sums, each with its *slack*: its bound, less its
//! terms at their lower bounds. The slack is kept exact as bounds rise and fall. Below zero it refutes the condition,
//! and under a true condition no term may rise by more than it.
//!
//! We stop short of bounds consistency: small steps are left out where a bound creeps, or far down a chain of sums. A
//! violated sum is still always noticed.

use std::borrow::Cow;
use std::collections::VecDeque;

use smallvec::smallvec;

use super::Bounds;
use super::explain::Implication;
use super::trail::{BoundCause, InequalityId};
use crate::linear::{product, quotient};
use crate::program::Value;
use crate::solve::cdcl::{Conflict, Lit, State};
use crate::solve::tuning::{CREEP_LIMIT, SMALL_STEP_SHIFT, SUM_CHAIN_LIMIT};
use crate::solve::values::inequality::Inequality;
use crate::solve::values::side::Side;
use crate::solve::values::table::Table;
use crate::solve::values::vocabulary::Trigger;

/// If the condition holds, `target >= source + weight`.
#[derive(Clone, Copy, Debug)]
struct Arc {
    target: Side,
    condition: Lit,
    weight: i64,
}

#[derive(Clone, Debug)]
struct LinearSum {
    condition: Lit,
    is_queued: bool,
    /// Through how many sums the change had passed that queued it.
    depth: u16,
    /// The bound, less the terms at their lower bounds.
    slack: i128,
    /// No term can rise by more than this, so a slack as large implies nothing.
    widest: i128,
    inequality: Inequality,
}

#[derive(Clone, Debug)]
pub(super) struct Inequalities {
    /// By source.
    arcs: Table<Side, Vec<Arc>>,
    sums: Vec<LinearSum>,
    /// The sums that a side is in, with its coefficients.
    occurrences: Table<Side, Vec<(u32, i64)>>,
    queue: VecDeque<u32>,
    /// That of the sums which are queued now.
    depth: u16,
}

impl Inequalities {
    pub fn grow(&mut self, variable_count: usize) {
        self.arcs.grow(variable_count);
        self.occurrences.grow(variable_count);
    }

    pub fn new(variable_count: usize) -> Self {
        let (arcs, occurrences) =
            (Table::filled(variable_count, Vec::new()), Table::filled(variable_count, Vec::new()));
        Self { arcs, sums: Vec::new(), occurrences, queue: VecDeque::new(), depth: 0 }
    }

    /// The inequality, after its condition.
    #[inline]
    pub fn get(&self, id: InequalityId) -> (Lit, Cow<'_, Inequality>) {
        match id {
            InequalityId::Arc(source, index) => {
                let Arc { target, condition, weight } = self.arcs[source][index as usize];
                (
                    condition,
                    Cow::Owned(Inequality { terms: smallvec![(1, source), (1, !target)], bound: (-weight).into() }),
                )
            }
            InequalityId::Sum(index) => {
                let sum = &self.sums[index as usize];
                (sum.condition, Cow::Borrowed(&sum.inequality))
            }
        }
    }

    #[inline]
    pub fn arc(&self, source: Side, index: u32) -> (Lit, Value) {
        let arc = self.arcs[source][index as usize];
        (arc.condition, arc.weight.into())
    }

    #[inline]
    pub fn note_rise(&mut self, state: &State, side: Side, rise: Value) {
        for &(index, factor) in &self.occurrences[side] {
            let sum = &mut self.sums[index as usize];
            sum.slack -= product(factor, rise);
            let may_imply = match state.value(sum.condition) {
                Some(holds) => holds && sum.slack < sum.widest,
                None => sum.slack < 0,
            };
            if may_imply && !std::mem::replace(&mut sum.is_queued, true) {
                sum.depth = self.depth;
                self.queue.push_back(index);
            }
        }
    }

    #[inline]
    pub fn note_fall(&mut self, side: Side, fall: Value) {
        for &(index, factor) in &self.occurrences[side] {
            self.sums[index as usize].slack += product(factor, fall);
        }
    }

    pub fn next_sum(&mut self) -> Option<u32> {
        self.depth = 0;
        let index = self.queue.pop_front()?;
        let sum = &mut self.sums[index as usize];
        sum.is_queued = false;
        self.depth = std::mem::take(&mut sum.depth).saturating_add(1);
        Some(index)
    }

    pub fn clear_queue(&mut self) {
        while self.next_sum().is_some() {}
    }
}

impl Bounds {
    /// Each with its condition, its target and its weight.
    pub fn arcs_from(&self, source: Side) -> impl ExactSizeIterator<Item = (Lit, Side, Value)> {
        self.inequalities.arcs[source].iter().map(|arc| (arc.condition, arc.target, arc.weight.into()))
    }

    /// Each once, with its condition.
    pub fn inequalities(&self) -> impl Iterator<Item = (Lit, Inequality)> {
        let sides = self.vocabulary.domains.variables().flat_map(|variable| [Side::of(variable), !Side::of(variable)]);
        let arcs = sides.flat_map(|source| {
            let forward = self.inequalities.arcs[source].iter().zip(0..).filter(move |(arc, _)| source < !arc.target);
            forward.map(move |(_, index)| InequalityId::Arc(source, index))
        });
        let all = arcs.chain((0..self.inequalities.sums.len() as u32).map(InequalityId::Sum));
        all.map(|id| self.inequalities.get(id)).map(|(condition, inequality)| (condition, inequality.into_owned()))
    }

    /// Above the root, the condition must have no value yet.
    pub fn add_inequality(&mut self, state: &mut State, condition: Lit, inequality: Inequality) {
        if state.is_false(condition) {
            return;
        }
        self.enter_level(state);
        match inequality.terms[..] {
            [(1, a), (1, b)] if inequality.bound.abs() <= i64::MAX.into() => {
                for (source, target) in [(a, !b), (b, !a)] {
                    let arcs = &mut self.inequalities.arcs[source];
                    arcs.push(Arc { target, condition, weight: -inequality.bound as i64 });
                    if !state.is_true(condition) {
                        self.vocabulary.watch(state, condition, Trigger::Arc(source, arcs.len() as u32 - 1));
                    }
                    self.wake(state, source);
                }
            }
            _ => self.add_sum(state, condition, inequality),
        }
    }

    fn add_sum(&mut self, state: &mut State, condition: Lit, inequality: Inequality) {
        let index = self.inequalities.sums.len() as u32;
        let (mut slack, mut widest) = (inequality.bound, 0);
        for &(factor, side) in &inequality.terms {
            slack -= product(factor, self.trail.lower(side));
            widest = widest.max(-product(factor, self.trail.root(!side)) - product(factor, self.trail.root(side)));
            self.inequalities.occurrences[side].push((index, factor));
        }
        self.inequalities.sums.push(LinearSum { condition, is_queued: false, depth: 0, slack, widest, inequality });
        self.vocabulary.watch(state, condition, Trigger::Sum(index));
        self.wake_sum(state, index);
    }

    pub fn wake_sum(&mut self, state: &mut State, index: u32) {
        self.enter_level(state);
        if !std::mem::replace(&mut self.inequalities.sums[index as usize].is_queued, true) {
            self.inequalities.queue.push_back(index);
        }
        state.schedule(self.vocabulary.id);
    }

    #[inline]
    pub fn follow_arc(&mut self, state: &mut State, source: Side, index: u32) -> Result<(), Conflict> {
        let Arc { target, condition, weight } = self.inequalities.arcs[source][index as usize];
        let (reach, id) = (self.trail.lower(source) + Value::from(weight), InequalityId::Arc(source, index));
        match state.value(condition) {
            Some(true) => self.raise(state, target, reach, BoundCause::Inequality(id)),
            None if reach > self.trail.upper(target) => self.imply(state, !condition, Implication::Violated(id)),
            _ => Ok(()),
        }
    }

    pub(super) fn follow_arcs(&mut self, state: &mut State, side: Side) -> Result<(), Conflict> {
        // If the arc that raised this side is about to do so again, waiting for it keeps a chain from taking
        // quadratic time.
        if let Some(BoundCause::Inequality(InequalityId::Arc(source, index))) =
            self.trail.latest(side).map(|change| change.cause)
            && self.trail.lower(source) + self.inequalities.arc(source, index).1 > self.trail.lower(side)
        {
            return Ok(());
        }
        let count = self.inequalities.arcs[side].len();
        state.count_ticks(count / 2);
        (0..count as u32).try_for_each(|index| self.follow_arc(state, side, index))
    }

    pub(super) fn creeps(&self, side: Side) -> bool {
        self.trail.latest(side).is_some_and(|change| change.repeats >= CREEP_LIMIT)
    }

    pub(super) fn propagate_sum(&mut self, state: &mut State, index: u32) -> Result<(), Conflict> {
        let LinearSum { condition, slack, widest, ref inequality, .. } = self.inequalities.sums[index as usize];
        if slack < 0 {
            return self.imply(state, !condition, Implication::Violated(InequalityId::Sum(index)));
        }
        if slack >= widest || !state.is_true(condition) {
            return Ok(());
        }
        state.count_ticks(inequality.terms.len());
        for position in 0..inequality.terms.len() {
            let (factor, side) = self.inequalities.sums[index as usize].inequality.terms[position];
            let width = self.trail.width(side.variable());
            if product(factor, width) <= slack {
                continue;
            }
            let room = quotient(slack, factor);
            let is_remote = self.inequalities.depth > SUM_CHAIN_LIMIT && state.level() > 0;
            if !((self.creeps(!side) || is_remote) && is_small_step(width - room, width)) {
                let upper = self.trail.lower(side) + room;
                self.raise(state, !side, -upper, BoundCause::Inequality(InequalityId::Sum(index)))?;
            }
        }
        Ok(())
    }
}

pub(super) fn is_small_step(step: Value, width: Value) -> bool {
    step < width >> SMALL_STEP_SHIFT
}
