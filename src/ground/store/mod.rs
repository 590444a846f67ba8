//! Relations: the atoms of each predicate, and the terms of each function, that may hold.

mod index;
mod relation;
mod table;

use std::ops;

pub use index::{ComputedKey, Key, Path, Summands, hash_key, hash_sum, spread};
pub use relation::{IndexId, Relation, Role};
use rustc_hash::{FxHashMap, FxHashSet};
pub use table::{Row, Table};

use super::builder::{Sink, Writer};
use crate::program::{Atom, Lit};
use crate::source::Span;
use crate::symbol::Symbol;
use crate::syntax::ast::Signature;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct RelationId(pub u32);

/// Tells the strongly connected components of positive dependencies apart.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct ComponentId(pub u32);

/// The watched relations that have changed rows.
#[derive(Debug, Default)]
pub struct Touched {
    pub predicates: Vec<RelationId>,
    pub functions: Vec<RelationId>,
}

#[derive(Debug, Default)]
pub struct Relations {
    all: Vec<Relation>,
    named: FxHashMap<Role, RelationId>,
    pub touched: Touched,
    /// The atoms that search was told of, in order, each with its place among the awaited rows.
    awaited: Vec<(Atom, RelationId, Row)>,
    /// The atoms of complete relations, as sets.
    atom_sets: FxHashMap<RelationId, FxHashSet<Lit>>,
    /// The external atoms that no rule derives, and those that have got their first in the grounding at hand.
    declared: FxHashSet<Lit>,
    redeemed: FxHashSet<Lit>,
    /// The first that the grounding at hand has made.
    first_atom: usize,
    /// Kept if the program grows in steps: each new row, and each closed term that is assigned again, with its rule.
    pub journal: Option<Vec<(RelationId, Row, Span)>>,
    /// Those that have been discarded, for use again.
    vacant: Vec<RelationId>,
}

impl Relations {
    pub fn len(&self) -> usize {
        self.all.len()
    }

    pub fn ids(&self) -> impl Iterator<Item = RelationId> + use<> {
        (0..self.all.len() as u32).map(RelationId)
    }

    pub fn auxiliary(&mut self, width: usize) -> RelationId {
        self.add(Relation::new(Role::Auxiliary, width))
    }

    /// The one relation that plays this role.
    pub fn named(&mut self, role: Role, width: usize) -> RelationId {
        self.find(&role).unwrap_or_else(|| {
            let id = self.add(Relation::new(role.clone(), width));
            self.named.insert(role, id);
            id
        })
    }

    fn add(&mut self, relation: Relation) -> RelationId {
        let Some(id) = self.vacant.pop() else {
            self.all.push(relation);
            return RelationId(self.all.len() as u32 - 1);
        };
        self[id] = relation;
        id
    }

    /// Readies them for more rules. Only predicates and functions last.
    pub fn reopen(&mut self, first_atom: usize) {
        (self.atom_sets, self.redeemed, self.first_atom) = (FxHashMap::default(), FxHashSet::default(), first_atom);
        self.vacant.clear();
        for id in self.ids() {
            if self[id].role.is_lasting() {
                self[id].reopen();
            } else {
                let gone = std::mem::replace(&mut self[id], Relation::new(Role::Auxiliary, 0));
                self.named.remove(&gone.role);
                self.vacant.push(id);
            }
        }
    }

    #[inline]
    pub fn note_in_journal(&mut self, id: RelationId, row: Row, rule: Span) {
        if let Some(journal) = &mut self.journal {
            journal.push((id, row, rule));
        }
    }

    pub fn predicate(&mut self, signature: Signature) -> RelationId {
        let width = signature.arity;
        self.named(Role::Predicate(signature), width)
    }

    pub fn function(&mut self, signature: Signature) -> RelationId {
        let width = signature.arity;
        self.named(Role::Function(signature), width)
    }

    pub fn find(&self, role: &Role) -> Option<RelationId> {
        self.named.get(role).copied()
    }

    /// Lets a fixpoint follow the relation. The rows that are not yet visible count as fresh.
    pub fn watch(&mut self, id: RelationId) {
        self[id].watched = true;
        (self[id].visible.0..self[id].end().0).for_each(|row| self.note_change(id, Row(row)));
    }

    #[inline]
    pub fn note_change(&mut self, id: RelationId, row: Row) {
        let (relation, touched) = (&mut self.all[id.0 as usize], &mut self.touched);
        if relation.watched {
            if relation.changed.is_empty() {
                if relation.is_function() { &mut touched.functions } else { &mut touched.predicates }.push(id);
            }
            relation.changed.push(row);
        }
    }

    /// The atom that a row will have if it is ever derived.
    pub fn await_atom(&mut self, id: RelationId, row: &[Symbol], out: &mut Writer) -> Atom {
        let (atom, place) = self[id].await_row(row, out.builder());
        if out.sink() == Sink::Search && self.awaited.last().is_none_or(|&(last, ..)| last < atom) {
            self.awaited.push((atom, id, place));
        }
        atom
    }

    /// The row of an atom that search was told of.
    pub fn awaited_row(&self, atom: Atom) -> Option<(RelationId, &[Symbol])> {
        let &(_, id, place) = self.awaited.get(atom.index().checked_sub(self.awaited.first()?.0.index())?)?;
        Some((id, self[id].awaited_row(place)?))
    }

    /// Whether the literal is the atom of a row that a rule of the grounding at hand derives. The relation is complete.
    pub fn has_derived(&mut self, id: RelationId, lit: Lit) -> bool {
        let is_own =
            (lit.atom().index() >= self.first_atom || self.redeemed.contains(&lit)) && !self.declared.contains(&lit);
        is_own
            && self
                .atom_sets
                .entry(id)
                .or_insert_with(|| self.all[id.0 as usize].lits.iter().copied().collect())
                .contains(&lit)
    }

    /// `#external` alone has made the atom possible.
    pub fn note_declared(&mut self, lit: Lit) {
        self.declared.insert(lit);
    }

    /// A rule has the atom of an existing row in its head.
    #[inline]
    pub fn note_derived_again(&mut self, lit: Lit) {
        if !self.declared.is_empty() && self.declared.remove(&lit) {
            self.redeemed.insert(lit);
        }
    }

    pub fn into_relations(self) -> impl Iterator<Item = Relation> {
        self.all.into_iter()
    }
}

impl ops::Index<RelationId> for Relations {
    type Output = Relation;

    #[inline]
    fn index(&self, id: RelationId) -> &Relation {
        &self.all[id.0 as usize]
    }
}

impl ops::IndexMut<RelationId> for Relations {
    #[inline]
    fn index_mut(&mut self, id: RelationId) -> &mut Relation {
        &mut self.all[id.0 as usize]
    }
}
