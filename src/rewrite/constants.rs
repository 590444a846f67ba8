//! Constants, from `#const` and from the command line.

use std::collections::BTreeMap;

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::FxHashMap;

use super::{codes, walk};
use crate::diagnostic::Diagnostic;
use crate::order;
use crate::source::{Span, Spanned};
use crate::syntax::ast::{Directive, Name, Rule, Term, TermKind};

/// Later stages recurse over terms, so constants may not nest deeper than source text.
const MAX_DEPTH: usize = 1000;
/// Constants that each use the one before twice double in size at every step.
const MAX_SIZE: usize = 1_000_000;

#[derive(Default)]
pub struct Constants {
    values: FxHashMap<Name, Value>,
}

/// A term with the constants in it replaced.
struct Value {
    term: Term,
    depth: usize,
    size: usize,
}

struct Definition<'a> {
    name: &'a Name,
    value: &'a Term,
    span: Span,
    rank: Rank,
}

/// Which of two definitions of a name wins.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Rank {
    Default,
    Override,
    CommandLine,
}

impl Constants {
    pub fn resolve(
        directives: &[Spanned<Directive>],
        command_line: &[(Name, Term)],
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Self {
        let definitions = winners(definitions(directives, command_line), diagnostics);
        let numbers: FxHashMap<&Name, usize> = definitions.iter().zip(0..).map(|(it, n)| (it.name, n)).collect();
        let mut uses = DiGraph::<(), ()>::new();
        let nodes: Vec<NodeIndex> = definitions.iter().map(|_| uses.add_node(())).collect();
        for (definition, &user) in definitions.iter().zip(&nodes) {
            definition.value.walk(&mut |term| {
                if let Some(&used) = bare_name(term).and_then(|name| numbers.get(name)) {
                    uses.add_edge(user, nodes[used], ());
                }
            });
        }

        let mut constants = Self::default();
        for mut component in kosaraju_scc(&uses) {
            order::sort_by(&mut component, Ord::cmp);
            if let [only] = component[..] {
                let definition = &definitions[only.index()];
                constants.define(definition, diagnostics);
                // clingo unfolds a constant that mentions itself once.
                if uses.contains_edge(only, only) {
                    constants.define(definition, diagnostics);
                }
            } else {
                diagnostics.push(cycle(component.iter().map(|node| &definitions[node.index()])));
            }
        }
        constants
    }

    fn define(&mut self, definition: &Definition, diagnostics: &mut Vec<Diagnostic>) {
        let (depth, size) = self.measure(definition.value);
        let mut term = definition.value.clone();
        let value = if depth > MAX_DEPTH || size > MAX_SIZE {
            diagnostics.push(
                Diagnostic::new(&codes::CONSTANT_TOO_LARGE, format!("the value of `{}` is too large", definition.name))
                    .label(definition.span, format!("{size} terms, nested {depth} deep"))
                    .note(format!("a constant may hold {MAX_SIZE} terms, nested {MAX_DEPTH} deep"))
                    .help("build the value with a rule instead"),
            );
            Value { term: Term::new(TermKind::Integer(0), term.span), depth: 1, size: 1 }
        } else {
            self.replace(&mut term);
            Value { term, depth, size }
        };
        self.values.insert(definition.name.clone(), value);
    }

    /// The depth and the size that `term` has once its constants are replaced.
    fn measure(&self, term: &Term) -> (usize, usize) {
        if let Some(value) = self.value_of(term) {
            return (value.depth, value.size);
        }
        let (mut depth, mut size) = (1, 1);
        term.for_each_child(|child| {
            let (child_depth, child_size) = self.measure(child);
            (depth, size) = (depth.max(child_depth + 1), size + child_size);
        });
        (depth, size)
    }

    fn value_of(&self, term: &Term) -> Option<&Value> {
        self.values.get(bare_name(term)?)
    }

    pub fn into_values(self) -> BTreeMap<Name, Term> {
        self.values.into_iter().map(|(name, value)| (name, value.term)).collect()
    }

    pub fn defines(&self, name: &Name) -> bool {
        self.values.contains_key(name)
    }

    /// Each part of a value takes the span of the name that it replaces, so that errors point at the rule.
    pub fn replace(&self, term: &mut Term) {
        term.walk_mut(&mut |term| {
            if let Some(value) = self.value_of(term) {
                let span = term.span;
                *term = value.term.clone();
                term.walk_mut(&mut |part| part.span = span);
            }
        });
    }

    pub fn replace_in_rule(&self, rule: &mut Rule, diagnostics: &mut Vec<Diagnostic>) {
        if self.values.is_empty() {
            return;
        }
        rule.for_each_term_mut(|term, _| self.replace(term));
        walk::targets(rule, |target| {
            let name = &target.node.name;
            if let Some(value) = self.values.get(name).filter(|_| target.node.arguments.is_empty()) {
                diagnostics.push(
                    Diagnostic::new(
                        &codes::CONSTANT_ASSIGNED,
                        format!("`{name}` is a constant and cannot be assigned"),
                    )
                    .label(target.span, "assigned here")
                    .label(value.term.span, "its value as a constant")
                    .help("rename the function or the constant"),
                );
            }
        });
    }
}

fn bare_name(term: &Term) -> Option<&Name> {
    match &term.node {
        TermKind::Constructor(application) if application.arguments.is_empty() => Some(&application.name),
        _ => None,
    }
}

fn definitions<'a>(
    directives: &'a [Spanned<Directive>],
    command_line: &'a [(Name, Term)],
) -> impl Iterator<Item = Definition<'a>> {
    let given =
        command_line.iter().map(|(name, value)| Definition { name, value, span: value.span, rank: Rank::CommandLine });
    given.chain(directives.iter().filter_map(|directive| {
        let Directive::Const { name, value, overrides } = &directive.node else { return None };
        let rank = if *overrides { Rank::Override } else { Rank::Default };
        Some(Definition { name: &name.node, value, span: directive.span, rank })
    }))
}

/// The definition of the highest rank for each name. Two of that rank are an error.
fn winners<'a>(all: impl Iterator<Item = Definition<'a>>, diagnostics: &mut Vec<Diagnostic>) -> Vec<Definition<'a>> {
    let mut winners: Vec<Definition> = Vec::new();
    let mut places = FxHashMap::default();
    for definition in all {
        let place = *places.entry(definition.name).or_insert(winners.len());
        match winners.get_mut(place) {
            None => winners.push(definition),
            Some(earlier) if earlier.rank < definition.rank => *earlier = definition,
            Some(earlier) if earlier.rank == definition.rank => diagnostics.push(redefinition(earlier, &definition)),
            Some(_) => {}
        }
    }
    winners
}

fn redefinition(first: &Definition, second: &Definition) -> Diagnostic {
    let help = match second.rank {
        Rank::Default => "remove one definition, or put `[override]` after the one that should win",
        Rank::Override | Rank::CommandLine => "remove one definition",
    };
    Diagnostic::new(&codes::CONSTANT_REDEFINED, format!("constant `{}` is defined twice", second.name))
        .label(second.span, "defined again here")
        .label(first.span, "first defined here")
        .help(help)
}

fn cycle<'a>(members: impl Iterator<Item = &'a Definition<'a>>) -> Diagnostic {
    const SHOWN: usize = 8;
    let error = Diagnostic::new(&codes::CONSTANT_CYCLE, "constants are defined in terms of each other")
        .help("give one of them a value that does not mention the others");
    members.take(SHOWN).fold(error, |error, it| error.label(it.span, format!("`{}` is part of the cycle", it.name)))
}
