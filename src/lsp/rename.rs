//! Renaming, which is refused wherever it would change what the program means.

use itertools::Itertools;
use lsp_server::ErrorCode;
use serde_json::{Map, Value, json};

use super::index::{Occurrence, Role};
use super::names::{Kind, Subject};
use super::protocol::{Outcome, Params, Refusal};
use crate::syntax::ast::Signature;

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
    let refuse = |reason: String| Err(Refusal::new(ErrorCode::RequestFailed, reason));
    let (kind, old) = (subject.kind(&wanted), &wanted.signature.name);

    let renamed = Signature { name: new.into(), negated: false, ..wanted.signature };
    let is_term = |role| !matches!(role, Role::Atom | Role::Part | Role::Variable);
    let clashes = |it: &Occurrence| match kind {
        Kind::Variable | Kind::Predicate | Kind::Part => subject.kind(it) == kind,
        _ => is_term(it.role) && (it.role != Role::Either || subject.term_kind(&renamed).is_some()),
    };
    let (near, range) = match kind {
        Kind::Variable => (std::slice::from_ref(&subject.document), wanted.statement.clone()),
        _ => (&documents[..], 0..usize::MAX),
    };
    let mut namesakes =
        near.iter().flat_map(|it| it.index().find(range.clone(), new)).filter(|it| range.contains(&it.start));
    if new != old && namesakes.any(|it| it.signature.name == new && it.signature.arity == renamed.arity && clashes(&it))
    {
        return refuse(format!("there is a `{}` already", kind.title(&renamed)));
    }
    let is_sorted = |it: &Occurrence| {
        it.role == Role::Variable && it.is_definition && [old.as_str(), new].contains(&it.signature.name.as_str())
    };
    if kind == Kind::Variable && documents.iter().any(|document| document.index().summary().any(is_sorted)) {
        return refuse("`#variable` gives this name a sort, which renaming would change".to_owned());
    }
    let mut changes = Map::new();
    for (document, it) in &found {
        let is_pool = it.signature.arity > 0 && document.text()[it.statement.clone()].contains(';');
        if subject.is_ambiguous(it)
            || (is_pool
                && document.index().find(it.start..it.start, old).filter(|other| other.start == it.start).count() > 1)
        {
            let line = document.position(it.start).line + 1;
            return refuse(format!(
                "the `{old}` on line {line} of {} also names something else",
                document.path.display()
            ));
        }
    }
    for (uri, own) in &found.iter().chunk_by(|(document, _)| &document.uri) {
        changes.insert(
            uri.clone(),
            own.map(|(document, it)| json!({ "range": document.range(it.range()), "newText": new })).collect(),
        );
    }
    Ok(json!({ "changes": changes }))
}

fn misspelling(name: &str, is_variable: bool) -> Option<String> {
    let starts_well = if is_variable { char::is_ascii_uppercase } else { char::is_ascii_lowercase };
    let is_valid = name.trim_start_matches(['_', '\'']).starts_with(|first| starts_well(&first))
        && name.chars().all(|it| it.is_ascii_alphanumeric() || matches!(it, '_' | '\''))
        && name != "not";
    let case = if is_variable { "a capital" } else { "a lower-case" };
    (!is_valid).then(|| format!("`{name}` will not do: it takes {case} letter, and then letters, digits or `_`"))
}
