//! How far the values of a term or an argument can reach.

/// What keeps one direction in check. A greater one says more.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Limit {
    None,
    /// No further than the arguments of the recursion already go. If all of them are held so, none can grow.
    Held,
    /// Some finite limit, known apart from the recursion.
    Finite,
    /// For integers, the limit is zero. For other terms, there are none.
    Zero,
}

/// A set of terms is finite when its integers are bounded both ways and it has finitely many other terms.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Extent {
    pub above: Limit,
    pub below: Limit,
    pub others: Limit,
}

impl Limit {
    /// The limit of a sum, from the limits of its operands in the same direction.
    fn plus(self, other: Self) -> Self {
        let (weaker, stronger) = (self.min(other), self.max(other));
        if weaker == Self::Held && stronger != Self::Zero { Self::None } else { weaker }
    }

    /// The limit of anything that is computed from a set with this one.
    pub fn derived(self) -> Self {
        if self >= Self::Finite { Self::Finite } else { Self::None }
    }
}

impl Extent {
    pub const UNKNOWN: Self = Self::all(Limit::None);
    /// The strongest claim, from which a search for what really holds descends.
    pub const NOTHING: Self = Self::all(Limit::Zero);
    pub const INTEGERS: Self = Self { others: Limit::Zero, ..Self::UNKNOWN };

    pub const fn all(limit: Limit) -> Self {
        Self { above: limit, below: limit, others: limit }
    }

    pub fn integer(value: i64) -> Self {
        let limit = |is_within_zero| if is_within_zero { Limit::Zero } else { Limit::Finite };
        Self { above: limit(value <= 0), below: limit(value >= 0), others: Limit::Zero }
    }

    /// Terms that are no integers.
    pub fn structure(others: Limit) -> Self {
        Self { others, ..Self::NOTHING }
    }

    pub fn weakest(self) -> Limit {
        self.above.min(self.below).min(self.others)
    }

    pub fn is_finite(self) -> bool {
        self.weakest() >= Limit::Finite
    }

    pub fn combine(self, other: Self, limit: impl Fn(Limit, Limit) -> Limit) -> Self {
        Self {
            above: limit(self.above, other.above),
            below: limit(self.below, other.below),
            others: limit(self.others, other.others),
        }
    }

    /// For values that both describe.
    pub fn and(self, other: Self) -> Self {
        self.combine(other, Limit::max)
    }

    /// For values that either describes.
    pub fn or(self, other: Self) -> Self {
        self.combine(other, Limit::min)
    }

    /// That of the terms inside these, and of their lists and sets with members dropped or reordered.
    pub fn parts(self) -> Self {
        Self::all(self.others.min(Limit::Finite))
    }

    pub fn plus(self, other: Self) -> Self {
        self.combine(other, Limit::plus).and(Self::INTEGERS)
    }

    pub fn negated(self) -> Self {
        let mirrored = |limit| if limit == Limit::Held { Limit::None } else { limit };
        Self { above: mirrored(self.below), below: mirrored(self.above), others: mirrored(self.others) }
    }

    pub fn minus(self, other: Self) -> Self {
        self.plus(other.negated())
    }

    /// Integers that are computed from the integers here.
    pub fn computed(self) -> Self {
        Self::all(self.above.min(self.below).derived()).and(Self::INTEGERS)
    }

    pub fn non_negative_if(self, holds: bool) -> Self {
        if holds { Self { below: Limit::Zero, ..self } } else { self }
    }
}
