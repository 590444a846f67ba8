//! How large translations ground.

use crate::support::flasp;

/// The number of ground rules of the translation, when four functions have `values` values each.
fn ground_size(rule: &str, style: &str, values: usize) -> usize {
    let text =
        format!("a in {{ 1..n }}. b in {{ 1..n }}. c in {{ 1..n }}. d in {{ 1..n }}. #const n = {values}. {rule}");
    let translation = flasp(&["translate", "--style", style], &text);
    assert_eq!(translation.status, Some(0), "{}", translation.stderr);
    let ground = flasp(&["ground"], &translation.stdout);
    assert_eq!(ground.status, Some(0), "{}", ground.stderr);
    ground.stdout.lines().count()
}

/// By what power of the number of values the size grows.
fn degree(rule: &str, style: &str) -> u32 {
    (ground_size(rule, style, 40) as f64 / ground_size(rule, style, 20) as f64).log2().round() as u32
}

#[test]
fn the_compact_style_is_linear_for_equality_and_apartness() {
    for rule in [
        "p :- a = b, c # d.",
        ":- a # b, b # c, c # d.",
        "p :- a > 1, b > 1, a # b, not a = b.",
        "p :- not a # b + 1.",
        "e := a :- a # b.",
        "e := a :- not e # a.",
        "p :- #count { 1 : a # b; 2 : c = d } > 1.",
        "p :- a # b : c # d.",
        "e in { a | a # b }.",
        "p :- #count { X : X = 1..n, a # X } > 1.",
    ] {
        assert_eq!(degree(rule, "compact"), 1, "{rule}");
    }
    assert_eq!(degree("p :- a < b.", "compact"), 2);
}

#[test]
fn independent_existentials_add_up_in_the_normal_style() {
    for rule in
        ["p :- a < b, c < d.", "p :- a < b, b < c, c < d.", "e := a :- b > 1, c > 1, d > 1.", "{ p : a < b, c < d }."]
    {
        assert_eq!(degree(rule, "normal"), 2, "{rule}");
    }
}
