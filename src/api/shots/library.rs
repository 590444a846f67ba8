//! The text that a solver has been given, as blocks that are ready to be ground.
//!
//! What is added between two calls is reduced and checked together, as one *batch*. It sees the constants, the
//! functions and the `#show` of earlier batches, but they do not see its own.

use std::collections::BTreeMap;
use std::mem::take;

use rustc_hash::FxHashMap;

use crate::api::Engine;
use crate::diagnostic::Diagnostic;
use crate::ground::Instance;
use crate::harmonize::harmonize;
use crate::rewrite::{self, BlockId, Core, Selection, predicates};
use crate::source::{Sources, Span, Spanned};
use crate::symbol::Symbol;
use crate::syntax::ast::{Directive, Facts, Head, Name, Rule, Statement, Term};
use crate::translate::{Audience, Style, translate_for};
use crate::{analysis, api};

#[derive(Default)]
pub struct Library {
    /// Those of the command line.
    pub constants: Vec<(Name, Term)>,
    pub pending: Vec<Statement>,
    /// The directives of earlier batches that concern later ones.
    directives: Vec<Statement>,
    /// Each without its statements.
    batches: Vec<Core>,
    blocks: Vec<Stored>,
    /// By name and number of parameters.
    parts: FxHashMap<(Name, usize), Vec<StoredId>>,
    /// What all batches declare, as the engine sees it. It has no statements.
    pub declared: Core,
    /// The same in the terms of the source.
    pub source: Core,
}

#[derive(Clone, Copy, Debug)]
pub struct StoredId(usize);

/// The statements of one block in one batch.
#[derive(Default)]
pub struct Stored {
    batch: usize,
    pub parameters: Vec<Name>,
    rules: Vec<Rule>,
    facts: Vec<Facts>,
    /// So many of the first rules are facts that no parameter changes.
    fact_rules: usize,
    is_ground: bool,
    /// As they were before they were prepared for the engine. The facts are kept twice only if that changed them.
    pub source_rules: Vec<Rule>,
    source_facts: Option<Vec<Facts>>,
}

impl Stored {
    pub fn source_facts(&self) -> &[Facts] {
        self.source_facts.as_ref().unwrap_or(&self.facts)
    }
}

fn lasts(statement: &Statement) -> bool {
    use Directive::*;
    let Statement::Directive(directive) = statement else { return false };
    matches!(
        directive.node,
        Const { .. }
            | Function(None)
            | EmptyTable { .. }
            | Show(_)
            | ShowFunction(_)
            | Hide(_)
            | Project(_)
            | NonHerbrand(_)
            | NonHerbrandVisibility { .. }
    )
}

fn is_fact(rule: &Rule) -> bool {
    let is_plain =
        matches!(&rule.node.head.node, Head::Disjunction(all) if matches!(&all[..], [one] if one.condition.is_empty()));
    is_plain && rule.node.body.is_empty() && !analysis::has_function(rule)
}

impl Library {
    /// The value of a constant, by all the text so far.
    pub fn constant(&self, name: &str) -> Option<api::Symbol> {
        let is_constant =
            |it: &&Statement| matches!(it, Statement::Directive(Spanned { node: Directive::Const { .. }, .. }));
        let definitions = self.directives.iter().chain(&self.pending).filter(is_constant).cloned().collect();
        let known = rewrite::reduce(definitions, &self.constants, &mut Vec::new()).constants;
        api::Symbol::evaluate(known.get(name).or_else(|| self.source.constants.get(name))?)
    }

    /// Makes a batch of the pending statements. If it has an error, they are dropped.
    pub fn check_pending(&mut self, engine: Engine, sources: &Sources, found: &mut Vec<Diagnostic>) {
        if self.pending.is_empty() {
            return;
        }
        let lasting: Vec<_> = self.pending.iter().filter(|it| lasts(it)).cloned().collect();
        let declare =
            |function| Statement::Directive(Spanned::new(Directive::Function(Some(function)), Span::default()));
        let functions = self.source.functions.iter().cloned().map(declare);
        let mut statements: Vec<_> = self.directives.iter().cloned().chain(functions).collect();

        statements.append(&mut self.pending);
        let mut core = rewrite::reduce(statements, &self.constants, found);
        core.defined.extend(self.source.defined.iter().cloned());
        core.shown.retain(|it| !self.source.shown.contains(it));
        analysis::check(&core, sources, found);
        found.extend(core.is_query.then(|| api::codes::several_steps("a query", None)));
        if !found.iter().any(Diagnostic::is_error) {
            self.directives.extend(lasting);
            found.extend(self.add(core, engine).err());
        }
    }

    /// Adds a batch that has been checked.
    pub fn add(&mut self, mut core: Core, engine: Engine) -> Result<(), Diagnostic> {
        self.declare(&mut core);
        let mut blocks = BTreeMap::<BlockId, Stored>::new();
        for rule in &core.rules {
            blocks.entry(core.parts.block_at(rule.span)).or_default().source_rules.push(rule.clone());
        }
        harmonize(&mut core);
        if engine == Engine::Translated && !core.functions.is_empty() {
            for facts in &core.facts {
                let block = blocks.entry(core.parts.block_at(facts.span())).or_default();
                block.source_facts.get_or_insert_default().push(facts.clone());
            }
            core = translate_for(Audience::Steps, core, Style::Normal).into_core();
            analysis::validate(&core)?;
        }
        for facts in take(&mut core.facts) {
            blocks.entry(core.parts.block_at(facts.span())).or_default().facts.push(facts);
        }
        let (facts, rules): (Vec<_>, Vec<_>) = take(&mut core.rules).into_iter().partition(is_fact);
        for (rule, is_fact) in facts.into_iter().map(|it| (it, true)).chain(rules.into_iter().map(|it| (it, false))) {
            let id = core.parts.block_at(rule.span);
            let block = blocks.entry(id).or_default();
            block.fact_rules += usize::from(is_fact && core.parts.block(id).parameters.is_empty());
            block.rules.push(rule);
        }
        for (id, stored) in blocks {
            let block = core.parts.block(id).clone();
            self.parts.entry((block.name, block.parameters.len())).or_default().push(StoredId(self.blocks.len()));
            self.blocks.push(Stored { batch: self.batches.len(), parameters: block.parameters, ..stored });
        }
        let Core { functions, visibility, projected, value_predicates, auxiliaries, partial_literals, .. } = core;
        self.declared = Core { functions, visibility, projected, value_predicates, ..Core::default() };
        self.batches.push(Core { auxiliaries, partial_literals, ..Core::default() });
        Ok(())
    }

    /// Joins what a batch declares with what the earlier ones do.
    fn declare(&mut self, core: &mut Core) {
        let source = &mut self.source;
        if let Selection::AllBut(unshown) = &mut core.visibility.predicates {
            unshown.extend(source.hidden.iter().cloned());
        }
        source.defined.extend(predicates::defined(&core.rules, &core.facts).chain(core.defined.iter().cloned()));
        source.hidden.extend(core.hidden.iter().filter(|it| !core.auxiliaries.contains(it)).cloned());
        source.shown.extend_from_slice(&core.shown);
        source.calls.extend_from_slice(&core.calls);
        (source.functions, source.constants) = (core.functions.clone(), take(&mut core.constants));
    }

    pub fn blocks_of(&self, part: &str, arity: usize) -> &[StoredId] {
        self.parts.get(&(part.into(), arity)).map_or(&[], Vec::as_slice)
    }

    pub fn block(&self, id: StoredId) -> &Stored {
        &self.blocks[id.0]
    }

    /// Facts are left out once the block has been ground.
    pub fn instance(&self, id: StoredId, arguments: &[Symbol]) -> Instance<'_> {
        let block = self.block(id);
        let (rules, facts) = if block.is_ground {
            (&block.rules[block.fact_rules..], &[][..])
        } else {
            (&block.rules[..], &block.facts[..])
        };
        let arguments = block.parameters.iter().cloned().zip(arguments.iter().copied()).collect();
        Instance { core: &self.batches[block.batch], rules, facts, arguments }
    }

    /// Tells whether this was the first time.
    pub fn note_ground(&mut self, id: StoredId) -> bool {
        !std::mem::replace(&mut self.blocks[id.0].is_ground, true)
    }
}
