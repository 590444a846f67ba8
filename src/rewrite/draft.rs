//! A program on its way to the core language.

use std::collections::BTreeSet;

use super::Parts;
use super::build::{self, FreshNames};
use super::{Core, Selection, predicates, queries, visibility};
use crate::source::{Span, Spanned};
use crate::syntax::ast::{
    BodyItem, Cost, Directive, Facts, Head, Literal, Name, Rule, Signature, Statement, Term, TermKind, UnaryOp,
};

#[derive(Default)]
pub struct Draft {
    pub rules: Vec<Rule>,
    pub facts: Vec<Facts>,
    pub directives: Vec<Spanned<Directive>>,
    /// Predicates that rewriting has added. They print only if a `#show` names them.
    pub hidden: Vec<Signature>,
    /// Those of them that serve one rule.
    pub auxiliaries: Vec<Signature>,
    pub parts: Parts,
    pub calls: Vec<Span>,
    is_query: bool,
}

/// Names new predicates.
pub struct Auxiliaries {
    fresh: FreshNames,
    made: Vec<Signature>,
}

impl Auxiliaries {
    pub fn new(draft: &Draft) -> Self {
        let mut fresh = FreshNames::default();
        predicates::all(&draft.rules, &draft.facts).iter().for_each(|it| fresh.reserve(&it.name));
        for directive in &draft.directives {
            if let Directive::Show(Some(signature)) | Directive::Project(signature) = &directive.node {
                fresh.reserve(&signature.name);
            }
        }
        Self { fresh, made: Vec::new() }
    }

    pub fn reserve(&mut self, name: &Name) {
        self.fresh.reserve(name);
    }

    pub fn predicate(&mut self, stem: &str, arity: usize) -> Name {
        let name = self.fresh.take(stem);
        self.made.push(Signature { name: name.clone(), arity, negated: false });
        name
    }
}

impl Draft {
    /// Sorts statements by kind. `#minimize` and `#maximize` become weak constraints.
    pub fn gather(statements: Vec<Statement>) -> Self {
        let mut draft = Self { parts: Parts::of(&statements), ..Self::default() };
        for statement in statements {
            match statement {
                Statement::Rule(rule) => draft.rules.push(rule),
                // Packed facts have no room for a parameter.
                Statement::Facts(facts)
                    if !draft.parts.block(draft.parts.block_at(facts.span())).parameters.is_empty() =>
                {
                    draft.rules.extend(facts.rules());
                }
                Statement::Facts(facts) => draft.facts.push(facts),
                Statement::Directive(Spanned { node: Directive::Optimize { maximize, elements }, .. }) => {
                    draft.rules.extend(elements.into_iter().map(|element| weak_constraint(element, maximize)));
                }
                Statement::Directive(Spanned { node: Directive::Query(atoms), span }) => {
                    draft.is_query = true;
                    draft.rules.push(queries::as_rule(atoms, span));
                }
                Statement::Directive(directive) => draft.directives.push(directive),
            }
        }
        draft
    }

    /// Turns the wanted blocks of facts into rules.
    pub fn unpack_facts(&mut self, is_wanted: impl Fn(&Facts) -> bool) {
        for facts in self.facts.extract_if(.., |facts| is_wanted(facts)) {
            self.rules.extend(facts.rules());
        }
    }

    /// For rewritings that take the rules to be the whole program.
    pub fn keep_base(&mut self) {
        self.rules.retain(|rule| self.parts.is_in_base(rule.span));
    }

    pub fn is_query(&self) -> bool {
        self.is_query
    }

    pub fn hide(&mut self, auxiliaries: Auxiliaries) {
        self.hidden.extend(auxiliaries.made);
    }

    pub fn hide_locally(&mut self, auxiliaries: Auxiliaries) {
        self.auxiliaries.extend_from_slice(&auxiliaries.made);
        self.hide(auxiliaries);
    }

    pub fn into_core(self, functions: BTreeSet<Signature>) -> Core {
        let Self { rules, facts, directives, hidden, auxiliaries, parts, calls, is_query } = self;
        let mut visibility = if is_query { visibility::nothing() } else { visibility::from_directives(&directives) };
        if let Selection::AllBut(unshown) = &mut visibility.predicates {
            unshown.extend(hidden.iter().cloned());
        }
        let auxiliaries = auxiliaries.into_iter().collect();
        let mut core = Core {
            rules,
            facts,
            functions,
            visibility,
            is_query,
            hidden,
            auxiliaries,
            parts,
            calls,
            ..Core::default()
        };
        for Spanned { node, span } in directives {
            match node {
                Directive::Show(Some(signature)) | Directive::ShowFunction(signature) => {
                    core.shown.push(Spanned::new(signature, span));
                }
                Directive::Defined(signature) => core.defined.extend([signature]),
                Directive::EmptyTable { name, .. } => {
                    let mentioned =
                        predicates::all(&core.rules, &core.facts).into_iter().chain(core.functions.iter().cloned());
                    core.defined.extend(mentioned.filter(|it| it.name == name));
                }
                Directive::Project(signature) => core.projected.push(Spanned::new(signature, span)),
                _ => {}
            }
        }
        core
    }
}

pub fn weak_constraint(element: Spanned<(Cost, Vec<Literal>)>, maximize: bool) -> Rule {
    let (mut cost, condition) = element.node;
    if maximize {
        let span = cost.weight.span;
        cost.weight = Term::new(TermKind::Unary(UnaryOp::Minus, Box::new(cost.weight)), span);
    }
    build::rule(Head::Weak(cost), condition.into_iter().map(BodyItem::Literal).collect(), element.span)
}
