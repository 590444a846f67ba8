//! The statements of a file.

use super::{Atom, Cost, Facts, Literal, Name, Rule, Signature, Term};
use crate::source::{Span, Spanned};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Statement {
    Rule(Rule),
    Facts(Facts),
    Directive(Spanned<Directive>),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Directive {
    /// `#const name = value.`, with `[override]` when `overrides`.
    Const {
        name: Spanned<Name>,
        value: Term,
        overrides: bool,
    },
    /// `#function f/n.`, or `#function all.` with no signature.
    Function(Option<Signature>),
    /// `#minimize` or `#maximize`: costs with their conditions.
    Optimize {
        maximize: bool,
        elements: Vec<Spanned<(Cost, Vec<Literal>)>>,
    },
    /// `#show f/n.`, or `#show.` with no signature.
    Show(Option<Signature>),
    /// `#showf f/n.`
    ShowFunction(Signature),
    /// `#hide p/n.`, or `#hide.` with no signature.
    Hide(Option<Signature>),
    Defined(Signature),
    /// A predicate or a function, of any arity, for which the library's caller has no data.
    EmptyTable {
        name: Name,
        is_function: bool,
    },
    Project(Signature),
    /// `#include "path".`
    Include(Name),
    /// `#include <incmode>.`
    IncrementalMode,
    /// `#program name(parameters).`
    Program(Block),
    /// `atoms?`
    Query(Vec<Atom>),
    /// `#sort name = { members }.`
    Sort {
        name: Spanned<Name>,
        members: Vec<Term>,
    },
    /// `#function name : domain -> range.`
    SortedFunction {
        name: Spanned<Name>,
        domain: Vec<Spanned<Name>>,
        range: Spanned<Name>,
    },
    /// `#predicate name : domain.`
    SortedPredicate {
        name: Spanned<Name>,
        domain: Vec<Spanned<Name>>,
    },
    /// `#variable names : sort.`
    SortedVariables {
        names: Vec<Spanned<Name>>,
        sort: Spanned<Name>,
    },
    /// `#nherb f/n.` or `#nherb f(X).`, or `#nherb.` with no signature.
    NonHerbrand(Option<Signature>),
    /// `#show #nherb ...` or `#hide #nherb ...`; no signature means every function.
    NonHerbrandVisibility {
        show: bool,
        signature: Option<Signature>,
    },
}

/// The heading of the statements that are ground, for some values of the parameters, when their part is asked for.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Block {
    pub name: Name,
    pub parameters: Vec<Name>,
}

impl Block {
    pub fn base() -> Self {
        Self { name: Name::new_static("base"), parameters: Vec::new() }
    }

    pub fn into_statement(self, span: Span) -> Statement {
        Statement::Directive(Spanned::new(Directive::Program(self), span))
    }
}

impl Statement {
    pub fn span(&self) -> Span {
        match self {
            Self::Rule(rule) => rule.span,
            Self::Facts(facts) => facts.span(),
            Self::Directive(directive) => directive.span,
        }
    }
}
