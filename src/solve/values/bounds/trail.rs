//! The current bounds, and the history of how they came about.
//!
//! Each change raises one side's lower bound, and links to that side's change before it. Changes at the root leave the
//! history once they are propagated.

use crate::program::{IntervalSet, Value, Variable};
use crate::solve::cdcl::Lit;
use crate::solve::values::problem::domain_ends;
use crate::solve::values::side::Side;
use crate::solve::values::table::Table;

/// An index into the history. A bound "at" a time is the one that held just before that change.
pub type Time = u32;

/// Names an inequality with its condition.
#[derive(Clone, Copy, Debug)]
pub enum InequalityId {
    /// The arc's source, and its index there.
    Arc(Side, u32),
    Sum(u32),
}

#[derive(Clone, Copy, Debug)]
pub enum BoundCause {
    /// A true literal that says as much.
    Literal(Lit),
    Inequality(InequalityId),
    /// The old bound's value is ruled out by this true literal, or by the disequality with this index.
    Excluded(Lit),
    Disequality(u32),
    /// The posting with this index.
    Posting(u32),
}

#[derive(Clone, Copy, Debug)]
pub struct BoundChange {
    pub side: Side,
    pub value: Value,
    /// What the cause implies. The rest of the way to `value` is a gap in the domain.
    pub derived: Value,
    pub cause: BoundCause,
    /// The side's change before this one, unless that was at the root.
    pub previous: Option<Time>,
    /// How often the side has changed before on this decision level.
    pub repeats: u16,
    /// Whether a literal caused this change or an earlier one of the side.
    pub follows_literal: bool,
}

#[derive(Clone, Copy, Debug)]
struct SideState {
    lower: Value,
    root: Value,
    latest: Option<Time>,
    root_follows_literal: bool,
}

#[derive(Clone, Debug)]
pub struct BoundTrail {
    sides: Table<Side, SideState>,
    changes: Vec<BoundChange>,
}

impl BoundTrail {
    pub fn new(domains: &Table<Variable, IntervalSet>) -> Self {
        let mut trail = Self { sides: Table::default(), changes: Vec::new() };
        domains.variables().for_each(|variable| trail.add_variable(&domains[variable]));
        trail
    }

    pub fn add_variable(&mut self, domain: &IntervalSet) {
        let (low, high) = domain_ends(domain);
        self.sides.push_both([low, -high].map(|lower| SideState {
            lower,
            root: lower,
            latest: None,
            root_follows_literal: false,
        }));
    }

    #[inline(always)]
    pub fn lower(&self, side: Side) -> Value {
        self.sides[side].lower
    }

    #[inline(always)]
    pub fn upper(&self, side: Side) -> Value {
        -self.sides[!side].lower
    }

    /// The lower bound that holds with no decision made.
    #[inline]
    pub fn root(&self, side: Side) -> Value {
        self.sides[side].root
    }

    #[inline]
    pub fn width(&self, variable: Variable) -> Value {
        self.upper(Side::of(variable)) - self.lower(Side::of(variable))
    }

    #[inline]
    pub fn now(&self) -> Time {
        self.changes.len() as Time
    }

    #[inline]
    pub fn change(&self, time: Time) -> &BoundChange {
        &self.changes[time as usize]
    }

    #[inline]
    pub fn latest(&self, side: Side) -> Option<&BoundChange> {
        self.sides[side].latest.map(|time| self.change(time))
    }

    pub fn follows_literal(&self, side: Side) -> bool {
        self.latest(side).map_or(self.sides[side].root_follows_literal, |change| change.follows_literal)
    }

    /// The side's last change before `time`.
    #[inline]
    pub fn last_before(&self, side: Side, time: Time) -> Option<Time> {
        let mut found = self.sides[side].latest;
        while let Some(later) = found.filter(|&found| found >= time) {
            found = self.change(later).previous;
        }
        found
    }

    #[inline]
    pub fn lower_at(&self, side: Side, time: Time) -> Value {
        self.last_before(side, time).map_or(self.root(side), |time| self.change(time).value)
    }

    /// The change that first took the side to `value` or beyond, if that was not at the root.
    #[inline]
    pub fn first_to_reach(&self, side: Side, value: Value) -> Option<Time> {
        self.first_to_reach_by(side, value, self.now())
    }

    /// The same for a value that the side had reached before its own change at `time`, or before now.
    #[inline]
    pub fn first_to_reach_by(&self, side: Side, value: Value, time: Time) -> Option<Time> {
        let latest = self.changes.get(time as usize).map_or(self.sides[side].latest, |change| change.previous);
        let mut found = latest.filter(|_| value > self.root(side))?;
        while let Some(earlier) = self.change(found).previous.filter(|&earlier| self.change(earlier).value >= value) {
            found = earlier;
        }
        Some(found)
    }

    /// Raises a bound on the level that began at `level_start`, and returns the change's `repeats`.
    #[inline]
    pub fn push(&mut self, side: Side, value: Value, derived: Value, cause: BoundCause, level_start: Time) -> u16 {
        let previous = self.sides[side].latest;
        let on_this_level = previous.filter(|&time| time >= level_start);
        let repeats = on_this_level.map_or(0, |time| self.change(time).repeats.saturating_add(1));
        let follows_literal = matches!(cause, BoundCause::Literal(_)) || self.follows_literal(side);
        (self.sides[side].lower, self.sides[side].latest) = (value, Some(self.now()));
        self.changes.push(BoundChange { side, value, derived, cause, previous, repeats, follows_literal });
        repeats
    }

    /// Undoes the last change if it is not before `time`, and returns its side and by how much it had risen.
    #[inline]
    pub fn pop_since(&mut self, time: Time) -> Option<(Side, Value)> {
        if self.now() <= time {
            return None;
        }
        let BoundChange { side, value, previous, .. } = self.changes.pop()?;
        let lower = previous.map_or(self.root(side), |time| self.change(time).value);
        (self.sides[side].lower, self.sides[side].latest) = (lower, previous);
        Some((side, value - lower))
    }

    /// Makes all changes final. They were made at the root, so nobody will ask for their causes.
    pub fn commit(&mut self) {
        for BoundChange { side, value, follows_literal, .. } in self.changes.drain(..) {
            self.sides[side] =
                SideState { lower: value, root: value, latest: None, root_follows_literal: follows_literal };
        }
    }
}
