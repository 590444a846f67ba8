//! The direct engine's values: a variable for each ground term, a superset of its values, and constraints on them.
//!
//! Only definedness needs to be founded, so a term is one atom and one variable, and a value is a plain constraint.
//! Until grounding ends, a value that is no integer has a provisional code that says nothing of its order.

mod arithmetic;
mod auxiliary;
mod compare;
mod finish;
mod image;
mod inverses;
mod narrowing;
mod overflow;
mod quantity;
mod restriction;
mod widening;

use std::hash::{BuildHasher, Hash};

pub use compare::Domains;

use hashbrown::HashTable;
pub use image::Precision;
use inverses::Pick;
use overflow::Overflows;
pub use quantity::{Linear, Quantity, Unknown};
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use smallvec::SmallVec;
pub use widening::{Probe, Widening};

use super::builder::{UNKNOWN, Writer};
use super::eval::Tuple;
use super::progress::Progress;
use super::store::{RelationId, Row, spread};
use crate::program::kinds::{Interval, Posting};
use crate::program::{Atom, Comparator, Constraint, Decoder, IntervalSet, Lit, SetId, Value, Variable};
use crate::symbol::{Symbol, Symbols};
use crate::syntax::ast::BinaryOp;

pub const PLAIN: Value = Decoder::PLAIN_LIMIT;

#[derive(Debug, Default)]
pub struct Values {
    domains: Vec<IntervalSet>,
    sets: Interner<IntervalSet>,
    constraints: Interner<Constraint>,
    /// The atom of each constraint, in rising order.
    atoms: Vec<Atom>,
    /// Constraints met while a rule is explored. Their atoms follow `UNKNOWN`.
    scratch: Interner<Constraint>,
    /// For each function that is searched by value, the rows that can have each value.
    by_value: FxHashMap<RelationId, FxHashMap<Value, SmallVec<[Row; 2]>>>,
    /// The values that complete the other arguments of a relation of facts, by position.
    pub columns: FxHashMap<(RelationId, usize, Tuple), SetId>,
    subterms: FxHashMap<Subterm, Variable>,
    definitions: FxHashMap<Variable, Definition>,
    postings: Vec<Posting>,
    picks: Vec<Pick>,
    pub overflows: Overflows,
    pub widening: Widening,
    /// For a relation and arguments of which some are unknown: whether it has such a row, and the row's value.
    pub look_ups: FxHashMap<(RelationId, Vec<Quantity>), (Lit, Option<Variable>)>,
    pub assignment_atoms: FxHashMap<(Variable, Value), Lit>,
    /// The terms that choices give values to.
    pub chosen: FxHashSet<Variable>,
    handed: finish::Handed,
}

/// What an auxiliary variable stands for.
#[derive(Debug, PartialEq, Eq, Hash)]
enum Subterm {
    Indicator(Lit),
    /// These two equal the expression if the literal holds. The second is 0 if not.
    Copy(Lit, Linear),
    When(Lit, Linear),
    Absolute(Linear),
    Quotient(Linear, i64),
    Binary(BinaryOp, Variable, Variable),
}

/// What always holds of an auxiliary variable, for narrowing to follow.
#[derive(Debug)]
enum Definition {
    Constraints(SmallVec<[Lit; 2]>),
    Posting(Posting),
}

/// Writes constraints on values, and the rules that tie them to atoms.
pub struct Encoder<'a> {
    pub values: &'a mut Values,
    pub out: Writer<'a>,
    pub symbols: &'a mut Symbols,
    pub progress: &'a mut Progress,
}

impl Values {
    pub fn new_variable(&mut self, domain: IntervalSet) -> Variable {
        self.domains.push(domain);
        Variable(self.domains.len() as u32 - 1)
    }

    pub fn domain(&self, variable: Variable) -> &IntervalSet {
        &self.domains[variable.0 as usize]
    }

    fn ends(&self, variable: Variable) -> (Value, Value) {
        self.domain(variable).bounds().unwrap_or_default()
    }

    pub fn unknown(&self, variable: Variable) -> Unknown {
        let (low, high) = self.ends(variable);
        Unknown::variable(variable, Interval::new(low, high))
    }

    pub fn domain_mut(&mut self, variable: Variable) -> &mut IntervalSet {
        &mut self.domains[variable.0 as usize]
    }

    pub fn is_constraint(&self, lit: Lit) -> bool {
        self.constraint_of(lit.atom()).is_some()
    }

    /// The variable `x`, if the literal is `x = v`.
    pub fn term_fixed_by(&self, lit: Lit) -> Option<Variable> {
        match self.constraint_of(lit.atom())? {
            Constraint::Linear { terms, comparator: Comparator::Equal, .. }
                if terms.len() == 1 && !lit.is_negative() =>
            {
                Some(terms[0].1)
            }
            _ => None,
        }
    }

    /// Whether some value is no integer.
    pub fn is_coded(&self, variable: Variable) -> bool {
        self.domain(variable).bounds().is_some_and(|(_, high)| high > PLAIN)
    }

    /// The mean number of values, from a sample.
    pub fn mean_width(&self, variables: &[Variable]) -> f64 {
        let sample = variables.iter().step_by(variables.len() / 16 + 1);
        let count = sample.len().max(1) as f64;
        sample.map(|&variable| self.domain(variable).len() as f64).sum::<f64>() / count
    }

    /// The rows of a complete function whose terms can have this value.
    pub fn rows_with(
        &mut self,
        function: RelationId,
        variables: &[Variable],
        value: Symbol,
        symbols: &Symbols,
    ) -> SmallVec<[Row; 2]> {
        let index = self.by_value.entry(function).or_insert_with(|| {
            let mut index = FxHashMap::<Value, SmallVec<_>>::default();
            for (row, variable) in variables.iter().enumerate() {
                self.domains[variable.0 as usize]
                    .iter()
                    .for_each(|code| index.entry(code).or_default().push(Row(row as u32)));
            }
            index
        });
        index.get(&code_of(value, symbols)).cloned().unwrap_or_default()
    }

    /// The atom that holds exactly when the constraint does.
    fn atom_for(&mut self, constraint: Constraint, out: &mut Writer) -> Lit {
        if out.is_exploring() {
            return Atom::from_index(UNKNOWN.index() + 1 + self.scratch.intern(constraint)).lit();
        }
        let position = self.constraints.intern(constraint);
        if position == self.atoms.len() {
            self.atoms.push(out.builder().new_atom());
        }
        self.atoms[position].lit()
    }

    fn constraint_of(&self, atom: Atom) -> Option<&Constraint> {
        match atom.index().checked_sub(UNKNOWN.index() + 1) {
            Some(position) => self.scratch.items.get(position),
            None => self.atoms.binary_search(&atom).ok().map(|position| &self.constraints.items[position]),
        }
    }

    /// Drops what was read off relations, which are about to grow.
    pub fn forget_relations(&mut self) {
        (self.by_value, self.columns, self.look_ups) = Default::default();
    }

    pub fn forget_scratch(&mut self) {
        if !self.scratch.items.is_empty() {
            self.scratch = Interner::default();
        }
    }

    pub fn intern_set(&mut self, set: IntervalSet) -> SetId {
        SetId(self.sets.intern(set) as u32)
    }

    pub fn set(&self, id: SetId) -> &IntervalSet {
        &self.sets.items[id.0 as usize]
    }
}

/// A variable in the form that a slot can hold.
pub fn handle_of(variable: Variable) -> Symbol {
    Symbol::small(variable.0.into()).unwrap_or_default()
}

pub fn variable_of(handle: Symbol) -> Variable {
    Variable(handle.as_small().unwrap_or_default() as u32)
}

pub fn code_of(symbol: Symbol, symbols: &Symbols) -> Value {
    symbols.as_integer(symbol).map_or_else(|| PLAIN + 1 + symbol.stored_index() as Value, Value::from)
}

/// The symbol behind a provisional code.
fn coded_symbol(code: Value) -> Symbol {
    Symbol::stored((code - PLAIN - 1) as u32)
}

pub fn symbol_of(code: Value, symbols: &mut Symbols) -> Symbol {
    if code > PLAIN { coded_symbol(code) } else { symbols.integer(code as i64) }
}

pub fn plain_part(set: &IntervalSet) -> IntervalSet {
    set.intersection(&IntervalSet::range(-PLAIN, PLAIN))
}

pub fn coded_part(set: &IntervalSet) -> IntervalSet {
    set.intersection(&IntervalSet::range(PLAIN + 1, Value::MAX))
}

/// Numbers distinct items in order of arrival.
#[derive(Debug)]
struct Interner<T> {
    items: Vec<T>,
    /// Part of each item's hash, so that growing the table reads no item, and its number.
    lookup: HashTable<(u32, u32)>,
}

impl<T> Default for Interner<T> {
    fn default() -> Self {
        Self { items: Vec::new(), lookup: HashTable::new() }
    }
}

impl<T: Hash + Eq> Interner<T> {
    fn intern(&mut self, item: T) -> usize {
        let hash = FxBuildHasher.hash_one(&item) as u32;
        let same = |&(other, position): &(u32, u32)| other == hash && self.items[position as usize] == item;
        let entry = self.lookup.entry(spread(hash), same, |&(hash, _)| spread(hash));
        let position = entry.or_insert((hash, self.items.len() as u32)).get().1 as usize;
        if position == self.items.len() {
            self.items.push(item);
        }
        position
    }
}
