//! What interrupts a search that has proved hard, to make its problem easier. Each method waits until search has worked
//! about as long as it will take itself, so an easy program pays for none of them.

use super::cdcl::Conflict;
use super::context::{Blueprint, Context};
use super::decomposition::Decomposer;
use super::elimination::Eliminator;
use super::model::Model;
use super::options::Choose;
use super::symmetry::SymmetryBreaker;
use super::tabu::Walks;

#[derive(Default)]
pub struct Inprocessing {
    breaker: Option<SymmetryBreaker>,
    eliminator: Option<Eliminator>,
    decomposer: Option<Decomposer>,
    walks: Option<Walks>,
}

impl Inprocessing {
    pub fn new(context: &Context, blueprint: &Blueprint, thread: usize) -> Self {
        let (options, solver) = (&blueprint.options, &context.solver);
        let is_on = options.preprocessing && options.learning;
        // These others keep literals of their own, which elimination cannot see.
        let is_plain = context.values.is_none() && options.lookahead.is_none() && options.choose == Choose::Activity;
        let may_lose_models = is_on && is_plain && blueprint.one_model_suffices;
        // Two threads would exclude different models, and together perhaps all.
        let hypergraph =
            blueprint.directives.hypergraph.clone().filter(|_| thread == 0 && blueprint.one_model_suffices);
        Self {
            breaker: hypergraph.map(|hypergraph| SymmetryBreaker::new(hypergraph, options.stress)),
            eliminator: may_lose_models.then(|| Eliminator::new(solver)),
            decomposer: is_on.then(|| Decomposer::new(options.stress)),
            walks: (may_lose_models && context.costs.is_empty()).then(|| Walks::new(solver)),
        }
    }

    /// Does what is due. That may drop the solver's assumptions, if one model suffices.
    pub fn advance(&mut self, context: &mut Context) -> Result<(), Conflict> {
        self.breaker.iter_mut().try_for_each(|breaker| breaker.advance(context))?;
        self.eliminator.iter_mut().try_for_each(|eliminator| eliminator.advance(context))?;
        // Elimination could take apart a totalizer that is yet to be shared, and it makes choices plain to see.
        if self.eliminator.as_ref().is_none_or(Eliminator::is_done) {
            self.decomposer.iter_mut().try_for_each(|decomposer| decomposer.advance(context))?;
            self.walks.iter_mut().try_for_each(|walks| walks.advance(&mut context.solver))?;
        }
        Ok(())
    }

    pub fn has_excluded_models(&self) -> bool {
        self.breaker.as_ref().is_some_and(|breaker| breaker.has_excluded_models)
            || self.eliminator.as_ref().is_some_and(Eliminator::has_excluded_models)
    }

    /// Turns the solver's model into an answer set.
    pub fn mend(&self, model: &mut Model) {
        self.eliminator.iter().for_each(|eliminator| eliminator.mend(model));
    }
}
