//! Finds the terms that several rules assign, one of them by copying another term, as an effect and inertia do.
//!
//! An assignment is ground as `defined :- B.` and, right after it, `:- B, not [f = u].` A true atom has a rule whose
//! body holds. So whatever rules are read in that way, if `defined` is true, then some case's literals all are.

use itertools::Itertools;

use super::Completer;
use crate::program::{Atom, Body, Comparator, Constraint, Values};
use crate::solve::cdcl::Lit;
use crate::solve::tuning::MOST_TRACED_VALUES;

#[derive(Clone, Debug)]
pub struct Assignments {
    pub is_defined: Lit,
    /// Each rule's body, and the index of a constraint on values that holds whenever the body does.
    pub cases: Vec<(Lit, Option<usize>)>,
}

impl Completer<'_> {
    /// `values` has the domains of the variables in the constraints.
    pub(super) fn assignments(&mut self, constraints: &[(Atom, Constraint)], values: &Values) -> Vec<Assignments> {
        let is_copy = |(_, constraint): &(Atom, Constraint)| match constraint {
            Constraint::Linear { terms, comparator: Comparator::Equal, .. } => {
                matches!(terms[..], [(1, x), (-1, y)] if values.domain(x).len().max(values.domain(y).len()) <= MOST_TRACED_VALUES)
            }
            _ => false,
        };
        if !self.preprocessing || !constraints.iter().any(is_copy) {
            return Vec::new();
        }
        let mut found = Vec::new();
        for atom in 0..self.definitions.len() {
            let rules = &self.definitions[atom];
            let companions = rules.iter().map(|&rule| self.companion(rule as usize, constraints));
            if rules.len() > 1 && companions.clone().flatten().any(|index| is_copy(&constraints[index])) {
                let cases = rules.iter().copied().zip(companions).collect_vec();
                let cases =
                    cases.into_iter().map(|(rule, constraint)| (self.body_lit(rule, None), constraint)).collect();
                found.push(Assignments { is_defined: self.lit(Atom::from_index(atom).lit()), cases });
            }
        }
        found
    }

    /// The constraint on values that a rule's body implies, by its last literal or by the next rule.
    fn companion(&self, index: usize, constraints: &[(Atom, Constraint)]) -> Option<usize> {
        let rule = self.rules.get(index);
        let Body::All(body) = rule.body else { return None };
        let implied = if rule.is_choice {
            *body.last()?
        } else {
            let next = (index + 1 < self.rules.len()).then(|| self.rules.get(index + 1))?;
            let Body::All([same @ .., denied]) = next.body else { return None };
            (next.head.is_empty() && !next.is_choice && same == body).then_some(!*denied)?
        };
        constraints.binary_search_by_key(&implied, |(atom, _)| atom.lit()).ok()
    }
}
