//! The signatures of the value propagator, until it exists.

use super::cdcl::{Conflict, Core, Lit, Propagator, PropagatorId, Solver};
use crate::program::{Atom, Values, Variable};

pub struct Sum {
    pub literals: Vec<(Lit, i64)>,
    pub variables: Vec<(Variable, i64)>,
}

pub struct Setup<'a> {
    pub objectives: &'a mut [Sum],
    pub eager_limit: Option<u64>,
    pub one_model_suffices: bool,
}

pub enum ValuePropagator {}

impl Propagator for ValuePropagator {}

impl ValuePropagator {
    pub fn value(&self, _: Variable) -> i64 {
        match *self {}
    }

    pub fn at_most(&mut self, _: &mut Core, _: Variable, _: i64) -> Lit {
        match *self {}
    }

    pub fn equals(&mut self, _: &mut Core, _: Variable, _: i64) -> Lit {
        match *self {}
    }
}

pub fn install(_: &mut Solver, _: &Values, _: &dyn Fn(Atom) -> Lit, _: Setup) -> Result<PropagatorId, Conflict> {
    unimplemented!("value variables")
}
