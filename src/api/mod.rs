//! The public API. It runs the stages in order, and keeps their types out of sight.

mod answer;
mod catalogue;
pub mod codes;
mod diagnostics;
mod facts;
mod input;
mod lazy;
mod options;
mod preference;
mod program;
mod require;
mod search;
mod shots;
mod symbol;
mod term;

pub use answer::{AnswerSet, Item};
pub use codes::all_codes;
pub use diagnostics::{Diagnostic, Error};
pub use facts::Facts;
pub use input::Input;
pub use options::{Canceller, Engine, Options};
pub use program::{GroundProgram, Program, Translation};
pub use search::{AnswerSets, Profile, Statistics, Summary};
pub use shots::{Literal, Solver, Status};
pub use symbol::{Symbol, SymbolKind};
pub use term::{Term, TermKind, Terms};

use crate::stack::on_large_stack;
