//! Diagnostics and their fixes.

use std::fs;

use itertools::Itertools;
use serde_json::{Value, json};

use super::client::{Editor, codes};
use crate::support::{flasp, project_path};

#[test]
fn a_diagnostic_has_its_code_its_help_and_its_other_places() {
    let found = Editor::on("q(1).\np(X) :- not q(X).").diagnostics("a.flp");
    let at = |start, end| json!({ "start": { "line": 1, "character": start }, "end": { "line": 1, "character": end } });
    assert_eq!(
        (codes(&found), &found[0]["severity"], &found[0]["range"]),
        (vec!["unsafe-variable"], &json!(1), &at(2, 3))
    );
    assert!(found[0]["message"].as_str().unwrap().contains("\nhelp: bind `X`"));
    let related = &found[0]["relatedInformation"][0];
    assert_eq!((&related["location"]["range"], &related["message"]), (&at(14, 15), &json!("`not` only tests")));
}

#[test]
fn the_server_says_what_check_does() {
    let mut editor = Editor::new(&[]);
    for topic in ["syntax", "safety", "warnings"] {
        let programs = fs::read_to_string(project_path(&format!("tests/product/mistakes/{topic}.txt"))).unwrap();
        for program in programs.split("----\n") {
            let said = flasp(&["check", "--message-format=json"], program).stdout;
            let said = said.lines().map(|line| serde_json::from_str::<Value>(line).unwrap());
            // Whoever drives the program may supply an `@` function.
            let said = said.filter(|it| !it["message"].as_str().unwrap().starts_with("`@` calls"));
            let wanted =
                said.map(|it| (it["code"].clone(), it["line"].as_u64().map_or(0, |line| line - 1))).collect_vec();
            let found = editor.open("a.flp", program).into_iter();
            assert_eq!(
                found.map(|it| (it["code"].clone(), it["range"]["start"]["line"].as_u64().unwrap())).collect_vec(),
                wanted,
                "{program}"
            );
        }
    }
}

#[test]
fn each_fix_mends_its_mistake() {
    let mut editor = Editor::new(&[]);
    for (wrong, right) in [
        ("a :- b\nb.", "a :- b.\nb."),
        ("b. a :- b,\nc :- b.", "b. a :- b.\nc :- b."),
        ("b. a :- b b.", "b. a :- b, b."),
        ("b. a :- b, .", "b. a :- b ."),
        ("b. a :- b,, b.", "b. a :- b, b."),
        ("q(1). p(X :- q(X).", "q(1). p(X) :- q(X)."),
        ("p(1].", "p(1)."),
        ("p(1)).", "p(1)."),
        ("{ a, %* one *% b }.", "{ a; %* one *% b }."),
        ("q(1). { p(X) | q(X) }.", "q(1). { p(X) : q(X) }."),
        ("f = { 1, 2 }.", "f in { 1, 2 }."),
        ("// note\na.", "% note\na."),
        ("/* a\nnote */ a.", "%* a\nnote *% a."),
        ("p(“x y”).", "p(\"x y\")."),
        ("p('Tea').", "p(\"Tea\")."),
        ("p(café).", "p(\"café\")."),
        ("p(\"a\\b\").", "p(\"a\\\\b\")."),
        ("Node(1).", "node(1)."),
        ("Total := 1.", "total := 1."),
        ("p(007). ", "p(7). "),
        ("p(2X) :- X = 1.", "p(2*X) :- X = 1."),
        ("p(2 × 3).", "p(2 * 3)."),
        ("a. show a/0.", "a. #show a/0."),
        ("a. f := sum { 1 : a }.", "a. f := #sum { 1 : a }."),
        ("#shwo a/0. a.", "#show a/0. a."),
        ("{ b }. a :- \\+b.", "{ b }. a :- not b."),
        ("{ b }. a :- ~b.", "{ b }. a :- not b."),
        ("a :- 1 =< 2.", "a :- 1 <= 2."),
        ("b. a :- b && b.", "b. a :- b , b."),
        ("f := 1. a :- f ≠ 2.", "f := 1. a :- f # 2."),
        (
            "#sort colour = { red }. #function f : color.\nf := red.",
            "#sort colour = { red }. #function f : colour.\nf := red.",
        ),
        ("n(1). p(Node) :- n(Node), n(Node+1), not n(Nod).", "n(1). p(Node) :- n(Node), n(Node+1), not n(Node)."),
        ("likes(Alice).", "likes(alice)."),
        ("n(1). q(X) :- n(X). p(X).", "n(1). q(X) :- n(X). p(X) :- n(X)."),
        ("n(1). q(X) :- n(X). p(\":-\",X) :- not q(X).", "n(1). q(X) :- n(X). p(\":-\",X) :- n(X), not q(X)."),
        ("{ q(1) }. a :- not q(X).", "{ q(1) }. a :- not q(_)."),
        ("edge(1). a :- egde(1).", "edge(1). a :- edge(1)."),
        ("shown(1). #show show/1.", "shown(1). #show shown/1."),
        ("a :- input(_).", "a :- input(_).\n#defined input/1.\n"),
        ("{ b }. a :- -b.", "{ b }. a :- not b."),
        ("age(ann) := 3. a :- age(ann,3).", "age(ann) := 3. a :- age(ann) = 3."),
        ("cost(1) := 3. a :- cots(1) > 2.", "cost(1) := 3. a :- cost(1) > 2."),
    ] {
        let found = editor.open("a.flp", wrong);
        assert_eq!(found.len(), 1, "{wrong}: {found:?}");
        let params =
            json!({ "textDocument": { "uri": editor.uri("a.flp") }, "range": found[0]["range"], "context": {} });
        let action = editor.request("textDocument/codeAction", params)[0].clone();
        assert_eq!((&action["kind"], &action["diagnostics"][0]), (&json!("quickfix"), &found[0]), "{wrong}");
        let left = editor.edit("a.flp", &action["edit"]["changes"][editor.uri("a.flp")]);
        assert_eq!((editor.text("a.flp"), codes(&left)), (right, vec![]));
    }
}

#[test]
fn json_messages_have_ends_labels_and_fixes() {
    let said = flasp(&["check", "--message-format=json"], "{ q(1) }.\na :- not q(Lost).").json();
    let mut place = json!({ "file": "<stdin>", "line": 2, "column": 12, "end_line": 2, "end_column": 16 });
    assert!(
        place.as_object().unwrap().iter().all(|(key, value)| said[key] == *value && said["labels"][0][key] == *value)
    );
    assert_eq!(said["labels"][0]["message"], "`not` only tests");
    (place["title"], place["text"]) = ("Replace `Lost` with `_`".into(), "_".into());
    assert_eq!(said["fixes"], json!([place]));
}

#[test]
fn positions_count_utf16_units_whatever_the_line_ends() {
    for (mark, end) in [("", "\n"), ("\u{FEFF}", "\r\n")] {
        let saved = format!("\u{FEFF}r(\"😀\"). size := 1.{end}");
        let mut editor = Editor::new(&[("données 1.lp", &saved[3..])]);
        fs::write(editor.folder.path().join("données 1.lp"), &saved).unwrap();
        let text = format!("{mark}p(\"😀é\", Lost).{end}#include \"données 1.lp\".{end}% 𝔸{end}q(\"😀\", size).");
        let found = editor.open("à b.flp", &text);
        assert_eq!(&text[editor.range("à b.flp", &found[0]["range"])], "Lost");
        let renamed = editor.rename("à b.flp", "size", "n").unwrap();
        assert_eq!(renamed.into_values().collect_vec(), [saved[3..].replace("size", "n"), text.replace("size", "n")]);
    }
    let found = Editor::on("a.\r% note\rp(X).").diagnostics("a.flp");
    assert_eq!(found[0]["range"]["start"], json!({ "line": 2, "character": 2 }));
}

#[test]
fn unsaved_text_wins_over_the_disk() {
    let mut editor = Editor::new(&[("main.flp", "#include \"sub/lib.flp\". a :- b."), ("sub/lib.flp", "b :- .. .")]);
    assert!(editor.open("main.flp", "#include \"sub/lib.flp\". a :- b.").is_empty());
    assert_eq!(codes(&editor.diagnostics("sub/lib.flp")), ["syntax-error"]);
    assert!(editor.open("sub/lib.flp", "c :- a.").is_empty());
    assert_eq!(codes(&editor.next_diagnostics("main.flp")), ["undefined-predicate"]);
    editor.notify("textDocument/didClose", editor.at("sub/lib.flp", ""));
    assert!(editor.next_diagnostics("main.flp").is_empty());
    editor.notify("textDocument/didClose", editor.at("main.flp", ""));
    editor.request("shutdown", Value::Null);
    assert!(editor.diagnostics("sub/lib.flp").is_empty());
}

#[test]
fn an_instance_beside_the_encoding_defines_its_input() {
    let encoding = "#const n = 1. dear(X) :- item(X), cost(X) > n. :- absent.";
    let mut editor = Editor::new(&[("one.lp", "item(tea). cost(tea) := 3. n := 2."), ("notes.txt", "absent.")]);
    let found = editor.open("shop.flp", encoding);
    assert!(
        codes(&found) == ["undefined-predicate"] && found[0]["message"].to_string().contains("absent"),
        "{found:?}"
    );
    assert!(editor.ask("hover", "shop.flp", "cost").to_string().contains("**evaluable function**"));
    let found = editor.ask("definition", "shop.flp", "item");
    assert_eq!(editor.places(&found), ["one.lp:1:item"]);
    editor.open("two.lp", "absent.");
    assert!(editor.next_diagnostics("shop.flp").is_empty());
}

#[test]
fn nothing_is_ground() {
    assert!(Editor::on("n(0). n(X+1) :- n(X). p(1..10**18). q(@f(1)).").diagnostics("a.flp").is_empty());
}
