//! Diagnostics and errors as the classes of `flasp.errors`.

use std::sync::{Mutex, MutexGuard, TryLockError};

use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;

pub fn diagnostics<'py>(py: Python<'py>, all: &[flasp::Diagnostic]) -> PyResult<Vec<Bound<'py, PyAny>>> {
    let convert = |it: &flasp::Diagnostic| {
        let (file, line, column) =
            it.location().map_or_else(Default::default, |at| (Some(at.0), Some(at.1), Some(at.2)));
        let fields = (it.code(), it.is_error(), it.message(), it.help(), file, line, column, it.to_string());
        py.import("flasp.errors")?.call_method1("Diagnostic", fields)
    };
    all.iter().map(convert).collect()
}

pub trait OrRaise<T> {
    fn or_raise(self, py: Python<'_>) -> PyResult<T>;
}

impl<T> OrRaise<T> for Result<T, flasp::Error> {
    fn or_raise(self, py: Python<'_>) -> PyResult<T> {
        self.or_else(|error| {
            let found = diagnostics(py, error.diagnostics())?;
            Err(PyErr::from_value(py.import("flasp.errors")?.call_method1("Error", (found,))?))
        })
    }
}

/// Never waits, since the holder may be this very thread, or may need the GIL.
pub fn lock<T>(shared: &Mutex<T>) -> PyResult<MutexGuard<'_, T>> {
    shared.try_lock().map_err(|error| match error {
        TryLockError::WouldBlock => PyRuntimeError::new_err("flasp is busy grounding or searching for this object"),
        TryLockError::Poisoned(_) => PyRuntimeError::new_err("an internal error has closed this object"),
    })
}
