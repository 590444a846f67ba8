//! The CDCL loop, under assumptions (Eén and Sörensson, SAT 2003): propagate, learn from a conflict or decide, and keep
//! house in between.
//!
//! A decision is made only when propagation is at a fixpoint without a conflict. Assumptions are the first decisions,
//! one on each level, so every learnt clause holds without them. A model is a total assignment that each propagator's
//! last check has accepted.
//!
//! Unlike in MiniSat, search can pause and go on from where it was, propagators may replace a decision, and a restart
//! reuses the part of the trail that would be decided again (van der Tak, Ramos and Heule, JSAT 2011). Without
//! learning, the loop is plain backtracking (DPLL).

use super::clauses::LateImplication;
use super::schedule::Reduction;
use super::trail::Trail;
use super::{Conflict, Earlier, Lit, Solver, State, Var};
use crate::solve::tuning::{RESTARTS_PER_FRESH_ORDER, SIMPLIFICATION_TICKS};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    /// The assignment is total and satisfies everything.
    Model,
    /// No model satisfies the first so many assumptions.
    Refuted(usize),
    /// The budget of conflicts is spent.
    Paused,
    Stopped,
}

impl Solver {
    /// Goes on from the current assignment, for at most `budget` conflicts.
    pub fn search(&mut self, budget: u64) -> Outcome {
        let mut limit = self.state.stats.conflicts.saturating_add(budget);
        loop {
            match self.step(limit) {
                Ok(None) => {}
                Ok(Some(outcome)) => return outcome,
                Err(Conflict) => {
                    if let Some(refuted) = self.resolve_conflict() {
                        return Outcome::Refuted(refuted);
                    }
                    if self.pause_at.is_some_and(|at| self.state.stats.ticks >= at) {
                        limit = 0;
                    }
                }
            }
        }
    }

    fn step(&mut self, conflict_limit: u64) -> Result<Option<Outcome>, Conflict> {
        self.propagate()?;
        if self.interrupt.is_raised() {
            return Ok(Some(Outcome::Stopped));
        }
        if self.state.stats.conflicts >= conflict_limit {
            return Ok(Some(Outcome::Paused));
        }
        if self.config.learning && std::mem::take(&mut self.state.wants_restart) {
            self.backtrack(0);
            return Ok(None);
        }
        if self.config.learning && self.chronological.allows_housekeeping(&self.state) && self.keep_house()? {
            return Ok(None);
        }
        while let Some(&assumption) = self.assumptions.get(self.state.level() as usize) {
            match self.state.value(assumption) {
                Some(true) => self.state.trail.decide(Lit::TRUE, false),
                Some(false) => return Ok(Some(Outcome::Refuted(self.state.level() as usize + 1))),
                None => {
                    self.state.trail.decide(assumption, false);
                    return Ok(None);
                }
            }
        }
        self.look_ahead()?;
        self.decide()
    }

    fn most_active(&mut self) -> Option<Var> {
        let trail: &Trail = &self.state.trail;
        self.state.order.first(|var| trail.value(var.lit()).is_none())
    }

    fn choose(&mut self, decision: Lit) {
        self.state.stats.choices += 1;
        self.state.trail.decide(decision, false);
    }

    fn decide(&mut self) -> Result<Option<Outcome>, Conflict> {
        let is_busy = |state: &State| state.propagated < state.trail.lits.len() || state.scheduled != 0;
        if let Some(id) = self.examiner {
            let (earlier, rest) = self.propagators.split_at_mut(id.0.into());
            let advice = rest[0].examine(&mut self.state, Earlier(earlier))?;
            if is_busy(&self.state) {
                return Ok(None);
            }
            if let Some(decision) = advice {
                self.choose(decision);
                return Ok(None);
            }
        }
        let mut decision = self.most_active().map(|var| self.state.phases.choose(var));
        for &(_, id) in &self.priorities {
            decision = self.propagators[usize::from(id.0)].decide(&mut self.state, decision);
            if is_busy(&self.state) {
                return Ok(None);
            }
        }
        if let Some(decision) = decision {
            self.choose(decision);
            return Ok(None);
        }
        let is_total = |solver: &mut Self| !is_busy(&solver.state) && solver.most_active().is_none();
        for index in 0..self.priorities.len() {
            if is_total(self) {
                self.propagators[usize::from(self.priorities[index].1.0)].check(&mut self.state)?;
            }
        }
        if !is_total(self) {
            return Ok(None);
        }
        self.schedule.note_model();
        Ok(Some(Outcome::Model))
    }

    /// Backs out of the last conflict. If that is impossible, returns how many assumptions are refuted.
    pub(super) fn resolve_conflict(&mut self) -> Option<usize> {
        let level = if self.state.is_inconsistent { 0 } else { self.collect_conflict() };
        if level == 0 {
            self.state.is_inconsistent = true;
            return Some(0);
        }
        self.state.stats.conflicts += 1;
        self.interrupt.control.add_conflicts(1);
        self.backtrack(level);
        if !self.config.learning {
            return self.flip_last_decision();
        }
        let consistent = self.state.trail.frames[level as usize - 1].position as usize;
        self.state.phases.offer_target(&self.state.trail.lits[..consistent]);
        let glue = self.analyze();
        self.schedule.note_conflict(glue);
        self.state.phases.note_learnt(&self.analysis.learnt);
        self.state.order.decay(self.schedule.activity_decay());
        let jump = self.analysis.learnt.get(1).map_or(0, |lit| self.state.level_of(lit.var()));
        let target = self.chronological.backtrack_level(&self.state, jump);
        self.backtrack(target);
        self.exchange.offer(&self.analysis.learnt, glue);
        let reason = self.state.attach(&self.analysis.learnt, Some(glue));
        let lit = self.analysis.learnt[0];
        if target > jump {
            self.state.late.push(LateImplication { lit, reason, holds_from: jump, made_at: target });
        }
        self.state.trail.assign(lit, reason);
        None
    }

    /// Chronological backtracking: tries the other value of the last decision that has one left.
    fn flip_last_decision(&mut self) -> Option<usize> {
        let frames = &self.state.trail.frames;
        let assumed = self.assumptions.len().min(frames.len());
        let Some(level) = (assumed..frames.len()).rfind(|&level| !frames[level].is_flipped) else {
            self.state.is_inconsistent |= assumed == 0;
            self.backtrack(assumed.saturating_sub(1) as u32);
            return Some(assumed);
        };
        let decision = frames[level].decision;
        self.backtrack(level as u32);
        self.state.trail.decide(!decision, true);
        None
    }

    /// Some of the first `refuted` assumptions that no model satisfies, right after search has found that there is none.
    pub fn failed_assumptions(&mut self, refuted: usize) -> Vec<Lit> {
        match self.assumptions[..refuted].last() {
            Some(&last) if self.config.learning => {
                let mut failed = self.decisions_behind(&[last]);
                failed.push(last);
                failed
            }
            _ => self.assumptions[..refuted].to_vec(),
        }
    }

    /// Does what the schedule asks for, and tells whether the assignment may have changed.
    fn keep_house(&mut self) -> Result<bool, Conflict> {
        if self.exchange.import(&mut self.state)? {
            return Ok(true);
        }
        if self.state.level() == 0 {
            self.simplify_if_worthwhile();
        }
        if let Some(reduction) = self.schedule.take_reduction() {
            if reduction != Reduction::Quick {
                self.backtrack(0);
                self.vivify(self.schedule.vivification_budget(&self.state.stats))?;
            }
            self.schedule.vivified_at = self.state.stats.ticks;
            self.state.reduce(reduction);
            return Ok(true);
        }
        if let Some(mode) = self.schedule.take_switch(&self.state.stats, self.state.phases.is_anchored()) {
            self.backtrack(0);
            self.state.phases.enter(mode);
            self.state.order.recall();
            if self.schedule.forgets_activities() {
                self.state.order.remember();
                self.state.order.start_over(self.first_var_count, self.random.bool());
            }
            return Ok(true);
        }
        if self.schedule.take_restart() && !self.state.holds_course {
            self.restart();
            return Ok(true);
        }
        Ok(false)
    }

    /// Keeps the decisions that would be made again anyway, unless the order starts over.
    fn restart(&mut self) {
        self.state.stats.restarts += 1;
        let is_drawn = self.schedule.forgets_activities() && self.random.usize(..RESTARTS_PER_FRESH_ORDER) == 0;
        // It takes a pass over all variables, which search must have paid for.
        if is_drawn && self.state.stats.ticks >= self.started_over_at + self.state.var_count() as u64 {
            self.started_over_at = self.state.stats.ticks;
            self.backtrack(self.assumptions.len() as u32);
            return self.state.order.start_over(self.first_var_count, self.random.bool());
        }
        let Some(next) = self.most_active() else { return };
        let order = &self.state.order;
        let free = self.decisions().skip(self.assumptions.len());
        let kept = free.take_while(|decision| order.key(decision.var()) > order.key(next)).count();
        self.backtrack((self.assumptions.len() + kept) as u32);
    }

    /// A pass over all clauses must be paid for by new facts and by search since the last one.
    fn simplify_if_worthwhile(&mut self) {
        let (facts, ticks) = (self.state.trail.lits.len(), self.state.stats.ticks);
        let cost = if self.config.stress { 0 } else { SIMPLIFICATION_TICKS * self.state.size() };
        if facts > self.simplified_at.0 && ticks >= self.simplified_at.1 + cost {
            self.state.simplify();
            self.simplified_at = (facts, ticks);
        }
    }
}
