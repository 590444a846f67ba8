//! One program with its right results, against which each way of solving it is held.

use itertools::Itertools;

use crate::batch::{Agreement, Disagreement, Verdict};
use crate::common::as_value;
use crate::outcome::{Outcome, Question};
use crate::peer::{self, Clingo, Preprocessing};
use crate::product::{self, Export};
use crate::reference::syntax::Program;
use crate::reference::{self, Model};

pub struct Trial<'a> {
    text: String,
    variant: &'a str,
    /// Empty when the program is too large to judge.
    truths: Vec<(Question, Outcome)>,
    /// Whether the source has a condition in a head, which clingo may ground wrongly.
    has_head_condition: bool,
    met_clingo_defect: bool,
}

type Checked<'a> = Result<Trial<'a>, Box<Disagreement>>;

/// For cautious consequences, clingo judges the term and the atom each alone (docs/differences.md).
fn shows_atom_as_term(line: &str) -> bool {
    let is_signature = |shown: &str| shown.contains('/') && !shown.contains(['(', ':']);
    line.strip_prefix("#show ")
        .is_some_and(|shown| !is_signature(shown) && !shown.starts_with("t(") && !shown.starts_with('('))
}

impl<'a> Trial<'a> {
    pub fn new(text: String, variant: &'a str, mut truth: impl FnMut(&str, Question) -> Outcome) -> Self {
        let has = |wanted| variant.split('+').any(|word| word == wanted);
        let questions: &[Question] = if text.contains("#project") && !has("project") {
            // clingo would give consequences on the projected atoms only (docs/differences.md).
            &[Question::All]
        } else if has("brave") {
            &[Question::Brave]
        } else if has("cautious") {
            &[Question::Cautious]
        } else if has("project") {
            &[Question::Projected]
        } else if text.contains("imize") || text.contains(":~") {
            &[Question::All, Question::Optimal]
        } else {
            &[Question::All]
        };
        let truths = questions.iter().map(|&question| (question, truth(&text, question)));
        let truths = truths.filter(|(_, truth)| *truth != Outcome::Unknown).collect();
        Self { text, variant, truths, has_head_condition: false, met_clingo_defect: false }
    }

    pub fn by_brute_force(program: &Program, variant: &'a str) -> Self {
        let models = reference::equilibrium_models(program);
        let truth = |_: &str, question| models.as_ref().map_or(Outcome::Unknown, |models| reply(models, question));
        Self { has_head_condition: program.has_head_condition(), ..Self::new(program.to_string(), variant, truth) }
    }

    /// Runs `check` against clingo's results and, if it fails, against those that clingo gives without preprocessing.
    pub fn by_clingo(
        clingo: &mut Clingo,
        text: &str,
        variant: &'a str,
        check: impl Fn(Self, &mut Clingo) -> Checked<'a>,
    ) -> Verdict {
        let variant = if variant == "cautious" && text.lines().any(shows_atom_as_term) { "brave" } else { variant };
        let mut attempt = |preprocessing| {
            let truth = |text: &str, question| match clingo.solve(text, question, preprocessing) {
                // flasp finds more programs safe than clingo does.
                Outcome::Failed(why) if why.contains("unsafe") => Outcome::Unknown,
                outcome => outcome,
            };
            check(Self::new(text.to_owned(), variant, truth), clingo)
        };
        let second_opinion = |trial| Self { met_clingo_defect: true, ..trial };
        attempt(Preprocessing::On)
            .or_else(|first| attempt(Preprocessing::Off).map(second_opinion).or(Err(first)))?
            .verdict()
    }

    fn disagreement(&self, way: &str, mut solve: impl FnMut(Question) -> Outcome) -> Option<Box<Disagreement>> {
        self.truths.iter().find_map(|(question, wanted)| {
            let (question, mut wanted, mut got) = (*question, wanted.clone(), solve(*question));
            if question == Question::Projected && self.text.contains("#project") {
                // Any answer set may stand for its projection, so only their number is certain.
                [wanted, got] = [wanted, got].map(|outcome| outcome.map_answers(|_| Vec::new()));
            }
            let is_wrong = got != wanted || matches!(got, Outcome::Failed(_));
            is_wrong
                .then(|| Box::new(Disagreement { text: self.text.clone(), way: way.to_owned(), question, wanted, got }))
        })
    }

    pub fn on_engines(self, engines: &[&str]) -> Checked<'a> {
        let found = engines.iter().find_map(|engine| {
            let words = format!("{engine}+{}", self.variant);
            self.disagreement(&words, |question| product::solve(&self.text, question, &words))
        });
        found.map_or(Ok(self), Err)
    }

    pub fn on_gringos_output(self) -> Checked<'a> {
        let aspif = peer::ground(&self.text);
        let found =
            self.disagreement("flasp on gringo's aspif", |question| product::solve(&aspif, question, "default"));
        found.map_or(Ok(self), Err)
    }

    pub fn exported(mut self, clingo: &mut Clingo, forms: &[Export]) -> Checked<'a> {
        for &form in forms.iter().take(if self.truths.is_empty() { 0 } else { forms.len() }) {
            let plain = product::export(&self.text, form);
            let on = |solve: &mut dyn FnMut(&str, Question) -> Outcome| {
                self.disagreement(&format!("clingo on {form:?}"), |question| match &plain {
                    Ok(plain) => {
                        solve(plain, question).map_answers(|atoms| atoms.iter().map(|it| as_value(it)).collect())
                    }
                    Err(message) => Outcome::Failed(message.clone()),
                })
            };
            let Some(found) = on(&mut |text, question| clingo.solve(text, question, Preprocessing::On)) else {
                continue;
            };
            if found.got == Outcome::Unknown {
                // clingo does not finish grounding some bodies whose comparisons contradict each other.
                self.met_clingo_defect = true;
                break;
            }
            let is_misground = self.has_head_condition && matches!(found.got, Outcome::Found { .. });
            if on(&mut |text, question| clingo.solve(text, question, Preprocessing::Off)).is_some()
                && (!is_misground || on(&mut |text, question| product::solve(text, question, "default")).is_some())
            {
                return Err(found);
            }
            self.met_clingo_defect = true;
        }
        Ok(self)
    }

    pub fn verdict(self) -> Verdict {
        Ok(match self.truths.first() {
            None => Agreement::Unknown,
            Some(_) if self.met_clingo_defect => Agreement::ClingoDefect,
            Some((_, truth)) => Agreement::On(truth.count()),
        })
    }
}

/// Answers a question from the list of all models.
fn reply(models: &[Model], question: Question) -> Outcome {
    let optimum = models.iter().map(|model| model.costs.clone()).min().unwrap_or_default();
    let shown = models.iter().map(|model| model.shown.iter().cloned().sorted().dedup().collect_vec());
    let answers = match question {
        Question::All => shown.collect(),
        Question::Optimal => {
            shown.zip(models).filter(|(_, model)| model.costs == optimum).map(|(shown, _)| shown).collect()
        }
        Question::Projected => shown.unique().collect(),
        Question::Brave => shown.reduce(|all, next| [all, next].concat()).into_iter().collect(),
        Question::Cautious => {
            shown.reduce(|all, next| next.into_iter().filter(|it| all.contains(it)).collect()).into_iter().collect()
        }
    };
    Outcome::new(question, answers, optimum)
}
