//! Plans and runs one rule at a time against the database.

use std::time::Instant;

use super::builder::Sink;
use super::codes::{GROUNDING_STOPPED, UNGROUNDABLE};
use super::compile::Compiler;
use super::database::Database;
use super::eval::Evaluator;
use super::join::{Frame, Join};
use super::limits::Limits;
use super::plan::{Planner, RulePlan, Start};
use super::progress::{Flow, Halt, Progress};
use super::rule::Rule;
use super::store::{ComponentId, Relations};
use super::{Options, RuleCost};
use crate::control::{Control, Stop};
use crate::diagnostic::Diagnostic;
use crate::source::Span;
use crate::symbol::Symbols;

#[derive(Debug, Default)]
pub struct Grounder {
    database: Database,
    /// Holds nothing between two rules, and is kept only for its allocations.
    frame: Frame,
}

impl Grounder {
    pub fn new(options: &Options, control: &Control) -> Self {
        let limits = Limits::new(options.integer_limit, options.depth_limit);
        let progress = Progress::new(control, options);
        Self { database: Database { limits, progress, ..Database::default() }, frame: Frame::default() }
    }

    pub fn database(&self) -> &Database {
        &self.database
    }

    pub fn database_mut(&mut self) -> &mut Database {
        &mut self.database
    }

    pub fn relations(&self) -> &Relations {
        &self.database.relations
    }

    pub fn relations_mut(&mut self) -> &mut Relations {
        &mut self.database.relations
    }

    pub fn symbols(&self) -> &Symbols {
        &self.database.symbols
    }

    /// The rows visited and the literals written.
    pub fn work(&self) -> u64 {
        self.database.progress.work(self.database.builder.size())
    }

    pub fn compiler(&mut self, partial_literals: Vec<Span>) -> Compiler<'_> {
        let Database { symbols, problems, calls, relations, .. } = &mut self.database;
        Compiler::new(Evaluator { symbols, problems, calls, slots: &mut [] }, relations, partial_literals)
    }

    pub fn planner(&mut self, component: ComponentId) -> Planner<'_> {
        let Database { relations, values, .. } = &mut self.database;
        Planner { relations, values, component: Some(component) }
    }

    pub fn plan<'r>(&mut self, rule: &'r Rule, start: Start, component: ComponentId) -> Result<RulePlan<'r>, Halt> {
        self.planner(component).rule(rule, start).ok_or_else(|| self.ungroundable(rule))
    }

    pub fn ungroundable(&mut self, rule: &Rule) -> Halt {
        let error = Diagnostic::new(&UNGROUNDABLE, "flasp cannot ground this rule, and that is a bug in flasp")
            .label(rule.span, "no order of its body binds every variable")
            .help("please report it; meanwhile, bind each variable by a positive atom");
        self.database.problems.error.get_or_insert(error);
        Halt::Failed
    }

    pub fn join(&mut self, rule: &Rule, sink: Sink) -> Join<'_> {
        Join::new(&mut self.database, &mut self.frame, rule, sink)
    }

    /// Runs `work` on a join for the rule, and books its time and the instances that it counts.
    pub fn run(
        &mut self,
        rule: &Rule,
        sink: Sink,
        cost: &mut RuleCost,
        work: impl FnOnce(&mut Join, &mut u64) -> Flow,
    ) -> Flow {
        let start = Instant::now();
        let mut join = self.join(rule, sink);
        let flow = join.tick().and_then(|()| work(&mut join, &mut cost.instances));
        drop(join);
        self.database.values.forget_scratch();
        cost.time += start.elapsed();
        if self.database.problems.error.is_some() { Err(Halt::Failed) } else { flow }
    }

    /// Runs the rule over all visible rows.
    pub fn run_whole(&mut self, rule: &Rule, component: ComponentId, sink: Sink, cost: &mut RuleCost) -> Flow {
        let plan = self.plan(rule, Start::Given(&[]), component)?;
        self.run(rule, sink, cost, |join, instances| join.instantiate(&plan, instances))
    }

    /// Why grounding did not end.
    pub fn failure(&mut self) -> Diagnostic {
        let Database { problems, progress, .. } = &mut self.database;
        problems.error.take().unwrap_or_else(|| {
            let (message, help) = match progress.stop() {
                Some(Stop::MemoryLimit) => (
                    "grounding met the memory limit",
                    "bound this rule if it grows without end; if it is only large, try `--engine lazy` or a higher \
                     `--memory-limit`",
                ),
                Some(Stop::TimeLimit) => ("grounding met the time limit", "bound this rule if it grows without end"),
                _ => ("grounding was interrupted", "bound this rule if it grows without end"),
            };
            let stopped = Diagnostic::new(&GROUNDING_STOPPED, message);
            match progress.enumerating {
                Some(enumeration) => enumeration.describe(stopped),
                None => stopped.label(progress.current, "this rule was growing").help(help),
            }
        })
    }
}
