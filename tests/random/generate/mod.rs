//! Generators of random programs.

pub mod arithmetic;
pub mod blanks;
pub mod externals;
pub mod functional;
pub mod guards;
pub mod hard;
pub mod numeric;
pub mod plain;
pub mod planted;
pub mod safety;
pub mod shots;
