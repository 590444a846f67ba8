//! Literals and aggregates to goals.

use itertools::Itertools;

use super::scope::{RuleCompiler, ScopeKind};
use super::term::is_interval;
use crate::ground::eval::collections;
use crate::ground::expr::{Expr, Slot};
use crate::ground::rule::{Aggregate, AtomGoal, Comparison, Goal, Mode, Query};
use crate::ground::store::RelationId;
use crate::rewrite::pools;
use crate::rewrite::walk::literal_has_evaluable;
use crate::source::{Span, Spanned};
use crate::symbol::Symbol;
use crate::syntax::ast::{self, BodyItem, Guard, Literal, LiteralKind, Relation, Sign, Term, TermKind};

impl RuleCompiler<'_, '_> {
    /// The literals that need no subquery. They go first, so that subqueries can share their evaluable terms.
    pub fn plain_body(&mut self, body: &[BodyItem]) {
        self.plain_literals(body.iter().filter_map(|item| match item {
            BodyItem::Literal(literal) => Some(literal),
            _ => None,
        }));
    }

    pub fn nested_body(&mut self, body: &[BodyItem]) {
        for item in body {
            match item {
                BodyItem::Literal(literal) if needs_subquery(literal) => self.literal(literal),
                BodyItem::Literal(_) => {}
                BodyItem::Conditional(conditional) => self.conditional(conditional),
                BodyItem::Aggregate(sign, aggregate) => self.signed_aggregate(*sign, &aggregate.node, aggregate.span),
            }
        }
    }

    pub fn condition(&mut self, literals: &[Literal]) {
        self.plain_literals(literals);
        literals.iter().filter(|literal| needs_subquery(literal)).for_each(|literal| self.literal(literal));
    }

    fn plain_literals<'a>(&mut self, literals: impl IntoIterator<Item = &'a Literal>) {
        literals.into_iter().filter(|literal| !needs_subquery(literal)).for_each(|literal| self.literal(literal));
    }

    pub fn literal(&mut self, literal: &Literal) {
        let (sign, kind) = (literal.node.sign, &literal.node.kind);
        let is_partial = self.note_partial(literal);
        if !needs_subquery(literal) {
            return self.signed(sign, kind);
        }
        literal.for_each_term(|term| match is_partial {
            true => self.pin_where(term, &is_interval),
            false => self.pin_where(term, &|term| !term.has_anonymous()),
        });
        self.negated(sign, |this| this.signed(Sign::Positive, kind));
    }

    /// Tells whether the literal holds an evaluable term, and if so lets its operations be undefined in silence.
    pub fn note_partial(&mut self, literal: &Literal) -> bool {
        let is_partial = literal_has_evaluable(literal) || matches!(literal.node.kind, LiteralKind::Assign { .. });
        self.shared.partial.extend(is_partial.then_some(literal.span));
        is_partial
    }

    pub fn negated(&mut self, sign: Sign, fill: impl FnOnce(&mut Self)) {
        let (query, ()) = self.subquery(ScopeKind::Negation, fill);
        self.push(Goal::Absent { query, twice: sign == Sign::NotNot });
    }

    /// A literal whose terms are evaluated outside its sign.
    pub fn signed(&mut self, sign: Sign, kind: &LiteralKind) {
        self.note_for_ranges(sign, kind);
        match kind {
            LiteralKind::Boolean(truth) if *truth != (sign == Sign::Not) => {}
            LiteralKind::Atom(atom) => {
                let goal = self.atom(sign, atom);
                self.push(Goal::Atom(goal));
            }
            LiteralKind::Comparison(first, links) => self.comparison(sign, first, links),
            LiteralKind::Test(..) if sign == Sign::Not => self.negated(sign, |this| this.signed(Sign::Positive, kind)),
            LiteralKind::Test(test, arguments) => {
                let arguments = self.terms(arguments).into_iter().enumerate().map(|(position, argument)| {
                    if collections::inputs(*test).contains(&position) { argument } else { self.matchable(argument) }
                });
                let arguments = arguments.collect();
                self.push(Goal::Test(*test, arguments));
            }
            LiteralKind::Assign { target, value } => _ = self.assignment_holds(target, value),
            LiteralKind::Boolean(_) | LiteralKind::Unequal(..) | LiteralKind::Connective(..) => {
                self.push(Goal::Either(Vec::new()));
            }
        }
    }

    pub fn atom(&mut self, sign: Sign, atom: &ast::Atom) -> AtomGoal {
        let relation = self.shared.predicate(atom.signature());
        let terms = &atom.node.application.arguments;
        let mode = match sign {
            Sign::Positive => Mode::Holds,
            Sign::Not => Mode::Not,
            Sign::NotNot => Mode::NotNot,
        };
        // Named variables get their slots first, so that every later slot from the source is a `_`.
        if mode != Mode::Holds {
            terms.iter().for_each(|term| term.for_each_variable(|name| _ = self.variable(name)));
        }
        let first_new = self.slot_count();
        let mut goal = AtomGoal::new(relation, self.terms(terms), mode);
        if goal.binds() {
            goal.arguments = goal.arguments.into_iter().map(|argument| self.matchable(argument)).collect();
        } else {
            let blanks =
                (first_new..self.slot_count()).map(Slot).filter(|&slot| self.is_from_source(slot)).collect_vec();
            self.shared.project(&mut goal, &|slot| blanks.binary_search(&slot).is_ok(), self.span);
        }
        goal
    }

    /// Reads `target := value` as a test. Gives the function, and its arguments followed by the value.
    fn assignment_holds(&mut self, target: &Spanned<ast::Application>, value: &Term) -> (RelationId, Vec<Expr>) {
        let (span, target) = (target.span, &target.node);
        let function = self.shared.relations.function(target.signature());
        let (mut tuple, value) = (self.terms(&target.arguments), self.term(value));
        let left = self.value_of(function, tuple.clone(), span);
        self.push(Goal::Compare(Comparison { left, relation: Relation::Equal, right: value.clone() }));
        tuple.push(value);
        (function, tuple)
    }

    fn comparison(&mut self, sign: Sign, first: &Term, links: &[Guard]) {
        let mut left = self.term(first);
        let links = links.iter().map(|link| {
            let right = self.term(&link.term);
            let relation = if sign == Sign::Not { link.relation.negated() } else { link.relation };
            Comparison { left: std::mem::replace(&mut left, right.clone()), relation, right }
        });
        let links = links.collect_vec();
        if sign == Sign::Not && links.len() > 1 {
            return self.push(Goal::Either(links));
        }
        links.into_iter().for_each(|link| self.compare(link));
    }

    /// Splits an equation between like constructors, so that each part can bind in its own direction.
    fn compare(&mut self, comparison: Comparison) {
        match comparison {
            Comparison { left: Expr::Compound(left), relation: Relation::Equal, right: Expr::Compound(right) }
                if left.shape == right.shape && left.arguments.len() == right.arguments.len() =>
            {
                for (left, right) in left.arguments.into_iter().zip(right.arguments) {
                    self.compare(Comparison { left, relation: Relation::Equal, right });
                }
            }
            Comparison { left, relation: Relation::Equal, right } => {
                let [left, right] = [left, right].map(|side| self.equated(side));
                self.push(Goal::Compare(Comparison { left, relation: Relation::Equal, right }));
            }
            _ => self.push(Goal::Compare(comparison)),
        }
    }

    /// A side of an equation. An operation within a constructor must not keep the other arguments from binding.
    fn equated(&mut self, side: Expr) -> Expr {
        if matches!(side, Expr::Compound(_)) { self.matchable(side) } else { side }
    }

    fn conditional(&mut self, conditional: &ast::Conditional) {
        let (condition, alternatives) = self.subquery(ScopeKind::Element, |this| {
            this.condition(&conditional.condition);
            let literals = pools::alternatives(&conditional.literal);
            literals
                .chunks(1)
                .map(|literal| this.subquery(ScopeKind::Element, |this| this.condition(literal)).0)
                .collect()
        });
        self.push(Goal::Conditional { condition, alternatives });
    }

    /// An undefined guard drops the instance, unless it holds an evaluable term: then the aggregate is false.
    fn signed_aggregate(&mut self, sign: Sign, aggregate: &ast::Aggregate, span: Span) {
        if sign == Sign::Positive {
            return self.aggregate(aggregate, span);
        }
        for Guard { term, .. } in aggregate.left.iter().chain(&aggregate.right) {
            if term.has_evaluable() { self.pin_where(term, &is_interval) } else { self.pin(term) }
        }
        self.negated(sign, |this| this.aggregate(aggregate, span));
    }

    pub fn aggregate(&mut self, aggregate: &ast::Aggregate, span: Span) {
        let left = aggregate.left.iter().map(|guard| (guard.relation.mirrored(), &guard.term));
        let right = aggregate.right.iter().map(|guard| (guard.relation, &guard.term));
        let guards = left.chain(right).map(|(relation, term)| (relation, self.partial_term(term))).collect();
        let guards = self.bindable_guards(guards);
        let counts_literals = aggregate.function == ast::AggregateFunction::Braces;
        let elements = aggregate.elements.iter().enumerate();
        let elements = elements.map(|(number, element)| self.element(element, counts_literals, number)).collect_vec();
        let imports = elements.iter().flat_map(|(query, _)| &query.imports).copied().sorted().dedup().collect();
        let (function, total) = (aggregate.function, self.fresh());
        let aggregate =
            Aggregate { function, guards, elements, imports, imports_carried: false, is_named: false, total, span };
        self.push(Goal::Aggregate(Box::new(aggregate)));
    }

    /// Leaves in the guards only what the aggregate can bind at once. In `Z < #count { ... } = Y, Z = Y-1`, the
    /// first guard has to wait for what the second one binds.
    fn bindable_guards(&mut self, guards: Vec<(Relation, Expr)>) -> Vec<(Relation, Expr)> {
        let open_count = guards.iter().filter(|(_, guard)| guard.any_slot(&|_| true)).count();
        if open_count > 1 && guards.iter().any(|&(relation, _)| relation == Relation::Equal) {
            let value = Expr::Slot(self.fresh());
            for (relation, right) in guards {
                self.compare(Comparison { left: value.clone(), relation, right });
            }
            return vec![(Relation::Equal, value)];
        }
        let bindable = |(relation, guard)| match relation {
            Relation::Equal => (relation, self.equated(guard)),
            _ => (relation, guard),
        };
        guards.into_iter().map(bindable).collect()
    }

    /// A term outside any literal.
    pub fn partial_term(&mut self, term: &Term) -> Expr {
        self.shared.partial.extend(term.has_evaluable().then_some(term.span));
        self.term(term)
    }

    fn element(&mut self, element: &ast::Element, counts_literals: bool, number: usize) -> (Query, Vec<Expr>) {
        self.subquery(ScopeKind::Element, |this| {
            let terms = element.terms.iter().map(|term| this.partial_term(term)).collect();
            let identity = element.literal.as_ref().map(|literal| this.counted_literal(literal, number));
            this.condition(&element.condition);
            identity.filter(|_| counts_literals).unwrap_or(terms)
        })
    }

    /// Adds the literal of an element, and gives the tuple that tells it from other literals.
    fn counted_literal(&mut self, literal: &Literal, number: usize) -> Vec<Expr> {
        self.note_partial(literal);
        let sign = literal.node.sign;
        let kind_of = |relation: RelationId| i64::from(relation.0) * 3 + sign as i64;
        let (marker, mut tuple) = match &literal.node.kind {
            kind @ LiteralKind::Atom(atom) => {
                self.note_for_ranges(sign, kind);
                let goal = self.atom(sign, atom);
                let identity = (kind_of(goal.relation), goal.arguments.clone());
                self.push(Goal::Atom(goal));
                identity
            }
            LiteralKind::Assign { target, value } => {
                let (function, tuple) = self.assignment_holds(target, value);
                (kind_of(function), tuple)
            }
            // As in clingo, a comparison counts once for each element and each binding of its variables.
            kind => {
                let mut tuple = Vec::new();
                literal.for_each_term(|term| self.add_unknowns(term, &mut tuple));
                self.signed(sign, kind);
                (-1 - number as i64, tuple)
            }
        };
        tuple.push(Expr::Constant(Symbol::small(marker).unwrap_or_default()));
        tuple
    }

    /// The variables of a term, where each interval counts as one.
    fn add_unknowns(&mut self, term: &Term, unknowns: &mut Vec<Expr>) {
        match &term.node {
            TermKind::Variable(name) => unknowns.push(Expr::Slot(self.variable(name))),
            TermKind::Interval(..) => {
                self.pin(term);
                unknowns.extend(self.pinned.get(&std::ptr::from_ref(term)).cloned());
            }
            _ => term.for_each_child(|child| self.add_unknowns(child, unknowns)),
        }
    }
}

/// Under `not`, an undefined evaluable term makes the literal true, so it must be looked up inside the negation.
fn needs_subquery(literal: &Literal) -> bool {
    literal.node.sign != Sign::Positive
        && (matches!(literal.node.kind, LiteralKind::Test(..)) || literal_has_evaluable(literal))
}
