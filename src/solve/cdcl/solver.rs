//! The solver together with its propagators: propagation to a fixpoint, and backtracking.

use std::any::Any;

use super::analyze::Analysis;
use super::chronological::Chronological;
use super::lookahead::Probes;
use super::schedule::{Config, Schedule};
use super::trail::OPEN;
use super::{Conflict, Earlier, Exchange, Interrupt, Lit, Priority, Propagator, PropagatorId, State, Var};
use crate::solve::tuning::SEED_NOISE_DIVISOR;

pub struct Solver {
    pub state: State,
    /// Search decides these first, the one at index `i` on level `i + 1`.
    /// Whoever changes one backtracks to before its level.
    pub assumptions: Vec<Lit>,
    pub exchange: Exchange,
    /// Past so many ticks, search pauses after its next conflict.
    pub pause_at: Option<u64>,
    pub(super) probes: Probes,
    pub(super) propagators: Vec<Box<dyn Propagator>>,
    /// Sorted.
    pub(super) priorities: Vec<(Priority, PropagatorId)>,
    pub(super) examiner: Option<PropagatorId>,
    pub(super) analysis: Analysis,
    pub(super) schedule: Schedule,
    pub(super) config: Config,
    pub interrupt: Interrupt,
    /// The number of facts and of ticks when clauses were last simplified.
    pub(super) simplified_at: (usize, u64),
    pub(super) chronological: Chronological,
    pub(super) random: fastrand::Rng,
    /// The variables that it began with. Later ones only serve some constraint.
    pub(super) first_var_count: usize,
    /// The ticks when a restart last made the order start over.
    pub(super) started_over_at: u64,
}

impl Solver {
    pub fn new(mut state: State, config: Config, interrupt: Interrupt) -> Self {
        let mut random = fastrand::Rng::with_seed(config.seed);
        if config.seed != 0 {
            (0..state.var_count())
                .for_each(|index| state.bump_by(Var::from_index(index), random.f64() / SEED_NOISE_DIVISOR));
        }
        Self {
            first_var_count: state.var_count(),
            state,
            assumptions: Vec::new(),
            exchange: Exchange::default(),
            pause_at: None,
            probes: Probes::default(),
            propagators: Vec::new(),
            priorities: Vec::new(),
            examiner: None,
            analysis: Analysis::default(),
            schedule: Schedule::new(&config),
            config,
            interrupt,
            simplified_at: (1, 0),
            started_over_at: 0,
            chronological: Chronological::new(&config),
            random,
        }
    }

    /// Replaces the assumptions, and keeps the levels of those that stay in their places.
    pub fn assume(&mut self, assumptions: impl IntoIterator<Item = Lit>) {
        let old = std::mem::replace(&mut self.assumptions, assumptions.into_iter().collect());
        self.backtrack(old.iter().zip(&self.assumptions).take_while(|(old, new)| old == new).count() as u32);
    }

    /// Turns the decisions in force into assumptions.
    pub fn assume_decisions(&mut self) {
        self.assumptions
            .extend(self.state.trail.frames.iter().skip(self.assumptions.len()).map(|frame| frame.decision));
    }

    pub fn config(&self) -> &Config {
        &self.config
    }

    /// Says which modes get most of the work from now on.
    pub fn prefer_stable_mode(&mut self, prefers_stable: bool) {
        self.schedule.prefers_stable = prefers_stable;
    }

    /// The id that the next propagator added will have.
    pub fn next_id(&self) -> PropagatorId {
        assert!(self.propagators.len() < PropagatorId::LIMIT, "too many propagators");
        PropagatorId(self.propagators.len() as u8)
    }

    pub fn add_propagator(&mut self, propagator: Box<dyn Propagator>, priority: Priority) -> PropagatorId {
        let id = self.next_id();
        self.propagators.push(propagator);
        self.priorities.push((priority, id));
        self.priorities.sort_by_key(|&(priority, _)| priority);
        id
    }

    /// Adds the propagator whose [`Propagator::examine`] is called.
    pub fn add_examiner(&mut self, propagator: Box<dyn Propagator>) -> PropagatorId {
        let id = self.add_propagator(propagator, Priority::Late);
        *self.examiner.insert(id)
    }

    /// A propagator under its own type, with the state that its methods need.
    pub fn propagator<P: Propagator>(&mut self, id: PropagatorId) -> (&mut P, &mut State) {
        (Earlier(&mut self.propagators).get(id), &mut self.state)
    }

    pub fn with_earlier<P: Propagator>(&mut self, id: PropagatorId) -> (&mut P, Earlier<'_>, &mut State) {
        let (earlier, rest) = self.propagators.split_at_mut(id.0.into());
        (Earlier(rest).get(PropagatorId::FIRST), Earlier(earlier), &mut self.state)
    }

    pub fn peek<P: Propagator>(&self, id: PropagatorId) -> &P {
        let any: &dyn Any = self.propagators[usize::from(id.0)].as_ref();
        any.downcast_ref().expect("the id is of a propagator of this type")
    }

    /// Runs clauses and propagators until none has anything to add.
    pub fn propagate(&mut self) -> Result<(), Conflict> {
        let state = &mut self.state;
        if state.is_inconsistent {
            return Err(Conflict);
        }
        state.repeat_late_implications()?;
        loop {
            state.propagate_clauses()?;
            if state.propagator_watches.extents.is_empty() {
                state.notified = state.propagated;
            }
            while state.notified < state.propagated && state.propagated == state.trail.lits.len() {
                let lit = state.trail.lits[state.notified];
                state.notified += 1;
                let count = state.propagator_watches.extents.get(lit.index()).map_or(0, |extent| extent.len);
                state.stats.ticks += u64::from(count);
                for index in 0..count {
                    // The list may move, since a propagator may add watches.
                    let watch = state.propagator_watches.items
                        [(state.propagator_watches.extents[lit.index()].start + index) as usize];
                    self.propagators[usize::from(watch.id.0)].notify(state, lit, watch.payload)?;
                }
            }
            if state.propagated < state.trail.lits.len() {
                continue;
            }
            let Some(&(_, id)) = self.priorities.iter().find(|(_, id)| state.scheduled & id.bit() != 0) else {
                return Ok(());
            };
            state.scheduled &= !id.bit();
            self.propagators[usize::from(id.0)].propagate(state)?;
        }
    }

    /// Undoes all levels above `level`, and remembers their values as phases.
    pub fn backtrack(&mut self, level: u32) {
        self.undo_above::<true>(level);
    }

    /// Undoes all levels above `level`, which were only a trial.
    pub(super) fn retract(&mut self, level: u32) {
        self.undo_above::<false>(level);
    }

    fn undo_above<const SAVES_PHASES: bool>(&mut self, level: u32) {
        let state = &mut self.state;
        let Some(&frame) = state.trail.frames.get(level as usize) else { return };
        for lit in state.trail.lits.drain(frame.position as usize..) {
            state.trail.values[lit.index()] = OPEN;
            state.trail.values[(!lit).index()] = OPEN;
            state.order.restore(lit.var());
            if SAVES_PHASES {
                state.phases.save(lit);
            }
        }
        state.phases.note_backtrack(frame.position as usize);
        state.trail.stored.truncate(frame.stored as usize);
        state.propagated = state.propagated.min(frame.position as usize);
        state.notified = state.notified.min(frame.position as usize);
        while let Some(late) = state.late.pop_if(|late| late.made_at > level) {
            state.to_repeat.push(late);
        }
        state.to_repeat.retain(|late| late.holds_from <= level);
        let mut waiting = state.trail.frames.drain(level as usize..).fold(0, |all, frame| all | frame.undo);
        while waiting != 0 {
            self.propagators[waiting.trailing_zeros() as usize].undo(state, level);
            waiting &= waiting - 1;
        }
    }

    /// The decision of each level, or `Lit::TRUE` where an assumption held already.
    pub fn decisions(&self) -> impl ExactSizeIterator<Item = Lit> + '_ {
        self.state.trail.frames.iter().map(|frame| frame.decision)
    }

    /// Whether the opposite of the decision that opens level `index + 1` is known to have no model.
    pub fn is_flipped(&self, index: usize) -> bool {
        self.state.trail.frames[index].is_flipped
    }
}
