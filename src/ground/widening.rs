//! Widening (Cousot and Cousot, "Abstract interpretation: a unified lattice model for static analysis of programs by
//! construction or approximation of fixpoints", POPL 1977), for recursions such as `dist(Y) := #min { dist(X) + W ... }`.
//!
//! Around a cycle, domains grow in every epoch, and the fixpoint would take one epoch for each term. But if each rule only
//! *shifts* a recursive value, the last domain can be foretold: a start, plus one greatest step for each term. We measure
//! the step by a probe, which gives all terms the integers up to a huge sentinel and sees by how much the offers pass it.
//! An offer that merely happens to lie near the sentinel is told from one that moves with it by a second, smaller sentinel.

use super::database::Database;
use super::expr::{Expr, Operator, Slot};
use super::rule::{Carry, Conclusion, Goal, Head, Rule, Target, is_extremum};
use super::store::{RelationId, Relations};
use super::values::{Probe, Widening, coded_part, plain_part};
use crate::program::kinds::Interval;
use crate::program::{IntervalSet, Lit, Value, Variable};
use crate::syntax::ast::BinaryOp;

pub const SENTINELS: [Value; 2] = [1 << 61, 1 << 59];

/// Whether the rule builds no new term, and assigns at most one recursive value, shifted by what is not recursive.
pub fn only_shifts(rule: &Rule, relations: &Relations) -> bool {
    let (mut degrees, mut is_plain) = (Degrees(vec![0; rule.slot_count]), !rule.is_enumerated);
    let mut is_finite = vec![false; rule.slot_count];
    rule.for_each_goal(&mut |goal| match goal {
        Goal::Atom(atom) | Goal::Carry(Carry::LookUp(atom, _)) if atom.binds() => {
            let slots = atom
                .arguments
                .iter()
                .filter_map(|argument| if let Expr::Slot(slot) = argument { Some(slot) } else { None });
            slots.for_each(|slot| is_finite[slot.index()] = true);
            atom.term.iter().for_each(|term| degrees.0[term.value.index()] = u8::from(!atom.is_complete(relations)));
        }
        Goal::Value(function, term) => {
            is_plain &= relations[*function].complete;
            is_finite[term.value.index()] = true;
        }
        Goal::Range(range) => {
            is_finite[range.slot.index()] |= matches!((&range.low, &range.high), (Expr::Constant(_), Expr::Constant(_)))
        }
        Goal::Carry(Carry::Range(range)) => is_plain &= range.is_carried,
        Goal::Carry(Carry::Spell(..)) => is_plain = false,
        _ => {}
    });
    while degrees.follow(rule) {}
    let is_old = |target: &Target| {
        target.arguments.iter().all(|argument| match argument {
            Expr::Slot(slot) => is_finite[slot.index()],
            _ => matches!(argument, Expr::Constant(_)),
        })
    };
    let shifts = |value: &Expr| degrees.of(value) < MANY && !matches!(value, Expr::Compound(_));
    is_plain
        && match &rule.head {
            Head::Derive(Conclusion { target, value }) | Head::Permit(Conclusion { target, value }) => {
                is_old(target) && value.iter().all(shifts)
            }
            Head::Choose { target, candidates, .. } => {
                is_old(target)
                    && candidates.iter().all(|candidate| shifts(&candidate.value) && candidate.high.iter().all(shifts))
            }
            _ => false,
        }
}

/// For each slot: 0 if it is not recursive, 1 if it is a shifted recursive value, and else [`MANY`].
struct Degrees(Vec<u8>);

const MANY: u8 = 2;

impl Degrees {
    fn of(&self, expr: &Expr) -> u8 {
        match expr {
            Expr::Slot(slot) | Expr::Carried(slot) => self.0[slot.index()],
            Expr::Operation(operation) if let Operator::Chain(ops) = &operation.node.operator => {
                let operands = &operation.node.operands;
                ops.iter().zip(&operands[1..]).fold(self.of(&operands[0]), |left, (op, right)| {
                    match (op, self.of(right)) {
                        (BinaryOp::Add, right) => MANY.min(left + right),
                        (BinaryOp::Subtract, 0) => left,
                        (_, right) => MANY.min(MANY * (left + right)),
                    }
                })
            }
            _ => MANY * u8::from(expr.any_slot(&|slot| self.0[slot.index()] > 0)),
        }
    }

    /// Hands degrees on through definitions and aggregates, and tells whether any rose.
    fn follow(&mut self, rule: &Rule) -> bool {
        let mut has_risen = false;
        rule.for_each_goal(&mut |goal| {
            let (slot, degree): (Slot, u8) = match goal {
                Goal::Carry(Carry::Define(slot, expr)) => (*slot, self.of(expr)),
                Goal::Total(aggregate) => {
                    let weights = aggregate.elements.iter().filter_map(|(_, tuple)| tuple.first());
                    let most = weights.map(|weight| self.of(weight)).max().unwrap_or(0);
                    (aggregate.total, if is_extremum(aggregate.function) { most } else { MANY * most.min(1) })
                }
                _ => return,
            };
            has_risen |= degree > self.0[slot.index()];
            self.0[slot.index()] = self.0[slot.index()].max(degree);
        });
        has_risen
    }
}

/// The domains of a component's terms as they were before the probes.
pub struct Saved {
    functions: Vec<RelationId>,
    domains: Vec<Vec<IntervalSet>>,
}

impl Saved {
    /// Starts to probe. `None` if no term has an integer.
    pub fn new(functions: Vec<RelationId>, Database { relations, values, .. }: &mut Database) -> Option<Self> {
        let save = |&id: &RelationId| {
            relations[id].variables.iter().map(|&variable| values.domain(variable).clone()).collect()
        };
        let domains: Vec<Vec<_>> = functions.iter().map(save).collect();
        let ends = domains.iter().flatten().filter_map(|domain| plain_part(domain).bounds());
        values.widening =
            Widening::Probing(Probe::new(ends.map(|(low, high)| Interval::new(low, high)).reduce(Interval::hull)?));
        Some(Self { functions, domains })
    }

    pub fn probe(&self, sentinel: Value, database: &mut Database) {
        if let Widening::Probing(probe) = &mut database.values.widening {
            probe.sentinel = sentinel;
        }
        self.reset(database, |_, now| now.clone());
    }

    /// Caps the ends that grow, and takes the others back. Where the probes were unclear, it takes back both.
    pub fn conclude(self, terms: usize, database: &mut Database) {
        let Widening::Probing(probe) = std::mem::take(&mut database.values.widening) else { return };
        let reach = probe.reach(terms);
        if let Some((steps, reach)) = reach {
            let (low, high) = ((steps.low < 0).then_some(reach.low), (steps.high > 0).then_some(reach.high));
            database.values.widening = Widening::Capped { low, high };
        }
        let any = reach.map_or(Interval::INTEGERS, |(_, reach)| reach);
        self.reset(database, |before, now| {
            // A term that only a probe has found has nothing to go back to.
            let mut domain = before.cloned().unwrap_or_else(|| IntervalSet::range(any.low, any.high));
            coded_part(now).intervals().iter().for_each(|&(low, high)| _ = domain.insert(low, high));
            domain
        });
    }

    /// Changes the domain of each term that is no fact, and wakes the rules that read it.
    fn reset(
        &self,
        Database { relations, values, .. }: &mut Database,
        domain: impl Fn(Option<&IntervalSet>, &IntervalSet) -> IntervalSet,
    ) {
        for (&id, saved) in self.functions.iter().zip(&self.domains) {
            for row in relations[id].table.rows().skip(relations[id].closed.index()) {
                if relations[id].lit(row) != Lit::TRUE {
                    let variable: Variable = relations[id].variables[row.index()];
                    *values.domain_mut(variable) =
                        values.widening.widened(domain(saved.get(row.index()), values.domain(variable)));
                }
                relations.note_change(id, row);
            }
        }
    }
}
