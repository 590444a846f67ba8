//! The small conveniences of the language, each in terms of the core.

use std::mem;

use super::build::{self, FreshNames};
use super::codes;
use super::constants::Constants;
use super::walk::{self, Place};
use crate::diagnostic::Diagnostic;
use crate::source::Span;
use crate::source::Spanned;
use crate::syntax::ast::{
    Aggregate, AggregateFunction, Application, BodyItem, Element, Guard, Head, Literal, LiteralKind, Relation, Rule,
    Sign, Term, TermKind,
};

/// In a head, `f(t) = u` is `f(t) := u`, unless `f` is a constant.
pub fn read_equations_as_assignments(rule: &mut Rule, constants: &Constants) {
    walk::literals_mut(rule, |literal, place| {
        if (place, literal.node.sign) == (Place::Head, Sign::Positive)
            && let LiteralKind::Comparison(Term { node: TermKind::Constructor(left), span }, links) = &literal.node.kind
            && let [Guard { relation: Relation::Equal, term }] = &links[..]
            && !(left.name.is_empty() || left.arguments.is_empty() && constants.defines(&left.name))
        {
            literal.node.kind = LiteralKind::Assign { target: Spanned::new(left.clone(), *span), value: term.clone() };
        }
    });
}

/// Runs once pools are expanded and evaluable terms are marked.
pub fn reduce(rule: &mut Rule, diagnostics: &mut Vec<Diagnostic>) {
    walk::literals_mut(rule, |literal, _| resolve_unequal(literal, diagnostics));
    match rule.node.head.node {
        Head::AssignAggregate { .. } | Head::Default { .. } => assign_plainly(rule),
        Head::Choose { .. } => localise_choice_variables(rule, diagnostics),
        _ => {}
    }
    count_comparisons_by_instance(rule);
    if let Head::Aggregate(aggregate) = &mut rule.node.head.node {
        aggregate.elements.iter_mut().for_each(test_blanks_in_condition);
    }
}

/// A negated literal with `_` and a function says that no instance holds, which only a condition can express. Such
/// an element derives nothing, so its literal may move there. It is still left out if one of its terms is undefined.
fn test_blanks_in_condition(element: &mut Element) {
    let Some(literal) = element.literal.as_mut().filter(|literal| literal.node.sign != Sign::Positive) else { return };
    let mut has_blank = false;
    literal.for_each_term(|term| has_blank |= term.has_anonymous());
    if !has_blank || !walk::literal_has_evaluable(literal) || matches!(literal.node.kind, LiteralKind::Atom(_)) {
        return;
    }
    literal.for_each_term(|term| {
        let functions = build::parts_without_blanks(term).into_iter().filter(|part| part.has_evaluable());
        element.condition.extend(functions.cloned().map(build::is_defined));
    });
    let truth = Literal::signed(Sign::Positive, LiteralKind::Boolean(true), literal.span);
    element.condition.push(mem::replace(literal, truth));
}

fn resolve_unequal(literal: &mut Literal, diagnostics: &mut Vec<Diagnostic>) {
    let LiteralKind::Unequal(left, right) = &literal.node.kind else { return };
    if let Some(side) = [left, right].into_iter().find(|side| side.has_evaluable()) {
        let error = Diagnostic::new(&codes::AMBIGUOUS_INEQUALITY, "`≠` is ambiguous beside an evaluable term")
            .label(literal.span, "true or false when a side is undefined?")
            .label(side.span, "this may be undefined")
            .help("write `t # u` for \"both are defined and differ\", or `not t = u`, which also holds when a side is undefined")
.fix(Span { start: left.span.end, end: right.span.start, ..literal.span }, " # ");
        push_once(diagnostics, error);
    }
    literal.node.kind = Literal::comparison(left.clone(), Relation::NotEqual, right.clone(), literal.span).node.kind;
}

/// The rules that come from one rule with pools follow each other, and would each say the same.
pub fn push_once(diagnostics: &mut Vec<Diagnostic>, diagnostic: Diagnostic) {
    const RECENT: usize = 16;
    if !diagnostics.iter().rev().take(RECENT).any(|earlier| *earlier == diagnostic) {
        diagnostics.push(diagnostic);
    }
}

/// `f := #count { ... }` is `f := V :- V = #count { ... }`, and `f ^= u` is `f := u :- not f # u`.
fn assign_plainly(rule: &mut Rule) {
    let mut fresh = FreshNames::variables_for(rule);
    let (head, body) = (&mut rule.node.head, &mut rule.node.body);
    let (target, value) = match mem::replace(&mut head.node, Head::Disjunction(Vec::new())) {
        Head::AssignAggregate { target, mut aggregate } => {
            let value = fresh.variable("V", head.span);
            aggregate.left = Some(Guard { relation: Relation::Equal, term: value.clone() });
            body.push(BodyItem::Aggregate(Sign::Positive, Spanned::new(aggregate, head.span)));
            (target, value)
        }
        Head::Default { mut target, mut value } => {
            let mut ranges = Vec::new();
            for term in target.node.arguments.iter_mut().chain([&mut value]) {
                fresh.name_intervals(term, &mut ranges);
                fresh.name_anonymous(term);
            }
            let current = Term::new(TermKind::Evaluable(target.node.clone()), target.span);
            let differs = Literal::comparison(current, Relation::NotEqual, value.clone(), head.span);
            body.extend(ranges.into_iter().chain([build::with_sign(Sign::Not, differs)]).map(BodyItem::Literal));
            (target, value)
        }
        other => return head.node = other,
    };
    head.node = build::plain_head(Literal::signed(Sign::Positive, LiteralKind::Assign { target, value }, head.span));
}

/// The `X` of `{ X | cond }` is local even where the rule has an `X` of its own.
fn localise_choice_variables(rule: &mut Rule, diagnostics: &mut Vec<Diagnostic>) {
    let globals = rule.global_variables();
    let mut fresh = FreshNames::variables_for(rule);
    let Head::Choose { elements, .. } = &mut rule.node.head.node else { return };
    for element in elements.iter_mut().filter(|element| !element.condition.is_empty()) {
        let [Term { node: TermKind::Variable(name), span }] = &element.terms[..] else { continue };
        if !globals.contains(name) {
            continue;
        }
        let (old, new) = (TermKind::Variable(name.clone()), fresh.take(name));
        let message = format!("the `{name}` of this set is not the `{name}` of the rest of the rule");
        let warning = Diagnostic::new(&codes::SHADOWED_VARIABLE, message)
            .label(*span, "a variable before the bar is always local to the set")
            .help(format!(
                "call it `{new}`; or, to offer the rule's own `{name}`, write `{new} | {new} = {name}, ...`"
            ));
        push_once(diagnostics, warning);
        element.for_each_term_mut(|term| {
            term.walk_mut(&mut |term| {
                if term.node == old {
                    term.node = TermKind::Variable(new.clone());
                }
            });
        });
    }
}

/// Braces count a comparison once for each value of its variables, and the values of evaluable terms must not take
/// part in that. So braces that hold such a comparison become `#count`, whose tuples are explicit.
fn count_comparisons_by_instance(rule: &mut Rule) {
    let is_affected = |aggregate: &Aggregate| {
        let literals = aggregate.elements.iter().filter_map(|element| element.literal.as_ref());
        aggregate.function == AggregateFunction::Braces
            && literals.filter(|literal| walk::literal_has_evaluable(literal)).any(needs_tuple)
    };
    let mut any = false;
    walk::aggregates_mut(rule, |aggregate| any |= is_affected(aggregate));
    if !any {
        return;
    }
    let mut fresh = FreshNames::variables_for(rule);
    let mut in_head = matches!(rule.node.head.node, Head::Aggregate(_));
    walk::aggregates_mut(rule, |aggregate| {
        if is_affected(aggregate) {
            aggregate.function = AggregateFunction::Count;
            for (element, number) in aggregate.elements.iter_mut().zip(0..) {
                give_tuple(element, number, &mut fresh);
                if !in_head {
                    element.condition.splice(..0, element.literal.take());
                }
            }
        }
        in_head = false;
    });
}

/// A negated atom needs one too if it has a `_` that clingo would not project away.
fn needs_tuple(literal: &Literal) -> bool {
    let LiteralKind::Atom(atom) = &literal.node.kind else {
        return matches!(literal.node.kind, LiteralKind::Comparison(..) | LiteralKind::Test(..));
    };
    let mut has_stuck_blank = false;
    literal.for_each_term(|term| {
        term.walk(&mut |part| {
            let computes = matches!(part.node, TermKind::Chain(..) | TermKind::Unary(..));
            has_stuck_blank |= (computes || atom.node.negated) && part.has_anonymous();
        });
    });
    has_stuck_blank && literal.node.sign != Sign::Positive
}

/// The tuple by which braces count the element that has this number.
fn give_tuple(element: &mut Element, number: i64, fresh: &mut FreshNames) {
    const ASSIGNMENT: i64 = 3;
    const FIRST_COMPARISON: i64 = 4;
    let Some(literal) = &mut element.literal else { return };
    let (sign, span) = (literal.node.sign, literal.span);
    literal.for_each_term_mut(|term| fresh.name_intervals(term, &mut element.condition));
    if matches!(literal.node.kind, LiteralKind::Atom(_)) {
        let mut name_blanks = |part: &mut Term| {
            if sign == Sign::Positive || matches!(part.node, TermKind::Evaluable(_)) {
                fresh.name_anonymous(part);
            }
        };
        literal.for_each_term_mut(|term| term.walk_mut(&mut name_blanks));
    }
    let (tag, mut terms) = match &literal.node.kind {
        LiteralKind::Atom(atom) => (sign as i64, vec![build::atom_as_term(atom)]),
        LiteralKind::Assign { target: Spanned { node: Application { name, arguments }, span }, value } => {
            (ASSIGNMENT, vec![build::constructor(name.clone(), arguments.clone(), *span), value.clone()])
        }
        _ => (FIRST_COMPARISON + number, build::variables_of(literal)),
    };
    terms.insert(0, Term::new(TermKind::Integer(tag), span));
    // What is left of `_` is projected away under `not`, and only has to be told apart from every real term.
    terms.iter_mut().for_each(mark_blanks);
    element.terms = terms;
}

fn mark_blanks(term: &mut Term) {
    match term.node {
        TermKind::Anonymous | TermKind::Chain(..) if term.has_anonymous() => term.node = TermKind::String("_".into()),
        TermKind::Unary(_, ref operand)
            if operand.has_anonymous() && !matches!(operand.node, TermKind::Constructor(_)) =>
        {
            term.node = TermKind::String("_".into());
        }
        _ => term.for_each_child_mut(mark_blanks),
    }
}
