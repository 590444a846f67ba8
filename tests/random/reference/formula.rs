//! Ground formulas, and when a here-and-there interpretation (Definition 3) satisfies one.

use std::collections::BTreeMap;

use super::state::State;
use super::syntax::{Fold, Relation, Sign};
use super::value::Value;

/// The tuples of an aggregate, each with the conditions under which it counts.
pub type Tuples = BTreeMap<Vec<Value>, Vec<Formula>>;

#[derive(Clone)]
pub enum Formula {
    Facts(State),
    All(Vec<Formula>),
    Any(Vec<Formula>),
    Implies(Box<[Formula; 2]>),
    Aggregate(Fold, Tuples, Vec<(Relation, Value)>),
}

impl Formula {
    pub fn implies(self, consequent: Self) -> Self {
        Self::Implies(Box::new([self, consequent]))
    }

    pub fn negated(self) -> Self {
        self.implies(Self::Any(Vec::new()))
    }

    pub fn signed(self, sign: Sign) -> Self {
        match sign {
            Sign::Positive => self,
            Sign::Not => self.negated(),
            Sign::NotNot => self.negated().negated(),
        }
    }

    /// The excluded middle, which makes a fact a free choice.
    pub fn free(fact: State) -> Self {
        Self::Any(vec![Self::Facts(fact), Self::Facts(fact).negated()])
    }

    /// Satisfaction in the world `here`. For the world `there`, pass that state twice.
    pub fn holds(&self, here: State, there: State) -> bool {
        let in_both_worlds = |test: &dyn Fn(State) -> bool| test(here) && (here == there || test(there));
        match self {
            Self::Facts(facts) => here.includes(*facts),
            Self::All(parts) => parts.iter().all(|part| part.holds(here, there)),
            Self::Any(parts) => parts.iter().any(|part| part.holds(here, there)),
            Self::Implies(sides) => {
                in_both_worlds(&|world| !sides[0].holds(world, there) || sides[1].holds(world, there))
            }
            // Ferraris's reading, which is clingo's.
            Self::Aggregate(fold, tuples, guards) => in_both_worlds(&|world| {
                let counted = tuples.iter().filter(|(_, ways)| ways.iter().any(|way| way.holds(world, there)));
                let value = Value::fold(*fold, counted.map(|(tuple, _)| &tuple[0]));
                guards.iter().all(|(relation, bound)| value.relates(*relation, bound))
            }),
        }
    }

    pub fn mentioned(&self) -> State {
        let union = |state: State, part: &Formula| state | part.mentioned();
        match self {
            Self::Facts(facts) => *facts,
            Self::All(parts) | Self::Any(parts) => parts.iter().fold(State::EMPTY, union),
            Self::Implies(sides) => sides.iter().fold(State::EMPTY, union),
            Self::Aggregate(_, tuples, _) => tuples.values().flatten().fold(State::EMPTY, union),
        }
    }
}
