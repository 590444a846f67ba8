//! An edit that does what a diagnostic's help says.

use crate::source::{Sources, Span, abridge};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fix {
    /// Empty for an insertion.
    pub span: Span,
    pub text: String,
}

impl Fix {
    pub fn title(&self, sources: &Sources) -> String {
        match (sources.quote(self.span), abridge(self.text.trim())) {
            (old, new) if old.is_empty() => format!("Insert `{new}`"),
            (old, new) if new.is_empty() => format!("Remove `{old}`"),
            (old, new) => format!("Replace `{old}` with `{new}`"),
        }
    }
}
