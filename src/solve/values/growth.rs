//! Adds variables and constraints to a solver step by step.
//!
//! Presolving would merge, replace or fix variables by what the program says so far, and a later step may speak of any
//! of them. So each variable stays itself, with the domain that it came with. Its value literals are made before the
//! step's rules are completed, so that those rules use them directly, as do the rules of later steps.

use itertools::Itertools;

use super::bounds::Bounds;
use super::branching::{Branching, Hints};
use super::encode::Encoder;
use super::forms::{self, EagerLimit, as_encoded_difference};
use super::full_encoding::FullEncoding;
use super::meaning::Meaning;
use super::problem::{Neighbour, Problem, Relation};
use super::table::Table;
use super::vocabulary::{Form, Vocabulary};
use super::{Side, ValuePropagator, origins, probing};
use crate::program::{Atom, Constraint, Values, Variable};
use crate::solve::cdcl::{Conflict, Lit, Priority, PropagatorId, Solver, State};
use crate::solve::completion::Assignments;

pub struct Growth {
    pub id: PropagatorId,
    /// It has the domains of all steps, and the relations of none.
    problem: Problem,
    limit: EagerLimit,
    /// How many constraints and postings the solver has.
    constraints: usize,
    postings: usize,
    /// The step's constraints that have no literal yet, and whether each holds when its atom does.
    waiting: Vec<(Atom, bool, Relation)>,
    first_variable: usize,
}

impl Growth {
    pub fn install(solver: &mut Solver, eager_limit: Option<u64>) -> Self {
        let id = solver.next_id();
        let bounds = Bounds::new(Vocabulary::new(id, Table::default(), Table::default()));
        let hints = Hints { first_own: solver.state.var_count(), seed: solver.config().seed, ..Hints::default() };
        let branching = Branching::new(&solver.state, &bounds, &Table::default(), &[], hints);
        let (views, replacements, chosen, cliques) = Default::default();
        let full_encoding = FullEncoding::new(0);
        let propagator = ValuePropagator { views, replacements, chosen, cliques, full_encoding, bounds, branching };
        solver.add_propagator(Box::new(propagator), Priority::Normal);
        let (problem, limit) = (Problem::default(), EagerLimit(eager_limit));
        Self { id, problem, limit, constraints: 0, postings: 0, waiting: Vec::new(), first_variable: 0 }
    }

    /// Those that the solver lacks.
    pub fn new_constraints<'a>(&self, values: &'a Values) -> &'a [(Atom, Constraint)] {
        &values.constraints[self.constraints..]
    }

    /// Makes the new variables, and gives the literals of the new constraints that say no more than a value or a bound.
    pub fn add_variables(&mut self, solver: &mut Solver, values: &Values, is_guided: bool) -> Vec<(Atom, Lit)> {
        let (propagator, state) = solver.propagator::<ValuePropagator>(self.id);
        propagator.branching.reopen(is_guided);
        self.first_variable = self.problem.domains.len();
        for &domain in &values.domains[self.first_variable..] {
            self.problem.add_variable(values.set(domain).clone());
        }
        let (mut given, mut signs) = (Vec::new(), Vec::new());
        for (atom, constraint) in self.new_constraints(values) {
            let (holds, relation) = match self.problem.meaning(values, constraint) {
                Meaning::Constant(holds) => {
                    given.push((*atom, Lit::TRUE.negated_if(!holds)));
                    continue;
                }
                Meaning::Holds(relation) => (true, relation),
                Meaning::Fails(relation) => (false, relation),
            };
            signs.push((*atom, holds));
            // Any literal but `TRUE` says that the relation may fail.
            self.problem.relations.push((Lit::FALSE, relation));
        }
        for (form, index) in
            forms::by_use(&self.problem, self.limit, self.first_variable, true).zip(self.first_variable..)
        {
            propagator.add_variable(state, &self.problem, Variable(index as u32), form, self.limit);
        }
        let relations = std::mem::take(&mut self.problem.relations);
        for (_, relation) in &relations {
            if forms::needs_bounds(&propagator.bounds.vocabulary.forms, relation) {
                relation.variables().for_each(|variable| propagator.bound(state, variable, self.limit));
            }
        }
        let posted = values.postings[self.postings..].iter().flat_map(|posting| &posting.variables);
        posted.for_each(|&variable| propagator.bound(state, variable, self.limit));
        for ((atom, holds), (_, relation)) in signs.into_iter().zip(relations) {
            let bounds = &mut propagator.bounds;
            match relation {
                Relation::Is(variable, value) => {
                    given.push((atom, bounds.equals(state, variable, value).negated_if(!holds)))
                }
                Relation::AtLeast(variable, value) if bounds.vocabulary.forms[variable].is_bounded => {
                    given.push((atom, bounds.at_least(state, Side::of(variable), value).negated_if(!holds)));
                }
                relation => self.waiting.push((atom, holds, relation)),
            }
        }
        given
    }

    /// Adds the other constraints, once the step's rules are completed with the variables from `first_var` on.
    pub fn add_constraints(
        &mut self,
        solver: &mut Solver,
        values: &Values,
        lit_of: &dyn Fn(Atom) -> Lit,
        assignments: &[Assignments],
        first_var: usize,
    ) -> Result<(), Conflict> {
        let (constraints, completed) = (self.new_constraints(values), first_var..solver.state.var_count());
        probing::probe_definedness(solver, constraints, lit_of, first_var)?;
        let (propagator, state) = solver.propagator::<ValuePropagator>(self.id);
        let ValuePropagator { views, bounds, full_encoding, .. } = propagator;
        let variables = self.waiting.iter().flat_map(|(.., relation)| relation.variables());
        let mentioned = variables.sorted_unstable().dedup().collect_vec();
        let mut relations = Vec::new();
        for (atom, holds, relation) in self.waiting.drain(..) {
            let lit = lit_of(atom).negated_if(!holds);
            let lit = state.value(lit).map_or(lit, |holds| Lit::TRUE.negated_if(!holds));
            match &relation {
                Relation::Equal(linear)
                    if lit == Lit::FALSE
                        && let Some((x, y, offset)) = as_encoded_difference(&bounds.vocabulary.forms, linear) =>
                {
                    full_encoding.neighbours[x].push(Neighbour { variable: y, offset: -offset });
                    full_encoding.neighbours[y].push(Neighbour { variable: x, offset });
                }
                _ => relations.push((lit, relation)),
            }
        }
        Encoder { bounds, full_encoding }.add_relations(state, relations);
        for posting in &values.postings[self.postings..] {
            bounds.add_posting(state, posting.kind.clone(), posting.variables.iter().map(|&it| views[it]).collect());
        }
        // A value that is known already would not wake the new constraints.
        mentioned.into_iter().for_each(|variable| bounds.vocabulary.repeat_facts(state, variable));
        assignments.iter().for_each(|it| origins::trace(state, &bounds.vocabulary, views, constraints, it));
        let has_fluents = (self.first_variable..views.len()).any(|index| bounds.is_fluent(Variable(index as u32)));
        (self.constraints, self.postings) = (values.constraints.len(), values.postings.len());
        state.finish_loading()?;
        solver.propagate()?;
        if has_fluents { probing::probe_fluents(solver, constraints, lit_of, completed) } else { Ok(()) }
    }
}

impl ValuePropagator {
    fn add_variable(
        &mut self,
        state: &mut State,
        problem: &Problem,
        variable: Variable,
        form: Form,
        limit: EagerLimit,
    ) {
        let domain = &problem.domains[variable];
        self.views.push(problem.views[variable]);
        self.bounds.add_variable(domain.clone(), Form { is_bounded: false, ..form });
        self.full_encoding.add_variable();
        let vocabulary = &mut self.bounds.vocabulary;
        for value in domain.iter().take_while(|_| form.is_fully_encoded) {
            let lit = state.new_var().lit();
            vocabulary.add_equality(state, variable, value, lit, true);
        }
        self.branching.add_variable(state, &self.bounds, variable);
        if form.is_fully_encoded {
            self.bounds.vocabulary.seal_equalities(variable);
            state.load_clause(self.bounds.vocabulary.equalities(variable).lits().iter().copied());
        }
        if form.is_bounded {
            self.bound(state, variable, limit);
        }
    }

    /// Keeps the variable's bounds up to date from now on.
    fn bound(&mut self, state: &mut State, variable: Variable, limit: EagerLimit) {
        let vocabulary = &mut self.bounds.vocabulary;
        if std::mem::replace(&mut vocabulary.forms[variable].is_bounded, true) {
            return;
        }
        vocabulary.repeat_facts(state, variable);
        let domain = vocabulary.domains[variable].clone();
        for value in domain.iter().take_while(|_| limit.is_small(domain.len())) {
            self.bounds.at_least(state, Side::of(variable), value);
        }
    }
}
