//! States (Definition 1) and their order (Definition 2), over the finitely many facts that a program can derive.
//!
//! A fact is an atom `p(c)` or a value `f(c) = v`. A slot is an atom or a term `f(c)`: it holds at most one fact,
//! and a term whose slot holds none is undefined.

use std::collections::BTreeSet;
use std::ops::BitOr;

use super::TooLarge;
use super::syntax::{Operation, Symbol, Term};
use super::value::Value;

const LARGEST_VALUE: i64 = 60;

/// A set of facts, as bits.
#[derive(Clone, Copy, PartialEq)]
pub struct State(u64);

impl State {
    pub const EMPTY: Self = Self(0);

    /// Definition 2: `other` has no atom and no value that `self` lacks.
    pub fn includes(self, other: Self) -> bool {
        other.0 & !self.0 == 0
    }

    /// Tells one fact from the others.
    pub fn number(self) -> i64 {
        self.0.trailing_zeros().into()
    }
}

impl BitOr for State {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

struct Slot {
    symbol: Symbol,
    arguments: Vec<Value>,
    /// An atom has one, without a value.
    facts: Vec<(Option<Value>, State)>,
}

/// Values for a list of terms, and the facts that give them those values.
pub type Reading = (Vec<Value>, State);

/// The facts that may hold.
#[derive(Default)]
pub struct Base {
    slots: Vec<Slot>,
    pub size: u32,
    /// What a variable ranges over: the values in the facts, their parts, and the neighbours of the integers.
    pub universe: BTreeSet<Value>,
}

impl Base {
    fn position(&self, symbol: Symbol, arguments: &[Value]) -> Option<usize> {
        self.slots.iter().position(|slot| slot.symbol == symbol && slot.arguments == arguments)
    }

    pub fn atom(&self, symbol: Symbol, arguments: &[Value]) -> Option<State> {
        self.position(symbol, arguments).map(|slot| self.slots[slot].facts[0].1)
    }

    /// The fact for an atom, or for a function's arguments followed by its value.
    pub fn add(&mut self, symbol: Symbol, values: &[Value]) -> Result<State, TooLarge> {
        let (arguments, value) = match (symbol, values) {
            (Symbol::Function(_), [arguments @ .., value]) => (arguments, Some(value.clone())),
            _ => (values, None),
        };
        let slot = self.position(symbol, arguments).unwrap_or_else(|| {
            self.slots.push(Slot { symbol, arguments: arguments.to_vec(), facts: Vec::new() });
            self.slots.len() - 1
        });
        if let Some((_, fact)) = self.slots[slot].facts.iter().find(|(known, _)| *known == value) {
            return Ok(*fact);
        }
        if self.size == u64::BITS || values.iter().any(|value| value.size() > LARGEST_VALUE) {
            return Err(TooLarge);
        }
        let fact = State(1 << self.size);
        self.size += 1;
        self.slots[slot].facts.push((value, fact));
        values.iter().for_each(|value| self.widen_universe(value));
        Ok(fact)
    }

    fn widen_universe(&mut self, value: &Value) {
        match value {
            Value::Integer(number) => self.universe.extend([number - 1, number + 1].map(Value::Integer)),
            Value::Compound { arguments, .. } => arguments.iter().for_each(|part| self.widen_universe(part)),
            _ => {}
        }
        self.universe.insert(value.clone());
    }

    /// Every way for all of `terms` to be defined in a state that includes `assumed`.
    /// Their intervals and pools are expanded already.
    pub fn readings(&self, terms: &[Term], variable: &dyn Fn(&str) -> Value, assumed: State) -> Vec<Reading> {
        let Some((last, others)) = terms.split_last() else { return vec![(Vec::new(), assumed)] };
        let mut readings = Vec::new();
        for (values, assumed) in self.readings(others, variable, assumed) {
            let mut push = |value, assumed| readings.push(([&values[..], &[value]].concat(), assumed));
            match last {
                Term::Value(value) => push(value.clone(), assumed),
                Term::Variable(name) => push(variable(name), assumed),
                Term::Anonymous => self.universe.iter().for_each(|value| push(value.clone(), assumed)),
                Term::Compound(operation, operands) => {
                    for (operands, assumed) in self.readings(operands, variable, assumed) {
                        if let Operation::Apply(name) = operation {
                            let values = self.values(Symbol::Function(name), &operands, assumed);
                            values.for_each(|(value, fact)| push(value, assumed | fact));
                        } else if let Some(value) = Value::compute(*operation, &operands) {
                            push(value, assumed);
                        }
                    }
                }
            }
        }
        readings
    }

    fn values(&self, function: Symbol, arguments: &[Value], assumed: State) -> impl Iterator<Item = (Value, State)> {
        let facts = self.position(function, arguments).map_or(&[][..], |slot| &self.slots[slot].facts);
        let settled = facts.iter().position(|(_, fact)| assumed.includes(*fact));
        let open = settled.map_or(facts, |index| &facts[index..=index]);
        open.iter().filter_map(|(value, fact)| Some((value.clone()?, *fact)))
    }

    pub fn options(&self) -> Vec<Vec<State>> {
        self.slots.iter().map(|slot| slot.facts.iter().map(|(_, fact)| *fact).collect()).collect()
    }

    pub fn facts_in(&self, state: State) -> impl Iterator<Item = (Symbol, Vec<Value>)> {
        self.slots.iter().filter_map(move |slot| {
            let (value, _) = slot.facts.iter().find(|(_, fact)| state.includes(*fact))?;
            Some((slot.symbol, slot.arguments.iter().chain(value).cloned().collect()))
        })
    }

    /// Each pair of an atom and its strong negation.
    pub fn contradictions(&self) -> impl Iterator<Item = State> {
        self.slots.iter().filter_map(|slot| {
            let Symbol::Predicate(name) = slot.symbol else { return None };
            Some(self.atom(Symbol::Predicate(name.strip_prefix('-')?), &slot.arguments)? | slot.facts[0].1)
        })
    }
}
