//! A constraint of the program in its simplest form, given the domains and the views.

use super::problem::{Problem, Relation, View};
use crate::linear::{Linear, quotient};
use crate::program::{Comparator, Constraint, Value, Values, Variable};

/// What a constraint's atom comes down to.
pub enum Meaning {
    Constant(bool),
    Holds(Relation),
    Fails(Relation),
}

impl Problem {
    pub fn meaning(&self, values: &Values, constraint: &Constraint) -> Meaning {
        match constraint {
            Constraint::Member(variable, set) => {
                let View { variable, offset } = self.view(*variable);
                let domain = &self.domains[variable];
                let set = values.set(*set).shifted(-offset).intersection(domain);
                match set.intervals() {
                    [] => Meaning::Constant(false),
                    _ if set == *domain => Meaning::Constant(true),
                    &[(low, high)] if low == high => Meaning::Holds(Relation::Is(variable, low)),
                    _ => Meaning::Holds(Relation::Member(variable, set)),
                }
            }
            Constraint::Linear { terms, comparator, bound } => {
                self.linear_meaning(self.substitute(terms, *bound), *comparator)
            }
        }
    }

    fn linear_meaning(&self, mut linear: Linear<Variable>, comparator: Comparator) -> Meaning {
        let (least, most) = self.range(&linear.terms);
        let is_equation = comparator == Comparator::Equal;
        if linear.bound() < least || (is_equation && linear.bound() > most) {
            return Meaning::Constant(false);
        }
        if linear.terms.is_empty() || (!is_equation && linear.bound() >= most) {
            return Meaning::Constant(true);
        }
        let divisor = linear.common_divisor();
        if divisor > 1 {
            if is_equation && linear.bound() % i128::from(divisor) != 0 {
                return Meaning::Constant(false);
            }
            linear.terms.iter_mut().for_each(|(factor, _)| *factor /= divisor);
            linear.constant = -quotient(linear.bound(), divisor);
        }
        let is_flipped = linear.terms[0].0 < 0;
        if is_flipped {
            linear.terms.iter_mut().for_each(|(factor, _)| *factor = -*factor);
            linear.constant = linear.bound() + Value::from(!is_equation);
        }

        let value = linear.bound();
        match (&linear.terms[..], is_equation, is_flipped) {
            (&[(_, variable)], true, _) if !self.domains[variable].contains(value) => Meaning::Constant(false),
            (&[(_, variable)], true, _) => Meaning::Holds(Relation::Is(variable, value)),
            (&[(_, variable)], false, false) => Meaning::Fails(Relation::AtLeast(variable, value + 1)),
            (&[(_, variable)], false, true) => Meaning::Holds(Relation::AtLeast(variable, value + 1)),
            (_, true, _) => Meaning::Holds(Relation::Equal(linear)),
            (_, false, false) => Meaning::Holds(Relation::AtMost(linear)),
            (_, false, true) => Meaning::Fails(Relation::AtMost(linear)),
        }
    }
}
