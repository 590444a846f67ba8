//! When to restart, to reduce the learnt clauses, and to switch between the modes of search (Oh, SAT 2015).
//!
//! Focused mode restarts as soon as a fast moving average of glue exceeds a slow one (Biere and Fröhlich, POS 2015).
//! The others restart by the Luby sequence (Luby, Sinclair and Zuckerman, Information Processing Letters 1993). Unlike
//! in the first paper there are four, because each finds models at once that the others miss for long.
//!
//! The modes take turns of growing length, so each in time gets as long as it needs. All is counted in conflicts and
//! ticks and never in seconds, so a run can be repeated exactly.

use super::Stats;
use crate::solve::tuning::{
    DENSE_MODEL_GAP, DENSE_MODELS, DENSE_REDUCTION_PERIOD, FIRST_MODE_CONFLICTS, FOCUSED_DECAY, FRESH_LUBY_UNIT,
    LEAST_RESTART_INTERVAL, LONGEST_REDUCTION_PERIOD, LUBY_UNIT, OVERALL_GLUE_WINDOW, PREFERRED_MODE_SHARE,
    RECENT_GLUE_WINDOW, REDUCTION_OFFSET, REDUCTION_UNIT, RESTART_MARGIN, STABLE_DECAY, STRESS_FIRST_MODE_CONFLICTS,
    STRESS_REDUCTION_PERIOD, STRESS_REDUCTIONS_PER_STEP, STRESS_RESTART_INTERVAL, VIVIFICATION_DIVISOR,
};

/// What differs between solvers. None of it changes which models there are.
#[derive(Clone, Copy, Debug)]
pub struct Config {
    pub seed: u64,
    /// Without it, search backtracks chronologically.
    pub learning: bool,
    /// Does all housekeeping every few conflicts, to bring out its bugs on small problems.
    pub stress: bool,
    /// Whether stable and fresh mode get more of the work than the other two, or less.
    pub prefers_stable: bool,
}

impl Config {
    pub fn for_thread(self, thread: usize) -> Self {
        Self {
            seed: self.seed.wrapping_add((thread as u64).wrapping_mul(0x9e37_79b9)),
            prefers_stable: thread.is_multiple_of(2),
            ..self
        }
    }
}

/// In the order of their turns.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Mode {
    /// Follows saved phases, and suits refutations.
    #[default]
    Focused,
    /// Tries all variables false, and often forgets their activities. So it makes few atoms true, and escapes from an
    /// early mistake that would take long to refute.
    Fresh,
    /// Keeps close to the longest trail without a conflict.
    Stable,
    /// Satisfies as many learnt clauses as it can.
    Voting,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Reduction {
    /// Spares no clause for its glue.
    Quick,
    /// Comes every `period` conflicts, after vivification.
    Thorough { period: u64 },
}

/// An exponential moving average, which is the plain average while there are few samples.
#[derive(Clone, Copy, Debug)]
struct Average {
    value: f64,
    count: f64,
    window: f64,
}

impl Average {
    fn over(window: f64) -> Self {
        Self { value: 0.0, count: 0.0, window }
    }

    fn add(&mut self, sample: f64) {
        self.count = self.window.min(self.count + 1.0);
        self.value += (sample - self.value) / self.count;
    }
}

#[derive(Debug)]
pub(super) struct Schedule {
    stress: bool,
    pub prefers_stable: bool,
    pub mode: Mode,
    recent_glue: Average,
    overall_glue: Average,
    since_restart: u64,
    /// The state of the Luby sequence, whose current term is the second number.
    luby: (u64, u64),
    /// How often stable mode has had its turn.
    rounds: u64,
    /// The ticks that the first mode took, and those at which the current one ends.
    mode_ticks: u64,
    next_switch: u64,
    reductions: u64,
    conflicts: u64,
    models: u64,
    /// In conflicts.
    last_model: u64,
    last_reduction: u64,
    /// The ticks at the end of the last vivification.
    pub vivified_at: u64,
}

impl Schedule {
    pub fn new(config: &Config) -> Self {
        Self {
            stress: config.stress,
            prefers_stable: config.prefers_stable,
            mode: Mode::Focused,
            recent_glue: Average::over(RECENT_GLUE_WINDOW),
            overall_glue: Average::over(OVERALL_GLUE_WINDOW),
            since_restart: 0,
            luby: (1, 1),
            rounds: 0,
            mode_ticks: 0,
            next_switch: 0,
            reductions: 0,
            conflicts: 0,
            models: 0,
            last_model: 0,
            last_reduction: 0,
            vivified_at: 0,
        }
    }

    pub fn note_conflict(&mut self, glue: u32) {
        self.conflicts += 1;
        self.since_restart += 1;
        if self.mode == Mode::Focused {
            self.recent_glue.add(f64::from(glue));
            self.overall_glue.add(f64::from(glue));
        }
    }

    /// Fresh mode does in every other turn. Where constraints are tight, it needs them to find a model.
    pub fn forgets_activities(&self) -> bool {
        self.mode == Mode::Fresh && self.rounds.is_multiple_of(2)
    }

    pub fn activity_decay(&self) -> f64 {
        if self.mode == Mode::Stable { STABLE_DECAY } else { FOCUSED_DECAY }
    }

    /// Whether to restart now. If so, the next interval begins.
    pub fn take_restart(&mut self) -> bool {
        let is_due = match self.mode {
            _ if self.stress => self.since_restart >= STRESS_RESTART_INTERVAL,
            Mode::Focused => {
                self.since_restart >= LEAST_RESTART_INTERVAL
                    && self.recent_glue.value > RESTART_MARGIN * self.overall_glue.value
            }
            Mode::Fresh => self.since_restart >= FRESH_LUBY_UNIT * self.luby.1,
            Mode::Stable | Mode::Voting => self.since_restart >= LUBY_UNIT * self.luby.1,
        };
        if is_due {
            self.since_restart = 0;
            let (run, term) = self.luby;
            self.luby = if run & run.wrapping_neg() == term { (run + 1, 1) } else { (run, 2 * term) };
        }
        is_due
    }

    /// The next mode, if its turn has come. Once there is a model to improve on, only two take turns.
    pub fn take_switch(&mut self, stats: &Stats, has_model: bool) -> Option<Mode> {
        if self.mode_ticks == 0 {
            (stats.conflicts >= if self.stress { STRESS_FIRST_MODE_CONFLICTS } else { FIRST_MODE_CONFLICTS })
                .then_some(())?;
            self.mode_ticks = stats.ticks.max(1);
        }
        (stats.ticks >= self.next_switch).then_some(())?;
        self.rounds += u64::from(self.mode == Mode::Stable);
        self.mode = match self.mode {
            Mode::Focused if !has_model => Mode::Fresh,
            Mode::Focused | Mode::Fresh => Mode::Stable,
            Mode::Stable if !has_model => Mode::Voting,
            Mode::Stable | Mode::Voting => Mode::Focused,
        };
        self.luby = (1, 1);
        let is_preferred = matches!(self.mode, Mode::Fresh | Mode::Stable) == self.prefers_stable;
        let share = if is_preferred { PREFERRED_MODE_SHARE } else { 1 };
        self.next_switch = stats.ticks + self.mode_ticks * share * (self.rounds + 1).pow(2) / 2;
        Some(self.mode)
    }

    pub fn vivification_budget(&self, stats: &Stats) -> u64 {
        (stats.ticks - self.vivified_at) / if self.stress { 1 } else { VIVIFICATION_DIVISOR }
    }

    pub fn note_model(&mut self) {
        self.last_model = self.conflicts;
        self.models += 1;
    }

    /// Whether to forget clauses now, and how.
    pub fn take_reduction(&mut self) -> Option<Reduction> {
        let elapsed = self.conflicts - self.last_reduction;
        // Where models are dense, few clauses are used twice, and watching them costs more than they save.
        let are_models_dense = self.models >= DENSE_MODELS && self.conflicts < self.last_model + DENSE_MODEL_GAP;
        let period = match (self.stress, are_models_dense) {
            (true, _) => STRESS_REDUCTION_PERIOD + self.reductions / STRESS_REDUCTIONS_PER_STEP,
            (false, true) => DENSE_REDUCTION_PERIOD,
            (false, false) => {
                LONGEST_REDUCTION_PERIOD.min(REDUCTION_UNIT * (self.reductions + REDUCTION_OFFSET).isqrt())
            }
        };
        (elapsed >= period).then(|| {
            self.reductions += u64::from(!are_models_dense || self.stress);
            self.last_reduction = self.conflicts;
            if are_models_dense { Reduction::Quick } else { Reduction::Thorough { period } }
        })
    }
}
