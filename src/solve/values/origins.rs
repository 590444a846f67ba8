//! Says of each value of an assigned term where it can come from: Clark's completion, value by value.
//!
//! The ground program says only that some assignment applies. With `on(T) ^= on(T-1)`, a value that the term did not
//! have and that no action gives it would stay possible until search had decided on inertia. A relational program rules
//! it out at once, and so do these clauses. They follow from the program.

use itertools::Itertools;

use super::problem::View;
use super::table::Table;
use super::vocabulary::Vocabulary;
use crate::program::{Atom, Comparator, Constraint, Value, Variable};
use crate::solve::cdcl::{Lit, State};
use crate::solve::completion::Assignments;

/// What a case makes the term equal to.
#[derive(Clone, Copy)]
enum Source {
    Constant(Value),
    Copy(View),
    Unknown,
}

/// The clauses are loaded, but not yet in force.
pub fn trace(
    state: &mut State,
    vocabulary: &Vocabulary,
    views: &Table<Variable, View>,
    constraints: &[(Atom, Constraint)],
    Assignments { is_defined, cases }: &Assignments,
) {
    let equation = |index: Option<usize>| match &constraints[index?].1 {
        Constraint::Linear { terms, comparator: Comparator::Equal, bound } => Some((&terms[..], *bound)),
        _ => None,
    };
    let mentioned = cases.iter().filter_map(|&(_, index)| equation(index)).flat_map(|(terms, _)| terms);
    let counted = mentioned.map(|&(_, variable)| variable).sorted_unstable().dedup_with_count();
    let Some((_, term)) = counted.max() else { return };
    let is_encoded = |variable: Variable| vocabulary.forms[views[variable].variable].is_fully_encoded;
    let shifted = |variable: Variable, by: Value| View { offset: views[variable].offset + by, ..views[variable] };
    let source = |index: Option<usize>| match equation(index) {
        Some((&[(1, x)], bound)) if x == term => Source::Constant(bound),
        Some((&[(1, x), (-1, y)], bound)) if x == term && is_encoded(y) => Source::Copy(shifted(y, bound)),
        Some((&[(1, x), (-1, y)], bound)) if y == term && is_encoded(x) => Source::Copy(shifted(x, -bound)),
        _ => Source::Unknown,
    };
    let open = cases.iter().filter(|&&(body, _)| !state.is_false(body));
    let sources = open.map(|&(body, index)| (body, source(index))).collect_vec();
    if !is_encoded(term) || sources.len() < 2 {
        return;
    }
    for (own, has_value) in vocabulary.equalities(views[term].variable).iter() {
        let value = own + views[term].offset;
        let origins = sources.iter().map(|&(body, source)| match source {
            Source::Constant(given) if given != value => Lit::FALSE,
            Source::Copy(View { variable, offset }) => vocabulary.value_literal(variable, value - offset),
            _ => body,
        });
        state.load_clause(origins.chain([!has_value, !*is_defined]));
    }
}
