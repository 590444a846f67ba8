//! Everything that an answer set can show, and the order in which it is shown: by name, then arity, then arguments.

use std::cmp::Ordering;
use std::fmt::{self, Write};
use std::sync::OnceLock;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use crate::program::{Decoder, Form, Lit, Output, Value, Values};
use crate::solve::Model;
use crate::symbol::{Capped, Symbol, Symbols, Text, View};

/// Shared by all answer sets of a search.
#[derive(Default)]
pub(super) struct Catalogue {
    output: Output,
    pub symbols: Symbols,
    pub decoder: Decoder,
    /// At least as many as the brave consequences.
    pub possible_items: u64,
    /// By table and row. It is set up for the second answer set, from which on rows print again and again.
    spellings: OnceLock<Vec<Vec<Spelling>>>,
}

/// `None` for a row whose text is too long to keep.
type Spelling = OnceLock<Option<Box<str>>>;

const LONGEST_KEPT: usize = 1 << 12;

/// A row of the output. Tables of values are numbered after the others.
#[derive(Clone, Copy, Debug)]
pub(super) struct Place {
    table: u32,
    row: u32,
}

/// A row that an answer set shows, with the solver's code for its value if the solver picks it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Entry {
    pub place: Place,
    pub code: Value,
}

/// Atoms, values and shown terms sort by this, and then by their arguments.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Heading<'a> {
    name: &'a str,
    arity: usize,
    is_value: bool,
    negated: bool,
}

impl Catalogue {
    pub fn new(output: Output, symbols: Symbols, decoder: Decoder, possible_items: u64) -> Self {
        Self { output, symbols, decoder, possible_items, spellings: OnceLock::new() }
    }

    pub fn output(&self) -> &Output {
        &self.output
    }

    pub fn possible_items(output: &Output, values: &Values) -> u64 {
        let rows = output.tables.iter().map(|table| table.conditions.len() as u64);
        let variables = output.values.iter().flat_map(|table| &table.values);
        rows.chain(variables.map(|&(_, variable)| values.domain(variable).len())).fold(0, u64::saturating_add)
    }

    /// The form and the symbols of a row. The flag says that its value is not among them, since the solver picks it.
    #[inline]
    pub fn row(&self, place: Place) -> (Form, &[Symbol], bool) {
        let (table, row) = (place.table as usize, place.row as usize);
        match self.output.tables.get(table) {
            Some(table) => (table.form, table.row(row), false),
            None => {
                let table = &self.output.values[table - self.output.tables.len()];
                (Form::Value { name: table.name }, &table.rows[row * table.arity..][..table.arity], true)
            }
        }
    }

    /// Writes a row, up to the value that the solver picks.
    pub fn write(&self, place: Place, out: &mut impl Write) -> fmt::Result {
        let kept = self.spellings.get().and_then(|spellings| {
            let spell = || Capped::new(LONGEST_KEPT).whole(|text| self.spell(place, text)).map(Box::from);
            spellings[place.table as usize][place.row as usize].get_or_init(spell).as_deref()
        });
        match kept {
            Some(text) => out.write_str(text),
            None => self.spell(place, out),
        }
    }

    /// The same, without keeping the text.
    pub fn spell(&self, place: Place, out: &mut impl Write) -> fmt::Result {
        match self.row(place) {
            (Form::Value { name }, arguments, true) => {
                self.symbols.write_application(name, false, arguments, out)?;
                out.write_str("=")
            }
            (form, row, _) => form.write(row, &self.symbols, out),
        }
    }

    pub fn is_fact(&self, place: Place) -> bool {
        self.output
            .tables
            .get(place.table as usize)
            .is_some_and(|table| table.conditions[place.row as usize] == Lit::TRUE)
    }

    /// The name, the sign and the arguments of a row. A term that has no name is its own only argument.
    pub fn application(&self, place: Place) -> (Text, bool, &[Symbol]) {
        match self.row(place) {
            (Form::Atom { name, negated }, row, _) => (name, negated, row),
            (Form::Value { name }, row, is_picked) => (name, false, &row[..row.len() - usize::from(!is_picked)]),
            (Form::Term | Form::Verbatim, row, _) => match self.symbols.view(row[0]) {
                View::Function { name, negated, arguments } if name != Text::EMPTY => (name, negated, arguments),
                _ => (Text::EMPTY, false, row),
            },
        }
    }

    /// Every row, in order.
    pub fn all_entries(&self) -> Vec<Entry> {
        let mut entries = self.places().map(|place| Entry { place, code: 0 }).collect();
        self.sort(&mut entries);
        entries
    }

    /// The rows that a model does not show, in order, without those whose value the solver picks.
    pub fn absent_entries(&self, model: &Model) -> Vec<Entry> {
        let is_absent = |&Place { table, row }: &Place| {
            let (table, row) = (table as usize, row as usize);
            self.output.tables.get(table).is_some_and(|rows| !model.shows_row(table, row, rows.conditions[row]))
        };
        let mut entries = self.places().filter(is_absent).map(|place| Entry { place, code: 0 }).collect();
        self.sort(&mut entries);
        entries
    }

    fn table_lengths(&self) -> impl Iterator<Item = usize> {
        let tables = self.output.tables.iter().map(|table| table.conditions.len());
        tables.chain(self.output.values.iter().map(|table| table.values.len()))
    }

    fn places(&self) -> impl Iterator<Item = Place> {
        (0..)
            .zip(self.table_lengths())
            .flat_map(|(table, length)| (0..length as u32).map(move |row| Place { table, row }))
    }

    /// Adds what `model` shows of a row.
    #[inline]
    fn collect(&self, place: Place, model: &Model, entries: &mut Vec<Entry>) {
        let (table, row) = (place.table as usize, place.row as usize);
        match self.output.tables.get(table) {
            Some(rows) if model.shows_row(table, row, rows.conditions[row]) => entries.push(Entry { place, code: 0 }),
            Some(_) => {}
            None => {
                let (defined, variable) = self.output.values[table - self.output.tables.len()].values[row];
                entries.extend(model.shown_values(defined, variable).map(|code| Entry { place, code }));
            }
        }
    }

    /// Sorts entries that come table by table. Comparing across tables is slow, so each is first sorted alone.
    fn sort(&self, entries: &mut Vec<Entry>) {
        let mut tables: Vec<_> = entries.chunk_by_mut(|a, b| a.place.table == b.place.table).collect();
        for table in &mut tables {
            self.sort_table(table);
        }
        tables.sort_by(|a, b| self.compare(a[0], b[0]));
        let overlap = tables.iter().tuple_windows().any(|(a, b)| self.compare(a[a.len() - 1], b[0]).is_gt());
        *entries = tables.iter().flat_map(|table| table.iter().copied()).collect();
        if overlap {
            entries.sort_by(|&a, &b| self.compare(a, b));
        }
    }

    fn sort_table(&self, entries: &mut [Entry]) {
        if matches!(self.row(entries[0].place).0, Form::Term | Form::Verbatim) {
            return entries.sort_by(|&a, &b| self.compare(a, b));
        }
        let row = |entry: &Entry| self.row(entry.place).1;
        // A key packs the ranks of as many columns as fit. Mostly that is all of them, and no terms are compared.
        let ranks = self.ranks(entries.iter().flat_map(row));
        let bits = (ranks.len() | 1).ilog2() + 1;
        let key = |row: &[Symbol]| {
            row.iter().take((64 / bits) as usize).fold(0, |key, term| key << bits | u64::from(ranks[term]))
        };
        let mut keyed: Vec<(u64, Entry)> = entries.iter().map(|entry| (key(row(entry)), *entry)).collect();
        keyed.sort_unstable_by(|(key_a, a), (key_b, b)| {
            key_a.cmp(key_b).then_with(|| self.symbols.compare_rows(row(a), row(b))).then(a.code.cmp(&b.code))
        });
        entries.iter_mut().zip(keyed).for_each(|(entry, (_, sorted))| *entry = sorted);
    }

    /// Numbers the distinct terms in their order.
    fn ranks<'a>(&self, terms: impl Iterator<Item = &'a Symbol>) -> FxHashMap<Symbol, u32> {
        let mut ranks = FxHashMap::default();
        let mut distinct = terms.copied().filter(|&term| ranks.insert(term, 0).is_none()).collect_vec();
        distinct.sort_unstable_by(|&a, &b| self.symbols.compare(a, b));
        for (term, rank) in distinct.into_iter().zip(0..) {
            ranks.insert(term, rank);
        }
        ranks
    }

    fn compare(&self, a: Entry, b: Entry) -> Ordering {
        if let (Some(a), Some(b)) = (self.verbatim(a.place), self.verbatim(b.place)) {
            return compare_texts(a, b);
        }
        let ((heading_a, arguments_a), (heading_b, arguments_b)) = (self.heading(a.place), self.heading(b.place));
        heading_a.cmp(&heading_b).then_with(|| self.symbols.compare_rows(arguments_a, arguments_b))
    }

    fn heading(&self, place: Place) -> (Heading<'_>, &[Symbol]) {
        let (name, negated, arguments) = self.application(place);
        let is_value = matches!(self.row(place).0, Form::Value { .. });
        (Heading { name: self.symbols.text(name), arity: arguments.len(), is_value, negated }, arguments)
    }

    fn verbatim(&self, place: Place) -> Option<&str> {
        let (Form::Verbatim, &[string], _) = self.row(place) else { return None };
        let View::String(content) = self.symbols.view(string) else { return None };
        Some(self.symbols.text(content))
    }
}

/// Orders texts so that `p(9)` comes before `p(10)`.
fn compare_texts(a: &str, b: &str) -> Ordering {
    fn pieces(text: &str) -> impl Iterator<Item = (u8, usize, &[u8])> {
        let pieces = text.as_bytes().chunk_by(|a, b| a.is_ascii_digit() && b.is_ascii_digit());
        pieces.map(|piece| (if piece[0].is_ascii_digit() { b'0' } else { piece[0] }, piece.len(), piece))
    }
    pieces(a).cmp(pieces(b))
}

/// Lists what models show, in order. The first sorts only its own rows. For the others, all rows are sorted once.
#[derive(Default)]
pub(super) struct Sorter {
    all_rows: Option<Vec<Place>>,
    last_length: Option<usize>,
}

impl Sorter {
    pub fn entries(&mut self, catalogue: &Catalogue, model: &Model) -> Vec<Entry> {
        let mut entries = Vec::with_capacity(self.last_length.unwrap_or(0));
        if self.last_length.is_none() {
            catalogue.places().for_each(|place| catalogue.collect(place, model, &mut entries));
            catalogue.sort(&mut entries);
        } else {
            catalogue
                .spellings
                .get_or_init(|| catalogue.table_lengths().map(|rows| vec![Spelling::new(); rows]).collect());
            let sorted = || catalogue.all_entries().into_iter().map(|entry| entry.place).collect();
            let all_rows = self.all_rows.get_or_insert_with(sorted);
            all_rows.iter().for_each(|&place| catalogue.collect(place, model, &mut entries));
        }
        self.last_length = Some(entries.len());
        entries
    }
}
