//! One thread's solver with all its propagators in place, and the costs of its models.

use std::sync::Arc;

use super::cdcl::{ClauseKind, Config, Conflict, Interrupt, Lit, Priority, PropagatorId, Solver, Thrift};
use super::completion::{Assignments, AtomLits, Completion};
use super::objective::{WeightedSum, all_of};
use super::propagators::{AtLeast, Installed, LoopGraph, SumId, Sums};
use super::symmetry::Hypergraph;
use super::tuning::LEAST_REACHABILITY_ATOMS;
use super::values::{self, LinearObjective, Side, SplitObjective, ValuePropagator};
use super::{Model, Options};
use crate::linear::{Linear, product};
use crate::program::{Edge, Heuristic, Objective, Value, Values, Variable};

/// What the solver needs of a program besides its rules.
#[derive(Default)]
pub struct Directives {
    pub values: Values,
    pub objectives: Vec<Objective>,
    pub heuristics: Vec<Heuristic>,
    pub edges: Vec<Edge>,
    /// Kept if symmetries are to be looked for.
    pub hypergraph: Option<Arc<Hypergraph>>,
}

/// How the solver holds one objective: as the sum of literals and of wide terms.
#[derive(Clone, Debug)]
pub struct Cost {
    pub sum: WeightedSum,
    /// Their factors are positive.
    pub wide: Vec<(i64, Side)>,
    /// A variable that equals the cost. There is one if some term is wide.
    pub total: Option<Variable>,
    /// The same cost as the program states it, which suits a linear relaxation better.
    pub stated: LinearObjective,
    /// Whether it has several terms, whose weights add up within 64 bits.
    pub has_cores: bool,
}

pub struct Context {
    pub solver: Solver,
    pub lits: AtomLits,
    pub costs: Vec<Cost>,
    pub values: Option<PropagatorId>,
    pub loops: Arc<LoopGraph>,
    /// The atoms that are guessed.
    pub choices: Vec<Lit>,
    /// How many variables and sums there were before any cost was rewritten or bounded.
    pub stated_var_count: usize,
    pub stated_sum_count: usize,
    pub variable_count: u32,
    /// The solver variables that atoms may stand for.
    pub atom_var_count: usize,
}

/// How one context is to be built.
pub struct Blueprint {
    pub directives: Arc<Directives>,
    pub options: Options,
    /// Costs may not exceed this, lexicographically.
    pub bound: Vec<i64>,
    pub one_model_suffices: bool,
    /// Whether [`Context::equals`] will be asked for.
    pub needs_literals: bool,
}

impl Context {
    /// Contexts of one blueprint number their variables alike. A conflict stays with the solver, for search to find.
    pub fn new(completion: Completion, blueprint: &Blueprint, config: Config, interrupt: Interrupt) -> Self {
        let Completion { state, sums, lits, loops, probes, supported, assignments, choices } = completion;
        let directives = &*blueprint.directives;
        let atom_var_count = state.var_count();
        let mut solver = Solver::new(state, config, interrupt);
        solver.add_propagator(Box::new(sums), Priority::Early);
        if !probes.is_empty() {
            solver.set_probes(probes);
        }
        let mut installed = Installed::default();
        installed.add_heuristics(&mut solver, &directives.heuristics, &lits);
        if let Some(supported) = supported {
            supported.install(&mut solver);
        }
        installed.set_edges(&mut solver, &directives.edges, &lits);
        installed.add_loops(&mut solver, &loops);
        let variable_count = directives.values.domains.len() as u32;
        solver.state.thrift = match (variable_count > 0, loops.largest_component >= LEAST_REACHABILITY_ATOMS) {
            (true, _) if !solver.config().stress => Thrift::Never,
            (_, false) => Thrift::OnConflicts,
            (_, true) => Thrift::OnRestarts,
        };
        let mut context = Self {
            solver,
            lits,
            costs: Vec::new(),
            values: None,
            loops,
            choices,
            stated_var_count: 0,
            stated_sum_count: 0,
            variable_count,
            atom_var_count,
        };
        if context
            .add_values_and_costs(blueprint, &assignments)
            .and_then(|()| context.limit_costs(&blueprint.bound))
            .is_err()
        {
            context.solver.state.conflict(&[]);
        }
        context
    }

    fn add_values_and_costs(&mut self, blueprint: &Blueprint, assignments: &[Assignments]) -> Result<(), Conflict> {
        self.solver.propagate()?;
        let directives = &*blueprint.directives;
        let translate = |objective: &Objective| values::ObjectiveSum {
            literals: objective.literals.iter().map(|&(lit, weight)| (self.lits.of(lit), weight)).collect(),
            variables: objective.variables.clone(),
        };
        let objectives: Vec<values::ObjectiveSum> = directives.objectives.iter().map(translate).collect();
        let objectives = if self.variable_count > 0 {
            let setup = values::Setup {
                objectives: &objectives,
                assignments,
                needs_literals: blueprint.needs_literals,
                eager_limit: blueprint.options.eager_limit,
                one_model_suffices: blueprint.one_model_suffices,
                is_guided: !directives.heuristics.is_empty() || blueprint.options.choose != super::Choose::Activity,
                seed: self.solver.config().seed,
            };
            let lit_of = |atom: crate::program::Atom| self.lits.of(atom.lit());
            let (id, objectives) = values::install(&mut self.solver, &directives.values, &lit_of, setup)?;
            self.values = Some(id);
            self.solver.propagate()?;
            objectives
        } else {
            let both_forms = |values::ObjectiveSum { literals, .. }| {
                let mut split = SplitObjective::default();
                split.literals.terms.clone_from(&literals);
                (LinearObjective { linear: Linear::constant(0), literals }, split)
            };
            objectives.into_iter().map(both_forms).collect()
        };
        (self.stated_var_count, self.stated_sum_count) =
            (self.solver.state.var_count(), self.sums().0.constraints().len());
        for (stated, SplitObjective { literals, wide, total, is_huge }) in objectives {
            let sum = AtLeast { terms: literals.terms, bound: -literals.constant }.normalized(&self.solver.state);
            let mut sum = WeightedSum { constant: -sum.bound, terms: sum.terms };
            if blueprint.options.preprocessing {
                sum.strengthen(&mut self.solver, directives.objectives.len())?;
            }
            sum.terms.iter().for_each(|&(lit, _)| self.solver.state.set_phase(!lit));
            let has_cores = !is_huge && (wide.len() != 1 || !sum.terms.is_empty());
            self.costs.push(Cost { sum, wide, total, stated, has_cores });
        }
        Ok(())
    }

    fn limit_costs(&mut self, bound: &[i64]) -> Result<(), Conflict> {
        let count = bound.len().min(self.costs.len());
        // All earlier costs are at their bounds.
        let mut is_tied = Lit::TRUE;
        for (objective, &bound) in bound[..count].iter().enumerate() {
            self.limit_cost(objective, is_tied, bound.into())?;
            if objective + 1 < count {
                let is_below = self.cost_at_most(objective, i128::from(bound) - 1);
                is_tied = all_of(&mut self.solver, &[is_tied, !is_below])?;
            }
        }
        self.solver.propagate()
    }

    /// Adds `condition -> cost <= bound`, at the root. Returns the sum that says so of the cost's literals.
    pub fn limit_cost(&mut self, objective: usize, condition: Lit, bound: i128) -> Result<SumId, Conflict> {
        self.limit_total(objective, condition, bound)?;
        let Cost { sum, wide, .. } = self.costs[objective].clone();
        let floor: Value = wide.into_iter().map(|(factor, side)| product(factor, self.lower(side))).sum();
        Ok(self.add_sum(condition, AtLeast::at_most(sum.terms, bound - sum.constant - floor)))
    }

    /// The same for the variable that equals the cost, if there is one.
    pub fn limit_total(&mut self, objective: usize, condition: Lit, bound: i128) -> Result<(), Conflict> {
        if self.costs[objective].total.is_none() {
            return Ok(());
        }
        let is_within = self.cost_at_most(objective, bound);
        self.solver.state.add_clause(&[!condition, is_within], ClauseKind::Permanent)
    }

    /// A literal that is true exactly when a cost is at most `bound`.
    fn cost_at_most(&mut self, objective: usize, bound: i128) -> Lit {
        let Cost { sum, total, .. } = &self.costs[objective];
        if let Some(total) = *total {
            let (values, state) = self.values();
            return values.at_most(state, total, bound);
        }
        let sum = AtLeast::at_most(sum.terms.iter().copied(), bound - sum.constant);
        let lit = self.solver.state.new_var().lit();
        self.add_sum(!lit, sum.negation());
        self.add_sum(lit, sum);
        lit
    }

    /// What the assignment costs at least. If it is total, that is its cost.
    pub fn least_cost(&mut self, objective: usize) -> Value {
        let Cost { sum, total, .. } = &self.costs[objective];
        let paid = sum.terms.iter().filter(|&&(lit, _)| self.solver.state.is_true(lit));
        match *total {
            Some(total) => self.lower(Side::of(total)),
            None => paid.fold(sum.constant, |cost, &(_, weight)| cost + Value::from(weight)),
        }
    }

    pub fn lower(&mut self, side: Side) -> Value {
        self.values().0.lower(side)
    }

    pub fn round_up(&mut self, side: Side, value: Value) -> Value {
        self.values().0.round_up(side, value)
    }

    pub fn at_least(&mut self, side: Side, value: Value) -> Lit {
        let (values, state) = self.values();
        values.at_least(state, side, value)
    }

    /// Adds `condition -> sum`, at the root.
    pub fn add_sum(&mut self, condition: Lit, sum: AtLeast) -> SumId {
        let (sums, state) = self.sums();
        sums.add(state, condition, sum)
    }

    pub fn sums(&mut self) -> (&mut Sums, &mut super::cdcl::State) {
        self.solver.propagator(Sums::ID)
    }

    fn values(&mut self) -> (&mut ValuePropagator, &mut super::cdcl::State) {
        self.solver.propagator(self.values.expect("a program with variables has their propagator"))
    }

    fn value(&mut self, variable: Variable) -> Value {
        let (values, state) = self.values();
        values.value(state, variable)
    }

    pub fn equals(&mut self, variable: Variable, value: Value) -> Lit {
        let (values, state) = self.values();
        values.equals(state, variable, value)
    }

    /// Adds clauses over atoms, between two models.
    pub fn add_clauses(&mut self, clauses: Vec<Vec<crate::program::Lit>>) -> Result<(), Conflict> {
        for clause in clauses {
            self.solver.backtrack(0);
            self.solver.propagate()?;
            let lits: Vec<_> = clause.into_iter().map(|lit| self.lits.of(lit)).collect();
            self.solver.state.add_clause(&lits, ClauseKind::Permanent)?;
        }
        Ok(())
    }

    /// Writes the solver's total assignment over an earlier model.
    pub fn read_model(&mut self, model: &mut Model) {
        model.lits.follow(&self.lits);
        self.solver.state.read_assignment(self.atom_var_count, &mut model.is_true);
        model.values.clear();
        model.values.extend((0..self.variable_count).map(|index| self.value(Variable(index))));
        model.costs.clear();
        model.costs.extend((0..self.costs.len()).map(|objective| self.least_cost(objective) as i64));
    }
}
