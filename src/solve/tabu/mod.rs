//! Tabu search for a model of the clauses, after TabuCol (Hertz and de Werra, Computing 1987), with the tenure of Galinier
//! and Hao (Journal of Combinatorial Optimization 1999).
//!
//! Exactly one literal of each choice is true at all times. Each step makes the best move that satisfies a violated
//! clause, also if that violates more, and forbids the way back for a while. Unlike in the papers, the constraints are
//! any clauses, and a variable that is in no choice is flipped on its own.
//!
//! A model only becomes the solver's phases, so search confirms it, and nothing here can make a result wrong.

mod assignment;
mod choices;

use self::assignment::Assignment;
use self::choices::Choices;
use super::cdcl::{Conflict, Interrupt, Lit, Solver, State, Var};
use super::tuning::{
    HOPELESS_TABU_WAIT, MOST_WEIGHED_CLAUSES, NEAR_MISS, STRESS_TABU_TICKS, TABU_DIVISOR, TABU_TENURE, TABU_WAIT,
};

/// Gives tabu search its turns.
pub struct Walks {
    /// In ticks.
    due: u64,
}

struct Walk<'a> {
    choices: &'a Choices,
    assignment: Assignment<'a>,
    step: u64,
    /// By literal: the step until which it may not become true.
    tabu_until: Vec<u64>,
    /// Of violated clauses, so far.
    fewest: usize,
    random: fastrand::Rng,
}

/// The literals that become true. A lone flip has the same one twice.
#[derive(Clone, Copy)]
struct Move {
    enters: Lit,
    leaves: Lit,
}

impl Walks {
    pub fn new(solver: &Solver) -> Self {
        Self { due: if solver.config().stress { 0 } else { TABU_WAIT * solver.state.size() } }
    }

    /// Takes a turn if one is due. The assumptions stay.
    pub fn advance(&mut self, solver: &mut Solver) -> Result<(), Conflict> {
        let now = solver.state.stats().ticks;
        if now < self.due {
            return Ok(());
        }
        self.due = now.saturating_mul(HOPELESS_TABU_WAIT).max(1);
        if !solver.state.has_only_clauses() {
            return Ok(());
        }
        solver.backtrack(0);
        solver.propagate()?;
        let choices = Choices::find(&solver.state);
        let mut walk = Walk::new(&choices, &solver.state, now ^ solver.config().seed);
        walk.run(if solver.config().stress { STRESS_TABU_TICKS } else { now / TABU_DIVISOR }, &solver.interrupt);
        if walk.fewest == 0 {
            solver.state.anchor_phases_at(&walk.assignment.values);
            self.due = u64::MAX;
        } else if walk.fewest <= NEAR_MISS {
            self.due = 2 * now + 1;
        }
        Ok(())
    }
}

impl<'a> Walk<'a> {
    /// Starts near the solver's phases.
    fn new(choices: &'a Choices, state: &State, seed: u64) -> Self {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut values: Vec<Lit> = (0..state.var_count()).map(|index| state.phase(Var::from_index(index))).collect();
        for members in choices.iter() {
            let advised = members.iter().position(|lit| values[lit.var().index()] == *lit);
            let chosen = advised.unwrap_or_else(|| random.usize(..members.len()));
            members
                .iter()
                .enumerate()
                .for_each(|(index, lit)| values[lit.var().index()] = lit.negated_if(index != chosen));
        }
        let (tabu_until, assignment) = (vec![0; 2 * values.len()], Assignment::new(&choices.clauses, values));

        let fewest = assignment.violated_count();
        Self { choices, assignment, step: 0, tabu_until, fewest, random }
    }

    fn run(&mut self, budget: u64, interrupt: &Interrupt) {
        while self.fewest > 0 && self.assignment.ticks < budget && !interrupt.is_raised() {
            self.step += 1;
            let Some(Move { enters, leaves }) = self.best_move() else { continue };
            self.assignment.make_true(enters);
            if leaves != enters {
                self.assignment.make_true(leaves);
            }
            let violated = self.assignment.violated_count();
            self.tabu_until[(!leaves).index()] =
                self.step + self.random.u64(..TABU_TENURE) + violated.min(MOST_WEIGHED_CLAUSES) as u64;
            self.fewest = self.fewest.min(violated);
        }
    }

    /// A forbidden move is allowed if it beats all assignments so far. Ties are broken at random.
    fn best_move(&mut self) -> Option<Move> {
        let Self { choices, assignment, random, .. } = self;
        let violated = assignment.violated_count();
        let record = self.fewest as i32 - violated as i32;
        let (mut best, mut least, mut ties, mut weighed) = (None, i32::MAX, 0, 0);
        let mut weigh = |candidate @ Move { enters, leaves }: Move| {
            let harm = assignment.harm(enters.var()) + if leaves == enters { 0 } else { assignment.harm(leaves.var()) };
            weighed += 1;
            if harm <= least && (self.tabu_until[enters.index()] < self.step || harm < record) {
                ties = if harm < least { 1 } else { ties + 1 };
                least = harm;
                best = if random.u32(..ties) == 0 { Some(candidate) } else { best };
            }
        };
        let skipped = self.step as usize % violated.saturating_sub(MOST_WEIGHED_CLAUSES - 1).max(1);
        for &lit in (skipped..violated).take(MOST_WEIGHED_CLAUSES).flat_map(|index| assignment.violated(index)) {
            if let Some(choice) = choices.owner(!lit) {
                let others = choices.members(choice).iter().filter(|&&member| member != !lit);
                others.for_each(|&enters| weigh(Move { enters, leaves: lit }));
            } else {
                let chosen =
                    choices.owner(lit).and_then(|id| choices.members(id).iter().find(|&&it| assignment.is_true(it)));
                weigh(Move { enters: lit, leaves: chosen.map_or(lit, |&chosen| !chosen) });
            }
        }

        assignment.ticks += 1 + weighed / 4;
        best
    }
}

#[cfg(test)]
mod tests {
    use itertools::Itertools;

    use super::*;

    #[test]
    fn finds_a_planted_colouring() {
        let (mut state, mut random) = (State::default(), fastrand::Rng::with_seed(1));
        let nodes: Vec<[Lit; 4]> = (0..100).map(|_| [(); 4].map(|()| state.new_var().lit())).collect();
        for colours in &nodes {
            state.load_clause(*colours);
            colours.iter().array_combinations().for_each(|[&a, &b]| state.load_clause([!a, !b]));
        }
        for [x, y] in (0..nodes.len()).array_combinations().filter(|[x, y]| x % 4 != y % 4 && random.u8(..9) == 0) {
            nodes[x].iter().zip(nodes[y]).for_each(|(&a, b)| state.load_clause([!a, !b]));
        }
        state.finish_loading().unwrap();

        let choices = Choices::find(&state);
        assert_eq!(choices.iter().count(), nodes.len());
        let mut walk = Walk::new(&choices, &state, 1);
        walk.run(20_000_000, &Interrupt::default());
        state.for_each_permanent_clause(|clause| assert!(clause.iter().any(|&lit| walk.assignment.is_true(lit))));
    }
}
