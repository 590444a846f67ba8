//! `Display` for the syntax tree. The text parses back, and clingo reads it too where it is in clingo's language.

mod rules;
mod statements;
mod terms;
