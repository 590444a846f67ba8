//! The constraints of a logic program that are not clauses, and its ways to steer search.

mod acyclicity;
mod heuristic;
mod installed;
mod loops;
mod minimality;
mod reduct;
mod sums;
mod supported;
mod unfounded;

use acyclicity::Acyclicity;
use heuristic::Heuristics;
pub use installed::Installed;
pub use loops::{LoopBody, LoopGraph, Weights};
use minimality::Minimality;
pub use sums::{AtLeast, SumId, Sums};
pub use supported::SupportedChoices;
use unfounded::Unfounded;
