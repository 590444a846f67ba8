//! A program on its way to the core language.

use std::collections::BTreeSet;

use super::{Core, build, visibility};
use crate::source::Spanned;
use crate::syntax::ast::{
    BodyItem, Cost, Directive, Facts, Head, Literal, Name, Rule, Signature, Statement, Term, TermKind, UnaryOp,
};

#[derive(Default)]
pub struct Program {
    pub rules: Vec<Rule>,
    pub facts: Vec<Facts>,
    pub directives: Vec<Spanned<Directive>>,
}

impl Program {
    /// Sorts statements by kind. `#minimize` and `#maximize` become weak constraints.
    pub fn gather(statements: Vec<Statement>) -> Self {
        let mut program = Self::default();
        for statement in statements {
            match statement {
                Statement::Rule(rule) => program.rules.push(rule),
                Statement::Facts(facts) => program.facts.push(facts),
                Statement::Directive(Spanned { node: Directive::Optimize { maximize, elements }, .. }) => {
                    program.rules.extend(elements.into_iter().map(|element| weak_constraint(element, maximize)));
                }
                Statement::Directive(directive) => program.directives.push(directive),
            }
        }
        program
    }

    /// Turns into rules the blocks of facts that have a wanted symbol in term position.
    pub fn unpack_facts(&mut self, is_wanted: impl Fn(&Name, usize) -> bool) {
        let mentions = |facts: &mut Facts| {
            facts.constructors.iter().any(|&(word, arity)| is_wanted(facts.word(word), arity as usize))
        };
        for facts in self.facts.extract_if(.., mentions) {
            self.rules.extend(facts.rules());
        }
    }

    pub fn into_core(self, functions: BTreeSet<Signature>) -> Core {
        let visibility = visibility::from_directives(&self.directives);
        let mut core = Core { rules: self.rules, facts: self.facts, functions, visibility, ..Core::default() };
        for Spanned { node, span } in self.directives {
            match node {
                Directive::Defined(signature) => core.defined.extend([signature]),
                Directive::Project(signature) => core.projected.push(Spanned::new(signature, span)),
                _ => {}
            }
        }
        core
    }
}

fn weak_constraint(element: Spanned<(Cost, Vec<Literal>)>, maximize: bool) -> Rule {
    let (mut cost, condition) = element.node;
    if maximize {
        let span = cost.weight.span;
        cost.weight = Term::new(TermKind::Unary(UnaryOp::Minus, Box::new(cost.weight)), span);
    }
    build::rule(Head::Weak(cost), condition.into_iter().map(BodyItem::Literal).collect(), element.span)
}
