//! Works out what answer sets print, from `#show`, `#showf` and `#hide`.

use std::collections::BTreeSet;

use super::{Selection, Visibility};
use crate::source::Spanned;
use crate::syntax::ast::Directive;

/// A `#show` of a signature, wherever it stands, turns the default off. From there the directives apply in order.
pub fn from_directives(directives: &[Spanned<Directive>]) -> Visibility {
    let selects = directives.iter().any(|it| matches!(it.node, Directive::Show(_) | Directive::ShowFunction(_)));
    let mut visibility = if selects { nothing() } else { Visibility::default() };
    for directive in directives {
        let Visibility { predicates, functions } = &mut visibility;
        match &directive.node {
            Directive::Show(Some(signature)) | Directive::Hide(Some(signature)) => {
                let shown = matches!(directive.node, Directive::Show(_));
                predicates.set(signature, shown);
                functions.set(signature, shown);
            }
            Directive::Hide(None) => visibility = nothing(),
            Directive::ShowFunction(signature) => functions.set(signature, true),
            Directive::NonHerbrandVisibility { show, signature: Some(signature) } => functions.set(signature, *show),
            Directive::NonHerbrandVisibility { show: true, signature: None } => *functions = Selection::default(),
            Directive::NonHerbrandVisibility { show: false, signature: None } => *functions = nothing().functions,
            _ => {}
        }
    }
    visibility
}

pub fn nothing() -> Visibility {
    Visibility { predicates: Selection::Only(BTreeSet::new()), functions: Selection::Only(BTreeSet::new()) }
}
