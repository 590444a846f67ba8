//! Lazy decomposition (Abío and Stuckey, CP 2012): a cardinality constraint that has given many reasons is replaced by the
//! clauses of a totalizer (Bailleux and Boufkhad, CP 2003).
//!
//! A reason from the constraint names the very literals that were false, and there are exponentially many such sets. A
//! totalizer has a variable for "at least so many of this half", and so on down, so one learnt clause covers them all.
//!
//! Each new variable is defined in both directions, so it adds no model, and constraints over the same literals share
//! it. Only the counts that a bound depends on are made. Unlike in the first paper, a constraint is replaced whole.

use rustc_hash::FxHashMap;

use super::cdcl::{Config, Conflict, Lit, State};
use super::context::Context;
use super::tuning::{DECOMPOSITION_PERIOD, LARGEST_TOTALIZER, LEAST_DECOMPOSED_SLACK, REASONS_PER_COUNT};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct NodeId(u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Node {
    Leaf(Lit),
    Pair(NodeId, NodeId),
}

#[derive(Default)]
struct Totalizers {
    /// Each with the number of its leaves.
    nodes: Vec<(Node, usize)>,
    ids: FxHashMap<Node, NodeId>,
    /// "At least so many of that node's leaves are true."
    counts: FxHashMap<(NodeId, usize), Lit>,
}

pub struct Decomposer {
    totalizers: Totalizers,
    /// In conflicts.
    due: u64,
}

impl Decomposer {
    pub fn new(stress: bool) -> Self {
        Self { totalizers: Totalizers::default(), due: if stress { 0 } else { DECOMPOSITION_PERIOD } }
    }

    /// Replaces the constraints that have earned it, if it is time to look. The assumptions stay.
    pub fn advance(&mut self, context: &mut Context) -> Result<(), Conflict> {
        let (conflicts, Config { stress, seed, .. }) =
            (context.solver.state.stats().conflicts, *context.solver.config());
        if conflicts < self.due {
            return Ok(());
        }
        self.due = conflicts + conflicts / 2 + if stress { 1 } else { DECOMPOSITION_PERIOD };
        context.solver.backtrack(0);
        context.solver.propagate()?;
        let (sums, state) = context.sums();
        let constraints = sums.hand_over(state, |len, may_be_false, reasons| {
            let size = len * (may_be_false + 1).min(len.saturating_sub(may_be_false));
            let is_fit = may_be_false >= LEAST_DECOMPOSED_SLACK && size <= LARGEST_TOTALIZER;
            if stress { reasons >= seed / 2 % 4 * 2 } else { is_fit && reasons > (REASONS_PER_COUNT * size) as u64 }
        });
        if constraints.is_empty() {
            return Ok(());
        }
        for (condition, sum) in constraints {
            let needed = (sum.bound.max(0) as u128).div_ceil(sum.terms[0].1 as u128) as usize;
            let holds = self.totalizers.at_least(state, sum.terms.iter().map(|&(lit, _)| lit).collect(), needed);
            state.load_clause([!condition, holds]);
        }
        state.finish_loading()?;
        context.solver.propagate()
    }
}

impl Totalizers {
    fn at_least(&mut self, state: &mut State, mut lits: Vec<Lit>, count: usize) -> Lit {
        lits.sort_unstable();
        // A lower and an upper bound on the same literals thus meet in one tree.
        let is_mirrored = lits[0].is_negative();
        lits.iter_mut().for_each(|lit| *lit = lit.negated_if(is_mirrored));
        let root = self.tree(&lits);
        self.count(state, root, if is_mirrored { (lits.len() + 1).saturating_sub(count) } else { count })
            .negated_if(is_mirrored)
    }

    fn tree(&mut self, lits: &[Lit]) -> NodeId {
        let node = match lits.split_at(lits.len() / 2) {
            ([], only) => Node::Leaf(only[0]),
            (left, right) => Node::Pair(self.tree(left), self.tree(right)),
        };
        *self.ids.entry(node).or_insert_with(|| {
            self.nodes.push((node, lits.len()));
            NodeId(self.nodes.len() as u32 - 1)
        })
    }

    fn count(&mut self, state: &mut State, id: NodeId, count: usize) -> Lit {
        let (left, right) = match self.nodes[id.0 as usize] {
            _ if count == 0 => return Lit::TRUE,
            (_, len) if count > len => return Lit::FALSE,
            (Node::Leaf(lit), _) => return lit,
            (Node::Pair(left, right), _) => (left, right),
        };
        if let Some(&known) = self.counts.get(&(id, count)) {
            return known;
        }
        let output = state.new_var().lit();
        self.counts.insert((id, count), output);
        let [left_len, right_len] = [left, right].map(|id| self.nodes[id.0 as usize].1);
        for on_left in count.saturating_sub(right_len)..=count.min(left_len) {
            let enough = [self.count(state, left, on_left), self.count(state, right, count - on_left)];
            state.load_clause([!enough[0], !enough[1], output]);
        }
        for on_left in (count - 1).saturating_sub(right_len)..=(count - 1).min(left_len) {
            let more = [self.count(state, left, on_left + 1), self.count(state, right, count - on_left)];
            state.load_clause([more[0], more[1], !output]);
        }
        output
    }
}
