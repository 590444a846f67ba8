//! The ground program: aspif's rules and directives, and the value variables of the direct engine.

mod externals;
pub mod formats;
mod intervals;
pub mod kinds;
mod on_demand;
mod output;
mod rules;
mod steps;
mod values;

pub use externals::{Declaration, External, settle_externals};
pub use intervals::IntervalSet;
pub use on_demand::{FullChoice, LazyGrounder, RuleKind};
pub use output::{Form, Output, ShownSet, ShownTable, ShownValues};
pub use rules::{Atom, Body, Lit, Rule, Rules};
pub use steps::{Sourced, Steps, Violation};
pub use values::{Comparator, Constraint, Decoder, NORM_LIMIT, SetId, Value, Values, Variable};

use crate::source::Span;
use crate::symbol::Symbols;

/// An atom is false unless a rule derives it, it is external, or it stands for a constraint on values.
#[derive(Clone, Debug, Default)]
pub struct LogicProgram {
    pub rules: Rules,
    pub values: Values,
    /// One per priority, the highest first.
    pub objectives: Vec<Objective>,
    /// An atom that some rule derives is no longer external.
    pub externals: Vec<(Atom, External)>,
    /// `None` when the program has no `#project`.
    pub projection: Option<Projection>,
    pub heuristics: Vec<Heuristic>,
    /// The edges whose conditions hold must form no cycle.
    pub edges: Vec<Edge>,
    /// An answer set in which one of these atoms holds is an error: the operation at that span overflows in it.
    pub overflows: Vec<(Atom, Span)>,
    pub output: Output,
    pub symbols: Symbols,
}

/// A sum to minimise. Weights have any sign, and a literal may repeat; `Lit::TRUE` carries a constant. It is one
/// variable of 64 bits, or else all magnitudes, with variables at their extremes, add up within an `i64`.
#[derive(Clone, Debug, Default)]
pub struct Objective {
    pub priority: i64,
    pub literals: Vec<(Lit, i64)>,
    pub variables: Vec<(Variable, i64)>,
}

#[derive(Clone, Debug, Default)]
pub struct Projection {
    pub atoms: Vec<Atom>,
    pub variables: Vec<Variable>,
}

#[derive(Clone, Copy, Debug)]
pub struct Heuristic {
    pub atom: Atom,
    pub modifier: Modifier,
    pub value: i64,
    pub priority: i64,
    pub condition: Lit,
}

/// In the order of aspif's codes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Modifier {
    Level,
    Sign,
    Factor,
    Init,
    True,
    False,
}

impl Modifier {
    /// As `#heuristic` spells it.
    pub fn name(self) -> &'static str {
        ["level", "sign", "factor", "init", "true", "false"][self as usize]
    }
}

/// A node of the `#edge` graph, numbered densely from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Node(pub u32);

#[derive(Clone, Copy, Debug)]
pub struct Edge {
    pub from: Node,
    pub to: Node,
    pub condition: Lit,
}
