//! Multi-shot solving: many searches, under assumptions, of a program that grows in steps (Eén and Sörensson, SAT 2003;
//! Gebser, Kaminski, Kaufmann and Schaub, 2014).
//!
//! One solver is [`Kept`] throughout. It finds the first answer set of each call or refutes the assumptions, and it
//! enumerates. Optimising, computing consequences and breaking symmetries all exclude answer sets that a later call may
//! need. Unlike clasp, which puts what they add under a literal for the call, we let them work *apart*, on a copy that is
//! then dropped. So they run as in a single shot, with threads and all their methods.

mod kept;

use std::mem::take;

use rustc_hash::FxHashSet;

use self::kept::Kept;
use super::cdcl::{Interrupt, Outcome, Stats};
use super::propagators::Sums;
use super::tasks::{Board, Enumerator, Task};
use super::tuning::CONFLICTS_BEFORE_THREADS;
use super::verify::Verifier;
use super::{Choose, EnumMode, Model, OptMode, Options, Search, Summary};
use crate::control::Control;
use crate::program::{External, Lit, LogicProgram, Steps};
use crate::source::Span;

#[derive(Default)]
pub struct Incremental {
    kept: Option<Box<Kept>>,
    has_searched: bool,
    /// An earlier call has shown that there is no answer set, whatever follows.
    is_refuted: bool,
    /// The last model that was found apart, until the kept solver has its phases.
    advice: Option<Model>,
    call: Call,
}

#[derive(Default)]
struct Call {
    stage: Stage,
    /// The values of the externals, and then the caller's own.
    assumptions: Vec<Lit>,
    own_assumptions: usize,
    core: Vec<Lit>,
    model: Model,
    /// Without the work of a search apart, and with the kept solver's statistics still to be added.
    summary: Summary,
    /// `None` if the kept solver takes no part.
    stats_before: Option<Stats>,
    /// Whether to have no answer set means that no later call has one.
    is_unconditional: bool,
    /// The caller's clauses that the kept solver is to get at its next model, and whether it has had any.
    added: Vec<Vec<Lit>>,
    has_added: bool,
}

#[derive(Default)]
enum Stage {
    #[default]
    Over,
    /// The solver is at a model, which has been reported unless this is `is_first`.
    Kept {
        enumerator: Enumerator,
        board: Box<Board>,
        quota: u64,
        is_first: bool,
        verifier: Option<Box<Verifier>>,
    },
    Apart(Box<Search>),
}

/// What is left to do before models can be asked for.
#[must_use]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Begun {
    Ready,
    MustGoApart,
}

impl Incremental {
    /// Ends the last call and starts another. It searches up to the first model, unless all is to be done apart.
    pub fn begin(&mut self, steps: &Steps, assumptions: &[Lit], options: &Options, control: &Control) -> Begun {
        self.end();
        control.begin_search();
        let program = &steps.program;
        let values = program.externals.iter().filter_map(|&(atom, value)| match value {
            External::Free => None,
            External::True => Some(atom.lit()),
            External::False => Some(!atom.lit()),
        });
        let all: Vec<Lit> = values.chain(assumptions.iter().copied()).collect();
        let is_whole = program.externals.is_empty() && all.is_empty();
        let is_unconditional = all.is_empty() && options.opt_bound.is_empty();
        self.call = Call { assumptions: all, own_assumptions: assumptions.len(), is_unconditional, ..Call::default() };
        if control.stopped().is_some() {
            return Begun::Ready;
        }
        // Most programs that leave nothing open are solved once.
        let is_single_shot = !std::mem::replace(&mut self.has_searched, true) && is_whole;
        if is_single_shot || !is_usual(options) {
            return Begun::MustGoApart;
        }
        let budget = if options.threads > 1 { CONFLICTS_BEFORE_THREADS } else { u64::MAX };
        match self.search_first(steps, budget, options, control) {
            Outcome::Model if needs_copy(program, options) => return Begun::MustGoApart,
            Outcome::Model => {
                let verifier = options.verifies().then(|| Box::new(Verifier::new(program).without_costs()));
                let (enumerator, board) =
                    (Enumerator::under(self.call.assumptions.len()), Board::new(1, Interrupt::default()));
                let quota = options.models.map_or(1, |count| if count == 0 { u64::MAX } else { count });
                self.call.stage = Stage::Kept { enumerator, board: Box::new(board), quota, is_first: true, verifier };
            }
            Outcome::Paused => return Begun::MustGoApart,
            Outcome::Refuted(_) => self.call.summary.exhausted = true,
            Outcome::Stopped => {}
        }
        Begun::Ready
    }

    /// Brings the kept solver up to date. Otherwise it tells why there is nothing to search.
    fn load(&mut self, steps: &Steps, options: &Options, control: &Control) -> Result<&mut Kept, Outcome> {
        if self.is_refuted {
            return Err(Outcome::Refuted(0));
        }
        let current = self.kept.take().filter(|kept| kept.recodings == steps.recodings);
        let mut kept = current.unwrap_or_else(|| Box::new(Kept::new(options, steps.recodings)));
        self.call.stats_before = Some(*kept.context.solver.state.stats());
        let loaded = kept.load(&steps.program, options, control).ok_or(Outcome::Stopped)?;
        let kept = self.kept.insert(kept);
        self.is_refuted = loaded.is_err();
        loaded.map_err(|_| Outcome::Refuted(0))?;
        self.advice.take().iter().for_each(|model| model.advise(&mut kept.context.solver.state, &kept.context.lits));
        Ok(kept)
    }

    fn search_first(&mut self, steps: &Steps, budget: u64, options: &Options, control: &Control) -> Outcome {
        if let Err(outcome) = self.load(steps, options, control) {
            return outcome;
        }
        let (Some(Kept { context, installed, .. }), call) = (self.kept.as_deref_mut(), &mut self.call) else {
            return Outcome::Stopped;
        };
        installed.set_interrupt(&mut context.solver, Interrupt::new(control.clone()));
        context.solver.assume(call.assumptions.iter().map(|&lit| context.lits.of(lit)));
        let outcome = context.solver.search(budget);
        // Calls mostly end alike: a planner's are all refuted, but for the last.
        context.solver.prefer_stable_mode(!matches!(outcome, Outcome::Refuted(_)));
        match outcome {
            Outcome::Model => context.read_model(&mut call.model),
            Outcome::Refuted(count) => {
                let mut failed: FxHashSet<_> = context.solver.failed_assumptions(count).into_iter().collect();
                let blamed = call.assumptions.iter().map(|&lit| (lit, failed.remove(&context.lits.of(lit))));
                let own = blamed
                    .enumerate()
                    .filter(|&(at, (_, is_blamed))| is_blamed && at + call.own_assumptions >= call.assumptions.len());
                call.core = own.map(|(_, (lit, _))| lit).collect();
            }
            Outcome::Paused | Outcome::Stopped => {}
        }
        outcome
    }

    /// `shown` has the output, the projection and the symbols of the program.
    pub fn go_apart(&mut self, steps: &Steps, shown: LogicProgram, options: &Options, control: &Control) {
        let (whole, call) = (&steps.program, &mut self.call);
        let objectives = if options.opt_mode == OptMode::Ignore { Vec::new() } else { whole.objectives.clone() };
        let mut program =
            LogicProgram { objectives, heuristics: whole.heuristics.clone(), edges: whole.edges.clone(), ..shown };
        let kept = self.kept.as_mut().filter(|_| call.stats_before.is_some() && whole.overflows.is_empty());
        let mut search = match kept.and_then(|kept| kept.copy(whole, &call.assumptions)) {
            Some(copy) => {
                let verifier = options.verifies().then(|| Verifier::new(whole));
                let verifier = verifier.map(|it| if program.objectives.is_empty() { it.without_costs() } else { it });
                Search::from_completion(Some(copy), &mut program, None, verifier, options, control.clone())
            }
            None => {
                (program.rules, program.values) = (whole.rules.clone(), whole.values.clone());
                (program.externals, program.overflows) = (whole.externals.clone(), whole.overflows.clone());
                let own = &call.assumptions[call.assumptions.len() - call.own_assumptions..];
                own.iter().for_each(|&lit| program.rules.add(&[], &[!lit]));
                Search::new(&mut program, options, control.clone())
            }
        };
        search.start_from(&take(&mut call.model));
        call.core = call.assumptions[call.assumptions.len() - call.own_assumptions..].to_vec();
        call.stage = Stage::Apart(Box::new(search));
    }

    /// Tells whether there is another model.
    pub fn advance(&mut self) -> bool {
        let Call { stage, model, summary, added, .. } = &mut self.call;
        let (enumerator, board, quota, is_first, verifier, kept) = match (stage, &mut self.kept) {
            (Stage::Apart(search), _) => return search.next_model().is_some(),
            (Stage::Kept { enumerator, board, quota: quota @ 1.., is_first, verifier }, Some(kept)) => {
                (enumerator, board, quota, is_first, verifier, kept)
            }
            _ => return false,
        };
        let context = &mut kept.context;
        if !take(is_first) {
            let mut flow =
                enumerator.after_model(context, board, model).and_then(|()| context.add_clauses(take(added)));
            let outcome = loop {
                if flow.is_err() || enumerator.is_done() {
                    break Outcome::Refuted(0);
                }
                match context.solver.search(u64::MAX) {
                    Outcome::Refuted(count @ 1..) => flow = enumerator.after_refutation(context, board, count),
                    outcome => break outcome,
                }
            };
            if outcome != Outcome::Model {
                (summary.exhausted, *quota) = (outcome == Outcome::Refuted(0), 0);
                return false;
            }
            context.read_model(model);
        }
        verifier.iter().for_each(|verifier| verifier.assert_answer_set(model));
        (summary.models, summary.exhausted) = (summary.models + 1, enumerator.is_last(context));
        *quota = if summary.exhausted { 0 } else { *quota - 1 };
        true
    }

    /// Has the remaining models of this call satisfy a clause, and tells whether it can.
    pub fn add_clause(&mut self, clause: Vec<Lit>) -> bool {
        match &mut self.call.stage {
            Stage::Apart(search) => return search.add_clause(clause),
            Stage::Kept { quota: 1.., .. } => {
                self.call.added.push(clause);
                self.call.has_added = true;
            }
            Stage::Kept { .. } | Stage::Over => {}
        }
        true
    }

    /// The last one of this call.
    pub fn model(&self) -> &Model {
        if let Stage::Apart(search) = &self.call.stage { search.model() } else { &self.call.model }
    }

    pub fn take_overflow(&mut self) -> Option<Span> {
        if let Stage::Apart(search) = &mut self.call.stage { search.take_overflow() } else { None }
    }

    /// If the call has shown that there is no answer set: some of its assumptions, under which there is none either.
    pub fn core(&self) -> &[Lit] {
        &self.call.core
    }

    /// Of this call.
    pub fn summary(&self) -> Summary {
        let mut summary =
            if let Stage::Apart(search) = &self.call.stage { search.summary() } else { self.call.summary.clone() };
        if let Some((kept, before)) = self.kept.as_ref().zip(self.call.stats_before) {
            let (solver, now) = (&kept.context.solver, kept.context.solver.state.stats());
            summary.choices += now.choices - before.choices;
            summary.conflicts += now.conflicts - before.conflicts;
            summary.restarts += now.restarts - before.restarts;
            summary.variables = solver.state.var_count() - 1;
            summary.constraints = now.clauses + solver.peek::<Sums>(Sums::ID).len();
            summary.tight = kept.installed.loops(solver).atoms.is_empty();
        }
        summary
    }

    /// Whether it is known that no later call has an answer set.
    pub fn is_refuted(&self) -> bool {
        let Summary { models, exhausted, .. } = self.summary();
        self.is_refuted || (exhausted && models == 0 && self.call.is_unconditional)
    }

    /// Ends the call, and any threads that it has.
    pub fn end(&mut self) {
        self.is_refuted = self.is_refuted();
        if let Stage::Apart(search) = &self.call.stage {
            self.advice = (search.summary().models > 0).then(|| search.model().clone());
        }
        // What it has learnt from the caller's clauses does not follow from the program.
        self.kept.take_if(|_| self.call.has_added);
        self.call = Call::default();
    }

    /// Ends the call. Gives the literals that are now known to hold in all answer sets of the closed steps, whatever
    /// the values of the externals.
    pub fn take_settled(&mut self, steps: &Steps, options: &Options, control: &Control) -> Vec<Lit> {
        self.end();
        self.load(steps, options, control).map_or(Vec::new(), Kept::take_settled)
    }
}

/// Whether search is to be the kind that the kept solver does.
fn is_usual(options: &Options) -> bool {
    options.learning && options.lookahead.is_none() && options.choose == Choose::Activity
}

fn needs_copy(program: &LogicProgram, options: &Options) -> bool {
    let has_costs = !program.objectives.is_empty() && options.opt_mode != OptMode::Ignore;
    let wants_several = options.models.is_some_and(|count| count != 1);
    has_costs
        || options.enum_mode != EnumMode::Auto
        || options.preference.is_some()
        || !program.overflows.is_empty()
        || (wants_several && (options.project || options.threads > 1))
}
