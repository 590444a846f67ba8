//! clingo's order on terms, with lists and then sets after its compound terms.

use std::cmp::Ordering;

use super::{Symbol, Symbols, View};

impl Symbols {
    #[inline]
    pub fn compare(&self, left: Symbol, right: Symbol) -> Ordering {
        match (left.as_small(), right.as_small()) {
            (Some(left), Some(right)) => left.cmp(&right),
            _ => self.compare_stored(left, right),
        }
    }

    /// Compares rows of one length, from the left.
    pub fn compare_rows(&self, left: &[Symbol], right: &[Symbol]) -> Ordering {
        first_difference(left, right).map_or(Ordering::Equal, |(left, right)| self.compare(left, right))
    }

    /// Equal terms are equal symbols, so the first children that differ decide, and no stack is needed.
    fn compare_stored(&self, mut left: Symbol, mut right: Symbol) -> Ordering {
        while left != right {
            let (a, b) = (self.view(left), self.view(right));
            let (order, children) = match (a, b) {
                _ if rank(a) != rank(b) => (rank(a).cmp(&rank(b)), None),
                (View::Integer(a), View::Integer(b)) => (a.cmp(&b), None),
                (View::String(a), View::String(b)) => (self.text(a).cmp(self.text(b)), None),
                (View::Function { name: f, arguments: a, .. }, View::Function { name: g, arguments: b, .. }) => {
                    (a.len().cmp(&b.len()).then_with(|| self.text(f).cmp(self.text(g))), first_difference(a, b))
                }
                (View::Cons(a, rest_a), View::Cons(b, rest_b)) => {
                    (Ordering::Equal, Some(if a == b { (rest_a, rest_b) } else { (a, b) }))
                }
                (View::Set(a), View::Set(b)) => (a.len().cmp(&b.len()), first_difference(a, b)),
                _ => (Ordering::Equal, None),
            };
            match children {
                Some(pair) if order.is_eq() => (left, right) = pair,
                _ => return order,
            }
        }
        Ordering::Equal
    }
}

fn first_difference(left: &[Symbol], right: &[Symbol]) -> Option<(Symbol, Symbol)> {
    left.iter().copied().zip(right.iter().copied()).find(|(a, b)| a != b)
}

fn rank(view: View) -> u8 {
    match view {
        View::Infimum => 0,
        View::Integer(_) => 1,
        View::Function { negated, arguments: [], .. } => 2 + u8::from(negated),
        View::String(_) => 4,
        View::Function { negated, .. } => 5 + u8::from(negated),
        View::EmptyList => 7,
        View::Cons(..) => 8,
        View::Set(_) => 9,
        View::Supremum => 10,
    }
}
