//! Names for the predicates that the translation adds.

use std::collections::BTreeMap;

use smol_str::format_smolstr;

use crate::rewrite::Core;
use crate::rewrite::build::FreshNames;
use crate::syntax::ast::{Guard, Literal, LiteralKind, Name, Relation, Signature, Term, TermKind};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Audience {
    Any,
    /// Our own grounder, which may yet get more text. A function's predicate then has a name that nobody can write.
    Steps,
}

pub struct Names {
    fresh: FreshNames,
    value_predicates: BTreeMap<Signature, Name>,
    /// For each function that is chosen, the predicate of the values that it did not get.
    unchosen: BTreeMap<Signature, Name>,
    auxiliaries: Vec<Signature>,
}

/// The name that the predicate of a function has unless the program uses it.
pub fn usual_value_predicate(function: &Name) -> Name {
    format_smolstr!("holds_{function}")
}

impl Names {
    pub fn new(core: &Core, audience: Audience) -> Self {
        let used = core.predicates();
        let mut fresh = FreshNames::avoiding(&used);
        core.functions.iter().for_each(|function| fresh.reserve(&usual_value_predicate(&function.name)));

        let mut name_for = |function: &Signature| {
            let (name, arity) = (usual_value_predicate(&function.name), function.arity + 1);
            let clashes = |negated| used.contains(&Signature { name: name.clone(), arity, negated });
            match audience {
                Audience::Steps => format_smolstr!("#{name}"),
                Audience::Any if clashes(false) || clashes(true) => fresh.take(&name),
                Audience::Any => name,
            }
        };
        let mut value_predicates = BTreeMap::new();
        value_predicates.extend(core.functions.iter().map(|function| (function.clone(), name_for(function))));
        Self { fresh, value_predicates, unchosen: BTreeMap::new(), auxiliaries: Vec::new() }
    }

    pub fn value_predicate(&self, function: &Signature) -> Signature {
        Signature { name: self.value_predicates[function].clone(), arity: function.arity + 1, negated: false }
    }

    pub fn auxiliary(&mut self, stem: &str, arity: usize) -> Name {
        let name = self.fresh.take(stem);
        self.auxiliaries.push(Signature { name: name.clone(), arity, negated: false });
        name
    }

    pub fn unchosen(&mut self, function: &Signature) -> Name {
        if !self.unchosen.contains_key(function) {
            let name = self.auxiliary(&format!("unchosen_{}", function.name), function.arity + 1);
            self.unchosen.insert(function.clone(), name);
        }
        self.unchosen[function].clone()
    }

    pub fn auxiliaries(&self) -> &[Signature] {
        &self.auxiliaries
    }

    /// Whether an auxiliary's atoms name a term, and so belong to the step that it belongs to.
    pub fn is_about_terms(&self, auxiliary: &Signature) -> bool {
        self.unchosen.values().any(|name| *name == auxiliary.name)
    }
}

/// Says what a literal with evaluable terms states, as the name of a predicate: `king_differs_from_louis`.
pub fn describe(literal: &Literal) -> Name {
    let mut function = None;
    literal.for_each_term(|term| function = function.or_else(|| first_function(term)));
    let function = function.map_or("value", Name::as_str);
    match &literal.node.kind {
        LiteralKind::Atom(atom) => format_smolstr!("{}_of_{function}", atom.node.application.name),
        LiteralKind::Comparison(left, links) => {
            let [Guard { relation, term: right }] = &links[..] else { return format_smolstr!("{function}_in_order") };
            let (relation, other) = if left.has_evaluable() { (*relation, right) } else { (relation.mirrored(), left) };
            match other.node {
                TermKind::Anonymous => format_smolstr!("{function}_defined"),
                _ => format_smolstr!("{function}_{}_{}", verb(relation), word(other)),
            }
        }
        _ => format_smolstr!("{function}_passes_test"),
    }
}

pub fn first_function(term: &Term) -> Option<&Name> {
    let mut first = None;
    term.walk(&mut |term| {
        if let TermKind::Evaluable(application) = &term.node {
            first = first.or(Some(&application.name));
        }
    });
    first
}

fn verb(relation: Relation) -> &'static str {
    match relation {
        Relation::Equal => "equals",
        Relation::NotEqual => "differs_from",
        Relation::Less => "below",
        Relation::LessOrEqual => "at_most",
        Relation::Greater => "above",
        Relation::GreaterOrEqual => "at_least",
    }
}

fn word(term: &Term) -> Name {
    match (first_function(term), &term.node) {
        (Some(function), _) => function.clone(),
        (_, TermKind::Constructor(application)) if !application.name.is_empty() => application.name.clone(),
        (_, TermKind::Integer(value @ 0..)) => format_smolstr!("{value}"),
        _ => Name::new_static("value"),
    }
}
