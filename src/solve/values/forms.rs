//! Chooses how each variable is represented. Literals made in advance give conflict analysis more to say, and are
//! made where they cost little or the program has paid for them already.

use super::problem::{Problem, Relation};
use super::table::Table;
use super::vocabulary::Form;
use crate::linear::Linear;
use crate::program::Variable;
use crate::solve::cdcl::Lit;
use crate::solve::tuning::{FEW_THRESHOLDS, SMALL_DOMAIN, SMALL_SUMMAND, VALUES_PER_EQUALITY, VALUES_PER_NEIGHBOUR};

/// The size up to which a domain gets its literals in advance, if it is not left to the solver.
#[derive(Clone, Copy, Debug)]
pub struct EagerLimit(pub Option<u64>);

impl EagerLimit {
    pub fn is_small(self, size: u64) -> bool {
        size <= self.0.unwrap_or(SMALL_DOMAIN)
    }
}

#[derive(Clone, Copy, Default)]
struct Uses {
    equalities: u64,
    thresholds: u64,
    /// Some constraint can take single values out of the domain.
    can_get_holes: bool,
}

/// Objectives and postings read the bounds of the `observed` variables.
pub fn choose(problem: &Problem, limit: EagerLimit, observed: &[Variable]) -> Table<Variable, Form> {
    let mut forms: Table<Variable, Form> = by_use(problem, limit, 0, false).collect();
    for (_, relation) in &problem.relations {
        if needs_bounds(&forms, relation) {
            relation.variables().for_each(|x| forms[x].is_bounded = true);
        }
    }
    for variable in problem.domains.variables() {
        if !forms[variable].is_fully_encoded {
            problem.neighbours[variable].iter().for_each(|other| forms[other.variable].is_bounded = true);
        }
    }
    observed.iter().copied().chain(problem.posted()).for_each(|variable| forms[variable].is_bounded = true);
    forms
}

/// What each variable from `first` on needs for its own sake. If `more_may_come`, any can get holes.
pub fn by_use(problem: &Problem, limit: EagerLimit, first: usize, more_may_come: bool) -> impl Iterator<Item = Form> {
    let mut uses = vec![Uses::default(); problem.domains.len() - first];
    for (lit, relation) in &problem.relations {
        for place in relation.variables().filter_map(|variable| (variable.0 as usize).checked_sub(first)) {
            match *relation {
                Relation::Is(..) => uses[place].equalities += 1,
                Relation::AtLeast(..) => uses[place].thresholds += 1,
                Relation::AtMost(_) => break,
                Relation::Equal(_) if *lit == Lit::TRUE => break,
                Relation::Member(..) | Relation::Equal(_) => uses[place].can_get_holes = true,
            }
        }
    }
    uses.into_iter().zip(first as u32..).map(move |(Uses { equalities, thresholds, can_get_holes }, index)| {
        let (size, degree) = (problem.domains[Variable(index)].len(), problem.neighbours[Variable(index)].len() as u64);
        let is_paid_for = limit.0.is_none() && size <= VALUES_PER_EQUALITY * equalities + VALUES_PER_NEIGHBOUR * degree;
        let is_useful = more_may_come || can_get_holes || equalities + degree > 0;
        let is_fully_encoded = is_paid_for || (limit.is_small(size) && is_useful);
        Form { is_fully_encoded, is_bounded: !is_fully_encoded || thresholds > FEW_THRESHOLDS }
    })
}

pub fn needs_bounds(forms: &Table<Variable, Form>, relation: &Relation) -> bool {
    match relation {
        Relation::Equal(linear) => as_encoded_difference(forms, linear).is_none(),
        Relation::AtMost(_) => true,
        _ => false,
    }
}

/// `(x, y, c)` if the equation is `x - y = c` and both variables are fully encoded.
pub fn as_encoded_difference(
    forms: &Table<Variable, Form>,
    linear: &Linear<Variable>,
) -> Option<(Variable, Variable, i64)> {
    linear.as_difference().filter(|&(x, y, _)| forms[x].is_fully_encoded && forms[y].is_fully_encoded)
}

/// The variables that get a literal for each bound in advance. Where the cost is a sum of values, search would step through
/// those literals one by one, and they would swell the linear relaxation. So a term of a sum must then have fewer values.
pub fn small_variables(problem: &Problem, limit: EagerLimit, has_summed_cost: bool) -> Table<Variable, bool> {
    let size = |variable: Variable| problem.domains[variable].len();
    let mut is_small: Table<Variable, bool> = problem.domains.variables().map(|it| limit.is_small(size(it))).collect();
    let sums = problem.relations.iter().filter(|(_, relation)| has_summed_cost && relation.is_sum());
    for variable in sums.flat_map(|(_, relation)| relation.variables()) {
        is_small[variable] &= size(variable) <= limit.0.unwrap_or(SMALL_SUMMAND);
    }
    is_small
}
