//! Guesses in which direction a recursive rule can be followed without end.

use std::cmp::Ordering;
use std::collections::BTreeMap;

use itertools::Itertools;

use super::clause::{self, Clause, Variables};
use crate::rewrite::recursion::{Cycle, Symbol};
use crate::rewrite::{integers, walk};
use crate::syntax::ast::{Atom, Name, Relation, Sign, Term, TermKind};

/// In which direction a recursive rule makes terms larger.
#[derive(Default)]
pub struct Trend {
    /// From body to head: some variable sinks deeper or is counted away from its only bound, and no atom outside
    /// the recursion limits it.
    pub grows_upwards: bool,
    /// From head to body: some variable sinks deeper or is counted down, and none rises.
    pub grows_downwards: bool,
}

/// How deep each variable lies in constructors and lists, or `COMPUTED`.
type Depths<'a> = BTreeMap<&'a Name, isize>;

/// The depth of a variable under arithmetic or a built-in.
const COMPUTED: isize = -1;

impl Trend {
    pub fn of(clause: &Clause, cycle: Cycle) -> Self {
        let atoms = clause.others.iter().filter_map(|literal| walk::positive_atom(literal));
        let (recursive, limits): (Vec<&Atom>, Vec<&Atom>) =
            atoms.partition(|atom| cycle.contains(&Symbol::Predicate(atom.signature())));
        let limited: Variables = limits.iter().flat_map(|atom| depths(atom, clause).into_keys()).collect();

        let mut trend = Self::default();
        for (head, call) in clause.heads.iter().cartesian_product(recursive) {
            let (in_head, in_call) = (depths(head, clause), depths(call, clause));
            let (mut shrinking, mut swells) = (counted_towards_a_bound(head, call, clause), false);
            for (name, above, below) in
                in_head.iter().filter_map(|(name, above)| Some((*name, *above, *in_call.get(name)?)))
            {
                swells |= above < below || below == COMPUTED;
                shrinking.extend((above > below && below != COMPUTED).then_some(name));
            }
            trend.grows_upwards |= !shrinking.is_subset(&limited);
            trend.grows_downwards |= swells && shrinking.is_empty();
        }
        trend
    }
}

/// The variables like the `N` of `p(N) :- N > 0, p(N-1)`, whose comparisons all end the recursion from head to body.
fn counted_towards_a_bound<'a>(head: &'a Atom, call: &'a Atom, clause: &Clause<'a>) -> Variables<'a> {
    let offsets = |atom: &'a Atom| atom.node.application.arguments.iter().filter_map(|term| offset(term, clause));
    let is_stopped = |name: &Name, counts_down: bool| {
        let comparisons = clause.others.iter().filter_map(|literal| Some((literal.node.sign, walk::sides(literal)?)));
        let relations = comparisons.flat_map(|(sign, (left, relation, right))| {
            let relation = if sign == Sign::Not { relation.negated() } else { relation };
            [(left, relation), (right, relation.mirrored())]
        });
        let on_it = relations
            .filter(|(side, it)| *it != Relation::Equal && offset(side, clause).is_some_and(|it| it.0 == name));
        let stopping = if counts_down { Ordering::Greater } else { Ordering::Less };
        on_it.map(|(_, it)| it.holds(stopping) && !it.holds(stopping.reverse())).all_equal_value() == Ok(true)
    };
    let steps = offsets(head).cartesian_product(offsets(call).collect_vec());
    let stopped =
        steps.filter(|((name, from), (other, to))| name == other && from != to && is_stopped(name, to < from));
    stopped.map(|((name, _), _)| name).collect()
}

/// `X+c` as `X` and `c`; likewise `Y`, where the body has `Y = X+c`.
fn offset<'a>(term: &'a Term, clause: &Clause<'a>) -> Option<(&'a Name, i64)> {
    let definition = equations(clause).find(|(left, right)| *left == term && matches!(right.node, TermKind::Chain(..)));
    let sum = definition.map_or(term, |(_, right)| right);
    let [name] = clause::matched(sum)?[..] else { return None };
    let mut at_zero = sum.clone();
    at_zero.walk_mut(&mut |part| {
        if matches!(part.node, TermKind::Variable(_)) {
            part.node = TermKind::Integer(0);
        }
    });
    Some((name, integers::value(&at_zero)?))
}

fn equations<'a>(clause: &Clause<'a>) -> impl Iterator<Item = (&'a Term, &'a Term)> {
    let positive = clause.others.iter().filter(|literal| literal.node.sign == Sign::Positive);
    positive.filter_map(|&literal| walk::sides(literal)).filter(|it| it.1 == Relation::Equal).map(|it| (it.0, it.2))
}

/// An equation `Y = f(X)` of the body puts `X` one level below `Y`.
fn depths<'a>(atom: &'a Atom, clause: &Clause<'a>) -> Depths<'a> {
    let mut depths = Depths::new();
    atom.node.application.arguments.iter().for_each(|argument| add_depths(argument, 0, &mut depths));
    for (left, right) in equations(clause) {
        let depth_of =
            |side: &Term| if let TermKind::Variable(name) = &side.node { depths.get(name).copied() } else { None };
        match (depth_of(left), depth_of(right)) {
            (Some(depth), _) => add_depths(right, depth, &mut depths),
            (_, Some(depth)) => add_depths(left, depth, &mut depths),
            _ => {}
        }
    }
    depths
}

fn add_depths<'a>(term: &'a Term, depth: isize, depths: &mut Depths<'a>) {
    match &term.node {
        TermKind::Variable(name) => {
            let deepest = depths.entry(name).or_insert(depth);
            *deepest = depth.max(*deepest);
        }
        TermKind::List(items, tail) if depth != COMPUTED => {
            let parts = items.iter().zip(1..).chain(tail.as_deref().zip(Some(items.len() as isize)));
            parts.for_each(|(part, below)| add_depths(part, depth + below, depths));
        }
        TermKind::Constructor(_) if depth != COMPUTED => term.for_each_child(|it| add_depths(it, depth + 1, depths)),
        _ => term.for_each_child(|operand| add_depths(operand, COMPUTED, depths)),
    }
}
