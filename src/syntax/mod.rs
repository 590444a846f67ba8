//! The syntax tree, its parser and its printer.

pub mod ast;
