//! Enumeration by backtracking, without blocking clauses (Gebser, Kaufmann, Neumann and Schaub, LPNMR 2007), also under
//! projection (Gebser, Kaufmann and Schaub, CPAIOR 2009). Its memory does not grow with the number of answer sets.
//!
//! The solver's assumptions are a *guiding path* in a binary tree. After a model its decisions join the path; when the
//! space under the path is done, its last step with an unexplored opposite is flipped. So the path and the unexplored
//! opposites are disjoint, and hold every answer set that is still to be found.
//!
//! The papers keep backjumps above a fixed level, where we use assumptions. Under projection the model's projected
//! literals join the path, so not even a temporary clause is needed. All that is learnt thus holds for the whole
//! program, and another thread can be handed any unexplored branch.

use std::sync::Arc;

use super::Board;
use super::worker::Task;
use crate::program::Variable;
use crate::solve::Model;
use crate::solve::cdcl::{Conflict, Lit, Solver};
use crate::solve::context::Context;

/// What tells answer sets apart under projection.
#[derive(Debug, Default)]
pub struct Projected {
    pub lits: Vec<Lit>,
    pub variables: Vec<Variable>,
}

pub struct Enumerator {
    projected: Option<Arc<Projected>>,
    /// For each step of the path: whether its opposite is still to be explored.
    is_open: Vec<bool>,
    has_path: bool,
}

impl Enumerator {
    pub fn new(projected: Option<Arc<Projected>>) -> Self {
        Self { projected, is_open: Vec::new(), has_path: false }
    }

    /// For the answer sets under so many assumptions, which the solver has. They are never flipped.
    pub fn under(assumptions: usize) -> Self {
        Self { projected: None, is_open: vec![false; assumptions], has_path: true }
    }

    pub fn is_done(&self) -> bool {
        !self.has_path
    }

    fn push(&mut self, solver: &mut Solver, lit: Lit, is_open: bool) {
        solver.assumptions.push(lit);
        self.is_open.push(is_open);
    }

    /// Moves on from the space under the first `len` steps.
    fn leave(&mut self, solver: &mut Solver, len: usize) {
        let last_open = self.is_open[..len].iter().rposition(|&is_open| is_open);
        let kept = last_open.unwrap_or(0);
        let flipped = last_open.map(|step| !solver.assumptions[step]);
        solver.backtrack(kept as u32);
        solver.assumptions.truncate(kept);
        self.is_open.truncate(kept);
        self.has_path = flipped.is_some();
        if let Some(lit) = flipped {
            self.push(solver, lit, false);
        }
    }

    /// Extends the path by the model's projection, as far as the path does not imply it.
    fn pin_projection(&mut self, context: &mut Context, projected: &Projected, model: &Model) {
        let mut lits: Vec<Lit> = projected.lits.iter().map(|&lit| lit.negated_if(!model.satisfies(lit))).collect();
        lits.extend(projected.variables.iter().map(|&variable| context.equals(variable, model.value(variable))));
        let (solver, len) = (&mut context.solver, self.is_open.len() as u32);
        let state = &solver.state;
        lits.retain(|&lit| !state.is_true(lit) || state.level_of(lit.var()) > len);
        lits.sort_by_key(|&lit| if state.is_true(lit) { state.position(lit.var()) } else { u32::MAX });
        let in_place = solver.decisions().skip(len as usize).zip(&lits).take_while(|(a, b)| a == *b).count();
        solver.backtrack(len + in_place as u32);
        lits.into_iter().for_each(|lit| self.push(solver, lit, true));
    }

    /// Gives the largest unexplored branch to an idle thread.
    fn share(&mut self, solver: &mut Solver, board: &Board) {
        let len = self.is_open.len();
        let is_shareable =
            |solver: &Solver, len: usize| solver.assumptions[..len].iter().all(|&lit| solver.exchange.is_shared(lit));
        if !self.is_open.contains(&true) && len < solver.state.level() as usize && is_shareable(solver, len) {
            let state = &solver.state;
            let is_free = |lit: &Lit| state.value(*lit).is_none() || state.level_of(lit.var()) as usize > len;
            let split = match &self.projected {
                Some(projected) => projected.lits.iter().copied().find(is_free),
                None => solver.decisions().skip(len).find(|&lit| solver.exchange.is_shared(lit)),
            };
            if let Some(lit) = split {
                solver.backtrack(len as u32);
                self.push(solver, lit, true);
            }
        }
        if let Some(step) = self.is_open.iter().position(|&is_open| is_open)
            && is_shareable(solver, step + 1)
        {
            self.is_open[step] = false;
            board.give_path(solver.assumptions[..step].iter().copied().chain([!solver.assumptions[step]]).collect());
        }
    }
}

impl Task for Enumerator {
    fn prepare(&mut self, context: &mut Context, board: &Board) -> Result<(), Conflict> {
        if !self.has_path {
            context.solver.assume(board.take_path().ok_or(Conflict)?);
            self.is_open = vec![false; context.solver.assumptions.len()];
            self.has_path = true;
        } else if board.threads() > 1 && board.wants_path() {
            self.share(&mut context.solver, board);
        }
        Ok(())
    }

    fn after_model(&mut self, context: &mut Context, _board: &Board, model: &Model) -> Result<(), Conflict> {
        if let Some(projected) = self.projected.clone() {
            self.pin_projection(context, &projected, model);
        } else {
            let (solver, len) = (&mut context.solver, self.is_open.len());
            self.is_open.extend((len..solver.state.level() as usize).map(|step| !solver.is_flipped(step)));
            solver.assume_decisions();
        }
        self.leave(&mut context.solver, self.is_open.len());
        Ok(())
    }

    fn after_refutation(&mut self, context: &mut Context, _board: &Board, count: usize) -> Result<(), Conflict> {
        self.leave(&mut context.solver, count);
        Ok(())
    }

    fn is_last(&self, context: &Context) -> bool {
        let (solver, len) = (&context.solver, self.is_open.len());
        (len..solver.state.level() as usize).all(|step| solver.is_flipped(step)) && !self.is_open.contains(&true)
    }
}
