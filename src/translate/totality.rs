//! Which operations can be undefined.
//!
//! clingo drops the instance of a rule that has an undefined operation, while beside an evaluable term that operation
//! only makes its literal false. The two differ under `not`, unless the operation is known to have a result.

use rustc_hash::FxHashSet;

use crate::syntax::ast::{BinaryOp, Name, Term, TermKind, UnaryOp};

/// Tells whether a variable is known to be an integer.
type Integers<'a> = &'a dyn Fn(&Name) -> bool;

pub fn is_total(term: &Term, integers: Integers) -> bool {
    match &term.node {
        TermKind::Constructor(application) => application.arguments.iter().all(|term| is_total(term, integers)),
        TermKind::List(items, tail) => items.iter().chain(tail.as_deref()).all(|term| is_total(term, integers)),
        TermKind::Unary(UnaryOp::Minus, operand) if matches!(operand.node, TermKind::Constructor(_)) => {
            is_total(operand, integers)
        }
        TermKind::String(_) | TermKind::Infimum | TermKind::Supremum => true,
        TermKind::Variable(_) | TermKind::Parameter(_) | TermKind::Anonymous => true,
        _ => is_integer(term, integers),
    }
}

fn is_integer(term: &Term, integers: Integers) -> bool {
    match &term.node {
        TermKind::Integer(_) => true,
        TermKind::Variable(name) => integers(name),
        TermKind::Unary(_, operand) => is_integer(operand, integers),
        TermKind::Chain(first, rest) => {
            is_integer(first, integers)
                && rest.iter().all(|(operator, operand)| is_integer(operand, integers) && suits(*operator, operand))
        }
        _ => false,
    }
}

/// Whether the operator has a result for every integer on its left, and this one on its right.
fn suits(operator: BinaryOp, operand: &Term) -> bool {
    match operator {
        BinaryOp::Divide | BinaryOp::Modulo => matches!(operand.node, TermKind::Integer(divisor) if divisor != 0),
        BinaryOp::Power => matches!(operand.node, TermKind::Integer(0..)),
        _ => true,
    }
}

/// Adds the variables that must be integers for `term` to have a value.
pub fn add_integer_variables(term: &Term, integers: &mut FxHashSet<Name>) {
    term.walk(&mut |term| {
        use TermKind::{Chain, Interval, Unary};
        if matches!(term.node, Chain(..) | Interval(..) | Unary(UnaryOp::Absolute | UnaryOp::Complement, _)) {
            term.for_each_child(|operand| {
                if let TermKind::Variable(name) = &operand.node {
                    integers.insert(name.clone());
                }
            });
        }
    });
}
