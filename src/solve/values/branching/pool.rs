//! The bound literals that are made only to be decided on. Idle ones are given new meanings, so that enumerating a
//! wide domain takes no more memory than finding one value.

use crate::solve::cdcl::{Core, Lit, Var};
use crate::solve::values::bounds::Bounds;
use crate::solve::values::side::Side;
use crate::solve::values::vocabulary::Slot;

/// The core proposes variables of this class last.
pub const LAST: i16 = i16::MIN;
const LEAST_CAPACITY: usize = 32;

#[derive(Clone, Debug, Default)]
pub struct Pool {
    in_use: Vec<Slot>,
    spare: Vec<Slot>,
    /// By variable of the core: `None` if it is not of the pool.
    is_spare: Vec<Option<bool>>,
    /// How many were assigned, and so had to stay, at the last collection.
    busy: usize,
}

impl Pool {
    /// The literal `[side >= value]`, for a value above the lower bound and not above the upper one.
    pub fn at_least(&mut self, core: &mut Core, bounds: &mut Bounds, side: Side, value: i64) -> Lit {
        if let Some(lit) = bounds.find_threshold(side, value) {
            return lit;
        }
        // Capacity grows with the conflicts, since forgetting all that is learnt could keep search from ending.
        let capacity = LEAST_CAPACITY + 2 * self.busy + 8 * core.stats().conflicts.isqrt() as usize;
        if self.spare.is_empty() && self.in_use.len() >= capacity {
            self.collect(core, bounds);
        }
        let slot = self.spare.pop_if(|slot| core.value(slot.var.lit()).is_none());
        let slot = slot.inspect(|slot| core.set_class(slot.var, 0)).unwrap_or_else(|| bounds.vocabulary.new_slot(core));
        self.mark(slot.var, false);
        bounds.vocabulary.fill(slot, side, value);
        self.in_use.push(slot);
        slot.var.lit()
    }

    /// Leaves a literal its meaning for good.
    pub fn pin(&mut self, lit: Lit) {
        self.in_use.retain(|slot| slot.var != lit.var());
    }

    pub fn is_spare(&self, var: Var) -> bool {
        self.is_spare.get(var.index()) == Some(&Some(true))
    }

    pub fn contains(&self, var: Var) -> bool {
        self.is_spare.get(var.index()).is_some_and(Option::is_some)
    }

    /// Gives the spare variables a value that is no decision, so that they do not multiply the models.
    pub fn park(&self, core: &mut Core) {
        for slot in &self.spare {
            core.imply_because(!slot.var.lit(), &[]).expect("a spare variable is never true");
        }
    }

    fn mark(&mut self, var: Var, is_spare: bool) {
        self.is_spare.resize(self.is_spare.len().max(var.index() + 1), None);
        self.is_spare[var.index()] = Some(is_spare);
    }

    /// Frees the less active half of the unassigned literals.
    fn collect(&mut self, core: &mut Core, bounds: &mut Bounds) {
        let mut idle: Vec<Slot> = self.in_use.extract_if(.., |slot| core.value(slot.var.lit()).is_none()).collect();
        self.busy = self.in_use.len();
        idle.sort_by(|a, b| core.activity(a.var).total_cmp(&core.activity(b.var)));
        self.in_use.extend(idle.drain(idle.len().div_ceil(2)..));
        core.forget(&idle.iter().map(|slot| slot.var).collect::<Vec<_>>());
        for &slot in &idle {
            bounds.vocabulary.vacate(slot);
            core.set_class(slot.var, LAST);
            self.mark(slot.var, true);
        }
        self.spare = idle;
    }
}
