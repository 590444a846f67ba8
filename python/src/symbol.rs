//! `Symbol` and its constructors, as clingo has them. The comments are Python's docstrings.

use std::hash::BuildHasher;

use flasp::SymbolKind;
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyDict, PyString, PyTuple};

use crate::errors::OrRaise;

/// A ground term or an atom. Symbols are immutable, and are ordered and printed as in a program.
#[pyclass(frozen, eq, ord, from_py_object, module = "flasp.symbol")]
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Symbol(pub flasp::Symbol);

impl Symbol {
    fn lacks(&self, what: &str) -> PyErr {
        PyRuntimeError::new_err(format!("unexpected: `{:.60}` has no {what}", self.0))
    }

    fn signed_name(&self) -> Option<(&str, bool)> {
        if let SymbolKind::Constructor { name, negated, .. } = self.0.kind() { Some((name, !negated)) } else { None }
    }
}

/// The items of a list, and what follows the last of them.
fn list_items(mut list: &flasp::Symbol) -> (Vec<&flasp::Symbol>, &flasp::Symbol) {
    let mut items = Vec::new();
    while let SymbolKind::List(head, tail) = list.kind() {
        items.push(head);
        list = tail;
    }
    (items, list)
}

#[pymethods]
impl Symbol {
    /// Its `SymbolType`.
    #[getter]
    fn r#type<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        static BY_VALUE: PyOnceLock<Py<PyDict>> = PyOnceLock::new();
        let value = match self.0.kind() {
            SymbolKind::Infimum => 0,
            SymbolKind::Integer(_) => 1,
            SymbolKind::String(_) => 4,
            SymbolKind::Constructor { .. } => 5,
            SymbolKind::Supremum => 7,
            SymbolKind::Set(_) => 9,
            _ => 8,
        };
        BY_VALUE.import(py, "flasp.symbol", "_TYPES")?.as_any().get_item(value)
    }

    /// The value of a number.
    #[getter]
    fn number(&self) -> PyResult<i64> {
        self.0.as_integer().ok_or_else(|| self.lacks("number"))
    }

    /// The content of a string.
    #[getter]
    fn string(&self) -> PyResult<&str> {
        if let SymbolKind::String(content) = self.0.kind() { Ok(content) } else { Err(self.lacks("string")) }
    }

    /// The name of a function symbol, which is empty for a tuple.
    #[getter]
    fn name(&self) -> PyResult<&str> {
        Ok(self.signed_name().ok_or_else(|| self.lacks("name"))?.0)
    }

    /// Whether a function symbol has no minus sign.
    #[getter]
    fn positive(&self) -> PyResult<bool> {
        Ok(self.signed_name().ok_or_else(|| self.lacks("sign"))?.1)
    }

    /// Whether a function symbol has a minus sign.
    #[getter]
    fn negative(&self) -> PyResult<bool> {
        self.positive().map(|positive| !positive)
    }

    /// The arguments of a function symbol, the members of a set, or the items of a list that ends in `[]`.
    #[getter]
    fn arguments(&self) -> PyResult<Vec<Self>> {
        match (self.0.kind(), list_items(&self.0)) {
            (SymbolKind::Constructor { arguments: parts, .. } | SymbolKind::Set(parts), _) => {
                Ok(parts.iter().cloned().map(Self).collect())
            }
            (_, (items, end)) if matches!(end.kind(), SymbolKind::EmptyList) => {
                Ok(items.into_iter().cloned().map(Self).collect())
            }
            _ => Err(self.lacks("arguments")),
        }
    }

    /// Whether it is a function symbol with this signature.
    #[pyo3(signature = (name, arity, positive=true))]
    fn r#match(&self, name: &str, arity: i64, #[pyo3(from_py_with = truth)] positive: bool) -> bool {
        matches!(self.0.kind(), SymbolKind::Constructor { arguments, .. } if arguments.len() as i64 == arity)
            && self.signed_name() == Some((name, positive))
    }

    fn __str__(&self) -> String {
        self.0.to_string()
    }

    /// A symbol may be nested more deeply than the stack allows.
    fn __repr__(&self, py: Python<'_>) -> PyResult<String> {
        enum Piece<'a> {
            Symbol(&'a flasp::Symbol),
            Text(&'static str),
        }
        let quoted = |text: &str| PyString::new(py, text).repr();
        let (mut out, mut pieces) = (String::new(), vec![Piece::Symbol(&self.0)]);
        while let Some(piece) = pieces.pop() {
            out += &match piece {
                Piece::Text(text) => text.to_owned(),
                Piece::Symbol(symbol) => match symbol.kind() {
                    SymbolKind::Infimum => "Infimum".to_owned(),
                    SymbolKind::Supremum => "Supremum".to_owned(),
                    SymbolKind::Integer(value) => format!("Number({value})"),
                    SymbolKind::String(content) => format!("String({})", quoted(content)?),
                    SymbolKind::Constructor { name, negated, arguments } => {
                        pieces.push(Piece::Text(if negated { "], False)" } else { "], True)" }));
                        for (at, argument) in arguments.iter().enumerate().rev() {
                            pieces.extend([Piece::Symbol(argument), Piece::Text(if at == 0 { "" } else { ", " })]);
                        }
                        format!("Function({}, [", quoted(name)?)
                    }
                    _ => format!("parse_term({})", quoted(&symbol.to_string())?),
                },
            };
        }
        Ok(out)
    }

    fn __hash__(&self) -> u64 {
        rustc_hash::FxBuildHasher.hash_one(&self.0)
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> PyResult<(Bound<'py, PyAny>, Bound<'py, PyTuple>)> {
        let (maker, arguments) = match self.0.kind() {
            SymbolKind::Integer(value) => ("Number", (value,).into_pyobject(py)?),
            SymbolKind::String(content) => ("String", (content,).into_pyobject(py)?),
            SymbolKind::Constructor { name, negated, .. } => {
                ("Function", (name, self.arguments()?, !negated).into_pyobject(py)?)
            }
            _ => ("parse_term", (self.__str__(),).into_pyobject(py)?),
        };
        Ok((py.import("flasp.symbol")?.getattr(maker)?, arguments))
    }
}

fn truth(object: &Bound<'_, PyAny>) -> PyResult<bool> {
    object.is_truthy()
}

fn symbols(items: &Bound<'_, PyAny>) -> PyResult<Vec<flasp::Symbol>> {
    items.try_iter()?.map(|item| Ok(item?.cast::<Symbol>()?.get().0.clone())).collect()
}

/// A symbol for an integer of up to 64 bits.
#[pyfunction(name = "Number")]
pub fn number(number: i64) -> Symbol {
    Symbol(number.into())
}

/// A symbol for a string, whatever characters it has.
#[pyfunction(name = "String")]
pub fn string(string: &str) -> Symbol {
    Symbol(flasp::Symbol::string(string))
}

/// A constant such as `a`, a compound such as `-f(1)`, or with an empty name a tuple.
#[pyfunction(name = "Function")]
#[pyo3(signature = (name, arguments=Vec::new(), positive=true), text_signature = "(name, arguments=[], positive=True)")]
pub fn function(
    name: &str,
    #[pyo3(from_py_with = symbols)] arguments: Vec<flasp::Symbol>,
    #[pyo3(from_py_with = truth)] positive: bool,
) -> Symbol {
    Symbol(flasp::Symbol::signed(name, !positive, arguments))
}

#[pyfunction]
pub fn parse_term(py: Python<'_>, text: &str) -> PyResult<Symbol> {
    text.parse().map(Symbol).or_raise(py)
}
