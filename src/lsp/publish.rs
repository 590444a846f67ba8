//! Diagnostics and their quick fixes, as the protocol has them.

use std::collections::BTreeMap;
use std::io;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use itertools::Itertools;
use serde_json::{Value, json};

use super::document::Document;
use super::names::Subject;
use super::protocol::{self, Outcome, Params};
use crate::diagnostic::Diagnostic;
use crate::source::Span;

/// What the editor shows of a file, and the open file whose check has found that.
struct Shown {
    uri: String,
    diagnostics: Vec<Value>,
    finder: PathBuf,
    is_outdated: bool,
}

/// An open file shows what its own check finds. An included file that is not open shows what its includer's does.
#[derive(Default)]
pub struct Publisher(BTreeMap<PathBuf, Shown>);

impl Publisher {
    /// Has the file's next diagnostics sent, even if they are the same.
    pub fn expect_news(&mut self, path: &Path) {
        self.0.get_mut(path).into_iter().for_each(|shown| shown.is_outdated = true);
    }

    pub fn publish(&mut self, subject: &Subject) -> io::Result<()> {
        let own = &subject.document;
        let mut found = BTreeMap::from([(own.path.clone(), (Rc::clone(own), Vec::new()))]);
        for diagnostic in &subject.check.diagnostics {
            let Some((document, value)) = convert(subject, diagnostic) else { continue };
            if document.version.is_none() || document.path == own.path {
                found.entry(document.path.clone()).or_insert((document, Vec::new())).1.push(value);
            }
        }
        self.withdraw_if(|path, shown| shown.finder == own.path && !found.contains_key(path))?;
        for (path, (document, diagnostics)) in found {
            if self.0.get(&path).is_none_or(|shown| shown.is_outdated || shown.diagnostics != diagnostics) {
                send(&document.uri, document.version, &diagnostics)?;
            }
            self.0.insert(
                path,
                Shown { uri: document.uri.clone(), diagnostics, finder: own.path.clone(), is_outdated: false },
            );
        }
        Ok(())
    }

    /// Clears what the check of a file has found, which is now closed.
    pub fn withdraw(&mut self, closed: &Path) -> io::Result<()> {
        self.withdraw_if(|_, shown| shown.finder == closed)
    }

    fn withdraw_if(&mut self, is_gone: impl Fn(&Path, &Shown) -> bool) -> io::Result<()> {
        self.0.extract_if(.., |path, shown| is_gone(path, shown)).try_for_each(|(_, shown)| send(&shown.uri, None, &[]))
    }
}

fn send(uri: &str, version: Option<i64>, diagnostics: &[Value]) -> io::Result<()> {
    let mut params = json!({ "uri": uri, "diagnostics": diagnostics });
    version.into_iter().for_each(|version| params["version"] = version.into());
    protocol::notify("textDocument/publishDiagnostics", params)
}

fn document_of(subject: &Subject, span: Span) -> Option<Rc<Document>> {
    subject.workspace.document(subject.check.path_of(span.file)?)
}

/// One that has no place in a file stands at the start of the subject.
fn convert(subject: &Subject, diagnostic: &Diagnostic) -> Option<(Rc<Document>, Value)> {
    let (document, range) = match diagnostic.labels.first() {
        Some(label) => (document_of(subject, label.span)?, label.span.range()),
        None => (Rc::clone(&subject.document), 0..0),
    };
    let related = diagnostic.labels.iter().skip(1).filter_map(|label| {
        let message = if label.text.is_empty() { "also here" } else { &label.text };
        Some(json!({ "location": document_of(subject, label.span)?.location(label.span.range()), "message": message }))
    });
    let notes = diagnostic.notes.iter().map(|note| format!("note: {note}"));
    let advice = notes.chain(diagnostic.help.iter().map(|help| format!("help: {help}")));
    let value = json!({
        "range": document.range(range),
        "severity": if diagnostic.is_error() { 1 } else { 2 },
        "code": diagnostic.code.name,
        "source": "flasp",
        "message": ([diagnostic.message.clone()].into_iter().chain(advice).join("\n")),
        "relatedInformation": related.collect_vec(),
    });
    Some((document, value))
}

/// Of the diagnostics on the lines of a range, since the cursor is rarely at the very place of a missing period.
pub fn quick_fixes(subject: &Subject, params: Params) -> Outcome {
    let (document, range) = (&subject.document, params.range(&subject.document)?);
    let line = |offset: usize| document.position(offset).line;
    let kinds = params.0["context"]["only"].as_array();
    let is_near = |span: Span| {
        Some(span.file) == subject.file()
            && line(span.start as usize) <= line(range.end)
            && line(range.start) <= line(span.end as usize)
    };
    let touches = |span: Span| span.start as usize <= range.end && range.start <= span.end as usize;
    let mut near =
        subject.check.diagnostics.iter().filter(|it| it.labels.iter().any(|label| is_near(label.span))).collect_vec();
    near.retain(|_| kinds.is_none_or(|kinds| kinds.iter().any(|kind| kind == "quickfix" || kind == "")));
    near.sort_by_key(|it| !it.labels.iter().any(|label| touches(label.span)));

    let fixes =
        near.into_iter().flat_map(|diagnostic| diagnostic.fixes.iter().enumerate().map(move |fix| (diagnostic, fix)));
    let actions = fixes.filter_map(|(diagnostic, (rank, fix))| {
        let target = document_of(subject, fix.span)?;
        Some(json!({
            "title": fix.title(&subject.check.sources),
            "kind": "quickfix",
            "isPreferred": rank == 0,
            "diagnostics": [convert(subject, diagnostic)?.1],
            "edit": { "changes": { &target.uri: [{ "range": target.range(fix.span.range()), "newText": fix.text }] } },
        }))
    });
    Ok(actions.collect())
}
