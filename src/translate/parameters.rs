//! Gives the auxiliary atoms of a `#program` part its parameters, so that no step redefines those of an earlier one.

use super::names::Names;
use crate::rewrite::{Core, walk};
use crate::syntax::ast::{Term, TermKind};

pub fn pass_to_auxiliaries(core: &mut Core, names: &Names) {
    let mut widened = Vec::new();
    for rule in &mut core.rules {
        let parameters = &core.parts.block(core.parts.block_at(rule.span)).parameters;
        if parameters.is_empty() {
            continue;
        }
        walk::atoms_mut(rule, |atom, _| {
            if core.auxiliaries.contains(&atom.signature()) && !names.is_about_terms(&atom.signature()) {
                let terms = parameters.iter().map(|name| Term::new(TermKind::Parameter(name.clone()), atom.span));
                atom.node.application.arguments.extend(terms);
                widened.push(atom.signature());
            }
        });
    }
    core.auxiliaries.extend(widened);
}
