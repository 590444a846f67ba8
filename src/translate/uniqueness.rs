//! The constraint that a function has at most one value for each tuple of arguments.

use std::collections::BTreeMap;

use smol_str::format_smolstr;

use super::Style;
use super::flatten::is_fixed;
use super::names::Names;
use crate::rewrite::{BlockId, Parts, build};
use crate::source::{Span, Spanned};
use crate::syntax::ast::{
    Aggregate, AggregateFunction, BodyItem, Element, Guard, Head, Literal, Name, Relation, Rule, Sign, Signature, Term,
    TermKind,
};

/// For each argument of the terms that a head assigns: what it is, if a part's parameters alone decide that.
type Pattern = Vec<Option<Term>>;

/// The terms that each block assigns, with the first place. A constraint on just those keeps a step from grounding it
/// again for the terms of earlier ones.
#[derive(Default)]
pub struct Assigned(BTreeMap<Signature, Vec<(BlockId, Pattern, Span)>>);

impl Assigned {
    /// Packed facts give no arguments.
    pub fn add(&mut self, function: Signature, arguments: &[Term], span: Span, parts: &Parts) {
        let is_given = |term: &&Term| is_fixed(term) && term.contains(|kind| matches!(kind, TermKind::Parameter(_)));
        let pattern: Pattern = (0..function.arity).map(|at| arguments.get(at).filter(is_given).cloned()).collect();
        let (block, known) = (parts.block_at(span), self.0.entry(function).or_default());
        if !known.iter().any(|other| other.0 == block && other.1 == pattern) {
            known.push((block, pattern, span));
        }
    }

    pub fn has(&self, function: &Signature) -> bool {
        self.0.contains_key(function)
    }

    pub fn constraints(&self, names: &Names, style: Style) -> impl Iterator<Item = (&Signature, Rule)> {
        self.0.iter().flat_map(move |(function, heads)| {
            let predicate = names.value_predicate(function);
            heads.iter().map(move |(_, pattern, span)| (function, constraint(&predicate, pattern, style, *span)))
        })
    }
}

/// `predicate` is the one that stands for the function.
fn constraint(predicate: &Signature, pattern: &Pattern, style: Style, span: Span) -> Rule {
    let variable = |name: &str| build::variable(Name::new(name), span);
    let any = |at: usize| if pattern.len() == 1 { variable("X") } else { variable(&format_smolstr!("X{}", at + 1)) };
    let arguments: Vec<Term> =
        pattern.iter().enumerate().map(|(at, it)| it.clone().unwrap_or_else(|| any(at))).collect();
    let holds = |value| build::atom(predicate.name.clone(), arguments.iter().cloned().chain([value]).collect(), span);
    let (v, w) = (variable("V"), variable("W"));

    let body = match style {
        Style::Normal => {
            let literals = [holds(v.clone()), holds(w.clone()), Literal::comparison(v, Relation::Less, w, span)];
            literals.map(BodyItem::Literal).into()
        }
        Style::Compact => {
            let values = Aggregate {
                function: AggregateFunction::Count,
                left: None,
                right: Some(Guard { relation: Relation::Greater, term: Term::new(TermKind::Integer(1), span) }),
                elements: vec![Element { terms: vec![v.clone()], literal: None, condition: vec![holds(v)] }],
            };
            let defined = (!arguments.is_empty()).then(|| holds(Term::new(TermKind::Anonymous, span)));
            let too_many = BodyItem::Aggregate(Sign::Positive, Spanned::new(values, span));
            defined.map(BodyItem::Literal).into_iter().chain([too_many]).collect()
        }
    };
    build::rule(Head::Disjunction(Vec::new()), body, span)
}
