//! End-to-end tests of the `flasp` binary. They share one test binary, because linking is slow.

#[path = "../common/mod.rs"]
mod common;
mod support;

#[cfg(target_os = "linux")]
mod address_space;
mod architecture;
mod cases;
mod clingo_scripts;
mod command_line;
mod compare;
mod compatibility;
mod consequences;
mod diagnostics;
mod editor;
mod explain;
mod files;
mod ground_formats;
mod grounding;
mod inclusion;
mod lazy;
mod limits;
mod manual;
mod messages;
mod mutations;
mod natural;
mod optimisation;
#[cfg(unix)]
mod output_files;
mod queries;
mod reification;
mod safety;
mod search;
mod solve_command;
mod sorts;
mod steps;
#[cfg(unix)]
mod stopping;
mod translation;
