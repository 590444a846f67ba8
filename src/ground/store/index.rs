//! A hash index on parts of rows, brought up to date when it is used.

use hashbrown::HashTable;
use smallvec::SmallVec;

use super::{Row, Table};
use crate::symbol::{Symbol, Symbols, View, hash_symbols};

/// A column, and then an argument position at each level below it.
pub type Path = SmallVec<[u32; 2]>;

/// Rows with one hash form a chain in rising order. Keys may share a hash, so the reader still matches each row.
#[derive(Clone, Debug)]
pub struct Index {
    pub paths: Vec<Path>,
    chains: HashTable<Chain>,
    next: Vec<Row>,
}

#[derive(Clone, Copy, Debug)]
struct Chain {
    hash: u32,
    first: Row,
    last: Row,
}

/// Ends a chain, and is past every limit on rows.
const END: Row = Row(u32::MAX);

impl Index {
    pub fn new(paths: Vec<Path>) -> Self {
        Self { paths, chains: HashTable::new(), next: Vec::new() }
    }

    /// The first row whose key hashes to `hash`, or a row past every limit.
    #[inline]
    pub fn first(&mut self, hash: u64, table: &Table, symbols: &Symbols) -> Row {
        if self.next.len() < table.len() {
            self.catch_up(table, symbols);
        }
        let hash = hash as u32;
        self.chains.find(spread(hash), |chain| chain.hash == hash).map_or(END, |chain| chain.first)
    }

    #[inline]
    pub fn after(&self, row: Row) -> Row {
        self.next[row.index()]
    }

    fn catch_up(&mut self, table: &Table, symbols: &Symbols) {
        for row in (self.next.len() as u32..table.len() as u32).map(Row) {
            self.next.push(END);
            let hash = hash_key(&self.paths, table.get(row), symbols) as u32;
            self.chains
                .entry(spread(hash), |chain| chain.hash == hash, |chain| spread(chain.hash))
                .and_modify(|chain| self.next[std::mem::replace(&mut chain.last, row).index()] = row)
                .or_insert(Chain { hash, first: row, last: row });
        }
    }
}

/// The hash of what `paths` reach in a row. A row of another shape gets some hash, and then fails to match.
pub fn hash_key(paths: &[Path], row: &[Symbol], symbols: &Symbols) -> u64 {
    hash_symbols(paths.iter().map(|path| {
        path[1..].iter().fold(row[path[0] as usize], |symbol, &position| match symbols.view(symbol) {
            View::Function { arguments, .. } => arguments.get(position as usize).copied().unwrap_or_default(),
            View::Cons(head, _) => head,
            _ => Symbol::default(),
        })
    }))
}

/// Widens a hash for a table, which takes its tags from the top bits.
pub fn spread(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}
