//! Reduces every spelling of the source to one small core language.

mod core;

pub use self::core::{Core, Visibility};
