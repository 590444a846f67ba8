//! Ground terms, read one layer at a time.

use std::fmt::{self, Write};

use crate::program::{Decoder, Value};
use crate::symbol::{Capped, Symbol, Symbols, View};

/// A term in an answer set. It is a cheap handle, and nothing done with it recurses, however deep the term is.
///
/// ```
/// use flasp::TermKind;
///
/// let program = flasp::Program::parse("n(0,z). n(I+1,s(X)) :- n(I,X), I < 50000. top := X :- n(50000,X). #show top/0.")?;
/// let answer = program.solve(&Default::default())?.next().unwrap()?;
/// let mut term = answer.items().next().unwrap().value().unwrap();
/// let mut depth = 0;
/// while let TermKind::Constructor { name: "s", mut arguments, .. } = term.kind() {
///     term = arguments.next().unwrap();
///     depth += 1;
/// }
/// assert_eq!(depth, 50000);
/// # Ok::<(), flasp::Error>(())
/// ```
#[derive(Clone, Copy)]
pub struct Term<'a> {
    symbols: &'a Symbols,
    content: Content,
}

#[derive(Clone, Copy)]
enum Content {
    Symbol(Symbol),
    /// One that the solver picked, and that no symbol need exist for.
    Integer(i64),
}

/// The outermost layer of a [`Term`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum TermKind<'a> {
    /// A number.
    Integer(i64),
    /// The content of a string, without quotes or escapes.
    String(&'a str),
    /// A constant such as `a`, a compound such as `-pair(1,2)`, or a tuple.
    Constructor {
        /// Empty for a tuple.
        name: &'a str,
        /// Whether a minus sign stands before it.
        negated: bool,
        /// None for a constant.
        arguments: Terms<'a>,
    },
    /// `[]`.
    EmptyList,
    /// A list's head and its tail.
    List(Term<'a>, Term<'a>),
    /// A set's members, in the order of terms.
    Set(Terms<'a>),
    /// `#inf`.
    Infimum,
    /// `#sup`.
    Supremum,
}

impl<'a> Term<'a> {
    pub(super) fn new(symbols: &'a Symbols, symbol: Symbol) -> Self {
        Self { symbols, content: Content::Symbol(symbol) }
    }

    pub(super) fn decoded(symbols: &'a Symbols, decoder: &Decoder, code: Value) -> Self {
        Self { symbols, content: decoder.symbol(code).map_or(Content::Integer(code as i64), Content::Symbol) }
    }

    /// Opens one layer.
    pub fn kind(self) -> TermKind<'a> {
        let symbols = self.symbols;
        let view = match self.content {
            Content::Symbol(symbol) => symbols.view(symbol),
            Content::Integer(value) => View::Integer(value),
        };
        match view {
            View::Integer(value) => TermKind::Integer(value),
            View::String(content) => TermKind::String(symbols.text(content)),
            View::Function { name, negated, arguments } => {
                TermKind::Constructor { name: symbols.text(name), negated, arguments: Terms::new(symbols, arguments) }
            }
            View::EmptyList => TermKind::EmptyList,
            View::Cons(head, tail) => TermKind::List(Self::new(symbols, head), Self::new(symbols, tail)),
            View::Set(members) => TermKind::Set(Terms::new(symbols, members)),
            View::Infimum => TermKind::Infimum,
            View::Supremum => TermKind::Supremum,
        }
    }

    /// The number, if it is one.
    pub fn as_integer(self) -> Option<i64> {
        match self.kind() {
            TermKind::Integer(value) => Some(value),
            _ => None,
        }
    }

    /// A copy that needs no answer set.
    pub fn to_symbol(self) -> super::Symbol {
        match self.content {
            Content::Symbol(symbol) => super::Symbol::read(symbol, self.symbols),
            Content::Integer(value) => value.into(),
        }
    }

    pub(super) fn write(self, out: &mut impl Write) -> fmt::Result {
        match self.content {
            Content::Symbol(symbol) => self.symbols.write(symbol, out),
            Content::Integer(value) => write!(out, "{value}"),
        }
    }
}

impl fmt::Display for Term<'_> {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        padded(out, |mut out| self.write(&mut out))
    }
}

/// Like `Formatter::pad`, but it holds no more of the text than the width and the precision call for.
pub(super) fn padded(out: &mut fmt::Formatter, write: impl Fn(&mut dyn Write) -> fmt::Result) -> fmt::Result {
    let Some(characters) = out.precision().or(out.width()) else { return write(out) };
    let mut start = Capped::new(4 * characters + 4);
    if write(&mut start).is_ok() || out.precision().is_some() { out.pad(&start.text) } else { write(out) }
}

impl fmt::Debug for Term<'_> {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        fmt::Display::fmt(self, out)
    }
}

/// An iterator over arguments or members.
#[derive(Clone)]
pub struct Terms<'a> {
    symbols: &'a Symbols,
    rest: std::slice::Iter<'a, Symbol>,
}

impl<'a> Terms<'a> {
    pub(super) fn new(symbols: &'a Symbols, row: &'a [Symbol]) -> Self {
        Self { symbols, rest: row.iter() }
    }
}

impl<'a> Iterator for Terms<'a> {
    type Item = Term<'a>;

    fn next(&mut self) -> Option<Term<'a>> {
        self.rest.next().map(|&symbol| Term::new(self.symbols, symbol))
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.rest.size_hint()
    }
}

impl ExactSizeIterator for Terms<'_> {}

impl fmt::Debug for Terms<'_> {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.debug_list().entries(self.clone()).finish()
    }
}
