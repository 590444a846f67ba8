//! The solver that lasts from step to step, and keeps all that it learns.
//!
//! Each step is completed on its own, which is right since it gives no rule to an earlier atom. An external atom is a
//! free variable that each search assumes to have its value, until a step defines or releases it. Nothing else is ever
//! added, so every clause follows from the steps so far, and so from any that come later.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::control::Control;
use crate::program::{self, Atom, Body, External, LogicProgram, Rule, Rules};
use crate::solve::Options;
use crate::solve::cdcl::{ClauseKind, Config, Conflict, Interrupt, Lit, State};
use crate::solve::completion::{self, AtomLits, Completion, Extension};
use crate::solve::context::{Blueprint, Context};
use crate::solve::propagators::{Installed, Sums};
use crate::solve::values::Growth;

pub struct Kept {
    pub context: Context,
    pub installed: Installed,
    values: Option<Growth>,
    /// How much of the program it has.
    rules: usize,
    heuristics: usize,
    edges: usize,
    pub recodings: u32,
    externals: Vec<Atom>,
    /// Linked lists of the atoms that share a variable: by variable the last, and by atom the one before.
    last_atoms: Vec<Atom>,
    earlier_atoms: Vec<Atom>,
    /// The atoms that had a value when they came, and how much of the trail has been told.
    settled: Vec<program::Lit>,
    told: usize,
}

/// A step's rules with dense numbers of their own: first the new atoms, then the earlier ones that they mention.
struct Renumbered {
    step: LogicProgram,
    first: usize,
    earlier: FxHashMap<Atom, Atom>,
    /// The earlier atoms that have a rule.
    defined: FxHashSet<Atom>,
}

impl Renumbered {
    fn new(rules: &Rules, first_rule: usize, first: usize) -> Self {
        let step = LogicProgram { rules: Rules::with_atoms(rules.atom_count() + 1 - first), ..LogicProgram::default() };
        let mut this = Self { step, first, earlier: FxHashMap::default(), defined: FxHashSet::default() };
        let (mut head, mut lits) = (Vec::new(), Vec::new());
        for rule in (first_rule..rules.len()).map(|index| rules.get(index)) {
            this.defined.extend(rule.head.iter().filter(|atom| atom.index() < first));
            head.clear();
            head.extend(rule.head.iter().map(|&atom| this.own(atom)));
            lits.clear();
            for lit in rule.body.lits() {
                let own = this.own(lit.atom()).lit();
                lits.push(if lit.is_negative() { !own } else { own });
            }
            let body = match rule.body {
                Body::All(_) => Body::All(&lits),
                Body::AtLeast { bound, weights, .. } => Body::AtLeast { bound, lits: &lits, weights },
            };
            this.step.rules.push(Rule { is_choice: rule.is_choice, head: &head, body });
        }
        this
    }

    fn own(&mut self, atom: Atom) -> Atom {
        match atom.index().checked_sub(self.first) {
            Some(offset) => Atom::from_index(1 + offset),
            None if atom == Atom::TRUE => atom,
            None => *self.earlier.entry(atom).or_insert_with(|| self.step.rules.new_atom()),
        }
    }
}

impl Kept {
    pub fn new(options: &Options, recodings: u32) -> Self {
        let (mut state, mut lits) = (State::default(), AtomLits::default());
        state.expect_batches();
        lits.extend(&[Lit::TRUE]);
        let blueprint = Blueprint {
            directives: Arc::default(),
            options: options.clone(),
            bound: Vec::new(),
            one_model_suffices: false,
            needs_literals: false,
        };
        let config = Config { learning: true, ..options.config() };
        let context = Context::new(
            Completion::of_clauses(state, Sums::default(), lits),
            &blueprint,
            config,
            Interrupt::default(),
        );
        let (installed, values, externals, last_atoms, settled) = Default::default();
        let earlier_atoms = vec![Atom::TRUE];
        Self {
            context,
            installed,
            values,
            rules: 0,
            heuristics: 0,
            edges: 0,
            recodings,
            externals,
            last_atoms,
            earlier_atoms,
            settled,
            told: 0,
        }
    }

    /// Catches up with the closed steps, and goes to the root. If it is stopped, it returns `None` and is of no more use.
    pub fn load(
        &mut self,
        program: &LogicProgram,
        options: &Options,
        control: &Control,
    ) -> Option<Result<(), Conflict>> {
        let solver = &mut self.context.solver;
        solver.assume([]);
        if solver.propagate().is_err() {
            return Some(Err(Conflict));
        }
        let (first, first_var) = (self.context.lits.len(), solver.state.var_count());
        let mut renumbered =
            Renumbered::new(&program.rules, std::mem::replace(&mut self.rules, program.rules.len()), first);
        let lits = self.first_lits(program, &mut renumbered, options);
        let solver = &mut self.context.solver;
        let extension =
            Extension::load((&renumbered.step, &program.values), lits, solver.propagator(Sums::ID), options, control)?;
        self.context.lits.extend(&extension.lits[1..=program.rules.atom_count() - first]);
        self.link_atoms(first);
        Some(self.add_propagators(program, extension, &renumbered.defined, first_var))
    }

    /// The literals that the step's atoms have before it is completed.
    fn first_lits(
        &mut self,
        program: &LogicProgram,
        renumbered: &mut Renumbered,
        options: &Options,
    ) -> Vec<Option<Lit>> {
        let (Context { solver, lits, .. }, first) = (&mut self.context, renumbered.first);
        let mut given = vec![None; renumbered.step.rules.atom_count()];
        renumbered.earlier.iter().for_each(|(atom, own)| given[own.index()] = Some(lits.of(atom.lit())));
        let new = &program.externals[program.externals.partition_point(|(atom, _)| atom.index() < first)..];
        renumbered.step.externals = new.iter().map(|&(atom, _)| (renumbered.own(atom), External::Free)).collect();
        if !program.values.domains.is_empty() {
            let values = self.values.get_or_insert_with(|| Growth::install(solver, options.eager_limit));
            let constraints = values.new_constraints(&program.values).iter();
            renumbered.step.values.constraints =
                constraints.map(|(atom, it)| (renumbered.own(*atom), it.clone())).collect();
            for (atom, lit) in values.add_variables(solver, &program.values, !program.heuristics.is_empty()) {
                given[renumbered.own(atom).index()] = Some(lit);
            }
        }
        given
    }

    fn add_propagators(
        &mut self,
        program: &LogicProgram,
        extension: Extension,
        defined: &FxHashSet<Atom>,
        first_var: usize,
    ) -> Result<(), Conflict> {
        let Context { solver, lits, .. } = &mut self.context;
        solver.propagate()?;
        let open = program.externals.iter().map(|&(atom, _)| atom).collect();
        for atom in std::mem::replace(&mut self.externals, open) {
            if self.externals.binary_search(&atom).is_err() && !defined.contains(&atom) {
                solver.state.add_clause(&[!lits.of(atom.lit())], ClauseKind::Permanent)?;
            }
        }
        solver.propagate()?;
        let heuristics = &program.heuristics[std::mem::replace(&mut self.heuristics, program.heuristics.len())..];
        self.installed.add_heuristics(solver, heuristics, lits);
        if std::mem::replace(&mut self.edges, program.edges.len()) < program.edges.len() {
            self.installed.set_edges(solver, &program.edges, lits);
        }
        self.installed.add_loops(solver, &Arc::new(extension.loops));
        solver.propagate()?;
        if let Some(values) = &mut self.values {
            values.add_constraints(
                solver,
                &program.values,
                &|atom| lits.of(atom.lit()),
                &extension.assignments,
                first_var,
            )?;
            (self.context.values, self.context.variable_count) = (Some(values.id), program.values.domains.len() as u32);
        }
        self.context.atom_var_count = self.context.solver.state.var_count();
        Ok(())
    }

    fn link_atoms(&mut self, first: usize) {
        let Context { solver, lits, .. } = &self.context;
        self.last_atoms.resize(solver.state.var_count(), Atom::TRUE);
        for atom in (first..lits.len()).map(Atom::from_index) {
            let lit = lits.of(atom.lit());
            match solver.state.value(lit) {
                Some(holds) => {
                    self.settled.push(if holds { atom.lit() } else { !atom.lit() });
                    self.earlier_atoms.push(Atom::TRUE);
                }
                None => self.earlier_atoms.push(std::mem::replace(&mut self.last_atoms[lit.var().index()], atom)),
            }
        }
    }

    /// The literals that hold at the root, and have not been told before. The solver is there.
    pub fn take_settled(&mut self) -> Vec<program::Lit> {
        let Context { solver, lits, .. } = &self.context;
        let trail = solver.state.trail();
        for fact in &trail[std::mem::replace(&mut self.told, trail.len())..] {
            let mut atom = self.last_atoms.get(fact.var().index()).copied().unwrap_or(Atom::TRUE);
            while atom != Atom::TRUE {
                self.settled.push(if lits.of(atom.lit()) == *fact { atom.lit() } else { !atom.lit() });
                atom = self.earlier_atoms[atom.index()];
            }
        }
        std::mem::take(&mut self.settled)
    }

    /// All that it has learnt, for a search in which the assumptions are facts. `None` if there are values, whose
    /// literals mean nothing without their propagator.
    pub fn copy(&mut self, program: &LogicProgram, assumptions: &[program::Lit]) -> Option<Completion> {
        self.values.is_none().then_some(())?;
        let Context { solver, lits, .. } = &mut self.context;
        solver.assume([]);
        // A conflict stays in the state.
        let _ = solver.propagate();
        let mut state = solver.state.copy_with_first_propagator();
        let _ = assumptions.iter().try_for_each(|&lit| state.add_clause(&[lits.of(lit)], ClauseKind::Permanent));
        let choices =
            if program.objectives.is_empty() { Vec::new() } else { completion::choices(&program.rules, lits) };
        let clauses = Completion::of_clauses(state, solver.peek::<Sums>(Sums::ID).clone(), lits.clone());
        Some(Completion { loops: self.installed.loops(solver), choices, ..clauses })
    }
}
