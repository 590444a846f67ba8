//! Decides which predicates are evaluated top-down.
//!
//! That can fail to end where bottom-up grounding ends, so it is kept to the predicates that need it: those with an
//! unsafe rule, those that build ever deeper terms, and all that depend on them.

use std::collections::{BTreeMap, BTreeSet};

use super::clause::{Clause, Variables};
use crate::rewrite::pools;
use crate::rewrite::program::Program;
use crate::rewrite::recursion::{Cycle, Recursion, Symbol};
use crate::rewrite::walk::{self, Place};
use crate::syntax::ast::{Atom, LiteralKind, Name, Relation, Rule, Sign, Signature, Term, TermKind};

/// Nothing if no predicate needs magic sets, or if the program is not of the kind for which they are exact.
pub fn top_down_predicates(program: &Program) -> Option<BTreeSet<Signature>> {
    let recursion = Recursion::of(&program.rules);
    let (mut seeds, mut turning_back, mut has_unsafe) = (Vec::new(), Vec::new(), false);
    for (index, rule) in program.rules.iter().enumerate() {
        let Some(clause) = Clause::plain(rule) else { continue };
        let heads = || clause.heads.iter().map(|head| head.signature());
        let trend = recursion.around(index).map(|cycle| Trend::of(&clause, cycle)).unwrap_or_default();
        let is_unsafe = is_unsafe(&clause);
        has_unsafe |= is_unsafe;
        seeds.extend(heads().filter(|_| is_unsafe || trend.grows_upwards));
        turning_back.extend(heads().filter(|_| trend.grows_downwards));
    }
    let top_down = dependants(&program.rules, seeds);

    let all = walk::predicates(&program.rules, &program.facts);
    let has_complement = |it: &Signature| all.contains(&Signature { negated: !it.negated, ..it.clone() });
    let is_exact =
        program.rules.iter().all(|rule| is_positive_in(rule, &top_down)) && !top_down.iter().any(has_complement);
    let is_promising = has_unsafe || !turning_back.iter().any(|predicate| top_down.contains(predicate));
    (!top_down.is_empty() && is_exact && is_promising).then_some(top_down)
}

fn is_unsafe(clause: &Clause) -> bool {
    let (known, evaluated) = clause.spread(Variables::new());
    let mut arguments = clause.heads.iter().flat_map(|head| &head.node.application.arguments);
    let is_open = |term: &Term| !super::clause::is_bound(term, &known);
    let mut has_open_test = false;
    for literal in clause.others.iter().filter(|_| evaluated.len() < clause.others.len()) {
        literal.for_each_term(|term| term.for_each_variable(|name| has_open_test |= !known.contains(name)));
    }
    has_open_test || arguments.any(is_open)
}

/// The seeds, and each predicate in the head of a rule that mentions one of the result.
fn dependants(rules: &[Rule], mut open: Vec<Signature>) -> BTreeSet<Signature> {
    let mut mentioning = BTreeMap::<Signature, Vec<usize>>::new();
    for (index, rule) in rules.iter().enumerate() {
        walk::atoms(rule, |atom, _| {
            pools::signatures(atom).for_each(|it| mentioning.entry(it).or_default().push(index))
        });
    }
    let (mut found, mut visited) = (BTreeSet::new(), vec![false; rules.len()]);
    while let Some(predicate) = open.pop() {
        for index in mentioning.remove(&predicate).into_iter().flatten() {
            if !std::mem::replace(&mut visited[index], true) {
                walk::atoms(&rules[index], |atom, place| {
                    open.extend(pools::signatures(atom).filter(|_| place == Place::Head))
                });
            }
        }
        found.insert(predicate);
    }
    found
}

/// Whether the rule has top-down predicates only as the positive atoms of a clause.
fn is_positive_in(rule: &Rule, top_down: &BTreeSet<Signature>) -> bool {
    let mut mentions = 0;
    walk::atoms(rule, |atom, _| mentions += usize::from(pools::signatures(atom).any(|it| top_down.contains(&it))));
    mentions == Clause::of(rule, top_down).map_or(0, |clause| clause.heads.len() + clause.calls.len())
}

/// In which direction a recursive rule makes terms larger.
#[derive(Default)]
struct Trend {
    /// From body to head: some variable sinks deeper, and no atom outside the recursion limits it.
    grows_upwards: bool,
    /// From head to body: some variable sinks deeper or is counted down, and none rises.
    grows_downwards: bool,
}

/// How deep each variable lies in constructors and lists, or `COMPUTED`.
type Depths<'a> = BTreeMap<&'a Name, isize>;

/// The depth of a variable under arithmetic or a built-in.
const COMPUTED: isize = -1;

impl Trend {
    fn of(clause: &Clause, cycle: Cycle) -> Self {
        let atoms = clause.others.iter().filter_map(|literal| walk::positive_atom(literal));
        let (recursive, limits): (Vec<&Atom>, Vec<&Atom>) =
            atoms.partition(|atom| cycle.contains(&Symbol::Predicate(atom.signature())));
        let limited: Variables = limits.iter().flat_map(|atom| depths(atom, clause).into_keys()).collect();

        let mut trend = Self::default();
        for head in clause.heads.iter().map(|head| depths(head, clause)) {
            for call in recursive.iter().map(|call| depths(call, clause)) {
                let pairs = || head.iter().filter_map(|(name, &above)| Some((name, above, *call.get(name)?)));
                let rises = |&(_, above, below): &(_, isize, isize)| above > below && below != COMPUTED;
                trend.grows_upwards |= pairs().filter(rises).any(|(name, ..)| !limited.contains(name));
                let sinks = pairs().any(|(_, above, below)| above < below || below == COMPUTED);
                trend.grows_downwards |= sinks && !pairs().any(|pair| rises(&pair));
            }
        }
        trend
    }
}

/// An equation `Y = f(X)` of the body puts `X` one level below `Y`.
fn depths<'a>(atom: &'a Atom, clause: &Clause<'a>) -> Depths<'a> {
    let mut depths = Depths::new();
    atom.node.application.arguments.iter().for_each(|argument| add_depths(argument, 0, &mut depths));
    for literal in clause.others.iter().filter(|literal| literal.node.sign == Sign::Positive) {
        let LiteralKind::Comparison(left, links) = &literal.node.kind else { continue };
        let Some(link) = links.first().filter(|link| link.relation == Relation::Equal) else { continue };
        let depth_of =
            |side: &Term| if let TermKind::Variable(name) = &side.node { depths.get(name).copied() } else { None };
        match (depth_of(left), depth_of(&link.term)) {
            (Some(depth), _) => add_depths(&link.term, depth, &mut depths),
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
