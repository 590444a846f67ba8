//! Writes ground rules, and names formulas by auxiliary atoms.

use rustc_hash::FxHashMap;

use crate::program::{Atom, Body, Lit, Rule, Rules, Sourced};
use crate::source::Span;

/// Stands for any formula of unknown truth while a rule is explored. Atoms past it are free for scratch use.
pub const UNKNOWN: Atom = Atom::from_index(1 << 30);

/// The ground rules so far.
#[derive(Debug, Default)]
pub struct Builder {
    rules: Rules,
    /// Choices that follow each other with one body become one rule.
    open_choice: (Vec<Atom>, Vec<Lit>),
    /// For a negative literal, an atom that holds when it does.
    named_negations: FxHashMap<Lit, Atom>,
    /// Kept if the program grows in steps: the first rule of each run from one statement.
    origins: Option<Vec<(usize, Span)>>,
}

/// Where the instances of a rule go. There are two sinks, and a rule that is only explored has none.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sink {
    /// The ground program, which is solved once it is whole.
    Program,
    /// A running search, which derives the atoms and itself keeps track of what supports them.
    Search,
    /// Nothing but facts is kept: the grounder is finding out what may hold.
    Nowhere,
}

/// How a formula is read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Logic {
    /// It may support a head.
    HereAndThere,
    /// It supports nothing, so `not not a` is as good as `a`.
    Classical,
}

/// Writes for one rule.
#[derive(Debug)]
pub struct Writer<'a> {
    builder: &'a mut Builder,
    sink: Sink,
    pub logic: Logic,
}

impl Builder {
    pub fn writer(&mut self, sink: Sink, logic: Logic) -> Writer<'_> {
        Writer { builder: self, sink, logic }
    }

    pub fn new_atom(&mut self) -> Atom {
        self.rules.new_atom()
    }

    pub fn atom_count(&self) -> usize {
        self.rules.atom_count()
    }

    pub fn size(&self) -> usize {
        self.rules.size()
    }

    pub fn fact(&mut self, atom: Atom) {
        self.rules.add(&[atom], &[]);
    }

    pub fn contradiction(&mut self) {
        self.rules.add(&[], &[]);
    }

    pub fn rules(&mut self) -> &Rules {
        self.close_choice();
        &self.rules
    }

    fn close_choice(&mut self) {
        let (head, body) = &mut self.open_choice;
        if !head.is_empty() {
            self.rules.push(Rule { is_choice: true, head, body: Body::All(body) });
            head.clear();
        }
    }

    pub fn keep_origins(&mut self) {
        self.origins = Some(vec![(0, Span::default())]);
    }

    /// Says where the rules come from that follow.
    #[inline]
    pub fn attribute(&mut self, span: Span) {
        if self.origins.as_ref().is_some_and(|origins| origins.last().is_some_and(|&(_, last)| last != span)) {
            self.close_choice();
            let (start, origins) = (self.rules.len(), self.origins.get_or_insert_default());
            origins.pop_if(|last| last.0 == start);
            origins.push((start, span));
        }
    }

    /// For rules that need no simplifying.
    pub fn rules_mut(&mut self) -> &mut Rules {
        &mut self.rules
    }

    /// Hands over the rules so far, and goes on numbering atoms.
    pub fn take(&mut self) -> Sourced {
        self.close_choice();
        let (rest, origins) = (Rules::with_atoms(self.atom_count()), self.origins.take().unwrap_or_default());
        self.keep_origins();
        Sourced { rules: std::mem::replace(&mut self.rules, rest), origins }
    }

    pub fn finish(mut self) -> Rules {
        self.close_choice();
        self.rules
    }
}

impl Writer<'_> {
    pub fn reborrow(&mut self) -> Writer<'_> {
        self.builder.writer(self.sink, self.logic)
    }

    pub fn sink(&self) -> Sink {
        self.sink
    }

    #[inline]
    pub fn is_exploring(&self) -> bool {
        self.sink == Sink::Nowhere
    }

    /// For atoms and facts, which last whatever the sink.
    #[inline]
    pub fn builder(&mut self) -> &mut Builder {
        self.builder
    }

    /// An atom to be defined by the rules that follow.
    pub fn auxiliary(&mut self) -> Atom {
        if self.is_exploring() { UNKNOWN } else { self.builder.rules.new_atom() }
    }

    #[inline]
    pub fn rule(&mut self, head: &[Atom], body: &[Lit]) {
        if !self.is_exploring() && !body.contains(&Lit::FALSE) {
            self.builder.rules.add(head, body);
        }
    }

    /// Adds `head :- body, more`. A head that is `Lit::FALSE` makes a constraint.
    pub fn implies(&mut self, body: &[Lit], more: &[Lit], head: Lit) {
        if head == Lit::TRUE {
            return;
        }
        let body: smallvec::SmallVec<[Lit; 8]> =
            body.iter().chain(more).copied().filter(|&lit| lit != Lit::TRUE).collect();
        self.rule((head != Lit::FALSE).then(|| head.atom()).as_slice(), &body);
    }

    /// Forbids that `body` holds and `lit` does not.
    pub fn require(&mut self, body: &[Lit], lit: Lit) {
        self.implies(body, &[!lit], Lit::FALSE);
    }

    pub fn choice(&mut self, atom: Atom, body: &[Lit]) {
        if self.is_exploring() {
            return;
        }
        if self.builder.open_choice.1 != body {
            self.builder.close_choice();
            self.builder.open_choice.1.clear();
            self.builder.open_choice.1.extend_from_slice(body);
        }
        self.builder.open_choice.0.push(atom);
    }

    /// Default negation, which unlike `!` never turns `not a` into support from `a`.
    pub fn not(&mut self, lit: Lit) -> Lit {
        if !lit.is_negative() || lit == Lit::FALSE || self.is_exploring() || self.logic == Logic::Classical {
            return !lit;
        }
        let named = self.builder.named_negations.entry(lit).or_insert_with(|| {
            let atom = self.builder.rules.new_atom();
            self.builder.rules.add(&[atom], &[lit]);
            atom
        });
        !named.lit()
    }

    pub fn all(&mut self, lits: &[Lit]) -> Lit {
        self.any([lits])
    }

    pub fn any_of(&mut self, lits: &[Lit]) -> Lit {
        self.any(lits.chunks(1))
    }

    /// A disjunction of conjunctions.
    pub fn any<'a>(&mut self, conjunctions: impl IntoIterator<Item = &'a [Lit], IntoIter: Clone>) -> Lit {
        let possible = conjunctions.into_iter().filter(|lits| !lits.contains(&Lit::FALSE));
        let open = |lits: &'a [Lit]| lits.iter().copied().filter(|&lit| lit != Lit::TRUE);
        if possible.clone().any(|lits| open(lits).next().is_none()) {
            return Lit::TRUE;
        }
        let mut lits = possible.clone().flat_map(open);
        match (lits.next(), lits.next()) {
            (None, _) => Lit::FALSE,
            (Some(only), None) => only,
            _ => {
                let name = self.auxiliary().lit();
                possible.for_each(|lits| self.implies(lits, &[], name));
                name
            }
        }
    }

    /// The positive weights of the true literals reach `bound`, which lies between 1 and their total.
    pub fn at_least(&mut self, bound: i64, lits: &[Lit], weights: &[i64]) -> Lit {
        if let [only] = lits {
            return *only;
        }
        let name = self.auxiliary();
        if !self.is_exploring() {
            self.builder.rules.push(Rule {
                is_choice: false,
                head: &[name],
                body: Body::AtLeast { bound, lits, weights },
            });
        }
        name.lit()
    }
}

/// A disjunction of conjunctions, collected from the solutions of a query.
#[derive(Clone, Debug, Default)]
pub struct Alternatives {
    lits: smallvec::SmallVec<[Lit; 4]>,
    ends: smallvec::SmallVec<[u32; 4]>,
}

impl Alternatives {
    pub fn push(&mut self, conjunction: &[Lit]) {
        self.lits.extend_from_slice(conjunction);
        self.ends.push(self.lits.len() as u32);
    }

    pub fn len(&self) -> usize {
        self.ends.len()
    }

    pub fn get(&self, index: usize) -> &[Lit] {
        let start = index.checked_sub(1).map_or(0, |previous| self.ends[previous]);
        &self.lits[start as usize..self.ends[index] as usize]
    }

    pub fn iter(&self) -> impl Iterator<Item = &[Lit]> + Clone {
        (0..self.len()).map(|index| self.get(index))
    }
}
