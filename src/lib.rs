//! Answer set programming with evaluable functions.
//!
//! A [`Program`] is read and checked once. It can then be solved, translated to plain ASP, or ground.
//!
//! ```
//! use flasp::{Options, Program};
//!
//! let program = Program::parse(
//!     "node(a; b).
//!      colour(N) in { red, green } :- node(N).
//!      :- colour(a) = colour(b).
//!      #show colour/1.",
//! )?;
//! let mut options = Options::default();
//! options.models = Some(0);
//!
//! let mut found = Vec::new();
//! for answer in program.solve(&options)? {
//!     found.push(answer?.to_string());
//! }
//! found.sort();
//! assert_eq!(found, ["colour(a)=green colour(b)=red", "colour(a)=red colour(b)=green"]);
//! # Ok::<(), flasp::Error>(())
//! ```
//!
//! [`Input`] joins files and constants into one program, [`AnswerSet`] and [`Term`] read values, an [`Error`] holds
//! [`Diagnostic`]s, and a [`Canceller`] stops work from another thread. A [`Solver`] grounds and solves in
//! several shots. `docs/library.md` is a guide.
//!
//! The default feature `cli` builds the `flasp` command. A library user can turn it off.

#![warn(missing_docs)]
// Reports and limits have no caller but the command line. The default build finds what is really dead.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

mod analysis;
mod api;
#[cfg(feature = "cli")]
mod cli;
#[cfg(feature = "cli")]
mod compare;
mod control;
mod diagnostic;
mod explain;
mod ground;
mod harmonize;
mod linear;
#[cfg(feature = "cli")]
mod lsp;
mod order;
mod program;
mod read;
mod rewrite;
#[cfg(test)]
mod sample;
mod solve;
mod source;
mod stack;
mod symbol;
mod syntax;
mod translate;

#[doc(hidden)]
pub use api::all_codes;
pub use api::{
    AnswerSet, AnswerSets, Canceller, Diagnostic, Engine, Error, Facts, GroundProgram, Input, Item, Literal, Options,
    Program, Solver, Statistics, Status, Summary, Symbol, SymbolKind, Term, TermKind, Terms, Translation,
};
#[cfg(feature = "cli")]
#[doc(hidden)]
pub use cli::{Allocator, embedded, run_command_line};
pub use solve::{Choose, EnumMode, Lookahead, OptMode};
pub use translate::Style;

/// Runs the examples of the guide as tests.
#[cfg(doctest)]
#[doc = include_str!("../docs/library.md")]
struct Guide;
