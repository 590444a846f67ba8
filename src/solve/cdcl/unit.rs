//! Unit propagation by two watched literals (Moskewicz et al., DAC 2001): the solver's inner loop.
//!
//! A clause's first two literals are watched. At a fixpoint without a conflict, a watched literal is false only if the
//! clause has a true one. Each watch carries a blocking literal, and the search for a new watch resumes where the last
//! one ended (Gent, JAIR 2013). Unlike in Chaff, a true literal that it finds becomes the blocker and the watch stays,
//! and the problem's binary and ternary clauses have no watches at all (see `short.rs`).
//!
//! The loop goes without bounds checks. That rests on three invariants: every literal in a clause or a watch is of a
//! variable that the trail has, every watch names the header of a clause in the arena, and every extent lies within its
//! items.

use super::arena::{HEADER, LEN, RESUME};
use super::clauses::Watch;
use super::trail::{FALSE, OPEN, Reason, TRUE};
use super::{Conflict, Lit, State};

impl State {
    pub(super) fn propagate_clauses(&mut self) -> Result<(), Conflict> {
        while let Some(&lit) = self.trail.lits.get(self.propagated) {
            self.propagated += 1;
            self.propagate_short(lit)?;
            if self.watches.extents[lit.index()].len != 0 {
                self.propagate_watched(lit)?;
            }
        }
        Ok(())
    }

    #[inline(always)]
    fn propagate_short(&mut self, lit: Lit) -> Result<(), Conflict> {
        let (singles, pairs) = self.short.shortened_by(lit);
        self.stats.ticks += 1 + (singles.len() + 2 * pairs.len()) as u64 / 8;
        let values = self.trail.values.as_mut_ptr();
        // SAFETY: the literals are the trail's, and assigning does not move its values.
        let value = |lit: Lit| unsafe { *values.add(lit.index()) };
        for &other in singles {
            match value(other) {
                TRUE => {}
                // SAFETY: it is one of the trail's literals, and open.
                OPEN => unsafe { self.trail.assign_unchecked(other, Reason::short(!lit, Lit::FALSE)) },
                _ => return Err(self.fail(other, Reason::short(!lit, Lit::FALSE))),
            }
        }
        for &[a, b] in pairs {
            let (value_a, value_b) = (value(a), value(b));
            // Negative exactly when one is false and the other is not true.
            if value_a + value_b < 0 {
                let (implied, falsified) = if value_a == FALSE { (b, a) } else { (a, b) };
                if value_a == value_b {
                    return Err(self.fail(implied, Reason::short(!lit, falsified)));
                }
                // SAFETY: as above.
                unsafe { self.trail.assign_unchecked(implied, Reason::short(!lit, falsified)) };
            }
        }
        Ok(())
    }

    #[inline(always)]
    fn propagate_watched(&mut self, lit: Lit) -> Result<(), Conflict> {
        let extent = self.watches.extents[lit.index()];
        let (values, words) = (self.trail.values.as_mut_ptr(), self.arena.words.as_mut_ptr());
        let mut ticks = 1 + u64::from(extent.len) / 8;
        let mut result = Ok(());
        // A watch that moves may make all lists move, so it waits until this list is done.
        self.moving.clear();
        // SAFETY: see the top of the file. Nothing in the loop moves values, words or watches.
        unsafe {
            let value = |lit: Lit| *values.add(lit.index());
            let start = self.watches.items.as_mut_ptr().add(extent.start as usize);
            let end = start.add(extent.len as usize);
            let (mut read, mut write) = (start, start);
            while read != end {
                let watch = *read;
                *write = watch;
                (read, write) = (read.add(1), write.add(1));
                if value(watch.blocker) == TRUE {
                    continue;
                }
                let (implied, reason) = if watch.is_binary() {
                    (watch.blocker, Reason::short(!lit, Lit::FALSE))
                } else {
                    ticks += 1;
                    let header = words.add(watch.clause.0 as usize);
                    let lits = header.add(HEADER);
                    let other = Lit((*lits).0 ^ (*lits.add(1)).0 ^ (!lit).0);
                    if value(other) == TRUE {
                        (*write.sub(1)).blocker = other;
                        continue;
                    }
                    let (len, resume) = ((*header.add(LEN)).index(), (*header.add(RESUME)).index());
                    let is_not_false = |&index: &usize| value(*lits.add(index)) != FALSE;
                    if let Some(found) = (resume..len).find(is_not_false).or_else(|| (2..resume).find(is_not_false)) {
                        *header.add(RESUME) = Lit::from_index(found);
                        let replacement = *lits.add(found);
                        if value(replacement) == TRUE {
                            (*write.sub(1)).blocker = replacement;
                        } else {
                            (*lits, *lits.add(1), *lits.add(found)) = (other, replacement, !lit);
                            self.moving.push((!replacement, Watch { blocker: other, clause: watch.clause }));
                            write = write.sub(1);
                        }
                        continue;
                    }
                    (other, Reason::clause(watch.clause))
                };
                if value(implied) == FALSE {
                    result = Err((implied, reason));
                    let rest = end.offset_from_unsigned(read);
                    write.copy_from(read, rest);
                    write = write.add(rest);
                    break;
                }
                self.trail.assign_unchecked(implied, reason);
            }
            self.watches.extents[lit.index()].len = write.offset_from_unsigned(start) as u32;
        }
        self.moving.iter().for_each(|&(lit, watch)| self.watches.push(lit, watch));
        self.stats.ticks += ticks;
        result.map_err(|(lit, reason)| self.fail(lit, reason))
    }
}
