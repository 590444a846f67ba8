//! An answer set, read as symbols or as tables of plain data. It owns what it shows, so it outlives its search.

use flasp::Item;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyList, PyTuple};

use crate::data::Converter;
use crate::symbol::Symbol;

#[pyclass(frozen, module = "flasp._native")]
pub struct AnswerSet(pub flasp::AnswerSet);

/// Items come sorted by name, so most go to the table of the one before.
struct Tables<'a, 'py, T> {
    by_name: &'a Bound<'py, PyDict>,
    last: Option<((&'a str, bool), Bound<'py, T>)>,
}

impl<'a, 'py, T: pyo3::PyTypeCheck> Tables<'a, 'py, T> {
    fn of(&mut self, item: Item<'a>, empty: fn(Python<'py>) -> Bound<'py, T>) -> PyResult<&Bound<'py, T>> {
        let signed @ (name, negated) = (item.name().unwrap_or_default(), item.is_negated());
        let table = match self.last.take() {
            Some((last, table)) if last == signed => table,
            _ => {
                let key = if negated { format!("-{name}") } else { name.to_owned() };
                let table =
                    self.by_name.get_item(&key)?.map_or_else(|| Ok(empty(self.by_name.py())), Bound::cast_into)?;
                self.by_name.set_item(key, table.as_any())?;
                table
            }
        };
        Ok(&self.last.insert((signed, table)).1)
    }
}

#[pymethods]
impl AnswerSet {
    #[getter]
    fn costs(&self) -> Vec<i64> {
        self.0.costs().to_vec()
    }

    #[getter]
    fn is_optimal(&self) -> bool {
        self.0.is_optimal()
    }

    fn symbols(&self, atoms: bool, terms: bool) -> Vec<Symbol> {
        let is_wanted = |item: &Item| item.value().is_none() && if item.is_term() { terms } else { atoms };
        self.0.items().filter(is_wanted).map(|item| Symbol(item.to_symbol())).collect()
    }

    fn assignments(&self) -> Vec<(Symbol, Symbol)> {
        let pair = |item: Item| item.value().map(|value| (Symbol(item.to_symbol()), Symbol(value.to_symbol())));
        self.0.items().filter_map(pair).collect()
    }

    fn fill_atoms(&self, by_name: &Bound<'_, PyDict>) -> PyResult<()> {
        let (converter, mut tables) = (Converter::new(by_name.py()), Tables { by_name, last: None });
        for item in self.0.items().filter(|item| item.value().is_none()) {
            tables.of(item, PyList::empty)?.append(converter.row(item.arguments())?)?;
        }
        Ok(())
    }

    fn fill_values(&self, by_name: &Bound<'_, PyDict>) -> PyResult<()> {
        let py = by_name.py();
        let (converter, mut tables) = (Converter::new(py), Tables { by_name, last: None });
        for (item, value) in self.0.items().filter_map(|item| Some((item, item.value()?))) {
            let (table, mut key) = (tables.of(item, PyDict::new)?, converter.for_keys().row(item.arguments())?);
            // A constant equals the string of its name. Symbols keep the two apart.
            if table.contains(&key)? {
                let symbols = PyTuple::new(py, item.arguments().map(|argument| Symbol(argument.to_symbol())))?;
                key = if symbols.len() == 1 { symbols.get_item(0)? } else { symbols.into_any() };
            }
            table.set_item(key, converter.term(value)?)?;
        }
        for (name, table) in by_name.iter().collect::<Vec<_>>() {
            let table = table.cast_into::<PyDict>()?;
            if let Some(value) = table.get_item(())?.filter(|_| table.len() == 1) {
                by_name.set_item(name, value)?;
            }
        }
        Ok(())
    }

    fn __str__(&self) -> String {
        self.0.to_string()
    }
}
