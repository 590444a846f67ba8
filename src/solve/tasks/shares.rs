//! How much of the work each method of optimisation has earned. Plain branch and bound has the share 1.
//!
//! A method's share grows while it moves a bound, and shrinks to a small one while it does not. So one that is of no
//! use on a problem soon costs next to nothing, and yet gets its chance again.

use super::neighbourhoods::Prospect;
use super::turns::Method;
use crate::program::Value;
use crate::solve::tuning::{
    CORE_PROGRESS, EASY_CORE_CONFLICTS, FIRST_CUTTING_SHARE, LEAST_METHOD_SHARE, MOST_METHOD_SHARE, SHARE_DECAY,
    STRONG_RELAXATION_SHARE, USEFUL_STRENGTH,
};

/// What is known of the optimum.
#[derive(Clone, Copy, Debug)]
pub struct Standing {
    /// The cost to beat.
    pub best: Value,
    /// What a better model costs at least: by propagation and cores, and by the relaxation.
    pub floor: Value,
    pub relaxed: Option<Value>,
}

/// How many of each there have been so far.
#[derive(Clone, Copy, Debug)]
pub struct Tally {
    pub cores: u64,
    pub conflicts: u64,
}

/// How far the relaxation's rounds of cuts have come.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cutting {
    /// They are too few to tell what they will gain.
    Young,
    Going,
    Done,
}

pub struct Shares {
    first_floor: Value,
    /// When the turn began.
    before: Standing,
    tally: Tally,
    cores: f64,
    /// That of the relaxation, unless its bound earns more.
    trial: f64,
    neighbourhoods: f64,
}

impl Standing {
    /// How much of the gap from `from` to the best cost lies below `to`.
    fn closed(&self, from: Value, to: Value) -> f64 {
        ((to - from) as f64 / (self.best - from).max(1) as f64).clamp(0.0, 1.0)
    }

    /// How much of the gap that the other methods leave is closed by the relaxation.
    pub fn strength(&self) -> f64 {
        self.closed(self.floor, self.relaxed.unwrap_or(self.floor))
    }
}

fn raised(share: f64) -> f64 {
    (SHARE_DECAY * share).clamp(1.0, MOST_METHOD_SHARE)
}

fn lowered(share: f64) -> f64 {
    (share / SHARE_DECAY).max(LEAST_METHOD_SHARE)
}

impl Shares {
    pub fn new(standing: Standing, tally: Tally) -> Self {
        Self {
            first_floor: standing.floor,
            before: standing,
            tally,
            cores: 1.0,
            trial: FIRST_CUTTING_SHARE,
            neighbourhoods: 1.0,
        }
    }

    /// Takes note of what a turn has achieved.
    pub fn review(&mut self, method: Method, now: Standing, tally: Tally, cutting: Cutting, prospect: Prospect) {
        let before = std::mem::replace(&mut self.before, now);
        let earlier = std::mem::replace(&mut self.tally, tally);
        let are_cores_easy = tally.conflicts - earlier.conflicts < EASY_CORE_CONFLICTS * (tally.cores - earlier.cores);
        let has_improved = now.best < before.best;
        match method {
            Method::Descent => {}
            Method::Cores if now.closed(before.floor, now.floor) >= CORE_PROGRESS => self.cores = raised(self.cores),
            // While the best cost is poor, even a steady stream of cores closes little of the gap.
            Method::Cores if has_improved || are_cores_easy => self.cores = 1.0,
            // Near the end a core may take long, and still be the quickest proof.
            Method::Cores => self.cores = lowered(self.cores).max(now.closed(self.first_floor, now.floor).powi(2)),
            Method::Relaxation => {
                self.trial = match cutting {
                    Cutting::Young | Cutting::Going if now.strength() > 0.0 => MOST_METHOD_SHARE,
                    Cutting::Young => self.trial,
                    _ if has_improved => self.trial.max(FIRST_CUTTING_SHARE),
                    _ => lowered(self.trial.min(FIRST_CUTTING_SHARE)),
                }
            }
            Method::Neighbourhoods if has_improved && prospect != Prospect::Needless => {
                self.neighbourhoods = raised(self.neighbourhoods)
            }
            Method::Neighbourhoods if prospect == Prospect::Open => {}
            Method::Neighbourhoods => self.neighbourhoods = lowered(self.neighbourhoods),
        }
    }

    pub fn of(&self, method: Method) -> f64 {
        let strength = self.before.strength();
        match method {
            Method::Descent => 1.0,
            Method::Cores => self.cores,
            Method::Relaxation if strength < USEFUL_STRENGTH => self.trial,
            Method::Relaxation => self.trial.max(1.0 + (STRONG_RELAXATION_SHARE - 1.0) * strength),
            Method::Neighbourhoods => self.neighbourhoods,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn cores_that_close_little_of_the_gap_keep_their_share_only_while_they_come_easily() {
        let share_after = |conflicts| {
            let start = Standing { best: 1000, floor: 0, relaxed: None };
            let mut shares = Shares::new(start, Tally { cores: 0, conflicts: 0 });
            let (now, tally) = (Standing { floor: 5, ..start }, Tally { cores: 5, conflicts });
            shares.review(Method::Cores, now, tally, Cutting::Done, Prospect::Open);
            shares.of(Method::Cores)
        };
        assert_eq!((share_after(50), share_after(5000)), (1.0, 1.0 / SHARE_DECAY));
    }
}
