//! A total assignment that knows which clauses it violates, and what each flip of a variable would do to their number.

use crate::solve::cdcl::{Lit, Var};
use crate::solve::groups::Groups;

#[derive(Clone, Copy, Default)]
struct Truth {
    /// How many of a clause's literals are true, and the exclusive or of their variables.
    count: u32,
    vars: u32,
    /// Its index among the violated clauses, if it is one.
    place: u32,
}

pub struct Assignment<'a> {
    clauses: &'a Groups<Lit>,
    /// By literal.
    occurrences: Groups<u32>,
    /// By variable: its true literal, and how many more clauses its flip would violate.
    pub values: Vec<Lit>,
    harms: Vec<i32>,
    truths: Vec<Truth>,
    violated: Vec<u32>,
    pub ticks: u64,
}

impl<'a> Assignment<'a> {
    pub fn new(clauses: &'a Groups<Lit>, values: Vec<Lit>) -> Self {
        let pairs =
            || clauses.iter().zip(0..).flat_map(|(lits, clause)| lits.iter().map(move |lit| (lit.index(), clause)));
        let mut assignment = Self {
            clauses,
            occurrences: Groups::collect(2 * values.len(), pairs),
            harms: vec![0; values.len()],
            values,
            truths: vec![Truth::default(); clauses.len()],
            violated: Vec::new(),
            ticks: 0,
        };
        (0..clauses.len() as u32).for_each(|clause| assignment.violate(clause));
        (0..assignment.values.len()).for_each(|index| assignment.satisfy(assignment.values[index]));
        assignment
    }

    #[inline]
    pub fn is_true(&self, lit: Lit) -> bool {
        self.values[lit.var().index()] == lit
    }

    #[inline]
    pub fn harm(&self, var: Var) -> i32 {
        self.harms[var.index()]
    }

    pub fn violated_count(&self) -> usize {
        self.violated.len()
    }

    #[inline]
    pub fn violated(&self, index: usize) -> &'a [Lit] {
        &self.clauses[self.violated[index] as usize]
    }

    /// The literal is false.
    pub fn make_true(&mut self, lit: Lit) {
        let var = lit.var().index();
        self.values[var] = lit;
        self.satisfy(lit);
        for index in 0..self.occurrences[(!lit).index()].len() {
            let clause = self.occurrences[(!lit).index()][index];
            let truth = &mut self.truths[clause as usize];
            (truth.count, truth.vars) = (truth.count - 1, truth.vars ^ var as u32);
            if truth.count == 0 {
                self.harms[var] -= 1;
                self.violate(clause);
            } else if truth.count == 1 {
                self.harms[truth.vars as usize] += 1;
            }
        }
        self.ticks += (self.occurrences[lit.index()].len() + self.occurrences[(!lit).index()].len()) as u64 / 2;
    }

    fn violate(&mut self, clause: u32) {
        self.truths[clause as usize].place = self.violated.len() as u32;
        self.violated.push(clause);
        self.clauses[clause as usize].iter().for_each(|lit| self.harms[lit.var().index()] -= 1);
    }

    fn satisfy(&mut self, lit: Lit) {
        let var = lit.var().index();
        for &clause in &self.occurrences[lit.index()] {
            let truth = &mut self.truths[clause as usize];
            let Truth { count, vars, place } = *truth;
            (truth.count, truth.vars) = (count + 1, vars ^ var as u32);
            if count == 0 {
                self.clauses[clause as usize].iter().for_each(|lit| self.harms[lit.var().index()] += 1);
                self.harms[var] += 1;
                self.violated.swap_remove(place as usize);
                if let Some(&moved) = self.violated.get(place as usize) {
                    self.truths[moved as usize].place = place;
                }
            } else if count == 1 {
                self.harms[vars as usize] -= 1;
            }
        }
    }
}
