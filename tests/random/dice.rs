//! The random choices that generators make, recorded as a tree so that a failing program can be shrunk.
//!
//! A generator is run again on an edited recording, so shrinking keeps its invariants (safety, finite grounding).
//! Generators put the simplest alternative first, because a missing draw replays as 0.

use std::mem;
use std::ops::RangeInclusive;

use fastrand::Rng;

#[derive(Clone, Default, PartialEq)]
pub struct Tape {
    draws: Vec<usize>,
    parts: Vec<Tape>,
}

impl Tape {
    /// Every tape that is one step simpler, the boldest steps first.
    fn simplifications(&self) -> Vec<Tape> {
        let mut simpler = self.parts.clone();
        let mut edit = |change: &dyn Fn(&mut Tape)| {
            let mut tape = self.clone();
            change(&mut tape);
            simpler.push(tape);
        };
        for index in 0..self.parts.len() {
            edit(&|tape| drop(tape.parts.remove(index)));
        }
        for (index, &draw) in self.draws.iter().enumerate() {
            for lower in (0..draw).filter(|&lower| lower < 3 || lower == draw / 2 || lower == draw - 1) {
                edit(&|tape| tape.draws[index] = lower);
            }
        }
        for (index, part) in self.parts.iter().enumerate() {
            for part in part.simplifications() {
                edit(&|tape| tape.parts[index] = part.clone());
            }
        }
        simpler
    }

    /// Takes steps for as long as `accept` takes one.
    pub fn shrink(mut self, mut accept: impl FnMut(&Tape) -> bool) -> Tape {
        let mut resume = 0;
        loop {
            let mut steps = self.simplifications();
            let count = steps.len();
            let Some(index) = (0..count).map(|index| (index + resume) % count).find(|&index| accept(&steps[index]))
            else {
                return self;
            };
            (self, resume) = (steps.swap_remove(index), index);
        }
    }
}

pub struct Dice {
    /// `None` while replaying.
    rng: Option<Rng>,
    tape: Tape,
    next_draw: usize,
    next_part: usize,
}

impl Dice {
    pub fn seeded(seed: u64) -> Self {
        Self { rng: Some(Rng::with_seed(seed)), ..Self::replaying(Tape::default()) }
    }

    pub fn replaying(tape: Tape) -> Self {
        Self { rng: None, tape, next_draw: 0, next_part: 0 }
    }

    pub fn into_tape(self) -> Tape {
        self.tape
    }

    fn draw(&mut self, roll: impl FnOnce(&mut Rng) -> usize) -> usize {
        if self.next_draw == self.tape.draws.len() {
            self.tape.draws.push(self.rng.as_mut().map_or(0, roll));
        }
        self.next_draw += 1;
        self.tape.draws[self.next_draw - 1]
    }

    pub fn below(&mut self, bound: usize) -> usize {
        self.draw(|rng| rng.usize(..bound)).min(bound - 1)
    }

    pub fn between(&mut self, low: i64, high: i64) -> i64 {
        low + self.below((high - low + 1) as usize) as i64
    }

    pub fn percent(&mut self, chance: u32) -> bool {
        self.weighted(&[100 - chance, chance]) == 1
    }

    pub fn pick<T: Clone>(&mut self, items: &[T]) -> T {
        items[self.below(items.len())].clone()
    }

    /// An index, as likely as its weight. One of weight 0 is never given.
    pub fn weighted(&mut self, weights: &[u32]) -> usize {
        let index = self.draw(|rng| {
            let mark = rng.u32(..weights.iter().sum::<u32>());
            (1..weights.len()).take_while(|&end| weights[..end].iter().sum::<u32>() <= mark).count()
        });
        let is_allowed = |index: &usize| weights.get(*index).is_some_and(|&weight| weight > 0);
        [index].into_iter().chain(0..weights.len()).find(is_allowed).expect("some weight is positive")
    }

    /// Makes one thing from draws of its own, which shrinking edits without disturbing the rest.
    pub fn part<T>(&mut self, make: impl FnOnce(&mut Dice) -> T) -> T {
        if self.next_part == self.tape.parts.len() {
            self.tape.parts.push(Tape::default());
        }
        let mut inner =
            Dice { rng: self.rng.take(), ..Dice::replaying(mem::take(&mut self.tape.parts[self.next_part])) };
        let made = make(&mut inner);
        (self.rng, self.tape.parts[self.next_part]) = (inner.rng, inner.tape);
        self.next_part += 1;
        made
    }

    /// Makes several things, any of which shrinking may drop, down to the shortest length allowed.
    pub fn list<T>(&mut self, lengths: RangeInclusive<usize>, mut make: impl FnMut(&mut Dice) -> T) -> Vec<T> {
        self.part(|dice| {
            let recorded = dice.tape.parts.len().clamp(*lengths.start(), *lengths.end());
            let length = dice.rng.as_mut().map_or(recorded, |rng| rng.usize(lengths));
            (0..length).map(|_| dice.part(&mut make)).collect()
        })
    }

    /// Like [`Dice::list`], but shrinking may drop them all.
    pub fn several<T>(&mut self, lengths: RangeInclusive<usize>, make: impl FnMut(&mut Dice) -> T) -> Vec<T> {
        let lengths = if self.rng.is_some() { lengths } else { 0..=*lengths.end() };
        self.list(lengths, make)
    }
}
