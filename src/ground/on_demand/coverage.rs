//! What grounding on the fly covers.

use crate::diagnostic::Diagnostic;
use crate::ground::codes::NOT_LAZY;
use crate::rewrite::Core;
use crate::source::Span;
use crate::syntax::ast::{AggregateFunction, BodyItem, Head, Rule};

/// An error for each construct of a source program that the lazy engine lacks.
pub fn uncovered(core: &Core) -> Vec<Diagnostic> {
    let projections = core.projected.iter().map(|signature| ("`#project`", signature.span));
    let found = core.rules.iter().filter_map(first_uncovered).chain(projections);
    let errors = found.map(|(construct, span)| {
        Diagnostic::new(&NOT_LAZY, format!("the lazy engine does not cover {construct}"))
            .label(span, "used here")
            .help("solve this program with `--engine direct`")
    });
    errors.collect()
}

fn first_uncovered(rule: &Rule) -> Option<(&'static str, Span)> {
    let head = match &rule.node.head.node {
        Head::Disjunction(disjuncts) => match disjuncts.as_slice() {
            [] => None,
            [only] => (!only.condition.is_empty()).then_some("a conditional literal"),
            _ => Some("disjunction"),
        },
        Head::Aggregate(choice) if choice.function == AggregateFunction::Braces => None,
        Head::Choose { .. } | Head::Default { .. } | Head::Show(_) => None,
        Head::Aggregate(aggregate) | Head::AssignAggregate { aggregate, .. } => Some(name_of(aggregate.function)),
        Head::Weak(_) => Some("optimisation (`#minimize`, `#maximize` and weak constraints)"),
        Head::External { .. } => Some("`#external`"),
        Head::Project(_) => Some("`#project`"),
        Head::Heuristic { .. } => Some("`#heuristic`"),
        Head::Edge(_) => Some("`#edge`"),
    };
    let in_body = |item: &BodyItem| match item {
        BodyItem::Literal(_) => None,
        BodyItem::Conditional(conditional) => Some(("a conditional literal", conditional.literal.span)),
        BodyItem::Aggregate(_, aggregate) => Some((name_of(aggregate.node.function), aggregate.span)),
    };
    head.map(|construct| (construct, rule.node.head.span)).or_else(|| rule.node.body.iter().find_map(in_body))
}

fn name_of(function: AggregateFunction) -> &'static str {
    match function {
        AggregateFunction::Braces => "an aggregate in a body",
        AggregateFunction::Count => "the aggregate `#count`",
        AggregateFunction::Sum => "the aggregate `#sum`",
        AggregateFunction::SumPlus => "the aggregate `#sum+`",
        AggregateFunction::Min => "the aggregate `#min`",
        AggregateFunction::Max => "the aggregate `#max`",
    }
}
