//! The minimality check for components with head cycles, by a second solver (Gebser, Kaufmann and Schaub, IJCAI 2013).
//! Source pointers cannot tell there whether a model is stable.
//!
//! A total assignment is accepted only if no such component's reduct has a smaller model. The atoms that a smaller one
//! lacks are an unfounded set, and their loop nogood is the conflict. Unlike in the paper, partial assignments are
//! never checked, and the second solver is built anew for each check (see `reduct.rs`). A component is skipped while
//! all that it depends on stands as it did when it last passed.

use std::sync::Arc;

use itertools::Itertools;

use super::LoopGraph;
use super::reduct::Reduct;
use crate::solve::cdcl::{
    Config, Conflict, Interrupt, Lit, Outcome, Priority, Propagator, PropagatorId, Solver, State,
};

struct Component {
    bodies: Vec<u32>,
    /// All that a check depends on, and how it stood when one was last passed.
    inputs: Vec<Lit>,
    passed: Vec<bool>,
}

pub struct Minimality {
    id: PropagatorId,
    graph: Arc<LoopGraph>,
    components: Vec<Component>,
    config: Config,
    pub interrupt: Interrupt,
    /// Room for [`Reduct::kept`].
    kept: Vec<Lit>,
    is_in_set: Vec<bool>,
    /// By variable: how many more bodies its positive literal stands for than its negative one.
    votes: Vec<i32>,
}

impl Minimality {
    pub fn install(solver: &mut Solver) -> PropagatorId {
        let (config, interrupt) = (Config { learning: true, ..*solver.config() }, solver.interrupt.clone());
        let (id, (graph, components, kept, is_in_set, votes)) = (solver.next_id(), Default::default());
        let minimality = Self { id, graph, components, config, interrupt, kept, is_in_set, votes };
        solver.add_propagator(Box::new(minimality), Priority::Late)
    }

    /// At the root.
    pub fn add(&mut self, state: &mut State, part: &Arc<LoopGraph>) {
        LoopGraph::grow(&mut self.graph, part);
        let graph = &*self.graph;
        let component = |atoms: &[u32]| {
            let supports = atoms.iter().flat_map(|&atom| &graph.supports[atom as usize]);
            let bodies: Vec<u32> = supports.copied().sorted_unstable().dedup().collect();
            let mut inputs: Vec<Lit> = atoms.iter().map(|&atom| graph.atoms[atom as usize]).collect();
            for body in bodies.iter().map(|&body| &graph.bodies[body as usize]) {
                inputs.push(body.lit);
                inputs.extend(body.weights.iter().flat_map(|weights| &weights.outer).map(|&(lit, _)| lit));
            }
            Component { bodies, inputs, passed: Vec::new() }
        };
        let first = self.components.len();
        self.components.extend((first..graph.head_cycles.len()).map(|index| component(&graph.head_cycles[index])));
        self.votes.resize(state.var_count(), 0);
        let bodies = self.components[first..].iter().flat_map(|component| &component.bodies);
        let lits = bodies.map(|&body| graph.bodies[body as usize].lit);
        lits.clone().for_each(|lit| self.votes[lit.var().index()] += if lit.is_negative() { -1 } else { 1 });
        let voted = lits.map(Lit::var).sorted_unstable().dedup().map(|var| (var, self.votes[var.index()].abs()));
        let voted = voted.filter(|&(_, votes)| votes != 0).collect_vec();
        let most = voted.iter().map(|&(_, votes)| votes).max().unwrap_or(0);
        voted.into_iter().for_each(|(var, votes)| state.bump_by(var, f64::from(votes) / f64::from(most)));
        self.kept.resize(graph.atoms.len(), Lit::FALSE);
        self.is_in_set.resize(graph.atoms.len(), false);
    }

    /// True literals under which a set of true atoms is unfounded, and one of those atoms.
    fn loop_nogood(&mut self, state: &State, set: &[u32]) -> Vec<Lit> {
        let graph = &*self.graph;
        let age = |lit: &Lit| state.position(lit.var());
        set.iter().for_each(|&atom| self.is_in_set[atom as usize] = true);
        let mut nogood = Vec::from_iter(set.iter().map(|&atom| graph.atoms[atom as usize]).min_by_key(age));
        for &index in set.iter().flat_map(|&atom| &graph.supports[atom as usize]) {
            let (index, body) = (index as usize, &graph.bodies[index as usize]);
            if graph.depends_on(index, &self.is_in_set) {
                continue;
            }
            let other_heads = if body.is_choice { &[] } else { &graph.heads[index] };
            let other_heads = other_heads.iter().filter(|&&head| !self.is_in_set[head as usize]);
            let blockers = other_heads.map(|&head| graph.atoms[head as usize]).chain([!body.lit]);
            match blockers.filter(|&lit| state.is_true(lit)).min_by_key(age) {
                Some(blocker) => nogood.push(blocker),
                None => nogood.extend(graph.lost_weight(state, index)),
            }
        }
        set.iter().for_each(|&atom| self.is_in_set[atom as usize] = false);
        nogood
    }
}

impl Propagator for Minimality {
    fn check(&mut self, state: &mut State) -> Result<(), Conflict> {
        for index in 0..self.components.len() {
            let Component { bodies, inputs, passed } = &self.components[index];
            if inputs.iter().map(|&lit| state.is_true(lit)).eq(passed.iter().copied()) {
                continue;
            }
            let graph = &*self.graph;
            let atoms =
                graph.head_cycles[index].iter().copied().filter(|&atom| state.is_true(graph.atoms[atom as usize]));
            let bodies = bodies.iter().copied().filter(|&body| state.is_true(graph.bodies[body as usize].lit));
            let mut reduct =
                Reduct { graph, model: state, atoms: atoms.collect(), bodies: bodies.collect(), kept: &mut self.kept };
            let (outcome, ticks) = reduct.search(|clauses| Solver::new(clauses, self.config, self.interrupt.clone()));
            let unfounded = reduct.atoms;
            state.count_ticks(ticks as usize);
            match outcome {
                Outcome::Refuted(_) => {
                    let component = &mut self.components[index];
                    component.passed = component.inputs.iter().map(|&lit| state.is_true(lit)).collect();
                }
                Outcome::Model => {
                    let nogood = self.loop_nogood(state, &unfounded);
                    return Err(state.conflict(&nogood));
                }
                // Keeps the model from being accepted, until search sees the request to stop for itself.
                Outcome::Paused | Outcome::Stopped => state.schedule(self.id),
            }
        }
        Ok(())
    }

    /// The more bodies hold, the fewer models the reduct has.
    fn decide(&mut self, _state: &mut State, proposal: Option<Lit>) -> Option<Lit> {
        proposal.map(|lit| match self.votes.get(lit.var().index()) {
            None | Some(0) => lit,
            Some(&votes) => lit.var().lit().negated_if(votes < 0),
        })
    }
}
