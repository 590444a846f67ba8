//! Unfounded sets, by source pointers (Simons, Niemelä and Soininen, Artificial Intelligence 2002; Gebser, Kaufmann and
//! Schaub, Artificial Intelligence 2012): makes atoms false that could only be derived from each other.
//!
//! At a fixpoint, each atom on a cycle that is not false has a *source*: a body that may still hold, and whose own
//! atoms in the component have sources and lower ranks. So sources form no cycle, and stay good when search backtracks.
//! Atoms that can get none are an unfounded set, and are made false because its external bodies are.
//!
//! The ranks are our addition. They let an atom switch to another source without taking away those of its dependents.
//! The loop nogood is not added as a clause either: it is a reason that lasts as long as its level.

use std::collections::VecDeque;
use std::sync::Arc;

use super::LoopGraph;
use crate::solve::cdcl::{Conflict, Lit, Priority, Propagator, PropagatorId, Solver, State};

const NO_SOURCE: u32 = u32::MAX;
/// The rank of an atom without a source.
const UNRANKED: u64 = u64::MAX;

/// A queue that holds each number at most once.
#[derive(Default)]
struct Worklist {
    queue: VecDeque<u32>,
    is_queued: Vec<bool>,
}

impl Worklist {
    #[inline]
    fn push(&mut self, item: u32) {
        if !std::mem::replace(&mut self.is_queued[item as usize], true) {
            self.queue.push_back(item);
        }
    }

    #[inline]
    fn pop(&mut self) -> Option<usize> {
        let item = self.queue.pop_front()? as usize;
        self.is_queued[item] = false;
        Some(item)
    }
}

#[derive(Default)]
pub struct Unfounded {
    id: PropagatorId,
    graph: Arc<LoopGraph>,
    sources: Vec<u32>,
    ranks: Vec<u64>,
    /// Atoms whose sources may have gone bad.
    suspects: Worklist,
    /// Bodies that may have become fit to be sources.
    candidates: Worklist,
    /// Each atom without a source is here, or in `dormant` under the level on which it became false.
    pending: Vec<u32>,
    dormant: Vec<Vec<u32>>,
    /// The unfounded set being built.
    set: Vec<u32>,
    is_in_set: Vec<bool>,
    reason: Vec<Lit>,
}

impl Unfounded {
    pub fn install(solver: &mut Solver) -> PropagatorId {
        solver.add_propagator(Box::new(Self { id: solver.next_id(), ..Self::default() }), Priority::Late)
    }

    pub fn graph(&self) -> &Arc<LoopGraph> {
        &self.graph
    }

    /// At the root.
    pub fn add(&mut self, state: &mut State, part: &Arc<LoopGraph>) {
        let (id, first_atom, first_body) = (self.id, self.graph.atoms.len(), self.graph.bodies.len());
        LoopGraph::grow(&mut self.graph, part);
        let graph = &*self.graph;
        for (index, body) in graph.bodies.iter().enumerate().skip(first_body) {
            let weighed = body.weights.iter().flat_map(|weights| {
                let inner = graph.inner[index].iter().map(|&atom| graph.atoms[atom as usize]);
                inner.chain(weights.outer.iter().map(|&(lit, _)| lit))
            });
            for lit in weighed.chain([body.lit]) {
                if state.value(lit).is_none() {
                    state.watch(!lit, id, index as u32);
                }
            }
        }
        state.schedule(id);
        let count = graph.atoms.len();
        self.sources.resize(count, NO_SOURCE);
        self.ranks.resize(count, UNRANKED);
        self.suspects.is_queued.resize(count, false);
        self.candidates.is_queued.resize(graph.bodies.len(), false);
        self.is_in_set.resize(count, false);
        self.pending.extend(first_atom as u32..count as u32);
    }

    /// If a body may hold through atoms of ranks below `limit`, the highest of those ranks.
    #[inline]
    fn rank_of_body(&self, state: &State, body: usize, limit: u64) -> Option<u64> {
        let graph = &*self.graph;
        if state.is_false(graph.bodies[body].lit) {
            return None;
        }
        let Some(weights) = &graph.bodies[body].weights else { return self.highest_rank(body, limit) };
        let outer = weights.outer.iter().filter(|&&(lit, _)| !state.is_false(lit));
        let mut missing = weights.bound - outer.map(|&(_, weight)| weight).sum::<i64>();
        let mut highest = 0;
        for (&atom, &weight) in graph.inner[body].iter().zip(&weights.inner) {
            let rank = self.ranks[atom as usize];
            if missing > 0 && rank < limit && !state.is_false(graph.atoms[atom as usize]) {
                missing -= weight;
                highest = highest.max(rank);
            }
        }
        (missing <= 0).then_some(highest)
    }

    #[inline]
    fn highest_rank(&self, body: usize, limit: u64) -> Option<u64> {
        let mut ranks = self.graph.inner[body].iter().map(|&atom| self.ranks[atom as usize]);
        ranks.try_fold(0, |highest, rank| (rank < limit).then(|| rank.max(highest)))
    }

    #[inline]
    fn suspect_heads(graph: &LoopGraph, sources: &[u32], suspects: &mut Worklist, body: u32) {
        let heads = graph.heads[body as usize].iter();
        heads.filter(|&&head| sources[head as usize] == body).for_each(|&head| suspects.push(head));
    }

    /// Takes away bad sources. An atom that has another of a lower rank switches to it, which spares its dependents.
    fn drop_bad_sources(&mut self, state: &mut State) {
        while let Some(atom) = self.suspects.pop() {
            let (graph, source, rank) = (&*self.graph, self.sources[atom], self.ranks[atom]);
            state.count_ticks(2);
            if state.is_false(graph.atoms[atom]) {
                // Its source will be open again by the time that the atom is.
                if graph.bodies[source as usize].weights.is_none() && self.highest_rank(source as usize, rank).is_some()
                {
                    continue;
                }
            } else if let Some(&body) =
                graph.supports[atom].iter().find(|&&body| self.rank_of_body(state, body as usize, rank).is_some())
            {
                self.sources[atom] = body;
                continue;
            }
            (self.sources[atom], self.ranks[atom]) = (NO_SOURCE, UNRANKED);
            self.pending.push(atom as u32);
            for &body in &graph.dependents[atom] {
                Self::suspect_heads(graph, &self.sources, &mut self.suspects, body);
            }
        }
    }

    fn needs_source(&self, state: &State, atom: u32) -> bool {
        self.sources[atom as usize] == NO_SOURCE && !state.is_false(self.graph.atoms[atom as usize])
    }

    fn find_sources(&mut self, state: &mut State) {
        let graph = &*self.graph;
        for &atom in &self.pending {
            if self.needs_source(state, atom) {
                let open = graph.supports[atom as usize]
                    .iter()
                    .filter(|&&body| !state.is_false(graph.bodies[body as usize].lit));
                open.for_each(|&body| self.candidates.push(body));
            }
        }
        while let Some(body) = self.candidates.pop() {
            state.count_ticks(1);
            if !graph.heads[body].iter().any(|&head| self.needs_source(state, head)) {
                continue;
            }
            let Some(rank) = self.rank_of_body(state, body, UNRANKED) else { continue };
            for &head in &graph.heads[body] {
                if self.needs_source(state, head) {
                    (self.sources[head as usize], self.ranks[head as usize]) = (body as u32, rank + 1);
                    graph.dependents[head as usize].iter().for_each(|&body| self.candidates.push(body));
                }
            }
        }
        self.pending.retain(|&atom| self.sources[atom as usize] == NO_SOURCE);
    }

    /// Grows a small unfounded set from an atom that can get no source, and makes it false.
    fn falsify_set_of(&mut self, state: &mut State, atom: u32) -> Result<(), Conflict> {
        self.grow_set(state, atom);
        let graph = &*self.graph;
        self.reason.clear();
        for &body in self.set.iter().flat_map(|&atom| &graph.supports[atom as usize]) {
            let (body, lit) = (body as usize, graph.bodies[body as usize].lit);
            if graph.depends_on(body, &self.is_in_set) {
                continue;
            }
            if state.is_false(lit) {
                self.reason.push(!lit);
            } else {
                self.reason.extend(graph.lost_weight(state, body));
            }
        }
        self.reason.retain(|&lit| !state.is_fact(lit));
        self.set.iter().for_each(|&atom| self.is_in_set[atom as usize] = false);
        state.count_ticks(2 * self.set.len() + self.reason.len());
        let reason = state.reason(&self.reason);
        let lits = self.set.iter().map(|&atom| graph.atoms[atom as usize]);
        // Of the true atoms, the oldest makes for the longest backjump.
        match lits.clone().filter(|&lit| state.is_true(lit)).min_by_key(|lit| state.position(lit.var())) {
            Some(lit) => state.imply_for(!lit, reason),
            None => lits.into_iter().try_for_each(|lit| state.imply_for(!lit, reason)),
        }
    }

    fn grow_set(&mut self, state: &State, first: u32) {
        let graph = &*self.graph;
        self.set.clear();
        self.set.push(first);
        self.is_in_set[first as usize] = true;
        let mut next = 0;
        while let Some(&atom) = self.set.get(next) {
            next += 1;
            for body in graph.supports[atom as usize].iter().map(|&body| body as usize) {
                let is_plain = graph.bodies[body].weights.is_none();
                if state.is_false(graph.bodies[body].lit) || (is_plain && graph.depends_on(body, &self.is_in_set)) {
                    continue;
                }
                for &inner in &graph.inner[body] {
                    if self.needs_source(state, inner) && !std::mem::replace(&mut self.is_in_set[inner as usize], true)
                    {
                        self.set.push(inner);
                        if is_plain {
                            break;
                        }
                    }
                }
            }
        }
    }
}

impl Propagator for Unfounded {
    fn notify(&mut self, state: &mut State, _lit: Lit, body: u32) -> Result<(), Conflict> {
        Self::suspect_heads(&self.graph, &self.sources, &mut self.suspects, body);
        if !self.suspects.queue.is_empty() {
            state.schedule(self.id);
        }
        Ok(())
    }

    fn propagate(&mut self, state: &mut State) -> Result<(), Conflict> {
        self.drop_bad_sources(state);
        if self.pending.is_empty() {
            return Ok(());
        }
        state.request_undo(self.id);
        self.find_sources(state);
        for index in 0..self.pending.len() {
            if self.needs_source(state, self.pending[index]) {
                self.falsify_set_of(state, self.pending[index])?;
            }
        }
        self.dormant.resize_with(self.dormant.len().max(state.level() as usize + 1), Vec::new);
        for atom in self.pending.drain(..) {
            self.dormant[state.level_of(self.graph.atoms[atom as usize].var()) as usize].push(atom);
        }
        Ok(())
    }

    fn undo(&mut self, state: &mut State, level: u32) {
        let kept = self.dormant.len().min(level as usize + 1);
        self.pending.extend(self.dormant.drain(kept..).flatten());
        if !self.pending.is_empty() {
            state.schedule(self.id);
        }
        state.request_undo(self.id);
    }
}
