//! Ground terms that own their parts, for passing to a [`Solver`](super::Solver) and back.

use std::cmp::Ordering;
use std::fmt::{self, Write};
use std::hash::{Hash, Hasher};
use std::str::FromStr;
use std::sync::Arc;

use smallvec::SmallVec;
use smol_str::SmolStr;

use super::diagnostics::Reporter;
use super::term::padded;
use super::{Error, on_large_stack};
use crate::diagnostic::Diagnostic;
use crate::source::Sources;
use crate::stack::deeper;
use crate::symbol::{self as interned, Symbols, View, write_quoted};
use crate::syntax::ast;
use crate::{ground, syntax};

/// A ground term or an atom. It is cheap to clone, and is ordered and printed as in a program.
///
/// ```
/// use flasp::Symbol;
///
/// let edge = Symbol::constructor("edge", [1.into(), Symbol::string("b")]);
/// assert_eq!(edge.to_string(), r#"edge(1,"b")"#);
/// assert_eq!(edge, r#"edge(3-2, "b")"#.parse()?);
/// # Ok::<(), flasp::Error>(())
/// ```
#[derive(Clone)]
pub struct Symbol(Content);

#[derive(Clone)]
enum Content {
    Infimum,
    Supremum,
    EmptyList,
    Integer(i64),
    String(Arc<str>),
    Compound(Arc<Compound>),
}

struct Compound {
    shape: Shape,
    parts: SmallVec<[Symbol; 2]>,
}

enum Shape {
    Constructor { name: SmolStr, negated: bool },
    List,
    Set,
}

/// The outermost layer of a [`Symbol`]. The variants are those of [`TermKind`](super::TermKind).
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
#[allow(missing_docs)]
pub enum SymbolKind<'a> {
    Integer(i64),
    String(&'a str),
    Constructor { name: &'a str, negated: bool, arguments: &'a [Symbol] },
    EmptyList,
    List(&'a Symbol, &'a Symbol),
    Set(&'a [Symbol]),
    Infimum,
    Supremum,
}

impl Symbol {
    /// `#inf`.
    pub const INFIMUM: Self = Self(Content::Infimum);
    /// `#sup`.
    pub const SUPREMUM: Self = Self(Content::Supremum);

    /// A string with this content, whatever characters it has.
    pub fn string(content: &str) -> Self {
        Self(Content::String(content.into()))
    }

    /// A constant if there are no arguments, and a tuple if the name is empty.
    pub fn constructor(name: &str, arguments: impl IntoIterator<Item = Self>) -> Self {
        Self::signed(name, false, arguments)
    }

    /// The same, with a minus sign if `negated`.
    pub fn signed(name: &str, negated: bool, arguments: impl IntoIterator<Item = Self>) -> Self {
        Self::compound(Shape::Constructor { name: name.into(), negated }, arguments)
    }

    /// `[a,b,c]`.
    pub fn list(items: impl IntoIterator<Item = Self, IntoIter: DoubleEndedIterator>) -> Self {
        items.into_iter().rfold(Self(Content::EmptyList), |tail, head| Self::compound(Shape::List, [head, tail]))
    }

    /// `{a,b,c}`.
    pub fn set(members: impl IntoIterator<Item = Self>) -> Self {
        Self::compound(Shape::Set, members.into_iter().collect::<std::collections::BTreeSet<_>>())
    }

    fn compound(shape: Shape, parts: impl IntoIterator<Item = Self>) -> Self {
        Self(Content::Compound(Arc::new(Compound { shape, parts: parts.into_iter().collect() })))
    }

    /// Opens one layer.
    pub fn kind(&self) -> SymbolKind<'_> {
        match &self.0 {
            Content::Infimum => SymbolKind::Infimum,
            Content::Supremum => SymbolKind::Supremum,
            Content::EmptyList => SymbolKind::EmptyList,
            Content::Integer(value) => SymbolKind::Integer(*value),
            Content::String(content) => SymbolKind::String(content),
            Content::Compound(compound) => match (&compound.shape, &compound.parts[..]) {
                (Shape::Constructor { name, negated }, arguments) => {
                    SymbolKind::Constructor { name, negated: *negated, arguments }
                }
                (Shape::List, parts) => SymbolKind::List(&parts[0], &parts[1]),
                (Shape::Set, members) => SymbolKind::Set(members),
            },
        }
    }

    /// The number, if it is one.
    pub fn as_integer(&self) -> Option<i64> {
        if let Content::Integer(value) = self.0 { Some(value) } else { None }
    }

    fn parts(&self) -> &[Self] {
        if let Content::Compound(compound) = &self.0 { &compound.parts } else { &[] }
    }

    /// What orders symbols before their parts do.
    fn heading(&self) -> (u8, i64, &str) {
        match self.kind() {
            SymbolKind::Infimum => (0, 0, ""),
            SymbolKind::Integer(value) => (1, value, ""),
            SymbolKind::Constructor { name, negated, arguments: [] } => (2 + u8::from(negated), 0, name),
            SymbolKind::String(content) => (4, 0, content),
            SymbolKind::Constructor { name, negated, arguments } => {
                (5 + u8::from(negated), arguments.len() as i64, name)
            }
            SymbolKind::EmptyList => (7, 0, ""),
            SymbolKind::List(..) => (8, 0, ""),
            SymbolKind::Set(members) => (9, members.len() as i64, ""),
            SymbolKind::Supremum => (10, 0, ""),
        }
    }

    pub(super) fn read(symbol: interned::Symbol, symbols: &Symbols) -> Self {
        let compound = |shape, parts: &[interned::Symbol]| {
            deeper(|| Self::compound(shape, parts.iter().map(|&part| Self::read(part, symbols))))
        };
        match symbols.view(symbol) {
            View::Infimum => Self::INFIMUM,
            View::Supremum => Self::SUPREMUM,
            View::EmptyList => Self(Content::EmptyList),
            View::Integer(value) => value.into(),
            View::String(content) => Self::string(symbols.text(content)),
            View::Function { name, negated, arguments } => {
                compound(Shape::Constructor { name: symbols.text(name).into(), negated }, arguments)
            }
            View::Cons(head, tail) => compound(Shape::List, &[head, tail]),
            View::Set(members) => compound(Shape::Set, members),
        }
    }

    pub(super) fn intern(&self, symbols: &mut Symbols) -> interned::Symbol {
        let parts: SmallVec<[_; 8]> = self.parts().iter().map(|part| deeper(|| part.intern(symbols))).collect();
        match self.kind() {
            SymbolKind::Infimum => interned::Symbol::INFIMUM,
            SymbolKind::Supremum => interned::Symbol::SUPREMUM,
            SymbolKind::EmptyList => interned::Symbol::EMPTY_LIST,
            SymbolKind::Integer(value) => symbols.integer(value),
            SymbolKind::String(content) => {
                let content = symbols.intern_text(content);
                symbols.string(content)
            }
            SymbolKind::Constructor { name, negated, .. } => {
                let name = symbols.intern_text(name);
                symbols.function(name, negated, &parts)
            }
            SymbolKind::List(..) => symbols.cons(parts[0], parts[1]),
            SymbolKind::Set(_) => symbols.set(parts.into_vec()),
        }
    }

    /// The value of a term of the source.
    pub(super) fn evaluate(term: &ast::Term) -> Option<Self> {
        ground::evaluate(term).map(|(symbol, symbols)| Self::read(symbol, &symbols))
    }

    fn write(&self, out: &mut dyn Write) -> fmt::Result {
        let items = |items: &[Self], out: &mut dyn Write| {
            (items.iter().enumerate()).try_for_each(|(at, item)| {
                out.write_str(if at == 0 { "" } else { "," }).and_then(|()| deeper(|| item.write(out)))
            })
        };
        match self.kind() {
            SymbolKind::Infimum => out.write_str("#inf"),
            SymbolKind::Supremum => out.write_str("#sup"),
            SymbolKind::EmptyList => out.write_str("[]"),
            SymbolKind::Integer(value) => write!(out, "{value}"),
            SymbolKind::String(content) => write_quoted(content, &mut { out }),
            SymbolKind::Constructor { name, negated, arguments } => {
                write!(out, "{}{name}", if negated { "-" } else { "" })?;
                if name.is_empty() || !arguments.is_empty() {
                    out.write_str("(")?;
                    items(arguments, out)?;
                    out.write_str(if name.is_empty() && arguments.len() == 1 { ",)" } else { ")" })?;
                }
                Ok(())
            }
            SymbolKind::List(..) => {
                let (mut rest, mut separator) = (self, "[");
                while let SymbolKind::List(head, tail) = rest.kind() {
                    out.write_str(std::mem::replace(&mut separator, ","))?;
                    deeper(|| head.write(out))?;
                    rest = tail;
                }
                if !matches!(rest.0, Content::EmptyList) {
                    out.write_str("|").and_then(|()| deeper(|| rest.write(out)))?;
                }
                out.write_str("]")
            }
            SymbolKind::Set(members) => {
                out.write_str("{").and_then(|()| items(members, out)).and_then(|()| out.write_str("}"))
            }
        }
    }
}

impl From<i64> for Symbol {
    fn from(value: i64) -> Self {
        Self(Content::Integer(value))
    }
}

/// Reads one term, and works out its arithmetic.
impl FromStr for Symbol {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let mut sources = Sources::default();
        let symbol = on_large_stack(|| {
            let undefined =
                || Diagnostic::new(&syntax::codes::SYNTAX_ERROR, format!("`{text:.60}` has no single value"));
            match Self::evaluate(&syntax::parse_arguments(&mut sources, text)?).as_ref().map(Self::parts) {
                Some([only]) => Ok(only.clone()),
                _ => Err(undefined()),
            }
        });
        symbol.map_err(|error| Reporter { sources: Arc::new(sources), silenced: Vec::new() }.error([error]))
    }
}

impl Ord for Symbol {
    fn cmp(&self, other: &Self) -> Ordering {
        match (&self.0, &other.0) {
            (Content::Integer(this), Content::Integer(that)) => this.cmp(that),
            (Content::Compound(this), Content::Compound(that)) if Arc::ptr_eq(this, that) => Ordering::Equal,
            _ => self.heading().cmp(&other.heading()).then_with(|| deeper(|| self.parts().cmp(other.parts()))),
        }
    }
}

impl PartialOrd for Symbol {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Symbol {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Symbol {}

impl Hash for Symbol {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.heading().hash(state);
        self.parts().iter().for_each(|part| deeper(|| part.hash(state)));
    }
}

impl Drop for Compound {
    fn drop(&mut self) {
        if self.parts.iter().any(|part| !part.parts().is_empty()) {
            deeper(|| self.parts.clear());
        }
    }
}

impl fmt::Display for Symbol {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        padded(out, |out| self.write(out))
    }
}

impl fmt::Debug for Symbol {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        fmt::Display::fmt(self, out)
    }
}
