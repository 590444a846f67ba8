//! The syntax tree, its parser and its printer.

pub mod ast;
pub mod codes;
mod lexer;
mod mistakes;
mod parser;
mod print;
mod reader;
mod scanner;
mod survey;
#[cfg(test)]
pub mod tests;

pub use lexer::{Kind as TokenKind, Passage, Token};
pub use mistakes::{all_different_help, keywords};
pub use parser::uncapitalised;
pub use reader::{declare_query, parse, parse_arguments, parse_constant, parse_into};
pub use survey::{Piece, survey};

/// The deepest that a term may nest in the source. Later stages recurse over terms.
const MAX_NESTING: usize = 1000;
