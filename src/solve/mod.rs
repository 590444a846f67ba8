//! The solver: from a ground program to its answer sets, by conflict-driven learning as in clasp (Gebser, Kaufmann and
//! Schaub, Artificial Intelligence 2012). `docs/references.md` has each source in full.
//!
//! `completion` turns rules into clauses and sums for the `cdcl` solver. A `context` is that solver with the
//! `propagators` and `values` that the program needs. A `portfolio` runs one of the `tasks` on a context per thread,
//! with `inprocessing` in between, and [`Search`] reports what they find.
//! An [`Oracle`] answers questions under assumptions, [`Incremental`] solves a
//! program that grows in steps, and [`LazySearch`] one that is ground as it goes.
//! The numbers that tune all this are in `tuning`.

mod cdcl;
mod completion;
mod context;
mod decomposition;
mod elimination;
mod groups;
mod incremental;
mod inprocessing;
mod lazy;
mod model;
mod objective;
mod options;
mod oracle;
mod overflow;
mod portfolio;
mod propagators;
mod relaxation;
mod search;
mod shaving;
mod symmetry;
mod tabu;
mod tasks;
#[cfg(test)]
mod tests;
mod tuning;
mod values;
mod verify;

pub use incremental::{Begun, Incremental};
pub use lazy::LazySearch;
pub use model::{Model, Summary};
pub use options::{Choose, EnumMode, Lookahead, OptMode, Options, Preference};
pub use oracle::{Oracle, Verdict};
pub use search::Search;
pub use tasks::Preferred;
