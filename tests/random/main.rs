//! Seeded random programs, on which flasp must agree with a brute-force evaluator, with clingo and with itself.
//!
//! A failing program is shrunk and printed with its seed. These environment variables change a run:
//!
//! | Variable | Meaning |
//! |---|---|
//! | `FLASP_ROUNDS` | Makes every test that many times longer. |
//! | `FLASP_COUNT` | Or else: how many programs each test judges. |
//! | `FLASP_SEED` | The first seed. |
//! | `FLASP_VARIANTS` | Options that take turns, such as `default,threads+stress,brave`. See `product::options`. |
//!
//! `FLASP_COUNT=100000 cargo test --profile ci --test random -- --include-ignored --nocapture` is the long run.

#[path = "../common/mod.rs"]
mod common;

mod batch;
mod collections;
mod dice;
mod explanations;
mod generate;
mod outcome;
mod peer;
mod product;
mod reference;
mod shots;
mod trial;

use batch::{Agreement, Disagreement};
use generate::functional::Language;
use generate::numeric::Domains;
use generate::{arithmetic, blanks, externals, functional, guards, hard, numeric, plain, planted, safety};
use itertools::Itertools;
use outcome::{Outcome, Question};
use peer::{Clingo, Preprocessing};
use product::Export;
use trial::Trial;

const MODES: &str = "default,default,default,stress,threads,threads+stress,brave,cautious,project";
const VALUE_MODES: &str = "default,default,default,on-demand,on-demand+stress,threads,brave,cautious,project,\
    brave+on-demand+stress,cautious+stress,brave+threads";
const STRATEGIES: &str = "hybrid,atom,body,supported,no-learning,hybrid+supported,hybrid+no-learning,atom+no-learning,\
    body+no-learning,atom+supported,body+supported,supported+no-learning,hybrid+supported+no-learning,\
    atom+supported+no-learning,body+supported+no-learning,no-preprocessing,hybrid+supported+no-preprocessing";
const ENGINES: [&str; 2] = ["direct", "translated"];

/// Two programs in three are general, and the third is numeric.
fn small_functional(dice: &mut dice::Dice) -> reference::syntax::Program {
    if dice.percent(33) { numeric::program(dice, Domains::Narrow) } else { functional::program(dice, Language::Whole) }
}

#[test]
fn engines_agree_with_brute_force() {
    batch::run(1500, VALUE_MODES, |dice, variant| {
        Trial::by_brute_force(&small_functional(dice), variant).on_engines(&ENGINES)?.verdict()
    });
}

#[test]
fn arithmetic_agrees_with_brute_force() {
    batch::run(1500, VALUE_MODES, |dice, variant| {
        Trial::by_brute_force(&arithmetic::program(dice), variant).on_engines(&ENGINES)?.verdict()
    });
}

/// A domain of over a thousand values makes the rules that enumerate it wait for the constraints.
#[test]
fn narrowed_domains_keep_the_answer_sets() {
    batch::run(600, "default", |dice, variant| {
        let program = arithmetic::program(dice);
        let (low, high) = (dice.between(-4, 0), dice.between(0, 5));
        let narrow = format!("{program}w in {{ {low}..{high} }}. seen(w). :- x(1) > w.\n");
        let tests =
            dice.pick(&[":- w < LOW. :- w > HIGH.", "ok :- w = LOW..HIGH. :- not ok.", ":- not LOW <= w <= HIGH."]);
        let tests = tests.replace("LOW", &format!("({low})")).replace("HIGH", &high.to_string());
        let wide = narrow.replace(&format!("w in {{ {low}..{high} }}"), "w in { -100000..100000 }") + &tests;
        let truth = |_: &str, question| product::solve(&(narrow.clone() + &tests), question, "translated");
        Trial::new(wide, variant, truth).on_engines(&["direct"])?.verdict()
    });
}

#[test]
fn wide_arithmetic_finds_the_planted_values() {
    batch::run(600, "default,stress,on-demand", |dice, variant| {
        let planted::Planted { text, answers } = planted::program(dice);
        let (question, overflow) = (Question::All, Outcome::Failed("overflow".to_owned()));
        let wanted = answers.map_or(overflow.clone(), |answers| Outcome::new(question, answers, Vec::new()));
        match product::solve(&text, question, variant) {
            Outcome::Failed(why) if wanted == overflow && why.contains("integer overflow") => Ok(Agreement::On(0)),
            got if got == wanted => Ok(Agreement::On(got.count())),
            got => Err(Box::new(Disagreement { text, way: variant.to_owned(), question, wanted, got })),
        }
    });
}

#[test]
fn search_strategies_agree_with_brute_force() {
    batch::run(500, STRATEGIES, |dice, variant| {
        Trial::by_brute_force(&small_functional(dice), variant).on_engines(&ENGINES)?.verdict()
    });
}

#[test]
fn explanations_agree_with_brute_force() {
    batch::run(600, "default", |dice, _| {
        // Few programs lack an answer set, so each gets some tries.
        let programs = std::iter::repeat_with(|| small_functional(dice)).take(4);
        let has_conflict = |program: &_| reference::equilibrium_models(program).is_ok_and(|models| models.is_empty());
        explanations::judge(&programs.find_or_first(has_conflict).expect("there are tries"))
    });
}

#[test]
fn lazy_engine_agrees_with_brute_force() {
    batch::run(1000, "default,default,stress", |dice, variant| {
        Trial::by_brute_force(&functional::program(dice, Language::Normal), variant).on_engines(&["lazy"])?.verdict()
    });
}

#[test]
#[ignore = "needs clingo"]
fn lazy_engine_agrees_with_clingo() {
    let mut clingo = Clingo::start();
    batch::run(1000, "default,default,stress", |dice, variant| {
        Trial::by_clingo(&mut clingo, &plain::program(dice, Language::Normal), variant, |trial, _| {
            trial.on_engines(&["lazy"])
        })
    });
}

#[test]
fn engines_agree_on_wide_domains() {
    batch::run(100, "default,stress,default,threads,brave,cautious", |dice, variant| {
        let text = numeric::program(dice, Domains::Wide).to_string();
        let truth = |text: &str, question| product::solve(text, question, "translated");
        Trial::new(text, variant, truth).on_engines(&["direct", "direct+on-demand"])?.verdict()
    });
}

#[test]
fn guards_end_a_recursion_on_every_engine() {
    batch::run(200, "default", |dice, variant| {
        let guards::Guarded { text, bounded, is_lazy } = guards::program(dice);
        let trial = Trial::new(text, variant, |_, question| product::solve(&bounded, question, "translated"));
        trial.on_engines(&["direct", "translated", "lazy"][..2 + usize::from(is_lazy)])?.verdict()
    });
}

#[test]
#[ignore = "needs clingo"]
fn guards_end_a_recursion_on_clingo() {
    let mut clingo = Clingo::start();
    batch::run(300, "default", |dice, variant| {
        let guards::Guarded { text, bounded, .. } = guards::program(dice);
        let trial = Trial::new(text, variant, |_, question| product::solve(&bounded, question, "direct"));
        trial.exported(&mut clingo, &[Export::Normal, Export::Compact])?.verdict()
    });
}

#[test]
fn engines_list_the_same_costs() {
    batch::run(300, "default", |dice, _| {
        let mut text = numeric::program(dice, Domains::Narrow).to_string();
        // None of these can cost anything, which only some groundings see.
        let never = dice.pick(&["v < w, w < v", "2*v = 2*w+1", "v*w = 5", "#max { v; w } < v", "v # w, not v # w"]);
        text += &format!("v in {{ 1..3 }}. w in {{ 1..3 }}. never(7) :- {never}. level(8..9).\n");
        text += dice.pick(&[":~ never(P). [1@P]", ":~ never(7), level(P). [1@P]", ":~ never(7). [1@v+6]"]);
        let [wanted, got] = ENGINES.map(|engine| product::priority_count(&text, engine));
        match got {
            Outcome::Found { .. } if wanted == got => Ok(Agreement::On(got.count())),
            _ => Err(Box::new(Disagreement {
                text,
                way: "translated".to_owned(),
                question: Question::Optimal,
                wanted,
                got,
            })),
        }
    });
}

/// A program that passes the check has one meaning, on both engines and on clingo.
#[test]
#[ignore = "needs clingo"]
fn blanks_are_projected_wherever_they_are_safe() {
    let mut clingo = Clingo::start();
    batch::run(1000, "default", |dice, variant| {
        let has_function = dice.percent(70);
        let text = blanks::program(dice, has_function);
        if flasp::Program::parse(&text).is_err() {
            return Ok(Agreement::Unknown);
        }
        if !has_function {
            return Trial::by_clingo(&mut clingo, &text, variant, |trial, _| trial.on_engines(&["direct"]));
        }
        let trial = Trial::new(text, variant, |text, question| product::solve(text, question, "direct"));
        trial.on_engines(&["translated"])?.exported(&mut clingo, &[Export::Normal])?.verdict()
    });
}

#[test]
#[ignore = "needs clingo"]
fn externals_agree_with_clingo() {
    let mut clingo = Clingo::start();
    batch::run(500, "default", |dice, variant| {
        Trial::by_clingo(&mut clingo, &externals::program(dice), variant, |trial, _| trial.on_engines(&["direct"]))
    });
}

#[test]
#[ignore = "needs clingo"]
fn translations_agree_with_brute_force() {
    let mut clingo = Clingo::start();
    batch::run(2000, "default", |dice, variant| {
        let trial = Trial::by_brute_force(&small_functional(dice), variant);
        trial.exported(&mut clingo, &[Export::Normal, Export::Compact])?.verdict()
    });
}

#[test]
#[ignore = "needs clingo"]
fn plain_programs_agree_with_clingo() {
    let mut clingo = Clingo::start();
    batch::run(5000, MODES, |dice, variant| {
        Trial::by_clingo(&mut clingo, &plain::program(dice, Language::Whole), variant, |trial, _| {
            trial.on_engines(&["direct"])
        })
    });
}

#[test]
#[ignore = "needs clingo"]
fn hard_programs_agree_with_clingo() {
    let mut clingo = Clingo::start();
    batch::run(300, &format!("{MODES},{MODES},{STRATEGIES}"), |dice, variant| {
        let text = hard::program(dice);
        match Trial::by_clingo(&mut clingo, &text, variant, |trial, _| trial.on_engines(&["direct"])) {
            // Without learning, a few of these programs take exponential time.
            Err(found) if variant.contains("no-learning") && found.got == Outcome::Failed(product::TIMEOUT.into()) => {
                Ok(Agreement::Unknown)
            }
            verdict => verdict,
        }
    });
}

#[test]
#[ignore = "needs clingo"]
fn ground_programs_pass_between_flasp_and_clingo() {
    let mut clingo = Clingo::start();
    batch::run(400, "default", |dice, variant| {
        let forms = [Export::Normal, Export::GroundText, Export::Aspif];
        if dice.percent(30) {
            return Trial::by_brute_force(&small_functional(dice), variant)
                .exported(&mut clingo, &forms[1..])?
                .verdict();
        }
        let text = plain::program(dice, Language::Whole);
        Trial::by_clingo(&mut clingo, &text, variant, |trial, clingo| {
            trial.on_gringos_output()?.exported(clingo, &forms)
        })
    });
}

#[test]
#[ignore = "needs clingo"]
fn safety_agrees_with_clingo() {
    let mut clingo = Clingo::start();
    let unchanged = clingo.solve(safety::CONTEXT, Question::All, Preprocessing::On);
    batch::run(3000, "default", |dice, _| {
        let (text, question) = (safety::program(dice), Question::All);
        let (wanted, got) =
            (clingo.solve(&text, question, Preprocessing::On), product::solve(&text, question, "default"));
        let is_unsafe = |outcome: &Outcome| matches!(outcome, Outcome::Failed(why) if why.contains("unsafe"));
        match (&wanted, &got) {
            _ if is_unsafe(&wanted) && is_unsafe(&got) => Ok(Agreement::On(0)),
            (Outcome::Found { .. }, _) if wanted == got => Ok(Agreement::On(got.count())),
            (Outcome::Unknown, _) => Ok(Agreement::Unknown),
            // Each of the two overlooks the variables of some statements that can never apply.
            (one, other) | (other, one) if is_unsafe(one) && *other == unchanged => Ok(Agreement::Unknown),
            _ => Err(Box::new(Disagreement { text, way: "direct".to_owned(), question, wanted, got })),
        }
    });
}

#[test]
#[ignore = "needs clingo"]
fn corners_of_the_language_agree_with_clingo() {
    let mut clingo = Clingo::start();
    let programs = include_str!("../../fixtures/corners.lp").split("\n\n").skip(1);
    let failures = programs.filter_map(|text| {
        Trial::by_clingo(&mut clingo, &format!("{}\n", text.trim_end()), "default", |trial, clingo| {
            trial.on_engines(&ENGINES)?.exported(clingo, &[Export::Normal, Export::GroundText])
        })
        .err()
    });
    assert_eq!(failures.inspect(|found| println!("--- {found}")).count(), 0, "programs with a wrong result");
}

const SHOT_MODES: &str =
    "default,default,stress,default,on-demand,on-demand+stress,threads,no-preprocessing,no-learning";

#[test]
fn shots_agree_with_their_union() {
    batch::run(600, SHOT_MODES, |dice, variant| {
        let has_functions = dice.percent(75);
        let sequence = generate::shots::sequence(dice, has_functions);
        let truths = shots::by_union(&sequence);
        shots::judge(&sequence, &format!("direct+{variant}"), &truths)?;
        shots::judge(&sequence, &format!("translated+{variant}"), &truths)
    });
}

#[test]
#[ignore = "needs clingo"]
fn shots_agree_with_clingo() {
    let mut clingo = Clingo::start();
    batch::run(300, SHOT_MODES, |dice, variant| {
        let sequence = generate::shots::sequence(dice, false);
        let mut attempt = |preprocessing| {
            let (calls, questions) = shots::for_clingo(&sequence);
            shots::judge(&sequence, variant, &clingo.play(calls, questions, preprocessing))
        };
        attempt(Preprocessing::On)
            .or_else(|first| attempt(Preprocessing::Off).map(|_| Agreement::ClingoDefect).or(Err(first)))
    });
}

#[test]
fn constraints_may_come_in_later_steps() {
    batch::run(900, "shots,shots+stress,shots+on-demand,shots+on-demand+stress,shots+brave", |dice, variant| {
        let program = if dice.percent(30) { arithmetic::program(dice) } else { small_functional(dice) };
        Trial::by_brute_force(&program, variant).on_engines(&ENGINES)?.verdict()
    });
}

/// clingo runs the translation's parts, and flasp runs the steps that clingo grounds of them.
#[test]
#[ignore = "needs clingo"]
fn horizons_pass_between_flasp_and_clingo() {
    batch::run(100, "default", |dice, variant| {
        let has_functions = dice.percent(70);
        let text = generate::shots::horizon(dice, has_functions);
        let plain = product::export(&text, Export::Normal).expect("the program is translated");
        let judge = |preprocessing| {
            let trial = |text: &str, theirs| {
                Trial::new(text.to_owned(), variant, |_, _| peer::solve_in_steps(theirs, preprocessing))
            };
            let verdict = trial(&text, &plain).on_engines(&ENGINES)?.verdict();
            if has_functions || verdict.is_err() {
                return verdict;
            }
            // gringo may leave a shown atom out of its aspif, so clasp must read the same.
            let aspif = peer::ground(&text);
            trial(&text, &aspif).on_gringos_output()?.verdict()
        };
        judge(Preprocessing::On)
            .or_else(|first| judge(Preprocessing::Off).map(|_| Agreement::ClingoDefect).or(Err(first)))
    });
}
