//! Hands the values to the ground program: only the variables that matter, and codes in term order.

use std::cmp::Ordering;
use std::mem::take;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::compare::Domains;
use super::{Encoder, Interner, PLAIN, Values, coded_part, coded_symbol, plain_part};
use crate::ground::store::{Relation, Relations};
use crate::program::{self, Comparator, Constraint, Decoder, IntervalSet, Lit, SetId, Value, Variable};
use crate::symbol::{Symbol, Symbols};

/// What the ground program has been given so far.
#[derive(Debug, Default)]
pub struct Handed {
    /// The program's variable for each of the grounder's that it has.
    numbers: Vec<Option<Variable>>,
    /// The program's code for each provisional one.
    codes: FxHashMap<Value, Value>,
    /// Whether some code is out of term order, since its term came late; and whether a constraint needs that order.
    is_disordered: bool,
    needs_order: bool,
    /// The variables before this one keep their domains.
    pub(super) sealed: usize,
}

impl Encoder<'_> {
    /// Gives each undefined term one fixed value, so that it does not multiply answer sets.
    /// Returns the variables of the terms that have a choice of values.
    pub fn tie_undefined_terms(&mut self, relations: &Relations) -> Vec<Variable> {
        let mut open = Vec::new();
        for function in relations.ids() {
            for row in self.values.first_open_term(&relations[function])..relations[function].variables.len() {
                let (defined, variable) = (relations[function].lits[row], relations[function].variables[row]);
                let Some((least, _)) = self.values.domain(variable).bounds().filter(|(low, high)| low < high) else {
                    continue;
                };
                open.push(variable);
                if defined != Lit::TRUE {
                    let is_least = self.equals(variable, least, Domains::Settled);
                    self.out.require(&[!defined], is_least);
                }
            }
        }
        open
    }
}

impl Values {
    /// The first row whose term is of the step at hand.
    pub(super) fn first_open_term(&self, function: &Relation) -> usize {
        function.variables.partition_point(|variable| (variable.0 as usize) < self.handed.sealed)
    }

    /// The program's variable for one that it has been handed.
    pub fn number(&self, variable: Variable) -> Variable {
        self.handed.numbers[variable.0 as usize].expect("the variable was wanted")
    }

    /// Moves the constraints to the program, with the variables that are `wanted` or constrained. Tells whether the
    /// program's earlier codes have changed.
    pub fn hand_over(
        &mut self,
        wanted: impl Iterator<Item = Variable>,
        symbols: &Symbols,
        program: &mut program::Values,
    ) -> bool {
        let Self { domains, sets, constraints, atoms, mut postings, chosen, overflows, mut handed, .. } = take(self);
        let mut constraints = atoms.into_iter().zip(constraints.items).collect_vec();
        let (mut added, mut codes) = (Vec::new(), Vec::new());
        handed.numbers.resize(domains.len(), None);
        let mut keep = |variable: Variable| {
            let number = &mut handed.numbers[variable.0 as usize];
            if number.is_none() {
                added.push(*number.insert(variable));
            }
        };
        wanted.chain(postings.iter().flat_map(|posting| posting.variables.iter().copied())).for_each(&mut keep);
        for (_, constraint) in &mut constraints {
            for_each_variable(constraint, |variable| keep(*variable));
            codes.extend(coded_bound(constraint).map(|code| (*code, *code)));
            handed.needs_order |= compares_codes(constraint, &domains);
        }
        added.sort_unstable();
        for (variable, number) in added.iter().zip(program.domains.len() as u32..) {
            handed.numbers[variable.0 as usize] = Some(Variable(number));
        }
        let added = added.into_iter().map(|variable| &domains[variable.0 as usize]);
        added.clone().chain(&sets.items).for_each(|set| codes.extend(coded_part(set).intervals()));
        let has_recoded = handed.add_codes(&codes.into_iter().collect(), symbols, program);

        let (mut new_sets, first_set) = (Interner::default(), program.sets.len());
        let mut intern = |set: &IntervalSet| SetId((first_set + new_sets.intern(recode(set, &handed.codes))) as u32);
        let renumber = |variable: &mut Variable| *variable = handed.numbers[variable.0 as usize].unwrap_or(*variable);
        for (_, constraint) in &mut constraints {
            for_each_variable(constraint, renumber);
            if let Constraint::Member(_, set) = constraint {
                *set = intern(&sets.items[set.0 as usize]);
            } else if let Some(code) = coded_bound(constraint) {
                *code = handed.codes[code];
            } else if let Constraint::Linear { terms, .. } = constraint
                && handed.sealed > 0
            {
                // A variable of an earlier step may only now have got its number.
                terms.sort_unstable_by_key(|&(_, variable)| variable);
            }
        }
        program.domains.extend(added.map(intern));
        program.sets.append(&mut new_sets.items);
        postings.iter_mut().flat_map(|posting| &mut posting.variables).for_each(renumber);
        program.postings.append(&mut postings);
        if program.constraints.is_empty() {
            program.constraints = constraints;
        } else {
            program.constraints.append(&mut constraints);
        }
        let chosen = chosen.into_iter().filter_map(|variable| handed.numbers[variable.0 as usize]);
        program.chosen.extend(chosen.sorted_unstable());
        handed.sealed = domains.len();
        *self = Self { domains, overflows, handed, ..Self::default() };
        has_recoded
    }
}

impl Handed {
    /// Gives the new terms codes beyond the old ones. If that is not their order and it matters, all are ranked anew.
    fn add_codes(&mut self, codes: &IntervalSet, symbols: &Symbols, program: &mut program::Values) -> bool {
        let new = codes.iter().filter(|code| !self.codes.contains_key(code)).map(|code| (code, code)).collect();
        let (added, recoded) = rank(&new, symbols);
        let Decoder { below, above } = &mut program.decoder;
        let shift = |code: Value| if code < 0 { code - below.len() as Value } else { code + above.len() as Value };
        self.codes.extend(recoded.into_iter().map(|(provisional, code)| (provisional, shift(code))));
        for (old, new, outwards) in [(below, added.below, Ordering::Less), (above, added.above, Ordering::Greater)] {
            self.is_disordered |=
                new.first().zip(old.last()).is_some_and(|(&new, &old)| symbols.compare(new, old) != outwards);
            old.extend(new);
        }
        if !(self.is_disordered && self.needs_order) {
            return false;
        }
        let (decoder, codes) = rank(&self.codes.keys().map(|&code| (code, code)).collect(), symbols);
        let changes: FxHashMap<Value, Value> = self.codes.iter().map(|(key, &old)| (old, codes[key])).collect();
        for set in &mut program.sets {
            let coded = set.intersection(&IntervalSet::range(-PLAIN, PLAIN).complement());
            let changed = coded.iter().map(|code| (changes[&code], changes[&code]));
            *set = plain_part(set).intervals().iter().copied().chain(changed).collect();
        }
        for (_, constraint) in &mut program.constraints {
            if let Constraint::Linear { terms, comparator: Comparator::Equal, bound } = constraint
                && terms.len() == 1
            {
                *bound = changes.get(bound).copied().unwrap_or(*bound);
            }
        }
        (program.decoder, self.codes, self.is_disordered) = (decoder, codes, false);
        true
    }
}

/// Whether it orders two variables that can both be something else than an integer.
fn compares_codes(constraint: &Constraint, domains: &[IntervalSet]) -> bool {
    let is_coded =
        |(_, variable): &&(i64, Variable)| domains[variable.0 as usize].bounds().is_some_and(|ends| ends.1 > PLAIN);
    matches!(constraint, Constraint::Linear { terms, comparator: Comparator::AtMost, .. } if terms.iter().filter(is_coded).count() > 1)
}

fn for_each_variable(constraint: &mut Constraint, mut visit: impl FnMut(&mut Variable)) {
    match constraint {
        Constraint::Member(variable, _) => visit(variable),
        Constraint::Linear { terms, .. } => terms.iter_mut().for_each(|(_, variable)| visit(variable)),
    }
}

/// The code in `variable = code`.
fn coded_bound(constraint: &mut Constraint) -> Option<&mut Value> {
    match constraint {
        Constraint::Linear { terms, comparator: Comparator::Equal, bound } if terms.len() == 1 && *bound > PLAIN => {
            Some(bound)
        }
        _ => None,
    }
}

/// The final code for each provisional one.
pub(super) fn rank(codes: &IntervalSet, symbols: &Symbols) -> (Decoder, FxHashMap<Value, Value>) {
    let mut below = codes.iter().sorted_by(|&a, &b| symbols.compare(coded_symbol(a), coded_symbol(b))).collect_vec();
    let above =
        below.split_off(below.partition_point(|&code| symbols.compare(coded_symbol(code), Symbol::ZERO).is_lt()));
    below.reverse();
    let recoded = above.iter().zip(PLAIN + 1..).chain(below.iter().zip((1..).map(|step| -PLAIN - step)));
    let table = |codes: &[Value]| codes.iter().copied().map(coded_symbol).collect();
    (Decoder { below: table(&below), above: table(&above) }, recoded.map(|(&old, new)| (old, new)).collect())
}

pub(super) fn recode(set: &IntervalSet, recoded: &FxHashMap<Value, Value>) -> IntervalSet {
    let ranked = coded_part(set).iter().map(|code| (recoded[&code], recoded[&code])).collect_vec();
    plain_part(set).intervals().iter().copied().chain(ranked).collect()
}
