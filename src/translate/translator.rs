//! The state of translating one rule: its conjunctions, nested as in the source, and the auxiliary rules they need.

use std::collections::BTreeSet;
use std::iter;

use rustc_hash::{FxHashMap, FxHashSet};

use super::names::Names;
use super::variables::{self, Variables};
use super::{Style, totality};
use crate::rewrite::build::{self, FreshNames};
use crate::rewrite::recursion::{Cycle, Symbol};
use crate::source::Span;
use crate::syntax::ast::{Application, BodyItem, Literal, Name, Rule, RuleKind, Scope, Term, TermKind};

pub struct Translator<'a> {
    pub style: Style,
    pub names: &'a mut Names,
    /// Present if the rule is recursive.
    pub cycle: Option<Cycle<'a>>,
    pub span: Span,
    pub fresh: FreshNames,
    /// The variables that the user wrote.
    pub written: FxHashSet<Name>,
    pub globals: BTreeSet<Name>,
    /// The evaluable terms that are written more than once.
    pub repeated: FxHashSet<Term>,
    /// Closed frames are kept, since auxiliary rules borrow literals from them. The first is the rule's body.
    pub frames: Vec<Frame>,
    pub current: FrameId,
    pub definitions: Vec<Definition>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct FrameId(pub usize);

/// A place in a frame: the index of a source literal, or one past them all for the head.
#[derive(Clone, Copy)]
pub struct Position {
    pub frame: FrameId,
    pub index: usize,
}

/// A conjunction being flattened: a body, a condition or a negated literal.
#[derive(Default)]
pub struct Frame {
    pub kind: FrameKind,
    pub parent: Option<Position>,
    /// The source literal at hand, and what it states.
    pub index: usize,
    pub topic: Name,
    pub conjuncts: Vec<Conjunct>,
    /// The evaluable terms that have a value wherever this conjunction holds.
    pub values: FxHashMap<Application, Term>,
    /// The variables that are integers wherever it holds.
    pub integers: FxHashSet<Name>,
    /// For each variable, the conjuncts that have it.
    pub occurrences: FxHashMap<Name, Vec<usize>>,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum FrameKind {
    /// Ends up as the body of a rule.
    #[default]
    Body,
    /// The same, but it evaluates all its terms anew, so that it needs no value from outside.
    Isolated,
    /// The condition of an element or of a conditional literal.
    Condition,
}

pub struct Conjunct {
    pub item: BodyItem,
    pub variables: Variables,
    pub role: Role,
    /// Whether it is an atom that may depend on the rule's head.
    pub recursive: bool,
    pub index: usize,
    pub topic: Name,
}

#[derive(Clone, PartialEq, Eq)]
pub enum Role {
    Plain,
    /// `holds_f(t,V)` for a new variable `V`.
    Defines(Name),
    /// `holds_f(t,u)` for a given `u`.
    Matches(Term),
    /// An atom of an auxiliary predicate, which no auxiliary rule may borrow.
    Auxiliary,
    /// An atom that binds variables of the conjunction from outside it, such as the literal of an element.
    Context,
}

/// An auxiliary rule, which may still lack literals that bind its parameters.
pub struct Definition {
    pub head: Literal,
    pub body: Vec<BodyItem>,
    pub parameters: Variables,
    pub used_at: Position,
}

impl<'a> Translator<'a> {
    pub const BODY: FrameId = FrameId(0);

    /// The rules that stand for `rule`.
    pub fn translate(mut rule: Rule, style: Style, names: &'a mut Names, cycle: Option<Cycle<'a>>) -> Vec<Rule> {
        let (mut written, mut seen, mut repeated) = (FxHashSet::default(), FxHashSet::default(), FxHashSet::default());
        rule.for_each_term(|term, _| {
            term.walk(&mut |term| match &term.node {
                TermKind::Variable(name) => written.extend([name.clone()]),
                TermKind::Evaluable(_) if !seen.insert(term) => repeated.extend([term.clone()]),
                _ => {}
            });
        });
        let (mut fresh, globals) = (FreshNames::variables_for(&rule), rule.global_variables());
        variables::separate_locals(&mut rule, &globals, &mut fresh);

        let (span, frames, definitions) = (rule.span, vec![Frame::default()], Vec::new());
        let current = Self::BODY;
        let mut this =
            Self { style, names, cycle, span, fresh, written, globals, repeated, frames, current, definitions };
        let RuleKind { head, body } = rule.node;
        let main = this.rules(head, body);
        let mut rules: Vec<Rule> = this.definitions.iter().map(|definition| this.complete(definition)).collect();
        rules.splice(..0, main);
        rules.iter_mut().for_each(|rule| variables::renumber(rule, &this.written));
        rules
    }

    pub fn frame(&mut self) -> &mut Frame {
        &mut self.frames[self.current.0]
    }

    pub fn position(&self) -> Position {
        Position { frame: self.current, index: self.frames[self.current.0].index }
    }

    /// Starts a conjunction inside the current one. `close` ends it.
    pub fn open(&mut self, kind: FrameKind) {
        let (parent, topic) = (Some(self.position()), self.frame().topic.clone());
        self.current = FrameId(self.frames.len());
        self.frames.push(Frame { kind, parent, topic, ..Frame::default() });
    }

    /// The position and those around it, from the inside out.
    pub fn outwards(&self, from: Position) -> impl Iterator<Item = (&Frame, Position)> {
        iter::successors(Some(from), |at| self.frames[at.frame.0].parent).map(|at| (&self.frames[at.frame.0], at))
    }

    pub fn known_value(&self, term: &Application) -> Option<&Term> {
        for (frame, _) in self.outwards(self.position()) {
            if frame.values.contains_key(term) || frame.kind == FrameKind::Isolated {
                return frame.values.get(term);
            }
        }
        None
    }

    /// Whether the variable has its value from the conjunction at `from` or from one around it.
    pub fn is_visible(&self, name: &Name, from: Position) -> bool {
        self.globals.contains(name) || self.outwards(from).any(|(frame, _)| frame.occurrences.contains_key(name))
    }

    pub fn is_integer(&self, name: &Name) -> bool {
        self.outwards(self.position()).any(|(frame, _)| frame.integers.contains(name))
    }

    /// Whether no operation in `term` can be undefined where the current conjunction holds.
    pub fn is_total(&self, term: &Term) -> bool {
        totality::is_total(term, &|name| self.is_integer(name))
    }

    /// Whether an auxiliary predicate may stand for positive literals here. In a recursive condition it would be
    /// minimised along with the rest, and change the answer sets.
    pub fn allows_auxiliaries(&self) -> bool {
        self.cycle.is_none() || self.frames[self.current.0].kind != FrameKind::Condition
    }

    pub fn is_recursive(&self, symbol: &Symbol) -> bool {
        self.cycle.is_some_and(|cycle| cycle.contains(symbol))
    }

    /// The variables of an item of the current conjunction, without those that are local to its elements.
    pub fn free_variables(&self, item: &BodyItem) -> Variables {
        let mut free = Variables::default();
        item.for_each_term(|term, scope| {
            term.for_each_variable(|name| {
                if scope == Scope::Global || self.is_visible(name, self.position()) {
                    free.insert(name);
                }
            });
        });
        free
    }

    pub fn push(&mut self, item: BodyItem, role: Role, recursive: bool) {
        let variables = self.free_variables(&item);
        let frame = self.frame();
        for name in variables.iter() {
            frame.occurrences.entry(name.clone()).or_default().push(frame.conjuncts.len());
        }
        frame.conjuncts.push(Conjunct {
            item,
            variables,
            role,
            recursive,
            index: frame.index,
            topic: frame.topic.clone(),
        });
    }

    /// An atom of a new predicate that holds when one of `bodies` does.
    pub fn define(&mut self, stem: &str, parameters: Variables, bodies: Vec<Vec<BodyItem>>, span: Span) -> Literal {
        let name = self.names.auxiliary(stem, parameters.len());
        let head = build::atom(name, parameters.terms(span), span);
        let used_at = self.position();
        let define = |body| Definition { head: head.clone(), body, parameters: parameters.clone(), used_at };
        self.definitions.extend(bodies.into_iter().map(define));
        head
    }
}
