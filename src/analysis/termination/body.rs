//! What the body of a rule tells about the extent of its terms, given the extents of the relations that it reads.

use rustc_hash::FxHashMap;

use super::extent::{Extent, Limit};
use super::{Production, Relation, Relations};
use crate::analysis::bounds::{asserted_links, infer_bounds};
use crate::analysis::linear::invertible_operand;
use crate::rewrite::integers;
use crate::syntax::ast::{
    self, Aggregate, AggregateFunction, BinaryOp, Builtin, Literal, LiteralKind, Name, Sign, Term, TermKind, Test,
    UnaryOp,
};

/// A longer sum is not solved for each of its operands.
const MAX_SOLVED_SUM: usize = 8;

#[derive(Clone)]
pub struct Body<'a> {
    relations: &'a Relations,
    known: FxHashMap<&'a Term, Extent>,
    bounded: Vec<Name>,
    has_learnt: bool,
}

impl<'a> Body<'a> {
    pub fn new(production: &'a Production, relations: &'a Relations) -> Self {
        let bounded = infer_bounds(&production.literals).into_iter().map(|(name, ..)| name).collect();
        let mut body = Self { relations, known: FxHashMap::default(), bounded, has_learnt: true };
        while std::mem::take(&mut body.has_learnt) {
            production.terms.iter().chain(production.evaluated.iter().copied()).for_each(|term| body.evaluate(term));
            production.literals.iter().for_each(|literal| body.literal(literal));
            production.aggregates.iter().for_each(|aggregate| body.aggregate(aggregate, production));
        }
        body
    }

    fn literal(&mut self, literal: &'a Literal) {
        for (left, relation, right) in asserted_links(literal) {
            match relation {
                ast::Relation::Equal => {
                    self.learn(left, self.extent(right));
                    self.learn(right, self.extent(left));
                }
                ast::Relation::Less | ast::Relation::LessOrEqual => self.order(left, right),
                ast::Relation::Greater | ast::Relation::GreaterOrEqual => self.order(right, left),
                ast::Relation::NotEqual => {}
            }
        }
        if literal.node.sign != Sign::Positive {
            return;
        }
        literal.for_each_term(|term| self.evaluate(term));
        match &literal.node.kind {
            LiteralKind::Atom(atom) => {
                self.read(&Relation::Predicate(atom.signature()), &atom.node.application.arguments)
            }
            LiteralKind::Test(Test::Member | Test::Select, arguments) => {
                let parts = self.extent(&arguments[1]).parts();
                arguments.iter().step_by(2).for_each(|result| self.learn(result, parts));
            }
            _ => {}
        }
    }

    /// Only an integer limits another: every integer is less than a name, and only `#inf` is less than they are.
    fn order(&mut self, smaller: &'a Term, larger: &'a Term) {
        let (low, high) = (self.extent(smaller), self.extent(larger));
        if high.others == Limit::Zero {
            self.learn(smaller, Extent { above: high.above, below: Limit::None, others: Limit::Finite });
        }
        if low.others == Limit::Zero {
            self.learn(larger, Extent { below: low.below, ..Extent::UNKNOWN });
        }
    }

    /// An aggregate has finitely many values if all that it reads is finite.
    fn aggregate(&mut self, aggregate: &'a Aggregate, production: &Production) {
        let mut is_finite = true;
        for element in &aggregate.elements {
            let literals = element.literal.iter().chain(&element.condition);
            is_finite &= Relation::read_by(literals, &element.terms).iter().all(|it| self.relations.is_finite(it));
            element.for_each_term(|term| {
                term.walk(&mut |part| {
                    let is_global = matches!(&part.node, TermKind::Variable(name) if production.globals.contains(name));
                    is_finite &= !is_global || self.extent(part).is_finite();
                });
            });
        }
        let values = if is_finite { Extent::all(Limit::Finite) } else { self.by_tuples(aggregate) };
        let values = match aggregate.function {
            AggregateFunction::Min | AggregateFunction::Max => values,
            function => values.and(Extent::INTEGERS).non_negative_if(function != AggregateFunction::Sum),
        };
        for guard in aggregate.left.iter().chain(&aggregate.right) {
            if guard.relation == ast::Relation::Equal {
                self.learn(&guard.term, values);
            }
        }
    }

    /// An extremum is one of the weights, and any other aggregate is finite if its tuples are.
    fn by_tuples(&self, aggregate: &'a Aggregate) -> Extent {
        let (mut weights, mut are_finite) =
            (Extent::structure(Limit::Finite), aggregate.function != AggregateFunction::Braces);
        for element in &aggregate.elements {
            let mut body = Self { has_learnt: true, ..self.clone() };
            while std::mem::take(&mut body.has_learnt) {
                element.terms.iter().for_each(|term| body.evaluate(term));
                element.literal.iter().chain(&element.condition).for_each(|literal| body.literal(literal));
            }
            weights = element.terms.first().map_or(weights, |weight| weights.or(body.extent(weight)));
            are_finite &= element.terms.iter().all(|term| body.extent(term).is_finite());
        }
        match aggregate.function {
            AggregateFunction::Min | AggregateFunction::Max => weights,
            _ if are_finite => Extent::all(Limit::Finite),
            _ => Extent::UNKNOWN,
        }
    }

    /// The evaluable terms in `term` have values, so their arguments are among those of their functions.
    fn evaluate(&mut self, term: &'a Term) {
        term.walk(&mut |part| {
            if let TermKind::Evaluable(application) = &part.node {
                self.read(&Relation::Function(application.signature()), &application.arguments);
            }
        });
    }

    fn read(&mut self, relation: &Relation, arguments: &'a [Term]) {
        for (position, argument) in arguments.iter().enumerate() {
            self.learn(argument, self.relations.extent(relation, position));
        }
    }

    /// Notes that the value of `term` lies in `extent`, and what follows for its parts.
    fn learn(&mut self, term: &'a Term, extent: Extent) {
        // Two such terms may read alike and differ in value.
        if !term.contains(|kind| matches!(kind, TermKind::Anonymous | TermKind::Interval(..))) {
            let known = self.known.entry(term).or_insert(Extent::UNKNOWN);
            self.has_learnt |= known.and(extent) != *known;
            *known = known.and(extent);
        }
        match &term.node {
            TermKind::Constructor(_) | TermKind::List(..) => term.for_each_child(|it| self.learn(it, extent.parts())),
            TermKind::Unary(UnaryOp::Minus, operand) => self.learn(operand, extent.negated()),
            TermKind::Chain(first, links)
                if links.len() < MAX_SOLVED_SUM && links.iter().all(|it| is_additive(it.0)) =>
            {
                let operands =
                    || [(BinaryOp::Add, &**first)].into_iter().chain(links.iter().map(|(sign, it)| (*sign, it)));
                for (position, (sign, operand)) in operands().enumerate() {
                    let others = operands().enumerate().filter(|&(other, _)| other != position);
                    let rest = others.fold(extent, |rest, (_, (sign, other))| match sign {
                        BinaryOp::Add => rest.minus(self.extent(other)),
                        _ => rest.plus(self.extent(other)),
                    });
                    self.learn(operand, if sign == BinaryOp::Add { rest } else { rest.negated() });
                }
            }
            _ => invertible_operand(term).into_iter().for_each(|operand| self.learn(operand, extent.computed())),
        }
    }

    pub fn extent(&self, term: &Term) -> Extent {
        let mut children = Extent::NOTHING;
        let own = match &term.node {
            _ if let Some(value) = integers::value(term) => Extent::integer(value),
            TermKind::Variable(name) if self.bounded.contains(name) => {
                Extent { others: Limit::None, ..Extent::all(Limit::Finite) }
            }
            TermKind::Variable(_) | TermKind::Anonymous => Extent::UNKNOWN,
            TermKind::Parameter(_) => Extent::all(Limit::Finite),
            TermKind::Evaluable(application) => {
                self.relations.extent(&Relation::Function(application.signature()), application.arguments.len())
            }
            TermKind::Interval(low, high) => {
                Extent { above: self.extent(high).above, below: self.extent(low).below, others: Limit::Zero }
            }
            TermKind::Unary(UnaryOp::Minus, operand) => self.extent(operand).negated(),
            TermKind::Unary(operator, operand) => {
                self.extent(operand).computed().non_negative_if(*operator == UnaryOp::Absolute)
            }
            TermKind::Chain(first, links) => links
                .iter()
                .fold(self.extent(first), |left, (operator, right)| operation(left, *operator, self.extent(right))),
            TermKind::Builtin(builtin, arguments) => {
                built_in(*builtin, arguments.iter().map(|it| self.extent(it)).collect())
            }
            _ => {
                term.for_each_child(|child| children = children.or(self.extent(child)));
                Extent::structure(children.weakest().derived())
            }
        };
        self.known.get(term).map_or(own, |&known| known.and(own))
    }
}

fn is_additive(operator: BinaryOp) -> bool {
    matches!(operator, BinaryOp::Add | BinaryOp::Subtract)
}

fn operation(left: Extent, operator: BinaryOp, right: Extent) -> Extent {
    let general = left.or(right).computed().non_negative_if(left.or(right).below == Limit::Zero);
    match operator {
        BinaryOp::Add => left.plus(right),
        BinaryOp::Subtract => left.minus(right),
        BinaryOp::Divide if right.below == Limit::Zero => left.and(Extent::INTEGERS),
        BinaryOp::Modulo => right.computed().and(general).non_negative_if(left.below == Limit::Zero),
        _ => general,
    }
}

fn built_in(builtin: Builtin, arguments: Vec<Extent>) -> Extent {
    use Builtin::*;
    let general = Extent::all(arguments.iter().fold(Extent::NOTHING, |all, &it| all.or(it)).weakest().derived());
    match builtin {
        Call => Extent::UNKNOWN,
        Head | Tail | Last | MemberNth | Reverse | Delete | DeleteNth | Intersection | Difference => {
            arguments[0].parts()
        }
        Length | Cardinality => general.and(Extent::INTEGERS).non_negative_if(true),
        List | Set | Append | Flatten | InsertNth | InsertLast | Union | Insert => Extent::structure(general.others),
    }
}
