//! A solver's searches, and their answer sets.

use std::sync::{Arc, LazyLock};

use super::{Literal, Solver};
use crate::api::catalogue::{Catalogue, Entry, Sorter};
use crate::api::search::Profile;
use crate::api::{AnswerSet, Error, Statistics, Summary, on_large_stack, preference};
use crate::program::{Lit, LogicProgram};
use crate::rewrite::{Core, Selection, Visibility};
use crate::solve::{self, Begun, EnumMode};

static NOTHING: LazyLock<Arc<Catalogue>> = LazyLock::new(Arc::default);

/// What answer sets can hold. It is listed when the first one needs it, and lasts until the program changes.
#[derive(Default)]
pub struct Shown {
    shown: (Option<Arc<Catalogue>>, Sorter),
    whole: (Option<Arc<Catalogue>>, Sorter),
}

impl Solver {
    /// Ends the step, and searches with the assumptions taken to hold. It returns once it has the first answer set or
    /// knows that there is none, and gives [`Solver::answer_sets`].
    ///
    /// ```
    /// let mut solver = flasp::Solver::new(Default::default());
    /// solver.add("{ a; b; c }. :- a, b.")?;
    /// solver.ground(&[("base", &[])])?;
    /// let [a, b, c] = ["a", "b", "c"].map(|name| solver.literal(&flasp::Symbol::constructor(name, [])));
    /// assert!(solver.solve(&[a, !c, b])?.next().is_none());
    /// assert_eq!(solver.core(), [a, b]);
    /// # Ok::<(), flasp::Error>(())
    /// ```
    pub fn solve(
        &mut self,
        assumptions: &[Literal],
    ) -> Result<impl Iterator<Item = Result<AnswerSet, Error>> + use<'_>, Error> {
        let assumptions: Vec<Lit> = assumptions.iter().map(|literal| literal.0).collect();
        self.check_known(&assumptions)?;
        self.begin_search(&assumptions)?;
        Ok(self.answer_sets())
    }

    /// The rest of the answer sets of the search, each found when it is asked for. Anything that changes the program's
    /// rules ends the search.
    pub fn answer_sets(&mut self) -> impl Iterator<Item = Result<AnswerSet, Error>> + use<'_> {
        std::iter::from_fn(|| self.advance(true))
    }

    pub(super) fn begin_search(&mut self, assumptions: &[Lit]) -> Result<(), Error> {
        self.check_text()?;
        self.end_search();
        let closed = on_large_stack(|| self.grounder.close(&self.library.declared));
        self.conclude(closed)?;
        (self.calls, self.needs_cleanup) = (self.calls + 1, true);
        let (options, control) = (self.options.for_solver(false), self.options.control().clone());
        if self.search.begin(&self.grounder.steps, assumptions, &options, &control) == Begun::Ready {
            return Ok(());
        }
        let mut shown = LogicProgram::default();
        if options.project || options.enum_mode != EnumMode::Auto || options.preference.is_some() {
            shown.output = self.catalogue(false).output().clone();
            shown.symbols = self.grounder.symbols().frozen();
            shown.projection =
                self.grounder.projection(&self.library.declared).filter(|_| !self.options.project_on_shown);
        }
        if options.preference.is_some() {
            let whole = &self.grounder.steps.program;
            (shown.objectives, shown.heuristics) = (whole.objectives.clone(), whole.heuristics.clone());
            self.report(preference::review(&shown, &options).into_iter().collect())?;
        }
        self.search.go_apart(&self.grounder.steps, shown, &options, &control);
        Ok(())
    }

    pub(super) fn end_search(&mut self) {
        self.search.end();
    }

    /// Without `with_items`, the answer set has costs only.
    pub(super) fn advance(&mut self, with_items: bool) -> Option<Result<AnswerSet, Error>> {
        if !self.search.advance() {
            let overflow = crate::ground::overflow_in_answer_set(self.search.take_overflow()?);
            return Some(Err(self.reporter.error([overflow])));
        }
        Some(Ok(if with_items { self.answer_set(false) } else { self.costed(Arc::clone(&NOTHING), Vec::new()) }))
    }

    fn answer_set(&mut self, is_whole: bool) -> AnswerSet {
        let catalogue = self.catalogue(is_whole);
        let entries = match is_whole {
            true => self.shown.whole.1.entries(&catalogue, &self.search.model().without_estimate()),
            false => self.shown.shown.1.entries(&catalogue, self.search.model()),
        };
        self.costed(catalogue, entries)
    }

    fn costed(&self, catalogue: Arc<Catalogue>, entries: Vec<Entry>) -> AnswerSet {
        let model = self.search.model();
        AnswerSet { catalogue, entries, costs: model.costs().to_vec(), is_optimal: model.is_optimal() }
    }

    fn catalogue(&mut self, is_whole: bool) -> Arc<Catalogue> {
        let (listed, _) = if is_whole { &mut self.shown.whole } else { &mut self.shown.shown };
        let catalogue = listed.get_or_insert_with(|| {
            let declared = &self.library.declared;
            let output = if is_whole {
                let predicates = Selection::AllBut(self.library.source.hidden.iter().cloned().collect());
                let visibility = Visibility { predicates, functions: Selection::default() };
                self.grounder.output(&Core { visibility, ..declared.clone() }, false)
            } else {
                self.grounder.output(declared, true)
            };
            let values = &self.grounder.steps.program.values;
            let possible = Catalogue::possible_items(&output, values);
            Arc::new(Catalogue::new(output, self.grounder.symbols().frozen(), values.decoder.clone(), possible))
        });
        Arc::clone(catalogue)
    }

    /// The search's latest answer set with all its atoms and values, whatever `#show` says.
    pub fn whole_answer_set(&mut self) -> Option<AnswerSet> {
        (self.search.summary().models > 0).then(|| self.answer_set(true))
    }

    /// What `#show` could show, and the search's latest answer set lacks. Values that search picks are left out.
    pub fn complement(&mut self) -> Option<AnswerSet> {
        (self.search.summary().models > 0).then(|| {
            let catalogue = self.catalogue(false);
            let entries = catalogue.absent_entries(self.search.model());
            self.costed(catalogue, entries)
        })
    }

    /// Has one of the literals hold in each further answer set of this search. It fails if the search has yet to give
    /// one, is looking for an optimum, or runs on several threads.
    pub fn add_clause(&mut self, clause: &[Literal]) -> Result<(), Error> {
        self.check_known(&clause.iter().map(|literal| literal.0).collect::<Vec<_>>())?;
        // An atom that has been numbered since the search began is a fact, or cannot hold.
        let (known, constant): (Vec<Literal>, Vec<_>) =
            clause.iter().partition(|it| self.search.model().knows(it.0.atom()));
        let is_added = self.search.summary().models > 0
            && (constant.iter().any(|&literal| self.holds(literal) == Some(true))
                || self.search.add_clause(known.iter().map(|literal| literal.0).collect()));
        let refusal = "a clause can be added only between answer sets, on one thread, and not while optimising";
        if is_added { Ok(()) } else { Err(self.unfit(refusal.to_owned())) }
    }

    /// Whether the literal holds in the search's latest answer set, if there is one.
    pub fn holds(&self, literal: Literal) -> Option<bool> {
        let (model, atom) = (self.search.model(), literal.0.atom());
        let is_true = if model.knows(atom) { model.holds(atom.lit()) } else { self.grounder.is_fact(atom) };
        model.knows(crate::program::Atom::TRUE).then_some(is_true != literal.0.is_negative())
    }

    /// If the search has shown that there is no answer set: some of its assumptions, under which there is none either.
    pub fn core(&self) -> Vec<Literal> {
        let Summary { models, is_complete, .. } = self.summary();
        self.search.core().iter().filter(|_| models == 0 && is_complete).map(|&lit| Literal(lit)).collect()
    }

    /// Whether search has shown that there is no answer set, whatever is added or assumed.
    pub fn is_refuted(&self) -> bool {
        self.search.is_refuted()
    }

    /// The priority of each of an answer set's costs.
    pub fn priorities(&self) -> Vec<i64> {
        self.grounder.steps.program.objectives.iter().map(|objective| objective.priority).collect()
    }

    /// How far the search has come.
    pub fn summary(&self) -> Summary {
        Summary::of(&self.search.summary())
    }

    /// The size of the program so far, and the work of the latest search.
    pub fn statistics(&self) -> Statistics {
        Statistics::of(&self.size(self.search.summary()), self.calls)
    }

    /// Without the costs of rules.
    pub(super) fn size(&self, search: solve::Summary) -> Profile {
        Profile { search, ..Profile::of(&self.grounder.steps.program) }
    }
}
