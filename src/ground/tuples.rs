//! The set of tuples of an aggregate or of the objective, each with the conditions under which it counts.

use hashbrown::HashTable;
use itertools::Itertools;
use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use super::builder::Alternatives;
use super::enumeration::Reason;
use super::eval::Tuple;
use super::progress::Flow;
use super::values::{Encoder, Quantity, Unknown, symbol_of};
use crate::program::{IntervalSet, Lit};
use crate::source::Span;
use crate::symbol::{Symbol, hash_symbols};
use crate::syntax::ast::Relation;

#[derive(Clone, Debug, Default)]
pub struct Tuples {
    /// No tuple will be added twice, so none is looked up.
    are_distinct: bool,
    cells: Vec<Symbol>,
    ends: Vec<u32>,
    lookup: HashTable<u32>,
    /// For each tuple, whether it always counts.
    certain: Vec<bool>,
    pub conditions: Alternatives,
    /// The tuple of each condition.
    owners: Vec<u32>,
    /// Tuples whose weight only the solver will know.
    varying: Vec<Varying>,
}

#[derive(Clone, Debug)]
pub struct Varying {
    pub weight: Unknown,
    /// What the weight can be where the condition holds.
    pub values: IntervalSet,
    /// The tuple without its weight.
    pub rest: Tuple,
    pub condition: SmallVec<[Lit; 2]>,
}

/// Positions in `Tuples::conditions`. None at all means that the tuple always counts.
pub type Reasons = SmallVec<[u32; 2]>;

impl Tuples {
    pub fn new(are_distinct: bool) -> Self {
        Self { are_distinct, ..Self::default() }
    }

    pub fn add(&mut self, tuple: &[Symbol], condition: &[Lit]) {
        let Self { cells, ends, lookup, certain, .. } = self;
        let hash = |tuple: &[Symbol]| hash_symbols(tuple.iter().copied());
        let mut id = ends.len() as u32;
        if !self.are_distinct {
            let same = |&id: &u32| slice(cells, ends, id) == tuple;
            id = *lookup.entry(hash(tuple), same, |&id| hash(slice(cells, ends, id))).or_insert(id).get();
        }
        if id as usize == ends.len() {
            cells.extend_from_slice(tuple);
            ends.push(cells.len() as u32);
            certain.push(false);
        }
        certain[id as usize] |= condition.is_empty();
        if !certain[id as usize] {
            self.conditions.push(condition);
            self.owners.push(id);
        }
    }

    pub fn add_varying(&mut self, varying: Varying) {
        self.varying.push(varying);
    }

    pub fn varying(&self) -> &[Varying] {
        &self.varying
    }

    /// Adds all of another set, and tells whether one of its known tuples was here already.
    pub fn absorb(&mut self, other: &Self) -> bool {
        let count = self.ends.len() + other.ends.len();
        for (tuple, reasons) in other.iter() {
            reasons.iter().for_each(|&reason| self.add(tuple, other.conditions.get(reason as usize)));
            if reasons.is_empty() {
                self.add(tuple, &[]);
            }
        }
        self.varying.extend_from_slice(&other.varying);
        self.ends.len() < count
    }

    pub fn take_varying(&mut self) -> Vec<Varying> {
        std::mem::take(&mut self.varying)
    }

    /// Each tuple once, in order of arrival.
    pub fn iter(&self) -> impl Iterator<Item = (&[Symbol], Reasons)> {
        let mut by_owner =
            (0..self.owners.len() as u32).sorted_by_key(|&reason| self.owners[reason as usize]).peekable();
        (0..self.ends.len() as u32).map(move |id| {
            let own = by_owner.peeking_take_while(|&reason| self.owners[reason as usize] == id);
            (slice(&self.cells, &self.ends, id), own.filter(|_| !self.certain[id as usize]).collect())
        })
    }
}

fn slice<'a>(cells: &'a [Symbol], ends: &[u32], id: u32) -> &'a [Symbol] {
    let start = id.checked_sub(1).map_or(0, |previous| ends[previous as usize]);
    &cells[start as usize..ends[id as usize] as usize]
}

impl Tuples {
    /// Makes the varying tuples of a sum count once where they equal others. Those that may do so join the set value by
    /// value if that is cheaper than comparing them in pairs, or if `compares` is off.
    pub fn separate_varying(&mut self, encoder: &mut Encoder, compares: bool, span: Span) -> Flow {
        if self.varying.is_empty() {
            return Ok(());
        }
        let (mut groups, mut positions) = (Vec::<Group>::new(), FxHashMap::<Tuple, usize>::default());
        for varying in self.take_varying() {
            let position = *positions.entry(varying.rest.clone()).or_insert(groups.len());
            groups.resize_with(groups.len().max(position + 1), Group::default);
            match groups[position].varying.first_mut() {
                Some(first) if compares && first.weight == varying.weight => {
                    first.condition = smallvec![encoder.out.any([&first.condition[..], &varying.condition])];
                    first.values = first.values.intervals().iter().chain(varying.values.intervals()).copied().collect();
                }
                _ => groups[position].varying.push(varying),
            }
        }
        // A tuple that equals one without weight adds nothing either way.
        for (tuple, reasons) in self.iter().filter(|(tuple, _)| tuple[0] != Symbol::ZERO) {
            positions.get(&tuple[1..]).iter().for_each(|&&at| groups[at].known.push((tuple[0], reasons.clone())));
        }
        for group in groups {
            let pairs = group.varying.len() * (group.varying.len() + 2 * group.known.len() - 1) / 2;
            let values = group.varying.iter().fold(0, |count: u64, varying| count.saturating_add(varying.values.len()));
            if pairs == 0 || (compares && (pairs as u64) < values) {
                self.compare_in_pairs(group, encoder)?;
            } else {
                group.varying.iter().try_for_each(|varying| self.spell(varying, encoder, span))?;
            }
        }
        Ok(())
    }

    /// Lets each varying tuple count only if no earlier one that counts has its weight.
    fn compare_in_pairs(&mut self, Group { varying, known }: Group, encoder: &mut Encoder) -> Flow {
        let counts = |(weight, reasons): &(Symbol, Reasons)| (Quantity::Known(*weight), self.name(reasons, encoder));
        let mut earlier = known.iter().map(counts).collect_vec();
        let last = varying.len() - 1;
        for (position, mut varying) in varying.into_iter().enumerate() {
            let weight = Quantity::Unknown(varying.weight.clone());
            let own = (position < last).then(|| encoder.out.all(&varying.condition));
            for (other, counts) in &earlier {
                encoder.progress.tick()?;
                let is_equal = encoder.compare(&weight, Relation::Equal, other);
                varying.condition.push(!encoder.out.all(&[*counts, is_equal]));
            }
            earlier.extend(own.map(|own| (weight, own)));
            self.varying.push(varying);
        }
        Ok(())
    }

    /// Adds a tuple for each value of the weight.
    pub fn spell(&mut self, varying: &Varying, encoder: &mut Encoder, span: Span) -> Flow {
        let weight = Quantity::Unknown(varying.weight.clone());
        let outer = encoder.progress.begin_enumeration(span, Reason::Weight, varying.values.len());
        for value in varying.values.iter() {
            encoder.progress.tick()?;
            let value = symbol_of(value, encoder.symbols);
            let is_it = encoder.compare(&weight, Relation::Equal, &Quantity::Known(value));
            if is_it != Lit::FALSE {
                let tuple: Tuple = [value].into_iter().chain(varying.rest.iter().copied()).collect();
                let lits = varying.condition.iter().copied().chain([is_it]).filter(|&lit| lit != Lit::TRUE);
                self.add(&tuple, &lits.collect_vec());
            }
        }
        encoder.progress.end_enumeration(outer, Ok(()))
    }

    /// Literals of which one holds if a tuple counts, and else none. Values of one term that happen to weigh the same
    /// keep a literal each, so that the solver sees what each costs.
    pub fn exclusive_names(&self, reasons: &Reasons, encoder: &mut Encoder) -> SmallVec<[Lit; 2]> {
        let lone =
            reasons.iter().map(|&reason| self.conditions.get(reason as usize).iter().copied().exactly_one().ok());
        let terms = lone.clone().map(|lit| encoder.values.term_fixed_by(lit?));
        match { terms }.all_equal_value() {
            Ok(Some(_)) if reasons.len() > 1 => lone.flatten().unique().collect(),
            _ => smallvec![self.name(reasons, encoder)],
        }
    }

    /// The literal that says that a tuple counts.
    pub fn name(&self, reasons: &Reasons, encoder: &mut Encoder) -> Lit {
        let conditions = reasons.iter().map(|&reason| self.conditions.get(reason as usize));
        if reasons.is_empty() { Lit::TRUE } else { encoder.out.any(conditions) }
    }
}

/// The tuples that differ in their weights alone.
#[derive(Default)]
struct Group {
    varying: Vec<Varying>,
    known: Vec<(Symbol, Reasons)>,
}
