//! Plays a sequence of calls on flasp's solver, and holds each search against what it should find.

use flasp::{Solver, Symbol};
use serde_json::{Value, json};

use crate::batch::{Agreement, Disagreement, Verdict};
use crate::generate::shots::{Call, Sequence};
use crate::outcome::{Outcome, Question};
use crate::product;

/// `truths` has one outcome for each search.
pub fn judge(sequence: &Sequence, words: &str, truths: &[Outcome]) -> Verdict {
    if truths.contains(&Outcome::Unknown) {
        return Ok(Agreement::Unknown);
    }
    let (options, mut outcomes) = (product::options(words), Vec::new());
    let played = product::guarded(&options, || play(sequence, Solver::new(options.clone()), &mut outcomes));
    outcomes.extend(played.err().map(Outcome::Failed));
    let questions = sequence
        .0
        .iter()
        .filter_map(|call| if let Call::Solve { question, .. } = call { Some(*question) } else { None });
    let mut searches = questions.zip(truths).zip(outcomes).enumerate();
    match searches.find(|(_, ((_, wanted), got))| *wanted != got || matches!(got, Outcome::Failed(_))) {
        Some((number, ((question, wanted), got))) => {
            let text = format!("{sequence}% in search {}\n", number + 1);
            Err(Box::new(Disagreement { text, way: words.to_owned(), question, wanted: wanted.clone(), got }))
        }
        None => Ok(Agreement::On(truths.iter().map(Outcome::count).max().unwrap_or(0))),
    }
}

fn play(
    sequence: &Sequence,
    mut solver: Solver,
    outcomes: &mut Vec<Outcome>,
) -> Result<(), Box<dyn std::error::Error>> {
    let literal = |solver: &mut Solver, atom: &str| atom.parse::<Symbol>().map(|atom| solver.literal(&atom));
    for call in &sequence.0 {
        match call {
            Call::Add(part, text) => solver.add_to(part, &["t"], text)?,
            Call::Ground(parts) => {
                let arguments: Vec<[Symbol; 1]> = parts.iter().map(|&(_, step)| [step.into()]).collect();
                solver.ground(
                    &parts.iter().zip(&arguments).map(|((part, _), it)| (&**part, &it[..])).collect::<Vec<_>>(),
                )?;
            }
            Call::Assign(atom, value) => literal(&mut solver, atom).map(|it| solver.assign_external(it, *value))?,
            Call::Release(atom) => literal(&mut solver, atom).map(|it| solver.release_external(it))?,
            Call::Cleanup => solver.cleanup(),
            Call::Solve { assumptions, question, .. } => {
                let signed =
                    |(atom, holds): &(String, bool)| literal(&mut solver, atom).map(|it| if *holds { it } else { !it });
                let assumptions = assumptions.iter().map(signed).collect::<Result<Vec<_>, _>>()?;
                product::ask(*question, solver.options());
                let outcome = product::collect(*question, solver.solve(&assumptions)?)?;
                let core = solver.core();
                if outcome.count() == 0
                    && (!core.iter().all(|it| assumptions.contains(it)) || solver.solve(&core)?.next().is_some())
                {
                    return Err(format!("{core:?} is no core of {assumptions:?}").into());
                }
                outcomes.push(outcome);
            }
        }
    }
    Ok(())
}

/// What each search should find, by solving all that came before it in one shot.
pub fn by_union(sequence: &Sequence) -> Vec<Outcome> {
    let solve = |call: &Call| match call {
        Call::Solve { question, union, .. } => Some(product::solve(union, *question, "direct")),
        _ => None,
    };
    sequence.0.iter().filter_map(solve).collect()
}

/// The calls as `clingo_server.py` takes them, and the question of each search.
pub fn for_clingo(sequence: &Sequence) -> (Vec<Value>, Vec<Question>) {
    let mut questions = Vec::new();
    let calls = sequence.0.iter().map(|call| match call {
        Call::Add(part, text) => json!(["add", part, text]),
        Call::Ground(parts) => json!(["ground", parts]),
        Call::Assign(atom, value) => json!(["assign", atom, value]),
        Call::Release(atom) => json!(["release", atom]),
        Call::Cleanup => json!(["cleanup"]),
        Call::Solve { assumptions, question, .. } => {
            questions.push(*question);
            json!(["solve", assumptions, format!("{question:?}")])
        }
    });
    (calls.collect(), questions)
}
