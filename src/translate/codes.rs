//! The diagnostics of printing a translation.

use crate::diagnostic::{Code, Severity};

pub static ALL: &[&Code] = &[&NOT_PLAIN_ASP, &ENCODED_LIST, &WRAPPED_INTEGER];

pub static NOT_PLAIN_ASP: Code = Code {
    name: "not-plain-asp",
    severity: Severity::Error,
    explanation: "Plain ASP has no sets and no operations on lists, so `flasp translate` cannot write a program \
        that uses them. `flasp ground` evaluates them and prints the ground program. Both engines of \
        `flasp solve` run them.",
    example: None,
};

pub static ENCODED_LIST: Code = Code {
    name: "encoded-list",
    severity: Severity::Warning,
    explanation: "`flasp translate` writes the list `[a,b]` as `cons(a,cons(b,nil))`. clingo then prints that term, \
        and orders it among the other terms by its name.",
    example: None,
};

pub static WRAPPED_INTEGER: Code = Code {
    name: "wrapped-integer",
    severity: Severity::Warning,
    explanation: "Integers have 64 bits in flasp and 32 in clingo, which wraps around in silence. `flasp translate` \
        warns of the numbers, written or computed from constants, that clingo cannot hold. It cannot \
        foresee those that only grounding meets.",
    example: None,
};
