//! The flags of `flasp solve`, which are clingo's and a few more. The comments on them are the text of `--help`.

use std::path::{Path, PathBuf};

use clap::Args;
use clap::error::ErrorKind;
use itertools::Itertools;

use super::arguments::{Common, Format, GroundArguments, LimitArguments, Reifying};
use super::failure::Failure;
use super::flag_values::{self as values, Enumeration, Mode, Projection, named};
use super::report::{ItemFormat, Layout, Quiet, Shape};
use crate::solve::Preference;
use crate::{Choose, Engine, Lookahead, OptMode, Options};

#[derive(Debug, Args)]
pub struct SolveArguments {
    #[command(flatten)]
    pub common: Common,
    #[command(flatten)]
    bounds: LimitArguments,
    #[command(flatten)]
    reasoning: Reasoning,
    #[command(flatten)]
    search: Search,
    #[command(flatten)]
    printing: Printing,
    #[command(flatten)]
    grounding: Grounding,
    /// A flag that only tunes clingo
    #[arg(long, hide = true)]
    ignored: Vec<String>,
    /// For tests: restart and reduce clauses every few conflicts
    #[arg(long, hide = true)]
    stress: bool,
    /// For tests: the widest domain whose literals are made before search
    #[arg(long, hide = true)]
    eager_limit: Option<u64>,
    /// For `compare`: admit only the answer sets that print the items in this JSON list
    #[arg(long, hide = true)]
    pub require: Option<PathBuf>,
}

#[derive(Debug, Args)]
#[command(next_help_heading = "Reasoning")]
struct Reasoning {
    /// How many answer sets, 0 for all; a bare number does the same [default: 1, or up to the optimum]
    #[arg(short = 'n', long, value_name = "N", value_parser = values::models, allow_negative_numbers = true)]
    models: Option<values::Quota>,
    /// Print the union (brave) or the intersection (cautious) of the answer sets, or the minimal ones (domRec)
    #[arg(short, long, value_name = "MODE", default_value = "auto", value_parser = named(values::ENUM_MODES), ignore_case = true)]
    enum_mode: Enumeration,
    /// With domRec: false,show for answer sets that show the least, true,show for the most
    #[arg(long, value_name = "SIGN,ATOMS")]
    dom_mod: Option<String>,
    /// opt: find an optimum; optN: then all optima; enum: all within the bounds; ignore
    #[arg(long, value_name = "MODE[,BOUND...]", default_value = "opt", value_parser = values::opt_mode)]
    opt_mode: (OptMode, Vec<i64>),
    /// Count answer sets as one when they agree on #project, or else on what is shown
    #[arg(long, value_name = "ON", num_args = 0..=1, require_equals = true, default_missing_value = "auto")]
    project: Option<Projection>,
}

#[derive(Debug, Args)]
#[command(next_help_heading = "Search")]
struct Search {
    /// How to treat functions and grounding
    #[arg(long, default_value = "direct", value_parser = named(values::ENGINES))]
    engine: Engine,
    /// Search on this many threads
    #[arg(short = 't', long = "parallel-mode", value_name = "N", default_value = "1", value_parser = values::threads)]
    threads: usize,
    /// Vary the search; on one thread, equal seeds give equal runs
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// Before each choice, probe atoms false, bodies true, or both
    #[arg(long, value_name = "KIND", value_parser = named(values::LOOKAHEADS))]
    lookahead: Option<Lookahead>,
    /// What to decide on: the most active variable, or only supported bodies
    #[arg(long, value_name = "RULE", default_value = "activity", value_parser = named(values::CHOICES))]
    choose: Choose,
    /// Backtrack chronologically, and learn nothing from conflicts
    #[arg(long)]
    no_learning: bool,
    /// Search the ground program as it is, without merging or eliminating anything
    #[arg(long)]
    no_preprocessing: bool,
}

#[derive(Debug, Args)]
#[command(next_help_heading = "Printing")]
struct Printing {
    /// The format: 0 text, 1 competition, 2 JSON, 3 nothing
    #[arg(long, value_name = "N", default_value = "0", value_parser = values::shape)]
    outf: Shape,
    /// How to print an atom, as %s within a text; with %s. an answer set reads back as facts
    #[arg(long, value_name = "FORMAT", value_parser = values::atom_format)]
    out_atomf: Option<(String, String)>,
    /// The character between atoms, or \n, \t or \v
    #[arg(long, value_name = "CHARACTER", default_value = " ", hide_default_value = true, value_parser = values::separator)]
    out_ifs: char,
    /// Print no answer sets; -q1 prints the last, and a second level does the same for costs
    #[arg(short, long, value_name = "LEVELS", num_args = 0..=1, require_equals = true, default_missing_value = "2")]
    #[arg(value_parser = values::quiet)]
    quiet: Option<Quiet>,
    /// With -V0, print only the answer sets and the result
    #[arg(short = 'V', long, value_name = "N", num_args = 0..=1, require_equals = true, default_missing_value = "1")]
    verbose: Option<u8>,
    /// Print sizes, search effort, and the rules that cost most to ground
    #[arg(short, long, value_name = "N", num_args = 0..=1, require_equals = true, default_missing_value = "1")]
    stats: Option<u8>,
}

#[derive(Debug, Args)]
#[command(next_help_heading = "Grounding only")]
struct Grounding {
    /// gringo prints the ground translation instead of solving it
    #[arg(long, default_value = "clingo")]
    mode: Mode,
    /// The same, in this format
    #[arg(short, long, value_name = "FORMAT", value_parser = named(values::OUTPUTS))]
    output: Option<Format>,
    /// The same, as text
    #[arg(long, conflicts_with = "output")]
    text: bool,
    #[command(flatten)]
    reifying: Reifying,
}

impl SolveArguments {
    /// The format in which the ground program is asked for, in place of answer sets.
    pub fn ground_format(&self) -> Option<Format> {
        let Grounding { mode, output, text, .. } = self.grounding;
        output.or(text.then_some(Format::Text)).or((mode == Mode::Gringo).then_some(Format::Aspif))
    }

    pub fn into_ground(self, format: Format) -> GroundArguments {
        GroundArguments {
            common: self.common,
            bounds: self.bounds,
            format,
            reifying: self.grounding.reifying,
            output: None,
        }
    }

    pub fn only_for_the_command(&self) -> Option<&'static str> {
        let is_writing = self.ground_format().is_some();
        self.common.only_for_the_command().or(is_writing.then_some("printing the ground program"))
    }

    /// The names of the flags that only tune clingo.
    pub fn ignored(&self) -> Vec<&str> {
        let is_unused = self.reasoning.dom_mod.is_some() && self.reasoning.enum_mode != Enumeration::BestByInclusion;
        self.ignored.iter().map(String::as_str).chain(is_unused.then_some("dom-mod")).unique().collect()
    }

    pub fn preference(&self) -> Result<Option<Preference>, Failure> {
        let Reasoning { enum_mode, dom_mod, project, .. } = &self.reasoning;
        if *enum_mode != Enumeration::BestByInclusion {
            return Ok(None);
        }
        let refusal = |message: String| Failure::Usage(clap::Error::raw(ErrorKind::ArgumentConflict, message + "\n"));
        if project.is_some_and(|on| on != Projection::No) {
            return Err(refusal("`--enum-mode=domRec` does not go with `--project`".to_owned()));
        }
        values::preference(dom_mod.as_deref().unwrap_or("no")).map(Some).map_err(refusal)
    }

    pub fn apply(&self, options: Options) -> Options {
        Options {
            engine: self.search.engine,
            models: self.reasoning.models.and_then(|quota| quota.0),
            enum_mode: self.reasoning.enum_mode.mode(),
            opt_mode: self.reasoning.opt_mode.0,
            opt_bound: self.reasoning.opt_mode.1.clone(),
            project: self.reasoning.project.is_some_and(|on| on != Projection::No),
            project_on_shown: self.reasoning.project == Some(Projection::Show),
            seed: self.search.seed,
            threads: self.search.threads,
            lookahead: self.search.lookahead,
            choose: self.search.choose,
            learning: !self.search.no_learning,
            preprocessing: !self.search.no_preprocessing,
            stress: self.stress,
            eager_limit: self.eager_limit,
            ..self.bounds.apply(options)
        }
    }

    pub fn layout(&self) -> Layout {
        let name = |path: &Path| if path == "-" { "stdin".to_owned() } else { path.display().to_string() };
        let shape = self.printing.outf;
        let usual = || (String::new(), if shape == Shape::Competition { "." } else { "" }.to_owned());
        let (prefix, suffix) = self.printing.out_atomf.clone().unwrap_or_else(usual);
        Layout {
            shape,
            is_bare: self.printing.verbose == Some(0),
            items: ItemFormat { prefix, suffix, separator: self.printing.out_ifs },
            quiet: self.printing.quiet,
            inputs: self.common.paths().into_iter().map(name).collect_vec(),
            threads: self.search.threads,
        }
    }

    pub fn wants_statistics(&self) -> bool {
        self.printing.stats.is_some_and(|level| level > 0)
    }
}
