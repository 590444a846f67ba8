//! Comparisons whose outcome is fixed because a symbol that looks like a function is a constructor.

use std::cmp::Ordering;

use rustc_hash::FxHashSet;

use super::{Advice, Linter};
use crate::analysis::codes::CONSTRUCTOR_COMPARISON;
use crate::diagnostic::{CAP, Diagnostic};
use crate::rewrite::walk;
use crate::source::Span;
use crate::syntax::ast::{Application, Literal, LiteralKind, Relation, Signature, Term, TermKind, UnaryOp};

impl Linter<'_> {
    /// Reports each constructor once, and gives those that it reported.
    pub(super) fn constructor_comparisons(&self, diagnostics: &mut Vec<Diagnostic>) -> FxHashSet<Signature> {
        let mut reported = FxHashSet::default();
        for rule in &self.core.rules {
            walk::literals(rule, |literal, _| {
                let LiteralKind::Comparison(first, links) = &literal.node.kind else { return };
                let mut left = first;
                for link in links {
                    if let Some((suspect, span, outcome)) = self.fixed_link(literal, left, link.relation, &link.term)
                        && reported.len() <= CAP
                        && reported.insert(suspect.signature())
                    {
                        diagnostics.push(self.fixed_comparison(suspect, span, left.span.to(link.term.span), outcome));
                    }
                    left = &link.term;
                }
            });
        }
        reported
    }

    /// The constructor that fixes the outcome of a link, its place, and that outcome.
    fn fixed_link<'t>(
        &self,
        literal: &Literal,
        left: &'t Term,
        relation: Relation,
        right: &'t Term,
    ) -> Option<(&'t Application, Span, bool)> {
        let constructor = |term: &'t Term| match &term.node {
            TermKind::Constructor(application) => Some((application, term.span)),
            _ => None,
        };
        let is_written = |&(application, span): &(&Application, Span)| {
            literal.span.contains(span) && self.is_written(application, span)
        };
        let ((suspect, span), order) = match (constructor(left), constructor(right)) {
            (Some(left), None) => (Some(left).filter(is_written)?, order(left.0, right)?),
            (None, Some(right)) => (Some(right).filter(is_written)?, order(right.0, left)?.reverse()),
            // A name from `#const` is compared with names on purpose.
            (Some(left), Some(right)) if is_written(&left) && is_written(&right) => {
                let order = (left.0.arguments.len(), &left.0.name).cmp(&(right.0.arguments.len(), &right.0.name));
                (if left.0.arguments.is_empty() && !right.0.arguments.is_empty() { right } else { left }, order)
            }
            _ => return None,
        };
        let is_from_pool = self.sources.snippet(literal.span).contains(';');
        (order.is_ne() && !is_from_pool).then_some((suspect, span, relation.holds(order)))
    }

    fn fixed_comparison(&self, suspect: &Application, span: Span, link: Span, outcome: bool) -> Diagnostic {
        let signature = suspect.signature();
        let message = format!("`{}` is always {outcome}", self.sources.quote(link));
        let mut others = self.core.functions.iter().filter(|function| **function != signature);
        let arrow = self.sources.find(link, "<-");
        let advice = (arrow
            .map(|it| Advice("`<-` is `<` and a minus sign; write `:-`".to_owned(), vec![(it, ":-".to_owned())])))
        .or_else(|| self.native_spelling(suspect).map(Advice::words))
        .or_else(|| self.suggestion(&signature, span, &mut others))
        .unwrap_or_else(|| {
            let or_constant = if signature.arity == 0 {
                format!("; if a constant, define it with `#const {} = ...`", signature.name)
            } else {
                String::new()
            };
            let directive = format!("#function {signature}.");
            let help = format!("if it is a function, assign it in a rule or declare `{directive}`{or_constant}");
            Advice(help, self.appending(span, directive))
        });
        let label = format!("`{signature}` is a constructor: it stands for itself and has no value");
        advice.given_with(Diagnostic::new(&CONSTRUCTOR_COMPARISON, message).label(span, label))
    }
}

/// How a constructor compares with every value of `other`, which is of another kind.
fn order(constructor: &Application, other: &Term) -> Option<Ordering> {
    let is_bare = constructor.arguments.is_empty();
    match &other.node {
        TermKind::Unary(UnaryOp::Minus, operand) => {
            (is_bare && matches!(operand.node, TermKind::Constructor(_))).then_some(Ordering::Less)
        }
        TermKind::String(_) if is_bare => Some(Ordering::Less),
        TermKind::Integer(_)
        | TermKind::String(_)
        | TermKind::Unary(..)
        | TermKind::Chain(..)
        | TermKind::Interval(..) => Some(Ordering::Greater),
        _ => None,
    }
}
