//! Standard error: diagnostics and messages, in colour on a terminal. A failure to write there is ignored.

use std::io::{self, IsTerminal, Write};

use super::progress;
use crate::Diagnostic;

pub fn has_colour(stream: &impl IsTerminal) -> bool {
    let refused = std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty());
    stream.is_terminal() && !refused && std::env::var_os("TERM").is_none_or(|terminal| terminal != "dumb")
}

pub fn diagnostics(diagnostics: &[Diagnostic]) {
    for diagnostic in diagnostics {
        print(&diagnostic.render(has_colour(&io::stderr())));
    }
}

pub fn error(message: &str) {
    labelled("error", 31, message);
}

pub fn note(message: &str) {
    labelled("note", 36, message);
}

fn labelled(label: &str, colour: u8, message: &str) {
    if has_colour(&io::stderr()) {
        print(&format!("\x1b[1;{colour}m{label}\x1b[0m: {message}\n"));
    } else {
        print(&format!("{label}: {message}\n"));
    }
}

pub fn print(text: &str) {
    let _ = progress::hidden(|| io::stderr().write_all(text.as_bytes()));
}
