//! Ground statements that the caller adds to a solver's step, as aspif has them.

use std::sync::Arc;

use super::atoms::external_value;
use super::search::Shown;
use super::{Literal, Solver};
use crate::api::codes::UNFIT_STATEMENT;
use crate::api::{Error, Symbol};
use crate::diagnostic::Diagnostic;
use crate::program::{Atom, Body, Lit, Rule};
use crate::source::Span;

impl Solver {
    /// An atom for ground rules. If it has a name, rules that are ground later can use it, and answer sets show it.
    pub fn add_atom(&mut self, name: Option<&Symbol>) -> Result<Literal, Error> {
        let origin = self.open_backend(&[])?;
        let row =
            name.map(|name| self.row(name).ok_or_else(|| self.unfit(format!("`{name}` is no atom")))).transpose()?;
        self.library.source.defined.extend(row.iter().map(|(predicate, _)| predicate.clone()));
        let row = row.as_ref().map(|(predicate, arguments)| (predicate.clone(), &arguments[..]));
        Ok(Literal(self.grounder.add_atom(row, origin).lit()))
    }

    /// Adds `head :- body.` The head is a choice, or else a disjunction.
    pub fn add_rule(&mut self, head: &[Literal], is_choice: bool, body: &[Literal]) -> Result<(), Error> {
        let lits: Vec<Lit> = body.iter().map(|literal| literal.0).collect();
        self.push_rule(head, is_choice, Body::All(&lits))
    }

    /// The same with a body that holds if the weights of its true literals add up to `bound` or more.
    pub fn add_weight_rule(
        &mut self,
        head: &[Literal],
        is_choice: bool,
        bound: i64,
        body: &[(Literal, i64)],
    ) -> Result<(), Error> {
        let (lits, weights): (Vec<_>, Vec<_>) =
            body.iter().filter(|it| it.1 != 0).map(|&(literal, weight)| (literal.0, weight)).unzip();
        if weights.iter().try_fold(0_i64, |sum, &weight| sum.checked_add(weight).filter(|_| weight > 0)).is_none() {
            return Err(
                self.unfit("the weights of a body must not be negative, and their sum must fit in 64 bits".to_owned())
            );
        }
        self.push_rule(head, is_choice, Body::AtLeast { bound: bound.max(0), lits: &lits, weights: &weights })
    }

    /// Makes an atom of this step external, with a value as for [`Solver::assign_external`].
    pub fn add_external(&mut self, literal: Literal, value: Option<bool>) -> Result<(), Error> {
        self.open_backend(&[literal.0])?;
        self.grounder.steps.declare((literal.0.atom(), Some(external_value(literal, value))));
        Ok(())
    }

    /// Adds weighted literals to the objective of a priority.
    pub fn add_costs(&mut self, priority: i64, costs: &[(Literal, i64)]) -> Result<(), Error> {
        let (lits, weighted): (Vec<_>, Vec<_>) =
            costs.iter().map(|&(literal, weight)| (literal.0, (literal.0, weight))).unzip();
        let origin = self.open_backend(&lits)?;
        self.grounder.add_costs(priority, &weighted, origin);
        Ok(())
    }

    fn push_rule(&mut self, head: &[Literal], is_choice: bool, body: Body) -> Result<(), Error> {
        let origin = self.open_backend(body.lits())?;
        if head.iter().any(|&literal| literal.0.is_negative() || !self.knows(literal.0)) {
            return Err(self.unfit("a head must consist of this solver's atoms".to_owned()));
        }
        let head: Vec<Atom> = head.iter().map(|literal| literal.0.atom()).collect();
        let result = self.grounder.add_rule(Rule { is_choice, head: &head, body }, origin, &self.library.declared);
        self.conclude(result)
    }

    pub(super) fn knows(&self, lit: Lit) -> bool {
        lit.atom().index() < self.grounder.atom_count()
    }

    pub(super) fn check_known(&self, lits: &[Lit]) -> Result<(), Error> {
        match lits.iter().all(|&lit| self.knows(lit)) {
            true => Ok(()),
            false => Err(self.unfit("a literal is not of this solver".to_owned())),
        }
    }

    fn open_backend(&mut self, lits: &[Lit]) -> Result<Span, Error> {
        self.check_text()?;
        self.check_known(lits)?;
        self.cleanup();
        self.shown = Shown::default();
        let describe = || {
            Arc::make_mut(&mut self.reporter.sources).stand_in("<backend>", "a ground rule that the caller has added")
        };
        Ok(*self.backend.get_or_insert_with(describe))
    }

    pub(super) fn unfit(&self, message: String) -> Error {
        self.reporter.error([Diagnostic::new(&UNFIT_STATEMENT, message)])
    }
}
