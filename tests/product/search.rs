//! The options that change how the solver searches, judged by the choices that it makes.

use itertools::Itertools;
use serde_json::Value;

use crate::common::sample;
use crate::support::{Run, clingo, flasp, project_path};

fn report(program: &str, size: u64, flags: &str) -> Value {
    let (path, size) = (project_path(program), format!("n={size}"));
    let mut arguments = vec!["solve", path.to_str().unwrap(), "-c", &size, "-q", "--outf=2", "--stats"];
    arguments.extend(flags.split_whitespace());
    flasp(&arguments, "").json()
}

/// The verdict and the number of choices, without learning or preprocessing.
fn study(program: &str, size: u64, flags: &str) -> (String, u64) {
    let flags = format!("--no-learning --no-preprocessing {flags}");
    let report = report(&format!("bench/lookahead/{program}"), size, &flags);
    (report["Result"].as_str().unwrap().to_owned(), report["Stats"]["Choices"].as_u64().unwrap())
}

#[test]
fn hybrid_lookahead_refutes_both_families_without_a_choice() {
    for program in ["bodies.lp", "atoms.lp"] {
        assert_eq!(study(program, 30, "--lookahead hybrid"), ("UNSATISFIABLE".to_owned(), 0), "{program}");
    }
}

#[test]
fn each_uniform_lookahead_is_exponential_on_one_family() {
    for (flags, easy, hard) in
        [("--lookahead body", "bodies.lp", "atoms.lp"), ("--lookahead atom", "atoms.lp", "bodies.lp")]
    {
        assert_eq!(study(easy, 30, flags).1, 0, "{flags}");
        for size in [6, 9, 12] {
            assert_eq!(study(hard, size, flags).1, (1 << (size - 2)) - 1, "{flags}");
        }
    }
}

#[test]
fn supported_choices_find_a_hamiltonian_cycle_in_linearly_many() {
    for size in [5, 9, 13] {
        let (verdict, choices) = study("cycle.lp", size, "--lookahead hybrid --choose supported");
        assert_eq!((verdict.as_str(), choices), ("SATISFIABLE", size - 2));
    }
}

#[test]
fn threads_split_an_enumeration_without_loss_or_repeat() {
    for flags in ["", "-t 2", "-t 4 --stress", "-t 3 --project", "--no-learning -t 2"] {
        assert_eq!(report("bench/workloads/queens.lp", 8, &format!("-n 0 {flags}"))["Models"]["Number"], 92, "{flags}");
    }
}

#[test]
fn one_thread_repeats_its_search_for_each_seed() {
    let effort =
        |seed: &str| report("bench/workloads/queens.lp", 8, &format!("-n 0 --seed {seed}"))["Stats"]["Choices"].clone();
    assert_eq!(effort("1"), effort("1"));
    assert_ne!(effort("1"), effort("2"));
}

#[test]
fn heuristics_steer_the_first_answer_set() {
    for (advice, expected) in [
        ("#heuristic b. [1,true]", "b"),
        ("#heuristic a. [2,false] #heuristic c. [1,false]", "b"),
        ("#heuristic c. [3,true] #heuristic a. [2,true]", "c"),
    ] {
        assert_eq!(flasp(&["--outf=2"], &format!("1 {{ a; b; c }} 1. {advice}")).answers(), [[expected]], "{advice}");
    }
}

#[test]
fn consequences_are_of_the_projected_atoms_only() {
    let run = flasp(&["--outf=2", "--enum-mode", "brave", "--quiet=1"], "{ a; b }. #project a.");
    assert_eq!(run.answers(), [["a"]]);
}

/// A ground program too large for brute force: guesses under wide sums, then loops, disjunctions and costs on top.
fn medium_program(seed: u64) -> String {
    let rng = &mut fastrand::Rng::with_seed(seed);
    let (guessed, derived) = (rng.usize(8..14), rng.usize(5..25));
    let literal = |rng: &mut fastrand::Rng| match rng.u8(0..8) {
        0..2 => format!("g({})", rng.usize(0..guessed)),
        2 => format!("not g({})", rng.usize(0..guessed)),
        3 => format!("{}pick({})", if rng.bool() { "not " } else { "" }, rng.usize(0..30)),
        4 if rng.u8(0..4) == 0 => format!("not d({})", rng.usize(0..derived)),
        _ => format!("d({})", rng.usize(0..derived)),
    };
    let mut text = format!("{} {{ g(0..{}) }} 5.\n{} {{ pick(0..29) }} 1.\n", rng.u8(0..4), guessed - 1, rng.u8(0..2));
    for _ in 0..rng.usize(derived..4 * derived) {
        let (kind, a, b) = (rng.u8(0..12), rng.usize(0..derived), rng.usize(0..derived));
        let body = if kind != 0 && rng.u8(0..5) == 0 {
            let elements =
                (0..rng.usize(2..9)).map(|index| format!("{},{index} : {}", rng.u8(1..5), literal(rng))).join("; ");
            format!("#sum {{ {elements} }} >= {}", rng.u8(1..9))
        } else {
            (0..rng.usize(1..3) + usize::from(kind == 0)).map(|_| literal(rng)).join(", ")
        };
        text += &match kind {
            0 => format!(":- {body}.\n"),
            1..3 if seed % 2 == 1 => format!("d({a}) ; d({b}) :- {body}.\n"),
            _ => format!("d({a}) :- {body}.\n"),
        };
    }
    for index in 0..if seed % 3 == 1 { 40 } else { 0 } {
        text += &format!(":~ {}. [{}@{},{index}]\n", literal(rng), rng.i8(-9..20), rng.u8(0..2));
    }
    text
}

#[test]
#[ignore = "needs clingo"]
fn agrees_with_clasp_on_medium_ground_programs() {
    for seed in 0..sample::size(60) {
        let aspif = clingo(&["--mode=gringo"], &medium_program(seed)).stdout;
        let outcome = |run: Run| {
            let report = run.json();
            let models = &report["Models"];
            (
                report["Result"].clone(),
                models["Costs"].clone(),
                models.get("Optimal").unwrap_or(&models["Number"]).clone(),
            )
        };
        let common = ["0", "--opt-mode=optN", "-q", "--outf=2"];
        let expected = outcome(clingo(&[&common[..], &["--mode=clasp"]].concat(), &aspif));
        for flags in [&[][..], &["--stress", "-t", "2"]] {
            assert_eq!(outcome(flasp(&[&common, flags].concat(), &aspif)), expected, "seed {seed}, {flags:?}");
        }
    }
}

/// The verdict, and a figure of `--stats`.
fn effort(program: &str, key: &str) -> (String, u64) {
    let report = flasp(&["-q", "--outf=2", "--stats"], program).json();
    (report["Result"].as_str().unwrap().to_owned(), report["Stats"][key].as_u64().unwrap())
}

#[test]
fn rules_that_only_constrain_a_guess_get_no_variables() {
    let order = "n(1..12).
        before(X,Y) :- n(X), n(Y), not after(X,Y). after(X,Y) :- n(X), n(Y), not before(X,Y).
        before(X,Z) :- before(X,Y), before(Y,Z).";
    let (verdict, variables) = effort(order, "Variables");
    assert!(verdict == "SATISFIABLE" && variables <= 2 * 12 * 12, "{variables}");
}

/// Without a totalizer, each way to choose half of the atoms is a conflict of its own. The `#heuristic` keeps
/// symmetries out of it.
#[test]
fn counts_that_contradict_each_other_take_few_conflicts() {
    let program = "{ a(1..22); b(1..22) }. b(X) :- a(X). #heuristic b(1). [0,init]
        :- #count { X : a(X) } < 11. :- #count { X : b(X) } >= 11.";
    let (verdict, conflicts) = effort(program, "Conflicts");
    assert!(verdict == "UNSATISFIABLE" && conflicts < 20_000, "{conflicts}");
}

/// `partner/2` is symmetric. Pairs of atoms that derive each other are no reachability, and cost little to derive anew.
#[test]
fn a_symmetric_relation_does_not_put_restarts_off() {
    let ring = "watches(S,S) :- S = 0..39. watches(S,(S+1+S*S\\7)\\40) :- S = 0..39.";
    let program = format!("{ring} {}", include_str!("../../bench/workloads/units.lp"));
    let report = flasp(&["-c", "u=20", "-q", "--outf=2", "--stats"], &program).json();
    let [conflicts, restarts] = ["Conflicts", "Restarts"].map(|key| report["Stats"][key].as_u64().unwrap());
    assert!(report["Result"] == "SATISFIABLE" && conflicts < 350 * (restarts + 1), "{report}");
}
