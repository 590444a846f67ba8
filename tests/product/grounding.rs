//! The size of ground programs, and that grounding ends where it should.

use crate::support::{flasp, project_path};

/// The ground rules and atoms of a satisfiable program.
fn size(flags: &[&str], program: &str) -> (u64, u64) {
    let run = flasp(&[&["-q", "--outf=2", "--stats"], flags].concat(), program);
    assert!(matches!(run.status, Some(10 | 30)), "{run:?}");
    let stats = &run.json()["Stats"];
    (stats["Rules"].as_u64().unwrap(), stats["Atoms"].as_u64().unwrap())
}

/// The answer sets, on which both engines must agree.
fn on_both_engines(program: &str) -> Vec<String> {
    let solve = |engine| flasp(&["0", "--outf=2", "--time-limit=60", "--engine", engine], program).answers();
    let answers = solve("direct");
    assert_eq!(answers, solve("translated"), "{program}");
    answers.iter().map(|answer| answer.join(" ")).collect()
}

#[test]
fn stratified_programs_leave_no_rules() {
    let program = "e(X,X+1) :- X = 1..30. t(X,Y) :- e(X,Y). t(X,Z) :- t(X,Y), t(Y,Z). far(X) :- e(X,_), not t(X,9).
        n := #count { X,Y : t(X,Y) }. fib(0..1) := 1. fib(X+1) := fib(X) + fib(X-1) :- e(X,_).";
    assert_eq!(size(&[], program).0, 0);
}

#[test]
fn the_grid_has_one_ground_program_for_every_width() {
    for name in ["grid-printed.flp", "grid-anywhere.flp", "grid-nested.flp"] {
        let program = std::fs::read_to_string(project_path("bench/workloads").join(name)).unwrap();
        let sizes = ["n=100", "n=5000"].map(|width| size(&["-c", "k=7", "-c", width], &program));
        assert_eq!(sizes[0], sizes[1], "{name}");
        size(&["--engine=translated", "-c", "k=7", "-c", "n=20"], &program);
    }
}

#[test]
fn linear_uses_of_values_are_not_enumerated() {
    for rule in [
        "z := 2*x - y + 7.",
        "p :- x + 1 < y, not x = 5.",
        "z := X+1 :- x = X, X < y.",
        "small(1..9). p :- small(x-1), not small(y).",
        "p :- x = 1..n.",
        "z := #sum { x,a; y,b }. :- z > n.",
        "{ a }. :- #sum { x,a : a; 3,b } > y.",
        "{ a }. z := #max { x; y+1 : a; 7 }. :- z < #min { x : a; y : not a }.",
        ":~ x < y. [x]",
        "{ z := x }. w in { x, y+1, none }.",
    ] {
        let program = format!("x in {{ 1..n }}. y in {{ 1..n }}. {rule}");
        assert_eq!(size(&["-c", "n=50"], &program), size(&["-c", "n=1000000000"], &program), "{rule}");
    }
}

#[test]
fn recursion_through_values_ends_on_both_engines() {
    assert_eq!(on_both_engines("{ a }. f := 0 :- a. f := f+1 :- f < 3."), [""]);
    assert_eq!(on_both_engines("{ a }. f := 0 :- a. f := f+1 :- not f >= 3."), [""]);
    assert_eq!(on_both_engines("{ a }. f := 0 :- a. g in { 0, 3 }. f := f+1 :- f < g. #show a/0.").len(), 3);
    let shared = "{ a }. g := 0 :- a. g := #sum { 0..g+1 } :- g = 0. #show a/0.";
    assert_eq!(on_both_engines(shared), [""]);
    let contradictory = "f in { 1..3 }. g in { 1..3 }. p(0). p(X+1) :- p(X), f < g, g < f. #show p/1.";
    assert_eq!(on_both_engines(contradictory), ["p(0)"; 9]);
}

#[test]
fn values_near_the_end_of_the_integers_stay_exact() {
    let wide = "f in { 1, 400000000000000000 }. g := f*16. #show g/0.";
    assert_eq!(on_both_engines(wide), ["g=16", "g=6400000000000000000"]);
    let mixed = "f in { #inf, -9000000000000000000, 0, 9000000000000000000, a }. low :- f < 0. g := -f. #show low/0. #show g/0.";
    assert_eq!(on_both_engines(mixed), ["g=-9000000000000000000", "g=-a", "g=0", "g=9000000000000000000 low", "low"]);
}

#[test]
fn extrema_of_values_agree_with_their_translation() {
    let values = "{ a; b }. x in { 1..3 } :- a. y in { 0, 2 }. w in { 1, k }.";
    for rule in [
        "m := #max { x; y : b }.",
        "m := #min { x+1; 2*y : b; 3 : a }. n := m+1.",
        "m := #max { x; w }.",
        "m := #min { y; #sup; 1 }.",
        "p :- not #min { x; y : b } < 2.",
        "p :- 1 < #max { x; y : b; 2 : not a } != y.",
        "p :- not not #max { x : p; y : b } = 2.",
    ] {
        assert!(on_both_engines(&format!("{values} {rule}")).len() >= 32, "{rule}");
    }
}

#[test]
fn an_element_whose_constraints_clash_is_not_counted() {
    let program = "f in { 1..3 }. g in { 1..3 }. p(0). p(X+1) :- p(X), #count { 1 : f < g, g < f } > 0. #show p/1.";
    assert_eq!(on_both_engines(program), ["p(0)"; 9]);
}

#[test]
fn odd_elements_count_as_in_clingo() {
    assert_eq!(on_both_engines("n(N) :- N = { (0..J) < 1 : J = 0..1 }."), ["n(1)"]);
    assert_eq!(on_both_engines("#sum { x : b }."), [""]);
    assert_eq!(on_both_engines("#sum { : b }."), ["", "b"]);
}

#[test]
fn an_undefined_factor_binds_and_matches_nothing() {
    assert_eq!(on_both_engines("p(V) :- V*(0/0) = 0. q(V) :- a*2*V = 0. r(V) :- 2*3*V = 6."), ["r(1)"]);
}

#[test]
fn projections_that_keep_other_arguments_stay_apart() {
    assert_eq!(on_both_engines("q(1,a). some :- not q(_,b). none :- not q(_,_)."), ["q(1,a) some"]);
}
