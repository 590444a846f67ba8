//! A search in progress.

use std::fmt;
use std::sync::Arc;

use super::catalogue::{Catalogue, Sorter};
use super::diagnostics::Reporter;
use super::lazy::Lazy;
use super::require::require;
use super::shots::Driver;
use super::{AnswerSet, Diagnostic, Error, GroundProgram, Options};
use crate::ground::{Enumeration, RuleCost};
use crate::program::LogicProgram;
use crate::solve::{self, EnumMode, Search};

/// The answer sets of a program, each found when it is asked for.
///
/// As in clingo, optimisation yields ever better answer sets, and brave or cautious reasoning yields ever closer
/// estimates. The last one is the result.
///
/// ```
/// let program = flasp::Program::parse("x in { 1..9 }. :- x < 4. :~ #true. [x]")?;
/// let mut answers = program.solve(&Default::default())?;
/// let best = answers.by_ref().last().unwrap()?;
/// assert_eq!(best.costs(), [4]);
/// assert!(answers.summary().is_optimum);
/// # Ok::<(), flasp::Error>(())
/// ```
pub struct AnswerSets {
    source: Source,
    warnings: Vec<Diagnostic>,
    enum_mode: EnumMode,
}

enum Source {
    Ground(Box<Ground>),
    Lazy(Box<Lazy>),
    Steps(Box<Driver>),
}

/// A search of a program that was ground beforehand.
struct Ground {
    search: Search,
    catalogue: Arc<Catalogue>,
    sorter: Sorter,
    size: Profile,
    reporter: Option<Reporter>,
}

/// How far a search has come.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Summary {
    /// How many answer sets it has found.
    pub models: u64,
    /// Whether it has shown that there is no further one.
    pub is_complete: bool,
    /// Whether it has shown that none costs less than the last.
    pub is_optimum: bool,
    /// How many of them are known to be optimal.
    pub optimal: u64,
}

impl Summary {
    pub(super) fn of(search: &solve::Summary) -> Self {
        Self {
            models: search.models,
            is_complete: search.exhausted,
            is_optimum: search.optimum_proven,
            optimal: search.optimal_models.max(u64::from(search.optimum_proven)),
        }
    }
}

/// The size of a ground program, and the work of search.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Statistics {
    /// How many searches have begun.
    pub calls: u64,
    /// Ground rules.
    pub rules: usize,
    /// Atoms that are no facts.
    pub atoms: usize,
    /// Terms whose values are left to search.
    pub values: usize,
    /// The solver's Boolean variables.
    pub variables: usize,
    /// Its clauses and sums.
    pub constraints: usize,
    /// Decisions.
    pub choices: u64,
    /// Conflicts.
    pub conflicts: u64,
    /// Restarts.
    pub restarts: u64,
}

impl Statistics {
    pub(super) fn of(profile: &Profile, calls: u64) -> Self {
        let solve::Summary { variables, constraints, choices, conflicts, restarts, .. } = profile.search;
        let Profile { rules, atoms, value_variables: values, .. } = *profile;
        Self { calls, rules, atoms, values, variables, constraints, choices, conflicts, restarts }
    }
}

/// What `--stats` prints.
#[derive(Clone, Debug, Default)]
pub struct Profile {
    pub rules: usize,
    pub atoms: usize,
    pub value_variables: usize,
    pub value_constraints: usize,
    pub rule_costs: Vec<RuleCost>,
    pub enumerations: Vec<Enumeration>,
    pub search: solve::Summary,
}

impl Profile {
    pub(super) fn of(program: &LogicProgram) -> Self {
        Self {
            rules: program.rules.len(),
            atoms: program.rules.atom_count() - 1,
            value_variables: program.values.domains.len(),
            value_constraints: program.values.constraints.len(),
            ..Self::default()
        }
    }
}

impl AnswerSets {
    pub(super) fn new(ground: GroundProgram, solver: &solve::Options, options: &Options) -> Result<Self, Error> {
        let GroundProgram { mut program, warnings, costs, enumerations, reporter } = ground;
        let size = Profile { rule_costs: costs, enumerations, ..Profile::of(&program) };
        if let Some(items) = &options.required {
            require(&mut program, items);
        }
        if options.project_on_shown {
            program.projection = None;
        }
        let possible = if solver.enum_mode == EnumMode::Brave {
            Catalogue::possible_items(&program.output, &program.values)
        } else {
            0
        };
        let search = Search::new(&mut program, solver, options.control().clone());
        let catalogue = Arc::new(Catalogue::new(program.output, program.symbols, program.values.decoder, possible));
        let mut ground = Ground { search, catalogue, sorter: Sorter::default(), size, reporter };
        match ground.overflow() {
            Some(error) => Err(error),
            None => Ok(Self { source: Source::Ground(Box::new(ground)), warnings, enum_mode: solver.enum_mode }),
        }
    }

    pub(super) fn lazy(mut lazy: Lazy) -> Self {
        Self { warnings: lazy.take_warnings(), source: Source::Lazy(Box::new(lazy)), enum_mode: EnumMode::Auto }
    }

    pub(super) fn in_steps(mut driver: Driver, enum_mode: EnumMode) -> Self {
        Self { warnings: driver.take_warnings(), source: Source::Steps(Box::new(driver)), enum_mode }
    }

    /// What grounding found odd. With the lazy engine, or in several steps, the list grows during the search.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    /// The state of the search, which is its result once the iterator has ended. In several steps, the answer sets of
    /// all count, and the rest is about the last.
    pub fn summary(&self) -> Summary {
        match &self.source {
            Source::Ground(ground) => Summary::of(&ground.search.summary()),
            Source::Lazy(lazy) => Summary::of(&lazy.summary()),
            Source::Steps(driver) => driver.summary(),
        }
    }

    /// The size of the ground program, and the work so far.
    pub fn statistics(&mut self) -> Statistics {
        let calls = if let Source::Steps(driver) = &self.source { driver.calls() } else { 1 };
        Statistics::of(&self.profile(), calls)
    }

    pub(crate) fn profile(&mut self) -> Profile {
        match &mut self.source {
            Source::Ground(ground) => Profile { search: ground.search.summary(), ..ground.size.clone() },
            Source::Lazy(lazy) => lazy.statistics(),
            Source::Steps(driver) => driver.profile(),
        }
    }

    /// Once a call has no further answer set: grounds the next step, and tells whether there is one.
    pub(crate) fn next_call(&mut self) -> Result<bool, Error> {
        let Source::Steps(driver) = &mut self.source else { return Ok(false) };
        let has_next = driver.next_call();
        self.warnings.append(&mut driver.take_warnings());
        has_next
    }

    /// The mode in force, which a query can change.
    pub(crate) fn enum_mode(&self) -> EnumMode {
        self.enum_mode
    }

    /// Finds the next answer set of the call. Without `with_items` it has costs only, which spares all work on what is shown.
    pub(crate) fn advance(&mut self, with_items: bool) -> Option<Result<AnswerSet, Error>> {
        match &mut self.source {
            Source::Ground(ground) => ground.advance(with_items).map(Ok).or_else(|| ground.overflow().map(Err)),
            Source::Steps(driver) => driver.advance(with_items),
            Source::Lazy(lazy) => {
                let found = lazy.advance(with_items);
                self.warnings.append(&mut lazy.take_warnings());
                Some(found.transpose()?.map(|catalogue| {
                    let entries = catalogue.all_entries();
                    AnswerSet { catalogue: Arc::new(catalogue), entries, costs: Vec::new(), is_optimal: false }
                }))
            }
        }
    }
}

impl Ground {
    fn overflow(&mut self) -> Option<Error> {
        let error = crate::ground::overflow_in_answer_set(self.search.take_overflow()?);
        self.reporter.as_ref().map(|reporter| reporter.error([error]))
    }

    fn advance(&mut self, with_items: bool) -> Option<AnswerSet> {
        let model = self.search.next_model()?;
        let entries = if with_items { self.sorter.entries(&self.catalogue, model) } else { Vec::new() };
        let (costs, is_optimal) = (model.costs().to_vec(), model.is_optimal());
        Some(AnswerSet { catalogue: Arc::clone(&self.catalogue), entries, costs, is_optimal })
    }
}

/// It fails if the lazy engine or a later step meets an error in grounding, or if an overflow shows only during search.
impl Iterator for AnswerSets {
    type Item = Result<AnswerSet, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        loop {
            if let Some(found) = self.advance(true) {
                return Some(found);
            }
            match self.next_call() {
                Ok(true) => {}
                Ok(false) => return None,
                Err(error) => return Some(Err(error)),
            }
        }
    }
}

impl fmt::Debug for AnswerSets {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.debug_struct("AnswerSets").field("summary", &self.summary()).finish_non_exhaustive()
    }
}
