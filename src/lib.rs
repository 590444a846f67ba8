//! Answer set programming with evaluable functions.

mod analysis;
mod control;
mod diagnostic;
mod ground;
mod program;
mod rewrite;
mod solve;
mod source;
mod symbol;
mod syntax;
mod translate;
