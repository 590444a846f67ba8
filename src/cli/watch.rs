//! The thread that watches a run: it enforces the limits, shows progress, and ends a run that does not stop when asked.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError, Weak};
use std::thread;
use std::time::{Duration, Instant};

use itertools::Itertools;

use super::failure::{self, Failure};
use super::report::Report;
use super::{console, progress, resources};
use crate::control::{Activity, Control, Stop};
use crate::source::Sources;

const TICK: Duration = Duration::from_millis(10);
pub const QUIET_PERIOD: Duration = Duration::from_secs(2);
/// How long a stage has to notice a stop. It may be waiting for input, or deep in one long step.
const GRACE: Duration = Duration::from_secs(1);

#[derive(Clone, Copy, Debug, Default)]
pub struct Limits {
    pub time: Option<Duration>,
    /// In bytes. `None` leaves it to the machine.
    pub memory: Option<u64>,
}

/// What the run shares with its watcher. Whoever ends the run holds the lock while doing so.
#[derive(Default)]
pub struct Shared {
    pub sources: Weak<Sources>,
    /// The output of `solve`. The watcher flushes it, so that no answer set waits in a buffer.
    pub report: Option<Report>,
    /// Set when the run is ending by itself.
    pub is_ending: bool,
}

/// Makes Ctrl-C ask the work to stop. A second one ends the process.
pub fn stop_on_interrupt(control: &Control) {
    // The handler takes over the hangup signal too, which would defeat `nohup`.
    if resources::ignores_hangup() {
        return;
    }
    let (control, mut first) = (control.clone(), None);
    // If this fails, Ctrl-C kills at once.
    let _ = ctrlc::set_handler(move || {
        control.stop(Stop::Cancelled);
        // `timeout` signals both the process and its group, which is one request and not two.
        if first.get_or_insert_with(Instant::now).elapsed() > GRACE / 4 {
            std::process::exit(failure::CUT_SHORT.into());
        }
    });
}

#[derive(Clone)]
pub struct Watch {
    pub control: Control,
    pub start: Instant,
    shared: Arc<Mutex<Shared>>,
}

impl Watch {
    /// Nothing ever waits for the thread, so a short run pays only for starting it.
    pub fn start(limits: Limits) -> Self {
        let watch = Self { control: Control::default(), start: Instant::now(), shared: Arc::default() };
        stop_on_interrupt(&watch.control);
        let watcher = watch.clone();
        // Without the thread there are no limits, but the work can still be done.
        let _ = thread::Builder::new().spawn(move || watcher.run(limits));
        watch
    }

    pub fn shared(&self) -> MutexGuard<'_, Shared> {
        self.shared.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn run(&self, limits: Limits) {
        thread::sleep(TICK);
        let memory_limit = limits.memory.or_else(resources::default_memory_limit);
        let mut stopped_at = None;
        for tick in 0_u64.. {
            let memory = resources::memory_in_use();
            if memory_limit.is_some_and(|limit| memory > limit) {
                self.control.stop(Stop::MemoryLimit);
            }
            if limits.time.is_some_and(|limit| self.start.elapsed() >= limit) {
                self.control.stop(Stop::TimeLimit);
            }
            if let Some(stop) = self.control.stopped() {
                let is_swelling =
                    memory_limit.is_some_and(|limit| memory > limit.saturating_add(limit / 4).max(1 << 28));
                if stopped_at.get_or_insert_with(Instant::now).elapsed() > GRACE || is_swelling {
                    return self.end_by_force(stop);
                }
            } else if tick % 10 == 0 && self.start.elapsed() > QUIET_PERIOD {
                self.show_progress(memory);
            }
            if let Ok(Some(report)) = self.shared.try_lock().as_deref_mut().map(|shared| shared.report.as_mut()) {
                report.flush();
            }
            thread::sleep(TICK);
        }
    }

    fn end_by_force(&self, stop: Stop) {
        let mut shared = self.shared();
        if shared.is_ending {
            return;
        }
        progress::close();
        let place = self.rule_being_ground(&shared).map(|rule| format!(" while grounding {rule}"));
        console::error(&(failure::stop_message(stop).to_owned() + &place.unwrap_or_default()));
        let mut status = failure::stop_status(stop);
        if let Some(report) = &mut shared.report {
            status = report.finish(Some(stop), None).unwrap_or_else(Failure::report);
        }
        std::process::exit(status.into());
    }

    /// Its place and its first words.
    fn rule_being_ground(&self, shared: &Shared) -> Option<String> {
        let (Activity::Grounding(span), sources) = (self.control.activity(), shared.sources.upgrade()?) else {
            return None;
        };
        Some(format!("{}:{}: {}", sources.name(span.file), sources.location(span).line, sources.quote(span)))
    }

    fn show_progress(&self, memory: u64) {
        let Ok(shared) = self.shared.try_lock() else { return };
        let doing = match (self.control.activity(), self.rule_being_ground(&shared)) {
            (_, Some(rule)) => format!("grounding {rule}"),
            (Activity::Solving { best_cost }, _) if best_cost.is_empty() => {
                format!("solving: {} conflicts", self.control.conflicts())
            }
            (Activity::Solving { best_cost }, _) => {
                format!("solving: {} conflicts, best cost {}", self.control.conflicts(), best_cost.iter().join(" "))
            }
            _ => "reading".to_owned(),
        };
        progress::show(format!("{} s, {} MB, {doing}", self.start.elapsed().as_secs(), memory / resources::MEGABYTE));
    }
}
