//! Reads `#sort`, and the sorted forms of `#function`, `#predicate` and `#variable`.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;
use std::fmt::Display;

use super::members::Members;
use crate::diagnostic::{self, Diagnostic};
use crate::rewrite::constants::Constants;
use crate::rewrite::functions::Functions;
use crate::rewrite::{codes, pools};
use crate::source::{Span, Spanned};
use crate::syntax::ast::{Directive, Name, Signature, Term, TermKind};

/// A rank lists the sorts of the arguments, and for a function then its range. Its span is its declaration's.
pub type Rank = Spanned<Vec<Name>>;

#[derive(Default)]
pub struct Declarations {
    pub sorts: BTreeMap<Name, Sort>,
    pub functions: BTreeMap<Signature, Rank>,
    pub predicates: BTreeMap<Signature, Rank>,
    pub variables: BTreeMap<Name, Spanned<Name>>,
}

pub struct Sort {
    pub span: Span,
    pub predicate: Name,
    /// The members as listed, with constants replaced and pools expanded.
    pub written: Vec<Term>,
    /// Unknown after an error in the list.
    pub members: Option<Members>,
}

impl Declarations {
    pub fn read(
        directives: &[Spanned<Directive>],
        constants: &Constants,
        functions: &Functions,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Self {
        let mut this = Self::default();
        for directive in directives {
            if let Directive::Sort { name, members } = &directive.node {
                let sort = Sort::read(name, members, constants, functions, diagnostics);
                declare(&mut this.sorts, name.node.clone(), sort, |sort| sort.span, diagnostics);
            }
        }
        for Spanned { node, span } in directives {
            match node {
                Directive::SortedFunction { name, domain, range } => {
                    let rank = this.rank(domain.iter().chain([range]), *span, diagnostics);
                    declare(&mut this.functions, signature(name, domain), rank, |it| it.span, diagnostics);
                }
                Directive::SortedPredicate { name, domain } => {
                    let rank = this.rank(domain.iter(), *span, diagnostics);
                    declare(&mut this.predicates, signature(name, domain), rank, |it| it.span, diagnostics);
                }
                Directive::SortedVariables { names, sort } => {
                    this.require_sort(sort, diagnostics);
                    for name in names {
                        let sort = Spanned::new(sort.node.clone(), name.span);
                        declare(&mut this.variables, name.node.clone(), sort, |it| it.span, diagnostics);
                    }
                }
                _ => {}
            }
        }
        // A stand-in for each unknown sort keeps its variables from being reported as unsafe too.
        for Spanned { node: name, span } in this.variables.values() {
            let written = vec![Term::new(TermKind::Integer(0), *span)];
            this.sorts.entry(name.clone()).or_insert(Sort {
                span: *span,
                predicate: name.clone(),
                written,
                members: None,
            });
        }
        this
    }

    fn rank<'a>(
        &self,
        sorts: impl Iterator<Item = &'a Spanned<Name>>,
        span: Span,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Rank {
        let names = sorts.inspect(|sort| self.require_sort(sort, diagnostics)).map(|sort| sort.node.clone());
        Spanned::new(names.collect(), span)
    }

    fn require_sort(&self, Spanned { node: name, span }: &Spanned<Name>, diagnostics: &mut Vec<Diagnostic>) {
        if self.sorts.contains_key(name) {
            return;
        }
        let similar = diagnostic::closest(name, self.sorts.keys().map(Name::as_str));
        let help = match similar {
            Some(similar) => format!("did you mean `{similar}`?"),
            None => format!("list its members: `#sort {name} = {{ ... }}.`"),
        };
        let error = Diagnostic::new(&codes::UNKNOWN_SORT, format!("there is no sort `{name}`"));
        diagnostics
            .push(error.label(*span, "no `#sort` declares this").help(help).fixes(similar.map(|it| (*span, it))));
    }
}

impl Sort {
    fn read(
        name: &Spanned<Name>,
        listed: &[Term],
        constants: &Constants,
        functions: &Functions,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Self {
        let (mut written, mut sets) = (Vec::new(), Some(Vec::new()));
        for mut term in listed.iter().cloned() {
            pools::lift_in_term(&mut term);
            constants.replace(&mut term);
            let is_evaluable = |kind: &TermKind| matches!(kind, TermKind::Constructor(it) if functions.is_evaluable(&it.name, it.arguments.len()));
            match Members::of(&term).filter(|_| !term.contains(is_evaluable)) {
                Some(set) => {
                    sets.iter_mut().for_each(|sets| sets.push(set.clone()));
                    written.extend(pools::members_of(term));
                }
                None => {
                    sets = None;
                    written.push(Term::new(TermKind::Integer(0), term.span));
                    diagnostics.push(
                        Diagnostic::new(
                            &codes::INVALID_SORT,
                            format!("a member of sort `{}` has no fixed value", name.node),
                        )
                        .label(term.span, "not a ground term, or one with too many values")
                        .help("list names, strings, integers, intervals, or constructors over those"),
                    );
                }
            }
        }
        let mut members = sets.map(Members::union);
        if members.take_if(|members| members.spellings().next().is_none()).is_some() {
            diagnostics.push(
                Diagnostic::new(&codes::INVALID_SORT, format!("sort `{}` is empty", name.node))
                    .label(name.span, "no function could take a value in it")
                    .help("give it a member"),
            );
        }
        Self { span: name.span, predicate: name.node.clone(), written, members }
    }
}

fn signature(name: &Spanned<Name>, domain: &[Spanned<Name>]) -> Signature {
    Signature { name: name.node.clone(), arity: domain.len(), negated: false }
}

fn declare<K: Ord + Display, V>(
    table: &mut BTreeMap<K, V>,
    key: K,
    value: V,
    span_of: impl Fn(&V) -> Span,
    diagnostics: &mut Vec<Diagnostic>,
) {
    match table.entry(key) {
        Entry::Vacant(place) => {
            place.insert(value);
        }
        Entry::Occupied(first) => diagnostics.push(
            Diagnostic::new(&codes::SORT_REDECLARED, format!("`{}` is declared twice", first.key()))
                .label(span_of(&value), "declared again here")
                .label(span_of(first.get()), "first declared here")
                .help("keep one declaration, or rename one of the two"),
        ),
    }
}
