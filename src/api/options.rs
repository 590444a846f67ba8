//! How to ground and search.

use std::sync::Arc;

use super::Diagnostic;
use super::diagnostics::Reporter;
use crate::control::{Control, Stop};
use crate::solve::{Choose, EnumMode, Lookahead, OptMode, Preference};
use crate::{ground, solve};

/// The ways to solve a program. All give the same answer sets.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Engine {
    /// Leaves the values of functions to the solver, so that they are never ground.
    #[default]
    Direct,
    /// Grounds and solves the translation to plain ASP.
    Translated,
    /// Grounds rules during search, when their positive bodies come true.
    Lazy,
}

/// Start from `Options::default()` and set fields. Each stands for the command-line flag that it names.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// `--engine`.
    pub engine: Engine,
    /// `-n`: at most this many answer sets, `Some(0)` for all. `None` asks for one, or for as many as optimisation and
    /// consequences take.
    pub models: Option<u64>,
    /// `--enum-mode`. For a program with a query, `Auto` means cautious.
    pub enum_mode: EnumMode,
    /// `--opt-mode`.
    pub opt_mode: OptMode,
    /// The costs that follow the mode in `--opt-mode`: no answer set may cost more.
    pub opt_bound: Vec<i64>,
    /// `--project`.
    pub project: bool,
    /// `--seed`.
    pub seed: u64,
    /// `-t`.
    pub threads: usize,
    /// `-N`.
    pub integer_limit: Option<i64>,
    /// `-F`.
    pub depth_limit: Option<u32>,
    /// `--lookahead`.
    pub lookahead: Option<Lookahead>,
    /// `--choose`.
    pub choose: Choose,
    /// Cleared by `--no-learning`.
    pub learning: bool,
    /// Cleared by `--no-preprocessing`.
    pub preprocessing: bool,
    /// Stops grounding and search.
    pub canceller: Canceller,
    /// For tests: restarts and clause reduction every few conflicts.
    #[doc(hidden)]
    pub stress: bool,
    /// For tests: the widest domain whose literals are made before search.
    #[doc(hidden)]
    pub eager_limit: Option<u64>,
    /// `--project=show`: projection ignores `#project`.
    pub(crate) project_on_shown: bool,
    /// `--enum-mode=domRec`, with `--dom-mod`.
    pub(crate) preference: Option<Preference>,
    /// Admits only the answer sets that print exactly these items.
    pub(crate) required: Option<Vec<String>>,
    /// Shows the warnings that foretell long work, before that work. They are then left out of the others.
    pub(crate) warn_at_once: Option<fn(&[Diagnostic])>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            engine: Engine::Direct,
            models: None,
            enum_mode: EnumMode::Auto,
            opt_mode: OptMode::Opt,
            opt_bound: Vec::new(),
            project: false,
            seed: 0,
            threads: 1,
            integer_limit: None,
            depth_limit: None,
            lookahead: None,
            choose: Choose::Activity,
            learning: true,
            preprocessing: true,
            canceller: Canceller::default(),
            stress: false,
            eager_limit: None,
            project_on_shown: false,
            preference: None,
            required: None,
            warn_at_once: None,
        }
    }
}

impl Options {
    pub(super) fn for_grounder(&self) -> ground::Options {
        ground::Options { integer_limit: self.integer_limit, depth_limit: self.depth_limit, ..Default::default() }
    }

    /// The same, with a herald if warnings are shown at once.
    pub(super) fn for_grounder_with(&self, reporter: &Reporter) -> ground::Options {
        let herald = self.warn_at_once.map(|show| {
            let reporter = reporter.clone();
            ground::Herald(Arc::new(move |warning| show(&reporter.publish(vec![warning]))))
        });
        ground::Options { herald, ..self.for_grounder() }
    }

    pub(super) fn for_solver(&self, is_query: bool) -> solve::Options {
        solve::Options {
            // Only the last estimate answers a query.
            models: self.models.filter(|_| !is_query),
            enum_mode: if is_query && self.enum_mode == EnumMode::Auto { EnumMode::Cautious } else { self.enum_mode },
            opt_mode: self.opt_mode,
            opt_bound: self.opt_bound.clone(),
            project: self.project,
            seed: self.seed,
            preference: self.preference,
            // Nothing else may decide before the preferred literals.
            threads: if self.preference.is_some() { 1 } else { self.threads.max(1) },
            lookahead: self.lookahead.filter(|_| self.preference.is_none()),
            choose: self.choose,
            learning: self.learning,
            preprocessing: self.preprocessing,
            stress: self.stress,
            eager_limit: self.eager_limit,
        }
    }

    pub(super) fn control(&self) -> &Control {
        &self.canceller.0
    }
}

/// Stops work from any thread. Its clones are one and the same, and it stays cancelled.
///
/// Cancelled grounding fails with an [`Error`](crate::Error). A cancelled search yields no further answer set.
///
/// ```
/// let mut options = flasp::Options::default();
/// options.models = Some(0);
/// let canceller = options.canceller.clone();
///
/// let mut answers = flasp::Program::parse("{ p(1..60) }.")?.solve(&options)?;
/// std::thread::spawn(move || canceller.cancel());
/// for answer in &mut answers {
///     answer?;
/// }
/// assert!(!answers.summary().is_complete);
/// # Ok::<(), flasp::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Canceller(pub(crate) Control);

impl Canceller {
    /// One that also cancels itself when `should_stop` says so. That is asked very often: by the thread that waits for the
    /// work, and by any others that do it.
    pub fn polling(should_stop: impl Fn() -> bool + Send + Sync + 'static) -> Self {
        Self(Control::polling(Box::new(should_stop)))
    }

    /// Asks the work to stop, and returns at once.
    pub fn cancel(&self) {
        self.0.stop(Stop::Cancelled);
    }
}
