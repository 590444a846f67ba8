//! Says in the user's terms why a statement does not parse: by a known mistake, or else by what the grammar expected.

mod aggregates;
mod expected;
mod formats;
mod structure;
mod words;

pub use formats::foreign_format;
pub use words::{all_different_help, keywords};

use super::codes::{MISPLACED_CONSTRUCT, SYNTAX_ERROR};
use super::lexer::{Kind, Passage, Token};
use super::parser::{Failure, Tag};
use crate::diagnostic::Diagnostic;
use crate::source::{Span, abridge};

/// An error, and how many bytes from the start of the passage it accounts for. Parsing goes on after them.
type Finding = (Diagnostic, usize);

/// `source` is the whole file.
pub fn explain(passage: &Passage, source: &str, failure: Failure) -> Finding {
    let whole = |error| (error, passage.text.len());
    let (position, expected, refusal) = match failure {
        Failure::Stuck { position, expected } => (position, expected, None),
        Failure::Refused(error) => {
            let end = error.labels.first().map_or(0, |label| label.span.end as usize - passage.offset);
            (end.saturating_sub(1), Vec::new(), Some(error))
        }
    };
    let scene = Scene::new(passage, source, position, expected);
    if let Some(finding) = scene.foreign_comment().or_else(|| scene.not_a_statement().map(whole)) {
        return finding;
    }
    match refusal {
        // `a :- b` and then `-c.` read as one rule with `b-c` in it.
        Some(error) if *error.code == MISPLACED_CONSTRUCT => scene.unended_line().unwrap_or_else(|| whole(error)),
        Some(error) => whole(error),
        None => (scene.unended_line())
            .or_else(|| scene.mistake().map(whole))
            .or_else(|| scene.missing_separator())
            .unwrap_or_else(|| whole(scene.unexpected())),
    }
}

/// For the argument of `-c`.
pub fn explain_constant(passage: &Passage, source: &str, failure: Failure) -> Diagnostic {
    let (position, expected) = match failure {
        Failure::Stuck { position, expected } => (position, expected),
        Failure::Refused(error) => return error,
    };
    let scene = Scene::new(passage, source, position, expected);
    scene.mistake().unwrap_or_else(|| {
        Diagnostic::new(&SYNTAX_ERROR, format!("`{}` does not define a constant", abridge(source)))
            .label(scene.span_here(), "")
            .help("write `-c name=term`, such as `-c n=10`; the shell needs a string quoted twice: `-c 'who=\"Ada\"'`")
    })
}

/// A passage and the place where the grammar gave up on it.
struct Scene<'a> {
    passage: &'a Passage,
    source: &'a str,
    tokens: &'a [Token],
    /// The token that could not be taken. It is past the last one if the passage ended too soon.
    at: usize,
    expected: Vec<Tag>,
}

impl<'a> Scene<'a> {
    fn new(passage: &'a Passage, source: &'a str, position: usize, expected: Vec<Tag>) -> Self {
        let at = passage.tokens.partition_point(|token| token.end <= position);
        Self { passage, source, tokens: &passage.tokens, at, expected }
    }

    fn mistake(&self) -> Option<Diagnostic> {
        (self.unclosed_text())
            .or_else(|| self.invalid_token())
            .or_else(|| self.unknown_keyword())
            .or_else(|| self.keyword_without_sign())
            .or_else(|| self.foreign_sign())
            .or_else(|| self.unbalanced_bracket())
            .or_else(|| self.aggregate_as_term())
            .or_else(|| self.wrong_separator())
    }

    fn here(&self) -> Option<&'a Token> {
        self.tokens.get(self.at)
    }

    fn previous(&self) -> Option<&'a Token> {
        self.tokens.get(self.at.checked_sub(1)?)
    }

    /// The spelling of a token, which is empty if there is none.
    fn text(&self, token: Option<&Token>) -> &'a str {
        token.map_or("", |token| self.passage.spelling(token))
    }

    fn span(&self, token: &Token) -> Span {
        self.passage.span(token.range())
    }

    /// The empty place after `token`.
    fn span_after(&self, token: &Token) -> Span {
        self.passage.span(token.end..token.end)
    }

    fn span_here(&self) -> Span {
        match (self.here(), self.previous()) {
            (Some(token), _) => self.span(token),
            (None, Some(last)) => self.span_after(last),
            (None, None) => self.passage.span(0..0),
        }
    }

    /// The position of the innermost bracket that is open here.
    fn opener(&self) -> Option<usize> {
        let depth = self.here()?.depth.checked_sub(1)?;
        self.tokens[..self.at].iter().rposition(|token| token.kind == Kind::Open && token.depth == depth)
    }

    fn is_neck(&self, token: &Token) -> bool {
        matches!(self.passage.spelling(token), ":-" | "←" | ":~")
    }
}
