//! What the answer sets of the closed steps show, and what they are projected on.

use super::Stepwise;
use crate::ground::database::Database;
use crate::ground::finish;
use crate::program::{Lit, Output, Projection, ShownTable};
use crate::rewrite::Core;

impl Stepwise {
    /// The atoms and values that are visible in `declared`, after the terms of `#show` if those are wanted.
    pub fn output(&mut self, declared: &Core, has_terms: bool) -> Output {
        let Database { relations, values, symbols, .. } = self.grounder.database_mut();
        let mut output = if has_terms { self.steps.program.output.clone() } else { Output::default() };
        for relation in relations.ids().map(|id| &relations[id]).filter(|relation| relation.role.is_lasting()) {
            if let Some((form, true)) = finish::show(relation, declared, values, symbols, &mut output) {
                let mut table =
                    ShownTable { form, width: relation.table.width(), rows: Vec::new(), conditions: Vec::new() };
                for row in relation.table.rows().filter(|&row| relation.lit(row) != Lit::FALSE) {
                    table.rows.extend_from_slice(relation.table.get(row));
                    table.conditions.push(relation.lit(row));
                }
                output.tables.extend(Some(table).filter(|table| !table.conditions.is_empty()));
            }
        }
        output
    }

    pub fn projection(&self, declared: &Core) -> Option<Projection> {
        let Database { relations, values, .. } = self.grounder.database();
        finish::projection(declared, relations, values, &self.projected)
            .or_else(|| self.steps.program.projection.clone())
    }
}
