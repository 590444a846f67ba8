//! Bounded variable elimination (Eén and Biere, SAT 2005): a variable's clauses give way to all their resolvents on it,
//! if those are no more, and have no more literals.
//!
//! Where some of the clauses define the variable as a conjunction, they need only be resolved with the others, and not
//! the others with each other. That also replaces a variable by a literal that equals it.

use super::extension::Extension;
use super::formula::{ClauseId, Formula};
use crate::solve::cdcl::{Lit, Var};
use crate::solve::groups::Groups;
use crate::solve::tuning::{LONGEST_RESOLVENT, MOST_RESOLUTIONS_PER_CLAUSE};

/// The clauses with one literal of the variable.
struct Side {
    defining: Vec<ClauseId>,
    others: Vec<ClauseId>,
}

impl Formula {
    /// Tells whether the variable is gone.
    pub fn eliminate(&mut self, var: Var, extension: &mut Extension) -> bool {
        let lit = var.lit();
        self.tidy(lit);
        self.tidy(!lit);
        let Some(resolvents) = self.resolvents(lit, self.count(lit) + self.count(!lit)) else { return false };
        let old: usize = self.with(lit).chain(self.with(!lit)).map(|id| self.lits(id).len()).sum();
        if resolvents.item_count() > old {
            return false;
        }
        for side in [lit, !lit] {
            for id in self.with(side).collect::<Vec<_>>() {
                extension.push(side, self.lits(id));
                self.remove(id);
            }
        }
        resolvents.iter().for_each(|resolvent| self.add(resolvent));
        true
    }

    /// `None` if they are more than `most`, or too long.
    fn resolvents(&mut self, lit: Lit, most: usize) -> Option<Groups<Lit>> {
        let mut resolvents = Groups::default();
        let mut resolve = |formula: &mut Self, left: &[ClauseId], right: &[ClauseId]| {
            (left.len() * right.len() <= MOST_RESOLUTIONS_PER_CLAUSE * most).then_some(())?;
            left.iter().try_for_each(|&id| formula.resolve(id, right, lit.var(), most, &mut resolvents))
        };
        let definition = self.definition(lit).or_else(|| self.definition(!lit));
        let is_equivalence = definition.as_ref().is_some_and(|[_, negation]| negation.defining.len() == 1);
        let is_long = |id: ClauseId| self.lits(id).len() > LONGEST_RESOLVENT;
        let is_pure = self.count(lit).min(self.count(!lit)) == 0;
        if !is_equivalence && !is_pure && self.with(lit).chain(self.with(!lit)).any(is_long) {
            return None;
        }
        if let Some([output, negation]) = definition {
            resolve(self, &output.defining, &negation.others)?;
            resolve(self, &negation.defining, &output.others)?;
        } else {
            let [left, right] = [lit, !lit].map(|side| self.with(side).collect::<Vec<_>>());
            resolve(self, &left, &right)?;
        }
        Some(resolvents)
    }

    fn resolve(
        &mut self,
        id: ClauseId,
        others: &[ClauseId],
        pivot: Var,
        most: usize,
        resolvents: &mut Groups<Lit>,
    ) -> Option<()> {
        self.marking(id, |formula, ticks| {
            *ticks += 2 * others.len() as u64;
            for &other in others.iter().filter(|&&other| !formula.clashes(other, pivot)) {
                let (left, right) = (formula.lits(id), formula.lits(other));
                let lits = left.iter().chain(right.iter().filter(|&&lit| !formula.is_marked(lit)));
                resolvents.push(lits.copied().filter(|lit| lit.var() != pivot));
                let len = resolvents[resolvents.len() - 1].len();
                *ticks += len as u64 / 4;
                let longest = LONGEST_RESOLVENT.max(left.len()).max(right.len());
                (resolvents.len() <= most && len <= longest).then_some(())?;
            }
            Some(())
        })
    }

    /// The clauses with a literal and those with its negation, if some of them say that it equals a conjunction.
    fn definition(&mut self, output: Lit) -> Option<[Side; 2]> {
        self.ticks += (self.count(output) + self.count(!output)) as u64;
        let implied = |id: ClauseId| match *self.lits(id) {
            [a, b] => Some(if a == !output { b } else { a }),
            _ => None,
        };
        let inputs: Vec<Lit> = self.with(!output).filter_map(implied).collect();
        inputs.iter().for_each(|&input| self.set_mark(input, true));
        let is_converse = |&id: &ClauseId| self.lits(id).iter().all(|&lit| lit == output || self.is_marked(!lit));
        let converse = self.with(output).filter(is_converse).min_by_key(|&id| self.lits(id).len());
        inputs.iter().for_each(|&input| self.set_mark(input, false));
        let converse = converse?;
        Some(self.marking(converse, |formula, _| {
            let is_input =
                |&id: &ClauseId| matches!(*formula.lits(id), [a, b] if [a, b].iter().all(|&it| formula.is_marked(!it)));
            let (defining, others) = formula.with(!output).partition(is_input);
            let uses = formula.with(output).filter(|&id| id != converse).collect();
            [Side { defining: vec![converse], others: uses }, Side { defining, others }]
        }))
    }
}
