//! The solver against brute force, on seeded random ground programs.

mod brute;
mod random;

use std::collections::BTreeSet;

use itertools::{Itertools, iproduct};

use self::brute::Set;
use super::*;
use crate::control::Control;
use crate::program::{Atom, Lit, LogicProgram};

fn seeds(count: u64) -> std::ops::Range<u64> {
    0..crate::sample::size(count)
}

/// Each seed searches in its own way.
fn options_for(seed: u64) -> Options {
    let mut rng = fastrand::Rng::with_seed(!seed);
    Options {
        models: Some(0),
        seed: rng.u64(0..4),
        threads: if rng.u8(0..8) == 0 { rng.usize(2..4) } else { 1 },
        learning: rng.u8(0..6) > 0,
        preprocessing: rng.u8(0..6) > 0,
        stress: rng.bool(),
        ..Options::default()
    }
}

fn solve(program: &LogicProgram, options: &Options) -> (Vec<Model>, Summary) {
    let mut search = Search::new(&mut program.clone(), options, Control::default());
    (std::iter::from_fn(|| search.next_model().cloned()).collect(), search.summary())
}

fn atoms_of(program: &LogicProgram, model: &Model) -> Set {
    (0..program.rules.atom_count())
        .filter(|&atom| model.holds(Atom::from_index(atom).lit()))
        .map(|atom| 1 << atom)
        .sum()
}

fn sorted_sets<'a>(program: &LogicProgram, models: impl IntoIterator<Item = &'a Model>) -> Vec<Set> {
    models.into_iter().map(|model| atoms_of(program, model)).sorted().collect()
}

#[test]
fn finds_each_answer_set_once() {
    for seed in seeds(6000) {
        let program = random::program(seed);
        let (models, summary) = solve(&program, &options_for(seed));
        assert_eq!(sorted_sets(&program, &models), brute::answer_sets(&program), "seed {seed}");
        assert!(summary.exhausted, "seed {seed}");
    }
}

#[test]
fn claims_to_be_exhausted_only_when_it_is() {
    for seed in seeds(1000) {
        let (program, limit) = (random::program(seed), 1 + seed % 3);
        let (models, summary) = solve(&program, &Options { models: Some(limit), ..options_for(seed) });
        let count = brute::answer_sets(&program).len();
        assert_eq!(models.len(), count.min(limit as usize), "seed {seed}");
        assert!(if summary.exhausted { count == models.len() } else { count >= limit as usize }, "seed {seed}");
    }
}

#[test]
fn every_way_to_search_finds_the_same() {
    let lookaheads = [None, Some(Lookahead::Hybrid), Some(Lookahead::Atom), Some(Lookahead::Body)];
    for seed in seeds(300) {
        let program = random::program(seed);
        let expected = brute::answer_sets(&program);
        for (lookahead, choose, learning, preprocessing) in
            iproduct!(lookaheads, [Choose::Activity, Choose::Supported], [true, false], [true, false])
        {
            let options = Options { lookahead, choose, learning, preprocessing, ..options_for(seed) };
            assert_eq!(sorted_sets(&program, &solve(&program, &options).0), expected, "seed {seed}, {options:?}");
        }
    }
}

#[test]
fn breaking_symmetries_keeps_an_answer_set_and_the_optimum() {
    for seed in seeds(1500) {
        let program = random::symmetric_program(seed);
        let options = Options { models: None, stress: true, ..options_for(seed) };
        let expected = brute::answer_sets(&program);
        let (models, summary) = solve(&program, &options);
        let optimum = expected.iter().map(|&set| brute::costs(&program, set)).min();
        assert_eq!(models.last().map(|model| model.costs().to_vec()), optimum, "seed {seed}");
        assert!(!summary.exhausted || expected.len() < 2 || !program.objectives.is_empty(), "seed {seed}");
    }
}

/// Under stress, each answer set is also checked against the rules.
#[test]
fn elimination_and_decomposition_keep_the_verdict_the_optimum_and_the_count() {
    for seed in seeds(600) {
        let mut program = random::layered_program(seed);
        if seed % 3 == 0 {
            random::add_objectives(&mut program, seed);
        }
        let models = (seed % 12 == 1).then_some(200);
        let result = |options: Options| {
            let (found, summary) = solve(&program, &Options { models, ..options });
            (found.last().map(|model| model.costs().to_vec()), models.map(|_| summary.models))
        };
        let simplified = result(Options { stress: true, learning: true, preprocessing: true, ..options_for(seed) });
        assert_eq!(simplified, result(Options { preprocessing: false, ..Options::default() }), "seed {seed}");
    }
}

#[test]
fn projects() {
    for seed in seeds(2000) {
        let mut program = random::program(seed);
        let mask = random::add_projection(&mut program, seed);
        let (models, _) = solve(&program, &Options { project: true, ..options_for(seed) });
        let found: Vec<Set> = models.iter().map(|model| atoms_of(&program, model) & mask).sorted().collect();
        let expected: Vec<Set> = brute::answer_sets(&program).iter().map(|set| set & mask).sorted().dedup().collect();
        assert_eq!(found, expected, "seed {seed}");
    }
}

#[test]
fn optimizes() {
    for seed in seeds(4000) {
        let mut program = random::program(seed);
        let opt_bound = random::add_objectives(&mut program, seed);
        let costs = |set: &Set| brute::costs(&program, *set);
        let mut within = brute::answer_sets(&program);
        within.retain(|set| costs(set).iter().zip(&opt_bound).find(|(a, b)| a != b).is_none_or(|(a, b)| a < b));
        let optimum = within.iter().map(costs).min();
        let run = |opt_mode| solve(&program, &Options { opt_mode, opt_bound: opt_bound.clone(), ..options_for(seed) });

        let (models, summary) = run(OptMode::Opt);
        assert_eq!(models.last().map(|model| model.costs().to_vec()), optimum, "seed {seed}");
        assert!(models.iter().tuple_windows().all(|(a, b)| a.costs() > b.costs()), "seed {seed}");
        assert!(summary.exhausted && summary.optimum_proven == optimum.is_some(), "seed {seed}");

        assert_eq!(sorted_sets(&program, &run(OptMode::Enum).0), within, "seed {seed}");
        within.retain(|set| Some(costs(set)) == optimum);
        let optimal = run(OptMode::OptN).0;
        assert_eq!(sorted_sets(&program, optimal.iter().filter(|model| model.is_optimal())), within, "seed {seed}");
    }
}

#[test]
fn computes_consequences() {
    for (seed, enum_mode) in iproduct!(seeds(1500), [EnumMode::Brave, EnumMode::Cautious]) {
        let mut program = random::program(seed);
        random::add_output(&mut program, seed);
        let texts = |shows: &dyn Fn(usize, usize, Lit) -> bool| -> BTreeSet<u32> {
            let tables = program.output.tables.iter().enumerate();
            let rows = tables.flat_map(|(index, table)| table.entries().enumerate().map(move |row| (index, row)));
            rows.filter(|&(table, (row, (_, lit)))| shows(table, row, lit))
                .map(|(_, (_, (row, _)))| row[0].bits())
                .collect()
        };
        let all = brute::answer_sets(&program).into_iter().map(|set| texts(&|_, _, lit| brute::holds(set, lit)));
        let expected = all.reduce(|a, b| if enum_mode == EnumMode::Brave { &a | &b } else { &a & &b });
        let (models, _) = solve(&program, &Options { enum_mode, ..options_for(seed) });
        let found = models.last().map(|model| texts(&|table, row, lit| model.shows_row(table, row, lit)));
        assert_eq!(found, expected, "seed {seed}");
    }
}

#[test]
fn solves_under_assumptions() {
    for seed in seeds(1000) {
        let program = random::program(seed);
        let sets = brute::answer_sets(&program);
        let is_possible = |lits: &[Lit]| sets.iter().any(|&set| lits.iter().all(|&lit| brute::holds(set, lit)));
        let (options, control) = (options_for(seed), Control::default());
        let mut alone = Oracle::for_one_question(program.clone(), &options, &control).unwrap();
        assert_eq!(alone.ask(u64::MAX) == Verdict::Satisfiable, !sets.is_empty(), "seed {seed}");
        let mut oracle = Oracle::new(program.clone(), &options, &control).unwrap();
        let mut rng = fastrand::Rng::with_seed(seed);
        for _ in 0..8 {
            oracle.retract_to(rng.usize(..=oracle.assumptions().len()));
            random::lits(&mut rng, &program, 0..4).into_iter().for_each(|lit| oracle.assume(lit));
            let assumptions = oracle.assumptions().to_vec();
            match oracle.ask(u64::MAX) {
                Verdict::Satisfiable => {
                    let model = oracle.model();
                    assert!(
                        is_possible(&assumptions) && assumptions.iter().all(|&lit| model.holds(lit)),
                        "seed {seed}"
                    );
                }
                Verdict::Unsatisfiable => {
                    let core = oracle.core();
                    assert!(!is_possible(&core) && core.iter().all(|lit| assumptions.contains(lit)), "seed {seed}");
                }
                Verdict::Unknown => panic!("the budget has no limit, and nobody asked to stop"),
            }
        }
    }
}
