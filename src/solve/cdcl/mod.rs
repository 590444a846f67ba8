//! Conflict-driven clause learning (CDCL), with propagators for everything that is not a clause.
//!
//! [`State`] is the assignment and the clauses. [`Solver`] adds the propagators and the search loop. Nothing here knows
//! about logic programs. Start at `search.rs`, which calls on `unit.rs` to propagate, `analyze.rs` to learn and
//! `order.rs` to decide.

mod analyze;
mod arena;
mod chronological;
mod clauses;
mod cursor;
mod exchange;
mod frontier;
mod lists;
mod literal;
mod lookahead;
mod minimize;
mod order;
mod phases;
mod propagator;
mod reduce;
mod replace;
mod schedule;
mod search;
mod short;
mod solver;
mod state;
mod trail;
mod unit;
mod vivify;

pub use chronological::Thrift;
pub use clauses::{ClauseKind, normalize};
pub use cursor::Cursor;
pub use exchange::{Exchange, Interrupt};
pub use literal::{Lit, Var};
pub use propagator::{Conflict, Earlier, Priority, Propagator, PropagatorId};
pub use schedule::Config;
pub use search::Outcome;
pub use solver::Solver;
pub use state::{State, Stats};
