//! Small random ground programs, rich in loops, sums and disjunctions.

use std::ops::Range;

use fastrand::Rng;

use super::brute::Set;
use crate::program::{
    Atom, Body, Edge, External, Form, Heuristic, Lit, LogicProgram, Modifier, Node, Objective, Projection, Rule,
    ShownTable,
};
use crate::symbol::Symbol;

fn atom(rng: &mut Rng, program: &LogicProgram) -> Atom {
    Atom::from_index(rng.usize(1..program.rules.atom_count()))
}

fn lit(rng: &mut Rng, program: &LogicProgram) -> Lit {
    let lit = if rng.u8(0..30) == 0 { Lit::TRUE } else { atom(rng, program).lit() };
    if rng.u8(0..3) == 0 { !lit } else { lit }
}

pub fn lits(rng: &mut Rng, program: &LogicProgram, count: Range<usize>) -> Vec<Lit> {
    (0..rng.usize(count)).map(|_| lit(rng, program)).collect()
}

fn add_rule(rng: &mut Rng, program: &mut LogicProgram, has_disjunctions: bool) {
    let (is_choice, head_size, body_size) = match rng.u8(0..20) {
        0..3 => (true, 1..4, 0..3),
        3..5 => (false, 0..1, 2..5),
        5..9 if has_disjunctions => (false, 2..4, 0..3),
        9 if has_disjunctions => (false, 2..12, 0..2),
        10 => (false, 0..2, 0..2),
        _ => (false, 1..2, 1..4),
    };
    let head: Vec<Atom> = (0..rng.usize(head_size)).map(|_| atom(rng, program)).collect();
    let is_weighted = rng.u8(0..5) == 0;
    let lits = lits(rng, program, if is_weighted { 1..8 } else { body_size });
    let heaviest = if rng.bool() { 1 } else { 5 };
    let weights: Vec<i64> = lits.iter().map(|_| rng.i64(1..=heaviest)).collect();
    let bound = rng.i64(0..weights.iter().sum::<i64>() + 2);
    let body = if is_weighted { Body::AtLeast { bound, lits: &lits, weights: &weights } } else { Body::All(&lits) };
    if !head.is_empty() || !lits.is_empty() {
        program.rules.push(Rule { is_choice, head: &head, body });
    }
}

/// Guesses an atom that may have other rules, by a loop through negation. Often the atom implies that rule's body.
fn add_guess(rng: &mut Rng, program: &mut LogicProgram) {
    let (guessed, conditions) = (atom(rng, program), lits(rng, program, 0..3));
    let opposite = program.rules.new_atom();
    program.rules.add(&[opposite], &[lits(rng, program, 0..2), vec![!guessed.lit()]].concat());
    program.rules.add(&[guessed], &[&conditions[..], &[!opposite.lit()]].concat());
    for &condition in conditions.iter().filter(|_| rng.u8(0..5) > 0) {
        program.rules.add(&[], &[guessed.lit(), !condition]);
    }
}

/// Too large for brute force: choices, layers of definitions with many bodies, and constraints on the whole.
pub fn layered_program(seed: u64) -> LogicProgram {
    let (rng, mut program) = (&mut Rng::with_seed(seed), LogicProgram::default());
    let chosen: Vec<Atom> = (0..rng.usize(6..16)).map(|_| program.rules.new_atom()).collect();
    program.rules.push(Rule { is_choice: true, head: &chosen, body: Body::All(&[]) });
    for _ in 0..rng.usize(4..20) {
        let bodies: Vec<Vec<Lit>> = (0..rng.usize(1..7)).map(|_| lits(rng, &program, 2..5)).collect();
        let head = program.rules.new_atom();
        bodies.iter().for_each(|body| program.rules.add(&[head], body));
    }
    for _ in 0..rng.usize(0..5) {
        let (lits, head) = (lits(rng, &program, 5..14), program.rules.new_atom());
        let body = Body::AtLeast { bound: rng.i64(2..lits.len() as i64), lits: &lits, weights: &vec![1; lits.len()] };
        program.rules.push(Rule { is_choice: false, head: &[head], body });
        let demands = [head.lit(), !head.lit()].into_iter().skip(rng.usize(0..3)).take(1);
        demands.for_each(|lit| program.rules.add(&[], &[lit]));
    }
    (0..rng.usize(0..3)).for_each(|_| add_rule(rng, &mut program, true));
    for _ in 0..rng.usize(2..20) {
        let body = lits(rng, &program, 2..5);
        program.rules.add(&[], &body);
    }
    program
}

pub fn program(seed: u64) -> LogicProgram {
    let (rng, mut program) = (&mut Rng::with_seed(seed), LogicProgram::default());
    let atoms: Vec<Atom> = (0..rng.usize(2..11)).map(|_| program.rules.new_atom()).collect();
    let chosen = &atoms[..rng.usize(0..atoms.len())];
    program.rules.push(Rule { is_choice: true, head: chosen, body: Body::All(&[]) });
    let has_disjunctions = rng.bool();
    for _ in 0..rng.usize(1..3 * atoms.len()) {
        add_rule(rng, &mut program, has_disjunctions);
    }
    let (head, shared) = (atom(rng, &program), lits(rng, &program, 1..3));
    for odd_one in lits(rng, &program, 0..5) {
        program.rules.add(&[head], &[&shared[..], &[odd_one]].concat());
    }
    if rng.u8(0..3) == 0 {
        add_guess(rng, &mut program);
    }
    for _ in 0..rng.usize(0..3) {
        program
            .externals
            .push((atom(rng, &program), [External::Free, External::True, External::False][rng.usize(0..3)]));
    }
    for _ in 0..rng.usize(0..32).saturating_sub(22) {
        program.edges.push(Edge { from: Node(rng.u32(0..5)), to: Node(rng.u32(0..5)), condition: lit(rng, &program) });
    }
    for _ in 0..rng.usize(0..20).saturating_sub(14) {
        let modifiers =
            [Modifier::Level, Modifier::Sign, Modifier::Factor, Modifier::Init, Modifier::True, Modifier::False];
        let (modifier, value, priority) = (modifiers[rng.usize(0..6)], rng.i64(-3..4), rng.i64(0..3));
        program.heuristics.push(Heuristic {
            atom: atom(rng, &program),
            modifier,
            value,
            priority,
            condition: lit(rng, &program),
        });
    }
    program
}

/// Three copies of a few atoms, with rules for all rotations or all permutations of the copies, and at times one
/// rule that spoils the symmetry.
pub fn symmetric_program(seed: u64) -> LogicProgram {
    let (rng, mut pattern) = (&mut Rng::with_seed(seed), LogicProgram::default());
    let atoms: Vec<Atom> = (0..9).map(|_| pattern.rules.new_atom()).collect();
    let mut program = pattern.clone();
    program.rules.push(Rule { is_choice: true, head: &atoms[..3 * rng.usize(1..4)], body: Body::All(&[]) });
    (0..rng.usize(1..7)).for_each(|_| add_rule(rng, &mut pattern, true));
    let costs: Vec<(Lit, i64)> = lits(rng, &pattern, 0..3).into_iter().map(|lit| (lit, rng.i64(-3..4))).collect();
    let mut objective = Objective::default();
    for copies in &[[0, 1, 2], [1, 2, 0], [2, 0, 1], [1, 0, 2], [0, 2, 1], [2, 1, 0]][..3 * rng.usize(1..3)] {
        let moved =
            |atom: Atom| atom.index().checked_sub(1).map_or(atom, |index| atoms[index / 3 * 3 + copies[index % 3]]);
        let moved_lit = |lit: Lit| if lit.is_negative() { !moved(lit.atom()).lit() } else { moved(lit.atom()).lit() };
        for rule in pattern.rules.iter() {
            let head: Vec<Atom> = rule.head.iter().copied().map(moved).collect();
            let lits: Vec<Lit> = rule.body.lits().iter().copied().map(moved_lit).collect();
            let body = match rule.body {
                Body::All(_) => Body::All(&lits),
                Body::AtLeast { bound, weights, .. } => Body::AtLeast { bound, lits: &lits, weights },
            };
            program.rules.push(Rule { head: &head, body, ..rule });
        }
        objective.literals.extend(costs.iter().map(|&(lit, weight)| (moved_lit(lit), weight)));
    }
    match rng.u8(0..6) {
        0 => add_rule(rng, &mut program, true),
        1 => objective.literals.push((lit(rng, &program), 1)),
        _ => {}
    }
    program.objectives.extend((!objective.literals.is_empty()).then_some(objective));
    program
}

/// Returns the projected atoms.
pub fn add_projection(program: &mut LogicProgram, seed: u64) -> Set {
    let rng = &mut Rng::with_seed(seed + 1);
    let atoms: Vec<Atom> = (0..rng.usize(0..6)).map(|_| atom(rng, program)).collect();
    let mask = atoms.iter().fold(0, |mask, atom| mask | 1 << atom.index());
    program.projection = Some(Projection { atoms, variables: Vec::new() });
    mask
}

/// Returns a bound for them, often none.
pub fn add_objectives(program: &mut LogicProgram, seed: u64) -> Vec<i64> {
    let rng = &mut Rng::with_seed(seed + 1);
    for priority in (0..rng.i64(1..4)).rev() {
        let literals = lits(rng, program, 0..14).into_iter().map(|lit| (lit, rng.i64(-3..6))).collect();
        program.objectives.push(Objective { priority, literals, variables: Vec::new() });
    }
    (0..rng.usize(0..8).saturating_sub(4)).map(|_| rng.i64(-2..8)).collect()
}

/// Two tables of numbers, which may overlap.
pub fn add_output(program: &mut LogicProgram, seed: u64) {
    let rng = &mut Rng::with_seed(seed + 1);
    for _ in 0..2 {
        let conditions = lits(rng, program, 0..7);
        let rows = (0..conditions.len() as i64).filter_map(Symbol::small).collect();
        program.output.tables.push(ShownTable { form: Form::Term, width: 1, rows, conditions });
    }
}
