//! Recursion through formulas that are not convex, by saturation (Alviano, Faber and Gebser, 2015).
//!
//! Such a formula can be made true by an atom being false *in the smaller model* of the minimality check, which `not`
//! cannot see. So each recursive atom `a` gets a twin for its falsity: `twin :- not a.`, `twin :- whole.` and
//! `a | twin :- not not whole.`, where `whole` names the formula.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::ground::builder::Builder;
use crate::ground::store::{RelationId, Relations};
use crate::program::Lit;

/// The atoms of complete relations, as sets.
#[derive(Debug, Default)]
pub struct AtomSets(FxHashMap<RelationId, FxHashSet<Lit>>);

pub struct Saturation<'a> {
    recursive: &'a [RelationId],
    relations: &'a Relations,
    atoms: &'a mut AtomSets,
    whole: Lit,
    twins: FxHashMap<Lit, Lit>,
}

impl<'a> Saturation<'a> {
    /// `None` when plain negation will do.
    pub fn new(
        recursive: &'a [RelationId],
        relations: &'a Relations,
        atoms: &'a mut AtomSets,
        out: &Builder,
    ) -> Option<Self> {
        let is_needed = !recursive.is_empty() && !out.muted;
        is_needed.then(|| Self { recursive, relations, atoms, whole: Lit::FALSE, twins: FxHashMap::default() })
    }

    /// Begins a formula, and gives the atom that names it.
    pub fn start(&mut self, out: &mut Builder) -> Lit {
        self.twins.clear();
        self.whole = out.auxiliary().lit();
        self.whole
    }

    /// Whether a recursive atom occurs positively.
    pub fn reaches<'l>(&mut self, conjunctions: impl IntoIterator<Item = &'l [Lit]>) -> bool {
        conjunctions.into_iter().flatten().any(|&lit| self.is_recursive(lit))
    }

    fn is_recursive(&mut self, lit: Lit) -> bool {
        self.recursive.iter().any(|&relation| {
            let atoms = || self.relations[relation].lits.iter().copied().collect();
            self.atoms.0.entry(relation).or_insert_with(atoms).contains(&lit)
        })
    }

    /// Holds when every one of the conjunctions fails.
    pub fn failure<'l>(&mut self, conjunctions: impl IntoIterator<Item = &'l [Lit]>, out: &mut Builder) -> Lit {
        let mut failures = Vec::new();
        for conjunction in conjunctions {
            let ways: Vec<_> = conjunction.iter().map(|&lit| self.falsity(lit, out)).collect();
            failures.push(out.any_of(&ways));
        }
        out.all(&failures)
    }

    fn falsity(&mut self, lit: Lit, out: &mut Builder) -> Lit {
        if !self.is_recursive(lit) {
            return out.not(lit);
        }
        *self.twins.entry(lit).or_insert_with(|| {
            let (twin, holds_there) = (out.auxiliary(), out.not(!self.whole));
            out.rule(&[twin], &[!lit]);
            out.rule(&[twin], &[self.whole]);
            out.rule(&[lit.atom(), twin], &[holds_there]);
            twin.lit()
        })
    }
}
