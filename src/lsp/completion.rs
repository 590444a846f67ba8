//! The names of the program, the variables of the statement, and the keywords.

use std::collections::BTreeSet;

use serde_json::{Value, json};

use super::index::Role;
use super::names::{Kind, Subject};
use super::protocol::{Outcome, Params};
use crate::source::{Delimited, delimited};
use crate::syntax;

const KEYWORD: u8 = 14;
/// An instance may have millions of constants. The editor asks again as the word grows.
const MOST_ITEMS: usize = 2000;

pub fn complete(subject: &Subject, params: Params) -> Outcome {
    let (document, offset) = (&subject.document, params.offset(&subject.document)?);
    let (text, source) = (document.text(), document.source());
    let mut quoted = delimited(source.as_bytes()).take_while(|(_, range)| range.start < offset);
    if quoted.any(|(kind, range)| offset < range.end + usize::from(kind == Delimited::LineComment)) {
        return Ok(json!([]));
    }
    let before = text[..offset].trim_end_matches(|it: char| it.is_ascii_alphanumeric() || matches!(it, '_' | '\''));
    if let Some(before) = before.strip_suffix('#') {
        let range = document.range(before.len()..offset);
        let item =
            |keyword| json!({ "label": keyword, "kind": KEYWORD, "textEdit": { "range": range, "newText": keyword } });
        return Ok(syntax::keywords().map(item).collect());
    }

    let (start, documents) = (before.len(), [subject.program(), subject.check.suppliers.clone()].concat());
    let mut names = BTreeSet::new();
    for other in &documents {
        let is_own = other.path == document.path;
        for it in other.index().summary().filter(|it| !(is_own && it.start == start)) {
            // A statement without its period ends at its last token.
            let is_open = |rest: &str| {
                rest.trim().is_empty() && text[..it.statement.end].strip_suffix('.').is_none_or(|it| it.ends_with('.'))
            };
            let is_near =
                || is_own && it.statement.start <= offset && text.get(it.statement.end..start).is_none_or(is_open);
            if it.role != Role::Part && (it.role != Role::Variable || is_near()) {
                names.insert((&it.signature.name, it.signature.arity, subject.kind(it)));
            }
        }
        let in_facts = other.index().constructors_in_facts.iter();
        names.extend(in_facts.map(|it| (&it.name, it.arity, subject.term_kind(it).unwrap_or(Kind::Constructor))));
    }
    let is_incomplete = names.len() > MOST_ITEMS;
    let fitting = names.into_iter().filter(|(name, ..)| !is_incomplete || name.starts_with(&text[start..offset]));
    let items = fitting.take(MOST_ITEMS).map(|(name, arity, kind)| {
        let title = kind.title(&syntax::ast::Signature { name: name.clone(), arity, negated: false });
        // The protocol's numbers for a function, a variable, a constant, a member of an enumeration and a class.
        let number = match kind {
            Kind::Function => 3,
            Kind::Variable => 6,
            Kind::Constant | Kind::Parameter => 21,
            Kind::Constructor => 20,
            Kind::Predicate | Kind::Part => 7,
        };
        json!({ "label": name.as_str(), "kind": number, "detail": format!("{} {title}", kind.name()) })
    });
    Ok(json!({ "isIncomplete": is_incomplete, "items": items.collect::<Value>() }))
}
