//! Failed-literal probing, at the root; and lookahead, which probes before each decision (Simons, Niemelä and Soininen,
//! Artificial Intelligence 2002; Anger et al., *The nomore++ approach to answer set solving*).
//!
//! A literal *fails* if propagation refutes it. A probe that does not fail is undone without saving its phases, and
//! what it implied is not probed in the same round. Unlike in smodels, probes give no scores to choose by, and one that
//! fails before a decision is resolved like any other conflict.

use super::{ClauseKind, Conflict, Lit, Solver};
use crate::solve::tuning::PROBING_REWARD;

#[derive(Debug, Default)]
pub(super) struct Probes {
    lits: Vec<Lit>,
    /// A round starts where the last one found a conflict.
    next: usize,
    round: u64,
    /// By literal: the last round in which a probe made it true without a conflict, so that it cannot fail itself.
    implied_in: Vec<u64>,
}

impl Solver {
    /// Has search try these literals before each decision, and decide on their variables first.
    pub fn set_probes(&mut self, lits: Vec<Lit>) {
        lits.iter().for_each(|lit| self.state.set_class(lit.var(), 1));
        self.probes = Probes { lits, implied_in: vec![0; self.state.trail.values.len()], ..Probes::default() };
    }

    /// What propagation makes true with some literals, or `None` if it fails. The solver is at the root, and stays there.
    pub fn consequences_of(&mut self, lits: &[Lit]) -> Result<Option<Vec<Lit>>, Conflict> {
        let start = self.state.trail.lits.len();
        let is_consistent = lits.iter().all(|&lit| {
            self.state.value(lit).unwrap_or_else(|| {
                self.state.trail.decide(lit, false);
                self.propagate().is_ok()
            })
        });
        let consequences = is_consistent.then(|| self.state.trail.lits[start..].to_vec());
        self.retract(0);
        self.propagate().map(|()| consequences)
    }

    /// Whether propagation shows that a literal is true with none of the others. The solver is at the root.
    pub fn excludes(&mut self, lit: Lit, others: &[Lit]) -> Result<bool, Conflict> {
        let is_possible = self.state.value(lit).unwrap_or_else(|| {
            self.state.trail.decide(lit, false);
            self.propagate().is_ok()
        });
        let excludes = !is_possible || others.iter().all(|&other| self.state.is_false(other));
        self.retract(0);
        self.propagate().map(|()| excludes)
    }

    /// Makes a literal false for good if it fails. The solver is at the root.
    pub fn probe(&mut self, lit: Lit) -> Result<(), Conflict> {
        self.propagate()?;
        if self.consequences_of(&[lit])?.is_none() { self.refute(lit) } else { self.propagate() }
    }

    fn refute(&mut self, lit: Lit) -> Result<(), Conflict> {
        self.state.add_clause(&[!lit], ClauseKind::Permanent)?;
        self.propagate()
    }

    /// Probes the literals that have binary clauses, for so many ticks, or longer while they fail. At the root.
    pub fn refute_failed_literals(&mut self, budget: u64) -> Result<(), Conflict> {
        let (mut limit, most) = (self.state.stats.ticks + budget, self.state.stats.ticks + PROBING_REWARD * budget);
        let mut is_implied = vec![false; self.state.trail.values.len()];
        for lit in (0..is_implied.len()).map(Lit::from_index) {
            let start = self.state.stats.ticks;
            if start > limit || self.interrupt.is_raised() {
                break;
            }
            if is_implied[lit.index()] || self.state.value(lit).is_some() || self.state.implied_by(lit).is_empty() {
                continue;
            }
            if let Some(consequences) = self.consequences_of(&[lit])? {
                consequences.iter().for_each(|implied| is_implied[implied.index()] = true);
            } else {
                self.refute(lit)?;
                limit = (limit + PROBING_REWARD * (self.state.stats.ticks - start)).min(most);
            }
        }
        Ok(())
    }

    /// A probe that fails is left in place as a decision, for search to resolve like any other conflict.
    #[inline]
    pub(super) fn look_ahead(&mut self) -> Result<(), Conflict> {
        self.probes.round += 1;
        for _ in 0..self.probes.lits.len() {
            let Probes { lits, next, round, implied_in } = &mut self.probes;
            let probe = lits[*next];
            *next = (*next + 1) % lits.len();
            if self.state.value(probe).is_some() || implied_in[probe.index()] == *round {
                continue;
            }
            if self.interrupt.is_raised() {
                break;
            }
            let (level, start) = (self.state.level(), self.state.trail.lits.len());
            self.state.trail.decide(probe, false);
            self.propagate()?;
            for lit in &self.state.trail.lits[start..] {
                if let Some(round) = self.probes.implied_in.get_mut(lit.index()) {
                    *round = self.probes.round;
                }
            }
            self.retract(level);
            self.propagate()?;
        }
        Ok(())
    }
}
