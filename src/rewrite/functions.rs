//! Decides which symbols are evaluable, and marks their applications.

use std::collections::BTreeSet;
use std::mem;

use super::draft::Draft;
use super::{pools, walk};
use crate::syntax::ast::{Directive, Name, Rule, Signature, Term, TermKind};

#[derive(Default)]
pub struct Functions {
    signatures: BTreeSet<Signature>,
    /// From `#function all.`
    all: bool,
    /// Those that are evaluable with any arguments.
    names: BTreeSet<Name>,
}

impl Functions {
    /// The functions that are declared or assigned.
    pub fn find(draft: &Draft) -> Self {
        let mut functions = Self::default();
        for directive in &draft.directives {
            match &directive.node {
                Directive::Function(Some(signature)) => functions.add(signature.name.clone(), signature.arity),
                Directive::SortedFunction { name, domain, .. } => functions.add(name.node.clone(), domain.len()),
                Directive::Function(None) => functions.all = true,
                Directive::EmptyTable { name, is_function: true } => functions.names.extend([name.clone()]),
                _ => {}
            }
        }
        functions.signatures.extend(walk::fact_functions(&draft.facts).map(|(function, _)| function));
        for rule in &draft.rules {
            walk::targets(rule, |target| {
                for arity in pools::arities(&target.node) {
                    functions.add(target.node.name.clone(), arity);
                }
            });
        }
        functions
    }

    pub fn add(&mut self, name: Name, arity: usize) {
        self.signatures.insert(Signature { name, arity, negated: false });
    }

    pub fn is_evaluable(&self, name: &Name, arity: usize) -> bool {
        ((self.all || self.names.contains(name)) && arity > 0 && !name.is_empty())
            || self.signatures.contains(&Signature { name: name.clone(), arity, negated: false })
    }

    pub fn mark(&mut self, rule: &mut Rule) {
        if self.signatures.is_empty() && self.names.is_empty() && !self.all {
            return;
        }
        rule.for_each_term_mut(|term, _| {
            term.walk_mut(&mut |term| {
                if matches!(&term.node, TermKind::Constructor(it) if self.is_evaluable(&it.name, it.arguments.len())) {
                    self.evaluate(term);
                }
            });
        });
    }

    /// Makes this one application of a constructor evaluable.
    pub fn evaluate(&mut self, term: &mut Term) {
        term.node = match mem::replace(&mut term.node, TermKind::Anonymous) {
            TermKind::Constructor(application) => {
                self.signatures.insert(application.signature());
                TermKind::Evaluable(application)
            }
            other => other,
        };
    }

    pub fn into_signatures(self) -> BTreeSet<Signature> {
        self.signatures
    }
}
