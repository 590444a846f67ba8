//! What both test binaries need: sample sizes, finding clingo, and reading answer sets as clingo and flasp report them.

#[path = "../../src/sample.rs"]
pub mod sample;

use std::ffi::OsString;

use serde_json::Value;

/// Answer sets as printed, each sorted and the list sorted. Repeats are kept.
pub type Answers = Vec<Vec<String>>;

/// The clingo to compare with. A test that calls this is `#[ignore = "needs clingo"]`.
pub fn clingo_path() -> OsString {
    std::env::var_os("CLINGO").expect("set CLINGO to a clingo 5.8 binary, or run .ci/run")
}

pub fn sorted(answers: impl IntoIterator<Item = impl IntoIterator<Item = impl Into<String>>>) -> Answers {
    let mut answers: Answers = answers.into_iter().map(|atoms| atoms.into_iter().map(Into::into).collect()).collect();
    answers.iter_mut().for_each(|atoms| atoms.sort());
    answers.sort();
    answers
}

/// The witnesses of an `--outf=2` report. When it counts optimal ones, only those.
pub fn witnesses(report: &Value) -> &[Value] {
    let last_call = report["Call"].as_array().and_then(|calls| calls.last()).expect("there is a call");
    let all = last_call["Witnesses"].as_array().map_or(&[][..], Vec::as_slice);
    let optimal = report["Models"]["Optimal"].as_u64().map_or(all.len(), |count| count as usize);
    &all[all.len().saturating_sub(optimal)..]
}

pub fn atoms(witness: &Value) -> impl Iterator<Item = &str> {
    let atoms = witness["Value"].as_array().expect("a witness has a Value");
    atoms.iter().map(|atom| atom.as_str().expect("an atom is a string"))
}

/// Reads `holds_f(a,v)`, from a translation, as `f(a)=v`. Any other atom stays as it is.
pub fn as_value(atom: &str) -> String {
    let parts = atom.strip_prefix("holds_").and_then(|rest| rest.strip_suffix(')')?.split_once('('));
    let Some((name, inside)) = parts else { return atom.to_owned() };
    match split_outside_terms(inside, ',').as_slice() {
        [arguments @ .., value] if !arguments.is_empty() => format!("{name}({})={value}", arguments.join(",")),
        _ => format!("{name}={inside}"),
    }
}

/// Splits at each `separator` that stands in no string and no parentheses.
pub fn split_outside_terms(text: &str, separator: char) -> Vec<&str> {
    let (mut depth, mut quoted, mut escaped) = (0, false, false);
    let is_cut = |character: char| {
        match character {
            _ if escaped => escaped = false,
            '\\' => escaped = true,
            '"' => quoted = !quoted,
            '(' if !quoted => depth += 1,
            ')' if !quoted => depth -= 1,
            _ => return character == separator && depth == 0 && !quoted,
        }
        false
    };
    text.split(is_cut).filter(|part| !part.is_empty()).collect()
}

/// The numbers of the lines that a rendered diagnostic labels, in order.
pub fn labelled_lines(diagnostic: &str) -> Vec<usize> {
    let lines: Vec<_> = diagnostic.lines().collect();
    let is_label =
        |line: &str| line.trim_start().strip_prefix('│').is_some_and(|rest| rest.trim_start().starts_with(['^', '-']));
    let labelled = lines.windows(2).filter(|pair| is_label(pair[1]));
    labelled.filter_map(|pair| pair[0].split('│').next()?.trim().parse().ok()).collect()
}
