//! Which value a decision gives to its variable. That depends on the [`Mode`]: phase saving (Pipatsrisawat and Darwiche,
//! SAT 2007), target phases (Biere and Fleury, POS 2020), the sign that learnt clauses have more often (Goldberg and
//! Novikov, DATE 2002), or always false.
//!
//! Phases are advice, so any value in any table is sound. Unlike in the second paper, no best phase is kept beside the
//! target. When optimising, the last model is the target, and no longer trail replaces it.

use super::schedule::Mode;
use super::{Lit, Var};

/// The tables are by variable, and those of flags tell whether the phase is negative.
#[derive(Clone, Debug, Default)]
pub(super) struct Phases {
    /// The value that the variable had last.
    saved: Vec<bool>,
    /// Its value on the longest trail without a conflict since the last reset.
    target: Vec<bool>,
    target_len: usize,
    /// So much of the current trail is in the target already.
    copied: usize,
    /// How many more learnt clauses have it positive than negative.
    votes: Vec<i32>,
    /// The saved phases, while fresh mode writes over them.
    set_aside: Vec<bool>,
    mode: Mode,
}

impl Phases {
    pub fn add(&mut self) {
        self.saved.push(true);
        self.target.push(true);
        self.votes.push(0);
    }

    pub fn set(&mut self, lit: Lit) {
        self.save(lit);
        self.copied = 0;
        self.target[lit.var().index()] = lit.is_negative();
    }

    #[inline(always)]
    pub fn save(&mut self, lit: Lit) {
        self.saved[lit.var().index()] = lit.is_negative();
    }

    pub fn choose(&self, var: Var) -> Lit {
        var.lit().negated_if(match self.mode {
            Mode::Stable => self.target[var.index()],
            Mode::Fresh if !self.is_anchored() => true,
            Mode::Voting if !self.is_anchored() => self.votes[var.index()] <= 0,
            _ => self.saved[var.index()],
        })
    }

    pub fn note_learnt(&mut self, clause: &[Lit]) {
        for lit in clause {
            let votes = &mut self.votes[lit.var().index()];
            *votes = votes.saturating_add(if lit.is_negative() { -1 } else { 1 });
        }
    }

    /// Offers a trail that was propagated without a conflict.
    pub fn offer_target(&mut self, trail: &[Lit]) {
        if self.mode == Mode::Stable && trail.len() > self.target_len {
            self.target_len = trail.len();
            let copied = std::mem::replace(&mut self.copied, trail.len());
            trail.iter().skip(copied).for_each(|&lit| self.target[lit.var().index()] = lit.is_negative());
        }
    }

    /// The trail has been cut to this length.
    pub fn note_backtrack(&mut self, len: usize) {
        self.copied = self.copied.min(len);
    }

    /// Makes a model the target for good.
    pub fn anchor(&mut self, trail: &[Lit]) {
        trail.iter().for_each(|&lit| self.set(lit));
        self.target_len = usize::MAX;
    }

    pub fn is_anchored(&self) -> bool {
        self.target_len == usize::MAX
    }

    /// Stable mode goes on from where focused mode was. That starts from what voting has left, since saved phases alone
    /// can hold search in one corner for ever.
    pub fn enter(&mut self, mode: Mode) {
        self.mode = mode;
        let earlier = std::mem::take(&mut self.set_aside);
        if self.is_anchored() {
            return;
        }
        self.saved[..earlier.len()].copy_from_slice(&earlier);
        if mode == Mode::Fresh {
            self.set_aside.clone_from(&self.saved);
        }
        self.target.copy_from_slice(&self.saved);
        (self.target_len, self.copied) = (0, 0);
    }
}
