//! Runs join plans. Each solution leaves its values in the slots and its undecided literals in the body.
//!
//! A [`Join`] is the state of one rule, beside loans of the parts of the database. It lives while that rule runs.

mod aggregate;
mod arithmetic;
mod assign;
mod carry;
mod conditional;
mod enumerate;
mod head;
mod look_up;
mod saturation;
mod steps;
mod tally;
mod total;

use rustc_hash::FxHashMap;

use self::tally::Tally;
use super::builder::{Logic, Sink, Writer};
use super::database::{Database, Directives};
use super::eval::{Evaluator, Tuple};
use super::expr::Slot;
use super::limits::Limits;
use super::plan::RulePlan;
use super::progress::{Flow, Halt, Progress};
use super::rule::{Head, Rule, Target};
use super::store::{RelationId, Relations, Row};
use super::tuning::MOST_EXPLORED_COMBINATIONS;
use super::values::{Encoder, Precision, Quantity, Values};
use crate::program::{Atom, IntervalSet, Lit};
use crate::source::Span;
use crate::symbol::Symbol;

/// Receives the solutions of a join.
pub type Then<'t> = &'t mut dyn FnMut(&mut Join) -> Flow;

/// The buffers of a join.
#[derive(Debug, Default)]
pub struct Frame {
    slots: Vec<Symbol>,
    carried: Vec<Quantity>,
    body: Vec<Lit>,
}

pub struct Join<'a> {
    pub eval: Evaluator<'a>,
    relations: &'a mut Relations,
    values: &'a mut Values,
    out: Writer<'a>,
    directives: &'a mut Directives,
    limits: &'a mut Limits,
    progress: &'a mut Progress,

    /// The undecided literals of the solution so far.
    body: &'a mut Vec<Lit>,
    /// The quantities of carried slots.
    carried: &'a mut [Quantity],
    /// The rows that woke the rule.
    fresh: Vec<Row>,
    /// By aggregate and by the values of its global variables.
    tallies: FxHashMap<(Slot, Tuple), Box<Tally>>,
    /// Where the part of the body begins under which an operation is reached. What goes before an aggregate does not
    /// count if other instances share its elements.
    reached_from: usize,
    /// How many combinations of carried values it may still try one by one.
    allowance: u64,
    /// These two are the rule's.
    carries: bool,
    precision: Precision,
}

impl<'a> Join<'a> {
    pub fn new(database: &'a mut Database, frame: &'a mut Frame, rule: &Rule, sink: Sink) -> Self {
        let Database { symbols, problems, calls, relations, values, builder, directives, limits, progress } = database;
        let Frame { slots, carried, body } = frame;
        if slots.len() < rule.slot_count {
            slots.resize(rule.slot_count, Symbol::ZERO);
            carried.resize(rule.slot_count, Quantity::default());
        }
        progress.current = rule.span;
        builder.attribute(rule.span);
        values.overflows.begin_rule(rule);
        let explores_exactly = rule.hides_values && sink == Sink::Nowhere;
        let supports = sink != Sink::Search && !matches!(rule.head, Head::False | Head::Cost(_));
        Self {
            eval: Evaluator { symbols, slots, problems, calls },
            relations,
            values,
            out: builder.writer(sink, if supports { Logic::HereAndThere } else { Logic::Classical }),
            directives,
            limits,
            progress,
            body,
            carried,
            fresh: Vec::new(),
            tallies: FxHashMap::default(),
            reached_from: 0,
            allowance: rule.allowance.max(if explores_exactly { MOST_EXPLORED_COMBINATIONS } else { 0 }),
            carries: rule.carries,
            precision: Precision { orders_symbols: rule.feeds_recursion, is_enumerated: rule.is_enumerated },
        }
    }

    pub fn relations(&self) -> &Relations {
        self.relations
    }

    pub fn body(&self) -> &[Lit] {
        self.body
    }

    pub fn wake_with(&mut self, rows: Vec<Row>) {
        self.fresh = rows;
    }

    pub fn instantiate(&mut self, plan: &RulePlan, instances: &mut u64) -> Flow {
        self.join(&plan.body, &mut |this| {
            *instances += 1;
            this.conclude(plan)
        })
    }

    /// Moves on to a fact, and gives the relations for it to be added to.
    pub fn go_to(&mut self, fact: Span) -> Result<&mut Relations, Halt> {
        self.progress.current = fact;
        self.out.builder().attribute(fact);
        self.tick().map(|()| &mut *self.relations)
    }

    /// Records that an atom may hold, and gives its literal; `None` when it is out of bounds.
    #[inline]
    pub fn add_atom(&mut self, relation: RelationId, arguments: &[Symbol], is_fact: bool) -> Option<Lit> {
        if !self.limits.admit(arguments, self.eval.symbols) {
            return None;
        }
        let (row, is_new) = self.relations[relation].derive(arguments, is_fact, self.out.builder());
        if is_new {
            self.relations.note_change(relation, row);
            self.relations.note_in_journal(relation, row, self.progress.current);
        } else {
            self.relations.note_derived_again(self.relations[relation].lit(row));
        }
        Some(self.relations[relation].lit(row))
    }

    /// The atom of a head that is left to search. `None` when it is a fact, or is undefined or out of bounds.
    pub fn await_head(&mut self, target: &Target) -> Option<Atom> {
        let row = self.eval.eval_all(&target.arguments).filter(|row| self.limits.admit(row, self.eval.symbols))?;
        let relation = &self.relations[target.relation];
        let is_fact = relation.table.find(&row).is_some_and(|row| relation.lit(row) == Lit::TRUE);
        (!is_fact).then(|| self.relations.await_atom(target.relation, &row, &mut self.out))
    }

    #[inline(always)]
    pub fn tick(&mut self) -> Flow {
        self.spend(1)
    }

    #[inline(always)]
    fn spend(&mut self, ticks: usize) -> Flow {
        if self.progress.count(ticks as u64) { self.poll() } else { Ok(()) }
    }

    #[cold]
    fn poll(&mut self) -> Flow {
        let flow = self.progress.poll(self.out.builder().size());
        if self.eval.problems.error.is_some() { Err(Halt::Failed) } else { flow }
    }

    fn encoder(&mut self) -> Encoder<'_> {
        Encoder { values: self.values, out: self.out.reborrow(), symbols: self.eval.symbols, progress: self.progress }
    }

    /// The values that a quantity can take where the body holds, from `mark` on. Empty when it cannot hold.
    fn image(&self, quantity: &Quantity, mark: usize) -> IntervalSet {
        let body = if self.carries && !self.values.widening.is_probing() { &self.body[mark..] } else { &[] };
        self.values.image(quantity, body, self.precision, self.eval.symbols)
    }

    /// Whether the constraints in the body can hold together, from `mark` on.
    #[inline]
    fn is_feasible(&self, mark: usize) -> bool {
        !self.carries || !self.image(&Quantity::default(), mark).is_empty()
    }
}
