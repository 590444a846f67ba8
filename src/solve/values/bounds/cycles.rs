//! Refutes inequalities that chase each other's bounds round a cycle, as `x < y` and `y < x` do. For differences that
//! is negative-cycle detection (Feydy, Schutt and Stuckey, PPDP 2008), and in general Fourier-Motzkin elimination.
//!
//! Left alone they would go round as often as the domain has values. So when a bound turns out to have caused its own
//! rise, the inequalities of that cycle are added up in such a way that the variables between them cancel. The sum
//! follows from their conditions and from the fixed values put into it. If the bounds violate it, that is a conflict at
//! once.
//!
//! Unlike in the paper, no distances are kept. A cycle is read off the trail, within a budget of steps, so one may be
//! missed. The sum is not stored.

use hashbrown::HashMap;

use super::Bounds;
use super::trail::{BoundCause, InequalityId, Time};
use crate::linear::{Linear, common_divisor, product, quotient};
use crate::program::Variable;
use crate::solve::cdcl::{Conflict, Lit, State};
use crate::solve::tuning::{CYCLE_STEPS_PER_CHANGE, MOST_SAVED_CYCLE_STEPS};
use crate::solve::values::inequality::Inequality;
use crate::solve::values::side::Side;
use crate::solve::values::table::Table;

#[derive(Clone, Debug)]
pub(super) struct Cycles {
    credit: i64,
    walks: u64,
    /// The last walk that met each side, and the change at which it did.
    visits: Table<Side, (u64, Time)>,
}

impl Cycles {
    pub fn grow(&mut self, variable_count: usize) {
        self.visits.grow(variable_count);
    }

    pub fn new(variable_count: usize) -> Self {
        Self { credit: MOST_SAVED_CYCLE_STEPS, walks: 0, visits: Table::filled(variable_count, (0, 0)) }
    }
}

/// A sum of inequalities, with what it rests on.
#[derive(Default)]
struct Combination {
    factors: HashMap<Variable, i64>,
    bound: i128,
    conditions: Vec<Lit>,
    /// Sides that were replaced by their values.
    substituted: Vec<Side>,
}

impl Combination {
    fn factor(&self, side: Side) -> i64 {
        side.signed(self.factors.get(&side.variable()).copied().unwrap_or(0))
    }

    /// Becomes `own` times itself plus `other` times the inequality, unless that overflows.
    fn add(&mut self, own: i64, other: i64, inequality: &Inequality) -> Option<()> {
        let fits = |factor: i128| i32::try_from(factor).ok().map(i64::from);
        if own != 1 {
            for factor in self.factors.values_mut() {
                *factor = fits(product(*factor, own.into()))?;
            }
        }
        self.bound = self.bound.checked_mul(own.into())?.checked_add(inequality.bound.checked_mul(other.into())?)?;
        for &(factor, side) in &inequality.terms {
            let sum = self.factors.remove(&side.variable()).unwrap_or(0);
            let sum = fits(i128::from(sum) + product(side.signed(factor), other.into()))?;
            self.factors.extend((sum != 0).then_some((side.variable(), sum)));
        }
        (self.bound.unsigned_abs() >> 120 == 0).then_some(())
    }
}

impl Bounds {
    /// Comes after each change, which has so many `repeats`.
    #[inline]
    pub(super) fn look_for_cycle(
        &mut self,
        state: &mut State,
        repeats: u16,
        level_start: Time,
    ) -> Result<(), Conflict> {
        self.cycles.credit = MOST_SAVED_CYCLE_STEPS.min(self.cycles.credit + CYCLE_STEPS_PER_CHANGE);
        if repeats == 0 || self.cycles.credit < 0 {
            return Ok(());
        }
        match self.find_cycle(level_start).and_then(|(start, end)| self.combine(start, end)) {
            Some(combination) => self.refute(state, combination),
            None => Ok(()),
        }
    }

    /// Walks from the last change to the one that set it off and so on, until it meets two changes of one side.
    fn find_cycle(&mut self, level_start: Time) -> Option<(Time, Time)> {
        self.cycles.walks += 1;
        let mut time = self.trail.now() - 1;
        loop {
            let change = self.trail.change(time);
            let (walk, later) = std::mem::replace(&mut self.cycles.visits[change.side], (self.cycles.walks, time));
            if walk == self.cycles.walks {
                return Some((time, later));
            }
            self.cycles.credit -= 1;
            let trigger = match change.cause {
                BoundCause::Inequality(InequalityId::Arc(source, _)) => self.trail.last_before(source, time),
                BoundCause::Inequality(id) => {
                    let inequality = self.inequalities.get(id).1;
                    self.cycles.credit -= inequality.terms.len() as i64;
                    let others = inequality.terms.iter().filter(|&&(_, side)| side != !change.side);
                    others.filter_map(|&(_, side)| self.trail.last_before(side, time)).max()
                }
                _ => None,
            };
            time = trigger.filter(|&time| time >= level_start)?;
        }
    }

    /// Takes the inequality behind the change at `end`, and eliminates from it the sides that rose after `start`.
    fn combine(&mut self, start: Time, end: Time) -> Option<Combination> {
        let mut combination = Combination::default();
        self.cycles.credit -= i64::from(end - start);
        for time in (start + 1..=end).rev() {
            let change = self.trail.change(time);
            let wanted = if time == end { 1 } else { combination.factor(change.side) };
            let (BoundCause::Inequality(id), 1..) = (change.cause, wanted) else { continue };
            let (condition, inequality) = self.inequalities.get(id);
            self.cycles.credit -= 8 * inequality.terms.len() as i64;
            let inequality = self.tightened(inequality.into_owned(), !change.side, &mut combination.substituted);
            let &(given, _) = inequality.terms.iter().find(|&&(_, side)| side == !change.side)?;
            let divisor = common_divisor([wanted, given]);
            combination.add(given / divisor, wanted / divisor, &inequality)?;
            combination.conditions.push(condition);
        }
        Some(combination)
    }

    /// With `z` fixed at 0, `2x - 2y + z <= -1` says `x - y <= -1`, which a plain sum of inequalities would miss.
    fn tightened(&self, mut inequality: Inequality, kept: Side, substituted: &mut Vec<Side>) -> Inequality {
        let is_open = |side: Side| side == kept || self.trail.width(side.variable()) > 0;
        let divisor = common_divisor(inequality.terms.iter().filter(|term| is_open(term.1)).map(|term| term.0));
        inequality.terms.retain(|(factor, side)| {
            let divides = *factor % divisor == 0;
            if divides {
                *factor /= divisor;
            } else {
                inequality.bound -= product(*factor, self.trail.lower(*side));
                substituted.push(*side);
            }
            divides
        });
        inequality.bound = quotient(inequality.bound, divisor);
        inequality
    }

    fn refute(&mut self, state: &mut State, combination: Combination) -> Result<(), Conflict> {
        let mut terms: Vec<_> = combination.factors.into_iter().map(|(variable, factor)| (factor, variable)).collect();
        // A hash table's order must not steer the search.
        terms.sort_unstable_by_key(|&(_, variable)| variable);
        let inequality = Inequality::at_most(&Linear::against(terms, combination.bound), 0);
        let least: i128 = inequality.terms.iter().map(|&(factor, side)| product(factor, self.trail.lower(side))).sum();
        if least <= inequality.bound {
            return Ok(());
        }
        self.explainer.violate(&self.trail, &inequality, self.trail.now(), None);
        combination
            .substituted
            .iter()
            .for_each(|&side| self.explainer.require(&self.trail, side, self.trail.lower(side)));
        self.explainer.lits.extend(combination.conditions);
        Err(self.fail(state))
    }
}
