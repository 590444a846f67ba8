//! Chooses the order of a join, from the sizes and statistics of its relations.

use super::waiting::Waiting;
use super::{Bound, Planner};
use crate::ground::expr::Expr;
use crate::ground::rule::{AtomGoal, Carry, Goal};
use crate::ground::store::Row;
use crate::ground::tuning::{
    BUILT_IN_FANOUT, CHEAP_PLAN, INTERVAL_FANOUT, MOST_INDEXED_VALUES, MOST_RESTARTED_GOALS, PLAN_MARGIN, PLAN_WINDOW,
    TEST_SELECTIVITY,
};

/// When a ready goal should run; earlier variants first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Turn {
    Test,
    Compute,
    Generate,
    /// It makes atoms or is costly, which is wasted if a later goal fails.
    Last,
}

#[derive(Debug, Default)]
pub struct Order<'r> {
    /// Each with the number of solutions that it is expected to have.
    pub goals: Vec<(&'r Goal, f64)>,
    /// The goals that no order can run.
    pub stuck: Vec<&'r Goal>,
}

impl Order<'_> {
    fn cost(&self) -> f64 {
        let rows = self.goals.iter().scan(1.0, |rows, (_, fanout)| {
            *rows *= fanout;
            Some(*rows)
        });
        rows.sum()
    }
}

impl Planner<'_> {
    /// Greedy orders from each possible start, and of those the cheapest.
    pub fn best_order<'r>(&mut self, goals: &[&'r Goal], bound: &mut Bound) -> Order<'r> {
        let mut best = self.greedy_order(goals, None, bound);
        if goals.len() <= MOST_RESTARTED_GOALS && best.cost() > CHEAP_PLAN {
            for start in (0..goals.len()).filter(|&start| matches!(goals[start], Goal::Atom(_) | Goal::Range(_))) {
                let order = self.greedy_order(goals, Some(start), bound);
                if order.cost() < best.cost() * PLAN_MARGIN {
                    best = order;
                }
            }
        }
        best
    }

    /// Leaves `bound` as it was. `start` is preferred as the first goal that generates.
    pub fn greedy_order<'r>(&mut self, goals: &[&'r Goal], start: Option<usize>, bound: &mut Bound) -> Order<'r> {
        let before = bound.count();
        let mut start = start.map(|start| goals[start]);
        let mut order = Order { goals: Vec::with_capacity(goals.len()), stuck: goals.iter().rev().copied().collect() };
        let mut waiting = Waiting::default();
        // Whether every goal that waits has been asked since the last step.
        let mut has_asked_all = true;
        loop {
            let mut best: Option<((Turn, f64), f64, usize)> = None;
            let (mut position, mut seen) = (order.stuck.len(), 0);
            while position > 0 && !best.is_some_and(|((turn, _), ..)| turn == Turn::Test || seen >= PLAN_WINDOW) {
                (position, seen) = (position - 1, seen + 1);
                let goal = order.stuck[position];
                let Some((turn, fanout)) = self.estimate(goal, bound) else {
                    if goals.len() > PLAN_WINDOW {
                        waiting.add(order.stuck.remove(position), bound);
                        best.iter_mut().for_each(|(.., position)| *position -= 1);
                    }
                    continue;
                };
                let rank = (turn, if start.is_some_and(|start| std::ptr::eq(start, goal)) { -1.0 } else { fanout });
                if best.is_none_or(|(best, ..)| rank < best) {
                    best = Some((rank, fanout, position));
                }
            }
            let Some(((turn, _), fanout, position)) = best else {
                order.stuck.extend(std::mem::take(&mut waiting).into_goals().rev());
                if std::mem::replace(&mut has_asked_all, true) {
                    break;
                }
                continue;
            };
            let (goal, count) = (order.stuck.remove(position), bound.count());
            bound.run(goal);
            waiting.wake(&bound.slots()[count..], &mut order.stuck);
            has_asked_all = goals.len() <= PLAN_WINDOW;
            order.goals.push((goal, fanout));
            start = start.filter(|_| turn != Turn::Generate);
        }
        bound.undo(before);
        order
    }

    /// `None` when the goal is not ready.
    fn estimate(&mut self, goal: &Goal, bound: &mut Bound) -> Option<(Turn, f64)> {
        let before = bound.count();
        if !bound.run(goal) {
            return None;
        }
        let binds = bound.count() > before;
        bound.undo(before);
        Some(match goal {
            Goal::Atom(atom) if atom.binds() && bound.covers_all(&atom.arguments) => {
                (Turn::Test, self.matching_rows(atom, bound).min(1.0))
            }
            Goal::Atom(atom) if atom.binds() => (Turn::Generate, self.matching_rows(atom, bound)),
            Goal::Atom(atom) if !atom.is_complete(self.relations) => (Turn::Last, 1.0),
            Goal::Value(function, _) => {
                let width = self.values.mean_width(&self.relations[*function].variables);
                match binds {
                    true if width > 1.0 => (Turn::Generate, width),
                    true => (Turn::Compute, 1.0),
                    false if self.relations[*function].certain => (Turn::Test, 0.1),
                    false => (Turn::Generate, 1.0),
                }
            }
            Goal::Compare(_) if binds => (Turn::Compute, 1.0),
            Goal::Range(range) if binds => match (&range.low, &range.high) {
                (Expr::Constant(low), Expr::Constant(high)) => {
                    let ends = low.as_small().zip(high.as_small());
                    (Turn::Generate, ends.map_or(1e9, |(low, high)| (high - low + 1).max(0) as f64))
                }
                _ => (Turn::Generate, INTERVAL_FANOUT),
            },
            Goal::Test(..) | Goal::Aggregate(_) if binds => (Turn::Generate, BUILT_IN_FANOUT),
            Goal::Atom(_) | Goal::Compare(_) | Goal::Either(_) | Goal::Range(_) | Goal::Test(..) => {
                (Turn::Test, TEST_SELECTIVITY)
            }
            // A guard goes before the operations that it may keep from overflowing.
            Goal::Carry(Carry::Read { .. }) => (Turn::Last, 1.0_f64.next_down()),
            Goal::Carry(Carry::Compare(test)) if !test.left.has_operation() && !test.right.has_operation() => {
                (Turn::Last, 1.0_f64.next_down())
            }
            Goal::Absent { .. } | Goal::Aggregate(_) | Goal::Conditional { .. } | Goal::Carry(_) | Goal::Total(_) => {
                (Turn::Last, 1.0)
            }
        })
    }

    pub fn matching_rows(&mut self, atom: &AtomGoal, bound: &Bound) -> f64 {
        if self.goes_by_value(atom, bound) {
            return 2.0 * self.values.mean_width(&self.relations[atom.relation].variables);
        }
        let relation = &mut self.relations[atom.relation];
        let mut rows = relation.table.len().max(usize::from(!relation.complete)) as f64;
        let mut is_keyed = false;
        for (column, argument) in atom.arguments.iter().enumerate() {
            if bound.covers(argument) {
                rows /= relation.distinct(column);
                is_keyed = true;
            } else if argument.any_slot(&|slot| bound.has(slot)) {
                rows /= relation.distinct(column).sqrt();
            }
        }
        // Columns are rarely independent, so a small figure is not to be trusted far.
        if is_keyed { rows.max(0.05) } else { rows }
    }

    /// Whether to find a function's terms from a known value, through an index of all its values.
    pub fn goes_by_value(&self, atom: &AtomGoal, bound: &Bound) -> bool {
        let relation = &self.relations[atom.relation];
        atom.term.is_some_and(|term| bound.has(term.value))
            && relation.complete
            && relation.closed == Row(0)
            && relation.table.len() > 8
            && !atom.arguments.iter().any(|argument| argument.any_slot(&|slot| bound.has(slot)))
            && !bound.covers_all(&atom.arguments)
            && (relation.certain
                || self.values.mean_width(&relation.variables) * (relation.table.len() as f64) < MOST_INDEXED_VALUES)
    }
}
