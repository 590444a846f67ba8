//! Lexicographic optimisation by branch and bound, one objective after the other.
//!
//! Each objective has a [`Descent`], while all earlier ones are held at their optima. The first begins with the first
//! model, or without one if that is hard to find, so that the relaxation can show the way.

use super::Board;
use super::descent::{Descent, Tools};
use super::dive::Dive;
use super::neighbourhoods::{Incumbent, Neighbourhoods};
use super::turns::{METHODS, Method};
use super::worker::Task;
use crate::program::Value;
use crate::solve::Model;
use crate::solve::cdcl::{ClauseKind, Conflict, Lit};
use crate::solve::context::Context;
use crate::solve::tuning::UNAIDED_CONFLICTS;

pub struct Optimizer {
    /// Earlier objectives are held at their optima.
    objective: usize,
    descent: Option<Descent>,
    tools: Tools,
    dive: Option<Dive>,
    favourite: Method,
    /// The variables that mean the same in all threads.
    shared_vars: usize,
    /// More than any model costs on the first objective, if its descent may begin without a model.
    ceiling: Option<Value>,
}

impl Optimizer {
    pub fn new(context: &mut Context, thread: usize) -> Self {
        let (config, dive) = (*context.solver.config(), Dive::begin(context));
        let favourite = METHODS[if config.stress { config.seed as usize } else { thread } % METHODS.len()];
        let first = context.costs.first().filter(|cost| cost.has_cores && cost.total.is_none() && config.learning);
        let ceiling = first
            .map(|cost| cost.sum.constant + cost.sum.terms.iter().map(|term| Value::from(term.1)).sum::<Value>() + 1);
        let shared_vars = context.solver.state.var_count();
        Self { objective: 0, descent: None, tools: Tools::default(), dive, favourite, shared_vars, ceiling }
    }

    /// The cost to beat on the present objective.
    fn target(&self, context: &Context, board: &Board) -> Option<Value> {
        let (best, config) = (board.best_costs(), context.solver.config());
        let patience = if config.stress { 1 } else { UNAIDED_CONFLICTS };
        match best.is_empty() {
            true if self.dive.is_some_and(|dive| dive.is_on(context)) => None,
            true => self.ceiling.filter(|_| context.solver.state.stats().conflicts >= patience),
            false => best.get(self.objective).copied().map(Value::from),
        }
    }

    /// No model beats the target of the present objective.
    fn finish_objective(&mut self, context: &mut Context, board: &Board) -> Result<(), Conflict> {
        context.solver.assume([]);
        self.tools.stand_down(context);
        let guard = self.descent.take().map_or(Lit::TRUE, |descent| descent.guard);
        context.solver.state.add_clause(&[!guard], ClauseKind::Permanent)?;
        self.tools.neighbourhoods.iter_mut().try_for_each(|neighbourhoods| neighbourhoods.leave(context))?;
        context.solver.propagate()?;
        let optimum = *board.best_costs().get(self.objective).ok_or(Conflict)?;
        board.raise_bound(self.objective, optimum);
        context.limit_cost(self.objective, Lit::TRUE, optimum.into())?;
        self.objective += 1;
        Ok(())
    }
}

impl Task for Optimizer {
    fn prepare(&mut self, context: &mut Context, board: &Board) -> Result<(), Conflict> {
        let Some(best) = self.target(context, board) else { return Ok(()) };
        let goes_on = |descent: &Descent| {
            descent.standing.best == best && descent.goes_on(&self.tools, context.solver.state.stats())
        };
        // A model, a core and an empty neighbourhood each leave the solver without assumptions.
        if self.descent.as_ref().is_some_and(goes_on) && !context.solver.assumptions.is_empty() {
            return Ok(());
        }
        context.solver.assume([]);
        context.solver.propagate()?;
        let descent = match &mut self.descent {
            Some(descent) => descent,
            empty => empty.insert(Descent::new(context, self.objective, best, self.favourite)?),
        };
        descent.beat(context, best)?;
        descent.steer(context, board, &mut self.tools)?;
        board.raise_bound(self.objective, descent.lower_bound().clamp(i64::MIN.into(), i64::MAX.into()) as i64);
        Ok(())
    }

    fn after_model(&mut self, context: &mut Context, board: &Board, model: &Model) -> Result<(), Conflict> {
        board.offer(&model.costs, || Incumbent::of(&context.solver.state, self.shared_vars, model));
        context.solver.state.anchor_phases();
        context.solver.assume([]);
        let has_lower_priorities = self.objective + 1 < context.costs.len();
        self.dive.into_iter().for_each(|dive| dive.go_on(context, has_lower_priorities));
        self.tools.neighbourhoods.iter_mut().for_each(Neighbourhoods::note_model);
        if let Some(Descent { cores: Some(cores), standing, turns, .. }) = &mut self.descent
            && turns.method == Method::Cores
        {
            context.solver.propagate()?;
            cores.assume_more(context, standing.best);
        }
        Ok(())
    }

    fn after_refutation(&mut self, context: &mut Context, board: &Board, count: usize) -> Result<(), Conflict> {
        match (&mut self.descent, &mut self.tools.neighbourhoods) {
            (Some(Descent { cores: Some(cores), turns, .. }), _) if count > 1 && turns.method == Method::Cores => {
                cores.add(context, count)
            }
            (_, Some(neighbourhoods)) if count > 1 => neighbourhoods.note_exhausted(context),
            _ => self.finish_objective(context, board),
        }
    }
}
