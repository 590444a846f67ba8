//! Unit propagation over clauses: the solver's inner loop.

use super::arena::{HEADER, LEN, RESUME};
use super::clauses::{BINARY, Watch};
use super::trail::{FALSE, OPEN, Reason, TRUE};
use super::{Conflict, Core, Lit};

impl Core {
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
        for &other in singles {
            match self.trail.values[other.index()] {
                TRUE => {}
                OPEN => self.trail.assign(other, Reason::short(!lit, Lit::FALSE)),
                _ => return Err(self.fail(other, Reason::short(!lit, Lit::FALSE))),
            }
        }
        for &[a, b] in pairs {
            let (value_a, value_b) = (self.trail.values[a.index()], self.trail.values[b.index()]);
            // Negative exactly when one is false and the other is not true.
            if value_a + value_b < 0 {
                let (implied, falsified) = if value_a == FALSE { (b, a) } else { (a, b) };
                if value_a == value_b {
                    return Err(self.fail(implied, Reason::short(!lit, falsified)));
                }
                self.trail.assign(implied, Reason::short(!lit, falsified));
            }
        }
        Ok(())
    }

    #[inline(always)]
    fn propagate_watched(&mut self, lit: Lit) -> Result<(), Conflict> {
        let extent = self.watches.extents[lit.index()];
        let (start, end) = (extent.start as usize, (extent.start + extent.len) as usize);
        let (mut read, mut write) = (start, start);
        let mut result = Ok(());
        let mut ticks = 1 + extent.len as u64 / 8;
        while read < end {
            let watch = self.watches.items[read];
            self.watches.items[write] = watch;
            (read, write) = (read + 1, write + 1);
            if self.trail.values[watch.blocker.index()] == TRUE {
                continue;
            }
            let (implied, reason) = if watch.clause == BINARY {
                (watch.blocker, Reason::short(!lit, Lit::FALSE))
            } else {
                ticks += 1;
                let (header, rest) = self.arena.words[watch.clause.0 as usize..].split_at_mut(HEADER);
                let lits = &mut rest[..header[LEN].index()];
                let other = Lit(lits[0].0 ^ lits[1].0 ^ (!lit).0);
                let values = &self.trail.values;
                if values[other.index()] == TRUE {
                    self.watches.items[write - 1].blocker = other;
                    continue;
                }
                let resume = header[RESUME].index();
                let is_not_false = |&index: &usize| values[lits[index].index()] != FALSE;
                if let Some(found) = (resume..lits.len()).find(is_not_false).or_else(|| (2..resume).find(is_not_false))
                {
                    header[RESUME] = Lit::from_index(found);
                    let replacement = lits[found];
                    if values[replacement.index()] == TRUE {
                        self.watches.items[write - 1].blocker = replacement;
                    } else {
                        (lits[0], lits[1], lits[found]) = (other, replacement, !lit);
                        self.watches.push(!replacement, Watch { blocker: other, clause: watch.clause });
                        write -= 1;
                    }
                    continue;
                }
                (other, Reason::clause(watch.clause))
            };
            result = self.imply_for(implied, reason);
            if result.is_err() {
                self.watches.items.copy_within(read..end, write);
                write += end - read;
                break;
            }
        }
        self.watches.extents[lit.index()].len = (write - start) as u32;
        self.stats.ticks += ticks;
        result
    }
}
