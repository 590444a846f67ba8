//! Finds positive loops across steps. Such a loop must pass an atom that was external, so of the earlier steps only the
//! positive dependencies that lead to an external atom are kept.

use itertools::Itertools;
use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::EdgeRef;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{Sourced, Violation};
use crate::program::{Atom, Rule};
use crate::source::Span;

/// For each atom: the atoms in the positive bodies of its rules, each with its rule.
type Dependencies = FxHashMap<Atom, SmallVec<[(Atom, Span); 1]>>;

#[derive(Debug, Default)]
pub struct Reliance(Dependencies);

fn positive_body(rule: Rule<'_>) -> impl Iterator<Item = Atom> {
    rule.body.lits().iter().filter(|lit| !lit.is_negative()).map(|lit| lit.atom())
}

/// Each dependency as a head, a body atom and a rule.
fn dependencies(step: &Sourced) -> impl Iterator<Item = (Atom, Atom, Span)> {
    step.iter().flat_map(|(rule, span)| {
        rule.head.iter().flat_map(move |&head| positive_body(rule).map(move |atom| (head, atom, span)))
    })
}

impl Reliance {
    pub fn has(&self, atom: Atom) -> bool {
        self.0.contains_key(&atom)
    }

    /// Takes in a step that is being closed.
    pub fn add(&mut self, step: &Sourced, is_external: impl Fn(Atom) -> bool) {
        let reached = dependencies(step).map(|(_, atom, _)| atom);
        let mut reached = reached.filter(|&atom| is_external(atom) || self.has(atom)).collect_vec();
        if reached.is_empty() {
            return;
        }
        let mut users = Dependencies::default();
        dependencies(step).for_each(|(head, atom, span)| users.entry(atom).or_default().push((head, span)));
        while let Some(atom) = reached.pop() {
            for (head, span) in users.remove(&atom).into_iter().flatten() {
                self.0.entry(head).or_default().push((atom, span));
                reached.push(head);
            }
        }
    }

    /// `redeemed` are the externals of earlier steps that have got rules in this one.
    pub fn find_loop(&self, step: &Sourced, redeemed: &[Atom]) -> Option<Violation> {
        if redeemed.is_empty() || self.0.is_empty() {
            return None;
        }
        let mut new = Dependencies::default();
        dependencies(step).for_each(|(head, atom, span)| new.entry(head).or_default().push((atom, span)));
        // An edge has its rule, and whether that is of this step.
        let mut graph = DiGraph::<Atom, (Span, bool)>::new();
        let mut nodes: FxHashMap<Atom, NodeIndex> = redeemed.iter().map(|&atom| (atom, graph.add_node(atom))).collect();
        let mut next = 0;
        while let Some(&head) = graph.node_weight(NodeIndex::new(next)) {
            for (dependencies, is_new) in [(&self.0, false), (&new, true)] {
                for &(atom, span) in dependencies.get(&head).into_iter().flatten() {
                    let target = *nodes.entry(atom).or_insert_with(|| graph.add_node(atom));
                    graph.add_edge(NodeIndex::new(next), target, (span, is_new));
                }
            }
            next += 1;
        }
        let mut component_of = vec![0; graph.node_count()];
        for (component, members) in kosaraju_scc(&graph).into_iter().enumerate() {
            members.into_iter().for_each(|node| component_of[node.index()] = component);
        }
        let component = |node: NodeIndex| component_of[node.index()];
        let mut on_loops = graph.edge_references().filter(|edge| component(edge.source()) == component(edge.target()));
        // An earlier rule that leads straight to a redeemed atom, and that atom's rule on the same loop.
        let earlier = on_loops.clone().find(|edge| !edge.weight().1 && edge.target().index() < redeemed.len())?;
        let later = on_loops.find(|edge| edge.source() == earlier.target())?;
        Some(Violation::Loop { atom: graph[earlier.target()], earlier: earlier.weight().0, later: later.weight().0 })
    }
}
