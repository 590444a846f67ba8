//! The clause arena: clauses of three literals or more that are found through two watches, side by side in one array.
//!
//! Each clause is a header and then its literals, with no gap before the next. A [`ClauseRef`] is good until the next
//! garbage collection, which mends those that serve as reasons.

use super::Lit;

/// The offset of a clause's header.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct ClauseRef(pub u32);

/// The words of a header. The literals follow, the two watched ones first.
pub(super) const LEN: usize = 0;
/// Where the last search for a new watch ended, so that long clauses are not rescanned from their start.
pub(super) const RESUME: usize = 1;
const FLAGS: usize = 2;
const LAST_USE: usize = 3;
pub(super) const HEADER: usize = 4;

const GLUE_SHIFT: u32 = 8;

#[derive(Clone, Copy)]
pub(super) enum Flag {
    Learnt = 1,
    Garbage = 2,
    Vivified = 4,
    /// Is some literal's reason. Set only while clauses are being collected.
    Locked = 8,
}

/// Header words are stored as `Lit`s, so that a clause's literals are a plain slice.
#[derive(Clone, Debug, Default)]
pub(super) struct Arena {
    pub words: Vec<Lit>,
}

impl Arena {
    pub fn add(&mut self, lits: &[Lit], glue: Option<u32>) -> ClauseRef {
        let start = self.words.len();
        assert!(start + HEADER + lits.len() < u32::MAX as usize - 1, "more than 2^32 literals in clauses");
        self.words.extend([Lit(lits.len() as u32), Lit(2), Lit(0), Lit(0)]);
        self.words.extend_from_slice(lits);
        let clause = ClauseRef(start as u32);
        if let Some(glue) = glue {
            self.set(clause, Flag::Learnt);
            self.set_glue(clause, glue);
        }
        clause
    }

    fn word(&self, clause: ClauseRef, offset: usize) -> u32 {
        self.words[clause.0 as usize + offset].0
    }

    fn word_mut(&mut self, clause: ClauseRef, offset: usize) -> &mut u32 {
        &mut self.words[clause.0 as usize + offset].0
    }

    /// Where the clause's literals are in `words`.
    #[inline]
    pub fn range(&self, clause: ClauseRef) -> std::ops::Range<usize> {
        let start = clause.0 as usize + HEADER;
        start..start + self.word(clause, LEN) as usize
    }

    #[inline]
    pub fn lits(&self, clause: ClauseRef) -> &[Lit] {
        &self.words[self.range(clause)]
    }

    pub fn is(&self, clause: ClauseRef, flag: Flag) -> bool {
        self.word(clause, FLAGS) & flag as u32 != 0
    }

    pub fn set(&mut self, clause: ClauseRef, flag: Flag) {
        *self.word_mut(clause, FLAGS) |= flag as u32;
    }

    pub fn clear(&mut self, clause: ClauseRef, flag: Flag) {
        *self.word_mut(clause, FLAGS) &= !(flag as u32);
    }

    /// The least number of decision levels that the clause was seen to span.
    pub fn glue(&self, clause: ClauseRef) -> u32 {
        self.word(clause, FLAGS) >> GLUE_SHIFT
    }

    pub fn set_glue(&mut self, clause: ClauseRef, glue: u32) {
        let word = self.word_mut(clause, FLAGS);
        *word = *word & ((1 << GLUE_SHIFT) - 1) | glue.min(u32::MAX >> GLUE_SHIFT) << GLUE_SHIFT;
    }

    /// Records that the clause took part in conflict number `now`.
    pub fn touch(&mut self, clause: ClauseRef, now: u64) {
        *self.word_mut(clause, LAST_USE) = now as u32;
    }

    /// The number of conflicts since the clause last took part in one.
    pub fn idle_time(&self, clause: ClauseRef, now: u64) -> u32 {
        (now as u32).wrapping_sub(self.word(clause, LAST_USE))
    }

    /// The clauses from `first` on.
    pub fn iter_from(&self, first: ClauseRef) -> impl Iterator<Item = ClauseRef> + '_ {
        let within = |start: usize| (start < self.words.len()).then_some(ClauseRef(start as u32));
        std::iter::successors(within(first.0 as usize), move |&clause| within(self.range(clause).end))
    }

    /// Moves a clause down to `target`, without those of its unwatched literals that `keep` rejects.
    /// Returns where it now ends.
    pub fn move_down(&mut self, clause: ClauseRef, target: ClauseRef, keep: impl Fn(Lit) -> bool) -> ClauseRef {
        let range = self.range(clause);
        self.words.copy_within(clause.0 as usize..range.start + 2, target.0 as usize);
        let mut end = target.0 as usize + HEADER + 2;
        for index in range.start + 2..range.end {
            let lit = self.words[index];
            self.words[end] = lit;
            end += usize::from(keep(lit));
        }
        *self.word_mut(target, LEN) = (end - target.0 as usize - HEADER) as u32;
        *self.word_mut(target, RESUME) = 2;
        ClauseRef(end as u32)
    }
}
