//! The solver behind a `Control`. Literals are the integers of aspif.

use std::collections::HashMap;
use std::path::PathBuf;
use std::sync::Mutex;

use flasp::{EnumMode, Literal, OptMode, Status};
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;

use crate::answer::AnswerSet;
use crate::errors::{OrRaise, diagnostics, lock};
use crate::signals::{Canceller, blocking, raise_later};
use crate::symbol::Symbol;

/// A caller may number atoms itself, and leave gaps of up to so many.
const MAX_GAP: i64 = 1 << 24;

#[pyclass(frozen, module = "flasp._native")]
pub struct Solver(Mutex<flasp::Solver>);

impl Solver {
    /// For work that may take long, and that only a signal stops.
    fn work<T: Send>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(&mut flasp::Solver) -> Result<T, flasp::Error> + Send,
    ) -> PyResult<T> {
        let solver = &mut *lock(&self.0)?;
        solver.options().canceller = Canceller::new(None).0;
        blocking(py, || work(solver))?.or_raise(py)
    }
}

/// A number that no atom has stands for a false one.
fn existing(solver: &mut flasp::Solver, number: i64) -> Literal {
    solver.numbered(number).unwrap_or_else(|| {
        let never = solver.literal(&flasp::Symbol::INFIMUM);
        if number > 0 { never } else { !never }
    })
}

/// Adds atoms until one has the number.
fn created(py: Python<'_>, solver: &mut flasp::Solver, number: i64) -> PyResult<Literal> {
    loop {
        if let Some(literal) = solver.numbered(number) {
            return Ok(literal);
        }
        if number == 0 || solver.add_atom(None).or_raise(py)?.number() + MAX_GAP < number.saturating_abs() {
            return Err(PyRuntimeError::new_err(format!("{number} is no literal: take atoms from `add_atom`")));
        }
    }
}

fn all_created(py: Python<'_>, solver: &mut flasp::Solver, numbers: Vec<i64>) -> PyResult<Vec<Literal>> {
    numbers.into_iter().map(|number| created(py, solver, number)).collect()
}

fn weighted(py: Python<'_>, solver: &mut flasp::Solver, pairs: Vec<[i64; 2]>) -> PyResult<Vec<(Literal, i64)>> {
    pairs.into_iter().map(|[number, weight]| Ok((created(py, solver, number)?, weight))).collect()
}

fn call(callee: &Py<PyAny>, name: &str, arguments: &[flasp::Symbol]) -> PyResult<Vec<flasp::Symbol>> {
    let arguments: Vec<_> = arguments.iter().cloned().map(Symbol).collect();
    let results: Vec<Symbol> = Python::attach(|py| callee.call1(py, (name, arguments))?.extract(py))?;
    Ok(results.into_iter().map(|result| result.0).collect())
}

#[pymethods]
impl Solver {
    #[new]
    fn new(flags: Vec<String>) -> PyResult<Self> {
        flasp::embedded::solver(&flags).map(|solver| Self(Mutex::new(solver))).map_err(PyRuntimeError::new_err)
    }

    fn configure(&self, flags: Vec<String>) -> PyResult<()> {
        *lock(&self.0)?.options() = flasp::embedded::solver(&flags).map_err(PyRuntimeError::new_err)?.options().clone();
        Ok(())
    }

    /// As clingo's configuration spells them.
    fn settings(&self) -> PyResult<HashMap<&'static str, String>> {
        let options = lock(&self.0)?.options().clone();
        let enum_mode = match options.enum_mode {
            EnumMode::Brave => "brave",
            EnumMode::Cautious => "cautious",
            _ => "auto",
        };
        let opt_mode = match options.opt_mode {
            OptMode::OptN => "optN",
            OptMode::Enum => "enum",
            OptMode::Ignore => "ignore",
            _ => "opt",
        };
        Ok(HashMap::from([
            ("models", options.models.map_or_else(|| "-1".to_owned(), |count| count.to_string())),
            ("enum_mode", enum_mode.to_owned()),
            ("opt_mode", options.opt_bound.iter().fold(opt_mode.to_owned(), |text, cost| format!("{text},{cost}"))),
            ("project", if options.project { "auto,0" } else { "no" }.to_owned()),
            ("parallel_mode", format!("{},compete", options.threads)),
            ("seed", options.seed.to_string()),
        ]))
    }

    fn add(&self, py: Python<'_>, part: &str, parameters: Vec<String>, text: &str) -> PyResult<()> {
        let parameters: Vec<_> = parameters.iter().map(String::as_str).collect();
        self.work(py, |solver| solver.add_to(part, &parameters, text))
    }

    fn load(&self, py: Python<'_>, path: PathBuf) -> PyResult<()> {
        self.work(py, |solver| solver.load(path))
    }

    /// `callee` takes the name and the arguments of an `@` call, and gives a list of symbols.
    fn ground(&self, py: Python<'_>, parts: Vec<(String, Vec<Symbol>)>, callee: Option<Py<PyAny>>) -> PyResult<()> {
        let arguments: Vec<Vec<_>> = parts.iter().map(|part| part.1.iter().map(|it| it.0.clone()).collect()).collect();
        let parts: Vec<_> = parts.iter().zip(&arguments).map(|(part, values)| (part.0.as_str(), &values[..])).collect();
        lock(&self.0)?.on_call(move |name, arguments| {
            callee.as_ref().map(|callee| call(callee, name, arguments)).transpose().map_err(|exception| {
                raise_later(exception);
                "Python raised an exception".into()
            })
        });
        let result = self.work(py, |solver| solver.ground(&parts));
        // The garbage collector could not see a cycle through the callee.
        lock(&self.0)?.on_call(|_, _| Ok(None));
        result
    }

    fn cleanup(&self, py: Python<'_>) -> PyResult<()> {
        self.work(py, |solver| {
            solver.cleanup();
            Ok(())
        })
    }

    fn take_warnings<'py>(&self, py: Python<'py>) -> PyResult<Vec<Bound<'py, PyAny>>> {
        let warnings = lock(&self.0)?.take_warnings();
        diagnostics(py, &warnings)
    }

    fn constant(&self, name: &str) -> PyResult<Option<Symbol>> {
        Ok(lock(&self.0)?.constant(name).map(Symbol))
    }

    fn literal(&self, atom: &Symbol) -> PyResult<i64> {
        Ok(lock(&self.0)?.literal(&atom.0).number())
    }

    fn symbol(&self, literal: i64) -> PyResult<Option<Symbol>> {
        let solver = lock(&self.0)?;
        Ok(solver.numbered(literal).and_then(|literal| solver.symbol(literal)).map(Symbol))
    }

    /// Whether it is a fact, and whether it is external.
    fn status(&self, atom: &Symbol) -> PyResult<Option<(bool, bool)>> {
        Ok(lock(&self.0)?.status(&atom.0).map(|status| (status == Status::Fact, status == Status::External)))
    }

    fn signatures(&self) -> PyResult<Vec<(String, usize, bool)>> {
        let solver = lock(&self.0)?;
        Ok(solver.predicates().into_iter().map(|(name, arity, negated)| (name.to_owned(), arity, !negated)).collect())
    }

    fn atoms(&self, name: &str, arity: usize, positive: bool) -> PyResult<Vec<Symbol>> {
        Ok(lock(&self.0)?.atoms(name, arity, !positive).into_iter().map(Symbol).collect())
    }

    fn atom_count(&self) -> PyResult<usize> {
        Ok(lock(&self.0)?.atom_count())
    }

    fn assign_external(&self, literal: i64, value: Option<bool>) -> PyResult<()> {
        let solver = &mut *lock(&self.0)?;
        solver.numbered(literal).into_iter().for_each(|literal| solver.assign_external(literal, value));
        Ok(())
    }

    fn release_external(&self, literal: i64) -> PyResult<()> {
        let solver = &mut *lock(&self.0)?;
        solver.numbered(literal).into_iter().for_each(|literal| solver.release_external(literal));
        Ok(())
    }

    fn add_atom(&self, py: Python<'_>, name: Option<&Symbol>) -> PyResult<i64> {
        Ok(lock(&self.0)?.add_atom(name.map(|name| &name.0)).or_raise(py)?.number())
    }

    fn add_rule(&self, py: Python<'_>, head: Vec<i64>, is_choice: bool, body: Vec<i64>) -> PyResult<()> {
        let solver = &mut *lock(&self.0)?;
        let (head, body) = (all_created(py, solver, head)?, all_created(py, solver, body)?);
        solver.add_rule(&head, is_choice, &body).or_raise(py)
    }

    fn add_weight_rule(
        &self,
        py: Python<'_>,
        head: Vec<i64>,
        is_choice: bool,
        bound: i64,
        body: Vec<[i64; 2]>,
    ) -> PyResult<()> {
        let solver = &mut *lock(&self.0)?;
        let (head, body) = (all_created(py, solver, head)?, weighted(py, solver, body)?);
        solver.add_weight_rule(&head, is_choice, bound, &body).or_raise(py)
    }

    fn add_external(&self, py: Python<'_>, atom: i64, value: Option<bool>) -> PyResult<()> {
        let solver = &mut *lock(&self.0)?;
        let atom = created(py, solver, atom)?;
        solver.add_external(atom, value).or_raise(py)
    }

    fn add_costs(&self, py: Python<'_>, priority: i64, costs: Vec<[i64; 2]>) -> PyResult<()> {
        let solver = &mut *lock(&self.0)?;
        let costs = weighted(py, solver, costs)?;
        solver.add_costs(priority, &costs).or_raise(py)
    }

    fn solve(&self, py: Python<'_>, assumptions: Vec<i64>, canceller: &Canceller) -> PyResult<()> {
        let solver = &mut *lock(&self.0)?;
        let assumptions: Vec<_> = assumptions.into_iter().map(|number| existing(solver, number)).collect();
        solver.options().canceller = canceller.0.clone();
        blocking(py, || solver.solve(&assumptions).map(drop))?.or_raise(py)
    }

    /// The next answer set, or the last of them all.
    fn next(&self, py: Python<'_>, is_last: bool) -> PyResult<Option<AnswerSet>> {
        let solver = &mut *lock(&self.0)?;
        let find = || if is_last { solver.answer_sets().last() } else { solver.answer_sets().next() };
        Ok(blocking(py, find)?.transpose().or_raise(py)?.map(AnswerSet))
    }

    fn whole_answer_set(&self) -> PyResult<Option<AnswerSet>> {
        Ok(lock(&self.0)?.whole_answer_set().map(AnswerSet))
    }

    fn complement(&self) -> PyResult<Option<AnswerSet>> {
        Ok(lock(&self.0)?.complement().map(AnswerSet))
    }

    fn holds(&self, literal: i64) -> PyResult<bool> {
        let solver = &mut *lock(&self.0)?;
        let literal = existing(solver, literal);
        Ok(solver.holds(literal) == Some(true))
    }

    fn add_clause(&self, py: Python<'_>, clause: Vec<i64>) -> PyResult<()> {
        let solver = &mut *lock(&self.0)?;
        let clause: Vec<_> = clause.into_iter().map(|number| existing(solver, number)).collect();
        solver.add_clause(&clause).or_raise(py)
    }

    /// Those of the assumptions that are in it.
    fn core(&self, mut assumptions: Vec<i64>) -> PyResult<Vec<i64>> {
        let solver = &mut *lock(&self.0)?;
        let mut core: rustc_hash::FxHashSet<_> = solver.core().into_iter().collect();
        assumptions.retain(|&number| core.remove(&existing(solver, number)));
        Ok(assumptions)
    }

    fn is_refuted(&self) -> PyResult<bool> {
        Ok(lock(&self.0)?.is_refuted())
    }

    fn priorities(&self) -> PyResult<Vec<i64>> {
        Ok(lock(&self.0)?.priorities())
    }

    fn figures(&self) -> PyResult<HashMap<&'static str, u64>> {
        let solver = lock(&self.0)?;
        let (summary, statistics) = (solver.summary(), solver.statistics());
        Ok(HashMap::from([
            ("models", summary.models),
            ("optimal", summary.optimal),
            ("is_complete", summary.is_complete.into()),
            ("is_optimum", summary.is_optimum.into()),
            ("calls", statistics.calls),
            ("rules", statistics.rules as u64),
            ("atoms", statistics.atoms as u64),
            ("variables", statistics.variables as u64),
            ("constraints", statistics.constraints as u64),
            ("choices", statistics.choices),
            ("conflicts", statistics.conflicts),
            ("restarts", statistics.restarts),
        ]))
    }

    fn explain<'py>(&self, py: Python<'py>, assumptions: Vec<i64>) -> PyResult<Option<Bound<'py, PyAny>>> {
        let conflict = self.work(py, |solver| {
            let assumptions: Vec<_> = assumptions.into_iter().map(|number| existing(solver, number)).collect();
            solver.explain(&assumptions)
        })?;
        Ok(diagnostics(py, conflict.as_slice())?.pop())
    }
}
