//! The shape of translations. Their answer sets are tested by the fixtures and by the random programs.

use itertools::Itertools;

use super::{Style, Translation, translate};
use crate::control::Control;
use crate::source::Sources;
use crate::{analysis, rewrite, syntax};

fn translated(text: &str, style: Style) -> (Translation, Sources) {
    let (mut sources, mut diagnostics) = (Sources::default(), Vec::new());
    let file = sources.add("test.flp".to_owned(), text.to_owned());
    let statements = syntax::parse(&mut sources, file, &Control::default(), &mut diagnostics);
    let translation = translate(rewrite::reduce(statements, &[], &mut diagnostics), style);
    assert_eq!(diagnostics, []);
    assert_eq!(analysis::validate(translation.core()), Ok(()));
    (translation, sources)
}

fn printed(text: &str, style: Style) -> String {
    let (translation, sources) = translated(text, style);
    let mut out = Vec::new();
    translation.write(&sources, &mut out).unwrap();
    String::from_utf8(out).unwrap()
}

/// The rules for `text`, in which `f`, `g` and `h` are functions, without uniqueness constraints.
fn rules(text: &str, style: Style) -> String {
    let declarations = "fgh".chars().map(|name| format!("#function {name}/0. #function {name}/1.")).join(" ");
    let (translation, _) = translated(&format!("{declarations} {text}"), style);
    let rules = translation.core.rules.iter().zip(&translation.origins);
    rules.filter(|(_, origin)| !matches!(origin, super::Origin::Uniqueness(_))).map(|(rule, _)| rule).join(" ")
}

#[track_caller]
fn assert_normal(text: &str, expected: &str) {
    assert_eq!(rules(text, Style::Normal), expected);
}

#[track_caller]
fn assert_compact(text: &str, expected: &str) {
    assert_eq!(rules(text, Style::Compact), expected);
}

/// In that page, a block marked `normal` or `compact` is what is printed for the block marked `source` before it.
#[test]
fn the_documentation_shows_real_output() {
    let (mut source, mut checked) = ("", 0);
    for block in include_str!("../../docs/translation.md").split("```").skip(1).step_by(2) {
        let (marks, text) = block.split_once('\n').unwrap();
        let style = match marks {
            "prolog source" => {
                source = text;
                continue;
            }
            "prolog normal" => Style::Normal,
            "prolog compact" => Style::Compact,
            other => panic!("no test runs a block marked `{other}`"),
        };
        assert_eq!(printed(source, style), text);
        checked += 1;
    }
    assert!(checked > 2);
}

#[test]
fn equations_need_no_variable() {
    assert_normal("p(f) :- f = X, q(X).", "p(X) :- holds_f(X), q(X).");
    assert_normal(":- f(X) = f(Y), e(X,Y).", ":- holds_f(X,V), holds_f(Y,V), e(X,Y).");
    assert_normal("p :- f = g+1, h = _.", "p :- holds_g(V), holds_f(V+1), holds_h(_).");
}

#[test]
fn simple_negations_need_no_predicate() {
    assert_normal("p(X) :- d(X), not f(X) = 1, not g = _.", "p(X) :- d(X), not holds_f(X,1), not holds_g(_).");
    assert_normal("f := f+1 :- not f >= 3.", "holds_f(V+1) :- V < 3, holds_f(V).");
    assert_normal("p(X+1) :- d(X), not f(X+1) = 0.", "p(X+1) :- d(X), not holds_f(X+1,0).");
}

#[test]
fn an_auxiliary_rule_borrows_what_binds_and_narrows_it() {
    assert_normal(
        "p :- e(X,Y,W), q(W), not f(X) < f(Y).",
        "p :- e(X,Y,W), q(W), not f_below_f(X,Y). f_below_f(X,Y) :- holds_f(X,V), holds_f(Y,V2), V < V2, e(X,Y,_).",
    );
    assert_normal(
        "p :- d(Y), X = Y+1, r(Z), not f < X.",
        "p :- d(Y), X = Y+1, r(Z), not f_below_value(X). f_below_value(X) :- holds_f(V), V < X, d(Y), X = Y+1.",
    );
}

#[test]
fn independent_existentials_do_not_multiply() {
    assert_normal(
        "p :- f > 0, g(X) > 0.",
        "p :- f_above_0, g_above_0. f_above_0 :- holds_f(V), V > 0. g_above_0 :- holds_g(_,V), V > 0.",
    );
    assert_normal("h := f :- g > 0.", "holds_h(V) :- g_above_0, holds_f(V). g_above_0 :- holds_g(V), V > 0.");
    assert_normal(
        "p :- f < g, g < h.",
        "p :- f_below_g, g_below_h. f_below_g :- holds_f(V), holds_g(V2), V < V2. \
         g_below_h :- holds_g(V), holds_h(V2), V < V2.",
    );
    assert_normal("p :- f > 0, f < g.", "p :- holds_f(V), V > 0, holds_g(V2), V < V2.");
}

#[test]
fn a_recursive_condition_is_flattened_in_place() {
    assert_compact("f := 1 :- q : f # g, h = _.", "holds_f(1) :- q : holds_f(V), holds_g(V2), V != V2, holds_h(V3).");
}

#[test]
fn compact_apartness_is_linear() {
    let defined_and_unequal = "p :- not f_equals_g, holds_f(_), holds_g(_). f_equals_g :- holds_f(V), holds_g(V).";
    assert_compact("p :- f # g.", defined_and_unequal);
    assert_compact("p(X) :- d(X), f # X.", "p(X) :- d(X), not holds_f(X), holds_f(_).");
    assert_compact("p :- f # 1.", "p :- holds_f(V), V != 1.");
}

#[test]
fn a_clash_of_names_is_explained() {
    let text = printed("f := 1. holds_f(2).", Style::Normal);
    assert!(text.starts_with("% f/0 is written holds_f2/1, because the program uses the name holds_f/1.\n"), "{text}");
}

#[test]
fn every_generated_rule_points_at_its_source() {
    let source = "f in { 1; 2 } :- not g < h.";
    let (translation, sources) = translated(&format!("#function g/0. #function h/0. {source}"), Style::Normal);
    let places = translation.core.rules.iter().map(|rule| sources.snippet(rule.span)).dedup().collect_vec();
    assert_eq!(places, [source, "f"]);
}

#[test]
fn review_finds_what_clingo_cannot_read() {
    let review = |text: &str| {
        let (translation, sources) = translated(text, Style::Normal);
        let mut found = Vec::new();
        translation.review(&mut found);
        found.iter().map(|it| format!("{} {}", it.code.name, sources.snippet(it.labels[0].span))).join("; ")
    };
    assert_eq!(review("p(2147483647). q(-2147483648) :- p(X), X*X > 0."), "");
    assert_eq!(review(&format!("{}p(2147483648).", "p(1). ".repeat(1000))), "wrapped-integer p(2147483648).");
    assert_eq!(review("#const n = 70000. f in { n*n }."), "wrapped-integer n*n");
    assert_eq!(review("p([a],[b]) :- q."), "encoded-list [a]");
    assert_eq!(review("p([a]). q(X) :- p(L), #member(X,L)."), "not-plain-asp #member(X,L)");
    assert_eq!(review("p({a})."), "not-plain-asp {a}");
}
