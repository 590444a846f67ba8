//! Heads and directives.

use itertools::Itertools;

use super::scope::{RuleCompiler, ScopeKind};
use crate::ground::expr::Expr;
use crate::ground::rule::{AtomGoal, Candidate, Conclusion, Disjunct, Goal, Head, Mode, Part, Query, Target};
use crate::ground::store::{RelationId, Role};
use crate::rewrite::pools;
use crate::source::{Span, Spanned};
use crate::symbol::Symbol;
use crate::syntax::ast::{self, AggregateFunction, Literal, LiteralKind, Sign, Term, TermKind};

/// A choice becomes one rule for each element, and a constraint for its bounds.
#[derive(Clone, Copy)]
pub enum Piece<'a> {
    Whole,
    Element(&'a ast::Element),
}

pub fn pieces(head: &ast::Head) -> Vec<Piece<'_>> {
    let ast::Head::Aggregate(aggregate) = head else { return vec![Piece::Whole] };
    let elements = aggregate.elements.iter().filter(|element| element.literal.as_ref().is_some_and(concludes));
    let bounds = is_bounded(aggregate).then_some(Piece::Whole);
    elements.map(Piece::Element).chain(bounds).collect()
}

fn is_bounded(aggregate: &ast::Aggregate) -> bool {
    aggregate.left.is_some() || aggregate.right.is_some()
}

fn concludes(literal: &Literal) -> bool {
    literal.node.sign == Sign::Positive
        && matches!(literal.node.kind, LiteralKind::Atom(_) | LiteralKind::Assign { .. })
}

impl RuleCompiler<'_, '_> {
    pub fn head(&mut self, head: &Spanned<ast::Head>, piece: Piece) -> Head {
        let zero = || Expr::Constant(Symbol::ZERO);
        match &head.node {
            ast::Head::Disjunction(disjuncts) => self.disjunction(disjuncts),
            ast::Head::Aggregate(aggregate) => self.choice(aggregate, piece, head.span),
            ast::Head::Choose { target, elements, optional } => {
                self.shared.partial.push(target.span);
                let target = self.function_target(&target.node);
                let candidates = elements.iter().filter_map(|element| self.candidate(element)).collect();
                Head::Choose { target, candidates, optional: *optional }
            }
            ast::Head::Weak(cost) => {
                let weight = self.partial_term(&cost.weight);
                let priority = cost.priority.as_ref().map_or_else(zero, |priority| self.partial_term(priority));
                let terms = cost.terms.iter().map(|term| self.partial_term(term));
                Head::Cost([weight, priority].into_iter().chain(terms).collect())
            }
            ast::Head::Show(term) => {
                let arguments = vec![self.partial_term(term)];
                self.directive(Role::ShownTerms, arguments)
            }
            ast::Head::Edge(pairs) => {
                let arguments = pairs.iter().flat_map(|(from, to)| [from, to]).map(|end| self.partial_term(end));
                let arguments = arguments.collect();
                self.directive(Role::Edges, arguments)
            }
            ast::Head::External { atom, value } => {
                Head::External(self.atom_target(atom), value.as_ref().map(|value| self.term(value)))
            }
            ast::Head::Project(atom) => {
                let (relation, arguments) = self.existing_atom(atom);
                self.directive(Role::Projected(relation), arguments)
            }
            ast::Head::Heuristic { atom, value, priority, modifier } => {
                let (relation, mut arguments) = self.existing_atom(atom);
                arguments.push(self.partial_term(value));
                arguments.push(priority.as_ref().map_or_else(zero, |priority| self.partial_term(priority)));
                arguments.push(self.term(modifier));
                let spans = [value, priority.as_ref().unwrap_or(value), modifier].map(|term| term.span);
                self.directive(Role::Heuristics(relation, Box::new(spans)), arguments)
            }
            // Not in the core language. A slot that nothing binds gets the rule refused.
            ast::Head::AssignAggregate { .. } | ast::Head::Default { .. } => Head::Cost(vec![Expr::Slot(self.fresh())]),
        }
    }

    fn directive(&mut self, role: Role, arguments: Vec<Expr>) -> Head {
        let relation = self.shared.relations.named(role, arguments.len());
        Head::Derive(Conclusion { target: Target { relation, arguments }, value: None })
    }

    fn existing_atom(&mut self, atom: &ast::Atom) -> (RelationId, Vec<Expr>) {
        let goal = AtomGoal { mode: Mode::Exists, ..self.atom(Sign::Positive, atom) };
        let named = (goal.relation, goal.arguments.clone());
        self.push(Goal::Atom(goal));
        named
    }

    fn atom_target(&mut self, atom: &ast::Atom) -> Target {
        let relation = self.shared.predicate(atom.signature());
        Target { relation, arguments: self.terms(&atom.node.application.arguments) }
    }

    fn function_target(&mut self, target: &ast::Application) -> Target {
        let relation = self.shared.relations.function(target.signature());
        Target { relation, arguments: self.terms(&target.arguments) }
    }

    fn conclusion(&mut self, literal: &Literal) -> Option<Conclusion> {
        self.note_partial(literal);
        match (literal.node.sign, &literal.node.kind) {
            (Sign::Positive, LiteralKind::Atom(atom)) => {
                Some(Conclusion { target: self.atom_target(atom), value: None })
            }
            (Sign::Positive, LiteralKind::Assign { target, value }) => {
                Some(Conclusion { target: self.function_target(&target.node), value: Some(self.term(value)) })
            }
            _ => None,
        }
    }

    /// An undefined guard or tuple stops the choice too, so each is evaluated for every piece.
    fn choice(&mut self, aggregate: &ast::Aggregate, piece: Piece, span: Span) -> Head {
        for guard in aggregate.left.iter().chain(&aggregate.right) {
            self.shared.partial.extend(guard.term.has_evaluable().then_some(guard.term.span));
            self.pin(&guard.term);
        }
        let Piece::Element(element) = piece else {
            self.negated(Sign::Not, |this| this.aggregate(aggregate, span));
            return Head::False;
        };
        self.inline(|this| {
            let tuple = element.terms.iter().map(|term| this.partial_term(term)).collect_vec();
            // As in clingo, an element without a weight is not chosen, unless it has siblings and no bounds.
            match (aggregate.function, tuple.first()) {
                _ if !is_bounded(aggregate) && aggregate.elements.len() > 1 => {}
                (AggregateFunction::Braces | AggregateFunction::Count, _) => {}
                (_, None) if !is_bounded(aggregate) => {}
                (_, None) => this.push(Goal::Either(Vec::new())),
                (AggregateFunction::Min | AggregateFunction::Max, _) => {}
                (_, Some(weight)) => this.require_integer(weight.clone(), element.terms[0].span),
            }
            tuple.into_iter().for_each(|term| _ = this.matchable(term));
            let conclusion = element.literal.as_ref().and_then(|literal| this.conclusion(literal));
            this.condition(&element.condition);
            conclusion.map_or(Head::False, Head::Permit)
        })
    }

    fn candidate(&mut self, element: &ast::Element) -> Option<Candidate> {
        let term = element.terms.first()?;
        self.shared.partial.push(term.span);
        let (condition, (value, high)) = self.subquery(ScopeKind::Element, |this| {
            let members = match &term.node {
                TermKind::Interval(low, high) => (this.term(low), Some(this.term(high))),
                _ => (this.term(term), None),
            };
            this.condition(&element.condition);
            members
        });
        Some(Candidate { condition, value, high })
    }

    fn disjunction(&mut self, disjuncts: &[ast::Conditional]) -> Head {
        let (mut plain, mut conditional) = (Vec::new(), Vec::new());
        for disjunct in disjuncts {
            if !disjunct.condition.is_empty() {
                conditional.push(self.conditional_disjunct(disjunct));
            } else if let Some(conclusion) = self.conclusion(&disjunct.literal) {
                plain.push(conclusion);
            } else {
                let literal = &disjunct.literal.node;
                self.signed(if literal.sign == Sign::Not { Sign::NotNot } else { Sign::Not }, &literal.kind);
            }
        }
        if conditional.is_empty() && plain.len() <= 1 {
            return plain.pop().map_or(Head::False, Head::Derive);
        }
        Head::Disjunction { plain, conditional }
    }

    /// An undefined evaluable term leaves the disjunct out, so such terms belong to the condition.
    fn conditional_disjunct(&mut self, disjunct: &ast::Conditional) -> Disjunct {
        let literals = pools::alternatives(&disjunct.literal);
        let (condition, parts) = self.subquery(ScopeKind::Element, |this| {
            if this.note_partial(&disjunct.literal) {
                literals.iter().for_each(|literal| this.pin_all_but_blanks(literal));
            }
            this.condition(&disjunct.condition);
            literals.iter().map(|literal| this.part(literal)).collect_vec()
        });
        Disjunct { condition, parts }
    }

    /// Leaves out each `_` that a negated atom projects away. One in an evaluable term is an ordinary variable.
    fn pin_all_but_blanks(&mut self, literal: &Literal) {
        let is_evaluated = |term: &Term| !term.has_anonymous() || matches!(term.node, TermKind::Evaluable(_));
        literal.for_each_term(|term| self.pin_where(term, &is_evaluated));
    }

    fn part(&mut self, literal: &Literal) -> (Query, Part) {
        self.subquery(ScopeKind::Element, |this| match this.conclusion(literal) {
            Some(conclusion) => Part::Conclude(conclusion),
            None => {
                this.pin_all_but_blanks(literal);
                let fill = |this: &mut Self| this.signed(literal.node.sign, &literal.node.kind);
                Part::Require(this.subquery(ScopeKind::Negation, fill).0)
            }
        })
    }
}
