//! Facts from the caller's own data, which never pass through text.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Symbol, SymbolKind};
use crate::diagnostic::Diagnostic;
use crate::rewrite::build;
use crate::source::{Sources, Span, Spanned};
use crate::syntax::ast::{
    self, Application, AtomKind, Builtin, Cell, Directive, Literal, LiteralKind, Name, Sign, Statement, Term, TermKind,
    UnaryOp, WordId,
};
use crate::syntax::codes::NESTING_TOO_DEEP;

/// As in the source.
const MAX_DEPTH: usize = 1000;

/// Atoms and values of functions, for the part `base`. They mean what the same facts would mean in a file.
///
/// ```
/// use flasp::{Facts, Input, Symbol};
///
/// let mut facts = Facts::new();
/// facts.add_atom("wants", &[Symbol::string("tea")]);
/// facts.add_value("cost", &[Symbol::string("tea")], &3.into());
/// let program = Input::new().text("bill.flp", "pays(cost(X)) :- wants(X). #show pays/1.").facts(facts).load()?;
/// assert_eq!(program.solve(&Default::default())?.next().unwrap()?.to_string(), "pays(3)");
/// # Ok::<(), flasp::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Facts {
    packed: ast::Facts,
    count: usize,
    words: FxHashMap<Name, WordId>,
    heads: FxHashSet<Cell>,
    constructors: FxHashSet<(WordId, u32)>,
    /// Those that hold what packed facts cannot: a name, arguments, and perhaps a value.
    others: Vec<(Name, Vec<Symbol>, Option<Symbol>)>,
    empty_tables: Vec<Directive>,
}

impl Facts {
    /// No facts.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds `predicate(arguments).` The name may begin with `-`.
    pub fn add_atom(&mut self, predicate: &str, arguments: &[Symbol]) {
        self.add(predicate, arguments, None);
    }

    /// Adds `function(arguments) := value.`
    pub fn add_value(&mut self, function: &str, arguments: &[Symbol], value: &Symbol) {
        self.add(function, arguments, Some(value));
    }

    /// Says that a predicate has no facts on purpose, whatever its arity, so that no warning calls it undefined.
    pub fn add_empty_predicate(&mut self, name: &str) {
        self.empty_tables.push(Directive::EmptyTable { name: name.trim_start_matches('-').into(), is_function: false });
    }

    /// Makes a name with any arguments a function that has no values. Otherwise it would be a constructor.
    pub fn add_empty_function(&mut self, name: &str) {
        self.empty_tables.push(Directive::EmptyTable { name: name.into(), is_function: true });
    }

    fn add(&mut self, name: &str, arguments: &[Symbol], value: Option<&Symbol>) {
        let (start, word, arity) = (self.packed.cells.len(), self.word(name), arguments.len() as u32);
        let head = if value.is_some() { Cell::Assign(word, arity) } else { Cell::Apply(word, arity) };
        self.packed.cells.push(head);
        if name.starts_with('-') || !arguments.iter().chain(value).all(|symbol| self.pack(symbol, 0)) {
            self.packed.cells.truncate(start);
            return self.others.push((name.into(), arguments.to_vec(), value.cloned()));
        }
        self.count += 1;
        if self.heads.insert(head) {
            let known = if value.is_some() { &mut self.packed.functions } else { &mut self.packed.predicates };
            known.push(Spanned::new((word, arity), Span::default()));
        }
    }

    fn word(&mut self, text: &str) -> WordId {
        self.words.get(text).copied().unwrap_or_else(|| {
            let id = WordId(self.packed.words.len() as u32);
            self.packed.words.push(text.into());
            self.words.insert(text.into(), id);
            id
        })
    }

    fn pack(&mut self, symbol: &Symbol, depth: usize) -> bool {
        let (cell, arguments) = match symbol.kind() {
            SymbolKind::Integer(value) => (Cell::Integer(value), &[][..]),
            SymbolKind::String(content) => (Cell::String(self.word(content)), &[][..]),
            SymbolKind::Constructor { name, negated: false, arguments } if depth < MAX_DEPTH / 10 => {
                let constructor = (self.word(name), arguments.len() as u32);
                self.packed.constructors.extend(self.constructors.insert(constructor).then_some(constructor));
                (Cell::Apply(constructor.0, constructor.1), arguments)
            }
            _ => return false,
        };
        self.packed.cells.push(cell);
        arguments.iter().all(|argument| self.pack(argument, depth + 1))
    }

    pub(super) fn into_statements(self, sources: &mut Sources) -> Result<Vec<Statement>, Diagnostic> {
        let (span, mut packed) = (sources.stand_in("<facts>", "the facts that the caller has added"), self.packed);
        packed.spans = vec![span; self.count];
        packed.predicates.iter_mut().chain(&mut packed.functions).for_each(|first| first.span = span);
        let mut statements = Vec::from_iter((self.count > 0).then_some(Statement::Facts(packed)));
        statements.extend(self.empty_tables.into_iter().map(|it| Statement::Directive(Spanned::new(it, span))));
        for (name, arguments, value) in self.others {
            let too_deep = || {
                Diagnostic::new(&NESTING_TOO_DEEP, format!("a fact of `{name}` is nested too deeply")).label(span, "")
            };
            let arguments =
                arguments.iter().map(|it| term_of(it, span, 0)).collect::<Option<_>>().ok_or_else(too_deep)?;
            let application = Application { name: name.trim_start_matches('-').into(), arguments };
            let kind = match value {
                Some(value) => LiteralKind::Assign {
                    target: Spanned::new(application, span),
                    value: term_of(&value, span, 0).ok_or_else(too_deep)?,
                },
                None => LiteralKind::Atom(Spanned::new(AtomKind { negated: name.starts_with('-'), application }, span)),
            };
            let head = build::plain_head(Literal::signed(Sign::Positive, kind, span));
            statements.push(Statement::Rule(build::rule(head, Vec::new(), span)));
        }
        Ok(statements)
    }
}

/// `None` if it is nested more deeply than source text may be.
pub(super) fn term_of(symbol: &Symbol, span: Span, depth: usize) -> Option<Term> {
    (depth < MAX_DEPTH).then_some(())?;
    let part = |part: &Symbol| term_of(part, span, depth + 1);
    let kind = match symbol.kind() {
        SymbolKind::Integer(value) => TermKind::Integer(value),
        SymbolKind::String(content) => TermKind::String(content.into()),
        SymbolKind::Infimum => TermKind::Infimum,
        SymbolKind::Supremum => TermKind::Supremum,
        SymbolKind::Constructor { name, negated, arguments } => {
            let term = build::constructor(name.into(), arguments.iter().map(part).collect::<Option<_>>()?, span);
            if negated { TermKind::Unary(UnaryOp::Minus, Box::new(term)) } else { term.node }
        }
        SymbolKind::Set(members) => TermKind::Builtin(Builtin::Set, members.iter().map(part).collect::<Option<_>>()?),
        SymbolKind::EmptyList | SymbolKind::List(..) => {
            let (mut items, mut rest) = (Vec::new(), symbol);
            while let SymbolKind::List(head, tail) = rest.kind() {
                items.push(part(head)?);
                rest = tail;
            }
            let tail = if matches!(rest.kind(), SymbolKind::EmptyList) { None } else { Some(Box::new(part(rest)?)) };
            TermKind::List(items, tail)
        }
    };
    Some(Term::new(kind, span))
}
