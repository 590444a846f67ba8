//! A long run of plain facts, packed. Instances have millions of them, and a tree for each would cost ten times more.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{
    Application, AtomKind, Conditional, Head, Literal, LiteralKind, Name, Rule, RuleKind, Sign, Signature, Term,
    TermKind,
};
use crate::source::{Span, Spanned};

/// Positive atoms and assignments over integers, strings, applications and tuples.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Facts {
    /// Each distinct name once, and each distinct string.
    pub words: Vec<Name>,
    /// The facts one after another, each in prefix order.
    pub cells: Vec<Cell>,
    /// One per fact.
    pub spans: Vec<Span>,
    /// Each distinct predicate once, with its first fact.
    pub predicates: Vec<Spanned<(WordId, u32)>>,
    /// Likewise each function that is assigned.
    pub functions: Vec<Spanned<(WordId, u32)>>,
    /// Each distinct symbol in term position once, with its arity.
    pub constructors: Vec<(WordId, u32)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct WordId(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Cell {
    Integer(i64),
    String(WordId),
    /// A name, followed by this many arguments.
    Apply(WordId, u32),
    /// A function, followed by this many arguments and then by its value.
    Assign(WordId, u32),
}

impl Facts {
    /// That of the first fact.
    pub fn span(&self) -> Span {
        self.spans.first().copied().unwrap_or_default()
    }

    pub fn word(&self, id: WordId) -> &Name {
        &self.words[id.0 as usize]
    }

    pub fn signature(&self, (word, arity): (WordId, u32)) -> Signature {
        Signature { name: self.word(word).clone(), arity: arity as usize, negated: false }
    }

    /// The same facts as ordinary rules. Every node has the span of its whole fact.
    pub fn rules(&self) -> impl Iterator<Item = Rule> + '_ {
        let mut cells = self.cells.iter().copied();
        self.spans.iter().filter_map(move |&span| self.rule(&mut cells, span))
    }

    /// One of the facts that differ only in their names and strings, and in the magnitudes of their numbers.
    pub fn one_of_each_shape(&self) -> impl Iterator<Item = Rule> + '_ {
        let (mut rest, mut seen, mut shape) = (&self.cells[..], FxHashSet::default(), Vec::new());
        self.spans.iter().filter_map(move |&span| {
            let cells = rest.split_off(..length_of_first(rest))?;
            shape.clear();
            shape.push(cells[0]);
            shape.extend(cells[1..].iter().map(|&cell| match cell {
                Cell::Integer(value) => Cell::Integer(value.signum()),
                _ => Cell::Apply(WordId(0), cell.children()),
            }));
            (!seen.contains(&shape) && seen.insert(shape.clone()))
                .then(|| self.rule(&mut cells.iter().copied(), span))?
        })
    }

    /// Turns each assignment `f(t) := v` into an atom over `t` and `v`, of the predicate that `name_for` gives.
    pub fn flatten(&mut self, name_for: impl Fn(&Signature) -> Name) {
        let mut renamed = FxHashMap::default();
        for Spanned { node: (word, arity), span } in std::mem::take(&mut self.functions) {
            let predicate = (WordId(self.words.len() as u32), arity + 1);
            self.words.push(name_for(&self.signature((word, arity))));
            self.predicates.push(Spanned::new(predicate, span));
            renamed.insert(Cell::Assign(word, arity), Cell::Apply(predicate.0, predicate.1));
        }
        for cell in self.cells.iter_mut().filter(|cell| matches!(cell, Cell::Assign(..))) {
            *cell = renamed[&*cell];
        }
    }

    fn rule(&self, cells: &mut impl Iterator<Item = Cell>, span: Span) -> Option<Rule> {
        let kind = match cells.next()? {
            Cell::Apply(word, arity) => {
                let application = self.application(word, arity, cells, span)?;
                LiteralKind::Atom(Spanned::new(AtomKind { negated: false, application }, span))
            }
            Cell::Assign(word, arity) => {
                let target = Spanned::new(self.application(word, arity, cells, span)?, span);
                LiteralKind::Assign { target, value: self.term(cells, span)? }
            }
            Cell::Integer(_) | Cell::String(_) => return None,
        };
        let literal = Literal::signed(Sign::Positive, kind, span);
        let head = Head::Disjunction(vec![Conditional { literal, condition: Vec::new() }]);
        Some(Rule::new(RuleKind { head: Spanned::new(head, span), body: Vec::new() }, span))
    }

    fn application(
        &self,
        word: WordId,
        arity: u32,
        cells: &mut impl Iterator<Item = Cell>,
        span: Span,
    ) -> Option<Application> {
        let arguments = (0..arity).map(|_| self.term(cells, span)).collect::<Option<_>>()?;
        Some(Application { name: self.word(word).clone(), arguments })
    }

    fn term(&self, cells: &mut impl Iterator<Item = Cell>, span: Span) -> Option<Term> {
        let kind = match cells.next()? {
            Cell::Integer(value) => TermKind::Integer(value),
            Cell::String(word) => TermKind::String(self.word(word).clone()),
            Cell::Apply(word, arity) => TermKind::Constructor(self.application(word, arity, cells, span)?),
            Cell::Assign(..) => return None,
        };
        Some(Term::new(kind, span))
    }
}

impl Cell {
    fn children(self) -> u32 {
        match self {
            Self::Integer(_) | Self::String(_) => 0,
            Self::Apply(_, arity) => arity,
            Self::Assign(_, arity) => arity + 1,
        }
    }
}

/// How many cells the first fact has.
fn length_of_first(cells: &[Cell]) -> usize {
    let mut open = 1;
    let is_last = |cell: &Cell| {
        open = open + cell.children() - 1;
        open == 0
    };
    cells.iter().position(is_last).map_or(cells.len(), |last| last + 1)
}
