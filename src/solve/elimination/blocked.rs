//! Blocked clause elimination (Järvisalo, Biere and Heule, TACAS 2010).
//!
//! A clause is *blocked* by one of its literals if all its resolvents on that literal are true. An assignment that
//! violates only this clause is then mended by making that literal true. So an atom that constraints only ever want false
//! loses the clause that asks for its support, and after that its bodies need no variables.
//!
//! Unlike in the paper, short clauses stay. They are cheap, and help propagation.

use super::extension::Extension;
use super::formula::{ClauseId, Formula};
use crate::solve::cdcl::Lit;
use crate::solve::tuning::SHORTEST_BLOCKED_CLAUSE;

impl Formula {
    /// Nothing but clauses may object to the literal's being true.
    pub fn remove_blocked_by(&mut self, lit: Lit, extension: &mut Extension) {
        self.tidy(lit);
        self.tidy(!lit);
        self.ticks += self.count(lit) as u64;
        let long: Vec<ClauseId> = self.with(lit).filter(|&id| self.lits(id).len() >= SHORTEST_BLOCKED_CLAUSE).collect();
        for id in long {
            let is_blocked = self.marking(id, |formula, ticks| {
                formula.with(!lit).inspect(|_| *ticks += 2).all(|other| formula.clashes(other, lit.var()))
            });
            if is_blocked {
                extension.push(lit, self.lits(id));
                self.remove(id);
            }
        }
    }
}
