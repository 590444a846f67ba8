//! Aggregates and conditional literals. The atoms that give their terms values go into their conditions.

use std::mem;

use super::names;
use super::translator::{FrameKind, Role, Translator};
use super::variables::Variables;
use crate::rewrite::walk::{self, Place};
use crate::rewrite::{build, pools};
use crate::source::Spanned;
use crate::syntax::ast::{Aggregate, BodyItem, Conditional, Element, Literal, LiteralKind, Sign, Term};

impl Translator<'_> {
    /// Does for the guards of a body aggregate what comes before the aggregate is evaluated.
    pub fn guards(&mut self, sign: Sign, aggregate: &mut Aggregate) {
        if sign == Sign::Positive {
            guard_terms(aggregate).for_each(|term| self.flatten(term));
        } else if guard_terms(aggregate).any(|term| term.has_evaluable()) {
            guard_terms(aggregate).for_each(|term| self.hoist_intervals(term));
        }
    }

    pub fn body_aggregate(&mut self, sign: Sign, mut aggregate: Spanned<Aggregate>) {
        let function = guard_terms(&mut aggregate.node).find_map(|term| names::first_function(term).cloned());
        let Some(function) = function else {
            aggregate.node.elements.iter_mut().for_each(|element| self.element(element, Place::Body));
            return self.push(BodyItem::Aggregate(sign, aggregate), Role::Plain, false);
        };
        // An undefined guard makes the aggregate false, and so the negated literal true.
        let span = aggregate.span;
        let positive = BodyItem::Aggregate(Sign::Positive, aggregate);
        let parameters = self.free_variables(&positive);
        self.open(FrameKind::Isolated);
        self.conjunction(vec![positive], |_| {});
        let body = self.close(&parameters);
        let atom = self.define(&format!("{function}_is_met"), parameters, vec![body], span);
        self.push(BodyItem::Literal(build::with_sign(sign, atom)), Role::Auxiliary, false);
    }

    /// An element with an undefined term in its tuple or its literal is left out.
    pub fn element(&mut self, element: &mut Element, place: Place) {
        let Element { terms, literal, condition } = element;
        self.open(FrameKind::Condition);
        self.conjunction(as_items(mem::take(condition)), |this| {
            terms.iter_mut().for_each(|term| this.evaluate(term));
            let Some(literal) = literal else { return };
            this.head_literal(literal);
            if (place, literal.node.sign) == (Place::Body, Sign::Positive) {
                this.push(BodyItem::Literal(literal.clone()), Role::Context, true);
            }
        });
        let mut kept = literal.as_ref().map(Variables::of_literal).unwrap_or_default();
        terms.iter().for_each(|term| kept.add(term));
        *condition = as_literals(self.close(&kept));
    }

    /// A disjunct with a condition. clingo takes one with an undefined operation to be true, so such operations are
    /// moved to the condition.
    pub fn conditional_disjunct(&mut self, disjunct: &mut Conditional) {
        let Conditional { literal, condition } = disjunct;
        self.open(FrameKind::Condition);
        self.conjunction(as_items(mem::take(condition)), |this| {
            if walk::is_functional(literal) {
                this.head_literal(literal);
                literal.for_each_term_mut(|term| this.require_defined(term));
            }
        });
        *condition = as_literals(self.close(&Variables::of_literal(literal)));
        if condition.is_empty() {
            condition.push(Literal::signed(Sign::Positive, LiteralKind::Boolean(true), literal.span));
        }
    }

    pub fn conditional_literal(&mut self, Conditional { mut literal, condition }: Conditional) {
        self.open(FrameKind::Condition);
        self.conjunction(as_items(condition), |_| {});
        if walk::literal_has_evaluable(&literal) {
            literal = self.consequent(&literal);
        }
        let condition = as_literals(self.close(&Variables::of_literal(&literal)));
        self.push(BodyItem::Conditional(Conditional { literal, condition }), Role::Plain, false);
    }

    /// One literal that holds when some instance of `literal` does. An auxiliary predicate is exact on this side of
    /// the colon, even under recursion.
    fn consequent(&mut self, literal: &Literal) -> Literal {
        let mut parameters = Variables::default();
        let mut bodies = Vec::new();
        for alternative in pools::alternatives(literal) {
            self.open(FrameKind::Body);
            self.conjunction(vec![BodyItem::Literal(alternative)], |_| {});
            let body = self.close(&Variables::default());
            self.add_visible(&body, &mut parameters);
            bodies.push(body);
        }
        match &bodies.iter().map(Vec::as_slice).collect::<Vec<_>>()[..] {
            [[]] => Literal::signed(Sign::Positive, LiteralKind::Boolean(true), literal.span),
            [[BodyItem::Literal(only)]] => only.clone(),
            _ => {
                let prefix = if literal.node.sign == Sign::Not { "not_" } else { "" };
                self.define(&format!("{prefix}{}", names::describe(literal)), parameters, bodies, literal.span)
            }
        }
    }

    /// Adds the variables that a closed conjunction takes from the current one.
    pub fn add_visible(&self, items: &[BodyItem], parameters: &mut Variables) {
        for item in items {
            let free = self.free_variables(item);
            free.iter().filter(|name| self.is_visible(name, self.position())).for_each(|name| parameters.insert(name));
        }
    }
}

pub fn guard_terms(aggregate: &mut Aggregate) -> impl Iterator<Item = &mut Term> {
    aggregate.left.iter_mut().chain(&mut aggregate.right).map(|guard| &mut guard.term)
}

pub fn as_items(literals: Vec<Literal>) -> Vec<BodyItem> {
    literals.into_iter().map(BodyItem::Literal).collect()
}

/// A condition flattens to literals alone.
pub fn as_literals(items: Vec<BodyItem>) -> Vec<Literal> {
    items
        .into_iter()
        .filter_map(|item| if let BodyItem::Literal(literal) = item { Some(literal) } else { None })
        .collect()
}
