//! Long work without the GIL, which Ctrl-C and other threads can still stop.
//!
//! Python runs its signal handlers only on the main thread, when it is asked to. So the work stays on the caller's
//! thread, and takes the GIL now and then to ask. If a handler raises an exception, the work is cancelled.

use std::cell::Cell;
use std::time::{Duration, Instant};

use pyo3::prelude::*;

/// To take the GIL from a busy thread costs 5 ms.
const SIGNAL_PERIOD: Duration = Duration::from_millis(100);
const POLLS_PER_CLOCK_READING: u32 = 16;

thread_local! {
    /// When to ask next. `None` unless this thread is in [`blocking`].
    static DUE: Cell<Option<Instant>> = const { Cell::new(None) };
    static POLLS: Cell<u32> = const { Cell::new(0) };
    static RAISED: Cell<Option<PyErr>> = const { Cell::new(None) };
}

/// Stops a search from any thread.
#[pyclass(frozen, module = "flasp._native")]
pub struct Canceller(pub flasp::Canceller);

#[pymethods]
impl Canceller {
    #[new]
    #[pyo3(signature = (seconds=None))]
    pub fn new(seconds: Option<f64>) -> Self {
        let limit = seconds.and_then(|seconds| Duration::try_from_secs_f64(seconds.max(0.0)).ok());
        let deadline = limit.and_then(|limit| Instant::now().checked_add(limit));
        Self(flasp::Canceller::polling(move || {
            POLLS.replace(POLLS.get().wrapping_add(1)).is_multiple_of(POLLS_PER_CLOCK_READING) && {
                let now = Instant::now();
                deadline.is_some_and(|deadline| deadline <= now) || has_handler_raised(now)
            }
        }))
    }

    fn cancel(&self) {
        self.0.cancel();
    }
}

fn has_handler_raised(now: Instant) -> bool {
    if DUE.get().is_none_or(|due| now < due) {
        return false;
    }
    let raised = Python::try_attach(|py| py.check_signals().err()).flatten();
    DUE.set(Some(Instant::now() + SIGNAL_PERIOD));
    raised.map(raise_later).is_some()
}

/// Has the [`blocking`] call in progress end with this exception.
pub fn raise_later(exception: PyErr) {
    RAISED.set(Some(exception));
}

/// Runs `work` without the GIL. An exception that Python code has raised meanwhile replaces its result.
pub fn blocking<T: Send>(py: Python<'_>, work: impl FnOnce() -> T + Send) -> PyResult<T> {
    let outer = DUE.replace(Some(Instant::now() + SIGNAL_PERIOD));
    let result = py.detach(work);
    DUE.set(outer);
    RAISED.take().map_or(Ok(result), Err)
}
