//! Where the names and the variables of one file stand. What a name means depends on the whole program: see `names`.

use std::ops::Range;
use std::sync::Arc;

use itertools::Itertools;

use super::guess;
use crate::rewrite::walk::{self, Place};
use crate::rewrite::{pools, weak_constraint};
use crate::source::{Span, Spanned};
use crate::syntax::ast::{
    Application, Atom, Directive, Facts, Head, LiteralKind, Name, Relation, Rule, Sign, Signature, Statement, Term,
    TermKind,
};
use crate::syntax::{self, Passage, Piece, TokenKind};

/// What a word is by its place alone.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Atom,
    Term,
    /// A term that is assigned, or declared as a function.
    Target,
    /// An atom or a term: in `#show f/1.`, or in a statement that does not parse.
    Either,
    /// In `#const`.
    Constant,
    /// In `#program`.
    Parameter,
    Part,
    Variable,
}

#[derive(Clone, Debug)]
pub struct Occurrence {
    pub start: usize,
    /// Where a pool gives a name several arities, it has an occurrence for each.
    pub signature: Signature,
    pub role: Role,
    pub is_definition: bool,
    pub statement: Range<usize>,
    /// Tells apart the variables of one statement that have the same name.
    pub scope: usize,
}

impl Occurrence {
    pub fn range(&self) -> Range<usize> {
        self.start..self.start + self.signature.name.len()
    }
}

#[derive(Default)]
pub struct Index {
    text: Arc<str>,
    /// In order, without those in long runs of facts. They are found when they are asked for.
    listed: Vec<Occurrence>,
    facts: Vec<Span>,
    /// Those in the first fact of each predicate and function of a run.
    first_facts: Vec<Occurrence>,
    pub constructors_in_facts: Vec<Signature>,
    pub includes: Vec<(Name, Range<usize>)>,
    pub has_rules: bool,
}

impl Index {
    pub fn of(text: Arc<str>) -> Self {
        let mut index = Self { text: Arc::clone(&text), ..Self::default() };
        syntax::survey(&text, &mut |piece| match piece {
            Piece::Facts(facts) => index.add_facts(facts),
            Piece::Statement(statement, passage) => {
                Indexer { index: &mut index, passage, span: statement.span(), scope: 0 }.add(*statement)
            }
            Piece::Faulty(passage, length) => {
                index.listed.extend(guess::occurrences(passage, length));
                index.includes.extend(guess::include(passage));
            }
        });
        index.listed.sort_by_key(|it| (it.start, it.signature.arity, !it.is_definition));
        index.listed.dedup_by_key(|it| (it.start, it.signature.arity));
        index
    }

    fn add_facts(&mut self, facts: Facts) {
        let firsts =
            facts.predicates.iter().chain(&facts.functions).flat_map(|first| self.in_fact(first.span)).collect_vec();
        self.first_facts.extend(firsts);
        let named = facts.constructors.iter().map(|&it| facts.signature(it)).filter(|it| !it.name.is_empty());
        self.constructors_in_facts.extend(named);
        self.facts.extend(facts.spans);
    }

    fn in_fact(&self, fact: Span) -> Vec<Occurrence> {
        let mut passage = Passage::default();
        passage.read(fact.file, &self.text, fact.start as usize);
        guess::occurrences(&passage, passage.text.len())
    }

    /// All but those of repetitive facts, in no order. Each predicate and function has its first definition among them.
    pub fn summary(&self) -> impl Iterator<Item = &Occurrence> {
        self.listed.iter().chain(&self.first_facts)
    }

    /// Those that touch a range and whose names contain a text, in order.
    pub fn find(&self, range: Range<usize>, part: &str) -> impl Iterator<Item = Occurrence> {
        let Range { start, end } = range;
        let listed = self.listed[self.listed.partition_point(|it| it.range().end < start)..].iter().cloned();
        let facts = self.facts[self.facts.partition_point(|fact| (fact.end as usize) < start)..].iter();
        let facts =
            facts.take_while(move |it| it.start as usize <= end).filter(move |it| self.text[it.range()].contains(part));
        let all = listed.merge_by(facts.flat_map(|&fact| self.in_fact(fact)), |a, b| a.start <= b.start);
        all.take_while(move |it| it.start <= end)
            .filter(move |it| start <= it.range().end && it.signature.name.contains(part))
    }
}

/// Lists the occurrences of a statement that has parsed.
struct Indexer<'a> {
    index: &'a mut Index,
    passage: &'a Passage,
    span: Span,
    scope: usize,
}

impl Indexer<'_> {
    fn add(&mut self, statement: Statement) {
        match statement {
            Statement::Rule(rule) => self.rule(rule),
            Statement::Facts(facts) => self.index.add_facts(facts),
            Statement::Directive(directive) => self.directive(directive.node),
        }
    }

    fn directive(&mut self, directive: Directive) {
        let unary = |name: &Spanned<Name>| Signature { name: name.node.clone(), arity: 1, negated: false };
        let mut sorts = Vec::new();
        match directive {
            Directive::Const { name, value, .. } => {
                self.push(name.span, &name.node, 0, Role::Constant, true);
                self.term(&value);
            }
            Directive::Function(Some(function)) | Directive::NonHerbrand(Some(function)) => {
                self.signature(function, Role::Target, true);
            }
            Directive::ShowFunction(function) | Directive::NonHerbrandVisibility { signature: Some(function), .. } => {
                self.signature(function, Role::Term, false);
            }
            Directive::Show(Some(it)) | Directive::Hide(Some(it)) | Directive::Defined(it) | Directive::Project(it) => {
                self.signature(it, Role::Either, false);
            }
            Directive::Optimize { elements, .. } => {
                elements.into_iter().for_each(|element| self.rule(weak_constraint(element, false)));
            }
            Directive::Include(path) => self.index.includes.push((path, self.span.range())),
            Directive::Program(block) => {
                let words = self.passage.tokens.iter().filter(|token| token.kind == TokenKind::Word);
                for (token, parameter) in words.rev().zip(block.parameters.iter().rev()) {
                    self.push(self.passage.span(token.range()), parameter, 0, Role::Parameter, true);
                }
                self.signature(
                    Signature { name: block.name, arity: block.parameters.len(), negated: false },
                    Role::Part,
                    true,
                );
            }
            Directive::Query(atoms) => {
                atoms.iter().for_each(|atom| self.atom(atom, false));
                atoms.iter().flat_map(|atom| &atom.node.application.arguments).for_each(|term| self.term(term));
            }
            Directive::Sort { name, members } => {
                self.push_signature(name.span, unary(&name), Role::Atom, true);
                members.iter().for_each(|member| self.term(member));
            }
            Directive::SortedFunction { name, domain, range } => {
                self.push(name.span, &name.node, domain.len(), Role::Target, true);
                sorts.extend(domain.into_iter().chain([range]));
            }
            Directive::SortedPredicate { name, domain } => {
                self.push(name.span, &name.node, domain.len(), Role::Atom, true);
                sorts = domain;
            }
            Directive::SortedVariables { names, sort } => {
                names.iter().for_each(|name| self.push(name.span, &name.node, 0, Role::Variable, true));
                sorts.push(sort);
            }
            _ => {}
        }
        sorts.iter().for_each(|sort| self.push_signature(sort.span, unary(sort), Role::Atom, false));
    }

    fn rule(&mut self, mut rule: Rule) {
        self.index.has_rules |= !rule.node.body.is_empty();
        if let Head::External { atom, .. } = &rule.node.head.node {
            self.atom(atom, true);
        }
        walk::atoms(&rule, |atom, _| self.atom(atom, false));
        walk::targets(&rule, |target| self.application(target.span, &target.node, Role::Target, true));
        walk::literals(&rule, |literal, place| match &literal.node.kind {
            _ if (place, literal.node.sign) != (Place::Head, Sign::Positive) => {}
            LiteralKind::Atom(atom) => self.atom(atom, true),
            LiteralKind::Comparison(Term { node: TermKind::Constructor(left), span }, links) if matches!(&links[..], [link] if link.relation == Relation::Equal) =>
            {
                self.application(*span, left, Role::Target, true);
            }
            _ => {}
        });

        // Of two occurrences at one place the first is kept, so the local variables go first.
        let (globals, own) = (rule.global_variables(), rule.span.start as usize);
        let mut count = 0;
        walk::elements_mut(&mut rule, |terms, literal, condition, _| {
            let mut terms = terms.iter().collect_vec();
            literal.into_iter().chain(&*condition).for_each(|literal| literal.for_each_term(|term| terms.push(term)));
            count += 1;
            self.scope = own + count;
            terms.into_iter().for_each(|term| {
                term.walk(&mut |part| match &part.node {
                    TermKind::Variable(name) if !globals.contains(name) => self.term(part),
                    _ => {}
                });
            });
        });
        self.scope = own;
        rule.for_each_term(|term, _| self.term(term));
    }

    fn atom(&mut self, atom: &Atom, is_definition: bool) {
        pools::signatures(atom)
            .for_each(|signature| self.push_signature(atom.span, signature, Role::Atom, is_definition));
    }

    fn term(&mut self, term: &Term) {
        term.walk(&mut |part| match &part.node {
            TermKind::Variable(name) => self.push(part.span, name, 0, Role::Variable, false),
            TermKind::Constructor(application) => self.application(part.span, application, Role::Term, false),
            _ => {}
        });
    }

    fn application(&mut self, span: Span, application: &Application, role: Role, is_definition: bool) {
        if !application.name.is_empty() && !application.name.starts_with('@') {
            pools::arities(application)
                .into_iter()
                .for_each(|it| self.push(span, &application.name, it, role, is_definition));
        }
    }

    /// It has no span of its own, and may touch the keyword, as in `#showp/1.`
    fn signature(&mut self, signature: Signature, role: Role, is_definition: bool) {
        let text = self.passage.snippet(self.span);
        let heading = text[..text.find(['/', '(', '.']).unwrap_or(text.len())].trim_end();
        let start = self.span.start + heading.len().saturating_sub(signature.name.len()) as u32;
        self.push_signature(Span { start, ..self.span }, signature, role, is_definition);
    }

    fn push(&mut self, span: Span, name: &Name, arity: usize, role: Role, is_definition: bool) {
        self.push_signature(span, Signature { name: name.clone(), arity, negated: false }, role, is_definition);
    }

    /// Only signs and brackets stand before the name in `span`.
    fn push_signature(&mut self, span: Span, signature: Signature, role: Role, is_definition: bool) {
        let start = span.start as usize;
        let written =
            start.checked_sub(self.passage.offset).and_then(|at| self.passage.text.get(at..at + span.range().len()));
        if let Some(before) = written.and_then(|written| written.find(signature.name.as_str())) {
            let (statement, scope) = (self.span.range(), self.scope);
            self.index.listed.push(Occurrence {
                start: start + before,
                signature,
                role,
                is_definition,
                statement,
                scope,
            });
        }
    }
}
