//! One text, from the editor or from the disk, and the protocol's positions in it.

use std::cell::{Cell, OnceCell};
use std::ops::Range;
use std::path::PathBuf;
use std::sync::Arc;

use serde_json::{Value, json};

use super::index::Index;
use crate::syntax::ast::Name;

/// Both count from 0, the character in UTF-16 code units.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Position {
    pub line: usize,
    pub character: usize,
}

pub struct Document {
    pub path: PathBuf,
    pub uri: String,
    /// `None` unless it is open.
    pub version: Option<i64>,
    text: Arc<str>,
    line_starts: OnceCell<Vec<usize>>,
    /// The last conversion, from which the next goes on, since one line may hold a million facts.
    cursor: Cell<(usize, Position)>,
    index: OnceCell<Index>,
}

impl Document {
    pub fn new(path: PathBuf, uri: String, version: Option<i64>, text: &str) -> Self {
        let (line_starts, cursor, index) = Default::default();
        Self { path, uri, version, text: text.into(), line_starts, cursor, index }
    }

    /// With the editor's own line ends and byte-order mark, which are blanks to the parser.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// What the parser gets. As on the disk, a lone `\r` ends a line only if there is no `\n`. No byte moves.
    pub fn source(&self) -> Arc<str> {
        let has_old_line_ends = !self.text.contains('\n') && self.text.contains('\r');
        if has_old_line_ends { self.text.replace('\r', "\n").into() } else { Arc::clone(&self.text) }
    }

    pub fn index(&self) -> &Index {
        self.index.get_or_init(|| Index::of(self.source()))
    }

    /// Most files need not be parsed for this.
    pub fn includes(&self) -> &[(Name, Range<usize>)] {
        if self.index.get().is_some() || self.text.contains("#include") { &self.index().includes } else { &[] }
    }

    fn line_starts(&self) -> &[usize] {
        self.line_starts.get_or_init(|| {
            let bytes = self.text.as_bytes();
            let ends_line =
                |&at: &usize| bytes[at] == b'\n' || (bytes[at] == b'\r' && bytes.get(at + 1) != Some(&b'\n'));
            [0].into_iter().chain((0..bytes.len()).filter(ends_line).map(|at| at + 1)).collect()
        })
    }

    /// A position beyond its line means the end of that line.
    pub fn offset(&self, position: Position) -> usize {
        let Some(&start) = self.line_starts().get(position.line) else { return self.text.len() };
        let mut units = 0;
        let is_there = |character: char| {
            units += character.len_utf16();
            units > position.character || matches!(character, '\n' | '\r')
        };
        self.text[start..].find(is_there).map_or(self.text.len(), |length| start + length)
    }

    pub fn position(&self, offset: usize) -> Position {
        let offset = self.text.floor_char_boundary(offset);
        let line = self.line_starts().partition_point(|&start| start <= offset) - 1;
        let (start, units) = match self.cursor.get() {
            (last, known) if known.line == line && last <= offset => (last, known.character),
            _ => (self.line_starts()[line], 0),
        };
        let position = Position { line, character: units + self.text[start..offset].encode_utf16().count() };
        self.cursor.set((offset, position));
        position
    }

    pub fn range(&self, range: Range<usize>) -> Value {
        let [start, end] = [range.start, range.end].map(|offset| {
            let Position { line, character } = self.position(offset);
            json!({ "line": line, "character": character })
        });
        json!({ "start": start, "end": end })
    }

    pub fn location(&self, range: Range<usize>) -> Value {
        json!({ "uri": self.uri, "range": self.range(range) })
    }
}
