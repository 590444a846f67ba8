//! Heads that give a term a value. Each derives "is defined" and constrains the term's variable.

use super::Join;
use crate::ground::builder::Alternatives;
use crate::ground::expr::Expr;
use crate::ground::plan::Plan;
use crate::ground::progress::Flow;
use crate::ground::rule::{Candidate, Target};
use crate::ground::store::{RelationId, Row};
use crate::ground::tuning::MOST_RECURSIVE_INTERVALS;
use crate::ground::values::{Domains, Linear, Quantity, Unknown, code_of, plain_part};
use crate::program::{IntervalSet, Lit, Value, Variable};
use crate::symbol::Symbol;
use crate::syntax::ast::Relation;

#[derive(Clone, Copy)]
struct GroundTerm {
    defined: Lit,
    variable: Variable,
    domains: Domains,
}

/// The members of a set.
#[derive(Default)]
struct Members {
    /// Those that are always in it.
    certain: Vec<(Value, Value)>,
    others: Vec<Member>,
    /// For each of the others, when it is in the set.
    conditions: Alternatives,
    possible: Vec<(Value, Value)>,
}

enum Member {
    Codes(IntervalSet),
    Value(Quantity),
    /// An interval with an end that only the solver will know.
    Between(Unknown, Unknown),
}

impl Join<'_> {
    /// `target := value`.
    pub(super) fn assign(&mut self, target: &Target, value: &Expr) {
        if let Some((term, has_value)) = self.offer(target, value, true) {
            self.out.implies(self.body, &[], term.defined);
            // The solver reads these two rules as one assignment if they stand side by side.
            self.out.require(self.body, has_value);
        }
    }

    /// `function(arguments) := value.`
    pub fn assign_fact(&mut self, function: RelationId, arguments: &[Symbol], value: Symbol) {
        if !self.limits.admit(&[value], self.eval.symbols) {
            return;
        }
        let code = code_of(value, self.eval.symbols);
        if let Some(term) = self.widen(function, arguments, IntervalSet::range(code, code), true) {
            let has_value = self.encoder().equals(term.variable, code, term.domains);
            self.out.require(&[], has_value);
        }
    }

    /// `{ target := value }`.
    pub(super) fn permit_value(&mut self, target: &Target, value: &Expr) {
        if let Some((term, has_value)) = self.offer(target, value, false)
            && term.defined != Lit::TRUE
            && has_value != Lit::FALSE
        {
            let body: Vec<_> =
                self.body.iter().copied().chain(Some(has_value).filter(|&lit| lit != Lit::TRUE)).collect();
            self.values.chosen.insert(term.variable);
            self.out.choice(term.defined.atom(), &body);
        }
    }

    /// Makes the value possible for the term, and gives the literal that says it has it.
    fn offer(&mut self, target: &Target, value: &Expr, is_forced: bool) -> Option<(GroundTerm, Lit)> {
        let arguments = self.eval.eval_all(&target.arguments)?;
        let value = self.quantity(value).filter(|value| self.admits(value))?;
        let is_fact = is_forced && self.body.is_empty();
        let term = self.widen(target.relation, &arguments, self.image(&value, 0), is_fact)?;
        if let Quantity::Known(value) = value
            && is_forced
            && !self.out.is_exploring()
        {
            let target = (term.variable, code_of(value, self.eval.symbols));
            self.values.note_assignment(self.progress.current, self.body, target, term.defined);
        }
        Some((term, self.takes(term, &value)))
    }

    fn admits(&mut self, value: &Quantity) -> bool {
        !matches!(value, Quantity::Known(symbol) if !self.limits.admit(&[*symbol], self.eval.symbols))
    }

    fn takes(&mut self, term: GroundTerm, value: &Quantity) -> Lit {
        match value {
            Quantity::Known(value) => {
                let code = code_of(*value, self.eval.symbols);
                self.encoder().equals(term.variable, code, term.domains)
            }
            Quantity::Unknown(value) => self.relates(term, Relation::Equal, value),
        }
    }

    fn relates(&mut self, term: GroundTerm, relation: Relation, value: &Unknown) -> Lit {
        self.encoder().relate(&Linear::variable(term.variable), relation, &value.linear, term.domains)
    }

    /// An atom that is equivalent to `function(arguments) = value`, to stand in a disjunction.
    pub(super) fn assignment_atom(&mut self, function: RelationId, arguments: &[Symbol], value: Symbol) -> Lit {
        let code = code_of(value, self.eval.symbols);
        let Some(term) = self.widen(function, arguments, IntervalSet::range(code, code), false) else {
            return Lit::FALSE;
        };
        if let Some(&atom) = self.values.assignment_atoms.get(&(term.variable, code)) {
            return atom;
        }
        let (atom, has_value) = (self.out.auxiliary().lit(), self.encoder().equals(term.variable, code, term.domains));
        self.out.implies(&[atom], &[], term.defined);
        self.out.require(&[atom], has_value);
        self.out.implies(&[term.defined, has_value], &[], atom);
        self.values.assignment_atoms.extend((!self.out.is_exploring()).then_some(((term.variable, code), atom)));
        atom
    }

    /// `target in { ... }`. When `optional`, an empty set does no harm.
    pub(super) fn choose(&mut self, target: &Target, candidates: &[Candidate], plans: &[Plan], optional: bool) -> Flow {
        let Some(arguments) = self.eval.eval_all(&target.arguments) else { return Ok(()) };
        if !self.is_feasible(0) || !self.limits.admit(&arguments, self.eval.symbols) {
            return Ok(());
        }
        let (mark, mut members) = (self.body.len(), Members::default());
        for (candidate, plan) in candidates.iter().zip(plans) {
            self.join(plan, &mut |this| {
                this.add_member(candidate, mark, &mut members);
                Ok(())
            })?;
        }
        let Members { certain, others, conditions, possible } = members;
        let certain: IntervalSet = certain.into_iter().collect();
        let is_inhabited = if optional && certain.is_empty() { self.out.any(conditions.iter()) } else { Lit::TRUE };
        let possible = possible.into_iter().chain(certain.intervals().iter().copied()).collect();
        // While the rule is explored, the set may still gain members.
        let is_fact = self.body.is_empty() && others.is_empty() && !self.out.is_exploring();
        let mut is_member = Lit::FALSE;
        if let Some(term) = self.widen(target.relation, &arguments, possible, is_fact) {
            self.values.chosen.insert(term.variable);
            let mut ways = Alternatives::default();
            ways.push(&[self.encoder().member(term.variable, &certain, term.domains)]);
            for (member, condition) in others.iter().zip(conditions.iter()) {
                let is_it = match member {
                    Member::Codes(codes) => [self.encoder().member(term.variable, codes, term.domains), Lit::TRUE],
                    Member::Value(value) => [self.takes(term, value), Lit::TRUE],
                    Member::Between(low, high) => [(Relation::GreaterOrEqual, low), (Relation::LessOrEqual, high)]
                        .map(|(relation, end)| self.relates(term, relation, end)),
                };
                ways.push(&[condition, &is_it].concat());
            }
            is_member = self.out.any(ways.iter());
            // Where no condition matters, the constraint below already says that the value is a member.
            let support = if others.is_empty() { Lit::TRUE } else { is_member };
            self.out.implies(self.body, &[support], term.defined);
        }
        self.forbid(&[is_inhabited, !is_member]);
        Ok(())
    }

    fn add_member(&mut self, candidate: &Candidate, mark: usize, members: &mut Members) {
        let Some(member) = self.member(candidate) else { return };
        let (codes, is_known) = match &member {
            Member::Codes(codes) => (codes.clone(), true),
            Member::Value(value) => (self.image(value, 0), matches!(value, Quantity::Known(_))),
            Member::Between(low, high) => (self.values_between([low, high]), false),
        };
        let condition = &self.body[mark..];
        if condition.is_empty() && is_known {
            members.certain.extend(codes.intervals());
        } else if !codes.is_empty() {
            members.possible.extend(codes.intervals());
            members.conditions.push(condition);
            members.others.push(member);
        }
    }

    fn member(&mut self, candidate: &Candidate) -> Option<Member> {
        let Some(high) = &candidate.high else {
            return self.quantity(&candidate.value).filter(|value| self.admits(value)).map(Member::Value);
        };
        let (low, high) = self.ends(&candidate.value, high, self.progress.current)?;
        if let Some((low, high)) = low.as_constant().zip(high.as_constant()) {
            let (low, high) = self.limits.clip(low, high);
            return Some(Member::Codes(IntervalSet::range(low.into(), high.into())));
        }
        let is_inhabited = self.encoder().relate(&low.linear, Relation::LessOrEqual, &high.linear, Domains::Settled);
        self.assume(is_inhabited).map(|()| Member::Between(low, high))
    }

    /// Records that the term may have these values. When it is sure to have one of them it can have no other, so its
    /// domain never grows again. `None` when no instance of the rule can apply.
    fn widen(
        &mut self,
        function: RelationId,
        arguments: &[Symbol],
        values: IntervalSet,
        is_fact: bool,
    ) -> Option<GroundTerm> {
        if values.is_empty() || !self.limits.admit(arguments, self.eval.symbols) {
            return None;
        }
        let relation = &mut self.relations[function];
        let known = relation.table.find(arguments);
        if let Some(row) = known.filter(|&row| row < relation.closed) {
            return self.assign_again(function, row, &values);
        }
        let before = known.map(|row| relation.lit(row));
        if before.is_none() && relation.complete {
            return None;
        }
        let values = if is_fact || relation.complete { values } else { self.values.widening.admit(values) };
        let (row, is_new) = relation.derive(arguments, is_fact, self.out.builder());
        let is_settled = relation.complete || before == Some(Lit::TRUE);
        let has_changed = if is_new {
            relation.variables.push(self.values.new_variable(values));
            true
        } else {
            let domain = self.values.domain_mut(relation.variables[row.index()]);
            match (is_fact, is_settled) {
                (true, true) => {
                    // If nothing is left, the constraint on the value fails against the old domain.
                    let common = domain.intersection(&values);
                    !common.is_empty() && std::mem::replace(domain, common) != *domain
                }
                (true, false) => {
                    *domain = values;
                    true
                }
                (false, true) => false,
                (false, false) => {
                    let grew =
                        values.intervals().iter().fold(false, |grew, &(low, high)| domain.insert(low, high) | grew);
                    // Each round of a recursion can multiply the holes.
                    if self.out.is_exploring()
                        && !self.precision.is_enumerated
                        && domain.intervals().len() > MOST_RECURSIVE_INTERVALS
                    {
                        plain_part(domain).bounds().into_iter().for_each(|(low, high)| _ = domain.insert(low, high));
                    }
                    grew
                }
            }
        };
        let domains = if is_settled || is_fact { Domains::Settled } else { Domains::Growing };
        let term = GroundTerm { defined: relation.lit(row), variable: relation.variables[row.index()], domains };
        if has_changed {
            self.relations.note_change(function, row);
        }
        if is_new {
            self.relations.note_in_journal(function, row, self.progress.current);
        }
        Some(term)
    }

    /// A term of an earlier step is left as it is. The journal makes this an error, unless it only repeats a fact.
    fn assign_again(&mut self, function: RelationId, row: Row, values: &IntervalSet) -> Option<GroundTerm> {
        let (defined, variable) = (self.relations[function].lit(row), self.relations[function].variables[row.index()]);
        let is_repeated = defined == Lit::TRUE && values.len() == 1 && values == self.values.domain(variable);
        if !is_repeated && !self.out.is_exploring() {
            self.relations.note_in_journal(function, row, self.progress.current);
        }
        is_repeated.then_some(GroundTerm { defined, variable, domains: Domains::Settled })
    }
}
