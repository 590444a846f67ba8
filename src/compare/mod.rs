//! Runs one program on the direct and the translated engine, and tells how they differ in answers and in cost.

mod agreement;
mod export;
mod plot;
mod runner;
mod sweep;
mod table;

pub use self::agreement::Agreement;
pub use self::export::{csv_header, csv_row, json};
pub use self::plot::plot;
pub use self::runner::{Cell, LAUNCHER, RunError, Runner};
pub use self::sweep::{Axis, Point, points};
pub use self::table::{side_by_side, sweep_header, sweep_row};

/// As `--engine` names them. Every pair in this module is in this order.
const ENGINES: [&str; 2] = ["direct", "translated"];

/// What each engine is asked for.
#[derive(Clone, Copy, Debug)]
pub enum Goal {
    /// Any one answer set, optimal or not.
    First,
    /// This many optimal answer sets, or all for 0.
    UpTo(u64),
}

/// Both engines at one point of a sweep.
#[derive(Debug)]
pub struct Row {
    pub point: Point,
    pub cells: [Cell; 2],
    pub agreement: Agreement,
}

impl Row {
    pub fn measure(runner: &Runner, point: Point, goal: Goal, repeats: u32) -> Result<Self, RunError> {
        let cell = |engine| runner.measure(engine, &point, goal, repeats);
        let cells = [cell(ENGINES[0])?, cell(ENGINES[1])?];
        let agreement = agreement::judge(&cells, |engine, answer| runner.admits(ENGINES[engine], &point, answer))?;
        Ok(Self { point, cells, agreement })
    }

    /// How many times sooner the direct engine had its first answer set.
    fn ratio(&self) -> Option<f64> {
        let [direct, translated] = &self.cells;
        Some(translated.measurement()?.seconds / direct.measurement()?.seconds)
    }
}
