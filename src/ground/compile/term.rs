//! Terms to expressions. Intervals and evaluable terms leave a slot behind, and goals that bind it.

use super::scope::RuleCompiler;
use crate::ground::enumeration::Reason;
use crate::ground::expr::{Compound, Expr, Operation, Operator, Shape};
use crate::ground::rule::{AtomGoal, Comparison, Goal, Mode, Range, TermSlots};
use crate::ground::store::RelationId;
use crate::source::{Span, Spanned};
use crate::symbol::Symbol;
use crate::syntax::ast::{BinaryOp, Builtin, Relation, Term, TermKind, UnaryOp};

impl RuleCompiler<'_, '_> {
    pub fn terms(&mut self, terms: &[Term]) -> Vec<Expr> {
        terms.iter().map(|term| self.term(term)).collect()
    }

    pub fn term(&mut self, term: &Term) -> Expr {
        if let Some(expr) = self.pinned.remove(&std::ptr::from_ref(term)) {
            expr.for_each_slot(&mut |slot| _ = self.read(slot));
            return expr;
        }
        let symbols = &mut self.shared.eval.symbols;
        match &term.node {
            TermKind::Integer(value) => Expr::Constant(symbols.integer(*value)),
            TermKind::String(content) => {
                let content = symbols.intern_text(content);
                Expr::Constant(symbols.string(content))
            }
            TermKind::Infimum => Expr::Constant(Symbol::INFIMUM),
            TermKind::Supremum => Expr::Constant(Symbol::SUPREMUM),
            TermKind::Variable(name) => Expr::Slot(self.variable(name)),
            TermKind::Parameter(name) => match self.shared.arguments.iter().find(|(known, _)| known == name) {
                Some(&(_, value)) => Expr::Constant(value),
                None => Expr::Slot(self.anonymous()),
            },
            // The core language has no pools here. A slot that nothing binds gets the rule refused.
            TermKind::Anonymous | TermKind::Pool(_) | TermKind::ArgumentPool(_) => Expr::Slot(self.anonymous()),
            TermKind::Constructor(application) => {
                let shape = Shape::Function { name: symbols.intern_text(&application.name), negated: false };
                let arguments = self.terms(&application.arguments);
                self.fold(Expr::Compound(Box::new(Compound { shape, arguments })))
            }
            TermKind::List(items, tail) => {
                let mut arguments = self.terms(items);
                arguments.push(tail.as_ref().map_or(Expr::Constant(Symbol::EMPTY_LIST), |tail| self.term(tail)));
                self.fold(Expr::Compound(Box::new(Compound { shape: Shape::List, arguments })))
            }
            TermKind::Evaluable(application) => {
                let function = self.shared.relations.function(application.signature());
                let arguments = self.terms(&application.arguments);
                self.value_of(function, arguments, term.span)
            }
            TermKind::Interval(low, high) => {
                let (low, high, slot) = (self.term(low), self.term(high), self.fresh());
                self.push(Goal::Range(Range { is_carried: false, slot, low, high, span: term.span }));
                Expr::Slot(slot)
            }
            TermKind::Unary(op, operand) => {
                let mut operand = self.term(operand);
                if let (UnaryOp::Minus, Expr::Compound(compound)) = (op, &mut operand)
                    && let Shape::Function { negated, .. } = &mut compound.shape
                {
                    *negated = !*negated;
                    return operand;
                }
                self.operation(Operator::Unary(*op), vec![operand], term.span)
            }
            TermKind::Chain(first, rest) => self.chain(first, rest, term.span),
            TermKind::Builtin(builtin, arguments) => {
                let operands = self.terms(arguments);
                self.operation(Operator::Builtin(*builtin), operands, term.span)
            }
        }
    }

    /// Folds a ground start, so that `2*3*X` has one constant factor and can be inverted.
    fn chain(&mut self, first: &Term, rest: &[(BinaryOp, Term)], span: Span) -> Expr {
        let (mut ops, mut operands) = (Vec::new(), vec![self.term(first)]);
        for (op, operand) in rest {
            let operand = self.term(operand);
            if let ([Expr::Constant(left)], Expr::Constant(right)) = (operands.as_mut_slice(), &operand)
                && let Some(result) = self.shared.eval.silently(|eval| eval.binary(*op, *left, *right, span))
            {
                *left = result;
            } else {
                ops.push(*op);
                operands.push(operand);
            }
        }
        if ops.is_empty() { operands.swap_remove(0) } else { self.operation(Operator::Chain(ops), operands, span) }
    }

    fn operation(&mut self, operator: Operator, operands: Vec<Expr>, span: Span) -> Expr {
        let is_call = operator == Operator::Builtin(Builtin::Call);
        let operation = Expr::Operation(Box::new(Spanned::new(Operation { operator, operands }, span)));
        if is_call { operation } else { self.fold(operation) }
    }

    /// An undefined operation stays, to be reported only if some instance reaches it.
    fn fold(&mut self, expr: Expr) -> Expr {
        if !expr.children().iter().all(|child| matches!(child, Expr::Constant(_))) {
            return expr;
        }
        self.shared.eval.silently(|eval| eval.eval(&expr)).map_or(expr, Expr::Constant)
    }

    /// The value of an evaluable term. Its occurrences share one slot.
    pub fn value_of(&mut self, function: RelationId, arguments: Vec<Expr>, span: Span) -> Expr {
        let key = (function, arguments);
        if let Some(value) = self.find_value(&key) {
            return Expr::Slot(self.read(value));
        }
        let term = TermSlots { handle: self.fresh(), value: self.fresh(), span, reason: Reason::default() };
        let arguments = key.1.iter().cloned().map(|argument| self.matchable(argument)).collect();
        self.push(Goal::Atom(AtomGoal { term: Some(term), ..AtomGoal::new(function, arguments, Mode::Holds) }));
        self.push(Goal::Value(function, term));
        self.remember_value(key, term.value);
        Expr::Slot(term.value)
    }

    /// Moves each operation into an equation, which a plan can use in either direction.
    pub fn matchable(&mut self, mut expr: Expr) -> Expr {
        self.extract_operations(&mut expr);
        expr
    }

    fn extract_operations(&mut self, expr: &mut Expr) {
        if let Expr::Operation(_) = expr {
            let slot = Expr::Slot(self.fresh());
            let operation = std::mem::replace(expr, slot.clone());
            self.push(Goal::Compare(Comparison { left: slot, relation: Relation::Equal, right: operation }));
        } else {
            expr.children_mut().iter_mut().for_each(|child| self.extract_operations(child));
        }
    }

    /// Drops the instances in which the expression is no integer.
    pub fn require_integer(&mut self, expr: Expr, span: Span) {
        let sum = self.operation(Operator::Chain(vec![BinaryOp::Add]), vec![expr, Expr::Constant(Symbol::ZERO)], span);
        self.matchable(sum);
    }

    /// Evaluates a term in this scope, so that an inner scope cannot find it undefined.
    pub fn pin(&mut self, term: &Term) {
        let expr = self.term(term);
        let expr = self.matchable(expr);
        self.pinned.insert(std::ptr::from_ref(term), expr);
    }

    /// Pins the outermost subterms that pass the test.
    pub fn pin_where(&mut self, term: &Term, test: &impl Fn(&Term) -> bool) {
        if test(term) { self.pin(term) } else { term.for_each_child(|child| self.pin_where(child, test)) }
    }
}

pub fn is_interval(term: &Term) -> bool {
    matches!(term.node, TermKind::Interval(..))
}
