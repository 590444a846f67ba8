//! Reports ill-sorted terms.
//!
//! Sorts are sets, so a term fits an argument when all its values are members, and two terms may be compared for
//! equality when they have a value in common.

use std::borrow::Cow;
use std::collections::BTreeMap;

use super::declarations::{Declarations, Rank};
use super::members::Members;
use crate::diagnostic::{self, Diagnostic};
use crate::rewrite::spellings::push_once;
use crate::rewrite::{codes, pools, walk};
use crate::source::Spanned;
use crate::syntax::ast::{Application, Head, Literal, LiteralKind, Name, Relation, Rule, Signature, Term, TermKind};

/// What is known of a term's values before grounding.
pub struct Values<'a> {
    members: Cow<'a, Members>,
    /// Absent for a ground term.
    sort: Option<&'a Name>,
}

impl Declarations {
    pub fn sort_of(&self, term: &Term) -> Option<Values<'_>> {
        let sort = match &term.node {
            TermKind::Variable(name) => &self.variables.get(name)?.node,
            TermKind::Evaluable(application) => self.functions.get(&application.signature())?.node.last()?,
            _ => return Members::of(term).map(|members| Values { members: Cow::Owned(members), sort: None }),
        };
        Some(Values { members: Cow::Borrowed(self.sorts.get(sort)?.members.as_ref()?), sort: Some(sort) })
    }

    pub fn check(&self, rule: &Rule, diagnostics: &mut Vec<Diagnostic>) {
        let mut errors = Vec::new();
        if let Head::External { atom, .. } | Head::Project(atom) | Head::Heuristic { atom, .. } = &rule.node.head.node {
            self.check_arguments(&atom.node.application, &self.predicates, &mut errors);
        }
        match &rule.node.head.node {
            Head::Choose { target, elements, .. } => {
                self.check_assignment(target, elements.iter().flat_map(|element| &element.terms), &mut errors);
            }
            Head::Default { target, value } => self.check_assignment(target, [value], &mut errors),
            Head::AssignAggregate { target, .. } => self.check_assignment(target, [], &mut errors),
            _ => {}
        }
        walk::literals(rule, |literal, _| {
            pools::alternatives(literal).iter().for_each(|literal| self.check_literal(literal, &mut errors));
        });
        rule.for_each_term(|term, _| {
            term.walk(&mut |term| {
                if let TermKind::Evaluable(application) = &term.node {
                    self.check_arguments(application, &self.functions, &mut errors);
                }
            });
        });
        errors.into_iter().for_each(|error| push_once(diagnostics, error));
    }

    fn check_literal(&self, literal: &Literal, errors: &mut Vec<Diagnostic>) {
        match &literal.node.kind {
            LiteralKind::Atom(atom) => self.check_arguments(&atom.node.application, &self.predicates, errors),
            LiteralKind::Assign { target, value } => self.check_assignment(target, [value], errors),
            LiteralKind::Unequal(left, right) => errors.extend(self.disjoint(left, right)),
            LiteralKind::Comparison(first, links) => {
                let lefts = [first].into_iter().chain(links.iter().map(|link| &link.term));
                let equalities =
                    lefts.zip(links).filter(|(_, it)| matches!(it.relation, Relation::Equal | Relation::NotEqual));
                errors.extend(equalities.filter_map(|(left, link)| self.disjoint(left, &link.term)));
            }
            _ => {}
        }
    }

    fn check_assignment<'t>(
        &self,
        target: &Spanned<Application>,
        values: impl IntoIterator<Item = &'t Term>,
        errors: &mut Vec<Diagnostic>,
    ) {
        self.check_arguments(&target.node, &self.functions, errors);
        let Some(rank) = self.functions.get(&target.node.signature()) else { return };
        let role = || format!("the value of `{}`", target.node.name);
        errors.extend(values.into_iter().filter_map(|value| self.misfit(value, rank.node.last()?, rank, role)));
    }

    fn check_arguments(
        &self,
        application: &Application,
        ranks: &BTreeMap<Signature, Rank>,
        errors: &mut Vec<Diagnostic>,
    ) {
        let Some(rank) = ranks.get(&application.signature()) else { return };
        for ((argument, sort), number) in application.arguments.iter().zip(&rank.node).zip(1..) {
            errors.extend(self.misfit(argument, sort, rank, || format!("argument {number} of `{}`", application.name)));
        }
    }

    /// The error for a term that can have a value outside the sort `wanted`.
    fn misfit(&self, term: &Term, wanted: &Name, rank: &Rank, role: impl Fn() -> String) -> Option<Diagnostic> {
        let (values, sort) = (self.sort_of(term)?, self.sorts.get(wanted)?);
        let members = sort.members.as_ref().filter(|_| values.sort != Some(wanted))?;
        let stranger = values.members.outside(members)?;
        let (label, help) = match (values.sort, diagnostic::closest(&stranger, members.symbol_names())) {
            (Some(found), _) => (
                format!("this has sort `{found}`, whose member `{stranger}` is not in `{wanted}`"),
                format!("use a term of sort `{wanted}` here, or change the declaration"),
            ),
            (None, similar) => (
                format!("`{stranger}` is not in `{wanted}`"),
                similar.map_or_else(
                    || format!("add it to `#sort {wanted}`, or use a member"),
                    |it| format!("did you mean `{it}`?"),
                ),
            ),
        };
        let error = Diagnostic::new(&codes::ILL_SORTED, format!("{} must have sort `{wanted}`", role()));
        Some(error.label(term.span, label).label(rank.span, "declared here").help(help))
    }

    /// The error for comparing terms that can never be equal.
    fn disjoint(&self, left: &Term, right: &Term) -> Option<Diagnostic> {
        let (ours, theirs) = (self.sort_of(left)?, self.sort_of(right)?);
        let sort = ours.sort.or(theirs.sort).filter(|_| !ours.members.meets(&theirs.members))?;
        let label = |values: &Values| match values.sort {
            Some(own) => format!("this has sort `{own}`"),
            None => format!("this is not in `{sort}`"),
        };
        let error = Diagnostic::new(&codes::ILL_SORTED, "the sides of this comparison have no value in common");
        let error = error.label(right.span, label(&theirs)).label(left.span, label(&ours));
        Some(error.help(format!("compare with a term of sort `{sort}`")))
    }
}
