//! A search from start to end: which goals it pursues, and which of the models found are reported.

use std::sync::Arc;

use itertools::Itertools;

use super::completion::{AtomLits, Completion};
use super::context::{Blueprint, Directives};
use super::overflow::Overflows;
use super::portfolio::Portfolio;
use super::symmetry::Hypergraph;
use super::tasks::{Estimate, Event, Goal, Preferred, Projected, Shown};
use super::tuning::{LARGE_SURPLUS, SURPLUS_GROWTH_DIVISOR};
use super::verify::Verifier;
use super::{EnumMode, Model, OptMode, Options, Summary};
use crate::control::{Activity, Control};
use crate::program::{Lit, LogicProgram};
use crate::source::Span;

pub struct Search {
    options: Options,
    control: Control,
    directives: Arc<Directives>,
    /// Kept until the last stage starts. `None` from the start if the search was stopped that early.
    completion: Option<Completion>,
    /// The stages still to start, the next one last. A second one goes through the optimal answer sets.
    goals: Vec<Goal>,
    stage: Option<(Goal, Portfolio)>,
    verifier: Option<Verifier>,
    overflows: Overflows,
    /// The operation whose overflow ended the search.
    overflow: Option<Span>,
    /// How many more models to report in the last stage.
    quota: u64,
    model: Model,
    /// The surplus of the last estimate reported, and whether a better one is held back.
    reported_surplus: usize,
    is_holding_back: bool,
    /// Without the statistics of the running stage.
    summary: Summary,
}

impl Search {
    /// Takes from the program all but its output, its symbols and the decoder of its values.
    pub fn new(program: &mut LogicProgram, options: &Options, control: Control) -> Self {
        control.begin_search();
        if options.opt_mode == OptMode::Ignore {
            program.objectives.clear();
        }
        let (overflows, overflow) = match Overflows::check(program, options, &control) {
            Ok(overflows) => (overflows, None),
            Err(operation) => (Overflows::none(), Some(operation)),
        };
        let verifier = options.verifies().then(|| Verifier::new(program));
        let may_break_symmetries = options.preprocessing
            && options.learning
            && (options.models.is_none_or(|count| count == 1) || !program.objectives.is_empty());
        let hypergraph = may_break_symmetries.then(|| Hypergraph::of(program)).flatten().map(Arc::new);
        let completion = overflow.is_none().then(|| Completion::new(program, options, &control)).flatten();
        Self {
            overflows,
            overflow,
            ..Self::from_completion(completion, program, hypergraph, verifier, options, control)
        }
    }

    /// The same for rules that are completed already.
    pub(super) fn from_completion(
        completion: Option<Completion>,
        program: &mut LogicProgram,
        hypergraph: Option<Arc<Hypergraph>>,
        verifier: Option<Verifier>,
        options: &Options,
        control: Control,
    ) -> Self {
        let (goals, quota) = completion.as_ref().map_or((Vec::new(), 0), |done| plan(program, options, &done.lits));
        let values = std::mem::take(&mut program.values);
        program.values.decoder = values.decoder.clone();
        let directives = Directives {
            values,
            objectives: std::mem::take(&mut program.objectives),
            heuristics: std::mem::take(&mut program.heuristics),
            edges: std::mem::take(&mut program.edges),
            hypergraph,
        };
        let summary = completion.as_ref().map_or_else(Summary::default, |done| Summary {
            variables: done.state.var_count() - 1,
            constraints: done.state.stats().clauses + done.sums.len(),
            tight: done.loops.atoms.is_empty(),
            ..Summary::default()
        });
        Self {
            options: options.clone(),
            control,
            directives: Arc::new(directives),
            completion,
            goals,
            stage: None,
            verifier,
            overflows: Overflows::none(),
            overflow: None,
            quota,
            model: Model::default(),
            reported_surplus: 0,
            is_holding_back: false,
            summary,
        }
    }

    /// Has search try the atoms as they are in a model first.
    pub(super) fn start_from(&mut self, model: &Model) {
        if let Some(Completion { state, lits, .. }) = &mut self.completion {
            model.advise(state, lits);
        }
    }

    /// The last that was found.
    pub(super) fn model(&self) -> &Model {
        &self.model
    }

    /// `None` when there is no more, when enough are found, or when asked to stop.
    pub fn next_model(&mut self) -> Option<&Model> {
        while self.quota > 0 {
            if self.stage.is_none() {
                self.stage = Some(self.start_stage()?);
            }
            let (goal, portfolio) = self.stage.as_mut()?;
            let best = (matches!(goal, Goal::Optimum) && self.summary.models > 0).then_some(&self.summary.costs);
            match portfolio.next_event(&mut self.model, |found| best.is_some_and(|best| found.costs >= *best)) {
                Event::Model if self.accept_model() => return Some(&self.model),
                Event::Model => {}
                Event::Exhausted => self.finish_stage(),
                Event::Stopped => self.stop(),
            }
        }
        std::mem::take(&mut self.is_holding_back).then(|| {
            self.count_model();
            &self.model
        })
    }

    /// Has the remaining models satisfy a clause. Tells whether it can: optimisation may have broken symmetries, and
    /// threads run ahead.
    pub(super) fn add_clause(&mut self, clause: Vec<Lit>) -> bool {
        match &mut self.stage {
            _ if self.quota == 0 => true,
            None | Some((Goal::Optimum, _)) => false,
            Some((_, portfolio)) => portfolio.only_worker().map(|worker| worker.added.push(clause)).is_some(),
        }
    }

    pub fn take_overflow(&mut self) -> Option<Span> {
        self.overflow.take()
    }

    pub fn summary(&self) -> Summary {
        let mut summary = self.summary.clone();
        for stats in self.stage.iter().flat_map(|(_, portfolio)| portfolio.stats()) {
            summary.choices += stats.choices;
            summary.conflicts += stats.conflicts;
            summary.restarts += stats.restarts;
            summary.cores += stats.tally.cores;
            summary.relaxations += stats.tally.relaxations;
            summary.cuts += stats.tally.cuts;
            summary.neighbourhoods += stats.tally.neighbourhoods;
        }
        summary
    }

    fn blueprint(&self, bound: Vec<i64>, goal: &Goal) -> Blueprint {
        Blueprint {
            directives: Arc::clone(&self.directives),
            options: self.options.clone(),
            bound,
            one_model_suffices: matches!(goal, Goal::AnyModel | Goal::Optimum) && self.directives.heuristics.is_empty(),
            needs_literals: matches!(goal, Goal::AllModels(Some(_)) | Goal::Consequences(_) | Goal::BestByInclusion(_)),
        }
    }

    fn start_stage(&mut self) -> Option<(Goal, Portfolio)> {
        let goal = self.goals.pop()?;
        let completion = if self.goals.is_empty() { self.completion.take() } else { self.completion.clone() }?;
        let bound = if self.summary.optimum_proven { &self.summary.costs } else { &self.options.opt_bound };
        let blueprint = self.blueprint(bound.clone(), &goal);
        let portfolio = Portfolio::new(completion, blueprint, &goal, &self.control);
        Some((goal, portfolio))
    }

    /// Counts the model just found, unless it adds nothing to the consequences or is held back.
    fn accept_model(&mut self) -> bool {
        if let Some(verifier) = &self.verifier {
            verifier.assert_answer_set(&self.model);
        }
        self.overflow = self.overflows.find(&self.model);
        if self.overflow.is_some() {
            self.is_holding_back = false;
            self.stop();
            return false;
        }
        let model = &mut self.model;
        match &self.stage {
            Some((Goal::Optimum, _)) => self.control.set_activity(Activity::Solving { best_cost: model.costs.clone() }),
            Some((Goal::Consequences(shown), _)) => {
                let mut estimate = model.estimate.take();
                let has_changed = estimate.as_mut().is_none_or(|estimate| estimate.merge(model));
                model.estimate = estimate.or_else(|| Some(Estimate::new(shown, model)));
                if !has_changed {
                    return false;
                }
                let (surplus, reported) = (model.estimate.as_ref().map_or(0, Estimate::surplus), self.reported_surplus);
                let has_quota = self.options.models.is_some_and(|count| count > 0);
                self.is_holding_back = !has_quota
                    && !model.is_last
                    && reported >= LARGE_SURPLUS
                    && surplus < reported + reported / SURPLUS_GROWTH_DIVISOR;
                if self.is_holding_back {
                    return false;
                }
                self.reported_surplus = surplus;
            }
            _ => {}
        }
        self.count_model();
        self.quota -= u64::from(self.goals.is_empty());
        if self.model.is_last {
            self.finish_stage();
        } else if self.quota == 0 {
            self.stop();
        }
        true
    }

    fn count_model(&mut self) {
        self.model.is_optimal = self.summary.optimum_proven;
        self.summary.models += 1;
        self.summary.optimal_models += u64::from(self.model.is_optimal);
        self.summary.costs.clone_from(&self.model.costs);
    }

    fn finish_stage(&mut self) {
        let has_optimum = matches!(self.stage, Some((Goal::Optimum, _))) && self.summary.models > 0;
        self.summary.optimum_proven |= has_optimum;
        if has_optimum && !self.goals.is_empty() {
            self.stage.iter_mut().for_each(|(_, portfolio)| portfolio.shut_down());
            self.summary = self.summary();
            self.stage = None;
        } else {
            self.summary.optimal_models += u64::from(has_optimum);
            self.summary.exhausted = true;
            self.stop();
        }
    }

    fn stop(&mut self) {
        self.quota = 0;
        self.stage.iter_mut().for_each(|(_, portfolio)| portfolio.shut_down());
    }
}

/// The goals of a search, the first one last, and how many models the last may report.
fn plan(program: &LogicProgram, options: &Options, lits: &AtomLits) -> (Vec<Goal>, u64) {
    let optimizes = !program.objectives.is_empty() && matches!(options.opt_mode, OptMode::Opt | OptMode::OptN);
    let is_plain = options.enum_mode == EnumMode::Auto;
    let quota = match options.models {
        None if is_plain && !optimizes => 1,
        None | Some(0) => u64::MAX,
        Some(count) => count,
    };
    if let Some(preferred) = options.preference.and_then(|preference| Preferred::of(program, preference)) {
        return (vec![Goal::BestByInclusion(Arc::new(preferred))], quota);
    }
    let last = match options.enum_mode {
        EnumMode::Auto if optimizes && options.opt_mode == OptMode::Opt => return (vec![Goal::Optimum], quota),
        EnumMode::Auto if quota == 1 => Goal::AnyModel,
        EnumMode::Auto => Goal::AllModels(options.project.then(|| Arc::new(projected(program, lits)))),
        mode => Goal::Consequences(Arc::new(Shown::new(program, lits, mode == EnumMode::Brave))),
    };
    ([last].into_iter().chain(optimizes.then_some(Goal::Optimum)).collect(), quota)
}

fn projected(program: &LogicProgram, lits: &AtomLits) -> Projected {
    let (conditions, variables): (Vec<Lit>, _) = if let Some(projection) = &program.projection {
        (projection.atoms.iter().map(|atom| atom.lit()).collect(), projection.variables.clone())
    } else {
        let terms = program.output.values.iter().flat_map(|function| function.values.iter().copied());
        let (mut conditions, variables): (Vec<_>, _) = terms.unzip();
        conditions.extend(program.output.tables.iter().flat_map(|table| &table.conditions));
        (conditions, variables)
    };
    let lits = conditions.into_iter().map(|lit| lits.of(lit).var().lit()).sorted_unstable().dedup().collect();
    Projected { lits, variables }
}
