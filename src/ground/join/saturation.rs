//! Recursion through formulas that are not convex, by saturation (Alviano, Faber and Gebser, TPLP 2015).
//!
//! Such a formula can be made true by an atom being false *in the smaller model* of the minimality check, which `not`
//! cannot see. So each recursive atom `a` gets a twin for its falsity: `twin :- not a.`, `twin :- whole.` and
//! `a | twin :- not not whole.`, where `whole` names the formula.
//!
//! Where `whole` holds, every twin is true, and a smaller model that keeps neither `a` nor its twin is ruled out. Where
//! it does not, a twin is just `not a`. Either way the other atoms determine the twins, so no answer set is found
//! twice. The paper treats aggregates, and we use the same rules for conditional literals.

use rustc_hash::FxHashMap;

use crate::ground::builder::Writer;
use crate::ground::store::{RelationId, Relations};
use crate::program::Lit;

pub struct Saturation<'a> {
    recursive: &'a [RelationId],
    relations: &'a mut Relations,
    whole: Lit,
    twins: FxHashMap<Lit, Lit>,
}

impl<'a> Saturation<'a> {
    /// `None` when plain negation will do.
    pub fn new(recursive: &'a [RelationId], relations: &'a mut Relations, out: &Writer) -> Option<Self> {
        let is_needed = !recursive.is_empty() && !out.is_exploring();
        is_needed.then(|| Self { recursive, relations, whole: Lit::FALSE, twins: FxHashMap::default() })
    }

    /// Begins a formula, and gives the atom that names it.
    pub fn start(&mut self, out: &mut Writer) -> Lit {
        self.twins.clear();
        self.whole = out.auxiliary().lit();
        self.whole
    }

    /// Whether a recursive atom occurs positively.
    pub fn reaches<'l>(&mut self, conjunctions: impl IntoIterator<Item = &'l [Lit]>) -> bool {
        conjunctions.into_iter().flatten().any(|&lit| self.is_recursive(lit))
    }

    fn is_recursive(&mut self, lit: Lit) -> bool {
        self.recursive.iter().any(|&relation| self.relations.has_derived(relation, lit))
    }

    /// Holds when every one of the conjunctions fails.
    pub fn failure<'l>(&mut self, conjunctions: impl IntoIterator<Item = &'l [Lit]>, out: &mut Writer) -> Lit {
        let mut failures = Vec::new();
        for conjunction in conjunctions {
            let ways: Vec<_> = conjunction.iter().map(|&lit| self.falsity(lit, out)).collect();
            failures.push(out.any_of(&ways));
        }
        out.all(&failures)
    }

    fn falsity(&mut self, lit: Lit, out: &mut Writer) -> Lit {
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
