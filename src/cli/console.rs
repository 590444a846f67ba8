//! Standard error: diagnostics and messages, in colour on a terminal. A failure to write there is ignored.

use std::io::{self, IsTerminal, Write};
use std::sync::OnceLock;

use serde_json::{Value, json};

use super::progress;
use crate::Diagnostic;
use crate::source::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum MessageFormat {
    Human,
    Gnu,
    Json,
}

static FORMAT: OnceLock<MessageFormat> = OnceLock::new();

pub fn has_colour(stream: &impl IsTerminal) -> bool {
    let refused = std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty());
    stream.is_terminal() && !refused && std::env::var_os("TERM").is_none_or(|terminal| terminal != "dumb")
}

/// Sets the format of all that follows. It holds for the watcher's thread too.
pub fn set_format(format: MessageFormat) {
    let _ = FORMAT.set(format);
}

pub fn diagnostics(diagnostics: &[Diagnostic]) {
    diagnostics.iter().for_each(|diagnostic| print(&spell(diagnostic)));
}

/// A warning that has no place in a text and no help, on one line.
pub fn brief(warning: &Diagnostic) {
    print(&format!("{}\n", spell(warning).trim_end()));
}

pub fn spell(diagnostic: &Diagnostic) -> String {
    match FORMAT.get() {
        None | Some(MessageFormat::Human) => diagnostic.render(has_colour(&io::stderr())),
        Some(MessageFormat::Gnu) => as_gnu(diagnostic),
        Some(MessageFormat::Json) => format!("{}\n", as_json(diagnostic)),
    }
}

fn severity(diagnostic: &Diagnostic) -> &'static str {
    if diagnostic.is_error() { "error" } else { "warning" }
}

fn as_gnu(diagnostic: &Diagnostic) -> String {
    let place = diagnostic
        .location()
        .map_or_else(|| "flasp".to_owned(), |(file, line, column)| format!("{file}:{line}:{column}"));
    let line = |severity: &str, text: &str| format!("{place}: {severity}: {}\n", text.replace('\n', " "));
    let message = line(severity(diagnostic), &format!("{} [{}]", diagnostic.message(), diagnostic.code()));
    message + &diagnostic.help().map(|help| line("note", help)).unwrap_or_default()
}

/// What a diagnostic lacks is `null`.
fn as_json(diagnostic: &Diagnostic) -> Value {
    let (inner, sources) = diagnostic.parts();
    let place = |span: Option<Span>, mut object: Value| {
        let span = span.filter(|&span| sources.covers(span));
        let (start, end) =
            span.map(|it| (sources.location(it), sources.location(Span { start: it.end, ..it }))).unzip();
        object["file"] = json!(span.map(|span| sources.name(span.file)));
        (object["line"], object["column"]) = (json!(start.map(|it| it.line)), json!(start.map(|it| it.column)));
        (object["end_line"], object["end_column"]) = (json!(end.map(|it| it.line)), json!(end.map(|it| it.column)));
        object
    };
    let heading =
        json!({ "severity": severity(diagnostic), "code": diagnostic.code(), "message": diagnostic.message() });
    let mut object = place(inner.labels.first().map(|label| label.span), heading);
    (object["help"], object["notes"]) = (json!(diagnostic.help()), json!(inner.notes));
    object["labels"] =
        inner.labels.iter().map(|label| place(Some(label.span), json!({ "message": label.text }))).collect();
    let fixes =
        inner.fixes.iter().map(|fix| place(Some(fix.span), json!({ "title": fix.title(sources), "text": fix.text })));
    object["fixes"] = fixes.collect();
    object
}

pub fn error(message: &str) {
    labelled("error", 31, message);
}

pub fn note(message: &str) {
    labelled("note", 36, message);
}

fn labelled(label: &str, colour: u8, message: &str) {
    if FORMAT.get() == Some(&MessageFormat::Gnu) {
        print(&format!("flasp: {label}: {message}\n"));
    } else if has_colour(&io::stderr()) {
        print(&format!("\x1b[1;{colour}m{label}\x1b[0m: {message}\n"));
    } else {
        print(&format!("{label}: {message}\n"));
    }
}

pub fn print(text: &str) {
    let _ = progress::hidden(|| io::stderr().write_all(text.as_bytes()));
}
