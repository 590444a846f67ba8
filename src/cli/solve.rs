//! `flasp solve`.

use std::mem::replace;
use std::path::Path;
use std::sync::Arc;

use itertools::Itertools;

use super::failure::{self, Failure};
use super::report::{Outcome, Report};
use super::session::Session;
use super::solve_arguments::SolveArguments;
use super::{console, leave};
use crate::AnswerSets;
use crate::api::codes::IGNORED_FLAG;
use crate::control::Stop;
use crate::solve::Preference;
use crate::{Diagnostic, diagnostic};

pub fn warn_of_ignored_flags(arguments: &SolveArguments) {
    let names = arguments.ignored();
    if !names.is_empty() && !arguments.common.empty_input().silenced.contains(&&IGNORED_FLAG) {
        let flags = names.iter().map(|name| format!("`--{name}`")).join(", ");
        let warning =
            diagnostic::Diagnostic::new(&IGNORED_FLAG, format!("flasp ignores what only tunes clingo: {flags}"));
        console::brief(&Diagnostic::unlocated(warning));
    }
}

pub fn solve(arguments: &SolveArguments) -> Result<u8, Failure> {
    let preference = arguments.preference()?;
    let session = Session::start(&arguments.common);
    let report = Report::new(arguments.layout(), session.watch.start, session.watch.control.clone());
    session.watch.shared().report = Some(report);
    let searched = search(arguments, preference, &session);

    session.watch.end();
    let mut shared = session.watch.shared();
    let report = shared.report.as_mut().expect("set above");
    match searched {
        Ok(outcome) => {
            let stop = session.watch.control.stopped().filter(|_| !outcome.summary.is_complete);
            if let Some(stop @ Stop::MemoryLimit) = stop {
                console::error(failure::stop_message(stop));
            }
            report.finish(stop, Some(outcome))
        }
        Err(failure @ Failure::Stopped(stop, _)) => {
            failure.report();
            report.finish(Some(stop), None)
        }
        Err(failure) => {
            let status = failure.report();
            // The error that led here is the one to tell.
            let _ = report.finish(None, None);
            Ok(status)
        }
    }
}

fn search(arguments: &SolveArguments, preference: Option<Preference>, session: &Session) -> Result<Outcome, Failure> {
    let mut options = arguments.apply(session.options());
    options.preference = preference;
    options.required = arguments.require.as_deref().map(read_items).transpose()?;
    let program = session.load()?;
    let is_query = program.is_query();
    // Only the statistics quote the sources later. Without them, a large text need not outlive grounding.
    let sources = arguments.wants_statistics().then(|| Arc::clone(program.sources()));
    let mut answers = program.solve(&options).map_err(|error| session.failure(error))?;
    let mut warned = 0;
    let mut warn = |answers: &AnswerSets| {
        console::diagnostics(&answers.warnings()[replace(&mut warned, answers.warnings().len())..])
    };
    warn(&answers);
    let wants_items = with_report(session, |report| report.begin(answers.enum_mode(), options.opt_mode, is_query));
    loop {
        while let Some(answer) = answers.advance(wants_items) {
            let answer = answer.map_err(|error| session.failure(error))?;
            session.watch.note_answer_set();
            with_report(session, |report| report.answer(answer))?;
        }
        with_report(session, Report::end_call);
        let has_next = answers.next_call().map_err(|error| session.failure(error))?;
        warn(&answers);
        if !has_next {
            break;
        }
        with_report(session, Report::begin_call)?;
    }
    let outcome = Outcome { summary: answers.summary(), statistics: sources.map(|text| (answers.profile(), text)) };
    leave(answers);
    Ok(outcome)
}

fn with_report<T>(session: &Session, action: impl FnOnce(&mut Report) -> T) -> T {
    action(session.watch.shared().report.as_mut().expect("a report is set before the search"))
}

/// Reads a JSON list of strings.
fn read_items(path: &Path) -> Result<Vec<String>, Failure> {
    let items = std::fs::read(path).and_then(|bytes| Ok(serde_json::from_slice(&bytes)?));
    items.map_err(|error| Failure::System(format!("cannot read `{}`: {error}", path.display())))
}
