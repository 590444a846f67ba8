//! Reduces every spelling of the source to one small core language.

pub mod build;
mod calls;
mod chains;
pub mod codes;
mod constants;
mod core;
mod disjuncts;
mod draft;
mod functions;
pub mod integers;
mod magic;
mod nherb;
mod parts;
pub mod pools;
pub mod predicates;
mod queries;
pub mod recursion;
mod sorts;
mod spellings;
#[cfg(test)]
mod tests;
mod visibility;
pub mod walk;

use self::constants::Constants;
pub use self::core::{Core, Selection, Visibility};
use self::draft::Draft;
pub use self::draft::weak_constraint;
use self::functions::Functions;
pub use self::parts::{BlockId, Parts, STEERING_CONSTANTS};
use crate::diagnostic::Diagnostic;
use crate::syntax::ast::{Name, Statement, Term};

/// The same as [`reduce`], but silent after an error: what it misses may be in a statement that did not parse.
pub fn reduce_after_parsing(
    statements: Vec<Statement>,
    constants: &[(Name, Term)],
    found: &mut Vec<Diagnostic>,
) -> Core {
    let (is_sound, mut doubtful) = (!found.iter().any(Diagnostic::is_error), Vec::new());
    reduce(statements, constants, if is_sound { found } else { &mut doubtful })
}

/// Reduces a program, with the constants of the command line. After an error the result still keeps the promises of
/// [`Core`], so that analysis can report its own findings in the same run.
pub fn reduce(statements: Vec<Statement>, constants: &[(Name, Term)], diagnostics: &mut Vec<Diagnostic>) -> Core {
    let mut draft = Draft::gather(statements);

    let constants = Constants::resolve(&draft.directives, constants, diagnostics);
    draft.unpack_facts(|facts| {
        let mut symbols = facts.constructors.iter().chain(facts.functions.iter().map(|function| &function.node));
        symbols.any(|&(word, arity)| arity == 0 && constants.defines(facts.word(word)))
    });
    for rule in &mut draft.rules {
        spellings::read_equations_as_assignments(rule, &constants);
        pools::lift_argument_pools(rule);
        constants.replace_in_rule(rule, diagnostics);
        draft.parts.mark_parameters(rule);
    }
    draft.rules = pools::expand_rules(draft.rules, diagnostics);
    draft.rules.iter_mut().for_each(|rule| calls::name_results(rule, &mut draft.calls));

    let mut functions = Functions::find(&draft);
    draft.unpack_facts(|facts| {
        facts.constructors.iter().any(|&(word, arity)| functions.is_evaluable(facts.word(word), arity as usize))
    });
    draft.rules.iter_mut().for_each(|rule| functions.mark(rule));
    nherb::reduce(&mut draft, &mut functions, diagnostics);

    queries::show_instances(&mut draft);
    sorts::reduce(&mut draft, &constants, &functions, diagnostics);
    draft.rules.iter_mut().for_each(|rule| spellings::reduce(rule, diagnostics));
    chains::reduce(&mut draft.rules);
    disjuncts::name_conjunctions(&mut draft);
    if draft.is_query() {
        draft.keep_base();
        magic::rewrite(&mut draft, diagnostics);
    }
    Core { constants: constants.into_values(), ..draft.into_core(functions.into_signatures()) }
}
