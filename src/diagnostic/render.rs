//! Diagnostics as text for people and as JSON for editors.

use codespan_reporting::diagnostic::{self as codespan, LabelStyle};
use codespan_reporting::term::termcolor::Buffer;
use codespan_reporting::term::{self, Config};
use serde_json::{Value, json};

use super::excerpt::{Excerpts, printable};
use super::{Diagnostic, Label};
use crate::source::Sources;

/// The diagnostic with the lines that it points at. With no label, note or help it is a single line.
pub fn render(diagnostic: &Diagnostic, sources: &Sources, colour: bool) -> String {
    let clean = |text: &str| text.chars().map(printable).collect::<String>();
    let labels: Vec<&Label> = diagnostic.labels.iter().filter(|label| sources.covers(label.span)).collect();
    let (excerpts, ranges) = Excerpts::new(sources, labels.iter().map(|label| label.span));
    let labels = labels.iter().zip(ranges).enumerate().map(|(position, (label, range))| {
        let style = if position == 0 { LabelStyle::Primary } else { LabelStyle::Secondary };
        codespan::Label::new(style, label.span.file, range).with_message(clean(&label.text))
    });
    let notes = diagnostic.notes.iter().map(|note| format!("note: {}", clean(note)));
    let help = diagnostic.help.iter().map(|help| format!("help: {}", clean(help)));
    let severity = if diagnostic.is_error() { codespan::Severity::Error } else { codespan::Severity::Warning };
    let report = codespan::Diagnostic::new(severity)
        .with_code(diagnostic.code.name)
        .with_message(clean(&diagnostic.message))
        .with_labels_iter(labels)
        .with_notes_iter(notes.chain(help));

    let mut buffer = if colour { Buffer::ansi() } else { Buffer::no_color() };
    // Writing to memory cannot fail, and the excerpts hold every label.
    let written = term::emit_to_write_style(&mut buffer, &Config::default(), &excerpts, &report);
    debug_assert!(written.is_ok(), "{written:?}");
    let mut text = String::from_utf8_lossy(buffer.as_slice()).into_owned();
    if report.labels.is_empty() && report.notes.is_empty() && text.ends_with("\n\n") {
        text.pop();
    }
    text
}

/// The object that `check --message-format json` prints. What a diagnostic lacks is `null`.
pub fn to_json(diagnostic: &Diagnostic, sources: &Sources) -> Value {
    let span = diagnostic.labels.first().map(|label| label.span).filter(|&span| sources.covers(span));
    let location = span.map(|span| sources.location(span));
    json!({
        "severity": if diagnostic.is_error() { "error" } else { "warning" },
        "code": diagnostic.code.name,
        "message": diagnostic.message,
        "file": span.map(|span| sources.name(span.file)),
        "line": location.map(|location| location.line),
        "column": location.map(|location| location.column),
        "help": diagnostic.help,
    })
}
