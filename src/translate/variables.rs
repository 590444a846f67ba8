//! Collects variables, and tidies those of a translated rule.

use std::collections::BTreeSet;

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::rewrite::build::{self, FreshNames};
use crate::source::Span;
use crate::syntax::ast::{BodyItem, Head, Literal, LiteralKind, Name, Relation, Rule, Sign, Term, TermKind};

/// A set of variables, in the order in which they were met.
#[derive(Clone, Default)]
pub struct Variables {
    order: Vec<Name>,
    members: FxHashSet<Name>,
}

impl Variables {
    pub fn of_literal(literal: &Literal) -> Self {
        let mut variables = Self::default();
        literal.for_each_term(|term| variables.add(term));
        variables
    }

    pub fn add(&mut self, term: &Term) {
        term.for_each_variable(|name| self.insert(name));
    }

    pub fn insert(&mut self, name: &Name) {
        if self.members.insert(name.clone()) {
            self.order.push(name.clone());
        }
    }

    pub fn contains(&self, name: &Name) -> bool {
        self.members.contains(name)
    }

    pub fn iter(&self) -> std::slice::Iter<'_, Name> {
        self.order.iter()
    }

    pub fn len(&self) -> usize {
        self.order.len()
    }

    pub fn terms(&self, span: Span) -> Vec<Term> {
        self.iter().map(|name| build::variable(name.clone(), span)).collect()
    }
}

impl<'a> FromIterator<&'a Name> for Variables {
    fn from_iter<I: IntoIterator<Item = &'a Name>>(names: I) -> Self {
        let mut variables = Self::default();
        names.into_iter().for_each(|name| variables.insert(name));
        variables
    }
}

/// Whether the item can bind a variable to the value of an aggregate.
pub fn is_assignment(item: &BodyItem) -> bool {
    let BodyItem::Aggregate(Sign::Positive, aggregate) = item else { return false };
    let mut guards = aggregate.node.left.iter().chain(&aggregate.node.right);
    guards
        .any(|guard| guard.relation == Relation::Equal && guard.term.contains(|it| matches!(it, TermKind::Variable(_))))
}

/// Some body items get copied into rules where the local variables of other items are global. Their own local
/// variables are renamed, so that they stay local there.
pub fn separate_locals(rule: &mut Rule, globals: &BTreeSet<Name>, fresh: &mut FreshNames) {
    let locals_of = |item: &BodyItem| {
        let mut all = Variables::default();
        item.for_each_term(|term, _| all.add(term));
        all.order.into_iter().filter(|name| !globals.contains(name))
    };
    let mut in_head = Variables::default();
    rule.node.head.node.for_each_term(|term, _| in_head.add(term));
    let owners = rule.node.body.iter().flat_map(locals_of).chain(in_head.order).counts();

    let copies_body = matches!(rule.node.head.node, Head::Choose { .. });
    for item in rule.node.body.iter_mut().filter(|item| copies_body || is_assignment(item)) {
        let shared = locals_of(item).filter(|name| owners[name] > 1);
        let names = shared.map(|name| (name.clone(), fresh.take(&name))).collect();
        item.for_each_term_mut(|term, _| rename(term, &names));
    }
}

/// Numbers the new variables of a finished rule afresh: `V`, `V2`, `V3` in the order in which they appear.
pub fn renumber(rule: &mut Rule, written: &FxHashSet<Name>) {
    let mut all = Variables::default();
    rule.for_each_term(|term, _| all.add(term));
    let (kept, new): (Vec<Name>, Vec<Name>) = all.order.into_iter().partition(|name| written.contains(name));
    let mut fresh = FreshNames::default();
    kept.iter().for_each(|name| fresh.reserve(name));
    let mut afresh = |name: &Name| fresh.take(name.trim_end_matches(|c: char| c.is_ascii_digit()));
    let names = new.iter().map(|name| (name.clone(), afresh(name))).collect();
    rule.for_each_term_mut(|term, _| rename(term, &names));
}

fn rename(term: &mut Term, names: &FxHashMap<Name, Name>) {
    term.walk_mut(&mut |term| {
        if let TermKind::Variable(name) = &mut term.node
            && let Some(new) = names.get(name)
        {
            name.clone_from(new);
        }
    });
}

/// In positive atoms, writes `_` for each variable that `may_drop` and that occurs once in `items`. Grounders project
/// such arguments away.
pub fn drop_singletons(items: &mut [BodyItem], may_drop: impl Fn(&Name) -> bool) {
    let mut counts = FxHashMap::<Name, usize>::default();
    for item in items.iter() {
        item.for_each_term(|term, _| term.for_each_variable(|name| *counts.entry(name.clone()).or_default() += 1));
    }
    for item in items {
        if let BodyItem::Literal(literal) = item
            && literal.node.sign == Sign::Positive
            && matches!(literal.node.kind, LiteralKind::Atom(_))
        {
            literal.for_each_term_mut(|term| blank(term, &|name| counts[name] == 1 && may_drop(name)));
        }
    }
}

fn blank(term: &mut Term, is_needless: &impl Fn(&Name) -> bool) {
    match &term.node {
        TermKind::Variable(name) if is_needless(name) => term.node = TermKind::Anonymous,
        TermKind::Constructor(_) => term.for_each_child_mut(|argument| blank(argument, is_needless)),
        _ => {}
    }
}
