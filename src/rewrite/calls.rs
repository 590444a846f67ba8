//! Calls of the caller's functions. `@f(X)` may give any number of terms, so like an interval it makes an instance for
//! each: it becomes a variable that is a member of the list of results.

use std::mem::replace;

use super::build::FreshNames;
use crate::source::Span;
use crate::syntax::ast::{
    Aggregate, BodyItem, Builtin, Head, Literal, LiteralKind, Rule, Scope, Sign, Term, TermKind, Test,
};

/// Adds the place of each call to `places`.
pub fn name_results(rule: &mut Rule, places: &mut Vec<Span>) {
    let before = places.len();
    rule.for_each_term(|term, _| term.walk(&mut |part| places.extend(is_call(&part.node).then_some(part.span))));
    if places.len() == before {
        return;
    }
    let (mut fresh, mut memberships) = (FreshNames::variables_for(rule), Vec::new());
    rule.for_each_term_mut(|term, scope| {
        if scope == Scope::Global {
            name_calls(term, &mut fresh, &mut memberships);
        }
    });
    let (mut conditionals, mut elements) = (Vec::new(), Vec::new());
    match &mut rule.node.head.node {
        Head::Disjunction(disjuncts) => conditionals.extend(disjuncts),
        Head::Aggregate(Aggregate { elements: own, .. })
        | Head::AssignAggregate { aggregate: Aggregate { elements: own, .. }, .. }
        | Head::Choose { elements: own, .. } => elements.extend(own),
        _ => {}
    }
    for item in &mut rule.node.body {
        match item {
            BodyItem::Literal(_) => {}
            BodyItem::Conditional(conditional) => conditionals.push(conditional),
            BodyItem::Aggregate(_, aggregate) => elements.extend(&mut aggregate.node.elements),
        }
    }
    let mut local = Vec::new();
    for conditional in conditionals {
        conditional.for_each_term_mut(|term| name_calls(term, &mut fresh, &mut local));
        conditional.condition.append(&mut local);
    }
    for element in elements {
        element.for_each_term_mut(|term| name_calls(term, &mut fresh, &mut local));
        element.condition.append(&mut local);
    }
    rule.node.body.extend(memberships.into_iter().map(BodyItem::Literal));
}

fn is_call(kind: &TermKind) -> bool {
    matches!(kind, TermKind::Constructor(application) if application.name.starts_with('@'))
}

fn name_calls(term: &mut Term, fresh: &mut FreshNames, memberships: &mut Vec<Literal>) {
    term.walk_mut(&mut |term| {
        if !is_call(&term.node) {
            return;
        }
        let (result, span) = (fresh.variable("Result", term.span), term.span);
        let TermKind::Constructor(mut call) = replace(term, result.clone()).node else { return };
        call.arguments.insert(0, Term::new(TermKind::String(call.name[1..].into()), span));
        let results = Term::new(TermKind::Builtin(Builtin::Call, call.arguments), span);
        memberships.push(Literal::signed(Sign::Positive, LiteralKind::Test(Test::Member, vec![result, results]), span));
    });
}
