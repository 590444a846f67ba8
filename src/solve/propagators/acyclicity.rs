//! `#edge`: the acyclicity propagator (Gebser, Janhunen and Rintanen, JELIA 2014).
//!
//! When an edge becomes true, one search goes forwards from its target and one backwards from its source, along true
//! edges. Each edge from the first set of nodes to the second would close a cycle, and is made false with the path as
//! its reason. So at a fixpoint the true edges form no cycle. Nothing is kept between searches, and edges that lie on
//! no cycle of the whole graph are dropped at the start.

use crate::program::Edge;
use crate::solve::cdcl::{Conflict, Lit, Priority, Propagator, PropagatorId, Solver, State};
use crate::solve::completion::AtomLits;
use crate::solve::groups::{ACYCLIC, Groups};

#[derive(Clone, Copy)]
struct ConditionalEdge {
    /// Its source and its target.
    ends: [u32; 2],
    lit: Lit,
}

/// A search along true edges, forwards or backwards.
struct Sweep {
    /// Which end of an edge the search arrives at.
    towards: usize,
    edges_at: Groups<u32>,
    reached: Vec<u32>,
    /// For each node reached, the edge that led there, or `START`.
    via: Vec<u32>,
}

const UNREACHED: u32 = u32::MAX;
const START: u32 = u32::MAX - 1;

impl Sweep {
    fn new(edges: &[ConditionalEdge], node_count: usize, towards: usize) -> Self {
        let pairs = || edges.iter().zip(0..).map(|(edge, index)| (edge.ends[1 - towards] as usize, index));
        Self {
            towards,
            edges_at: Groups::collect(node_count, pairs),
            reached: Vec::new(),
            via: vec![UNREACHED; node_count],
        }
    }

    fn run(&mut self, state: &mut State, edges: &[ConditionalEdge], start: u32) {
        self.reached.drain(..).for_each(|node| self.via[node as usize] = UNREACHED);
        self.reached.push(start);
        self.via[start as usize] = START;
        let mut next = 0;
        while let Some(&node) = self.reached.get(next) {
            next += 1;
            for &index in &self.edges_at[node as usize] {
                let edge = edges[index as usize];
                if state.is_true(edge.lit) && self.via[edge.ends[self.towards] as usize] == UNREACHED {
                    self.via[edge.ends[self.towards] as usize] = index;
                    self.reached.push(edge.ends[self.towards]);
                }
            }
        }
        state.count_ticks(2 * next);
    }

    /// The conditions of the edges between the start and a node.
    fn path<'a>(&'a self, edges: &'a [ConditionalEdge], node: u32) -> impl Iterator<Item = Lit> + 'a {
        let edge_to = |node: u32| edges.get(self.via[node as usize] as usize);
        std::iter::successors(edge_to(node), move |edge| edge_to(edge.ends[1 - self.towards])).map(|edge| edge.lit)
    }
}

pub struct Acyclicity {
    id: PropagatorId,
    /// Only edges on a cycle of the whole graph.
    edges: Vec<ConditionalEdge>,
    forwards: Sweep,
    backwards: Sweep,
    /// Edges that have become true since the last propagation.
    fresh: Vec<u32>,
}

impl Acyclicity {
    pub fn install(solver: &mut Solver) -> PropagatorId {
        let (forwards, backwards) = (Sweep::new(&[], 0, 1), Sweep::new(&[], 0, 0));
        let empty = Self { id: solver.next_id(), edges: Vec::new(), forwards, backwards, fresh: Vec::new() };
        solver.add_propagator(Box::new(empty), Priority::Normal)
    }

    /// Replaces the edges, at the root.
    pub fn set(&mut self, state: &mut State, declared: &[Edge], lits: &AtomLits) {
        let id = self.id;
        for (edge, index) in self.edges.iter().zip(0..) {
            if state.value(edge.lit).is_none() {
                state.unwatch(edge.lit, id, index);
            }
        }
        let mut edges: Vec<ConditionalEdge> = declared
            .iter()
            .map(|edge| ConditionalEdge { ends: [edge.from.0, edge.to.0], lit: lits.of(edge.condition) })
            .collect();
        let node_count = edges.iter().flat_map(|edge| edge.ends).max().map_or(0, |last| last as usize + 1);
        let components_of = |is_present: &dyn Fn(Lit) -> bool| {
            let pairs =
                || edges.iter().filter(|edge| is_present(edge.lit)).map(|edge| (edge.ends[0] as usize, edge.ends[1]));
            Groups::collect(node_count, pairs).cyclic_components()
        };
        let has_cycle = components_of(&|lit| state.is_true(lit)).iter().any(|&component| component != ACYCLIC);
        let components = components_of(&|lit| !state.is_false(lit));
        if has_cycle {
            // The solver remembers a conflict at the root.
            state.conflict(&[]);
        }
        edges.retain(|edge| {
            let [from, to] = edge.ends.map(|node| components[node as usize]);
            from == to && from != ACYCLIC
        });
        for (edge, index) in edges.iter().zip(0..) {
            if state.value(edge.lit).is_none() {
                state.watch(edge.lit, id, index);
            }
        }
        let (forwards, backwards) = (Sweep::new(&edges, node_count, 1), Sweep::new(&edges, node_count, 0));
        *self = Self { id, edges, forwards, backwards, fresh: Vec::new() };
    }

    /// Makes every edge false that would close a cycle with a true one.
    fn forbid_cycles_through(&mut self, state: &mut State, edge: ConditionalEdge) -> Result<(), Conflict> {
        let edges = &self.edges;
        self.forwards.run(state, edges, edge.ends[1]);
        if self.forwards.via[edge.ends[0] as usize] != UNREACHED {
            let cycle: Vec<Lit> = self.forwards.path(edges, edge.ends[0]).chain([edge.lit]).collect();
            return Err(state.conflict(&cycle));
        }
        self.backwards.run(state, edges, edge.ends[0]);
        for &index in self.forwards.reached.iter().flat_map(|&node| &self.forwards.edges_at[node as usize]) {
            let ConditionalEdge { ends: [from, to], lit } = edges[index as usize];
            if self.backwards.via[to as usize] != UNREACHED && !state.is_false(lit) {
                let path = self.forwards.path(edges, from).chain(self.backwards.path(edges, to));
                state.imply_because(!lit, &path.chain([edge.lit]).collect::<Vec<_>>())?;
            }
        }
        Ok(())
    }
}

impl Propagator for Acyclicity {
    fn notify(&mut self, state: &mut State, _lit: Lit, index: u32) -> Result<(), Conflict> {
        self.fresh.push(index);
        state.schedule(self.id);
        Ok(())
    }

    fn propagate(&mut self, state: &mut State) -> Result<(), Conflict> {
        while let Some(edge) = self.fresh.pop().map(|index| self.edges[index as usize]) {
            if state.is_true(edge.lit) {
                self.forbid_cycles_through(state, edge)?;
            }
        }
        Ok(())
    }
}
