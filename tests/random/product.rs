//! Runs flasp in this process, through its public API.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::thread;
use std::time::Duration;

use flasp::{AnswerSet, Choose, Engine, EnumMode, Lookahead, OptMode, Options, Program, Solver, Style};
use itertools::Itertools;

use crate::outcome::{MOST_ANSWERS, Outcome, Question};

const PATIENCE: Duration = Duration::from_secs(30);
pub const TIMEOUT: &str = "no result in time";

/// Options from words joined by `+`, such as `translated+threads`.
pub fn options(words: &str) -> Options {
    let mut options = Options::default();
    for word in words.split('+') {
        match word {
            "direct" => options.engine = Engine::Direct,
            "translated" => options.engine = Engine::Translated,
            "lazy" => options.engine = Engine::Lazy,
            "threads" => options.threads = 3,
            "stress" => options.stress = true,
            "on-demand" => options.eager_limit = Some(0),
            "hybrid" => options.lookahead = Some(Lookahead::Hybrid),
            "atom" => options.lookahead = Some(Lookahead::Atom),
            "body" => options.lookahead = Some(Lookahead::Body),
            "supported" => options.choose = Choose::Supported,
            "no-learning" => options.learning = false,
            "no-preprocessing" => options.preprocessing = false,
            "default" | "shots" | "brave" | "cautious" | "project" => {}
            _ => panic!("there is no variant `{word}`"),
        }
    }
    options
}

/// Turns an error, a panic and a run that is too long into a message.
pub fn guarded<T>(
    options: &Options,
    work: impl FnOnce() -> Result<T, Box<dyn std::error::Error>>,
) -> Result<T, String> {
    let (finished, waiting) = channel::<()>();
    let canceller = options.canceller.clone();
    let watchdog = thread::spawn(move || {
        let is_late = waiting.recv_timeout(PATIENCE) == Err(RecvTimeoutError::Timeout);
        is_late.then(|| canceller.cancel()).is_some()
    });
    let result = catch_unwind(AssertUnwindSafe(work));
    drop(finished);
    match result {
        _ if watchdog.join().unwrap() => Err(TIMEOUT.to_owned()),
        Ok(result) => result.map_err(|error| {
            let text = error.to_string();
            // Warnings come before the error.
            text[text.find("error[").unwrap_or(0)..].to_owned()
        }),
        Err(panic) => {
            let message = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref().copied());
            Err(format!("panic: {}", message.unwrap_or_default()))
        }
    }
}

pub fn ask(question: Question, options: &mut Options) {
    options.models = Some(0);
    options.opt_mode = if question == Question::Optimal { OptMode::OptN } else { OptMode::Ignore };
    options.project = question == Question::Projected;
    options.enum_mode = match question {
        Question::Brave => EnumMode::Brave,
        Question::Cautious => EnumMode::Cautious,
        _ => EnumMode::Auto,
    };
}

pub fn collect(
    question: Question,
    found: impl Iterator<Item = Result<AnswerSet, flasp::Error>>,
) -> Result<Outcome, Box<dyn std::error::Error>> {
    let (mut answers, mut optimum) = (Vec::new(), Vec::new());
    for answer in found {
        let answer = answer?;
        let is_estimate = matches!(question, Question::Brave | Question::Cautious);
        if is_estimate && !answer.items().map(|item| item.to_string()).all_unique() {
            return Err(format!("a consequence is listed twice in `{answer}`").into());
        }
        if question != Question::Optimal || answer.costs().is_empty() || answer.is_optimal() {
            optimum = answer.costs().to_vec();
            answers.push(answer.items().map(|item| item.to_string()).collect());
        }
        if answers.len() > MOST_ANSWERS {
            break;
        }
    }
    Ok(Outcome::new(question, answers, optimum))
}

pub fn solve(text: &str, question: Question, words: &str) -> Outcome {
    let mut options = options(words);
    ask(question, &mut options);
    let work = || match words.split('+').any(|word| word == "shots") {
        true => collect(question, in_shots(text, &options)?.solve(&[])?),
        false => collect(question, Program::parse(text)?.solve(&options)?),
    };
    guarded(&options, work).unwrap_or_else(Outcome::Failed)
}

/// A solver that has got each constraint in a step of its own, after searching without it.
fn in_shots(text: &str, options: &Options) -> Result<Solver, flasp::Error> {
    let is_constraint = |line: &&str| line.starts_with(":-") && line.ends_with('.') && !line.contains(". ");
    let (constraints, others): (Vec<_>, Vec<_>) = text.lines().partition(is_constraint);
    let mut solver = Solver::new(options.clone());
    solver.add(&others.join("\n"))?;
    solver.ground(&[("base", &[])])?;
    for (constraint, step) in constraints.into_iter().chain([""]).zip(1..) {
        // An overflow that a later constraint rules out is no error of the whole.
        solver.solve(&[])?.take(step).for_each(drop);
        solver.add_to(&format!("step{step}"), &[], constraint)?;
        solver.ground(&[(&format!("step{step}"), &[])])?;
    }
    Ok(solver)
}

/// How many costs an answer set has, given as the only answer.
pub fn priority_count(text: &str, words: &str) -> Outcome {
    let options = options(words);
    let work = || {
        let first = Program::parse(text)?.solve(&options)?.next().transpose()?;
        let answers = first.map(|answer| vec![answer.costs().len().to_string()]).into_iter().collect();
        Ok(Outcome::new(Question::All, answers, Vec::new()))
    };
    guarded(&options, work).unwrap_or_else(Outcome::Failed)
}

/// The forms in which flasp hands a program to clingo.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Export {
    Normal,
    Compact,
    GroundText,
    Aspif,
}

pub fn export(text: &str, form: Export) -> Result<String, String> {
    let options = Options::default();
    guarded(&options, || {
        let (program, mut written) = (Program::parse(text)?, Vec::new());
        match form {
            Export::Normal => return Ok(program.translate(Style::Normal)?.text().to_owned()),
            Export::Compact => return Ok(program.translate(Style::Compact)?.text().to_owned()),
            Export::GroundText => program.ground(&options)?.write_text(&mut written)?,
            Export::Aspif => program.ground(&options)?.write_aspif(&mut written)?,
        }
        Ok(String::from_utf8(written)?)
    })
}
