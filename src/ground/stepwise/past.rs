//! Finds the body atoms that can only match rows of earlier steps.
//!
//! `at(X,5) :- at(X,4), ...` is recursive by its predicate, but no head of its step has a 4 there. So the rule needs no
//! fixpoint, its negations are decided at once, and a function that it reads has its final values.

use rustc_hash::FxHashMap;

use crate::ground::database::Database;
use crate::ground::expr::{Expr, Shape};
use crate::ground::rule::{Goal, Head, Part, Query, Rule};
use crate::ground::store::RelationId;
use crate::ground::tuning::MOST_COMPARED_HEADS;
use crate::symbol::{Symbols, View};

/// Runs once the facts are loaded, and lets every goal see them.
pub fn mark(rules: &mut [Rule], Database { relations, symbols, .. }: &mut Database) {
    let mut heads = FxHashMap::<RelationId, Vec<Vec<Expr>>>::default();
    for id in relations.ids().filter(|&id| relations[id].has_past()).collect::<Vec<_>>() {
        relations[id].reveal();
        heads.insert(id, Vec::new());
    }
    for rule in &*rules {
        rule.head.for_each_whole_target(|target| {
            heads.get_mut(&target.relation).into_iter().for_each(|known| known.push(target.arguments.clone()));
        });
    }
    heads.retain(|_, known| known.len() <= MOST_COMPARED_HEADS);
    for rule in rules.iter_mut().filter(|_| !heads.is_empty()) {
        let mut pending = queries_of(&mut rule.head);
        pending.push(&mut rule.body);
        while let Some(query) = pending.pop() {
            for goal in &mut query.goals {
                match goal {
                    Goal::Atom(atom) => {
                        let differs = |head: &Vec<Expr>| any_clash(head, &atom.arguments, symbols);
                        atom.is_past = heads.get(&atom.relation).is_some_and(|heads| heads.iter().all(differs));
                    }
                    Goal::Absent { query, .. } => pending.push(query),
                    Goal::Aggregate(aggregate) => pending.extend(aggregate.elements.iter_mut().map(|(query, _)| query)),
                    Goal::Conditional { condition, alternatives } => {
                        pending.push(condition);
                        pending.extend(alternatives);
                    }
                    _ => {}
                }
            }
        }
    }
}

fn queries_of(head: &mut Head) -> Vec<&mut Query> {
    let mut queries = Vec::new();
    match head {
        Head::Choose { candidates, .. } => queries.extend(candidates.iter_mut().map(|it| &mut it.condition)),
        Head::Disjunction { conditional, .. } => {
            for disjunct in conditional {
                queries.push(&mut disjunct.condition);
                for (query, part) in &mut disjunct.parts {
                    queries.push(query);
                    if let Part::Require(query) = part {
                        queries.push(query);
                    }
                }
            }
        }
        _ => {}
    }
    queries
}

fn any_clash(these: &[Expr], those: &[Expr], symbols: &Symbols) -> bool {
    these.len() != those.len() || these.iter().zip(those).any(|(this, that)| clash(this, that, symbols))
}

/// Whether the two differ, whatever their slots hold.
fn clash(this: &Expr, that: &Expr, symbols: &Symbols) -> bool {
    match (this, that) {
        (Expr::Constant(this), Expr::Constant(that)) => this != that,
        (Expr::Compound(this), Expr::Compound(that)) if this.shape != Shape::List && that.shape != Shape::List => {
            this.shape != that.shape || any_clash(&this.arguments, &that.arguments, symbols)
        }
        (Expr::Compound(compound), &Expr::Constant(symbol)) | (&Expr::Constant(symbol), Expr::Compound(compound)) => {
            match symbols.view(symbol) {
                _ if compound.shape == Shape::List => false,
                View::Function { name, negated, arguments }
                    if compound.shape == (Shape::Function { name, negated }) =>
                {
                    let arguments: Vec<_> = arguments.iter().copied().map(Expr::Constant).collect();
                    any_clash(&compound.arguments, &arguments, symbols)
                }
                _ => true,
            }
        }
        _ => false,
    }
}
