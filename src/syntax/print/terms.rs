//! Prints terms, with the parentheses that they need.

use std::fmt::{self, Display, Formatter};

use itertools::Itertools;

use crate::source::Spanned;
use crate::symbol::write_quoted;
use crate::syntax::ast::{Application, BinaryOp, Signature, Term, TermKind, UnaryOp};

/// Above the precedence of every binary operator.
const TIGHTEST: u8 = u8::MAX;

impl<T: Display> Display for Spanned<T> {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        self.node.fmt(out)
    }
}

impl Display for Signature {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        write!(out, "{}{}/{}", if self.negated { "-" } else { "" }, self.name, self.arity)
    }
}

impl Display for Application {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        match self.arguments.as_slice() {
            [] if !self.name.is_empty() => out.write_str(&self.name),
            [only] if self.name.is_empty() => write!(out, "({only},)"),
            arguments => write!(out, "{}({})", self.name, arguments.iter().format(",")),
        }
    }
}

impl Display for TermKind {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        match self {
            Self::Integer(value) => write!(out, "{value}"),
            Self::String(content) => out.write_str(&quoted(content)),
            Self::Infimum => out.write_str("#inf"),
            Self::Supremum => out.write_str("#sup"),
            Self::Variable(name) | Self::Parameter(name) => out.write_str(name),
            Self::Anonymous => out.write_str("_"),
            Self::Constructor(application) | Self::Evaluable(application) => application.fmt(out),
            Self::Unary(UnaryOp::Absolute, operand) => write!(out, "|{operand}|"),
            Self::Unary(operator, operand) => {
                out.write_str(if *operator == UnaryOp::Minus { "-" } else { "~" })?;
                write_operand(operand, precedence(operand) < TIGHTEST, out)
            }
            Self::Chain(first, links) => write_chain(first, links, out),
            Self::Interval(low, high) => {
                write!(out, "{low}..")?;
                write_operand(high, precedence(high) == 0, out)
            }
            Self::Pool(alternatives) => write!(out, "({})", alternatives.iter().format(";")),
            Self::ArgumentPool(lists) => lists.iter().map(|list| list.iter().format(",")).format(";").fmt(out),
            Self::List(items, None) => write!(out, "[{}]", items.iter().format(",")),
            Self::List(items, Some(tail)) if items.is_empty() => write!(out, "({tail})"),
            Self::List(items, Some(tail)) => write!(out, "[{}|{tail}]", items.iter().format(",")),
            Self::Builtin(builtin, arguments) => write!(out, "{builtin}({})", arguments.iter().format(",")),
        }
    }
}

pub fn quoted(content: &str) -> String {
    let mut text = String::new();
    let _ = write_quoted(content, &mut text);
    text
}

/// The precedence of the operator that is applied last.
fn precedence(term: &Term) -> u8 {
    match &term.node {
        TermKind::Interval(..) => 0,
        TermKind::Chain(first, links) => links.last().map_or_else(|| precedence(first), |(last, _)| last.precedence()),
        _ => TIGHTEST,
    }
}

fn write_chain(first: &Term, links: &[(BinaryOp, Term)], out: &mut Formatter) -> fmt::Result {
    // A chain is applied from left to right, so all that precedes a tighter operator goes in parentheses.
    let before = [precedence(first)].into_iter().chain(links.iter().map(|(operator, _)| operator.precedence()));
    let closes = before.zip(links).map(|(before, &(operator, _))| {
        before < operator.precedence() || (before == operator.precedence() && operator == BinaryOp::Power)
    });
    closes.clone().filter(|&closes| closes).try_for_each(|_| out.write_str("("))?;
    first.fmt(out)?;
    for (closes, (operator, operand)) in closes.zip(links) {
        write!(out, "{}{operator}", if closes { ")" } else { "" })?;
        let is_negative = matches!(operand.node, TermKind::Integer(..0) | TermKind::Unary(UnaryOp::Minus, _));
        let groups_right = *operator == BinaryOp::Power;
        let is_looser = precedence(operand) < operator.precedence() + u8::from(!groups_right);
        write_operand(operand, is_looser || is_negative, out)?;
    }
    Ok(())
}

fn write_operand(operand: &Term, parenthesised: bool, out: &mut Formatter) -> fmt::Result {
    if parenthesised { write!(out, "({operand})") } else { operand.fmt(out) }
}
