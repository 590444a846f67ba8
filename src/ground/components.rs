//! The order of grounding: strongly connected components (Tarjan, SIAM Journal on Computing 1972), refined as in gringo
//! (Kaminski and Schaub, TPLP 2023).
//!
//! The components over all dependencies are the *strata*. Each is split again by the positive dependencies alone. A
//! component comes after all that it depends on positively, and after every earlier stratum. So a relation is complete
//! when a rule reads it, unless it is in that rule's component, or is read negatively within their stratum. Unlike in
//! the paper, relations are nodes as well as rules, which keeps the graph linear in size.

use itertools::Itertools;
use petgraph::algo::tarjan_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::{EdgeFiltered, EdgeRef};

use super::rule::{Head, Rule, supports};
use super::store::{ComponentId, RelationId, Relations};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct RuleId(pub u32);

impl RuleId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// Rules and relations that support each other. With both, it is recursive.
#[derive(Debug, Default)]
pub struct Component {
    pub id: ComponentId,
    pub rules: Vec<RuleId>,
    pub relations: Vec<RelationId>,
    /// It is the last of the components that depend on each other through negation.
    pub ends_stratum: bool,
    /// Its stratum is stratified and rests on no guess, so grounding decides it.
    pub certain: bool,
}

/// Each component after those that support it, and otherwise in source order. Marks each relation's component.
pub fn order(rules: &[Rule], relations: &mut Relations) -> Vec<Component> {
    let graph = dependencies(rules, relations);
    let strata = tarjan_scc(&graph);
    let mut stratum_of = vec![0; graph.node_count()];
    let mut certain = Vec::with_capacity(strata.len());
    for (stratum, nodes) in strata.iter().enumerate() {
        nodes.iter().for_each(|node| stratum_of[node.index()] = stratum);
        certain.push(nodes.iter().all(|&node| {
            let is_sound = |(target, kind): (NodeIndex, Dependency)| match stratum_of[target.index()] {
                same if same == stratum => kind == Dependency::Plain,
                earlier => certain[earlier],
            };
            let is_plain = match node.index().checked_sub(rules.len()) {
                Some(relation) => !relations[RelationId(relation as u32)].has_guesses,
                None => is_deterministic(&rules[node.index()], relations),
            };
            is_plain && graph.edges(node).map(|edge| (edge.target(), *edge.weight())).all(is_sound)
        }));
    }
    let mut positive = tarjan_scc(&EdgeFiltered::from_fn(&graph, |edge| *edge.weight() != Dependency::Negative));
    positive.sort_by_key(|nodes| stratum_of[nodes[0].index()]);
    let stratum_at = |position: usize| positive.get(position).map(|nodes| stratum_of[nodes[0].index()]);
    let components = positive.iter().enumerate().map(|(position, nodes)| {
        let mut component = Component {
            id: ComponentId(position as u32),
            ends_stratum: stratum_at(position) != stratum_at(position + 1),
            certain: certain[stratum_of[nodes[0].index()]],
            ..Component::default()
        };
        for node in nodes.iter().map(|node| node.index()).sorted_unstable() {
            match node.checked_sub(rules.len()).map(|relation| RelationId(relation as u32)) {
                None => component.rules.push(RuleId(node as u32)),
                Some(relation) => {
                    component.relations.push(relation);
                    relations[relation].component = component.id;
                    relations[relation].certain = component.certain;
                }
            }
        }
        component
    });
    components.collect()
}

/// Whether it yields facts, if the rules that it depends on do.
fn is_deterministic(rule: &Rule, relations: &Relations) -> bool {
    let mut reads_guesses = false;
    rule.for_each_atom(|atom, _| reads_guesses |= relations[atom.relation].has_guesses);
    matches!(rule.head, Head::Derive(_)) && !reads_guesses
}

/// Marks the recursive rules, and those that they depend on.
pub fn mark_feeders(rules: &mut [Rule], components: &[Component], relations: &Relations) {
    let mut is_read = vec![false; relations.len()];
    for component in components.iter().rev() {
        for id in &component.rules {
            let (rule, mut feeds) = (&mut rules[id.index()], !component.relations.is_empty());
            rule.head.for_each_target(|relation| feeds |= is_read[relation.0 as usize]);
            rule.feeds_recursion = feeds;
            rule.for_each_atom(|atom, _| is_read[atom.relation.0 as usize] |= feeds);
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Dependency {
    Plain,
    /// Positive, but inside an aggregate or a condition.
    Nested,
    Negative,
}

/// The rules are the first nodes and the relations follow. An edge leads to what a node needs.
fn dependencies(rules: &[Rule], relations: &Relations) -> DiGraph<(), Dependency> {
    let mut graph = DiGraph::with_capacity(rules.len() + relations.len(), rules.len() * 3);
    (0..rules.len() + relations.len()).for_each(|_| _ = graph.add_node(()));
    let node_of = |relation: RelationId| NodeIndex::new(rules.len() + relation.0 as usize);
    // The graph lists a node's edges from the newest, and a relation's rules should keep their order.
    for (index, rule) in rules.iter().enumerate().rev() {
        let node = NodeIndex::new(index);
        rule.head.for_each_target(|relation| _ = graph.add_edge(node_of(relation), node, Dependency::Plain));
        rule.for_each_atom(|atom, position| {
            let kind = match (supports(atom, position), position.in_subquery) {
                (false, _) => Dependency::Negative,
                (true, true) => Dependency::Nested,
                (true, false) => Dependency::Plain,
            };
            if !atom.is_past {
                graph.add_edge(node, node_of(atom.relation), kind);
            }
        });
    }
    graph
}
