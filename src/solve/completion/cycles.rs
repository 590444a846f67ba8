//! Finds the strongly connected components of the positive dependency graph, and those of them with a *head cycle*: two
//! atoms of one disjunction. Completion alone is right only for atoms that are on no cycle.

use itertools::Itertools;

use super::Completer;
use crate::program::{self, Atom, Body, Rule, Rules};
use crate::solve::groups::{ACYCLIC, Groups};
use crate::solve::propagators::{LoopBody, LoopGraph, Weights};

fn positive_atoms(rule: Rule<'_>) -> impl Iterator<Item = u32> + Clone {
    rule.body.lits().iter().filter(|lit| !lit.is_negative()).map(|lit| lit.atom().index() as u32)
}

/// By atom, its component of the positive dependency graph; or nothing if there is no cycle.
pub fn components(rules: &Rules, definitions: &Groups<u32>) -> Vec<u32> {
    let is_in_order = |rule: Rule| {
        rule.head.iter().min().is_none_or(|first| positive_atoms(rule).all(|atom| (atom as usize) < first.index()))
    };
    if rules.iter().all(is_in_order) {
        return Vec::new();
    }
    // A rule with several head atoms is a node itself, which keeps the graph linear in size.
    let hubs: Vec<u32> = rules.iter().positions(|rule| rule.head.len() > 1).map(|index| index as u32).collect();
    let mut successors = Groups::default();
    let mut edges = Vec::new();
    for indexes in definitions.iter() {
        for &index in indexes {
            let rule = rules.get(index as usize);
            if rule.head.len() > 1 {
                edges.push((definitions.len() + hubs.partition_point(|&hub| hub < index)) as u32);
            } else if matches!(rule.body, Body::All([])) {
                // It is founded whenever it is true.
                edges.clear();
                break;
            } else {
                edges.extend(positive_atoms(rule));
            }
        }
        successors.push(edges.drain(..));
    }
    hubs.iter().for_each(|&index| successors.push(positive_atoms(rules.get(index as usize))));
    let mut components = successors.cyclic_components();
    components.truncate(definitions.len());
    if components.iter().all(|&component| component == ACYCLIC) { Vec::new() } else { components }
}

impl Completer<'_> {
    pub(super) fn is_on_cycle(&self, atom: usize) -> bool {
        self.components.get(atom).is_some_and(|&component| component != ACYCLIC)
    }

    pub(super) fn loop_graph(&mut self) -> LoopGraph {
        let mut graph = LoopGraph::default();
        if self.components.is_empty() {
            return graph;
        }
        let mut nodes = vec![0; self.components.len()];
        let mut node_components = Vec::new();
        let mut sizes = vec![0; self.components.len()];
        for atom in (0..self.components.len()).filter(|&atom| self.is_on_cycle(atom)) {
            nodes[atom] = graph.atoms.len() as u32;
            graph.atoms.push(self.lit(Atom::from_index(atom).lit()));
            node_components.push(self.components[atom]);
            sizes[self.components[atom] as usize] += 1;
        }
        graph.largest_component = sizes.into_iter().max().unwrap_or(0);
        let mut has_head_cycle = vec![false; self.components.len()];
        let mut heads = Vec::new();
        for (rule, index) in self.rules.iter().zip(0..) {
            heads.clear();
            let on_cycles = rule.head.iter().filter(|atom| self.is_on_cycle(atom.index()));
            heads.extend(on_cycles.map(|&atom| (self.components[atom.index()], atom)));
            heads.sort_unstable();
            heads.dedup();
            for group in heads.chunk_by(|a, b| a.0 == b.0) {
                has_head_cycle[group[0].0 as usize] |= !rule.is_choice && group.len() > 1;
                self.add_loop_body(&mut graph, &nodes, index, group);
            }
        }
        graph.supports = graph.heads.inverse(graph.atoms.len());
        graph.dependents = graph.inner.inverse(graph.atoms.len());
        let members = node_components.into_iter().zip(0..).filter(|&(component, _)| has_head_cycle[component as usize]);
        for (_, group) in &members.sorted_unstable().chunk_by(|&(component, _)| component) {
            graph.head_cycles.push(group.map(|(_, node)| node));
        }
        graph
    }

    /// Adds a rule for those of its head atoms that are in one component.
    fn add_loop_body(&mut self, graph: &mut LoopGraph, nodes: &[u32], index: u32, heads: &[(u32, Atom)]) {
        let (rule, (component, first_head)) = (self.rules.get(index as usize), heads[0]);
        let mut lit = self.body_lit(index, None);
        if !rule.is_choice && rule.head.len() > 1 {
            let mut inputs = vec![lit];
            if heads.len() == 1 {
                self.exclude_other_heads(index, first_head, &mut inputs);
            } else {
                let outside = rule.head.iter().filter(|atom| self.components[atom.index()] != component);
                inputs.extend(outside.map(|atom| !self.lit(atom.lit())));
            }
            lit = self.gates.all_of(inputs, None);
        }
        if self.gates.state.is_false(lit) {
            return;
        }
        let is_inner = |lit: &program::Lit| !lit.is_negative() && self.components[lit.atom().index()] == component;
        let weights = match rule.body {
            Body::AtLeast { bound, lits, weights } if lits.iter().any(is_inner) => {
                let (inner, outer): (Vec<_>, Vec<_>) = lits.iter().zip(weights).partition(|(lit, _)| is_inner(lit));
                Some(Box::new(Weights {
                    bound: bound.max(0),
                    inner: inner.into_iter().map(|(_, &weight)| weight).collect(),
                    outer: outer.into_iter().map(|(&lit, &weight)| (self.lit(lit), weight)).collect(),
                }))
            }
            _ => None,
        };
        graph.bodies.push(LoopBody { lit, is_choice: rule.is_choice, weights });
        graph.heads.push(heads.iter().map(|(_, atom)| nodes[atom.index()]));
        graph.inner.push(rule.body.lits().iter().filter(|lit| is_inner(lit)).map(|lit| nodes[lit.atom().index()]));
    }
}
