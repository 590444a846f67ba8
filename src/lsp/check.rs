//! The stages of `flasp check`, on the program that an open file is part of.
//!
//! An encoding and its instance are often separate files. So what a neighbouring file defines counts as defined, and what
//! a neighbouring instance assigns is a function.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use super::document::Document;
use super::index::{Occurrence, Role};
use super::workspace::{LARGEST_ENCODING, Workspace, within_budget};
use crate::diagnostic::{self, Diagnostic};
use crate::rewrite::{self, Core, predicates, walk};
use crate::source::{FileId, Sources, Span, Spanned};
use crate::syntax::ast::{Directive, Signature, Statement, TermKind};
use crate::{analysis, read, syntax};

/// How many bytes of neighbours are read for their functions, and for a predicate that none has defined so far.
const BYTES_FOR_FUNCTIONS: u64 = 8 << 20;
const BYTES_FOR_PREDICATES: u64 = 64 << 20;

#[derive(Default)]
pub struct Check {
    pub sources: Sources,
    pub paths: Vec<(FileId, PathBuf)>,
    pub core: Core,
    pub diagnostics: Vec<Diagnostic>,
    /// The neighbours that define something for the program.
    pub suppliers: Vec<Rc<Document>>,
}

impl Check {
    pub fn run(workspace: &Workspace, document: &Rc<Document>) -> Self {
        let mut check = Self { sources: workspace.sources(), ..Self::default() };
        let (sources, found) = (&mut check.sources, &mut check.diagnostics);
        let mut statements = match read::file(sources, &workspace.root(document).path, found) {
            Ok(Some(file)) if !read::is_aspif(sources.bytes(file)) => {
                syntax::parse(sources, file, &Default::default(), found)
            }
            _ => Vec::new(),
        };
        check.paths = sources.files().filter_map(|file| Some((file, read::identity(sources.path(file)?)))).collect();
        syntax::declare_query(&mut statements, sources);

        let mut neighbours = document.path.parent().map_or_else(Vec::new, |folder| workspace.listing(folder));
        neighbours.retain(|(_, path)| check.file_of(path).is_none());
        check.declare_functions(workspace, &neighbours, &mut statements);
        check.core = rewrite::reduce_after_parsing(statements, &[], &mut check.diagnostics);
        check.declare_defined(workspace, neighbours);
        analysis::check(&check.core, &check.sources, &mut check.diagnostics);
        diagnostic::arrange(&mut check.diagnostics);
        check
    }

    pub fn file_of(&self, path: &Path) -> Option<FileId> {
        self.paths.iter().find(|(_, known)| known == path).map(|&(file, _)| file)
    }

    pub fn path_of(&self, file: FileId) -> Option<&Path> {
        self.paths.iter().find(|&&(known, _)| known == file).map(|(_, path)| path.as_path())
    }

    /// Large instances of one problem are alike, so the smallest speaks for all.
    fn declare_functions(
        &mut self,
        workspace: &Workspace,
        neighbours: &[(u64, PathBuf)],
        statements: &mut Vec<Statement>,
    ) {
        let mut wanted = unassigned_symbols(statements);
        let count = neighbours.partition_point(|file| file.0 <= LARGEST_ENCODING) + 1;
        let is_assigned =
            |neighbour: &Document, it: &Occurrence| it.role == Role::Target && !neighbour.index().has_rules;
        let nearest = within_budget(neighbours.iter().take(count).cloned(), BYTES_FOR_FUNCTIONS);
        for function in self.supplied(workspace, nearest, &mut wanted, is_assigned) {
            let directives = [Directive::Defined(function.clone()), Directive::Function(Some(function))];
            statements.extend(directives.map(|it| Statement::Directive(Spanned::new(it, Span::default()))));
        }
    }

    fn declare_defined(&mut self, workspace: &Workspace, neighbours: Vec<(u64, PathBuf)>) {
        let core = &self.core;
        let mut wanted: BTreeSet<_> = core.predicates().into_iter().chain(core.functions.iter().cloned()).collect();
        predicates::defined(&core.rules, &core.facts).for_each(|it| _ = wanted.remove(&it));
        let is_definition =
            |_: &Document, it: &Occurrence| it.is_definition && matches!(it.role, Role::Atom | Role::Target);
        let nearest = within_budget(neighbours.into_iter(), BYTES_FOR_PREDICATES);
        let supplied = self.supplied(workspace, nearest, &mut wanted, is_definition);
        self.core.defined.extend(supplied);
    }

    /// Those of the wanted signatures that one of the files has in the right way.
    fn supplied(
        &mut self,
        workspace: &Workspace,
        mut paths: impl Iterator<Item = PathBuf>,
        wanted: &mut BTreeSet<Signature>,
        counts: impl Fn(&Document, &Occurrence) -> bool,
    ) -> Vec<Signature> {
        let mut supplied = Vec::new();
        while let Some(path) = paths.next().filter(|_| !wanted.is_empty()) {
            let Some(neighbour) = workspace.document(&path) else { continue };
            let (before, offered) = (supplied.len(), neighbour.index().summary().filter(|it| counts(&neighbour, it)));
            supplied.extend(offered.filter_map(|it| wanted.take(&it.signature)));
            let is_new = supplied.len() > before && self.suppliers.iter().all(|known| known.path != path);
            self.suppliers.extend(is_new.then_some(neighbour));
        }
        supplied
    }
}

/// The symbols in the terms of rules that the program itself makes neither functions nor constants.
fn unassigned_symbols(statements: &[Statement]) -> BTreeSet<Signature> {
    let (mut symbols, mut known) = (BTreeSet::new(), BTreeSet::new());
    let nullary = |name: &syntax::ast::Name| Signature { name: name.clone(), arity: 0, negated: false };
    let mut add = |rule: &syntax::ast::Rule| {
        rule.for_each_term(|term, _| {
            term.walk(&mut |part| {
                if let TermKind::Constructor(application) = &part.node {
                    symbols.insert(application.signature());
                }
            });
        });
    };
    for statement in statements {
        match statement {
            Statement::Rule(rule) => {
                add(rule);
                walk::targets(rule, |target| _ = known.insert(target.node.signature()));
            }
            Statement::Directive(directive) => match &directive.node {
                Directive::Const { name, .. } => known.extend([nullary(&name.node)]),
                Directive::Program(block) => known.extend(block.parameters.iter().map(nullary)),
                Directive::Optimize { elements, .. } => {
                    elements.iter().for_each(|element| add(&rewrite::weak_constraint(element.clone(), false)));
                }
                _ => {}
            },
            Statement::Facts(_) => {}
        }
    }
    &symbols - &known
}
