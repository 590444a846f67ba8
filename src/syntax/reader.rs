//! Reads a file statement by statement, goes on after an error, and follows `#include`.

use std::path::Path;

use super::ast::{Block, Directive, Name, Statement, Term};
use super::lexer::{Passage, skip_blanks};
use super::scanner::{self, Run};
use super::{mistakes, parser};
use crate::control::Control;
use crate::diagnostic::{CAP, Diagnostic};
use crate::read;
use crate::source::{FileId, Sources, Span, Spanned};

/// How far a file has been read.
#[derive(Clone, Copy)]
struct Cursor {
    file: FileId,
    position: usize,
    /// Up to here, the scanner has found too few plain facts to pack.
    short_run_end: usize,
    has_error: bool,
}

impl Cursor {
    fn at_start_of(file: FileId) -> Self {
        Self { file, position: 0, short_run_end: 0, has_error: false }
    }
}

/// The statements of `file`, with those of an included file in place of its `#include`.
/// Faulty statements are reported and left out. If `control` stops it, the rest are left out too.
pub fn parse(
    sources: &mut Sources,
    file: FileId,
    control: &Control,
    diagnostics: &mut Vec<Diagnostic>,
) -> Vec<Statement> {
    parse_into(Block::base(), sources, file, control, diagnostics)
}

/// The same, as if the file began with `#program` and the block.
pub fn parse_into(
    block: Block,
    sources: &mut Sources,
    file: FileId,
    control: &Control,
    diagnostics: &mut Vec<Diagnostic>,
) -> Vec<Statement> {
    let mut is_in_part = block != Block::base();
    let mut statements = Vec::from_iter(is_in_part.then(|| block.into_statement(Span::new(file, 0..0))));
    let mut passage = Passage::default();
    let mut errors = 0;
    let mut unfinished = vec![Cursor::at_start_of(file)];
    while let Some(mut cursor) = unfinished.pop() {
        let Cursor { file, position, .. } = cursor;
        let text = sources.text(file);
        let start = skip_blanks(text, position);
        if start == text.len() || errors > CAP || control.stopped().is_some() {
            // As in clingo, the end of any file leads back to `base`.
            if std::mem::take(&mut is_in_part) {
                statements.push(Block::base().into_statement(Span::new(file, start..start)));
            }
            continue;
        }
        if start >= cursor.short_run_end {
            match scanner::scan(file, text, start) {
                Run::Long(facts, end) => {
                    statements.push(Statement::Facts(facts));
                    unfinished.push(Cursor { position: end, ..cursor });
                    continue;
                }
                Run::Short(end) => cursor.short_run_end = end,
            }
        }
        passage.read(file, text, start);
        let (length, outcome) = read_passage(&passage, text, &mut statements);
        if outcome.is_err()
            && !std::mem::replace(&mut cursor.has_error, true)
            && let Some(error) = mistakes::foreign_format(file, text)
        {
            diagnostics.push(error);
            continue;
        }
        if let Some(Statement::Directive(Spanned { node: Directive::Program(block), .. })) = statements.last() {
            is_in_part = *block != Block::base();
        }
        unfinished.push(Cursor { position: start + length, ..cursor });
        let included = outcome.and_then(|()| match take_include(&mut statements) {
            Some(path) => include(sources, &path, diagnostics),
            None => Ok(None),
        });
        match included {
            Ok(file) => unfinished.extend(file.map(Cursor::at_start_of)),
            Err(error) => {
                diagnostics.push(error);
                errors += 1;
            }
        }
    }
    statements
}

/// Adds the external atom that `#include <incmode>` declares, if the statements have that directive.
pub fn declare_query(statements: &mut Vec<Statement>, sources: &mut Sources) {
    if statements.iter().any(|it| matches!(it, Statement::Directive(it) if it.node == Directive::IncrementalMode)) {
        let file = sources.add("<incmode>".to_owned(), "#program check(t).\n#external query(t).\n".to_owned());
        statements.append(&mut parse(sources, file, &Control::default(), &mut Vec::new()));
    }
}

/// Adds what `passage` says to `statements`. Also gives how much of it is dealt with.
pub(super) fn read_passage(
    passage: &Passage,
    source: &str,
    statements: &mut Vec<Statement>,
) -> (usize, Result<(), Diagnostic>) {
    let failure = match parser::statement(passage) {
        Ok(statement) => {
            statements.push(statement);
            return (passage.text.len(), Ok(()));
        }
        Err(failure) => failure,
    };
    let mut length = 0;
    while let Some(query) = parser::query(passage, length) {
        length = query.span.end as usize - passage.offset;
        statements.push(Statement::Directive(query));
    }
    if length > 0 {
        return (length, Ok(()));
    }
    let (error, length) = mistakes::explain(passage, source, failure);
    (length, Err(error))
}

fn take_include(statements: &mut Vec<Statement>) -> Option<Spanned<Name>> {
    let Some(Statement::Directive(Spanned { node: Directive::Include(path), span })) = statements.last() else {
        return None;
    };
    let path = Spanned::new(path.clone(), *span);
    statements.pop();
    Some(path)
}

fn include(
    sources: &mut Sources,
    path: &Spanned<Name>,
    warnings: &mut Vec<Diagnostic>,
) -> Result<Option<FileId>, Diagnostic> {
    let resolved = read::resolve(sources, Path::new(path.node.as_str()), sources.path(path.span.file));
    read::file(sources, &resolved, warnings).map_err(|error| error.label(path.span, "included here"))
}

/// Reads the `name=term` of the option `-c`.
pub fn parse_constant(sources: &mut Sources, definition: &str) -> Result<(Name, Term), Diagnostic> {
    parse_definition(sources, "<command line>", definition)
}

fn parse_definition(sources: &mut Sources, name: &str, definition: &str) -> Result<(Name, Term), Diagnostic> {
    let file = sources.add(name.to_owned(), definition.to_owned());
    let mut passage = Passage::default();
    passage.read(file, definition, skip_blanks(definition, 0));
    parser::constant(&passage).map_err(|failure| mistakes::explain_constant(&passage, definition, failure))
}

/// Reads a text as the arguments of a constructor, since only there a set is written as it prints.
pub fn parse_arguments(sources: &mut Sources, text: &str) -> Result<Term, Diagnostic> {
    let definition = format!("term = of(\n{text}\n)");
    let file = sources.add("<term>".to_owned(), definition.clone());
    let mut passage = Passage::default();
    passage.read(file, &definition, 0);
    let error = || Diagnostic::new(&super::codes::SYNTAX_ERROR, format!("`{text:.60}` is no term"));
    parser::constant(&passage).map_err(|_| error()).map(|(_, term)| term)
}
