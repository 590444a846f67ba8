//! Generators of random programs.

pub mod functional;
pub mod hard;
pub mod numeric;
pub mod plain;
pub mod safety;
