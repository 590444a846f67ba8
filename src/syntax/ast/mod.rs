//! The syntax tree. One set of types serves the source and the core language; `rewrite::Core` says which forms are
//! left in the latter.

mod facts;
mod rule;
mod spelling;
mod statement;
mod term;
mod visit;

pub use facts::*;
pub use rule::*;
pub use statement::*;
pub use term::*;
pub use visit::Scope;

pub type Name = smol_str::SmolStr;

/// Names a predicate or a function. Only a predicate can be strongly negated.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Signature {
    pub name: Name,
    pub arity: usize,
    pub negated: bool,
}
