//! End-to-end tests of the `flasp` binary. They share one test binary, because linking is slow.

#[path = "../common/mod.rs"]
mod common;
mod support;

mod cases;
