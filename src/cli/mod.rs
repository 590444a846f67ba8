//! The command line: arguments in, text and an exit status out. The work itself is the API's.

mod arguments;
mod clingo_flags;
mod compare;
mod console;
mod destination;
pub mod embedded;
mod exhaustion;
mod exit;
mod failure;
mod flag_values;
mod help;
mod output;
mod progress;
mod report;
mod resources;
mod session;
mod signals;
mod solve;
mod solve_arguments;
mod spelling;
mod watch;

use std::ffi::OsString;
use std::process::ExitCode;

use clap::CommandFactory;

use self::arguments::{
    CheckArguments, Command, CommandLine, ExplainArguments, Format, GroundArguments, Reifying, TranslateArguments,
};
use self::console::MessageFormat;
pub use self::exhaustion::Allocator;
use self::failure::Failure;
use self::session::Session;
use crate::program::formats::Reification;
use crate::stack::on_large_stack;
use crate::{Diagnostic, Engine};

/// Runs `flasp` with the arguments of this process.
pub fn run_command_line() -> ExitCode {
    ExitCode::from(run_to_the_end(std::env::args_os().collect()))
}

/// Gives the exit status.
fn run_to_the_end(words: Vec<OsString>) -> u8 {
    exit::on_panic();
    exhaustion::prepare();
    // One large stack for the whole run spares each stage a stack of its own.
    let outcome = on_large_stack(|| {
        exhaustion::guard_stack();
        run(arguments::parse(words)?)
    });
    outcome.unwrap_or_else(Failure::report)
}

/// Gives the exit status.
fn run(command: Command) -> Result<u8, Failure> {
    if let Some(common) = command.common() {
        console::set_format(common.message_format);
    }
    match command {
        Command::Solve(arguments) => {
            solve::warn_of_ignored_flags(&arguments);
            match arguments.ground_format() {
                Some(format) => ground(&arguments.into_ground(format)).map(|()| 0),
                None => solve::solve(&arguments),
            }
        }
        Command::Check(arguments) => check(&arguments),
        Command::Translate(arguments) => translate(&arguments).map(|()| 0),
        Command::Ground(arguments) => ground(&arguments).map(|()| 0),
        Command::Compare(arguments) => compare::compare(&arguments),
        Command::Explain(arguments) => explain(&arguments).map(|()| 0),
        Command::Lsp { .. } => crate::lsp::serve()
            .map(|is_shut_down| u8::from(!is_shut_down))
            .map_err(|error| Failure::writing("to the editor", &error)),
        Command::Help { topic } => help::help(topic.as_deref()).map(|()| 0),
        Command::Completions { shell } => completions(shell).map(|()| 0),
    }
}

fn check(arguments: &CheckArguments) -> Result<u8, Failure> {
    let session = Session::start(&arguments.common);
    let (mut found, mut engines) = (Vec::new(), None);
    let error = match session.input()?.load() {
        Ok(program) => {
            found.extend_from_slice(program.warnings());
            let engine = arguments.engine.unwrap_or(Engine::Translated);
            let verdict = arguments.finite_domain.then(|| program.check_finite_domain_on(engine));
            leave(program);
            verdict.and_then(|it| {
                it.map(|on_all| engines = Some(if on_all { "every engine" } else { "the direct engine" })).err()
            })
        }
        Err(error) => Some(error),
    };
    session.ensure_running()?;
    found.extend(error.iter().flat_map(|error| error.diagnostics()).cloned());
    match arguments.common.message_format {
        MessageFormat::Human | MessageFormat::Gnu => {
            console::diagnostics(&found);
            if let Some(engines) = engines {
                output::to_standard_output(|out| writeln!(out, "Grounding is certain to end on {engines}."))?;
            }
        }
        MessageFormat::Json => {
            output::to_standard_output(|out| {
                found.iter().try_for_each(|each| out.write_all(console::spell(each).as_bytes()))
            })?;
        }
    }
    Ok(if error.is_some() { failure::FAULTY_INPUT } else { 0 })
}

fn translate(arguments: &TranslateArguments) -> Result<(), Failure> {
    let session = Session::start(&arguments.common);
    let translation = session.load()?.translate(arguments.style).map_err(|error| session.failure(error))?;
    console::diagnostics(translation.warnings());
    session.write(arguments.output.as_deref(), |out| out.write_all(translation.text().as_bytes()))
}

fn ground(arguments: &GroundArguments) -> Result<(), Failure> {
    let session = Session::start(&arguments.common);
    let options = arguments.bounds.apply(session.options());
    let ground = session.load()?.ground(&options).map_err(|error| session.failure(error))?;
    console::diagnostics(ground.warnings());
    session.write(arguments.output.as_deref(), |out| match arguments.format {
        Format::Text => ground.write_text(out),
        Format::Aspif => ground.write_aspif(out),
        Format::Reify => {
            let Reifying { reify_sccs, reify_steps } = arguments.reifying;
            ground.write_reified(Reification { has_components: reify_sccs, has_steps: reify_steps }, out)
        }
    })?;
    leave(ground);
    Ok(())
}

fn explain(arguments: &ExplainArguments) -> Result<(), Failure> {
    let session = Session::start(&arguments.common);
    let options = arguments.bounds.apply(session.options());
    let render = |conflict: Diagnostic| conflict.render(console::has_colour(&std::io::stdout()));
    let interim = |conflict| {
        let text = render(conflict);
        session.watch.shared().best_so_far = Some(text);
    };
    let (conflict, warnings) =
        session.load()?.explain_with(&options, &interim).map_err(|error| session.failure(error))?;
    console::diagnostics(&warnings);
    let text = match conflict {
        Some(conflict) => render(conflict),
        None => "The program is satisfiable: it has an answer set, so there is no conflict to explain.\n".to_owned(),
    };
    progress::close();
    session.watch.shared().best_so_far = None;
    output::to_standard_output(|out| out.write_all(text.as_bytes()))?;
    session.ensure_running()
}

fn completions(shell: clap_complete::Shell) -> Result<(), Failure> {
    // The generator panics on a failed write, so it gets memory to write to.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut CommandLine::command(), "flasp", &mut script);
    output::to_standard_output(|out| out.write_all(&script))
}

/// Leaves a large structure to the end of the process, which frees it sooner than dropping would.
fn leave<T>(large: T) {
    std::mem::forget(large);
}
