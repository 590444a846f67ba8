//! Presolving: simplifies the constraints by what is known before search. Domains shrink, fixed variables vanish, and
//! of two variables that differ by a constant only one stays (union-find, with offsets).
//!
//! Every variable of the program is left as a *view*, a variable that stays plus a constant. No solution is lost or
//! gained.

use super::meaning::Meaning;
use super::problem::{Problem, Relation, View};
use super::table::Table;
use crate::program::kinds::Posting;
use crate::program::{Atom, Constraint, IntervalSet, Value, Values, Variable};
use crate::solve::cdcl::{Conflict, Lit, Solver, State};
use crate::solve::tuning::PRESOLVE_ROUNDS;

struct Presolver {
    problem: Problem,
    /// The size of each class of merged variables.
    members: Table<Variable, u32>,
    /// Intervals to take out of domains when the round ends.
    removals: Vec<(Variable, Value, Value)>,
    has_merged: bool,
}

pub fn presolve(solver: &mut Solver, values: &Values, lit_of: &dyn Fn(Atom) -> Lit) -> Result<Problem, Conflict> {
    let count = values.domains.len();
    let domains: Table<Variable, _> = values.domains.iter().map(|&set| values.set(set).clone()).collect();
    let views = domains.variables().map(|variable| View { variable, offset: 0 }).collect();
    let neighbours = Table::filled(count, Vec::new());
    let problem = Problem { views, domains, relations: Vec::new(), postings: Vec::new(), neighbours };
    let mut presolver =
        Presolver { problem, members: Table::filled(count, 1), removals: Vec::new(), has_merged: false };
    // A first look at the facts about single variables often saves a whole round.
    for (atom, constraint) in &values.constraints {
        let is_unary = !matches!(constraint, Constraint::Linear { terms, .. } if terms.len() > 1);
        if is_unary && solver.state.value(lit_of(*atom)).is_some() {
            presolver.take(&mut solver.state, values, lit_of(*atom), constraint, true)?;
        }
    }
    presolver.shrink_domains(&mut solver.state)?;
    let mut pending: Vec<u32> = (0..values.constraints.len() as u32).collect();
    for round in 1..=PRESOLVE_ROUNDS {
        let facts = solver.state.trail().len();
        let problem = &mut presolver.problem;
        problem.relations.clear();
        problem.domains.variables().for_each(|variable| problem.neighbours[variable].clear());
        for index in std::mem::take(&mut pending) {
            let (atom, constraint) = &values.constraints[index as usize];
            if !presolver.take(&mut solver.state, values, lit_of(*atom), constraint, round < PRESOLVE_ROUNDS)? {
                pending.push(index);
            }
        }
        let has_fixed = presolver.shrink_domains(&mut solver.state)?;
        solver.propagate()?;
        if !(std::mem::take(&mut presolver.has_merged) || has_fixed || solver.state.trail().len() > facts) {
            break;
        }
    }
    Ok(presolver.finish(values))
}

impl Presolver {
    /// Files a constraint, and tells whether domains and views have absorbed it for good.
    fn take(
        &mut self,
        state: &mut State,
        values: &Values,
        lit: Lit,
        constraint: &Constraint,
        may_merge: bool,
    ) -> Result<bool, Conflict> {
        let (lit, relation) = match self.problem.meaning(values, constraint) {
            Meaning::Constant(holds) => return state.imply_because(lit.negated_if(!holds), &[]).map(|()| true),
            Meaning::Holds(relation) => (lit, relation),
            Meaning::Fails(relation) => (!lit, relation),
        };
        let difference = if let Relation::Equal(linear) = &relation { linear.as_difference() } else { None };
        match (state.value(lit), relation, difference) {
            (Some(holds), Relation::Is(variable, value), _) => {
                self.restrict(variable, IntervalSet::range(value, value), holds);
            }
            (Some(holds), Relation::AtLeast(variable, value), _) => {
                self.restrict(variable, IntervalSet::range(value, Value::MAX), holds);
            }
            (Some(holds), Relation::Member(variable, set), _) => self.restrict(variable, set, holds),
            (Some(true), _, Some((x, y, offset))) if may_merge => self.merge(state, x, y, offset.into())?,
            (Some(false), _, Some((x, y, offset))) => {
                self.problem.keep_apart(x, y, offset);
                return Ok(false);
            }
            (value, relation, _) => {
                let constant = value.map(|holds| Lit::TRUE.negated_if(!holds));
                self.problem.relations.push((constant.unwrap_or(lit), relation));
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn restrict(&mut self, variable: Variable, set: IntervalSet, is_inside: bool) {
        let removed = if is_inside { set.complement() } else { set };
        self.removals.extend(removed.intervals().iter().map(|&(low, high)| (variable, low, high)));
    }

    /// Records that `x = y + offset`.
    fn merge(&mut self, state: &mut State, x: Variable, y: Variable, offset: Value) -> Result<(), Conflict> {
        let (leaves, stays, offset) = if self.members[x] <= self.members[y] { (x, y, offset) } else { (y, x, -offset) };
        self.members[stays] += self.members[leaves];
        self.problem.views[leaves] = View { variable: stays, offset };
        self.has_merged = true;
        let domain = std::mem::replace(&mut self.problem.domains[leaves], IntervalSet::range(0, 0));
        self.intersect(state, stays, &domain.shifted(-offset))
    }

    fn intersect(&mut self, state: &mut State, variable: Variable, set: &IntervalSet) -> Result<(), Conflict> {
        let domain = &mut self.problem.domains[variable];
        *domain = domain.intersection(set);
        if domain.is_empty() { Err(state.conflict(&[])) } else { Ok(()) }
    }

    /// Carries out the removals, and tells whether one has fixed a variable.
    fn shrink_domains(&mut self, state: &mut State) -> Result<bool, Conflict> {
        let mut removals = std::mem::take(&mut self.removals);
        for removal in &mut removals {
            let View { variable, offset } = self.problem.view(removal.0);
            *removal = (variable, removal.1.saturating_sub(offset), removal.2.saturating_sub(offset));
        }
        removals.sort_unstable_by_key(|&(variable, ..)| variable);
        let mut has_fixed = false;
        for group in removals.chunk_by(|a, b| a.0 == b.0) {
            let removed: IntervalSet = group.iter().map(|&(_, low, high)| (low, high)).collect();
            self.intersect(state, group[0].0, &removed.complement())?;
            has_fixed |= self.problem.domains[group[0].0].len() == 1;
        }
        Ok(has_fixed)
    }

    fn finish(mut self, values: &Values) -> Problem {
        for variable in self.problem.domains.variables() {
            self.problem.views[variable] = self.problem.view(variable);
        }
        for Posting { kind, variables } in &values.postings {
            let views = variables.iter().map(|&variable| self.problem.views[variable]).collect();
            self.problem.postings.push((kind.clone(), views));
        }
        self.problem.sort_neighbours();
        self.problem
    }
}
