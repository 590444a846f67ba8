//! The constraints on values in the solver's own terms, before any literal is made for them.

use std::sync::Arc;

use super::inequality::Inequality;
use super::side::Side;
use super::table::Table;
use crate::linear;
use crate::linear::{Linear, product};
use crate::program::kinds::Kind;
use crate::program::{IntervalSet, Value, Variable};
use crate::solve::cdcl::Lit;

/// A program's variable as one of the solver's, plus a constant.
#[derive(Clone, Copy, Debug)]
pub struct View {
    pub variable: Variable,
    pub offset: Value,
}

#[derive(Clone, Debug)]
pub enum Relation {
    Is(Variable, Value),
    AtLeast(Variable, Value),
    Member(Variable, IntervalSet),
    /// This and the next have two terms or more.
    Equal(Linear<Variable>),
    AtMost(Linear<Variable>),
}

/// Another variable, which may not equal this one plus `offset`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Neighbour {
    pub variable: Variable,
    pub offset: i64,
}

#[derive(Debug, Default)]
pub struct Problem {
    pub views: Table<Variable, View>,
    /// A variable that another stands for has one value, which means nothing.
    pub domains: Table<Variable, IntervalSet>,
    /// Each literal is true exactly when its relation holds.
    pub relations: Vec<(Lit, Relation)>,
    /// These always hold.
    pub postings: Vec<(Arc<dyn Kind>, Vec<View>)>,
    /// The unconditional disequalities of two variables, listed under both and sorted.
    pub neighbours: Table<Variable, Vec<Neighbour>>,
}

impl Relation {
    /// Whether it has more than two variables.
    pub fn is_sum(&self) -> bool {
        self.variables().nth(2).is_some()
    }

    pub fn variables(&self) -> impl Iterator<Item = Variable> + '_ {
        let (single, terms) = match self {
            Self::Is(variable, _) | Self::AtLeast(variable, _) | Self::Member(variable, _) => {
                (Some(*variable), &[][..])
            }
            Self::Equal(linear) | Self::AtMost(linear) => (None, &linear.terms[..]),
        };
        single.into_iter().chain(terms.iter().map(|&(_, variable)| variable))
    }
}

impl Problem {
    pub fn add_variable(&mut self, domain: IntervalSet) -> Variable {
        self.neighbours.push(Vec::new());
        let variable = self.domains.push(domain);
        self.views.push(View { variable, offset: 0 })
    }

    /// The variables of the postings.
    pub fn posted(&self) -> impl Iterator<Item = Variable> + '_ {
        self.postings.iter().flat_map(|(_, views)| views).map(|view| view.variable)
    }

    /// While presolving lasts, views form trees.
    pub fn view(&self, variable: Variable) -> View {
        let mut view = View { variable, offset: 0 };
        loop {
            let parent = self.views[view.variable];
            if parent.variable == view.variable {
                return view;
            }
            view = View { variable: parent.variable, offset: view.offset + parent.offset };
        }
    }

    /// Writes a constraint over the variables that stay, and without the fixed ones.
    pub fn substitute(&self, terms: &[(i64, Variable)], bound: Value) -> Linear<Variable> {
        let mut linear = Linear::constant(-bound);
        let mut is_sorted = true;
        for &(factor, original) in terms {
            let View { variable, offset } = self.view(original);
            let (low, high) = domain_ends(&self.domains[variable]);
            linear.constant += product(factor, offset + if low == high { low } else { 0 });
            if low < high {
                is_sorted &= variable == original;
                linear.terms.push((factor, variable));
            }
        }
        if !is_sorted {
            linear.normalize();
        }
        linear
    }

    /// Records that `x - y` is not `offset`. The lists must be sorted afterwards.
    #[inline]
    pub fn keep_apart(&mut self, x: Variable, y: Variable, offset: i64) {
        self.neighbours[x].push(Neighbour { variable: y, offset: -offset });
        self.neighbours[y].push(Neighbour { variable: x, offset });
    }

    pub fn sort_neighbours(&mut self) {
        for variable in self.neighbours.variables() {
            let neighbours = &mut self.neighbours[variable];
            neighbours.sort();
            neighbours.dedup();
        }
    }

    pub fn unconditional_inequalities(&self) -> impl Iterator<Item = Inequality> + '_ {
        let halves = self.relations.iter().map(|(lit, relation)| match (*lit, relation) {
            (Lit::TRUE, Relation::Equal(linear)) => {
                [Some(Inequality::at_most(linear, 0)), Some(Inequality::at_most(linear, -1).negation())]
            }
            (Lit::TRUE, Relation::AtMost(linear)) => [Some(Inequality::at_most(linear, 0)), None],
            (Lit::FALSE, Relation::AtMost(linear)) => [Some(Inequality::at_most(linear, 0).negation()), None],
            _ => [None, None],
        });
        halves.flatten().flatten()
    }

    /// The least and the greatest value of a side.
    pub fn ends(&self, side: Side) -> (Value, Value) {
        let (low, high) = domain_ends(&self.domains[side.variable()]);
        if side.is_negated() { (-high, -low) } else { (low, high) }
    }

    /// The least and the greatest value of a sum.
    pub fn range(&self, terms: &[(i64, Variable)]) -> (i128, i128) {
        linear::range(terms, |variable| domain_ends(&self.domains[variable]))
    }
}

/// The ends of a domain, which is never empty.
#[inline]
pub fn domain_ends(domain: &IntervalSet) -> (Value, Value) {
    domain.bounds().expect("a domain is not empty")
}
