//! A long run of plain facts, packed. Instances have millions of them, and a tree for each would cost ten times more.

use super::{
    Application, AtomKind, Conditional, Head, Literal, LiteralKind, Name, Rule, RuleKind, Sign, Signature, Term,
    TermKind,
};
use crate::source::{Span, Spanned};

/// Facts of positive atoms over integers, strings, applications and tuples.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Facts {
    /// Each distinct name once, and each distinct string.
    pub words: Vec<Name>,
    /// The atoms one after another, each in prefix order.
    pub cells: Vec<Cell>,
    /// One per fact.
    pub spans: Vec<Span>,
    /// Each distinct predicate once, with its first fact.
    pub predicates: Vec<Spanned<(WordId, u32)>>,
    /// Each distinct symbol in term position once, with its arity.
    pub constructors: Vec<(WordId, u32)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct WordId(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cell {
    Integer(i64),
    String(WordId),
    /// A name, followed by this many arguments.
    Apply(WordId, u32),
}

impl Facts {
    pub fn word(&self, id: WordId) -> &Name {
        &self.words[id.0 as usize]
    }

    pub fn signature(&self, (word, arity): (WordId, u32)) -> Signature {
        Signature { name: self.word(word).clone(), arity: arity as usize, negated: false }
    }

    /// The same facts as ordinary rules. Every node has the span of its whole fact.
    pub fn rules(&self) -> impl Iterator<Item = Rule> + '_ {
        let mut cells = self.cells.iter().copied();
        self.spans.iter().filter_map(move |&span| {
            let TermKind::Constructor(application) = self.term(&mut cells, span)?.node else { return None };
            let atom = Spanned::new(AtomKind { negated: false, application }, span);
            let literal = Literal::signed(Sign::Positive, LiteralKind::Atom(atom), span);
            let head = Head::Disjunction(vec![Conditional { literal, condition: Vec::new() }]);
            Some(Rule::new(RuleKind { head: Spanned::new(head, span), body: Vec::new() }, span))
        })
    }

    fn term(&self, cells: &mut impl Iterator<Item = Cell>, span: Span) -> Option<Term> {
        let kind = match cells.next()? {
            Cell::Integer(value) => TermKind::Integer(value),
            Cell::String(word) => TermKind::String(self.word(word).clone()),
            Cell::Apply(word, arity) => TermKind::Constructor(Application {
                name: self.word(word).clone(),
                arguments: (0..arity).map(|_| self.term(cells, span)).collect::<Option<_>>()?,
            }),
        };
        Some(Term::new(kind, span))
    }
}
