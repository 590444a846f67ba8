//! What can be wrong with the text of a program.

use crate::diagnostic::{Code, Example, Severity};

const fn error(name: &'static str, explanation: &'static str, wrong: &'static str, right: &'static str) -> Code {
    Code { name, severity: Severity::Error, explanation, example: Some(Example { wrong, right }) }
}

pub static SYNTAX_ERROR: Code = error(
    "syntax-error",
    "A statement does not follow the grammar. The message points at the first place where it cannot go on.",
    "p(1). q(X) :- p(X), .",
    "p(1). q(X) :- p(X).",
);

pub static MISSING_PERIOD: Code = error(
    "missing-period",
    "Every statement ends with a period. A line break alone does not end one.",
    "p(1)\nq(X) :- p(X).",
    "p(1).\nq(X) :- p(X).",
);

pub static UNBALANCED_BRACKET: Code = error(
    "unbalanced-bracket",
    "Each `(`, `[` and `{` must be closed by its own kind before the statement ends.",
    "p(f(1).",
    "p(f(1)).",
);

pub static UNCLOSED_STRING: Code = error(
    "unclosed-string",
    "A string must close on the line where it opens. Inside it, `\\n` is a line break and `\\\"` a quote.",
    "name(\"Ada).",
    "name(\"Ada\").",
);

pub static UNCLOSED_COMMENT: Code = error(
    "unclosed-comment",
    "A comment that opens with `%*` runs to the matching `*%`. As in clingo, such comments nest, and inside one a \
     `%` hides the rest of its line.",
    "%* the first fact\np(1).",
    "%* the first fact *%\np(1).",
);

pub static UNKNOWN_ESCAPE: Code = error(
    "unknown-escape",
    "The escapes of a string are `\\\\`, `\\\"` and `\\n`. Any other character stands for itself, without a backslash.",
    "path(\"C:\\data\").",
    "path(\"C:\\\\data\").",
);

pub static WRONG_QUOTES: Code = error(
    "wrong-quotes",
    "Strings stand in straight double quotes. Word processors replace those with curly ones.",
    "name(“Ada”).",
    "name(\"Ada\").",
);

pub static INVALID_CHARACTER: Code = error(
    "invalid-character",
    "Names are made of ASCII letters, digits, `_` and `'`. Other characters belong in strings and comments, apart \
     from the signs `∈ ← ∧ ∨ ¬ ⊥ ≤ ≥ ≠ −`.",
    "city(málaga).",
    "city(\"málaga\").",
);

pub static INVALID_NUMBER: Code = error(
    "invalid-number",
    "Numbers are signed 64-bit integers, written in decimal without leading zeros, or after `0x`, `0o` or `0b`. \
     There are no fractions.",
    "price(1.50).",
    "price(150).",
);

pub static CAPITALISED_NAME: Code = error(
    "capitalised-name",
    "A word that starts with a capital letter is a variable. Predicates, functions and constants start with a \
     lower-case letter.",
    "Node(1).",
    "node(1).",
);

pub static FOREIGN_SYNTAX: Code = error(
    "foreign-syntax",
    "This is how Prolog, an older gringo or another language says it. The message gives the spelling to use.",
    "p(1). q(Y) :- p(X), Y is X+1.",
    "p(1). q(Y) :- p(X), Y = X+1.",
);

pub static FOREIGN_FORMAT: Code = Code {
    name: "foreign-format",
    severity: Severity::Error,
    explanation: "A file is in a format for other solvers: smodels, DIMACS or OPB. Of the ground formats flasp reads only \
                  aspif, which gringo writes by default. An aspif file must be given alone, and cannot be included.",
    example: Some(Example { wrong: "p cnf 2 1\n1 -2 0", right: "{ x(1..2) }.\n:- not x(1), x(2)." }),
};

pub static UNKNOWN_KEYWORD: Code = error(
    "unknown-keyword",
    "A word that starts with `#` is no directive, aggregate or built-in of the language.",
    "p(1). #shwo p/1.",
    "p(1). #show p/1.",
);

pub static ASSIGNMENT_IN_BODY: Code = error(
    "assignment-in-body",
    "`:=`, `^=` and `in` give a function its value, which only a head can do. A body or a condition tests a value, \
     with `=`.",
    "f := 1. p :- f := 1.",
    "f := 1. p :- f = 1.",
);

pub static MISPLACED_CONSTRUCT: Code = error(
    "misplaced-construct",
    "Something stands where it has no meaning: a term in place of a literal, an aggregate in a condition, a variable \
     in a `#const`, or a value for what is no function.",
    "p(1). q :- p(X), X+1.",
    "p(1). q :- p(X), X+1 > 0.",
);

pub static WRONG_ARGUMENT_COUNT: Code = error(
    "wrong-argument-count",
    "Each list and set built-in takes a fixed number of arguments as a term. As a literal it takes one more, the \
     result.",
    "p(#append([1])).",
    "p(#append([1],[2])).",
);

pub static UNSUPPORTED: Code = error(
    "unsupported",
    "A program file never runs code, so `#script` is refused. An `@` call needs a caller that supplies the function, \
     through the library. flasp has no theory atoms.",
    "p(@double(2)).",
    "double(X) := 2*X :- X = 1..3.\np(double(2)).",
);

pub static NESTING_TOO_DEEP: Code = Code {
    name: "nesting-too-deep",
    severity: Severity::Error,
    explanation: "A term in the source nests more than 1,000 levels deep. Long sums, lists and bodies are flat and do \
                  not count, and terms that rules build may be of any depth.",
    example: None,
};

pub static ALL: &[&Code] = &[
    &SYNTAX_ERROR,
    &MISSING_PERIOD,
    &UNBALANCED_BRACKET,
    &UNCLOSED_STRING,
    &UNCLOSED_COMMENT,
    &UNKNOWN_ESCAPE,
    &WRONG_QUOTES,
    &INVALID_CHARACTER,
    &INVALID_NUMBER,
    &CAPITALISED_NAME,
    &FOREIGN_SYNTAX,
    &FOREIGN_FORMAT,
    &UNKNOWN_KEYWORD,
    &ASSIGNMENT_IN_BODY,
    &MISPLACED_CONSTRUCT,
    &WRONG_ARGUMENT_COUNT,
    &UNSUPPORTED,
    &NESTING_TOO_DEEP,
];
