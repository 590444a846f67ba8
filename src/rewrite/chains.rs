//! Opens the chains of comparisons whose links bind variables one by one.
//!
//! clingo reads `not a < b < c` in a body, and `a < b < c` as a head, as one rule for each link. That only shows in
//! which variables are safe, so the chains that bind nothing stay whole.

use std::collections::BTreeSet;

use super::build::FreshNames;
use super::walk::{self, Place};
use crate::syntax::ast::{BodyItem, Guard, Head, Literal, LiteralKind, Rule, Sign, Term, TermKind};

/// Each chain multiplies the rules. Past this many from one rule, the rest stay whole.
const MAX_RULES: usize = 1024;

pub fn reduce(rules: &mut Vec<Rule>) {
    let mut added = Vec::new();
    for rule in rules.iter_mut().filter(|rule| has_chain(rule)) {
        name_shared_anonymous(rule);
        let mut copies = vec![rule.clone()];
        for place in binding_chains(rule) {
            if copies.len() < MAX_RULES {
                copies = copies.iter().flat_map(|copy| split(copy, place)).collect();
            }
        }
        *rule = copies.remove(0);
        added.append(&mut copies);
    }
    rules.append(&mut added);
}

fn is_chain(literal: &Literal) -> bool {
    matches!(&literal.node.kind, LiteralKind::Comparison(_, links) if links.len() > 1)
}

fn has_chain(rule: &Rule) -> bool {
    let mut found = false;
    walk::literals(rule, |literal, _| found |= is_chain(literal));
    found
}

/// The two links around a term speak of one value, so a `_` there needs a name.
fn name_shared_anonymous(rule: &mut Rule) {
    let mut fresh = FreshNames::variables_for(rule);
    walk::literals_mut(rule, |literal, place| {
        if (place, literal.node.sign) == (Place::Body, Sign::Positive)
            && let LiteralKind::Comparison(_, links) = &mut literal.node.kind
        {
            links.iter_mut().rev().skip(1).for_each(|link| fresh.name_anonymous(&mut link.term));
        }
    });
}

/// Where a chain stands: at an index of the body, or as the head.
type Spot = Option<usize>;

fn chain_at(rule: &mut Rule, spot: Spot) -> Option<&mut Literal> {
    match (spot.map(|index| &mut rule.node.body[index]), &mut rule.node.head.node) {
        (Some(BodyItem::Literal(literal)), _) if literal.node.sign == Sign::Not => Some(literal),
        (None, Head::Disjunction(disjuncts)) => match &mut disjuncts[..] {
            [only] if only.condition.is_empty() && only.literal.node.sign != Sign::Not => Some(&mut only.literal),
            _ => None,
        },
        _ => None,
    }
    .filter(|literal| is_chain(literal))
}

/// The chains that have a variable which is in no positive body atom.
fn binding_chains(rule: &mut Rule) -> Vec<Spot> {
    let mut in_atoms = BTreeSet::new();
    for item in &rule.node.body {
        if matches!(item, BodyItem::Literal(literal) if walk::positive_atom(literal).is_some()) {
            item.for_each_term(|term, _| term.for_each_variable(|name| in_atoms.extend([name.clone()])));
        }
    }
    let may_bind = |literal: &mut Literal| {
        let (mut has_loose, mut must_stay) = (false, false);
        literal.for_each_term(|term| {
            term.for_each_variable(|name| has_loose |= !in_atoms.contains(name));
            must_stay |= term.contains(|kind| matches!(kind, TermKind::Evaluable(_) | TermKind::Interval(..)));
        });
        has_loose && !must_stay
    };
    let spots = (0..rule.node.body.len()).map(Some).chain([None]);
    spots.filter(|&spot| chain_at(rule, spot).is_some_and(may_bind)).collect()
}

fn split(rule: &Rule, spot: Spot) -> Vec<Rule> {
    let mut copy = rule.clone();
    let Some(chain) = chain_at(&mut copy, spot).cloned() else { return vec![copy] };
    let LiteralKind::Comparison(first, links) = &chain.node.kind else { return vec![copy] };
    let lefts = [first].into_iter().chain(links.iter().map(|link| &link.term));
    let with_link = |(left, link): (&Term, &Guard)| {
        let relation = if chain.node.sign == Sign::Not { link.relation.negated() } else { link.relation };
        let mut copy = rule.clone();
        if let Some(literal) = chain_at(&mut copy, spot) {
            *literal = Literal::comparison(left.clone(), relation, link.term.clone(), chain.span);
        }
        copy
    };
    lefts.zip(links).map(with_link).collect()
}
