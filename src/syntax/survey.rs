//! One file piece by piece, for an editor: no error ends it, and no `#include` is followed.

use super::ast::{Facts, Statement};
use super::lexer::{Passage, skip_blanks};
use super::reader::read_passage;
use super::scanner::{self, Run};
use crate::source::FileId;

/// After so many errors a faulty passage is taken whole. To go on within each would take quadratic time.
const MOST_RECOVERIES: usize = 100;

pub enum Piece<'a> {
    Facts(Facts),
    Statement(Box<Statement>, &'a Passage),
    /// So many bytes of the passage do not parse.
    Faulty(&'a Passage, usize),
}

pub fn survey(text: &str, visit: &mut dyn FnMut(Piece)) {
    let (file, mut passage, mut statements) = (FileId::default(), Passage::default(), Vec::new());
    let (mut start, mut short_run_end, mut errors) = (skip_blanks(text, 0), 0, 0);
    while start < text.len() {
        match (start >= short_run_end).then(|| scanner::scan(file, text, start)) {
            Some(Run::Long(facts, end)) => {
                visit(Piece::Facts(facts));
                start = skip_blanks(text, end);
                continue;
            }
            Some(Run::Short(end)) => short_run_end = end,
            None => {}
        }
        passage.read(file, text, start);
        let (mut length, outcome) = read_passage(&passage, text, &mut statements);
        statements.drain(..).for_each(|statement| visit(Piece::Statement(Box::new(statement), &passage)));
        if outcome.is_err() {
            errors += 1;
            length = if errors > MOST_RECOVERIES { length.max(passage.text.len()) } else { length };
            visit(Piece::Faulty(&passage, length));
        }
        start = skip_blanks(text, start + length);
    }
}
