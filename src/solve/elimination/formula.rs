//! Clauses with a full list of occurrences for each literal, which is what elimination needs and search does not.

use crate::solve::cdcl::{Lit, Var};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ClauseId(u32);

#[derive(Clone, Copy)]
struct Clause {
    start: u32,
    len: u32,
    /// A bit for each variable, modulo 32.
    signature: u32,
    is_removed: bool,
}

/// A set of variables that can be listed.
pub struct VarSet {
    members: Vec<Var>,
    is_member: Vec<bool>,
}

impl VarSet {
    fn new(var_count: usize) -> Self {
        Self { members: Vec::new(), is_member: vec![false; var_count] }
    }

    #[inline]
    fn insert(&mut self, var: Var) {
        if !std::mem::replace(&mut self.is_member[var.index()], true) {
            self.members.push(var);
        }
    }

    #[inline]
    pub fn contains(&self, var: Var) -> bool {
        self.is_member[var.index()]
    }

    pub fn take(&mut self) -> Vec<Var> {
        self.members.iter().for_each(|var| self.is_member[var.index()] = false);
        std::mem::take(&mut self.members)
    }
}

/// No clause has a variable twice. Between two steps of elimination, no literal is marked.
pub struct Formula {
    lits: Vec<Lit>,
    clauses: Vec<Clause>,
    removed: usize,
    /// By literal. They may still list clauses that are removed.
    occurrences: Vec<Vec<ClauseId>>,
    counts: Vec<u32>,
    is_marked: Vec<bool>,
    /// The variables of new or shorter clauses, and those that have lost an occurrence.
    pub gained: VarSet,
    pub changed: VarSet,
    pub ticks: u64,
}

fn signature(lits: &[Lit]) -> u32 {
    lits.iter().fold(0, |bits, lit| bits | 1 << (lit.var().index() % 32))
}

impl Formula {
    pub fn new(var_count: usize) -> Self {
        Self {
            lits: Vec::new(),
            clauses: Vec::new(),
            removed: 0,
            occurrences: vec![Vec::new(); 2 * var_count],
            counts: vec![0; 2 * var_count],
            is_marked: vec![false; 2 * var_count],
            gained: VarSet::new(var_count),
            changed: VarSet::new(var_count),
            ticks: 0,
        }
    }

    pub fn add(&mut self, lits: &[Lit]) {
        let (id, start, len) = (ClauseId(self.clauses.len() as u32), self.lits.len() as u32, lits.len() as u32);
        self.clauses.push(Clause { start, len, signature: signature(lits), is_removed: false });
        self.lits.extend_from_slice(lits);
        for lit in lits {
            self.occurrences[lit.index()].push(id);
            self.counts[lit.index()] += 1;
            self.gained.insert(lit.var());
            self.changed.insert(lit.var());
        }
    }

    pub fn remove(&mut self, id: ClauseId) {
        self.clauses[id.0 as usize].is_removed = true;
        self.removed += 1;
        for lit in &self.lits[self.range(id)] {
            self.counts[lit.index()] -= 1;
            self.changed.insert(lit.var());
        }
    }

    #[inline]
    fn range(&self, id: ClauseId) -> std::ops::Range<usize> {
        let Clause { start, len, .. } = self.clauses[id.0 as usize];
        start as usize..(start + len) as usize
    }

    #[inline]
    pub fn lits(&self, id: ClauseId) -> &[Lit] {
        &self.lits[self.range(id)]
    }

    #[inline]
    pub fn is_removed(&self, id: ClauseId) -> bool {
        self.clauses[id.0 as usize].is_removed
    }

    /// False only if the first clause has a variable that the second has not.
    #[inline]
    pub fn may_lie_within(&self, small: ClauseId, large: ClauseId) -> bool {
        let (small, large) = (self.clauses[small.0 as usize], self.clauses[large.0 as usize]);
        small.len <= large.len && small.signature & !large.signature == 0
    }

    pub fn len(&self) -> usize {
        self.clauses.len() - self.removed
    }

    pub fn ids(&self) -> impl Iterator<Item = ClauseId> {
        (0..self.clauses.len() as u32).map(ClauseId).filter(|&id| !self.is_removed(id))
    }

    #[inline]
    pub fn count(&self, lit: Lit) -> usize {
        self.counts[lit.index()] as usize
    }

    /// Drops the removed clauses from a literal's list.
    pub fn tidy(&mut self, lit: Lit) {
        let list = &mut self.occurrences[lit.index()];
        if list.len() != self.counts[lit.index()] as usize {
            self.ticks += list.len() as u64;
            list.retain(|id| !self.clauses[id.0 as usize].is_removed);
        }
    }

    #[inline]
    pub fn with(&self, lit: Lit) -> impl Iterator<Item = ClauseId> {
        self.occurrences[lit.index()].iter().copied().filter(|&id| !self.is_removed(id))
    }

    #[inline]
    pub fn set_mark(&mut self, lit: Lit, is_marked: bool) {
        self.is_marked[lit.index()] = is_marked;
    }

    #[inline]
    pub fn is_marked(&self, lit: Lit) -> bool {
        self.is_marked[lit.index()]
    }
    /// Runs a test while the literals of a clause are marked.
    pub fn marking<T>(&mut self, id: ClauseId, test: impl FnOnce(&Self, &mut u64) -> T) -> T {
        let (range, mut ticks) = (self.range(id), 0);
        self.lits[range.clone()].iter().for_each(|lit| self.is_marked[lit.index()] = true);
        let result = test(self, &mut ticks);
        self.ticks += ticks + 1 + range.len() as u64 / 4;
        self.lits[range].iter().for_each(|lit| self.is_marked[lit.index()] = false);
        result
    }

    /// Whether a clause and the marked one are opposite in another variable than this, which makes their resolvent true.
    #[inline]
    pub fn clashes(&self, id: ClauseId, pivot: Var) -> bool {
        self.lits(id).iter().any(|&lit| lit.var() != pivot && self.is_marked(!lit))
    }
}
