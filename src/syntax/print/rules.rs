//! Prints literals, aggregates and rules.

use std::fmt::{self, Display, Formatter};

use itertools::Itertools;

use crate::syntax::ast::{
    Aggregate, AggregateFunction, AtomKind, BodyItem, Conditional, Cost, Element, Guard, Head, Literal, LiteralKind,
    RuleKind, Sign, SignedLiteral, Term, TermKind,
};

/// The sign with the space after it.
impl Display for Sign {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        out.write_str(match self {
            Self::Positive => "",
            Self::Not => "not ",
            Self::NotNot => "not not ",
        })
    }
}

impl Display for AtomKind {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        write!(out, "{}{}", if self.negated { "-" } else { "" }, self.application)
    }
}

impl Display for SignedLiteral {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        write!(out, "{}{}", self.sign, self.kind)
    }
}

impl Display for LiteralKind {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        match self {
            Self::Boolean(value) => write!(out, "#{value}"),
            Self::Atom(atom) => atom.fmt(out),
            Self::Comparison(first, links) => {
                first.fmt(out)?;
                links.iter().try_for_each(|Guard { relation, term }| write!(out, " {relation} {term}"))
            }
            Self::Assign { target, value } => write!(out, "{target} := {value}"),
            Self::Test(test, arguments) => write!(out, "{test}({})", arguments.iter().format(",")),
            Self::Unequal(left, right) => write!(out, "{left} ≠ {right}"),
            Self::Connective(left, relation, right) => write!(out, "{left} #{relation} {right}"),
        }
    }
}

impl Display for Conditional {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        write!(out, "{}{}", self.literal, Condition(&self.condition))
    }
}

impl Display for Element {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        let terms = self.terms.iter().format(",");
        let condition = Condition(&self.condition);
        match &self.literal {
            Some(literal) if self.terms.is_empty() => write!(out, "{literal}{condition}"),
            Some(literal) => write!(out, "{terms} : {literal}{condition}"),
            None if self.terms.is_empty() => write!(out, ": {}", self.condition.iter().format(", ")),
            None => write!(out, "{terms}{condition}"),
        }
    }
}

impl Display for Aggregate {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        if let Some(Guard { relation, term }) = &self.left {
            write!(out, "{term} {relation} ")?;
        }
        let has_tuples = self.function != AggregateFunction::Braces;
        if has_tuples {
            write!(out, "{} ", self.function)?;
        }
        let elements = self.elements.iter().map(|element| {
            let has_empty_tuple = has_tuples && element.terms.is_empty() && element.literal.is_some();
            fmt::from_fn(move |out| write!(out, "{}{element}", if has_empty_tuple { ": " } else { "" }))
        });
        write_braces(elements, out)?;
        self.right.iter().try_for_each(|Guard { relation, term }| write!(out, " {relation} {term}"))
    }
}

impl Display for BodyItem {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        match self {
            Self::Literal(literal) => literal.fmt(out),
            Self::Conditional(Conditional { literal, condition }) if condition.is_empty() => write!(out, "{literal} :"),
            Self::Conditional(conditional) => conditional.fmt(out),
            Self::Aggregate(sign, aggregate) => write!(out, "{sign}{aggregate}"),
        }
    }
}

impl Display for Cost {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        write_weight(&self.weight, self.priority.as_ref(), out)?;
        self.terms.iter().try_for_each(|term| write!(out, ",{term}"))
    }
}

/// What stands before the body.
impl Display for Head {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        match self {
            Self::Disjunction(disjuncts) if disjuncts.is_empty() => out.write_str("#false"),
            Self::Disjunction(disjuncts) => disjuncts.iter().format("; ").fmt(out),
            Self::Aggregate(aggregate) => aggregate.fmt(out),
            Self::Choose { target, elements, optional } => {
                write!(out, "{target} {} ", if *optional { ":= #some" } else { "in" })?;
                write_braces(elements, out)
            }
            Self::AssignAggregate { target, aggregate } => write!(out, "{target} := {aggregate}"),
            Self::Default { target, value } => write!(out, "{target} ^= {value}"),
            Self::Weak(_) => out.write_str(":~"),
            // Without parentheses, `#show a/1.` would name a predicate.
            Self::Show(term) if matches!(term.node, TermKind::Chain(..)) => write!(out, "#show ({term})"),
            Self::Show(term) => write!(out, "#show {term}"),
            Self::External { atom, .. } => write!(out, "#external {atom}"),
            Self::Project(atom) => write!(out, "#project {atom}"),
            Self::Heuristic { atom, .. } => write!(out, "#heuristic {atom}"),
            Self::Edge(pairs) => {
                let pairs = pairs.iter().format_with("; ", |(from, to), write| write(&format_args!("{from},{to}")));
                write!(out, "#edge ({pairs})")
            }
        }
    }
}

impl Display for RuleKind {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        let head = &self.head.node;
        match head {
            _ if self.body.is_empty() => head.fmt(out)?,
            Head::Disjunction(disjuncts) if disjuncts.is_empty() => out.write_str(":- ")?,
            Head::Weak(_) => write!(out, "{head} ")?,
            Head::Show(_) | Head::External { .. } | Head::Project(_) | Head::Heuristic { .. } | Head::Edge(_) => {
                write!(out, "{head} : ")?;
            }
            _ => write!(out, "{head} :- ")?,
        }
        let mut separator = "";
        for item in &self.body {
            write!(out, "{separator}{item}")?;
            separator = if matches!(item, BodyItem::Conditional(_)) { "; " } else { ", " };
        }
        out.write_str(".")?;
        match head {
            Head::Weak(cost) => write!(out, " [{cost}]"),
            Head::External { value: Some(value), .. } => write!(out, " [{value}]"),
            Head::Heuristic { value, priority, modifier, .. } => {
                out.write_str(" [")?;
                write_weight(value, priority.as_ref(), out)?;
                write!(out, ",{modifier}]")
            }
            _ => Ok(()),
        }
    }
}

/// ` : literals`, or nothing if there are none.
pub struct Condition<'a>(pub &'a [Literal]);

impl Display for Condition<'_> {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        if self.0.is_empty() { Ok(()) } else { write!(out, " : {}", self.0.iter().format(", ")) }
    }
}

pub fn write_braces(elements: impl IntoIterator<Item: Display>, out: &mut Formatter) -> fmt::Result {
    let mut elements = elements.into_iter().peekable();
    if elements.peek().is_none() { out.write_str("{ }") } else { write!(out, "{{ {} }}", elements.format("; ")) }
}

fn write_weight(weight: &Term, priority: Option<&Term>, out: &mut Formatter) -> fmt::Result {
    weight.fmt(out)?;
    priority.iter().try_for_each(|priority| write!(out, "@{priority}"))
}
