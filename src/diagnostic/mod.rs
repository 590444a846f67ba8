//! Errors and warnings: what they hold and how they are shown.

mod excerpt;
mod fix;
mod render;
mod similar;

pub use fix::Fix;
use itertools::Itertools;
pub use render::render;
pub use similar::closest;

use crate::order;
use crate::source::Span;

/// The most errors, and the most warnings, that one run shows.
pub const CAP: usize = 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Severity {
    Error,
    Warning,
}

/// A kind of diagnostic. Each stage declares its own in its `codes.rs`, with a list `ALL` of them.
#[derive(Debug, PartialEq, Eq)]
pub struct Code {
    /// Stable across releases, such as `unsafe-variable`. A warning's name is also its `-W` switch.
    pub name: &'static str,
    pub severity: Severity,
    /// A few sentences for `flasp help`.
    pub explanation: &'static str,
    /// A program that raises it and a mended one that does not, where a program alone can raise it.
    pub example: Option<Example>,
}

#[derive(Debug, PartialEq, Eq)]
pub struct Example {
    pub wrong: &'static str,
    pub right: &'static str,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Label {
    pub span: Span,
    pub text: String,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    pub code: &'static Code,
    pub message: String,
    /// The first label is the primary one.
    pub labels: Vec<Label>,
    pub notes: Vec<String>,
    pub help: Option<String>,
    /// Alternatives, the likeliest first.
    pub fixes: Box<[Fix]>,
}

impl Diagnostic {
    pub fn new(code: &'static Code, message: impl Into<String>) -> Self {
        Self { code, message: message.into(), labels: Vec::new(), notes: Vec::new(), help: None, fixes: Box::default() }
    }

    pub fn label(mut self, span: Span, text: impl Into<String>) -> Self {
        self.labels.push(Label { span, text: text.into() });
        self
    }

    pub fn note(mut self, note: impl Into<String>) -> Self {
        self.notes.push(note.into());
        self
    }

    pub fn help(mut self, help: impl Into<String>) -> Self {
        self.help = Some(help.into());
        self
    }

    /// Offers `text` in place of `span`.
    pub fn fix(mut self, span: Span, text: impl Into<String>) -> Self {
        self.fixes = self.fixes.into_iter().chain([Fix { span, text: text.into() }]).collect();
        self
    }

    /// The same for each of some spans and texts.
    pub fn fixes(self, fixes: impl IntoIterator<Item = (Span, impl Into<String>)>) -> Self {
        fixes.into_iter().fold(self, |this, (span, text)| this.fix(span, text))
    }

    pub fn is_error(&self) -> bool {
        self.code.severity == Severity::Error
    }
}

/// Puts diagnostics in the order of the source, each once, and keeps the first `CAP` of either severity.
pub fn arrange(diagnostics: &mut Vec<Diagnostic>) {
    let place = |diagnostic: &Diagnostic| diagnostic.labels.first().map(|label| label.span);
    let distinct = diagnostics.drain(..).unique_by(|it| (place(it), it.code.name, it.message.clone()));
    let (errors, warnings): (Vec<_>, Vec<_>) =
        order::sorted_by_key(distinct, place).into_iter().partition(Diagnostic::is_error);
    for (mut kept, kind) in [(errors, "errors"), (warnings, "warnings")] {
        if kept.len() > CAP {
            kept.truncate(CAP);
            kept[CAP - 1].notes.push(format!("more {kind} follow; only the first {CAP} are shown"));
        }
        diagnostics.append(&mut kept);
    }
    order::sort_by_key(diagnostics, place);
}
