//! Finds at-most-one constraints among an objective's literals, and rewrites it so that more of its cost is seen early.
//!
//! Propagation alone finds groups of costly literals of which at most one is false. Each becomes a constant and one new
//! literal, as in RC2 (Ignatiev, Morgado and Marques-Silva, JSAT 2019). Search would take exponentially many conflicts
//! to count what such a group costs. We also take groups of which at most one is true, and give their cost an order
//! encoding.
//!
//! The objective keeps its value in every model, and its weights stay positive. Each new literal is a function of the
//! old ones, so no model is found twice.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;

use super::cdcl::{ClauseKind, Conflict, Lit, Solver};
use super::tuning::{CLIQUE_COMPARISONS, CLIQUE_SAMPLE, EXCLUSION_TICKS, TICKS_PER_EXCLUSION};

/// A constant, and positive weights of literals.
#[derive(Clone, Debug)]
pub struct WeightedSum {
    pub constant: i128,
    pub terms: Vec<(Lit, i64)>,
}

impl WeightedSum {
    /// Keeps the value that the sum has in each model. The solver is at the root. So many objectives share the effort.
    pub fn strengthen(&mut self, solver: &mut Solver, objectives: usize) -> Result<(), Conflict> {
        let ticks = EXCLUSION_TICKS / objectives as u64;
        self.merge_alternatives(solver, ticks)?;
        self.charge_unavoidable(solver, ticks)?;
        self.terms.retain(|&(_, weight)| weight > 0);
        Ok(())
    }

    /// Of some literals at most one is true. They become steps, "the true one costs so much or more", each of which
    /// costs its height. So the cheapest alternative that is left counts at once.
    fn merge_alternatives(&mut self, solver: &mut Solver, ticks: u64) -> Result<(), Conflict> {
        let mut exclusions = ExclusionGraph::find(solver, ticks, self.terms.iter().map(|&(lit, _)| lit).collect())?;
        for first in 0..exclusions.lists.len() {
            let mut group = exclusions.clique(first, |term| self.terms[term].1.signum());
            if group.len() < 2 {
                continue;
            }
            group.sort_by_key(|&term| Reverse(self.terms[term].1));
            let mut members: Vec<(Lit, i64)> = group.iter().map(|&term| self.terms[term]).collect();
            members.push((Lit::FALSE, 0));
            group.iter().for_each(|&term| self.terms[term].1 = 0);
            let mut cheaper = Vec::new();
            for (&(lit, weight), &(_, next_weight)) in members.iter().zip(&members[1..]) {
                cheaper.push(!lit);
                if next_weight < weight {
                    cheaper = vec![all_of(solver, &cheaper)?];
                    self.terms.push((!cheaper[0], weight - next_weight));
                }
            }
            solver.probe(cheaper[0])?;
        }
        solver.propagate()
    }

    /// Of some literals at most one is false. They become a constant, and one literal for "that one is true as well".
    fn charge_unavoidable(&mut self, solver: &mut Solver, ticks: u64) -> Result<(), Conflict> {
        let mut exclusions = ExclusionGraph::find(
            solver,
            ticks,
            self.terms.iter().map(|&(lit, weight)| if weight > 0 { !lit } else { Lit::FALSE }).collect(),
        )?;
        let mut order: Vec<usize> = (0..exclusions.lists.len()).collect();
        order.sort_by_key(|&term| exclusions.lists[term].len());
        for first in order {
            while let group = exclusions.clique(first, |term| self.terms[term].1)
                && group.len() > 1
            {
                let weight = group.iter().map(|&term| self.terms[term].1).min().unwrap_or(0);
                group.iter().for_each(|&term| self.terms[term].1 -= weight);
                self.constant += i128::from(weight) * (group.len() as i128 - 1);
                let lits: Vec<Lit> = group.iter().map(|&term| self.terms[term].0).collect();
                self.terms.push((all_of(solver, &lits)?, weight));
            }
        }
        solver.propagate()
    }
}

/// Which of some literals cannot be true together.
struct ExclusionGraph {
    /// By index, and sorted.
    lists: Vec<Vec<usize>>,
    budget: u64,
}

impl ExclusionGraph {
    fn find(solver: &mut Solver, ticks: u64, lits: Vec<Lit>) -> Result<Self, Conflict> {
        let index_of: FxHashMap<Lit, usize> = lits.iter().copied().zip(0..).collect();
        let mut lists = vec![Vec::new(); lits.len()];
        let mut limit = solver.state.stats().ticks + ticks;
        for (index, &lit) in lits.iter().enumerate() {
            if solver.state.value(lit).is_some() || solver.state.stats().ticks > limit {
                continue;
            }
            for &other in
                solver.consequences_of(&[lit])?.iter().flatten().filter_map(|&implied| index_of.get(&!implied))
            {
                lists[index].push(other);
                lists[other].push(index);
                limit = limit.saturating_sub(TICKS_PER_EXCLUSION);
            }
        }
        for list in &mut lists {
            list.sort_unstable();
            list.dedup();
        }
        Ok(Self { lists, budget: CLIQUE_COMPARISONS })
    }

    /// Grows a clique, greedily for its weight. Literals without weight take no part.
    fn clique(&mut self, first: usize, weight: impl Fn(usize) -> i64) -> Vec<usize> {
        if weight(first) == 0 || self.budget == 0 {
            return Vec::new();
        }
        let exclude_each_other = |a: usize, b: usize| self.lists[a].binary_search(&b).is_ok();
        let mut clique = vec![first];
        let mut candidates: Vec<usize> = self.lists[first].iter().copied().filter(|&other| weight(other) > 0).collect();
        loop {
            let prospect = |&next: &usize| {
                candidates
                    .iter()
                    .filter(|&&other| other == next || exclude_each_other(next, other))
                    .map(|&other| weight(other))
                    .sum::<i64>()
            };
            let sample = candidates.iter().copied().step_by(candidates.len() / CLIQUE_SAMPLE + 1);
            let Some(next) = sample.rev().max_by_key(prospect) else { return clique };
            self.budget = self.budget.saturating_sub((candidates.len() * candidates.len().min(CLIQUE_SAMPLE)) as u64);
            candidates.retain(|&other| exclude_each_other(next, other));
            clique.push(next);
        }
    }
}

/// A literal that is true exactly when all these are.
pub fn all_of(solver: &mut Solver, lits: &[Lit]) -> Result<Lit, Conflict> {
    if let [only] = *lits {
        return Ok(only);
    }
    let all = solver.state.new_var().lit();
    lits.iter().try_for_each(|&lit| solver.state.add_clause(&[!all, lit], ClauseKind::Permanent))?;
    let clause: Vec<Lit> = lits.iter().map(|&lit| !lit).chain([all]).collect();
    solver.state.add_clause(&clause, ClauseKind::Permanent).map(|()| all)
}
