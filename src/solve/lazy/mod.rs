//! The lazy engine: the same solver and the same enumeration, on a program that is ground as search goes.

mod alternatives;
mod chaining;

use std::marker::PhantomData;
use std::sync::Arc;

use self::chaining::Chaining;
use super::cdcl::{Interrupt, Priority, PropagatorId};
use super::completion::Completion;
use super::context::{Blueprint, Context, Directives};
use super::inprocessing::Inprocessing;
use super::tasks::{Board, Event, Goal, Worker};
use super::{Options, Summary};
use crate::control::Control;
use crate::diagnostic::Diagnostic;
use crate::program::{LazyGrounder, LogicProgram};

pub struct LazySearch<G> {
    /// `None` if the search was stopped before it began.
    worker: Option<(Worker, PropagatorId)>,
    quota: u64,
    summary: Summary,
    /// The solver owns the grounder, inside its propagator.
    grounder: PhantomData<G>,
}

impl<G: LazyGrounder> LazySearch<G> {
    /// Of the options, the number of answer sets, the seed and those on learning count.
    pub fn new(grounder: G, options: &Options, control: &Control) -> Self {
        let Options { models, seed, learning, stress, .. } = *options;
        let options = Options { seed, learning, stress, ..Options::default() };
        let worker = Completion::new(&mut LogicProgram::default(), &options, control).map(|empty| {
            let (goal, config) = (Goal::AllModels(None), options.config());
            let board = Arc::new(Board::new(1, Interrupt::new(control.clone())));
            let directives = Arc::new(Directives::default());
            let blueprint =
                Blueprint { directives, options, bound: Vec::new(), one_model_suffices: false, needs_literals: false };
            let mut context = Context::new(empty, &blueprint, config, board.interrupt.clone());
            let id = context.solver.next_id();
            context
                .solver
                .add_propagator(Box::new(Chaining::new(grounder, id, board.interrupt.clone())), Priority::Late);
            context.solver.state.schedule(id);
            // A constraint is ground only once it is violated, and each level undone must be ground again.
            context.solver.state.keeps_trail = true;
            (Worker::new(context, Inprocessing::default(), &goal, 0, board), id)
        });
        let quota = models.map_or(1, |count| if count == 0 { u64::MAX } else { count });
        Self { worker, quota, summary: Summary::default(), grounder: PhantomData }
    }

    /// Finds the next answer set, which is then the grounder's output. `false` when there is no more, when enough are
    /// found, or when asked to stop.
    pub fn next_model(&mut self) -> Result<bool, Diagnostic> {
        let Some((worker, id)) = self.worker.as_mut().filter(|_| self.quota > 0) else { return Ok(false) };
        let event = worker.next_event();
        let is_model = event == Event::Model;
        self.summary.models += u64::from(is_model);
        self.summary.exhausted = event == Event::Exhausted || (is_model && worker.model.is_last);
        self.quota = if is_model && !self.summary.exhausted { self.quota - 1 } else { 0 };
        let (chaining, state) = worker.context().solver.propagator::<Chaining<G>>(*id);
        let stats = state.stats();
        (self.summary.choices, self.summary.conflicts, self.summary.restarts) =
            (stats.choices, stats.conflicts, stats.restarts);
        (self.summary.variables, self.summary.constraints) = (state.var_count() - 1, chaining.instance_count());
        chaining.failure.take().map_or(Ok(is_model), Err)
    }

    /// Its variables are the atoms met so far, and its constraints the ground rules.
    pub fn summary(&self) -> Summary {
        self.summary.clone()
    }

    pub fn grounder(&mut self) -> Option<&mut G> {
        let (worker, id) = self.worker.as_mut()?;
        Some(&mut worker.context().solver.propagator::<Chaining<G>>(*id).0.grounder)
    }
}
