//! Lets a rule whose cost grows with the width of a domain wait, until the constraints that do not depend on it are ground
//! and have narrowed that domain.

use rustc_hash::FxHashSet;

use super::RuleCost;
use super::components::Component;
use super::database::Database;
use super::driver::ground_components;
use super::grounder::Grounder;
use super::progress::Flow;
use super::rule::{Carry, Goal, Rule};
use super::store::RelationId;
use super::tuning::{MOST_WAITS, WIDE_DOMAIN, WIDE_FACTOR};

struct Stratum<'c> {
    components: &'c [Component],
    /// How often it has waited for narrower domains, and not only for another stratum.
    waits: u8,
}

pub fn ground_all(grounder: &mut Grounder, rules: &[Rule], components: &[Component], costs: &mut [RuleCost]) -> Flow {
    let relations = grounder.relations();
    if !relations.ids().any(|id| relations[id].is_function() && !relations[id].certain) {
        return ground_components(grounder, rules, components, costs);
    }
    let strata = components.split_inclusive(|component| component.ends_stratum);
    let mut pending: Vec<_> = strata.map(|components| Stratum { components, waits: 0 }).collect();
    for round in 0.. {
        let mut missing = FxHashSet::<RelationId>::default();
        for mut stratum in std::mem::take(&mut pending) {
            let own = || stratum.components.iter().flat_map(|component| &component.rules).map(|id| &rules[id.index()]);
            let derived = || stratum.components.iter().flat_map(|component| &component.relations);
            let mut is_blocked = derived().any(|relation| missing.contains(relation));
            own().for_each(|rule| rule.for_each_atom(|atom, _| is_blocked |= missing.contains(&atom.relation)));
            let may_wait = !is_blocked && round < MOST_WAITS;
            let waits = may_wait && own().any(|rule| patience(rule, grounder.database()) > stratum.waits);
            if is_blocked || waits {
                own().for_each(|rule| rule.head.for_each_target(|relation| _ = missing.insert(relation)));
                missing.extend(derived());
                stratum.waits += u8::from(waits);
                pending.push(stratum);
            } else {
                ground_components(grounder, rules, stratum.components, costs)?;
            }
        }
        if pending.is_empty() {
            break;
        }
        let Database { values, builder, relations, directives, .. } = grounder.database_mut();
        values.restrict_domains(builder, relations, !directives.externals.is_empty() || relations.journal.is_some());
    }
    Ok(())
}

/// How often the rule should wait. One that enumerates outwaits those that multiply, since they may narrow its values.
fn patience(rule: &Rule, Database { relations, values, .. }: &Database) -> u8 {
    let (mut widest, mut widest_enumerated, mut spells) = (0.0_f64, 0.0_f64, rule.allowance > 0);
    let width = |function: RelationId| values.mean_width(&relations[function].variables);
    rule.for_each_goal(&mut |goal| match goal {
        Goal::Value(function, _) => widest_enumerated = widest_enumerated.max(width(*function)),
        Goal::Atom(atom) if atom.term.is_some() => widest = widest.max(width(atom.relation)),
        Goal::Carry(Carry::Spell(..)) => spells = true,
        Goal::Carry(Carry::Range(range)) => spells |= !range.is_carried,
        _ => {}
    });
    if widest_enumerated > WIDE_DOMAIN || (spells && widest > WIDE_DOMAIN) {
        return 2;
    }
    u8::from(rule.multiplies && widest > WIDE_FACTOR)
}
