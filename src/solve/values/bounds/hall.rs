//! Bounds reasoning for all-different through Hall intervals (López-Ortiz, Quimper, Tromp and van Beek, IJCAI 2003).
//!
//! By Hall's theorem, the variables can all differ within their bounds exactly when no interval confines more of them
//! than it has values. Such an interval is a conflict, and its reason is that those variables lie within it. It is
//! found by Glover's greedy matching (Naval Research Logistics Quarterly 1967).
//!
//! Unlike the first paper, we only detect failure and never move a bound out of a full interval, and a check that keeps
//! finding nothing is left out for a while. That is sound because the pairs are kept apart in any case.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::Bounds;
use crate::program::{Value, Variable};
use crate::solve::cdcl::{Conflict, State};
use crate::solve::tuning::{HALL_MISSES_PER_PAUSE, LONGEST_HALL_PAUSE};
use crate::solve::values::cliques::Clique;
use crate::solve::values::side::Side;
use crate::solve::values::table::Table;

/// The values that a member can take, after its offset.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Window {
    high: Value,
    low: Value,
    member: usize,
}

#[derive(Clone, Debug)]
struct AllDifferent {
    clique: Clique,
    has_changed: bool,
    /// The checks in a row that found nothing, and how many of the next are left out.
    misses: u32,
    pause: u32,
}

#[derive(Clone, Debug)]
pub(super) struct AllDifferents {
    all: Vec<AllDifferent>,
    occurrences: Table<Variable, Vec<usize>>,
    changed: Vec<usize>,
}

impl AllDifferents {
    pub fn grow(&mut self, variable_count: usize) {
        self.occurrences.grow(variable_count);
    }

    pub fn new(variable_count: usize) -> Self {
        Self { all: Vec::new(), occurrences: Table::filled(variable_count, Vec::new()), changed: Vec::new() }
    }

    #[inline]
    pub fn note_change(&mut self, variable: Variable) {
        for &index in &self.occurrences[variable] {
            if !std::mem::replace(&mut self.all[index].has_changed, true) {
                self.changed.push(index);
            }
        }
    }
}

impl Bounds {
    pub fn add_all_different(&mut self, state: &mut State, clique: Clique) {
        let AllDifferents { all, occurrences, changed } = &mut self.all_differents;
        clique.0.iter().for_each(|member| occurrences[member.variable].push(all.len()));
        changed.push(all.len());
        all.push(AllDifferent { clique, has_changed: true, misses: 0, pause: 0 });
        state.schedule(self.vocabulary.id);
    }

    pub(super) fn check_hall_intervals(&mut self, state: &mut State) -> Result<(), Conflict> {
        while let Some(index) = self.all_differents.changed.pop() {
            let constraint = &mut self.all_differents.all[index];
            constraint.has_changed = false;
            if constraint.pause > 0 && state.level() > 0 {
                constraint.pause -= 1;
                continue;
            }
            constraint.misses = constraint.misses.saturating_add(1);
            constraint.pause = LONGEST_HALL_PAUSE.min(constraint.misses / HALL_MISSES_PER_PAUSE);
            let members = &constraint.clique.0;
            state.count_ticks(4 * members.len());
            let windows = members.iter().enumerate().map(|(at, member)| {
                let side = Side::of(member.variable);
                let (low, high) = (
                    self.trail.lower(side) - Value::from(member.offset),
                    self.trail.upper(side) - Value::from(member.offset),
                );
                Window { low, high, member: at }
            });
            if let Some((low, high, confined)) = find_overfull_interval(windows.collect()) {
                for window in confined {
                    let member = members[window.member];
                    self.explainer.require(&self.trail, Side::of(member.variable), low + Value::from(member.offset));
                    self.explainer.require(&self.trail, !Side::of(member.variable), -high - Value::from(member.offset));
                }
                (constraint.misses, constraint.pause) = (0, 0);
                return Err(self.fail(state));
            }
        }
        Ok(())
    }
}

/// An interval, and more windows within it than it has values. Values are handed out in rising order, each to the
/// window that closes first; if that fails, so does every other way.
fn find_overfull_interval(mut windows: Vec<Window>) -> Option<(Value, Value, Vec<Window>)> {
    windows.sort_unstable_by_key(|window| Reverse(window.low));
    let mut open = BinaryHeap::new();
    // Those that got the values just below `value`, with none left out.
    let mut matched: Vec<Window> = Vec::new();
    let mut value = Value::MIN;
    loop {
        if open.is_empty() && windows.last()?.low > value {
            value = windows.last()?.low;
            matched.clear();
        }
        while let Some(window) = windows.pop_if(|window| window.low <= value) {
            open.push(Reverse(window));
        }
        let Reverse(window) = open.pop()?;
        if window.high < value {
            let count = matched.iter().rev().take_while(|other| other.high <= window.high).count();
            let mut confined = matched.split_off(matched.len() - count);
            confined.push(window);
            return Some((value - count as Value, window.high, confined));
        }
        matched.push(window);
        value += 1;
    }
}
