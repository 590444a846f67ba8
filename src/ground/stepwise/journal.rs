//! Goes through the rows that a call has added, and checks its rules against the earlier steps.

use std::mem::take;

use super::{Place, Stepwise};
use crate::diagnostic::Diagnostic;
use crate::ground::codes::{LOOP_ACROSS_STEPS, REDEFINITION};
use crate::ground::database::Database;
use crate::ground::store::{RelationId, Relations, Role, Row, Table};
use crate::program::{Atom, Lit, Violation};
use crate::rewrite::Core;
use crate::source::Span;
use crate::symbol::Symbol;
use crate::syntax::ast::Signature;

/// The terms of one function.
#[derive(Debug, Default)]
pub struct Terms {
    /// For the predicate that stands for it in a translation: the arguments. Otherwise the function's rows are its terms.
    arguments: Option<Table>,
    /// The rule that first assigned each.
    owners: Vec<Span>,
    /// So many can be assigned no more.
    closed: usize,
    /// Whether all are about to be closed.
    pub is_read: bool,
}

/// What a relation's new rows call for.
#[derive(Clone, Copy)]
enum Duty {
    None,
    Predicate { opposite: Option<RelationId> },
    Function { is_flattened: bool },
}

fn duty(id: RelationId, relations: &Relations, declared: &Core) -> Duty {
    match &relations[id].role {
        Role::Function(_) => Duty::Function { is_flattened: false },
        Role::Predicate(signature) if declared.value_predicates.contains_key(signature) => {
            Duty::Function { is_flattened: true }
        }
        Role::Predicate(signature) => {
            let opposite = Role::Predicate(Signature { negated: !signature.negated, ..signature.clone() });
            Duty::Predicate { opposite: relations.find(&opposite) }
        }
        _ => Duty::None,
    }
}

impl Terms {
    /// Fails with the owner if the term is closed.
    fn assign(&mut self, row: Row, cells: &[Symbol], is_flattened: bool, rule: Span) -> Result<(), Span> {
        let term = match cells.split_last().filter(|_| is_flattened) {
            Some((_, arguments)) => {
                self.arguments.get_or_insert_with(|| Table::new(arguments.len())).insert(arguments).0
            }
            None => row,
        };
        self.owners.extend((term.index() == self.owners.len()).then_some(rule));
        if term.index() < self.closed { Err(self.owners[term.index()]) } else { Ok(()) }
    }
}

impl Stepwise {
    /// Adds the rules so far to the open step.
    pub(super) fn hand_over_rules(&mut self, declared: &Core) -> Result<(), Diagnostic> {
        let Database { relations, builder, .. } = self.grounder.database_mut();
        let journal = relations.journal.as_mut().map(take).unwrap_or_default();
        self.places.resize(builder.atom_count(), None);
        for run in journal.chunk_by(|a, b| a.0 == b.0) {
            let (id, duty) = (run[0].0, duty(run[0].0, relations, declared));
            for &(_, row, rule) in run {
                let (cells, lit) = (relations[id].table.get(row), relations[id].lit(row));
                match duty {
                    Duty::None => break,
                    Duty::Predicate { opposite } => {
                        let other = opposite.and_then(|it| Some(relations[it].lit(relations[it].table.find(cells)?)));
                        other.into_iter().for_each(|other| builder.rules_mut().add(&[], &[lit, other]));
                    }
                    Duty::Function { is_flattened } => {
                        if let Err(owner) = self.terms.entry(id).or_default().assign(row, cells, is_flattened, rule) {
                            return Err(self.redefinition(Some((id, row)), Some(owner), rule, declared));
                        }
                    }
                }
                self.places[lit.atom().index()] = (lit != Lit::TRUE).then_some((id, row));
            }
        }
        for (&id, terms) in &mut self.terms {
            if take(&mut terms.is_read) {
                terms.closed = terms.owners.len();
                relations[id].closed = if relations[id].is_function() { relations[id].end() } else { Row(0) };
            }
        }
        self.steps.add(builder.take()).map_err(|violation| self.describe(violation, declared))
    }

    pub(super) fn place_of(&self, atom: Atom) -> Option<Place> {
        *self.places.get(atom.index())?
    }

    pub fn describe(&self, violation: Violation, declared: &Core) -> Diagnostic {
        match violation {
            Violation::Redefinition { atom, earlier, later } => {
                self.redefinition(self.place_of(atom), earlier, later, declared)
            }
            Violation::Loop { atom, earlier, later } => {
                let (name, _) = self.name(self.place_of(atom), declared);
                Diagnostic::new(&LOOP_ACROSS_STEPS, format!("a positive loop through {name} runs across two steps"))
                    .label(later, "this rule defines it, and closes the loop")
                    .label(earlier, "this rule of an earlier step rests on it")
                    .help("ground all rules of the loop in one step")
            }
        }
    }

    fn redefinition(&self, place: Option<Place>, earlier: Option<Span>, later: Span, declared: &Core) -> Diagnostic {
        let (name, is_term) = self.name(place, declared);
        let (verb, help) = match is_term {
            true => ("assigned", "give the term the step's parameter as an argument, as in `pos(t) ^= pos(t-1).`"),
            false => {
                ("defined", "give the atom the step's parameter as an argument, or declare it `#external` at first")
            }
        };
        let error =
            Diagnostic::new(&REDEFINITION, format!("{name} belongs to an earlier step, and cannot be {verb} again"));
        match earlier {
            Some(earlier) if earlier == later => error.label(later, format!("{verb} here in both steps")),
            Some(earlier) => {
                error.label(later, format!("{verb} again here")).label(earlier, format!("first {verb} here"))
            }
            None => error.label(later, format!("{verb} here")).note("its step had no rule for it, which made it false"),
        }
        .help(help)
    }

    /// A row for a message, and whether it is a function's term.
    fn name(&self, place: Option<Place>, declared: &Core) -> (String, bool) {
        let relation = place.map(|(id, row)| (&self.grounder.relations()[id], row));
        let (name, cells, is_term) = match relation.map(|(it, row)| (&it.role, it.table.get(row))) {
            Some((Role::Function(signature), cells)) => (signature.name.to_string(), cells, true),
            Some((Role::Predicate(signature), cells)) => match declared.value_predicates.get(signature) {
                Some(function) => (function.to_string(), &cells[..cells.len() - 1], true),
                None => (format!("{}{}", if signature.negated { "-" } else { "" }, signature.name), cells, false),
            },
            _ => return ("an atom".to_owned(), false),
        };
        let arguments: Vec<_> = cells.iter().map(|&cell| self.symbols().abbreviate(cell, 30)).collect();
        let arguments = if arguments.is_empty() { String::new() } else { format!("({})", arguments.join(",")) };
        (format!("`{name}{arguments}`"), is_term)
    }
}
