//! Compiles the core language to [`Rule`]s.

mod body;
mod equations;
mod head;
mod projection;
mod ranges;
mod scope;
mod term;

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use self::scope::RuleCompiler;
use super::eval::Evaluator;
use super::expr::{Expr, Slot};
use super::rule::{AtomGoal, Goal, Head, Mode, Rule};
use super::store::{RelationId, Relations, Role};
use crate::source::Span;
use crate::symbol::Symbol;
use crate::syntax::ast::{self, Name, Signature};

/// What compilation adds to, across rules.
pub struct Compiler<'g> {
    eval: Evaluator<'g>,
    relations: &'g mut Relations,
    rules: Vec<Rule>,
    /// By source, shape of the arguments, and slots kept.
    projections: FxHashMap<(RelationId, Vec<Expr>, Vec<Expr>), RelationId>,
    /// The literals that hold evaluable terms.
    partial: Vec<Span>,
    /// For the instance of a block at hand: the values of its parameters, and the relations of its own predicates.
    arguments: Vec<(Name, Symbol)>,
    locals: FxHashMap<Signature, Option<RelationId>>,
}

impl<'g> Compiler<'g> {
    pub fn new(eval: Evaluator<'g>, relations: &'g mut Relations, partial: Vec<Span>) -> Self {
        let (rules, projections, arguments, locals) = Default::default();
        Self { eval, relations, rules, projections, partial, arguments, locals }
    }

    /// The rules that follow are one instance of a block.
    pub fn enter_block(&mut self, arguments: Vec<(Name, Symbol)>, auxiliaries: &BTreeSet<Signature>) {
        self.arguments = arguments;
        self.locals = auxiliaries.iter().map(|signature| (signature.clone(), None)).collect();
    }

    fn predicate(&mut self, signature: Signature) -> RelationId {
        match self.locals.get_mut(&signature) {
            Some(local) => *local.get_or_insert_with(|| self.relations.auxiliary(signature.arity)),
            None => self.relations.predicate(signature),
        }
    }

    pub fn add(&mut self, rule: &ast::Rule) {
        let globals = rule.global_variables();
        for piece in head::pieces(&rule.node.head.node) {
            let mut compiler = RuleCompiler::new(self, &globals, rule.span);
            compiler.plain_body(&rule.node.body);
            let head = compiler.head(&rule.node.head, piece);
            compiler.nested_body(&rule.node.body);
            let compiled = compiler.finish(head);
            self.rules.push(compiled);
        }
    }

    /// `None` unless it folds to a constant.
    pub fn value_of(&mut self, term: &ast::Term) -> Option<Symbol> {
        match RuleCompiler::new(self, &BTreeSet::new(), term.span).term(term) {
            Expr::Constant(symbol) => Some(symbol),
            _ => None,
        }
    }

    pub fn finish(mut self) -> Vec<Rule> {
        // In steps, the journal tells which rows are new and may contradict another.
        if self.relations.journal.is_none() {
            self.forbid_contradictions();
        }
        self.name_aggregates_of_externals();
        self.eval.problems.allow_undefined_in(self.partial);
        self.rules
    }

    /// In clingo an aggregate stands behind an atom, so a rule that has one never counts as unable to support its head.
    fn name_aggregates_of_externals(&mut self) {
        let declared =
            |rule: &Rule| if let Head::External(target, _) = &rule.head { Some(target.relation) } else { None };
        let externals: FxHashSet<RelationId> = self.rules.iter().filter_map(declared).collect();
        for rule in self.rules.iter_mut().filter(|_| !externals.is_empty()) {
            let mut derives_external = false;
            rule.head.for_each_target(|relation| derives_external |= externals.contains(&relation));
            for goal in &mut rule.body.goals {
                if let Goal::Aggregate(aggregate) = goal {
                    aggregate.is_named = derives_external;
                }
            }
        }
    }

    /// Adds `:- p(X), -p(X).` for each predicate that has both signs.
    fn forbid_contradictions(&mut self) {
        let mut spans = FxHashMap::default();
        for rule in &self.rules {
            rule.head.for_each_target(|relation| {
                if matches!(&self.relations[relation].role, Role::Predicate(signature) if signature.negated) {
                    spans.entry(relation).or_insert(rule.span);
                }
            });
        }
        for (negative, span) in spans {
            let Role::Predicate(signature) = &self.relations[negative].role else { continue };
            let positive = Role::Predicate(Signature { negated: false, ..signature.clone() });
            let Some(positive) = self.relations.find(&positive) else { continue };
            let arguments: Vec<_> = (0..signature.arity as u32).map(|slot| Expr::Slot(Slot(slot))).collect();
            let atom = |relation| Goal::Atom(AtomGoal::new(relation, arguments.clone(), Mode::Holds));
            self.rules.push(Rule::new(Head::False, vec![atom(negative), atom(positive)], arguments.len(), span));
        }
    }
}
