//! The two ways in which a file asks for several shots: `#include <incmode>`, and incremental aspif.

use std::sync::Arc;

use self_cell::self_cell;

use super::Solver;
use super::search::Shown;
use crate::api::diagnostics::Reporter;
use crate::api::search::Profile;
use crate::api::{AnswerSet, Diagnostic, Error, Options, Summary, Symbol, SymbolKind, on_large_stack};
use crate::program::Lit;
use crate::program::formats::StepReader;
use crate::rewrite::{Core, STEERING_CONSTANTS};
use crate::solve;
use crate::source::{FileId, Sources};

pub struct Driver {
    solver: Solver,
    script: Script,
    /// The assumptions of a call that is ground and has not begun.
    due: Option<Vec<Lit>>,
    /// Of the calls that are over.
    earlier: solve::Summary,
}

enum Script {
    Horizon { step: i64, least: i64, most: i64, stop: String },
    Aspif(Aspif),
}

self_cell!(
    struct Aspif {
        owner: Arc<Sources>,
        #[not_covariant]
        dependent: StepReader,
    }
);

impl Driver {
    /// Grounds the first step.
    pub fn of_horizon(core: Core, reporter: Reporter, options: &Options) -> Result<Self, Error> {
        let mut solver = Solver { reporter, ..Solver::new(options.clone()) };
        on_large_stack(|| solver.library.add(core, options.engine)).map_err(|error| solver.reporter.error([error]))?;
        let [least, most, stop] = STEERING_CONSTANTS.map(|name| solver.constant(name));
        let stop = match stop.as_ref().map(Symbol::kind) {
            Some(SymbolKind::String(word) | SymbolKind::Constructor { name: word, arguments: [], .. }) => word,
            _ => "SAT",
        };
        let number = |symbol: Option<Symbol>, default| symbol.and_then(|it| it.as_integer()).unwrap_or(default);
        Self::start(
            solver,
            Script::Horizon { step: 0, least: number(least, 0), most: number(most, i64::MAX), stop: stop.to_owned() },
        )
    }

    /// Reads the first step.
    pub fn of_aspif(file: FileId, reporter: Reporter, options: &Options) -> Result<Self, Error> {
        let aspif = Aspif::new(Arc::clone(&reporter.sources), |sources| StepReader::new(sources, file));
        let options = Options { engine: crate::Engine::Direct, ..options.clone() };
        Self::start(Solver { reporter, ..Solver::new(options) }, Script::Aspif(aspif))
    }

    fn start(solver: Solver, script: Script) -> Result<Self, Error> {
        let mut driver = Self { solver, script, due: None, earlier: solve::Summary::default() };
        driver.next_call().map(|_| driver)
    }

    /// Grounds the next step if there is to be one, and tells whether there is.
    pub fn next_call(&mut self) -> Result<bool, Error> {
        let (last, solver) = (self.solver.search.summary(), &mut self.solver);
        let goes_on = match &self.script {
            Script::Horizon { step, least, most, stop } => {
                let result = if last.models > 0 {
                    "SAT"
                } else if last.exhausted {
                    "UNSAT"
                } else {
                    "UNKNOWN"
                };
                step < most && (*step == 0 || step < least || stop != result)
            }
            Script::Aspif(aspif) => aspif.with_dependent(|_, reader| reader.has_next()),
        };
        if !goes_on || solver.is_closed {
            return Ok(false);
        }
        self.earlier.add(&last);
        solver.end_search();
        // The last call's result must not pass for that of the loop, which was to go on.
        if solver.calls > 0 && solver.options.control().stopped().is_some() {
            return Ok(false);
        }
        self.due = Some(match &mut self.script {
            Script::Horizon { step, .. } => {
                *step += 1;
                ground_horizon(solver, *step - 1).map(|()| Vec::new())?
            }
            Script::Aspif(aspif) => aspif.with_dependent_mut(|_, reader| read_step(solver, reader))?,
        });
        Ok(true)
    }

    /// The next answer set of the call at hand.
    pub fn advance(&mut self, with_items: bool) -> Option<Result<AnswerSet, Error>> {
        match self.due.take().map(|assumptions| self.solver.begin_search(&assumptions)) {
            Some(Err(error)) => Some(Err(error)),
            _ => self.solver.advance(with_items),
        }
    }

    /// Goes through all calls, and explains the last if it has no answer set.
    pub fn explain(&mut self, interim: &dyn Fn(Diagnostic)) -> Result<Option<Diagnostic>, Error> {
        loop {
            self.advance(false).transpose()?;
            if !self.next_call()? {
                return self.solver.explain_with(&[], interim);
            }
        }
    }

    pub fn take_warnings(&mut self) -> Vec<Diagnostic> {
        self.solver.take_warnings()
    }

    /// The answer sets of all calls count, and the rest is of the last.
    pub fn summary(&self) -> Summary {
        let last = self.solver.summary();
        Summary { models: last.models + self.earlier.models, ..last }
    }

    pub fn calls(&self) -> u64 {
        self.solver.calls
    }

    pub fn profile(&self) -> Profile {
        let (mut search, grounder) = (self.solver.search.summary(), &self.solver.grounder);
        search.add(&self.earlier);
        Profile {
            rule_costs: grounder.rule_costs(),
            enumerations: grounder.enumerations().to_vec(),
            ..self.solver.size(search)
        }
    }
}

fn ground_horizon(solver: &mut Solver, step: i64) -> Result<(), Error> {
    let query = |solver: &mut Solver, step: i64| solver.literal(&Symbol::constructor("query", [step.into()]));
    let arguments = [Symbol::from(step)];
    if step == 0 {
        solver.ground(&[("base", &[]), ("check", &arguments)])?;
    } else {
        let last = query(solver, step - 1);
        solver.release_external(last);
        solver.ground(&[("step", &arguments), ("check", &arguments)])?;
    }
    let own = query(solver, step);
    solver.assign_external(own, Some(true));
    Ok(())
}

/// Gives the step's assumptions.
fn read_step(solver: &mut Solver, reader: &mut StepReader) -> Result<Vec<Lit>, Error> {
    solver.shown = Shown::default();
    let (steps, symbols) = solver.grounder.lend();
    let (rules, assumptions) = reader.next(steps, symbols).map_err(|error| solver.reporter.error([error]))?;
    let added = solver.grounder.steps.add(rules).map_err(|it| solver.grounder.describe(it, &Core::default()));
    solver.conclude(added).map(|()| assumptions)
}
