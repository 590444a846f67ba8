//! The text of every kind of diagnostic, pinned by snapshots. After a change, look at what `cargo insta review` shows.

use std::fs;

use itertools::Itertools;
use serde_json::{Value, json};

use crate::support::{Folder, Run, command, flasp, project_path};

/// Codes that report a bug of flasp, which no program should raise. Their unit tests force them.
const INTERNAL: [&str; 2] = ["invalid-translation", "ungroundable"];
/// Codes that only the library raises. The tests of steps do.
const OF_THE_LIBRARY: [&str; 3] = ["call-failed", "closed-solver", "unfit-statement"];

/// The command that raises a code, and a program for it if the code has no example of its own.
fn occasion(code: &str) -> (&'static [&'static str], Option<Vec<u8>>) {
    let doubled = (1..40).map(|n| format!("#const c{n} = (c{0},c{0}).\n", n - 1)).join("");
    let (arguments, program): (&[&str], Vec<u8>) = match code {
        "not-finite-domain" => return (&["check", "--finite-domain"], None),
        "endless-translation" => return (&["translate"], None),
        "not-text" => (&["check"], b"PK\x03\x04\0\0".into()),
        "guessed-encoding" => (&["check"], b"city(\"M\xE1laga\").".into()),
        "lone-carriage-return" => (&["check"], "% data\rcity(1).\n".into()),
        "nesting-too-deep" => (&["check"], format!("p({}a{}).", "f(".repeat(2000), ")".repeat(2000)).into()),
        "constant-too-large" => (&["check"], format!("{doubled}p(c39).").into()),
        "too-many-combinations" => (&["check"], format!("p({}).", ["(1;2;3;4)"; 13].join(",")).into()),
        "not-plain-asp" => (&["translate"], "word([a,b]).\nback(#reverse(W)) :- word(W).".into()),
        "encoded-list" => (&["translate"], "word([a,b]).".into()),
        "wrapped-integer" => (&["translate"], "big := 3000000000.".into()),
        "grounding-stopped" => (&["solve", "--time-limit=1"], "n(0).\nn(X+1) :- n(X).".into()),
        "not-lazy" => (&["solve", "--engine=lazy"], "a; b.".into()),
        "ignored-flag" => (&["solve", "--configuration=trendy"], "a.".into()),
        "unfit-flag" => (&["solve", "--enum-mode=domRec"], "{ a }. :~ a. [1]".into()),
        "already-ground" => (&["translate"], "asp 1 0 0\n0\n".into()),
        "several-steps" => (&["ground"], "#include <incmode>.".into()),
        "no-answer-set" => (&["explain"], "f := 1.\nf := 2.".into()),
        _ => return (&["solve"], None),
    };
    (arguments, Some(program))
}

/// What flasp says about `program`, apart from answer sets.
fn messages(arguments: &[&str], program: impl AsRef<[u8]>) -> String {
    let run = Folder::with(&[("a.flp", program)]).flasp(&[arguments, &["a.flp"]].concat());
    if arguments == ["explain"] { run.stdout + &run.stderr } else { run.stderr }
}

#[test]
fn every_code_has_a_snapshot_and_true_examples() {
    assert!(flasp::all_codes().map(|code| code.name).all_unique());
    for code in flasp::all_codes().filter(|code| !INTERNAL.contains(&code.name) && !OF_THE_LIBRARY.contains(&code.name))
    {
        let (arguments, program) = occasion(code.name);
        let wrong = code.example.as_ref().map(|example| example.wrong.into()).or(program);
        let said =
            messages(arguments, wrong.unwrap_or_else(|| panic!("give `{}` an example or an occasion", code.name)));
        assert!(said.contains(&format!("[{}]", code.name)), "`{}` is not raised:\n{said}", code.name);
        if let Some(example) = &code.example {
            assert_eq!(messages(arguments, example.right), "", "the right example of `{}`", code.name);
        }
        // How far a grounding gets before a limit differs from run to run.
        let said = if code.name == "grounding-stopped" { said.lines().take(4).join("\n") } else { said };
        insta::assert_snapshot!(code.name, said);
    }
}

#[test]
fn the_manual_lists_every_code() {
    let manual = fs::read_to_string(project_path("docs/diagnostics.md")).unwrap();
    let missing = flasp::all_codes().map(|code| code.name).filter(|name| !manual.contains(&format!("`{name}`")));
    assert_eq!(missing.collect_vec(), [""; 0]);
}

/// The cells of the tables in one section of a page, without their code marks.
fn manual_rows(page: &str, section: &str) -> Vec<Vec<String>> {
    let manual = fs::read_to_string(project_path(&format!("docs/{page}.md"))).unwrap();
    let section = manual.split("\n## ").find(|text| text.starts_with(section)).unwrap();
    let rows = section.lines().filter(|line| line.starts_with("| ")).skip(1);
    let cell = |cell: &str| cell.trim_matches('`').replace("\\|", "|");
    let rows = rows.map(|row| row.trim_matches(['|', ' ']).split(" | ").map(cell).collect()).collect_vec();
    assert!(!rows.is_empty());
    rows
}

#[test]
fn the_examples_in_the_manual_are_true() {
    let check = |program: &str| flasp(&["check", "--finite-domain"], program);
    for row in manual_rows("diagnostics", "Syntax") {
        assert!(check(&row[1]).stderr.contains(&format!("error[{}]", row[0])), "{row:?}");
        assert_eq!(check(&row[2]).stderr, "");
    }
    for row in manual_rows("diagnostics", "Unsafe rules") {
        assert!(check(&row[0]).stderr.contains(&row[1]), "{row:?}");
    }
    for row in manual_rows("language", "When grounding ends") {
        assert_eq!(check(&format!("suffix([a]). at(0). step(0..3). n(0). {}", row[1])).status, Some(0), "{row:?}");
    }
}

#[test]
fn common_mistakes_are_explained() {
    for topic in ["syntax", "safety", "warnings", "termination"] {
        let programs = fs::read_to_string(project_path(&format!("tests/product/mistakes/{topic}.txt"))).unwrap();
        let mut said = programs.split("----\n").map(|program| {
            let said = flasp(&["check", "--finite-domain"], program).stderr;
            assert_ne!(said, "", "{program}");
            said
        });
        insta::assert_snapshot!(format!("mistakes-{topic}"), said.join("----\n"));
    }
}

#[test]
fn idiomatic_programs_earn_no_warning() {
    for program in [
        "#const mode = fast. #const n = 3. quick :- mode = fast. slow :- mode = slow. big :- n > 2. odd :- mode = 0.",
        "#defined given/1. #defined cost/1. #function cost/1. p(X) :- given(X), cost(X) > 0.",
        "#external on. lit :- on, not -lit. -lit :- not on. #show lit/0. #show -lit/0.",
        "move(a). do(move(X)) :- move(X). moved(X) :- do(A), A = move(X). same :- do(A), A = (move(a); stay).",
        "at(0) := 1. #show at(T,X) : at(T) = X. #showf at/1.",
        "#sort node = { 1..2 }. #function next : node -> node. #variable X : node. :- next(X) = X.",
        "#nherb size/1. size(a) #= 1. label(size(a)). small :- size(a) #< 2.",
        "lt(X,s(X)). lt(X,s(Y)) :- lt(X,Y). lt(0,s(s(0)))?",
    ] {
        assert_eq!(flasp(&["check"], program).stderr, "", "{program}");
    }
}

fn reports(program: &str) -> Vec<Value> {
    let run = flasp(&["check", "--message-format", "json"], program);
    run.stdout.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

#[test]
fn json_counts_columns_in_characters() {
    let expected = json!({
        "severity": "error",
        "code": "missing-period",
        "message": "a period is missing",
        "file": "<stdin>",
        "line": 2,
        "column": 9,
        "help": "end the statement with `.`",
    });
    let [report] = &reports("a.\n\tp(\"éé\")\nq.")[..] else { panic!("one report is expected") };
    expected.as_object().unwrap().iter().for_each(|(key, value)| assert_eq!(report[key], *value));
}

#[test]
fn independent_errors_come_in_order_up_to_a_cap() {
    for line in ["p(X).\n", "p(a b).\n", "p(1)\n"] {
        let lines = reports(&line.repeat(500)).iter().map(|report| report["line"].as_u64().unwrap()).collect_vec();
        assert_eq!(lines, (1..=20).collect_vec());
        assert!(flasp(&["check"], &line.repeat(21)).stderr.contains("more errors follow"));
        assert!(!flasp(&["check"], &line.repeat(20)).stderr.contains("more errors follow"));
    }
}

#[test]
fn a_syntax_error_hides_only_what_may_follow_from_it() {
    let codes = |program| {
        reports(program).iter().map(|it| format!("{} {}", it["line"], it["code"].as_str().unwrap())).join(", ")
    };
    assert_eq!(codes("p(X).\nq(a b).\nr(Y) :- not q(Y,a)."), "1 unsafe-variable, 2 syntax-error, 3 unsafe-variable");
    assert_eq!(codes("f(1) := 2 +.\ng(X) := f(X)."), "1 syntax-error");
    assert_eq!(codes("#const n 3.\np(X) :- 0 < X < n."), "1 syntax-error");
    assert_eq!(codes("p(X) :- q(X)\nr(X)."), "1 missing-period");
    assert_eq!(codes("#sort s = { 1 2 }.\n#variable X, : s.\np(X)."), "1 syntax-error, 2 syntax-error");
}

#[test]
fn long_lines_are_clipped_around_the_span() {
    let filler = "a(\"é\"). ".repeat(10_000);
    insta::assert_snapshot!(flasp(&["check"], &format!("{filler}p(X) :- not a(X). {filler}")).stderr);
}

#[test]
fn no_escape_code_reaches_a_pipe() {
    let run = Run::of(command().arg("check").write_stdin("p(X). % \x1B[31m\n\x1B[2J."));
    assert!(run.status == Some(65) && !run.stderr.contains('\x1B'), "{run:#?}");
}

#[test]
fn a_faulty_constant_on_the_command_line_is_located() {
    let said = ["n", "n=", "n=X", "N=1", "n=\"a", "n=1.5"].map(|it| flasp(&["check", "-c", it], "").stderr);
    insta::assert_snapshot!(said.join(""));
}
