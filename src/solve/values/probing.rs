//! Failed-literal probing for the terms that are defined in every answer set, though no rule says so outright.
//!
//! Inertia is the usual case: `f(T+1) := f(T) :- not f(T+1) # f(T)` defines `f(T+1)` if it is undefined. Until that is
//! known, nothing makes the two values equal. The atoms that say "is defined" stand beside the comparison in a body, so
//! those are tried false.

use std::ops::Range;

use rustc_hash::FxHashSet;

use crate::program::{Atom, Comparator, Constraint};
use crate::solve::cdcl::{Conflict, Lit, Solver, Var};
use crate::solve::tuning::{
    FLUENT_PROBING_TICKS, FLUENT_PROBING_TICKS_PER_VARIABLE, PROBING_BREADTH, PROBING_STEPS_PER_VARIABLE,
};

/// The variables from `first` on are those to pay for.
pub fn probe_definedness(
    solver: &mut Solver,
    constraints: &[(Atom, Constraint)],
    lit_of: &dyn Fn(Atom) -> Lit,
    first: usize,
) -> Result<(), Conflict> {
    let state = &solver.state;
    let mut budget = PROBING_STEPS_PER_VARIABLE * (state.var_count() - first);
    let (mut taken, mut candidates) = (FxHashSet::default(), Vec::new());
    for (atom, constraint) in constraints {
        let equal = lit_of(*atom);
        if state.value(equal).is_none()
            && matches!(constraint, Constraint::Linear { terms, comparator: Comparator::Equal, .. } if terms.len() > 1)
        {
            let bodies = state.implied_by(equal).iter().take(PROBING_BREADTH).map(|&refuted| !refuted);
            let beside = bodies.flat_map(|body| state.implied_by(body).iter().take(PROBING_BREADTH).copied());
            candidates.extend(beside.filter(|&lit| lit != !equal && taken.insert(lit)));
        }
    }
    // One term's being defined may follow from another's, whichever comes first.
    loop {
        let facts = solver.state.trail().len();
        for &lit in &candidates {
            if solver.state.value(lit).is_none() && budget > 0 {
                match solver.consequences_of(&[!lit])? {
                    Some(consequences) => budget = budget.saturating_sub(consequences.len()),
                    None => solver.state.imply_because(lit, &[]).and_then(|()| solver.propagate())?,
                }
            }
        }
        candidates.retain(|&lit| solver.state.value(lit).is_none());
        if solver.state.trail().len() == facts {
            return Ok(());
        }
        candidates.reverse();
    }
}

/// Where a fluent is computed from look-ups or extrema, its being defined rests on every value of a choice, which shows
/// only once values propagate. So the program's atoms among these variables are probed both ways.
pub fn probe_fluents(
    solver: &mut Solver,
    constraints: &[(Atom, Constraint)],
    lit_of: &dyn Fn(Atom) -> Lit,
    vars: Range<usize>,
) -> Result<(), Conflict> {
    let (first, count) = (vars.start, vars.len());
    let mut is_constraint = vec![false; count];
    let own = constraints.iter().map(|(atom, _)| lit_of(*atom).var().index()).filter(|index| vars.contains(index));
    own.for_each(|index| is_constraint[index - first] = true);
    let atoms = vars.filter(|index| !is_constraint[index - first]).map(|index| Var::from_index(index).lit());
    let mut candidates: Vec<Lit> = atoms.flat_map(|lit| [!lit, lit]).collect();
    let allowance = if first == 0 { FLUENT_PROBING_TICKS } else { 0 };
    let deadline = solver.state.stats().ticks + allowance + FLUENT_PROBING_TICKS_PER_VARIABLE * count as u64;
    loop {
        let facts = solver.state.trail().len();
        for &lit in &candidates {
            if solver.state.value(lit).is_none() && solver.state.stats().ticks < deadline {
                solver.state.count_ticks(1);
                solver.probe(lit)?;
            }
        }
        candidates.retain(|&lit| solver.state.value(lit).is_none());
        if solver.state.trail().len() == facts {
            return Ok(());
        }
    }
}
