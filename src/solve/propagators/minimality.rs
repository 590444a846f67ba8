//! The minimality check for components with head cycles, where sources cannot tell whether a model is stable.
//!
//! Each such component has a second solver, whose models are the unfounded sets of the first one's model. It reads
//! that model as assumptions, so that what it learns serves all later checks.

use std::sync::Arc;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::{AtLeast, LoopGraph, Sums};
use crate::solve::cdcl::{Conflict, Core, Lit, Outcome, Priority, Propagator, PropagatorId, Solver, Var};

struct Tester {
    solver: Solver,
    /// Pairs of a variable of the main solver and its copy.
    mirrors: Vec<(Var, Lit)>,
    /// For each atom of the component: it is true and stays true without the unfounded set.
    kept: Vec<Lit>,
}

struct TesterBuilder<'a> {
    outer: &'a Core,
    core: Core,
    mirrors: FxHashMap<Var, Lit>,
}

impl TesterBuilder<'_> {
    fn mirror(&mut self, lit: Lit) -> Lit {
        match self.outer.value(lit) {
            Some(value) => Lit::FALSE.negated_if(value),
            None => {
                self.mirrors.entry(lit.var()).or_insert_with(|| self.core.new_var().lit()).negated_if(lit.is_negative())
            }
        }
    }
}

impl Tester {
    /// The smaller model must satisfy the reduct, and lack some atom.
    fn new(main: &Solver, graph: &LoopGraph, atoms: &[u32]) -> Self {
        let mut builder = TesterBuilder { outer: &main.core, core: Core::default(), mirrors: FxHashMap::default() };
        let mut sums = Sums::default();
        let kept: Vec<Lit> = atoms.iter().map(|_| builder.core.new_var().lit()).collect();
        let kept_lit = |atom: &u32| kept[atoms.partition_point(|other| other < atom)];
        let mut dropped = Vec::new();
        for atom in atoms {
            let (is_true, is_dropped) = (builder.mirror(graph.atoms[*atom as usize]), builder.core.new_var().lit());
            builder.core.load_clause([!kept_lit(atom), is_true]);
            builder.core.load_clause([!is_dropped, is_true]);
            builder.core.load_clause([!is_dropped, !kept_lit(atom)]);
            builder.core.load_clause([is_dropped, kept_lit(atom), !is_true]);
            dropped.push(is_dropped);
        }
        builder.core.load_clause(dropped.iter().copied());
        for index in atoms.iter().flat_map(|&atom| &graph.supports[atom as usize]).sorted_unstable().dedup() {
            let (index, body) = (*index as usize, &graph.bodies[*index as usize]);
            let inner = graph.inner[index].iter().map(kept_lit);
            let mut fails = vec![!builder.mirror(body.lit)];
            if let Some(weights) = &body.weights {
                let outer = weights.outer.iter().map(|&(lit, weight)| (builder.mirror(lit), weight));
                let terms = inner.zip(weights.inner.iter().copied()).chain(outer);
                let too_light = AtLeast::at_most(terms, i128::from(weights.bound) - 1);
                let is_too_light = builder.core.new_var().lit();
                sums.load(&mut builder.core, is_too_light, too_light);
                fails.push(is_too_light);
            } else {
                fails.extend(inner.map(|lit| !lit));
            }
            if body.is_choice {
                for head in &graph.heads[index] {
                    let is_true = builder.mirror(graph.atoms[*head as usize]);
                    builder.core.load_clause(fails.iter().copied().chain([!is_true, kept_lit(head)]));
                }
            } else {
                builder.core.load_clause(fails.into_iter().chain(graph.heads[index].iter().map(kept_lit)));
            }
        }
        // A conflict here stays with the core, and refutes every check.
        let _ = builder.core.finish_loading();
        let mirrors = builder.mirrors.into_iter().sorted_unstable().collect();
        let mut solver = main.assistant(builder.core);
        solver.add_propagator(Box::new(sums), Priority::Early);
        Self { solver, mirrors, kept }
    }

    fn look_for_smaller_model(&mut self, outer: &Core) -> Outcome {
        let assumptions = self.mirrors.iter().map(|&(var, copy)| copy.negated_if(outer.is_false(var.lit())));
        self.solver.assume(assumptions);
        self.solver.search(u64::MAX)
    }
}

pub struct Minimality {
    id: PropagatorId,
    graph: Arc<LoopGraph>,
    testers: Vec<Tester>,
    is_in_set: Vec<bool>,
}

impl Minimality {
    pub fn install(solver: &mut Solver, graph: Arc<LoopGraph>) {
        let testers = graph.head_cycles.iter().map(|atoms| Tester::new(solver, &graph, atoms)).collect();
        let minimality = Self { id: solver.next_id(), is_in_set: vec![false; graph.atoms.len()], graph, testers };
        solver.add_propagator(Box::new(minimality), Priority::Late);
    }

    /// True literals under which a set of true atoms is unfounded, and one of those atoms.
    fn loop_nogood(&mut self, core: &Core, set: &[u32]) -> Vec<Lit> {
        let graph = &*self.graph;
        let age = |lit: &Lit| core.position(lit.var());
        set.iter().for_each(|&atom| self.is_in_set[atom as usize] = true);
        let mut nogood = Vec::from_iter(set.iter().map(|&atom| graph.atoms[atom as usize]).min_by_key(age));
        for &index in set.iter().flat_map(|&atom| &graph.supports[atom as usize]) {
            let (index, body) = (index as usize, &graph.bodies[index as usize]);
            if graph.depends_on(index, &self.is_in_set) {
                continue;
            }
            let rivals = if body.is_choice { &[] } else { &graph.heads[index] };
            let rivals = rivals.iter().filter(|&&head| !self.is_in_set[head as usize]);
            let blockers = rivals.map(|&head| graph.atoms[head as usize]).chain([!body.lit]);
            match blockers.filter(|&lit| core.is_true(lit)).min_by_key(age) {
                Some(blocker) => nogood.push(blocker),
                None => nogood.extend(graph.lost_weight(core, index)),
            }
        }
        set.iter().for_each(|&atom| self.is_in_set[atom as usize] = false);
        nogood
    }
}

impl Propagator for Minimality {
    fn check(&mut self, core: &mut Core) -> Result<(), Conflict> {
        for (index, tester) in self.testers.iter_mut().enumerate() {
            match tester.look_for_smaller_model(core) {
                Outcome::Refuted(_) => {}
                Outcome::Model => {
                    let atoms = self.graph.head_cycles[index].iter().zip(&tester.kept);
                    let is_dropped = |&(&atom, &kept): &(&u32, &Lit)| {
                        core.is_true(self.graph.atoms[atom as usize]) && tester.solver.core.is_false(kept)
                    };
                    let set: Vec<u32> = atoms.filter(is_dropped).map(|(&atom, _)| atom).collect();
                    let nogood = self.loop_nogood(core, &set);
                    return Err(core.conflict(&nogood));
                }
                // Keeps the model from being accepted, until search sees the request to stop for itself.
                Outcome::Paused | Outcome::Stopped => core.schedule(self.id),
            }
        }
        Ok(())
    }
}
