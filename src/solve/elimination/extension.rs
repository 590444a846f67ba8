//! Turns a model of what elimination has left into one of all clauses (Järvisalo and Biere, SAT 2010).
//!
//! Each clause that was taken out is kept with a *witness*: a literal of it whose truth harms no clause that was left at
//! the time. So the clauses are put back from the last to the first, and one that is violated gets its witness.

use crate::solve::cdcl::Lit;
use crate::solve::groups::Groups;

/// Each clause with its witness first.
#[derive(Default)]
pub struct Extension(Groups<Lit>);

impl Extension {
    pub fn is_empty(&self) -> bool {
        self.0.len() == 0
    }

    pub fn push(&mut self, witness: Lit, clause: &[Lit]) {
        self.0.push([witness].into_iter().chain(clause.iter().copied().filter(|&lit| lit != witness)));
    }

    /// Variables that were eliminated may have any value before.
    pub fn mend(&self, is_true: &mut [bool]) {
        for clause in (0..self.0.len()).rev().map(|index| &self.0[index]) {
            if clause.iter().all(|lit| is_true[lit.var().index()] == lit.is_negative()) {
                is_true[clause[0].var().index()] = !clause[0].is_negative();
            }
        }
    }
}
