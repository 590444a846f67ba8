//! The objective over several steps. As in clingo, a tuple counts once, whichever steps have it.
//!
//! Mostly a step's tuples are its own, and its sums are added to the earlier ones. Otherwise all are encoded again.

use rustc_hash::FxHashMap;

use crate::ground::eval::{Problems, Tuple};
use crate::ground::objectives::{magnitude, objectives};
use crate::ground::progress::Halt;
use crate::ground::tuples::Tuples;
use crate::ground::values::Encoder;
use crate::program::{Objective, Value};
use crate::source::Span;

#[derive(Debug, Default)]
pub struct Costs {
    all: Tuples,
    /// Each tuple without its weight, and whether only the solver will know one of its weights.
    rests: FxHashMap<Tuple, bool>,
    /// No partial sum of any priority is greater.
    magnitude: Value,
}

#[derive(Default)]
pub struct Addition {
    pub objectives: Vec<Objective>,
    is_whole: bool,
}

impl Costs {
    pub fn encode(
        &mut self,
        step: Option<(Box<Tuples>, Span)>,
        encoder: &mut Encoder,
        problems: &mut Problems,
    ) -> Result<Addition, Halt> {
        let Some((tuples, span)) = step else { return Ok(Addition::default()) };
        let is_first = self.rests.is_empty();
        let known = tuples.iter().map(|(tuple, _)| (Tuple::from_slice(&tuple[1..]), false));
        let rests: Vec<_> = known.chain(tuples.varying().iter().map(|varying| (varying.rest.clone(), true))).collect();
        let may_repeat =
            rests.iter().any(|(rest, varies)| self.rests.get(rest).is_some_and(|varied| *varies || *varied));
        rests.into_iter().for_each(|(rest, varies)| *self.rests.entry(rest).or_default() |= varies);
        if !(self.all.absorb(&tuples) || may_repeat) {
            let objectives = objectives(Some((tuples, span)), encoder, problems)?;
            self.magnitude += objectives.iter().map(|objective| magnitude(objective, encoder.values)).sum::<Value>();
            if is_first || self.magnitude <= i64::MAX.into() {
                return Ok(Addition { objectives, is_whole: false });
            }
        }
        let objectives = objectives(Some((Box::new(self.all.clone()), span)), encoder, problems)?;
        self.magnitude = objectives.iter().map(|objective| magnitude(objective, encoder.values)).sum();
        Ok(Addition { objectives, is_whole: true })
    }
}

impl Addition {
    pub fn apply(self, earlier: &mut Vec<Objective>) {
        if self.is_whole {
            earlier.clear();
        }
        for mut objective in self.objectives {
            match earlier.binary_search_by(|other| objective.priority.cmp(&other.priority)) {
                Ok(same) => {
                    earlier[same].literals.append(&mut objective.literals);
                    earlier[same].variables.append(&mut objective.variables);
                }
                Err(place) => earlier.insert(place, objective),
            }
        }
    }
}
