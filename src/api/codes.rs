//! The diagnostics of the API itself, and the list of all stages' codes.

use crate::diagnostic::{Code, Diagnostic, Severity};
use crate::source::Span;

pub static ALREADY_GROUND: Code = Code {
    name: "already-ground",
    severity: Severity::Error,
    explanation: "An aspif file is a whole ground program. It can be checked, solved, or printed by `flasp ground`, \
        but not joined with other files, translated or explained. Give flasp the source that it was ground from.",
    example: None,
};

pub static IGNORED_FLAG: Code = Code {
    name: "ignored-flag",
    severity: Severity::Warning,
    explanation: "flasp accepts the flags that tune clingo's search, so that a script written for clingo runs, but it has \
        its own search and ignores them. They cannot change the answer sets. Leave them out, or add `-W no-ignored-flag`. \
        As in clingo, `--enum-mode=domRec` is ignored when neither `#heuristic` nor `--dom-mod` says what to prefer.",
    example: None,
};

pub static UNFIT_FLAG: Code = Code {
    name: "unfit-flag",
    severity: Severity::Error,
    explanation: "`--enum-mode=domRec` compares answer sets by inclusion, so it does not go with a program that compares \
        them by cost, or with a query. `--opt-mode=ignore` drops the costs.",
    example: None,
};

pub static SEVERAL_STEPS: Code = Code {
    name: "several-steps",
    severity: Severity::Error,
    explanation: "`#include <incmode>` and incremental aspif ask for several steps, each with a search of its own. They go \
        with `solve` on the direct and the translated engine, and with `check`; the first also with `translate` and \
        `explain`. What needs the whole program at once is refused: a query, the lazy engine, `ground`, `compare` and \
        `--finite-domain`.",
    example: None,
};

pub static CLOSED_SOLVER: Code = Code {
    name: "closed-solver",
    severity: Severity::Error,
    explanation: "When grounding fails or is cancelled, a part of the step has been added and the rest has not. The library's \
        solver then refuses all further work, since its answer sets would be those of no program. Make a new one.",
    example: None,
};

pub static UNFIT_STATEMENT: Code = Code {
    name: "unfit-statement",
    severity: Severity::Error,
    explanation: "A ground rule or an assumption that was given to the library's solver is not well formed: it has a literal \
        of another solver, a negation in its head, or a negative weight in its body. Or a clause was given to a search that \
        cannot take one.",
    example: None,
};

pub fn several_steps(what: &str, place: Option<Span>) -> Diagnostic {
    let error = Diagnostic::new(&SEVERAL_STEPS, format!("{what} does not go with solving in several steps"));
    place.into_iter().fold(error, |error, place| error.label(place, ""))
}

/// Every kind of diagnostic.
pub fn all_codes() -> impl Iterator<Item = &'static Code> {
    let stages = [
        crate::read::codes::ALL,
        crate::syntax::codes::ALL,
        crate::rewrite::codes::ALL,
        crate::analysis::codes::ALL,
        crate::translate::codes::ALL,
        crate::ground::codes::ALL,
        crate::program::formats::codes::ALL,
        crate::explain::codes::ALL,
    ];
    stages.into_iter().flatten().copied().chain([
        &ALREADY_GROUND,
        &IGNORED_FLAG,
        &UNFIT_FLAG,
        &SEVERAL_STEPS,
        &CLOSED_SOLVER,
        &UNFIT_STATEMENT,
    ])
}
