//! Core-guided lower bounds: OLL (Andres, Kaufmann, Matheis and Schaub, ICLP 2012), with stratification and
//! weight-aware core extraction (Berg and Järvisalo, CP 2017).
//!
//! Search assumes that no costly literal is true. Each set of such assumptions that fails, a *core*, shows that the
//! least weight among them must be paid. That weight moves into the lower bound, and into new literals that count how
//! many more of the core's literals are true. Under the guard, a model's cost is always at least the lower bound plus
//! the weights of the soft literals that it forces true.
//!
//! Unlike in the papers, this takes turns with branch and bound, and the rewritten objective is bounded by the best
//! cost as well. That prunes far more than the same bound on the original. A wide term counts like a
//! core's literals do: each unit above its lower bound becomes a soft literal once the unit below has been in a core.

use std::cmp::Reverse;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::linear::product;
use crate::program::Value;
use crate::solve::cdcl::{ClauseKind, Conflict, Lit, Outcome, Solver};
use crate::solve::context::{Context, Cost};
use crate::solve::objective::WeightedSum;
use crate::solve::propagators::{AtLeast, SumId};
use crate::solve::tuning::{
    CORE_MINIMIZATION_SHARE, CORE_MINIMIZATION_TICKS, HEAVIEST_DROPPED_STRATUM, LEAST_BATCHED_ASSUMPTIONS,
    LEAST_FINDS_PER_TURN, QUICK_CONFLICTS, STRATUM_RATIO,
};
use crate::solve::values::Side;

/// A literal that costs `weight` when true.
#[derive(Clone, Copy, Debug)]
struct Soft {
    lit: Lit,
    weight: i64,
    /// What comes to light as this one's weight is paid.
    next: Option<Successor>,
}

#[derive(Clone, Copy, Debug)]
enum Successor {
    /// At least so many of that counter's inputs are true.
    Count { counter: usize, count: usize },
    /// A wide term, which costs `factor` for each unit, is above `value`.
    Above { factor: i64, side: Side, value: Value },
}

/// A soft cardinality constraint over the literals of one core.
struct Counter {
    inputs: Vec<Lit>,
    /// The soft literals for "at least 2", "at least 3" and so on, as far as they were needed.
    outputs: Vec<usize>,
}

pub struct Cores {
    /// Everything here holds under this literal only.
    guard: Lit,
    /// The cost is at least this plus the weights of the true soft literals.
    pub lower: Value,
    softs: Vec<Soft>,
    soft_of: FxHashMap<Lit, usize>,
    counters: Vec<Counter>,
    /// Weights that are held back until no more cores are found without them, so that cores overlap less.
    deferred: Vec<(Successor, i64)>,
    /// Stratification: lighter literals are not assumed false yet.
    threshold: i64,
    /// The cores and models that the present turn has found.
    finds: u64,
    /// The bound on the rewritten objective, with the best cost that it reflects.
    limit: Option<(SumId, Value)>,
    minimization_ticks: u64,
    /// How many cores there have been.
    pub count: u64,
}

impl Cores {
    /// The solver is at the root.
    pub fn new(context: &mut Context, objective: usize, guard: Lit) -> Self {
        let Cost { sum: WeightedSum { constant, terms }, wide, .. } = context.costs[objective].clone();
        let mut cores = Self {
            guard,
            lower: constant,
            softs: terms.iter().map(|&(lit, weight)| Soft { lit, weight, next: None }).collect(),
            soft_of: terms.iter().zip(0..).map(|(&(lit, _), index)| (lit, index)).collect(),
            counters: Vec::new(),
            deferred: Vec::new(),
            threshold: i64::MAX,
            finds: 0,
            limit: None,
            minimization_ticks: 0,
            count: 0,
        };
        for (factor, side) in wide {
            let value = context.lower(side);
            cores.lower += product(factor, value);
            cores.reveal_unit(context, factor, side, value);
        }
        cores.lower_threshold();
        cores
    }

    fn lower_threshold(&mut self) {
        let heaviest = self.softs.iter().map(|soft| soft.weight).filter(|&weight| weight < self.threshold).max();
        self.threshold = heaviest.unwrap_or(0) / STRATUM_RATIO + 1;
    }

    /// A few assumptions can be as hard to refute as the bound itself. So after a turn that got stuck, all are made,
    /// unless the weights are so large that this risks countless cores of next to no weight. Costs of values do better
    /// with their strata.
    pub fn end_turn(&mut self, context: &mut Context, best: Value) {
        self.rewrite_objective(context, best);
        let is_stuck = std::mem::take(&mut self.finds) < LEAST_FINDS_PER_TURN;
        if is_stuck && self.threshold <= HEAVIEST_DROPPED_STRATUM && context.values.is_none() {
            self.threshold = 1;
        }
    }

    /// All assumptions held, so it is time for more.
    pub fn assume_more(&mut self, context: &mut Context, best: Value) {
        self.finds += 1;
        if self.deferred.is_empty() {
            self.lower_threshold();
        }
        self.rewrite_objective(context, best);
    }

    /// Takes in the core behind the refutation of the first `count` assumptions, and others that are close at hand.
    pub fn add(&mut self, context: &mut Context, count: usize) -> Result<(), Conflict> {
        let solver = &mut context.solver;
        for failed in self.disjoint_cores(solver, count) {
            let clause: Vec<Lit> = self.minimized(solver, failed).into_iter().map(|lit| !lit).collect();
            solver.assume([]);
            let members: Vec<usize> = clause.iter().filter_map(|lit| self.soft_of.get(lit).copied()).collect();
            solver.state.tally().cores += 1;
            self.count += 1;
            self.finds += 1;
            self.relax(&members);
            solver.state.add_clause(&clause, ClauseKind::Permanent)?;
        }
        Ok(())
    }

    /// Goes on past each failed assumption. Starting over for each core would take quadratic time on a large
    /// problem of many small parts.
    fn disjoint_cores(&self, solver: &mut Solver, mut count: usize) -> Vec<Vec<Lit>> {
        let (mut cores, mut used, mut overlaps) = (Vec::new(), FxHashSet::default(), 0);
        loop {
            let mut failed = solver.failed_assumptions(count);
            failed.retain(|&lit| lit != self.guard);
            if failed.iter().any(|lit| used.contains(lit)) {
                overlaps += 1;
            } else {
                used.extend(failed.iter().copied());
                cores.push(failed);
            }
            if overlaps >= cores.len()
                || (solver.assumptions.len() < LEAST_BATCHED_ASSUMPTIONS && !solver.config().stress)
            {
                return cores;
            }
            solver.assumptions[count - 1] = Lit::TRUE;
            match solver.search(QUICK_CONFLICTS) {
                Outcome::Refuted(next @ 2..) => count = next,
                _ => return cores,
            }
        }
    }

    /// Tries, with little effort, to do without each assumption of a core: the lightest first, since the core is
    /// worth only as much as its lightest member.
    fn minimized(&mut self, solver: &mut Solver, mut core: Vec<Lit>) -> Vec<Lit> {
        let weight = |lit: &Lit| self.soft_of.get(&!*lit).map_or(i64::MAX, |&soft| self.softs[soft].weight);
        core.sort_by_key(|lit| Reverse(weight(lit)));
        let (numerator, denominator) = CORE_MINIMIZATION_SHARE;
        let start = solver.state.stats().ticks;
        let allowance = (numerator * start).saturating_sub(denominator * self.minimization_ticks);
        let limit = start + CORE_MINIMIZATION_TICKS.min(allowance);
        let mut needed = Vec::new();
        while core.len() + needed.len() > 1
            && solver.state.stats().ticks < limit
            && let Some(candidate) = core.pop()
        {
            solver.assume([self.guard].iter().chain(&needed).chain(&core).copied());
            if let Outcome::Refuted(count) = solver.search(QUICK_CONFLICTS) {
                let failed: FxHashSet<Lit> = solver.failed_assumptions(count).into_iter().collect();
                core.retain(|lit| failed.contains(lit));
                needed.retain(|lit| failed.contains(lit));
            } else {
                needed.push(candidate);
            }
        }
        self.minimization_ticks += solver.state.stats().ticks - start;
        core.extend(needed);
        core.push(self.guard);
        core
    }

    fn relax(&mut self, members: &[usize]) {
        let weight = members.iter().map(|&member| self.softs[member].weight).min().unwrap_or(0);
        self.lower += Value::from(weight);
        for &member in members {
            let soft = &mut self.softs[member];
            soft.weight -= weight;
            self.deferred.extend(soft.next.map(|next| (next, weight)));
            // A unit has all its weight from the start.
            soft.next.take_if(|next| matches!(next, Successor::Above { .. }));
        }
        if members.len() > 1 {
            self.deferred.push((Successor::Count { counter: self.counters.len(), count: 2 }, weight));
            let inputs = members.iter().map(|&member| self.softs[member].lit).collect();
            self.counters.push(Counter { inputs, outputs: Vec::new() });
        }
    }

    /// Makes the next unit of a wide term soft. Those up to `value` are soft or paid already.
    fn reveal_unit(&mut self, context: &mut Context, factor: i64, side: Side, value: Value) {
        let certain = context.lower(side).max(value);
        self.lower += product(factor, certain - value);
        let lit = context.at_least(side, certain + 1);
        if context.solver.state.is_false(lit) {
            return;
        }
        // It has the literal of the next value in the domain, and so stands for all the units up to that.
        let value = context.round_up(side, certain + 1);
        let (weight, next) = (product(factor, value - certain) as i64, Some(Successor::Above { factor, side, value }));
        let index = *self.soft_of.entry(lit).or_insert(self.softs.len());
        self.softs.resize(self.softs.len().max(index + 1), Soft { lit, weight: 0, next });
        self.softs[index] = Soft { lit, weight: self.softs[index].weight + weight, next };
    }

    fn give_weight(&mut self, context: &mut Context, successor: Successor, weight: i64) {
        let (index, count) = match successor {
            Successor::Count { counter, count } => (counter, count),
            Successor::Above { factor, side, value } => return self.reveal_unit(context, factor, side, value),
        };
        let counter = &mut self.counters[index];
        if count > counter.inputs.len() {
            return;
        }
        if counter.outputs.len() + 2 == count {
            let lit = context.solver.state.new_var().lit();
            let id = context
                .add_sum(!lit, AtLeast::at_most(counter.inputs.iter().map(|&input| (input, 1)), count as i128 - 1));
            context.sums().0.allow_decomposition(id);
            counter.outputs.push(self.softs.len());
            self.soft_of.insert(lit, self.softs.len());
            self.softs.push(Soft { lit, weight: 0, next: Some(Successor::Count { counter: index, count: count + 1 }) });
        }
        self.softs[counter.outputs[count - 2]].weight += weight;
    }

    /// Hands out the deferred weights, and replaces the bound on the rewritten objective. The solver is at the root.
    fn rewrite_objective(&mut self, context: &mut Context, best: Value) {
        if self.deferred.is_empty() {
            return;
        }
        if let Some((limit, _)) = self.limit {
            let (sums, state) = context.sums();
            sums.remove(state, limit);
        }
        std::mem::take(&mut self.deferred)
            .into_iter()
            .for_each(|(next, weight)| self.give_weight(context, next, weight));
        let (sums, state) = context.sums();
        let terms = self.softs.iter().map(|soft| (soft.lit, soft.weight));
        self.limit = Some((sums.add(state, self.guard, AtLeast::at_most(terms, best - self.lower - 1)), best));
    }

    /// Demands, at the root, a cost below `best`.
    pub fn bound(&mut self, context: &mut Context, best: Value) -> Result<(), Conflict> {
        for index in 0..self.softs.len() {
            if self.softs[index].weight > 0 && context.solver.state.is_true(self.softs[index].lit) {
                self.relax(&[index]);
            }
        }
        if self.lower >= best {
            return context.solver.state.add_clause(&[!self.guard], ClauseKind::Permanent);
        }
        if let Some((limit, old)) = &mut self.limit {
            let (sums, state) = context.sums();
            sums.tighten(state, *limit, std::mem::replace(old, best) - best);
        }
        Ok(())
    }

    pub fn assumptions(&self, context: &Context) -> impl Iterator<Item = Lit> {
        let is_assumed = |soft: &&Soft| soft.weight >= self.threshold && !context.solver.state.is_false(soft.lit);
        let mut heavy: Vec<&Soft> = self.softs.iter().filter(is_assumed).collect();
        heavy.sort_by_key(|soft| Reverse(soft.weight));
        heavy.into_iter().map(|soft| !soft.lit)
    }
}
