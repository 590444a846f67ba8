//! Prints directives and whole statements.

use std::fmt::{self, Display, Formatter};

use itertools::Itertools;

use super::rules::{Condition, write_braces};
use super::terms::quoted;
use crate::syntax::ast::{Block, Directive, Signature, Statement};

impl Display for Statement {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        match self {
            Self::Rule(rule) => rule.fmt(out),
            Self::Facts(facts) => facts.rules().format("\n").fmt(out),
            Self::Directive(directive) => directive.fmt(out),
        }
    }
}

impl Display for Directive {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        match self {
            Self::Const { name, value, overrides } => {
                write!(out, "#const {name} = {value}.{}", if *overrides { " [override]" } else { "" })
            }
            Self::Function(None) => out.write_str("#function all."),
            Self::Function(signature) => write_about("#function", signature.as_ref(), out),
            Self::Optimize { maximize, elements } => {
                out.write_str(if *maximize { "#maximize " } else { "#minimize " })?;
                let elements = elements.iter().map(|element| &element.node);
                write_braces(elements.map(|(cost, condition)| format!("{cost}{}", Condition(condition))), out)?;
                out.write_str(".")
            }
            Self::Show(signature) => write_about("#show", signature.as_ref(), out),
            Self::ShowFunction(signature) => write_about("#showf", Some(signature), out),
            Self::Hide(signature) => write_about("#hide", signature.as_ref(), out),
            Self::EmptyTable { name, .. } => write!(out, "% `{name}` has no facts"),
            Self::Defined(signature) => write_about("#defined", Some(signature), out),
            Self::Project(signature) => write_about("#project", Some(signature), out),
            Self::Include(path) => write!(out, "#include {}.", quoted(path)),
            Self::IncrementalMode => out.write_str("#include <incmode>."),
            Self::Program(block) => block.fmt(out),
            Self::Query(atoms) => write!(out, "{}?", atoms.iter().format(", ")),
            Self::Sort { name, members } => {
                write!(out, "#sort {name} = ")?;
                write_braces(members, out)?;
                out.write_str(".")
            }
            Self::SortedFunction { name, domain, range } if domain.is_empty() => {
                write!(out, "#function {name} : {range}.")
            }
            Self::SortedFunction { name, domain, range } => {
                write!(out, "#function {name} : {} -> {range}.", domain.iter().format(" * "))
            }
            Self::SortedPredicate { name, domain } if domain.is_empty() => write!(out, "#predicate {name}."),
            Self::SortedPredicate { name, domain } => {
                write!(out, "#predicate {name} : {}.", domain.iter().format(" * "))
            }
            Self::SortedVariables { names, sort } => write!(out, "#variable {} : {sort}.", names.iter().format(", ")),
            Self::NonHerbrand(signature) => write_about("#nherb", signature.as_ref(), out),
            Self::NonHerbrandVisibility { show, signature } => {
                write_about(if *show { "#show #nherb" } else { "#hide #nherb" }, signature.as_ref(), out)
            }
        }
    }
}

impl Display for Block {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        match &self.parameters[..] {
            [] => write!(out, "#program {}.", self.name),
            parameters => write!(out, "#program {}({}).", self.name, parameters.iter().format(",")),
        }
    }
}

fn write_about(keyword: &str, signature: Option<&Signature>, out: &mut Formatter) -> fmt::Result {
    match signature {
        Some(signature) => write!(out, "{keyword} {signature}."),
        None => write!(out, "{keyword}."),
    }
}
