//! The numbers and strings of an aspif file.

use std::borrow::Cow;

use super::codes::MALFORMED_ASPIF;
use crate::diagnostic::{Code, Diagnostic};
use crate::read::decode_string;
use crate::source::{FileId, Sources, Span};

pub type Result<T> = std::result::Result<T, Box<Diagnostic>>;

/// A cursor whose last token lies between `start` and `end`.
#[derive(Default)]
pub struct Tokens<'a> {
    pub text: &'a str,
    /// The same, with the bytes that are not UTF-8.
    bytes: &'a [u8],
    file: FileId,
    /// `\r` if that alone ends the first line.
    line_end: char,
    start: usize,
    end: usize,
    /// The first string that is not UTF-8.
    pub guessed_string: Option<Span>,
}

impl<'a> Tokens<'a> {
    pub fn new(sources: &'a Sources, file: FileId) -> Self {
        // DOS tools leave a Ctrl-Z at the end.
        let text = sources.text(file).trim_end_matches('\x1A');
        let start = text.len() - text.trim_ascii_start().len();
        let after_header = text[start..].trim_start_matches(|next| next != '\r' && next != '\n');
        let line_end = if after_header.trim_start_matches('\r').starts_with('\n') { '\n' } else { '\r' };
        Self { text, bytes: sources.bytes(file), file, line_end, start, end: start, guessed_string: None }
    }

    pub fn rest_of_line(&self) -> Span {
        let rest = &self.text[self.end..];
        Span::new(self.file, self.end..self.end + rest.find(['\r', '\n']).unwrap_or(rest.len()))
    }

    /// The next word of this line, empty when there is none.
    pub fn word(&mut self) -> &'a str {
        let bytes = self.text.as_bytes();
        self.start = self.end + bytes[self.end..].iter().take_while(|byte| matches!(byte, b' ' | b'\t')).count();
        self.end = self.start + bytes[self.start..].iter().take_while(|byte| !byte.is_ascii_whitespace()).count();
        &self.text[self.start..self.end]
    }

    pub fn integer(&mut self, what: &str) -> Result<i64> {
        self.word().parse().map_err(|_| self.expected(what))
    }

    pub fn natural(&mut self, what: &str) -> Result<usize> {
        usize::try_from(self.integer(what)?).map_err(|_| self.expected(what))
    }

    /// The member of `choices` that the next number indexes.
    pub fn one_of<T: Copy>(&mut self, choices: &[T], what: &str) -> Result<T> {
        choices.get(self.natural(what)?).copied().ok_or_else(|| self.expected(what))
    }

    /// A length in bytes, one space, and that many bytes.
    pub fn string(&mut self) -> Result<Cow<'a, str>> {
        let length = self.natural("the length of a string")?;
        let content = self.end + 1..(self.end + 1).saturating_add(length);
        let is_blank = |place: usize| matches!(self.text.as_bytes().get(place), Some(b' ' | b'\t'));
        if !is_blank(self.end) || !is_blank(content.end) {
            let message = "this is not the length in bytes of the string that follows";
            let error = self.error(&MALFORMED_ASPIF, message, "");
            return Err(Box::new(error.help("saving aspif in another encoding changes its lengths; ground it again")));
        }
        self.end = content.end;
        let (text, is_guess) = decode_string(&self.bytes[content.clone()]);
        if is_guess {
            self.guessed_string.get_or_insert(Span::new(self.file, content));
        }
        Ok(text)
    }

    pub fn skip_line(&mut self) {
        self.end =
            self.text[self.end..].find(['\n', self.line_end]).map_or(self.text.len(), |length| self.end + length);
    }

    /// Moves to the next line that is not blank, and tells whether there is one.
    pub fn next_line(&mut self) -> Result<bool> {
        if !self.word().is_empty() {
            return Err(self.expected("the end of the line"));
        }
        let rest = self.text[self.end..].trim_ascii_start();
        if !rest.is_empty() {
            self.end = self.text.len() - rest.len();
        }
        Ok(!rest.is_empty())
    }

    pub fn expected(&self, what: &str) -> Box<Diagnostic> {
        let label = if self.start == self.end { "the line ends here" } else { "found this" };
        self.error(&MALFORMED_ASPIF, &format!("expected {what} in this aspif statement"), label)
    }

    pub fn error(&self, code: &'static Code, message: &str, label: &str) -> Box<Diagnostic> {
        let span = Span { file: self.file, start: self.start as u32, end: self.end as u32 };
        Box::new(Diagnostic::new(code, message).label(span, label))
    }
}
