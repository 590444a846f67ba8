//! Clark's completion (Clark, 1978), with variables for bodies as in clasp (Gebser, Kaufmann and Schaub, Artificial
//! Intelligence 2012): from rules to clauses and sums, whose models are the supported models of the program.
//!
//! Every variable that stands for no atom is a function of the atoms, so no answer set is found twice. If the program
//! is *tight*, which is to say without positive cycles, those models are its answer sets. Otherwise the propagators for
//! unfounded sets and minimality reject the rest.
//!
//! Equivalent atoms and bodies share a variable (Gebser, Kaufmann, Neumann and Schaub, ECAI 2008). Unlike there, this
//! takes one depth-first pass and does not run to a fixpoint. The bodies of constraints get no variable, nor do those
//! of an atom whose definition is small enough to multiply out.

mod assignments;
mod atoms;
mod bodies;
mod cycles;
mod gates;
mod known;
mod sufficient;

use std::sync::Arc;

use itertools::Itertools;
use rustc_hash::FxHashMap;

pub use self::assignments::Assignments;
pub use self::bodies::as_sum;
use self::gates::Gates;
use super::cdcl::{Lit, State};
use super::groups::Groups;
use super::propagators::{LoopGraph, Sums, SupportedChoices};
use super::{Choose, Lookahead, Options};
use crate::control::Control;
use crate::program::{self, LogicProgram, Rules, Values};

/// The solver's literal for each atom. Equivalent atoms share a variable, and decided ones have none.
#[derive(Clone, Debug, Default)]
pub struct AtomLits(Arc<Vec<Lit>>);

impl AtomLits {
    /// As `clone_from`, but free when the two are the same already.
    pub fn follow(&mut self, other: &Self) {
        if !Arc::ptr_eq(&self.0, &other.0) {
            *self = other.clone();
        }
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// For the atoms that follow.
    pub fn extend(&mut self, lits: &[Lit]) {
        Arc::make_mut(&mut self.0).extend_from_slice(lits);
    }

    #[inline]
    pub fn of(&self, lit: program::Lit) -> Lit {
        self.0[lit.atom().index()].negated_if(lit.is_negative())
    }
}

/// A program as the solver holds it.
#[derive(Clone)]
pub struct Completion {
    pub state: State,
    pub sums: Sums,
    pub lits: AtomLits,
    pub loops: Arc<LoopGraph>,
    /// What lookahead tries.
    pub probes: Vec<Lit>,
    pub supported: Option<SupportedChoices>,
    pub assignments: Vec<Assignments>,
    /// The atoms of choices and disjunctions, if there is an objective.
    pub choices: Vec<Lit>,
}

struct Completer<'a> {
    rules: &'a Rules,
    /// By atom: the rules that have it in their heads.
    definitions: Groups<u32>,
    /// By atom: its component of the positive dependency graph. Empty for a tight program.
    components: Vec<u32>,
    gates: Gates,
    lits: Vec<Option<Lit>>,
    /// By rule, for those that would be costly to look up again: its body, and "at most one head atom is true".
    body_lits: FxHashMap<u32, Lit>,
    lone_head_lits: FxHashMap<u32, Lit>,
    preprocessing: bool,
}

/// What a step adds to a solver, besides its clauses and sums.
pub struct Extension {
    /// By the step's own numbers for its atoms.
    pub lits: Vec<Lit>,
    pub loops: LoopGraph,
    pub assignments: Vec<Assignments>,
}

impl<'a> Completer<'a> {
    fn new(rules: &'a Rules, state: State, lits: Vec<Option<Lit>>, options: &Options) -> Self {
        let heads =
            || rules.iter().zip(0..).flat_map(|(rule, index)| rule.head.iter().map(move |atom| (atom.index(), index)));
        let definitions = Groups::collect(rules.atom_count(), heads);
        Self {
            components: cycles::components(rules, &definitions),
            definitions,
            rules,
            gates: Gates::new(state),
            lits,
            body_lits: FxHashMap::default(),
            lone_head_lits: FxHashMap::default(),
            preprocessing: options.preprocessing,
        }
    }

    fn complete(&mut self, program: &LogicProgram, control: &Control) -> Option<()> {
        let needless = if self.preprocessing { self.drop_needless_supports() } else { Vec::new() };
        self.start_atoms(program);
        self.define_atoms(control)?;
        self.add_constraints_and_disjunctions(&needless, control)
    }
}

impl Extension {
    /// Completes one more step, in a state that is at the root. An atom that has a literal keeps it, and is left free
    /// unless the step has a rule for it. When asked to stop, it returns `None` and leaves the state empty.
    pub fn load(
        (step, values): (&LogicProgram, &Values),
        lits: Vec<Option<Lit>>,
        (sums, state): (&mut Sums, &mut State),
        options: &Options,
        control: &Control,
    ) -> Option<Self> {
        let mut completer = Completer::new(&step.rules, std::mem::take(state), lits, options);
        completer.complete(step, control)?;
        let (loops, assignments) = (completer.loop_graph(), completer.assignments(&step.values.constraints, values));
        let lits = completer.lits.iter().map(|lit| lit.unwrap_or(Lit::FALSE)).collect();
        *state = completer.gates.finish(sums);
        Some(Self { lits, loops, assignments })
    }
}

impl Completion {
    pub fn of_clauses(state: State, sums: Sums, lits: AtomLits) -> Self {
        let (loops, probes, supported, assignments, choices) = Default::default();
        Self { state, sums, lits, loops, probes, supported, assignments, choices }
    }

    /// Takes the rules out of the program. Returns `None` when asked to stop.
    pub fn new(program: &mut LogicProgram, options: &Options, control: &Control) -> Option<Self> {
        let rules = std::mem::take(&mut program.rules);
        let mut completer = Completer::new(&rules, State::default(), vec![None; rules.atom_count()], options);
        completer.complete(program, control)?;
        let loops = Arc::new(completer.loop_graph());
        let assignments = completer.assignments(&program.values.constraints, &program.values);
        let needs_bodies = options.lookahead.is_some() || options.choose == Choose::Supported;
        let bodies = if needs_bodies { completer.all_bodies() } else { Vec::new() };
        let lits = AtomLits(Arc::new(completer.lits.iter().map(|lit| lit.unwrap_or(Lit::FALSE)).collect()));
        let gates = { completer }.gates;
        let probes = options.lookahead.map_or(Vec::new(), |lookahead| probes(lookahead, &lits.0, &bodies));
        let supported = (options.choose == Choose::Supported).then(|| SupportedChoices::new(&rules, bodies, &lits));
        let choices = if program.objectives.is_empty() { Vec::new() } else { choices(&rules, &lits) };
        drop(rules);
        let mut sums = Sums::default();
        let state = gates.finish(&mut sums);
        Some(Self { state, sums, lits, loops, probes, supported, assignments, choices })
    }
}

/// The atoms of choices and disjunctions.
pub fn choices(rules: &Rules, lits: &AtomLits) -> Vec<Lit> {
    let guessed = rules.iter().filter(|rule| rule.is_choice || rule.head.len() > 1).flat_map(|rule| rule.head);
    guessed.map(|atom| lits.of(atom.lit())).sorted_unstable().dedup().collect()
}

/// A false atom falsifies all its bodies, and a true body makes its head true. So hybrid lookahead needs one value
/// of each, where a uniform one needs both.
fn probes(lookahead: Lookahead, atoms: &[Lit], bodies: &[Lit]) -> Vec<Lit> {
    let both_ways = |lits: &[Lit]| lits.iter().flat_map(|&lit| [lit, !lit]).collect();
    match lookahead {
        Lookahead::Hybrid => atoms.iter().map(|&atom| !atom).chain(bodies.iter().copied()).collect(),
        Lookahead::Atom => both_ways(atoms),
        Lookahead::Body => both_ways(bodies),
    }
}
