//! The linear relaxation of one objective, as a propagator: branch and cut (Padberg and Rinaldi, SIAM Review 1991)
//! inside conflict-driven search, as in CP-SAT (Perron, Didier and Gay, CP 2023).
//!
//! [`model`] reads the constraints as rows, which wait in a [`pool`]. Those that matter form the [`program`], which a
//! [`simplex`] solves. [`root`] raises its bound by [`cuts`] before any decision. During search, [`reasons`] turns each
//! solution into a conflict or implications, and [`branching`] into a decision.
//!
//! All that is concluded here holds under a guard, which says that the cost is within a limit and which search assumes
//! first. So whatever holds on the first level counts as fixed. Floating point only guides: see [`program`].

mod branching;
mod cuts;
mod model;
mod pool;
mod program;
mod reasons;
mod root;
mod rows;
mod simplex;
#[cfg(test)]
mod tests;

use itertools::Itertools;

use self::branching::{Branching, is_fractional};
use self::cuts::{Cliques, LoopFormulas, Partitions, Routes, lifted_cover, settle_nodes};
use self::pool::{Point, Pool, RowId};
use self::program::LinearProgram;
use self::reasons::{Premises, Reasons};
use self::root::Root;
pub use self::root::tighten;
use self::rows::{Columns, Meaning, Row};
use self::simplex::Status;
use super::cdcl::{Conflict, Earlier, Lit, Propagator, PropagatorId, Solver, State};
use super::context::Context;
use super::propagators::Sums;
use super::tuning::{
    INTEGRAL_SEPARATION_FACTOR, LEAST_ADDED_ROWS, LEAST_CUT_VIOLATION, MOST_NODE_ROUNDS, NODE_WORK, POOL_WORK_DIVISOR,
    WORK_PER_TICK,
};
use super::values::ValuePropagator;
use crate::program::Value;

#[derive(Debug, Default)]
pub struct Relaxation {
    id: PropagatorId,
    values: Option<PropagatorId>,
    guard: Lit,
    limit: Value,
    /// Whether it takes part in search.
    pub is_active: bool,
    /// Whether its rows were read from the clauses that elimination has left.
    follows_elimination: bool,
    pub root: Root,
    columns: Columns,
    program: LinearProgram,
    pool: Pool,
    point: Point,
    loops: LoopFormulas,
    routes: Routes,
    partitions: Partitions,
    cliques: Cliques,
    reasons: Reasons,
    branching: Branching,
    /// How much of the trail the program's bounds reflect, and the members that it fixes with their positions on it.
    followed: usize,
    assigned: Vec<(usize, usize)>,
    /// The places of the members that are integers, among the first so many.
    integers: (Vec<usize>, usize),
    /// How many columns were fixed when the program was last rebuilt.
    rebuilt_at: usize,
    work: Work,
    /// What making cuts has taken since work was last counted.
    cut_work: usize,
}

/// Entries read.
#[derive(Clone, Copy, Debug, Default)]
struct Work {
    solving: usize,
    pool: usize,
    cuts: usize,
}

impl Relaxation {
    /// That of the objective after those whose optima are given. It takes the place `slot` if there is one. `None` if
    /// the cost has no linear form. The solver is at the root.
    pub fn install(
        context: &mut Context,
        optima: &[i64],
        guard: Lit,
        slot: Option<PropagatorId>,
    ) -> Result<Option<PropagatorId>, Conflict> {
        let (values_id, solver) = (context.values, &mut context.solver);
        let routes = match values_id {
            Some(id) => settle_nodes(solver, id, &context.loops).and_then(|nodes| Routes::new(solver, id, nodes))?,
            None => Routes::default(),
        };
        let values = values_id.map(|id| solver.peek::<ValuePropagator>(id));
        let ends =
            values.iter().flat_map(|values| values.variables().map(|variable| values.ends(variable))).collect_vec();
        let mut columns = Columns::new(context.stated_var_count, &ends);
        for &lit in solver.state.trail() {
            columns.of_var(lit.var()).into_iter().for_each(|column| columns.narrow(column, bounds_under(lit)));
        }
        let mut rows = Vec::new();
        values.into_iter().for_each(|values| {
            model::value_rows(&columns, values, &solver.state, &context.costs[optima.len()].stated, &mut rows)
        });
        model::boolean_rows(&columns, &solver.state, solver.peek(Sums::ID), context.stated_sum_count, &mut rows);
        for (objective, &optimum) in optima.iter().enumerate() {
            let mut excess = model::cost(&columns, &context.costs[objective].stated);
            excess.constant -= Value::from(optimum);
            rows.extend(excess.into_row(&columns, false));
        }
        let pool = Pool::new(rows, &mut columns);
        let cost = model::cost(&columns, &context.costs[optima.len()].stated).normalized(&columns);
        let Some(cost) = cost.filter(|cost| cost.constant.abs() <= 1 << 70) else { return Ok(None) };
        let has_loops = !context.loops.atoms.is_empty();
        let this = Self {
            id: slot.unwrap_or_else(|| solver.next_id()),
            values: values_id,
            guard,
            follows_elimination: solver.state.is_weakened,
            program: LinearProgram::new(&columns, &cost),
            loops: LoopFormulas::new(context.loops.clone()),
            partitions: if has_loops { Partitions::new(pool.rows(), &columns) } else { Partitions::default() },
            pool,
            routes,
            rebuilt_at: columns.fixed_count,
            columns,
            ..Self::default()
        };
        Ok(Some(match slot {
            Some(id) => {
                *solver.propagator(id).0 = this;
                id
            }
            None => solver.add_examiner(Box::new(this)),
        }))
    }

    fn within(solver: &mut Solver, id: PropagatorId) -> (&mut Self, Option<&mut ValuePropagator>, &mut State) {
        let (this, earlier, state) = solver.with_earlier::<Self>(id);
        let values = this.values.map(|id| earlier.get(id));
        (this, values, state)
    }

    /// From now on the guard says that no model costs more. The solver is at the root.
    pub fn lower_limit(solver: &mut Solver, id: PropagatorId, limit: Value) -> Result<(), Conflict> {
        let (this, values, state) = Self::within(solver, id);
        this.limit = limit;
        this.branching.forget_plan();
        this.fix_columns(state, values)?;
        solver.propagate()
    }

    fn count_work(&mut self, state: &mut State) {
        let fresh = Work {
            solving: self.program.take_work(),
            pool: std::mem::take(&mut self.pool.work),
            cuts: std::mem::take(&mut self.loops.work)
                + std::mem::take(&mut self.routes.work)
                + std::mem::take(&mut self.cut_work),
        };
        self.work = Work {
            solving: self.work.solving + fresh.solving,
            pool: self.work.pool + fresh.pool,
            cuts: self.work.cuts + fresh.cuts,
        };
        state.count_ticks(1 + (fresh.solving + fresh.pool + fresh.cuts) / WORK_PER_TICK);
    }

    /// Brings the program's bounds up to date.
    fn follow(&mut self, state: &mut State, values: Option<&ValuePropagator>) {
        let Self { program, columns, .. } = self;
        state.count_ticks((state.trail().len() - self.followed + self.integers.0.len()) / 4);
        while let Some((_, place)) = self.assigned.pop_if(|&mut (position, _)| position >= self.followed) {
            program.set_bounds(place, columns.bounds(program.members[place].column));
        }
        for (position, &lit) in state.trail().iter().enumerate().skip(self.followed) {
            let Some(column) = columns.of_var(lit.var()) else { continue };
            if state.level_of(lit.var()) <= 1 {
                columns.narrow(column, bounds_under(lit));
            }
            if let Some(place) = program.place(column) {
                program.set_bounds(
                    place,
                    if columns.is_fixed(column) { columns.bounds(column) } else { bounds_under(lit) },
                );
                self.assigned.push((position, place));
            }
        }
        self.followed = state.trail().len();
        state.request_undo(self.id);

        let (integers, seen) = &mut self.integers;
        let fresh = std::mem::replace(seen, program.members.len())..program.members.len();
        integers.extend(
            fresh.filter(|&place| matches!(columns.meaning(program.members[place].column), Meaning::Integer(..))),
        );
        for &place in &*integers {
            let column = program.members[place].column;
            let (Meaning::Integer(variable, origin), Some(values)) = (columns.meaning(column), values) else {
                continue;
            };
            let ((low, high), (least, most)) = (values.ends(variable), columns.bounds(column));
            let lower = ((low - origin) as i64).clamp(least, most);
            let bounds = (lower, ((high - origin) as i64).clamp(lower, most));
            if state.level() <= 1 {
                columns.narrow(column, bounds);
            }
            program.set_bounds(place, bounds);
        }
    }

    /// The same, after dropping what is of no more use if that is much.
    fn tidy(&mut self, state: &mut State, values: Option<&ValuePropagator>) {
        self.follow(state, values);
        if self.program.is_solved() {
            return;
        }
        let has_fixed_many = 4 * (self.columns.fixed_count - self.rebuilt_at) > self.program.members.len().max(16);
        if has_fixed_many {
            self.pool.simplify(&self.columns);
            self.rebuilt_at = self.columns.fixed_count;
        }
        if has_fixed_many || 3 * self.program.idle_count() > self.program.row_count() + 30 {
            self.count_work(state);
            self.program.rebuild(&self.columns, &mut self.pool);
            (self.followed, self.integers, self.assigned) = Default::default();
            self.follow(state, values);
        }
    }

    /// Adds cuts that the program's solution violates, and if it `reads_pool`, rows.
    fn separate(&mut self, state: &mut State, reads_pool: bool) {
        let Self { program, columns, point, cut_work, .. } = self;
        point.reset(columns, program.solution());
        let most = LEAST_ADDED_ROWS.max(program.row_count());
        let violated = if reads_pool { self.pool.violated(point, columns, most) } else { Vec::new() };
        let tours = self.loops.violated(point, columns).into_iter().chain(self.routes.violated(point, columns));
        let tours = tours.filter_map(|cut| cut.normalized(columns)).filter(|cut| point.exceeds_zero(cut)).collect_vec();
        *cut_work += 4 * columns.len() + tours.iter().map(|cut| 40 * cut.terms.len()).sum::<usize>();
        let tours = tours.into_iter().filter_map(|cut| self.partitions.shorten(cut, columns).into_row(columns, false));
        let is_knapsack = |row: &&Row| violated.is_empty() && !row.terms.iter().map(|term| term.1.abs()).all_equal();
        let knapsacks = program.tight_rows().filter(is_knapsack).inspect(|row| *cut_work += 30 * row.terms.len());
        let covers = knapsacks.filter_map(|row| lifted_cover(row, point, columns));
        let covers = covers.filter(|row| point.violation(&row.terms, row.bound, columns) > LEAST_CUT_VIOLATION);
        for cut in tours.chain(covers).collect_vec() {
            state.tally().cuts += u64::from(program.add_row(columns, cut, None).is_some());
        }
        self.root.has_taken_rows = !violated.is_empty();
        self.take_rows(violated);
    }

    /// Right after [`Self::separate`] has found none: brings in columns that the solution leaves a choice of.
    fn add_unmet_rows(&mut self) {
        let unmet = self.pool.unmet(&mut self.point, &self.columns, LEAST_ADDED_ROWS.max(self.program.row_count()));
        self.take_rows(unmet);
    }

    fn take_rows(&mut self, ids: Vec<RowId>) {
        for id in ids {
            self.pool.take(id).and_then(|row| self.program.add_row(&self.columns, row, Some(id)));
        }
    }

    /// Solves the program under the present bounds, and draws its conclusions.
    fn solve_node(&mut self, state: &mut State, mut values: Option<&mut ValuePropagator>) -> Result<(), Conflict> {
        let mut cutoff = Some(self.limit);
        for round in 0.. {
            let status = self.program.solve(cutoff, NODE_WORK);
            state.tally().relaxations += 1;
            let room = if status == Status::Infeasible { -1.0 } else { self.program.room(self.limit) };
            self.branching.observe(room);
            let (trail, count) = (state.trail().len(), self.program.row_count());
            let could_fix = |member: &_| self.program.reduced_cost(member).abs() > room;
            state.count_ticks(self.program.members.len() / 4);
            if room < 0.0 || self.program.members.iter().any(|member| member.bounds == (0, 1) && could_fix(member)) {
                let combination = self.program.combine(status);
                self.count_work(state);
                let Self { id, guard, limit, ref program, ref columns, .. } = *self;
                self.reasons.conclude(
                    state,
                    values.as_deref_mut(),
                    &combination,
                    Premises { id, guard, limit, program, columns },
                )?;
            }
            self.count_work(state);
            if status == Status::TooCostly && state.trail().len() == trail {
                cutoff = None;
                continue;
            }
            let is_integral = !self.program.solution().any(|(_, value)| is_fractional(value));
            let allowance = self.work.solving * if is_integral { INTEGRAL_SEPARATION_FACTOR } else { 1 };
            let reads_pool = self.work.pool <= allowance / POOL_WORK_DIVISOR;
            if status != Status::Optimal || round >= MOST_NODE_ROUNDS || (self.work.cuts > allowance && !reads_pool) {
                break;
            }
            let members = self.program.members.len();
            self.separate(state, reads_pool);
            if self.program.members.len() > members {
                self.followed = 0;
            }
            if self.program.row_count() == count || state.trail().len() > trail {
                break;
            }
            self.follow(state, values.as_deref());
        }
        Ok(())
    }
}

fn bounds_under(lit: Lit) -> (i64, i64) {
    if lit.is_negative() { (0, 0) } else { (1, 1) }
}

impl Propagator for Relaxation {
    fn examine(&mut self, state: &mut State, earlier: Earlier) -> Result<Option<Lit>, Conflict> {
        if !self.is_active {
            return Ok(None);
        }
        let mut values = self.values.map(|id| earlier.get::<ValuePropagator>(id));
        self.tidy(state, values.as_deref());
        let trail = state.trail().len();
        if !self.program.is_solved() {
            self.solve_node(state, values.as_deref_mut())?;
        }
        if !self.program.is_solved() || state.trail().len() > trail {
            return Ok(None);
        }
        Ok(self.branching.decide(state, values, &self.program, &self.columns, self.program.room(self.limit)))
    }

    fn undo(&mut self, state: &mut State, level: u32) {
        self.followed = self.followed.min(state.trail().len());
        self.reasons.undo(level);
        self.branching.forget_plan();
        state.request_undo(self.id);
    }

    fn check(&mut self, state: &mut State) -> Result<(), Conflict> {
        let value = |column| match self.columns.meaning(column) {
            Meaning::Boolean(var) => Some(i64::from(state.is_true(var.lit()))),
            Meaning::Integer(..) => None,
        };
        let admits = |row: &Row| {
            let sum = row.terms.iter().map(|&(column, factor)| Some(factor * value(column)?)).sum::<Option<i64>>();
            sum.is_none_or(|sum| sum == row.bound || (sum < row.bound && !row.is_equation))
        };
        let applies = state.is_true(self.guard) && self.follows_elimination == state.is_weakened;
        debug_assert!(!applies || self.program.rows().all(admits), "a row cuts off a model");
        Ok(())
    }

    fn explain(&mut self, _state: &State, _lit: Lit, payload: u32, reason: &mut Vec<Lit>) {
        self.reasons.explain(payload, reason);
    }
}
