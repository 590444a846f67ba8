//! A checked program, and what can be made of it.

use std::collections::BTreeMap;
use std::fmt;
use std::io::{self, Write};
use std::sync::Arc;

use super::codes::{ALREADY_GROUND, several_steps};
use super::diagnostics::Reporter;
use super::lazy::Lazy;
use super::shots::Driver;
use super::{AnswerSets, Diagnostic, Engine, Error, Input, Options, on_large_stack, preference};
use crate::analysis::{Finiteness, endless_translations};
use crate::explain::{BASE_WORK, Inquiry, explain};
use crate::ground::{self, RuleCost};
use crate::harmonize::{Levels, harmonize, impose_levels};
use crate::program::{self, formats};
use crate::rewrite::Core;
use crate::source::{FileId, Sources, Span};
use crate::translate::{self, Style};
use crate::{analysis, diagnostic};

/// A program that has been parsed and found safe.
///
/// The methods that use it up free its memory as they go. Clone it to use it twice.
pub struct Program {
    content: Content,
    reporter: Reporter,
    warnings: Vec<Diagnostic>,
}

#[derive(Clone)]
pub(super) enum Content {
    Source(Box<Core>),
    Ground(Box<program::LogicProgram>),
    /// Incremental aspif.
    GroundSteps(FileId),
}

impl Program {
    pub(super) fn new(content: Content, reporter: Reporter, warnings: Vec<diagnostic::Diagnostic>) -> Self {
        Self { content, warnings: reporter.publish(warnings), reporter }
    }

    /// Parses and checks one text. [`Input`] takes several, and files.
    pub fn parse(text: &str) -> Result<Self, Error> {
        Input::new().text("<string>", text).load()
    }

    /// What the check found odd.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    /// Fails unless grounding is certain to end, on every engine.
    ///
    /// ```
    /// let endless = flasp::Program::parse("n(0). n(s(X)) :- n(X).")?;
    /// assert!(endless.check_finite_domain().is_err());
    /// # Ok::<(), flasp::Error>(())
    /// ```
    pub fn check_finite_domain(&self) -> Result<(), Error> {
        self.check_finite_domain_on(Engine::Translated).map(drop)
    }

    /// The same on one engine. Tells whether it is certain on all.
    pub(crate) fn check_finite_domain_on(&self, engine: Engine) -> Result<bool, Error> {
        let Content::Source(core) = &self.content else { return Ok(true) };
        self.refuse_steps("`--finite-domain`")?;
        match on_large_stack(|| analysis::finite_domain(&core.base(), &self.reporter.sources)) {
            Finiteness::Everywhere => Ok(true),
            Finiteness::DirectOnly(_) if engine == Engine::Direct => Ok(false),
            Finiteness::DirectOnly(error) | Finiteness::Nowhere(error) => Err(self.reporter.error([error])),
        }
    }

    /// Warns that grounding the translation may not end: at once if the options can, and else by the result.
    fn foretell(&self, options: &Options) -> Vec<Diagnostic> {
        let Content::Source(core) = &self.content else { return Vec::new() };
        let is_bounded = options.integer_limit.is_some();
        let found = if is_bounded {
            Vec::new()
        } else {
            on_large_stack(|| endless_translations(&core.base(), &self.reporter.sources))
        };
        let mut warnings = self.reporter.publish(found);
        options.warn_at_once.into_iter().for_each(|show| show(&std::mem::take(&mut warnings)));
        warnings
    }

    /// Translates to plain ASP, in which `holds_f(a,v)` stands for `f(a)=v`.
    ///
    /// ```
    /// let translation = flasp::Program::parse("age(ann) := 30.")?.translate(flasp::Style::Normal)?;
    /// assert!(translation.text().contains("holds_age(ann,30)."));
    /// # Ok::<(), flasp::Error>(())
    /// ```
    pub fn translate(self, style: Style) -> Result<Translation, Error> {
        let (mut core, reporter) = self.into_source("translated")?;
        on_large_stack(|| {
            let (mut found, mut text) = (endless_translations(&core.base(), &reporter.sources), Vec::new());
            harmonize(&mut core);
            let translation = validated(*core, style, &reporter)?;
            translation.review(&mut found);
            if found.iter().any(diagnostic::Diagnostic::is_error) {
                return Err(reporter.error(found));
            }
            translation.write(&reporter.sources, &mut text).expect("writing to memory succeeds");
            let text = String::from_utf8(text).expect("a translation is made of strings");
            Ok(Translation { text, warnings: reporter.publish(found) })
        })
    }

    /// Grounds the translation in the normal style. Of the options, the limits and the canceller count.
    pub fn ground(self, options: &Options) -> Result<GroundProgram, Error> {
        self.refuse_steps("writing a ground program")?;
        let grounder = ground::Options { keep_hidden: true, ..options.for_grounder() };
        let mut wrapped = self.foretell(options);
        let mut ground = self.instantiate(&grounder, options, |core, reporter| {
            let (translation, mut found) = (validated(core, Style::Normal, reporter)?, Vec::new());
            translation.review(&mut found);
            // Grounding settles all else that plain ASP lacks.
            found.retain(|diagnostic| diagnostic.code == &translate::codes::WRAPPED_INTEGER);
            wrapped.extend(reporter.publish(found));
            Ok(Core { value_predicates: BTreeMap::new(), ..translation.into_core() })
        })?;
        ground.warnings.append(&mut wrapped);
        Ok(ground)
    }

    /// Grounds the program and readies the search, which runs as the answer sets are asked for.
    ///
    /// Only the part `base` is ground, unless the program has `#include <incmode>`. Then the answer sets of all its steps
    /// follow each other.
    pub fn solve(self, options: &Options) -> Result<AnswerSets, Error> {
        if self.asks_for_steps().is_some() {
            return self.into_driver(options).map(|driver| AnswerSets::in_steps(driver, options.enum_mode));
        }
        if options.engine == Engine::Lazy && matches!(self.content, Content::Source(_)) {
            let (mut core, reporter) = self.into_source("ground lazily")?;
            return on_large_stack(|| {
                core.keep_base();
                Lazy::check(&core, options, &reporter)?;
                harmonize(&mut core);
                let plain = validated(*core, Style::Normal, &reporter)?.into_core();
                Lazy::new(plain, options, reporter).map(AnswerSets::lazy)
            });
        }
        let solver = options.for_solver(self.is_query());
        let foretold = if options.engine == Engine::Translated { self.foretell(options) } else { Vec::new() };
        let reporter = solver.preference.map(|_| self.reporter.clone());
        let mut ground = self.instantiate(&options.for_grounder(), options, |core, reporter| match options.engine {
            Engine::Translated => Ok(validated(core, Style::Normal, reporter)?.into_core()),
            Engine::Direct | Engine::Lazy => Ok(core),
        })?;
        ground.warnings.extend(foretold);
        if let Some((finding, reporter)) = preference::review(&ground.program, &solver).zip(reporter) {
            if finding.is_error() {
                return Err(reporter.error([finding]));
            }
            ground.warnings.extend(reporter.publish(vec![finding]));
        }
        AnswerSets::new(ground, &solver, options)
    }

    /// Why there is no answer set: a minimal set of rules that conflict. `None` if there is an answer set.
    ///
    /// ```
    /// let program = flasp::Program::parse("x in { 1..3 }. :- x < 3. :- x > 2.")?;
    /// assert!(program.explain(&Default::default())?.unwrap().to_string().contains(":- x > 2."));
    /// # Ok::<(), flasp::Error>(())
    /// ```
    pub fn explain(self, options: &Options) -> Result<Option<Diagnostic>, Error> {
        self.explain_with(options, &|_| ()).map(|(conflict, _)| conflict)
    }

    /// The same, with the warnings of grounding. `interim` hears of ever better explanations on the way.
    pub(crate) fn explain_with(self, options: &Options, interim: &dyn Fn(Diagnostic)) -> Result<Explained, Error> {
        if matches!(self.content, Content::Source(_)) && self.asks_for_steps().is_some() {
            let mut driver = self.into_driver(options)?;
            return driver.explain(interim).map(|conflict| (conflict, driver.take_warnings()));
        }
        let (mut core, reporter) = self.into_source("explained")?;
        on_large_stack(|| core.keep_base());
        explain_core(&core, &reporter, options, interim)
    }

    /// The place at which it does.
    fn asks_for_steps(&self) -> Option<Span> {
        match &self.content {
            Content::Source(core) => core.parts.incremental_mode,
            Content::Ground(_) => None,
            Content::GroundSteps(file) => Some(Span::new(*file, 0..3)),
        }
    }

    pub(crate) fn refuse_steps(&self, what: &str) -> Result<(), Error> {
        self.asks_for_steps().map_or(Ok(()), |place| Err(self.reporter.error([several_steps(what, Some(place))])))
    }

    fn into_driver(self, options: &Options) -> Result<Driver, Error> {
        if self.is_query() {
            self.refuse_steps("a query")?;
        }
        match self.content {
            Content::GroundSteps(file) => Driver::of_aspif(file, self.reporter, options),
            _ => self
                .into_source("solved in steps")
                .and_then(|(core, reporter)| Driver::of_horizon(*core, reporter, options)),
        }
    }

    pub(crate) fn is_query(&self) -> bool {
        matches!(&self.content, Content::Source(core) if core.is_query)
    }

    pub(crate) fn sources(&self) -> &Arc<Sources> {
        &self.reporter.sources
    }

    /// Grounds what `prepare` makes of the source.
    fn instantiate(
        self,
        grounder: &ground::Options,
        options: &Options,
        prepare: impl FnOnce(Core, &Reporter) -> Result<Core, Error>,
    ) -> Result<GroundProgram, Error> {
        let Self { content, reporter, .. } = self;
        let mut core = match content {
            Content::Source(core) => core,
            Content::Ground(program) => return Ok(GroundProgram { program: *program, ..Default::default() }),
            Content::GroundSteps(_) => unreachable!("steps have a driver"),
        };
        let herald = options.for_grounder_with(&reporter).herald;
        let ground::Grounding { result, warnings, costs, enumerations, .. } = on_large_stack(|| {
            core.keep_base();
            let source = (harmonize(&mut core) == Levels::Open).then(|| (*core).clone());
            let core = prepare(*core, &reporter)?;
            let source = source.filter(|_| core.functions.is_empty());
            let mut grounding =
                ground::ground(core, &ground::Options { herald, ..grounder.clone() }, options.control());
            if let (Ok(translated), Some(source)) = (&mut grounding.result, source)
                && let Ok(direct) = ground::ground(source, grounder, options.control()).result
            {
                impose_levels(&mut translated.objectives, &direct.objectives);
            }
            Ok(grounding)
        })?;
        match result {
            Ok(program) => {
                let warnings = reporter.publish(warnings);
                let reporter = (!program.overflows.is_empty()).then_some(reporter);
                Ok(GroundProgram { program, warnings, costs, enumerations, reporter })
            }
            Err(error) => Err(reporter.error(warnings.into_iter().chain([error]))),
        }
    }

    fn into_source(self, purpose: &str) -> Result<(Box<Core>, Reporter), Error> {
        match self.content {
            Content::Source(core) => Ok((core, self.reporter)),
            Content::Ground(_) | Content::GroundSteps(_) => {
                let error = diagnostic::Diagnostic::new(&ALREADY_GROUND, format!("aspif cannot be {purpose}"));
                Err(self.reporter.error([error.help("give the source instead; `flasp ground` prints aspif as text")]))
            }
        }
    }
}

impl Clone for Program {
    fn clone(&self) -> Self {
        let content = on_large_stack(|| self.content.clone());
        Self { content, reporter: self.reporter.clone(), warnings: self.warnings.clone() }
    }
}

impl fmt::Debug for Program {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.debug_struct("Program").field("warnings", &self.warnings).finish_non_exhaustive()
    }
}

/// A conflict if there is one, and the warnings of grounding.
type Explained = (Option<Diagnostic>, Vec<Diagnostic>);

pub(super) fn explain_core(
    core: &Core,
    reporter: &Reporter,
    options: &Options,
    interim: &dyn Fn(Diagnostic),
) -> Result<Explained, Error> {
    let inquiry = Inquiry {
        core,
        sources: &reporter.sources,
        options: &options.for_grounder(),
        control: options.control(),
        base_work: BASE_WORK,
        interim: &|conflict| interim(reporter.attach(conflict)),
    };
    let mut warnings = Vec::new();
    match on_large_stack(|| explain(&inquiry, &mut warnings)) {
        Ok(conflict) => Ok((conflict.map(|conflict| reporter.attach(conflict)), reporter.publish(warnings))),
        Err(error) => Err(reporter.error(warnings.into_iter().chain(error))),
    }
}

fn validated(core: Core, style: Style, reporter: &Reporter) -> Result<translate::Translation, Error> {
    let translation = translate::translate(core, style);
    analysis::validate(translation.core()).map_err(|error| reporter.error([error]))?;
    Ok(translation)
}

/// A program in plain ASP, on which clingo finds the same answer sets.
#[derive(Clone, Debug)]
pub struct Translation {
    text: String,
    warnings: Vec<Diagnostic>,
}

impl Translation {
    /// The program, each group of rules under a comment with its source.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// Where clingo will read it otherwise.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }
}

/// A program without variables or functions.
///
/// ```
/// let ground = flasp::Program::parse("{ p(1..2) }.")?.ground(&Default::default())?;
/// let mut aspif = Vec::new();
/// ground.write_aspif(&mut aspif)?;
/// assert!(aspif.starts_with(b"asp 1 0 0\n"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Default)]
pub struct GroundProgram {
    pub(super) program: program::LogicProgram,
    pub(super) warnings: Vec<Diagnostic>,
    pub(super) costs: Vec<RuleCost>,
    pub(super) enumerations: Vec<ground::Enumeration>,
    /// Kept if search may yet find an overflow.
    pub(super) reporter: Option<Reporter>,
}

impl GroundProgram {
    /// What grounding found odd.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    /// Writes it in clingo's language. `out` should be buffered.
    pub fn write_text(&self, mut out: impl Write) -> io::Result<()> {
        formats::write_text(&self.program, &mut out)
    }

    /// Writes it for clasp. `out` should be buffered.
    pub fn write_aspif(&self, mut out: impl Write) -> io::Result<()> {
        formats::write_aspif(&self.program, &mut out)
    }

    /// Writes it as facts, for a meta-encoding.
    pub(crate) fn write_reified(&self, reification: formats::Reification, mut out: impl Write) -> io::Result<()> {
        formats::write_reified(&self.program, reification, &mut out)
    }
}
