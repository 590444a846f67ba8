//! Parsers for the values of flags.

use std::time::Duration;

use clap::ValueEnum;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use itertools::Itertools;

use super::arguments::Format;
use super::report::{Quiet, Shape, Which};
use crate::diagnostic::{Code, Severity, closest};
use crate::solve::Preference;
use crate::{Choose, Engine, EnumMode, Lookahead, OptMode, Style, all_codes};

type Names<T> = &'static [(&'static str, T)];

pub const ENGINES: Names<Engine> =
    &[("direct", Engine::Direct), ("translated", Engine::Translated), ("lazy", Engine::Lazy)];
pub const STYLES: Names<Style> = &[("normal", Style::Normal), ("compact", Style::Compact)];
pub const CHOICES: Names<Choose> = &[("activity", Choose::Activity), ("supported", Choose::Supported)];
pub const LOOKAHEADS: Names<Lookahead> =
    &[("hybrid", Lookahead::Hybrid), ("atom", Lookahead::Atom), ("body", Lookahead::Body)];
/// `bt` and `record` are clingo's two ways to enumerate, and `query` its other way to cautious consequences.
pub const ENUM_MODES: Names<Enumeration> = &[
    ("auto", Enumeration::Plain(EnumMode::Auto)),
    ("brave", Enumeration::Plain(EnumMode::Brave)),
    ("cautious", Enumeration::Plain(EnumMode::Cautious)),
    ("domRec", Enumeration::BestByInclusion),
    ("bt", Enumeration::Plain(EnumMode::Auto)),
    ("record", Enumeration::Plain(EnumMode::Auto)),
    ("query", Enumeration::Plain(EnumMode::Cautious)),
];
pub const OUTPUTS: Names<Format> = &[("text", Format::Text), ("intermediate", Format::Aspif), ("reify", Format::Reify)];
const OPT_MODES: Names<OptMode> =
    &[("opt", OptMode::Opt), ("optN", OptMode::OptN), ("enum", OptMode::Enum), ("ignore", OptMode::Ignore)];
const LEVELS: Names<Which> = &[("0", Which::All), ("1", Which::Last), ("2", Which::None)];
const SHAPES: Names<Shape> =
    &[("0", Shape::Text), ("1", Shape::Competition), ("2", Shape::Json), ("3", Shape::Nothing)];

/// clingo's classes of warnings, with our codes for each. Its `other` is all the rest.
const CLINGO_WARNINGS: Names<&[&str]> = &[
    ("atom-undefined", &["undefined-predicate", "undefined-function"]),
    ("operation-undefined", &["undefined-operation"]),
    ("file-included", &[]),
    ("global-variable", &["global-variable"]),
];

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Projection {
    Auto,
    Show,
    Project,
    No,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Enumeration {
    Plain(EnumMode),
    BestByInclusion,
}

impl Enumeration {
    pub fn mode(self) -> EnumMode {
        if let Self::Plain(mode) = self { mode } else { EnumMode::Auto }
    }
}

/// aspif is known by its first line, so `clasp` is the same as `clingo`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Mode {
    Clingo,
    Clasp,
    Gringo,
}

#[derive(Clone, Debug)]
pub struct WarningSwitch {
    pub codes: Vec<&'static Code>,
    pub is_on: bool,
}

/// Takes one of `names`, which help and completions list.
pub fn named<T: Copy + Send + Sync>(names: Names<T>) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(names.iter().map(|(name, _)| name)).try_map(move |word| find(names, &word))
}

fn find<T: Copy>(names: Names<T>, word: &str) -> Result<T, String> {
    let found = names.iter().find(|(name, _)| name.eq_ignore_ascii_case(word));
    found.map(|&(_, value)| value).ok_or_else(|| format!("expected {}", names.iter().map(|(name, _)| name).join(", ")))
}

pub fn shape(word: &str) -> Result<Shape, String> {
    find(SHAPES, word)
        .map_err(|_| "expected 0 for text, 1 for the competition's format, 2 for JSON or 3 for nothing".to_owned())
}

/// What comes before and after an atom.
pub fn atom_format(word: &str) -> Result<(String, String), String> {
    let (mut parts, mut letters) = (vec![String::new()], word.chars());
    let wrong = || "expected a text with one %s for the atom, and %% for a percent sign".to_owned();
    while let Some(letter) = letters.next() {
        match (letter == '%').then(|| letters.next()) {
            None | Some(Some('%')) => parts.last_mut().into_iter().for_each(|part| part.push(letter)),
            Some(Some('s' | '0')) => parts.push(String::new()),
            Some(_) => return Err(wrong()),
        }
    }
    parts.into_iter().collect_tuple().ok_or_else(wrong)
}

pub fn separator(word: &str) -> Result<char, String> {
    let escaped = find(&[("\\n", '\n'), ("\\t", '\t'), ("\\v", '\x0b'), ("\\\\", '\\')], word);
    escaped.or_else(|_| word.parse().map_err(|_| "expected one character, or \\n, \\t or \\v".to_owned()))
}

/// The values of `--dom-mod` that tell `domRec` what to prefer, by name and by clingo's older numbers.
pub fn preference(word: &str) -> Result<Preference, String> {
    match word.split(',').collect_vec()[..] {
        ["no" | "0"] => Ok(Preference::Advised),
        ["false" | "5", "show" | "16"] => Ok(Preference::FewestShown),
        ["true" | "3", "show" | "16"] => Ok(Preference::MostShown),
        _ => Err(format!(
            "with `--enum-mode=domRec`, flasp supports `--dom-mod=false,show` and `true,show`, not `{word}`"
        )),
    }
}

pub fn opt_mode(word: &str) -> Result<(OptMode, Vec<i64>), String> {
    let mut parts = word.split(',');
    let mode = find(OPT_MODES, parts.next().unwrap_or_default())?;
    let bound = parts.map(|cost| cost.parse().map_err(|_| format!("the bound `{cost}` is not an integer")));
    Ok((mode, bound.try_collect()?))
}

#[derive(Clone, Copy, Debug)]
pub struct Quota(pub Option<u64>);

/// clingo spells the default as -1.
pub fn models(word: &str) -> Result<Quota, std::num::ParseIntError> {
    (word != "-1").then(|| word.parse()).transpose().map(Quota)
}

/// clingo's third level, for calls, is ignored.
pub fn quiet(word: &str) -> Result<Quiet, String> {
    match word.split(',').map(|level| find(LEVELS, level)).collect::<Result<Vec<_>, _>>()?[..] {
        [items] => Ok(Quiet { items, costs: items }),
        [items, costs] | [items, costs, _] => Ok(Quiet { items, costs }),
        _ => Err("expected at most three levels".to_owned()),
    }
}

/// clingo's `,compete` and `,split` are accepted. The solver picks between them by itself.
pub fn threads(word: &str) -> Result<usize, String> {
    let count = word.strip_suffix(",compete").or_else(|| word.strip_suffix(",split")).unwrap_or(word);
    count
        .parse()
        .ok()
        .filter(|count| (1..=64).contains(count))
        .ok_or_else(|| "expected a number from 1 to 64".to_owned())
}

pub fn seconds(word: &str) -> Result<Duration, String> {
    let duration = word.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    duration.ok_or_else(|| "expected a number of seconds, such as 10 or 0.5".to_owned())
}

pub fn warning_switch(word: &str) -> Result<WarningSwitch, String> {
    let warnings = || all_codes().filter(|code| code.severity == Severity::Warning);
    let (name, is_on) = match word.strip_prefix("no-") {
        Some(_) if warnings().any(|code| code.name == word) => (word, true),
        Some(name) => (name, false),
        None if word == "none" => ("all", false),
        None => (word, true),
    };
    let class_of = |code: &Code| {
        CLINGO_WARNINGS.iter().find(|(_, codes)| codes.contains(&code.name)).map_or("other", |(class, _)| class)
    };
    let codes = warnings().filter(|code| [code.name, class_of(code), "all"].contains(&name)).collect_vec();
    if codes.is_empty() && find(CLINGO_WARNINGS, name).is_err() {
        return Err(match closest(name, warnings().map(|code| code.name)) {
            Some(near) => format!("no warning has this code; did you mean `{near}`?"),
            None => "no warning has this code; `flasp help codes` lists them".to_owned(),
        });
    }
    Ok(WarningSwitch { codes, is_on })
}
