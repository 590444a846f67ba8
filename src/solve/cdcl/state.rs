//! The assignment and the clauses: all of the solver that propagators see.

use super::arena::{Arena, ClauseRef};
use super::chronological::Thrift;
use super::clauses::{LateImplication, Watch};
use super::lists::Lists;
use super::order::Order;
use super::phases::Phases;
use super::short::ShortClauses;
use super::trail::{Cause, Reason, Trail};
use super::{Conflict, Lit, PropagatorId, Var};

#[derive(Clone, Copy, Debug, Default)]
pub struct Stats {
    pub choices: u64,
    pub conflicts: u64,
    pub restarts: u64,
    /// A deterministic measure of propagation's work: about one per cache line.
    pub ticks: u64,
    /// Permanent clauses.
    pub clauses: usize,
    pub tally: Tally,
}

/// What the methods of optimisation have done. The solver only keeps it beside its own counts.
#[derive(Clone, Copy, Debug, Default)]
pub struct Tally {
    pub cores: u64,
    /// Solutions of the linear relaxation.
    pub relaxations: u64,
    pub cuts: u64,
    pub neighbourhoods: u64,
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct PropagatorWatch {
    pub id: PropagatorId,
    pub payload: u32,
}

#[derive(Clone, Debug)]
pub struct State {
    pub(super) trail: Trail,
    pub(super) short: ShortClauses,
    pub(super) arena: Arena,
    /// Under each literal, the clauses that watch its negation.
    pub(super) watches: Lists<Watch>,
    /// Covers the literals up to the last one watched.
    pub(super) propagator_watches: Lists<PropagatorWatch>,
    /// How much of the trail clauses have seen, and how much propagators have.
    pub(super) propagated: usize,
    pub(super) notified: usize,
    /// How much of the trail is older than the clauses that are being loaded.
    pub(super) loaded_at: usize,
    pub(super) scheduled: u32,
    /// In the order of `LateImplication::made_at`.
    pub(super) late: Vec<LateImplication>,
    /// Those that a backtrack has undone though they still hold.
    pub(super) to_repeat: Vec<LateImplication>,
    /// The last conflict: a false literal, and a reason for it to be true.
    pub(super) last_conflict: (Lit, Reason),
    /// The clauses have no model, whatever is assumed.
    pub(super) is_inconsistent: bool,
    /// No learnt clause lies before this one.
    pub(super) first_learnt: ClauseRef,
    /// The last clause of the kind [`ClauseKind::Replaceable`](super::ClauseKind::Replaceable), if it is in the arena.
    pub(super) replaceable: Option<ClauseRef>,
    pub(super) order: Order,
    pub(super) phases: Phases,
    pub(super) stats: Stats,
    /// Set where conflicts are many and local. A long trail then lasts for as many conflicts as it has levels.
    pub keeps_trail: bool,
    pub thrift: Thrift,
    /// Set where decisions do not follow activity, so that a restart or a short backjump would only repeat them.
    pub holds_course: bool,
    /// Whether elimination has replaced the clauses. What followed from the old ones then need not hold in each model.
    pub is_weakened: bool,
    /// Has search start again from the root before its next decision, if it learns.
    pub wants_restart: bool,
    /// Set if clauses come in many batches. It counts the ticks up to the last.
    pub(super) batched_at: Option<u64>,
    pub(super) scratch: Vec<Lit>,
    pub(super) moving: Vec<(Lit, Watch)>,
}

impl Default for State {
    fn default() -> Self {
        let mut state = Self {
            trail: Trail::default(),
            short: ShortClauses::default(),
            arena: Arena::default(),
            watches: Lists::default(),
            propagator_watches: Lists::default(),
            propagated: 0,
            notified: 0,
            loaded_at: 0,
            scheduled: 0,
            late: Vec::new(),
            to_repeat: Vec::new(),
            last_conflict: (Lit::FALSE, Reason::FACT),
            is_inconsistent: false,
            first_learnt: ClauseRef::default(),
            replaceable: None,
            order: Order::default(),
            phases: Phases::default(),
            stats: Stats::default(),
            keeps_trail: false,
            thrift: Thrift::OnConflicts,
            is_weakened: false,
            holds_course: false,
            wants_restart: false,
            batched_at: None,
            scratch: Vec::new(),
            moving: Vec::new(),
        };
        state.new_var();
        state.trail.assign(Lit::TRUE, Reason::FACT);
        state
    }
}

impl State {
    /// A new variable, at any time. Search first tries it false.
    pub fn new_var(&mut self) -> Var {
        let var = self.trail.new_var();
        self.watches.cover(self.trail.values.len());
        self.order.add(var);
        self.phases.add();
        var
    }

    pub fn var_count(&self) -> usize {
        self.trail.origins.len()
    }

    #[inline(always)]
    pub fn is_true(&self, lit: Lit) -> bool {
        self.trail.is_true(lit)
    }

    #[inline(always)]
    pub fn is_false(&self, lit: Lit) -> bool {
        self.trail.is_false(lit)
    }

    #[inline(always)]
    pub fn value(&self, lit: Lit) -> Option<bool> {
        self.trail.value(lit)
    }

    /// True at the root level, and so for good.
    #[inline]
    pub fn is_fact(&self, lit: Lit) -> bool {
        self.trail.is_fact(lit)
    }

    /// The number of decisions in force.
    #[inline]
    pub fn level(&self) -> u32 {
        self.trail.level()
    }

    /// The level on which an assigned variable got its value.
    #[inline]
    pub fn level_of(&self, var: Var) -> u32 {
        self.trail.origins[var.index()].level
    }

    /// An assigned variable's index on the trail.
    #[inline]
    pub fn position(&self, var: Var) -> u32 {
        self.trail.origins[var.index()].position
    }

    /// Writes whether each of the first `count` variables is true.
    pub fn read_assignment(&self, count: usize, is_true: &mut Vec<bool>) {
        is_true.clear();
        is_true.extend(self.trail.values[..2 * count].as_chunks::<2>().0.iter().map(|&[value, _]| value > 0));
    }

    /// What the problem's binary clauses derive from a literal.
    pub fn implied_by(&self, lit: Lit) -> &[Lit] {
        self.short.shortened_by(lit).0
    }

    /// The same with the ternary clauses that facts have shortened.
    pub fn implied_at_root(&self, lit: Lit) -> impl Iterator<Item = Lit> {
        let (singles, pairs) = self.short.shortened_by(lit);
        let shortened =
            pairs.iter().filter_map(|&[a, b]| if self.is_fact(!a) { Some(b) } else { self.is_fact(!b).then_some(a) });
        singles.iter().copied().chain(shortened)
    }

    /// Whether this is one of the problem's clauses.
    pub fn has_clause(&self, [first, a, b]: [Lit; 3]) -> bool {
        self.short.shortened_by(!first).1.iter().any(|&pair| pair == [a, b] || pair == [b, a])
    }

    /// The true literals, oldest first.
    pub fn trail(&self) -> &[Lit] {
        &self.trail.lits
    }

    pub fn stats(&self) -> &Stats {
        &self.stats
    }

    /// The variables and the permanent clauses, as a measure of what one pass over the problem costs.
    pub fn size(&self) -> u64 {
        (self.stats.clauses + self.var_count()) as u64
    }

    pub fn tally(&mut self) -> &mut Tally {
        &mut self.stats.tally
    }

    /// Adds a propagator's own work to [`Stats::ticks`].
    pub fn count_ticks(&mut self, ticks: usize) {
        self.stats.ticks += ticks as u64;
    }

    /// Has the propagator notified whenever `lit` becomes true.
    pub fn watch(&mut self, lit: Lit, id: PropagatorId, payload: u32) {
        self.propagator_watches.cover(lit.index() + 1);
        self.propagator_watches.push(lit, PropagatorWatch { id, payload });
    }

    /// Whether clauses are all the constraints that there are.
    pub fn has_only_clauses(&self) -> bool {
        self.propagator_watches.extents.iter().all(|extent| extent.len == 0)
    }

    /// The propagators that are notified when `lit` becomes true.
    pub fn watchers(&self, lit: Lit) -> impl Iterator<Item = PropagatorId> {
        self.propagator_watches.of(lit).iter().map(|watch| watch.id)
    }

    /// A copy for another search, which has only the first propagator. It is at the root, and propagated.
    pub fn copy_with_first_propagator(&self) -> Self {
        let stats = Stats { clauses: self.stats.clauses, ..Stats::default() };
        let mut copy = Self { stats, batched_at: None, ..self.clone() };
        for index in 0..copy.propagator_watches.extents.len() {
            copy.propagator_watches.retain(Lit::from_index(index), |watch| watch.id == PropagatorId::FIRST);
        }
        copy
    }

    /// Ends a watch. Not for use within [`Propagator::notify`](super::Propagator::notify).
    pub fn unwatch(&mut self, lit: Lit, id: PropagatorId, payload: u32) {
        self.propagator_watches.retain(lit, |watch| (watch.id, watch.payload) != (id, payload));
    }

    #[inline]
    pub fn schedule(&mut self, id: PropagatorId) {
        self.scheduled |= id.bit();
    }

    /// Has the propagator told when the current level is undone.
    #[inline]
    pub fn request_undo(&mut self, id: PropagatorId) {
        if let Some(frame) = self.trail.frames.last_mut() {
            frame.undo |= id.bit();
        }
    }

    /// Makes `lit` true. The propagator explains why only if asked.
    #[inline]
    pub fn imply(&mut self, lit: Lit, id: PropagatorId, payload: u32) -> Result<(), Conflict> {
        self.imply_for(lit, Reason::lazy(id, payload))
    }

    /// Makes `lit` true because of one true literal.
    #[inline]
    pub fn imply_by(&mut self, lit: Lit, because: Lit) -> Result<(), Conflict> {
        self.imply_for(lit, Reason::short(!because, Lit::FALSE))
    }

    /// Makes `lit` true because of some true literals.
    #[inline]
    pub fn imply_because(&mut self, lit: Lit, because: &[Lit]) -> Result<(), Conflict> {
        if self.is_true(lit) {
            return Ok(());
        }
        let reason = self.reason(because);
        self.imply_for(lit, reason)
    }

    /// Records some true literals as a reason, for any number of implications on the current level.
    #[inline]
    pub fn reason(&mut self, because: &[Lit]) -> Reason {
        debug_assert!(because.iter().all(|&lit| self.is_true(lit)));
        match *because {
            [] => Reason::FACT,
            [a] => Reason::short(!a, Lit::FALSE),
            [a, b] => Reason::short(!a, !b),
            _ => self.trail.store(because),
        }
    }

    #[inline(always)]
    pub fn imply_for(&mut self, lit: Lit, reason: Reason) -> Result<(), Conflict> {
        match self.value(lit) {
            None => self.trail.assign(lit, reason),
            Some(true) => {}
            Some(false) => return Err(self.fail(lit, reason)),
        }
        Ok(())
    }

    /// Reports true literals that cannot hold together. They may all be of earlier levels.
    pub fn conflict(&mut self, lits: &[Lit]) -> Conflict {
        let reason = self.reason(lits);
        self.fail(Lit::FALSE, reason)
    }

    #[cold]
    pub(super) fn fail(&mut self, lit: Lit, reason: Reason) -> Conflict {
        debug_assert!(!matches!(reason.cause(), Cause::Decision));
        self.last_conflict = (lit, reason);
        self.is_inconsistent |= self.level() == 0;
        Conflict
    }

    /// Has search try `lit` the next time that it decides on its variable.
    pub fn set_phase(&mut self, lit: Lit) {
        self.phases.set(lit);
    }

    /// Has stable mode search near the current assignment from now on.
    pub fn anchor_phases(&mut self) {
        self.phases.anchor(&self.trail.lits);
    }

    /// The same for an assignment that was found in another way.
    pub fn anchor_phases_at(&mut self, lits: &[Lit]) {
        self.phases.anchor(lits);
    }

    /// The literal of `var` that search would try.
    pub fn phase(&self, var: Var) -> Lit {
        self.phases.choose(var)
    }

    /// How much the variable took part in recent conflicts. Only ratios mean something.
    pub fn activity(&self, var: Var) -> f64 {
        self.order.score(var)
    }

    /// Raises a variable's activity as `times` conflicts would.
    pub fn bump_by(&mut self, var: Var, times: f64) {
        self.order.bump(var, times);
    }

    /// Variables of a higher class are decided first, whatever their activity. All start in class 0.
    pub fn set_class(&mut self, var: Var, class: i16) {
        self.order.set_class(var, class);
    }

    /// Says that many models will be sought with little of the trail undone between them.
    pub fn expect_small_changes(&mut self) {
        self.order.spares_cursor = true;
    }

    /// Scales all later bumps of a variable.
    pub fn set_bump_factor(&mut self, var: Var, factor: f32) {
        self.order.set_factor(var, factor);
    }
}
