//! `flasp._native`: the crate's API as Python objects. What Python users call is written in Python on top of it.

mod answer;
mod data;
mod errors;
mod program;
mod signals;
mod solver;
mod symbol;

use std::ffi::OsString;

use pyo3::prelude::*;

#[pyfunction]
fn run_command_line(py: Python<'_>, launcher: Vec<OsString>, arguments: Vec<OsString>) -> u8 {
    py.detach(|| flasp::embedded::run(launcher, arguments))
}

#[pymodule]
mod _native {
    #[pymodule_export]
    use super::{
        answer::AnswerSet,
        program::{AnswerSets, Program},
        run_command_line,
        signals::Canceller,
        solver::Solver,
        symbol::{Symbol, function, number, parse_term, string},
    };
    #[pymodule_export]
    const INFIMUM: Symbol = Symbol(flasp::Symbol::INFIMUM);
    #[pymodule_export]
    const SUPREMUM: Symbol = Symbol(flasp::Symbol::SUPREMUM);
    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
