//! The solver.

mod cdcl;
