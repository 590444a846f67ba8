//! Backward subsumption and self-subsuming resolution (Eén and Biere, SAT 2005).
//!
//! A clause that holds all literals of another is dropped. One that holds them all but for one, which it has negated,
//! loses that one. Both keep the models as they are. A clause of one literal thus propagates like any other.

use super::formula::{ClauseId, Formula};
use crate::solve::cdcl::Lit;
use crate::solve::tuning::MOST_SUBSUMPTION_CANDIDATES;

impl Formula {
    /// Tries the clauses that may lie within a new one, until the ticks reach `limit`.
    pub fn subsume(&mut self, limit: u64) {
        let is_promising = |&id: &ClauseId| self.lits(id).iter().all(|lit| self.gained.contains(lit.var()));
        let promising: Vec<ClauseId> = self.ids().filter(is_promising).collect();
        self.gained.take();
        for id in promising {
            if self.ticks < limit && !self.is_removed(id) {
                self.subsume_by(id);
            }
        }
    }

    fn subsume_by(&mut self, small: ClauseId) {
        let (lits, count) = (self.lits(small), |lit: &Lit| self.count(*lit) + self.count(!*lit));
        let Some(rarest) = lits.iter().copied().min_by_key(count) else { return };
        if count(&rarest) > MOST_SUBSUMPTION_CANDIDATES && lits.len() > 1 {
            return;
        }
        self.tidy(rarest);
        self.tidy(!rarest);
        let found: Vec<(ClauseId, Option<Lit>)> = self.marking(small, |formula, ticks| {
            let candidates = formula.with(rarest).chain(formula.with(!rarest)).inspect(|_| *ticks += 1);
            candidates.filter_map(|large| Some((large, formula.surplus(small, large)?))).collect()
        });
        for (large, surplus) in found {
            self.remove(large);
            if let Some(surplus) = surplus {
                let rest: Vec<Lit> = self.lits(large).iter().copied().filter(|&lit| lit != surplus).collect();
                self.add(&rest);
            }
        }
    }

    /// `None` unless the small clause, which is marked, makes the large one or one of its literals needless.
    fn surplus(&self, small: ClauseId, large: ClauseId) -> Option<Option<Lit>> {
        (small != large && self.may_lie_within(small, large)).then_some(())?;
        let lits = self.lits(large).iter().copied();
        match self.lits(small).len() - lits.clone().filter(|&lit| self.is_marked(lit)).count() {
            0 => Some(None),
            1 => lits.into_iter().find(|&lit| self.is_marked(!lit)).map(Some),
            _ => None,
        }
    }
}
