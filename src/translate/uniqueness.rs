//! The constraint that a function has at most one value for each tuple of arguments.

use smol_str::format_smolstr;

use super::Style;
use crate::rewrite::build;
use crate::source::{Span, Spanned};
use crate::syntax::ast::{
    Aggregate, AggregateFunction, BodyItem, Element, Guard, Head, Literal, Name, Relation, Rule, Sign, Signature, Term,
    TermKind,
};

/// `predicate` is the one that stands for the function.
pub fn constraint(predicate: &Signature, style: Style, span: Span) -> Rule {
    let variable = |name: &str| build::variable(Name::new(name), span);
    let arguments: Vec<Term> = match predicate.arity {
        2 => vec![variable("X")],
        arity => (1..arity).map(|number| variable(&format_smolstr!("X{number}"))).collect(),
    };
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
