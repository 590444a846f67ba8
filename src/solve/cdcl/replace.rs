//! Hands all permanent clauses out, and takes simpler ones in their place.

use super::arena::{ClauseRef, Flag};
use super::clauses::{BINARY, LEARNT_BINARY};
use super::lists::Lists;
use super::short::ShortClauses;
use super::{Conflict, Lit, State, Var};

impl State {
    /// Without facts. The trail is at the root, and propagated.
    pub fn for_each_permanent_clause(&self, mut visit: impl FnMut(&[Lit])) {
        let mut open = Vec::new();
        let mut visit_open = |clause: &[Lit]| {
            if !clause.iter().any(|&lit| self.is_true(lit)) {
                open.clear();
                open.extend(clause.iter().filter(|&&lit| !self.is_false(lit)));
                visit(&open);
            }
        };
        self.for_each_clause(&mut visit_open);
        self.watched_binaries(BINARY).for_each(|clause| visit_open(&clause));
    }

    fn watched_binaries(&self, kind: ClauseRef) -> impl Iterator<Item = [Lit; 2]> {
        (0..self.trail.values.len()).map(Lit::from_index).flat_map(move |lit| {
            let watches = self.watches.of(!lit).iter().filter(move |watch| watch.clause == kind && lit < watch.blocker);
            watches.map(move |watch| [lit, watch.blocker])
        })
    }

    /// Search no longer decides on the eliminated variables, and forgets what it has learnt about them.
    pub fn replace_permanent_clauses<'a>(
        &mut self,
        clauses: impl Iterator<Item = &'a [Lit]>,
        eliminated: &[Var],
    ) -> Result<(), Conflict> {
        self.forget(eliminated);
        self.is_weakened = true;
        self.order.retire(eliminated);
        let (binaries, first_learnt): (Vec<_>, _) = (self.watched_binaries(LEARNT_BINARY).collect(), self.first_learnt);
        let old = std::mem::take(&mut self.arena);
        (self.short, self.watches) = (ShortClauses::default(), Lists::default());
        (self.first_learnt, self.replaceable, self.stats.clauses) = Default::default();
        self.watches.cover(self.trail.values.len());
        clauses.for_each(|clause| self.load_clause(clause.iter().copied()));
        binaries.iter().for_each(|clause| _ = self.attach(clause, Some(2)));
        // Loading propagates all facts again, which mends the watches.
        for clause in old.iter_from(first_learnt).filter(|&clause| old.is(clause, Flag::Learnt)) {
            self.attach(old.lits(clause), Some(old.glue(clause)));
        }
        self.loaded_at = 0;
        self.finish_loading()
    }
}
