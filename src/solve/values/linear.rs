//! Linear constraints. Sums are taken in 128 bits, which no 64-bit coefficients and values of a program overflow.

use smallvec::SmallVec;

use super::side::Side;
use crate::program::Variable;

/// A sum of terms, to be compared with a bound. Each variable occurs once, with a coefficient other than zero.
#[derive(Clone, Debug, Default)]
pub struct Linear {
    pub terms: SmallVec<[(i64, Variable); 2]>,
    pub bound: i128,
}

/// The sum of the terms is at most the bound. Coefficients are positive.
#[derive(Clone, Debug)]
pub struct Inequality {
    pub terms: SmallVec<[(i64, Side); 2]>,
    pub bound: i128,
}

impl Linear {
    /// Adds up the terms of each variable, and sorts them.
    pub fn merge_terms(&mut self) {
        self.terms.sort_unstable_by_key(|&(_, variable)| variable);
        self.terms.dedup_by(|next, kept| {
            let is_same = next.1 == kept.1;
            kept.0 += if is_same { next.0 } else { 0 };
            is_same
        });
        self.terms.retain(|&mut (factor, _)| factor != 0);
    }

    /// The sum is at most the bound plus `margin`.
    pub fn at_most(&self, margin: i128) -> Inequality {
        let terms =
            self.terms.iter().map(|&(factor, variable)| (factor.abs(), Side::of(variable).negated_if(factor < 0)));
        Inequality { terms: terms.collect(), bound: self.bound + margin }
    }

    /// `(x, y, c)` if the two sides are `x - y` and `c`.
    pub fn as_difference(&self) -> Option<(Variable, Variable, i64)> {
        match self.terms[..] {
            [(1, x), (-1, y)] => Some((x, y, self.bound.try_into().ok()?)),
            _ => None,
        }
    }
}

impl Inequality {
    pub fn negation(&self) -> Self {
        Self { terms: self.terms.iter().map(|&(factor, side)| (factor, !side)).collect(), bound: -self.bound - 1 }
    }
}

#[inline]
pub fn product(a: i64, b: i64) -> i128 {
    i128::from(a) * i128::from(b)
}

/// Rounds down. The divisor is positive.
#[inline]
pub fn quotient(dividend: i128, divisor: i64) -> i128 {
    match i64::try_from(dividend) {
        _ if divisor == 1 => dividend,
        Ok(dividend) => dividend.div_euclid(divisor).into(),
        Err(_) => dividend.div_euclid(divisor.into()),
    }
}

/// The greatest common divisor, or 0 if there is no number.
pub fn common_divisor(numbers: impl IntoIterator<Item = i64>) -> i64 {
    let mut divisor = 0;
    for mut number in numbers {
        while number != 0 && divisor != 1 {
            (divisor, number) = (number.abs(), divisor % number);
        }
    }
    divisor
}
