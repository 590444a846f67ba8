//! Turns the tuples of weak constraints into one objective for each priority.

use std::collections::BTreeMap;

use super::eval::Problems;
use super::progress::Halt;
use super::tuples::{Tuples, Varying};
use super::values::{Encoder, Unknown, Values};
use crate::linear::product;
use crate::program::{Lit, Objective, Value};
use crate::source::Span;

/// A greater weight stands once, so that repeating it cannot be what makes the weights overflow.
const MOST_REPEATED_WEIGHT: u64 = 1 << 30;

#[derive(Default)]
struct Level {
    literals: Vec<(Lit, i64)>,
    weights: Vec<Unknown>,
}

/// The highest priority first.
pub fn objectives(
    costs: Option<(Box<Tuples>, Span)>,
    encoder: &mut Encoder,
    problems: &mut Problems,
) -> Result<Vec<Objective>, Halt> {
    let Some((mut tuples, span)) = costs else { return Ok(Vec::new()) };
    encoder.progress.current = span;
    tuples.separate_varying(encoder, true, span)?;
    let mut levels = BTreeMap::<i64, Level>::new();
    for (tuple, reasons) in tuples.iter() {
        let [weight, priority] = [tuple[0], tuple[1]].map(|part| encoder.symbols.as_integer(part).unwrap_or(0));
        let level = levels.entry(priority).or_default();
        if weight.unsigned_abs() > MOST_REPEATED_WEIGHT {
            level.literals.push((tuples.name(&reasons, encoder), weight));
        } else if weight != 0 {
            level.literals.extend(tuples.exclusive_names(&reasons, encoder).into_iter().map(|lit| (lit, weight)));
        }
    }
    for Varying { weight, values, rest, condition } in tuples.take_varying() {
        let condition = encoder.out.all(&condition);
        let weight = encoder.when(condition, weight, values);
        levels.entry(encoder.symbols.as_integer(rest[0]).unwrap_or(0)).or_default().weights.push(weight);
    }
    let mut objectives = Vec::new();
    for (priority, mut level) in levels.into_iter().rev() {
        if level.magnitude(encoder) > i64::MAX.into() {
            if level.weights.is_empty() {
                problems.overflow(span, || "the sum of the objective's weights".to_owned());
                return Err(Halt::Failed);
            }
            level = level.into_one_variable(encoder, span);
        }
        let Level { mut literals, weights } = level;
        literals.extend(weights.iter().map(|weight| (Lit::TRUE, weight.linear.constant as i64)));
        let terms = weights.iter().flat_map(|weight| &weight.linear.terms);
        let variables = terms.map(|&(coefficient, variable)| (variable, coefficient)).collect();
        objectives.push(Objective { priority, literals, variables });
    }
    Ok(objectives)
}

/// No partial sum of a finished objective is greater.
pub fn magnitude(objective: &Objective, values: &Values) -> Value {
    let terms = objective
        .variables
        .iter()
        .map(|&(variable, factor)| product(factor, values.unknown(variable).range.magnitude().max(1)));
    let weights = objective.literals.iter().map(|&(_, weight)| Value::from(weight));
    terms.chain(weights).map(Value::abs).sum()
}

impl Level {
    /// No partial sum is greater.
    fn magnitude(&self, encoder: &Encoder) -> Value {
        let terms = self.weights.iter().flat_map(|weight| &weight.linear.terms);
        let terms =
            terms.map(|&(factor, variable)| product(factor, encoder.values.unknown(variable).range.magnitude().max(1)));
        let constants = self.weights.iter().map(|weight| weight.linear.constant);
        let weights = self.literals.iter().map(|&(_, weight)| Value::from(weight));
        terms.chain(constants).chain(weights).fold(0, |sum, part| sum.saturating_add(part.abs()))
    }

    /// Leaves it to the solver whether the cost overflows.
    fn into_one_variable(mut self, encoder: &mut Encoder, span: Span) -> Self {
        self.weights.extend(self.literals.into_iter().map(|(lit, weight)| match lit {
            Lit::TRUE => Unknown::constant(weight),
            _ => encoder.weighted(lit, weight),
        }));
        let sum = encoder.sum(self.weights);
        let (cost, _) = encoder.fit(sum, &[], span);
        let variable = encoder.name(&cost);
        Self { literals: Vec::new(), weights: vec![encoder.values.unknown(variable)] }
    }
}
