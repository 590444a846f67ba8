//! Semantic tokens: the kinds of names, which no grammar can tell. Editors colour all else by themselves.

use std::ops::Range;

use itertools::Itertools;
use serde_json::{Value, json};

use super::document::Position;
use super::names::Subject;
use super::protocol::{Outcome, Params};

/// In the order of `Kind`.
const TYPES: [&str; 7] = ["macro", "parameter", "function", "enumMember", "class", "namespace", "variable"];
/// For the rest of a huge file, an editor can ask by range.
const MOST_TOKENS: usize = 100_000;

pub fn legend() -> Value {
    json!({ "tokenTypes": TYPES, "tokenModifiers": ["definition"] })
}

pub fn of_file(subject: &Subject, _: Params) -> Outcome {
    Ok(encode(subject, 0..subject.document.text().len()))
}

pub fn of_range(subject: &Subject, params: Params) -> Outcome {
    Ok(encode(subject, params.range(&subject.document)?))
}

fn encode(subject: &Subject, range: Range<usize>) -> Value {
    let touching = subject.document.index().find(range.clone(), "").dedup_by(|a, b| a.start == b.start);
    let (mut data, mut last) = (Vec::new(), Position::default());
    for word in touching.filter(|it| it.start < range.end && range.start < it.range().end).take(MOST_TOKENS) {
        let position = subject.document.position(word.start);
        let column = position.character - if position.line == last.line { last.character } else { 0 };
        let (length, kind) = (word.signature.name.len(), subject.kind(&word) as usize);
        data.extend([position.line - last.line, column, length, kind, usize::from(word.is_definition)]);
        last = position;
    }
    json!({ "data": data })
}
