//! Runs under `ulimit -v`, which cluster schedulers set.

use crate::common::sample;
use crate::limits::swelling;
use crate::support::{Folder, Run};

fn within(kilobytes: u32, arguments: &str, program: &str) -> Run {
    Folder::with(&[("a.lp", program)]).shell(&format!(r#"ulimit -v {kilobytes}; exec "$0" {arguments} a.lp"#))
}

#[test]
fn a_small_program_runs_in_60_megabytes() {
    let program = "f(1..3) in { 1..3 }. :- f(X) = f(Y), X < Y.";
    for kilobytes in [60_000, 150_000] {
        for flags in ["", "-t 2", "--engine translated -t 2", "--engine lazy"] {
            assert_eq!(within(kilobytes, &format!("0 --outf=2 {flags}"), program).answers().len(), 6);
        }
        for command in ["check", "translate", "ground", "explain", "compare"] {
            let run = within(kilobytes, command, program);
            assert!(run.status == Some(0) && run.stderr.is_empty(), "{run:#?}");
        }
    }
    assert_eq!(within(60_000, "explain", &format!("{program} :- f(1) > 0.")).status, Some(0));
}

#[test]
fn running_out_while_grounding_points_at_the_rule() {
    for command in ["solve", "solve --engine lazy", "ground", "explain"] {
        let run = within(60_000, command, &swelling("#sup"));
        assert!(run.status == Some(33) && run.stderr.contains("memory") && run.stderr.contains("a.lp:3:"), "{run:#?}");
    }
    assert_eq!(within(60_000, "--outf=2", &swelling("#sup")).json()["Result"], "UNKNOWN");
    assert_eq!(within(60_000, "compare", &swelling("#sup")).stdout.matches("memory limit").count(), 2);
}

#[test]
fn running_out_in_search_prints_the_last_answer_set() {
    let endless_after_one = "{ a }. b :- not a. n(0) :- a. n(X+1) :- n(X). #show b/0.";
    let run = within(60_000, "0 -q1 --outf=2 --engine lazy", endless_after_one);
    assert!(run.status == Some(33) && run.stderr.starts_with("error: out of memory"), "{run:#?}");
    let report = run.json();
    assert!(report["Result"] == "SATISFIABLE" && report["Call"][0]["Witnesses"][0]["Value"][0] == "b", "{run:#?}");
}

#[test]
fn running_out_while_printing_finishes_the_answer_set() {
    // From the second answer set on, the text of each atom is kept. A debug build's code takes a third of the limit.
    let program = format!("{{ a(1..60) }}. p(1..120000,{}).", "x".repeat(400));
    for flags in ["", "-t 2"] {
        let script = format!(r#"(ulimit -v 80000; "$0" 0 {flags} a.lp; echo $?) | tail -c 1000"#);
        let run = Folder::with(&[("a.lp", &program)]).shell(&script);
        assert!(run.stdout.contains(" p(120000,x") && run.stdout.contains("x)\nSATISFIABLE\n"), "{run:#?}");
        assert!(run.stdout.ends_with("\n33\n") && run.stderr == "error: out of memory\n", "{run:#?}");
    }
}

#[test]
fn no_size_of_the_address_space_makes_a_crash() {
    let deep = format!("q(1). p({}X{}) :- q(X).", "f(".repeat(990), ")".repeat(990));
    let mut statuses = Vec::new();
    // The code of a debug build does not fit in the least.
    let least = (30_000..50_000).step_by(1000).find(|&it| within(it, "--version", "").status == Some(0)).unwrap();
    for kilobytes in (least..least + 70_000).step_by(68_900 / sample::size(13).max(2) as usize) {
        for (flags, program) in [("-t 16", "{ p(1..5000) }."), ("-n 3", "{ p(1..100000) }."), ("", &deep)] {
            let run = within(kilobytes, &format!("-q1 {flags}"), program);
            assert!(matches!(run.status, Some(10 | 30 | 33)), "{kilobytes} {flags}: {:?} {}", run.status, run.stderr);
            statuses.extend(run.status);
        }
    }
    assert!(statuses.contains(&10) && statuses.contains(&33));
}
