//! Semi-naive evaluation (Bancilhon, 1986): changed rows wake the rules that can use them, round after round. A rule is
//! joined again only when a relation that it reads has changed. The second pass and the epochs below are our additions.
//!
//! A plain rule is ground as it is woken, each instance once. A rule that looks at a growing relation as a whole,
//! through an aggregate, a condition or a term's values, takes two passes. Here it only *explores*, and writes nothing,
//! to find which heads may hold. It is ground when its stratum is complete.
//!
//! Values spread in *epochs*. Atoms are followed until none is new, and only then the terms that changed meanwhile. An
//! answer set gives each term one value, so no derivation passes a term twice, and a value that takes more epochs than
//! there are terms is in no answer set. The fixpoint stops there, and so it ends if terms and atoms are finitely many.

use itertools::Itertools;

use super::RuleCost;
use super::builder::Sink;
use super::components::RuleId;
use super::database::Database;
use super::eval::Tuple;
use super::expr::Slot;
use super::grounder::Grounder;
use super::plan::{Bound, Plan, RulePlan, Start};
use super::progress::{Flow, Halt};
use super::rule::{AtomGoal, Carry, Goal, Query, Rule};
use super::store::{ComponentId, RelationId, Relations, Row, Table};
use super::tuning::{CHANGES_TO_WIDEN, EPOCHS_TO_SAVE, REPLANNING_GROWTH};
use super::values::Widening;
use super::watchers::{TriggerId, Watchers};
use super::widening::{SENTINELS, Saved, only_shifts};
use crate::ground::tuning::MOST_RECURSIVE_ATOMS;

pub fn needs_two_passes(rule: &Rule, relations: &Relations) -> bool {
    let (mut is_whole, mut recursive) = (false, 0);
    rule.for_each_atom(|atom, position| {
        if atom.binds() && !atom.is_complete(relations) {
            is_whole |= position.in_subquery || atom.term.is_some();
            recursive += 1;
        }
    });
    is_whole || (rule.hides_values && recursive > 0) || recursive > MOST_RECURSIVE_ATOMS
}

/// An atom of a rule, waiting for rows.
struct Trigger<'r> {
    id: RuleId,
    component: ComponentId,
    atom: &'r AtomGoal,
    action: Action<'r>,
    plans: Option<Plans<'r>>,
    /// How many rows had changed in all when it was planned.
    planned_at: usize,
}

enum Action<'r> {
    /// Grounds the rule, with the rows for the goal at this position.
    Ground(usize),
    /// Joins the rows with these goals to learn those slots of the rule, and explores the rule from there.
    Explore { context: Vec<&'r Goal>, wanted: Vec<Slot> },
}

struct Plans<'r> {
    probe: Plan<'r>,
    seeds: Vec<Slot>,
    /// `None` when there are no seeds, and the whole rule is explored.
    rule: Option<RulePlan<'r>>,
}

pub struct Fixpoint<'r> {
    rules: &'r [Rule],
    triggers: Vec<Trigger<'r>>,
    watchers: Watchers,
    /// The relations whose fresh rows the last round used.
    advanced: Vec<RelationId>,
    changes: usize,
    epochs: usize,
    /// How many terms are visible.
    terms: usize,
    /// How often a term has changed.
    term_changes: usize,
    /// The rules, until widening has been considered.
    members: Vec<RuleId>,
}

impl<'r> Fixpoint<'r> {
    pub fn new(rules: &'r [Rule]) -> Self {
        Self {
            rules,
            triggers: Vec::new(),
            watchers: Watchers::default(),
            advanced: Vec::new(),
            changes: 0,
            epochs: 0,
            terms: 0,
            term_changes: 0,
            members: Vec::new(),
        }
    }

    /// Makes the rule's atoms over watched relations wake it.
    pub fn add(&mut self, id: RuleId, component: ComponentId, explores: bool, relations: &Relations) {
        let rule = &self.rules[id.index()];
        self.members.push(id);
        let mut found = Vec::new();
        for (position, goal) in rule.body.goals.iter().enumerate() {
            match goal {
                Goal::Atom(atom) if explores => {
                    let mut wanted = Vec::new();
                    atom.arguments.iter().for_each(|argument| argument.for_each_slot(&mut |slot| wanted.push(slot)));
                    found.push((atom, Action::Explore { context: Vec::new(), wanted }));
                }
                Goal::Atom(atom) => found.push((atom, Action::Ground(position))),
                Goal::Carry(Carry::LookUp(atom, carried)) => {
                    let mut wanted = Vec::new();
                    let known = atom.arguments.iter().enumerate().filter(|(column, _)| !carried.contains(column));
                    known.for_each(|(_, argument)| argument.for_each_slot(&mut |slot| wanted.push(slot)));
                    found.push((atom, Action::Explore { context: Vec::new(), wanted }));
                }
                Goal::Absent { .. } => {}
                Goal::Conditional { condition, alternatives } => {
                    alternatives.iter().for_each(|query| nested_triggers(query, Some(condition), &mut found));
                }
                _ => goal.subqueries().into_iter().for_each(|query| nested_triggers(query, None, &mut found)),
            }
        }
        rule.head.subqueries().into_iter().for_each(|query| nested_triggers(query, None, &mut found));
        let nothing = Bound::new(rule.slot_count);
        found.retain(|(atom, _)| atom.binds() && !atom.is_past && relations[atom.relation].watched);
        for (atom, action) in found {
            self.watchers.add(atom, &nothing, TriggerId(self.triggers.len()));
            self.triggers.push(Trigger { id, component, atom, action, plans: None, planned_at: 0 });
        }
    }

    /// Runs rounds until no watched row changes.
    pub fn run(&mut self, grounder: &mut Grounder, costs: &mut [RuleCost]) -> Flow {
        let flow = self.run_rounds(grounder, costs);
        grounder.database_mut().values.widening = Widening::Off;
        flow
    }

    fn widen(&mut self, grounder: &mut Grounder, costs: &mut [RuleCost]) -> Flow {
        let (rules, relations) = (std::mem::take(&mut self.members), grounder.relations());
        let rules = rules.iter().map(|id| &self.rules[id.index()]);
        let mut functions = Vec::new();
        rules.clone().for_each(|rule| {
            rule.head.for_each_target(|id| functions.extend(relations[id].is_function().then_some(id)))
        });
        if !rules.clone().all(|rule| only_shifts(rule, relations)) {
            return Ok(());
        }
        let functions = functions.into_iter().sorted_unstable().dedup().collect();
        let Some(saved) = Saved::new(functions, grounder.database_mut()) else { return Ok(()) };
        for sentinel in SENTINELS {
            saved.probe(sentinel, grounder.database_mut());
            self.run_rounds(grounder, costs)?;
        }
        saved.conclude(self.terms, grounder.database_mut());
        Ok(())
    }

    fn run_rounds(&mut self, grounder: &mut Grounder, costs: &mut [RuleCost]) -> Flow {
        loop {
            let keeps_growing =
                self.term_changes > CHANGES_TO_WIDEN * self.terms && self.terms > self.epochs + EPOCHS_TO_SAVE;
            if keeps_growing && !self.members.is_empty() {
                self.widen(grounder, costs)?;
            }
            let woken = self.begin_round(grounder.database_mut());
            if self.advanced.is_empty() {
                return Ok(());
            }
            let mut whole = Vec::new();
            for (TriggerId(trigger), rows) in woken {
                let (id, component) = (self.triggers[trigger].id, self.triggers[trigger].component);
                if !self.wake(trigger, rows, grounder, &mut costs[id.index()])? {
                    whole.push((id, component));
                }
            }
            for (id, component) in whole.into_iter().dedup() {
                grounder.run_whole(&self.rules[id.index()], component, Sink::Nowhere, &mut costs[id.index()])?;
            }
        }
    }

    /// Makes the changed rows visible, and gives the triggers that they concern, in order, each with its rows.
    fn begin_round(
        &mut self,
        Database { relations, symbols, values, .. }: &mut Database,
    ) -> Vec<(TriggerId, Vec<Row>)> {
        for id in self.advanced.drain(..) {
            relations[id].old = relations[id].visible;
        }
        self.choose_relations(relations, &values.widening);
        let (mut woken, mut matched) = (Vec::new(), Vec::new());
        for &id in &self.advanced {
            let relation = &mut relations[id];
            relation.visible = relation.end();
            let mut rows = std::mem::take(&mut relation.changed);
            if relation.is_function() {
                rows = rows.into_iter().sorted_unstable().dedup().collect();
                self.term_changes += rows.len();
            }
            self.changes += rows.len();
            for &row in rows.iter().take_while(|_| self.watchers.has_keys(id)) {
                let triggers = self.watchers.of_row(id, relation.table.get(row), symbols);
                matched.extend(triggers.map(|trigger| (trigger, row)));
            }
            let always = self.watchers.of_every_row(id);
            woken.extend(always.iter().copied().zip(itertools::repeat_n(rows, always.len())));
        }
        matched.sort_unstable();
        let groups = matched.chunk_by(|a, b| a.0 == b.0);
        woken.extend(groups.map(|group| (group[0].0, group.iter().map(|&(_, row)| row).collect())));
        woken.sort_unstable_by_key(|&(trigger, _)| trigger);
        woken
    }

    /// Moves the relations whose changes the next round follows from `touched` to `advanced`.
    fn choose_relations(&mut self, relations: &mut Relations, widening: &Widening) {
        if !relations.touched.predicates.is_empty() {
            return std::mem::swap(&mut self.advanced, &mut relations.touched.predicates);
        }
        std::mem::swap(&mut self.advanced, &mut relations.touched.functions);
        self.terms +=
            self.advanced.iter().map(|&id| relations[id].end().index() - relations[id].visible.index()).sum::<usize>();
        self.epochs += usize::from(!widening.is_probing());
        if self.epochs > self.terms {
            self.advanced.clear();
        }
    }

    /// Runs a trigger on the fresh rows. `false` when that calls for exploring the whole rule.
    fn wake(
        &mut self,
        trigger: usize,
        rows: Vec<Row>,
        grounder: &mut Grounder,
        cost: &mut RuleCost,
    ) -> Result<bool, Halt> {
        let trigger = &mut self.triggers[trigger];
        let rule = &self.rules[trigger.id.index()];
        // Statistics go stale as relations grow.
        let plans = match trigger.plans.take().filter(|_| self.changes <= trigger.planned_at * REPLANNING_GROWTH) {
            Some(plans) => plans,
            None => {
                trigger.planned_at = self.changes;
                trigger.plan(rule, grounder)?
            }
        };
        let Plans { probe, seeds, rule: Some(plan) } = trigger.plans.insert(plans) else { return Ok(false) };
        let sink = if probe.is_empty() { Sink::Program } else { Sink::Nowhere };
        let flow = grounder.run(rule, sink, cost, |join, instances| {
            join.wake_with(rows);
            if probe.is_empty() {
                return join.instantiate(plan, instances);
            }
            let mut starts = Table::new(seeds.len());
            join.join(probe, &mut |join| {
                starts.insert(&seeds.iter().map(|slot| join.eval.slots[slot.index()]).collect::<Tuple>());
                Ok(())
            })?;
            starts.rows().try_for_each(|start| {
                seeds.iter().zip(starts.get(start)).for_each(|(slot, &value)| join.eval.slots[slot.index()] = value);
                join.instantiate(plan, instances)
            })
        });
        flow.map(|()| true)
    }
}

impl<'r> Trigger<'r> {
    fn plan(&self, rule: &'r Rule, grounder: &mut Grounder) -> Result<Plans<'r>, Halt> {
        let (probe, seeds) = match &self.action {
            Action::Ground(position) => {
                let plan = grounder.plan(rule, Start::Fresh(*position), self.component)?;
                return Ok(Plans { probe: Plan::new(), seeds: Vec::new(), rule: Some(plan) });
            }
            Action::Explore { context, wanted } => {
                let probe = grounder.planner(self.component).probe(self.atom, context, wanted, rule.slot_count);
                probe.ok_or_else(|| grounder.ungroundable(rule))?
            }
        };
        let plan =
            (!seeds.is_empty()).then(|| grounder.plan(rule, Start::Given(&seeds), self.component)).transpose()?;
        Ok(Plans { probe, seeds, rule: plan })
    }
}

/// A trigger for each atom of a subquery, which leads from its rows to the rule's variables.
fn nested_triggers<'r>(query: &'r Query, outer: Option<&'r Query>, found: &mut Vec<(&'r AtomGoal, Action<'r>)>) {
    let leads = |goal: &&Goal| matches!(goal, Goal::Atom(atom) if atom.binds()) || matches!(goal, Goal::Compare(_));
    let goals = || query.goals.iter().chain(outer.into_iter().flat_map(|outer| &outer.goals)).filter(leads);
    for goal in goals() {
        if let Goal::Atom(atom) = goal {
            let context = goals().filter(|other| !std::ptr::eq(*other, goal)).collect();
            found.push((atom, Action::Explore { context, wanted: outer.unwrap_or(query).imports.clone() }));
        }
    }
    for goal in query.goals.iter().chain(outer.into_iter().flat_map(|outer| &outer.goals)) {
        if let Goal::Carry(Carry::LookUp(atom, _)) = goal {
            found.push((atom, Action::Explore { context: Vec::new(), wanted: Vec::new() }));
        }
    }
}
