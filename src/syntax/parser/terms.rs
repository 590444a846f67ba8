//! Builds terms, and gives operators clingo's precedence.

use std::iter::Peekable;

use super::{Built, Pair, Pairs, Parts, Tag, TreeBuilder, misplaced, too_deep};
use crate::diagnostic::Diagnostic;
use crate::source::Span;
use crate::syntax::MAX_NESTING;
use crate::syntax::ast::{Application, BinaryOp, Builtin, Name, Term, TermKind, UnaryOp};
use crate::syntax::codes::{INVALID_NUMBER, UNKNOWN_ESCAPE, WRONG_ARGUMENT_COUNT};

/// The operands and operators of one term, in the order written.
type Items<'a> = Peekable<Pairs<'a>>;

impl TreeBuilder<'_> {
    pub(super) fn term(&self, pair: Pair) -> Built<Term> {
        self.nested_term(pair, 0)
    }

    pub(super) fn terms(&self, parts: Parts, depth: usize) -> Built<Vec<Term>> {
        parts.map(|part| self.nested_term(part, depth)).collect()
    }

    fn nested_term(&self, pair: Pair, depth: usize) -> Built<Term> {
        if pair.as_rule() == Tag::set {
            return self.primary(pair, depth);
        }
        let items = pair.into_inner();
        // `a..b..c` nests to the left, so all its operands sink.
        let intervals = if items.len() > 3 { items.clone().filter(|item| item.as_str() == "..").count() } else { 0 };
        let depth = depth + intervals.saturating_sub(1);
        let mut items = items.peekable();
        let (mut term, start) = self.operations(&mut items, 0, depth)?;
        while items.next().is_some() {
            let (high, end) = self.operations(&mut items, 0, depth)?;
            term = Term::new(TermKind::Interval(Box::new(term), Box::new(high)), start.to(end));
        }
        Ok(term)
    }

    /// Reads operations of at least this precedence. The span that it also gives includes parentheses.
    fn operations(&self, items: &mut Items, lowest: u8, depth: usize) -> Built<(Term, Span)> {
        let (mut term, mut span) = self.operand(items, depth)?;
        while let Some(first) = next_operator(items).filter(|operator| operator.precedence() >= lowest) {
            let level = first.precedence();
            let mut links = Vec::new();
            while let Some(operator) = next_operator(items).filter(|operator| operator.precedence() == level) {
                items.next();
                let (operand, end) = match operator {
                    BinaryOp::Power => self.operations(items, level, depth + 1)?,
                    _ => self.operations(items, level + 1, depth)?,
                };
                links.push((operator, operand));
                span = span.to(end);
            }
            term = Term::new(TermKind::Chain(Box::new(term), links), span);
        }
        Ok((term, span))
    }

    fn operand(&self, items: &mut Items, depth: usize) -> Built<(Term, Span)> {
        let pair = items.next().expect("the grammar has an operand here");
        let span = self.span(&pair);
        if depth > MAX_NESTING {
            return Err(too_deep(span));
        }
        if pair.as_rule() != Tag::prefix {
            return Ok((self.primary(pair, depth)?, span));
        }
        let operator = if pair.as_str() == "~" { UnaryOp::Complement } else { UnaryOp::Minus };
        if let Some(number) = items.next_if(|next| operator == UnaryOp::Minus && next.as_rule() == Tag::number) {
            let span = span.to(self.span(&number));
            return Ok((Term::new(TermKind::Integer(self.integer(&number, true)?), span), span));
        }
        let repeats = items.peek().is_some_and(|next| next.as_rule() == Tag::prefix);
        let (operand, end) = self.operand(items, depth + usize::from(repeats))?;
        let kind = match (operator, &operand.node) {
            (UnaryOp::Minus, &TermKind::Integer(value)) if value != i64::MIN => TermKind::Integer(-value),
            _ => TermKind::Unary(operator, Box::new(operand)),
        };
        Ok((Term::new(kind, span.to(end)), span.to(end)))
    }

    fn primary(&self, pair: Pair, depth: usize) -> Built<Term> {
        let span = self.span(&pair);
        let kind = match pair.as_rule() {
            Tag::variable => TermKind::Variable(pair.as_str().into()),
            Tag::application => TermKind::Constructor(self.application(pair, depth)?),
            Tag::number => TermKind::Integer(self.integer(&pair, false)?),
            Tag::string => TermKind::String(self.string(&pair)?),
            Tag::anonymous => TermKind::Anonymous,
            Tag::infimum => TermKind::Infimum,
            Tag::supremum => TermKind::Supremum,
            Tag::parentheses => return self.parentheses(pair, depth),
            Tag::absolute => {
                let operand = pool(self.terms(Parts::of(pair), depth + 1)?, span);
                TermKind::Unary(UnaryOp::Absolute, Box::new(operand))
            }
            Tag::list => self.list(pair, depth)?,
            Tag::set => TermKind::Builtin(Builtin::Set, self.terms(Parts::of(pair), depth + 1)?),
            Tag::built_in => {
                let mut parts = Parts::of(pair);
                let name = parts.pop().as_str();
                self.built_in(name, self.terms(parts, depth + 1)?, span)?
            }
            Tag::external_call => {
                let Application { name, arguments } = self.application(Parts::of(pair).pop(), depth)?;
                TermKind::Constructor(Application { name: format!("@{name}").into(), arguments })
            }
            _ => return self.unexpected(&pair),
        };
        Ok(Term::new(kind, span))
    }

    pub(super) fn application(&self, pair: Pair, depth: usize) -> Built<Application> {
        let mut parts = Parts::of(pair);
        let name = parts.pop().as_str().into();
        let start = parts.0.peek().map(|first| self.span(&first));
        let mut end = start;
        let mut lists = Vec::new();
        let mut arguments = Vec::with_capacity(parts.0.len().saturating_sub(1));
        for part in parts {
            end = Some(self.span(&part));
            match part.as_rule() {
                Tag::semicolon => lists.push(std::mem::take(&mut arguments)),
                _ => arguments.push(self.nested_term(part, depth + 1)?),
            }
        }
        if let Some((start, end)) = start.zip(end).filter(|_| !lists.is_empty()) {
            lists.push(arguments);
            arguments = vec![Term::new(TermKind::ArgumentPool(lists), start.to(end))];
        }
        Ok(Application { name, arguments })
    }

    fn parentheses(&self, pair: Pair, depth: usize) -> Built<Term> {
        let span = self.span(&pair);
        let mut alternatives = Vec::new();
        let mut items = Vec::new();
        let mut is_tuple = false;
        for part in pair.into_inner() {
            match part.as_rule() {
                Tag::trailing_comma => is_tuple = true,
                Tag::semicolon | Tag::close_parenthesis if items.len() == 1 && !is_tuple => {
                    alternatives.append(&mut items);
                }
                Tag::semicolon | Tag::close_parenthesis => {
                    let tuple = Application { name: Name::default(), arguments: std::mem::take(&mut items) };
                    alternatives.push(Term::new(TermKind::Constructor(tuple), span));
                    is_tuple = false;
                }
                _ => items.push(self.nested_term(part, depth + 1)?),
            }
        }
        Ok(pool(alternatives, span))
    }

    fn list(&self, pair: Pair, depth: usize) -> Built<TermKind> {
        let (mut items, mut tail) = (Vec::new(), None);
        for part in Parts::of(pair) {
            match part.as_rule() {
                Tag::tail => tail = Some(Box::new(self.nested_term(Parts::of(part).pop(), depth + 1)?)),
                _ => items.push(self.nested_term(part, depth + 1)?),
            }
        }
        Ok(TermKind::List(items, tail))
    }

    fn built_in(&self, name: &str, arguments: Vec<Term>, span: Span) -> Built<TermKind> {
        let Some(builtin) = Builtin::named(name) else {
            return Err(misplaced(span, format!("`{name}` is a test and has no value"), "used as a term")
                .help("write it as a literal of its own in the body"));
        };
        if let Some(parameters) = builtin.parameters() {
            check_count(name, "term", parameters, arguments.len(), span)?;
        }
        Ok(TermKind::Builtin(builtin, arguments))
    }

    pub(super) fn integer(&self, pair: &Pair, negative: bool) -> Built<i64> {
        let text = pair.as_str();
        let (digits, radix) = match text.get(..2) {
            Some("0x") => (&text[2..], 16),
            Some("0o") => (&text[2..], 8),
            Some("0b") => (&text[2..], 2),
            _ => (text, 10),
        };
        let magnitude = u64::from_str_radix(digits, radix).ok().map(i128::from);
        magnitude.and_then(|it| i64::try_from(if negative { -it } else { it }).ok()).ok_or_else(|| {
            Diagnostic::new(&INVALID_NUMBER, "this integer does not fit in 64 bits")
                .label(self.span(pair), "it would overflow")
                .note(format!("integers run from {} to {}", i64::MIN, i64::MAX))
                .help("use a larger unit, or put it in quotes if it is only a name")
        })
    }

    pub(super) fn string(&self, pair: &Pair) -> Built<Name> {
        let quoted = pair.as_str();
        unescape(&quoted[1..quoted.len() - 1]).map_err(|offset| {
            let escape: String = quoted[1 + offset..].chars().take(2).collect();
            let start = self.start + pair.as_span().start() + 1 + offset;
            Diagnostic::new(&UNKNOWN_ESCAPE, format!("`{escape}` is no escape"))
                .label(self.passage.span(start..start + escape.len()), "")
                .note(r#"the escapes are `\\`, `\"` and `\n`"#)
                .help(format!("for a backslash, write `\\{escape}`"))
                .fix(self.passage.span(start..start), "\\")
        })
    }
}

/// The content of a string, or the offset of an unknown escape in it.
pub fn unescape(text: &str) -> Result<Name, usize> {
    if !text.contains('\\') {
        return Ok(text.into());
    }
    let mut content = String::with_capacity(text.len());
    let mut characters = text.char_indices();
    while let Some((offset, character)) = characters.next() {
        content.push(match character {
            '\\' => match characters.next() {
                Some((_, 'n')) => '\n',
                Some((_, escaped @ ('\\' | '"'))) => escaped,
                _ => return Err(offset),
            },
            _ => character,
        });
    }
    Ok(content.into())
}

/// The operator that comes next, unless it is `..`.
fn next_operator(items: &mut Items) -> Option<BinaryOp> {
    match items.peek()?.as_str() {
        "mod" => Some(BinaryOp::Modulo),
        "−" => Some(BinaryOp::Subtract),
        sign => BinaryOp::named(sign),
    }
}

fn pool(alternatives: Vec<Term>, span: Span) -> Term {
    match <[Term; 1]>::try_from(alternatives) {
        Ok([only]) => only,
        Err(alternatives) => Term::new(TermKind::Pool(alternatives), span),
    }
}

pub(super) fn check_count(name: &str, role: &str, parameters: &[&str], given: usize, span: Span) -> Built<()> {
    let wanted = parameters.len();
    if given == wanted {
        return Ok(());
    }
    let plural = if wanted == 1 { "" } else { "s" };
    Err(Diagnostic::new(&WRONG_ARGUMENT_COUNT, format!("as a {role}, `{name}` takes {wanted} argument{plural}"))
        .label(span, format!("this has {given}"))
        .help(format!("write `{name}({})`", parameters.join(","))))
}
