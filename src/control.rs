//! The link between a running job and whoever watches it: stop requests go in, progress comes out.

use std::sync::atomic::{AtomicU8, AtomicU64, Ordering};
use std::sync::{Arc, Mutex, PoisonError};

use crate::source::Span;

/// Why a job was asked to stop.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    Cancelled = 1,
    TimeLimit = 2,
    MemoryLimit = 3,
}

/// What a job is doing now.
#[derive(Clone, Debug, Default)]
pub enum Activity {
    #[default]
    Reading,
    Grounding(Span),
    Solving {
        best_cost: Vec<i64>,
    },
}

/// A handle that is cheap to clone and to poll. Jobs poll it; clocks and memory are the watcher's business.
#[derive(Clone, Debug, Default)]
pub struct Control(Arc<Shared>);

#[derive(Debug, Default)]
struct Shared {
    stop: AtomicU8,
    conflicts: AtomicU64,
    activity: Mutex<Activity>,
    lower_bounds: Mutex<Vec<i64>>,
    poll: Option<Poll>,
}

struct Poll(Box<dyn Fn() -> bool + Send + Sync>);

impl std::fmt::Debug for Poll {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        out.write_str("Poll")
    }
}

impl Control {
    /// For a caller that has no thread to watch with: the job asks it whether to stop.
    pub fn polling(should_stop: Box<dyn Fn() -> bool + Send + Sync>) -> Self {
        Self(Arc::new(Shared { poll: Some(Poll(should_stop)), ..Shared::default() }))
    }

    /// Asks the job to stop. The first reason given stands.
    pub fn stop(&self, reason: Stop) {
        let _ = self.0.stop.compare_exchange(0, reason as u8, Ordering::Relaxed, Ordering::Relaxed);
    }

    #[inline]
    pub fn stopped(&self) -> Option<Stop> {
        match self.0.stop.load(Ordering::Relaxed) {
            0 if self.0.poll.is_none() => None,
            0 => self.poll(),
            1 => Some(Stop::Cancelled),
            2 => Some(Stop::TimeLimit),
            _ => Some(Stop::MemoryLimit),
        }
    }

    #[cold]
    fn poll(&self) -> Option<Stop> {
        self.0.poll.as_ref().is_some_and(|should_stop| should_stop.0()).then(|| {
            self.stop(Stop::Cancelled);
            Stop::Cancelled
        })
    }

    pub fn set_activity(&self, activity: Activity) {
        *self.0.activity.lock().unwrap_or_else(PoisonError::into_inner) = activity;
    }

    pub fn activity(&self) -> Activity {
        self.0.activity.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }

    /// Objectives come in the order of their priorities, each once those before it are at their optima.
    pub fn raise_lower_bound(&self, objective: usize, bound: i64) {
        let mut bounds = self.0.lower_bounds.lock().unwrap_or_else(PoisonError::into_inner);
        match bounds.get_mut(objective) {
            Some(known) => *known = bound.max(*known),
            None => bounds.push(bound),
        }
    }

    /// What is proven of the optimum, for the first few priorities.
    pub fn lower_bounds(&self) -> Vec<i64> {
        self.0.lower_bounds.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }

    pub fn begin_search(&self) {
        self.set_activity(Activity::Solving { best_cost: Vec::new() });
        self.0.lower_bounds.lock().unwrap_or_else(PoisonError::into_inner).clear();
    }

    pub fn add_conflicts(&self, count: u64) {
        self.0.conflicts.fetch_add(count, Ordering::Relaxed);
    }

    pub fn conflicts(&self) -> u64 {
        self.0.conflicts.load(Ordering::Relaxed)
    }
}
