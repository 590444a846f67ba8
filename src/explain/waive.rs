//! Rewrites a program so that each ground instance of a rule can be waived.
//!
//! `H :- B.` becomes `{ #waived(I) } :- B.` and `H :- B, not #waived(I).`, where `I` identifies the instance.
//! Atoms `#probe(I,K)` let the solver be asked about parts of an instance. No user can write either name.

use std::collections::BTreeSet;

use super::data::data_rules;
use crate::rewrite::build::{self, FreshNames};
use crate::rewrite::{Core, Selection, Visibility};
use crate::source::Span;
use crate::syntax::ast::{
    Aggregate, AggregateFunction, Application, BodyItem, Conditional, Element, Head, Literal, LiteralKind, Name,
    Relation, Rule, Scope, Sign, Signature, Term, TermKind,
};

pub const WAIVED: &str = "#waived";
pub const PROBE: &str = "#probe";

/// The probe for "the body holds", or for a choice, "the set has a member". The one for the negative literal at
/// index `i` of a body is `i + 1`, and asks whether it holds without its `not`.
pub const APPLIES: usize = 0;

/// From the most telling to the cheapest to ground.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Detail {
    Everything,
    /// Facts, and what follows from them alone, cannot be waived.
    DataGiven,
    /// Nor are the instances of a rule told apart.
    WholeRules,
}

impl Detail {
    pub const ALL: [Self; 3] = [Self::Everything, Self::DataGiven, Self::WholeRules];
}

pub struct Waivable {
    /// An instance is `(rule, values of its global variables, head)`, where `rule` indexes `rules`.
    pub core: Core,
    pub rules: Vec<Rule>,
}

impl Waivable {
    pub fn new(source: &Core, detail: Detail) -> Self {
        let mut core = source.clone();
        let mut rules = std::mem::take(&mut core.rules);
        let is_given = if detail == Detail::Everything {
            rules.extend(std::mem::take(&mut core.facts).iter().flat_map(|facts| facts.rules()));
            vec![false; rules.len()]
        } else {
            data_rules(&rules)
        };
        let contested = rules.iter().filter_map(head_atom).filter(|signature| signature.negated).collect();
        for (index, rule) in rules.iter().enumerate() {
            match &rule.node.head.node {
                Head::Weak(_) | Head::Show(_) | Head::Project(_) | Head::Heuristic { .. } => {}
                Head::External { .. } | Head::Aggregate(Aggregate { left: None, right: None, .. }) => {
                    core.rules.push(rule.clone());
                }
                _ if is_given[index] => core.rules.push(rule.clone()),
                _ if detail == Detail::WholeRules => waive_whole(index, rule.clone(), &mut core.rules),
                _ => waive_instances(index, rule.clone(), &contested, &mut core.rules),
            }
        }
        let shown =
            [(WAIVED, 1), (PROBE, 2)].map(|(name, arity)| Signature { name: name.into(), arity, negated: false });
        core.visibility =
            Visibility { predicates: Selection::Only(shown.into()), functions: Selection::Only([].into()) };
        core.projected.clear();
        Self { core, rules }
    }
}

/// The head, if it is one positive literal.
pub fn sole_head(rule: &Rule) -> Option<&LiteralKind> {
    let Head::Disjunction(disjuncts) = &rule.node.head.node else { return None };
    let [Conditional { literal, condition }] = &disjuncts[..] else { return None };
    (literal.node.sign == Sign::Positive && condition.is_empty()).then_some(&literal.node.kind)
}

fn head_atom(rule: &Rule) -> Option<Signature> {
    if let Some(LiteralKind::Atom(atom)) = sole_head(rule) { Some(atom.signature()) } else { None }
}

fn waive_whole(index: usize, mut rule: Rule, out: &mut Vec<Rule>) {
    let span = rule.span;
    if matches!(rule.node.head.node, Head::Aggregate(_)) {
        move_evaluation_to_body(&mut rule);
    }
    let waived = build::atom(WAIVED.into(), vec![instance(index, Vec::new(), Vec::new(), span)], span);
    out.push(build::rule(choice(waived.clone()), Vec::new(), span));
    guard(rule, waived, out);
}

/// `contested` holds the strongly negated predicates that rules derive.
fn waive_instances(index: usize, mut rule: Rule, contested: &BTreeSet<Signature>, out: &mut Vec<Rule>) {
    let span = rule.span;
    let variables = rule.global_variables().into_iter().map(|name| build::variable(name, span)).collect();
    let hidden = move_evaluation_to_body(&mut rule);
    let instance = instance(index, variables, [head_terms(&rule), hidden].concat(), span);
    let waived = build::atom(WAIVED.into(), vec![instance.clone()], span);
    let probe = |number: usize| {
        build::plain_head(build::atom(PROBE.into(), vec![instance.clone(), integer(number, span)], span))
    };
    let if_waived =
        |literals: Vec<Literal>| [waived.clone()].into_iter().chain(literals).map(BodyItem::Literal).collect();

    let may_clash = head_atom(&rule).is_some_and(|atom| contested.contains(&Signature { negated: true, ..atom }));
    if may_clash || matches!(sole_head(&rule), Some(LiteralKind::Assign { .. })) {
        out.push(build::rule(probe(APPLIES), rule.node.body.clone(), span));
    }
    if let Head::Choose { elements, .. } = &rule.node.head.node {
        out.extend(elements.iter().map(|element| build::rule(probe(APPLIES), if_waived(membership(element)), span)));
    }
    if !is_constraint(&rule) {
        out.push(build::rule(choice(waived.clone()), rule.node.body.clone(), span));
        return guard(rule, waived, out);
    }
    for (position, item) in rule.node.body.iter().enumerate() {
        if let Some(literal) = negative_literal(item) {
            let binders = rule.node.body.iter().filter(|item| negative_literal(item).is_none()).cloned();
            let asked = BodyItem::Literal(build::with_sign(Sign::Positive, literal.clone()));
            out.push(build::rule(probe(position + 1), binders.chain([asked]).collect(), span));
        }
    }
    out.push(build::rule(build::plain_head(waived), rule.node.body, span));
}

pub fn negative_literal(item: &BodyItem) -> Option<&Literal> {
    if let BodyItem::Literal(literal) = item { (literal.node.sign == Sign::Not).then_some(literal) } else { None }
}

pub fn is_constraint(rule: &Rule) -> bool {
    matches!(&rule.node.head.node, Head::Disjunction(disjuncts) if disjuncts.is_empty())
}

/// Adds `rule`, to hold unless `waived` does. A waived choice loses its bounds and stays a choice.
fn guard(mut rule: Rule, waived: Literal, out: &mut Vec<Rule>) {
    if let Head::Aggregate(aggregate) = &rule.node.head.node {
        let unbounded = Head::Aggregate(Aggregate { left: None, right: None, ..aggregate.clone() });
        out.push(build::rule(unbounded, rule.node.body.clone(), rule.span));
    }
    rule.node.body.push(BodyItem::Literal(build::with_sign(Sign::Not, waived)));
    out.push(rule);
}

/// Replaces the head's intervals and evaluable terms by variables that the body binds, and returns those variables.
/// The body alone then determines an instance.
fn move_evaluation_to_body(rule: &mut Rule) -> Vec<Term> {
    let mut fresh = FreshNames::variables_for(rule);
    let (mut variables, body) = (Vec::new(), &mut rule.node.body);
    rule.node.head.node.for_each_term_mut(|term, scope| {
        term.walk_mut(&mut |term| {
            if scope == Scope::Global && matches!(term.node, TermKind::Interval(..) | TermKind::Evaluable(_)) {
                let variable = fresh.variable("V", term.span);
                let moved = std::mem::replace(term, variable.clone());
                body.push(BodyItem::Literal(build::equation(variable.clone(), moved)));
                variables.push(variable);
            }
        });
    });
    variables
}

/// What a message names of the head: the atom, the target, or the target and its value.
fn head_terms(rule: &Rule) -> Vec<Term> {
    let as_term = |Application { name, arguments }: &Application| {
        build::constructor(Name::clone(name), arguments.clone(), rule.span)
    };
    match (sole_head(rule), &rule.node.head.node) {
        (Some(LiteralKind::Atom(atom)), _) => vec![build::atom_as_term(atom)],
        (Some(LiteralKind::Assign { target, value }), _) => vec![as_term(&target.node), value.clone()],
        (_, Head::Choose { target, .. }) => vec![as_term(&target.node)],
        _ => Vec::new(),
    }
}

/// Literals that hold when `element` puts a member in its set. A wide interval is not spelt out.
fn membership(element: &Element) -> Vec<Literal> {
    let is_defined = element.terms.iter().map(|term| match &term.node {
        TermKind::Interval(low, high) => {
            Literal::comparison((**low).clone(), Relation::LessOrEqual, (**high).clone(), term.span)
        }
        _ => build::equation(term.clone(), Term::new(TermKind::Anonymous, term.span)),
    });
    element.condition.iter().cloned().chain(is_defined).collect()
}

fn instance(index: usize, variables: Vec<Term>, head: Vec<Term>, span: Span) -> Term {
    build::tuple(vec![integer(index, span), build::tuple(variables, span), build::tuple(head, span)], span)
}

fn integer(value: usize, span: Span) -> Term {
    Term::new(TermKind::Integer(value as i64), span)
}

fn choice(literal: Literal) -> Head {
    let elements = vec![Element { terms: Vec::new(), literal: Some(literal), condition: Vec::new() }];
    Head::Aggregate(Aggregate { function: AggregateFunction::Braces, left: None, right: None, elements })
}
