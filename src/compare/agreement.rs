//! Whether two engines' results can both be right.

use itertools::Itertools;

use super::runner::{Answer, Measurement};
use super::{Cell, ENGINES};

#[derive(Debug, PartialEq, Eq)]
pub enum Agreement {
    /// Both searches were complete, and found the same.
    Identical,
    /// An answer set of each is one of the other.
    Consistent,
    /// A limit got in the way.
    Unchecked,
    /// With the reason.
    Different(String),
}

impl Agreement {
    pub fn word(&self) -> &'static str {
        match self {
            Self::Identical | Self::Consistent => "agree",
            Self::Unchecked => "unchecked",
            Self::Different(_) => "DISAGREE",
        }
    }
}

/// `admits` asks an engine, by its index, whether it has an answer set. It is called only if the lists do not tell.
pub fn judge<E>(cells: &[Cell; 2], admits: impl Fn(usize, &Answer) -> Result<Option<bool>, E>) -> Result<Agreement, E> {
    let [Cell::Done(direct), Cell::Done(translated)] = cells else { return Ok(Agreement::Unchecked) };
    let results = [direct, translated];
    let mut agreement = Agreement::Consistent;
    for (this, other) in [(0, 1), (1, 0)] {
        let mut extra = surplus(results[this], results[other]);
        let (answer, is_admitted) = match extra.next() {
            None => continue,
            Some(answer) if results[other].is_complete => (answer, Some(false)),
            Some(answer) => (answer, admits(other, answer)?),
        };
        match is_admitted {
            Some(true) => {}
            None => agreement = Agreement::Unchecked,
            Some(false) => {
                let reason = format!("only the {} engine has the answer set {{{}}}", ENGINES[this], answer.join(" "));
                return Ok(Agreement::Different(reason));
            }
        }
    }
    Ok(if direct.costs != translated.costs {
        Agreement::Different("the optimal costs differ".to_owned())
    } else if direct.is_complete && translated.is_complete {
        Agreement::Identical
    } else {
        agreement
    })
}

/// The answer sets that `this` has more often than `other`. With hidden atoms, several can print alike.
fn surplus<'a>(this: &'a Measurement, other: &'a Measurement) -> impl Iterator<Item = &'a Answer> {
    let mut unmatched = other.answers.iter().counts();
    this.answers.iter().filter(move |answer| match unmatched.get_mut(answer) {
        Some(count @ 1..) => {
            *count -= 1;
            false
        }
        _ => true,
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Answer sets of one item each, and a `+` if there may be more.
    fn cell(answers: &str) -> Cell {
        let is_complete = !answers.ends_with('+');
        let answers = answers.trim_end_matches('+').chars().map(|item| vec![item.to_string()]).collect();
        Cell::Done(Measurement { answers, is_complete, ..Measurement::default() })
    }

    fn judged(direct: &str, translated: &str, reply: Option<bool>) -> Agreement {
        judge(&[cell(direct), cell(translated)], |_, _| Ok::<_, ()>(reply)).unwrap()
    }

    #[test]
    fn complete_lists_must_be_equal() {
        assert_eq!(judged("ab", "ba", None), Agreement::Identical);
        assert_eq!(judged("", "", None), Agreement::Identical);
        for (direct, translated) in [("ab", "a"), ("a", "aa"), ("", "a+"), ("b+", "a")] {
            assert_eq!(judged(direct, translated, Some(true)).word(), "DISAGREE", "{direct} {translated}");
        }
    }

    #[test]
    fn partial_lists_are_checked_on_the_other_engine() {
        assert_eq!(judged("a+", "a+", Some(false)), Agreement::Consistent);
        assert_eq!(judged("a+", "b+", Some(true)), Agreement::Consistent);
        assert_eq!(judged("a+", "b+", None), Agreement::Unchecked);
        assert_eq!(judged("a+", "b+", Some(false)).word(), "DISAGREE");
    }

    #[test]
    fn costs_must_be_equal() {
        let costing = |cost| Cell::Done(Measurement { costs: vec![cost], ..Measurement::default() });
        assert_eq!(judge(&[costing(1), costing(2)], |_, _| Ok::<_, ()>(None)).unwrap().word(), "DISAGREE");
    }
}
