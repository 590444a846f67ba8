//! What a thread does with its solver: enumerate all or the preferred answer sets, optimise, or compute consequences.

mod board;
mod consequences;
mod cores;
mod descent;
mod dive;
mod enumerate;
mod neighbourhoods;
mod optimize;
mod preferred;
mod shares;
mod steering;
mod turns;
mod worker;

pub use board::Board;
pub use consequences::{Estimate, Shown};
pub use enumerate::{Enumerator, Projected};
pub use preferred::Preferred;
pub use worker::{Event, Goal, Task, Worker};
