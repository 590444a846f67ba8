//! The names of a statement by its tokens alone. That is exact for a plain fact, and a fair guess if it does not parse.

use std::ops::Range;

use super::index::{Occurrence, Role};
use crate::syntax::ast::{Name, Signature};
use crate::syntax::{Passage, Token, TokenKind};

/// The other signs stand beside terms.
const BESIDE_ATOMS: [&str; 12] = [",", ";", ":", ":-", "←", ":~", "not", "¬", "|", "v", "∧", "?"];
const ASSIGNING: [&str; 4] = [":=", "^=", "in", "∈"];

/// The arguments in the brackets that a token opens, and the token after them.
#[derive(Clone, Copy, Default)]
struct Brackets {
    arity: usize,
    end: usize,
}

/// Of the first `length` bytes of the passage.
pub fn occurrences(passage: &Passage, length: usize) -> Vec<Occurrence> {
    let tokens = &passage.tokens[..passage.tokens.partition_point(|token| token.end <= length)];
    let text = |at: usize| tokens.get(at).map_or("", |token| passage.spelling(token));
    let is_beside_term =
        |at: usize| tokens.get(at).is_some_and(|it| it.kind == TokenKind::Sign) && !BESIDE_ATOMS.contains(&text(at));
    let (brackets, mut found, mut open, mut is_in_head) = (brackets(passage, tokens), Vec::new(), Vec::new(), true);

    for (at, token) in tokens.iter().enumerate() {
        let (name, before) = (text(at), at.wrapping_sub(1));
        match token.kind {
            TokenKind::Open => open.push(name),
            TokenKind::Close => drop(open.pop()),
            // A bracket that is still open at the neck has been forgotten.
            _ if matches!(name, ":-" | "←" | ":~") => (open, is_in_head) = (Vec::new(), false),
            _ => {}
        }
        let letter = name.trim_start_matches(['_', '\'']).chars().next().filter(char::is_ascii_alphabetic);
        let Some(letter) = letter.filter(|_| token.kind == TokenKind::Word && name.is_ascii() && text(before) != "@")
        else {
            continue;
        };
        let Brackets { mut arity, end } =
            if text(at + 1) == "(" { brackets[at + 1] } else { Brackets { arity: 0, end: at + 1 } };
        let negated = text(before) == "-" && !tokens.get(before.wrapping_sub(1)).is_some_and(Token::ends_term);
        // A head at the start of a line begins the next rule.
        let is_first = at == usize::from(negated) || (token.starts_line && matches!(text(end), ":-" | "←"));
        let role = match (text(before.wrapping_sub(usize::from(negated))), text(end), text(end + 1).parse()) {
            _ if letter.is_ascii_uppercase() => Role::Variable,
            ("#const", ..) => Role::Constant,
            (keyword, "/", Ok(number)) if keyword.starts_with('#') => {
                arity = number;
                if keyword == "#function" { Role::Target } else { Role::Either }
            }
            (_, sign, _) if is_in_head && (ASSIGNING.contains(&sign) || (sign == "=" && is_first)) => Role::Target,
            _ if !is_first && open.iter().any(|&bracket| bracket != "{") => Role::Term,
            _ if is_beside_term(end) || (!negated && !is_first && is_beside_term(before)) => Role::Term,
            _ if is_first => Role::Atom,
            _ => Role::Either,
        };
        let signature = Signature {
            name: name.into(),
            arity: if role == Role::Variable { 0 } else { arity },
            negated: negated && matches!(role, Role::Atom | Role::Either),
        };
        let is_definition = matches!(role, Role::Atom | Role::Target | Role::Constant);
        let (start, statement) = (passage.offset + token.start, passage.offset..passage.offset + length);
        found.push(Occurrence { start, signature, role, is_definition, statement, scope: 0 });
    }
    found
}

/// By token. Of a pool, the last alternative counts.
fn brackets(passage: &Passage, tokens: &[Token]) -> Vec<Brackets> {
    let (mut all, mut open) = (vec![Brackets { arity: 0, end: tokens.len() }; tokens.len()], Vec::<usize>::new());
    for (at, token) in tokens.iter().enumerate() {
        match (token.kind, passage.spelling(token), open.last().map(|&opener| &mut all[opener])) {
            (TokenKind::Close, _, Some(_)) => open.pop().into_iter().for_each(|opener| all[opener].end = at + 1),
            (_, ":-" | "←" | ".", _) => open.drain(..).for_each(|opener| all[opener].end = at),
            (_, ",", Some(innermost)) => innermost.arity += 1,
            (_, ";", Some(innermost)) => innermost.arity = 0,
            (_, _, Some(innermost)) => innermost.arity = innermost.arity.max(1),
            (_, _, None) => {}
        }
        open.extend((token.kind == TokenKind::Open).then_some(at));
    }
    all
}

/// The path of an `#include` that lacks its period.
pub fn include(passage: &Passage) -> Option<(Name, Range<usize>)> {
    let [keyword, path, ..] = &passage.tokens[..] else { return None };
    let is_include = passage.spelling(keyword) == "#include" && path.kind == TokenKind::String;
    is_include.then(|| (passage.spelling(path).trim_matches('"').into(), passage.span(0..path.end).range()))
}
