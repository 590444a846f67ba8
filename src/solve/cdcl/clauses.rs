//! Adding clauses: in bulk before search, and one by one at any time.
//!
//! A clause that is added during search may have been unit on an earlier level. Its literal is then assigned on the
//! current one, and again after each backtrack that leaves the clause unit. So the trail stays in the order of its
//! levels, and yet no implication is missed.

use super::arena::{ClauseRef, Flag};
use super::trail::Reason;
use super::{Conflict, Lit, State};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ClauseKind {
    Permanent,
    /// Follows from the other constraints, and is dropped when it proves useless.
    Learnt,
    /// Permanent until the next of this kind is added, which must imply it.
    Replaceable,
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Watch {
    /// Another literal of the clause. While it is true, the clause need not be looked at.
    pub blocker: Lit,
    pub clause: ClauseRef,
}

/// In place of a clause: the watch and its blocker are all there is.
pub(super) const BINARY: ClauseRef = ClauseRef(u32::MAX - 1);
pub(super) const LEARNT_BINARY: ClauseRef = ClauseRef(u32::MAX);

impl Watch {
    #[inline(always)]
    pub fn is_binary(self) -> bool {
        self.clause >= BINARY
    }
}

/// A clause that was unit on an earlier level than the one it was added on. Watches would miss it after a backtrack.
#[derive(Clone, Copy, Debug)]
pub(super) struct LateImplication {
    pub lit: Lit,
    pub reason: Reason,
    pub holds_from: u32,
    pub made_at: u32,
}

impl State {
    /// Adds a clause at the root, more cheaply than [`State::add_clause`]. It takes effect with [`State::finish_loading`].
    #[inline]
    pub fn load_clause(&mut self, lits: impl IntoIterator<Item = Lit>) {
        debug_assert_eq!(self.level(), 0);
        self.scratch.clear();
        for lit in lits {
            match self.trail.value(lit) {
                None => self.scratch.push(lit),
                Some(true) => return,
                Some(false) => {}
            }
        }
        match self.scratch[..] {
            [a, b] if a.var() != b.var() => self.short.new_binaries.push([a, b]),
            [a, b, c] if a.var() != b.var() && a.var() != c.var() && b.var() != c.var() => {
                self.short.new_ternaries.push([a, b, c]);
            }
            _ => return self.load_other(),
        }
        self.stats.clauses += 1;
    }

    fn load_other(&mut self) {
        if !normalize(&mut self.scratch) {
            return;
        }
        match self.scratch[..] {
            [] => return self.is_inconsistent = true,
            [a] => return self.trail.assign(a, Reason::FACT),
            [a, b] => self.short.new_binaries.push([a, b]),
            [a, b, c] => self.short.new_ternaries.push([a, b, c]),
            _ => {
                let lits = std::mem::take(&mut self.scratch);
                self.attach(&lits, None);
                self.scratch = lits;
            }
        }
        self.stats.clauses += 1;
    }

    /// Brings the loaded clauses into force, and propagates all clauses.
    pub fn finish_loading(&mut self) -> Result<(), Conflict> {
        if self.is_inconsistent {
            return Err(Conflict);
        }
        let lit_count = self.trail.values.len();
        let ticks = self.batched_at.as_mut().map(|at| self.stats.ticks - std::mem::replace(at, self.stats.ticks));
        let first = ticks.map_or(0, |ticks| self.short.first_affordable(lit_count, ticks));
        if first > 0 {
            self.watch_short_clauses_before(first);
        }
        self.short.index(first, lit_count);
        self.propagated = self.propagated.min(self.loaded_at);
        let result = self.propagate_clauses();
        self.loaded_at = if self.batched_at.is_some() { self.propagated } else { 0 };
        result
    }

    /// Says that clauses will be loaded again and again, so that no batch may cost as much as all of them.
    pub fn expect_batches(&mut self) {
        self.batched_at = Some(self.stats.ticks);
    }

    /// Stores like long ones the new short clauses that have a literal before this one.
    fn watch_short_clauses_before(&mut self, first: usize) {
        let is_early = |lits: &[Lit]| lits.iter().any(|lit| lit.index() < first);
        let binaries: Vec<_> = self.short.new_binaries.extract_if(.., |lits| is_early(lits)).collect();
        let ternaries: Vec<_> = self.short.new_ternaries.extract_if(.., |lits| is_early(lits)).collect();
        binaries.iter().for_each(|lits| _ = self.attach(lits, None));
        ternaries.iter().for_each(|lits| _ = self.attach(lits, None));
    }

    /// Visits the clauses that were loaded, and the long permanent ones that were added since.
    pub fn for_each_clause(&self, mut visit: impl FnMut(&[Lit])) {
        for lit in (0..self.trail.values.len()).map(Lit::from_index) {
            let (singles, pairs) = self.short.shortened_by(!lit);
            singles.iter().filter(|&&other| lit < other).for_each(|&other| visit(&[lit, other]));
            pairs.iter().filter(|&&[a, b]| lit < a.min(b)).for_each(|&[a, b]| visit(&[lit, a, b]));
        }
        let permanent = self.arena.iter_from(ClauseRef(0)).filter(|&clause| !self.arena.is(clause, Flag::Learnt));
        permanent.for_each(|clause| visit(self.arena.lits(clause)));
    }

    /// Adds a clause on any level, and makes its last open literal true. It never backtracks.
    pub fn add_clause(&mut self, lits: &[Lit], kind: ClauseKind) -> Result<(), Conflict> {
        if lits.iter().any(|&lit| self.is_fact(lit)) {
            return Ok(());
        }
        let mut clause = std::mem::take(&mut self.scratch);
        clause.clear();
        clause.extend(lits.iter().filter(|&&lit| !self.is_fact(!lit)));
        let result = if normalize(&mut clause) { self.add_normalized(&mut clause, kind) } else { Ok(()) };
        self.scratch = clause;
        result
    }

    fn add_normalized(&mut self, lits: &mut [Lit], kind: ClauseKind) -> Result<(), Conflict> {
        // The literals to watch are those that stay open longest when search backtracks.
        let falsified_at = |state: &Self, lit: Lit| match state.value(lit) {
            Some(true) => u32::MAX,
            None => u32::MAX - 1,
            Some(false) => state.level_of(lit.var()),
        };
        for watched in 0..lits.len().min(2) {
            let best = (watched..lits.len()).max_by_key(|&index| falsified_at(self, lits[index])).unwrap_or(watched);
            lits.swap(watched, best);
        }
        let glue = (kind == ClauseKind::Learnt).then(|| {
            let mut levels: Vec<u32> = lits.iter().map(|&lit| falsified_at(self, lit)).collect();
            levels.sort_unstable();
            levels.dedup_by(|a, b| a == b && *a <= self.level());
            levels.len() as u32
        });
        self.stats.clauses += usize::from(kind == ClauseKind::Permanent);
        let Some(&first) = lits.first() else {
            self.is_inconsistent = true;
            return Err(self.fail(Lit::FALSE, Reason::FACT));
        };
        let reason = self.attach(lits, glue);
        if kind == ClauseKind::Replaceable {
            self.supersede(reason);
        }
        let holds_from = lits.get(1).map_or(0, |&second| falsified_at(self, second));
        if holds_from > self.level() {
            return Ok(());
        }
        self.imply_late(LateImplication { lit: first, reason, holds_from, made_at: 0 })
    }

    fn supersede(&mut self, reason: Reason) {
        if let Some(old) = std::mem::replace(&mut self.replaceable, reason.as_clause()) {
            self.arena.set(old, Flag::Learnt);
            self.arena.set_glue(old, u32::MAX);
            self.first_learnt = self.first_learnt.min(old);
        }
    }

    fn imply_late(&mut self, implication: LateImplication) -> Result<(), Conflict> {
        if implication.holds_from < self.level() {
            self.late.push(LateImplication { made_at: self.level(), ..implication });
        }
        self.imply_for(implication.lit, implication.reason)
    }

    /// Makes the late implications again that the last backtrack has undone.
    pub(super) fn repeat_late_implications(&mut self) -> Result<(), Conflict> {
        while let Some(implication) = self.to_repeat.pop() {
            self.imply_late(implication)?;
        }
        Ok(())
    }

    /// Stores a clause and watches its first two literals. Returns it as a reason for the first.
    /// A learnt clause has a glue.
    pub(super) fn attach(&mut self, lits: &[Lit], glue: Option<u32>) -> Reason {
        let [first, second, ..] = *lits else { return Reason::FACT };
        let (clause, reason) = if lits.len() == 2 {
            (if glue.is_some() { LEARNT_BINARY } else { BINARY }, Reason::short(second, Lit::FALSE))
        } else {
            let clause = self.arena.add(lits, glue);
            self.arena.touch(clause, self.stats.conflicts);
            if glue.is_none() && clause == self.first_learnt {
                self.first_learnt = ClauseRef(self.arena.words.len() as u32);
            }
            (clause, Reason::clause(clause))
        };
        self.watch_clause(clause, first, second);
        reason
    }

    pub(super) fn watch_clause(&mut self, clause: ClauseRef, first: Lit, second: Lit) {
        self.watches.push(!first, Watch { blocker: second, clause });
        self.watches.push(!second, Watch { blocker: first, clause });
    }
}

/// Sorts literals and drops repeats. Returns false if two are opposite.
pub fn normalize(lits: &mut Vec<Lit>) -> bool {
    lits.sort_unstable();
    lits.dedup();
    lits.windows(2).all(|pair| pair[0] != !pair[1])
}
