//! What can be wrong with an aspif file.

use crate::diagnostic::{Code, Example, Severity};

pub static MALFORMED_ASPIF: Code = Code {
    name: "malformed-aspif",
    severity: Severity::Error,
    explanation: "A file whose first line starts with `asp` and a version is read as aspif, the format that gringo and \
        `flasp ground --format aspif` write. Each line is one statement made of numbers, and a line with `0` ends the \
        program. A file that breaks off early usually means that the grounder which wrote it failed.",
    example: Some(Example { wrong: "asp 1 0 0\n1 0 1 1 0\n", right: "asp 1 0 0\n1 0 1 1 0 0\n0\n" }),
};

pub static UNSUPPORTED_ASPIF: Code = Code {
    name: "unsupported-aspif",
    severity: Severity::Error,
    explanation: "flasp reads version 1 of aspif, without theory atoms.",
    example: Some(Example { wrong: "asp 1 0 0\n9 0 1 5\n0\n", right: "asp 1 0 0\n1 0 1 1 0 0\n0\n" }),
};

pub static ALL: &[&Code] = &[&MALFORMED_ASPIF, &UNSUPPORTED_ASPIF];
