//! The values of integer terms that need no grounding.

use crate::syntax::ast::{BinaryOp, Term, TermKind, UnaryOp};

/// The value of arithmetic on integer literals, unless it is undefined or overflows.
pub fn value(term: &Term) -> Option<i64> {
    match &term.node {
        TermKind::Integer(value) => Some(*value),
        TermKind::Unary(operator, operand) => unary(*operator, value(operand)?),
        TermKind::Chain(first, rest) => {
            rest.iter().try_fold(value(first)?, |left, (operator, right)| binary(*operator, left, value(right)?))
        }
        _ => None,
    }
}

pub fn unary(operator: UnaryOp, operand: i64) -> Option<i64> {
    match operator {
        UnaryOp::Minus => operand.checked_neg(),
        UnaryOp::Complement => Some(!operand),
        UnaryOp::Absolute => operand.checked_abs(),
    }
}

pub fn binary(operator: BinaryOp, left: i64, right: i64) -> Option<i64> {
    match operator {
        BinaryOp::Add => left.checked_add(right),
        BinaryOp::Subtract => left.checked_sub(right),
        BinaryOp::Multiply => left.checked_mul(right),
        BinaryOp::Divide => left.checked_div(right),
        BinaryOp::Modulo => left.checked_rem(right),
        BinaryOp::Power => left.checked_pow(right.try_into().ok()?),
        BinaryOp::And => Some(left & right),
        BinaryOp::Or => Some(left | right),
        BinaryOp::Xor => Some(left ^ right),
    }
}
