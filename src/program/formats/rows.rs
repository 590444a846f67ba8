//! How the rows of an output table read as text.

use crate::program::{Form, Lit, ShownTable};
use crate::symbol::{Symbol, Symbols, View};

impl ShownTable {
    pub fn row(&self, index: usize) -> &[Symbol] {
        &self.rows[index * self.width..][..self.width]
    }

    /// Each row with its condition.
    pub fn entries(&self) -> impl Iterator<Item = (&[Symbol], Lit)> {
        self.conditions.iter().enumerate().map(|(index, &condition)| (self.row(index), condition))
    }
}

impl Form {
    pub fn write(self, row: &[Symbol], symbols: &Symbols, out: &mut String) {
        match (self, row) {
            (Self::Atom { name, negated }, _) => symbols.write_application(name, negated, row, out),
            (Self::Value { name }, [arguments @ .., value]) => {
                symbols.write_application(name, false, arguments, out);
                out.push('=');
                symbols.write(*value, out);
            }
            (_, [.., term]) => match symbols.view(*term) {
                View::String(content) if self == Self::Verbatim => out.push_str(symbols.text(content)),
                _ => symbols.write(*term, out),
            },
            (_, []) => {}
        }
    }
}
