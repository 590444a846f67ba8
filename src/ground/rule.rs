//! Compiled rules: a query over relations, and what each of its solutions adds to the ground program.
//!
//! Evaluable terms are flattened. A function is a relation whose rows are its terms that may be defined; a row's atom
//! says "is defined", and its handle leads to the set of values.

use super::enumeration::Reason;
use super::expr::{Expr, Slot};
use super::store::{RelationId, Relations};
use crate::source::Span;
use crate::syntax::ast::{AggregateFunction, Relation, Test};

#[derive(Clone, Debug)]
pub struct Rule {
    pub head: Head,
    pub body: Query,
    pub slot_count: usize,
    /// Whether any of its slots is carried.
    pub carries: bool,
    /// Whether it tests a carried value in a formula, which says nothing of what values pass.
    pub hides_values: bool,
    /// Whether it is recursive, or a recursive rule depends on it.
    pub feeds_recursion: bool,
    /// Whether it has an operation on carried values that is not linear, and whether that is a product or a power.
    pub is_nonlinear: bool,
    pub multiplies: bool,
    /// Whether values that it computes are enumerated, by itself or by a later rule.
    pub is_enumerated: bool,
    /// Up to so many combinations of carried values are ground one by one after all, to keep domains exact.
    pub allowance: u64,
    pub span: Span,
}

/// Goals in no particular order.
#[derive(Clone, Debug, Default)]
pub struct Query {
    pub goals: Vec<Goal>,
    /// The slots of enclosing queries that it reads, in its subqueries too.
    pub imports: Vec<Slot>,
}

#[derive(Clone, Debug)]
pub enum Goal {
    Atom(AtomGoal),
    /// `term.value` is one of the values of the term.
    Value(RelationId, TermSlots),
    Compare(Comparison),
    /// At least one comparison holds. With none, it is `#false`.
    Either(Vec<Comparison>),
    Range(Range),
    Test(Test, Vec<Expr>),
    /// The query has no solution; under `twice`, it is not the case that it has none.
    Absent {
        query: Query,
        twice: bool,
    },
    Aggregate(Box<Aggregate>),
    /// For each solution of the condition, some alternative has one.
    Conditional {
        condition: Query,
        alternatives: Vec<Query>,
    },
    Carry(Carry),
    /// Carries the aggregate's value in its `total` slot. The guards have become comparisons.
    Total(Box<Aggregate>),
}

/// A goal on values that stay unknown while grounding.
#[derive(Clone, Debug)]
pub enum Carry {
    /// Carries the term's value. When `numeric`, arithmetic follows, so values that are no integers are
    /// taken one by one.
    Read {
        term: TermSlots,
        numeric: bool,
    },
    Define(Slot, Expr),
    Compare(Comparison),
    /// The slot or an end is carried. A slot that is not takes each value that the ends may allow.
    Range(Range),
    /// The slot takes each value of the expression, which are fewer than those of its operands together.
    Spell(Slot, Expr),
    /// Finds the atom's row once for all instances. The arguments at these positions are carried slots.
    LookUp(AtomGoal, Vec<usize>),
    /// A test against facts, in which the argument at this position is carried.
    Member(AtomGoal, usize),
}

#[derive(Clone, Debug)]
pub struct AtomGoal {
    pub relation: RelationId,
    /// Free of operations when the goal can bind.
    pub arguments: Vec<Expr>,
    pub mode: Mode,
    pub term: Option<TermSlots>,
    /// It can match no row that the grounding at hand derives, as `at(X,t-1)` cannot when `at(X,t)` is derived.
    pub is_past: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    Holds,
    /// Binds as `Holds` does, but adds nothing to the ground body.
    Exists,
    Not,
    NotNot,
}

#[derive(Clone, Copy, Debug)]
pub struct TermSlots {
    pub handle: Slot,
    pub value: Slot,
    pub span: Span,
    /// Why its values are enumerated, if they are.
    pub reason: Reason,
}

#[derive(Clone, Debug)]
pub struct Comparison {
    pub left: Expr,
    pub relation: Relation,
    pub right: Expr,
}

#[derive(Clone, Debug)]
pub struct Range {
    pub slot: Slot,
    pub low: Expr,
    pub high: Expr,
    /// Whether the slot is carried.
    pub is_carried: bool,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct Aggregate {
    pub function: AggregateFunction,
    /// Each reads `aggregate relation term`.
    pub guards: Vec<(Relation, Expr)>,
    /// Each with its tuple.
    pub elements: Vec<(Query, Vec<Expr>)>,
    /// What the elements import.
    pub imports: Vec<Slot>,
    pub imports_carried: bool,
    /// Whether it gets an atom of its own even if it comes down to one literal.
    pub is_named: bool,
    pub total: Slot,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum Head {
    False,
    Derive(Conclusion),
    Permit(Conclusion),
    External(Target, Option<Expr>),
    Disjunction {
        plain: Vec<Conclusion>,
        conditional: Vec<Disjunct>,
    },
    Choose {
        target: Target,
        candidates: Vec<Candidate>,
        optional: bool,
    },
    /// Weight, priority and further terms.
    Cost(Vec<Expr>),
}

/// An atom, or a term that gets a value.
#[derive(Clone, Debug)]
pub struct Conclusion {
    pub target: Target,
    pub value: Option<Expr>,
}

#[derive(Clone, Debug)]
pub struct Target {
    pub relation: RelationId,
    pub arguments: Vec<Expr>,
}

/// For each solution of the condition, one disjunct: the conjunction of all solutions of all parts.
#[derive(Clone, Debug)]
pub struct Disjunct {
    pub condition: Query,
    pub parts: Vec<(Query, Part)>,
}

#[derive(Clone, Debug)]
pub enum Part {
    Conclude(Conclusion),
    /// A literal that derives nothing.
    Require(Query),
}

/// Members of a set: `value`, or the whole of `value..high` at once.
#[derive(Clone, Debug)]
pub struct Candidate {
    pub condition: Query,
    pub value: Expr,
    pub high: Option<Expr>,
}

/// Where an atom goal stands in its rule.
#[derive(Clone, Copy, Debug, Default)]
pub struct Position {
    pub in_subquery: bool,
    /// Inside `Absent`, where nothing supports the head.
    pub under_negation: bool,
}

impl AtomGoal {
    pub fn new(relation: RelationId, arguments: Vec<Expr>, mode: Mode) -> Self {
        Self { relation, arguments, mode, term: None, is_past: false }
    }

    /// Whether every row that it could match is there.
    #[inline]
    pub fn is_complete(&self, relations: &Relations) -> bool {
        self.is_past || relations[self.relation].complete
    }

    pub fn binds(&self) -> bool {
        matches!(self.mode, Mode::Holds | Mode::Exists)
    }
}

impl Aggregate {
    /// Whether it has one element, whose tuple holds every slot in which two solutions can differ.
    pub fn has_distinct_tuples(&self) -> bool {
        let [(query, tuple)] = self.elements.as_slice() else { return false };
        let is_lost = |slot: Slot| !query.imports.contains(&slot) && !tuple.contains(&Expr::Slot(slot));
        query.goals.iter().all(|goal| match goal {
            Goal::Atom(atom) => {
                atom.term.is_none() && !atom.arguments.iter().any(|argument| argument.any_slot(&is_lost))
            }
            goal => matches!(goal, Goal::Compare(_)),
        })
    }
}

impl Goal {
    pub fn subqueries(&self) -> Vec<&Query> {
        match self {
            Self::Absent { query, .. } => vec![query],
            Self::Aggregate(aggregate) | Self::Total(aggregate) => {
                aggregate.elements.iter().map(|(query, _)| query).collect()
            }
            Self::Conditional { condition, alternatives } => [condition].into_iter().chain(alternatives).collect(),
            _ => Vec::new(),
        }
    }

    pub fn for_each_atom(&self, position: Position, visit: &mut impl FnMut(&AtomGoal, Position)) {
        if let Self::Atom(atom) | Self::Carry(Carry::Member(atom, _)) = self {
            return visit(atom, position);
        }
        if let Self::Carry(Carry::LookUp(atom, _)) = self {
            return visit(atom, Position { in_subquery: true, ..position });
        }
        let under_negation = position.under_negation || matches!(self, Self::Absent { .. });
        for query in self.subqueries() {
            query.for_each_atom(Position { in_subquery: true, under_negation }, visit);
        }
    }

    pub fn any_atom(&self, test: impl Fn(&AtomGoal, Position) -> bool) -> bool {
        let mut found = false;
        self.for_each_atom(Position::default(), &mut |atom, position| found |= test(atom, position));
        found
    }
}

impl Query {
    pub fn for_each_atom(&self, position: Position, visit: &mut impl FnMut(&AtomGoal, Position)) {
        self.goals.iter().for_each(|goal| goal.for_each_atom(position, visit));
    }
}

impl Head {
    pub fn for_each_target(&self, mut visit: impl FnMut(RelationId)) {
        self.for_each_whole_target(|target| visit(target.relation));
    }

    pub fn for_each_whole_target<'a>(&'a self, mut visit: impl FnMut(&'a Target)) {
        match self {
            Self::False | Self::Cost(_) => {}
            Self::Derive(Conclusion { target, .. })
            | Self::Permit(Conclusion { target, .. })
            | Self::External(target, _)
            | Self::Choose { target, .. } => visit(target),
            Self::Disjunction { plain, conditional } => {
                plain.iter().for_each(|conclusion| visit(&conclusion.target));
                for (_, part) in conditional.iter().flat_map(|disjunct| &disjunct.parts) {
                    if let Part::Conclude(conclusion) = part {
                        visit(&conclusion.target);
                    }
                }
            }
        }
    }

    /// Its queries, each after the one that encloses it.
    pub fn subqueries(&self) -> Vec<&Query> {
        let mut queries = Vec::new();
        match self {
            Self::Choose { candidates, .. } => queries.extend(candidates.iter().map(|candidate| &candidate.condition)),
            Self::Disjunction { conditional, .. } => {
                for disjunct in conditional {
                    queries.push(&disjunct.condition);
                    for (query, part) in &disjunct.parts {
                        queries.push(query);
                        if let Part::Require(query) = part {
                            queries.push(query);
                        }
                    }
                }
            }
            _ => {}
        }
        queries
    }
}

impl Rule {
    pub fn new(head: Head, goals: Vec<Goal>, slot_count: usize, span: Span) -> Self {
        let body = Query { goals, imports: Vec::new() };
        let [carries, hides_values, feeds_recursion, is_nonlinear, multiplies, is_enumerated] = [false; 6];
        Self {
            head,
            body,
            slot_count,
            carries,
            hides_values,
            feeds_recursion,
            is_nonlinear,
            multiplies,
            is_enumerated,
            allowance: 0,
            span,
        }
    }

    /// Those of subqueries too.
    pub fn for_each_goal(&self, visit: &mut dyn FnMut(&Goal)) {
        let mut pending = self.head.subqueries();
        pending.push(&self.body);
        while let Some(query) = pending.pop() {
            query.goals.iter().for_each(&mut *visit);
            pending.extend(query.goals.iter().flat_map(Goal::subqueries));
        }
    }

    pub fn for_each_atom(&self, mut visit: impl FnMut(&AtomGoal, Position)) {
        self.body.for_each_atom(Position::default(), &mut visit);
        for query in self.head.subqueries() {
            query.for_each_atom(Position { in_subquery: true, under_negation: false }, &mut visit);
        }
    }
}

/// Whether the head can rest on this atom.
pub fn supports(atom: &AtomGoal, position: Position) -> bool {
    atom.binds() && !position.under_negation
}

pub fn is_extremum(function: AggregateFunction) -> bool {
    matches!(function, AggregateFunction::Min | AggregateFunction::Max)
}
