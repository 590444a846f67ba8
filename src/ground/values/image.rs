//! The values that a quantity can take where a body holds: a superset, and exact where that is cheap.
//!
//! Being exact on small domains is what makes recursion through values end wherever its translation does.

use smallvec::SmallVec;

use super::quantity::{Terms, normalise};
use super::{PLAIN, Quantity, Values, code_of};
use crate::ground::grounder::Grounder;
use crate::program::{Comparator, Constraint, IntervalSet, Lit, Variable};

/// Up to so many combinations of values are tried one by one.
const MOST_COMBINATIONS: u64 = 4096;

/// A sum whose values need more intervals than this gets its hull.
const MOST_INTERVALS: usize = 4096;

/// A linear constraint on several variables, or its negation.
struct Link<'a> {
    terms: &'a Terms,
    comparator: Comparator,
    bound: i64,
    holds: bool,
}

/// Domains as a body narrows them.
struct Narrowed<'a> {
    values: &'a Values,
    domains: SmallVec<[(Variable, IntervalSet); 4]>,
    links: SmallVec<[Link<'a>; 2]>,
}

impl Grounder {
    /// Empty when the body cannot hold.
    pub fn image(&self, quantity: &Quantity, body: &[Lit]) -> IntervalSet {
        let (mut terms, constant) = match quantity {
            Quantity::Known(symbol) => (Terms::new(), code_of(*symbol, &self.eval.symbols)),
            Quantity::Linear(linear) => (linear.terms.clone(), linear.constant),
        };
        normalise(&mut terms);
        let mut narrowed = Narrowed { values: &self.values, domains: SmallVec::new(), links: SmallVec::new() };
        body.iter().filter(|_| self.carries).for_each(|&lit| narrowed.assume(lit));
        if !narrowed.links.is_empty() {
            narrowed.tighten();
        }
        if narrowed.domains.iter().any(|(_, domain)| domain.is_empty()) {
            return IntervalSet::default();
        }
        narrowed.enumerate(&terms, constant).unwrap_or_else(|| narrowed.sums(&terms, constant))
    }

    /// Whether the constraints in the body can hold together.
    #[inline]
    pub fn feasible(&self) -> bool {
        self.feasible_from(0)
    }

    #[inline]
    pub fn feasible_from(&self, mark: usize) -> bool {
        !self.carries || !self.image(&Quantity::default(), &self.body[mark..]).is_empty()
    }
}

impl<'a> Narrowed<'a> {
    fn domain(&self, variable: Variable) -> &IntervalSet {
        let narrowed = self.domains.iter().find(|(other, _)| *other == variable);
        narrowed.map_or_else(|| self.values.domain(variable), |(_, domain)| domain)
    }

    fn restrict(&mut self, variable: Variable, set: &IntervalSet) {
        let domain = self.domain(variable).intersection(set);
        self.domains.retain(|(other, _)| *other != variable);
        self.domains.push((variable, domain));
    }

    fn assume(&mut self, lit: Lit) {
        // Long bodies and long sums would make this quadratic, and a superset is always sound.
        const MOST_VARIABLES: usize = 16;
        let (values, holds) = (self.values, !lit.is_negative());
        let (variable, set) = match values.constraint_of(lit.atom()).filter(|_| self.domains.len() < MOST_VARIABLES) {
            None => return,
            Some(Constraint::Member(variable, set)) => (*variable, values.set(*set).clone()),
            Some(&Constraint::Linear { ref terms, comparator, bound }) => {
                let is_unordered = comparator == Comparator::AtMost && terms.iter().any(|term| values.is_coded(term.1));
                match (terms.as_slice(), comparator) {
                    _ if is_unordered || terms.len() > MOST_VARIABLES => return,
                    (&[(_, variable)], Comparator::Equal) => (variable, IntervalSet::range(bound, bound)),
                    (&[(_, variable)], Comparator::AtMost) => (variable, IntervalSet::range(i64::MIN, bound)),
                    _ => {
                        terms.iter().for_each(|&(_, variable)| self.restrict(variable, values.domain(variable)));
                        return self.links.push(Link { terms, comparator, bound, holds });
                    }
                }
            }
        };
        self.restrict(variable, &if holds { set } else { set.complement() });
    }

    /// A few rounds of bounds propagation.
    fn tighten(&mut self) {
        for position in (0..self.links.len()).cycle().take(self.links.len() * 3) {
            let Link { terms, comparator, bound, holds } = self.links[position];
            match (comparator, holds, terms.as_slice()) {
                (Comparator::AtMost, true, _) => self.bound_sum(terms, 1, bound),
                (Comparator::AtMost, false, _) => self.bound_sum(terms, -1, -bound - 1),
                (Comparator::Equal, true, &[(1, x), (-1, y)]) => {
                    self.restrict(x, &self.domain(y).shifted(bound));
                    self.restrict(y, &self.domain(x).shifted(-bound));
                }
                (Comparator::Equal, true, _) => {
                    self.bound_sum(terms, 1, bound);
                    self.bound_sum(terms, -1, -bound);
                }
                (Comparator::Equal, false, _) => {}
            }
        }
    }

    /// Narrows the variables to `sign * terms <= bound`.
    fn bound_sum(&mut self, terms: &Terms, sign: i64, bound: i64) {
        let least = |this: &Self, (coefficient, variable): (i64, Variable)| {
            let (low, high) = this.domain(variable).bounds().unwrap_or_default();
            (sign * coefficient * low).min(sign * coefficient * high)
        };
        let slack = bound - terms.iter().map(|&term| least(self, term)).sum::<i64>();
        for &(coefficient, variable) in terms {
            let reach = (slack + least(self, (coefficient, variable))).div_euclid(coefficient.abs());
            let (low, high) = if sign * coefficient > 0 { (i64::MIN, reach) } else { (-reach, i64::MAX) };
            self.restrict(variable, &IntervalSet::range(low, high));
        }
    }

    /// Tries every combination of values, if links call for it and there are few.
    fn enumerate(&self, terms: &Terms, constant: i64) -> Option<IntervalSet> {
        self.links.first()?;
        let linked = self.links.iter().flat_map(|link| link.terms).chain(terms);
        let mut variables: SmallVec<[Variable; 4]> = linked.map(|&(_, variable)| variable).collect();
        variables.sort_unstable();
        variables.dedup();
        let domains: SmallVec<[&IntervalSet; 4]> = variables.iter().map(|&variable| self.domain(variable)).collect();
        domains.iter().try_fold(1, |count: u64, domain| {
            count.checked_mul(domain.len()).filter(|&count| count <= MOST_COMBINATIONS)
        })?;
        let least = |domain: &IntervalSet| domain.bounds().unwrap_or_default().0;
        let mut point: SmallVec<[i64; 4]> = domains.iter().map(|domain| least(domain)).collect();
        let mut image = IntervalSet::default();
        loop {
            let value_of = |variable: Variable| point[variables.partition_point(|&other| other < variable)];
            let sum = |terms: &Terms| terms.iter().map(|&(factor, variable)| factor * value_of(variable)).sum::<i64>();
            let is_met = |link: &Link| match link.comparator {
                Comparator::Equal => (sum(link.terms) == link.bound) == link.holds,
                Comparator::AtMost => (sum(link.terms) <= link.bound) == link.holds,
            };
            if self.links.iter().all(is_met) {
                image.insert(sum(terms) + constant, sum(terms) + constant);
                if terms.is_empty() {
                    return Some(image);
                }
            }
            let advanced = point.iter_mut().zip(&domains).any(|(value, domain)| {
                let next = domain.at_or_above(*value + 1);
                *value = next.unwrap_or_else(|| least(domain));
                next.is_some()
            });
            if !advanced {
                return Some(image);
            }
        }
    }

    /// Every sum of values, as if the variables were independent.
    fn sums(&self, terms: &Terms, constant: i64) -> IntervalSet {
        if let &[(1, variable)] = terms.as_slice() {
            return self.domain(variable).shifted(constant);
        }
        let most = (MOST_INTERVALS * 4 / terms.len().max(4)).max(1);
        let sums = terms.iter().fold(IntervalSet::range(constant, constant), |mut sums, &(factor, variable)| {
            let domain = self.domain(variable);
            let scale =
                |&(low, high): &(i64, i64)| ((factor * low).min(factor * high), (factor * low).max(factor * high));
            let mut scaled: IntervalSet = match factor.abs() > 1 && domain.len() <= most as u64 {
                true => domain.iter().map(|value| scale(&(value, value))).collect(),
                false => domain.intervals().iter().map(scale).collect(),
            };
            if sums.intervals().len() * scaled.intervals().len() > most.max(scaled.intervals().len()) {
                sums = sums.bounds().into_iter().collect();
                scaled = scaled.bounds().into_iter().collect();
            }
            let pairs = itertools::iproduct!(sums.intervals(), scaled.intervals());
            pairs.map(|(left, right)| (left.0 + right.0, left.1 + right.1)).collect()
        });
        debug_assert!(terms.is_empty() || sums.bounds().is_none_or(|(_, high)| high <= PLAIN));
        sums
    }
}
