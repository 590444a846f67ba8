//! Diagnostics joined with the text that they point at.

use std::fmt;
use std::sync::Arc;

use crate::diagnostic::{self, Code};
use crate::source::Sources;

/// An error or a warning. It displays as the command line shows it, with the lines of source that it is about.
#[derive(Clone)]
pub struct Diagnostic {
    inner: diagnostic::Diagnostic,
    sources: Arc<Sources>,
}

impl Diagnostic {
    /// The stable name of its kind, such as `unsafe-variable`.
    pub fn code(&self) -> &'static str {
        self.inner.code.name
    }

    /// Whether it is an error, and not a warning.
    pub fn is_error(&self) -> bool {
        self.inner.is_error()
    }

    /// What is wrong, in one line.
    pub fn message(&self) -> &str {
        &self.inner.message
    }

    /// How to mend it.
    pub fn help(&self) -> Option<&str> {
        self.inner.help.as_deref()
    }

    /// The file, the line and the column. Both numbers count from 1, the column in characters.
    pub fn location(&self) -> Option<(&str, usize, usize)> {
        let span = Some(self.inner.labels.first()?.span).filter(|&span| self.sources.covers(span))?;
        let location = self.sources.location(span);
        Some((self.sources.name(span.file), location.line, location.column))
    }

    pub(crate) fn parts(&self) -> (&diagnostic::Diagnostic, &Sources) {
        (&self.inner, &self.sources)
    }

    /// One that is about no text.
    pub(crate) fn unlocated(inner: diagnostic::Diagnostic) -> Self {
        Self { inner, sources: Arc::default() }
    }

    pub(crate) fn render(&self, colour: bool) -> String {
        diagnostic::render(&self.inner, &self.sources, colour)
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(&self.render(false))
    }
}

impl fmt::Debug for Diagnostic {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        fmt::Display::fmt(self, out)
    }
}

/// Why a step failed: one error or more, with the warnings of that step, in source order.
///
/// ```
/// let error = flasp::Program::parse("p(X) :- not q(X).\nq(1).").unwrap_err();
/// let first = &error.diagnostics()[0];
/// assert_eq!(first.code(), "unsafe-variable");
/// assert_eq!(first.location(), Some(("<string>", 1, 3)));
/// ```
#[derive(Clone, Debug)]
pub struct Error(Vec<Diagnostic>);

impl Error {
    /// The errors and the warnings.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.0
    }
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        self.0.iter().try_for_each(|diagnostic| diagnostic.fmt(out))
    }
}

impl std::error::Error for Error {}

/// Turns what the stages report into what the user gets.
#[derive(Clone, Debug)]
pub(super) struct Reporter {
    pub sources: Arc<Sources>,
    pub silenced: Vec<&'static Code>,
}

impl Reporter {
    /// Leaves out silenced warnings, then sorts and caps the rest.
    pub fn publish(&self, mut found: Vec<diagnostic::Diagnostic>) -> Vec<Diagnostic> {
        found.retain(|diagnostic| !self.silenced.iter().any(|code| code.name == diagnostic.code.name));
        diagnostic::arrange(&mut found);
        found.into_iter().map(|inner| self.attach(inner)).collect()
    }

    pub fn attach(&self, inner: diagnostic::Diagnostic) -> Diagnostic {
        Diagnostic { inner, sources: Arc::clone(&self.sources) }
    }

    pub fn error(&self, found: impl IntoIterator<Item = diagnostic::Diagnostic>) -> Error {
        Error(self.publish(found.into_iter().collect()))
    }
}
