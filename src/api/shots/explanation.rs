//! Explains why a solver's program has no answer set, by way of one program that has all its instances.

use std::fmt::Write;
use std::sync::Arc;

use super::{Literal, Solver};
use crate::api::codes::several_steps;
use crate::api::facts::term_of;
use crate::api::program::explain_core;
use crate::api::{Diagnostic, Error, Symbol, on_large_stack};
use crate::program::External;
use crate::rewrite::{self, Core};
use crate::syntax;
use crate::syntax::ast::{Head, Name, Rule, TermKind};

impl Solver {
    /// Why there is no answer set under the assumptions, as [`Program::explain`](crate::Program::explain) says it.
    ///
    /// It grounds all the parts so far once more, together. So it may find no conflict if a rule was ground before the
    /// atoms that it reads. It fails if there are ground rules or `@` calls.
    pub fn explain(&mut self, assumptions: &[Literal]) -> Result<Option<Diagnostic>, Error> {
        self.explain_with(assumptions, &|_| ())
    }

    pub(super) fn explain_with(
        &mut self,
        assumptions: &[Literal],
        interim: &dyn Fn(Diagnostic),
    ) -> Result<Option<Diagnostic>, Error> {
        if let Some(&span) = self.backend.iter().chain(&self.library.source.calls).next() {
            return Err(self.reporter.error([several_steps("explaining ground rules or `@` calls", Some(span))]));
        }
        if self.solve(assumptions)?.next().transpose()?.is_some() {
            return Ok(None);
        }
        let text = self.circumstances(assumptions);
        let core = on_large_stack(|| {
            let sources = Arc::make_mut(&mut self.reporter.sources);
            let file = sources.add("<externals and assumptions>".to_owned(), text);
            let statements = syntax::parse(sources, file, &Default::default(), &mut Vec::new());
            self.union(rewrite::reduce(statements, &[], &mut Vec::new()))
        });
        explain_core(&core, &self.reporter, &self.options, interim).map(|(conflict, _)| conflict)
    }

    /// Rules that say what the externals' values and the assumptions do.
    fn circumstances(&self, assumptions: &[Literal]) -> String {
        let mut text = String::new();
        for &(atom, value) in &self.grounder.steps.program.externals {
            let _ = match (self.symbol(Literal(atom.lit())), value) {
                (Some(atom), External::True) => writeln!(text, "{atom}."),
                (Some(atom), External::Free) => writeln!(text, "{{ {atom} }}."),
                _ => Ok(()),
            };
        }
        for &literal in assumptions {
            let atom = self.symbol(literal).map_or_else(|| "#false".to_owned(), |atom| atom.to_string());
            let _ = writeln!(text, ":- {}{atom}.", if literal.0.is_negative() { "" } else { "not " });
        }
        text
    }

    fn union(&self, mut core: Core) -> Core {
        for (id, arguments) in &self.history {
            let block = self.library.block(*id);
            let rules = block.source_rules.iter().filter(|rule| !matches!(rule.node.head.node, Head::External { .. }));
            core.rules.extend(rules.map(|rule| instance(rule, &block.parameters, arguments)));
            core.facts.extend_from_slice(block.source_facts());
        }
        Core { functions: self.library.source.functions.clone(), ..core }
    }
}

fn instance(rule: &Rule, parameters: &[Name], arguments: &[Symbol]) -> Rule {
    let mut instance = rule.clone();
    instance.for_each_term_mut(|term, _| {
        term.walk_mut(&mut |term| {
            if let TermKind::Parameter(name) = &term.node
                && let Some(place) = parameters.iter().position(|parameter| parameter == name)
                && let Some(value) = term_of(&arguments[place], term.span, 0)
            {
                *term = value;
            }
        });
    });
    instance
}
