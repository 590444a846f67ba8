//! The problem's clauses of two and three literals. They are listed under each of their literals, so that
//! propagation reads them in one sweep and never moves a watch.

use super::Lit;
use super::trail::Trail;
use crate::solve::tuning::REINDEXING_FACTOR;

#[derive(Clone, Copy, Debug, Default)]
struct Start {
    binary: u32,
    ternary: u32,
}

#[derive(Clone, Debug, Default)]
pub(super) struct ShortClauses {
    /// One per literal and one more, or fewer when the last literals have no clauses.
    starts: Vec<Start>,
    /// For each literal, the rest of each clause that holds its negation: single literals, then pairs.
    rests: Vec<Lit>,
    /// Clauses that are loaded and not yet indexed.
    pub new_binaries: Vec<[Lit; 2]>,
    pub new_ternaries: Vec<[Lit; 3]>,
}

impl ShortClauses {
    /// What is left of the binary and the ternary clauses that `lit` shortens.
    #[inline(always)]
    pub fn shortened_by(&self, lit: Lit) -> (&[Lit], &[[Lit; 2]]) {
        let Some(&[own, next]) = self.starts.get(lit.index()..lit.index() + 2) else { return (&[], &[]) };
        let (singles, pairs) =
            self.rests[own.binary as usize..next.binary as usize].split_at((own.ternary - own.binary) as usize);
        (singles, pairs.as_chunks().0)
    }

    fn new_size(&self) -> usize {
        2 * self.new_binaries.len() + 6 * self.new_ternaries.len()
    }

    /// The first literal from which the index can be rebuilt in a time that the new clauses and the ticks pay for.
    /// It is the first of its variable.
    pub fn first_affordable(&self, lit_count: usize, ticks: u64) -> usize {
        let budget = REINDEXING_FACTOR * self.new_size() + ticks as usize;
        let is_too_early =
            |index: usize| self.rests.len() - self.starts[index].binary as usize + lit_count - index > budget;
        let (mut low, mut high) = (0, self.starts.len().saturating_sub(1));
        while low < high {
            let middle = low.midpoint(high);
            if is_too_early(middle) { low = middle + 1 } else { high = middle }
        }
        low.next_multiple_of(2)
    }

    /// Indexes the new clauses beside the old ones. None of them has a literal before `first`.
    pub fn index(&mut self, first: usize, lit_count: usize) {
        if self.new_size() == 0 {
            return;
        }
        let total = self.rests.len() + self.new_size();
        assert!(total <= u32::MAX as usize, "more than 2^32 literals in short clauses");
        let base = self.starts.get(first).map_or(0, |start| start.binary);
        // First the sizes, then the ends, and after filling backwards the starts.
        let mut starts = vec![Start::default(); lit_count + 1 - first];
        let place = |lit: Lit| (!lit).index() - first;
        self.new_binaries.as_flattened().iter().for_each(|&lit| starts[place(lit)].binary += 1);
        self.new_ternaries.as_flattened().iter().for_each(|&lit| starts[place(lit)].ternary += 2);
        let mut rests = vec![Lit::TRUE; total - base as usize];
        let mut end = 0;
        for (index, start) in (first..).zip(&mut starts) {
            let (singles, pairs) = self.shortened_by(Lit::from_index(index));
            for (cursor, old) in [(&mut start.binary, singles), (&mut start.ternary, pairs.as_flattened())] {
                *cursor += end;
                end = *cursor + old.len() as u32;
                if !old.is_empty() {
                    rests[*cursor as usize..end as usize].copy_from_slice(old);
                }
            }
        }
        for [a, b] in std::mem::take(&mut self.new_binaries).into_iter().rev() {
            for (lit, other) in [(a, b), (b, a)] {
                let cursor = &mut starts[place(lit)].binary;
                *cursor -= 1;
                rests[*cursor as usize] = other;
            }
        }
        for [a, b, c] in std::mem::take(&mut self.new_ternaries).into_iter().rev() {
            for (lit, others) in [(a, [b, c]), (b, [a, c]), (c, [a, b])] {
                let cursor = &mut starts[place(lit)].ternary;
                *cursor -= 2;
                rests[*cursor as usize..*cursor as usize + 2].copy_from_slice(&others);
            }
        }
        if first == 0 {
            (self.starts, self.rests) = (starts, rests);
        } else {
            self.starts.splice(
                first..,
                starts.iter().map(|it| Start { binary: it.binary + base, ternary: it.ternary + base }),
            );
            self.rests.splice(base as usize.., rests);
        }
    }

    /// Drops satisfied clauses and false literals. The trail is at the root, and propagated.
    pub fn simplify(&mut self, trail: &Trail) {
        let mut end = 0;
        let mut pairs = Vec::new();
        for index in 0..self.starts.len().saturating_sub(1) {
            let (own, next) = (self.starts[index], self.starts[index + 1]);
            self.starts[index].binary = end as u32;
            if trail.value(Lit::from_index(index)).is_none() {
                for position in own.binary..own.ternary {
                    let other = self.rests[position as usize];
                    self.rests[end] = other;
                    end += usize::from(!trail.is_true(other));
                }
                for position in (own.ternary as usize..next.binary as usize).step_by(2) {
                    let (a, b) = (self.rests[position], self.rests[position + 1]);
                    match (trail.value(a), trail.value(b)) {
                        (None, None) => pairs.extend([a, b]),
                        (Some(true), _) | (_, Some(true)) => {}
                        (value, _) => {
                            self.rests[end] = if value.is_none() { a } else { b };
                            end += 1;
                        }
                    }
                }
            }
            self.starts[index].ternary = end as u32;
            self.rests[end..end + pairs.len()].copy_from_slice(&pairs);
            end += pairs.len();
            pairs.clear();
        }
        if let Some(last) = self.starts.last_mut() {
            *last = Start { binary: end as u32, ternary: end as u32 };
        }
        self.rests.truncate(end);
    }
}
