//! One thread's share of a search.

use std::sync::Arc;

use super::consequences::Refiner;
use super::enumerate::Enumerator;
use super::optimize::Optimizer;
use super::preferred::Recorder;
use super::{Board, Preferred, Projected, Shown};
use crate::program;
use crate::solve::Model;
use crate::solve::cdcl::{Conflict, Outcome, Stats};
use crate::solve::context::Context;
use crate::solve::inprocessing::Inprocessing;
use crate::solve::shaving::shave_fluents;
use crate::solve::tuning::{CONFLICTS_BEFORE_SHAVING, SLICE_CONFLICTS};

#[derive(Clone)]
pub enum Goal {
    /// All threads race on the whole problem.
    AnyModel,
    /// The threads split the search space.
    AllModels(Option<Arc<Projected>>),
    Optimum,
    Consequences(Arc<Shown>),
    /// On one thread only.
    BestByInclusion(Arc<Preferred>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Event {
    Model,
    /// The whole search is complete, not only this thread's share.
    Exhausted,
    Stopped,
}

/// A strategy that steers a solver by assumptions and new constraints. A [`Conflict`] says that nothing is left to find.
pub trait Task: Send {
    /// Sets up the next slice of search.
    fn prepare(&mut self, _context: &mut Context, _board: &Board) -> Result<(), Conflict> {
        Ok(())
    }

    /// Takes note of a model that has been delivered, and is still the solver's assignment.
    fn after_model(&mut self, context: &mut Context, board: &Board, model: &Model) -> Result<(), Conflict>;

    /// No model satisfies the first `count` assumptions, of which there is at least one.
    fn after_refutation(&mut self, _context: &mut Context, _board: &Board, _count: usize) -> Result<(), Conflict> {
        Err(Conflict)
    }

    /// Whether the solver's model is certainly the last of this thread's share.
    fn is_last(&self, context: &Context) -> bool {
        context.solver.state.level() == 0
    }

    /// Whether it is certainly the last of all threads.
    fn is_last_of_all(&self, _context: &Context) -> bool {
        false
    }
}

struct FirstModel;

impl Task for FirstModel {
    /// Before its first conflict, a thread has heard nothing from one that may have excluded models.
    fn is_last_of_all(&self, context: &Context) -> bool {
        self.is_last(context) && context.solver.state.stats().conflicts == 0
    }

    fn after_model(&mut self, _context: &mut Context, _board: &Board, _model: &Model) -> Result<(), Conflict> {
        Err(Conflict)
    }
}

pub struct Worker {
    context: Context,
    /// The last one found.
    pub model: Model,
    inprocessing: Inprocessing,
    thread: usize,
    board: Arc<Board>,
    task: Box<dyn Task>,
    is_at_model: bool,
    /// What the caller has added since that model.
    pub added: Vec<Vec<program::Lit>>,
    /// The conflicts at which fluents are to be shaved. That needs a task that can do without its assumptions.
    shaving_due: u64,
    /// The number of conflicts between two looks at the board.
    slice: u64,
}

impl Worker {
    pub fn new(
        mut context: Context,
        inprocessing: Inprocessing,
        goal: &Goal,
        thread: usize,
        board: Arc<Board>,
    ) -> Self {
        if board.threads() > 1 {
            context.solver.exchange.shared_vars = context.solver.state.var_count();
        }
        let config = *context.solver.config();
        let task: Box<dyn Task> = match goal {
            Goal::AnyModel => Box::new(FirstModel),
            Goal::AllModels(projected) => Box::new(Enumerator::new(projected.clone())),
            Goal::Optimum => Box::new(Optimizer::new(&mut context, thread)),
            Goal::Consequences(shown) => Box::new(Refiner::new(Arc::clone(shown), &mut context)),
            Goal::BestByInclusion(preferred) => Box::new(Recorder::new(Arc::clone(preferred), &mut context)),
        };
        let shaving_due = match goal {
            Goal::AnyModel if config.learning => {
                if config.stress {
                    0
                } else {
                    CONFLICTS_BEFORE_SHAVING
                }
            }
            _ => u64::MAX,
        };
        let slice = if config.stress { 1 } else { SLICE_CONFLICTS };
        Self {
            context,
            model: Model::default(),
            inprocessing,
            thread,
            board,
            task,
            is_at_model: false,
            added: Vec::new(),
            shaving_due,
            slice,
        }
    }

    pub fn context(&mut self) -> &mut Context {
        &mut self.context
    }

    pub fn stats(&self) -> Stats {
        *self.context.solver.state.stats()
    }

    pub fn next_event(&mut self) -> Event {
        let event = match self.search() {
            Ok(event) => event,
            Err(Conflict) if self.board.interrupt.is_raised() => Event::Stopped,
            Err(Conflict) => Event::Exhausted,
        };
        if self.board.threads() > 1 {
            let solver = &mut self.context.solver;
            // No clause learnt so far depends on this model, so they may go ahead of it.
            self.board.exchange(self.thread, &mut solver.exchange, solver.state.stats());
        }
        event
    }

    fn search(&mut self) -> Result<Event, Conflict> {
        let (context, board) = (&mut self.context, &*self.board);
        if std::mem::take(&mut self.is_at_model) {
            self.task.after_model(context, board, &self.model)?;
            context.add_clauses(std::mem::take(&mut self.added))?;
        }
        loop {
            self.inprocessing.advance(context)?;
            if context.solver.state.stats().conflicts >= self.shaving_due {
                self.shaving_due = u64::MAX;
                shave_fluents(context)?;
            }
            self.task.prepare(context, board)?;
            match context.solver.search(self.slice) {
                Outcome::Model => {
                    context.read_model(&mut self.model);
                    self.inprocessing.mend(&mut self.model);
                    let is_last = if board.threads() == 1 {
                        self.task.is_last(context)
                    } else {
                        self.task.is_last_of_all(context)
                    };
                    self.model.is_last = is_last && !self.inprocessing.has_excluded_models();
                    self.is_at_model = true;
                    return Ok(Event::Model);
                }
                Outcome::Refuted(0) => return Err(Conflict),
                Outcome::Refuted(count) => self.task.after_refutation(context, board, count)?,
                Outcome::Paused => {
                    board.exchange(self.thread, &mut context.solver.exchange, context.solver.state.stats())
                }
                Outcome::Stopped => return Ok(Event::Stopped),
            }
        }
    }
}
