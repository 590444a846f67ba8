//! Gives literals to the values that fluents keep taking.
//!
//! A *fluent* is a variable that several conditional equations assign, as an effect and inertia do. A bound without a
//! literal is explained by the whole history that led to it, so search would refute each plan anew, though many reach the
//! same state. Lazy clause generation makes a literal for every bound that is propagated (Feydy and Stuckey, "Lazy clause
//! generation reengineered", CP 2009). We make them only for the values of fluents that explanations pass again and again.

use rustc_hash::FxHashMap;

use super::Bounds;
use crate::program::{Value, Variable};
use crate::solve::cdcl::State;
use crate::solve::tuning::{MOST_STATE_VALUES, USES_TO_NAME_STATE};
use crate::solve::values::side::Side;
use crate::solve::values::table::Table;

#[derive(Clone, Debug)]
pub(super) struct States {
    /// How many conditional equations the variable is in.
    assignments: Table<Variable, u8>,
    /// How often explanations have passed each value of each fluent.
    uses: FxHashMap<(Variable, Value), u32>,
    due: Vec<(Variable, Value)>,
}

impl States {
    pub fn grow(&mut self, variable_count: usize) {
        self.assignments.grow(variable_count);
    }

    pub fn new(variable_count: usize) -> Self {
        Self { assignments: Table::filled(variable_count, 0), uses: FxHashMap::default(), due: Vec::new() }
    }

    #[inline]
    pub fn is_fluent(&self, variable: Variable) -> bool {
        self.assignments[variable] > 1
    }

    pub fn note_use(&mut self, variable: Variable, value: Value) {
        if self.uses.len() < MOST_STATE_VALUES {
            let uses = self.uses.entry((variable, value)).or_default();
            *uses = uses.saturating_add(1);
            self.due.extend((*uses == USES_TO_NAME_STATE).then_some((variable, value)));
        }
    }
}

impl Bounds {
    pub fn is_fluent(&self, variable: Variable) -> bool {
        self.states.is_fluent(variable)
    }

    pub fn has_fluents(&self) -> bool {
        self.states.assignments.variables().any(|variable| self.states.is_fluent(variable))
    }

    pub fn note_conditional_equation(&mut self, variables: impl Iterator<Item = Variable>) {
        for variable in variables {
            self.states.assignments[variable] = self.states.assignments[variable].saturating_add(1);
        }
    }

    /// Makes the literals that are due, and tells whether the bounds have set any.
    pub fn name_states(&mut self, state: &mut State) -> bool {
        let assigned = state.trail().len();
        while let Some((variable, value)) = self.states.due.pop() {
            self.at_least(state, Side::of(variable), value);
            self.at_least(state, Side::of(variable), value + 1);
        }
        state.trail().len() > assigned
    }
}
