//! The flags, exit statuses, diagnostic codes and JSON fields of 0.1.0.

use std::collections::BTreeSet;

use serde_json::Value;

use crate::support::{Folder, Run, flasp};

/// Three answer sets.
const THREE: &str = "#const n = 3. x in { 1..n }.";
/// Four answer sets, of which two cost 1 and the others 2.
const COSTLY: &str = "x in { 1..2 }. { a }. :~ #true. [x]";
const NONE: &str = "x := 1. x := 2.";
const UNSAFE: &str = "p(X).";
const ENDLESS: &str = "n(0). n(X+1) :- n(X).";

const ERRORS: &str = "already-ground ambiguous-inequality assignment-in-body capitalised-name constant-assigned constant-cycle \
    constant-redefined constant-too-large foreign-syntax grounding-stopped ill-sorted invalid-character \
    invalid-number invalid-sort invalid-translation malformed-aspif misplaced-construct missing-period \
    nesting-too-deep no-answer-set not-finite-domain not-lazy not-plain-asp not-text overflow sort-redeclared \
    syntax-error too-many-combinations unbalanced-bracket unclosed-comment unclosed-string undeclared-nherb \
    ungroundable unknown-escape unknown-keyword unknown-sort unreadable-file unsafe-variable unsupported \
    unsupported-aspif wrong-argument-count wrong-quotes";
const WARNINGS: &str = "constructor-comparison encoded-list guessed-encoding no-magic-sets shadowed-variable undefined-function \
    undefined-operation undefined-predicate wrapped-integer";

pub fn run(line: &str, program: &str) -> Run {
    flasp(&line.split_whitespace().collect::<Vec<_>>(), program)
}

/// `lines` holds command lines, split by `|`.
pub fn assert_status(status: i32, lines: &str, program: &str) {
    for line in lines.split('|') {
        let run = run(line, program);
        assert_eq!(run.status, Some(status), "flasp {line}: {run:#?}");
    }
}

#[test]
fn exit_statuses_stay() {
    assert_status(10, "| solve | solve -", THREE);
    assert_status(20, "solve", NONE);
    assert_status(30, "solve 0", THREE);
    assert_status(0, "check | translate | ground | explain | compare", NONE);
    assert_status(0, "help | help solve | help codes | -h | --help | solve -h | -v | --version", "");
    assert_status(65, "solve | check | translate | ground | explain | compare", UNSAFE);
    assert_status(65, "no-such-file.flp | check --finite-domain", ENDLESS);
    assert_status(2, "--no-such-flag | check --no-such-flag | --engine none | -t 0", "");
    assert_status(1, "--time-limit 0.1 | ground --time-limit 0.1", ENDLESS);
    assert_status(11, "0 -q --time-limit 1", "{ p(1..60) }.");
    assert_status(33, "--memory-limit 1", ENDLESS);
}

#[test]
fn every_command_takes_the_common_flags() {
    let common = "-c n=2 --const m=1 -W none --warn all,no-other --time-limit 100 --memory-limit 0";
    assert_status(0, &format!("check {common} | translate {common}"), THREE);
    for (command, status) in [("solve", 10), ("ground", 0), ("explain", 0), ("compare", 0)] {
        assert_status(status, &format!("{command} {common} -N 9 -F 9"), THREE);
    }
}

#[test]
fn the_flags_of_solve_select_the_same_answer_sets() {
    let count = |line: &str, program| run(&format!("--outf=2 {line}"), program).answers().len();
    let neutral = "--engine direct | --engine translated | --engine lazy | -e auto | -e bt | --enum-mode record \
        | -t 2 | --parallel-mode 2,compete | -t2,split | --seed 7 | --lookahead hybrid | --lookahead atom \
        | --lookahead body | --choose activity | --choose supported | --no-learning | --no-preprocessing \
        | -s | -s2 | --stats | --stats=0 | -V | --verbose=1 | -q0 | --quiet=0,0,0";
    for flags in neutral.split('|') {
        assert_eq!(count(&format!("0 {flags}"), THREE), 3, "{flags}");
    }
    for flags in ["2", "-n 2", "-n2", "--models=2", "0 -c n=2"] {
        assert_eq!(count(flags, THREE), 2, "{flags}");
    }
    for (mode, expected) in [("opt", 1), ("optN", 2), ("enum", 4), ("enum,1", 2), ("ignore", 4)] {
        assert_eq!(count(&format!("0 -q0 --opt-mode={mode}"), COSTLY), expected, "{mode}");
    }
    let projected = "{ a; b; c }. #show a/0. #project a/0. #project b/0.";
    for (on, expected) in [("", 4), ("=auto", 4), ("=project", 4), ("=show", 2), ("=no", 8)] {
        assert_eq!(count(&format!("0 --project{on}"), projected), expected, "--project{on}");
    }
}

#[test]
fn the_flags_of_solve_print_the_same() {
    for (line, program, printed) in [
        ("-V0", "f(a) := 1. p.", "f(a)=1 p\nSATISFIABLE\n"),
        ("-V0 --outf=0 -q", "p.", "SATISFIABLE\n"),
        ("-V0 -e brave -q1", "a. b | c.", "a b c\n"),
        ("-V0 -e cautious -q1", "a. b | c.", "a\n"),
        ("-V0 -N 2", ENDLESS, "n(0) n(1) n(2)\n"),
        ("-V0 -F 1", "n(0). n(s(X)) :- n(X).", "n(0) n(s(0))\n"),
    ] {
        let run = run(line, program);
        assert!(run.stdout.starts_with(printed), "{line}: {run:#?}");
    }
    assert_eq!(run("--outf=3", THREE).stdout, "");
    let text = run("", THREE).stdout;
    assert!(
        ["\nAnswer: 1", "\nSATISFIABLE\n", "\nModels       : 1+\n"].iter().all(|part| text.contains(part)),
        "{text}"
    );
}

#[test]
fn the_flags_of_the_other_commands_stay() {
    let folder = Folder::with(&[("a.flp", THREE)]);
    for (line, written) in [
        ("translate --style normal -o out", "holds_x("),
        ("translate --style compact --output out", "{ holds_x("),
        ("ground --format text -o out", "holds_x(3)"),
        ("ground --format aspif --output out", "asp 1 0 0\n"),
        ("compare --sweep n=1,2 --repeat 1 --format text --plot out", "<svg"),
    ] {
        let run = folder.flasp(&line.split(' ').chain(["a.flp"]).collect::<Vec<_>>());
        assert_eq!(run.status, Some(0), "{line}: {run:#?}");
        assert!(std::fs::read_to_string(folder.path().join("out")).unwrap().contains(written), "{line}");
    }
    assert_status(
        0,
        "check --message-format human --finite-domain | compare -n 1 | compare --models 0 --repeats=1",
        THREE,
    );
    for shell in ["bash", "zsh", "fish", "elvish", "powershell"] {
        assert_status(0, &format!("completions {shell}"), "");
    }
    assert_eq!(
        run("compare --sweep n=1 --format csv", THREE).stdout.lines().next().unwrap(),
        "n,direct_status,direct_seconds,direct_rules,direct_atoms,direct_memory_bytes,translated_status,\
         translated_seconds,translated_rules,translated_atoms,translated_memory_bytes,ratio,answers"
    );
}

#[test]
fn diagnostic_codes_and_warning_switches_stay() {
    let list = run("help codes", "").stdout;
    for code in ERRORS.split(' ').chain(WARNINGS.split(' ')) {
        assert!(list.split_whitespace().any(|listed| listed == code), "{code}");
    }
    let classes = ["atom-undefined", "operation-undefined", "file-included", "global-variable", "other"];
    for switch in WARNINGS.split(' ').chain(classes) {
        // 0.1.0 could only switch off a code that starts with `no-`.
        let on = if switch.starts_with("no-") { "all" } else { switch };
        assert_status(0, &format!("check -W {on} -W no-{switch}"), "");
    }
    for (switch, warns) in
        [("all", true), ("none", false), ("no-undefined-predicate", false), ("no-atom-undefined", false)]
    {
        assert_eq!(run(&format!("check -W {switch}"), "a :- b.").stderr.contains("undefined-predicate"), warns);
    }
}

/// Each leaf as `.path:type` and as `.path=value`, where `[]` stands for any member of a list.
fn leaves(value: &Value, path: &str, found: &mut BTreeSet<String>) {
    match value {
        Value::Object(fields) => fields.iter().for_each(|(key, field)| leaves(field, &format!("{path}.{key}"), found)),
        Value::Array(members) => members.iter().for_each(|member| leaves(member, &format!("{path}[]"), found)),
        Value::String(text) => found.extend([format!("{path}:string"), format!("{path}={text}")]),
        Value::Number(number) => found.extend([format!("{path}:number"), format!("{path}={number}")]),
        Value::Bool(_) | Value::Null => found.extend([format!("{path}={value}")]),
    }
}

/// `wanted` holds leaves, split by commas. Others may be there too.
pub fn assert_fields(line: &str, program: &str, wanted: &str) {
    let mut found = BTreeSet::new();
    leaves(&run(line, program).json(), "", &mut found);
    for leaf in wanted.split(',').map(str::trim) {
        assert!(found.contains(leaf), "flasp {line}: no {leaf} in {found:#?}");
    }
}

#[test]
fn the_json_of_solve_keeps_its_fields() {
    assert_fields(
        "--outf=2 --opt-mode=optN 0 --stats",
        COSTLY,
        ".Solver:string, .Input[]=stdin, .Call[].Start:number, .Call[].Stop:number, .Call[].Witnesses[].Time:number,
        .Call[].Witnesses[].Value[]=x=1, .Call[].Witnesses[].Costs[]=1, .Result=OPTIMUM FOUND, .Calls=1,
        .Models.Number:number, .Models.More=no, .Models.Optimum=yes, .Models.Optimal=2, .Models.Costs[]=1,
        .Time.Total:number, .Time.Solve:number, .Time.Model:number, .Time.Unsat:number, .Time.CPU:number,
        .Stats.Choices:number, .Stats.Conflicts:number, .Stats.Restarts:number, .Stats.Rules:number,
        .Stats.Atoms:number, .Stats.Values:number, .Stats.Comparisons:number, .Stats.Tight=yes,
        .Stats.Variables:number, .Stats.Constraints:number, .Stats.Memory:number, .Stats.FirstResult:number,
        .Stats.Costliest[].File=<stdin>, .Stats.Costliest[].Line=1, .Stats.Costliest[].Rule:string,
        .Stats.Costliest[].Instances:number, .Stats.Costliest[].Time:number",
    );
    assert_fields(
        "--outf=2 -e brave",
        THREE,
        ".Call[].Witnesses[].Consequences.True:number, .Call[].Witnesses[].Consequences.Open:number,
        .Models.Brave=yes, .Models.Consequences.True=3, .Models.Consequences.Open=0",
    );
    assert_fields("--outf=2 -e cautious", THREE, ".Models.Cautious=yes");
    assert_fields("--outf=2 -t 2", THREE, ".Result=SATISFIABLE, .Models.Number=1, .Models.More=yes, .Threads=2");
    assert_fields("--outf=2", NONE, ".Result=UNSATISFIABLE, .Models.Number=0");
    assert_fields("--outf=2 --time-limit 0.1", ENDLESS, ".Result=UNKNOWN, .TIME LIMIT=1");
    assert_fields("--outf=2 --memory-limit 1", ENDLESS, ".Result=UNKNOWN, .INTERRUPTED=1");
}

#[test]
fn the_json_of_check_and_compare_keeps_its_fields() {
    assert_fields(
        "check --message-format json",
        UNSAFE,
        ".severity=error, .code=unsafe-variable, .message:string, .file=<stdin>, .line=1, .column=3, .help:string",
    );
    assert_fields("check --message-format json", "a :- b.", ".severity=warning");
    assert_fields("check --message-format json no-such-file", "", ".file=null, .line=null, .column=null, .help=null");
    let figures = ["status=satisfiable", "seconds:number", "rules:number", "atoms:number", "memory_bytes:number"];
    let figures = figures.map(|figure| format!("[].direct.{figure}, [].translated.{figure}")).join(",");
    let wanted = format!("[].constants.n=2, [].ratio:number, [].answers=agree, {figures}");
    assert_fields("compare --sweep n=2 --format json", THREE, &wanted);
}
