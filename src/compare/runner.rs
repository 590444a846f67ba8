//! Runs one engine as `flasp solve` in a child process, so that it has its own limits and its own peak of memory.

use std::ffi::OsString;
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::process::{Command, ExitStatus, Stdio};
use std::sync::OnceLock;
use std::thread;
use std::time::{Duration, Instant};

use itertools::Itertools;
use serde_json::Value;
use tempfile::NamedTempFile;

use super::{Goal, Point};
use crate::control::Control;
use crate::order;

/// The sorted items of an answer set.
pub type Answer = Vec<String>;

/// The words that start flasp, if this executable is another program that has flasp inside.
pub static LAUNCHER: OnceLock<Vec<OsString>> = OnceLock::new();

pub struct Runner<'a> {
    /// The files, constants and limits that every run gets.
    pub arguments: &'a [OsString],
    pub control: &'a Control,
    /// Told what is running, several times a second.
    pub progress: &'a dyn Fn(&str),
    /// In bytes. A report is read into memory, so a longer one meets the memory limit.
    pub longest_report: u64,
}

#[derive(Debug)]
pub enum RunError {
    Interrupted,
    /// With what the child wrote to standard error.
    Failed {
        job: String,
        status: ExitStatus,
        messages: String,
    },
    System(io::Error),
}

impl From<io::Error> for RunError {
    fn from(error: io::Error) -> Self {
        Self::System(error)
    }
}

#[derive(Debug)]
pub enum Cell {
    Done(Measurement),
    TimeLimit,
    MemoryLimit,
}

#[derive(Clone, Debug, Default)]
pub struct Measurement {
    pub answers: Vec<Answer>,
    /// Whether there is no other answer set.
    pub is_complete: bool,
    pub costs: Vec<i64>,
    /// From the start of the run to its first answer set, or to the proof that there is none.
    pub seconds: f64,
    pub rules: u64,
    pub atoms: u64,
    /// The peak, in bytes.
    pub memory: u64,
}

impl Cell {
    pub fn measurement(&self) -> Option<&Measurement> {
        if let Self::Done(measurement) = self { Some(measurement) } else { None }
    }

    pub fn status(&self) -> &'static str {
        match self {
            Self::Done(measurement) if measurement.answers.is_empty() => "unsatisfiable",
            Self::Done(_) => "satisfiable",
            Self::TimeLimit => "time limit",
            Self::MemoryLimit => "memory limit",
        }
    }
}

impl Runner<'_> {
    /// The run with the median time, or the first that meets a limit.
    pub(super) fn measure(&self, engine: &str, point: &Point, goal: Goal, repeats: u32) -> Result<Cell, RunError> {
        let flags = match goal {
            Goal::First => ["--opt-mode=ignore".into(), "--models=1".into()],
            Goal::UpTo(count) => ["--opt-mode=optN".into(), format!("--models={count}").into()],
        };
        let mut runs = Vec::new();
        for _ in 0..repeats.max(1) {
            match self.run(engine, point, &flags, "solving")? {
                Cell::Done(measurement) => runs.push(measurement),
                limit => return Ok(limit),
            }
        }
        order::sort_by(&mut runs, |a, b| a.seconds.total_cmp(&b.seconds));
        Ok(Cell::Done(runs.swap_remove((runs.len() - 1) / 2)))
    }

    /// Whether `engine` has an answer set that prints as `answer` does. `None` if it meets a limit first.
    pub(super) fn admits(&self, engine: &str, point: &Point, answer: &Answer) -> Result<Option<bool>, RunError> {
        let mut list = NamedTempFile::new()?;
        list.write_all(Value::from(answer.as_slice()).to_string().as_bytes())?;
        let flags = ["--opt-mode=ignore".into(), "--require".into(), list.path().into()];
        let cell = self.run(engine, point, &flags, "checking the other engine's answer set")?;
        Ok(cell.measurement().map(|measurement| !measurement.answers.is_empty()))
    }

    fn run(&self, engine: &str, point: &Point, flags: &[OsString], doing: &str) -> Result<Cell, RunError> {
        let job = [format!("the {engine} engine")].into_iter().chain(point.definitions()).join(", ");
        // Files and not pipes, so that the child never waits for a reader.
        let (mut output, mut messages) = (tempfile::tempfile()?, tempfile::tempfile()?);
        let mut command = match LAUNCHER.get().and_then(|words| words.split_first()) {
            Some((program, arguments)) => {
                let mut command = Command::new(program);
                command.args(arguments);
                command
            }
            None => Command::new(std::env::current_exe()?),
        };
        command.args(["solve", "--outf=2", "--stats", "--warn=none", "--engine", engine]).args(flags);
        command.args(point.definitions().map(|definition| format!("--const={definition}"))).args(self.arguments);
        command.stdin(Stdio::null()).stdout(output.try_clone()?).stderr(messages.try_clone()?);
        let Some(status) = self.wait(command, &output, &format!("{job}: {doing}"))? else {
            return Ok(Cell::MemoryLimit);
        };

        match status.code() {
            Some(10 | 20 | 30) => {
                read_report(&serde_json::from_str(&content(&mut output)?).unwrap_or_default()).map(Cell::Done)
            }
            Some(1 | 11) if ending(&mut output)?.contains("\n  \"TIME LIMIT\"") => Some(Cell::TimeLimit),
            Some(1 | 11) => return Err(RunError::Interrupted),
            Some(33) => Some(Cell::MemoryLimit),
            _ => None,
        }
        .map_or_else(|| Err(RunError::Failed { job, status, messages: content(&mut messages)? }), Ok)
    }

    /// `None` if the output grows too long.
    fn wait(&self, mut command: Command, output: &File, description: &str) -> Result<Option<ExitStatus>, RunError> {
        let (mut child, start) = (command.spawn()?, Instant::now());
        loop {
            let status = child.try_wait()?;
            let is_stopped = self.control.stopped().is_some();
            if is_stopped || output.metadata()?.len() > self.longest_report {
                child.kill()?;
                child.wait()?;
                return if is_stopped { Err(RunError::Interrupted) } else { Ok(None) };
            }
            if status.is_some() {
                return Ok(status);
            }
            (self.progress)(&format!("{description}, {} s", start.elapsed().as_secs()));
            thread::sleep((start.elapsed() / 4).clamp(Duration::from_millis(1), Duration::from_millis(100)));
        }
    }
}

fn content(file: &mut File) -> io::Result<String> {
    let mut text = String::new();
    file.rewind()?;
    file.read_to_string(&mut text)?;
    Ok(text)
}

/// The last part of a report, which has its summary.
fn ending(file: &mut File) -> io::Result<String> {
    let mut bytes = Vec::new();
    file.seek(SeekFrom::Start(file.metadata()?.len().saturating_sub(1 << 16)))?;
    file.read_to_end(&mut bytes)?;
    Ok(String::from_utf8_lossy(&bytes).into_owned())
}

fn read_report(report: &Value) -> Option<Measurement> {
    let (models, statistics) = (&report["Models"], &report["Stats"]);
    let list = |value: &Value| value.as_array().cloned().unwrap_or_default();
    let witnesses = list(&report["Call"][0]["Witnesses"]);
    // The optimal answer sets follow those that led up to them.
    let kept = models["Optimal"].as_u64().map_or(witnesses.len(), |optimal| optimal as usize);
    let answers = witnesses.iter().tail(kept).map(|witness| serde_json::from_value(witness["Value"].clone()).ok());
    Some(Measurement {
        answers: answers.collect::<Option<_>>()?,
        is_complete: models["More"] == "no",
        costs: list(&models["Costs"]).iter().filter_map(Value::as_i64).collect(),
        seconds: statistics["FirstResult"].as_f64()?,
        rules: statistics["Rules"].as_u64()?,
        atoms: statistics["Atoms"].as_u64()?,
        memory: statistics["Memory"].as_u64()?,
    })
}
