//! Operations on integers, as clingo has them but with 64 bits and no wrapping.

use crate::syntax::ast::{BinaryOp, Term, TermKind, UnaryOp};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fault {
    DivisionByZero,
    Overflow,
}

#[inline]
pub fn binary(op: BinaryOp, left: i64, right: i64) -> Result<i64, Fault> {
    match op {
        BinaryOp::Add => left.checked_add(right),
        BinaryOp::Subtract => left.checked_sub(right),
        BinaryOp::Multiply => left.checked_mul(right),
        BinaryOp::Divide | BinaryOp::Modulo if right == 0 => return Err(Fault::DivisionByZero),
        BinaryOp::Divide => left.checked_div(right),
        BinaryOp::Modulo => Some(left.wrapping_rem(right)),
        BinaryOp::Power if right < 0 && left == 0 => return Err(Fault::DivisionByZero),
        BinaryOp::Power if right < 0 => Some(0),
        // Past 64 only the exponent's parity matters: the result is 0, 1, -1 or too large.
        BinaryOp::Power => left.checked_pow(right.min(64 + right % 2) as u32),
        BinaryOp::And => Some(left & right),
        BinaryOp::Or => Some(left | right),
        BinaryOp::Xor => Some(left ^ right),
    }
    .ok_or(Fault::Overflow)
}

pub fn unary(op: UnaryOp, operand: i64) -> Option<i64> {
    match op {
        UnaryOp::Minus => operand.checked_neg(),
        UnaryOp::Complement => Some(!operand),
        UnaryOp::Absolute => operand.checked_abs(),
    }
}

/// The value of arithmetic on integer literals, unless it is undefined or overflows.
pub fn value(term: &Term) -> Option<i64> {
    match &term.node {
        TermKind::Integer(value) => Some(*value),
        TermKind::Unary(op, operand) => unary(*op, value(operand)?),
        TermKind::Chain(first, rest) => {
            rest.iter().try_fold(value(first)?, |left, (op, right)| binary(*op, left, value(right)?).ok())
        }
        _ => None,
    }
}
