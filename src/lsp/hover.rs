//! What is under the pointer: the kind of a name, what binds a variable, and the translation of the rule.

use itertools::Itertools;
use serde_json::{Value, json};

use super::index::Occurrence;
use super::names::{Kind, Subject};
use super::protocol::{Outcome, Params};
use crate::analysis::{self, codes::UNSAFE_VARIABLE};
use crate::harmonize::harmonize;
use crate::rewrite::Core;
use crate::source::Span;
use crate::translate::{Style, translate};

/// Pools can make thousands of one.
const MOST_RULES: usize = 30;

pub fn hover(subject: &Subject, params: Params) -> Outcome {
    let offset = params.offset(&subject.document)?;
    let word = subject.at(offset);
    let parts = word.iter().map(|it| describe(subject, it)).chain(translation(subject, offset)).collect_vec();
    if parts.is_empty() {
        return Ok(Value::Null);
    }
    let mut hover = json!({ "contents": { "kind": "markdown", "value": parts.join("\n\n") } });
    word.into_iter().for_each(|it| hover["range"] = subject.document.range(it.range()));
    Ok(hover)
}

fn describe(subject: &Subject, word: &Occurrence) -> String {
    let (kind, name) = (subject.kind(word), &word.signature.name);
    let meaning = match kind {
        Kind::Predicate if subject.is_ambiguous(word) => "An evaluable function has this signature too.".to_owned(),
        Kind::Predicate => "Its atoms are true or false.".to_owned(),
        Kind::Function => "A term of it stands for its value, and is undefined until a rule assigns one.".to_owned(),
        Kind::Constructor => "No rule assigns it, so a term of it stands for itself.".to_owned(),
        Kind::Constant => subject
            .check
            .core
            .constants
            .get(name)
            .map_or_else(String::new, |it| format!("It stands for `{:.200}`.", it.to_string())),
        Kind::Parameter => "It gets its value when its part is ground.".to_owned(),
        Kind::Part => "Its statements are ground when it is asked for.".to_owned(),
        Kind::Variable => binding(subject, word),
    };
    format!("**{}** `{}`\n\n{meaning}", kind.name(), kind.title(&word.signature))
}

/// The literals and the evaluable terms that bind a variable.
pub fn binders(subject: &Subject, variable: &Occurrence) -> Vec<Span> {
    let Some(span) = subject.file().map(|file| Span::new(file, variable.range())) else { return Vec::new() };
    let rules = subject.check.core.rules.iter().filter(|rule| rule.span.contains(span));
    rules.flat_map(|rule| analysis::binders(rule, span)).sorted().dedup().collect()
}

fn binding(subject: &Subject, variable: &Occurrence) -> String {
    let (check, own) = (subject.check, subject.occurrences(variable, &[]));
    let is_own = |span: Span| Some(span.file) == subject.file() && own.iter().any(|(_, it)| it.range() == span.range());
    let mut errors = check.diagnostics.iter().filter(|it| *it.code == UNSAFE_VARIABLE);
    if let Some(error) = errors.find(|it| it.labels.iter().any(|label| is_own(label.span))) {
        return format!("Nothing binds it. {}.", error.message);
    }
    let binders = binders(subject, variable).into_iter().map(|span| format!("`{}`", check.sources.quote(span)));
    let is_checked = |file| {
        check
            .core
            .rules
            .iter()
            .any(|rule| rule.span.contains(Span::new(file, variable.range())) && analysis::is_safe(rule))
    };
    match binders.unique().join(" and by ") {
        binders if !binders.is_empty() => format!("Bound by {binders}."),
        _ if subject.file().is_some_and(is_checked) => "Bound by several literals together.".to_owned(),
        _ => "What binds it is not known while its statement has an error.".to_owned(),
    }
}

/// Of the statement at a place, if it has functions.
fn translation(subject: &Subject, offset: usize) -> Option<String> {
    let (place, whole) = (Span::new(subject.file()?, offset..offset), &subject.check.core);
    let is_here = |span: Span| span.contains(place) && place.end < span.end;
    let in_facts =
        whole.facts.iter().find_map(|facts| facts.rules().nth(facts.spans.iter().position(|&it| is_here(it))?));
    let own = whole.rules.iter().filter(|rule| is_here(rule.span)).chain(&in_facts).collect_vec();
    (own.iter().any(|rule| analysis::has_function(rule)) && own.iter().all(|rule| analysis::is_safe(rule)))
        .then_some(())?;

    // The other rules decide on names and on recursion. Of the facts, only the predicates matter.
    let rules = whole.rules.iter().filter(|rule| analysis::is_safe(rule)).chain(&in_facts).cloned().collect();
    let (functions, defined, parts) = (whole.functions.clone(), whole.predicates(), whole.parts.clone());
    let mut core = Core { rules, functions, defined, parts, ..Core::default() };
    harmonize(&mut core);
    let mut lines = translate(core, Style::Normal).lines_for(&is_here);
    if lines.len() > MOST_RULES {
        let more = format!("% and {} more", lines.len() - MOST_RULES);
        lines.splice(MOST_RULES.., [more]);
    }
    Some(format!("In plain ASP:\n\n```flasp\n{}\n```", lines.join("\n"))).filter(|_| !lines.is_empty())
}
