//! `flasp explain` shows the rules that conflict, and no others.

use std::collections::BTreeSet;

use flasp::Program;

use crate::support::flasp;

/// The numbers of the lines that the explanation labels, and its text.
fn explained(program: &str) -> (Vec<usize>, String) {
    let run = flasp(&["explain"], program);
    assert_eq!(run.status, Some(0), "{run:#?}");
    assert!(!run.stdout.contains("#waived") && !run.stdout.contains("holds_"), "{}", run.stdout);
    let lines: Vec<_> = run.stdout.lines().collect();
    let is_label =
        |line: &str| line.trim_start().strip_prefix('│').is_some_and(|rest| rest.trim_start().starts_with(['^', '-']));
    let labelled = lines.windows(2).filter(|pair| is_label(pair[1]));
    let numbers: BTreeSet<usize> = labelled.filter_map(|pair| pair[0].split('│').next()?.trim().parse().ok()).collect();
    (numbers.into_iter().collect(), run.stdout)
}

fn assert_explains(program: &str, lines: &[usize], phrases: &[&str]) {
    let (found, text) = explained(program);
    assert!(found == lines && phrases.iter().all(|phrase| text.contains(phrase)), "{program}\n{text}");
}

#[test]
fn a_satisfiable_program_is_said_to_be() {
    assert_explains("{ a }. :- not a.", &[], &["is satisfiable"]);
}

#[test]
fn two_values() {
    let program = "n(1..3).\nf(X) := X+1 :- n(X).\ng := 3.\nh := 7.\nf(1) := g.";
    assert_explains(program, &[1, 2, 3, 5], &["`f(1)` gets two values", "`f(1)` gets 2 here", "`f(1)` gets 3 here"]);
}

#[test]
fn values_that_never_meet_are_no_clash() {
    let (lines, text) = explained("{ a }.\nf := 1 :- a.\nf := 2 :- not a.\n:- f > 0.");
    assert!(lines == [2, 3, 4] && !text.contains("two values"), "{text}");
}

#[test]
fn strong_negation() {
    assert_explains("p(1..2).\nq.\n-p(2) :- q.\nr.", &[1, 2, 3], &["`p(2)`", "`-p(2)`", "both"]);
}

#[test]
fn a_dead_end() {
    let program = "node(1..4).\narc(1,2). arc(2,3). arc(3,1). arc(3,4).\nnext(X) in { Y | arc(X,Y) } :- node(X).
        visited(next(1)).\nvisited(next(X)) :- visited(X).\n:- node(X), not visited(X).";
    assert_explains(program, &[1, 3], &["the set for `next(4)` is empty"]);
}

#[test]
fn an_uncolourable_graph_comes_down_to_its_clique() {
    let program = "node(1..6).\nedge(X,Y) :- X = 1..4, Y = X+1..4.\nedge(4,5). edge(5,6).
        colour(X) in { r, g, b } :- node(X).\n:- edge(X,Y), colour(X) = colour(Y).";
    let phrases = ["this constraint, in 6 instances", "`:- edge(3,4), colour(3) = colour(4).`"];
    assert_explains(program, &[1, 2, 4, 5], &phrases);
}

#[test]
fn an_odd_loop() {
    assert_explains(
        "a :- not b.\nx :- not y.\nb :- not c.\ny :- not x.\nc :- not a.",
        &[1, 3, 5],
        &["odd number of `not`"],
    );
}

#[test]
fn a_constraint_is_not_blamed_for_the_absence_of_a_rule() {
    assert_explains("a.\n:- not a.\nb.\n:- b.", &[3, 4], &["this constraint"]);
    assert_explains("p(1..2).\nq(1).\n:- p(X), not q(X).", &[1, 3], &["nothing can derive `q(2)`"]);
}

#[test]
fn bounds_disjunctions_and_edges() {
    assert_explains("{ a; b } 1.\n:- not a.\n{ c } 1.\n:- not b.", &[1, 2, 4], &["the bounds of this choice"]);
    assert_explains("a; b.\n:- a.\nc; d.\n:- b.", &[1, 2, 4], &[]);
    assert_explains("#edge (1,2).\n#edge (2,3).\n#edge (2,1).", &[1, 3], &["cycle"]);
}

#[test]
fn data_is_given_when_waiving_it_would_not_ground() {
    let program = "stop(5).\nn(0).\nn(X+1) :- n(X), not stop(X).\n{ a }.\n:- a.\n:- n(5), not a.";
    assert_explains(program, &[5, 6], &["taken as given"]);
}

/// Checked by solving: the rules conflict with all others made choices, and no longer once any of them is too.
#[test]
fn explanations_of_random_programs_are_minimal() {
    let mut rng = fastrand::Rng::with_seed(1);
    let mut conflicts = 0;
    while conflicts < 60 {
        let mut pick = |words: &[&'static str]| words[rng.usize(..words.len())];
        let rules: Vec<(&str, String)> = (0..6)
            .map(|_| {
                let head = pick(&["", "a", "b", "c", "-a", "f := 1", "f := 2", "g := f"]);
                let body = [(); 2]
                    .map(|()| pick(&["#true", "#true", "a", "b", "not a", "not b", "not c", "f = 1", "not g = 2"]));
                (head, body.join(", "))
            })
            .collect();
        let program = |obeyed: &[usize]| {
            let lines = (1..).zip(&rules).map(|(line, (head, body))| match obeyed.contains(&line) {
                true => format!("{head} :- {body}.\n"),
                false => format!("{{ {head} }} :- {body}.\n"),
            });
            lines.collect::<String>() + "#function f/0. #function g/0."
        };
        let is_satisfiable = |obeyed: &[usize]| {
            Program::parse(&program(obeyed)).unwrap().solve(&Default::default()).unwrap().next().is_some()
        };
        let all = [1, 2, 3, 4, 5, 6];
        if is_satisfiable(&all) {
            continue;
        }
        conflicts += 1;
        let (lines, text) = explained(&program(&all));
        assert!(!is_satisfiable(&lines), "{}\n{text}", program(&all));
        for waived in &lines {
            let rest: Vec<usize> = lines.iter().copied().filter(|line| line != waived).collect();
            assert!(is_satisfiable(&rest), "{}\n{text}", program(&all));
        }
    }
}
