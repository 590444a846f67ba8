//! The part of a program that lies on positive cycles. Its atoms and bodies have dense numbers of their own, since
//! several of them may share a literal.

use std::sync::Arc;

use crate::solve::cdcl::{Lit, State};
use crate::solve::groups::Groups;

/// A rule as one component sees it.
#[derive(Clone, Debug)]
pub struct LoopBody {
    /// The body holds, and no head atom of a disjunction outside the component does.
    pub lit: Lit,
    pub is_choice: bool,
    pub weights: Option<Box<Weights>>,
}

#[derive(Clone, Debug)]
pub struct Weights {
    pub bound: i64,
    /// One for each inner atom.
    pub inner: Vec<i64>,
    pub outer: Vec<(Lit, i64)>,
}

#[derive(Clone, Debug, Default)]
pub struct LoopGraph {
    pub atoms: Vec<Lit>,
    pub bodies: Vec<LoopBody>,
    /// By body: its head atoms in the component.
    pub heads: Groups<u32>,
    /// By body: its positive atoms in the component.
    pub inner: Groups<u32>,
    /// By atom: the inverses of those two.
    pub supports: Groups<u32>,
    pub dependents: Groups<u32>,
    /// The atoms of each component in which a disjunction has two head atoms.
    pub head_cycles: Groups<u32>,
    /// In atoms.
    pub largest_component: usize,
}

impl LoopGraph {
    /// Adds the components of another graph, whose atoms and bodies get the next numbers.
    pub fn grow(whole: &mut Arc<Self>, part: &Arc<Self>) {
        if whole.atoms.is_empty() {
            return *whole = Arc::clone(part);
        }
        let whole = Arc::make_mut(whole);
        let (atoms, bodies) = (whole.atoms.len(), whole.bodies.len());
        whole.atoms.extend_from_slice(&part.atoms);
        whole.bodies.extend_from_slice(&part.bodies);
        whole.heads.append(&part.heads, atoms);
        whole.inner.append(&part.inner, atoms);
        whole.supports.append(&part.supports, bodies);
        whole.dependents.append(&part.dependents, bodies);
        whole.head_cycles.append(&part.head_cycles, atoms);
        whole.largest_component = whole.largest_component.max(part.largest_component);
    }

    /// All that it speaks of.
    pub fn lits(&self) -> impl Iterator<Item = Lit> {
        let outer = self.bodies.iter().flat_map(|body| &body.weights).flat_map(|weights| &weights.outer);
        self.atoms.iter().chain(self.bodies.iter().map(|body| &body.lit)).chain(outer.map(|(lit, _)| lit)).copied()
    }

    /// The true literals that take weight from a weight body.
    pub fn lost_weight<'a>(&'a self, state: &'a State, body: usize) -> impl Iterator<Item = Lit> + 'a {
        let outer = self.bodies[body].weights.iter().flat_map(|weights| &weights.outer).map(|&(lit, _)| lit);
        let inner = self.inner[body].iter().map(|&atom| self.atoms[atom as usize]);
        outer.chain(inner).filter(|&lit| state.is_false(lit)).map(|lit| !lit)
    }

    /// Whether a body cannot hold without the atoms of a set, whatever else is true.
    pub fn depends_on(&self, body: usize, is_member: &[bool]) -> bool {
        let mut inner = self.inner[body].iter().map(|&atom| is_member[atom as usize]);
        let Some(weights) = &self.bodies[body].weights else { return inner.any(|is_member| is_member) };
        let others = inner.zip(&weights.inner).filter(|(is_member, _)| !is_member).map(|(_, weight)| weight);
        others.chain(weights.outer.iter().map(|(_, weight)| weight)).sum::<i64>() < weights.bound
    }
}
