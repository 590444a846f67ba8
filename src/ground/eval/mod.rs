//! Evaluates expressions in a frame of slots, and matches patterns against symbols.

mod calls;
pub mod collections;
mod pattern;
mod problems;

pub use calls::{Callee, Calls};
use itertools::Itertools;
pub use pattern::Pattern;
pub use problems::Problems;
use smallvec::SmallVec;

use super::expr::{Compound, Expr, Operation, Operator, Shape};
use super::rule::Comparison;
use crate::rewrite::integers::{self, Fault};
use crate::source::{Span, Spanned};
use crate::symbol::{Symbol, Symbols, View};
use crate::syntax::ast::{BinaryOp, Builtin, Relation, UnaryOp};

pub type Tuple = SmallVec<[Symbol; 8]>;

/// `None` from any method means "undefined"; the reason is then in `problems`.
#[derive(Debug)]
pub struct Evaluator<'a> {
    pub symbols: &'a mut Symbols,
    pub slots: &'a mut [Symbol],
    pub problems: &'a mut Problems,
    pub calls: &'a mut Calls,
}

#[inline]
pub fn relates(left: Symbol, relation: Relation, right: Symbol, symbols: &Symbols) -> bool {
    match relation {
        Relation::Equal => left == right,
        Relation::NotEqual => left != right,
        _ => relation.holds(symbols.compare(left, right)),
    }
}

impl Evaluator<'_> {
    #[inline]
    pub fn eval(&mut self, expr: &Expr) -> Option<Symbol> {
        match expr {
            Expr::Constant(symbol) => Some(*symbol),
            Expr::Slot(slot) | Expr::Carried(slot) => Some(self.slots[slot.index()]),
            Expr::Compound(compound) => self.compound(compound),
            Expr::Operation(operation) => self.operation(operation),
        }
    }

    #[inline]
    pub fn eval_into(&mut self, exprs: &[Expr], tuple: &mut Tuple) -> Option<()> {
        for expr in exprs {
            tuple.push(self.eval(expr)?);
        }
        Some(())
    }

    #[inline]
    pub fn eval_all(&mut self, exprs: &[Expr]) -> Option<Tuple> {
        let mut tuple = Tuple::new();
        self.eval_into(exprs, &mut tuple).map(|()| tuple)
    }

    /// Runs `attempt` without reporting what goes wrong in it.
    pub fn silently<T>(&mut self, attempt: impl FnOnce(&mut Self) -> T) -> T {
        let was_silent = std::mem::replace(&mut self.problems.is_silent, true);
        let result = attempt(self);
        self.problems.is_silent = was_silent;
        result
    }

    #[inline]
    pub fn holds(&mut self, comparison: &Comparison) -> bool {
        let Some(left) = self.eval(&comparison.left) else { return false };
        self.eval(&comparison.right).is_some_and(|right| relates(left, comparison.relation, right, self.symbols))
    }

    /// The ends of an interval.
    pub fn ends(&mut self, low: &Expr, high: &Expr, span: Span) -> Option<(i64, i64)> {
        let (low, high) = (self.eval(low)?, self.eval(high)?);
        let ends = self.symbols.as_integer(low).zip(self.symbols.as_integer(high));
        if ends.is_none() {
            let describe = || format!("{}..{} needs integers", quote(low, self.symbols), quote(high, self.symbols));
            self.problems.undefined(span, describe);
        }
        ends
    }

    fn compound(&mut self, compound: &Compound) -> Option<Symbol> {
        let arguments = self.eval_all(&compound.arguments)?;
        match compound.shape {
            Shape::Function { name, negated } => Some(self.symbols.function(name, negated, &arguments)),
            Shape::List => {
                let (&tail, items) = arguments.split_last()?;
                Some(collections::prepend(items, tail, self.symbols))
            }
        }
    }

    fn operation(&mut self, operation: &Spanned<Operation>) -> Option<Symbol> {
        let (Operation { operator, operands }, span) = (&operation.node, operation.span);
        match operator {
            Operator::Chain(ops) => {
                let mut result = self.eval(&operands[0])?;
                for (&op, operand) in ops.iter().zip(&operands[1..]) {
                    let operand = self.eval(operand)?;
                    result = self.binary(op, result, operand, span)?;
                }
                Some(result)
            }
            Operator::Unary(op) => {
                let operand = self.eval(&operands[0])?;
                self.unary(*op, operand, span)
            }
            Operator::Builtin(Builtin::Call) => self.eval_all(operands).and_then(|call| self.call(call, span)),
            Operator::Builtin(builtin) => {
                let arguments = self.eval_all(operands)?;
                let result = collections::apply(*builtin, &arguments, self.symbols);
                if result.is_none() {
                    let mut quoted = arguments.iter().map(|&argument| quote(argument, self.symbols));
                    self.problems.undefined(span, || format!("undefined for {}", quoted.join(", ")));
                }
                result
            }
        }
    }

    #[inline]
    pub fn binary(&mut self, op: BinaryOp, left: Symbol, right: Symbol, span: Span) -> Option<Symbol> {
        let integers = self.symbols.as_integer(left).zip(self.symbols.as_integer(right));
        let fault = match integers.map(|(left, right)| integers::binary(op, left, right)) {
            Some(Ok(result)) => return Some(self.symbols.integer(result)),
            other => other.and_then(Result::err),
        };
        let text = || format!("{} {op} {}", quote(left, self.symbols), quote(right, self.symbols));
        match fault {
            Some(Fault::Overflow) => self.problems.overflow(span, text),
            Some(Fault::DivisionByZero) => self.problems.undefined(span, || format!("{} divides by zero", text())),
            None => self.problems.undefined(span, || format!("{} needs integers", text())),
        }
        None
    }

    pub fn unary(&mut self, op: UnaryOp, operand: Symbol, span: Span) -> Option<Symbol> {
        match self.symbols.view(operand) {
            View::Integer(value) => {
                let result = integers::unary(op, value);
                if result.is_none() {
                    self.problems.overflow(span, || format!("the result for {value}"));
                }
                result.map(|result| self.symbols.integer(result))
            }
            View::Function { name, negated, arguments } if op == UnaryOp::Minus => {
                let arguments = Tuple::from_slice(arguments);
                Some(self.symbols.function(name, !negated, &arguments))
            }
            _ => {
                self.problems.undefined(span, || format!("{} is not an integer", quote(operand, self.symbols)));
                None
            }
        }
    }
}

/// A symbol for a message, cut short if it is long.
pub fn quote(symbol: Symbol, symbols: &Symbols) -> String {
    symbols.abbreviate(symbol, 60)
}
