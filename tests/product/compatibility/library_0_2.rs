//! Every public item that 0.2.0 added. Types are spelt out, so that a change fails to compile.

use std::fmt::{Debug, Display};
use std::hash::Hash;

use flasp::{
    AnswerSet, Canceller, Diagnostic, Error, Facts, Input, Literal, Options, Program, Solver, Statistics, Status,
    Summary, Symbol, SymbolKind,
};

fn symbol(text: &str) -> Symbol {
    let parsed: Result<Symbol, Error> = text.parse();
    parsed.unwrap()
}

#[test]
fn symbols_are_built_and_opened() {
    fn is_a_value<T: Clone + Debug + Hash + Ord + Send + Sync>(_: &T) {}
    let one = Symbol::from(1_i64);
    let parts = [Symbol::string("s"), Symbol::signed("g", true, [one.clone()]), Symbol::list([one.clone()])];
    let parts =
        parts.into_iter().chain([Symbol::list([]), Symbol::set([one.clone()]), Symbol::INFIMUM, Symbol::SUPREMUM]);
    let whole = Symbol::constructor("f", parts.chain([one.clone()]));
    is_a_value(&whole);
    assert_eq!((&whole as &dyn Display).to_string(), r#"f("s",-g(1),[1],[],{1},#inf,#sup,1)"#);
    let SymbolKind::Constructor { name: "f", negated: false, arguments } = whole.kind() else { panic!("{whole}") };
    let kinds: Vec<SymbolKind> = arguments.iter().map(Symbol::kind).collect();
    use SymbolKind::{Constructor, EmptyList, Infimum, Integer, List, Set, String, Supremum};
    assert!(matches!(
        kinds[..],
        [String("s"), Constructor { .. }, List(_, _), EmptyList, Set([_]), Infimum, Supremum, Integer(1_i64)]
    ));
    assert_eq!(one.as_integer(), Some(1_i64));
}

#[test]
fn a_program_takes_facts_and_explains_itself() {
    let mut facts: Facts = Facts::new();
    facts.add_atom("p", &[1.into()]);
    facts.add_value("f", &[], &2.into());
    facts.add_empty_predicate("q");
    facts.add_empty_function("g");
    let mut options = Options::default();
    options.canceller = Canceller::polling(|| false);
    let mut search = Input::new().facts(facts).load().unwrap().solve(&options).unwrap();
    let answer = search.next().unwrap().unwrap();
    let items =
        answer.items().map(|item| (item.to_symbol(), item.value().map(|value| value.to_symbol()), item.is_term()));
    assert_eq!(items.collect::<Vec<_>>(), [(symbol("f"), Some(2.into()), false), (symbol("p(1)"), None, false)]);
    let Statistics { calls, rules, atoms, values, variables, constraints, choices, conflicts, restarts, .. } =
        search.statistics();
    let (_sizes, work): ([usize; 5], [u64; 4]) =
        ([rules, atoms, values, variables, constraints], [calls, choices, conflicts, restarts]);
    assert_eq!(work, [1, 0, 0, 0]);

    let why: Result<Option<Diagnostic>, Error> = Program::parse("f := 1. f := 2.").unwrap().explain(&options);
    assert_eq!(why.unwrap().unwrap().code(), "no-answer-set");
}

#[test]
fn a_solver_grounds_and_solves_in_steps() -> Result<(), Error> {
    let mut solver: Solver = Solver::new(Options::default());
    solver.options().models = Some(0);
    solver.define("n=1")?;
    solver.on_call(|_: &str, arguments: &[Symbol]| Ok::<_, Box<dyn std::error::Error>>(Some(arguments.to_vec())));
    solver.add("#external e. p(@same(n)) :- e.")?;
    solver.add_to("step", &["t"], "{ q(t) }. :- q(t), e.")?;
    solver.add_facts(Facts::default())?;
    solver.ground(&[("base", &[]), ("step", &[2.into()])])?;
    assert_eq!((solver.constant("n"), solver.atom_count()), (Some(1.into()), 3_usize));
    assert!(solver.predicates().contains(&("q", 1_usize, false)) && solver.atoms("q", 1, false) == [symbol("q(2)")]);
    let statuses = ["e", "q(2)"].map(|atom| solver.status(&symbol(atom)));
    assert!(statuses == [Some(Status::External), Some(Status::Open)] && !statuses.contains(&Some(Status::Fact)));

    let [e, q]: [Literal; 2] = ["e", "q(2)"].map(|atom| solver.literal(&symbol(atom)));
    assert_eq!((solver.numbered(e.number()), solver.symbol(q)), (Some(e), Some(symbol("q(2)"))));
    solver.assign_external(e, Some(true));
    let first: AnswerSet = solver.solve(&[!q])?.next().unwrap()?;
    let [whole, absent] = [solver.whole_answer_set(), solver.complement()].map(|it| it.unwrap().to_string());
    assert_eq!((first.to_string(), &*absent, solver.holds(e)), (whole, "q(2)", Some(true)));
    solver.add_clause(&[q])?;
    assert_eq!(solver.answer_sets().count(), 0);

    assert!(solver.solve(&[q])?.next().is_none() && !solver.is_refuted());
    let (core, summary, statistics): (Vec<Literal>, Summary, Statistics) =
        (solver.core(), solver.summary(), solver.statistics());
    assert!(core.contains(&q) && summary.is_complete && statistics.calls == 2);
    solver.release_external(e);
    solver.cleanup();
    let warnings: Vec<Diagnostic> = solver.take_warnings();
    assert!(warnings.is_empty() && Solver::new(Options::default()).load("no-such-file").is_err());
    Ok(())
}

#[test]
fn a_solver_takes_ground_statements_and_explains_itself() -> Result<(), Error> {
    let mut solver = Solver::new(Options::default());
    let [a, b, on] = [solver.add_atom(Some(&symbol("a")))?, solver.add_atom(None)?, solver.add_atom(None)?];
    solver.add_external(on, Some(true))?;
    solver.add_rule(&[a], true, &[on])?;
    solver.add_weight_rule(&[b], false, 2_i64, &[(a, 2_i64)])?;
    solver.add_costs(3_i64, &[(!b, 1_i64)])?;
    let best = solver.solve(&[])?.last().unwrap()?;
    assert_eq!((best.to_string(), solver.priorities()), ("a".to_owned(), vec![3_i64]));

    let mut solver = Solver::new(Options::default());
    solver.add("p. :- p.")?;
    solver.ground(&[("base", &[])])?;
    let why: Option<Diagnostic> = solver.explain(&[])?;
    assert_eq!(why.unwrap().code(), "no-answer-set");
    Ok(())
}
