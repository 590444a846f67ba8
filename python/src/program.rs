//! A program that is solved, translated or explained in one shot.

use std::path::PathBuf;
use std::sync::Mutex;

use pyo3::exceptions::{PyRuntimeError, PyValueError};
use pyo3::prelude::*;

use crate::answer::AnswerSet;
use crate::data::{add_table, symbol_of};
use crate::errors::{OrRaise, diagnostics, lock};
use crate::signals::{Canceller, blocking};

type Diagnostics<'py> = Vec<Bound<'py, PyAny>>;

#[derive(FromPyObject)]
enum Source {
    Text(String),
    File(PathBuf),
}

/// It can be used once.
#[pyclass(frozen, module = "flasp._native")]
pub struct Program(Mutex<Option<flasp::Program>>);

impl Program {
    fn take(&self) -> PyResult<flasp::Program> {
        lock(&self.0)?.take().ok_or_else(|| PyRuntimeError::new_err("the program has been used up"))
    }
}

fn options_of(flags: &[String], seconds: Option<f64>) -> PyResult<flasp::Options> {
    let mut options = flasp::embedded::solver(flags).map_err(PyValueError::new_err)?.options().clone();
    options.canceller = Canceller::new(seconds).0;
    Ok(options)
}

#[pymethods]
impl Program {
    #[new]
    fn new<'py>(
        py: Python<'py>,
        sources: Vec<Source>,
        tables: Vec<(String, bool, Bound<'py, PyAny>)>,
        constants: Vec<(String, Bound<'py, PyAny>)>,
    ) -> PyResult<Self> {
        let (mut input, mut facts) = (flasp::Input::new(), flasp::Facts::new());
        let is_alone = sources.len() == 1;
        for (source, number) in sources.into_iter().zip(1..) {
            input = match source {
                Source::Text(text) if is_alone => input.text("<string>", text),
                Source::Text(text) => input.text(format!("<string {number}>"), text),
                Source::File(path) => input.file(path),
            };
        }
        for (name, value) in constants {
            input = input.constant(format!("{name}={}", symbol_of(&value, 0)?));
        }
        for (name, is_function, rows) in &tables {
            add_table(&mut facts, name, *is_function, rows).inspect_err(|error| {
                let _ = error.value(py).call_method1("add_note", (format!("in the facts for `{name}`"),));
            })?;
        }
        // aspif cannot be joined even with no facts.
        let input = if tables.is_empty() { input } else { input.facts(facts) };
        Ok(Self(Mutex::new(Some(blocking(py, || input.load())?.or_raise(py)?))))
    }

    fn warnings<'py>(&self, py: Python<'py>) -> PyResult<Diagnostics<'py>> {
        let found = lock(&self.0)?.iter().flat_map(flasp::Program::warnings).cloned().collect::<Vec<_>>();
        diagnostics(py, &found)
    }

    fn translate<'py>(&self, py: Python<'py>, is_compact: bool) -> PyResult<(String, Diagnostics<'py>)> {
        let (program, style) = (self.take()?, if is_compact { flasp::Style::Compact } else { flasp::Style::Normal });
        let translation = blocking(py, || program.translate(style))?.or_raise(py)?;
        Ok((translation.text().to_owned(), diagnostics(py, translation.warnings())?))
    }

    fn explain<'py>(&self, py: Python<'py>) -> PyResult<Option<Bound<'py, PyAny>>> {
        let (options, program) = (options_of(&[], None)?, self.take()?);
        let conflict = blocking(py, || program.explain(&options))?.or_raise(py)?;
        Ok(diagnostics(py, conflict.as_slice())?.pop())
    }

    fn solve(&self, py: Python<'_>, flags: Vec<String>, seconds: Option<f64>) -> PyResult<AnswerSets> {
        let (options, program) = (options_of(&flags, seconds)?, self.take()?);
        Ok(AnswerSets(Mutex::new(blocking(py, || program.solve(&options))?.or_raise(py)?)))
    }
}

#[pyclass(frozen, module = "flasp._native")]
pub struct AnswerSets(Mutex<flasp::AnswerSets>);

#[pymethods]
impl AnswerSets {
    fn next(&self, py: Python<'_>) -> PyResult<Option<AnswerSet>> {
        let answers = &mut *lock(&self.0)?;
        Ok(blocking(py, || answers.next())?.transpose().or_raise(py)?.map(AnswerSet))
    }

    fn warnings<'py>(&self, py: Python<'py>, skipped: usize) -> PyResult<Diagnostics<'py>> {
        diagnostics(py, lock(&self.0)?.warnings().get(skipped..).unwrap_or_default())
    }

    /// Whether it is complete, and whether the last answer set is an optimum.
    fn summary(&self) -> PyResult<(bool, bool)> {
        let summary = lock(&self.0)?.summary();
        Ok((summary.is_complete, summary.is_optimum))
    }
}
