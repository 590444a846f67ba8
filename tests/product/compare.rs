//! `flasp compare`, on one program and over a sweep.

use std::fs;

use serde_json::json;

use crate::limits::swelling;
use crate::support::{Folder, flasp};

const GRID: &str = "#const n = 1. #const k = 1. f(1..k) in { 1..n }. :- f(X) = f(Y), X < Y.";

#[test]
fn it_lists_the_answer_sets_and_the_figures() {
    let run = flasp(&["compare"], "f in { 1, a }. p :- f = a.");
    assert_eq!(run.status, Some(0), "{run:#?}");
    for words in [
        "yes     yes         f=1\n",
        "yes     yes         f=a p\n",
        "ground rules",
        "time to first",
        "the same answer sets",
    ] {
        assert!(run.stdout.contains(words), "{words}: {run:#?}");
    }
    assert!(flasp(&["compare"], "f := 1. f := 2.").stdout.contains("unsatisfiable"));
    assert!(flasp(&["compare"], "f in { 3..9 }. :~ #true. [f]").stdout.contains("yes     yes         f=3\n\n"));
}

#[test]
fn faulty_input_is_reported_once() {
    let run = flasp(&["compare"], "p(X).");
    assert_eq!((run.status, run.stderr.matches("error[").count()), (Some(65), 1));
    let run = flasp(&["compare"], "p(X*X) :- X = 9223372036854775807.");
    assert!(run.status == Some(65) && run.stderr.contains("error[overflow]"), "{run:#?}");
}

#[test]
fn an_engine_admits_exactly_its_answer_sets() {
    let program =
        r#"f(1..2) in { 1, 2, "a=b" }. :- f(1) = f(2). { p; hidden }. g := 5 :- p. #show f/1. #show p/0. #show g/0."#;
    for (items, is_answer_set) in [
        (json!(["f(1)=1", "f(2)=2"]), true),
        (json!(["f(1)=\"a=b\"", "f(2)=1", "g=5", "p"]), true),
        (json!(["f(1)=1", "f(2)=1"]), false),
        (json!(["f(1)=1", "f(2)=3"]), false),
        (json!(["f(1)=1"]), false),
        (json!(["f(1)=1", "f(1)=2", "f(2)=\"a=b\""]), false),
        (json!(["f(1)=1", "f(2)=2", "p"]), false),
        (json!(["f(1)=1", "f(2)=2", "q"]), false),
    ] {
        let folder = Folder::with(&[("a.flp", program), ("items", &items.to_string())]);
        for engine in ["direct", "translated"] {
            let answers = folder.flasp(&["a.flp", "--require", "items", "--outf=2", "--engine", engine]).answers();
            assert_eq!(json!(answers), if is_answer_set { json!([items]) } else { json!([]) }, "{engine} {items}");
        }
    }
}

#[test]
fn a_sweep_has_a_row_for_each_combination_in_every_format() {
    let folder = Folder::with(&[("grid.flp", GRID)]);
    let sweep = |more: &[&str]| {
        folder.flasp(&[&["compare", "grid.flp", "--sweep", "k=2,3", "--sweep", "n=2,30"], more].concat())
    };

    let rows = sweep(&["--format", "json", "--repeat", "3"]).json();
    assert_eq!(rows[2]["constants"], json!({ "k": 3, "n": 2 }));
    assert_eq!(rows[2]["direct"]["status"], "unsatisfiable");
    assert!(rows[3]["translated"]["rules"].as_u64() > rows[3]["direct"]["rules"].as_u64());
    for row in rows.as_array().unwrap() {
        assert_eq!(row["answers"], "agree");
        assert!(row["ratio"].as_f64() > Some(0.0) && row["direct"]["memory_bytes"].as_u64() > Some(0), "{row}");
    }

    let csv = sweep(&["--format", "csv"]).stdout;
    assert!(csv.starts_with("k,n,direct_status,direct_seconds,") && csv.contains("\n3,30,satisfiable,"), "{csv}");
    assert_eq!(csv.lines().map(|line| line.split(',').count()).collect::<Vec<_>>(), [14; 5]);

    let run = sweep(&["--plot", "grid.svg"]);
    assert_eq!((run.status, run.stdout.matches(" agree").count()), (Some(0), 4), "{run:#?}");
    let svg = fs::read_to_string(folder.path().join("grid.svg")).unwrap();
    assert!(svg.starts_with("<svg") && svg.contains("direct, k=2") && svg.contains("translated, k=3"));
}

#[test]
fn a_cell_that_meets_a_limit_says_so() {
    let program = &swelling("top");
    for (limit, words) in [("--time-limit=2", "time limit"), ("--memory-limit=30", "memory limit")] {
        let run = flasp(&["compare", "--sweep", "top=#sup,1", limit], program);
        let rows: Vec<_> = run.stdout.lines().skip(2).collect();
        assert!(rows[0].matches(words).count() == 2 && rows[0].ends_with("unchecked"), "{run:#?}");
        assert!(rows[1].ends_with("agree") && run.status == Some(0), "{run:#?}");
    }
}
