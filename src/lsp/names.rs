//! What a name means in the program that a request is about.

use std::cell::OnceCell;
use std::rc::Rc;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::check::Check;
use super::document::Document;
use super::index::{Occurrence, Role};
use super::workspace::Workspace;
use crate::source::FileId;
use crate::syntax::ast::{Name, Signature};

/// Where a term is several of these, the first counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Kind {
    Constant,
    Parameter,
    Function,
    Constructor,
    Predicate,
    Part,
    Variable,
}

impl Kind {
    pub fn name(self) -> &'static str {
        match self {
            Self::Constant => "constant",
            Self::Parameter => "parameter",
            Self::Function => "evaluable function",
            Self::Constructor => "constructor",
            Self::Predicate => "predicate",
            Self::Part => "program part",
            Self::Variable => "variable",
        }
    }

    /// How one of this kind is referred to.
    pub fn title(self, signature: &Signature) -> String {
        match self {
            Self::Constant | Self::Parameter | Self::Variable => signature.name.to_string(),
            _ => signature.to_string(),
        }
    }
}

#[derive(Clone, Copy, Default)]
struct Meanings {
    is_predicate: bool,
    as_term: Option<Kind>,
}

/// The file that a request names.
pub struct Subject<'a> {
    pub workspace: &'a Workspace,
    pub document: Rc<Document>,
    pub check: &'a Check,
    meanings: OnceCell<FxHashMap<(Name, usize), Meanings>>,
}

pub type Found = Vec<(Rc<Document>, Occurrence)>;

impl<'a> Subject<'a> {
    pub fn new(workspace: &'a Workspace, document: Rc<Document>, check: &'a Check) -> Self {
        Self { workspace, document, check, meanings: OnceCell::new() }
    }

    pub fn file(&self) -> Option<FileId> {
        self.check.file_of(&self.document.path)
    }

    /// The files that were checked together, and any that a faulty one has kept from being reached.
    pub fn program(&self) -> Vec<Rc<Document>> {
        let checked = self.check.paths.iter().filter_map(|(_, path)| self.workspace.document(path));
        checked.chain(self.workspace.program(&self.document)).unique_by(|it| it.path.clone()).collect()
    }

    /// Of two that touch the place, the one that starts there.
    pub fn at(&self, offset: usize) -> Option<Occurrence> {
        self.document.index().find(offset..offset, "").max_by_key(|it| it.start)
    }

    /// The check knows the functions, but for those in statements that do not parse.
    fn meanings(&self, signature: &Signature) -> Meanings {
        let all = self.meanings.get_or_init(|| {
            let mut all = FxHashMap::<_, Meanings>::default();
            let mut note = |signature: &Signature, kind: Kind| {
                let known = all.entry((signature.name.clone(), signature.arity)).or_default();
                match kind {
                    Kind::Predicate => known.is_predicate = true,
                    _ => known.as_term = known.as_term.into_iter().chain([kind]).min(),
                }
            };
            self.check.core.functions.iter().for_each(|function| note(function, Kind::Function));
            for document in self.program() {
                for it in document.index().summary() {
                    match it.role {
                        Role::Atom => note(&it.signature, Kind::Predicate),
                        Role::Term => note(&it.signature, Kind::Constructor),
                        Role::Target => note(&it.signature, Kind::Function),
                        Role::Constant => note(&it.signature, Kind::Constant),
                        Role::Parameter => note(&it.signature, Kind::Parameter),
                        Role::Either | Role::Part | Role::Variable => {}
                    }
                }
            }
            all
        });
        all.get(&(signature.name.clone(), signature.arity)).copied().unwrap_or_default()
    }

    pub fn kind(&self, occurrence: &Occurrence) -> Kind {
        match occurrence.role {
            Role::Atom => Kind::Predicate,
            Role::Part => Kind::Part,
            Role::Variable => Kind::Variable,
            role => match self.meanings(&occurrence.signature) {
                Meanings { is_predicate: true, .. } | Meanings { as_term: None, .. } if role == Role::Either => {
                    Kind::Predicate
                }
                Meanings { as_term, .. } => as_term.unwrap_or(Kind::Constructor),
            },
        }
    }

    pub fn term_kind(&self, signature: &Signature) -> Option<Kind> {
        self.meanings(signature).as_term
    }

    /// `#show f/1.` names both the predicate and the function, if there are both.
    pub fn is_ambiguous(&self, occurrence: &Occurrence) -> bool {
        let Meanings { is_predicate, as_term } = self.meanings(&occurrence.signature);
        occurrence.role == Role::Either && is_predicate && as_term == Some(Kind::Function)
    }

    /// The occurrences in some files of what `wanted` names. `-p` counts as `p`.
    pub fn occurrences(&self, wanted: &Occurrence, documents: &[Rc<Document>]) -> Found {
        let (kind, Signature { name, arity, .. }) = (self.kind(wanted), &wanted.signature);
        if kind == Kind::Variable {
            let own = self.document.index().find(wanted.statement.clone(), name);
            let same = own
                .filter(|it| (&it.signature.name, &it.statement, it.scope) == (name, &wanted.statement, wanted.scope));
            return same.map(|it| (Rc::clone(&self.document), it)).collect();
        }
        let is_same = |it: &Occurrence| {
            (&it.signature.name, it.signature.arity) == (name, *arity)
                && (self.kind(it) == kind || (kind == Kind::Function && self.is_ambiguous(it)))
        };
        let all =
            documents.iter().flat_map(|it| it.index().find(0..it.text().len(), name).map(move |found| (it, found)));
        all.filter(|(_, it)| is_same(it)).map(|(document, it)| (Rc::clone(document), it)).collect()
    }

    /// The program, and every other that shares with it a file in which `wanted` occurs.
    pub fn reach(&self, wanted: &Occurrence) -> Vec<Rc<Document>> {
        let (mut reached, mut next) = (self.program(), 0);
        let others =
            if wanted.role == Role::Variable { Vec::new() } else { self.workspace.programs_around(&self.document) };
        while let Some(document) = reached.get(next).cloned() {
            let sharing = others.iter().filter(|program| program.iter().any(|it| it.path == document.path));
            let new = sharing.flatten().filter(|it| reached.iter().all(|known| known.path != it.path));
            let new = new.unique_by(|it| &it.path).cloned().collect_vec();
            if !new.is_empty() && !self.occurrences(wanted, &[document]).is_empty() {
                reached.extend(new);
            }
            next += 1;
        }
        reached
    }
}
