//! Grounds a program component by component.

use super::builder::{Logic, Sink};
use super::carrying::carry_values;
use super::components::{self, Component, RuleId};
use super::database::Database;
use super::fixpoint::{Fixpoint, needs_two_passes};
use super::grounder::Grounder;
use super::progress::{Flow, Halt};
use super::rule::{Head, Rule};
use super::store::ComponentId;
use super::{RuleCost, facts};
use crate::rewrite::Core;
use crate::source::Span;
use crate::syntax::ast::Facts;

/// Loads the facts, compiles the rules and puts them in order. It empties `core` of both.
pub fn prepare(grounder: &mut Grounder, core: &mut Core) -> Result<(Vec<Rule>, Vec<Component>), Halt> {
    for block in &mut core.facts {
        load_facts(grounder, block)?;
        *block = Default::default();
    }
    let mut compiler = grounder.compiler(core.partial_literals.clone());
    std::mem::take(&mut core.rules).into_iter().for_each(|rule| compiler.add(&rule));
    let mut rules = compiler.finish();
    let components = arrange(grounder, &mut rules, !core.functions.is_empty());
    Ok((rules, components))
}

pub fn load_facts(grounder: &mut Grounder, block: &Facts) -> Flow {
    let no_rule = Rule::new(Head::False, Vec::new(), 0, Span::default());
    facts::load(block, &mut grounder.join(&no_rule, Sink::Program))
}

/// Puts compiled rules in order, and decides which values they carry.
pub fn arrange(grounder: &mut Grounder, rules: &mut [Rule], has_functions: bool) -> Vec<Component> {
    let components = components::order(rules, grounder.relations_mut());
    components::mark_feeders(rules, &components, grounder.relations());
    if has_functions {
        carry_values(rules, &components, grounder);
    }
    components
}

pub fn ground_components<'c>(
    grounder: &mut Grounder,
    rules: &[Rule],
    components: impl IntoIterator<Item = &'c Component>,
    costs: &mut [RuleCost],
) -> Flow {
    let (mut explored, mut stratum) = (Vec::<(RuleId, ComponentId)>::new(), Vec::<RuleId>::new());
    for component in components {
        stratum.extend(&component.rules);
        let flow = ground_component(grounder, rules, component, &mut explored, costs);
        if flow == Err(Halt::Stopped)
            && let Some(busiest) = component.rules.iter().map(|id| &costs[id.index()]).max_by_key(|cost| cost.instances)
        {
            grounder.database_mut().progress.current = busiest.span;
        }
        flow?;
        if component.ends_stratum {
            for (id, component) in explored.drain(..) {
                grounder.run_whole(&rules[id.index()], component, Sink::Program, &mut costs[id.index()])?;
            }
            let Database { values, builder, .. } = grounder.database_mut();
            let rules = stratum.drain(..).map(|id| &rules[id.index()]);
            if values.overflows.are_possible() {
                values.overflows.end_stratum(rules, &mut builder.writer(Sink::Program, Logic::Classical));
            }
        }
    }
    Ok(())
}

fn ground_component(
    grounder: &mut Grounder,
    rules: &[Rule],
    component: &Component,
    explored: &mut Vec<(RuleId, ComponentId)>,
    costs: &mut [RuleCost],
) -> Flow {
    let is_recursive = !component.rules.is_empty() && !component.relations.is_empty();
    let mut fixpoint = Fixpoint::new(rules);
    // The rows of earlier steps wake no rule, so each is run once on those alone.
    let has_past = component.relations.iter().any(|&relation| grounder.relations()[relation].has_past());
    component.relations.iter().filter(|_| is_recursive).for_each(|&relation| grounder.relations_mut().watch(relation));
    for &id in &component.rules {
        let rule = &rules[id.index()];
        let explores = needs_two_passes(rule, grounder.relations());
        explored.extend(explores.then_some((id, component.id)));
        if explores || !is_recursive || has_past {
            let sink = if explores { Sink::Nowhere } else { Sink::Program };
            grounder.run_whole(rule, component.id, sink, &mut costs[id.index()])?;
        }
        if is_recursive {
            fixpoint.add(id, component.id, explores, grounder.relations());
        }
    }
    fixpoint.run(grounder, costs)?;
    component.relations.iter().for_each(|&relation| grounder.relations_mut()[relation].finish());
    Ok(())
}
