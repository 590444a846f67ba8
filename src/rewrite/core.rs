//! A program in the core language.

use std::borrow::Cow;
use std::collections::{BTreeMap, BTreeSet};

use super::Parts;
use super::predicates;
use crate::source::{Span, Spanned};
use crate::syntax::ast::{Facts, Name, Rule, Signature, Term};

/// What analysis, translation and grounding read. Its rules use the syntax tree's types, with these promises:
///
/// - Constants are replaced, every evaluable term is `TermKind::Evaluable`, and every parameter `TermKind::Parameter`.
/// - No head is `AssignAggregate` or `Default`, no literal is `Unequal` or `Connective`, an `Edge` has one pair,
///   and a head that assigns is `LiteralKind::Assign`.
/// - A variable is global when it occurs outside every element and conditional literal; else it is local to each
///   element that has it. A set's choice variable is renamed if the rule uses its name too.
/// - Pools are expanded, except in the literal of a body's conditional literal or of a disjunct with a condition,
///   where clingo does not distribute them. If such a disjunct assigns or holds an evaluable term, it has neither a
///   pool nor an interval.
/// - Intervals and `_` stay where they were written.
#[derive(Clone, Debug, Default)]
pub struct Core {
    pub rules: Vec<Rule>,
    /// They hold no constant and nothing evaluable.
    pub facts: Vec<Facts>,
    /// Every evaluable function that is declared, assigned or used. Empty after translation.
    pub functions: BTreeSet<Signature>,
    pub visibility: Visibility,
    /// Each `#show f/n.` and `#showf f/n.`, as written.
    pub shown: Vec<Spanned<Signature>>,
    /// From `#defined`.
    pub defined: BTreeSet<Signature>,
    /// From `#project f/n.`: the predicate and the function of that signature.
    pub projected: Vec<Spanned<Signature>>,
    /// Whether the program asks a query, whose instances are all that it shows.
    pub is_query: bool,
    /// After translation: each predicate that stands for a function, with that function's name.
    pub value_predicates: BTreeMap<Signature, Name>,
    /// Once rules are rewritten: where literals held evaluable terms. An undefined operation there earns no warning.
    pub partial_literals: Vec<Span>,
    pub parts: Parts,
    /// The value of each constant.
    pub constants: BTreeMap<Name, Term>,
    /// The predicates that rewriting has added to the source.
    pub hidden: Vec<Signature>,
    /// The added predicates that serve the rules of one block, and mean nothing to another instance of it.
    pub auxiliaries: BTreeSet<Signature>,
    /// The place of each `@` call.
    pub calls: Vec<Span>,
}

impl Core {
    /// Leaves what is ground when nobody asks for a part.
    pub fn keep_base(&mut self) {
        if self.parts.has_only_base() {
            return;
        }
        self.rules.retain(|rule| self.parts.is_in_base(rule.span));
        self.facts.retain(|facts| self.parts.is_in_base(facts.span()));
        self.parts = Parts::default();
    }

    pub fn base(&self) -> Cow<'_, Self> {
        let mut base = Cow::Borrowed(self);
        if !self.parts.has_only_base() {
            base.to_mut().keep_base();
        }
        base
    }

    /// Every predicate that a rule, a fact or a directive names.
    pub fn predicates(&self) -> BTreeSet<Signature> {
        let mut used = predicates::all(&self.rules, &self.facts);
        used.extend(self.visibility.predicates.listed().iter().chain(&self.defined).cloned());
        used.extend(self.projected.iter().map(|signature| signature.node.clone()));
        used
    }
}

/// Which atoms and values an answer set prints.
#[derive(Clone, Debug, Default)]
pub struct Visibility {
    pub predicates: Selection,
    pub functions: Selection,
}

#[derive(Clone, Debug)]
pub enum Selection {
    AllBut(BTreeSet<Signature>),
    Only(BTreeSet<Signature>),
}

impl Default for Selection {
    fn default() -> Self {
        Self::AllBut(BTreeSet::new())
    }
}

impl Selection {
    pub fn set(&mut self, signature: &Signature, selected: bool) {
        match (self, selected) {
            (Self::Only(listed), true) | (Self::AllBut(listed), false) => listed.insert(signature.clone()),
            (Self::Only(listed), false) | (Self::AllBut(listed), true) => listed.remove(signature),
        };
    }

    /// The signatures that are singled out, either way.
    pub fn listed(&self) -> &BTreeSet<Signature> {
        let (Self::Only(listed) | Self::AllBut(listed)) = self;
        listed
    }

    pub fn contains(&self, signature: &Signature) -> bool {
        match self {
            Self::AllBut(hidden) => !hidden.contains(signature),
            Self::Only(shown) => shown.contains(signature),
        }
    }
}
