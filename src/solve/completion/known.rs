//! The first literals: constants for atoms whose values are plain to see, and variables for those that are chosen.

use super::Completer;
use crate::program::{self, Atom, Body, External, LogicProgram, Rule};
use crate::solve::cdcl::Lit;

impl Completer<'_> {
    /// Afterwards an atom lacks a literal only if normal rules alone define it.
    pub(super) fn start_atoms(&mut self, program: &LogicProgram) {
        let mut inputs = vec![External::False; self.lits.len()];
        program.externals.iter().for_each(|&(atom, external)| inputs[atom.index()] = external);
        program.values.constraints.iter().for_each(|(atom, _)| inputs[atom.index()] = External::Free);
        inputs[Atom::TRUE.index()] = External::True;
        for (atom, input) in inputs.into_iter().enumerate() {
            if self.lits[atom].is_none() && self.definitions[atom].is_empty() && input != External::Free {
                self.lits[atom] = Some(Lit::TRUE.negated_if(input == External::False));
            }
        }
        if self.preprocessing {
            self.find_constants();
        }
        for atom in 0..self.lits.len() {
            let definitions = &self.definitions[atom];
            let is_chosen = |&index: &u32| {
                let rule = self.rules.get(index as usize);
                rule.is_choice || rule.head.len() > 1
            };
            if self.lits[atom].is_none()
                && (!self.preprocessing || definitions.is_empty() || definitions.iter().any(is_chosen))
            {
                self.lits[atom] =
                    Some(self.opposite(atom).map_or_else(|| self.gates.state.new_var().lit(), |lit| !lit));
            }
        }
    }

    /// The literal of `b` if the guess `a ; b.` is all there is to `a` and `b`.
    fn opposite(&self, atom: usize) -> Option<Lit> {
        let &[only] = &self.definitions[atom] else { return None };
        let Rule { is_choice: false, head: &[a, b], body: Body::All([]) } = self.rules.get(only as usize) else {
            return None;
        };
        let other = if a.index() == atom { b.index() } else { a.index() };
        self.lits[other].filter(|_| self.preprocessing && self.definitions[other].len() == 1)
    }

    /// One sweep for facts and unit constraints. Their rules are still completed, so a constant needs its support.
    fn find_constants(&mut self) {
        let mut forced = Vec::new();
        for rule in self.rules.iter().filter(|rule| !rule.is_choice) {
            let Body::All(body) = rule.body else { continue };
            let mut open = body.iter().filter(|&&lit| self.known(lit) != Some(Lit::TRUE));
            match (rule.head, open.next()) {
                ([head], None) => drop(self.lits[head.index()].get_or_insert(Lit::TRUE)),
                ([], Some(&lit)) if open.next().is_none() => {
                    forced.push(!lit);
                    self.force(&mut forced);
                }
                _ => {}
            }
        }
    }

    /// Makes literals true, and with them the only body of each atom that becomes true.
    fn force(&mut self, forced: &mut Vec<program::Lit>) {
        while let Some(lit) = forced.pop() {
            let atom = lit.atom().index();
            if self.lits[atom].is_some() {
                continue;
            }
            self.lits[atom] = Some(Lit::TRUE.negated_if(lit.is_negative()));
            if let [only] = self.definitions[atom]
                && let Body::All(body) = self.rules.get(only as usize).body
                && !lit.is_negative()
            {
                forced.extend(body);
            }
        }
    }

    #[inline]
    pub(super) fn known(&self, lit: program::Lit) -> Option<Lit> {
        self.lits[lit.atom().index()].map(|known| known.negated_if(lit.is_negative()))
    }
}
