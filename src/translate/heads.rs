//! Heads. Their terms are evaluated in the body, so a rule with an undefined term in its head does nothing.

use super::elements::guard_terms;
use super::translator::{Role, Translator};
use super::variables::Variables;
use crate::rewrite::build;
use crate::rewrite::walk::{self, Place};
use crate::source::Spanned;
use crate::syntax::ast::{BodyItem, Head, Literal, LiteralKind, Rule, RuleKind};

impl Translator<'_> {
    /// The rules for `head :- body`, without the auxiliary ones.
    pub fn rules(&mut self, mut head: Spanned<Head>, body: Vec<BodyItem>) -> Vec<Rule> {
        if let Head::Choose { target, elements, optional } = head.node {
            return self.choice(target, elements, optional, body);
        }
        self.conjunction(body, |this| this.global_terms(&mut head.node));
        match &mut head.node {
            Head::Disjunction(disjuncts) => {
                let conditional = disjuncts.iter_mut().filter(|disjunct| !disjunct.condition.is_empty());
                conditional.for_each(|disjunct| self.conditional_disjunct(disjunct));
            }
            Head::Aggregate(aggregate) => aggregate.elements.iter_mut().for_each(|it| self.element(it, Place::Head)),
            _ => {}
        }
        let mut kept = Variables::default();
        head.node.for_each_term(|term, _| kept.add(term));
        vec![Rule::new(RuleKind { head, body: self.close(&kept) }, self.span)]
    }

    fn global_terms(&mut self, head: &mut Head) {
        match head {
            Head::Disjunction(disjuncts) => {
                let plain = disjuncts.iter_mut().filter(|disjunct| disjunct.condition.is_empty());
                plain.for_each(|disjunct| self.head_literal(&mut disjunct.literal));
            }
            Head::Aggregate(aggregate) => guard_terms(aggregate).for_each(|term| self.evaluate(term)),
            _ => head.for_each_term_mut(|term, _| self.evaluate(term)),
        }
        // These directives range over the instances of their atom.
        if let Head::Project(atom) | Head::Heuristic { atom, .. } = head {
            self.push(BodyItem::Literal(build::literal_of(atom.clone())), Role::Context, true);
        }
    }

    /// Evaluates the terms of a literal that is derived or counted, and turns an assignment into its atom.
    pub fn head_literal(&mut self, literal: &mut Literal) {
        match &literal.node.kind {
            LiteralKind::Comparison(..) if !walk::literal_has_evaluable(literal) => {}
            // clingo splits a chain, and one link may then decide before another is found undefined.
            LiteralKind::Comparison(_, links) if links.len() > 1 => literal.for_each_term_mut(|term| {
                self.evaluate(term);
                self.require_defined(term);
            }),
            _ => literal.for_each_term_mut(|term| self.evaluate(term)),
        }
        if let LiteralKind::Assign { target, value } = &literal.node.kind {
            *literal = self.holds(target.node.clone(), value.clone(), literal.span);
        }
    }
}
