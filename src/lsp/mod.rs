//! `flasp lsp`: a language server on the stages of `check`. `docs/editors.md` says what it offers.
//!
//! One thread does all the work. It checks a file only when no message is waiting, so a burst of keys costs one check.

mod check;
mod completion;
mod document;
mod guess;
mod hover;
mod index;
mod names;
mod navigation;
mod protocol;
mod publish;
mod rename;
mod tokens;
mod workspace;

use std::collections::VecDeque;
use std::io;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::mpsc::TryRecvError;

use lsp_server::{ErrorCode, Message, Notification, Request};
use rustc_hash::FxHashMap;
use serde_json::{Value, json};

use self::check::Check;
use self::document::Document;
use self::names::Subject;
use self::protocol::{Outcome, Params, Refusal};
use self::publish::Publisher;
use self::workspace::Workspace;

/// An open file of up to so many bytes is checked again after a change to any other, which may be its instance.
const CHEAP_TO_CHECK: usize = 256 << 10;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Phase {
    #[default]
    Starting,
    Running,
    ShutDown,
}

#[derive(Default)]
struct Server {
    phase: Phase,
    wants_nested_outline: bool,
    workspace: Workspace,
    /// Of open files, as long as they are up to date.
    checks: FxHashMap<PathBuf, Rc<Check>>,
    /// The open files whose diagnostics are due, the most urgent first.
    due: VecDeque<PathBuf>,
    publisher: Publisher,
}

/// Serves standard input and output. Tells whether the client has shut the server down before it left.
pub fn serve() -> io::Result<bool> {
    let (mut server, incoming) = (Server::default(), protocol::listen()?);
    loop {
        let message = match incoming.try_recv() {
            Err(TryRecvError::Empty) if let Some(path) = server.due.pop_front() => {
                server.publish(&path)?;
                continue;
            }
            Err(_) => incoming.recv().ok(),
            Ok(message) => Some(message),
        };
        match message {
            Some(Ok(Message::Request(request))) => protocol::respond(request.id.clone(), server.answer(&request))?,
            Some(Ok(Message::Notification(Notification { method, params }))) if method != "exit" => {
                server.take_note(&method, Params(&params))?;
            }
            Some(Ok(Message::Response(_))) => {}
            Some(Err(malformed)) => protocol::reject(&malformed)?,
            Some(Ok(Message::Notification(_))) | None => return Ok(server.phase == Phase::ShutDown),
        }
    }
}

impl Server {
    fn answer(&mut self, request: &Request) -> Outcome {
        let params = Params(&request.params);
        let feature: fn(&Subject, Params) -> Outcome = match (self.phase, request.method.as_str()) {
            (Phase::Starting, "initialize") => return Ok(self.initialize(params)),
            (Phase::Starting, _) => {
                return Err(Refusal::new(ErrorCode::ServerNotInitialized, "send `initialize` first"));
            }
            (Phase::ShutDown, _) | (_, "initialize") => {
                return Err(Refusal::new(ErrorCode::InvalidRequest, "it is too late for this request"));
            }
            (_, "shutdown") => {
                self.phase = Phase::ShutDown;
                self.due.clear();
                return Ok(Value::Null);
            }
            (_, "textDocument/codeAction") => publish::quick_fixes,
            (_, "textDocument/completion") => completion::complete,
            (_, "textDocument/definition") => navigation::definitions,
            (_, "textDocument/references") => navigation::references,
            (_, "textDocument/documentSymbol") if self.wants_nested_outline => navigation::nested_outline,
            (_, "textDocument/documentSymbol") => navigation::flat_outline,
            (_, "textDocument/hover") => hover::hover,
            (_, "textDocument/prepareRename") => rename::prepare,
            (_, "textDocument/rename") => rename::rename,
            (_, "textDocument/semanticTokens/full") => tokens::of_file,
            (_, "textDocument/semanticTokens/range") => tokens::of_range,
            (_, other) => return Err(Refusal::new(ErrorCode::MethodNotFound, format!("there is no method `{other}`"))),
        };
        let unknown = || Refusal::new(ErrorCode::InvalidParams, "this file is not open, and cannot be read");
        let document = self.workspace.document(&params.path()?).ok_or_else(unknown)?;
        let check = self.check(&document);
        feature(&Subject::new(&self.workspace, document, &check), params)
    }

    fn initialize(&mut self, params: Params) -> Value {
        let folders = params.0["workspaceFolders"].as_array().into_iter().flatten().map(|folder| &folder["uri"]);
        let folders = folders.chain([&params.0["rootUri"]]).filter_map(Value::as_str);
        self.workspace.folders = folders.map(protocol::path_of).collect();
        self.wants_nested_outline =
            params.0["capabilities"]["textDocument"]["documentSymbol"]["hierarchicalDocumentSymbolSupport"] == true;
        self.phase = Phase::Running;
        json!({
            "serverInfo": { "name": "flasp", "version": env!("CARGO_PKG_VERSION") },
            "capabilities": {
                "positionEncoding": "utf-16",
                "textDocumentSync": { "openClose": true, "change": protocol::INCREMENTAL_SYNC, "save": true },
                "codeActionProvider": { "codeActionKinds": ["quickfix"] },
                "completionProvider": { "triggerCharacters": ["#"] },
                "definitionProvider": true,
                "referencesProvider": true,
                "documentSymbolProvider": true,
                "hoverProvider": true,
                "renameProvider": { "prepareProvider": true },
                "semanticTokensProvider": { "legend": tokens::legend(), "full": true, "range": true },
            },
        })
    }

    /// A notification has no answer, so a malformed one is only logged.
    fn take_note(&mut self, method: &str, params: Params) -> io::Result<()> {
        let changed = match method {
            _ if self.phase != Phase::Running => return Ok(()),
            "textDocument/didOpen" => self.workspace.open(params).map(Some),
            "textDocument/didChange" => self.workspace.change(params).map(Some),
            "textDocument/didClose" => params.path().inspect(|path| self.workspace.close(path)).map(Some),
            "textDocument/didSave" | "workspace/didChangeWatchedFiles" => Ok(None),
            _ => return Ok(()),
        };
        match changed {
            Ok(path) => self.outdate(path.as_deref()),
            Err(refusal) => protocol::notify("window/logMessage", json!({ "type": 1, "message": refusal.message })),
        }
    }

    /// Without a path, anything on the disk may have changed.
    fn outdate(&mut self, changed: Option<&Path>) -> io::Result<()> {
        for document in self.workspace.open_documents() {
            let reads = |check: &Rc<Check>| changed.map_or(check.paths.len() > 1, |path| check.file_of(path).is_some());
            if document.text().len() <= CHEAP_TO_CHECK || self.checks.get(&document.path).is_none_or(reads) {
                self.checks.remove(&document.path);
                self.due.extend((!self.due.contains(&document.path)).then(|| document.path.clone()));
            }
        }
        let Some(path) = changed else { return Ok(()) };
        self.checks.remove(path);
        self.due.retain(|due| due != path);
        if self.workspace.is_open(path) {
            self.due.push_front(path.to_owned());
            self.publisher.expect_news(path);
            return Ok(());
        }
        self.publisher.withdraw(path)
    }

    fn check(&mut self, document: &Rc<Document>) -> Rc<Check> {
        let fresh = || Rc::new(Check::run(&self.workspace, document));
        if document.version.is_none() {
            return fresh();
        }
        Rc::clone(self.checks.entry(document.path.clone()).or_insert_with(fresh))
    }

    fn publish(&mut self, path: &Path) -> io::Result<()> {
        let Some(document) = self.workspace.document(path) else { return Ok(()) };
        let check = self.check(&document);
        self.publisher.publish(&Subject::new(&self.workspace, document, &check))
    }
}
