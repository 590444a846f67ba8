//! The commands, flags, diagnostic codes and JSON fields that 0.2.0 added.

use super::commands::{assert_fields, assert_status, run};
use crate::support::Folder;

const CODES: &str = "call-failed closed-solver foreign-format loop-across-steps redefinition several-steps unfit-flag \
    unfit-statement endless-translation global-variable ignored-flag lone-carriage-return wide-enumeration";

#[test]
fn clingos_flags_print_the_same() {
    let (values, minimal) = ("f(a) := 1. p.", "{ a; b }. :- not a.");
    for (line, program, printed) in [
        ("--outf=1", values, "\nANSWER\n"),
        ("-V0 --out-atomf=%s.", values, "f(a):=1. p.\n"),
        ("-V0 --out-ifs=,", values, "f(a)=1,p\n"),
        ("-V0 --model=0 --configuration=trendy --opt-strategy=usc --mode=clasp", values, "f(a)=1 p\n"),
        ("-V0 0 -e domRec --dom-mod=false,show", minimal, "a\nSATISFIABLE\n"),
        ("-V0 0 --enum-mode=domRec --dom-mod=3,16", minimal, "a b\nSATISFIABLE\n"),
        ("--text", "p.", "p.\n"),
        ("--output=text", "p.", "p.\n"),
        ("--mode=gringo", "p.", "asp 1 0 0\n"),
        ("--output=intermediate", "p.", "asp 1 0 0\n"),
        ("--output=reify", "{ p }.", "rule(choice("),
        ("ground --format reify --reify-sccs --reify-steps", "{ r }. p :- q. q :- p. p :- r.", "scc(0,"),
        ("check --finite-domain --engine direct --message-format gnu", "p.", ""),
        ("-V0", "#include <incmode>. #program step(t). p(t). #program check(t). :- query(t), t < 2.", "p(2)"),
    ] {
        let run = run(line, program);
        assert!(run.stdout.contains(printed) && matches!(run.status, Some(0 | 10 | 30)), "{line}: {run:#?}");
    }
    let folder = Folder::with(&[("a.flp", "p.")]);
    assert_eq!(folder.flasp(&["-V0", "-f", "a.flp"]).stdout, "p\nSATISFIABLE\n");
}

#[test]
fn exit_statuses_and_codes_stay() {
    assert_status(1, "lsp", "");
    assert_status(2, "--solve-limit=1 | --supp-models", "p.");
    assert_status(65, "solve --message-format gnu | ground --message-format json", "p(X).");
    let list = run("help codes", "").stdout;
    for code in CODES.split(' ') {
        assert!(list.split_whitespace().any(|listed| listed == code), "{code}");
    }
}

#[test]
fn the_json_keeps_its_new_fields() {
    assert_fields(
        "--outf=2 --stats",
        "{ a }. :~ a. [1]",
        ".Stats.Cores:number, .Stats.Relaxations:number, .Stats.Cuts:number, .Stats.Neighbourhoods:number,
        .Stats.Core.Choices:number, .Stats.Core.Conflicts:number, .Stats.Core.Restarts:number, .Stats.LP.Atoms:number,
        .Stats.LP.Rules.Original:number, .Stats.LP.Rules.Final:number, .Stats.LP.Tight=yes,
        .Stats.Problem.Variables:number, .Stats.Problem.Constraints.Sum:number",
    );
    assert_fields("--outf=2", "p(X).", ".Result=UNKNOWN");
    let place = ["file=<stdin>", "line=1", "column:number", "end_line=1", "end_column:number"];
    let places = place.map(|field| format!(".{field}, .labels[].{field}, .fixes[].{field}")).join(",");
    let wanted = format!("{places}, .labels[].message:string, .fixes[].title:string, .fixes[].text=Nod");
    assert_fields("check --message-format json", "d(1). c(Node) :- d(Nod).", &wanted);
}
