//! What each spelling reduces to.

use itertools::Itertools;

use super::{Core, reduce};
use crate::diagnostic::Diagnostic;
use crate::source::Sources;
use crate::syntax::ast::Signature;
use crate::syntax::parse_constant;
use crate::syntax::tests::statements;

fn reduced(text: &str, constants: &[&str]) -> (Core, Vec<Diagnostic>) {
    let mut sources = Sources::default();
    let constants = constants.iter().map(|text| parse_constant(&mut sources, text).unwrap()).collect_vec();
    let mut diagnostics = Vec::new();
    (reduce(statements(text), &constants, &mut diagnostics), diagnostics)
}

#[track_caller]
fn assert_reduces(text: &str, expected: &str) {
    let (core, diagnostics) = reduced(text, &[]);
    assert_eq!(diagnostics, []);
    assert_eq!(core.rules.iter().join(" "), expected);
}

fn codes(text: &str) -> Vec<&'static str> {
    reduced(text, &[]).1.iter().map(|diagnostic| diagnostic.code.name).collect()
}

#[test]
fn constants_are_replaced_in_terms_only() {
    assert_reduces("#const a = b+1. #const b = 2. a :- p(a*2,a(a)).", "a :- p((2+1)*2,a(2+1)).");
    assert_reduces("#const a = 1. #const a = 2. [override] p(a).", "p(2).");
    assert_reduces("#const a = f(a). p(a).", "p(f(f(a))).");
}

#[test]
fn the_command_line_wins_over_const() {
    let (core, diagnostics) = reduced("#const n = 1. [override] #const m = n. p(m).", &["n=5"]);
    assert_eq!((core.rules.iter().join(" "), diagnostics), ("p(5).".to_owned(), Vec::new()));
    assert_eq!(reduced("p(n).", &["n=1", "n=2"]).1[0].code.name, "constant-redefined");
}

#[test]
fn runaway_constants_and_pools_are_refused() {
    let doubling = (1..40).map(|n| format!("#const c{n} = f(c{0},c{0}).", n - 1)).join(" ");
    assert!(codes(&doubling).contains(&"constant-too-large"));
    let deep = (1..1500).map(|n| format!("#const c{n} = f(c{}).", n - 1)).join(" ");
    assert_eq!(codes(&deep), ["constant-too-large"]);
    assert_eq!(codes(&format!("p({}).", ["(1;2)"; 40].join(","))), ["too-many-combinations"]);
}

#[test]
fn facts_stay_packed_unless_they_must_change() {
    let blocks = |fact: &str| reduced(&format!("#const n = 1. f := 1. {}", fact.repeat(1000)), &[]).0.facts.len();
    assert_eq!(["p(a,n(1),f(1)). ", "p(n). ", "p(g(f)). "].map(blocks), [1, 0, 0]);
}

#[test]
fn an_equation_in_a_head_assigns() {
    assert_reduces("f(X) = 1 :- p(X). { g = 2 }. h = 3 | q.", "f(X) := 1 :- p(X). { g := 2 }. h := 3; q.");
    assert_reduces("#const n = 2. n = 1. (a,b) = 1. not not f = 1.", "2 = 1. (a,b) = 1. not not f = 1.");
}

#[test]
fn defaults_and_aggregate_values_become_assignments() {
    assert_reduces("f(1..2) ^= a.", "f(I) := a :- I = 1..2, not f(I) != a.");
    assert_reduces("f(V) := #count { 1 } :- p(V).", "f(V) := V2 :- p(V), V2 = #count { 1 }.");
}

#[test]
fn a_choice_variable_is_local() {
    let (core, diagnostics) = reduced("f(X) in { X | p(X); X } :- q(X).", &[]);
    assert_eq!(core.rules[0].to_string(), "f(X) in { X2 : p(X2); X } :- q(X).");
    assert_eq!(diagnostics[0].code.name, "shadowed-variable");
}

#[test]
fn pools_give_rules_or_elements() {
    assert_reduces("p(1;2,3) :- q((a;b)).", "p(1) :- q(a). p(1) :- q(b). p(2,3) :- q(a). p(2,3) :- q(b).");
    assert_reduces("{ p(1;2) : q } (1;2).", "{ p(1) : q; p(2) : q } <= 1. { p(1) : q; p(2) : q } <= 2.");
    assert_reduces("a :- p(1;2) : q(3;4).", "a :- p(1;2) : q(3); p(1;2) : q(4).");
    assert_reduces("#edge (a,b; c,d).", "#edge (a,b). #edge (c,d).");
    assert_reduces("#maximize { 1@2,(a;b) : p }.", ":~ p. [-1@2,a] :~ p. [-1@2,b]");
}

#[test]
fn chains_are_opened_where_their_links_bind() {
    assert_reduces("p :- 0 < _ < 5.", "p :- 0 < A < 5.");
    assert_reduces("p(X) :- not 1 != X != 2.", "p(X) :- 1 = X. p(X) :- X = 2.");
    assert_reduces("1 != X != 2 :- q(Y).", "1 != X :- q(Y). X != 2 :- q(Y).");
    assert_reduces("p(X) :- q(X), not 1 != X != 2.", "p(X) :- q(X), not 1 != X != 2.");
}

#[test]
fn each_arity_in_a_pool_is_its_own_function() {
    let (core, _) = reduced("f(1;2,3) := 0. #function all. p((g(1),h)).", &[]);
    assert_eq!(core.functions.iter().join(" "), "f/1 f/2 g/1");
}

#[test]
fn visibility_directives_apply_in_order() {
    let shown = |text: &str| {
        let visibility = reduced(text, &[]).0.visibility;
        let (f, g) = ["f", "g"].map(|name| Signature { name: name.into(), arity: 1, negated: false }).into();
        [(&visibility.predicates, "p"), (&visibility.functions, "v")]
            .iter()
            .flat_map(|(selection, kind)| {
                [&f, &g].map(|it| selection.contains(it).then(|| format!("{kind}{}", it.name)))
            })
            .flatten()
            .join(" ")
    };
    assert_eq!(shown(""), "pf pg vf vg");
    assert_eq!(shown("#show f/1."), "pf vf");
    assert_eq!(shown("#showf f/1. #show."), "vf");
    assert_eq!(shown("#hide f/1."), "pg vg");
    assert_eq!(shown("#show f/1. #hide. #show g/1."), "pg vg");
    assert_eq!(shown("#hide #nherb. #show #nherb f(X)."), "pf pg vf");
    assert_eq!(shown("#show #nherb f/1. #hide #nherb."), "pf pg");
    assert_eq!(shown("#hide. #show #nherb."), "vf vg");
}

#[test]
fn nherb_symbols_are_evaluated_beside_connectives_only() {
    let evaluated = |text: &str| reduced(text, &[]).0.functions.iter().join(" ");
    assert_eq!(evaluated("#nherb. f(g(1)) #= red. p(h(1)) :- c #!= red, 1 #< k(1)+d."), "c/0 f/1 k/1");
    assert_reduces("#nherb f/0. f #= 1. p :- f #< X, q(X).", "f := 1. p :- f+0 < X+0, q(X).");
    assert_reduces("p :- not X #> 1, q(X).", "p :- not #inf < 1 < X < (), q(X).");
}

#[test]
fn magic_sets_guard_only_what_needs_them() {
    assert_reduces(
        "lt(X,s(X)). lt(X,s(Y)) :- lt(X,Y). e(X) :- d(X). unused(X). lt(0,s(s(0)))?",
        "lt(X,s(X)) :- magic_lt(X,s(X)). lt(X,s(Y)) :- lt(X,Y), magic_lt(X,s(Y)). e(X) :- d(X). \
         #show lt(0,s(s(0))) : lt(0,s(s(0))). magic_lt(X,Y) :- magic_lt(X,s(Y)). magic_lt(0,s(s(0))).",
    );
    assert_eq!(codes("p(X). q :- not p(1). q?"), ["no-magic-sets"]);
}

#[test]
fn magic_sets_are_linear_in_size() {
    let size = |width: usize| {
        let list = |name: &str, separator: &str| (0..width).map(|n| format!("{name}{n}(X)")).join(separator);
        let facts = list("b", ". ");
        let text = format!("{} :- {}, {}. {facts}. h0(1)?", list("h", " | "), list("b", ", "), list("e", ", "));
        let mut literals = 0;
        reduced(&text, &[]).0.rules.iter().for_each(|rule| super::walk::literals(rule, |_, _| literals += 1));
        literals
    };
    assert!(size(20) > 100);
    assert_eq!(size(60) - size(40), size(40) - size(20));
}

#[test]
fn sort_errors_do_not_cascade() {
    assert_eq!(codes("#variable X : nod. #sort node = { 1 }. p(X)."), ["unknown-sort"]);
    assert_eq!(codes("#sort s = { X }. #predicate p : s. p(1)."), ["invalid-sort"]);
    assert_eq!(codes("#sort s = { 2..1 }."), ["invalid-sort"]);
    assert_eq!(codes("#sort s = { 1..3, 5 }. #predicate p : s. p(2..5)."), ["ill-sorted"]);
    assert_eq!(codes("#sort s = { c(1..2) }. #function f : s. f := c(3)."), ["ill-sorted"]);
}

#[test]
fn a_sort_fits_where_a_larger_one_is_wanted() {
    let sorts = "#sort s = { 1..2, a }. #sort t = { 1, 2, 3, a }. #predicate p : t. #predicate q : s.";
    assert_eq!(codes(&format!("{sorts} #variable X : s. #variable Y : t. p(X) :- X = Y.")), [""; 0]);
    assert_eq!(codes(&format!("{sorts} #variable Y : t. q(Y).")), ["ill-sorted"]);
}
