//! Definitions, references and the outline.

use itertools::Itertools;
use serde_json::{Value, json};

use super::index::{Occurrence, Role};
use super::names::{Found, Kind, Subject};
use super::protocol::{Outcome, Params};

/// An instance may have millions of facts, and no editor lists them well.
const MOST_LOCATIONS: usize = 10_000;

fn locations(found: Found) -> Value {
    found.iter().take(MOST_LOCATIONS).map(|(document, it)| document.location(it.range())).collect()
}

pub fn definitions(subject: &Subject, params: Params) -> Outcome {
    let (document, offset) = (&subject.document, params.offset(&subject.document)?);
    if let Some((name, _)) = document.includes().iter().find(|(_, range)| range.contains(&offset)) {
        return Ok(subject.workspace.included(document, name).iter().map(|it| it.location(0..0)).collect());
    }
    let Some(wanted) = subject.at(offset) else { return Ok(Value::Null) };
    if wanted.role == Role::Variable {
        let binders = super::hover::binders(subject, &wanted);
        let mut found = subject.occurrences(&wanted, &[]);
        found.retain(|(_, it)| binders.iter().any(|binder| binder.range().contains(&it.start)));
        return Ok(locations(found));
    }
    let defined_in = |documents: &[_]| {
        let mut found = subject.occurrences(&wanted, documents);
        found.retain(|(_, it)| it.is_definition && it.signature.negated == wanted.signature.negated);
        Some(found).filter(|found| !found.is_empty())
    };
    Ok(defined_in(&subject.program()).or_else(|| defined_in(&subject.check.suppliers)).map_or(Value::Null, locations))
}

pub fn references(subject: &Subject, params: Params) -> Outcome {
    let Some(wanted) = subject.at(params.offset(&subject.document)?) else { return Ok(Value::Null) };
    let mut found = subject.occurrences(&wanted, &subject.reach(&wanted));
    found.retain(|(_, it)| !it.is_definition || params.0["context"]["includeDeclaration"] != false);
    Ok(locations(found))
}

/// What the file defines, each at its first definition.
fn outline(subject: &Subject, entry: impl Fn(&Occurrence, Kind) -> Value) -> Value {
    let defined = subject.document.index().summary().filter(|it| it.is_definition).sorted_by_key(|it| it.start);
    let firsts = defined.map(|it| (it, subject.kind(it))).unique_by(|&(it, kind)| (&it.signature, kind));
    let shown = firsts.filter(|(_, kind)| !matches!(kind, Kind::Parameter | Kind::Variable));
    let entries = shown.map(|(it, kind)| {
        let mut entry = entry(it, kind);
        // The protocol's numbers for a function, a constant, a namespace and a class.
        let number = match kind {
            Kind::Function => 12,
            Kind::Constant => 14,
            Kind::Part => 3,
            _ => 5,
        };
        (entry["name"], entry["kind"]) = (kind.title(&it.signature).into(), number.into());
        entry
    });
    entries.collect()
}

pub fn nested_outline(subject: &Subject, _: Params) -> Outcome {
    let range = |range| subject.document.range(range);
    Ok(outline(
        subject,
        |it, kind| json!({ "detail": kind.name(), "selectionRange": range(it.range()), "range": range(it.statement.clone()) }),
    ))
}

pub fn flat_outline(subject: &Subject, _: Params) -> Outcome {
    Ok(outline(subject, |it, _| json!({ "location": subject.document.location(it.range()) })))
}
