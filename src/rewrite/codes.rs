//! The diagnostics of rewriting.

use crate::diagnostic::{Code, Example, Severity};

pub static ALL: &[&Code] = &[
    &CONSTANT_REDEFINED,
    &CONSTANT_CYCLE,
    &CONSTANT_TOO_LARGE,
    &CONSTANT_ASSIGNED,
    &TOO_MANY_COMBINATIONS,
    &AMBIGUOUS_INEQUALITY,
    &SHADOWED_VARIABLE,
    &UNDECLARED_NHERB,
    &NO_MAGIC_SETS,
    &UNKNOWN_SORT,
    &INVALID_SORT,
    &SORT_REDECLARED,
    &ILL_SORTED,
];

pub static CONSTANT_REDEFINED: Code = Code {
    name: "constant-redefined",
    severity: Severity::Error,
    explanation: "A constant has one definition. `-c` on the command line wins over `#const`, and a `#const` \
        followed by `[override]` wins over a plain one; two of the same kind conflict.",
    example: Some(Example {
        wrong: "#const n = 1.\n#const n = 2.\np(n).",
        right: "#const n = 1.\n#const n = 2. [override]\np(n).",
    }),
};

pub static CONSTANT_CYCLE: Code = Code {
    name: "constant-cycle",
    severity: Severity::Error,
    explanation: "A constant may use other constants, but not ones that lead back to it.",
    example: Some(Example {
        wrong: "#const low = high - 5.\n#const high = low + 5.\np(low..high).",
        right: "#const low = 1.\n#const high = low + 5.\np(low..high).",
    }),
};

pub static CONSTANT_TOO_LARGE: Code = Code {
    name: "constant-too-large",
    severity: Severity::Error,
    explanation: "With the constants that it uses replaced, the value of a constant may hold a million terms and \
        nest 1,000 levels deep. Rules can build larger terms.",
    example: None,
};

pub static CONSTANT_ASSIGNED: Code = Code {
    name: "constant-assigned",
    severity: Severity::Error,
    explanation: "A constant is replaced by its value wherever it is used, so a function of the same name could \
        never be read.",
    example: Some(Example { wrong: "#const n = 3.\nn := 4.", right: "#const n = 3.\nsize := n + 1." }),
};

pub static TOO_MANY_COMBINATIONS: Code = Code {
    name: "too-many-combinations",
    severity: Severity::Error,
    explanation: "Pools are expanded before grounding, into one copy of the rule for each combination of their \
        members. There may be ten million. Variables that range over facts have no such limit.",
    example: None,
};

pub static AMBIGUOUS_INEQUALITY: Code = Code {
    name: "ambiguous-inequality",
    severity: Severity::Error,
    explanation: "Beside a term that may be undefined there are two inequalities. `t # u` holds when both sides are \
        defined and differ. `not t = u` also holds when a side is undefined. Papers use `≠` for either, so \
        it is accepted only where nothing is evaluable.",
    example: Some(Example { wrong: "f := 1.\np :- f ≠ 2.", right: "f := 1.\np :- f # 2." }),
};

pub static SHADOWED_VARIABLE: Code = Code {
    name: "shadowed-variable",
    severity: Severity::Warning,
    explanation: "In `{ X | condition }` the variable before the bar belongs to the set. A variable of the same \
        name elsewhere in the rule is a different one, which is rarely meant.",
    example: Some(Example {
        wrong: "arc(1,2). node(1).\nnext(X) in { X | arc(1,X) } :- node(X).",
        right: "arc(1,2). node(1).\nnext(X) in { Y | arc(X,Y) } :- node(X).",
    }),
};

pub static UNDECLARED_NHERB: Code = Code {
    name: "undeclared-nherb",
    severity: Severity::Error,
    explanation: "In a head, `#=` gives a value to the term on its left, which must be a function. `#nherb f/n.` \
        declares one.",
    example: Some(Example { wrong: "balance(a) #= 500.", right: "#nherb balance/1.\nbalance(a) #= 500." }),
};

pub static NO_MAGIC_SETS: Code = Code {
    name: "no-magic-sets",
    severity: Severity::Warning,
    explanation: "A query makes rules with free variables in their heads safe, by asking about their atoms \
        top-down. That is exact only while those atoms, and all that depend on them, occur in positive \
        normal or disjunctive rules without functions. Otherwise the program is ground bottom-up as it \
        is.",
    example: Some(Example { wrong: "same(X,X).\nother :- not same(1,2).\nother?", right: "same(X,X).\nsame(1,1)?" }),
};

pub static UNKNOWN_SORT: Code = Code {
    name: "unknown-sort",
    severity: Severity::Error,
    explanation: "Every sort that a `#function`, `#predicate` or `#variable` declaration names needs a `#sort` that \
        lists its members.",
    example: Some(Example {
        wrong: "#sort node = { 1..3 }.\n#function next : node -> nod.",
        right: "#sort node = { 1..3 }.\n#function next : node -> node.",
    }),
};

pub static INVALID_SORT: Code = Code {
    name: "invalid-sort",
    severity: Severity::Error,
    explanation: "A sort is a finite set with at least one member, fixed before grounding. Its list may have ground \
        terms, constants, intervals and pools, but no variable and nothing evaluable.",
    example: Some(Example { wrong: "#sort node = { 1..N }.", right: "#const n = 3.\n#sort node = { 1..n }." }),
};

pub static SORT_REDECLARED: Code = Code {
    name: "sort-redeclared",
    severity: Severity::Error,
    explanation: "A sort, and a sorted function, predicate or variable, has one declaration for the whole program.",
    example: Some(Example { wrong: "#sort node = { 1, 2 }.\n#sort node = { 3 }.", right: "#sort node = { 1, 2, 3 }." }),
};

pub static ILL_SORTED: Code = Code {
    name: "ill-sorted",
    severity: Severity::Error,
    explanation: "Every value of an argument must be in the sort declared for its place, and so must every value \
        that is assigned to a sorted function. The two sides of an equality must have some value in \
        common.",
    example: Some(Example {
        wrong: "#sort node = { 1, 2 }.\n#predicate arc : node * node.\narc(1,3).",
        right: "#sort node = { 1..3 }.\n#predicate arc : node * node.\narc(1,3).",
    }),
};
