//! `flasp help`, and the examples under `--help`.

use std::fmt::Write as _;

use clap::CommandFactory;
use clap::error::ErrorKind;
use itertools::Itertools;

use super::arguments::CommandLine;
use super::failure::Failure;
use super::output;
use crate::all_codes;
use crate::diagnostic::{Code, Severity, closest};

pub const EXAMPLES: &str = "\
Examples:
  flasp queens.flp -c n=8 0                 all answer sets, with a constant
  flasp check queens.flp                    errors and warnings only
  flasp translate queens.flp | clingo       the same program on clingo
  flasp explain timetable.flp               why there is no answer set
  flasp help solve                          the flags of a command
  flasp help unsafe-variable                what an error means";

pub const SOLVE_EXAMPLES: &str = "\
Examples:
  flasp solve colour.flp graph.lp -n 0      all answer sets
  flasp solve tour.flp --opt-mode=optN -q1  all optimal answer sets
  flasp solve plan.flp -e cautious          what holds in every answer set
  gringo plan.lp | flasp solve --outf=2     read aspif, print JSON

Exit status: 10 found one, 20 none exists, 30 found and search complete; 1 is added when cut short.
33 at the memory limit, 65 on faulty input, 2 on a wrong flag.";

pub const CHECK_EXAMPLES: &str = "\
Examples:
  flasp check plan.flp --message-format json    for editors
  flasp check plan.flp --finite-domain          will grounding end?";

pub const TRANSLATE_EXAMPLES: &str = "\
Examples:
  flasp translate plan.flp -o plan.lp
  flasp translate plan.flp --style compact | clingo 0";

pub const GROUND_EXAMPLES: &str = "\
Examples:
  flasp ground plan.flp -c horizon=2
  flasp ground plan.flp --format aspif | clasp";

pub const EXPLAIN_EXAMPLES: &str = "\
Examples:
  flasp explain colour.flp graph.lp -c colours=3
  flasp help no-answer-set                      how to read the result";

pub const COMPARE_EXAMPLES: &str = "\
Examples:
  flasp compare hamiltonian.flp
  flasp compare grid.flp --sweep k=3,5,7 --sweep n=100,200,500 --time-limit 60 --plot grid.svg

The limits hold for each run of an engine. Exit status: 0, or 1 if the engines disagree.";

const WIDTH: usize = 100;

pub fn help(topic: Option<&str>) -> Result<(), Failure> {
    let mut root = CommandLine::command();
    root.build();
    let text = match topic {
        None => root.render_help().to_string(),
        Some("codes") => list_of_codes(),
        Some(topic) => match (root.find_subcommand_mut(topic), all_codes().find(|code| code.name == topic)) {
            (Some(command), _) => command.render_help().to_string(),
            (_, Some(code)) => page(code),
            _ => return Err(unknown(topic, &root)),
        },
    };
    output::to_standard_output(|out| out.write_all(text.as_bytes()))
}

fn unknown(topic: &str, root: &clap::Command) -> Failure {
    let topics = all_codes().map(|code| code.name).chain(root.get_subcommands().map(clap::Command::get_name));
    let tip = closest(topic, topics).map_or_else(String::new, |near| format!("did you mean `{near}`? "));
    let message =
        format!("`{topic}` is neither a command nor a code\n\n  tip: {tip}`flasp help codes` lists the codes\n");
    Failure::Usage(clap::Error::raw(ErrorKind::InvalidValue, message).with_cmd(root))
}

fn list_of_codes() -> String {
    let list = |severity| {
        all_codes().filter(move |code| code.severity == severity).map(|code| code.name).sorted().join("\n  ")
    };
    let (errors, warnings) = (list(Severity::Error), list(Severity::Warning));
    format!("Errors:\n  {errors}\n\nWarnings:\n  {warnings}\n\n`flasp help CODE` explains one.\n")
}

fn page(code: &Code) -> String {
    let kind = match code.severity {
        Severity::Error => "an error".to_owned(),
        Severity::Warning => format!("a warning, which `-W no-{}` turns off", code.name),
    };
    let mut page = format!("{} is {kind}.\n\n{}\n", code.name, code.explanation.lines().map(wrapped).join("\n"));
    for (title, program) in code.example.iter().flat_map(|example| [("Wrong", example.wrong), ("Right", example.right)])
    {
        let _ = writeln!(page, "\n{title}:\n\n    {}", program.lines().format("\n    "));
    }
    page
}

fn wrapped(paragraph: &str) -> String {
    let join = |line: String, word: String| {
        if line.len() + word.len() < WIDTH { Ok(format!("{line} {word}")) } else { Err((line, word)) }
    };
    paragraph.split_whitespace().map(str::to_owned).coalesce(join).join("\n")
}
