//! A greedy first descent, for problems that are huge and easy, such as the configuration of software.
//!
//! There a conflict costs milliseconds, since its backjump undoes most of a long trail, and an arbitrary model is far from
//! the optimum. So search first refuses each cost in the order of its priority, and then each choice, which keeps the model
//! small. It seldom restarts meanwhile. [`Steering`] gives up where that takes long, and search goes on as usual.

use std::cmp::Reverse;

use itertools::Itertools;

use super::steering::Steering;
use crate::solve::cdcl::PropagatorId;
use crate::solve::context::Context;
use crate::solve::tuning::LEAST_DIVED_VARIABLES;

#[derive(Clone, Copy)]
pub struct Dive(PropagatorId);

impl Dive {
    /// `None` unless the problem is large. Values have their own way to a first model.
    pub fn begin(context: &mut Context) -> Option<Self> {
        let (config, solver) = (*context.solver.config(), &mut context.solver);
        let is_large = solver.state.var_count() >= LEAST_DIVED_VARIABLES || (config.stress && config.seed % 3 == 1);
        (is_large && config.learning && context.values.is_none()).then_some(())?;
        let costs = context.costs.iter().flat_map(|cost| cost.sum.terms.iter().sorted_by_key(|term| Reverse(term.1)));
        let wanted = costs.map(|term| term.0).chain(context.choices.iter().copied()).map(|lit| !lit).collect();
        let id = Steering::install(solver);
        let (steering, state) = solver.propagator::<Steering>(id);
        steering.want(wanted);
        steering.resume(state);
        Some(Self(id))
    }

    pub fn is_on(self, context: &Context) -> bool {
        context.solver.peek::<Steering>(self.0).is_on
    }

    /// After a model. Lower priorities must be dived for again, whenever a higher one improves, unless a dive has failed.
    pub fn go_on(self, context: &mut Context, has_lower_priorities: bool) {
        let (steering, state) = context.solver.propagator::<Steering>(self.0);
        if has_lower_priorities && steering.is_on { steering.resume(state) } else { steering.stop(state) }
    }
}
