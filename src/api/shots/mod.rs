//! Multi-shot solving: a program that is ground part by part, and solved many times.

mod atoms;
mod backend;
mod driver;
mod explanation;
mod library;
mod search;

use std::fmt;
use std::path::Path;
use std::sync::Arc;

pub use self::atoms::{Literal, Status};
pub(super) use self::driver::Driver;
use self::library::{Library, StoredId};
use self::search::Shown;
use super::codes::{CLOSED_SOLVER, several_steps};
use super::diagnostics::Reporter;
use super::{Diagnostic, Engine, Error, Facts, Options, Symbol, on_large_stack};
use crate::ground::Stepwise;
use crate::program::Atom;
use crate::solve::Incremental;
use crate::source::{FileId, Sources, Span};
use crate::symbol::{self, Symbols};
use crate::syntax::ast::{Block, Name};
use crate::{diagnostic, read, syntax};

/// A program that grows, and is solved many times. It keeps what it has ground and what it has learnt.
///
/// Text is added to *parts*, which are ground when they are asked for. All that is ground between two searches is one
/// *step*. An atom, or a function's term, belongs to the step that first defines it, unless the atom is external.
///
/// ```
/// use flasp::{Options, Solver, Symbol};
///
/// let mut solver = Solver::new(Options::default());
/// solver.add("pos(0) := 0.
///             #program step(t).
///             pos(t) in { pos(t-1) + 2, pos(t-1) + 3 }.
///             #external goal(t).
///             :- goal(t), pos(t) != 8.")?;
/// solver.ground(&[("base", &[])])?;
/// for step in 1.. {
///     solver.ground(&[("step", &[step.into()])])?;
///     let goal = solver.literal(&Symbol::constructor("goal", [step.into()]));
///     solver.assign_external(goal, Some(true));
///     if solver.solve(&[])?.next().is_some() {
///         assert_eq!(step, 3);
///         break;
///     }
///     solver.release_external(goal);
/// }
/// # Ok::<(), flasp::Error>(())
/// ```
///
/// An error in the text leaves the solver as it was. An error during grounding *closes* it: all that follows fails.
pub struct Solver {
    options: Options,
    /// As it was at the start.
    engine: Engine,
    reporter: Reporter,
    library: Library,
    grounder: Stepwise,
    search: Incremental,
    shown: Shown,
    /// The blocks that have been ground, with their arguments.
    history: Vec<(StoredId, Vec<Symbol>)>,
    warnings: Vec<Diagnostic>,
    calls: u64,
    /// Whether a search may have settled atoms that the grounder does not know of.
    needs_cleanup: bool,
    is_closed: bool,
    /// What stands for the text of ground rules, once there are any.
    backend: Option<Span>,
    /// An atom without a rule.
    never: Option<Atom>,
}

impl Solver {
    /// An empty program. The engine and the limits on grounding stay as they are here; the lazy engine takes no steps.
    pub fn new(options: Options) -> Self {
        let reporter = Reporter { sources: Arc::default(), silenced: Vec::new() };
        let (grounder, engine) = (Stepwise::new(&options.for_grounder()), options.engine);
        let (library, search, shown, history, warnings, backend, never) = Default::default();
        let (calls, needs_cleanup, is_closed) = (0, false, false);
        Self {
            options,
            engine,
            reporter,
            library,
            grounder,
            search,
            shown,
            history,
            warnings,
            calls,
            needs_cleanup,
            is_closed,
            backend,
            never,
        }
    }

    /// The options of the calls that follow. Once a canceller has been used, put a new one here to go on.
    pub fn options(&mut self) -> &mut Options {
        &mut self.options
    }

    pub(crate) fn silence(&mut self, warnings: Vec<&'static diagnostic::Code>) {
        self.reporter.silenced = warnings;
    }

    /// Defines a constant as `-c` does, by `name=term`.
    pub fn define(&mut self, definition: &str) -> Result<(), Error> {
        let constant = on_large_stack(|| syntax::parse_constant(Arc::make_mut(&mut self.reporter.sources), definition));
        constant.map(|constant| self.library.constants.push(constant)).map_err(|error| self.reporter.error([error]))
    }

    /// The value of a constant.
    pub fn constant(&self, name: &str) -> Option<Symbol> {
        on_large_stack(|| self.library.constant(name))
    }

    /// Adds text, which is in the part `base` until a `#program` says otherwise.
    pub fn add(&mut self, text: &str) -> Result<(), Error> {
        self.add_to("base", &[], text)
    }

    /// The same, as if the text began with `#program part(parameters).`
    pub fn add_to(&mut self, part: &str, parameters: &[&str], text: &str) -> Result<(), Error> {
        let block = Block { name: part.into(), parameters: parameters.iter().copied().map(Name::from).collect() };
        self.parse(block, |sources, found| read::text(sources, "<block>".to_owned(), text.into(), found).map(Some))
    }

    /// Adds a file, unless it has been added before.
    pub fn load(&mut self, path: impl AsRef<Path>) -> Result<(), Error> {
        self.parse(Block::base(), |sources, found| read::file(sources, path.as_ref(), found))
    }

    /// Adds to the part `base`.
    pub fn add_facts(&mut self, facts: Facts) -> Result<(), Error> {
        let statements = on_large_stack(|| facts.into_statements(Arc::make_mut(&mut self.reporter.sources)));
        statements.map(|mut it| self.library.pending.append(&mut it)).map_err(|error| self.reporter.error([error]))
    }

    fn parse(
        &mut self,
        block: Block,
        read: impl FnOnce(&mut Sources, &mut Vec<diagnostic::Diagnostic>) -> Result<Option<FileId>, diagnostic::Diagnostic>,
    ) -> Result<(), Error> {
        let (sources, mut found) = (Arc::make_mut(&mut self.reporter.sources), Vec::new());
        let file = read(sources, &mut found).map_err(|error| found.push(error)).ok().flatten();
        // A text that is read in part would be another program, so this is not cancelled.
        let parse = |file| on_large_stack(|| syntax::parse_into(block, sources, file, &Default::default(), &mut found));
        let mut statements = file.map(parse).unwrap_or_default();
        self.report(found).map(|()| self.library.pending.append(&mut statements))
    }

    /// Fails if there is an error, and else keeps the warnings.
    fn report(&mut self, found: Vec<diagnostic::Diagnostic>) -> Result<(), Error> {
        if found.is_empty() {
            return Ok(());
        }
        if found.iter().any(diagnostic::Diagnostic::is_error) {
            return Err(self.reporter.error(found));
        }
        self.warnings.append(&mut self.reporter.publish(found));
        Ok(())
    }

    /// Has `@name(arguments)` call `function`, which gives any number of terms, or `None` if it does not know the name.
    ///
    /// ```
    /// let mut solver = flasp::Solver::new(Default::default());
    /// solver.on_call(|name, arguments| {
    ///     let number = arguments[0].as_integer().ok_or("a number is needed")?;
    ///     Ok((name == "divisors").then(|| (1..=number).filter(|d| number % d == 0).map(Into::into).collect()))
    /// });
    /// solver.add("d(@divisors(6)).")?;
    /// solver.ground(&[("base", &[])])?;
    /// assert_eq!(solver.solve(&[])?.next().unwrap()?.to_string(), "d(1) d(2) d(3) d(6)");
    /// # Ok::<(), flasp::Error>(())
    /// ```
    pub fn on_call(
        &mut self,
        mut function: impl FnMut(&str, &[Symbol]) -> Result<Option<Vec<Symbol>>, Box<dyn std::error::Error>>
        + Send
        + 'static,
    ) {
        let callee = move |name: &str, arguments: &[symbol::Symbol], symbols: &mut Symbols| {
            let arguments: Vec<_> = arguments.iter().map(|&argument| Symbol::read(argument, symbols)).collect();
            let results = function(name, &arguments).map_err(|error| error.to_string())?;
            Ok(results.map(|results| results.iter().map(|result| result.intern(symbols)).collect()))
        };
        self.grounder.set_callee(Some(Box::new(callee)));
    }

    /// Grounds parts together, each with values for its parameters. A part that has no text is empty.
    pub fn ground(&mut self, parts: &[(&str, &[Symbol])]) -> Result<(), Error> {
        self.check_text()?;
        self.cleanup();
        let (mut instances, mut asked) = (Vec::new(), Vec::new());
        for &(part, arguments) in itertools::Itertools::unique(parts.iter()) {
            let interned: Vec<_> = arguments.iter().map(|it| it.intern(self.grounder.symbols_mut())).collect();
            for &id in self.library.blocks_of(part, arguments.len()) {
                instances.push(self.library.instance(id, &interned));
                asked.push((id, arguments.to_vec()));
            }
        }
        let options = self.options.for_grounder_with(&self.reporter);
        let result = on_large_stack(|| {
            self.grounder.ground(&instances, &self.library.declared, &options, self.options.control())
        });
        asked.retain(|(id, arguments)| self.library.note_ground(*id) || !arguments.is_empty());
        self.history.append(&mut asked);
        self.shown = Shown::default();
        self.conclude(result)
    }

    /// Takes the warnings of grounding, and closes the solver after an error.
    fn conclude(&mut self, result: Result<(), diagnostic::Diagnostic>) -> Result<(), Error> {
        self.is_closed |= result.is_err();
        let warnings = self.grounder.take_warnings(self.options.warn_at_once.is_some());
        self.report(warnings.into_iter().chain(result.err()).collect())
    }

    fn check_text(&mut self) -> Result<(), Error> {
        let mut found = Vec::new();
        if self.is_closed {
            found.push(diagnostic::Diagnostic::new(&CLOSED_SOLVER, "an earlier error has closed this solver"));
        } else if self.engine == Engine::Lazy {
            found.push(several_steps("the lazy engine", None));
        } else if !self.library.pending.is_empty() {
            on_large_stack(|| self.library.check_pending(self.engine, &self.reporter.sources, &mut found));
            self.end_search();
            self.shown = Shown::default();
        }
        self.report(found)
    }

    /// Ends the search. The grounder forgets the atoms that it has found false in every answer set, and takes those
    /// that are true for facts. Grounding does this by itself.
    pub fn cleanup(&mut self) {
        self.end_search();
        if std::mem::take(&mut self.needs_cleanup) && !self.is_closed {
            let options = self.options.for_solver(false);
            let settled = self.search.take_settled(&self.grounder.steps, &options, self.options.control());
            settled.into_iter().for_each(|lit| self.grounder.learn(lit));
            self.shown = Shown::default();
        }
    }

    /// What has been found odd since this was last asked.
    pub fn take_warnings(&mut self) -> Vec<Diagnostic> {
        std::mem::take(&mut self.warnings)
    }
}

impl fmt::Debug for Solver {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.debug_struct("Solver").field("calls", &self.calls).finish_non_exhaustive()
    }
}
