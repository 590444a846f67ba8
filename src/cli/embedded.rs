//! The command line as the Python package needs it. The two are released together, so this is no public API.

use std::ffi::OsString;

use super::arguments::{self, Command};
use super::failure::Failure;
use crate::{Options, Solver};

/// Runs `flasp` as the last thing that the process does, and gives the exit status. `launcher` starts another such run.
pub fn run(launcher: Vec<OsString>, arguments: Vec<OsString>) -> u8 {
    crate::compare::LAUNCHER.get_or_init(|| launcher);
    super::run_to_the_end(["flasp".into()].into_iter().chain(arguments).collect())
}

/// An empty solver that obeys the flags of `flasp solve`. Those about files, printing and the process are refused.
pub fn solver(flags: &[String]) -> Result<Solver, String> {
    let words = ["flasp", "solve"].into_iter().chain(flags.iter().map(String::as_str)).map(OsString::from);
    let Command::Solve(arguments) = arguments::parse(words.collect()).map_err(complaint)? else {
        return Err("unknown option".to_owned());
    };
    if let Some(flag) = arguments.only_for_the_command() {
        return Err(format!("unknown option: {flag} is only for the command line"));
    }
    let preference = arguments.preference().map_err(complaint)?;
    let mut solver = Solver::new(Options { preference, ..arguments.apply(Options::default()) });
    solver.silence(arguments.common.empty_input().silenced);
    arguments.common.constants.iter().try_for_each(|it| solver.define(it)).map_err(|error| error.to_string())?;
    Ok(solver)
}

/// clap's message, without the usage of the command.
fn complaint(failure: Failure) -> String {
    match failure {
        Failure::Usage(error) if error.use_stderr() => {
            let text = error.to_string();
            let first = text.split("\n\n").next().unwrap_or_default().trim_start_matches("error: ").trim_end();
            first.replace("unexpected argument", "unknown option").trim_end_matches(" found").to_owned()
        }
        _ => "unknown option: help and the version are only for the command line".to_owned(),
    }
}
