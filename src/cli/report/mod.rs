//! What `solve` prints, in the shape of clingo's text and JSON. Answer sets stream out as they are found.

mod buffer;
mod json;
mod statistics;
mod text;

use std::sync::Arc;
use std::time::{Duration, Instant};

use self::buffer::Buffer;
use super::failure::{self, Failure};
use super::{console, resources};
use crate::api::Profile;
use crate::control::{Control, Stop};
use crate::source::Sources;
use crate::{AnswerSet, EnumMode, OptMode, Summary};

const SOLVER: &str = concat!("flasp version ", env!("CARGO_PKG_VERSION"));

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    Text,
    /// The text of the ASP competitions, in which all else is a comment.
    Competition,
    Json,
    Nothing,
}

/// Which answer sets to print.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Which {
    All,
    /// The last, or every one that is known to be optimal.
    Last,
    None,
}

/// The levels of `-q`.
#[derive(Clone, Copy, Debug)]
pub struct Quiet {
    pub items: Which,
    pub costs: Which,
}

/// How text prints the items of an answer set.
pub struct ItemFormat {
    pub prefix: String,
    pub suffix: String,
    pub separator: char,
}

pub struct Layout {
    pub shape: Shape,
    /// Text has only the answer sets and the result.
    pub is_bare: bool,
    pub items: ItemFormat,
    pub quiet: Option<Quiet>,
    pub inputs: Vec<String>,
    pub threads: usize,
}

/// How a search ended.
pub struct Outcome {
    pub summary: Summary,
    pub statistics: Option<(Profile, Arc<Sources>)>,
}

pub struct Report {
    layout: Layout,
    quiet: Quiet,
    enum_mode: EnumMode,
    opt_mode: OptMode,
    start: Instant,
    /// These three count from `start`.
    search_start: Option<Duration>,
    first_answer: Option<Duration>,
    last_answer: Duration,
    found: u64,
    calls: u64,
    /// When the last call ended, unless it is running.
    call_end: Option<Duration>,
    /// The time of the searches that are over.
    searched: Duration,
    /// The latest answer set. The numbers start again with the first that is known to be optimal.
    latest: Option<(u64, AnswerSet)>,
    has_header: bool,
    has_witness: bool,
    out: Buffer,
    control: Control,
}

/// One answer set, and which of its parts to print.
struct Witness<'a> {
    number: u64,
    time: Duration,
    answer: &'a AnswerSet,
    has_items: bool,
    has_costs: bool,
    consequences: Option<Consequences>,
}

/// How many items are known to be consequences, and how many more may be.
#[derive(Clone, Copy)]
struct Consequences {
    certain: u64,
    open: u64,
}

/// What follows the answer sets.
struct Ending<'a> {
    result: &'static str,
    summary: &'a Summary,
    /// clingo's word for why the search was cut short.
    interruption: Option<&'static str>,
    /// Whether the answer sets have costs.
    has_costs: bool,
    /// Empty unless the search optimises.
    costs: &'a [i64],
    /// What is proven of the first few of them, unless they are known to be optimal.
    lower_bounds: Vec<i64>,
    /// `Brave` or `Cautious`, with the count.
    consequences: Option<(&'static str, Consequences)>,
    threads: usize,
    calls: u64,
    times: Times,
    statistics: Option<serde_json::Value>,
}

/// In seconds.
struct Times {
    total: f64,
    solve: f64,
    first_model: f64,
    /// From the last answer set to the proof that there is no other.
    unsat: f64,
    cpu: f64,
}

impl Report {
    pub fn new(layout: Layout, start: Instant, control: Control) -> Self {
        Self {
            layout,
            quiet: Quiet { items: Which::None, costs: Which::None },
            enum_mode: EnumMode::Auto,
            opt_mode: OptMode::Opt,
            start,
            search_start: None,
            first_answer: None,
            last_answer: Duration::ZERO,
            found: 0,
            calls: 1,
            call_end: None,
            searched: Duration::ZERO,
            latest: None,
            has_header: false,
            has_witness: false,
            out: Buffer::new(control.clone()),
            control,
        }
    }

    /// Marks the start of the search, and tells whether answer sets are needed with their items.
    pub fn begin(&mut self, enum_mode: EnumMode, opt_mode: OptMode, is_query: bool) -> bool {
        (self.enum_mode, self.opt_mode, self.search_start) = (enum_mode, opt_mode, Some(self.start.elapsed()));
        if self.layout.shape != Shape::Nothing {
            let which = if is_query || self.layout.shape == Shape::Competition { Which::Last } else { Which::All };
            self.quiet = self.layout.quiet.unwrap_or(Quiet { items: which, costs: which });
        }
        self.header();
        self.quiet.items != Which::None || enum_mode != EnumMode::Auto
    }

    pub fn answer(&mut self, answer: AnswerSet) -> Result<(), Failure> {
        self.last_answer = self.start.elapsed();
        self.first_answer.get_or_insert(self.last_answer);
        self.found += 1;
        let before = self.latest.take().filter(|(_, latest)| latest.is_optimal() == answer.is_optimal());
        let number = before.map_or(1, |(number, _)| number + 1);
        self.witness(number, &answer, answer.is_optimal());
        self.latest = Some((number, answer));
        self.out.status()
    }

    /// Prints what was held back of the call.
    pub fn end_call(&mut self) {
        if self.call_end.replace(self.start.elapsed()).is_none()
            && let Some((number, answer)) = self.latest.clone()
        {
            let is_due = |which| which == Which::Last && !answer.is_optimal();
            if is_due(self.quiet.items) || (is_due(self.quiet.costs) && !answer.costs().is_empty()) {
                self.witness(number, &answer, true);
            }
        }
    }

    /// Starts a call after the first.
    pub fn begin_call(&mut self) -> Result<(), Failure> {
        let (now, end) = (self.start.elapsed(), self.call_end.take().unwrap_or_default());
        self.searched += end.saturating_sub(self.search_start.replace(now).unwrap_or(end));
        match self.layout.shape {
            Shape::Text | Shape::Competition => text::next_call(&self.layout, &mut self.out.text),
            Shape::Json => json::next_call(end, self.has_witness, &mut self.out.text),
            Shape::Nothing => {}
        }
        (self.calls, self.latest, self.has_witness) = (self.calls + 1, None, false);
        self.out.spill();
        self.out.status()
    }

    /// Prints the end, and gives the exit status. A search that gave no outcome is known by its answer sets alone.
    pub fn finish(&mut self, stop: Option<Stop>, outcome: Option<Outcome>) -> Result<u8, Failure> {
        let total = self.start.elapsed();
        let unfinished = || Outcome { summary: Summary { models: self.found, ..Summary::default() }, statistics: None };
        let Outcome { summary, statistics } = outcome.unwrap_or_else(unfinished);
        self.header();
        self.end_call();
        let latest = self.latest.take();
        let stop = stop.or(self.out.cut_by);
        let latest = latest.as_ref().map(|(_, answer)| answer);
        let mode = if self.enum_mode == EnumMode::Brave { "Brave" } else { "Cautious" };
        let consequences = latest.and_then(|answer| self.consequences(answer, summary.is_complete));
        let costs = latest.map_or(&[][..], AnswerSet::costs);
        let first_result = self.first_answer.unwrap_or(total);
        let ending = Ending {
            result: match latest {
                None if summary.is_complete => "UNSATISFIABLE",
                None => "UNKNOWN",
                _ if summary.is_optimum || (summary.is_complete && !costs.is_empty()) => "OPTIMUM FOUND",
                _ => "SATISFIABLE",
            },
            summary: &summary,
            interruption: stop.map(|stop| if stop == Stop::TimeLimit { "TIME LIMIT" } else { "INTERRUPTED" }),
            has_costs: !costs.is_empty(),
            costs: if self.opt_mode == OptMode::Enum { &[] } else { costs },
            lower_bounds: if summary.is_optimum { Vec::new() } else { self.control.lower_bounds() },
            consequences: consequences.map(|count| (mode, count)),
            threads: self.layout.threads,
            calls: self.calls,
            times: self.times(total, summary.is_complete),
            statistics: statistics.map(|(counts, sources)| statistics::collect(&counts, &sources, first_result)),
        };
        match self.layout.shape {
            Shape::Text | Shape::Competition => text::ending(&ending, &self.layout, &mut self.out.text),
            Shape::Json => json::ending(&ending, self.has_witness, &mut self.out.text),
            Shape::Nothing => {}
        }
        self.flush();
        self.out.status()?;
        if self.out.cut_by.is_some() {
            console::note("an answer set was too long to finish after the stop, so it breaks off at `...`");
        }
        Ok(exit_status(latest.is_some(), &summary, stop))
    }

    pub fn flush(&mut self) {
        self.out.flush();
    }

    fn header(&mut self) {
        match self.layout.shape {
            Shape::Text | Shape::Competition if !self.has_header => {
                text::header(&self.layout, self.search_start.is_some(), &mut self.out.text)
            }
            Shape::Json if !self.has_header => json::header(&self.layout.inputs, &mut self.out.text),
            _ => {}
        }
        self.has_header = true;
    }

    fn witness(&mut self, number: u64, answer: &AnswerSet, is_last: bool) {
        let prints = |which| which == Which::All || (which == Which::Last && is_last);
        let (has_items, has_costs) = (prints(self.quiet.items), prints(self.quiet.costs) && !answer.costs().is_empty());
        if !has_items && !has_costs {
            return;
        }
        let consequences = self.consequences(answer, false).filter(|_| has_items);
        let witness = Witness { number, time: self.last_answer, answer, has_items, has_costs, consequences };
        match self.layout.shape {
            Shape::Json => json::witness(&witness, self.has_witness, &mut self.out),
            _ => text::witness(&witness, &self.layout, &mut self.out),
        }
        self.has_witness = true;
        self.out.spill();
    }

    fn consequences(&self, estimate: &AnswerSet, is_final: bool) -> Option<Consequences> {
        // With `optN`, the estimates begin once the optimum is known.
        let seeks_optimum = self.opt_mode == OptMode::OptN && !estimate.costs().is_empty() && !estimate.is_optimal();
        let count = estimate.items().len() as u64;
        let (certain, possible) = match self.enum_mode {
            EnumMode::Auto => return None,
            _ if seeks_optimum => return None,
            _ if is_final => (count, count),
            EnumMode::Brave => (count, estimate.possible_items()),
            EnumMode::Cautious => (estimate.fact_count(), count),
        };
        Some(Consequences { certain, open: possible.saturating_sub(certain) })
    }

    fn times(&self, total: Duration, is_complete: bool) -> Times {
        let search_start = self.search_start.unwrap_or(total);
        let since = |end: Duration, start: Duration| end.saturating_sub(start).as_secs_f64();
        Times {
            total: total.as_secs_f64(),
            solve: since(total + self.searched, search_start),
            first_model: self.first_answer.map_or(0.0, |first| since(first, search_start)),
            unsat: if is_complete { since(total, self.last_answer.max(search_start)) } else { 0.0 },
            cpu: resources::cpu_time().unwrap_or(total).as_secs_f64(),
        }
    }
}

/// It is that of the last call.
fn exit_status(has_found: bool, summary: &Summary, stop: Option<Stop>) -> u8 {
    let found = if has_found { failure::FOUND } else { 0 };
    match stop {
        Some(Stop::MemoryLimit) => failure::OUT_OF_MEMORY,
        Some(_) => found + failure::CUT_SHORT,
        None if summary.is_complete => found + failure::COMPLETE,
        None => found,
    }
}
