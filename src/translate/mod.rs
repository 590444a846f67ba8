//! Flattens evaluable functions into predicates: `f(t) = v` becomes `holds_f(t,v)`. See `docs/translation.md`.

mod choice;
pub mod codes;
mod domain;
mod elements;
mod existentials;
mod flatten;
mod heads;
mod lists;
mod names;
mod negation;
mod parameters;
mod review;
#[cfg(test)]
mod tests;
mod text;
mod totality;
mod translator;
mod uniqueness;
mod variables;

use std::mem;

use rustc_hash::FxHashSet;

pub use self::names::Audience;
use self::names::Names;
use self::translator::Translator;
use self::uniqueness::Assigned;
use crate::analysis::has_function;
use crate::rewrite::recursion::Recursion;
use crate::rewrite::{Core, Selection, predicates, walk};
use crate::source::{Span, Spanned};
use crate::syntax::ast::{Rule, Signature};

/// How functions are written in plain ASP.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Style {
    /// Normal rules, and a uniqueness constraint over pairs of values.
    #[default]
    Normal,
    /// Choice rules and counting, which ground in size linear in the number of values.
    Compact,
}

/// A program without evaluable functions that has the answer sets of its source.
#[derive(Clone, Debug)]
pub struct Translation {
    core: Core,
    /// What each rule of `core` is there for.
    origins: Vec<Origin>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
enum Origin {
    /// A source rule without functions.
    Unchanged,
    /// Part of the translation of the source rule that has its span.
    Translated,
    Uniqueness(Signature),
}

pub fn translate(core: Core, style: Style) -> Translation {
    translate_for(Audience::Any, core, style)
}

pub fn translate_for(audience: Audience, mut core: Core, style: Style) -> Translation {
    if core.functions.is_empty() {
        return Translation { origins: vec![Origin::Unchanged; core.rules.len()], core };
    }
    let mut names = Names::new(&core, audience);
    let recursion = Recursion::of(&core.rules);
    // Rules that were made from one with functions stand under its comment.
    let functional: FxHashSet<Span> =
        core.rules.iter().filter(|rule| has_function(rule)).map(|rule| rule.span).collect();
    let mut assigned = Assigned::default();
    let mut origins = Vec::with_capacity(core.rules.len());

    for (index, rule) in mem::take(&mut core.rules).into_iter().enumerate() {
        let mut assigns = false;
        walk::targets(&rule, |target| {
            assigns = true;
            assigned.add(target.node.signature(), &target.node.arguments, target.span, &core.parts);
        });
        if add_partial_literals(&rule, &mut core.partial_literals) || assigns {
            core.rules.extend(Translator::translate(rule, style, &mut names, recursion.around(index)));
            origins.resize(core.rules.len(), Origin::Translated);
        } else {
            origins.push(if functional.contains(&rule.span) { Origin::Translated } else { Origin::Unchanged });
            core.rules.push(rule);
        }
    }
    for (function, span) in walk::fact_functions(&core.facts) {
        assigned.add(function, &[], span, &core.parts);
    }
    core.facts.iter_mut().for_each(|facts| facts.flatten(|function| names.value_predicate(function).name));
    for (function, rule) in assigned.constraints(&names, style) {
        core.rules.push(rule);
        origins.push(Origin::Uniqueness(function.clone()));
    }
    core.auxiliaries.extend(names.auxiliaries().iter().cloned());
    parameters::pass_to_auxiliaries(&mut core, &names);
    translate_directives(&mut core, &names, &assigned);
    Translation { core, origins }
}

impl Translation {
    pub fn core(&self) -> &Core {
        &self.core
    }

    pub fn into_core(self) -> Core {
        self.core
    }
}

/// Records where `rule` has evaluable terms, and tells whether it has any.
fn add_partial_literals(rule: &Rule, spans: &mut Vec<Span>) -> bool {
    let before = spans.len();
    rule.for_each_term(|term, _| spans.extend(term.has_evaluable().then_some(term.span)));
    if spans.len() == before {
        return false;
    }
    walk::literals(rule, |literal, _| spans.extend(walk::literal_has_evaluable(literal).then_some(literal.span)));
    true
}

/// Carries what the directives say of each function over to its predicate, and hides the auxiliary predicates.
fn translate_directives(core: &mut Core, names: &Names, assigned: &Assigned) {
    let functions = mem::take(&mut core.functions);
    for function in &functions {
        let predicate = names.value_predicate(function);
        core.visibility.predicates.set(&predicate, core.visibility.functions.contains(function));
        if !assigned.has(function) {
            core.defined.insert(predicate.clone());
        }
        core.value_predicates.insert(predicate, function.name.clone());
    }
    for auxiliary in &core.auxiliaries {
        core.visibility.predicates.set(auxiliary, false);
    }

    // A signature that names only a function would make clingo warn of a predicate without atoms.
    let derived = predicates::derived(&core.rules, &core.facts);
    let names_only_a_function = |signature: &Signature| functions.contains(signature) && !derived.contains(signature);
    if let Selection::Only(shown) = &mut core.visibility.predicates {
        shown.retain(|signature| !names_only_a_function(signature));
    }
    for Spanned { node: signature, span } in mem::take(&mut core.projected) {
        if functions.contains(&signature) {
            core.projected.push(Spanned::new(names.value_predicate(&signature), span));
        }
        if !names_only_a_function(&signature) {
            core.projected.push(Spanned::new(signature, span));
        }
    }
}
