//! First-fail (Haralick and Elliott, Artificial Intelligence 1980): finds the fully encoded variable with the fewest
//! values left.
//!
//! The counts are exact for the part of the solver's trail that has been read. Unlike in a constraint solver, they are
//! brought up to date only when asked for, so they cost nothing while the solver's own heuristic leads.

use crate::program::Variable;
use crate::solve::cdcl::{Lit, State};
use crate::solve::values::table::Table;
use crate::solve::values::vocabulary::Vocabulary;

#[derive(Clone, Copy, Debug, Default)]
struct Place {
    count: u32,
    index: u32,
}

#[derive(Clone, Debug)]
pub struct FirstFail {
    /// By literal: the variable that loses a value when it becomes true.
    losers: Vec<Option<Variable>>,
    /// The variables by their number of values. None between 2 and `lowest` has any.
    buckets: Vec<Vec<Variable>>,
    lowest: usize,
    places: Table<Variable, Place>,
    /// How much of the solver's trail is counted.
    counted: usize,
    /// The counted losses, with their positions on that trail.
    losses: Vec<(u32, Variable)>,
}

impl FirstFail {
    pub fn new(state: &State, vocabulary: &Vocabulary, takes_part: impl Fn(Variable) -> bool) -> Self {
        let places = Table::filled(vocabulary.domains.len(), Place::default());
        let losers = vec![None; 2 * state.var_count()];
        let mut this = Self { losers, buckets: Vec::new(), lowest: 2, places, counted: 0, losses: Vec::new() };
        for variable in vocabulary
            .domains
            .variables()
            .rev()
            .filter(|&variable| vocabulary.forms[variable].is_fully_encoded && takes_part(variable))
        {
            this.enlist(vocabulary, variable);
        }
        this
    }

    /// None of its literals has a value yet.
    pub fn add_variable(&mut self, state: &State, vocabulary: &Vocabulary, variable: Variable) {
        self.places.grow(vocabulary.domains.len());
        self.losers.resize(2 * state.var_count(), None);
        self.enlist(vocabulary, variable);
    }

    fn enlist(&mut self, vocabulary: &Vocabulary, variable: Variable) {
        // A literal that two variables share counts for one of them only.
        let mut count = 0;
        for &lit in vocabulary.equalities(variable).lits() {
            if self.losers[(!lit).index()].is_none() {
                self.losers[(!lit).index()] = Some(variable);
                count += 1;
            }
        }
        self.buckets.resize(self.buckets.len().max(count as usize + 1), Vec::new());
        self.insert(variable, count);
    }

    /// The variable that loses a value when `lit` becomes true.
    pub fn loser(&self, lit: Lit) -> Option<Variable> {
        *self.losers.get(lit.index())?
    }

    /// A variable that has two values or more. Of equals, the one that lost a value last.
    pub fn pick(&mut self, state: &State) -> Option<Variable> {
        if self.buckets.is_empty() {
            return None;
        }
        for (position, &lit) in state.trail().iter().enumerate().skip(self.counted) {
            if let Some(variable) = self.loser(lit) {
                self.losses.push((position as u32, variable));
                self.recount(variable, self.places[variable].count - 1);
            }
        }
        self.counted = state.trail().len();
        while self.buckets.get(self.lowest)?.is_empty() {
            self.lowest += 1;
        }
        self.buckets[self.lowest].last().copied()
    }

    /// Tells whether any losses remain to be undone later.
    pub fn undo(&mut self, state: &State) -> bool {
        self.counted = self.counted.min(state.trail().len());
        while let Some((_, variable)) = self.losses.pop_if(|&mut (position, _)| position as usize >= self.counted) {
            self.recount(variable, self.places[variable].count + 1);
        }
        self.counted > 0
    }

    #[inline]
    fn recount(&mut self, variable: Variable, count: u32) {
        let place = self.places[variable];
        let bucket = &mut self.buckets[place.count as usize];
        bucket.swap_remove(place.index as usize);
        if let Some(&moved) = bucket.get(place.index as usize) {
            self.places[moved].index = place.index;
        }
        self.insert(variable, count);
    }

    #[inline]
    fn insert(&mut self, variable: Variable, count: u32) {
        let bucket = &mut self.buckets[count as usize];
        self.places[variable] = Place { count, index: bucket.len() as u32 };
        bucket.push(variable);
        if count >= 2 {
            self.lowest = self.lowest.min(count as usize);
        }
    }
}
