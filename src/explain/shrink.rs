//! Shrinks the instances of all rules to a minimal set that conflicts, by solving under assumptions.

use std::cmp::Reverse;

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::waive::{PROBE, WAIVED};
use crate::control::Control;
use crate::program::{Form, Lit, Program};
use crate::solve::{self, OptMode, Search, Verdict};
use crate::symbol::{Symbol, Symbols, View};
use crate::syntax::ast::Rule;

/// A ground instance of a rule.
#[derive(Clone, Debug)]
pub struct Instance {
    identity: Symbol,
    waived: Lit,
    pub rule: usize,
    /// The values of the rule's global variables, in the order of their names.
    pub values: Vec<Symbol>,
    /// The head's atom, its target, or its target and its value. More may follow.
    pub head: Vec<Symbol>,
}

pub struct Conflict {
    pub instances: Vec<Instance>,
    /// False if a stop cut the shrinking short.
    pub is_minimal: bool,
    pub symbols: Symbols,
    probes: FxHashMap<(Symbol, usize), Lit>,
    search: Search,
}

impl Conflict {
    /// `None` if the search is stopped before it has any conflict.
    pub fn find(mut program: Program, rules: &[Rule], control: &Control) -> Option<Self> {
        let instance = |(row, waived): (&[Symbol], Lit)| Instance::read(row[0], waived, &program.symbols);
        let instances = rows(&program, WAIVED).filter_map(instance).collect_vec();
        let probe = |(row, lit): (&[Symbol], Lit)| Some(((row[0], row[1].as_small()? as usize), lit));
        let probes: FxHashMap<_, _> = rows(&program, PROBE).filter_map(probe).collect();

        let options = solve::Options { opt_mode: OptMode::Ignore, ..Default::default() };
        let search = Search::new(&mut program, &options, control.clone());
        let mut conflict = Self { instances, is_minimal: false, symbols: program.symbols, probes, search };

        // Rules with few instances go first, since the solver's first conflict tends to use its first assumptions.
        let sizes = conflict.instances.iter().counts_by(|instance| rules[instance.rule].span);
        let rank = |instance: &Instance| (sizes[&rules[instance.rule].span], rules[instance.rule].span);
        let symbols = &conflict.symbols;
        conflict.instances.sort_by(|a, b| rank(a).cmp(&rank(b)).then_with(|| symbols.compare(a.identity, b.identity)));
        conflict.try_without(|_| false).filter(|&conflicts| conflicts)?;
        // Whole rules go first, so that the set of rules is minimal too, and large ones before small ones.
        let shrunk = conflict.shrink(|instance| Reverse(rank(instance)));
        conflict.is_minimal = shrunk.and_then(|()| conflict.shrink(|instance| instance.waived)).is_some();
        Some(conflict)
    }

    /// Tries once to do without each group of instances.
    fn shrink<K: Ord + Copy>(&mut self, group: impl Fn(&Instance) -> K) -> Option<()> {
        let mut last = None;
        while let Some(next) = self.instances.iter().map(&group).filter(|&key| Some(key) > last).min() {
            self.try_without(|instance| group(instance) == next)?;
            last = Some(next);
        }
        Some(())
    }

    /// Whether the other instances still conflict. If so, it keeps only those that the proof used.
    fn try_without(&mut self, is_waived: impl Fn(&Instance) -> bool) -> Option<bool> {
        let obeyed = self.instances.iter().filter(|instance| !is_waived(instance)).map(|instance| !instance.waived);
        match self.search.solve_under(&obeyed.collect_vec()) {
            Verdict::Stopped => None,
            Verdict::Satisfiable => Some(false),
            Verdict::Unsatisfiable(used) => {
                // Instances can share a literal, and then one of them is enough.
                let mut used: FxHashSet<Lit> = used.into_iter().collect();
                self.instances.retain(|instance| !is_waived(instance) && used.remove(&!instance.waived));
                Some(true)
            }
        }
    }

    /// Whether the probes of some instances can hold together while `obeyed` are. `None` after a stop.
    pub fn can_hold(&mut self, probes: &[(&Instance, usize)], obeyed: &[&Instance]) -> Option<bool> {
        let probes = probes.iter().map(|&(instance, number)| self.probes.get(&(instance.identity, number)));
        let probes = probes.map(|lit| lit.copied().unwrap_or(Lit::FALSE));
        match self.search.solve_under(&probes.chain(obeyed.iter().map(|instance| !instance.waived)).collect_vec()) {
            Verdict::Stopped => None,
            Verdict::Satisfiable => Some(true),
            Verdict::Unsatisfiable(_) => Some(false),
        }
    }
}

impl Instance {
    fn read(identity: Symbol, waived: Lit, symbols: &Symbols) -> Option<Self> {
        let members = |tuple| if let View::Function { arguments, .. } = symbols.view(tuple) { arguments } else { &[] };
        let &[rule, values, head] = members(identity) else { return None };
        let (values, head) = (members(values).to_vec(), members(head).to_vec());
        Some(Self { identity, waived, rule: rule.as_small()? as usize, values, head })
    }

    pub fn is(&self, other: &Self) -> bool {
        self.identity == other.identity
    }
}

fn rows<'a>(program: &'a Program, predicate: &'a str) -> impl Iterator<Item = (&'a [Symbol], Lit)> {
    let is_wanted = move |form| matches!(form, Form::Atom { name, .. } if program.symbols.text(name) == predicate);
    program.output.tables.iter().filter(move |table| is_wanted(table.form)).flat_map(|table| table.entries())
}
