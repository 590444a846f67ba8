//! What a solution of a rule's body adds to the ground program.

use itertools::Itertools;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::Join;
use crate::ground::builder::Alternatives;
use crate::ground::eval::{Tuple, quote};
use crate::ground::expr::Expr;
use crate::ground::plan::{Plan, RulePlan};
use crate::ground::progress::{Flow, Halt};
use crate::ground::rule::{Conclusion, Disjunct, Head, Part, Target};
use crate::program::{Atom, External, Lit};
use crate::syntax::ast::AggregateFunction;

/// What one instance of a conditional disjunct asks for.
#[derive(Default)]
struct Conjunction {
    conditions: Alternatives,
    /// Atoms that it derives, and literals that it only requires.
    derived: Vec<Lit>,
    required: Vec<Lit>,
}

impl Join<'_> {
    #[inline]
    pub(super) fn conclude(&mut self, plan: &RulePlan) -> Flow {
        match &plan.rule.head {
            Head::False if self.values.overflows.are_possible() => self.forbid(&[]),
            Head::False => self.out.rule(&[], self.body),
            Head::Derive(Conclusion { target, value: None }) => {
                if let Some(atom) = self.derive(target, self.body.is_empty()) {
                    self.out.rule(&[atom], self.body);
                }
            }
            Head::Permit(Conclusion { target, value: None }) => {
                if let Some(atom) = self.derive(target, false) {
                    self.out.choice(atom, self.body);
                }
            }
            Head::Derive(Conclusion { target, value: Some(value) }) => self.assign(target, value),
            Head::Permit(Conclusion { target, value: Some(value) }) => self.permit_value(target, value),
            Head::Choose { target, candidates, optional } => self.choose(target, candidates, &plan.head, *optional)?,
            Head::External(target, value) => self.external(target, value.as_ref()),
            Head::Disjunction { plain, conditional } => self.disjunction(plain, conditional, &plan.head)?,
            Head::Cost(terms) => self.cost(terms),
        }
        Ok(())
    }

    /// Writes a constraint on the body and on `more`, which holds unless an overflow excuses it.
    pub(super) fn forbid(&mut self, more: &[Lit]) {
        let excuses = self.values.overflows.excuses().map(|excuse| !excuse);
        let more: SmallVec<[Lit; 4]> = more.iter().copied().chain(excuses).collect();
        self.out.implies(self.body, &more, Lit::FALSE);
    }

    /// The atom that now needs a rule; `None` when it is a fact, or is undefined or out of bounds.
    #[inline]
    fn derive(&mut self, target: &Target, is_fact: bool) -> Option<Atom> {
        let mut arguments = Tuple::new();
        self.eval.eval_into(&target.arguments, &mut arguments)?;
        if !self.is_feasible(0) {
            return None;
        }
        self.add_atom(target.relation, &arguments, is_fact).filter(|&lit| lit != Lit::TRUE).map(Lit::atom)
    }

    fn external(&mut self, target: &Target, value: Option<&Expr>) {
        let value = value.map(|value| self.eval.eval(value).map(|value| quote(value, self.eval.symbols)));
        let value = match value.as_ref().map(Option::as_deref) {
            None | Some(Some("false")) => Some(External::False),
            Some(Some("true")) => Some(External::True),
            Some(Some("free")) => Some(External::Free),
            Some(Some("release")) => None,
            Some(None) => return,
            Some(Some(other)) => {
                return self
                    .eval
                    .problems
                    .ignored(self.progress.current, || format!("{other} is not true, false, free or release"));
            }
        };
        if let Some(atom) = self.declare(target).filter(|_| !self.out.is_exploring()) {
            self.directives.externals.push(((atom, value), self.progress.current));
        }
    }

    /// As [`Self::derive`], for an atom that gets no rule.
    fn declare(&mut self, target: &Target) -> Option<Atom> {
        let arguments = self.eval.eval_all(&target.arguments).filter(|_| self.is_feasible(0))?;
        let relation = &self.relations[target.relation];
        let lit = match relation.table.find(&arguments).map_or(Lit::FALSE, |row| relation.lit(row)) {
            Lit::FALSE => {
                self.add_atom(target.relation, &arguments, false).inspect(|&lit| self.relations.note_declared(lit))?
            }
            known => known,
        };
        (lit != Lit::TRUE).then(|| lit.atom())
    }

    fn cost(&mut self, terms: &[Expr]) {
        let Some(priority) = self.eval.eval(&terms[1]) else { return };
        if self.eval.symbols.as_integer(priority).is_none() {
            let describe = || format!("the priority {} is not an integer", quote(priority, self.eval.symbols));
            return self.eval.problems.ignored(self.progress.current, describe);
        }
        let (mut costs, span) = self.directives.costs.take().unwrap_or_else(|| (Box::default(), self.progress.current));
        self.add_tuple(&mut costs, terms, 0, AggregateFunction::Sum, self.progress.current);
        self.directives.costs = Some((costs, span));
    }

    fn disjunction(&mut self, plain: &[Conclusion], conditional: &[Disjunct], mut plans: &[Plan]) -> Flow {
        // One undefined or true disjunct drops the rule, and then no other may become possible.
        let mut tuples = SmallVec::<[Tuple; 4]>::new();
        for conclusion in plain {
            match self.evaluate(conclusion).filter(|tuple| !self.is_fact(conclusion, tuple)) {
                Some(tuple) => tuples.push(tuple),
                None => return Ok(()),
            }
        }
        if !self.is_feasible(0) {
            return Ok(());
        }
        let mut head: SmallVec<[Lit; 4]> =
            plain.iter().zip(&tuples).map(|(conclusion, tuple)| self.disjunct_atom(conclusion, tuple)).collect();
        for disjunct in conditional {
            for conjunction in self.conjunctions(disjunct, &mut plans)? {
                head.push(self.name_conjunction(conjunction));
            }
        }
        if !head.contains(&Lit::TRUE) {
            let atoms: SmallVec<[Atom; 4]> =
                head.iter().filter(|&&lit| lit != Lit::FALSE).map(|lit| lit.atom()).collect();
            self.out.rule(&atoms, self.body);
        }
        Ok(())
    }

    /// The arguments, followed by the value if there is one.
    fn evaluate(&mut self, conclusion: &Conclusion) -> Option<Tuple> {
        let mut tuple = self.eval.eval_all(&conclusion.target.arguments)?;
        self.eval.eval_into(conclusion.value.as_slice(), &mut tuple)?;
        self.limits.admit(&tuple, self.eval.symbols).then_some(tuple)
    }

    fn is_fact(&self, conclusion: &Conclusion, tuple: &Tuple) -> bool {
        let relation = &self.relations[conclusion.target.relation];
        conclusion.value.is_none() && relation.table.find(tuple).is_some_and(|row| relation.lit(row) == Lit::TRUE)
    }

    fn disjunct_atom(&mut self, conclusion: &Conclusion, tuple: &Tuple) -> Lit {
        match tuple.split_last().filter(|_| conclusion.value.is_some()) {
            Some((&value, arguments)) => self.assignment_atom(conclusion.target.relation, arguments, value),
            None => self.add_atom(conclusion.target.relation, tuple, false).unwrap_or(Lit::TRUE),
        }
    }

    /// The instances of a disjunct, told apart by the local variables in its literal. Takes its plans off `plans`.
    fn conjunctions(&mut self, disjunct: &Disjunct, plans: &mut &[Plan]) -> Result<Vec<Conjunction>, Halt> {
        let count =
            1 + disjunct.parts.iter().map(|(_, part)| 1 + usize::from(matches!(part, Part::Require(_)))).sum::<usize>();
        let (own, others) = plans.split_at(count);
        *plans = others;
        let locals = disjunct.parts.iter().flat_map(|(query, _)| &query.imports).collect_vec();
        let (mark, mut found, mut positions) = (self.body.len(), Vec::<Conjunction>::new(), FxHashMap::default());
        self.join(&own[0], &mut |this| {
            let key: Tuple = locals.iter().map(|slot| this.eval.slots[slot.index()]).collect();
            let position = *positions.entry(key).or_insert(found.len());
            if position == found.len() {
                found.push(this.conjunction(disjunct, &own[1..])?);
            }
            found[position].conditions.push(&this.body[mark..]);
            Ok(())
        })?;
        Ok(found)
    }

    fn conjunction(&mut self, disjunct: &Disjunct, plans: &[Plan]) -> Result<Conjunction, Halt> {
        let (mut conjunction, mut next) = (Conjunction::default(), 0);
        for (_, part) in &disjunct.parts {
            self.join(&plans[next], &mut |this| {
                match part {
                    Part::Require(_) => conjunction.required.push(this.exists([plans[next + 1].as_slice()])?),
                    Part::Conclude(conclusion) => {
                        let atom = this.evaluate(conclusion).map(|tuple| this.disjunct_atom(conclusion, &tuple));
                        conjunction.derived.extend(atom);
                    }
                }
                Ok(())
            })?;
            next += 1 + usize::from(matches!(part, Part::Require(_)));
        }
        Ok(conjunction)
    }

    /// An atom that stands for the disjunct: its condition holds, and implies its literals.
    fn name_conjunction(&mut self, conjunction: Conjunction) -> Lit {
        let Conjunction { conditions, mut derived, required } = conjunction;
        let (condition, required) = (self.out.any(conditions.iter()), self.out.all(&required));
        derived.retain(|&lit| lit != Lit::TRUE);
        match (condition, required, derived.as_slice()) {
            (_, Lit::FALSE, _) => return Lit::FALSE,
            (Lit::TRUE, Lit::TRUE, []) => return Lit::TRUE,
            (Lit::TRUE, Lit::TRUE, &[only]) => return only,
            _ => {}
        }
        let name = self.out.auxiliary().lit();
        derived.iter().for_each(|&atom| self.out.implies(&[name], &[condition], atom));
        self.out.implies(&derived, &[condition, required], name);
        self.out.require(&[name], condition);
        self.out.require(&[name], required);
        name
    }
}
