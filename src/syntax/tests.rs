//! The parser and the printer, held against each other.

use itertools::Itertools;

use super::ast::Statement;
use super::parse;
use crate::control::Control;
use crate::diagnostic::Diagnostic;
use crate::source::Sources;

pub fn read(text: &str) -> (Vec<Statement>, Vec<Diagnostic>) {
    let mut sources = Sources::default();
    let file = sources.add("test.flp".to_owned(), text.to_owned());
    let mut diagnostics = Vec::new();
    (parse(&mut sources, file, &Control::default(), &mut diagnostics), diagnostics)
}

pub fn statements(text: &str) -> Vec<Statement> {
    let (statements, diagnostics) = read(text);
    assert_eq!(diagnostics, [], "{text}");
    statements
}

#[track_caller]
fn assert_prints(text: &str, expected: &str) {
    let parsed = statements(text);
    assert_eq!(parsed.iter().join(" "), expected);
    assert_eq!(statements(expected), parsed, "{text}");
}

#[test]
fn canonical_text_prints_as_written() {
    for text in [
        r#"p(1,-2,a,"x\\y\"\n",#inf,#sup,f(g(a)),(),(a,),(a,b))."#,
        "p('a,_'b,a'b) :- q('X,_Y,_).",
        "p(1;2,3;). p((a;(b,c);(d,))).",
        "p(1+2*3,(1+2)*3,1-(2-3),1-2-3,2**3**4,(2**3)**4,-X**2,-(X**2),~X,|X-1|,1^2?3&4,X\\2,X-(-1)).",
        "p(1..2..3,1..(2..3),(1..2)+1,-9223372036854775808).",
        "a; not b; not not -c : d, e :- f : g, h; i :; not not j, 1 < X <= 3, #true.",
        "1 <= { a : b; c } <= 2 :- not 1 < #count { X,Y : p(X), q(Y); : r; : ; 1 } != 3, { } = N.",
        "#sum+ { 1,a : a : b; : c } >= 2. #min { } < 1. #false.",
        ":~ a, b. [1@2,x,y] :~. [1] #minimize { 1@2,X : p(X); 3 }. #maximize { }.",
        "#show. #show -p/1. #show (a/1). #show f(X) : p(X). #showf f/1. #hide. #hide p/2. #defined -p/0.",
        "#external -a(X) : p(X). [true] #external b. #project a/1. #project a : b.",
        "#heuristic a : b. [1@2,sign] #edge (a,b; c,d) : e. #const n = f(1+2). [override] #program base.",
        "f(X) := g(X)+1 :- p(X). f in { X : p(X), q; 1..3 }. f := #some { a }. f ^= 1. f := #sum { X : p(X) }.",
        "{ f := X : p(X) } = 1. f := 1; g = 2 :- f ≠ 2.",
        "p([],[a,b],[H|T],[a,b|[c]],#set(a,b),#set(),#append(L,M)) :- #member(X,L), not #subSet(A,B).",
        "#sort s = { a; 1..3 }. #function f : s * s -> s. #function c : s. #predicate p : s. #variable X, Y : s.",
        "#function all. #function all/0. #nherb. #nherb f/1. #hide #nherb. #show #nherb f/1.",
        "f #= 1 :- f #!= g, f #<= 2.",
        "p(X), -q(X)?",
    ] {
        assert_prints(text, text);
    }
}

#[test]
fn other_spellings_are_reduced() {
    assert_prints("p(0x1F,0o17,0b11,#infimum,#supremum,f(),(,),(a),- - 1).", "p(31,15,3,#inf,#sup,f,(),a,1).");
    assert_prints(
        "a v b | c, d ∨ e :- X mod 2 == 1; X <> Y; f # g; f#g.",
        "a; b; c; d; e :- X\\2 = 1, X != Y, f != g, f != g.",
    );
    assert_prints("f ∈ {Z | a(Z) ∧ b} ← ¬p ∧ 1 ≤ X ≥ −2 − Y.", "f in { Z : a(Z), b } :- not p, 1 <= X >= -2-Y.");
    assert_prints("⊥ | a. b.", "#false; a. b.");
    assert_prints("⊥ :- ¬(f # a).", ":- not f != a.");
    assert_prints(
        "1{a}2. a :- . #minimise{1:}. #const a=1.[default]",
        "1 <= { a } <= 2. a. #minimize { 1 }. #const a = 1.",
    );
    assert_prints("b := #choose { z, z+1 }.", "b in { z; z+1 }.");
    assert_prints(":- #exists { b }, not #exists { X : p(X) }.", ":- b = _, not #count { X : p(X) } >= 1.");
    assert_prints("p({b,a}) :- #reverse(L,R), #set(a,b,S).", "p(#set(b,a)) :- R = #reverse(L), S = #set(a,b).");
    assert_prints("#nherb f(X,Y). #showp/1. #showf/1.", "#nherb f/2. #show p/1. #show f/1.");
    assert_prints("#! a script line\na. %* b. %* c. *% % *%\n *% d.\u{a0}% e.", "a. d.");
}

#[test]
fn the_dialects_reserve_no_name() {
    assert_prints("in(in) :- v, mod(mod). v v v. in in { in }.", "in(in) :- v, mod(mod). v; v. in in { in }.");
    assert_prints("in { a } v. p(mod mod mod). nota :- not not'.", "in <= { a } <= v. p(mod\\mod). nota :- not not'.");
}

#[test]
fn a_question_mark_is_an_operator_wherever_clingo_says_so() {
    assert_prints("a ? b = 3.", "a?b = 3.");
    assert_prints("p(X)?\nq(1) :- r.", "p(X)? q(1) :- r.");
}
