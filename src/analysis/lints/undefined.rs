//! Predicates and functions that are used and never defined.

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Advice, Linter};
use crate::analysis::codes::{UNDEFINED_FUNCTION, UNDEFINED_PREDICATE};
use crate::diagnostic::{CAP, Diagnostic, closest};
use crate::order;
use crate::rewrite::{pools, walk};
use crate::source::{Span, Spanned};
use crate::syntax::all_different_help;
use crate::syntax::ast::{Application, Atom, Signature, TermKind};

/// How many constructors are compared with the names of the functions.
const MAX_SUSPECTS: usize = 200;

impl Linter<'_> {
    /// Each symbol is reported once, at its first use.
    pub(super) fn undefined_symbols(&self, diagnostics: &mut Vec<Diagnostic>) {
        let (mut predicates, mut functions) = (FxHashSet::default(), FxHashSet::default());
        let is_new = |seen: &mut FxHashSet<Signature>, signature| seen.len() <= CAP && seen.insert(signature);
        let all_assigned = self.core.functions.iter().all(|function| self.functions.contains(function));
        for rule in &self.core.rules {
            walk::atoms(rule, |atom, _| {
                for signature in pools::signatures(atom) {
                    if !self.predicates.contains(&signature)
                        && self.is_written(&atom.node.application, atom.span)
                        && is_new(&mut predicates, signature.clone())
                    {
                        diagnostics.push(self.undefined_predicate(atom, &signature));
                    }
                }
            });
            if all_assigned {
                continue;
            }
            rule.for_each_term(|term, _| {
                term.walk(&mut |part| {
                    if let TermKind::Evaluable(application) = &part.node
                        && !self.functions.contains(&application.signature())
                        && is_new(&mut functions, application.signature())
                    {
                        diagnostics.push(self.unassigned_function(application, part.span));
                    }
                });
            });
        }
        for named in self.core.shown.iter().chain(&self.core.projected) {
            let signature = &named.node;
            let is_known = self.predicates.contains(signature) || self.core.functions.contains(signature);
            if !is_known && is_new(&mut predicates, signature.clone()) {
                diagnostics.push(self.unknown_signature(named));
            }
        }
    }

    fn undefined_predicate(&self, atom: &Atom, signature: &Signature) -> Diagnostic {
        let advice = (self.as_function(atom))
            .or_else(|| self.suggestion(signature, atom.span, &mut self.predicates.iter()))
            .or_else(|| {
                all_different_help(&signature.name).filter(|_| signature.name != "distinct").map(Advice::words)
            });
        let warning = Diagnostic::new(&UNDEFINED_PREDICATE, format!("no rule defines `{signature}`"));
        advice
            .unwrap_or_else(|| self.declaration(signature, atom.span))
            .given_with(warning.label(atom.span, "this is never true"))
    }

    fn declaration(&self, signature: &Signature, span: Span) -> Advice {
        let directive = format!("#defined {signature}.");
        Advice(
            format!("define it, or write `{directive}` if it is input that may be empty"),
            self.appending(span, directive),
        )
    }

    /// The help for an atom that was meant as something else of the same name.
    fn as_function(&self, atom: &Atom) -> Option<Advice> {
        let (signature, application) = (atom.signature(), &atom.node.application);
        if application.arguments.iter().any(|argument| matches!(argument.node, TermKind::ArgumentPool(_))) {
            return None;
        }
        let written = || application.arguments.iter().map(|argument| self.sources.quote(argument.span));
        let apply = |arity: usize| match arity {
            0 => signature.name.to_string(),
            _ => format!("{}({})", signature.name, written().take(arity).join(",")),
        };
        if signature.negated {
            let positive = Signature { negated: false, ..signature.clone() };
            let help = format!(
                "`-` is strong negation, which rules must derive; did you mean `not {}`?",
                apply(signature.arity)
            );
            let fix = self.sources.find(atom.span, "-").map(|minus| (minus, "not ".to_owned()));
            return self.predicates.contains(&positive).then(|| Advice(help, fix.into_iter().collect()));
        }
        let function = [Some(signature.arity), signature.arity.checked_sub(1)].into_iter().flatten();
        let function = function
            .map(|arity| Signature { arity, ..signature.clone() })
            .find(|it| self.core.functions.contains(it))?;
        let value = written().nth(function.arity).unwrap_or_else(|| "...".to_owned());
        let test = format!("{} = {value}", apply(function.arity));
        let is_exact = function.arity < signature.arity && !test.contains('…');
        let fixes = is_exact.then(|| (atom.span, test.clone())).into_iter().collect();
        Some(Advice(format!("`{function}` is a function; test its value with `{test}`"), fixes))
    }

    fn unassigned_function(&self, application: &Application, span: Span) -> Diagnostic {
        let signature = &application.signature();
        let native = self.native_spelling(application).map(Advice::words);
        let advice = native.or_else(|| self.suggestion(signature, span, &mut self.functions.iter()));
        let warning = Diagnostic::new(&UNDEFINED_FUNCTION, format!("no rule assigns the function `{signature}`"));
        advice
            .unwrap_or_else(|| self.declaration(signature, span))
            .given_with(warning.label(span, "this never has a value"))
    }

    fn unknown_signature(&self, Spanned { node: signature, span }: &Spanned<Signature>) -> Diagnostic {
        let advice = self.suggestion(signature, *span, &mut self.predicates.iter().chain(&self.core.functions));
        let warning = Diagnostic::new(&UNDEFINED_PREDICATE, format!("no rule defines `{signature}`"));
        advice
            .unwrap_or_else(|| self.declaration(signature, *span))
            .given_with(warning.label(*span, "this selects nothing"))
    }

    /// A misspelt function is a constructor. It is suspect if it looks like a function and only one rule has it.
    pub(super) fn misspelt_functions(&self, reported: &FxHashSet<Signature>, diagnostics: &mut Vec<Diagnostic>) {
        let functions = &self.core.functions;
        if functions.is_empty() {
            return;
        }
        let suspects =
            self.lone_constructors().into_iter().filter(|(_, it)| !reported.contains(it) && !functions.contains(it));
        for (span, signature) in suspects.take(MAX_SUSPECTS) {
            let same_arity = functions.iter().filter(|function| function.arity == signature.arity);
            let is_alike = functions.iter().any(|function| function.name == signature.name)
                || signature.name.len() > 3
                    && closest(&signature.name, same_arity.map(|it| it.name.as_str())).is_some();
            diagnostics.extend(self.suggestion(&signature, span, &mut functions.iter()).filter(|_| is_alike).map(
                |advice| {
                    let message = format!("no rule assigns `{signature}`, so it is a constructor");
                    advice.given_with(
                        Diagnostic::new(&UNDEFINED_FUNCTION, message)
                            .label(span, "this stands for itself, and is not evaluated"),
                    )
                },
            ));
        }
    }

    /// The constructors with arguments that occur in the literals of one rule only, in the order of the source.
    fn lone_constructors(&self) -> Vec<(Span, Signature)> {
        // The rule and the term, until a second rule has it.
        let mut places: FxHashMap<Signature, Option<(Span, Span)>> = FxHashMap::default();
        for facts in &self.core.facts {
            places.extend(facts.constructors.iter().filter(|it| it.1 > 0).map(|&it| (facts.signature(it), None)));
        }
        for rule in &self.core.rules {
            walk::literals(rule, |literal, _| {
                literal.for_each_term(|term| {
                    term.walk(&mut |part| {
                        if let TermKind::Constructor(application) = &part.node
                            && !application.arguments.is_empty()
                            && self.is_written(application, part.span)
                        {
                            let place = places.entry(application.signature()).or_insert(Some((rule.span, part.span)));
                            place.take_if(|(first_rule, _)| *first_rule != rule.span);
                        }
                    });
                });
            });
        }
        let lone = places.into_iter().filter_map(|(signature, place)| Some((place?.1, signature)));
        order::sorted(lone.filter(|(_, signature)| !self.core.defined.contains(signature)))
    }
}
