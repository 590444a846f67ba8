//! Source files and positions in them.

mod delimited;
mod span;

use std::collections::BTreeMap;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

pub use delimited::{Delimited, block_comment_length, delimited, string_length};
use itertools::Itertools;
use rustc_hash::FxHashSet;
pub use span::{FileId, Span, Spanned};

/// The most characters of the user's text that a message repeats.
const QUOTE_WIDTH: usize = 60;

/// Every text that makes up a program.
#[derive(Clone, Debug, Default)]
pub struct Sources {
    files: Vec<File>,
    /// The canonical paths of the files that were read, so that none is read twice.
    seen: FxHashSet<PathBuf>,
    /// An editor's texts by their canonical paths, which are read in place of the files.
    unsaved: BTreeMap<PathBuf, Arc<str>>,
}

#[derive(Clone, Debug)]
struct File {
    name: String,
    text: String,
    /// Only where the bytes differ from the text. They are equally long.
    raw: Option<Vec<u8>>,
    path: Option<PathBuf>,
    line_starts: OnceLock<Vec<u32>>,
}

/// A place as people count it: from 1, in characters.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Location {
    pub line: usize,
    pub column: usize,
}

impl Sources {
    pub fn with_unsaved(unsaved: BTreeMap<PathBuf, Arc<str>>) -> Self {
        Self { unsaved, ..Self::default() }
    }

    pub fn unsaved(&self, canonical: &Path) -> Option<&str> {
        self.unsaved.get(canonical).map(|text| &**text)
    }

    pub fn files(&self) -> impl Iterator<Item = FileId> + use<> {
        (0..self.files.len() as u32).map(FileId)
    }

    /// Adds a text as it is. A user's file goes through `read`, which decodes it.
    pub fn add(&mut self, name: String, text: String) -> FileId {
        self.files.push(File { name, text, raw: None, path: None, line_starts: OnceLock::new() });
        FileId(self.files.len() as u32 - 1)
    }

    /// A line to point at for what has no text.
    pub fn stand_in(&mut self, name: &str, description: &str) -> Span {
        Span::new(self.add(name.to_owned(), description.to_owned()), 0..description.len())
    }

    /// Keeps the bytes of an aspif file, which are as long as its text.
    pub fn set_bytes(&mut self, file: FileId, bytes: Vec<u8>) {
        self.files[file.0 as usize].raw = Some(bytes);
    }

    pub fn set_path(&mut self, file: FileId, path: PathBuf) {
        self.files[file.0 as usize].path = Some(path);
    }

    pub fn note_read(&mut self, canonical: PathBuf) {
        self.seen.insert(canonical);
    }

    pub fn has_read(&self, canonical: &Path) -> bool {
        self.seen.contains(canonical)
    }

    pub fn path(&self, file: FileId) -> Option<&Path> {
        self.file(file).path.as_deref()
    }

    pub fn name(&self, file: FileId) -> &str {
        &self.file(file).name
    }

    pub fn text(&self, file: FileId) -> &str {
        &self.file(file).text
    }

    /// The text, except that an aspif file keeps its bytes that are not UTF-8.
    pub fn bytes(&self, file: FileId) -> &[u8] {
        self.file(file).raw.as_deref().unwrap_or(self.text(file).as_bytes())
    }

    /// The user's own words at `span`.
    pub fn snippet(&self, span: Span) -> &str {
        self.files.get(span.file.0 as usize).and_then(|file| file.text.get(span.range())).unwrap_or_default()
    }

    /// The words at `span`, made fit for a message.
    pub fn quote(&self, span: Span) -> String {
        abridge(self.snippet(span))
    }

    /// The first place in `span` that has this text, outside strings and comments.
    pub fn find(&self, span: Span, wanted: &str) -> Option<Span> {
        let text = self.snippet(span);
        let is_code = |at: &usize| !delimited(text.as_bytes()).any(|(_, range)| range.contains(at));
        let start = span.start as usize + text.match_indices(wanted).map(|(at, _)| at).find(is_code)?;
        Some(Span::new(span.file, start..start + wanted.len()))
    }

    /// Whether `span` lies in one of these texts.
    pub fn covers(&self, span: Span) -> bool {
        self.files.get(span.file.0 as usize).is_some_and(|file| file.text.get(span.range()).is_some())
    }

    /// Where `span` starts.
    pub fn location(&self, span: Span) -> Location {
        let line = self.line_index(span.file, span.start as usize);
        let before = self.text(span.file).get(self.line_range(span.file, line).start..span.start as usize);
        Location { line: line + 1, column: before.unwrap_or_default().chars().count() + 1 }
    }

    /// The line, counted from 0, that holds the byte at `offset`.
    pub fn line_index(&self, file: FileId, offset: usize) -> usize {
        self.file(file).line_starts().partition_point(|&start| start as usize <= offset) - 1
    }

    /// The bytes of a line without its line break. Lines past the last are empty.
    pub fn line_range(&self, file: FileId, index: usize) -> Range<usize> {
        let file = self.file(file);
        let (starts, length) = (file.line_starts(), file.text.len());
        let start = starts.get(index).map_or(length, |&start| start as usize);
        start..starts.get(index + 1).map_or(length, |&next| next as usize - 1)
    }

    fn file(&self, file: FileId) -> &File {
        &self.files[file.0 as usize]
    }
}

impl File {
    fn line_starts(&self) -> &[u32] {
        self.line_starts.get_or_init(|| {
            [0].into_iter().chain(self.text.match_indices('\n').map(|(offset, _)| offset as u32 + 1)).collect()
        })
    }
}

/// `text` on one line, and cut short if it is long.
pub fn abridge(text: &str) -> String {
    let mut characters = Itertools::intersperse(text.lines().map(str::trim), " ").flat_map(str::chars);
    let mut short: String = characters.by_ref().take(QUOTE_WIDTH).collect();
    if characters.next().is_some() {
        short.push('…');
    }
    short
}
