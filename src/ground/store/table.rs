//! A set of rows of one width, numbered in order of arrival.

use hashbrown::HashTable;
use hashbrown::hash_table::Entry;

use crate::symbol::{Symbol, hash_symbols};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Row(pub u32);

impl Row {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Debug, Default)]
pub struct Table {
    width: usize,
    cells: Vec<Symbol>,
    lookup: HashTable<Row>,
}

impl Table {
    pub fn new(width: usize) -> Self {
        Self { width, ..Self::default() }
    }

    pub fn width(&self) -> usize {
        self.width
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.lookup.len()
    }

    pub fn rows(&self) -> impl Iterator<Item = Row> + use<> {
        (0..self.len() as u32).map(Row)
    }

    #[inline]
    pub fn get(&self, row: Row) -> &[Symbol] {
        cells_of(&self.cells, self.width, row)
    }

    #[inline]
    pub fn find(&self, symbols: &[Symbol]) -> Option<Row> {
        self.lookup.find(hash_symbols(symbols.iter().copied()), |&row| same(self.get(row), symbols)).copied()
    }

    /// The row's number, and whether it is new.
    #[inline]
    pub fn insert(&mut self, symbols: &[Symbol]) -> (Row, bool) {
        if self.lookup.len() == self.lookup.capacity() {
            self.reserve(self.len().max(1));
        }
        let Self { width, cells, lookup } = self;
        let next = Row(lookup.len() as u32);
        let hash = hash_symbols(symbols.iter().copied());
        let is_it = |&row: &Row| same(cells_of(cells, *width, row), symbols);
        match lookup.entry(hash, is_it, |&row| hash_row(cells, *width, row)) {
            Entry::Occupied(entry) => (*entry.get(), false),
            Entry::Vacant(entry) => {
                entry.insert(next);
                cells.extend_from_slice(symbols);
                (next, true)
            }
        }
    }

    /// Rebuilds the lookup in row order, which reads the cells in sequence where a rehash would jump about.
    #[cold]
    fn reserve(&mut self, more: usize) {
        let rows = self.rows();
        let hash = |&row: &Row| hash_row(&self.cells, self.width, row);
        self.lookup = HashTable::with_capacity(self.lookup.len() + more);
        for row in rows {
            self.lookup.insert_unique(hash(&row), row, hash);
        }
    }

    pub fn into_cells(self) -> Vec<Symbol> {
        self.cells
    }
}

#[inline]
fn cells_of(cells: &[Symbol], width: usize, row: Row) -> &[Symbol] {
    &cells[row.index() * width..][..width]
}

fn hash_row(cells: &[Symbol], width: usize, row: Row) -> u64 {
    hash_symbols(cells_of(cells, width, row).iter().copied())
}

/// Rows are short, and `==` on slices would call `memcmp`.
#[inline]
fn same(left: &[Symbol], right: &[Symbol]) -> bool {
    left.iter().zip(right).all(|(a, b)| a == b)
}
