//! What can be told about a program without grounding it.

mod binders;
pub mod bounds;
mod cascade;
pub mod codes;
mod linear;
mod lints;
mod safety;
mod scope;
mod termination;
#[cfg(test)]
mod tests;
mod unsafe_rules;

pub use binders::binders;
pub use safety::{has_function, is_safe, unbound_variables};
pub use termination::{Finiteness, endless_translations, finite_domain, growing_rules};

use self::cascade::EarlierErrors;
use crate::diagnostic::Diagnostic;
use crate::rewrite::Core;
use crate::source::Sources;
use crate::syntax::ast::Rule;

/// Reports unsafe rules, and warns of what is legal but hardly meant.
/// If `diagnostics` has errors already, parts of the program may be missing, and only what is certain is added.
pub fn check(core: &Core, sources: &Sources, diagnostics: &mut Vec<Diagnostic>) {
    let earlier = EarlierErrors::new(diagnostics, sources);
    unsafe_rules::report(&core.rules, &earlier, sources, diagnostics);
    if earlier.is_empty() {
        lints::report(core, sources, diagnostics);
    }
}

/// Checks that a translation is safe and has no function left. A failure is a bug of ours.
pub fn validate(core: &Core) -> Result<(), Diagnostic> {
    let Some((rule, fault)) = core.rules.iter().find_map(|rule| Some((rule, fault(rule)?))) else { return Ok(()) };
    Err(Diagnostic::new(&codes::INVALID_TRANSLATION, "internal error: flasp translated this rule wrongly")
        .label(rule.span, "")
        .note(format!("{fault} in `{rule}`"))
        .help("this is a bug in flasp, not in your program; please report it. `--engine direct` does not translate"))
}

fn fault(rule: &Rule) -> Option<String> {
    if safety::has_function(rule) {
        return Some("a function is left".to_owned());
    }
    let (_, variable) = safety::unsafe_variables(rule).into_iter().next()?;
    Some(format!("`{}` is unsafe", variable.name.as_deref().unwrap_or("_")))
}
