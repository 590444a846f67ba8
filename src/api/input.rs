//! The texts of a program, and their way through the stages that read and check them.

use std::path::PathBuf;
use std::sync::Arc;

use super::codes::ALREADY_GROUND;
use super::diagnostics::Reporter;
use super::program::Content;
use super::{Error, Facts, Program, on_large_stack};
use crate::control::Control;
use crate::diagnostic::{Code, Diagnostic};
use crate::program::formats::{Aspif, read_aspif};
use crate::read::{self, is_aspif};
use crate::source::{FileId, Sources, Span};
use crate::syntax::codes::UNSUPPORTED;
use crate::{analysis, rewrite, syntax};

/// Files, texts and constants that make up one program.
///
/// ```
/// let program = flasp::Input::new()
///     .text("rules.flp", "#const n = 1. square := n * n.")
///     .text("more.flp", "large :- square > 5.")
///     .constant("n=3")
///     .load()?;
/// let answer = program.solve(&Default::default())?.next().unwrap()?;
/// assert_eq!(answer.to_string(), "large square=9");
/// # Ok::<(), flasp::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Input {
    parts: Vec<Part>,
    constants: Vec<String>,
    pub(crate) silenced: Vec<&'static Code>,
    pub(crate) control: Control,
}

#[derive(Clone, Debug)]
enum Part {
    File(PathBuf),
    Text { name: String, bytes: Vec<u8> },
    Facts(Box<Facts>),
}

impl Input {
    /// An empty program.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a file, which holds source text or aspif.
    pub fn file(mut self, path: impl Into<PathBuf>) -> Self {
        self.parts.push(Part::File(path.into()));
        self
    }

    /// Adds what a file could hold. Diagnostics call it `name`.
    pub fn text(mut self, name: impl Into<String>, content: impl Into<Vec<u8>>) -> Self {
        self.parts.push(Part::Text { name: name.into(), bytes: content.into() });
        self
    }

    /// Adds data.
    pub fn facts(mut self, facts: Facts) -> Self {
        self.parts.push(Part::Facts(Box::new(facts)));
        self
    }

    /// Defines a constant as `-c` does, by `name=term`.
    pub fn constant(mut self, definition: impl Into<String>) -> Self {
        self.constants.push(definition.into());
        self
    }

    /// Reads, parses and checks the program.
    pub fn load(mut self) -> Result<Program, Error> {
        let (mut sources, mut found) = (Sources::default(), Vec::new());
        let content = on_large_stack(|| self.content(&mut sources, &mut found));
        let reporter = Reporter { sources: Arc::new(sources), silenced: self.silenced };
        match content {
            Some(content) => Ok(Program::new(content, reporter, found)),
            None => Err(reporter.error(found)),
        }
    }

    /// The check runs even after an error, and holds back what may only follow from it.
    fn content(&mut self, sources: &mut Sources, found: &mut Vec<Diagnostic>) -> Option<Content> {
        let is_sound = |found: &[Diagnostic]| (!found.iter().any(Diagnostic::is_error)).then_some(());
        let part_count = self.parts.len();
        let mut statements = Vec::new();
        for part in std::mem::take(&mut self.parts) {
            let file = match part {
                Part::File(path) => read::file(sources, &path, found),
                Part::Text { name, bytes } => read::text(sources, name, bytes, found).map(Some),
                Part::Facts(facts) => facts.into_statements(sources).map(|mut added| {
                    statements.append(&mut added);
                    None
                }),
            };
            match keep_error(file, found).flatten() {
                Some(file) if is_aspif(sources.bytes(file)) => return ground_content(sources, file, part_count, found),
                Some(file) if statements.is_empty() => statements = syntax::parse(sources, file, &self.control, found),
                Some(file) => statements.append(&mut syntax::parse(sources, file, &self.control, found)),
                None => {}
            }
        }
        syntax::declare_query(&mut statements, sources);
        let constants = self.constants.iter().map(|definition| syntax::parse_constant(sources, definition));
        let constants: Vec<_> = constants.filter_map(|constant| keep_error(constant, found)).collect();
        // A parse that was stopped has read only a part of the program.
        if self.control.stopped().is_some() {
            return None;
        }
        let core = rewrite::reduce_after_parsing(statements, &constants, found);
        found.extend(core.calls.iter().copied().map(call_without_caller));
        analysis::check(&core, sources, found);
        is_sound(found).map(|()| Content::Source(Box::new(core)))
    }
}

fn ground_content(sources: &Sources, file: FileId, part_count: usize, found: &mut Vec<Diagnostic>) -> Option<Content> {
    if part_count > 1 {
        let error = Diagnostic::new(&ALREADY_GROUND, "aspif cannot be joined with other files");
        found.push(error.label(Span { file, start: 0, end: 3 }, "this file is aspif").help("give it alone"));
        return None;
    }
    keep_error(read_aspif(sources, file, found), found).map(|aspif| match aspif {
        Aspif::OneStep(program) => Content::Ground(program),
        Aspif::SeveralSteps(file) => Content::GroundSteps(file),
    })
}

fn call_without_caller(call: Span) -> Diagnostic {
    Diagnostic::new(&UNSUPPORTED, "`@` calls are not supported here")
        .label(call, "only a program that drives flasp can supply this function")
        .help("define it as a function instead, such as `double(X) := 2*X :- n(X).`")
}

fn keep_error<T>(result: Result<T, Diagnostic>, found: &mut Vec<Diagnostic>) -> Option<T> {
    result.map_err(|error| found.push(error)).ok()
}
