//! The grounder, for both engines: a program without functions is simply one that needs no values.
//!
//! `compile` turns rules into queries, `components` orders them, `carrying` picks the values that are left to the
//! solver, `plan` and `join` run the queries, `fixpoint` handles recursion, and `finish` makes the ground program.

mod builder;
mod carrying;
pub mod codes;
mod compile;
mod components;
mod database;
mod driver;
mod enumeration;
mod eval;
mod expr;
mod externals;
mod facts;
mod finish;
mod fixpoint;
mod grounder;
mod join;
mod limits;
mod objectives;
pub mod on_demand;
mod plan;
mod postponing;
mod progress;
mod rule;
mod stepwise;
mod store;
mod tuning;
mod tuples;
mod values;
mod watchers;
mod widening;

use std::fmt;
use std::mem::take;
use std::sync::Arc;
use std::time::Duration;

use itertools::Itertools;

use self::database::Database;
pub use self::enumeration::Enumeration;

use self::grounder::Grounder;
use self::rule::Rule;
pub use self::stepwise::{Instance, Place, Stepwise};
use crate::control::Control;
use crate::diagnostic::Diagnostic;
use crate::program::LogicProgram;
use crate::rewrite::Core;
use crate::source::Span;
use crate::symbol::{Symbol, Symbols};
use crate::syntax::ast::Term;

#[derive(Clone, Debug, Default)]
pub struct Options {
    /// Keeps the names of the atoms that are not shown.
    pub keep_hidden: bool,
    /// `-N`.
    pub integer_limit: Option<i64>,
    /// `-F`.
    pub depth_limit: Option<u32>,
    /// Grounding fails soon after its [`Grounding::work`] has passed this.
    pub work_limit: Option<u64>,
    pub herald: Option<Herald>,
}

/// Takes the warnings that foretell long work, at once and in place of [`Grounding::warnings`].
#[derive(Clone)]
pub struct Herald(pub Arc<dyn Fn(Diagnostic) + Send + Sync>);

impl fmt::Debug for Herald {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str("Herald")
    }
}

#[derive(Debug)]
pub struct Grounding {
    pub result: Result<LogicProgram, Diagnostic>,
    pub warnings: Vec<Diagnostic>,
    /// One for each source rule, in source order.
    pub costs: Vec<RuleCost>,
    /// The rows visited and the literals written: a measure of time that is the same on every machine.
    pub work: u64,
    /// The terms of which it tried very many values.
    pub enumerations: Vec<Enumeration>,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct RuleCost {
    pub span: Span,
    pub instances: u64,
    pub time: Duration,
}

pub fn ground(mut core: Core, options: &Options, control: &Control) -> Grounding {
    on_large_stack(&mut core, |core| {
        let mut grounder = Grounder::new(options, control);
        let (mut costs, mut work) = (Vec::new(), 0);
        let result = driver::prepare(&mut grounder, core).and_then(|(rules, components)| {
            costs = blank_costs(&rules);
            postponing::ground_all(&mut grounder, &rules, &components, &mut costs)?;
            work = grounder.work();
            finish::finish(grounder.database_mut(), core, &rules, options.keep_hidden)
        });
        let result = result.map_err(|_| grounder.failure());
        let Database { problems, progress, .. } = grounder.database_mut();
        let (mut warnings, enumerations) = (take(&mut problems.warnings), take(&mut progress.enumerations));
        warnings.extend(enumerations.iter().filter(|_| options.herald.is_none()).map(|it| it.warning()));
        Grounding { result, warnings, costs: by_source_rule(costs), work, enumerations }
    })
}

/// The value of a term that has no variable, interval, pool or function, unless it is undefined.
pub fn evaluate(term: &Term) -> Option<(Symbol, Symbols)> {
    let mut grounder = Grounder::default();
    let symbol = grounder.compiler(Vec::new()).value_of(term)?;
    Some((symbol, take(&mut grounder.database_mut().symbols)))
}

/// The error for one of [`LogicProgram::overflows`].
pub fn overflow_in_answer_set(operation: Span) -> Diagnostic {
    Diagnostic::new(&codes::OVERFLOW, "integer overflow")
        .label(operation, "for some values that the program allows, this does not fit in 64 bits")
        .help("bound the values, or scale them down")
}

/// Components are found, and joins run, by recursion: as deep as a chain of rules or a body is long.
fn on_large_stack<T>(core: &mut Core, work: impl FnOnce(&mut Core) -> T) -> T {
    let parts: usize = core.rules.iter().map(|rule| 1 + rule.node.body.len()).sum();
    crate::stack::on_stack_of(parts * 1024, || work(core))
}

fn blank_costs(rules: &[Rule]) -> Vec<RuleCost> {
    rules.iter().map(|rule| RuleCost { span: rule.span, ..RuleCost::default() }).collect()
}

fn by_source_rule(costs: Vec<RuleCost>) -> Vec<RuleCost> {
    let sorted = costs.into_iter().sorted_by_key(|cost| cost.span);
    let merged = sorted.coalesce(|a, b| match a.span == b.span {
        true => Ok(RuleCost { span: a.span, instances: a.instances + b.instances, time: a.time + b.time }),
        false => Err((a, b)),
    });
    merged.collect()
}
