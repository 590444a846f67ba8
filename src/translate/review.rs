//! What stands in the way of handing a translation to clingo. The translated engine has none of these limits.

use std::collections::BTreeSet;

use super::{Translation, codes, lists};
use crate::diagnostic::Diagnostic;
use crate::rewrite::{integers, walk};
use crate::source::Span;
use crate::syntax::ast::{Cell, Facts, LiteralKind, Term, TermKind};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Finding {
    Builtin,
    LongList,
    List,
    Wide(i64),
}

/// A set, since one source term may be copied into several rules.
type Findings = BTreeSet<(Span, Finding)>;

impl Translation {
    /// Reports what plain ASP cannot express as errors, and what clingo would read differently as warnings.
    pub fn review(&self, diagnostics: &mut Vec<Diagnostic>) {
        let mut findings = Findings::new();
        for rule in &self.core.rules {
            walk::literals(rule, |literal, _| {
                if matches!(literal.node.kind, LiteralKind::Test(..)) {
                    findings.insert((literal.span, Finding::Builtin));
                }
            });
            rule.for_each_term(|term, _| {
                inspect(term, &mut findings);
            });
        }
        findings.extend(self.core.facts.iter().filter_map(first_wide_fact));

        // Lists are mentioned once, and only if nothing is refused.
        let mut mention_lists = !findings.iter().any(|(_, it)| matches!(it, Finding::Builtin | Finding::LongList));
        findings.retain(|(_, finding)| *finding != Finding::List || std::mem::take(&mut mention_lists));
        diagnostics.extend(findings.into_iter().map(|(span, finding)| finding.report(span)));
    }
}

/// Returns the value of a ground term while it is an integer that clingo can hold.
fn inspect(term: &Term, findings: &mut Findings) -> Option<i64> {
    let narrow = |value: i64, findings: &mut Findings| {
        findings.extend(is_wide(value).then_some((term.span, Finding::Wide(value))));
        (!is_wide(value)).then_some(value)
    };
    let finding = match &term.node {
        TermKind::Integer(value) => return narrow(*value, findings),
        TermKind::Unary(operator, operand) => {
            return narrow(integers::unary(*operator, inspect(operand, findings)?)?, findings);
        }
        TermKind::Chain(first, rest) => {
            let mut value = inspect(first, findings);
            for (operator, operand) in rest {
                let operands = value.zip(inspect(operand, findings));
                value =
                    operands.and_then(|(left, right)| narrow(integers::binary(*operator, left, right).ok()?, findings));
            }
            return value;
        }
        TermKind::Builtin(..) => Some(Finding::Builtin),
        TermKind::List(items, _) => {
            Some(if items.len() > lists::MAX_LENGTH { Finding::LongList } else { Finding::List })
        }
        _ => None,
    };
    findings.extend(finding.map(|finding| (term.span, finding)));
    term.for_each_child(|child| {
        inspect(child, findings);
    });
    None
}

fn is_wide(value: i64) -> bool {
    i32::try_from(value).is_err()
}

/// One warning is enough for a block of data.
fn first_wide_fact(facts: &Facts) -> Option<(Span, Finding)> {
    facts.cells.iter().find(|cell| matches!(cell, Cell::Integer(value) if is_wide(*value)))?;
    facts.rules().find_map(|rule| {
        let mut findings = Findings::new();
        rule.for_each_term(|term, _| {
            inspect(term, &mut findings);
        });
        findings.pop_first()
    })
}

impl Finding {
    fn report(self, span: Span) -> Diagnostic {
        let refuse = |message: &str, label: &str| {
            Diagnostic::new(&codes::NOT_PLAIN_ASP, message)
                .label(span, label)
                .help("`flasp ground` evaluates it and prints a ground program, and `flasp solve` runs it as it is")
        };
        match self {
            Self::Builtin => {
                refuse("plain ASP cannot express this built-in", "sets and list operations have no translation")
            }
            Self::LongList => {
                refuse("this list is too long for plain ASP", &format!("it would nest over {} deep", lists::MAX_LENGTH))
            }
            Self::List => Diagnostic::new(&codes::ENCODED_LIST, "lists are translated to nested constructors")
                .label(span, "clingo will print and order this as an ordinary term")
                .help("`flasp ground` keeps lists as they are"),
            Self::Wide(value) => Diagnostic::new(&codes::WRAPPED_INTEGER, "clingo would wrap this integer")
                .label(span, format!("{value} does not fit in 32 bits"))
                .help("scale the numbers down, or run the program with `flasp solve`, whose integers have 64 bits"),
        }
    }
}
