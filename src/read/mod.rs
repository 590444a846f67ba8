//! Brings files into `Sources`, each once.

pub mod codes;
mod decode;

use std::path::{Path, PathBuf};
use std::{env, fs, io};

use self::codes::{GUESSED_ENCODING, LONE_CARRIAGE_RETURN, NOT_TEXT, UNREADABLE_FILE};
use self::decode::{Decoded, decode};
pub use self::decode::{decode_string, is_aspif};
use crate::diagnostic::{Diagnostic, closest};
use crate::source::{FileId, Sources, Span};

/// Spans are 32-bit offsets.
const MAX_LENGTH: usize = u32::MAX as usize - 1;

/// Reads a file, or gives `None` if it was read before.
pub fn file(sources: &mut Sources, path: &Path, warnings: &mut Vec<Diagnostic>) -> Result<Option<FileId>, Diagnostic> {
    let identity = identity(path);
    if sources.has_read(&identity) {
        return Ok(None);
    }
    let name = path.display().to_string();
    let file = match sources.unsaved(&identity).map(str::to_owned) {
        Some(unsaved) => sources.add(name, unsaved),
        None => {
            let bytes = fs::read(path).map_err(|error| unreadable(path, &error))?;
            text(sources, name, bytes, warnings)?
        }
    };
    sources.note_read(identity);
    sources.set_path(file, path.to_owned());
    Ok(Some(file))
}

/// The canonical path, as far as there is one: a pipe has none, and a file that is not yet saved only for its folder.
pub fn identity(path: &Path) -> PathBuf {
    let in_folder = || Some(fs::canonicalize(path.parent()?).ok()?.join(path.file_name()?));
    fs::canonicalize(path).ok().or_else(in_folder).unwrap_or_else(|| path.to_owned())
}

/// Adds a text in any encoding and with any line ends that people save.
pub fn text(
    sources: &mut Sources,
    name: String,
    bytes: Vec<u8>,
    warnings: &mut Vec<Diagnostic>,
) -> Result<FileId, Diagnostic> {
    let Some(Decoded { text, raw, guessed_string, hidden_line }) = decode(bytes) else {
        return Err(Diagnostic::new(
            &NOT_TEXT,
            format!("`{name}` is a binary file, not a program: it has NUL or other control bytes"),
        ));
    };
    if text.len() > MAX_LENGTH {
        return Err(Diagnostic::new(&UNREADABLE_FILE, format!("`{name}` is too large: split it below 4 GiB")));
    }
    let file = sources.add(name, text);
    if let Some(bytes) = raw {
        sources.set_bytes(file, bytes);
    }
    warnings.extend(guessed_string.map(|range| guessed_encoding(Span::new(file, range))));
    warnings.extend(hidden_line.map(|range| {
        Diagnostic::new(&LONE_CARRIAGE_RETURN, "a lone carriage return does not end this comment")
            .label(Span::new(file, range), "this is still part of it")
            .help("if it is meant as a line of its own, save the file with one kind of line end")
    }));
    Ok(file)
}

/// The file that `#include "path"` in `includer` means. As in clingo, it is sought in the working directory, beside the
/// includer, and in the folders of `CLINGOPATH`.
pub fn resolve(sources: &Sources, path: &Path, includer: Option<&Path>) -> PathBuf {
    let beside = includer.and_then(Path::parent).unwrap_or(Path::new("")).join(path);
    let folders = env::var_os("CLINGOPATH").unwrap_or_default();
    let listed = env::split_paths(&folders).map(|folder| folder.join(path));
    let exists = |place: &PathBuf| place.exists() || sources.unsaved(&identity(place)).is_some();
    [path.to_owned(), beside.clone()].into_iter().chain(listed).find(exists).unwrap_or(beside)
}

pub fn guessed_encoding(string: Span) -> Diagnostic {
    Diagnostic::new(&GUESSED_ENCODING, "a string is not UTF-8, so it was read as Windows-1252")
        .label(string, "this string depends on the guess")
        .help("save the program as UTF-8")
}

fn unreadable(path: &Path, error: &io::Error) -> Diagnostic {
    let name = path.display();
    let message = match error.kind() {
        _ if path.is_dir() => format!("`{name}` is a folder, not a file"),
        io::ErrorKind::NotFound => match similar_file(path) {
            Some(similar) => format!("there is no file `{name}`; did you mean `{}`?", similar.display()),
            None => format!("there is no file `{name}`"),
        },
        kind => format!("cannot read `{name}`: {kind}"),
    };
    Diagnostic::new(&UNREADABLE_FILE, message)
}

fn similar_file(path: &Path) -> Option<PathBuf> {
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let entries = fs::read_dir(folder).ok()?.flatten();
    let names: Vec<String> = entries.filter_map(|entry| entry.file_name().into_string().ok()).collect();
    closest(path.file_name()?.to_str()?, names.iter().map(String::as_str)).map(|name| path.with_file_name(name))
}
