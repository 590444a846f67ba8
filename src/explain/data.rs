//! Finds a program's data: the predicates that grounding settles, and that cannot conflict among themselves.

use petgraph::algo::tarjan_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::EdgeRef;
use rustc_hash::{FxHashMap, FxHashSet};

use super::waive::sole_head;
use crate::rewrite::walk::{self, Place};
use crate::syntax::ast::{Atom, BodyItem, LiteralKind, Rule, Sign, Signature};

/// For each rule, whether it derives data.
pub fn data_rules(rules: &[Rule]) -> Vec<bool> {
    // An edge leads from a head to a predicate that it needs, and says whether it is a plain positive literal.
    let mut graph = DiGraph::<(), bool>::new();
    let mut nodes = FxHashMap::<Signature, NodeIndex>::default();
    let mut unsettled = FxHashSet::default();
    let mut heads = Vec::new();
    for rule in rules {
        let (mut derived, mut tested) = (Vec::new(), Vec::new());
        walk::atoms(rule, |atom, place| {
            let node = *nodes.entry(atom.signature()).or_insert_with(|| graph.add_node(()));
            match place {
                Place::Head => derived.push(node),
                Place::Body => tested.push((node, is_plain_positive(rule, atom))),
            }
        });
        let head = derived.first().copied().filter(|_| is_plain(rule));
        match head {
            Some(head) => graph.extend_with_edges(tested.into_iter().map(|(node, is_plain)| (head, node, is_plain))),
            None => unsettled.extend(derived),
        }
        heads.push(head);
    }
    // Each component comes after those that it needs.
    for component in tarjan_scc(&graph) {
        let members: FxHashSet<NodeIndex> = component.into_iter().collect();
        let mut edges = members.iter().flat_map(|&node| graph.edges(node));
        if members.iter().any(|node| unsettled.contains(node))
            || edges
                .any(|edge| unsettled.contains(&edge.target()) || (!edge.weight() && members.contains(&edge.target())))
        {
            unsettled.extend(members);
        }
    }
    heads.into_iter().map(|head| head.is_some_and(|head| !unsettled.contains(&head))).collect()
}

/// Whether `rule` derives one positive atom, and holds nothing evaluable.
fn is_plain(rule: &Rule) -> bool {
    let mut has_evaluable = false;
    rule.for_each_term(|term, _| has_evaluable |= term.has_evaluable());
    !has_evaluable && matches!(sole_head(rule), Some(LiteralKind::Atom(atom)) if !atom.node.negated)
}

fn is_plain_positive(rule: &Rule, atom: &Atom) -> bool {
    rule.node.body.iter().any(|item| {
        matches!(item, BodyItem::Literal(literal) if literal.node.sign == Sign::Positive
            && matches!(&literal.node.kind, LiteralKind::Atom(other) if std::ptr::eq(other, atom)))
    })
}
