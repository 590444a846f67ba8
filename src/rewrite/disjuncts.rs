//! Disjuncts with a condition whose literal has functions, and also a pool or an interval.
//!
//! As in clingo, `p(f(1..2)) : c` stands for the conjunction of its instances. Each instance needs the values of its
//! own terms, which one condition cannot supply, so the conjunction gets a predicate:
//!
//! ```text
//! all : c, f(1..2) = _ | ... :- body.
//! p(f(1..2)) :- all.
//! all :- body, c, p(f(I)) : I = 1..2, f(I) = _.
//! ```

use std::collections::{BTreeMap, BTreeSet};
use std::mem;

use super::build::{self, FreshNames};
use super::draft::{Auxiliaries, Draft};
use super::{pools, walk};
use crate::syntax::ast::{BodyItem, Conditional, Head, Literal, LiteralKind, Name, Rule, Sign, Term, TermKind};

pub fn name_conjunctions(draft: &mut Draft) {
    let has_conjunction = |rule: &Rule| matches!(&rule.node.head.node, Head::Disjunction(disjuncts) if disjuncts.iter().any(is_conjunction));
    if !draft.rules.iter().any(has_conjunction) {
        return;
    }
    let mut auxiliaries = Auxiliaries::new(draft);
    let mut added = Vec::new();
    for rule in draft.rules.iter_mut().filter(|rule| has_conjunction(rule)) {
        let (globals, mut fresh) = (rule.global_variables(), FreshNames::variables_for(rule));
        let Head::Disjunction(disjuncts) = &mut rule.node.head.node else { continue };
        for mut disjunct in mem::take(disjuncts) {
            if is_conjunction(&disjunct) {
                rename_locals(&mut disjunct, &globals, &mut fresh);
                let (rules, replacements) = name(disjunct, &rule.node.body, &mut fresh, &mut auxiliaries);
                added.extend(rules.into_iter().map(|(head, body)| build::rule(head, body, rule.span)));
                disjuncts.extend(replacements);
            } else {
                disjuncts.push(disjunct);
            }
        }
    }
    draft.rules.append(&mut added);
    draft.hide_locally(auxiliaries);
}

fn is_conjunction(disjunct: &Conditional) -> bool {
    use TermKind::{ArgumentPool, Interval, Pool};
    if disjunct.condition.is_empty() {
        return false;
    }
    let mut several = false;
    disjunct
        .literal
        .for_each_term(|term| several |= term.contains(|it| matches!(it, Interval(..) | Pool(_) | ArgumentPool(_))));
    several && walk::is_functional(&disjunct.literal)
}

/// They become global in a rule that also has the body, whose elements may use the same names.
fn rename_locals(disjunct: &mut Conditional, globals: &BTreeSet<Name>, fresh: &mut FreshNames) {
    let mut renamed = BTreeMap::new();
    disjunct.for_each_term_mut(|term| {
        term.walk_mut(&mut |term| {
            if matches!(term.node, TermKind::Evaluable(_)) {
                fresh.name_anonymous(term);
            }
            if let TermKind::Variable(name) = &mut term.node
                && !globals.contains(name)
            {
                *name = renamed.entry(name.clone()).or_insert_with(|| fresh.take(name)).clone();
            }
        });
    });
}

/// The heads and bodies of the rules that define the conjunction, and the disjuncts that take its place.
fn name(
    Conditional { literal, condition }: Conditional,
    body: &[BodyItem],
    fresh: &mut FreshNames,
    auxiliaries: &mut Auxiliaries,
) -> (Vec<(Head, Vec<BodyItem>)>, Vec<Conditional>) {
    let arguments = build::variables_of(&literal);
    let all = build::atom(auxiliaries.predicate("all", arguments.len()), arguments, literal.span);
    let (mut rules, mut disjuncts) = (Vec::new(), Vec::new());
    let mut all_hold: Vec<BodyItem> =
        body.iter().cloned().chain(condition.iter().cloned().map(BodyItem::Literal)).collect();
    for alternative in pools::alternatives(&literal) {
        let condition = condition.iter().cloned().chain([is_defined(&alternative)]).collect();
        disjuncts.push(Conditional { literal: all.clone(), condition });

        let (mut instance, mut instances) = (alternative.clone(), Vec::new());
        instance.for_each_term_mut(|term| fresh.name_intervals(term, &mut instances));
        instances.push(is_defined(&instance));
        rules.push(match alternative.node.sign {
            Sign::Positive => (build::plain_head(alternative), vec![BodyItem::Literal(all.clone())]),
            // Only a body projects `_` away.
            sign => {
                let opposite =
                    build::with_sign(if sign == Sign::Not { Sign::NotNot } else { Sign::Not }, instance.clone());
                let body = [all.clone(), opposite].into_iter().chain(instances.iter().cloned());
                (Head::Disjunction(Vec::new()), body.map(BodyItem::Literal).collect())
            }
        });
        if let LiteralKind::Assign { target, value } = instance.node.kind {
            instance = build::equation(Term::new(TermKind::Evaluable(target.node), target.span), value);
        }
        all_hold.push(BodyItem::Conditional(Conditional { literal: instance, condition: instances }));
    }
    rules.push((build::plain_head(all), all_hold));
    (rules, disjuncts)
}

/// `(t1, ..., tn) = _` for the terms of the literal, as far as they hold no `_`.
fn is_defined(literal: &Literal) -> Literal {
    let mut terms = Vec::new();
    literal.for_each_term(|term| terms.extend(build::parts_without_blanks(term).into_iter().cloned()));
    build::is_defined(build::tuple(terms, literal.span))
}
