//! Writes lists for a reader that has none: `[a,b]` is `cons(a,cons(b,nil))`.

use std::mem;

use crate::rewrite::Core;
use crate::rewrite::build::{self, FreshNames};
use crate::syntax::ast::{Name, Rule, Term, TermKind};

/// A written list is as deep as it is long, and readers recurse.
pub const MAX_LENGTH: usize = 500;

pub struct ListEncoding {
    pub cons: Name,
    pub nil: Name,
}

pub fn has_list(rule: &Rule) -> bool {
    let mut found = false;
    rule.for_each_term(|term, _| found |= term.contains(|kind| matches!(kind, TermKind::List(..))));
    found
}

impl ListEncoding {
    /// Picks names that the program does not use, if it has lists.
    pub fn for_program(core: &Core) -> Option<Self> {
        core.rules.iter().any(has_list).then_some(())?;
        let mut fresh = FreshNames::default();
        core.facts.iter().flat_map(|facts| &facts.words).for_each(|word| fresh.reserve(word));
        for rule in &core.rules {
            rule.for_each_term(|term, _| {
                term.walk(&mut |term| {
                    if let TermKind::Constructor(application) = &term.node {
                        fresh.reserve(&application.name);
                    }
                });
            });
        }
        Some(Self { cons: fresh.take("cons"), nil: fresh.take("nil") })
    }

    pub fn encode(&self, mut rule: Rule) -> Rule {
        rule.for_each_term_mut(|term, _| term.walk_mut(&mut |term| self.encode_one(term)));
        rule
    }

    fn encode_one(&self, term: &mut Term) {
        let span = term.span;
        let TermKind::List(items, tail) = &mut term.node else { return };
        let end = tail.take().map_or_else(|| build::constructor(self.nil.clone(), Vec::new(), span), |tail| *tail);
        let cons = |rest, item| build::constructor(self.cons.clone(), vec![item, rest], span);
        *term = mem::take(items).into_iter().rfold(end, cons);
    }
}
