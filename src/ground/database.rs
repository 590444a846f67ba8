//! What lasts while a program is ground. The state of one rule is apart from it, in `join`.

use super::builder::Builder;
use super::eval::{Calls, Problems};
use super::limits::Limits;
use super::progress::Progress;
use super::store::Relations;
use super::tuples::Tuples;
use super::values::Values;
use crate::program::Declaration;
use crate::source::Span;
use crate::symbol::Symbols;

/// Each part owns its data. Code that needs several borrows just those.
#[derive(Debug, Default)]
pub struct Database {
    pub symbols: Symbols,
    pub problems: Problems,
    pub calls: Calls,
    pub relations: Relations,
    pub values: Values,
    pub builder: Builder,
    pub directives: Directives,
    pub limits: Limits,
    pub progress: Progress,
}

/// The instances of directives that are no rows of a relation.
#[derive(Debug, Default)]
pub struct Directives {
    /// Each with the span of its statement.
    pub externals: Vec<(Declaration, Span)>,
    /// The objective's tuples, and the first rule that gave one.
    pub costs: Option<(Box<Tuples>, Span)>,
}
