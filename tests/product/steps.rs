//! Multi-shot solving: `#program` parts, `#include <incmode>`, incremental aspif and the library's solver.

use std::sync::{Arc, Mutex};

use flasp::{Engine, Facts, Literal, Options, Solver, Status, Symbol};
use itertools::Itertools;
use serde_json::{Value, json};

use crate::support::{Folder, Run, clingo, flasp, statistic};

const WALK: &str = "#include <incmode>. p(0).
    #program step(t). { p(t) } :- p(t-1). :~ p(t). [1,t]
    #program check(t). :- query(t), not p(2).";

const PIGEONS: &str = "{ in(P,1..7) } = 1 :- P = 1..8. #external tight. :- tight, in(P,H), in(Q,H), P < Q.";

/// The answer sets of each call.
fn calls(run: &Run) -> Vec<Vec<String>> {
    let items = |witness: &Value| crate::common::atoms(witness).sorted().join(" ");
    let answers = |call: &Value| call["Witnesses"].as_array().into_iter().flatten().map(items).sorted().collect();
    run.json()["Call"].as_array().unwrap().iter().map(answers).collect()
}

fn all(engine: Engine) -> Solver {
    let mut options = Options::default();
    (options.engine, options.models) = (engine, Some(0));
    Solver::new(options)
}

/// Grounds a text as a part of its own.
fn extend(solver: &mut Solver, text: &str) -> Result<(), flasp::Error> {
    let part = format!("part{}", text.len() + 1000 * solver.statistics().calls as usize);
    solver.add_to(&part, &[], text)?;
    solver.ground(&[(&part, &[])])
}

fn answers(solver: &mut Solver) -> Vec<String> {
    solver.solve(&[]).unwrap().map(|answer| answer.unwrap().to_string()).sorted().collect()
}

fn literal(solver: &mut Solver, atom: &str) -> Literal {
    solver.literal(&atom.parse().unwrap())
}

#[test]
fn without_a_driver_only_base_is_ground_and_all_is_checked() {
    let text = "a. #program step(t). b(t). f(t) := 1. #program base. c :- not f(1) = 1.";
    for engine in ["direct", "translated", "lazy"] {
        assert_eq!(calls(&flasp(&["--outf=2", "--engine", engine], text)), [["a c"]]);
    }
    assert_eq!(flasp(&["ground"], "a. #program step(t). b(t).").stdout, flasp(&["ground"], "a.").stdout);
    assert!(flasp(&["check"], "#program step(t). p(X,t).").stderr.contains("unsafe-variable"));
    for heading in ["step(T)", "step(1)", "step(t,t)", "step(f(t))"] {
        assert!(flasp(&["check"], &format!("#program {heading}.")).stderr.contains("misplaced-construct"), "{heading}");
    }
}

#[test]
fn an_included_file_goes_on_in_the_part_and_ends_it() {
    let main = "#include <incmode>. #const imin = 2. #const k = 7. #program step(t). #include \"in.lp\". after(t).
        #program step(u). other(u). #program step(k). hidden(k). #show after/1. #show inside/1. #show other/1. #show hidden/1.";
    let run = Folder::with(&[("main.lp", main), ("in.lp", "inside(t).")]).flasp(&["main.lp", "--outf=2"]);
    assert_eq!(calls(&run), [["after(t)"], ["after(t) hidden(7) inside(1) other(1)"]]);
}

#[test]
fn constants_steer_the_loop() {
    let cases: [(&[&str], usize, &str, i32); 6] = [
        (&[], 3, "OPTIMUM FOUND", 30),
        (&["-c", "imax=2"], 2, "UNSATISFIABLE", 20),
        (&["-c", "imin=5"], 5, "OPTIMUM FOUND", 30),
        (&["-c", "imin=5", "-c", "imax=4"], 4, "OPTIMUM FOUND", 30),
        (&["-c", "istop=\"UNSAT\""], 1, "UNSATISFIABLE", 20),
        (&["-c", "imax=0"], 1, "UNKNOWN", 0),
    ];
    for (flags, count, result, status) in cases {
        let run = flasp(&[flags, &["--outf=2"]].concat(), WALK);
        assert_eq!(
            (&run.json()["Calls"], &run.json()["Result"], run.status),
            (&json!(count), &json!(result), Some(status))
        );
        assert_eq!(calls(&run).len(), count);
    }
    let text = flasp(&["-c", "imin=4", "-q1"], WALK).stdout;
    assert_eq!([text.matches("Solving...").count(), text.matches("Answer:").count()], [4, 2]);
    assert!(text.contains("Models       : 2\n") && text.contains("Calls        : 4\n"), "{text}");
}

#[test]
fn the_last_call_decides_the_result() {
    let run =
        flasp(&["--outf=2", "-c", "istop=\"UNSAT\""], "#include <incmode>. #program check(t). :- query(t), t = 2.");
    assert_eq!((&run.json()["Models"]["Number"], run.status), (&json!(2), Some(20)));
}

#[test]
fn a_loop_without_a_plan_can_be_stopped_and_explained() {
    let hopeless =
        "#include <incmode>. x(0) := 0. #program step(t). x(t) in { 0..1 }. #program check(t). :- query(t), x(t) < 2.";
    let run = flasp(&["--outf=2", "--time-limit=1"], hopeless);
    assert!(run.json()["TIME LIMIT"] == 1 && calls(&run).len() > 10, "{}", run.stderr);
    let said = flasp(&["explain", "-c", "imax=3"], hopeless).stdout;
    assert!(said.contains(":- query(t), x(t) < 2.") && said.contains("x(t) in { 0..1 }."), "{said}");
}

#[test]
fn a_loop_that_is_stopped_between_calls_is_not_complete() {
    let options = Options::default();
    let mut answers = flasp::Program::parse("#include <incmode>. #const imin = 3.").unwrap().solve(&options).unwrap();
    answers.next().unwrap().unwrap();
    options.canceller.cancel();
    assert!(answers.next().is_none());
    assert_eq!((answers.summary().models, answers.summary().is_complete), (1, false));
}

#[test]
fn what_needs_the_whole_program_is_refused_by_name() {
    for command in [&["ground"][..], &["--text"], &["compare"], &["--engine=lazy"], &["check", "--finite-domain"]] {
        let run = flasp(command, WALK);
        assert!(run.status == Some(65) && run.stderr.contains("several-steps"), "{run:?}");
    }
}

#[test]
fn incremental_aspif_has_a_call_for_each_step() {
    let aspif =
        "asp 1 0 0 incremental\n1 1 1 1 0 0\n5 2 2\n4 1 a 1 1\n4 1 e 1 2\n0\n5 2 1\n6 1 1\n0\n1 0 1 2 0 1 -1\n0\n";
    assert_eq!(calls(&flasp(&["--outf=2", "0"], aspif)), [vec!["", "a"], vec!["a e"], vec!["a", "e"]]);
    let run = flasp(&[], &format!("{aspif}1 0 1 1 0 0\n0\n"));
    assert!(
        run.status == Some(65) && run.stderr.contains("1 1 1 1 0 0") && run.stderr.contains("1 0 1 1 0 0"),
        "{run:?}"
    );
}

#[test]
#[ignore = "needs clingo"]
fn calls_print_as_in_clingo() {
    let without_times = |run: Run| {
        let lines = run.stdout.lines().skip(2).filter(|line| !line.contains("Time  "));
        (
            lines.map(|line| line.split(" (Time").next().unwrap().split_whitespace().sorted().join(" ")).collect_vec(),
            run.status,
        )
    };
    for flags in [&["-c", "imin=4", "-q1"][..], &["-c", "imax=2"], &["-c", "imin=4", "--outf=1"]] {
        assert_eq!(without_times(flasp(flags, WALK)), without_times(clingo(flags, WALK)));
    }
}

#[test]
fn a_term_belongs_to_its_step_on_both_engines() {
    for engine in [Engine::Direct, Engine::Translated] {
        for (first, second) in [("f := 1.", "f := 2."), ("{ f := 1 }.", "f := 1."), ("{ f := 1; f := 2 }.", "f ^= 3.")]
        {
            let mut solver = all(engine);
            extend(&mut solver, first).unwrap();
            answers(&mut solver);
            let said = extend(&mut solver, second).unwrap_err().to_string();
            assert!(
                said.contains("`f` belongs to an earlier step") && said.contains(first) && said.contains(second),
                "{said}"
            );
            assert_eq!(solver.solve(&[]).err().unwrap().diagnostics()[0].code(), "closed-solver");
        }
        let mut solver = all(engine);
        extend(&mut solver, "f := 1. { g := 1 }.").unwrap();
        extend(&mut solver, "{ g := 2 }.").unwrap();
        assert_eq!(answers(&mut solver), ["f=1", "f=1 g=1", "f=1 g=2"]);
        extend(&mut solver, "f := 1. h := g + f.").unwrap();
        assert_eq!(answers(&mut solver), ["f=1", "f=1 g=1 h=2", "f=1 g=2 h=3"]);
    }
}

#[test]
fn a_loop_across_steps_shows_both_rules() {
    for engine in [Engine::Direct, Engine::Translated] {
        let mut solver = all(engine);
        // The constraint must not make `f` a fact.
        extend(&mut solver, "#external on. f := 1 :- on. :- not f = 1.").unwrap();
        answers(&mut solver);
        let said = extend(&mut solver, "on :- f > 0.").unwrap_err().to_string();
        assert!(
            said.contains("loop-across-steps") && said.contains("f := 1 :- on.") && said.contains("on :- f > 0."),
            "{said}"
        );
    }
}

#[test]
fn settled_atoms_may_be_defined_again() {
    let mut solver = all(Engine::Direct);
    extend(&mut solver, "{ a; b; c }. :- a. :- not b.").unwrap();
    answers(&mut solver);
    solver.cleanup();
    let statuses = ["a", "b", "c"].map(|atom| solver.status(&atom.parse().unwrap()));
    assert_eq!(statuses, [None, Some(Status::Fact), Some(Status::Open)]);
    extend(&mut solver, "a :- c. b :- a.").unwrap();
    assert_eq!(answers(&mut solver), ["a b c", "b"]);
    assert_eq!(extend(&mut solver, "c.").unwrap_err().diagnostics()[0].code(), "redefinition");
}

#[test]
fn what_is_learnt_is_kept() {
    let mut solver = Solver::new(Options::default());
    extend(&mut solver, PIGEONS).unwrap();
    let tight = literal(&mut solver, "tight");
    solver.assign_external(tight, None);
    let conflicts = [0, 1].map(|step| {
        extend(&mut solver, &format!("{{ more({step}) }}.")).unwrap();
        assert!(solver.solve(&[tight]).unwrap().next().is_none());
        assert_eq!(solver.core(), [tight]);
        solver.statistics().conflicts
    });
    assert!(conflicts[0] > 100 && conflicts[1] == 0, "{conflicts:?}");
}

#[test]
fn no_answer_set_is_lost_to_the_symmetries_of_a_first_step() {
    let programs = [
        "{ in(P,1..9) } = 1 :- P = 1..9. :- in(P,H), in(Q,H), P < Q. at(H) :- in(1,H).",
        "hole(1..9) in { 1..9 }. :- hole(P) = hole(Q), P < Q. at(hole(1)).",
    ];
    for (program, hole) in programs.into_iter().cartesian_product([1, 5, 9]) {
        let mut options = Options::default();
        options.stress = true;
        let mut solver = Solver::new(options);
        extend(&mut solver, program).unwrap();
        assert_eq!(answers(&mut solver).len(), 1);
        extend(&mut solver, &format!(":- not at({hole}).")).unwrap();
        assert_eq!(answers(&mut solver).len(), 1, "{program}");
    }
}

#[test]
fn a_step_grounds_only_what_is_new() {
    let text = "#include <incmode>. p(0,1..3). x(0) := 0. #show.
        #program step(t). { go(t) }. x(t) := x(t-1) + 1 :- go(t). x(t) ^= x(t-1).
        p(t,N) :- p(t-1,N), go(t). p(t,N+1) :- p(t,N), N < 3. none(t) :- not p(t-1,_).
        #program check(t). :- query(t), t < n.";
    let [short, long] = [50, 500].map(|n| {
        let run = flasp(&["--outf=2", "--stats", "-c", &format!("n={n}")], text);
        let most = run.json()["Stats"]["Costliest"].as_array().unwrap().iter().map(|it| it["Instances"].as_u64()).max();
        (statistic(&run, "Rules"), most.flatten().unwrap(), n)
    });
    assert!(long.0 < 11 * short.0 && long.1 <= 4 * long.2, "{short:?} {long:?}");
}

#[test]
fn a_call_is_made_once_and_may_give_several_terms_or_fail() {
    let (mut solver, asked) = (all(Engine::Direct), Arc::new(Mutex::new(Vec::new())));
    let log = Arc::clone(&asked);
    solver.on_call(move |name, arguments| {
        log.lock().unwrap().push(Symbol::constructor(name, arguments.to_vec()).to_string());
        match name {
            "both" => Ok(Some(vec![arguments[0].clone(), Symbol::string("%\"")])),
            "broken" => Err("out of order".into()),
            _ => Ok(None),
        }
    });
    extend(&mut solver, "f := 1. p(@both(f)). n(N) :- N = #count { @both(2) }. q(@unknown). r(@both(3)) :- #false.")
        .unwrap();
    assert_eq!(answers(&mut solver), [r#"f=1 n(2) p(1) p("%\"")"#]);
    assert!(asked.lock().unwrap().iter().all_unique());
    assert!(solver.take_warnings().iter().any(|it| it.to_string().contains("there is no function `unknown`")));
    let error = extend(&mut solver, "s(@broken(1)).").unwrap_err();
    assert!(error.diagnostics()[0].code() == "call-failed" && error.to_string().contains("out of order"), "{error}");
}

#[test]
fn faulty_text_leaves_the_solver_as_it_was() {
    let mut solver = all(Engine::Direct);
    solver.define("n=2").unwrap();
    extend(&mut solver, "p(n). #const m = n+1.").unwrap();
    assert_eq!(solver.add("p(").unwrap_err().diagnostics()[0].code(), "unbalanced-bracket");
    assert_eq!(extend(&mut solver, "q(X).").unwrap_err().diagnostics()[0].code(), "unsafe-variable");
    extend(&mut solver, "q(X,m) :- p(X).").unwrap();
    assert_eq!((answers(&mut solver), solver.constant("m")), (vec!["p(2) q(2,3)".to_owned()], Some(3.into())));
    assert!(solver.take_warnings().is_empty());
}

#[test]
fn facts_and_ground_rules_join_the_text() {
    let (mut solver, mut facts) = (all(Engine::Translated), Facts::new());
    facts.add_atom("-p", &[Symbol::list([1.into()])]);
    facts.add_value("cost", &[Symbol::string("a\nb")], &3.into());
    solver.add_facts(facts).unwrap();
    let [a, hidden] = [Some("a".parse().unwrap()), None].map(|name| solver.add_atom(name.as_ref()).unwrap());
    solver.add_rule(&[hidden], true, &[]).unwrap();
    solver.add_weight_rule(&[a], false, 2, &[(hidden, 2), (!hidden, 1)]).unwrap();
    assert_eq!(solver.add_rule(&[!a], false, &[]).unwrap_err().diagnostics()[0].code(), "unfit-statement");
    solver.add("b(cost(X)) :- a. #show b/1.").unwrap();
    solver.ground(&[("base", &[])]).unwrap();
    assert_eq!(answers(&mut solver), ["", "b(3)"]);
    solver.add_costs(0, &[(a, -1), (a, -1)]).unwrap();
    assert_eq!(solver.solve(&[]).unwrap().last().unwrap().unwrap().costs(), [-2]);
    assert_eq!(solver.whole_answer_set().unwrap().to_string(), r#"a b(3) cost("a\nb")=3 -p([1])"#);
    assert_eq!((solver.holds(!hidden), solver.atoms("b", 1, false)), (Some(false), vec!["b(3)".parse().unwrap()]));
}

#[test]
fn a_solver_explains_its_externals_and_assumptions() {
    let mut solver = all(Engine::Direct);
    extend(&mut solver, "#external on. { a; b }. :- on, a. :- b, not a.").unwrap();
    let [on, b] = ["on", "b"].map(|atom| literal(&mut solver, atom));
    assert!(solver.explain(&[b]).unwrap().is_none());
    solver.assign_external(on, Some(true));
    let said = solver.explain(&[b]).unwrap().unwrap().to_string();
    assert!([":- on, a.", ":- b, not a.", ":- not b."].iter().all(|rule| said.contains(rule)), "{said}");
}

#[test]
fn symbols_of_any_depth_are_ordered_and_printed_as_terms_are() {
    let text = r#"p(#inf; -3; 4000000000; a; b; -a; "a\"\\"; (); f(2); g(1); (1,); f(1,1); -f(0); []; [1|a]; [1,2]; {}; {2,1}; #sup)."#;
    let answer = flasp::Program::parse(text).unwrap().solve(&Options::default()).unwrap().next().unwrap().unwrap();
    let symbols = answer.items().map(|item| item.to_symbol()).collect_vec();
    assert!(symbols.is_sorted() && symbols.iter().all_unique());
    assert_eq!(symbols.iter().join(" "), answer.to_string());
    assert!(symbols.iter().all(|symbol| symbol.to_string().parse::<Symbol>().unwrap() == *symbol));
    let deep = || (0..300_000).fold(Symbol::from(0), |inner, _| Symbol::constructor("s", [inner]));
    assert!(deep() == deep() && deep().to_string().len() == 900_001);
}
