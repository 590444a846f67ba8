//! The trail positions that shrinking has yet to resolve, as a bit set. It is read from the top down.

#[derive(Debug, Default)]
pub(super) struct Frontier {
    words: Vec<u64>,
    /// No word above this one has a bit set.
    top: usize,
    len: u32,
}

impl Frontier {
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    #[inline]
    pub fn push(&mut self, position: u32) {
        let (word, bit) = (position as usize / 64, 1 << (position % 64));
        if word >= self.words.len() {
            self.words.resize(word + 1, 0);
        }
        self.top = if self.is_empty() { word } else { self.top.max(word) };
        self.len += u32::from(self.words[word] & bit == 0);
        self.words[word] |= bit;
    }

    /// Takes out the latest position.
    #[inline]
    pub fn pop(&mut self) -> Option<u32> {
        self.len = self.len.checked_sub(1)?;
        while self.words[self.top] == 0 {
            self.top -= 1;
        }
        let bit = self.words[self.top].ilog2();
        self.words[self.top] ^= 1 << bit;
        Some(64 * self.top as u32 + bit)
    }

    pub fn clear(&mut self) {
        while self.pop().is_some() {}
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    #[test]
    fn it_gives_positions_back_like_a_sorted_set() {
        let (mut frontier, mut set, mut random) = (Frontier::default(), BTreeSet::new(), fastrand::Rng::with_seed(1));
        for _ in 0..5000 {
            match random.u8(..20) {
                0 => {
                    frontier.clear();
                    set.clear();
                }
                1..8 => assert_eq!(frontier.pop(), set.pop_last()),
                _ => {
                    let position = random.u32(..300);
                    frontier.push(position);
                    set.insert(position);
                }
            }
            assert_eq!(frontier.is_empty(), set.is_empty());
        }
    }
}
