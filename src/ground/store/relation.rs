//! One relation: its rows, their atoms, its indexes and its statistics.

use itertools::Itertools;

use super::index::{Index, Key};
use super::{ComponentId, RelationId, Row, Table};
use crate::ground::builder::Builder;
use crate::ground::eval::Evaluator;
use crate::ground::tuning::SAMPLED_ROWS;
use crate::program::{Atom, Form, Lit, Variable};
use crate::rewrite::Core;
use crate::source::Span;
use crate::symbol::{Symbol, Symbols};
use crate::syntax::ast::Signature;

/// What the rows stand for. Directives are relations too, so that they are ground like any rule.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Role {
    Predicate(Signature),
    Function(Signature),
    Auxiliary,
    ShownTerms,
    Edges,
    /// Rows of that predicate.
    Projected(RelationId),
    /// Rows of that predicate, each followed by a value, a priority and a modifier.
    Heuristics(RelationId, Box<[Span; 3]>),
}

impl Role {
    /// Whether later steps can name it.
    pub fn is_lasting(&self) -> bool {
        matches!(self, Self::Predicate(_) | Self::Function(_))
    }

    /// How the rows of a predicate or of `#show` print, and whether they are shown.
    pub fn form(&self, core: &Core, symbols: &mut Symbols) -> Option<(Form, bool)> {
        let Self::Predicate(signature) = self else { return (*self == Self::ShownTerms).then_some((Form::Term, true)) };
        let form = match core.value_predicates.get(signature) {
            Some(function) => Form::Value { name: symbols.intern_text(function) },
            None => Form::Atom { name: symbols.intern_text(&signature.name), negated: signature.negated },
        };
        Some((form, core.visibility.predicates.contains(signature)))
    }
}

#[derive(Clone, Copy, Debug)]
pub struct IndexId(u32);

#[derive(Debug)]
pub struct Relation {
    pub role: Role,
    pub table: Table,
    /// Each row's atom, or `Lit::TRUE` for a fact.
    pub lits: Vec<Lit>,
    /// Some row is not a fact, or was not. Until then `lits` need not be read, which spares a cache miss.
    has_atoms: bool,
    has_false_rows: bool,
    /// For a function, each row's variable.
    pub variables: Vec<Variable>,
    /// No rule is left that could add a row.
    pub complete: bool,
    /// Every row is sure to be a fact.
    pub certain: bool,
    /// Earlier grounding has left rows that are not sure to be facts.
    pub has_guesses: bool,
    /// The terms before this row have all their rules.
    pub closed: Row,
    /// The strongly connected component of positive dependencies.
    pub component: ComponentId,
    /// In a fixpoint, rows below `old` come from earlier rounds and rows from `visible` on wait for the next.
    pub old: Row,
    pub visible: Row,
    /// Rows that are new, or whose values changed, since the round began.
    pub changed: Vec<Row>,
    /// Whether a fixpoint reads `changed`.
    pub watched: bool,
    /// Atoms that were needed under `not` before any rule derived them.
    awaited: Option<Box<(Table, Vec<Atom>)>>,
    indexes: Vec<Index>,
    /// Estimates for each column, and the number of rows when they were made.
    distinct: (Vec<f64>, usize),
}

impl Relation {
    pub fn new(role: Role, width: usize) -> Self {
        Self {
            role,
            table: Table::new(width),
            lits: Vec::new(),
            has_atoms: false,
            has_false_rows: false,
            variables: Vec::new(),
            complete: false,
            certain: false,
            has_guesses: false,
            closed: Row(0),
            component: ComponentId::default(),
            old: Row(0),
            visible: Row(0),
            changed: Vec::new(),
            watched: false,
            awaited: None,
            indexes: Vec::new(),
            distinct: (Vec::new(), 0),
        }
    }

    pub fn is_function(&self) -> bool {
        matches!(self.role, Role::Function(_))
    }

    pub fn end(&self) -> Row {
        Row(self.table.len() as u32)
    }

    #[inline]
    pub fn lit(&self, row: Row) -> Lit {
        if self.has_atoms { self.lits[row.index()] } else { Lit::TRUE }
    }

    /// Records that a row may hold, or that it does. Gives its number and whether it is new. A row whose atom has turned
    /// out false is new again, with another atom.
    #[inline]
    pub fn derive(&mut self, symbols: &[Symbol], is_fact: bool, out: &mut Builder) -> (Row, bool) {
        let (row, is_added) = self.table.insert(symbols);
        let is_new = is_added || (self.has_false_rows && self.lit(row) == Lit::FALSE);
        if is_new {
            let awaited = self.awaited_atom(symbols);
            self.has_atoms |= !is_fact || awaited.is_some();
            let lit = awaited.map_or_else(|| if is_fact { Lit::TRUE } else { out.new_atom().lit() }, Atom::lit);
            if is_added { self.lits.push(lit) } else { self.lits[row.index()] = lit }
        }
        if is_fact && self.lit(row) != Lit::TRUE {
            out.fact(std::mem::replace(&mut self.lits[row.index()], Lit::TRUE).atom());
        }
        (row, is_new)
    }

    /// Records what search has found out about a row's atom, once and for all.
    pub fn settle(&mut self, row: Row, holds: bool) {
        self.lits[row.index()] = Lit::constant(holds);
        self.has_false_rows |= !holds;
    }

    /// Whether it has rows from before the grounding at hand. That is known until the first rule runs.
    pub fn has_past(&self) -> bool {
        self.visible > Row(0)
    }

    /// Readies it for more rules.
    pub fn reopen(&mut self) {
        self.has_guesses |= !self.certain && self.has_past();
        self.complete = false;
        // These are keyed on the constants of rules that are gone.
        self.indexes.retain(|index| index.key.computed.is_none());
    }

    /// Whether the row may hold.
    pub fn holds(&self, symbols: &[Symbol]) -> bool {
        self.table.find(symbols).is_some_and(|row| self.lit(row) != Lit::FALSE)
    }

    #[inline]
    pub fn awaited_atom(&self, symbols: &[Symbol]) -> Option<Atom> {
        let (table, atoms) = self.awaited.as_deref()?;
        Some(atoms[table.find(symbols)?.index()])
    }

    pub fn awaited_row(&self, place: Row) -> Option<&[Symbol]> {
        Some(self.awaited.as_deref()?.0.get(place))
    }

    /// The atom that a row will have if it is ever derived, and its place among such rows.
    pub fn await_row(&mut self, symbols: &[Symbol], out: &mut Builder) -> (Atom, Row) {
        let (table, atoms) = &mut **self.awaited.get_or_insert_with(|| Box::new((Table::new(symbols.len()), vec![])));
        let (row, is_new) = table.insert(symbols);
        if is_new {
            atoms.push(out.new_atom());
        }
        (atoms[row.index()], row)
    }

    /// Lets every goal see every row.
    pub fn reveal(&mut self) {
        (self.old, self.visible) = (self.end(), self.end());
    }

    pub fn finish(&mut self) {
        self.complete = true;
        self.watched = false;
        self.reveal();
        self.awaited = None;
        self.changed = Vec::new();
    }

    pub fn index_on(&mut self, key: Key) -> IndexId {
        let position = self.indexes.iter().position(|index| index.key == key).unwrap_or_else(|| {
            self.indexes.push(Index::new(key));
            self.indexes.len() - 1
        });
        IndexId(position as u32)
    }

    #[inline]
    pub fn first_with(&mut self, index: IndexId, hash: u64, eval: &mut Evaluator) -> Row {
        self.indexes[index.0 as usize].first(hash, &self.table, eval)
    }

    #[inline]
    pub fn next_with(&self, index: IndexId, row: Row) -> Row {
        self.indexes[index.0 as usize].after(row)
    }

    /// By how much fixing this column divides the number of rows: one over the chance that two rows agree on it.
    pub fn distinct(&mut self, column: usize) -> f64 {
        let rows = self.table.len();
        if rows <= 1 {
            return 1.0;
        }
        if self.distinct.1 * 2 <= rows {
            let mut rng = fastrand::Rng::with_seed(rows as u64);
            let exact = rows <= SAMPLED_ROWS;
            let sample = (0..rows.min(SAMPLED_ROWS)).map(|row| Row(if exact { row } else { rng.usize(..rows) } as u32));
            let sample = sample.collect_vec();
            let estimate = |column: usize| {
                let values = sample.iter().map(|&row| self.table.get(row)[column].bits()).sorted_unstable();
                let agreeing: usize = values.dedup_with_count().map(|(count, _)| count * count).sum();
                let trivial = if exact { 0 } else { sample.len() };
                ((sample.len().pow(2) - trivial) as f64 / (agreeing - trivial) as f64).min(rows as f64)
            };
            self.distinct = ((0..self.table.width()).map(estimate).collect(), rows);
        }
        self.distinct.0[column]
    }
}
