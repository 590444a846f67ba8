//! Linear disequalities that hold under a condition. One rules out a value when all its other variables are fixed.
//! That is cheap, but teaches search about single values only, so one that keeps causing conflicts on wide domains
//! is split into "less" and "greater".

use super::Bounds;
use super::explain::Implication;
use super::trail::BoundCause;
use crate::linear::{Linear, product, quotient};
use crate::program::{Value, Variable};
use crate::solve::cdcl::{ClauseKind, Conflict, Lit, State};
use crate::solve::tuning::USES_TO_SPLIT;
use crate::solve::values::inequality::Inequality;
use crate::solve::values::side::Side;
use crate::solve::values::table::Table;
use crate::solve::values::vocabulary::Trigger;

#[derive(Clone, Debug)]
struct Disequality {
    condition: Lit,
    uses: u32,
    linear: Linear<Variable>,
}

#[derive(Clone, Debug)]
pub(super) struct Disequalities {
    all: Vec<Disequality>,
    occurrences: Table<Variable, Vec<u32>>,
    /// Values that are ruled out, have no literal and lie between the bounds, with the disequalities that do so.
    holes: Table<Variable, Vec<(Value, u32)>>,
    hole_owners: Vec<Variable>,
    to_split: Vec<u32>,
}

impl Disequalities {
    pub fn grow(&mut self, variable_count: usize) {
        self.occurrences.grow(variable_count);
        self.holes.grow(variable_count);
    }

    pub fn new(variable_count: usize) -> Self {
        let (occurrences, holes) =
            (Table::filled(variable_count, Vec::new()), Table::filled(variable_count, Vec::new()));
        Self { all: Vec::new(), occurrences, holes, hole_owners: Vec::new(), to_split: Vec::new() }
    }

    pub fn hole_count(&self) -> usize {
        self.hole_owners.len()
    }

    pub fn truncate_holes(&mut self, count: usize) {
        self.hole_owners.drain(count..).for_each(|variable| _ = self.holes[variable].pop());
    }

    /// The condition and the terms, for an explanation.
    pub fn note_use(&mut self, index: u32) -> (Lit, &[(i64, Variable)]) {
        let disequality = &mut self.all[index as usize];
        disequality.uses = disequality.uses.saturating_add(1);
        if disequality.uses == USES_TO_SPLIT {
            self.to_split.push(index);
        }
        (disequality.condition, &disequality.linear.terms)
    }
}

impl Bounds {
    pub fn add_disequality(&mut self, state: &mut State, condition: Lit, linear: Linear<Variable>) {
        if state.is_false(condition) {
            return;
        }
        let index = self.disequalities.all.len() as u32;
        for &(_, variable) in &linear.terms {
            self.disequalities.occurrences[variable].push(index);
            self.wake(state, Side::of(variable));
        }
        self.disequalities.all.push(Disequality { condition, uses: 0, linear });
        if !state.is_true(condition) {
            self.vocabulary.watch(state, condition, Trigger::Disequality(index));
        }
    }

    #[inline]
    pub(super) fn wake_disequalities(&mut self, state: &mut State, side: Side) -> Result<(), Conflict> {
        let variable = side.variable();
        let count = self.disequalities.occurrences[variable].len();
        if count == 0 {
            return Ok(());
        }
        if self.trail.width(variable) == 0 {
            state.count_ticks(count);
            return (0..count)
                .try_for_each(|at| self.propagate_disequality(state, self.disequalities.occurrences[variable][at]));
        }
        let value = side.signed(self.trail.lower(side));
        match self.disequalities.holes[variable].iter().find(|&&(hole, _)| hole == value) {
            Some(&(_, index)) => self.step_over(state, variable, value, BoundCause::Disequality(index)).map(|_| ()),
            None => Ok(()),
        }
    }

    pub fn propagate_disequality(&mut self, state: &mut State, index: u32) -> Result<(), Conflict> {
        let Disequality { condition, ref linear, .. } = self.disequalities.all[index as usize];
        if state.is_false(condition) {
            return Ok(());
        }
        let (mut rest, mut open) = (linear.bound(), None);
        for &(factor, variable) in &linear.terms {
            if self.trail.width(variable) == 0 {
                rest -= product(factor, self.trail.lower(Side::of(variable)));
            } else if open.replace((factor, variable)).is_some() {
                return Ok(());
            }
        }
        match open {
            None if rest == 0 => self.imply(state, !condition, Implication::Met(index)),
            Some((factor, variable)) if state.is_true(condition) => {
                let value = product(factor.signum(), quotient(rest, factor.abs()));
                if product(factor, value) == rest { self.rule_out(state, variable, value, index) } else { Ok(()) }
            }
            _ => Ok(()),
        }
    }

    fn rule_out(&mut self, state: &mut State, variable: Variable, value: Value, index: u32) -> Result<(), Conflict> {
        let side = Side::of(variable);
        if value < self.trail.lower(side) || value > self.trail.upper(side) {
            return Ok(());
        }
        if let Some(lit) = self.vocabulary.equality(variable, value) {
            return self.imply(state, !lit, Implication::RuledOut(index, variable));
        }
        if !self.step_over(state, variable, value, BoundCause::Disequality(index))?
            && !self.vocabulary.forms[variable].is_fully_encoded
        {
            self.enter_level(state);
            self.disequalities.holes[variable].push((value, index));
            self.disequalities.hole_owners.push(variable);
        }
        Ok(())
    }

    /// Splits the disequalities that are due, and tells whether there were any.
    pub fn split_disequalities(&mut self, state: &mut State) -> bool {
        let variables = state.var_count();
        while let Some(index) = self.disequalities.to_split.pop() {
            let Disequality { condition, linear, .. } = self.disequalities.all[index as usize].clone();
            if linear.terms.iter().all(|&(_, variable)| self.vocabulary.forms[variable].is_fully_encoded) {
                continue;
            }
            let (below, above) = (Inequality::at_most(&linear, -1), Inequality::at_most(&linear, 0).negation());
            let less = state.new_var().lit();
            let mut greater = !less;
            if !state.is_fact(condition) {
                greater = state.new_var().lit();
                self.add_inequality(state, !less, below.negation());
                self.add_inequality(state, !greater, above.negation());
                state.add_clause(&[!condition, less, greater], ClauseKind::Permanent).expect("two literals are new");
            }
            self.add_inequality(state, less, below);
            self.add_inequality(state, greater, above);
        }
        state.var_count() > variables
    }
}
