//! Narrows domains by the integrity constraints written so far, so that a later rule enumerates fewer values.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::Values;
use super::narrowing::Narrowing;
use crate::ground::builder::Builder;
use crate::ground::store::Relations;
use crate::ground::tuning::RESTRICTION_ROUNDS;
use crate::program::{Atom, Body, Constraint, IntervalSet, Lit, Variable};

impl Values {
    /// The relations that have rows are complete. The constraints stay in the program. With `has_externals`, an atom
    /// may hold for other reasons than its rules so far.
    pub fn restrict_domains(&mut self, builder: &mut Builder, relations: &Relations, has_externals: bool) {
        let functions = relations.ids().map(|id| &relations[id]).filter(|relation| !relation.certain);
        let terms = functions.flat_map(|function| {
            function.variables.iter().copied().zip(function.lits.iter().copied()).skip(self.first_open_term(function))
        });
        let is_defined: FxHashMap<Variable, Lit> = terms.collect();
        let rules = builder.rules();
        // An atom that a constraint requires, with the bodies of its rules.
        let (mut facts, mut required) = (Vec::new(), FxHashMap::<Atom, Vec<Body>>::default());
        for rule in rules.iter().filter(|rule| rule.head.is_empty() && !rule.is_choice) {
            match rule.body {
                Body::All(&[only]) if self.is_constraint(only) => facts.push(!only),
                Body::All(&[only]) if only.is_negative() && !has_externals => {
                    _ = required.insert(only.atom(), Vec::new())
                }
                Body::All(body) => self.exclude_values(body, &is_defined),
                Body::AtLeast { .. } => {}
            }
        }
        for rule in rules.iter() {
            rule.head
                .iter()
                .for_each(|atom| required.get_mut(atom).into_iter().for_each(|bodies| bodies.push(rule.body)));
        }
        for bodies in required.values() {
            if let [Body::All(only)] = bodies[..] {
                facts.extend(only);
            }
        }
        let mut narrowing = Narrowing::new(self, false);
        facts.into_iter().for_each(|fact| narrowing.assume(fact));
        let is_consistent = narrowing.tighten(RESTRICTION_ROUNDS);
        let Narrowing { variables, domains, .. } = narrowing;
        for (variable, narrowed) in variables.into_iter().zip(domains) {
            self.keep_only(variable, if is_consistent { narrowed } else { IntervalSet::default() });
        }
        if !is_consistent {
            builder.contradiction();
        }
    }

    /// Reads a body that tests one term alone. An undefined term's value is arbitrary, so it may lose those too.
    fn exclude_values(&mut self, body: &[Lit], is_defined: &FxHashMap<Variable, Lit>) {
        let tested = body.iter().filter_map(|lit| match self.constraint_of(lit.atom())? {
            Constraint::Member(variable, _) => Some(Some(*variable)),
            Constraint::Linear { terms, .. } => Some((terms.len() == 1).then(|| terms[0].1)),
        });
        let Ok(Some(Some(variable))) = tested.dedup().at_most_one() else { return };
        let Some(&defined) = is_defined.get(&variable).filter(|_| !self.is_coded(variable)) else { return };
        if body.iter().all(|&lit| lit == defined || self.is_constraint(lit)) {
            let mut narrowing = Narrowing::new(self, false);
            body.iter().for_each(|&lit| narrowing.assume(lit));
            let rest = self.domain(variable).intersection(&narrowing.domains[0].complement());
            self.keep_only(variable, rest);
        }
    }

    /// A domain is never empty. The constraints rule out the value that stays in its place.
    fn keep_only(&mut self, variable: Variable, values: IntervalSet) {
        // If its term is undefined, it is tied to a value already.
        if (variable.0 as usize) < self.handed.sealed {
            return;
        }
        let (least, _) = self.ends(variable);
        *self.domain_mut(variable) = if values.is_empty() { IntervalSet::range(least, least) } else { values };
    }
}
