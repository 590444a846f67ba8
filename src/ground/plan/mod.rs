//! Turns queries into join plans. `None` means that some variable cannot be bound.

mod bound;
mod computed;
mod limits;
mod order;
mod step;
mod waiting;

pub use bound::Bound;
use itertools::Itertools;
pub use step::{Access, AggregatePlan, ConditionalPlan, Plan, Rows, RulePlan, Scan, Step};

use super::eval::{Pattern, collections};
use super::expr::{Expr, Shape, Slot};
use super::rule::{Aggregate, AtomGoal, Carry, Conclusion, Goal, Head, Position, Query, Range, Rule, supports};
use super::store::{Key, Path, RelationId, Relations};
use super::values::Values;
use crate::ground::store::ComponentId;

pub struct Planner<'g> {
    pub relations: &'g mut Relations,
    pub values: &'g Values,
    /// The rule's component; `None` under negation, where recursion does not count.
    pub component: Option<ComponentId>,
}

/// How a rule's join begins.
#[derive(Clone, Copy, Debug)]
pub enum Start<'s> {
    /// With these slots filled.
    Given(&'s [Slot]),
    /// With the fresh rows of the goal at this position.
    Fresh(usize),
}

impl Planner<'_> {
    pub fn rule<'r>(&mut self, rule: &'r Rule, start: Start) -> Option<RulePlan<'r>> {
        let mut bound = Bound::new(rule.slot_count);
        let mut goals = rule.body.goals.iter().collect_vec();
        let mut body = Plan::with_capacity(goals.len());
        let mut earlier: &[Goal] = &[];
        match start {
            Start::Given(slots) => bound.extend(slots),
            Start::Fresh(position) => {
                let Goal::Atom(atom) = goals.remove(position) else { return None };
                body.push(fresh_scan(atom, &mut bound)?);
                earlier = &rule.body.goals[..position];
            }
        }
        let order = self.best_order(&goals, &mut bound);
        let mut shortcut = match &rule.head {
            Head::Derive(Conclusion { target, value: None }) => Some(target),
            _ => None,
        };
        let mut awaited = Vec::new();
        shortcut
            .iter()
            .flat_map(|target| &target.arguments)
            .for_each(|argument| argument.for_each_slot(&mut |slot| awaited.push(slot)));
        for (position, &(goal, _)) in order.goals.iter().enumerate() {
            while awaited.pop_if(|slot| bound.has(*slot)).is_some() {}
            if let Some(target) = shortcut.take_if(|_| awaited.is_empty()) {
                let repeats = order.goals[position..].iter().any(|&(_, fanout)| fanout > 1.5);
                if repeats && !target.arguments.iter().any(Expr::has_operation) {
                    body.push(Step::UnlessFact(target));
                }
            }
            let is_earlier = earlier.as_ptr_range().contains(&std::ptr::from_ref(goal));
            body.push(self.step(
                &order.goals[position..],
                if is_earlier { Rows::Old } else { Rows::All },
                &mut bound,
            )?);
        }
        if !order.stuck.is_empty() || !is_bound(&rule.head, &bound) {
            return None;
        }
        let head =
            rule.head.subqueries().into_iter().map(|query| self.query(query, &mut bound)).collect::<Option<_>>()?;
        Some(RulePlan { rule, body, head })
    }

    /// Joins the fresh rows of `atom` with as much of `context` as can run, to fill as many of `wanted` as it can.
    pub fn probe<'r>(
        &mut self,
        atom: &'r AtomGoal,
        context: &[&'r Goal],
        wanted: &[Slot],
        slot_count: usize,
    ) -> Option<(Plan<'r>, Vec<Slot>)> {
        let mut bound = Bound::new(slot_count);
        let mut plan = vec![fresh_scan(atom, &mut bound)?];
        let filled = |bound: &Bound| wanted.iter().copied().filter(|&slot| bound.has(slot)).collect_vec();
        let (mut seeds, mut useful) = (filled(&bound), 1);
        let goals = self.greedy_order(context, None, &mut bound).goals;
        for position in 0..goals.len() {
            plan.push(self.step(&goals[position..], Rows::All, &mut bound)?);
            if filled(&bound).len() > seeds.len() {
                (seeds, useful) = (filled(&bound), plan.len());
            }
        }
        plan.truncate(useful);
        Some((plan, seeds))
    }

    fn query<'r>(&mut self, query: &'r Query, bound: &mut Bound) -> Option<Plan<'r>> {
        let before = bound.count();
        bound.extend(&query.imports);
        let order = self.best_order(&query.goals.iter().collect_vec(), bound);
        let plan = (0..order.goals.len())
            .map(|position| self.step(&order.goals[position..], Rows::All, bound))
            .collect::<Option<_>>();
        bound.undo(before);
        plan.filter(|_| order.stuck.is_empty())
    }

    /// The step for the first of the goals.
    fn step<'r>(&mut self, goals: &[(&'r Goal, f64)], rows: Rows, bound: &mut Bound) -> Option<Step<'r>> {
        let (&(goal, _), later) = goals.split_first()?;
        let step = match goal {
            Goal::Atom(atom) if bound.covers_all(&atom.arguments) => Step::Find(atom, rows),
            Goal::Atom(atom) => self.scan(atom, later, rows, bound)?,
            Goal::Compare(test) if bound.covers(&test.left) && bound.covers(&test.right) => Step::Compare(test),
            Goal::Compare(equation) => bound.equation(equation).map(|(known, pattern)| Step::Match(known, pattern))?,
            Goal::Either(comparisons) => Step::Either(comparisons),
            Goal::Range(range) => Step::Range { range, is_test: bound.has(range.slot) },
            Goal::Value(_, term) if bound.has(term.value) => Step::HasValue(*term),
            Goal::Value(_, term) => Step::EachValue(*term, limits::limits_on(term.value, later, bound)),
            Goal::Test(test, arguments) => {
                let is_input = |(position, _): &(usize, _)| collections::inputs(*test).contains(position);
                let inputs = arguments.iter().enumerate().filter(is_input).map(|(_, input)| input).collect();
                let outputs = arguments.iter().enumerate().filter(|pair| !is_input(pair)).map(|(_, output)| output);
                Step::Test { test: *test, inputs, outputs: Pattern::all(outputs, bound)? }
            }
            Goal::Absent { query, twice } => {
                let component = self.component.take();
                let plan = self.query(query, bound);
                self.component = component;
                Step::Absent { plan: plan?, twice: *twice, is_open: self.is_open(query) }
            }
            Goal::Aggregate(aggregate) => Step::Aggregate(self.aggregate(aggregate, bound)?),
            Goal::Total(aggregate) => Step::Total(self.aggregate(aggregate, bound)?),
            Goal::Conditional { condition, alternatives } => Step::Conditional(Box::new(ConditionalPlan {
                is_open: self.is_open(condition),
                recursive: self.recursive([condition]),
                condition: self.query(condition, bound)?,
                alternatives: alternatives.iter().map(|query| self.query(query, bound)).collect::<Option<_>>()?,
            })),
            Goal::Carry(carry @ (Carry::Spell(slot, _) | Carry::Range(Range { slot, .. }))) => {
                Step::Carry { carry, is_test: bound.has(*slot) }
            }
            Goal::Carry(carry) => Step::Carry { carry, is_test: false },
        };
        bound.run(goal).then_some(step)
    }

    fn scan<'r>(
        &mut self,
        atom: &'r AtomGoal,
        later: &[(&'r Goal, f64)],
        rows: Rows,
        bound: &mut Bound,
    ) -> Option<Step<'r>> {
        let (paths, parts) = known_parts(&atom.arguments, bound);
        let (computed, sum) = computed::computed_key(atom, later.iter().map(|&(goal, _)| goal), bound).unzip();
        let access = match atom.term {
            Some(term) if self.goes_by_value(atom, bound) => Access::ByValue(term.value),
            _ if paths.is_empty() && computed.is_none() => Access::Every(rows),
            _ => Access::Index {
                index: self.relations[atom.relation].index_on(Key { paths, computed }),
                parts,
                sum,
                rows,
            },
        };
        let known_columns = atom.arguments.iter().positions(|argument| bound.covers(argument)).collect();
        Some(Step::Scan(Scan { atom, access, patterns: Pattern::all(&atom.arguments, bound)?, known_columns }))
    }

    fn aggregate<'r>(&mut self, aggregate: &'r Aggregate, bound: &mut Bound) -> Option<Box<AggregatePlan<'r>>> {
        let queries = || aggregate.elements.iter().map(|(query, _)| query);
        Some(Box::new(AggregatePlan {
            aggregate,
            is_open: queries().any(|query| self.is_open(query)),
            recursive: self.recursive(queries()),
            has_distinct_tuples: aggregate.has_distinct_tuples(),
            is_shared: !aggregate.imports_carried && aggregate.imports.len() < bound.count(),
            elements: queries().map(|query| self.query(query, bound)).collect::<Option<_>>()?,
            assignments: bound.assignments(aggregate)?,
        }))
    }

    fn is_open(&self, query: &Query) -> bool {
        query.goals.iter().any(|goal| goal.any_atom(|atom, _| atom.binds() && !atom.is_complete(self.relations)))
    }

    fn recursive<'q>(&self, queries: impl IntoIterator<Item = &'q Query>) -> Vec<RelationId> {
        let mut found = Vec::new();
        for query in queries {
            query.for_each_atom(Position::default(), &mut |atom, position| {
                let is_inside = !atom.is_past && Some(self.relations[atom.relation].component) == self.component;
                if supports(atom, position) && is_inside {
                    found.push(atom.relation);
                }
            });
        }
        found.into_iter().sorted_unstable().dedup().collect()
    }
}

fn fresh_scan<'r>(atom: &'r AtomGoal, bound: &mut Bound) -> Option<Step<'r>> {
    let patterns = Pattern::all(&atom.arguments, bound)?;
    atom.term.iter().for_each(|term| bound.insert(term.handle));
    Some(Step::Scan(Scan { atom, access: Access::Fresh, patterns, known_columns: Default::default() }))
}

/// The largest parts of the arguments that are known, and the paths to them.
pub fn known_parts<'r>(arguments: &'r [Expr], bound: &Bound) -> (Vec<Path>, Vec<&'r Expr>) {
    fn visit<'r>(exprs: &'r [Expr], path: &mut Path, bound: &Bound, found: &mut (Vec<Path>, Vec<&'r Expr>)) {
        for (position, expr) in exprs.iter().enumerate() {
            path.push(position as u32);
            match expr {
                _ if bound.covers(expr) => found.extend([(path.clone(), expr)]),
                // Paths reach only the head of a list.
                Expr::Compound(list) if list.shape == Shape::List => visit(&list.arguments[..1], path, bound, found),
                _ => visit(expr.children(), path, bound, found),
            }
            path.pop();
        }
    }
    let mut found = (Vec::new(), Vec::new());
    visit(arguments, &mut Path::new(), bound, &mut found);
    found
}

fn is_bound(head: &Head, bound: &Bound) -> bool {
    let concludes = |Conclusion { target, value }: &Conclusion| {
        bound.covers_all(&target.arguments) && bound.covers_all(value.as_slice())
    };
    match head {
        Head::False => true,
        Head::Derive(conclusion) | Head::Permit(conclusion) => concludes(conclusion),
        Head::Disjunction { plain, .. } => plain.iter().all(concludes),
        Head::External(target, _) | Head::Choose { target, .. } => bound.covers_all(&target.arguments),
        Head::Cost(tuple) => bound.covers_all(tuple),
    }
}
