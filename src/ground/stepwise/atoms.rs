//! The atoms that grounding has found, by name; and ground rules that the caller adds beside it.

use super::Stepwise;
use crate::diagnostic::Diagnostic;
use crate::ground::database::Database;
use crate::ground::store::{RelationId, Role, Row};
use crate::program::{Atom, Body, Lit, Rule};
use crate::rewrite::Core;
use crate::source::Span;
use crate::symbol::Symbol;
use crate::syntax::ast::Signature;

/// A row of a predicate or of a function.
pub type Place = (RelationId, Row);

impl Stepwise {
    /// The predicates that rules have named, in the order of their first mention.
    pub fn predicates(&self) -> impl Iterator<Item = &Signature> {
        let relations = self.grounder.relations();
        relations.ids().filter_map(|id| if let Role::Predicate(it) = &relations[id].role { Some(it) } else { None })
    }

    /// The rows of a predicate that may hold.
    pub fn rows(&self, predicate: &Signature) -> impl Iterator<Item = Place> + use<'_> {
        let relations = self.grounder.relations();
        let rows = |id| relations[id].table.rows().map(move |row| (id, row));
        let id = relations.find(&Role::Predicate(predicate.clone()));
        id.into_iter().flat_map(rows).filter(|&place| self.lit(place) != Lit::FALSE)
    }

    /// The row, if it may hold.
    pub fn find(&self, predicate: Signature, arguments: &[Symbol]) -> Option<Place> {
        let id = self.grounder.relations().find(&Role::Predicate(predicate))?;
        Some((id, self.grounder.relations()[id].table.find(arguments)?)).filter(|&place| self.lit(place) != Lit::FALSE)
    }

    pub fn arguments(&self, (id, row): Place) -> &[Symbol] {
        self.grounder.relations()[id].table.get(row)
    }

    pub fn lit(&self, (id, row): Place) -> Lit {
        self.grounder.relations()[id].lit(row)
    }

    pub fn atom_count(&self) -> usize {
        self.grounder.database().builder.atom_count()
    }

    /// The row's own atom, which a fact gets now.
    pub fn atom(&mut self, place: Place) -> Atom {
        if self.lit(place) != Lit::TRUE {
            return self.lit(place).atom();
        }
        *self.fact_atoms.entry(place).or_insert_with(|| {
            let builder = &mut self.grounder.database_mut().builder;
            let atom = builder.new_atom();
            builder.fact(atom);
            self.places.resize(builder.atom_count(), None);
            self.places[atom.index()] = Some(place);
            atom
        })
    }

    /// Whether the atom is that of a fact.
    pub fn is_fact(&self, atom: Atom) -> bool {
        self.place_of(atom).is_some_and(|place| self.fact_atoms.get(&place) == Some(&atom))
    }

    /// An atom for the rules that follow: the row's if one is given, which is then taken to be possible.
    pub fn add_atom(&mut self, row: Option<(Signature, &[Symbol])>, origin: Span) -> Atom {
        let Database { relations, builder, .. } = self.grounder.database_mut();
        let Some((predicate, arguments)) = row else { return builder.new_atom() };
        let id = relations.predicate(predicate);
        let (row, is_new) = relations[id].derive(arguments, false, builder);
        if is_new {
            relations[id].has_guesses = true;
            relations[id].reveal();
            relations.note_in_journal(id, row, origin);
        }
        self.atom((id, row))
    }

    /// After an error, nothing more may be done.
    pub fn add_rule(&mut self, rule: Rule, origin: Span, declared: &Core) -> Result<(), Diagnostic> {
        let head: Vec<Atom> = rule.head.iter().copied().filter(|&atom| !self.is_fact(atom)).collect();
        if head.len() < rule.head.len() && (head.is_empty() || !rule.is_choice) {
            return Ok(());
        }
        let builder = &mut self.grounder.database_mut().builder;
        builder.attribute(origin);
        builder.rules_mut().push(Rule { head: &head, ..rule });
        self.hand_over_rules(declared)?;
        if let (false, &[atom], Body::All([])) = (rule.is_choice, &head[..], rule.body)
            && let Some((id, row)) = self.place_of(atom)
        {
            self.grounder.relations_mut()[id].settle(row, true);
            self.fact_atoms.insert((id, row), atom);
        }
        Ok(())
    }

    /// Each weight counts on its own.
    pub fn add_costs(&mut self, priority: i64, weighted: &[(Lit, i64)], origin: Span) {
        let Database { directives, symbols, builder, .. } = self.grounder.database_mut();
        let (costs, _) = directives.costs.get_or_insert_with(|| (Box::default(), origin));
        // No rule can write the first, and the second tells this statement from the others.
        let name = symbols.intern_text("#minimize");
        let mark = symbols.function(name, false, &[]);
        let statement = builder.new_atom().index() as i64;
        for (&(lit, weight), place) in weighted.iter().zip(0..) {
            let [weight, priority, statement, place] =
                [weight, priority, statement, place].map(|it| symbols.integer(it));
            costs.add(&[weight, priority, mark, statement, place], &[lit]);
        }
    }

    /// The predicate and the arguments of an atom that has a name.
    pub fn row_of(&self, atom: Atom) -> Option<(&Signature, &[Symbol])> {
        let place = self.place_of(atom)?;
        let Role::Predicate(predicate) = &self.grounder.relations()[place.0].role else { return None };
        Some((predicate, self.arguments(place)))
    }

    /// Takes in that a literal holds in every answer set of the closed steps, and so of all later ones. Grounding then
    /// treats its atom as a fact, or forgets it.
    pub fn learn(&mut self, lit: Lit) {
        let (atom, holds) = (lit.atom(), !lit.is_negative());
        let Some((id, row)) = self.place_of(atom).filter(|&place| self.lit(place) == atom.lit()) else { return };
        // As a fact, an atom that rests on an external one would hide a loop that a later step closes.
        let is_useful =
            if holds { !self.steps.relies_on_external(atom) } else { !self.grounder.relations()[id].is_function() };
        if is_useful && !self.steps.was_external(atom) {
            self.grounder.relations_mut()[id].settle(row, holds);
        }
    }
}
