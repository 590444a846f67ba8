//! Each atom's definition: it is true if one of its normal bodies is, and only if some rule supports it.

use itertools::Itertools;

use super::Completer;
use crate::control::Control;
use crate::program::{self, Atom, Body};
use crate::solve::cdcl::Lit;
use crate::solve::groups::Groups;
use crate::solve::tuning::{LEAST_FACTORED_BODIES, MOST_MULTIPLIED_BODIES, MOST_MULTIPLIED_CLAUSES};

/// The ways in which one atom can be derived, as simplified conjunctions.
#[derive(Default)]
struct Supports {
    conjunctions: Groups<Lit>,
    /// For each: whether it forces the atom, as a normal rule does.
    is_forcing: Vec<bool>,
    scratch: Vec<Lit>,
}

/// An atom that waits for the literals of its bodies.
struct Visit<'a> {
    atom: usize,
    next_rule: usize,
    body: &'a [program::Lit],
}

impl<'a> Completer<'a> {
    /// Defines atoms after those in their bodies, so that an atom with one body can take that body's literal.
    pub(super) fn define_atoms(&mut self, control: &Control) -> Option<()> {
        let mut is_visited = vec![false; self.lits.len()];
        let mut visits: Vec<Visit<'a>> = Vec::new();
        let mut supports = Supports::default();
        for root in 0..self.lits.len() {
            if self.definitions[root].is_empty() || std::mem::replace(&mut is_visited[root], true) {
                continue;
            }
            control.stopped().is_none().then_some(())?;
            visits.push(Visit { atom: root, next_rule: 0, body: &[] });
            while let Some(visit) = visits.last_mut() {
                if let Some(atom) = visit.body.split_off_first().map(|lit| lit.atom().index()) {
                    if self.lits[atom].is_some() {
                        continue;
                    }
                    if std::mem::replace(&mut is_visited[atom], true) {
                        // It depends on itself, and so cannot wait.
                        self.lits[atom] = Some(self.gates.state.new_var().lit());
                    } else {
                        visits.push(Visit { atom, next_rule: 0, body: &[] });
                    }
                } else if let Some(&rule) = self.definitions[visit.atom].get(visit.next_rule) {
                    visit.next_rule += 1;
                    if !self.body_lits.contains_key(&rule) {
                        visit.body = self.rules.get(rule as usize).body.lits();
                    }
                } else {
                    self.lits[visit.atom] = Some(self.define(visit.atom, &mut supports));
                    visits.pop();
                }
            }
        }
        Some(())
    }

    fn define(&mut self, atom: usize, supports: &mut Supports) -> Lit {
        let output = self.lits[atom];
        if let [only] = self.definitions[atom]
            && let rule = self.rules.get(only as usize)
            && !rule.is_choice
            && matches!((rule.head, rule.body), ([_], Body::AtLeast { .. }))
        {
            return self.body_lit(only, output);
        }
        self.collect_supports(atom, supports);
        let Supports { conjunctions, is_forcing, scratch } = supports;
        if conjunctions.iter().zip(&*is_forcing).any(|(inputs, &is_forcing)| is_forcing && inputs.is_empty()) {
            return self.gates.equate(Lit::TRUE, output);
        }
        let is_false = output.is_some_and(|lit| self.gates.state.is_false(lit));
        if self.preprocessing && !is_false && conjunctions.len() >= LEAST_FACTORED_BODIES && !self.is_on_cycle(atom) {
            (*conjunctions, *is_forcing) = self.factor(conjunctions, is_forcing);
        }
        match is_forcing[..] {
            [] => return self.gates.equate(Lit::FALSE, output),
            [true] if !is_false => return self.gates.and(&conjunctions[0], output),
            _ => {}
        }
        let lit = output.unwrap_or_else(|| self.gates.state.new_var().lit());
        let is_free = conjunctions.iter().any(<[Lit]>::is_empty);
        let is_multiplied_out = self.preprocessing
            && !self.is_on_cycle(atom)
            && conjunctions.len() <= MOST_MULTIPLIED_BODIES
            && conjunctions.iter().fold(1, |product, inputs| inputs.len().saturating_mul(product))
                <= MOST_MULTIPLIED_CLAUSES;
        let needs_body_lits = !(is_false || is_free || is_multiplied_out);
        scratch.clear();
        for (inputs, &is_forcing) in conjunctions.iter().zip(&*is_forcing) {
            let body = needs_body_lits.then(|| self.gates.and(inputs, None));
            scratch.extend(body);
            if is_forcing {
                let inputs = if needs_body_lits { body.as_slice() } else { inputs };
                self.gates.state.load_clause(inputs.iter().map(|&input| !input).chain([lit]));
            }
        }
        if needs_body_lits {
            self.gates.state.load_clause(scratch.iter().copied().chain([!lit]));
        } else if !is_false && !is_free {
            for combination in 0..conjunctions.iter().map(<[Lit]>::len).product() {
                let picks = conjunctions.iter().scan(combination, |rest: &mut usize, inputs| {
                    Some(inputs[std::mem::replace(rest, *rest / inputs.len()) % inputs.len()])
                });
                self.gates.state.load_clause(picks.chain([!lit]));
            }
        }
        lit
    }

    /// Turns `a, x` or `a, y` or `a, z` into `a, (x or y or z)`. The innermost loop of a join makes such runs, so a
    /// rule over pairs then takes linearly many variables.
    fn factor(&mut self, conjunctions: &Groups<Lit>, is_forcing: &[bool]) -> (Groups<Lit>, Vec<bool>) {
        let (mut factored, mut factored_is_forcing) = (Groups::default(), Vec::new());
        let (mut common, mut start) = (Vec::new(), 0);
        while start < conjunctions.len() {
            let (first, second) = (&conjunctions[start], &conjunctions[(start + 1) % conjunctions.len()]);
            common.clear();
            common.extend(first.iter().copied().filter(|lit| second.binary_search(lit).is_ok()));
            let odd_one = |index: usize| {
                let inputs = &conjunctions[index];
                let is_alike =
                    is_forcing[index] == is_forcing[start] && !common.is_empty() && inputs.len() == common.len() + 1;
                inputs.iter().filter(|lit| common.binary_search(lit).is_err()).exactly_one().ok().filter(|_| is_alike)
            };
            let none_of: Vec<Lit> = (start..conjunctions.len()).map_while(odd_one).map(|&lit| !lit).collect();
            if none_of.len() < LEAST_FACTORED_BODIES {
                factored.push(first.iter().copied());
                factored_is_forcing.push(is_forcing[start]);
                start += 1;
                continue;
            }
            let len = none_of.len();
            common.push(!self.gates.all_of(none_of, None));
            if self.gates.simplify(&mut common) {
                factored.push(common.iter().copied());
                factored_is_forcing.push(is_forcing[start]);
            }
            start += len;
        }
        (factored, factored_is_forcing)
    }

    fn collect_supports(&mut self, atom: usize, supports: &mut Supports) {
        let Supports { conjunctions, is_forcing, scratch: inputs } = supports;
        conjunctions.clear();
        is_forcing.clear();
        for position in 0..self.definitions[atom].len() {
            let index = self.definitions[atom][position];
            let rule = self.rules.get(index as usize);
            inputs.clear();
            match rule.body {
                Body::All(body) if rule.head.len() == 1 || body.len() <= 1 => {
                    inputs.extend(body.iter().map(|&lit| self.lit(lit)));
                }
                _ => inputs.push(self.body_lit(index, None)),
            }
            if !rule.is_choice && rule.head.len() > 1 {
                self.exclude_other_heads(index, Atom::from_index(atom), inputs);
            }
            if self.gates.simplify(inputs) {
                conjunctions.push(inputs.iter().copied());
                is_forcing.push(rule.is_normal());
            }
        }
    }
}
