//! What is asked of a program, and the form in which the replies are compared.

use std::fmt;

use itertools::Itertools;

use crate::common::{Answers, sorted};

/// Beyond this many answer sets, it is only compared that there are more.
pub const MOST_ANSWERS: usize = 1500;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Question {
    /// Every answer set, whatever it costs.
    All,
    Optimal,
    Brave,
    Cautious,
    Projected,
}

#[derive(Clone, PartialEq)]
pub enum Outcome {
    Found {
        answers: Answers,
        optimum: Vec<i64>,
    },
    TooMany {
        optimum: Vec<i64>,
    },
    Failed(String),
    /// An oracle gave up.
    Unknown,
}

impl Outcome {
    /// `answers` are in the order found, so the last estimate of consequences is the right one.
    pub fn new(question: Question, mut answers: Vec<Vec<String>>, mut optimum: Vec<i64>) -> Self {
        // Whether a priority that costs nothing is listed depends on how well grounding simplifies.
        optimum.retain(|&cost| cost != 0 && question == Question::Optimal);
        if answers.len() > MOST_ANSWERS {
            return Self::TooMany { optimum };
        }
        if matches!(question, Question::Brave | Question::Cautious) {
            answers = answers.pop().into_iter().collect();
        }
        // clingo prints an atom twice when `#show` also gives it as a term.
        Self::Found { answers: sorted(answers.into_iter().map(|atoms| atoms.into_iter().unique())), optimum }
    }

    pub fn count(&self) -> usize {
        match self {
            Self::Found { answers, .. } => answers.len(),
            Self::TooMany { .. } => MOST_ANSWERS + 1,
            Self::Failed(_) | Self::Unknown => 0,
        }
    }

    pub fn map_answers(self, change: impl Fn(Vec<String>) -> Vec<String>) -> Self {
        match self {
            Self::Found { answers, optimum } => {
                Self::Found { answers: sorted(answers.into_iter().map(change)), optimum }
            }
            other => other,
        }
    }
}

impl fmt::Display for Outcome {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let optimum = match self {
            Self::Failed(message) => return write!(out, "{}", message.lines().take(6).format("\n")),
            Self::Unknown => return write!(out, "no result"),
            Self::TooMany { optimum } => write!(out, "over {MOST_ANSWERS} answer sets").map(|()| optimum)?,
            Self::Found { answers, optimum } => {
                let first = answers.iter().take(12).map(|atoms| format!("{{{}}}", atoms.join(" ")));
                write!(out, "{}: {}", answers.len(), first.format(" ")).map(|()| optimum)?
            }
        };
        if optimum.is_empty() { Ok(()) } else { write!(out, " costing {optimum:?}") }
    }
}
