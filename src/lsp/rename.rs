//! Renaming, which is refused wherever it would join two names or part one. It may still change the order of terms.

use std::rc::Rc;

use itertools::Itertools;
use lsp_server::ErrorCode;
use serde_json::{Map, Value, json};

use super::document::Document;
use super::index::{Occurrence, Role};
use super::names::{Found, Kind, Subject};
use super::protocol::{Outcome, Params, Refusal};
use crate::rewrite::STEERING_CONSTANTS;
use crate::syntax::ast::{Head, Rule, Signature};

pub fn prepare(subject: &Subject, params: Params) -> Outcome {
    let found = subject.at(params.offset(&subject.document)?);
    Ok(found.map_or(Value::Null, |it| subject.document.range(it.range())))
}

pub fn rename(subject: &Subject, params: Params) -> Outcome {
    let new = params.get("/newName", Value::as_str)?;
    let Some(wanted) = subject.at(params.offset(&subject.document)?) else { return Ok(Value::Null) };
    if let Some(reason) = misspelling(new, wanted.role == Role::Variable) {
        return Err(Refusal::new(ErrorCode::InvalidParams, reason));
    }
    let documents = subject.reach(&wanted);
    let found = subject.occurrences(&wanted, &documents);
    if let Some(reason) = clash(subject, &wanted, new, &documents).or_else(|| ambiguity(subject, &found)) {
        return Err(Refusal::new(ErrorCode::RequestFailed, reason));
    }
    let mut changes = Map::new();
    for (uri, own) in &found.iter().chunk_by(|(document, _)| &document.uri) {
        changes.insert(
            uri.clone(),
            own.map(|(document, it)| json!({ "range": document.range(it.range()), "newText": new })).collect(),
        );
    }
    Ok(json!({ "changes": changes }))
}

/// Why the old name is needed, or the new one taken.
fn clash(subject: &Subject, wanted: &Occurrence, new: &str, documents: &[Rc<Document>]) -> Option<String> {
    let (kind, old) = (subject.kind(wanted), &wanted.signature.name);
    let renamed = Signature { name: new.into(), negated: false, ..wanted.signature };
    if let Some(name) = [old.as_str(), new].into_iter().find(|name| is_reserved(subject, kind, name, renamed.arity)) {
        return Some(format!("`{name}` has a meaning of its own in this program"));
    }
    let is_term = |kind| matches!(kind, Kind::Constant | Kind::Parameter | Kind::Function | Kind::Constructor);
    let clashes = |it: &Occurrence| match (kind, subject.kind(it)) {
        // One `#show` would cover both.
        (Kind::Predicate, Kind::Function) | (Kind::Function, Kind::Predicate) => true,
        (_, other) => other == kind || (is_term(kind) && is_term(other)),
    };
    let (near, range) = match kind {
        Kind::Variable => (std::slice::from_ref(&subject.document), wanted.statement.clone()),
        _ => (documents, 0..usize::MAX),
    };
    let mut namesakes =
        near.iter().flat_map(|it| it.index().find(range.clone(), new)).filter(|it| range.contains(&it.start));
    if new != old && namesakes.any(|it| it.signature.name == new && it.signature.arity == renamed.arity && clashes(&it))
    {
        return Some(format!("there is a `{}` already", kind.title(&renamed)));
    }
    let is_sorted = |it: &Occurrence| {
        it.role == Role::Variable && it.is_definition && [old.as_str(), new].contains(&it.signature.name.as_str())
    };
    (kind == Kind::Variable && documents.iter().any(|document| document.index().summary().any(is_sorted)))
        .then(|| "`#variable` gives this name a sort, which renaming would change".to_owned())
}

/// Names the first occurrence that stands for something else as well.
fn ambiguity(subject: &Subject, found: &Found) -> Option<String> {
    let (document, it) = found.iter().find(|(document, it)| {
        let is_pool = it.signature.arity > 0 && document.text()[it.statement.clone()].contains(';');
        let readings =
            || document.index().find(it.start..it.start, &it.signature.name).filter(|other| other.start == it.start);
        subject.is_ambiguous(it) || (is_pool && readings().count() > 1)
    })?;
    let (old, line, path) = (&it.signature.name, document.position(it.start).line + 1, document.path.display());
    Some(format!("the `{old}` on line {line} of {path} also names something else, of another kind or arity"))
}

/// Whether directives or the loop of `incmode` look for this name.
fn is_reserved(subject: &Subject, kind: Kind, name: &str, arity: usize) -> bool {
    let core = &subject.check.core;
    let has_steps = core.parts.incremental_mode.is_some();
    let has_modifier =
        |rule: &Rule| matches!(rule.node.head.node, Head::External { value: Some(_), .. } | Head::Heuristic { .. });
    match (kind, name, arity) {
        (Kind::Part, "base", 0) => true,
        (Kind::Part, "step" | "check", 1) | (Kind::Predicate, "query", 1) => has_steps,
        (Kind::Part | Kind::Predicate | Kind::Variable, ..) => false,
        (_, "true" | "false" | "free" | "release" | "level" | "sign" | "factor" | "init", 0) => {
            core.rules.iter().any(has_modifier)
        }
        _ => has_steps && arity == 0 && STEERING_CONSTANTS.contains(&name),
    }
}

fn misspelling(name: &str, is_variable: bool) -> Option<String> {
    let starts_well = if is_variable { char::is_ascii_uppercase } else { char::is_ascii_lowercase };
    let is_valid = name.trim_start_matches(['_', '\'']).starts_with(|first| starts_well(&first))
        && name.chars().all(|it| it.is_ascii_alphanumeric() || matches!(it, '_' | '\''))
        && name != "not";
    let case = if is_variable { "a capital" } else { "a lower-case" };
    (!is_valid).then(|| format!("`{name}` will not do: it takes {case} letter, and then letters, digits or `_`"))
}
