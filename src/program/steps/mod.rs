//! A ground program that grows in *steps*, each of which ends with a search: the composition of modules (Oikarinen and
//! Janhunen, 2008), as clingo does it (Gebser, Kaminski, Kaufmann and Schaub, 2014).
//!
//! When a step is closed, its atoms have all the rules that they will ever have, unless they are external. And no
//! positive loop runs through two steps. So the completion and the loops of a step stay right whatever follows, and
//! the answer sets are those of all the rules together. Unlike clingo, we check the second condition too.

mod reliance;

use std::collections::BTreeMap;
use std::mem::take;

use self::reliance::Reliance;
use super::{Atom, Declaration, External, LogicProgram, Rule, Rules, settle_externals};
use crate::source::Span;

/// Rules, each with the statement that it came from.
#[derive(Clone, Debug, Default)]
pub struct Sourced {
    pub rules: Rules,
    /// The first rule of each run from one statement, in order.
    pub origins: Vec<(usize, Span)>,
}

/// How a rule breaks with an earlier step.
#[derive(Clone, Copy, Debug)]
pub enum Violation {
    /// The atom's earlier step may have left it without a rule.
    Redefinition { atom: Atom, earlier: Option<Span>, later: Span },
    /// The later rule for the external atom closes a positive loop, on which the earlier one lies.
    Loop { atom: Atom, earlier: Span, later: Span },
}

#[derive(Debug, Default)]
pub struct Steps {
    /// The rules and the externals are as the last closed step left them. Directives are added at any time.
    pub program: LogicProgram,
    /// How often the codes of values have changed, which outdates a solver.
    pub recodings: u32,
    open: Sourced,
    /// `None` for one that the open step has released.
    externals: BTreeMap<Atom, Option<External>>,
    /// By atom: the place of its first rule in `spans`.
    definers: Vec<Option<u32>>,
    spans: Vec<Span>,
    /// The external atoms of earlier steps that have a rule in the open one.
    redeemed: Vec<Atom>,
    reliance: Reliance,
}

impl Sourced {
    pub fn iter(&self) -> impl Iterator<Item = (Rule<'_>, Span)> {
        let ends = self.origins.iter().skip(1).map(|&(start, _)| start).chain([self.rules.len()]);
        let runs = self.origins.iter().zip(ends);
        runs.flat_map(move |(&(start, span), end)| (start..end).map(move |index| (self.rules.get(index), span)))
    }
}

impl Steps {
    fn is_closed(&self, atom: Atom) -> bool {
        atom.index() < self.program.rules.atom_count() && !self.externals.contains_key(&atom)
    }

    fn definer(&self, atom: Atom) -> Option<Span> {
        Some(self.spans[(*self.definers.get(atom.index())?)? as usize])
    }

    pub fn is_external(&self, atom: Atom) -> bool {
        self.externals.get(&atom).is_some_and(Option::is_some) && self.definer(atom).is_none()
    }

    /// Whether the last closed step left it external.
    pub fn was_external(&self, atom: Atom) -> bool {
        self.program.externals.binary_search_by_key(&atom, |&(atom, _)| atom).is_ok()
    }

    /// Whether a rule of a later step could close a positive loop through the atom.
    pub fn relies_on_external(&self, atom: Atom) -> bool {
        self.reliance.has(atom)
    }

    /// Adds to the open step.
    pub fn add(&mut self, added: Sourced) -> Result<(), Violation> {
        self.definers.resize(self.definers.len().max(added.rules.atom_count()), None);

        for (rule, span) in added.iter() {
            for &atom in rule.head {
                if self.is_closed(atom) {
                    return Err(Violation::Redefinition { atom, earlier: self.definer(atom), later: span });
                }
                if self.spans.last() != Some(&span) {
                    self.spans.push(span);
                }
                let definer = &mut self.definers[atom.index()];
                if definer.is_none() {
                    *definer = Some(self.spans.len() as u32 - 1);
                    self.redeemed.extend((atom.index() < self.program.rules.atom_count()).then_some(atom));
                }
            }
        }
        let offset = self.open.rules.len();
        self.open.origins.extend(added.origins.iter().map(|&(start, span)| (start + offset, span)));
        self.open.rules.append(added.rules);
        Ok(())
    }

    /// Of the open step. It takes time in proportion to that step, if it defines an earlier external atom.
    pub fn check_loops(&self) -> Result<(), Violation> {
        self.reliance.find_loop(&self.open, &self.redeemed).map_or(Ok(()), Err)
    }

    /// Makes an atom external, or gives an external atom another value. An atom of an earlier step stays as it is.
    pub fn declare(&mut self, (atom, value): Declaration) {
        if !self.is_closed(atom) {
            let known = self.externals.entry(atom).or_insert(value);
            *known = known.and(value);
        }
    }

    pub fn close(&mut self) {
        let mut open = take(&mut self.open);
        self.redeemed.clear();
        let has_rule = |atom: &Atom| self.definers.get(atom.index()).is_some_and(Option::is_some);
        let headed: Vec<Declaration> =
            self.externals.keys().filter(|atom| has_rule(atom)).map(|&it| (it, None)).collect();
        self.reliance.add(&open, |atom| self.externals.get(&atom).is_some_and(Option::is_some));
        if !headed.is_empty() {
            settle_externals(&headed, &mut open.rules);
            open.rules.iter().flat_map(|rule| rule.head).for_each(|atom| _ = self.externals.remove(atom));
            let kept = headed.iter().filter(|(atom, _)| self.externals.contains_key(atom));
            kept.for_each(|(atom, _)| self.definers[atom.index()] = None);
        }
        self.externals.retain(|_, value| value.is_some());
        self.program.externals = self.externals.iter().filter_map(|(&atom, &value)| Some((atom, value?))).collect();
        self.program.rules.append(open.rules);
    }
}
