//! Bounds propagation, with lazy explanations (Gent, Miguel and Moore, 2010).
//!
//! A bound changes on a trail of its own and needs no literal, so a domain costs the same however wide it is. A bound
//! is always a value of its domain. The literals that do exist are kept in step: at a fixpoint, each that the bounds
//! decide has its value. A reason is traced back through the trail to literals when conflict analysis asks for it.
//!
//! Plain lazy clause generation makes a literal for each bound that it derives. Here a learnt clause can only speak of
//! the bounds that have one already.

mod cycles;
mod disequality;
mod explain;
mod hall;
mod inequality;
mod postings;
mod states;
mod trail;

use std::collections::VecDeque;

use self::cycles::Cycles;
use self::disequality::Disequalities;
use self::explain::{Explainer, Implication};
use self::hall::AllDifferents;
use self::inequality::Inequalities;
use self::postings::Postings;
use self::states::States;
use self::trail::{BoundCause, BoundTrail, Time};
use super::side::Side;
use super::table::Table;
use super::vocabulary::{Form, Vocabulary};
use crate::program::{IntervalSet, Value, Variable};
use crate::solve::cdcl::{Conflict, Lit, State};
use crate::solve::tuning::LEAST_SORTED_QUEUE;

/// The lengths of the undoable lists when a decision level first touched them.
#[derive(Clone, Copy, Debug, Default)]
struct Checkpoint {
    level: u32,
    time: Time,
    implications: usize,
    holes: usize,
}

#[derive(Clone, Debug)]
pub struct Bounds {
    pub vocabulary: Vocabulary,
    pub trail: BoundTrail,
    checkpoints: Vec<Checkpoint>,
    /// Why literals were implied and when, by the payloads given to the solver.
    implications: Vec<(Implication, Time)>,
    /// The sides that have risen since their constraints last ran.
    risen: VecDeque<Side>,
    has_risen: Table<Side, bool>,
    inequalities: Inequalities,
    disequalities: Disequalities,
    all_differents: AllDifferents,
    postings: Postings,
    cycles: Cycles,
    states: States,
    explainer: Explainer,
}

impl Bounds {
    pub fn new(vocabulary: Vocabulary) -> Self {
        let count = vocabulary.domains.len();
        Self {
            trail: BoundTrail::new(&vocabulary.domains),
            vocabulary,
            checkpoints: Vec::new(),
            implications: Vec::new(),
            risen: VecDeque::new(),
            has_risen: Table::filled(count, false),
            inequalities: Inequalities::new(count),
            disequalities: Disequalities::new(count),
            all_differents: AllDifferents::new(count),
            postings: Postings::new(count),
            cycles: Cycles::new(count),
            states: States::new(count),
            explainer: Explainer::default(),
        }
    }

    /// At the root.
    pub fn add_variable(&mut self, domain: IntervalSet, form: Form) -> Variable {
        self.trail.add_variable(&domain);
        let count = self.vocabulary.domains.len() + 1;
        self.has_risen.grow(count);
        self.inequalities.grow(count);
        self.disequalities.grow(count);
        self.all_differents.grow(count);
        self.postings.grow(count);
        self.cycles.grow(count);
        self.states.grow(count);
        self.vocabulary.add_variable(domain, form)
    }

    /// Comes before anything that is to be undone with the current level.
    #[inline]
    fn enter_level(&mut self, state: &mut State) -> Checkpoint {
        let checkpoint = self.checkpoints.last().copied().unwrap_or_default();
        if checkpoint.level == state.level() {
            return checkpoint;
        }
        state.request_undo(self.vocabulary.id);
        let (implications, holes) = (self.implications.len(), self.disequalities.hole_count());
        let checkpoint = Checkpoint { level: state.level(), time: self.trail.now(), implications, holes };
        self.checkpoints.push(checkpoint);
        checkpoint
    }

    pub fn undo(&mut self, level: u32) {
        let kept = self.checkpoints.partition_point(|checkpoint| checkpoint.level <= level);
        let Some(checkpoint) = self.checkpoints.drain(kept..).next() else { return };
        while let Some((side, rise)) = self.trail.pop_since(checkpoint.time) {
            self.inequalities.note_fall(side, rise);
        }
        self.implications.truncate(checkpoint.implications);
        self.disequalities.truncate_holes(checkpoint.holes);
        self.risen.drain(..).for_each(|side| self.has_risen[side] = false);
        self.inequalities.clear_queue();
        self.postings.clear_queue();
    }

    /// Runs the cheap constraints first, and makes way for the clauses as soon as they have something to do.
    pub fn propagate(&mut self, state: &mut State) -> Result<(), Conflict> {
        loop {
            let mut unsorted = 0;
            while let Some(side) = self.next_risen(&mut unsorted) {
                self.has_risen[side] = false;
                self.follow_arcs(state, side)?;
                self.wake_disequalities(state, side)?;
            }
            let assigned = state.trail().len();
            if let Some(sum) = self.inequalities.next_sum() {
                self.propagate_sum(state, sum)?;
            } else if let Some(posting) = self.postings.next() {
                self.propagate_posting(state, posting)?;
            } else {
                break;
            }
            if state.trail().len() > assigned {
                state.schedule(self.vocabulary.id);
                return Ok(());
            }
        }
        self.check_hall_intervals(state)?;
        if state.level() == 0 {
            self.trail.commit();
            self.implications.clear();
        }
        Ok(())
    }

    /// A long queue is taken by rising bounds, which is the order in which arcs of positive weight pass them on. `batch`
    /// counts those that are left of the last sorting.
    fn next_risen(&mut self, batch: &mut usize) -> Option<Side> {
        if *batch == 0 {
            *batch = self.risen.len();
            if *batch >= LEAST_SORTED_QUEUE {
                self.risen.make_contiguous().sort_by_key(|&side| self.trail.lower(side));
            }
        }
        *batch = batch.saturating_sub(1);
        self.risen.pop_front()
    }

    /// `lit`, which says that `side >= value`, has become true.
    #[inline]
    pub fn assume(&mut self, state: &mut State, side: Side, value: Value, lit: Lit) -> Result<(), Conflict> {
        self.raise(state, side, value, BoundCause::Literal(lit))
    }

    /// `lit`, which says that `variable` is not `value`, has become true.
    pub fn exclude(&mut self, state: &mut State, variable: Variable, value: Value, lit: Lit) -> Result<(), Conflict> {
        self.step_over(state, variable, value, BoundCause::Excluded(lit)).map(|_| ())
    }

    /// Moves a bound that stands at `value` past it, and tells whether there was one.
    fn step_over(
        &mut self,
        state: &mut State,
        variable: Variable,
        value: Value,
        cause: BoundCause,
    ) -> Result<bool, Conflict> {
        for side in [Side::of(variable), !Side::of(variable)] {
            if self.trail.lower(side) == side.signed(value) {
                return self.raise(state, side, side.signed(value) + 1, cause).map(|()| true);
            }
        }
        Ok(false)
    }

    #[inline]
    fn raise(
        &mut self,
        state: &mut State,
        side: Side,
        mut derived: Value,
        mut cause: BoundCause,
    ) -> Result<(), Conflict> {
        while derived > self.trail.lower(side) {
            self.record(state, side, derived, cause)?;
            let value = self.trail.lower(side);
            match self.vocabulary.equality(side.variable(), side.signed(value)) {
                Some(lit) if state.is_false(lit) => (derived, cause) = (value + 1, BoundCause::Excluded(!lit)),
                Some(lit) if value == self.trail.upper(side) => {
                    self.imply(state, lit, Implication::Fixed(side.variable()))?;
                }
                _ => {}
            }
        }
        Ok(())
    }

    fn record(&mut self, state: &mut State, side: Side, derived: Value, cause: BoundCause) -> Result<(), Conflict> {
        let level_start = self.enter_level(state).time;
        if derived > self.trail.upper(side) {
            return Err(self.fail_crossing(state, side, cause));
        }
        let (old, value) = (self.trail.lower(side), self.vocabulary.round_up(side, derived));
        let repeats = self.trail.push(side, value, derived, cause, level_start);
        state.count_ticks(2);
        self.inequalities.note_rise(state, side, value - old);
        self.all_differents.note_change(side.variable());
        self.postings.note_change(side.variable());
        self.wake(state, side);
        self.imply_literals(state, side, old, cause)?;
        self.look_for_cycle(state, repeats, level_start)
    }

    fn wake(&mut self, state: &mut State, side: Side) {
        if !std::mem::replace(&mut self.has_risen[side], true) {
            self.risen.push_back(side);
        }
        state.schedule(self.vocabulary.id);
    }

    /// Sets the literals that the side has passed on its way up from `old`.
    fn imply_literals(&mut self, state: &mut State, side: Side, old: Value, cause: BoundCause) -> Result<(), Conflict> {
        let value = self.trail.lower(side);
        // A true literal, and the bound that it stands for.
        let mut strongest = if let BoundCause::Literal(lit) = cause { Some((value, lit)) } else { None };
        for index in self.vocabulary.rungs_between(side, old, value).rev() {
            let (threshold, lit) = self.vocabulary.rung(side, index);
            match strongest {
                Some((_, because)) => state.imply_by(lit, because)?,
                None => self.imply(state, lit, Implication::AtLeast(side, threshold))?,
            }
            strongest.get_or_insert((threshold, lit));
        }
        for index in self.vocabulary.equalities_between(side, old, value) {
            let (passed, lit) = self.vocabulary.equalities(side.variable()).get(index);
            match strongest {
                Some((threshold, because)) if threshold > side.signed(passed) => state.imply_by(!lit, because)?,
                _ => self.imply(state, !lit, Implication::AtLeast(side, side.signed(passed) + 1))?,
            }
        }
        Ok(())
    }

    #[inline]
    fn imply(&mut self, state: &mut State, lit: Lit, why: Implication) -> Result<(), Conflict> {
        if state.is_true(lit) {
            return Ok(());
        }
        self.enter_level(state);
        self.implications.push((why, self.trail.now()));
        state.imply(lit, self.vocabulary.id, self.implications.len() as u32 - 1)
    }

    /// Gives a new literal the value that the bounds have decided already.
    fn catch_up(&mut self, state: &mut State, lit: Lit, why: Implication) {
        self.imply(state, lit, why).expect("a new literal has no value");
    }

    /// The literal `[side >= value]` if there is one, or a constant.
    pub fn find_threshold(&self, side: Side, value: Value) -> Option<Lit> {
        if value <= self.trail.root(side) {
            Some(Lit::TRUE)
        } else if value > -self.trail.root(!side) {
            Some(Lit::FALSE)
        } else {
            self.vocabulary.threshold(side, value)
        }
    }

    /// The literal `[side >= value]`, made if need be.
    pub fn at_least(&mut self, state: &mut State, side: Side, value: Value) -> Lit {
        self.find_threshold(side, value).unwrap_or_else(|| {
            let lit = state.new_var().lit();
            self.vocabulary.add_threshold(state, side, value, lit);
            if value <= self.trail.lower(side) {
                self.catch_up(state, lit, Implication::AtLeast(side, value));
            } else if value > self.trail.upper(side) {
                self.catch_up(state, !lit, Implication::AtLeast(!side, 1 - value));
            }
            lit
        })
    }

    /// The literal `[variable = value]`, made if need be.
    pub fn equals(&mut self, state: &mut State, variable: Variable, value: Value) -> Lit {
        if !self.vocabulary.domains[variable].contains(value) {
            return Lit::FALSE;
        }
        self.vocabulary.equality(variable, value).unwrap_or_else(|| {
            let (lit, side) = (state.new_var().lit(), Side::of(variable));
            self.vocabulary.add_equality(state, variable, value, lit, true);
            if value < self.trail.lower(side) {
                self.catch_up(state, !lit, Implication::AtLeast(side, value + 1));
            } else if value > self.trail.upper(side) {
                self.catch_up(state, !lit, Implication::AtLeast(!side, 1 - value));
            } else if self.trail.width(variable) == 0 {
                self.catch_up(state, lit, Implication::Fixed(variable));
            }
            lit
        })
    }
}
