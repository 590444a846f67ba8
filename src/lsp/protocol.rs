//! Messages in and out, and the reading of their parameters.

use std::io::{self, Write};
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::mpsc::{Receiver, channel};

use lsp_server::{ErrorCode, Message, Notification, RequestId, Response};
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};
use serde_json::{Value, json};

use super::document::{Document, Position};
use crate::read;

pub const INCREMENTAL_SYNC: u8 = 2;

const ESCAPED_IN_PATHS: &AsciiSet =
    &NON_ALPHANUMERIC.remove(b'/').remove(b'-').remove(b'.').remove(b'_').remove(b'~').remove(b':');

pub type Outcome = Result<Value, Refusal>;

pub struct Refusal {
    code: ErrorCode,
    pub message: String,
}

impl Refusal {
    pub fn new(code: ErrorCode, message: impl Into<String>) -> Self {
        Self { code, message: message.into() }
    }
}

/// The client's messages, until it leaves. `lsp_server`'s own reader would give up at the first malformed one.
pub fn listen() -> io::Result<Receiver<io::Result<Message>>> {
    let (sender, receiver) = channel();
    std::thread::Builder::new().spawn(move || {
        let mut input = io::stdin().lock();
        while let Some(read) = Message::read(&mut input).transpose() {
            let is_broken = read.as_ref().is_err_and(|error| error.kind() != io::ErrorKind::InvalidData);
            if is_broken || sender.send(read).is_err() {
                break;
            }
        }
    })?;
    Ok(receiver)
}

pub fn respond(id: RequestId, outcome: Outcome) -> io::Result<()> {
    let response = match outcome {
        Ok(result) => Response { id, response_result: Ok(result) },
        Err(Refusal { code, message }) => Response::new_err(id, code as i32, message),
    };
    Message::from(response).write(&mut io::stdout().lock())
}

pub fn notify(method: &str, params: Value) -> io::Result<()> {
    Message::from(Notification { method: method.to_owned(), params }).write(&mut io::stdout().lock())
}

/// Answers what has no id that could be read, which a `Response` cannot.
pub fn reject(malformed: &io::Error) -> io::Result<()> {
    let error = json!({ "code": ErrorCode::ParseError as i32, "message": format!("{:.300}", malformed.to_string()) });
    let (text, mut out) = (json!({ "jsonrpc": "2.0", "id": null, "error": error }).to_string(), io::stdout().lock());
    write!(out, "Content-Length: {}\r\n\r\n{text}", text.len()).and_then(|()| out.flush())
}

/// What a file is known by. A URI that names no file, such as that of a new buffer, stands for itself.
pub fn path_of(uri: &str) -> PathBuf {
    let Some(rest) = uri.strip_prefix("file:") else { return PathBuf::from(uri) };
    let rest = rest
        .strip_prefix("//localhost")
        .or_else(|| rest.strip_prefix("//").filter(|it| it.starts_with('/')))
        .unwrap_or(rest);
    let decoded = percent_decode_str(rest).decode_utf8_lossy();
    // As in `/C:/folder`.
    let has_drive = cfg!(windows) && decoded.get(2..3) == Some(":");
    read::identity(Path::new(&decoded[usize::from(has_drive)..]))
}

pub fn uri_of(path: &Path) -> String {
    let text = path.to_string_lossy();
    let text =
        if cfg!(windows) { format!("/{}", text.trim_start_matches(r"\\?\").replace('\\', "/")).into() } else { text };
    format!("file://{}", utf8_percent_encode(&text, ESCAPED_IN_PATHS))
}

#[derive(Clone, Copy)]
pub struct Params<'a>(pub &'a Value);

impl<'a> Params<'a> {
    /// `pointer` is a JSON pointer, such as `/position/line`.
    pub fn get<T>(self, pointer: &str, read: impl FnOnce(&'a Value) -> Option<T>) -> Result<T, Refusal> {
        let lacking = || Refusal::new(ErrorCode::InvalidParams, format!("`{}` is missing or malformed", &pointer[1..]));
        self.0.pointer(pointer).and_then(read).ok_or_else(lacking)
    }

    pub fn path(self) -> Result<PathBuf, Refusal> {
        self.get("/textDocument/uri", Value::as_str).map(path_of)
    }

    pub fn offset(self, document: &Document) -> Result<usize, Refusal> {
        self.get("/position", position).map(|it| document.offset(it))
    }

    pub fn range(self, document: &Document) -> Result<Range<usize>, Refusal> {
        let [start, end] =
            ["/range/start", "/range/end"].map(|it| self.get(it, position).map(|it| document.offset(it)));
        let (start, end) = (start?, end?);
        Ok(start.min(end)..start.max(end))
    }
}

fn position(value: &Value) -> Option<Position> {
    let number = |key: &str| usize::try_from(value[key].as_u64()?).ok();
    Some(Position { line: number("line")?, character: number("character")? })
}
