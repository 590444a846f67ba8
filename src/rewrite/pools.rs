//! Expands pools. One inside an element or a condition gives more elements; any other gives more rules.

use std::mem;

use itertools::Itertools;

use super::{codes, walk};
use crate::diagnostic::Diagnostic;
use crate::source::Span;
use crate::syntax::ast::{
    Application, Atom, BodyItem, Conditional, Element, Head, Literal, LiteralKind, Rule, Scope, Signature, Term,
    TermKind,
};

/// How many combinations the pools of one rule, element or term may have.
const MAX_COMBINATIONS: usize = 10_000_000;

/// Where pools had too many combinations.
struct TooMany(Span);

type Visit<'a> = &'a mut dyn FnMut(&mut Term);

/// The literals that a literal with pools stands for; itself if it has none.
pub fn alternatives(literal: &Literal) -> Vec<Literal> {
    // `reduce` has reported and removed every rule on which this fails.
    try_alternatives(literal).unwrap_or_default()
}

fn try_alternatives(literal: &Literal) -> Result<Vec<Literal>, TooMany> {
    let mut literals = combinations(literal.clone(), |literal, visit| literal.for_each_term_mut(visit))?;
    for literal in &mut literals {
        match &mut literal.node.kind {
            LiteralKind::Atom(atom) => splice(&mut atom.node.application),
            LiteralKind::Assign { target, .. } => splice(&mut target.node),
            _ => {}
        }
    }
    Ok(literals)
}

/// The terms that a term with pools stands for; none if they are too many.
pub(super) fn members_of(term: Term) -> Vec<Term> {
    members(term).unwrap_or_default()
}

/// Writes each term `f(a;b,c)` as `(f(a);f(b,c))`, so that every application in term position has one arity.
pub(super) fn lift_argument_pools(rule: &mut Rule) {
    rule.for_each_term_mut(|term, _| lift_in_term(term));
}

pub(super) fn lift_in_term(term: &mut Term) {
    term.walk_mut(&mut |term| {
        if let TermKind::Constructor(Application { name, arguments }) = &mut term.node
            && let [Term { node: TermKind::ArgumentPool(lists), .. }] = &mut arguments[..]
        {
            let apply = |arguments| super::build::constructor(name.clone(), arguments, term.span);
            term.node = TermKind::Pool(lists.drain(..).map(apply).collect());
        }
    });
}

pub(super) fn expand_rules(rules: Vec<Rule>, diagnostics: &mut Vec<Diagnostic>) -> Vec<Rule> {
    if !rules.iter().any(needs_expansion) {
        return rules;
    }
    let mut expanded = Vec::with_capacity(rules.len());
    for rule in rules {
        if !needs_expansion(&rule) {
            expanded.push(rule);
        } else if let Err(TooMany(span)) = expand_rule(rule, &mut expanded) {
            diagnostics.push(
                Diagnostic::new(&codes::TOO_MANY_COMBINATIONS, "the pools of this rule have too many combinations")
                    .label(span, format!("with this pool there are more than {MAX_COMBINATIONS}"))
                    .help("state the alternatives as facts, and range over them with variables"),
            );
        }
    }
    expanded
}

fn needs_expansion(rule: &Rule) -> bool {
    let mut found = matches!(&rule.node.head.node, Head::Edge(pairs) if pairs.len() != 1);
    rule.for_each_term(|term, _| found |= has_pool(term));
    found
}

fn has_pool(term: &Term) -> bool {
    term.contains(|kind| matches!(kind, TermKind::Pool(_) | TermKind::ArgumentPool(_)))
}

fn expand_rule(mut rule: Rule, expanded: &mut Vec<Rule>) -> Result<(), TooMany> {
    if let Head::Edge(pairs) = &mut rule.node.head.node
        && pairs.len() != 1
    {
        return mem::take(pairs).into_iter().try_for_each(|pair| {
            let mut single = rule.clone();
            single.node.head.node = Head::Edge(vec![pair]);
            expand_rule(single, expanded)
        });
    }
    expand_local_pools(&mut rule)?;
    let global_terms = |rule: &mut Rule, visit: Visit| {
        rule.for_each_term_mut(|term, scope| {
            if scope == Scope::Global {
                visit(term);
            }
        });
    };
    for mut rule in combinations(rule, global_terms)? {
        walk::atoms_mut(&mut rule, |atom, _| splice(&mut atom.node.application));
        walk::targets_mut(&mut rule, |target| splice(&mut target.node));
        expanded.push(rule);
    }
    Ok(())
}

fn expand_local_pools(rule: &mut Rule) -> Result<(), TooMany> {
    match &mut rule.node.head.node {
        Head::Disjunction(disjuncts) => expand_each(disjuncts, expand_condition)?,
        Head::Aggregate(aggregate) | Head::AssignAggregate { aggregate, .. } => {
            expand_each(&mut aggregate.elements, expand_element)?;
        }
        Head::Choose { elements, .. } => expand_each(elements, expand_element)?,
        _ => {}
    }
    expand_each(&mut rule.node.body, |mut item| {
        match item {
            BodyItem::Literal(_) => {}
            BodyItem::Aggregate(_, ref mut aggregate) => expand_each(&mut aggregate.node.elements, expand_element)?,
            BodyItem::Conditional(conditional) => {
                return Ok(expand_condition(conditional)?.into_iter().map(BodyItem::Conditional).collect());
            }
        }
        Ok(vec![item])
    })
}

fn expand_each<T>(items: &mut Vec<T>, expand: impl Fn(T) -> Result<Vec<T>, TooMany>) -> Result<(), TooMany> {
    *items = mem::take(items).into_iter().map(expand).flatten_ok().try_collect()?;
    Ok(())
}

fn expand_element(element: Element) -> Result<Vec<Element>, TooMany> {
    combinations(element, |element, visit| element.for_each_term_mut(visit))
}

/// The literal keeps its pools.
fn expand_condition(conditional: Conditional) -> Result<Vec<Conditional>, TooMany> {
    try_alternatives(&conditional.literal)?;
    combinations(conditional, |conditional, visit| {
        conditional.condition.iter_mut().for_each(|literal| literal.for_each_term_mut(&mut *visit));
    })
}

/// One copy of `node` for each way of picking from the pools in the terms that `terms` visits.
fn combinations<T: Clone>(mut node: T, terms: impl Fn(&mut T, Visit)) -> Result<Vec<T>, TooMany> {
    // The pools are cut out first, so that a long one is not copied for each of its members.
    const HOLE: TermKind = TermKind::Pool(Vec::new());
    let mut pooled = Vec::new();
    terms(&mut node, &mut |term| {
        if has_pool(term) {
            pooled.push(Term::new(mem::replace(&mut term.node, HOLE), term.span));
        }
    });
    if pooled.is_empty() {
        return Ok(vec![node]);
    }

    let mut count = 1_usize;
    let mut choices = Vec::new();
    for term in pooled {
        let span = term.span;
        let members = members(term)?;
        count = count.checked_mul(members.len()).filter(|&count| count <= MAX_COMBINATIONS).ok_or(TooMany(span))?;
        choices.push(members);
    }
    let fill = |picks: Vec<&Term>| {
        let (mut copy, mut picks) = (node.clone(), picks.into_iter());
        terms(&mut copy, &mut |term| {
            if term.node == HOLE
                && let Some(pick) = picks.next()
            {
                term.clone_from(pick);
            }
        });
        copy
    };
    Ok(choices.iter().multi_cartesian_product().map(fill).collect())
}

/// A pool of argument lists gives pools of one list each, which `splice` then opens.
fn members(term: Term) -> Result<Vec<Term>, TooMany> {
    let span = term.span;
    let inside = |term| combinations(term, |term: &mut Term, visit| term.for_each_child_mut(visit));
    match term.node {
        TermKind::Pool(terms) => terms.into_iter().map(members).flatten_ok().collect(),
        TermKind::ArgumentPool(lists) => {
            let single = |list| inside(Term::new(TermKind::ArgumentPool(vec![list]), span));
            lists.into_iter().map(single).flatten_ok().collect()
        }
        _ => inside(term),
    }
}

fn splice(application: &mut Application) {
    if let [Term { node: TermKind::ArgumentPool(lists), .. }] = &mut application.arguments[..]
        && let [list] = &mut lists[..]
    {
        application.arguments = mem::take(list);
    }
}

/// The arities of an atom or a target that may hold a pool of argument lists.
pub fn arities(application: &Application) -> Vec<usize> {
    match &application.arguments[..] {
        [Term { node: TermKind::ArgumentPool(lists), .. }] => lists.iter().map(Vec::len).collect(),
        arguments => vec![arguments.len()],
    }
}

/// The predicates of an atom that may hold a pool of argument lists.
pub fn signatures(atom: &Atom) -> impl Iterator<Item = Signature> {
    arities(&atom.node.application).into_iter().map(|arity| Signature { arity, ..atom.signature() })
}
