//! The order of decisions: VSIDS (Moskewicz et al., DAC 2001), in MiniSat's form (Eén and Sörensson, SAT 2003).
//!
//! A variable's *activity* is bumped by each conflict that it takes part in. The bump grows from one conflict to the
//! next, which is the same as letting all activities decay. Unlike there, a *class* goes before activity, for
//! `#heuristic` and lookahead; and a variable that was never bumped is found by a cursor, without the heap.

use super::Var;
use crate::solve::tuning::SEED_NOISE_DIVISOR;

/// A class in the top 16 bits and a score's leading bits in the rest, so that one comparison orders by both.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Key(u64);

impl Key {
    const SCORE: u64 = (1 << 48) - 1;
    const ZERO: Self = Self(1 << 63);
    const LAST: Self = Self(0);

    fn score(self) -> f64 {
        f64::from_bits((self.0 & Self::SCORE) << 15)
    }

    fn with_score(self, score: f64) -> Self {
        Self(self.0 & !Self::SCORE | score.to_bits() >> 15)
    }
}

const ABSENT: u32 = u32::MAX;
const RESCALE_AT: f64 = 1e150;

/// Every unassigned variable that is not retired is in the heap, or has the key `Key::ZERO` and is not before `cursor`.
/// So variables that were never in a conflict cost no heap operations, and are taken in their own order.
#[derive(Clone, Debug)]
pub(super) struct Order {
    keys: Vec<Key>,
    heap: Vec<Var>,
    /// Each variable's index in the heap.
    places: Vec<u32>,
    cursor: usize,
    /// Puts every variable that loses its value in the heap, since the cursor would pass all that keep theirs.
    pub spares_cursor: bool,
    increment: f64,
    /// Empty, or shorter than `keys`, where the factor is 1.
    factors: Vec<f32>,
    remembered: Vec<f64>,
}

impl Default for Order {
    fn default() -> Self {
        Self {
            keys: Vec::new(),
            heap: Vec::new(),
            places: Vec::new(),
            cursor: 0,
            spares_cursor: false,
            increment: 1.0,
            factors: Vec::new(),
            remembered: Vec::new(),
        }
    }
}

impl Order {
    pub fn add(&mut self, var: Var) {
        self.keys.push(Key::ZERO);
        self.places.push(ABSENT);
        self.cursor = self.cursor.min(var.index());
    }

    #[inline]
    pub fn key(&self, var: Var) -> Key {
        self.keys[var.index()]
    }

    pub fn score(&self, var: Var) -> f64 {
        self.key(var).score()
    }

    #[inline]
    pub fn bump(&mut self, var: Var, times: f64) {
        let factor = self.factors.get(var.index()).map_or(times, |&factor| times * f64::from(factor));
        let key = &mut self.keys[var.index()];
        *key = key.with_score(key.score() + self.increment * factor);
        match self.places[var.index()] {
            ABSENT => self.insert(var),
            place => self.sift_up(place as usize, var),
        }
    }

    /// Makes later bumps count for more, by the inverse of `decay`.
    pub fn decay(&mut self, decay: f64) {
        self.increment /= decay;
        if self.increment > RESCALE_AT {
            self.keys.iter_mut().for_each(|key| *key = key.with_score(key.score() / RESCALE_AT));
            self.increment /= RESCALE_AT;
        }
    }

    pub fn set_class(&mut self, var: Var, class: i16) {
        // The lowest is that of retired variables.
        let class = class.max(i16::MIN + 1);
        let key = &mut self.keys[var.index()];
        *key = Key(key.0 & Key::SCORE | u64::from(class.cast_unsigned() ^ 0x8000) << 48);
        match self.places[var.index()] {
            ABSENT => self.insert(var),
            place => {
                self.sift_up(place as usize, var);
                self.sift_down(self.places[var.index()] as usize, var);
            }
        }
    }

    pub fn set_factor(&mut self, var: Var, factor: f32) {
        self.factors.resize(self.factors.len().max(var.index() + 1), 1.0);
        self.factors[var.index()] = factor;
    }

    /// Keeps a copy of the activities, for [`Order::recall`].
    pub fn remember(&mut self) {
        self.remembered = self.keys.iter().map(|key| key.score() / self.increment).collect();
    }

    pub fn recall(&mut self) {
        let scores = std::mem::take(&mut self.remembered);
        if !scores.is_empty() {
            self.rescore(|index| scores.get(index).copied().unwrap_or(0.0));
        }
    }

    /// Forgets all activities, and takes the first `count` variables by their numbers, up or down. That keeps together
    /// what the program states together.
    pub fn start_over(&mut self, count: usize, is_upwards: bool) {
        let rank = |index: usize| {
            if index >= count {
                0
            } else if is_upwards {
                count - index
            } else {
                1 + index
            }
        };
        self.rescore(|index| rank(index) as f64 / count as f64 / SEED_NOISE_DIVISOR);
    }

    /// Takes scores in units of one bump.
    fn rescore(&mut self, score: impl Fn(usize) -> f64) {
        self.increment = 1.0;
        for (index, key) in self.keys.iter_mut().enumerate().filter(|(_, key)| **key != Key::LAST) {
            *key = key.with_score(score(index));
        }
        self.rebuild();
    }

    fn rebuild(&mut self) {
        self.heap.clear();
        self.places.fill(ABSENT);
        self.cursor = 0;
        let is_ranked = |&var: &Var| !matches!(self.keys[var.index()], Key::ZERO | Key::LAST);
        self.heap.extend((0..self.keys.len()).map(Var::from_index).filter(is_ranked));
        for place in (0..self.heap.len()).rev() {
            self.sift_down(place, self.heap[place]);
        }
    }

    /// Passes over these variables from now on, unless something else assigns them.
    pub fn retire(&mut self, vars: &[Var]) {
        vars.iter().for_each(|var| self.keys[var.index()] = Key::LAST);
        self.rebuild();
    }

    /// Takes back a variable that has lost its value.
    #[inline(always)]
    pub fn restore(&mut self, var: Var) {
        if self.places[var.index()] == ABSENT {
            if self.key(var) == Key::ZERO && !self.spares_cursor {
                self.cursor = self.cursor.min(var.index());
            } else {
                self.insert(var);
            }
        }
    }

    /// The first variable that `is_open`. It stays in the order.
    pub fn first(&mut self, is_open: impl Fn(Var) -> bool) -> Option<Var> {
        while let Some(&top) = self.heap.first()
            && !is_open(top)
        {
            self.places[top.index()] = ABSENT;
            if let Some(last) = self.heap.pop().filter(|&last| last != top) {
                self.sift_down(0, last);
            }
        }
        let top = self.heap.first().copied();
        if top.is_some_and(|top| self.key(top) >= Key::ZERO) {
            return top;
        }
        while self.cursor < self.keys.len() {
            let var = Var::from_index(self.cursor);
            if is_open(var) && self.key(var) == Key::ZERO {
                return Some(var);
            }
            self.cursor += 1;
        }
        top
    }

    fn insert(&mut self, var: Var) {
        self.heap.push(var);
        self.sift_up(self.heap.len() - 1, var);
    }

    #[inline]
    fn sift_up(&mut self, mut place: usize, var: Var) {
        let key = self.key(var);
        while place > 0 {
            let parent = self.heap[(place - 1) / 2];
            if self.key(parent) >= key {
                break;
            }
            self.put(place, parent);
            place = (place - 1) / 2;
        }
        self.put(place, var);
    }

    fn sift_down(&mut self, mut place: usize, var: Var) {
        let key = self.key(var);
        while let Some(&left) = self.heap.get(2 * place + 1) {
            let is_right = self.heap.get(2 * place + 2).is_some_and(|&right| self.key(right) > self.key(left));
            let child_place = 2 * place + 1 + usize::from(is_right);
            let child = self.heap[child_place];
            if self.key(child) <= key {
                break;
            }
            self.put(place, child);
            place = child_place;
        }
        self.put(place, var);
    }

    #[inline(always)]
    fn put(&mut self, place: usize, var: Var) {
        self.heap[place] = var;
        self.places[var.index()] = place as u32;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_retired_variable_is_passed_over() {
        let (mut order, [low, retired]) = (Order::default(), [0, 1].map(Var::from_index));
        [low, retired].into_iter().for_each(|var| order.add(var));
        order.set_class(low, i16::MIN);
        order.retire(&[retired]);
        assert_eq!((order.first(|_| true), order.first(|var| var != low)), (Some(low), None));
    }
}
