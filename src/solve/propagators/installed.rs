//! The propagators for what a program may have besides rules without loops. Each is installed when it is first needed.

use std::sync::Arc;

use super::{Acyclicity, Heuristics, LoopGraph, Minimality, Unfounded};
use crate::program::{Edge, Heuristic};
use crate::solve::cdcl::{Interrupt, PropagatorId, Solver};
use crate::solve::completion::AtomLits;

/// Every method needs the solver at the root.
#[derive(Clone, Copy, Debug, Default)]
pub struct Installed {
    heuristics: Option<PropagatorId>,
    acyclicity: Option<PropagatorId>,
    unfounded: Option<PropagatorId>,
    minimality: Option<PropagatorId>,
}

impl Installed {
    pub fn add_heuristics(&mut self, solver: &mut Solver, heuristics: &[Heuristic], lits: &AtomLits) {
        if !heuristics.is_empty() {
            let id = *self.heuristics.get_or_insert_with(|| Heuristics::install(solver));
            let (propagator, state) = solver.propagator::<Heuristics>(id);
            propagator.add(state, heuristics, lits);
        }
    }

    pub fn set_edges(&mut self, solver: &mut Solver, edges: &[Edge], lits: &AtomLits) {
        if !edges.is_empty() {
            let id = *self.acyclicity.get_or_insert_with(|| Acyclicity::install(solver));
            let (propagator, state) = solver.propagator::<Acyclicity>(id);
            propagator.set(state, edges, lits);
        }
    }

    pub fn add_loops(&mut self, solver: &mut Solver, loops: &Arc<LoopGraph>) {
        if !loops.atoms.is_empty() {
            let id = *self.unfounded.get_or_insert_with(|| Unfounded::install(solver));
            let (propagator, state) = solver.propagator::<Unfounded>(id);
            propagator.add(state, loops);
        }
        if loops.head_cycles.len() > 0 {
            let id = *self.minimality.get_or_insert_with(|| Minimality::install(solver));
            let (propagator, state) = solver.propagator::<Minimality>(id);
            propagator.add(state, loops);
        }
    }

    /// All that have been added.
    pub fn loops(&self, solver: &Solver) -> Arc<LoopGraph> {
        self.unfounded.map_or_else(Arc::default, |id| Arc::clone(solver.peek::<Unfounded>(id).graph()))
    }

    /// On any level.
    pub fn set_interrupt(&self, solver: &mut Solver, interrupt: Interrupt) {
        if let Some(id) = self.minimality {
            solver.propagator::<Minimality>(id).0.interrupt = interrupt.clone();
        }
        solver.interrupt = interrupt;
    }
}
