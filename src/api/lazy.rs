//! A search of the lazy engine. Its terms grow as it goes, so each answer set takes a copy of those that it shows.

use rustc_hash::FxHashMap;

use super::catalogue::Catalogue;
use super::diagnostics::Reporter;
use super::{Diagnostic, Error, Options, Profile, on_large_stack};
use crate::ground::codes::NOT_LAZY;
use crate::ground::on_demand::{OnDemand, uncovered};
use crate::program::{Decoder, Form, Output};
use crate::rewrite::Core;
use crate::solve::{self, Choose, EnumMode, LazySearch};
use crate::symbol::{Symbol, Symbols, Text, View};

pub(super) struct Lazy {
    search: LazySearch<OnDemand>,
    reporter: Reporter,
}

impl Lazy {
    /// Fails, and names the cause, if the engine lacks something that the source program or the options ask for.
    pub fn check(core: &Core, options: &Options, reporter: &Reporter) -> Result<(), Error> {
        let asked = [
            (core.is_query, "queries"),
            (options.enum_mode != EnumMode::Auto, "brave or cautious reasoning (`--enum-mode`)"),
            (options.project, "`--project`"),
            (options.preference.is_some(), "`--enum-mode=domRec`"),
            (options.threads > 1, "threads (`-t`)"),
            (options.lookahead.is_some(), "`--lookahead`"),
            (options.choose == Choose::Supported, "`--choose`"),
        ];
        let mut errors = uncovered(core);
        errors.extend(asked.into_iter().filter(|&(is_asked, _)| is_asked).map(|(_, what)| {
            crate::diagnostic::Diagnostic::new(&NOT_LAZY, format!("the lazy engine does not cover {what}"))
                .help("solve this program with `--engine direct`")
        }));
        if errors.is_empty() { Ok(()) } else { Err(reporter.error(errors)) }
    }

    /// Takes a translated program.
    pub fn new(core: Core, options: &Options, reporter: Reporter) -> Result<Self, Error> {
        let grounder = OnDemand::new(core, &options.for_grounder(), options.control());
        let grounder = grounder.map_err(|error| reporter.error([error]))?;
        Ok(Self { search: LazySearch::new(grounder, &options.for_solver(false), options.control()), reporter })
    }

    /// What the next answer set shows, all of it as facts. It is left empty without `with_items`.
    pub fn advance(&mut self, with_items: bool) -> Result<Option<Catalogue>, Error> {
        let is_found = on_large_stack(|| self.search.next_model()).map_err(|error| self.reporter.error([error]))?;
        let Some(grounder) = self.search.grounder().filter(|_| is_found) else { return Ok(None) };
        let mut output = if with_items { grounder.output() } else { Output::default() };
        let mut copier = Copier { from: grounder.symbols(), to: Symbols::default(), copies: FxHashMap::default() };
        for table in &mut output.tables {
            if let Form::Atom { name, .. } | Form::Value { name } = &mut table.form {
                *name = copier.text(*name);
            }
            table.rows.iter_mut().for_each(|symbol| *symbol = copier.symbol(*symbol));
        }
        Ok(Some(Catalogue::new(output, copier.to, Decoder::default(), 0)))
    }

    /// Those raised since the last call.
    pub fn take_warnings(&mut self) -> Vec<Diagnostic> {
        self.reporter.publish(self.search.grounder().map(OnDemand::take_warnings).unwrap_or_default())
    }

    pub fn summary(&self) -> solve::Summary {
        self.search.summary()
    }

    /// The ground program is what has been ground so far.
    pub fn statistics(&mut self) -> Profile {
        let search = self.search.summary();
        let rule_costs = self.search.grounder().map(|grounder| grounder.costs()).unwrap_or_default();
        Profile { rules: search.constraints, atoms: search.variables, rule_costs, search, ..Profile::default() }
    }
}

/// Copies terms from one store to another, without recursion.
struct Copier<'a> {
    from: &'a Symbols,
    to: Symbols,
    copies: FxHashMap<Symbol, Symbol>,
}

impl Copier<'_> {
    fn text(&mut self, text: Text) -> Text {
        self.to.intern_text(self.from.text(text))
    }

    fn symbol(&mut self, root: Symbol) -> Symbol {
        let (mut pending, mut top) = (Vec::new(), root);
        loop {
            if let Some(copy) = self.copy_of(root) {
                return copy;
            }
            let copy = self.layer(top, &mut pending);
            self.copies.extend(copy.map(|copy| (top, copy)));
            top = pending.pop().unwrap_or(root);
        }
    }

    /// Copies a term whose children have been copied. Otherwise it stacks the term, and those children above it.
    fn layer(&mut self, symbol: Symbol, pending: &mut Vec<Symbol>) -> Option<Symbol> {
        let mut children = |children: &[Symbol]| {
            let copied: Option<Vec<Symbol>> = children.iter().map(|&child| self.copy_of(child)).collect();
            if copied.is_none() {
                pending.push(symbol);
                pending.extend(children.iter().filter(|&&child| self.copy_of(child).is_none()));
            }
            copied
        };
        Some(match self.from.view(symbol) {
            View::Infimum | View::Supremum | View::EmptyList => symbol,
            View::Integer(value) => self.to.integer(value),
            View::String(content) => {
                let content = self.text(content);
                self.to.string(content)
            }
            View::Function { name, negated, arguments } => {
                let (arguments, name) = (children(arguments)?, self.text(name));
                self.to.function(name, negated, &arguments)
            }
            View::Cons(head, tail) => {
                let parts = children(&[head, tail])?;
                self.to.cons(parts[0], parts[1])
            }
            View::Set(members) => {
                let members = children(members)?;
                self.to.set(members)
            }
        })
    }

    fn copy_of(&self, symbol: Symbol) -> Option<Symbol> {
        symbol.as_small().map(|_| symbol).or_else(|| self.copies.get(&symbol).copied())
    }
}
