//! What binds a variable. A literal does if the variable is bound once all others that have it are left out.

use super::safety::unbound_variables;
use crate::rewrite::walk::{self, Place};
use crate::source::{Span, Spanned};
use crate::syntax::ast::{BodyItem, Head, Literal, Name, Rule, RuleKind, Sign, Term, TermKind};

/// The literals that bind the variable at `place`, or else the evaluable terms that do.
pub fn binders(rule: &Rule, place: Span) -> Vec<Span> {
    let mut name = None;
    rule.for_each_term(|term, _| name = name.take().or_else(|| variable_at(term, place)));
    let Some(name) = name else { return Vec::new() };
    let has_it = |term: &Term| term.contains(|kind| matches!(kind, TermKind::Variable(other) if *other == name));

    let (mut items, mut outputs) = (rule.node.body.clone(), Vec::new());
    if rule.global_variables().contains(&name) {
        rule.node.head.node.for_each_term(|term, _| outputs.push(term.clone()));
    } else {
        items.retain(|item| matches!(item, BodyItem::Literal(_)));
        walk::elements_mut(&mut rule.clone(), |terms, literal, condition, side| {
            let mut is_here = terms.iter().any(|term| variable_at(term, place).is_some());
            let literals = || literal.into_iter().chain(&*condition);
            literals().for_each(|it| it.for_each_term(|term| is_here |= variable_at(term, place).is_some()));
            if is_here {
                let tested: Vec<&Literal> =
                    literals().skip(usize::from(literal.is_some() && side == Place::Head)).collect();
                items.extend(tested.into_iter().cloned().map(BodyItem::Literal));
                outputs.extend_from_slice(terms);
                literal.into_iter().for_each(|it| it.for_each_term(|term| outputs.push(term.clone())));
            }
        });
    }

    let (own, others): (Vec<_>, Vec<_>) = items.into_iter().partition(|item| {
        let mut found = false;
        item.for_each_term(|term, _| found |= has_it(term));
        found
    });
    let shown = Spanned::new(Head::Show(Term::new(TermKind::Variable(name.clone()), place)), place);
    let binding = own.into_iter().filter_map(|item| {
        let span = match &item {
            BodyItem::Literal(literal) => literal.span,
            BodyItem::Aggregate(Sign::Positive, aggregate) => aggregate.span,
            _ => return None,
        };
        let body = others.iter().cloned().chain([item]).collect();
        (!unbound_variables(&Rule::new(RuleKind { head: shown.clone(), body }, rule.span)).contains(&name))
            .then_some(span)
    });
    let mut found: Vec<Span> = binding.collect();
    for term in outputs.iter().take(if found.is_empty() { outputs.len() } else { 0 }) {
        term.walk(&mut |part| {
            found.extend((matches!(part.node, TermKind::Evaluable(_)) && has_it(part)).then_some(part.span))
        });
    }
    found
}

/// Its name in the core language, which may differ from what is written.
fn variable_at(term: &Term, place: Span) -> Option<Name> {
    let mut found = None;
    term.walk(&mut |part| match &part.node {
        TermKind::Variable(name) if part.span == place => found = Some(name.clone()),
        _ => {}
    });
    found
}
