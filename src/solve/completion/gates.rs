//! Literals that stand for conjunctions and sums: the Tseitin encoding (Tseitin, 1968), with structural hashing.
//!
//! A gate's output is equivalent to its inputs, in both directions, so it adds no model. Equal conjunctions share one.
//! A sum becomes a conjunction or a disjunction if it is one, and otherwise goes to its propagator.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use crate::solve::cdcl::{Conflict, Lit, State, normalize};
use crate::solve::groups::Groups;
use crate::solve::propagators::{AtLeast, Sums};

pub struct Gates {
    pub state: State,
    /// Each conjunction's output, then its inputs in order.
    conjunctions: Groups<Lit>,
    table: HashTable<u32>,
    /// Each literal is true exactly when its sum holds. They wait for the facts that clauses give.
    sums: Vec<(Lit, AtLeast)>,
}

impl Gates {
    pub fn new(state: State) -> Self {
        Self { state, conjunctions: Groups::default(), table: HashTable::new(), sums: Vec::new() }
    }

    /// Brings a conjunction into the form that gates take. Returns false if it cannot hold.
    pub fn simplify(&self, inputs: &mut Vec<Lit>) -> bool {
        inputs.retain(|&lit| !self.state.is_true(lit));
        !inputs.iter().any(|&lit| self.state.is_false(lit)) && normalize(inputs)
    }

    /// The literal of a simplified conjunction, if it needs no new variable.
    pub fn find(&self, inputs: &[Lit]) -> Option<Lit> {
        match *inputs {
            [] => Some(Lit::TRUE),
            [only] => Some(only),
            _ => {
                let is_equal = |&gate: &u32| self.conjunctions[gate as usize][1..] == *inputs;
                self.table
                    .find(FxBuildHasher.hash_one(inputs), is_equal)
                    .map(|&gate| self.conjunctions[gate as usize][0])
            }
        }
    }

    /// A literal that is true exactly when all of a simplified conjunction is: `output`, if that is given.
    pub fn and(&mut self, inputs: &[Lit], output: Option<Lit>) -> Lit {
        if let Some(known) = self.find(inputs) {
            return self.equate(known, output);
        }
        let output = output.unwrap_or_else(|| {
            let output = self.state.new_var().lit();
            // A true body settles more than a false one.
            self.state.set_phase(output);
            output
        });
        inputs.iter().for_each(|&input| self.state.load_clause([!output, input]));
        self.state.load_clause(inputs.iter().map(|&input| !input).chain([output]));
        let gate = self.conjunctions.len() as u32;
        self.conjunctions.push([output].into_iter().chain(inputs.iter().copied()));
        let hash = |&gate: &u32| FxBuildHasher.hash_one(&self.conjunctions[gate as usize][1..]);
        self.table.insert_unique(hash(&gate), gate, hash);
        output
    }

    /// As [`Gates::and`], for any literals.
    pub fn all_of(&mut self, mut inputs: Vec<Lit>, output: Option<Lit>) -> Lit {
        if self.simplify(&mut inputs) { self.and(&inputs, output) } else { self.equate(Lit::FALSE, output) }
    }

    /// A literal that is true exactly when the sum holds: `output`, if that is given.
    pub fn at_least(&mut self, sum: AtLeast, output: Option<Lit>) -> Lit {
        let sum = sum.normalized(&self.state);
        let lightest = sum.terms.last().map_or(0, |&(_, weight)| i128::from(weight));
        let lits = sum.terms.iter().map(|&(lit, _)| lit);
        if sum.bound <= 0 || sum.slack() < 0 {
            self.equate(Lit::TRUE.negated_if(sum.bound > 0), output)
        } else if sum.slack() < lightest {
            self.all_of(lits.collect(), output)
        } else if sum.bound <= lightest {
            !self.all_of(lits.map(|lit| !lit).collect(), output.map(|lit| !lit))
        } else {
            let output = output.unwrap_or_else(|| self.state.new_var().lit());
            self.sums.push((output, sum));
            output
        }
    }

    /// Makes `output` equal to `lit`, if it is given, and returns one of them.
    pub fn equate(&mut self, lit: Lit, output: Option<Lit>) -> Lit {
        if let Some(output) = output {
            self.state.load_clause([!lit, output]);
            self.state.load_clause([lit, !output]);
        }
        output.unwrap_or(lit)
    }

    /// A sum whose literal turns out to be a fact needs one direction only. A conflict stays in the state.
    pub fn finish(self, sums: &mut Sums) -> State {
        let Self { mut state, sums: definitions, conjunctions, table } = self;
        drop((conjunctions, table));
        let _: Result<(), Conflict> = state.finish_loading().and_then(|()| {
            for (output, sum) in definitions {
                sums.load(&mut state, !output, sum.negation());
                sums.load(&mut state, output, sum);
            }
            state.finish_loading()
        });
        state
    }
}
