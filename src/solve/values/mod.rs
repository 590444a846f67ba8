//! Finite-domain variables, by lazy clause generation (Ohrimenko, Stuckey and Codish, Constraints 2009): each
//! conclusion of a propagator has a reason made of literals, so the solver learns from it as from a clause.
//!
//! Installing goes through [`probing`], [`presolve`], [`derive`], [`congruences`], [`cliques`], [`symmetry`],
//! [`objective`], [`forms`] and [`encode`]. Then [`full_encoding`] propagates among variables that have a literal for
//! every value, [`bounds`] among all others, and [`branching`] decides.
//!
//! Every Boolean variable made here is a function of the values, so each assignment of values is one model. Unlike in
//! the paper, reasons are not stored as clauses, and most bounds never get a literal.

mod bounds;
mod branching;
mod cliques;
mod congruences;
mod derive;
mod encode;
mod equalities;
mod forms;
mod full_encoding;
mod growth;
mod inequality;
mod meaning;
mod objective;
mod origins;
mod presolve;
mod pricing;
mod probing;
mod problem;
mod pseudo_boolean;
mod scopes;
mod separable;
mod side;
mod survey;
mod symmetry;
mod table;
mod tabulation;
#[cfg(test)]
mod tests;
mod vocabulary;

use itertools::Itertools;
use rustc_hash::FxHashSet;

use self::bounds::Bounds;
use self::branching::{Branching, Hints};
use self::encode::Encoding;
use self::forms::EagerLimit;
use self::full_encoding::{Equality, FullEncoding};
pub use self::growth::Growth;
pub use self::objective::{LinearObjective, SplitObjective};
pub use self::problem::View;
use self::pseudo_boolean::Replacements;
pub use self::side::Side;
use self::table::Table;
use self::tabulation::Functions;
use self::vocabulary::Trigger;
use super::cdcl::{Conflict, Lit, Priority, Propagator, PropagatorId, Solver, State};
use super::completion::Assignments;
use super::propagators::Sums;
use crate::program::{Atom, Value, Values, Variable};

/// The objective of one priority.
#[derive(Clone, Debug, Default)]
pub struct ObjectiveSum {
    pub literals: Vec<(Lit, i64)>,
    pub variables: Vec<(Variable, i64)>,
}

#[derive(Debug)]
pub struct Setup<'a> {
    /// The highest priority first.
    pub objectives: &'a [ObjectiveSum],
    pub assignments: &'a [Assignments],
    /// Whether [`ValuePropagator::equals`] will be asked for.
    pub needs_literals: bool,
    /// Only domains up to this size get literals in advance. With `None`, that depends on their use.
    pub eager_limit: Option<u64>,
    /// Whether models may be lost as long as one of the same cost stays.
    pub one_model_suffices: bool,
    /// Whether the user steers search, so that decisions on the program's atoms must stand.
    pub is_guided: bool,
    /// Steers decisions only: the same variables are made whatever it is.
    pub seed: u64,
}

#[derive(Clone, Debug)]
pub struct ValuePropagator {
    views: Table<Variable, View>,
    replacements: Replacements,
    chosen: Vec<View>,
    /// Kept if there is an objective.
    cliques: Vec<cliques::Clique>,
    full_encoding: FullEncoding,
    bounds: Bounds,
    branching: Branching,
}

/// Adds the variables and constraints to a solver that is at the root. Returns each objective in two forms.
pub fn install(
    solver: &mut Solver,
    values: &Values,
    lit_of: &dyn Fn(Atom) -> Lit,
    setup: Setup,
) -> Result<(PropagatorId, Vec<(LinearObjective, SplitObjective)>), Conflict> {
    probing::probe_definedness(solver, &values.constraints, lit_of, 0)?;
    let mut problem = presolve::presolve(solver, values, lit_of)?;
    let (id, limit) = (solver.next_id(), EagerLimit(setup.eager_limit));
    let state = &mut solver.state;
    derive::name_differences(&mut problem);
    derive::narrow_domains(state, &mut problem)?;
    derive::find_equations(&mut problem);
    congruences::add_congruences(state, &mut problem)?;
    let functions = Functions::tabulate(&mut problem);
    let unobserved = forms::choose(&problem, limit, &[]);
    let extensions = scopes::tabulate(solver, &mut problem, &unobserved)?;
    let first_own = solver.state.var_count();

    let mut objectives: Vec<_> = setup.objectives.iter().map(|sum| LinearObjective::new(&problem, sum)).collect();
    let tabulated: FxHashSet<Variable> = extensions.iter().flat_map(|extension| extension.scope.clone()).collect();
    let may_replace = |variable| !setup.needs_literals && !tabulated.contains(&variable);
    let replacements = pseudo_boolean::convert(solver, &mut problem, &mut objectives, may_replace);
    let state = &mut solver.state;
    let minimised: Vec<Side> = objectives.iter().flat_map(LinearObjective::sides).collect();
    let observed: Vec<Variable> = minimised.iter().map(|side| side.variable()).chain(problem.posted()).collect();
    let cliques = cliques::find(&problem.neighbours);
    if setup.one_model_suffices && symmetry::break_symmetries(&mut problem, &cliques, &observed) {
        // A free variable stands for the models that were lost, so that search does not claim to have seen them all.
        state.new_var();
    }
    let has_summed_cost = objectives.iter().any(|objective| objective.linear.terms.len() > 2);
    let is_small = forms::small_variables(&problem, limit, has_summed_cost);
    let is_narrow = |variable| unobserved[variable].is_fully_encoded || is_small[variable];
    let is_narrow: Table<Variable, bool> = unobserved.variables().map(is_narrow).collect();
    let fitting: Vec<bool> = objectives.iter().map(|objective| objective.fits_literals(&problem)).collect();
    let total = |(objective, &fits): (&LinearObjective, &bool)| {
        let is_wide = !fits || objective.sides().any(|side| !is_narrow[side.variable()]);
        (is_wide || objective.is_priced(&problem)).then(|| objective.add_total(state, &mut problem, &functions))
    };
    let totals: Vec<Option<Variable>> = objectives.iter().zip(&fitting).map(total).collect();

    let (views, mut forms) = (problem.views.clone(), forms::choose(&problem, limit, &observed));
    tabulated.iter().for_each(|&variable| forms[variable].is_fully_encoded = true);
    let is_small = forms::small_variables(&problem, limit, has_summed_cost);
    let Encoding { mut bounds, full_encoding, is_permuted } =
        encode::encode(state, id, problem, forms, &cliques, &is_small);
    extensions.iter().for_each(|extension| extension.load(state, &bounds.vocabulary));
    for assignments in setup.assignments {
        origins::trace(state, &bounds.vocabulary, &views, &values.constraints, assignments);
    }
    let split = |((objective, fits), &total): ((LinearObjective, bool), &Option<Variable>)| {
        let split = objective.split(state, &mut bounds, &is_narrow, total, !fits);
        (objective, split)
    };
    let objectives = objectives.into_iter().zip(fitting).zip(&totals).map(split).collect();

    let costs = totals.into_iter().flatten().collect();
    let (Setup { is_guided, seed, .. }, has_fluents) = (&setup, bounds.has_fluents());
    let (is_guided, seed) = (*is_guided, *seed);
    let chosen: Vec<View> =
        values.chosen.iter().map(|&variable| views[variable]).unique_by(|view| view.variable).collect();
    let supports =
        extensions.iter().flat_map(|extension| extension.supports(&bounds.vocabulary)).into_grouping_map().product();
    let (sums, state) = solver.propagator::<Sums>(Sums::ID);
    let (shares, prices) =
        (sums.shares(state), setup.objectives.iter().flat_map(|sum| sum.literals.clone()).rev().collect());
    let hints = Hints {
        is_permuted,
        minimised,
        costs,
        first_own,
        is_guided,
        seed,
        shares,
        prices,
        supports: supports.into_iter().collect(),
    };
    let branching = Branching::new(state, &bounds, &full_encoding.neighbours, &chosen, hints);
    let cliques = if setup.objectives.is_empty() { Vec::new() } else { cliques };
    solver.add_propagator(
        Box::new(ValuePropagator { views, replacements, chosen, cliques, full_encoding, bounds, branching }),
        Priority::Normal,
    );
    solver.state.finish_loading()?;
    solver.propagate()?;
    if has_fluents {
        probing::probe_fluents(solver, &values.constraints, lit_of, 0..first_own)?;
    }
    Ok((id, objectives))
}

impl ValuePropagator {
    /// The variable's value in the current model.
    pub fn value(&self, state: &State, variable: Variable) -> Value {
        let View { variable, offset } = self.views[variable];
        if let Some(sum) = self.replacements.get(&variable) {
            return sum.value(state) + offset;
        }
        let vocabulary = &self.bounds.vocabulary;
        if vocabulary.forms[variable].is_bounded {
            return self.bounds.trail.lower(Side::of(variable)) + offset;
        }
        let chosen = vocabulary.equalities(variable).iter().find(|&(_, lit)| state.is_true(lit));
        chosen.expect("a model gives each variable a value").0 + offset
    }

    /// The literal `[cost <= value]` for the variable of an objective, made if need be on any level. Search
    /// takes it that this cost is now to be lowered.
    pub fn at_most(&mut self, state: &mut State, cost: Variable, value: Value) -> Lit {
        let lit = self.bounds.at_least(state, !Side::of(cost), value.saturating_neg());
        self.branching.note_limit(state, &self.bounds, cost, value, lit);
        lit
    }

    /// The literal `[side >= value]` of a bounded variable, made if need be. It keeps its meaning.
    pub fn at_least(&mut self, state: &mut State, side: Side, value: Value) -> Lit {
        let lit = self.bounds.at_least(state, side, value);
        self.branching.pin(lit);
        lit
    }

    /// The same for a decision, if the bounds leave it open. It may get another meaning once it has lost its value.
    pub fn split(&mut self, state: &mut State, side: Side, value: Value) -> Option<Lit> {
        self.branching.split(state, &mut self.bounds, side, value)
    }

    /// Appends true literals that imply these lower bounds, which hold.
    pub fn explain_bounds(&mut self, state: &State, bounds: &[(Side, Value)], reason: &mut Vec<Lit>) {
        self.bounds.explain_bounds(state, bounds, reason);
    }

    /// The literal `[variable = value]`, made if need be on any level.
    pub fn equals(&mut self, state: &mut State, variable: Variable, value: Value) -> Lit {
        let View { variable, offset } = self.views[variable];
        self.bounds.equals(state, variable, value.saturating_sub(offset))
    }

    #[inline]
    fn handle(&mut self, state: &mut State, lit: Lit, trigger: Trigger) -> Result<(), Conflict> {
        let Self { full_encoding, bounds, .. } = self;
        match trigger {
            Trigger::Equal(variable, value) => {
                let form = bounds.vocabulary.forms[variable];
                if form.is_fully_encoded {
                    full_encoding.choose(state, &bounds.vocabulary, Equality { variable, value, lit })?;
                }
                if form.is_bounded {
                    bounds.assume(state, Side::of(variable), value, lit)?;
                    bounds.assume(state, !Side::of(variable), -value, lit)?;
                }
                Ok(())
            }
            Trigger::Unequal(variable, value) => {
                full_encoding.remove(state, &bounds.vocabulary, Equality { variable, value, lit: !lit })?;
                if bounds.vocabulary.forms[variable].is_bounded {
                    bounds.exclude(state, variable, value, lit)?;
                }
                Ok(())
            }
            Trigger::Equation(index) => full_encoding.settle(state, &bounds.vocabulary, index),
            Trigger::AtLeast(side, value) => bounds.assume(state, side, value, lit),
            Trigger::Arc(source, index) => bounds.follow_arc(state, source, index),
            Trigger::Disequality(index) => bounds.propagate_disequality(state, index),
            Trigger::Sum(index) => {
                bounds.wake_sum(state, index);
                Ok(())
            }
            Trigger::Nothing => Ok(()),
        }
    }
}

impl Propagator for ValuePropagator {
    fn notify(&mut self, state: &mut State, lit: Lit, payload: u32) -> Result<(), Conflict> {
        self.handle(state, lit, self.bounds.vocabulary.trigger(payload))
    }

    fn propagate(&mut self, state: &mut State) -> Result<(), Conflict> {
        for (lit, trigger) in std::mem::take(&mut self.bounds.vocabulary.missed) {
            self.handle(state, lit, trigger)?;
        }
        self.bounds.propagate(state)
    }

    fn undo(&mut self, state: &mut State, level: u32) {
        self.bounds.undo(level);
        self.branching.undo(state, &self.bounds, level);
    }

    fn explain(&mut self, state: &State, lit: Lit, payload: u32, reason: &mut Vec<Lit>) {
        self.bounds.explain(state, lit, payload, reason);
    }

    fn decide(&mut self, state: &mut State, proposal: Option<Lit>) -> Option<Lit> {
        // New constraints are scheduled, so the solver propagates them and asks again.
        if self.bounds.split_disequalities(state) | self.bounds.name_states(state) {
            return None;
        }
        self.branching.decide(state, &mut self.bounds, proposal)
    }
}
