//! The Boolean literals that speak of values, and what it means when one becomes true: `[x = v]` of the direct encoding
//! (Walsh, CP 2000), and `[x >= v]` of the order encoding (Tamura, Taga, Kitagawa and Banbara, Constraints 2009).
//!
//! A variable's bound literals form a *ladder*, sorted by value, with at most one rung between two neighbouring values
//! of its domain. Unlike in those encodings, a literal may be made only when it is needed (Feydy and Stuckey, CP 2009),
//! and no clauses link the rungs: propagation keeps them in step.

use std::ops::Range;

use super::equalities::Equalities;
use super::side::Side;
use super::table::Table;
use crate::program::{IntervalSet, Value, Variable};
use crate::solve::cdcl::{Lit, PropagatorId, State, Var};

/// What a watched literal says.
#[derive(Clone, Copy, Debug)]
pub enum Trigger {
    AtLeast(Side, Value),
    Equal(Variable, Value),
    Unequal(Variable, Value),
    /// The condition of an arc holds: its source, and its index there.
    Arc(Side, u32),
    /// The condition of the sum or the disequality with this index holds.
    Sum(u32),
    Disequality(u32),
    /// The literal of the equation of two fully encoded variables with this index has a value.
    Equation(u32),
    Nothing,
}

/// How a variable is represented: in one of the two ways at least.
#[derive(Clone, Copy, Debug, Default)]
pub struct Form {
    /// Every value has its literal.
    pub is_fully_encoded: bool,
    /// Its bounds are kept up to date.
    pub is_bounded: bool,
}

/// A bound literal: true from `above` upwards, false from `below` downwards. No value lies between the two.
#[derive(Clone, Copy, Debug)]
pub struct Rung {
    pub below: Value,
    pub above: Value,
    pub lit: Lit,
}

#[derive(Clone, Debug)]
pub struct Vocabulary {
    pub id: PropagatorId,
    pub domains: Table<Variable, IntervalSet>,
    pub forms: Table<Variable, Form>,
    /// Both are sorted by value.
    equalities: Table<Variable, Equalities>,
    ladders: Table<Variable, Vec<Rung>>,
    /// By the payload of the watch.
    triggers: Vec<Trigger>,
    /// Literals that were true already when they were to be watched.
    pub missed: Vec<(Lit, Trigger)>,
}

impl Vocabulary {
    pub fn new(id: PropagatorId, domains: Table<Variable, IntervalSet>, forms: Table<Variable, Form>) -> Self {
        let (equalities, ladders) =
            (Table::filled(domains.len(), Equalities::default()), Table::filled(domains.len(), Vec::new()));
        Self { id, domains, forms, equalities, ladders, triggers: Vec::new(), missed: Vec::new() }
    }

    pub fn add_variable(&mut self, domain: IntervalSet, form: Form) -> Variable {
        self.forms.push(form);
        self.equalities.push(Equalities::default());
        self.ladders.push(Vec::new());
        self.domains.push(domain)
    }

    /// Has the triggers of a variable's value literals run again, as far as those have values. At the root.
    pub fn repeat_facts(&mut self, state: &mut State, variable: Variable) {
        for (value, lit) in self.equalities[variable].iter() {
            self.missed.extend(state.value(lit).map(|holds| match holds {
                true => (lit, Trigger::Equal(variable, value)),
                false => (!lit, Trigger::Unequal(variable, value)),
            }));
        }
        state.schedule(self.id);
    }

    #[inline]
    pub fn trigger(&self, payload: u32) -> Trigger {
        self.triggers[payload as usize]
    }

    pub fn watch(&mut self, state: &mut State, lit: Lit, trigger: Trigger) {
        if state.is_fact(lit) {
            self.missed.push((lit, trigger));
            state.schedule(self.id);
        } else if !state.is_fact(!lit) {
            state.watch(lit, self.id, self.triggers.len() as u32);
            self.triggers.push(trigger);
        }
    }

    /// The least value of `side` that is not below `value`. There is one.
    #[inline]
    pub fn round_up(&self, side: Side, value: Value) -> Value {
        let domain = &self.domains[side.variable()];
        if domain.intervals().len() == 1 {
            return value;
        }
        let rounded = if side.is_negated() { domain.at_or_below(-value) } else { domain.at_or_above(value) };
        side.signed(rounded.expect("the value is within the bounds"))
    }

    /// The values that have literals, in rising order.
    #[inline]
    pub fn equalities(&self, variable: Variable) -> &Equalities {
        &self.equalities[variable]
    }

    /// The literal `[variable = value]`, if there is one.
    #[inline]
    pub fn equality(&self, variable: Variable, value: Value) -> Option<Lit> {
        let list = &self.equalities[variable];
        list.position(value).map(|position| list.lits()[position])
    }

    /// The same for a fully encoded variable, which cannot take a value that has no literal.
    #[inline]
    pub fn value_literal(&self, variable: Variable, value: Value) -> Lit {
        self.equality(variable, value).unwrap_or(Lit::FALSE)
    }

    /// Where [`Self::equalities`] has the values of `side` from `low` up to, but without, `high`.
    #[inline]
    pub fn equalities_between(&self, side: Side, low: Value, high: Value) -> Range<usize> {
        let list = &self.equalities[side.variable()];
        let (low, high) = if side.is_negated() { (1 - high, -low) } else { (low, high - 1) };
        list.count_below(low)..list.count_below(high + 1)
    }

    pub fn reserve_equalities(&mut self, variable: Variable, count: usize) {
        self.equalities[variable].reserve(count);
    }

    /// Every value has its literal now.
    pub fn seal_equalities(&mut self, variable: Variable) {
        self.equalities[variable].seal();
    }

    /// Makes `lit` stand for a value of the domain that has no literal yet.
    pub fn add_equality(&mut self, state: &mut State, variable: Variable, value: Value, lit: Lit, watch_false: bool) {
        self.equalities[variable].insert(value, lit);
        self.watch(state, lit, Trigger::Equal(variable, value));
        if watch_false {
            self.watch(state, !lit, Trigger::Unequal(variable, value));
        }
    }

    pub fn ladder(&self, variable: Variable) -> &[Rung] {
        &self.ladders[variable]
    }

    /// The rungs `[side >= t]` with `low < t <= high`, weakest first, as arguments to [`Self::rung`].
    #[inline]
    pub fn rungs_between(&self, side: Side, low: Value, high: Value) -> Range<usize> {
        let ladder = &self.ladders[side.variable()];
        let up_to = |value: Value| match side.is_negated() {
            false => ladder.partition_point(|rung| rung.above <= value),
            true => ladder.len() - ladder.partition_point(|rung| rung.below < -value),
        };
        up_to(low)..up_to(high)
    }

    /// The threshold `t` and the literal `[side >= t]`.
    #[inline]
    pub fn rung(&self, side: Side, index: usize) -> (Value, Lit) {
        let ladder = &self.ladders[side.variable()];
        if side.is_negated() {
            let rung = ladder[ladder.len() - 1 - index];
            (-rung.below, !rung.lit)
        } else {
            (ladder[index].above, ladder[index].lit)
        }
    }

    /// The literal `[side >= value]`, if there is one. The value splits the domain.
    pub fn threshold(&self, side: Side, value: Value) -> Option<Lit> {
        let value = self.round_up(side, value);
        self.rungs_between(side, value - 1, value).next().map(|index| self.rung(side, index).1)
    }

    /// Makes `lit` stand for `[side >= value]`, which splits the domain and has no literal yet.
    pub fn add_threshold(&mut self, state: &mut State, side: Side, value: Value, lit: Lit) {
        let [if_true, if_false] = self.insert_rung(side, value, lit);
        self.watch(state, lit, if_true);
        self.watch(state, !lit, if_false);
    }

    /// A literal with no meaning yet, which can be given one again and again.
    pub fn new_slot(&mut self, state: &mut State) -> Slot {
        let slot = Slot { var: state.new_var(), first_trigger: self.triggers.len() };
        self.watch(state, slot.var.lit(), Trigger::Nothing);
        self.watch(state, !slot.var.lit(), Trigger::Nothing);
        slot
    }

    /// As [`Self::add_threshold`].
    pub fn fill(&mut self, slot: Slot, side: Side, value: Value) {
        let triggers = self.insert_rung(side, value, slot.var.lit());
        self.triggers[slot.first_trigger..][..2].copy_from_slice(&triggers);
    }

    /// Takes the slot's literal off its ladder. It still means what it meant.
    pub fn remove_rung(&mut self, slot: Slot) {
        if let Trigger::AtLeast(side, _) = self.triggers[slot.first_trigger] {
            self.ladders[side.variable()].retain(|rung| rung.lit.var() != slot.var);
        }
    }

    pub fn vacate(&mut self, slot: Slot) {
        self.triggers[slot.first_trigger..][..2].fill(Trigger::Nothing);
    }

    fn insert_rung(&mut self, side: Side, value: Value, lit: Lit) -> [Trigger; 2] {
        let (own, opposite) = (self.round_up(side, value), self.round_up(!side, 1 - value));
        let rung = match side.is_negated() {
            false => Rung { below: -opposite, above: own, lit },
            true => Rung { below: -own, above: opposite, lit: !lit },
        };
        let ladder = &mut self.ladders[side.variable()];
        ladder.insert(ladder.partition_point(|other| other.above < rung.above), rung);
        [Trigger::AtLeast(side, own), Trigger::AtLeast(!side, opposite)]
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Slot {
    pub var: Var,
    first_trigger: usize,
}
