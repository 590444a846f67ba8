//! Finds the rule atoms that a new row could match. Atoms that hold constants are found by them, so that many ground
//! rules over one predicate do not each see every row.

use rustc_hash::FxHashMap;

use super::expr::Expr;
use super::plan::{Bound, known_parts};
use super::rule::AtomGoal;
use super::store::{Path, RelationId, hash_key};
use crate::symbol::{Symbol, Symbols, hash_symbols};

/// The owner's number for a watching atom.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct TriggerId(pub usize);

#[derive(Debug, Default)]
pub struct Watchers(FxHashMap<RelationId, RelationWatchers>);

#[derive(Debug, Default)]
struct RelationWatchers {
    always: Vec<TriggerId>,
    /// By where the constants stand.
    keyed: Vec<(Vec<Path>, ByHash)>,
}

type ByHash = FxHashMap<u64, Vec<TriggerId>>;

impl Watchers {
    /// `unbound` has the slots of the atom's rule, with none bound.
    pub fn add(&mut self, atom: &AtomGoal, unbound: &Bound, trigger: TriggerId) {
        let (paths, key) = known_parts(&atom.arguments, unbound);
        let RelationWatchers { always, keyed } = self.0.entry(atom.relation).or_default();
        if paths.is_empty() {
            return always.push(trigger);
        }
        let position = keyed.iter().position(|(other, _)| *other == paths).unwrap_or(keyed.len());
        keyed.extend((position == keyed.len()).then(|| (paths, FxHashMap::default())));
        let constants = key.iter().map(|part| if let Expr::Constant(symbol) = part { *symbol } else { Symbol::ZERO });
        keyed[position].1.entry(hash_symbols(constants)).or_default().push(trigger);
    }

    /// Those that hold no constant.
    pub fn of_every_row(&self, relation: RelationId) -> &[TriggerId] {
        self.0.get(&relation).map_or(&[], |watchers| &watchers.always)
    }

    pub fn has_keys(&self, relation: RelationId) -> bool {
        self.0.get(&relation).is_some_and(|watchers| !watchers.keyed.is_empty())
    }

    /// Those whose constants may be the row's.
    pub fn of_row(&self, relation: RelationId, row: &[Symbol], symbols: &Symbols) -> impl Iterator<Item = TriggerId> {
        let keyed = self.0.get(&relation).into_iter().flat_map(|watchers| &watchers.keyed);
        keyed.filter_map(|(paths, triggers)| triggers.get(&hash_key(paths, row, symbols))).flatten().copied()
    }
}
