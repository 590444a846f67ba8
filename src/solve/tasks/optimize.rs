//! Lexicographic optimisation, one objective after the other.
//!
//! Once there is a model, only better ones are looked for. Two searches take turns on one solver: branch and bound
//! lowers the best cost, and [`Cores`] raises a lower bound towards it.

use super::Board;
use super::cores::Cores;
use super::worker::Task;
use crate::solve::Model;
use crate::solve::cdcl::{ClauseKind, Conflict, Lit, Tuning};
use crate::solve::engine::{Cost, Engine};
use crate::solve::propagators::SumId;

/// The work on one objective.
struct Descent {
    /// Assumed while costs must be below the best. If that fails, the best is optimal and must be allowed again.
    guard: Lit,
    /// The cost to beat.
    best: i64,
    limit: Option<SumId>,
    cores: Option<Cores>,
}

pub struct Optimizer {
    /// Earlier objectives are held at their optima.
    level: usize,
    descent: Option<Descent>,
    uses_cores: bool,
    is_turn_of_cores: bool,
    turn_ticks: u64,
    turn_end: u64,
}

impl Optimizer {
    pub fn new(tuning: &Tuning, thread: usize) -> Self {
        Self {
            level: 0,
            descent: None,
            uses_cores: tuning.learning,
            is_turn_of_cores: thread % 2 == 1,
            turn_ticks: if tuning.stress { 20 } else { 200_000 },
            turn_end: 0,
        }
    }

    fn start_descent(&self, engine: &mut Engine, best: i64) -> Result<Descent, Conflict> {
        let is_last = self.level + 1 == engine.costs.len();
        let guard = if is_last { Lit::TRUE } else { engine.solver.core.new_var().lit() };
        let cores = match &engine.costs[self.level] {
            Cost::Sum(sum) if self.uses_cores => Some(Cores::new(guard, sum)),
            _ => None,
        };
        Ok(Descent { guard, best, limit: engine.limit_cost(self.level, guard, i128::from(best) - 1)?, cores })
    }

    /// Demands a cost below `best`, at the root.
    fn beat(&mut self, engine: &mut Engine, best: i64) -> Result<&mut Descent, Conflict> {
        let mut descent = match self.descent.take() {
            Some(descent) => descent,
            None => self.start_descent(engine, best)?,
        };
        let gain = std::mem::replace(&mut descent.best, best) - best;
        if let Some(limit) = descent.limit {
            let (sums, core) = engine.sums();
            sums.tighten(core, limit, gain);
        } else if gain > 0 {
            engine.limit_cost(self.level, descent.guard, i128::from(best) - 1)?;
        }
        Ok(self.descent.insert(descent))
    }

    /// The best cost on this level is optimal.
    fn finish_level(&mut self, engine: &mut Engine, board: &Board) -> Result<(), Conflict> {
        engine.solver.assume([]);
        let guard = self.descent.take().map_or(Lit::TRUE, |descent| descent.guard);
        engine.solver.core.add_clause(&[!guard], ClauseKind::Permanent)?;
        engine.solver.propagate()?;
        let optimum = board.best_costs()[self.level];
        engine.limit_cost(self.level, Lit::TRUE, optimum.into())?;
        self.level += 1;
        Ok(())
    }

    /// Returns whether the turn has passed.
    fn take_turns(&mut self, engine: &Engine) -> bool {
        let ticks = engine.solver.core.stats().ticks;
        let is_over = ticks >= self.turn_end && self.descent.as_ref().is_some_and(|descent| descent.cores.is_some());
        if is_over {
            self.is_turn_of_cores = !self.is_turn_of_cores;
            self.turn_ticks += self.turn_ticks / 4;
            self.turn_end = ticks + self.turn_ticks;
        }
        is_over
    }
}

impl Task for Optimizer {
    fn prepare(&mut self, engine: &mut Engine, board: &Board) -> Result<(), Conflict> {
        let Some(best) = board.best_costs().get(self.level).copied() else { return Ok(()) };
        let has_turned = self.take_turns(engine);
        let is_better = self.descent.as_ref().is_none_or(|descent| best < descent.best);
        // A model and a core both leave the solver without assumptions.
        if !has_turned && !is_better && !engine.solver.assumptions.is_empty() {
            return Ok(());
        }
        engine.solver.assume([]);
        engine.solver.propagate()?;
        let is_turn_of_cores = self.is_turn_of_cores;
        let descent = self.beat(engine, best)?;
        let mut assumptions = vec![descent.guard];
        if let Some(cores) = &mut descent.cores {
            if has_turned && !is_turn_of_cores {
                cores.rewrite_objective(engine, best);
            }
            cores.bound(engine, best)?;
            if is_turn_of_cores {
                assumptions.extend(cores.assumptions(engine));
            }
        }
        engine.solver.assume(assumptions);
        Ok(())
    }

    fn after_model(&mut self, engine: &mut Engine, board: &Board, model: &Model) -> Result<(), Conflict> {
        {
            let mut best = board.best_costs();
            if best.is_empty() || model.costs < *best {
                best.clone_from(&model.costs);
            }
        }
        engine.solver.core.anchor_phases();
        engine.solver.assume([]);
        if let Some(Descent { cores: Some(cores), best, .. }) = &mut self.descent
            && self.is_turn_of_cores
        {
            engine.solver.propagate()?;
            cores.assume_more(engine, *best);
        }
        Ok(())
    }

    fn after_refutation(&mut self, engine: &mut Engine, board: &Board, count: usize) -> Result<(), Conflict> {
        match &mut self.descent {
            Some(Descent { cores: Some(cores), .. }) if count > 1 => cores.add(engine, count),
            _ => self.finish_level(engine, board),
        }
    }
}
