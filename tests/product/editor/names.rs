//! Hover, tokens, navigation, renaming and completion.

use std::fs;

use itertools::Itertools;
use serde_json::{Value, json};

use super::client::Editor;
use crate::support::{flasp, project_path};

const COLOURS: &str = "#const n = 2.
node(1..n). edge(1,2). colour(pale).
colour(N) in { red, mix(N) } :- node(N).
:- edge(X,Y), colour(X) = colour(Y).
size(S) :- S = #count { X : node(X), not edge(X,_) }, T = S + 1, T > 0.
";

fn hover(editor: &mut Editor, words: &str) -> String {
    editor.ask("hover", "a.flp", words)["contents"]["value"].as_str().unwrap_or_default().to_owned()
}

#[test]
fn hover_tells_the_kind_of_a_name() {
    for text in [COLOURS.to_owned(), format!("oops(:- .\n{COLOURS}")] {
        let mut editor = Editor::on(&text);
        for (words, wanted) in [
            ("colour(pale)", "**predicate** `colour/1`"),
            ("col|our(X)", "**evaluable function** `colour/1`"),
            ("mix", "**constructor** `mix/1`"),
            ("1..|n", "**constant** `n`\n\nIt stands for `2`."),
        ] {
            assert!(hover(&mut editor, words).starts_with(wanted), "{words}");
        }
    }
    assert!(hover(&mut Editor::on("f(1) = 2. p(f(1))."), "p(|f").starts_with("**evaluable function**"));
    assert!(hover(&mut Editor::on("f(1) := . p(f(1))."), "p(|f").starts_with("**evaluable function**"));
}

#[test]
fn hover_shows_the_translation_anywhere_in_a_rule_with_functions() {
    let facts = (1..100).map(|at| format!("age({at}) := {at}.")).join(" ");
    let text = format!("{COLOURS}{facts}");
    let (mut editor, whole) = (Editor::on(&text), flasp(&["translate"], &text).stdout);
    for words in [":- edge(X,Y)", "edge(X,Y)|,", "colour(X) |=", "red", "age(50) |:="] {
        let said = hover(&mut editor, words);
        let rules = said.split("```").nth(1).unwrap().lines().skip(1).collect_vec();
        assert!(rules[0].contains("holds_") && rules.iter().all(|rule| whole.contains(rule)), "{said}");
    }
    assert_eq!(hover(&mut editor, "size(S) |:-"), "");
}

#[test]
fn hover_tells_what_binds_a_variable() {
    let mut editor = Editor::on(&format!(
        "{COLOURS}p(U,W) :- not node(U), 0 < W, W < 3.\nq(Z) :- Z > 0, colour(Z) = red.\nall := #count {{ colour(K) }}."
    ));
    for (words, wanted) in [
        ("mix(|N)", "Bound by `node(N)`."),
        ("colour(|Y)", "Bound by `edge(X,Y)` and by `colour(X) = colour(Y)`."),
        ("size(|S)", "Bound by `S = #count { X : node(X), not edge(X,_) }`."),
        ("{ |X :", "Bound by `node(X)`."),
        ("T > 0", "Bound by `T = S + 1`."),
        ("q(|Z)", "Bound by `colour(Z) = red`."),
        ("K", "Bound by `colour(K)`."),
        ("U", "Nothing binds it."),
    ] {
        let said = hover(&mut editor, words);
        assert!(said.contains(wanted), "{words}: {said}");
    }
}

#[test]
fn tokens_tell_functions_from_constructors() {
    let text = "#const n = 1.\np(\"😀\",f(X),g(n)) :- -p(X).\nf(1) := 2.";
    let mut editor = Editor::uninitialized(&[]);
    let legend = editor.request("initialize", json!({}))["capabilities"]["semanticTokensProvider"]["legend"].take();
    editor.open("a.flp", text);
    let decoded = |editor: &Editor, tokens: Value| {
        let (mut line, mut column) = (0, 0);
        let numbers = tokens["data"].as_array().unwrap().iter().map(|it| it.as_u64().unwrap());
        let words = numbers.tuples().map(|(down, right, length, kind, _)| {
            (line, column) = (line + down, if down == 0 { column + right } else { right });
            let range = json!({ "start": { "line": line, "character": column }, "end": { "line": line, "character": column + length } });
            format!("{}:{}", &text[editor.range("a.flp", &range)], legend["tokenTypes"][kind as usize].as_str().unwrap())
        });
        { words }.join(" ")
    };
    let all = editor.ask("semanticTokens/full", "a.flp", "");
    let wanted = "n:macro p:class f:function X:variable g:enumMember n:macro p:class X:variable f:function";
    assert_eq!(decoded(&editor, all), wanted);
    let mut params = editor.at("a.flp", "g(n)");
    params["range"]["end"] = editor.at("a.flp", "|p(X)")["position"].take();
    let some = editor.request("textDocument/semanticTokens/range", params);
    assert_eq!(decoded(&editor, some), "g:enumMember n:macro");
}

const FILES: [(&str, &str); 4] = [
    (
        "main.flp",
        "#include \"lib/costs.flp\".\ndear(X) :- cost(X) > 2, cost(X,1).\n#show cost/1.\nbroken(X) :- cost(X) > , cost(X.",
    ),
    ("lib/costs.flp", "% cost(a)\ncost(a) := 3.\ncost(a,1). note(\"cost(a)\")."),
    ("tests/cheap.flp", "#include \"../lib/costs.flp\".\ndear(X) :- 1 < cost(X)."),
    ("other.flp", "cost(b) := 1. x :- cost(b) = 1."),
];

#[test]
fn definitions_and_references_go_by_name_and_arity_across_files() {
    let mut editor = Editor::new(&FILES);
    editor.open("main.flp", FILES[0].1);
    let mut places = |method, words| {
        let found = editor.ask(method, "main.flp", words);
        editor.places(&found)
    };
    assert_eq!(places("definition", "cost(X) > 2"), ["lib/costs.flp:2:cost"]);
    assert_eq!(places("definition", "cost(X) > ,"), ["lib/costs.flp:2:cost"]);
    assert_eq!(places("definition", "cost(X,1)"), ["lib/costs.flp:3:cost"]);
    assert_eq!(places("definition", "lib/"), ["lib/costs.flp:1:"]);
    assert_eq!(places("definition", "dear(|X)"), ["main.flp:2:X"; 2]);
    let uses = [
        "lib/costs.flp:2:cost",
        "main.flp:2:cost",
        "main.flp:3:cost",
        "main.flp:4:cost",
        "main.flp:4:cost",
        "tests/cheap.flp:2:cost",
    ];
    assert_eq!(places("references", "cost/1"), uses);
    assert_eq!(places("references", "dear"), ["main.flp:2:dear"]);

    let mut params = editor.at("lib/costs.flp", "cost(a) :=");
    params["context"]["includeDeclaration"] = false.into();
    let found = editor.request("textDocument/references", params);
    assert_eq!(editor.places(&found), uses[1..]);
}

#[test]
fn renaming_touches_one_thing() {
    let renamed = Editor::new(&FILES).rename("main.flp", "cost(X) > 2", "price").unwrap();
    assert_eq!(renamed["lib/costs.flp"], FILES[1].1.replace("cost(a) :=", "price(a) :="));
    assert_eq!(renamed.keys().collect_vec(), ["lib/costs.flp", "main.flp", "tests/cheap.flp"]);

    for (text, words, new, wanted) in [
        (
            "p(1). -p(2). q(p(1)) :- p(1;2), not p(1,2). #showp/1.",
            "p",
            "r",
            "r(1). -r(2). q(p(1)) :- r(1;2), not p(1,2). #showr/1.",
        ),
        ("f := 1. g := 2. a :- f#g. #minimize { (g) }.", "g", "h", "f := 1. h := 2. a :- f#h. #minimize { (h) }."),
        ("a :- #count { X : p(X); X : q(X) } > 0.", "X", "Y", "a :- #count { Y : p(Y); X : q(X) } > 0."),
        ("a(X) :- p(X), { q(X) } > 0. b(X) :- p(X).", "X", "Y", "a(Y) :- p(Y), { q(Y) } > 0. b(X) :- p(X)."),
        ("r(X) :- e(X,\ns(Y) :- e(Y,_).\nt :- s(1).", "s(1", "z", "r(X) :- e(X,\nz(Y) :- e(Y,_).\nt :- z(1)."),
        ("#program step(t). p(t).", "(|t", "k", "#program step(k). p(k)."),
        ("#sort s = { a }. #function f : s -> s.", "|s =", "t", "#sort t = { a }. #function f : t -> t."),
    ] {
        assert_eq!(Editor::on(text).rename("a.flp", words, new).unwrap()["a.flp"], wanted);
    }
    assert_eq!(Editor::on("  p(1).").ask("prepareRename", "a.flp", "p")["end"]["character"], 3);
}

#[test]
fn renaming_never_changes_the_meaning() {
    for (text, words, new, reason) in [
        ("p(1).", "p", "Q", "lower-case"),
        ("p(1).", "p", "not", "will not do"),
        ("p(X) :- q(X).", "X", "y", "capital"),
        ("p(X) :- q(X,Y).", "X", "Y", "already"),
        ("p(1). q(2).", "p", "q", "already"),
        ("f(1) := g(2).", "f", "g", "already"),
        ("p(1). f(1) := 2. #show p/1.", "f", "p", "already"),
        ("#external e. [true]\nval(true).", "val(|true", "yes", "of its own"),
        ("#program s. p.", " |s.", "base", "of its own"),
        ("#include <incmode>. #const imax = 2.", "imax", "n", "of its own"),
        ("p(1;2,3).", "p", "q", "something else"),
        ("f(1). f(1) := 2. #show f/1.", "f(1) :=", "g", "something else"),
        ("#sort s = { a }. #variable X : s. p(X).", "p(|X", "Y", "sort"),
    ] {
        assert!(Editor::on(text).rename("a.flp", words, new).unwrap_err().contains(reason), "{text}");
    }
}

#[test]
fn renaming_any_name_of_the_gallery_keeps_its_translation() {
    for name in ["blocks-world", "configuration", "expressions", "planner"] {
        let text = fs::read_to_string(project_path(&format!("fixtures/gallery/{name}.flp"))).unwrap();
        let words = |text: &str| {
            let plain = flasp(&["translate"], text).stdout;
            plain
                .lines()
                .filter(|line| !line.starts_with('%'))
                .map(|line| line.replace("zz_", ""))
                .sorted()
                .collect_vec()
        };
        let (mut editor, wanted) = (Editor::on(&text), words(&text));
        for symbol in editor.ask("documentSymbol", "a.flp", "").as_array().unwrap().iter().filter(|it| it["kind"] != 3)
        {
            let range = editor.range("a.flp", &symbol["selectionRange"]);
            let mut params = editor.at_offset("a.flp", range.start);
            params["newName"] = format!("zz_{}", &text[range]).into();
            let edits = editor.request("textDocument/rename", params)["changes"][editor.uri("a.flp")].take();
            editor.edit("a.flp", &edits);
            assert_eq!(words(editor.text("a.flp")), wanted, "{name}: {}", symbol["name"]);
            editor.open("a.flp", &text);
        }
    }
}

#[test]
fn the_outline_lists_what_the_file_defines() {
    let outline = Editor::on(&format!("{COLOURS}half(X) :- \n")).ask("documentSymbol", "a.flp", "");
    let entries =
        outline.as_array().unwrap().iter().map(|it| format!("{} {}", it["detail"], it["name"]).replace('"', ""));
    let wanted = "constant n, predicate node/1, predicate edge/2, predicate colour/1, evaluable function colour/1, \
        predicate size/1, predicate half/1";
    assert_eq!({ entries }.join(", "), wanted);

    let mut plain = Editor::uninitialized(&[("a.flp", "p(1).")]);
    plain.request("initialize", json!({}));
    let location = plain.ask("documentSymbol", "a.flp", "")[0]["location"].take();
    assert_eq!(plain.places(&json!([location])), ["a.flp:1:p"]);
}

#[test]
fn completion_offers_names_variables_and_keywords() {
    let mut editor = Editor::new(&FILES);
    editor.open("a.flp", "#include \"lib/costs.flp\". % why\n#sh.\nq(Old) :- note(Old).\nnew(Item) :- co");
    let items = editor.ask("completion", "a.flp", ":- co|")["items"].take();
    let offered = items.as_array().unwrap().iter().map(|it| it["detail"].as_str().unwrap()).join(", ");
    let wanted = "variable Item, constructor a/0, evaluable function cost/1, predicate cost/2, predicate new/1, \
        predicate note/1, predicate q/1";
    assert_eq!((offered.as_str(), &items[2]["label"]), (wanted, &json!("cost")));
    let keywords = editor.ask("completion", "a.flp", "#sh|");
    let show = keywords.as_array().unwrap().iter().find(|it| it["label"] == "#show").unwrap();
    assert_eq!(&editor.text("a.flp")[editor.range("a.flp", &show["textEdit"]["range"])], "#sh");
    assert_eq!(editor.ask("completion", "a.flp", "why|"), json!([]));
}

#[test]
fn long_runs_of_facts_are_indexed_too() {
    let facts = (0..3000).map(|at| format!("edge({at},f(n{at})). w({at}) := g({at}).")).join(" ");
    let mut editor = Editor::on(&facts);
    assert_eq!(editor.ask("references", "a.flp", "edge(2999").as_array().unwrap().len(), 3000);
    assert!(hover(&mut editor, "w(2999").starts_with("**evaluable function** `w/1`"));
    assert!(hover(&mut editor, "g(2999").starts_with("**constructor** `g/1`"));
    assert_eq!(editor.ask("documentSymbol", "a.flp", "").as_array().unwrap().len(), 2);
    assert_eq!(editor.rename("a.flp", "n2999", "last").unwrap()["a.flp"], facts.replace("n2999", "last"));
}
