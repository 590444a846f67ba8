//! The commands and their flags. The comments on them are the text of `--help`.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::{Args, CommandFactory, FromArgMatches, Parser, Subcommand, ValueEnum, ValueHint, value_parser};
use itertools::Itertools;

use super::console::MessageFormat;
use super::failure::Failure;
use super::flag_values::{self as values, WarningSwitch, named};
use super::resources::MEGABYTE;
use super::solve_arguments::SolveArguments;
use super::watch::Limits;
use super::{help, spelling};
use crate::compare::Axis;
use crate::{Engine, Input, Options, Style};

/// Answer set programming with evaluable functions
#[derive(Debug, Parser)]
#[command(name = "flasp", version, disable_help_subcommand = true, args_override_self = true, after_help = help::EXAMPLES)]
#[command(override_usage = "flasp [COMMAND] [OPTIONS] [FILES]...")]
pub struct CommandLine {
    #[command(subcommand)]
    command: Command,
}

#[derive(Debug, Subcommand)]
pub enum Command {
    /// Print answer sets (the default)
    #[command(after_help = help::SOLVE_EXAMPLES)]
    Solve(Box<SolveArguments>),
    /// Report errors and warnings, without solving
    #[command(after_help = help::CHECK_EXAMPLES)]
    Check(CheckArguments),
    /// Print the program as plain ASP, for clingo
    #[command(after_help = help::TRANSLATE_EXAMPLES)]
    Translate(TranslateArguments),
    /// Print the ground translation, as text or aspif
    #[command(after_help = help::GROUND_EXAMPLES)]
    Ground(GroundArguments),
    /// Show a minimal set of rules that leaves no answer set
    #[command(after_help = help::EXPLAIN_EXAMPLES)]
    Explain(ExplainArguments),
    /// Run the direct and the translated engine, and show their answer sets and costs side by side
    #[command(after_help = help::COMPARE_EXAMPLES)]
    Compare(CompareArguments),
    /// Serve an editor with the Language Server Protocol, on standard input and output
    Lsp {
        /// Some editors say so
        #[arg(long, hide = true)]
        stdio: bool,
    },
    /// Explain a command, or the code of an error or a warning
    Help {
        /// A command, a code such as `unsafe-variable`, or `codes` for a list of them
        topic: Option<String>,
    },
    /// Print a completion script for a shell
    Completions { shell: clap_complete::Shell },
}

impl Command {
    /// `None` for one that reads no program.
    pub fn common(&self) -> Option<&Common> {
        match self {
            Self::Solve(arguments) => Some(&arguments.common),
            Self::Check(CheckArguments { common, .. })
            | Self::Translate(TranslateArguments { common, .. })
            | Self::Ground(GroundArguments { common, .. })
            | Self::Explain(ExplainArguments { common, .. })
            | Self::Compare(CompareArguments { common, .. }) => Some(common),
            Self::Lsp { .. } | Self::Help { .. } | Self::Completions { .. } => None,
        }
    }
}

pub fn parse(words: Vec<OsString>) -> Result<Command, Failure> {
    let mut root = CommandLine::command();
    let words = spelling::normalise(&root, words).map_err(Failure::Usage)?;
    let parsed = root.try_get_matches_from_mut(words).and_then(|matches| CommandLine::from_arg_matches(&matches));
    parsed.map(|line| line.command).map_err(Failure::Usage)
}

#[derive(Debug, Args)]
pub struct Common {
    /// The files of the program; `-` or none reads standard input
    #[arg(value_hint = ValueHint::FilePath)]
    files: Vec<PathBuf>,
    /// clingo's way to name a file
    #[arg(short = 'f', long = "file", hide = true)]
    named_files: Vec<PathBuf>,
    /// Define a constant, over any #const
    #[arg(short = 'c', long = "const", value_name = "NAME=TERM")]
    pub constants: Vec<String>,
    /// Switch warnings: all, none, CODE or no-CODE
    #[arg(short = 'W', long = "warn", value_name = "SWITCH", value_parser = values::warning_switch, value_delimiter = ',')]
    warnings: Vec<WarningSwitch>,
    /// Stop after this many seconds; 0 for no limit
    #[arg(long, value_name = "SECONDS", value_parser = values::seconds)]
    time_limit: Option<Duration>,
    /// Stop at this much memory; 0 for no limit [default: 3/4 of the machine's or its cgroup's]
    #[arg(long, value_name = "MB")]
    memory_limit: Option<u64>,
    /// How to print errors and warnings: gnu gives FILE:LINE:COLUMN: SEVERITY: TEXT, json one object a line
    #[arg(long, value_name = "FORMAT", default_value = "human")]
    pub message_format: MessageFormat,
}

impl Common {
    /// Never empty.
    pub fn paths(&self) -> Vec<&Path> {
        let paths = self.named_files.iter().chain(&self.files).map(PathBuf::as_path).collect_vec();
        if paths.is_empty() { vec![Path::new("-")] } else { paths }
    }

    /// Something that has been given, and that a solver within another program cannot obey.
    pub fn only_for_the_command(&self) -> Option<&'static str> {
        let has_files = !self.files.is_empty() || !self.named_files.is_empty();
        let given = [
            ("a file", has_files),
            ("`--time-limit`", self.time_limit.is_some()),
            ("`--memory-limit`", self.memory_limit.is_some()),
        ];
        given.into_iter().find_map(|(name, is_given)| is_given.then_some(name))
    }

    /// An input with everything but the files.
    pub fn empty_input(&self) -> Input {
        let mut input = self.constants.iter().fold(Input::new(), Input::constant);
        for switch in &self.warnings {
            input.silenced.retain(|code| !switch.codes.contains(code));
            input.silenced.extend(switch.codes.iter().filter(|_| !switch.is_on));
        }
        input
    }

    /// The constants and the limits, spelt again for a child process.
    pub fn flags(&self) -> Vec<String> {
        let constants = self.constants.iter().map(|definition| format!("--const={definition}"));
        let time = self.time_limit.map(|limit| format!("--time-limit={}", limit.as_secs_f64()));
        constants.chain(time).chain(self.memory_limit.map(|limit| format!("--memory-limit={limit}"))).collect()
    }

    pub fn limits(&self) -> Limits {
        Limits {
            time: self.time_limit.filter(|limit| !limit.is_zero()),
            memory: self.memory_limit.map(|limit| if limit == 0 { u64::MAX } else { limit.saturating_mul(MEGABYTE) }),
        }
    }
}

#[derive(Debug, Args)]
pub struct LimitArguments {
    /// Drop the instances of rules that hold an integer beyond -K..K
    #[arg(short = 'N', value_name = "K", value_parser = value_parser!(i64).range(0..))]
    integer_limit: Option<i64>,
    /// Drop the instances of rules that hold a term nested deeper than K
    #[arg(short = 'F', value_name = "K")]
    depth_limit: Option<u32>,
}

impl LimitArguments {
    /// Spelt again for a child process.
    pub fn flags(&self) -> impl Iterator<Item = String> {
        let integers = self.integer_limit.map(|limit| format!("-N{limit}"));
        integers.into_iter().chain(self.depth_limit.map(|limit| format!("-F{limit}")))
    }

    pub fn apply(&self, options: Options) -> Options {
        Options { integer_limit: self.integer_limit, depth_limit: self.depth_limit, ..options }
    }
}

#[derive(Debug, Args)]
pub struct CheckArguments {
    #[command(flatten)]
    pub common: Common,
    /// Fail unless grounding is certain to end
    #[arg(long)]
    pub finite_domain: bool,
    /// With --finite-domain: on this engine, and not on all
    #[arg(long, requires = "finite_domain", value_parser = named(values::ENGINES))]
    pub engine: Option<Engine>,
}

#[derive(Debug, Args)]
pub struct TranslateArguments {
    #[command(flatten)]
    pub common: Common,
    /// normal uses normal rules only; compact adds choices and counting, and grounds smaller
    #[arg(long, default_value = "normal", value_parser = named(values::STYLES))]
    pub style: Style,
    /// Write to this file, which a failure leaves as it was
    #[arg(short, long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub output: Option<PathBuf>,
}

#[derive(Debug, Args)]
pub struct ExplainArguments {
    #[command(flatten)]
    pub common: Common,
    #[command(flatten)]
    pub bounds: LimitArguments,
}

#[derive(Debug, Args)]
pub struct GroundArguments {
    #[command(flatten)]
    pub common: Common,
    #[command(flatten)]
    pub bounds: LimitArguments,
    /// clingo reads text and aspif, and clasp aspif; reify gives facts for a meta-encoding
    #[arg(long, default_value = "text")]
    pub format: Format,
    #[command(flatten)]
    pub reifying: Reifying,
    /// Write to this file, which a failure leaves as it was
    #[arg(short, long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub output: Option<PathBuf>,
}

#[derive(Clone, Copy, Debug, Args)]
pub struct Reifying {
    /// With reify: list the atoms on positive cycles
    #[arg(long)]
    pub reify_sccs: bool,
    /// With reify: give each fact the step as its last argument
    #[arg(long)]
    pub reify_steps: bool,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
pub enum Format {
    Text,
    Aspif,
    Reify,
}

#[derive(Debug, Args)]
pub struct CompareArguments {
    #[command(flatten)]
    pub common: Common,
    #[command(flatten)]
    pub bounds: LimitArguments,
    /// How many answer sets to list, 0 for all
    #[arg(short = 'n', long, value_name = "N", default_value_t = 10, conflicts_with = "sweep")]
    pub models: u64,
    /// Print a table with a row for each value of this constant; several give every combination
    #[arg(long, value_name = "NAME=A,B,...")]
    pub sweep: Vec<Axis>,
    /// Run each engine this many times, and report the run with the median time
    #[arg(long, alias = "repeats", value_name = "N", default_value_t = 1, value_parser = value_parser!(u32).range(1..))]
    pub repeat: u32,
    /// The format of the figures
    #[arg(long, default_value = "text")]
    pub format: TableFormat,
    /// Also draw the times against the last swept constant
    #[arg(long, value_name = "FILE.svg", requires = "sweep", value_hint = ValueHint::FilePath)]
    pub plot: Option<PathBuf>,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
pub enum TableFormat {
    Text,
    Csv,
    Json,
}
