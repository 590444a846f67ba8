//! Reads clauses as a problem over choices: sets of literals of which exactly one is true.

use crate::solve::cdcl::{Lit, State};
use crate::solve::groups::Groups;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ChoiceId(u32);

pub struct Choices {
    members: Groups<Lit>,
    /// By literal. No variable is in two choices.
    owners: Vec<Option<ChoiceId>>,
    /// The clauses that do not hold by the choices alone.
    pub clauses: Groups<Lit>,
}

impl Choices {
    /// The trail is at the root, and propagated.
    pub fn find(state: &State) -> Self {
        let owners = vec![None; 2 * state.var_count()];
        let mut choices = Self { members: Groups::default(), owners, clauses: Groups::default() };
        let mut is_member = vec![false; choices.owners.len()];
        state.for_each_permanent_clause(|clause| {
            if clause.len() > 2 && clause.iter().all(|&lit| choices.owner(lit).or(choices.owner(!lit)).is_none()) {
                clause.iter().for_each(|lit| is_member[lit.index()] = true);
                let excluded =
                    |lit: &Lit| state.implied_by(*lit).iter().filter(|&&other| is_member[(!other).index()]).count();
                if clause.iter().all(|lit| excluded(lit) + 1 >= clause.len()) {
                    choices.add(clause);
                }
                clause.iter().for_each(|lit| is_member[lit.index()] = false);
            }
        });
        state.for_each_permanent_clause(|clause| {
            if !choices.holds(clause) {
                choices.clauses.push(clause.iter().copied());
            }
        });
        choices
    }

    fn add(&mut self, members: &[Lit]) {
        members.iter().for_each(|lit| self.owners[lit.index()] = Some(ChoiceId(self.members.len() as u32)));
        self.members.push(members.iter().copied());
    }

    fn holds(&self, clause: &[Lit]) -> bool {
        let is_whole =
            |id| self.members(id).len() == clause.len() && clause.iter().all(|&lit| self.owner(lit) == Some(id));
        match *clause {
            [a, b] => self.owner(!a).is_some() && self.owner(!a) == self.owner(!b),
            _ => clause.first().and_then(|&lit| self.owner(lit)).is_some_and(is_whole),
        }
    }

    #[inline]
    pub fn owner(&self, lit: Lit) -> Option<ChoiceId> {
        self.owners[lit.index()]
    }

    #[inline]
    pub fn members(&self, id: ChoiceId) -> &[Lit] {
        &self.members[id.0 as usize]
    }

    pub fn iter(&self) -> impl Iterator<Item = &[Lit]> {
        self.members.iter()
    }
}
