//! What a search returns.

use std::borrow::Cow;

use super::completion::AtomLits;
use super::tasks::Estimate;
use crate::program::{Atom, Lit, Value, Variable};

/// An answer set; or under brave and cautious reasoning, the consequences of the answer sets so far.
#[derive(Clone, Debug, Default)]
pub struct Model {
    pub(super) lits: AtomLits,
    /// By solver variable.
    pub(super) is_true: Vec<bool>,
    pub(super) values: Vec<Value>,
    pub(super) costs: Vec<i64>,
    pub(super) is_optimal: bool,
    /// Search is known to be complete with this one.
    pub(super) is_last: bool,
    pub(super) estimate: Option<Estimate>,
}

impl Model {
    /// Takes over what a thread found, and keeps the estimate.
    pub(super) fn copy_assignment(&mut self, found: &Self) {
        self.lits.follow(&found.lits);
        self.is_true.clone_from(&found.is_true);
        self.values.clone_from(&found.values);
        self.costs.clone_from(&found.costs);
        self.is_last = found.is_last;
    }

    /// Gives each atom that both know its value here as its phase there.
    pub(super) fn advise(&self, state: &mut super::cdcl::State, lits: &AtomLits) {
        for lit in (1..self.lits.len().min(lits.len())).map(|index| Atom::from_index(index).lit()) {
            state.set_phase(lits.of(lit).negated_if(!self.holds(lit)));
        }
    }

    /// The last answer set itself, also under brave and cautious reasoning.
    pub fn without_estimate(&self) -> Cow<'_, Self> {
        if self.estimate.is_none() { Cow::Borrowed(self) } else { Cow::Owned(Self { estimate: None, ..self.clone() }) }
    }

    /// Whether the atom was there when it was found.
    pub fn knows(&self, atom: Atom) -> bool {
        atom.index() < self.lits.len()
    }

    #[inline]
    pub fn holds(&self, lit: Lit) -> bool {
        self.satisfies(self.lits.of(lit))
    }

    #[inline]
    pub(super) fn satisfies(&self, lit: super::cdcl::Lit) -> bool {
        self.is_true[lit.var().index()] != lit.is_negative()
    }

    pub fn value(&self, variable: Variable) -> Value {
        self.values[variable.0 as usize]
    }

    /// Whether to print a row of `output.tables[table]`, which has this condition.
    #[inline]
    pub fn shows_row(&self, table: usize, row: usize, condition: Lit) -> bool {
        self.estimate.as_ref().map_or_else(|| self.holds(condition), |estimate| estimate.has_row(table, row))
    }

    /// The values to print for a row of `output.values`: at most one, except under brave reasoning.
    pub fn shown_values(&self, defined: Lit, variable: Variable) -> impl Iterator<Item = Value> {
        let own = (self.estimate.is_none() && self.holds(defined)).then(|| self.value(variable));
        let estimated =
            self.estimate.iter().flat_map(move |estimate| estimate.values_of(self.lits.of(defined), variable));
        own.into_iter().chain(estimated)
    }

    /// One per objective, the highest priority first.
    pub fn costs(&self) -> &[i64] {
        &self.costs
    }

    /// Whether it was known to be optimal when it was found.
    pub fn is_optimal(&self) -> bool {
        self.is_optimal
    }
}

#[derive(Clone, Debug, Default)]
pub struct Summary {
    pub models: u64,
    /// Those of them that are known to be optimal.
    pub optimal_models: u64,
    /// Nothing is left to find.
    pub exhausted: bool,
    pub optimum_proven: bool,
    /// Those of the last model.
    pub costs: Vec<i64>,
    pub choices: u64,
    pub conflicts: u64,
    pub restarts: u64,
    pub cores: u64,
    pub relaxations: u64,
    pub cuts: u64,
    pub neighbourhoods: u64,
    pub variables: usize,
    pub constraints: usize,
    /// The program has no positive cycle.
    pub tight: bool,
}

impl Summary {
    /// Adds the answer sets and the work of another search.
    pub fn add(&mut self, other: &Self) {
        self.models += other.models;
        self.choices += other.choices;
        self.conflicts += other.conflicts;
        self.restarts += other.restarts;
        self.cores += other.cores;
        self.relaxations += other.relaxations;
        self.cuts += other.cuts;
        self.neighbourhoods += other.neighbourhoods;
    }
}
