//! The bounds of choice rules. Each instance of such a rule is a *group*, and ordinary rules derive its *members*,
//! which are counted as they come and go.

use rustc_hash::{FxHashMap, FxHashSet};

use super::OnDemand;
use super::justification::AtomPattern;
use crate::ground::eval::relates;
use crate::ground::expr::{Compound, Expr, Shape, Slot};
use crate::ground::plan::Bound;
use crate::ground::rule::{AtomGoal, Conclusion, Goal, Head, Mode, Query, Rule, Target};
use crate::ground::store::{RelationId, Relations};
use crate::program::{Atom, FullChoice, Lit};
use crate::symbol::{Symbol, Text};
use crate::syntax::ast::Relation;

/// A group's row starts with its guards. A member's row is its group's, and then its tuple.
#[derive(Clone, Debug)]
struct BoundedChoice {
    groups: RelationId,
    members: RelationId,
    guards: Vec<Relation>,
}

#[derive(Debug, Default)]
pub struct Choices {
    all: Vec<BoundedChoice>,
    /// The choice of each relation of members.
    owners: FxHashMap<RelationId, usize>,
    /// The derived members of each group, in order of derivation.
    members: FxHashMap<Atom, Vec<Lit>>,
    /// All members of each group that have atoms, among the first `seen` atoms.
    candidates: FxHashMap<Atom, Vec<Atom>>,
    seen: usize,
}

impl Choices {
    /// Replaces the constraint on a choice's bounds by rules for its groups and members. Other rules stay as they are.
    pub fn expand(&mut self, mut rule: Rule, relations: &mut Relations) -> Vec<Rule> {
        let is_count = |goal: &Goal| matches!(goal, Goal::Aggregate(_));
        let count = rule
            .body
            .goals
            .extract_if(.., |goal| matches!(goal, Goal::Absent { query, .. } if query.goals.iter().any(is_count)));
        let Some(Goal::Absent { mut query, .. }) = count.last() else { return vec![rule] };
        let Some(Goal::Aggregate(aggregate)) = query.goals.pop() else { return vec![rule] };
        let (guards, mut key): (Vec<_>, Vec<_>) = aggregate.guards.into_iter().unzip();
        key.extend(aggregate.imports.iter().copied().map(Expr::Slot));
        let (groups, members) = (relations.auxiliary(key.len()), relations.auxiliary(key.len() + 1));
        self.owners.insert(members, self.all.len());
        self.all.push(BoundedChoice { groups, members, guards });
        let derive = |relation, arguments, goals| {
            let head = Head::Derive(Conclusion { target: Target { relation, arguments }, value: None });
            Rule::new(head, goals, rule.slot_count, rule.span)
        };
        let elements = aggregate.elements.into_iter().map(|(Query { mut goals, .. }, arguments)| {
            if matches!(arguments.last(), Some(Expr::Constant(marker)) if marker.as_small() >= Some(0)) {
                test_counted_atom(&mut goals, &aggregate.imports, rule.slot_count);
            }
            goals.push(Goal::Atom(AtomGoal {
                is_past: false,
                relation: groups,
                arguments: key.clone(),
                mode: Mode::Holds,
                term: None,
            }));
            let tuple = Compound { shape: Shape::Function { name: Text::EMPTY, negated: false }, arguments };
            derive(members, key.iter().cloned().chain([Expr::Compound(Box::new(tuple))]).collect(), goals)
        });
        elements.chain([derive(groups, key.clone(), rule.body.goals.clone())]).collect()
    }
}

/// Turns the atom that an element counts into a test, where the other goals bind its variables. A member is then
/// ground before its atom is chosen, so that a full group can rule the atom out.
fn test_counted_atom(goals: &mut [Goal], imports: &[Slot], slot_count: usize) {
    let Some(position) = goals.iter().position(|goal| matches!(goal, Goal::Atom(_))) else { return };
    let mut bound = Bound::new(slot_count);
    bound.extend(imports);
    bound.run_all(&[&goals[..position], &goals[position + 1..]].concat());
    if let Goal::Atom(atom @ AtomGoal { mode: Mode::Holds, .. }) = &mut goals[position]
        && bound.covers_all(&atom.arguments)
    {
        atom.mode = Mode::NotNot;
    }
}

impl OnDemand {
    /// The choice and the group of an atom that is a member.
    fn group_of(&self, atom: Atom) -> Option<(usize, Atom)> {
        let (relation, row) = self.grounder.relations().awaited_row(atom)?;
        let choice = *self.choices.owners.get(&relation)?;
        let groups = &self.grounder.relations()[self.choices.all[choice].groups];
        Some((choice, groups.awaited_atom(&row[..row.len() - 1])?))
    }

    /// Counts a derived atom if it is a member. One too many excludes the atom that is always true.
    pub(super) fn count_in(&mut self, atom: Atom) -> Option<FullChoice> {
        let (choice, group) = self.group_of(atom)?;
        self.choices.members.entry(group).or_default().push(atom.lit());
        let upper = |relation| match relation {
            Relation::Less | Relation::LessOrEqual => Some(relation),
            Relation::Equal => Some(Relation::LessOrEqual),
            _ => None,
        };
        if !self.fails(choice, group, 1, upper) {
            return None;
        }
        let atom_count = self.grounder.database().builder.atom_count();
        for atom in (std::mem::replace(&mut self.choices.seen, atom_count)..atom_count).map(Atom::from_index) {
            if let Some((_, group)) = self.group_of(atom) {
                self.choices.candidates.entry(group).or_default().push(atom);
            }
        }
        let members = &self.choices.members[&group];
        let counted: FxHashSet<_> = members.iter().collect();
        let others = self.choices.candidates[&group].iter().copied().filter(|other| !counted.contains(&other.lit()));
        let excluded = if self.fails(choice, group, 0, upper) { vec![Atom::TRUE] } else { others.collect() };
        Some(FullChoice { reasons: members.iter().copied().chain([group.lit()]).collect(), excluded })
    }

    pub(super) fn count_out(&mut self, atom: Atom) {
        if let Some(members) = self.group_of(atom).and_then(|(_, group)| self.choices.members.get_mut(&group)) {
            members.pop();
        }
    }

    /// Whether the group's count, with `more` added, fails one of its guards, each read through `reading`.
    fn fails(&self, choice: usize, group: Atom, more: usize, reading: impl Fn(Relation) -> Option<Relation>) -> bool {
        let count = Symbol::small((self.choices.members.get(&group).map_or(0, Vec::len) + more) as i64)
            .unwrap_or(Symbol::SUPREMUM);
        let values = self.grounder.relations().awaited_row(group).map_or(&[][..], |(_, row)| row);
        let mut guards = self.choices.all[choice].guards.iter().zip(values);
        guards.any(|(&relation, &value)| {
            reading(relation).is_some_and(|relation| !relates(count, relation, value, self.grounder.symbols()))
        })
    }

    /// When nothing more can be derived: for each group that misses its bounds, the members that it lacks, and the
    /// literals that make it and its count what they are.
    pub(super) fn failed_groups(&self) -> impl Iterator<Item = (AtomPattern, Vec<Lit>)> {
        let groups = self.choices.all.iter().enumerate().flat_map(|(index, choice)| {
            let groups = self.grounder.relations()[choice.groups].lits.iter().filter(|&&lit| lit != Lit::FALSE);
            groups.map(move |lit| (index, choice, lit.atom()))
        });
        groups.filter(|&(index, _, group)| self.fails(index, group, 0, Some)).filter_map(|(index, choice, group)| {
            // With too few members, fewer still would fail as well, so which ones there are does not matter.
            let is_short = self.fails(index, group, 0, |relation| match relation {
                Relation::Greater | Relation::GreaterOrEqual => Some(relation),
                Relation::Equal => Some(Relation::GreaterOrEqual),
                _ => None,
            });
            let members = self.choices.members.get(&group).filter(|_| !is_short).into_iter().flatten();
            let atoms = AtomPattern::starting_with(choice.members, self.grounder.relations().awaited_row(group)?.1);
            Some((atoms, members.copied().chain([group.lit()]).collect()))
        })
    }
}
