//! Finds a minimal set of rules that leaves a program without an answer set.
//!
//! Deleting a rule can cause a conflict as well as cure one: `:- not a.` alone has no answer set, however well the
//! rest of the program derives `a`. So no rule is deleted. A rule is *waived*: it may still derive its head, but it
//! need not. Waiving only ever adds answer sets, which makes "minimal" mean something. The set that is found has no
//! answer set with all other rules waived, nor with all other rules deleted; waive one more, and there is one.

pub mod codes;
mod data;
mod phrase;
mod shrink;
mod waive;

use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use self::shrink::Conflict;
use self::waive::{Detail, Waivable};
use crate::control::{Control, Stop};
use crate::diagnostic::Diagnostic;
use crate::ground;
use crate::program::Program;
use crate::rewrite::Core;
use crate::solve::{self, OptMode, Search};
use crate::source::Sources;

/// Waivers can make grounding far larger, or endless. It gets this long, plus a multiple of what the program took.
const PATIENCE: Duration = Duration::from_secs(2);
const PATIENCE_FACTOR: u32 = 20;

/// The conflict, or `None` if there is an answer set. A stop during search is a failure with nothing to say.
pub fn explain(
    core: &Core,
    sources: &Sources,
    options: &ground::Options,
    control: &Control,
    warnings: &mut Vec<Diagnostic>,
) -> Result<Option<Diagnostic>, Option<Diagnostic>> {
    let start = Instant::now();
    let mut grounding = ground::ground(core.clone(), options, control);
    let patience = PATIENCE + start.elapsed() * PATIENCE_FACTOR;
    warnings.append(&mut grounding.warnings);
    if has_answer_set(grounding.result?, control) {
        return Ok(None);
    }

    let mut details = Detail::ALL.into_iter().peekable();
    while let Some(detail) = details.next().filter(|_| control.stopped().is_none()) {
        let Waivable { core: waivable, rules } = Waivable::new(core, detail);
        let limit = details.peek().map(|_| patience);
        match within(limit, control, |control| ground::ground(waivable, options, control).result) {
            Ok(program) => {
                let mut conflict = Conflict::find(program, &rules, control).ok_or(None)?;
                return Ok(Some(phrase::phrase(&mut conflict, &rules, detail, sources)));
            }
            Err(error) if limit.is_none() => return Err(Some(error)),
            Err(_) => {}
        }
    }
    Err(None)
}

fn has_answer_set(mut program: Program, control: &Control) -> bool {
    let options = solve::Options { models: Some(1), opt_mode: OptMode::Ignore, ..Default::default() };
    Search::new(&mut program, &options, control.clone()).next_model().is_some()
}

/// Runs `work` under a control of its own, which stops when `outer` does or when `limit` has passed.
fn within<T>(limit: Option<Duration>, outer: &Control, work: impl FnOnce(&Control) -> T) -> T {
    let Some(limit) = limit else { return work(outer) };
    let (inner, start) = (&Control::default(), Instant::now());
    thread::scope(|scope| {
        let (_working, done) = mpsc::channel::<()>();
        scope.spawn(move || {
            while done.recv_timeout(Duration::from_millis(10)) == Err(RecvTimeoutError::Timeout) {
                outer.set_activity(inner.activity());
                if let Some(stop) = outer.stopped().or((start.elapsed() > limit).then_some(Stop::TimeLimit)) {
                    inner.stop(stop);
                }
            }
        });
        work(inner)
    })
}
