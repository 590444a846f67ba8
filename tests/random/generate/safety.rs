//! Single statements whose variables are placed with no regard for safety.

use crate::dice::Dice;
use crate::generate::plain::RELATIONS;

pub const CONTEXT: &str = "{ p(0..1); e(0,1;1,1) }.";

/// Nothing in it is recursive, so grounding ends whenever the statement is safe.
pub fn program(dice: &mut Dice) -> String {
    let body = dice.list(1..=3, premise).join("; ");
    let head = dice.part(|dice| {
        let forms = [
            "h(T) :- B.",
            ":- B.",
            "h(T) :- B.",
            "{ h(T) : C; h(0) } :- B.",
            "T { h(T) } :- B.",
            "h(T) : C; h(T) :- B.",
            "not h(T) :- B.",
            "T < T :- B.",
            "#sum { T : h(T) : C } T :- B.",
            "#show t(T) : B.",
            ":~ B. [T@T]",
            "#external h(T) : B.",
            "#edge (T,T) : B.",
            "#project p(T) : B.",
            "#heuristic p(T) : B. [T,level]",
        ];
        let form = dice.pick(&forms);
        let head = fill(dice, form);
        // clingo lets `_` pass in a disjunct with a condition (docs/differences.md).
        if form.starts_with("h(T) : C") { head.replace('_', "Z") } else { head }
    });
    format!("{CONTEXT}\n{}\n", head.replace('B', &body))
}

/// Puts a term for `T`, one that can be a number for `N`, one with a variable for `V`, a relation for `R`, a literal
/// for `L` and a condition for `C`.
fn fill(dice: &mut Dice, form: &str) -> String {
    let expand = |character| match character {
        'T' => dice.part(term),
        'N' => dice.part(number),
        'V' => dice.pick(&["X", "Y", "X+1", "2*X", "X+Y", "f(X)", "-X"]).to_owned(),
        'R' => dice.pick(&RELATIONS).to_owned(),
        'L' => dice.part(literal),
        'C' => dice.list(1..=2, literal).join(", "),
        _ => character.to_string(),
    };
    form.chars().map(expand).collect()
}

fn term(dice: &mut Dice) -> String {
    let form = if dice.percent(8) { dice.pick(&["f(T)", "(T,T)", "(T,T)", "-T", "(T;T)", "x"]) } else { "N" };
    fill(dice, form)
}

/// clingo sees that an operation like `X+f(X)` never has a result, and then checks nothing beside it.
fn number(dice: &mut Dice) -> String {
    let simple = ["1", "X", "X", "X", "Y", "2"];
    let compound =
        ["(N+N)", "(N-N)", "(N*N)", "(N+1)", "(2*N)", "-N", "(N/2)", "|N|", "(N..N)", "(N;N)", "(0*N)", "_", "Z", "0"];
    let form = if dice.percent(22) { dice.pick(&compound) } else { dice.pick(&simple) };
    fill(dice, form)
}

fn literal(dice: &mut Dice) -> String {
    let forms = [
        "p(T)",
        "e(T,T)",
        "V = T",
        "V R T",
        "T R V R T",
        "0 R V R 3",
        "not p(T)",
        "not T R V",
        "not not p(T)",
        "not not T R V",
    ];
    let form = forms[dice.weighted(&[10, 5, 5, 3, 1, 3, 2, 1, 1, 1])];
    let literal = fill(dice, form);
    // clingo sees that a comparison like `X+1 = X` or `0 = X+Y = 3` never holds, and then checks nothing beside it.
    let repeats = literal.contains(['=', '<', '>']) && ['X', 'Y'].iter().any(|&name| literal.matches(name).count() > 1);
    let is_chain = literal.split(' ').filter(|word| word.starts_with(['=', '!', '<', '>'])).count() > 1;
    if repeats || is_chain && literal.contains("X+Y") { "X < Y".to_owned() } else { literal }
}

fn premise(dice: &mut Dice) -> String {
    let forms = [
        "L",
        "L : C",
        "T = #count { T : C }",
        "#sum { T : C } R T",
        "not T = #min { T : C }",
        "T { L : C }",
        "T R #max { T : C } = T",
    ];
    let form = forms[dice.weighted(&[20, 3, 2, 1, 1, 1, 1])];
    fill(dice, form)
}
