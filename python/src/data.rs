//! Plain Python data as terms and facts, and terms as plain data. `docs/python.md` has the table.

use flasp::{Term, TermKind, Terms};
use pyo3::IntoPyObjectExt;
use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyBool, PyFrozenSet, PyInt, PyList, PySet, PyString, PyTuple, PyType};

use crate::symbol::Symbol;

/// Data may be nested this deeply. A deeper term comes out as a `Symbol`.
const MAX_DEPTH: usize = 100;

fn constant_class(py: Python<'_>) -> PyResult<&Bound<'_, PyType>> {
    static CLASS: PyOnceLock<Py<PyType>> = PyOnceLock::new();
    CLASS.import(py, "flasp.data", "Constant")
}

pub fn symbol_of(data: &Bound<'_, PyAny>, depth: usize) -> PyResult<flasp::Symbol> {
    let parts = || data.try_iter()?.map(|part| symbol_of(&part?, depth + 1)).collect::<PyResult<Vec<_>>>();
    Ok(if data.is_exact_instance_of::<PyInt>() {
        data.extract::<i64>()?.into()
    } else if let Ok(text) = data.cast::<PyString>() {
        let is_constant = !data.is_exact_instance_of::<PyString>() && data.is_instance(constant_class(data.py())?)?;
        let text = text.to_cow()?;
        if is_constant { flasp::Symbol::constructor(&text, []) } else { flasp::Symbol::string(&text) }
    } else if let Ok(symbol) = data.cast::<Symbol>() {
        symbol.get().0.clone()
    } else if depth >= MAX_DEPTH {
        return Err(PyValueError::new_err(format!("the data is nested more than {MAX_DEPTH} levels deep")));
    } else if data.is_instance_of::<PyTuple>() {
        flasp::Symbol::constructor("", parts()?)
    } else if data.is_instance_of::<PyList>() {
        flasp::Symbol::list(parts()?)
    } else if data.is_instance_of::<PyFrozenSet>() || data.is_instance_of::<PySet>() {
        flasp::Symbol::set(parts()?)
    } else if !data.is_instance_of::<PyBool>() && data.hasattr("__index__")? {
        data.extract::<i64>()?.into()
    } else {
        let (shown, expected) = (data.repr()?, "an int, a str, a Constant, a tuple, a list, a set or a Symbol");
        return Err(PyTypeError::new_err(format!("{shown} is no term: expected {expected}")));
    })
}

/// A tuple or a list holds the arguments, and anything else is the only one.
fn read_row(row: &Bound<'_, PyAny>, arguments: &mut Vec<flasp::Symbol>) -> PyResult<()> {
    arguments.clear();
    let mut push = |argument: Bound<'_, PyAny>| symbol_of(&argument, 0).map(|symbol| arguments.push(symbol));
    if let Ok(tuple) = row.cast::<PyTuple>() {
        tuple.iter().try_for_each(push)
    } else if let Ok(list) = row.cast::<PyList>() {
        list.iter().try_for_each(push)
    } else {
        push(row.clone())
    }
}

/// The rows of a function are pairs of arguments and a value.
pub fn add_table(facts: &mut flasp::Facts, name: &str, is_function: bool, rows: &Bound<'_, PyAny>) -> PyResult<()> {
    let (mut arguments, mut count) = (Vec::new(), 0_usize);
    for row in rows.try_iter()? {
        if is_function {
            let (key, value): (Bound<'_, PyAny>, Bound<'_, PyAny>) = row?.extract()?;
            read_row(&key, &mut arguments)?;
            facts.add_value(name, &arguments, &symbol_of(&value, 0)?);
        } else {
            read_row(&row?, &mut arguments)?;
            facts.add_atom(name, &arguments);
        }
        count += 1;
        if count.is_multiple_of(1 << 12) {
            rows.py().check_signals()?;
        }
    }
    match (count, is_function) {
        (0, true) => facts.add_empty_function(name),
        (0, false) => facts.add_empty_predicate(name),
        _ => {}
    }
    Ok(())
}

#[derive(Clone, Copy)]
pub struct Converter<'py> {
    py: Python<'py>,
    /// A list cannot be hashed, so there it stays a `Symbol`.
    is_key: bool,
    depth: usize,
}

impl<'py> Converter<'py> {
    pub fn new(py: Python<'py>) -> Self {
        Self { py, is_key: false, depth: 0 }
    }

    pub fn for_keys(self) -> Self {
        Self { is_key: true, ..self }
    }

    /// One argument stands alone, unless it would then read as a row of several.
    pub fn row(self, mut arguments: Terms<'_>) -> PyResult<Bound<'py, PyAny>> {
        if arguments.len() == 1
            && let Some(only) = arguments.next()
        {
            let only = self.term(only)?;
            let reads_as_row = only.is_instance_of::<PyTuple>() || only.is_instance_of::<PyList>();
            return if reads_as_row { (only,).into_bound_py_any(self.py) } else { Ok(only) };
        }
        Ok(PyTuple::new(self.py, self.terms(arguments)?)?.into_any())
    }

    fn terms<'a>(self, terms: impl IntoIterator<Item = Term<'a>>) -> PyResult<Vec<Bound<'py, PyAny>>> {
        terms.into_iter().map(|term| Self { depth: self.depth + 1, ..self }.term(term)).collect()
    }

    pub fn term(self, term: Term<'_>) -> PyResult<Bound<'py, PyAny>> {
        let py = self.py;
        match term.kind() {
            TermKind::Integer(value) => return value.into_bound_py_any(py),
            TermKind::String(content) => return content.into_bound_py_any(py),
            _ if self.depth >= MAX_DEPTH => {}
            TermKind::Constructor { name: "", negated: false, arguments } => {
                return Ok(PyTuple::new(py, self.terms(arguments)?)?.into_any());
            }
            TermKind::Constructor { name, negated: false, arguments } if arguments.len() == 0 => {
                // Past the check of `Constant.__new__`, which takes longer than all else.
                return py
                    .get_type::<PyString>()
                    .call_method1(pyo3::intern!(py, "__new__"), (constant_class(py)?, name));
            }
            TermKind::Set(members) => {
                let (count, set) = (members.len(), PyFrozenSet::new(py, self.for_keys().terms(members)?)?);
                if set.len() == count {
                    return Ok(set.into_any());
                }
            }
            TermKind::EmptyList | TermKind::List(..) if !self.is_key => {
                let (mut items, mut rest) = (Vec::new(), term);
                while let TermKind::List(head, tail) = rest.kind() {
                    items.push(head);
                    rest = tail;
                }
                if matches!(rest.kind(), TermKind::EmptyList) {
                    return Ok(PyList::new(py, self.terms(items)?)?.into_any());
                }
            }
            _ => {}
        }
        Symbol(term.to_symbol()).into_bound_py_any(py)
    }
}
