//! The constraints of a logic program that are not clauses, and its ways to steer search.

mod acyclicity;
mod heuristic;
mod loops;
mod minimality;
mod reduct;
mod sums;
mod supported;
mod unfounded;

pub use acyclicity::Acyclicity;
pub use heuristic::Heuristics;
pub use loops::{LoopBody, LoopGraph, Weights};
pub use minimality::Minimality;
pub use sums::{AtLeast, SumId, Sums};
pub use supported::SupportedChoices;
pub use unfounded::Unfounded;
