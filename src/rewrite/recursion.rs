//! Finds the rules that take part in positive recursion.

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::FxHashMap;

use super::pools;
use super::walk::{self, Place};
use crate::syntax::ast::{LiteralKind, Rule, Sign, Signature, TermKind};

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Symbol {
    Predicate(Signature),
    Function(Signature),
}

/// The components of a graph that leads from each symbol to its rules, and from each rule to the symbols it uses.
pub struct Recursion {
    /// The first nodes are the rules, in order.
    symbols: FxHashMap<Symbol, NodeIndex>,
    /// For each node on a cycle, its component.
    components: Vec<Option<usize>>,
}

/// The recursion that one rule takes part in.
#[derive(Clone, Copy)]
pub struct Cycle<'a> {
    recursion: &'a Recursion,
    component: usize,
}

impl Recursion {
    pub fn of(rules: &[Rule]) -> Self {
        let mut graph = DiGraph::<(), ()>::new();
        let nodes: Vec<NodeIndex> = rules.iter().map(|_| graph.add_node(())).collect();
        let mut symbols = FxHashMap::default();
        for (rule, node) in rules.iter().zip(nodes) {
            for_each_symbol(rule, |symbol, place| {
                let symbol = *symbols.entry(symbol).or_insert_with(|| graph.add_node(()));
                match place {
                    Place::Head => graph.add_edge(symbol, node, ()),
                    Place::Body => graph.add_edge(node, symbol, ()),
                };
            });
        }
        let mut components = vec![None; graph.node_count()];
        for (component, members) in kosaraju_scc(&graph).iter().filter(|members| members.len() > 1).enumerate() {
            members.iter().for_each(|member| components[member.index()] = Some(component));
        }
        Self { symbols, components }
    }

    pub fn around(&self, rule: usize) -> Option<Cycle<'_>> {
        self.components[rule].map(|component| Cycle { recursion: self, component })
    }
}

impl Cycle<'_> {
    pub fn contains(self, symbol: &Symbol) -> bool {
        let Recursion { symbols, components } = self.recursion;
        symbols.get(symbol).is_some_and(|node| components[node.index()] == Some(self.component))
    }
}

/// Evaluable terms count under `not` too: there the ends of an interval are still evaluated positively.
fn for_each_symbol(rule: &Rule, mut visit: impl FnMut(Symbol, Place)) {
    walk::targets(rule, |target| visit(Symbol::Function(target.node.signature()), Place::Head));
    walk::literals(rule, |literal, place| {
        if let (Sign::Positive, LiteralKind::Atom(atom)) = (literal.node.sign, &literal.node.kind) {
            pools::signatures(atom).for_each(|signature| visit(Symbol::Predicate(signature), place));
        }
    });
    rule.for_each_term(|term, _| {
        term.walk(&mut |term| {
            if let TermKind::Evaluable(application) = &term.node {
                visit(Symbol::Function(application.signature()), Place::Body);
            }
        });
    });
}
