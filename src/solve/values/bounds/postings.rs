//! Propagates and explains constraints of any [`Kind`], knowing no more of them than their `narrow`.
//!
//! An explanation is made only when conflict analysis asks (Gent, Miguel and Moore, "Lazy explanations for constraint
//! propagators", 2010). It starts from the bounds that held at the time, and drops each one without which `narrow`
//! still refutes the opposite of what it concluded. So every explanation is implied by its constraint.

use std::collections::VecDeque;
use std::sync::Arc;

use itertools::Itertools;
use smallvec::SmallVec;

use super::Bounds;
use super::inequality::is_small_step;
use super::trail::{BoundCause, Time};
use crate::program::kinds::{Interval, Kind};
use crate::program::{Value, Variable};
use crate::solve::cdcl::{Conflict, State};
use crate::solve::values::problem::View;
use crate::solve::values::side::Side;
use crate::solve::values::table::Table;

type Intervals = SmallVec<[Interval; 3]>;

#[derive(Clone, Debug)]
struct Posted {
    kind: Arc<dyn Kind>,
    views: Vec<View>,
    is_queued: bool,
}

#[derive(Clone, Debug)]
pub(super) struct Postings {
    all: Vec<Posted>,
    occurrences: Table<Variable, Vec<u32>>,
    queue: VecDeque<u32>,
}

impl Posted {
    fn intervals(&self, lower: impl Fn(Side) -> Value) -> Intervals {
        let interval = |&View { variable, offset }: &View| {
            Interval::new(lower(Side::of(variable)) + offset, offset - lower(!Side::of(variable)))
        };
        self.views.iter().map(interval).collect()
    }

    fn refutes(&self, mut intervals: Intervals) -> bool {
        let is_refuted = |intervals: &Intervals| intervals.iter().any(|interval| interval.is_empty());
        is_refuted(&intervals) || {
            self.kind.narrow(&mut intervals);
            is_refuted(&intervals)
        }
    }

    /// Whether the definition finds a solution among the values near the ends of the intervals.
    fn finds_solution(&self, intervals: &Intervals) -> bool {
        let samples = intervals
            .iter()
            .map(|&Interval { low, high }| (low..=high.min(low + 3)).chain((low + 4).max(high - 3)..=high));
        samples.multi_cartesian_product().take(512).any(|point| {
            let bases = self.views.iter().zip(&point).map(|(view, value)| (view.variable, value - view.offset));
            self.kind.holds(&point) && bases.unique().map(|(variable, _)| variable).all_unique()
        })
    }
}

impl Postings {
    pub fn grow(&mut self, variable_count: usize) {
        self.occurrences.grow(variable_count);
    }

    pub fn new(variable_count: usize) -> Self {
        Self { all: Vec::new(), occurrences: Table::filled(variable_count, Vec::new()), queue: VecDeque::new() }
    }

    #[inline]
    pub fn note_change(&mut self, variable: Variable) {
        if self.all.is_empty() {
            return;
        }
        for &index in &self.occurrences[variable] {
            if !std::mem::replace(&mut self.all[index as usize].is_queued, true) {
                self.queue.push_back(index);
            }
        }
    }

    pub fn next(&mut self) -> Option<u32> {
        self.queue.pop_front().inspect(|&index| self.all[index as usize].is_queued = false)
    }

    pub fn clear_queue(&mut self) {
        while self.next().is_some() {}
    }
}

impl Bounds {
    /// At the root.
    pub fn add_posting(&mut self, state: &mut State, kind: Arc<dyn Kind>, views: Vec<View>) {
        let Postings { all, occurrences, queue } = &mut self.postings;
        views.iter().for_each(|view| occurrences[view.variable].push(all.len() as u32));
        queue.push_back(all.len() as u32);
        all.push(Posted { kind, views, is_queued: true });
        state.schedule(self.vocabulary.id);
    }

    pub(super) fn propagate_posting(&mut self, state: &mut State, index: u32) -> Result<(), Conflict> {
        let posted = &self.postings.all[index as usize];
        let mut intervals = posted.intervals(|side| self.trail.lower(side));
        state.count_ticks(4 * intervals.len());
        posted.kind.narrow(&mut intervals);
        if intervals.iter().any(|interval| interval.is_empty()) {
            self.require_for_posting(index, self.trail.now(), None);
            return Err(self.fail(state));
        }
        for (position, Interval { low, high }) in intervals.into_iter().enumerate() {
            let View { variable, offset } = self.postings.all[index as usize].views[position];
            for (side, value) in [(Side::of(variable), low - offset), (!Side::of(variable), offset - high)] {
                if !(self.creeps(side) && is_small_step(value - self.trail.lower(side), self.trail.width(variable))) {
                    self.raise(state, side, value, BoundCause::Posting(index))?;
                }
            }
        }
        Ok(())
    }

    /// Requires bounds, as of `time`, that leave the posting no solution. One side's bound may be `supposed` instead.
    pub(super) fn require_for_posting(&mut self, index: u32, time: Time, supposed: Option<(Side, Value)>) {
        let (posted, trail) = (&self.postings.all[index as usize], &self.trail);
        let sides = posted.views.iter().flat_map(|view| [Side::of(view.variable), !Side::of(view.variable)]);
        let mut needed: SmallVec<[(Side, Value); 6]> = sides.map(|side| (side, trail.lower_at(side, time))).collect();
        needed.retain(|&mut (side, value)| value > trail.root(side));
        let intervals = |needed: &[(Side, Value)]| {
            posted.intervals(|side| {
                let given = needed.iter().chain(&supposed).filter(|&&(other, _)| other == side);
                given.fold(trail.root(side), |lower, &(_, value)| lower.max(value))
            })
        };
        for position in (0..needed.len()).rev() {
            let bound = needed.swap_remove(position);
            if !posted.refutes(intervals(&needed)) {
                needed.push(bound);
            }
        }
        debug_assert!(!posted.finds_solution(&intervals(&needed)), "{needed:?} does not explain {posted:?}");
        needed.into_iter().for_each(|(side, value)| self.explainer.require(trail, side, value));
    }
}
