//! Finds the atoms for which one rule is enough, because its body holds whenever the atom does.
//!
//! In `in :- not out. out :- not in. in :- a, b.`, the last rule derives nothing that the first does not, and only forbids
//! `a, b, not in`. It is taken for that constraint. Its body then needs no variable, and closes no positive cycle.

use super::Completer;
use crate::program::{Atom, Body, Lit, Rule};
use crate::solve::groups::Groups;

impl Completer<'_> {
    /// Leaves only that rule in such an atom's definition, and returns the others that are normal.
    pub(super) fn drop_needless_supports(&mut self) -> Vec<u32> {
        let implications = self.implications();
        let sufficient: Vec<(usize, u32)> = implications
            .chunk_by(|a, b| a.0 == b.0)
            .filter_map(|implied| Some((implied[0].0.index(), self.sufficient_rule(implied)?)))
            .collect();
        if sufficient.is_empty() {
            return Vec::new();
        }
        let (mut definitions, mut dropped, mut sufficient) = (Groups::default(), Vec::new(), &sufficient[..]);
        for (atom, rules) in self.definitions.iter().enumerate() {
            if let [(next, kept), ref rest @ ..] = *sufficient
                && next == atom
            {
                sufficient = rest;
                definitions.push([kept]);
                // The other head atoms of a disjunction do not wait for this one's literal.
                if rules.iter().any(|&rule| self.rules.get(rule as usize).head.len() > 1) {
                    self.lits[atom].get_or_insert_with(|| self.gates.state.new_var().lit());
                }
                dropped.extend(rules.iter().filter(|&&rule| rule != kept && self.rules.get(rule as usize).is_normal()));
            } else {
                definitions.push(rules.iter().copied());
            }
        }
        self.definitions = definitions;
        if !self.components.is_empty() {
            self.components = super::cycles::components(self.rules, &self.definitions);
        }
        dropped
    }

    /// Pairs of an atom with several rules and a literal that holds whenever it does, in order.
    fn implications(&self) -> Vec<(Atom, Lit)> {
        let mut implications = Vec::new();
        let mut note = |premise: Lit, conclusion: Lit| {
            if !premise.is_negative() && self.definitions[premise.atom().index()].len() > 1 {
                implications.push((premise.atom(), conclusion));
            }
        };
        for rule in self.rules.iter().filter(|rule| !rule.is_choice) {
            match (rule.head, rule.body) {
                // Atoms that exclude each other can be very many, and seldom tell anything here.
                ([], Body::All(&[a, b])) if a.is_negative() || b.is_negative() => {
                    [(a, !b), (b, !a)].into_iter().for_each(|(a, b)| note(a, b));
                }
                ([head], Body::All(body)) if self.definitions[head.index()].len() == 1 => {
                    body.iter().for_each(|&lit| note(!lit, !head.lit()));
                }
                _ => {}
            }
        }
        implications.sort_unstable();
        implications
    }

    /// Takes the implications of one atom.
    fn sufficient_rule(&self, implied: &[(Atom, Lit)]) -> Option<u32> {
        let atom = implied[0].0;
        let normal_body = |index: u32| match self.rules.get(index as usize) {
            rule @ Rule { body: Body::All(body), .. } if rule.is_normal() => Some(body),
            _ => None,
        };
        let depends_on_atom = |lit: Lit| {
            let is_on_cycle = !lit.is_negative() && self.is_on_cycle(atom.index());
            is_on_cycle && self.components[lit.atom().index()] == self.components[atom.index()]
        };
        let holds = |&lit: &Lit| implied.binary_search(&(atom, lit)).is_ok() && !depends_on_atom(lit);
        let is_sufficient = |&rule: &u32| normal_body(rule).is_some_and(|body| body.iter().all(holds));
        self.definitions[atom.index()].iter().copied().find(is_sufficient)
    }
}
