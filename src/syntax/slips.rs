//! Says in the user's terms why a statement does not parse.

use super::codes::SYNTAX_ERROR;
use super::lexer::Passage;
use super::parser::Failure;
use crate::diagnostic::Diagnostic;

/// The error, and how much of the passage it accounts for.
pub fn explain(passage: &Passage, failure: Failure) -> (Diagnostic, usize) {
    (explain_constant(passage, failure), passage.text.len())
}

pub fn explain_constant(passage: &Passage, failure: Failure) -> Diagnostic {
    match failure {
        Failure::Refused(error) => error,
        Failure::Stuck { position, .. } => {
            let token = passage.tokens.iter().find(|token| token.end > position);
            let span = passage.span(token.map_or(position..position, |token| token.range()));
            Diagnostic::new(&SYNTAX_ERROR, format!("unexpected `{}`", passage.snippet(span))).label(span, "")
        }
    }
}
