//! `#heuristic`: clasp's domain heuristic (Gebser et al., AAAI 2013), the program's own advice on what to decide first,
//! and how.
//!
//! For each variable and property, the advice in force is that of the highest priority whose condition is true. It
//! implies no literal, so it never changes the answer sets. Advice is kept by variable, so atoms that share one share
//! their advice. `init` is read once, before search.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use crate::program::{Heuristic, Modifier};
use crate::solve::cdcl::{Conflict, Lit, Priority, Propagator, PropagatorId, Solver, State, Var};
use crate::solve::completion::AtomLits;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Property {
    Level,
    Sign,
    Factor,
    Init,
}

/// All advice on one property of one variable.
struct Setting {
    var: Var,
    property: Property,
    /// Conditions, values and priorities, by priority. The last one whose condition is true stands.
    advice: Vec<(Lit, i64, i64)>,
}

#[derive(Default)]
pub struct Heuristics {
    id: PropagatorId,
    settings: Vec<Setting>,
    places: FxHashMap<(Var, Property), u32>,
    /// The levels that the program names, and 0, in order.
    levels: Vec<i64>,
    signs: FxHashMap<Var, i64>,
    /// Settings that changed, each with the decision level on which it did.
    changed: Vec<(u32, u32)>,
}

impl Heuristics {
    pub fn install(solver: &mut Solver) -> PropagatorId {
        solver.add_propagator(
            Box::new(Self { id: solver.next_id(), levels: vec![0], ..Self::default() }),
            Priority::Early,
        )
    }

    /// At the root.
    pub fn add(&mut self, state: &mut State, heuristics: &[Heuristic], lits: &AtomLits) {
        let mut entries = Vec::new();
        for heuristic in heuristics {
            let (lit, condition) = (lits.of(heuristic.atom.lit()), lits.of(heuristic.condition));
            let sign = |value: i64| (Property::Sign, if lit.is_negative() { -value.signum() } else { value.signum() });
            let level = (Property::Level, heuristic.value);
            let effects = match heuristic.modifier {
                Modifier::Level => vec![level],
                Modifier::Sign => vec![sign(heuristic.value)],
                Modifier::Factor => vec![(Property::Factor, heuristic.value)],
                Modifier::Init => vec![(Property::Init, heuristic.value)],
                Modifier::True => vec![level, sign(1)],
                Modifier::False => vec![level, sign(-1)],
            };
            let entry = |(property, value)| ((lit.var(), property), heuristic.priority, (condition, value));
            entries.extend(effects.into_iter().map(entry));
        }
        entries.sort_by_key(|&(target, priority, _)| (target, priority));
        let named = entries.iter().filter(|entry| entry.0.1 == Property::Level).map(|entry| entry.2.1);
        let new_levels = named.filter(|level| self.levels.binary_search(level).is_err()).collect_vec();
        let earlier = if new_levels.is_empty() { 0 } else { self.settings.len() as u32 };
        self.levels.extend(new_levels);
        self.levels.sort();
        self.levels.dedup();
        // A new level moves the ranks of the others.
        for index in 0..earlier {
            if self.settings[index as usize].property == Property::Level {
                self.apply(state, index);
            }
        }
        for group in entries.chunk_by(|a, b| a.0 == b.0) {
            let (var, property) = group[0].0;
            let index = *self.places.entry((var, property)).or_insert(self.settings.len() as u32);
            if index as usize == self.settings.len() {
                self.settings.push(Setting { var, property, advice: Vec::new() });
            }
            let advice = &mut self.settings[index as usize].advice;
            advice.extend(group.iter().map(|&(_, priority, (condition, value))| (condition, value, priority)));
            advice.sort_by_key(|&(.., priority)| priority);
            self.apply(state, index);
            if property != Property::Init {
                group.iter().for_each(|&(.., (condition, _))| state.watch(condition, self.id, index));
            }
        }
    }

    fn apply(&mut self, state: &mut State, index: u32) {
        let Setting { var, property, ref advice } = self.settings[index as usize];
        let value = advice.iter().rfind(|&&(condition, ..)| state.is_true(condition)).map(|&(_, value, _)| value);
        match property {
            Property::Level => {
                let rank = |level: i64| self.levels.partition_point(|&other| other < level) as i64;
                state.set_class(
                    var,
                    (rank(value.unwrap_or(0)) - rank(0)).clamp(i16::MIN.into(), i16::MAX.into()) as i16,
                );
            }
            Property::Sign => drop(self.signs.insert(var, value.unwrap_or(0))),
            Property::Factor => state.set_bump_factor(var, value.unwrap_or(1).max(1) as f32),
            Property::Init => state.bump_by(var, value.unwrap_or(0).max(0) as f64),
        }
    }
}

impl Propagator for Heuristics {
    fn notify(&mut self, state: &mut State, _lit: Lit, index: u32) -> Result<(), Conflict> {
        self.apply(state, index);
        self.changed.push((index, state.level()));
        state.request_undo(self.id);
        Ok(())
    }

    fn undo(&mut self, state: &mut State, level: u32) {
        while let Some((index, _)) = self.changed.pop_if(|&mut (_, changed_at)| changed_at > level) {
            self.apply(state, index);
        }
    }

    fn decide(&mut self, _state: &mut State, proposal: Option<Lit>) -> Option<Lit> {
        proposal.map(|lit| match self.signs.get(&lit.var()) {
            None | Some(0) => lit,
            Some(&sign) => lit.var().lit().negated_if(sign < 0),
        })
    }
}
