//! Literals for rule bodies, and the rules that no single atom's definition covers.

use itertools::Itertools;

use super::Completer;
use crate::control::Control;
use crate::program::{self, Atom, Body};
use crate::solve::cdcl::Lit;
use crate::solve::propagators::AtLeast;
use crate::solve::tuning::SHORT_DISJUNCTION;

/// Any body as a bound and weighted literals.
pub fn as_sum(body: Body<'_>) -> (i64, impl Iterator<Item = (program::Lit, i64)>) {
    let (bound, weights) = match body {
        Body::All(lits) => (lits.len() as i64, &[][..]),
        Body::AtLeast { bound, weights, .. } => (bound.max(0), weights),
    };
    (bound, body.lits().iter().copied().zip(weights.iter().copied().chain(std::iter::repeat(1))))
}

impl Completer<'_> {
    /// The literal of an atom that has one by now.
    #[inline]
    pub(super) fn lit(&self, lit: program::Lit) -> Lit {
        self.known(lit).expect("bodies are translated after their atoms")
    }

    /// A literal that is true exactly when a rule's body is: `output`, if that is given.
    pub(super) fn body_lit(&mut self, index: u32, output: Option<Lit>) -> Lit {
        if let Some(&known) = self.body_lits.get(&index) {
            return self.gates.equate(known, output);
        }
        let rule = self.rules.get(index as usize);
        let lits = rule.body.lits().iter().map(|&lit| self.lit(lit));
        let lit = match rule.body {
            Body::All(_) if rule.head.len() <= 1 => return self.gates.all_of(lits.collect(), output),
            Body::All(_) => self.gates.all_of(lits.collect(), output),
            Body::AtLeast { bound, weights, .. } => {
                let terms = lits.zip(weights.iter().copied()).collect();
                self.gates.at_least(AtLeast { terms, bound: bound.into() }, output)
            }
        };
        self.body_lits.insert(index, lit);
        lit
    }

    /// Appends literals that, while `atom` is true, say that no other atom of a disjunction is.
    pub(super) fn exclude_other_heads(&mut self, index: u32, atom: Atom, inputs: &mut Vec<Lit>) {
        let head = self.rules.get(index as usize).head;
        if head.len() <= SHORT_DISJUNCTION {
            return inputs.extend(head.iter().filter(|&&other| other != atom).map(|other| !self.lit(other.lit())));
        }
        if !self.lone_head_lits.contains_key(&index) {
            let at_most_one = AtLeast::at_most(head.iter().unique().map(|other| (self.lit(other.lit()), 1)), 1);
            self.lone_head_lits.insert(index, self.gates.at_least(at_most_one, None));
        }
        inputs.push(self.lone_head_lits[&index]);
    }

    /// Also takes the normal rules that are part of no definition.
    pub(super) fn add_constraints_and_disjunctions(&mut self, others: &[u32], control: &Control) -> Option<()> {
        let rules = self.rules.iter().zip(0..).filter(|(rule, _)| !rule.is_choice && rule.head.len() != 1);
        for (rule, index) in rules.chain(others.iter().map(|&index| (self.rules.get(index as usize), index))) {
            control.stopped().is_none().then_some(())?;
            match (rule.head, rule.body) {
                (head, Body::All(body)) if head.is_empty() || !self.body_lits.contains_key(&index) => {
                    let lit = |lit: program::Lit| {
                        self.lits[lit.atom().index()].map(|known| known.negated_if(lit.is_negative()))
                    };
                    let lits = body.iter().map(|&lit| !lit).chain(head.iter().map(|atom| atom.lit()));
                    self.gates.state.load_clause(lits.filter_map(lit));
                }
                ([], _) => drop(self.body_lit(index, Some(Lit::FALSE))),
                (head, _) => {
                    let body = self.body_lit(index, None);
                    let head = head.iter().filter_map(|atom| self.lits[atom.index()]);
                    self.gates.state.load_clause(head.chain([!body]));
                }
            }
        }
        Some(())
    }

    /// By rule. A constraint's body is false.
    pub(super) fn all_bodies(&mut self) -> Vec<Lit> {
        let rules = self.rules.iter().zip(0..);
        rules.map(|(rule, index)| if rule.head.is_empty() { Lit::FALSE } else { self.body_lit(index, None) }).collect()
    }
}
