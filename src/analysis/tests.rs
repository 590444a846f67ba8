//! Which rules are safe. `tests/product/safety.rs` holds random ones against clingo.

use itertools::Itertools;

use super::safety::unsafe_variables;
use super::{codes, validate};
use crate::control::Control;
use crate::rewrite::{Core, reduce};
use crate::source::Sources;
use crate::syntax::parse;

pub fn reduced(program: &str) -> (Core, Sources) {
    let (mut sources, mut diagnostics) = (Sources::default(), Vec::new());
    let file = sources.add("test.flp".to_owned(), program.to_owned());
    let statements = parse(&mut sources, file, &Control::default(), &mut diagnostics);
    let core = reduce(statements, &[], &mut diagnostics);
    assert!(!diagnostics.iter().any(|diagnostic| diagnostic.is_error()), "{program}: {diagnostics:?}");
    (core, sources)
}

/// The variables that are blamed, with `f` and `g` for functions.
fn blamed(rule: &str) -> String {
    let (core, sources) = reduced(&format!("#function f/0. #function f/1. #function g/1. {rule}"));
    core.rules.iter().flat_map(unsafe_variables).map(|(_, variable)| sources.snippet(variable.uses[0].0)).join(" ")
}

#[test]
fn these_are_safe() {
    for rule in [
        "p(f(X),Y) :- q(Y).",
        "g(X) := f(X).",
        ":- f(X) = f(Y), X != Y.",
        "p(X) :- q(Y), X = Y.",
        "s := #sum { f(X),X }.",
        "f(g(X+1)) := 1.",
        "f in { X | p(X) }. f in { g(X) }. { p(g(X)) }.",
        "p :- f(_) = _, not f(_) = _, not q(_,f).",
        "#show f(X). :~ . [f(X),X] #project p(X). #heuristic p(X). [X,true]",
        "p(X) :- q(2*(1-X)+3). p(X) :- q(-c(X)). p(X) :- q(X,Y*Y), r(Y,X*X).",
        "p(X) :- c(X,X*X) = c(2,4). p(X) :- not X != 1. p(X) :- X = Y = 1.",
        "p(X) :- 1 < X < Y < 5. p(X) :- X+Y = 4, Y = 1..2. X < 1; X > 5; p(X).",
        "p(X) :- X+1 = #count { } < Y, Y = X. p :- 1 #count { X : 0 < X < Y }, Y = 3.",
        "p :- not q(c(_)), 1 { q(X); X = 1 }, q(X) : r. not p(_); q.",
        "{ p(X) : q(X) } :- not r(X).",
        "p(H,T) :- q([H|T]). p(E,R) :- q(L), #select(E,L,R), #member(c(_),R), not #member(_,R).",
    ] {
        assert_eq!(blamed(rule), "", "{rule}");
    }
}

#[test]
fn the_root_of_an_unsafe_rule_is_blamed() {
    for (rule, variables) in [
        ("f(Z) := 0.", "Z"),
        ("f in { Y | not p(Y) }.", "Y"),
        ("p :- f # W.", "W"),
        ("p(X) :- not f(X) = 1.", "X"),
        ("f(X) in { g(X) }.", "X"),
        ("p(A,B) :- A = B+1, B = C*2, not q(C).", "C"),
        ("p(X) :- X = Y+1.", "Y"),
        ("p(X,Y,Z) :- q(0*X), q(Y+Y), q(Z+f).", "X Y Z"),
        ("p(X) :- q(Y), r(X+Y).", "X"),
        ("p(X) :- q(Y), 1 < X < Y.", "X"),
        ("p(X) :- not not q(X).", "X"),
        ("p(X) :- (X,1) = (2,Y).", "Y"),
        ("p(X) :- X = #count { X : q(X) }.", "X"),
        ("p(X) :- not X != #count { }.", "X"),
        ("p :- q(X) : r(X*X).", "X"),
        ("p :- not q(_+1). p :- not -q(_). p(_). p :- not f < _.", "_ _ _ _"),
        ("p(E) :- #member(E,L).", "L"),
        ("p(S) :- q(T), #subSet(S,T).", "S"),
        ("#external p(X).", "X"),
    ] {
        assert_eq!(blamed(rule), variables, "{rule}");
    }
}

#[test]
fn validation_refuses_what_no_translation_may_hold() {
    assert_eq!(validate(&reduced("p(X) :- q(X).").0), Ok(()));
    for program in ["p(X) :- not q(X).", "f := 1.", "#function f/0. p(f)."] {
        assert_eq!(validate(&reduced(program).0).map_err(|error| error.code), Err(&codes::INVALID_TRANSLATION));
    }
}
