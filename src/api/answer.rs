//! One answer set, and the items that it shows.

use std::fmt;
use std::sync::Arc;

use itertools::Itertools;

use super::catalogue::{Catalogue, Entry};
use super::term::padded;
use super::{Term, Terms};
use crate::program::Form;
use crate::symbol::Text;

/// What an answer set shows, sorted. It displays as the command line prints it.
///
/// ```
/// let program = flasp::Program::parse("age(ann) := 30. age(bob) := age(ann) + 1. adult(ann).")?;
/// let answer = program.solve(&Default::default())?.next().unwrap()?;
/// assert_eq!(answer.to_string(), "adult(ann) age(ann)=30 age(bob)=31");
///
/// let ages = answer.items().filter(|item| item.name() == Some("age"));
/// let total: i64 = ages.filter_map(|item| item.value()?.as_integer()).sum();
/// assert_eq!(total, 61);
/// # Ok::<(), flasp::Error>(())
/// ```
#[derive(Clone)]
pub struct AnswerSet {
    pub(super) catalogue: Arc<Catalogue>,
    pub(super) entries: Vec<Entry>,
    pub(super) costs: Vec<i64>,
    pub(super) is_optimal: bool,
}

impl AnswerSet {
    /// Its atoms, values and shown terms: by name, then by arity, then by their arguments in the order of terms.
    pub fn items(&self) -> impl ExactSizeIterator<Item = Item<'_>> {
        self.entries.iter().map(|&entry| Item { catalogue: &self.catalogue, entry })
    }

    /// One cost for each priority, the highest first.
    pub fn costs(&self) -> &[i64] {
        &self.costs
    }

    /// Whether it was found after the optimum had been proven, as [`OptMode::OptN`](crate::OptMode) does.
    pub fn is_optimal(&self) -> bool {
        self.is_optimal
    }

    pub(crate) fn fact_count(&self) -> u64 {
        self.entries.iter().filter(|entry| self.catalogue.is_fact(entry.place)).count() as u64
    }

    /// Under brave reasoning, a bound on the number of consequences.
    pub(crate) fn possible_items(&self) -> u64 {
        self.catalogue.possible_items
    }
}

impl fmt::Display for AnswerSet {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        self.items().format(" ").fmt(out)
    }
}

impl fmt::Debug for AnswerSet {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.debug_set().entries(self.items()).finish()
    }
}

/// An atom `p(a)`, a value `f(a)=v`, or a term from `#show`. What aspif shows is read as a term that is a string.
#[derive(Clone, Copy)]
pub struct Item<'a> {
    catalogue: &'a Catalogue,
    entry: Entry,
}

impl<'a> Item<'a> {
    /// The name of the predicate, the function or the shown constructor. A shown number, string or tuple has none.
    pub fn name(self) -> Option<&'a str> {
        let (name, ..) = self.catalogue.application(self.entry.place);
        (name != Text::EMPTY).then(|| self.catalogue.symbols.text(name))
    }

    /// Whether it is strongly negated, as `-p` is.
    pub fn is_negated(self) -> bool {
        self.catalogue.application(self.entry.place).1
    }

    /// The arguments that follow its name. An item that has no name has one argument, the shown term.
    pub fn arguments(self) -> Terms<'a> {
        Terms::new(&self.catalogue.symbols, self.catalogue.application(self.entry.place).2)
    }

    /// The atom, the shown term, or the `f(a)` of `f(a)=v`.
    pub fn to_symbol(self) -> super::Symbol {
        let mut arguments = self.arguments().map(Term::to_symbol);
        match self.name() {
            None if let Some(shown) = arguments.next() => shown,
            name => super::Symbol::signed(name.unwrap_or_default(), self.is_negated(), arguments),
        }
    }

    /// Whether it is a term from `#show`.
    pub fn is_term(self) -> bool {
        matches!(self.catalogue.row(self.entry.place).0, Form::Term | Form::Verbatim)
    }

    /// The `v` of `f(a)=v`. Other items have none.
    pub fn value(self) -> Option<Term<'a>> {
        let Catalogue { symbols, decoder, .. } = self.catalogue;
        match self.catalogue.row(self.entry.place) {
            (_, _, true) => Some(Term::decoded(symbols, decoder, self.entry.code)),
            (Form::Value { .. }, row, _) => row.last().map(|&value| Term::new(symbols, value)),
            _ => None,
        }
    }

    pub(crate) fn write(self, out: &mut impl fmt::Write) -> fmt::Result {
        self.catalogue.write(self.entry.place, out)?;
        self.write_picked_value(out)
    }

    /// Slower over many answer sets, but it keeps no text for the next.
    pub(crate) fn write_afresh(self, out: &mut impl fmt::Write) -> fmt::Result {
        self.catalogue.spell(self.entry.place, out)?;
        self.write_picked_value(out)
    }

    /// A value as `f(a):=v`, which reads back as a fact about the function. Other items print as ever.
    pub(crate) fn write_as_head(self, out: &mut impl fmt::Write) -> fmt::Result {
        let Some(value) = self.value() else { return self.write_afresh(out) };
        let (name, _, arguments) = self.catalogue.application(self.entry.place);
        self.catalogue.symbols.write_application(name, false, arguments, out)?;
        out.write_str(":=")?;
        value.write(out)
    }

    fn write_picked_value(self, out: &mut impl fmt::Write) -> fmt::Result {
        if self.catalogue.row(self.entry.place).2 {
            Term::decoded(&self.catalogue.symbols, &self.catalogue.decoder, self.entry.code).write(out)?;
        }
        Ok(())
    }
}

impl fmt::Display for Item<'_> {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        padded(out, |mut out| self.write(&mut out))
    }
}

impl fmt::Debug for Item<'_> {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        fmt::Display::fmt(self, out)
    }
}
