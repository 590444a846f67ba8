//! The open files, the files on the disk around them, and how they include each other.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::time::SystemTime;

use itertools::Itertools;
use rustc_hash::FxHashMap;
use serde_json::Value;

use super::document::Document;
use super::protocol::{Params, Refusal, uri_of};
use crate::read;
use crate::source::Sources;

/// Of the files that are looked at without being open or included.
const EXTENSIONS: [&str; 6] = ["flp", "lp", "asp", "clingo", "dl", "dlv"];
/// A file of more bytes is taken to hold only data, and to include nothing.
pub const LARGEST_ENCODING: u64 = 1 << 20;
/// How many bytes are read, and how many entries of folders are looked at, to find the files that include another.
const MOST_BYTES_SOUGHT: u64 = 16 << 20;
const MOST_ENTRIES_SOUGHT: usize = 20_000;

type Stamp = (Option<SystemTime>, u64);

#[derive(Default)]
pub struct Workspace {
    pub folders: Vec<PathBuf>,
    open: BTreeMap<PathBuf, Rc<Document>>,
    on_disk: RefCell<FxHashMap<PathBuf, (Stamp, Rc<Document>)>>,
}

impl Workspace {
    pub fn open(&mut self, params: Params) -> Result<PathBuf, Refusal> {
        self.store(params, params.get("/textDocument/text", Value::as_str)?)
    }

    pub fn change(&mut self, params: Params) -> Result<PathBuf, Refusal> {
        let mut text = self.document(&params.path()?).map(|it| it.text().to_owned()).unwrap_or_default();
        for change in params.get("/contentChanges", Value::as_array)?.iter().map(Params) {
            let range = match change.0["range"] {
                Value::Null => 0..text.len(),
                _ => change.range(&Document::new(PathBuf::new(), String::new(), None, &text))?,
            };
            text.replace_range(range, change.get("/text", Value::as_str)?);
        }
        self.store(params, &text)
    }

    fn store(&mut self, params: Params, text: &str) -> Result<PathBuf, Refusal> {
        let (path, uri) = (params.path()?, params.get("/textDocument/uri", Value::as_str)?);
        let version = params.get("/textDocument/version", Value::as_i64).unwrap_or(0);
        self.open.insert(path.clone(), Rc::new(Document::new(path.clone(), uri.to_owned(), Some(version), text)));
        Ok(path)
    }

    pub fn close(&mut self, path: &Path) {
        self.open.remove(path);
    }

    pub fn is_open(&self, path: &Path) -> bool {
        self.open.contains_key(path)
    }

    pub fn open_documents(&self) -> impl Iterator<Item = &Rc<Document>> {
        self.open.values()
    }

    /// Sources that have read nothing yet, and in which the open files win over the disk.
    pub fn sources(&self) -> Sources {
        Sources::with_unsaved(self.open.iter().map(|(path, document)| (path.clone(), document.source())).collect())
    }

    pub fn document(&self, path: &Path) -> Option<Rc<Document>> {
        if let Some(open) = self.open.get(path) {
            return Some(Rc::clone(open));
        }
        let metadata = fs::metadata(path).ok().filter(fs::Metadata::is_file)?;
        let (stamp, mut known) = ((metadata.modified().ok(), metadata.len()), self.on_disk.borrow_mut());
        if known.get(path).is_none_or(|(old, _)| *old != stamp) {
            let mut sources = Sources::default();
            let file = read::file(&mut sources, path, &mut Vec::new()).ok()??;
            let document = Document::new(path.to_owned(), uri_of(path), None, sources.text(file));
            known.insert(path.to_owned(), (stamp, Rc::new(document)));
        }
        known.get(path).map(|(_, document)| Rc::clone(document))
    }

    pub fn included(&self, includer: &Document, name: &str) -> Option<Rc<Document>> {
        self.document(&read::identity(&read::resolve(&self.sources(), Path::new(name), Some(&includer.path))))
    }

    /// The file, and all that it includes.
    pub fn program(&self, root: &Rc<Document>) -> Vec<Rc<Document>> {
        let (mut program, mut next) = (vec![Rc::clone(root)], 0);
        while let Some(includer) = program.get(next).cloned() {
            for included in includer.includes().iter().filter_map(|(name, _)| self.included(&includer, name)) {
                program.extend(program.iter().all(|known| known.path != included.path).then_some(included));
            }
            next += 1;
        }
        program
    }

    /// The largest program that has the file, of those that are open or start in its folder or the one above.
    pub fn root(&self, document: &Rc<Document>) -> Rc<Document> {
        let nearby = document.path.ancestors().skip(1).take(2).flat_map(|folder| self.listing(folder));
        let programs = self.programs_among(nearby.collect()).into_iter().chain([self.program(document)]);
        let own = programs.filter(|program| program.iter().any(|it| it.path == document.path));
        own.max_by_key(Vec::len).map_or_else(|| Rc::clone(document), |program| Rc::clone(&program[0]))
    }

    /// Every program of several files that starts in the editor's folders, or near this file.
    pub fn programs_around(&self, document: &Document) -> Vec<Vec<Rc<Document>>> {
        let own = document.path.parent().filter(|folder| folder.is_absolute());
        let mut folders: Vec<PathBuf> = self.folders.iter().cloned().chain(own.map(Path::to_owned)).unique().collect();
        let (mut next, mut entries) = (0, 0);
        while let Some(folder) = folders.get(next).filter(|_| entries < MOST_ENTRIES_SOUGHT) {
            for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
                let is_hidden = entry.file_name().as_encoded_bytes().starts_with(b".");
                folders.extend((!is_hidden && entry.file_type().is_ok_and(|it| it.is_dir())).then(|| entry.path()));
                entries += 1;
            }
            next += 1;
        }
        folders.truncate(next);
        folders.extend(own.and_then(Path::parent).map(Path::to_owned));
        self.programs_among(folders.iter().unique().flat_map(|folder| self.listing(folder)).collect())
    }

    /// Those of several files that start at one of these, or at an open file.
    fn programs_among(&self, files: Vec<(u64, PathBuf)>) -> Vec<Vec<Rc<Document>>> {
        let small = within_budget(files.into_iter().filter(|file| file.0 <= LARGEST_ENCODING), MOST_BYTES_SOUGHT);
        let roots = small.chain(self.open.keys().cloned()).unique().filter_map(|path| self.document(&path));
        roots.filter(|root| !root.includes().is_empty()).map(|root| self.program(&root)).collect()
    }

    /// The programs' files in a folder, with their sizes, the smallest first.
    pub fn listing(&self, folder: &Path) -> Vec<(u64, PathBuf)> {
        let entries = fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path());
        let is_program =
            |path: &PathBuf| path.extension().is_some_and(|it| EXTENSIONS.iter().any(|known| it == *known));
        let sized = |path: PathBuf| {
            let size = fs::metadata(&path).ok()?.len();
            Some((size, if path.is_symlink() { read::identity(&path) } else { path }))
        };
        let saved = entries.filter(is_program).filter_map(sized).filter(|(_, path)| !self.is_open(path));
        let open = self.open.values().filter(|it| folder.is_absolute() && it.path.parent() == Some(folder));
        saved.chain(open.map(|it| (it.text().len() as u64, it.path.clone()))).sorted().collect()
    }
}

/// The first of the files, as long as their sizes add up to no more than `bytes`.
pub fn within_budget(files: impl Iterator<Item = (u64, PathBuf)>, bytes: u64) -> impl Iterator<Item = PathBuf> {
    files.scan(bytes, |left, (size, path)| left.checked_sub(size).map(|rest| *left = rest).map(|()| path))
}
