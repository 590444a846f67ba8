//! Takes needless variables and clauses out of a search that needs only one answer set, once it has proved hard.
//!
//! The clauses that are left follow from the old ones, and each of their models can be mended into one of the old
//! ones (`extension.rs`). So what was learnt before, or comes from another thread, stays true. Mending never makes a
//! *frozen* literal true, which is one that some propagator may object to.

mod blocked;
mod extension;
mod formula;
mod resolution;
mod subsumption;

use std::cmp::Reverse;

use self::extension::Extension;
use self::formula::Formula;
use super::cdcl::{Conflict, Lit, Solver, Var};
use super::context::Context;
use super::model::Model;
use super::propagators::Sums;
use super::tuning::{
    ELIMINATION_ROUNDS, ELIMINATION_TICKS, ELIMINATION_WAIT, LARGEST_ELIMINATED_PROBLEM, PROBING_TICKS,
    TICKS_PER_SAVED_CLAUSE,
};

pub struct Eliminator {
    extension: Extension,
    /// In ticks. `None` when it is done.
    due: Option<u64>,
}

impl Eliminator {
    pub fn new(solver: &Solver) -> Self {
        let (config, size) = (solver.config(), solver.state.size());
        let wait = if config.stress { config.seed % 2 } else { ELIMINATION_WAIT };
        Self { extension: Extension::default(), due: (size <= LARGEST_ELIMINATED_PROBLEM).then_some(wait * size) }
    }

    /// Whether search may now miss answer sets.
    pub fn has_excluded_models(&self) -> bool {
        !self.extension.is_empty()
    }

    pub fn is_done(&self) -> bool {
        self.due.is_none()
    }

    pub fn mend(&self, model: &mut Model) {
        self.extension.mend(&mut model.is_true);
    }

    /// Eliminates if that is due, which drops the solver's assumptions.
    pub fn advance(&mut self, context: &mut Context) -> Result<(), Conflict> {
        if self.due.take_if(|due| *due <= context.solver.state.stats().ticks).is_none() {
            return Ok(());
        }
        context.solver.assume([]);
        context.solver.propagate()?;
        context.solver.refute_failed_literals(PROBING_TICKS * context.solver.state.size())?;
        let (is_frozen, solver) = (Self::frozen(context), &mut context.solver);
        let mut formula = Formula::new(solver.state.var_count());
        solver.state.for_each_permanent_clause(|clause| formula.add(clause));
        let eliminated = self.shrink(&mut formula, &is_frozen, solver);
        solver.state.replace_permanent_clauses(formula.ids().map(|id| formula.lits(id)), &eliminated)?;
        solver.propagate()
    }

    /// By literal.
    fn frozen(context: &Context) -> Vec<bool> {
        let state = &context.solver.state;
        let mut is_frozen = vec![false; 2 * state.var_count()];
        let mut freeze = |lit: Lit| is_frozen[lit.index() & !1..][..2].fill(true);
        context.loops.lits().chain(context.choices.iter().copied()).for_each(&mut freeze);
        let costs = context.costs.iter().flat_map(|cost| cost.sum.terms.iter().chain(&cost.stated.literals));
        costs.for_each(|&(lit, _)| freeze(lit));
        (context.atom_var_count..state.var_count()).for_each(|index| freeze(Var::from_index(index).lit()));
        for lit in (0..is_frozen.len()).map(Lit::from_index) {
            for id in state.watchers(lit) {
                is_frozen[lit.index()] = true;
                // A sum watches just those literals that take from its slack.
                is_frozen[(!lit).index()] |= id != Sums::ID;
            }
        }
        is_frozen
    }

    /// Returns the variables that are gone.
    fn shrink(&mut self, formula: &mut Formula, is_frozen: &[bool], solver: &Solver) -> Vec<Var> {
        let (allowance, first_count, mut eliminated) =
            (ELIMINATION_TICKS * solver.state.size(), formula.len(), Vec::new());
        let budget =
            |formula: &Formula| allowance + TICKS_PER_SAVED_CLAUSE * first_count.saturating_sub(formula.len()) as u64;
        for _ in 0..ELIMINATION_ROUNDS {
            formula.subsume(formula.ticks + budget(formula).saturating_sub(formula.ticks) / 2);

            while let mut vars = formula.changed.take()
                && !vars.is_empty()
            {
                vars.sort_by_cached_key(|var| (formula.count(var.lit()) * formula.count(!var.lit()), Reverse(*var)));
                for var in vars {
                    if formula.ticks > budget(formula) || solver.interrupt.is_raised() {
                        return eliminated;
                    }
                    let lits = [var.lit(), !var.lit()];
                    if lits.iter().all(|&lit| formula.count(lit) == 0) {
                        continue;
                    }
                    let free = lits.into_iter().filter(|lit| !is_frozen[lit.index()]);
                    free.clone().for_each(|lit| formula.remove_blocked_by(lit, &mut self.extension));
                    if free.count() == 2 && formula.eliminate(var, &mut self.extension) {
                        eliminated.push(var);
                    }
                }
            }
        }
        eliminated
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::solve::cdcl::{Interrupt, State};
    use crate::solve::options::Options;

    /// `head` has the bodies `x, y` for many pairs, and a propagator objects only to its being true.
    #[test]
    fn an_atom_that_is_only_wanted_false_loses_its_bodies() {
        let (count, lit) = (20, |index| Var::from_index(index).lit());
        let (head, mut formula) = (lit(1), Formula::new(2 + 3 * count));
        let rules: Vec<[Lit; 3]> = (0..count).map(|rule| [2, 3, 4].map(|part| lit(3 * rule + part))).collect();
        let mut is_frozen = vec![false; 4 + 6 * count];
        is_frozen[head.index()] = true;
        for &[x, y, body] in &rules {
            for clause in [&[!body, x][..], &[!body, y], &[body, !x, !y], &[!body, head]] {
                formula.add(clause);
            }
            is_frozen[x.index()..=(!y).index()].fill(true);
        }
        formula.add(&rules.iter().map(|rule| rule[2]).chain([!head]).collect::<Vec<_>>());

        let mut state = State::default();
        (0..4 * count).for_each(|_| _ = state.new_var());
        let solver = Solver::new(state, Options::default().config(), Interrupt::default());
        let mut eliminator = Eliminator::new(&solver);
        assert_eq!(eliminator.shrink(&mut formula, &is_frozen, &solver).len(), count);
        assert_eq!(formula.len(), count);

        let mut is_true = vec![false; 2 + 3 * count];
        is_true[head.var().index()] = true;
        eliminator.extension.mend(&mut is_true);
        assert!(!is_true.contains(&true));
    }
}
