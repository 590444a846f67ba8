//! `flasp compare`.

use std::ffi::OsString;
use std::io::{self, Write};
use std::path::Path;
use std::time::Instant;

use itertools::Itertools;
use tempfile::NamedTempFile;

use super::arguments::{Common, CompareArguments, TableFormat};
use super::destination::Destination;
use super::failure::{self, Failure};
use super::session::{STANDARD_INPUT, read_standard_input};
use super::watch::{self, Limits, Progress, Watch};
use super::{console, exit, output, progress};
use crate::Input;
use crate::compare::{self, Agreement, Goal, Point, Row, RunError, Runner};
use crate::control::{Control, Stop};

pub fn compare(arguments: &CompareArguments) -> Result<u8, Failure> {
    let (axes, points) = (&arguments.sweep, compare::points(&arguments.sweep));
    // The limits are for the engines' runs.
    let watch = Watch::start(Limits::default(), Progress::Hidden);
    let files = Files::gather(&arguments.common)?;
    let mut input = points[0].definitions().fold(files.input, Input::constant);
    input.control = watch.control.clone();
    let program = input.load().map_err(|error| watch.failure(error))?;
    console::diagnostics(program.warnings());
    program.refuse_steps("`compare`").map_err(|error| watch.failure(error))?;
    drop(program);

    let flags = arguments.common.flags().into_iter().chain(arguments.bounds.flags()).chain(["--".to_owned()]);
    let mut rows = Vec::new();
    let measured = measure(arguments, points, flags.map_into().chain(files.paths).collect(), &watch.control, &mut rows);
    watch.end();

    // What was measured before a failure is still worth having.
    if let TableFormat::Json = arguments.format {
        print(&format!("{:#}\n", compare::json(&rows)))?;
    }
    if let (Some(path), Some(across), [_, ..]) = (&arguments.plot, axes.last(), &rows[..]) {
        let title = arguments.common.paths()[0].file_name().unwrap_or_default().to_string_lossy();
        output::to_file(path, |out| {
            let svg = compare::plot(&title, across, &rows).map_err(|error| io::Error::other(error.to_string()))?;
            out.write_all(svg.as_bytes())
        })?;
    }
    measured?;
    Ok(if rows.iter().any(|row| matches!(row.agreement, Agreement::Different(_))) { failure::DISAGREEMENT } else { 0 })
}

/// Adds to `rows`, and prints each as it comes.
fn measure(
    arguments: &CompareArguments,
    points: Vec<Point>,
    shared_flags: Vec<OsString>,
    control: &Control,
    rows: &mut Vec<Row>,
) -> Result<(), Failure> {
    let (axes, total, start) = (&arguments.sweep, points.len(), Instant::now());
    let goal = if axes.is_empty() { Goal::UpTo(arguments.models) } else { Goal::First };
    let longest_report = arguments.common.limits().memory_or_default().unwrap_or(u64::MAX);
    match arguments.format {
        TableFormat::Text if !axes.is_empty() => print(&compare::sweep_header(axes))?,
        TableFormat::Csv => print(&compare::csv_header(axes))?,
        _ => {}
    }
    for (number, point) in (1..).zip(points) {
        let progress = |doing: &str| {
            if start.elapsed() > watch::QUIET_PERIOD {
                progress::show(format!("[{number}/{total}] {doing}"));
            }
        };
        let runner = Runner { arguments: &shared_flags, control, progress: &progress, longest_report };
        let row = Row::measure(&runner, point, goal, arguments.repeat).map_err(|error| failure_of(error, control))?;
        match arguments.format {
            TableFormat::Text if axes.is_empty() => print(&compare::side_by_side(&row))?,
            TableFormat::Text => print(&compare::sweep_row(axes, &row))?,
            TableFormat::Csv => print(&compare::csv_row(&row))?,
            TableFormat::Json => {}
        }
        rows.push(row);
    }
    Ok(())
}

fn failure_of(error: RunError, control: &Control) -> Failure {
    match error {
        RunError::Interrupted => Failure::Stopped(control.stopped().unwrap_or(Stop::Cancelled), None),
        RunError::Failed { job, status, messages } => {
            console::print(&messages);
            Failure::System(format!("{job} failed ({status})"))
        }
        RunError::System(error) => Failure::System(format!("cannot run an engine: {error}")),
    }
}

fn print(text: &str) -> Result<(), Failure> {
    progress::hidden(|| output::to_standard_output(|out| out.write_all(text.as_bytes())))
}

/// The program, both to load here and to hand to children. A pipe can be read only once, so it is copied to a file.
struct Files {
    input: Input,
    paths: Vec<OsString>,
    _copies: Vec<NamedTempFile>,
}

impl Files {
    fn gather(common: &Common) -> Result<Self, Failure> {
        let (mut input, mut paths, mut copies) = (common.empty_input(), Vec::new(), Vec::new());
        for path in common.paths() {
            let failed = |error| Failure::System(format!("cannot copy `{}`: {error}", path.display()));
            let (name, bytes) = match path {
                _ if path == "-" => (STANDARD_INPUT.to_owned(), read_standard_input()?),
                _ if is_stream(path) => (path.display().to_string(), std::fs::read(path).map_err(failed)?),
                _ => {
                    input = input.file(path);
                    paths.push(path.into());
                    continue;
                }
            };
            let mut copy = NamedTempFile::with_prefix("flasp-input-").map_err(failed)?;
            exit::scratch_file(copy.path());
            copy.write_all(&bytes).map_err(failed)?;
            input = input.text(name, bytes);
            paths.push(copy.path().into());
            copies.push(copy);
        }
        Ok(Self { input, paths, _copies: copies })
    }
}

fn is_stream(path: &Path) -> bool {
    !matches!(Destination::of(path), Destination::File(_)) && path.metadata().is_ok_and(|file| !file.is_dir())
}
