//! Decisions on values. The solver's choice stands wherever conflicts speak for it; otherwise the variable with the
//! fewest values left is given one. Wide variables come last, when all that is Boolean has been decided.

mod aim;
mod earliest;
mod first_fail;
mod heaviest;
mod pool;

use std::ops::Range;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use self::aim::Aim;
use self::earliest::EarliestFirst;
use self::first_fail::FirstFail;
use self::heaviest::HeaviestFirst;
use self::pool::{Lifecycle, Pool};
use super::bounds::Bounds;
use super::problem::{Neighbour, View};
use super::side::Side;
use super::table::Table;
use crate::program::{Value, Variable};
use crate::solve::cdcl::{Lit, State};
use crate::solve::tuning::{LEAST_WEIGHT_SPREAD, NARROWEST_AMONG};

#[derive(Clone, Debug)]
pub struct Branching {
    first_fail: FirstFail,
    heaviest: HeaviestFirst,
    /// Kept until there is a cost to beat.
    earliest: Option<EarliestFirst>,
    pub is_schedule: bool,
    /// Whether sums of literals count its values.
    is_counted: Table<Variable, bool>,
    prices: FxHashMap<Lit, i64>,
    supports: FxHashMap<Lit, f64>,
    aim: Option<Aim>,
    pool: Pool,
    is_permuted: Table<Variable, bool>,
    /// For each bounded variable, the side that is tried low.
    sides: Vec<Side>,
    /// The sides before this one are fixed. With each level that moved it, its place before.
    cursor: usize,
    cursors: Vec<(u32, usize)>,
    /// The solver's variables that were made in advance for values and bounds.
    own_vars: Range<usize>,
    is_guided: bool,
    random: fastrand::Rng,
}

/// What [`Branching`] needs to know of the problem.
#[derive(Default)]
pub struct Hints {
    pub is_permuted: Table<Variable, bool>,
    /// The sides that objectives want low, by falling priority.
    pub minimised: Vec<Side>,
    pub costs: Vec<Variable>,
    pub first_own: usize,
    pub is_guided: bool,
    pub seed: u64,
    /// By variable of the solver, unless there is no sum: how much of one it can fill.
    pub shares: Vec<f32>,
    /// What literals cost, at the highest priority that has them.
    pub prices: FxHashMap<Lit, i64>,
    /// For values of tabulated variables: the share of combinations that go with them.
    pub supports: FxHashMap<Lit, f64>,
}

impl Branching {
    pub fn new(
        state: &State,
        bounds: &Bounds,
        neighbours: &Table<Variable, Vec<Neighbour>>,
        chosen: &[View],
        hints: Hints,
    ) -> Self {
        let vocabulary = &bounds.vocabulary;
        let mut preferred: Table<Variable, Side> = vocabulary.domains.variables().map(Side::of).collect();
        hints.minimised.iter().rev().for_each(|&side| preferred[side.variable()] = side);
        let is_open = |&variable: &Variable| {
            vocabulary.forms[variable].is_bounded
                && bounds.trail.width(variable) > 0
                && !hints.costs.contains(&variable)
        };
        let sides: Vec<Side> = preferred.variables().filter(is_open).map(|variable| preferred[variable]).collect();
        let weight = |variable: Variable| {
            let lits =
                vocabulary.equalities(variable).lits().iter().filter(|_| vocabulary.forms[variable].is_fully_encoded);
            lits.filter_map(|lit| hints.shares.get(lit.var().index()).copied()).fold(0.0, f32::max)
        };
        let weighted = chosen.iter().map(|view| (view.variable, weight(view.variable)));
        let weighted = weighted.filter(|&(variable, weight)| weight > 0.0 && neighbours[variable].is_empty());
        let mut weighted: Vec<_> = weighted.collect();
        let (lightest, heaviest) =
            weighted.iter().fold((f32::MAX, 0.0), |(low, high), it| (it.1.min(low), it.1.max(high)));
        if heaviest < LEAST_WEIGHT_SPREAD * lightest && hints.prices.is_empty() {
            weighted.clear();
        }
        let earliest = (!hints.costs.is_empty()).then(|| EarliestFirst::new(state, bounds, chosen)).flatten();
        let is_counted: Table<Variable, bool> = preferred.variables().map(|variable| weight(variable) > 0.0).collect();
        let first_fail =
            FirstFail::new(state, vocabulary, |variable| !is_counted[variable] || !neighbours[variable].is_empty());
        Self {
            heaviest: HeaviestFirst::new(weighted),
            is_schedule: earliest.is_some(),
            earliest,
            is_counted,
            prices: hints.prices,
            supports: hints.supports,
            first_fail,
            aim: None,
            pool: Pool::new(sides.len()),
            is_permuted: hints.is_permuted,
            sides,
            cursor: 0,
            cursors: Vec::new(),
            own_vars: hints.first_own..state.var_count(),
            is_guided: hints.is_guided,
            random: fastrand::Rng::with_seed(hints.seed),
        }
    }

    /// Takes in a variable that has just got its literals.
    pub fn add_variable(&mut self, state: &State, bounds: &Bounds, variable: Variable) {
        self.is_counted.push(false);
        self.is_permuted.push(false);
        if bounds.vocabulary.forms[variable].is_fully_encoded {
            self.first_fail.add_variable(state, &bounds.vocabulary, variable);
        } else {
            self.sides.push(Side::of(variable));
            self.pool.widen();
        }
    }

    /// More constraints are about to come, which may use any bound literal that there is.
    pub fn reopen(&mut self, is_guided: bool) {
        self.pool.pin_all();
        self.is_guided = is_guided;
    }

    /// The solver has got `lit` to keep a cost at `limit` or below.
    pub fn note_limit(&mut self, state: &mut State, bounds: &Bounds, cost: Variable, limit: Value, lit: Lit) {
        self.end_first_schedule(state);
        self.pool.pin(lit);
        self.aim = Some(Aim::new(state, bounds, Side::of(cost), limit, self.aim));
    }

    fn end_first_schedule(&mut self, state: &mut State) {
        if self.earliest.take().is_some() {
            (state.keeps_trail, state.holds_course) = (false, false);
        }
    }

    /// The next step of the first schedule, once all that has few values is settled.
    fn schedule(&mut self, state: &mut State, bounds: &mut Bounds) -> Option<Lit> {
        if self.earliest.as_ref()?.is_overdue(state) {
            self.end_first_schedule(state);
        }
        state.request_undo(bounds.vocabulary.id);
        let is_settled =
            self.heaviest.pick(state, &bounds.vocabulary).or_else(|| self.first_fail.pick(state)).is_none();
        let decision = self.earliest.as_ref().filter(|_| is_settled)?.decide(state, bounds, &mut self.pool)?;
        (state.keeps_trail, state.holds_course) = (true, true);
        Some(decision)
    }

    /// Whether a literal was made before search.
    pub fn is_lasting(&self, lit: Lit) -> bool {
        lit.var().index() < self.own_vars.end
    }

    /// A literal `[side >= value]` to decide on, if the bounds leave it open.
    pub fn split(&mut self, state: &mut State, bounds: &mut Bounds, side: Side, value: Value) -> Option<Lit> {
        (bounds.trail.lower(side) < value && value <= bounds.trail.upper(side))
            .then(|| self.pool.at_least(state, bounds, side, value))
    }

    /// Leaves a bound literal its meaning for good.
    pub fn pin(&mut self, lit: Lit) {
        self.pool.pin(lit);
    }

    pub fn undo(&mut self, state: &mut State, bounds: &Bounds, level: u32) {
        while let Some((_, cursor)) = self.cursors.pop_if(|&mut (moved_on, _)| moved_on > level) {
            self.cursor = cursor;
        }
        self.heaviest.undo(level);
        if self.first_fail.undo(state) {
            state.request_undo(bounds.vocabulary.id);
        }
    }

    pub fn decide(&mut self, state: &mut State, bounds: &mut Bounds, proposal: Option<Lit>) -> Option<Lit> {
        let stage = proposal.and_then(|lit| self.pool.stage(lit.var()));
        let proposal = proposal.filter(|_| matches!(stage, None | Some(Lifecycle::InUse)));
        if let Some(lit) = self.aim.as_mut().and_then(|aim| aim.decide(state, bounds, &mut self.pool)) {
            return Some(lit);
        }
        let given = proposal.filter(|lit| !self.own_vars.contains(&lit.var().index()) && stage.is_none());
        if self.is_guided && given.is_some() {
            return given;
        }
        if let Some(lit) = self.schedule(state, bounds) {
            return Some(lit);
        }
        if let Some(lit) = proposal.filter(|lit| state.activity(lit.var()) > 0.0) {
            // Ruling out one value says little, so the variable takes its last value again if it can. Where sums are
            // at work, that value is seldom right any more.
            let variable = self
                .first_fail
                .loser(lit)
                .filter(|&variable| !bounds.vocabulary.forms[variable].is_bounded && !self.is_counted[variable]);
            return Some(variable.and_then(|variable| saved_value(state, bounds, variable)).unwrap_or(lit));
        }
        state.request_undo(bounds.vocabulary.id);
        let decision = self.choose_value(state, bounds).or(given).or_else(|| self.narrow(state, bounds)).or(proposal);
        if decision.is_none() {
            if stage == Some(Lifecycle::Retired) {
                self.pool.reclaim(state, bounds);
            }
            self.pool.park(state);
        }
        decision
    }

    /// A variable's last value if it may have it again, and else its least. In a permutation, taking the least
    /// leaves the greatest values to all the last variables, so there it is any.
    fn choose_value(&mut self, state: &State, bounds: &Bounds) -> Option<Lit> {
        let heaviest = self.heaviest.pick(state, &bounds.vocabulary);
        let variable = heaviest.or_else(|| self.first_fail.pick(state))?;
        saved_value(state, bounds, variable).or_else(|| {
            let open = || open_values(state, bounds, variable);
            if !self.prices.is_empty() && open().any(|lit| self.prices.contains_key(&lit)) {
                return open().min_by_key(|lit| self.prices.get(lit).copied().unwrap_or(0));
            }
            // Some variable of a permutation must take each value, so the one that fits least goes first.
            let support = |lit: &Lit| self.supports.get(lit).copied().unwrap_or(1.0);
            if self.is_permuted[variable]
                && !self.supports.is_empty()
                && !open().map(|lit| support(&lit) as f32).all_equal()
            {
                return open().min_by(|a, b| support(a).total_cmp(&support(b)));
            }
            let count = if self.is_permuted[variable] { open().count() } else { 1 };
            open().nth(self.random.usize(..count.max(1)))
        })
    }

    /// Puts a variable at its bound. Once search has turned away from such a bound, it halves the domain instead.
    fn narrow(&mut self, state: &mut State, bounds: &mut Bounds) -> Option<Lit> {
        let trail = &bounds.trail;
        let width = |side: &Side| trail.width(side.variable());
        let fixed = self.sides[self.cursor..].iter().take_while(|side| width(side) == 0).count();
        if fixed > 0 {
            self.cursors.push((state.level(), self.cursor));
            self.cursor += fixed;
        }
        let window = self.sides[self.cursor..].iter().take(NARROWEST_AMONG).copied();
        let side = window.filter(|side| width(side) > 0).min_by_key(width)?;
        let reach = if trail.follows_literal(side) { width(&side) / 2 } else { 0 };
        let last = trail.lower(side) + reach;
        Some(!self.pool.at_least(state, bounds, side, last + 1))
    }
}

fn open_values<'a>(state: &'a State, bounds: &'a Bounds, variable: Variable) -> impl Iterator<Item = Lit> + 'a {
    bounds.vocabulary.equalities(variable).lits().iter().copied().filter(|&lit| state.value(lit).is_none())
}

fn saved_value(state: &State, bounds: &Bounds, variable: Variable) -> Option<Lit> {
    open_values(state, bounds, variable).find(|&lit| state.phase(lit.var()) == lit)
}
