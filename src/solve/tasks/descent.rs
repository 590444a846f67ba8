//! The work on one objective: only models below the best cost are looked for, by four methods that take [`Turns`] on
//! one solver and share all that it learns. They are plain branch and bound, [`Cores`], the linear [`Relaxation`] and
//! [`Neighbourhoods`].
//!
//! The demand for a better cost holds under a guard, which is always the first assumption.

use super::Board;
use super::cores::Cores;
use super::neighbourhoods::{Neighbourhoods, Prospect};
use super::shares::{Cutting, Shares, Standing, Tally};
use super::steering::Steering;
use super::turns::{Method, Turns};
use crate::program::Value;
use crate::solve::cdcl::{Conflict, Lit, PropagatorId, Stats};
use crate::solve::context::Context;
use crate::solve::propagators::SumId;
use crate::solve::relaxation::{self, Relaxation};
use crate::solve::tuning::{
    FIRST_TURN_TICKS, LARGEST_RELAXED_PROBLEM, LONE_TERM_WAIT, MOST_METHOD_SHARE, ROUNDING_CONFLICTS,
    STRESS_FIRST_TURN_TICKS, USEFUL_STRENGTH,
};
use crate::solve::values::ValuePropagator;

/// What is made when it is first needed, and then serves all objectives.
#[derive(Default)]
pub struct Tools {
    pub neighbourhoods: Option<Neighbourhoods>,
    /// Each objective's relaxation takes the place of the last.
    relaxation: Option<PropagatorId>,
    steering: Option<PropagatorId>,
}

#[derive(Clone, Copy)]
enum Relaxed {
    /// It is made after so many ticks.
    Due(u64),
    Made(PropagatorId),
    Never,
}

pub struct Descent {
    objective: usize,
    /// Assumed while costs must be below the best. If that fails, the best is optimal and must be allowed again.
    pub guard: Lit,
    pub standing: Standing,
    limit: SumId,
    pub cores: Option<Cores>,
    relaxed: Relaxed,
    /// While search follows the rounded solution of the relaxation: the conflicts at which it gives up.
    rounding: Option<u64>,
    has_neighbourhoods: bool,
    pub turns: Turns,
    shares: Shares,
    /// The method that goes first. Under stress it gets most of the work too.
    favourite: Method,
}

impl Tools {
    /// Leaves search to itself again. The solver is at the root.
    pub fn stand_down(&self, context: &mut Context) {
        let solver = &mut context.solver;
        self.relaxation.into_iter().for_each(|id| solver.propagator::<Relaxation>(id).0.is_active = false);
        self.steering.into_iter().for_each(|id| solver.propagator::<Steering>(id).0.want(Vec::new()));
        (solver.pause_at, solver.state.holds_course) = (None, false);
    }
}

impl Descent {
    /// The solver is at the root.
    pub fn new(context: &mut Context, objective: usize, best: Value, favourite: Method) -> Result<Self, Conflict> {
        let (config, stats) = (*context.solver.config(), *context.solver.state.stats());
        let is_last = objective + 1 == context.costs.len();
        let guard = if is_last { Lit::TRUE } else { context.solver.state.new_var().lit() };
        let has_cores = config.learning && context.costs[objective].has_cores;
        let size = context.solver.state.size();
        let is_schedule = context.values.is_some_and(|id| context.solver.peek::<ValuePropagator>(id).is_schedule());
        let wait = if is_schedule && !has_cores && !config.stress { LONE_TERM_WAIT * size } else { 0 };
        let shortest = if config.stress { STRESS_FIRST_TURN_TICKS } else { FIRST_TURN_TICKS + 2 * size };
        let standing = Standing { best, floor: context.least_cost(objective), relaxed: None };
        Ok(Self {
            objective,
            guard,
            standing,
            cores: has_cores.then(|| Cores::new(context, objective, guard)),
            limit: context.limit_cost(objective, guard, best - 1)?,
            relaxed: if config.learning && size <= LARGEST_RELAXED_PROBLEM {
                Relaxed::Due(wait)
            } else {
                Relaxed::Never
            },
            rounding: None,
            has_neighbourhoods: config.learning,
            turns: Turns::new(favourite, shortest, stats.ticks),
            shares: Shares::new(standing, Tally { cores: 0, conflicts: stats.conflicts }),
            favourite,
        })
    }

    fn relaxation<'a>(&self, context: &'a Context) -> Option<&'a Relaxation> {
        let Relaxed::Made(id) = self.relaxed else { return None };
        Some(context.solver.peek(id))
    }

    fn cutting(&self, context: &Context) -> Cutting {
        match self.relaxation(context).map(|relaxation| &relaxation.root) {
            Some(root) if root.is_done => Cutting::Done,
            Some(root) if !root.is_young() => Cutting::Going,
            _ => Cutting::Young,
        }
    }

    /// Whether the relaxation has its bound, and is stronger than this.
    fn can_lead(&self, context: &Context, strength: f64) -> bool {
        self.cutting(context) == Cutting::Done
            && (context.solver.config().stress || self.standing.strength() > strength)
    }

    /// What is proven of the objective's optimum.
    pub fn lower_bound(&self) -> Value {
        let Standing { best, floor, relaxed } = self.standing;
        floor.max(relaxed.unwrap_or(floor)).min(best)
    }

    /// Whether search can go on as it is set up. A turn does not end within a neighbourhood or a rounding.
    pub fn goes_on(&self, tools: &Tools, stats: &Stats) -> bool {
        match (tools.neighbourhoods.as_ref().filter(|it| it.is_visiting()), self.rounding) {
            (Some(neighbourhoods), _) => !neighbourhoods.is_stuck(stats),
            (_, Some(end)) => stats.conflicts < end,
            _ => self.turns.left(stats.ticks) > 0,
        }
    }

    /// Demands a cost below `best`, at the root.
    pub fn beat(&mut self, context: &mut Context, best: Value) -> Result<(), Conflict> {
        let gain = std::mem::replace(&mut self.standing.best, best) - best;
        if gain > 0 {
            let (sums, state) = context.sums();
            sums.tighten(state, self.limit, gain);
            context.limit_total(self.objective, self.guard, best - 1)?;
            if let Relaxed::Made(id) = self.relaxed {
                Relaxation::lower_limit(&mut context.solver, id, best - 1)?;
            }
        }
        self.cores.iter_mut().try_for_each(|cores| cores.bound(context, best))?;
        context.solver.propagate()
    }

    /// Sets the solver up for the method whose turn it is, from the root.
    pub fn steer(&mut self, context: &mut Context, board: &Board, tools: &mut Tools) -> Result<(), Conflict> {
        self.rounding = None;
        tools.stand_down(context);
        tools.neighbourhoods.iter_mut().try_for_each(|neighbourhoods| neighbourhoods.leave_if_stuck(context))?;
        let mut is_over = !self.goes_on(tools, context.solver.state.stats());
        let mut assumptions = vec![self.guard];
        while !context.solver.interrupt.is_raised() && !context.solver.state.is_false(self.guard) {
            if is_over {
                self.pass_turn(context, board, tools);
                context.solver.propagate()?;
            }
            let Some(more) = self.begin(context, board, tools)? else {
                is_over = true;
                continue;
            };
            assumptions.extend(more);
            break;
        }
        let is_led = match self.turns.method {
            Method::Relaxation => self.rounding.is_none() && self.can_lead(context, 0.0),
            Method::Neighbourhoods => self.can_lead(context, USEFUL_STRENGTH),
            Method::Descent | Method::Cores => false,
        };
        let solver = &mut context.solver;
        tools.relaxation.into_iter().for_each(|id| solver.propagator::<Relaxation>(id).0.is_active = is_led);
        solver.state.holds_course = self.rounding.is_some();
        solver.pause_at = (assumptions.len() == 1 && self.rounding.is_none()).then_some(self.turns.end);
        solver.assume(assumptions);
        Ok(())
    }

    /// What the present method assumes besides the guard. `None` if it has nothing to search.
    fn begin(&mut self, context: &mut Context, board: &Board, tools: &mut Tools) -> Result<Option<Vec<Lit>>, Conflict> {
        Ok(match self.turns.method {
            Method::Descent => Some(Vec::new()),
            Method::Cores => self.cores.as_ref().map(|cores| cores.assumptions(context).collect()),
            Method::Relaxation => {
                let bound = self.lower_bound();
                self.cut(context, board, tools)?;
                if self.lower_bound() > bound {
                    self.round(context, tools);
                }
                (self.rounding.is_some() || self.can_lead(context, 0.0)).then(Vec::new)
            }
            Method::Neighbourhoods => {
                let neighbourhoods = tools.neighbourhoods.get_or_insert_with(|| Neighbourhoods::install(context));
                let support = self.relaxation(context).map(|relaxation| relaxation.root.support.clone());
                let selector = neighbourhoods.enter(context, &board.incumbent(), &support.unwrap_or_default())?;
                self.has_neighbourhoods = selector.is_some();
                selector.map(|selector| vec![selector])
            }
        })
    }

    fn pass_turn(&mut self, context: &mut Context, board: &Board, tools: &Tools) {
        if let (Method::Cores, Some(cores)) = (self.turns.method, &mut self.cores) {
            cores.end_turn(context, self.standing.best);
        }
        let by_cores = self.cores.as_ref().map_or(Value::MIN, |cores| cores.lower);
        self.standing.floor = context.least_cost(self.objective).max(by_cores);
        let prospect = tools.neighbourhoods.as_ref().map_or(Prospect::Open, Neighbourhoods::prospect);
        let tally = Tally {
            cores: self.cores.as_ref().map_or(0, |cores| cores.count),
            conflicts: context.solver.state.stats().conflicts,
        };
        self.shares.review(self.turns.method, self.standing, tally, self.cutting(context), prospect);

        let (now, has_model) = (context.solver.state.stats().ticks, !board.best_costs().is_empty());
        let has_relaxation = match self.relaxed {
            Relaxed::Due(ticks) => now >= ticks,
            Relaxed::Made(_) => self.cutting(context) != Cutting::Done || self.can_lead(context, 0.0),
            Relaxed::Never => false,
        };
        let is_open = |method| match method {
            Method::Descent => true,
            Method::Cores => has_model && self.cores.is_some(),
            Method::Relaxation => has_relaxation,
            Method::Neighbourhoods => has_model && self.has_neighbourhoods,
        };
        self.turns.pass(now, |method| match method {
            _ if !is_open(method) => 0.0,
            _ if context.solver.config().stress => {
                if method == self.favourite {
                    MOST_METHOD_SHARE
                } else {
                    1.0
                }
            }
            _ if !has_model => self.shares.of(method).min(1.0),
            _ => self.shares.of(method),
        });
    }

    /// Spends the rest of the turn on the relaxation's bound, or as much as that takes. The solver is at the root.
    fn cut(&mut self, context: &mut Context, board: &Board, tools: &mut Tools) -> Result<(), Conflict> {
        if let Relaxed::Due(_) = self.relaxed {
            let optima = board.best_costs()[..self.objective].to_vec();
            let made = Relaxation::install(context, &optima, self.guard, tools.relaxation)?;
            self.relaxed = made.map_or(Relaxed::Never, Relaxed::Made);
            self.turns.restart(context.solver.state.stats().ticks);
            tools.relaxation = tools.relaxation.or(made);
            made.into_iter()
                .try_for_each(|id| Relaxation::lower_limit(&mut context.solver, id, self.standing.best - 1))?;
        }
        if let Relaxed::Made(id) = self.relaxed {
            let ticks = self.turns.left(context.solver.state.stats().ticks);
            relaxation::tighten(&mut context.solver, id, ticks)?;
            self.standing.relaxed = context.solver.peek::<Relaxation>(id).root.bound;
        }
        Ok(())
    }

    /// Has search follow the relaxation's solution once, without solving it again on the way.
    fn round(&mut self, context: &mut Context, tools: &mut Tools) {
        let lits = self.relaxation(context).map(Relaxation::rounded).unwrap_or_default();
        let id = *tools.steering.get_or_insert_with(|| Steering::install(&mut context.solver));
        let (steering, state) = context.solver.propagator::<Steering>(id);
        state.count_ticks(4 * lits.len());
        steering.insist(lits);
        self.rounding = Some(state.stats().conflicts + ROUNDING_CONFLICTS);
    }
}
