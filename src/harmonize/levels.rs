//! Fixes which priorities an answer set has a cost for.
//!
//! As in clingo, a priority exists once some instance of a weak constraint has it. Whether an instance is left depends on
//! what grounding rules out. So a weak constraint that depends on a function gets a twin without weight, whose body is
//! the part that does not: `:~ wish(X,P), f(X) > 2. [1@P]` gets `:~ wish(X,P). [0@P]`.

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::analysis::{has_function, unbound_variables};
use crate::program::Objective;
use crate::rewrite::walk::{self, Place};
use crate::rewrite::{Core, build, pools};
use crate::syntax::ast::{BodyItem, Cost, Head, Literal, LiteralKind, Relation, Rule, Signature, Term, TermKind};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Levels {
    Fixed,
    /// A priority itself depends on a function. The levels are then those that the direct engine finds.
    Open,
}

pub fn fix(core: &mut Core) -> Levels {
    let weak = core.rules.iter().filter_map(|rule| match &rule.node.head.node {
        Head::Weak(cost) => Some((rule, cost)),
        _ => None,
    });
    let weak = weak.collect_vec();
    if weak.is_empty() {
        return Levels::Fixed;
    }
    let dependent = dependent_predicates(&core.rules);
    let is_affected =
        |rule: &Rule| has_function(rule) || predicates(rule, |_| true).iter().any(|it| dependent.contains(it));
    let twins = weak.into_iter().filter(|(rule, _)| is_affected(rule)).map(|(rule, cost)| twin(rule, cost, &dependent));
    let twins = twins.collect_vec();
    let levels = if twins.iter().all(Option::is_some) { Levels::Fixed } else { Levels::Open };
    core.rules.extend(twins.into_iter().flatten().unique_by(|twin| (core.parts.block_at(twin.span), twin.clone())));
    levels
}

/// Gives a ground program the levels of another grounding of its source. One that either lacks costs nothing.
pub fn impose_levels(objectives: &mut Vec<Objective>, others: &[Objective]) {
    let mut own: FxHashMap<i64, Objective> = objectives.drain(..).map(|it| (it.priority, it)).collect();
    let level = |priority| own.remove(&priority).unwrap_or(Objective { priority, ..Objective::default() });
    objectives.extend(others.iter().map(|other| other.priority).map(level));
}

fn predicates(rule: &Rule, is_wanted: impl Fn(Place) -> bool) -> Vec<Signature> {
    let mut found = Vec::new();
    walk::atoms(rule, |atom, place| found.extend(pools::signatures(atom).filter(|_| is_wanted(place))));
    found
}

/// The predicates whose atoms depend on a function.
fn dependent_predicates(rules: &[Rule]) -> FxHashSet<Signature> {
    let uses = rules.iter().flat_map(|rule| predicates(rule, |_| true).into_iter().map(move |it| (it, rule)));
    let users = uses.into_group_map();
    let mut pending = rules.iter().filter(|rule| has_function(rule)).collect_vec();
    let mut dependent = FxHashSet::default();
    while let Some(rule) = pending.pop() {
        for predicate in predicates(rule, |place| place == Place::Head) {
            if !dependent.contains(&predicate) {
                pending.extend(&users[&predicate]);
                dependent.insert(predicate);
            }
        }
    }
    dependent
}

/// `None` if the priority needs a function.
fn twin(rule: &Rule, cost: &Cost, dependent: &FxHashSet<Signature>) -> Option<Rule> {
    let is_kept = |literal: &&Literal| match &literal.node.kind {
        _ if walk::literal_has_evaluable(literal) => false,
        LiteralKind::Atom(atom) => !dependent.contains(&atom.signature()),
        // A test on two variables could turn a join that a function narrowed into a product.
        _ => matches!(walk::sides(literal), Some((_, Relation::Equal, _))) || build::variables_of(literal).len() < 2,
    };
    let mut literals = walk::body_literals(rule).filter(is_kept).collect_vec();
    let weight = Term::new(TermKind::Integer(0), cost.weight.span);
    let head = Head::Weak(Cost { weight, priority: cost.priority.clone(), terms: Vec::new() });
    loop {
        let twin =
            build::rule(head.clone(), literals.iter().copied().cloned().map(BodyItem::Literal).collect(), rule.span);
        let (unbound, count) = (unbound_variables(&twin), literals.len());
        literals.retain(|literal| {
            let is_unbound = |term: &Term| matches!(&term.node, TermKind::Variable(name) if unbound.contains(name));
            !build::variables_of(literal).iter().any(is_unbound)
        });
        if literals.len() == count {
            return (unbound.is_empty() && !has_function(&twin)).then_some(twin);
        }
    }
}
