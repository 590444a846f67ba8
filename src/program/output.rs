//! What an answer set prints, and what atoms are called. Tables are in no particular order.

use rustc_hash::FxHashMap;

use super::{Lit, Rules, Variable};
use crate::symbol::{Symbol, Text};

#[derive(Clone, Debug, Default)]
pub struct Output {
    pub tables: Vec<ShownTable>,
    pub values: Vec<ShownValues>,
    /// Predicates that are not shown, kept only when the program is ground to be printed.
    pub hidden: Vec<ShownTable>,
}

/// Rows that print when their conditions hold. No row repeats within a table.
#[derive(Clone, Debug)]
pub struct ShownTable {
    pub form: Form,
    pub width: usize,
    /// `width` symbols a row.
    pub rows: Vec<Symbol>,
    /// One a row.
    pub conditions: Vec<Lit>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    /// `name(row)`. Conditions are the atoms themselves, or `Lit::TRUE` for facts.
    Atom { name: Text, negated: bool },
    /// `name(all but the last)=last`.
    Value { name: Text },
    /// The row's one symbol, from `#show term : body.`
    Term,
    /// The content of the row's one string, as aspif gave it.
    Verbatim,
}

/// Terms of one function whose values the solver picks. Each prints `name(row)=value` when it is defined.
#[derive(Clone, Debug)]
pub struct ShownValues {
    pub name: Text,
    pub arity: usize,
    /// `arity` symbols a row.
    pub rows: Vec<Symbol>,
    /// For each row: whether it is defined, and its value.
    pub values: Vec<(Lit, Variable)>,
}

/// Keeps a term from repeating in a table of one column: it prints once, however many of its conditions hold.
#[derive(Clone, Debug, Default)]
pub struct ShownSet(FxHashMap<Symbol, usize>);

impl ShownSet {
    /// The table is the first of `output`.
    pub fn add(&mut self, form: Form, term: Symbol, condition: Lit, output: &mut Output, rules: &mut Rules) {
        if output.tables.is_empty() {
            output.tables.push(ShownTable { form, width: 1, rows: Vec::new(), conditions: Vec::new() });
        }
        let ShownTable { rows, conditions, .. } = &mut output.tables[0];
        let row = *self.0.entry(term).or_insert(rows.len());
        if row == rows.len() {
            rows.push(term);
            conditions.push(condition);
        } else if [conditions[row], condition].contains(&Lit::TRUE) {
            conditions[row] = Lit::TRUE;
        } else {
            let either = rules.new_atom();
            [conditions[row], condition].iter().for_each(|&lit| rules.add(&[either], &[lit]));
            conditions[row] = either.lit();
        }
    }
}
