//! The predicates that a program names, and the functions that it assigns.

use std::collections::BTreeSet;

use super::pools;
use super::walk::{self, Place};
use crate::source::Spanned;
use crate::syntax::ast::{Facts, Rule, Signature};

/// Every predicate that is derived or tested.
pub fn all(rules: &[Rule], facts: &[Facts]) -> BTreeSet<Signature> {
    at(rules, facts, |_| true)
}

/// The predicates of facts and heads.
pub fn derived(rules: &[Rule], facts: &[Facts]) -> BTreeSet<Signature> {
    at(rules, facts, |place| place == Place::Head)
}

/// The functions of facts and assignments, with repeats.
pub fn assigned(rules: &[Rule], facts: &[Facts]) -> Vec<Signature> {
    let mut found: Vec<Signature> = walk::fact_functions(facts).map(|(function, _)| function).collect();
    rules.iter().for_each(|rule| walk::targets(rule, |target| found.push(target.node.signature())));
    found
}

/// The predicates and the functions that get their meaning here.
pub fn defined(rules: &[Rule], facts: &[Facts]) -> impl Iterator<Item = Signature> {
    derived(rules, facts).into_iter().chain(assigned(rules, facts))
}

fn at(rules: &[Rule], facts: &[Facts], is_wanted: impl Fn(Place) -> bool) -> BTreeSet<Signature> {
    let mut found: BTreeSet<Signature> = facts.iter().flat_map(of_facts).collect();
    for rule in rules {
        walk::atoms(rule, |atom, place| found.extend(pools::signatures(atom).filter(|_| is_wanted(place))));
    }
    found
}

pub fn of_facts(facts: &Facts) -> impl Iterator<Item = Signature> {
    facts.predicates.iter().map(|Spanned { node: (word, arity), .. }| Signature {
        name: facts.word(*word).clone(),
        arity: *arity as usize,
        negated: false,
    })
}
