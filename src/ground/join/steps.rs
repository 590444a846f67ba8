//! The steps of a join, by nested loops over indexes.

use super::{Join, Then};
use crate::ground::builder::{Alternatives, Logic, UNKNOWN};
use crate::ground::eval::{Pattern, Tuple, collections};
use crate::ground::expr::Expr;
use crate::ground::plan::{Access, Rows, Scan, Step};
use crate::ground::progress::{Flow, Halt};
use crate::ground::rule::{AtomGoal, Mode, Range, Target};
use crate::ground::store::{Relation, Row, hash_sum};
use crate::ground::values::handle_of;
use crate::program::Lit;
use crate::symbol::{Symbol, hash_symbols};
use crate::syntax::ast::Test;

impl Join<'_> {
    #[inline]
    pub fn join(&mut self, steps: &[Step], then: Then) -> Flow {
        self.join_under(&[], steps, then)
    }

    /// Goes on with `lit` in the body.
    #[inline]
    pub(super) fn join_with(&mut self, lit: Lit, steps: &[Step], then: Then) -> Flow {
        match lit {
            Lit::FALSE => Ok(()),
            Lit::TRUE => self.join_under(&[], steps, then),
            _ => self.join_under(&[lit], steps, then),
        }
    }

    #[inline(always)]
    fn join_under(&mut self, lits: &[Lit], steps: &[Step], then: Then) -> Flow {
        let mark = self.body.len();
        self.body.extend_from_slice(lits);
        let flow = if steps.is_empty() { then(self) } else { self.advance(steps, then) };
        self.body.truncate(mark);
        flow
    }

    /// Loops over the steps that have at most one solution, and hands the rest to the first that can have more.
    fn advance(&mut self, mut steps: &[Step], then: Then) -> Flow {
        let truth = Lit::constant;
        while let Some((step, rest)) = steps.split_first() {
            let lit = match step {
                Step::Find(atom, rows) => self.find(atom, *rows).unwrap_or(Lit::FALSE),
                Step::Compare(comparison) => truth(self.eval.holds(comparison)),
                Step::Either(comparisons) => truth(comparisons.iter().any(|comparison| self.eval.holds(comparison))),
                Step::Match(known, pattern) => {
                    let symbol =
                        self.eval.eval(known).filter(|&symbol| self.limits.admit(&[symbol], self.eval.symbols));
                    truth(symbol.is_some_and(|symbol| self.eval.matches(pattern, symbol)))
                }
                Step::Range { range, is_test: true } => truth(self.is_within(range)),
                Step::HasValue(term) => self.has_value(*term),
                Step::Absent { plan, twice, is_open } => self.absent(plan, *twice, *is_open)?,
                Step::Conditional(plan) => self.conditional(plan)?,
                Step::Scan(scan) => return self.scan(scan, rest, then),
                Step::Range { range, .. } => return self.count_through(range, rest, then),
                Step::EachValue(term, limits) => return self.each_value(*term, limits, rest, then),
                Step::Test { test, inputs, outputs } => return self.test(*test, inputs, outputs, rest, then),
                Step::Aggregate(plan) => return self.aggregate(plan, rest, then),
                Step::Total(plan) => return self.total(plan, rest, then),
                Step::Carry { carry, is_test } => return self.carry(carry, *is_test, rest, then),
                Step::UnlessFact(target) => return self.unless_fact(target, rest, then),
            };
            match lit {
                Lit::FALSE => return Ok(()),
                Lit::TRUE => {}
                _ => self.body.push(lit),
            }
            steps = rest;
        }
        then(self)
    }

    #[inline]
    fn find(&mut self, atom: &AtomGoal, rows: Rows) -> Option<Lit> {
        let mut arguments = Tuple::new();
        self.eval.eval_into(&atom.arguments, &mut arguments)?;
        let relation = &self.relations[atom.relation];
        let row = relation.table.find(&arguments);
        if atom.binds() {
            let row = row.filter(|&row| row < limit(relation, rows))?;
            return Some(self.enter(atom, row));
        }
        let lit = match row.map_or(Lit::FALSE, |row| relation.lit(row)) {
            Lit::FALSE if relation.complete || atom.is_past => Lit::FALSE,
            Lit::FALSE if self.out.is_exploring() => UNKNOWN.lit(),
            Lit::FALSE => self.relations.await_atom(atom.relation, &arguments, &mut self.out).lit(),
            lit => lit,
        };
        Some(if atom.mode == Mode::Not { !lit } else { self.out.not(!lit) })
    }

    /// Takes a row for a binding goal, and gives its literal.
    #[inline(always)]
    pub(super) fn enter(&mut self, atom: &AtomGoal, row: Row) -> Lit {
        let relation = &self.relations[atom.relation];
        if let Some(term) = atom.term {
            self.eval.slots[term.handle.index()] = handle_of(relation.variables[row.index()]);
        }
        if atom.mode == Mode::Exists { Lit::TRUE } else { relation.lit(row) }
    }

    fn scan(&mut self, scan: &Scan, rest: &[Step], then: Then) -> Flow {
        let id = scan.atom.relation;
        match &scan.access {
            Access::Every(rows) => {
                (0..limit(&self.relations[id], *rows).0).try_for_each(|row| self.try_row(scan, Row(row), rest, then))
            }
            Access::Fresh => {
                (0..self.fresh.len()).try_for_each(|next| self.try_row(scan, self.fresh[next], rest, then))
            }
            Access::ByValue(slot) => {
                let value = self.eval.slots[slot.index()];
                let rows = self.values.rows_with(id, &self.relations[id].variables, value, self.eval.symbols);
                rows.into_iter().try_for_each(|row| self.try_row(scan, row, rest, then))
            }
            Access::Index { index, parts, sum, rows } => {
                let mut hash = hash_symbols(parts.iter().map(|part| self.eval.eval(part).unwrap_or_default()));
                if let Some(sum) = sum {
                    hash ^= hash_sum(sum, &mut self.eval);
                }
                let end = limit(&self.relations[id], *rows);
                let mut row = self.relations[id].first_with(*index, hash, &mut self.eval);
                while row < end {
                    self.try_row(scan, row, rest, then)?;
                    row = self.relations[id].next_with(*index, row);
                }
                Ok(())
            }
        }
    }

    #[inline(always)]
    fn try_row(&mut self, scan: &Scan, row: Row, rest: &[Step], then: Then) -> Flow {
        self.tick()?;
        if !self.eval.matches_all(&scan.patterns, self.relations[scan.atom.relation].table.get(row)) {
            return Ok(());
        }
        let lit = self.enter(scan.atom, row);
        self.join_with(lit, rest, then)
    }

    fn is_within(&mut self, range: &Range) -> bool {
        let value = self.eval.symbols.as_integer(self.eval.slots[range.slot.index()]);
        let ends = self.eval.ends(&range.low, &range.high, range.span);
        value.zip(ends).is_some_and(|(value, (low, high))| (low..=high).contains(&value))
    }

    fn count_through(&mut self, range: &Range, rest: &[Step], then: Then) -> Flow {
        let Some((low, high)) = self.eval.ends(&range.low, &range.high, range.span) else { return Ok(()) };
        let (low, high) = self.limits.clip(low, high);
        (low..=high).try_for_each(|value| {
            self.tick()?;
            self.eval.slots[range.slot.index()] = self.eval.symbols.integer(value);
            self.join(rest, then)
        })
    }

    fn test(&mut self, test: Test, inputs: &[&Expr], outputs: &[Pattern], rest: &[Step], then: Then) -> Flow {
        let Some(inputs) = inputs.iter().map(|input| self.eval.eval(input)).collect::<Option<Tuple>>() else {
            return Ok(());
        };
        let (solutions, count) = collections::solve(test, &inputs, self.eval.symbols).unwrap_or_default();
        (0..count).try_for_each(|solution| {
            self.tick()?;
            let values: &[Symbol] = &solutions[solution * outputs.len()..];
            if self.eval.matches_all(outputs, values) { self.join(rest, then) } else { Ok(()) }
        })
    }

    fn unless_fact(&mut self, target: &Target, rest: &[Step], then: Then) -> Flow {
        let Some(arguments) = self.eval.eval_all(&target.arguments) else { return Ok(()) };
        let relation = &self.relations[target.relation];
        if relation.table.find(&arguments).is_some_and(|row| relation.lit(row) == Lit::TRUE) {
            return Ok(());
        }
        settled(self.join(rest, &mut |this| {
            then(this)?;
            if this.body.is_empty() { Err(Halt::Settled) } else { Ok(()) }
        }))
    }

    /// A literal for "one of these plans has a solution".
    pub fn exists<'p>(&mut self, plans: impl IntoIterator<Item = &'p [Step<'p>]>) -> Result<Lit, Halt> {
        let (mark, mut found) = (self.body.len(), Alternatives::default());
        settled(plans.into_iter().try_for_each(|plan| {
            self.join(plan, &mut |this| {
                found.push(&this.body[mark..]);
                if this.body.len() == mark { Err(Halt::Settled) } else { Ok(()) }
            })
        }))?;
        Ok(self.out.any(found.iter()))
    }

    fn absent(&mut self, plan: &[Step], twice: bool, is_open: bool) -> Result<Lit, Halt> {
        // Nothing under the negation supports the head, so inside it `not not a` is as good as `a`.
        let logic = std::mem::replace(&mut self.out.logic, Logic::Classical);
        let found = self.exists([plan]);
        self.out.logic = logic;
        let found = match found? {
            Lit::FALSE if is_open => UNKNOWN.lit(),
            found => found,
        };
        let wanted = if twice { found } else { !found };
        Ok(if wanted.is_negative() || self.values.is_constraint(wanted) { wanted } else { self.out.not(!wanted) })
    }
}

#[inline]
fn limit(relation: &Relation, rows: Rows) -> Row {
    if rows == Rows::Old { relation.old } else { relation.visible }
}

/// Ends the early exit from a join whose result is known.
pub(super) fn settled(flow: Flow) -> Flow {
    if flow == Err(Halt::Settled) { Ok(()) } else { flow }
}
