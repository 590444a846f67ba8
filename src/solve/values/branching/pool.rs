//! The bound literals that are made only to be decided on. Old ones are given new meanings, so that the memory for
//! enumerating a wide domain does not grow with the number of values.

use crate::program::Value;
use crate::solve::cdcl::{Lit, State, Var};
use crate::solve::tuning::{LEAST_POOL, POOL_GROWTH, POOL_PER_VARIABLE, POOL_RECLAIM_DIVISOR, POOL_RETIREMENT_DIVISOR};
use crate::solve::values::bounds::Bounds;
use crate::solve::values::side::Side;
use crate::solve::values::vocabulary::Slot;

/// The solver proposes variables of this class last.
pub const LAST: i16 = i16::MIN;

/// A literal goes through these in turn, and round again.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Lifecycle {
    InUse,
    /// Bounds no longer imply it, but it keeps its meaning while it has a value that reasons may rest on.
    Retired,
    Spare,
}

#[derive(Clone, Debug)]
pub struct Pool {
    capacity: usize,
    in_use: Vec<Slot>,
    retired: Vec<Slot>,
    /// How many of those still had their values when last looked at. Looking again waits for more, to stay linear.
    stuck: usize,
    spare: Vec<Slot>,
    /// By variable of the solver: `None` if it is not of the pool.
    stages: Vec<Option<Lifecycle>>,
}

impl Pool {
    pub fn new(variable_count: usize) -> Self {
        let capacity = LEAST_POOL + POOL_PER_VARIABLE * variable_count;
        Self { capacity, in_use: Vec::new(), retired: Vec::new(), stuck: 0, spare: Vec::new(), stages: Vec::new() }
    }

    pub fn stage(&self, var: Var) -> Option<Lifecycle> {
        *self.stages.get(var.index())?
    }

    /// The literal `[side >= value]`, for a value above the lower bound and not above the upper one.
    pub fn at_least(&mut self, state: &mut State, bounds: &mut Bounds, side: Side, value: Value) -> Lit {
        if let Some(lit) = bounds.find_threshold(side, value) {
            return lit;
        }
        // Capacity grows with the conflicts, since forgetting all that is learnt could keep search from ending.
        if self.in_use.len() >= self.capacity + POOL_GROWTH * state.stats().conflicts.isqrt() as usize {
            self.retire(state, bounds);
            if self.retired.len() >= self.stuck + self.stuck / POOL_RECLAIM_DIVISOR {
                self.reclaim(state, bounds);
            }
        }
        let slot = self.spare.pop_if(|slot| state.value(slot.var.lit()).is_none());
        let slot =
            slot.inspect(|slot| state.set_class(slot.var, 0)).unwrap_or_else(|| bounds.vocabulary.new_slot(state));
        self.stages.resize(self.stages.len().max(slot.var.index() + 1), None);
        self.stages[slot.var.index()] = Some(Lifecycle::InUse);
        bounds.vocabulary.fill(slot, side, value);
        self.in_use.push(slot);
        slot.var.lit()
    }

    /// Leaves a literal its meaning for good.
    pub fn pin(&mut self, lit: Lit) {
        self.in_use.retain(|slot| slot.var != lit.var());
    }

    pub fn pin_all(&mut self) {
        self.in_use.clear();
    }

    /// For one more variable.
    pub fn widen(&mut self) {
        self.capacity += POOL_PER_VARIABLE;
    }

    /// Gives the spare variables a value that is no decision, so that they do not multiply the models.
    pub fn park(&self, state: &mut State) {
        for slot in &self.spare {
            state.imply_because(!slot.var.lit(), &[]).expect("a spare variable is never true");
        }
    }

    /// Retires the less active of the literals, and of equals the older.
    fn retire(&mut self, state: &mut State, bounds: &mut Bounds) {
        self.in_use.sort_by(|a, b| state.activity(a.var).total_cmp(&state.activity(b.var)));
        for slot in self.in_use.drain(..self.in_use.len() / POOL_RETIREMENT_DIVISOR) {
            bounds.vocabulary.remove_rung(slot);
            state.set_class(slot.var, LAST);
            self.stages[slot.var.index()] = Some(Lifecycle::Retired);
            self.retired.push(slot);
        }
    }

    /// Makes spare the retired literals that have lost their values.
    pub fn reclaim(&mut self, state: &mut State, bounds: &mut Bounds) {
        let mut freed = Vec::new();
        for slot in self.retired.extract_if(.., |slot| state.value(slot.var.lit()).is_none()) {
            bounds.vocabulary.vacate(slot);
            self.stages[slot.var.index()] = Some(Lifecycle::Spare);
            self.spare.push(slot);
            freed.push(slot.var);
        }
        self.stuck = self.retired.len();
        if !freed.is_empty() {
            state.forget(&freed);
        }
    }
}
