//! Ground rules, stored in flat arrays.

use std::ops::Not;

/// Atoms are numbered densely. Atom 0 is always true, with no rule for it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Atom(u32);

/// An atom or its default negation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Lit(u32);

impl Atom {
    pub const TRUE: Self = Self(0);

    pub const fn from_index(index: usize) -> Self {
        Self(index as u32)
    }

    pub const fn index(self) -> usize {
        self.0 as usize
    }

    pub const fn lit(self) -> Lit {
        Lit(self.0 << 1)
    }
}

impl Lit {
    pub const TRUE: Self = Self(0);
    pub const FALSE: Self = Self(1);

    pub const fn constant(holds: bool) -> Self {
        if holds { Self::TRUE } else { Self::FALSE }
    }

    pub const fn atom(self) -> Atom {
        Atom(self.0 >> 1)
    }

    pub const fn is_negative(self) -> bool {
        self.0 & 1 == 1
    }
}

/// Flips the sign. `!!a` is `a`, which is not ASP's `not not a`: that takes an auxiliary atom.
impl Not for Lit {
    type Output = Self;

    fn not(self) -> Self {
        Self(self.0 ^ 1)
    }
}

/// A choice over its head atoms, or their disjunction: a constraint when there is none.
/// Literals may repeat, clash or be constant; `Atom::TRUE` is never in a head.
#[derive(Clone, Copy, Debug)]
pub struct Rule<'a> {
    pub is_choice: bool,
    pub head: &'a [Atom],
    pub body: Body<'a>,
}

impl Rule<'_> {
    /// Whether it derives one atom, with no choice.
    pub fn is_normal(&self) -> bool {
        !self.is_choice && self.head.len() == 1
    }
}

#[derive(Clone, Copy, Debug)]
pub enum Body<'a> {
    All(&'a [Lit]),
    /// The weights of the true literals add up to `bound` or more. Weights are positive and their total fits an `i64`.
    AtLeast {
        bound: i64,
        lits: &'a [Lit],
        weights: &'a [i64],
    },
}

impl<'a> Body<'a> {
    pub fn lits(self) -> &'a [Lit] {
        match self {
            Self::All(lits) | Self::AtLeast { lits, .. } => lits,
        }
    }
}

#[derive(Clone, Debug)]
pub struct Rules {
    atom_count: u32,
    /// Starts with an empty entry, so that rule `i` lies between entries `i` and `i + 1`.
    ends: Vec<End>,
    heads: Vec<Atom>,
    lits: Vec<Lit>,
    /// For each weight body, its bound and then its weights.
    weights: Vec<i64>,
}

#[derive(Clone, Copy, Debug, Default)]
struct End {
    head: u32,
    body: u32,
    /// The end of the weights, shifted left over the choice flag.
    weights_and_choice: u32,
}

impl Default for Rules {
    fn default() -> Self {
        Self { atom_count: 1, ends: vec![End::default()], heads: Vec::new(), lits: Vec::new(), weights: Vec::new() }
    }
}

impl Rules {
    /// No rules, over the atoms below `atom_count`.
    pub fn with_atoms(atom_count: usize) -> Self {
        Self { atom_count: atom_count as u32, ..Self::default() }
    }

    pub fn new_atom(&mut self) -> Atom {
        self.atom_count += 1;
        Atom(self.atom_count - 1)
    }

    /// One more than the highest atom's index.
    pub fn atom_count(&self) -> usize {
        self.atom_count as usize
    }

    pub fn len(&self) -> usize {
        self.ends.len() - 1
    }

    /// The number of atoms and literals in all rules.
    pub fn size(&self) -> usize {
        self.heads.len() + self.lits.len()
    }

    pub fn push(&mut self, rule: Rule) {
        self.heads.extend_from_slice(rule.head);
        self.lits.extend_from_slice(rule.body.lits());
        if let Body::AtLeast { bound, weights, .. } = rule.body {
            self.weights.push(bound);
            self.weights.extend_from_slice(weights);
        }
        self.ends.push(End {
            head: self.heads.len() as u32,
            body: self.lits.len() as u32,
            weights_and_choice: (self.weights.len() as u32) << 1 | u32::from(rule.is_choice),
        });
    }

    /// Adds the rules and the atoms of another set, which numbers its atoms alike.
    pub fn append(&mut self, mut other: Self) {
        other.atom_count = other.atom_count.max(self.atom_count);
        if self.len() == 0 {
            *self = other;
        } else {
            self.atom_count = other.atom_count;
            other.iter().for_each(|rule| self.push(rule));
        }
    }

    /// Adds a normal rule, a disjunctive rule or a constraint.
    pub fn add(&mut self, head: &[Atom], body: &[Lit]) {
        self.push(Rule { is_choice: false, head, body: Body::All(body) });
    }

    #[inline]
    pub fn get(&self, index: usize) -> Rule<'_> {
        let (start, end) = (self.ends[index], self.ends[index + 1]);
        let lits = &self.lits[start.body as usize..end.body as usize];
        let weights = &self.weights[(start.weights_and_choice >> 1) as usize..(end.weights_and_choice >> 1) as usize];
        Rule {
            is_choice: end.weights_and_choice & 1 == 1,
            head: &self.heads[start.head as usize..end.head as usize],
            body: match weights.split_first() {
                Some((&bound, weights)) => Body::AtLeast { bound, lits, weights },
                None => Body::All(lits),
            },
        }
    }

    pub fn iter(&self) -> impl ExactSizeIterator<Item = Rule<'_>> {
        (0..self.len()).map(|index| self.get(index))
    }
}
