//! When to restart, to forget and to switch between the two modes of search.
//!
//! Focused mode restarts as soon as learnt clauses get worse, which suits refutations. Stable mode restarts seldom
//! and steers towards the longest trail so far, which suits finding models. They get equal shares of the work.

use super::Stats;

/// What differs between solvers. None of it changes which models there are.
#[derive(Clone, Copy, Debug)]
pub struct Tuning {
    pub seed: u64,
    /// Without it, search backtracks chronologically.
    pub learning: bool,
    /// Does all housekeeping every few conflicts, to bring out its bugs on small problems.
    pub stress: bool,
}

impl Tuning {
    pub fn for_thread(self, thread: usize) -> Self {
        Self { seed: self.seed.wrapping_add((thread as u64).wrapping_mul(0x9e37_79b9)), ..self }
    }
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
    pub is_stable: bool,
    recent_glue: Average,
    overall_glue: Average,
    since_restart: u64,
    /// The state of the Luby sequence, whose current term is the second number.
    luby: (u64, u64),
    switches: u64,
    /// The ticks that the first mode took, and those at which the current one ends.
    mode_ticks: u64,
    next_switch: u64,
    reductions: u64,
    last_reduction: u64,
}

const FIRST_MODE_CONFLICTS: u64 = 1000;
const LUBY_UNIT: u64 = 256;
const RESTART_MARGIN: f64 = 1.1;

impl Schedule {
    pub fn new(tuning: &Tuning) -> Self {
        Self {
            stress: tuning.stress,
            is_stable: false,
            recent_glue: Average::over(32.0),
            overall_glue: Average::over(8192.0),
            since_restart: 0,
            luby: (1, 1),
            switches: 0,
            mode_ticks: 0,
            next_switch: 0,
            reductions: 0,
            last_reduction: 0,
        }
    }

    pub fn note_conflict(&mut self, glue: u32) {
        self.since_restart += 1;
        if !self.is_stable {
            self.recent_glue.add(f64::from(glue));
            self.overall_glue.add(f64::from(glue));
        }
    }

    pub fn activity_decay(&self) -> f64 {
        if self.is_stable { 0.95 } else { 0.92 }
    }

    /// Whether to restart now. If so, the next interval begins.
    pub fn take_restart(&mut self) -> bool {
        let is_due = if self.stress {
            self.since_restart >= 2
        } else if self.is_stable {
            self.since_restart >= LUBY_UNIT * self.luby.1
        } else {
            self.since_restart >= 8 && self.recent_glue.value > RESTART_MARGIN * self.overall_glue.value
        };
        if is_due {
            self.since_restart = 0;
            if self.is_stable {
                let (run, term) = self.luby;
                self.luby = if run & run.wrapping_neg() == term { (run + 1, 1) } else { (run, 2 * term) };
            }
        }
        is_due
    }

    /// Whether to switch modes now. If so, it is done.
    pub fn take_switch(&mut self, stats: &Stats) -> bool {
        if self.switches == 0 {
            if stats.conflicts < if self.stress { 5 } else { FIRST_MODE_CONFLICTS } {
                return false;
            }
            self.mode_ticks = stats.ticks;
        } else if stats.ticks < self.next_switch {
            return false;
        }
        self.switches += 1;
        self.is_stable = !self.is_stable;
        self.luby = (1, 1);
        self.next_switch = stats.ticks + self.mode_ticks * (self.switches / 2 + 1).pow(2);
        true
    }

    /// If it is time to forget clauses, the number of conflicts since the last time.
    pub fn take_reduction(&mut self, stats: &Stats) -> Option<u64> {
        let period = if self.stress { 3 + self.reductions / 8 } else { 300 * (self.reductions + 4).isqrt() };
        (stats.conflicts >= self.last_reduction + period).then(|| {
            self.reductions += 1;
            self.last_reduction = stats.conflicts;
            period
        })
    }
}
