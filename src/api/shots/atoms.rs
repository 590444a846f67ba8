//! The atoms that a solver has ground: their literals, and the values of the external ones.

use std::ops::Not;

use super::Solver;
use crate::api::{Symbol, SymbolKind};
use crate::ground::Place;
use crate::program::{Atom, External, Lit};
use crate::symbol;
use crate::syntax::ast::Signature;

/// An atom of one solver, or with `!` its default negation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Literal(pub(super) Lit);

/// What grounding knows of an atom that may hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// It holds in every answer set.
    Fact,
    /// Its value is the caller's to assign.
    External,
    /// Its rules decide.
    Open,
}

impl Literal {
    /// As in aspif: from 1, and negative for a negation.
    pub fn number(self) -> i64 {
        let number = self.0.atom().index() as i64;
        if self.0.is_negative() { -number } else { number }
    }
}

impl Not for Literal {
    type Output = Self;

    fn not(self) -> Self {
        Self(!self.0)
    }
}

impl Solver {
    /// The literal that says that the atom holds. If grounding has not found the atom possible, it is false.
    pub fn literal(&mut self, atom: &Symbol) -> Literal {
        let atom = match self.find(atom) {
            Some(place) => self.grounder.atom(place),
            None => *self.never.get_or_insert_with(|| self.grounder.add_atom(None, Default::default())),
        };
        Literal(atom.lit())
    }

    /// The literal with this [`Literal::number`], if there is one.
    pub fn numbered(&self, number: i64) -> Option<Literal> {
        let index = usize::try_from(number.unsigned_abs())
            .ok()
            .filter(|index| (1..self.grounder.atom_count()).contains(index))?;
        let lit = Atom::from_index(index).lit();
        Some(Literal(if number < 0 { !lit } else { lit }))
    }

    /// The atom of a literal, if it has a name.
    pub fn symbol(&self, literal: Literal) -> Option<Symbol> {
        self.grounder.row_of(literal.0.atom()).map(|(predicate, arguments)| self.atom_symbol(predicate, arguments))
    }

    /// `None` if the atom cannot hold.
    pub fn status(&mut self, atom: &Symbol) -> Option<Status> {
        self.find(atom).map(|place| match self.grounder.lit(place) {
            Lit::TRUE => Status::Fact,
            lit if self.grounder.steps.is_external(lit.atom()) => Status::External,
            _ => Status::Open,
        })
    }

    /// The name, the arity and whether it is strongly negated, of each predicate that has been ground.
    pub fn predicates(&self) -> Vec<(&str, usize, bool)> {
        let is_own = |it: &&Signature| {
            !self.library.declared.value_predicates.contains_key(it) && !self.library.source.hidden.contains(it)
        };
        self.grounder.predicates().filter(is_own).map(|it| (it.name.as_str(), it.arity, it.negated)).collect()
    }

    /// The atoms of a predicate that may hold, in the order in which they were found.
    pub fn atoms(&self, name: &str, arity: usize, negated: bool) -> Vec<Symbol> {
        let predicate = Signature { name: name.into(), arity, negated };
        self.grounder
            .rows(&predicate)
            .map(|place| self.atom_symbol(&predicate, self.grounder.arguments(place)))
            .collect()
    }

    /// How many atoms may hold, of all predicates.
    pub fn atom_count(&self) -> usize {
        let signatures =
            self.predicates().into_iter().map(|(name, arity, negated)| Signature { name: name.into(), arity, negated });
        signatures.map(|predicate| self.grounder.rows(&predicate).count()).sum()
    }

    /// Gives an external atom its value for the searches that follow. `None` leaves it free. Other atoms stay as they are.
    pub fn assign_external(&mut self, literal: Literal, value: Option<bool>) {
        if self.grounder.steps.is_external(literal.0.atom()) {
            self.grounder.steps.declare((literal.0.atom(), Some(external_value(literal, value))));
        }
    }

    /// Makes an external atom false for good, so that all that rests on it can be dropped.
    pub fn release_external(&mut self, literal: Literal) {
        if self.grounder.steps.is_external(literal.0.atom()) {
            self.grounder.steps.declare((literal.0.atom(), None));
        }
    }

    fn atom_symbol(&self, predicate: &Signature, arguments: &[symbol::Symbol]) -> Symbol {
        let arguments = arguments.iter().map(|&argument| Symbol::read(argument, self.grounder.symbols()));
        Symbol::signed(&predicate.name, predicate.negated, arguments)
    }

    /// The predicate and the arguments, if the symbol can be an atom.
    pub(super) fn row(&mut self, atom: &Symbol) -> Option<(Signature, Vec<symbol::Symbol>)> {
        let SymbolKind::Constructor { name, negated, arguments } = atom.kind() else { return None };
        let row = arguments.iter().map(|argument| argument.intern(self.grounder.symbols_mut())).collect();
        (!name.is_empty()).then(|| (Signature { name: name.into(), arity: arguments.len(), negated }, row))
    }

    fn find(&mut self, atom: &Symbol) -> Option<Place> {
        let (predicate, arguments) = self.row(atom)?;
        self.grounder.find(predicate, &arguments)
    }
}

pub(super) fn external_value(literal: Literal, value: Option<bool>) -> External {
    match value.map(|holds| holds != literal.0.is_negative()) {
        None => External::Free,
        Some(true) => External::True,
        Some(false) => External::False,
    }
}
