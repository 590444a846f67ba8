//! The grounder's diagnostics.

use crate::diagnostic::{Code, Example, Severity};

pub static ALL: &[&Code] = &[
    &UNDEFINED_OPERATION,
    &OVERFLOW,
    &WIDE_ENUMERATION,
    &GROUNDING_STOPPED,
    &NOT_LAZY,
    &UNGROUNDABLE,
    &CALL_FAILED,
    &REDEFINITION,
    &LOOP_ACROSS_STEPS,
];

pub static CALL_FAILED: Code = Code {
    name: "call-failed",
    severity: Severity::Error,
    explanation: "The function behind an `@` call, which the library's user supplies, has returned an error.",
    example: None,
};

pub static REDEFINITION: Code = Code {
    name: "redefinition",
    severity: Severity::Error,
    explanation: "When a program is solved in several steps, an atom or a function's term belongs to the step that first \
        defines it, and no later step may add a rule for it. Give it the step's parameter as an argument. An atom that a \
        later step is to define must be declared `#external`.",
    example: Some(Example {
        wrong: "#include <incmode>.\npos := 0.\n#program step(t).\npos := t.\n#program check(t).\n:- query(t), t < 2.",
        right: "#include <incmode>.\npos(0) := 0.\n#program step(t).\npos(t) := t.\n#program check(t).\n:- query(t), t < 2.",
    }),
};

pub static LOOP_ACROSS_STEPS: Code = Code {
    name: "loop-across-steps",
    severity: Severity::Error,
    explanation: "A later step may define an external atom, but not from something that rests on that atom. The two \
        could then support each other, and each step is checked for such loops on its own. Put all rules of the loop \
        in one step.",
    example: Some(Example {
        wrong: "#include <incmode>.\n#external on.\nlit :- on.\n#program step(t).\non :- lit.\n\
            #program check(t).\n:- query(t), t < 1.",
        right: "#include <incmode>.\n#external on.\nlit :- on.\n#program step(t).\non :- t > 0.\n\
            #program check(t).\n:- query(t), t < 1.",
    }),
};

pub static UNDEFINED_OPERATION: Code = Code {
    name: "undefined-operation",
    severity: Severity::Warning,
    explanation: "An operation met values for which it has no result, such as a division by zero or a sum of names. \
        As in clingo, that instance of the rule or element is dropped. A literal that holds an evaluable term is \
        false instead, and earns no warning.",
    example: Some(Example { wrong: "n(0..2).\nshare(6/N) :- n(N).", right: "n(0..2).\nshare(6/N) :- n(N), N != 0." }),
};

pub static OVERFLOW: Code = Code {
    name: "overflow",
    severity: Severity::Error,
    explanation: "Integers are signed and have 64 bits. They never wrap around: a result that does not fit is an error.",
    example: Some(Example {
        wrong: "power(2).\npower(X*X) :- power(X).",
        right: "power(2).\npower(X*X) :- power(X), X < 1000.",
    }),
};

pub static WIDE_ENUMERATION: Code = Code {
    name: "wide-enumeration",
    severity: Severity::Warning,
    explanation: "Arithmetic, comparisons, assignments and weights leave a term's value to the solver, however wide its \
        domain is. Elsewhere, as in the argument of an atom, the grounder makes an instance for each value. It says so \
        before it starts on more than 100,000.",
    example: Some(Example {
        wrong: "x in { 0..100000 }.\n:- x & 1 = 1.",
        right: "x in { 0..100000 }.\n:- x \\ 2 = 1.",
    }),
};

pub static GROUNDING_STOPPED: Code = Code {
    name: "grounding-stopped",
    severity: Severity::Error,
    explanation: "A limit on time or memory was met, or the run was interrupted, before grounding ended. The message \
        points at the rule that was growing. A recursive rule that builds new terms needs a bound in its body.",
    example: None,
};

pub static NOT_LAZY: Code = Code {
    name: "not-lazy",
    severity: Severity::Error,
    explanation: "`--engine lazy` covers normal rules, constraints, choice rules, strong negation, arithmetic, \
        constructors, lists, evaluable functions and `#show`. Anything else needs all instances of a rule at once, \
        which only the other engines have.",
    example: None,
};

pub static UNGROUNDABLE: Code = Code {
    name: "ungroundable",
    severity: Severity::Error,
    explanation: "The grounder found no order in which to bind the variables of a rule that passed the safety check. \
        This is a bug in flasp. Binding each variable by a positive atom works around it.",
    example: None,
};
