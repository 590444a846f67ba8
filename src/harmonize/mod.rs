//! Rewrites a safe program so that it makes no difference how much a grounder can tell about values.
//!
//! The engines simplify in different ways. That never changes an answer set, but it could decide whether grounding ends
//! (`guards`) and which priorities have a cost (`levels`). Programs without functions are left alone.

mod definedness;
mod guards;
mod levels;

pub use levels::{Levels, impose_levels};

use crate::rewrite::Core;

pub fn harmonize(core: &mut Core) -> Levels {
    if core.functions.is_empty() {
        return Levels::Fixed;
    }
    let levels = levels::fix(core);
    // What is defined by then differs from one step to the next, so only `base` can say it once and for all.
    let mut later: Vec<_> = core.rules.extract_if(.., |rule| !core.parts.is_in_base(rule.span)).collect();
    guards::split(core);
    core.rules.append(&mut later);
    levels
}
