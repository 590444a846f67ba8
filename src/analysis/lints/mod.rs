//! Warnings about what is legal but hardly meant.

mod borrowed;
mod comparisons;
mod tuples;
mod undefined;

use itertools::Itertools;
use rustc_hash::FxHashSet;

use crate::diagnostic::{Diagnostic, closest};
use crate::order;
use crate::rewrite::{Core, pools, predicates, walk};
use crate::source::{Sources, Span};
use crate::syntax::ast::{Application, Head, LiteralKind, Sign, Signature};

pub fn report(core: &Core, sources: &Sources, diagnostics: &mut Vec<Diagnostic>) {
    let linter = Linter::new(core, sources);
    let mut constructors = linter.constructor_comparisons(diagnostics);
    linter.borrowed_functions(&mut constructors, diagnostics);
    linter.undefined_symbols(diagnostics);
    linter.misspelt_functions(&constructors, diagnostics);
    linter.global_variables_in_tuples(diagnostics);
}

struct Linter<'a> {
    core: &'a Core,
    sources: &'a Sources,
    /// The predicates that a fact, a head or a `#defined` has.
    predicates: FxHashSet<Signature>,
    /// The functions that a head or a `#defined` has.
    functions: FxHashSet<Signature>,
}

impl<'a> Linter<'a> {
    fn new(core: &'a Core, sources: &'a Sources) -> Self {
        let mut predicates: FxHashSet<Signature> = core.defined.iter().cloned().collect();
        let mut functions: FxHashSet<Signature> = core.defined.intersection(&core.functions).cloned().collect();
        functions.extend(predicates::assigned(&core.rules, &core.facts));
        for facts in &core.facts {
            predicates.extend(facts.predicates.iter().map(|predicate| facts.signature(predicate.node)));
        }
        for rule in &core.rules {
            if let Head::External { atom, .. } = &rule.node.head.node {
                predicates.insert(atom.signature());
            }
            walk::literals(rule, |literal, place| {
                if let (LiteralKind::Atom(atom), walk::Place::Head, Sign::Positive) =
                    (&literal.node.kind, place, literal.node.sign)
                {
                    predicates.extend(pools::signatures(atom));
                }
            });
        }
        Self { core, sources, predicates, functions }
    }

    /// Whether the user wrote this name at `span`, and no constant or rewriting put it there.
    fn is_written(&self, application: &Application, span: Span) -> bool {
        let text = self.sources.snippet(span).trim_start_matches(['-', '−', ' ']);
        let rest = text.strip_prefix(application.name.as_str()).filter(|_| !application.name.is_empty());
        rest.is_some_and(|rest| !rest.starts_with(|next: char| next.is_ascii_alphanumeric() || "_'".contains(next)))
    }
}

/// A help, and its fixes.
struct Advice(String, Vec<(Span, String)>);

impl Advice {
    fn words(help: impl Into<String>) -> Self {
        Self(help.into(), Vec::new())
    }

    fn given_with(self, warning: Diagnostic) -> Diagnostic {
        warning.help(self.0).fixes(self.1)
    }
}

impl Linter<'_> {
    /// What the signature at `span` may be a typo for: the same name with other arities, or else a name like it.
    fn suggestion(
        &self,
        signature: &Signature,
        span: Span,
        known: &mut dyn Iterator<Item = &Signature>,
    ) -> Option<Advice> {
        let known = known.collect_vec();
        let known = known.iter().copied();
        let named = |name: &str| order::sorted(known.clone().filter(|other| other.name == name));
        let list =
            |signatures: Vec<&Signature>| signatures.iter().dedup().take(3).map(|it| format!("`{it}`")).join(" or ");
        let namesakes = named(&signature.name);
        if namesakes.iter().any(|other| other.negated == signature.negated) {
            return Some(Advice::words(format!("did you mean {}? Check the number of arguments", list(namesakes))));
        }
        let same_arity = known.clone().filter(|other| other.arity == signature.arity).map(|other| other.name.as_str());
        let fitting = closest(&signature.name, same_arity);
        let similar = fitting.or_else(|| closest(&signature.name, known.clone().map(|other| other.name.as_str())))?;
        // In a directive, the name follows a keyword that may hold it.
        let text = self.sources.snippet(span);
        let keyword = if text.starts_with('#') { text.find(char::is_whitespace).unwrap_or(text.len()) } else { 0 };
        let name = self.sources.find(Span { start: span.start + keyword as u32, ..span }, &signature.name);
        let fixes = name.zip(fitting.map(str::to_owned)).into_iter().collect();
        Some(Advice(format!("did you mean {}?", list(named(similar))), fixes))
    }

    /// The fix that adds a directive to the end of the file of `span`.
    fn appending(&self, span: Span, directive: String) -> Vec<(Span, String)> {
        let text = self.sources.text(span.file);
        let gap = if text.ends_with('\n') { "" } else { "\n" };
        vec![(Span::new(span.file, text.len()..text.len()), format!("{gap}{directive}\n"))]
    }
}
