//! What `explain` reports.

use crate::diagnostic::{Code, Severity};

pub static NO_ANSWER_SET: Code = Code {
    name: "no-answer-set",
    severity: Severity::Error,
    explanation: "`flasp explain` found rules that cannot all be obeyed, even if every other rule is made optional: \
        free to derive its head, but not bound to. The set is minimal: make any one of its rules or ground instances \
        optional too, and there is an answer set. A program can hold several such sets, so run `flasp explain` again \
        after mending one. When a constraint asks for something that no rule can derive, the constraint stands alone, \
        and the mistake is likely in the rules that should have derived it.",
    example: None,
};

pub static ALL: &[&Code] = &[&NO_ANSWER_SET];
