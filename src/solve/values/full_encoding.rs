//! Propagation among *fully encoded* variables, whose every value has a literal: the direct encoding (Walsh, CP 2000).
//!
//! One clause says that such a variable has a value. At a fixpoint, a chosen value has excluded the variable's others,
//! and the values of its neighbours that it may not equal. Unlike in the paper, those binary clauses are never written
//! down, nor the ternary ones of equations. So no reason has more than two literals.
//!
//! A lost value matters only to an equation that holds, or that is open while its other variable has a value. Each
//! variable lists those as they arise, and drops them when it finds that they no longer matter.

use super::inequality::Inequality;
use super::problem::Neighbour;
use super::table::Table;
use super::vocabulary::{Trigger, Vocabulary};
use crate::linear::Linear;
use crate::program::{Value, Variable};
use crate::solve::cdcl::{Conflict, Lit, State};

/// `lit` is `[variable = value]`.
#[derive(Clone, Copy, Debug)]
pub struct Equality {
    pub variable: Variable,
    pub value: Value,
    pub lit: Lit,
}

/// `lit` is true exactly when `x = y + offset`.
#[derive(Clone, Copy, Debug)]
pub struct Equation {
    pub lit: Lit,
    pub x: Variable,
    pub y: Variable,
    pub offset: i64,
}

#[derive(Clone, Debug)]
pub struct FullEncoding {
    pub neighbours: Table<Variable, Vec<Neighbour>>,
    equations: Vec<Equation>,
    /// Each equation under both its variables, turned so that `x` is that variable, with its index under `y`.
    equations_of: Table<Variable, Vec<(Equation, u32)>>,
    /// By equation: its index under each of its variables.
    places: Vec<[u32; 2]>,
    /// Indices into `equations_of`, of all that a lost value matters to and maybe more.
    alert: Table<Variable, Vec<u32>>,
    is_alert: Table<Variable, Vec<bool>>,
    /// The value that was chosen last. It stands while its literal is true.
    chosen: Table<Variable, (Value, Lit)>,
}

impl Equation {
    /// As two inequalities under its literal.
    pub fn halves(self) -> [(Lit, Inequality); 2] {
        let linear = Linear::against([(1, self.x), (-1, self.y)], self.offset.into());
        [(self.lit, Inequality::at_most(&linear, 0)), (self.lit, Inequality::at_most(&linear, -1).negation())]
    }

    fn turned(self) -> Self {
        Self { lit: self.lit, x: self.y, y: self.x, offset: -self.offset }
    }

    /// Draws the conclusions from `[x = value]`, which is `own`, being true.
    #[inline]
    fn follow_choice(self, state: &mut State, vocabulary: &Vocabulary, own: Lit, value: Value) -> Result<(), Conflict> {
        let other = vocabulary.value_literal(self.y, value - Value::from(self.offset));
        match (state.value(self.lit), state.value(other)) {
            (Some(holds), _) => state.imply_because(other.negated_if(!holds), &[own, self.lit.negated_if(!holds)]),
            (_, Some(holds)) => state.imply_because(self.lit.negated_if(!holds), &[own, other.negated_if(!holds)]),
            (None, None) => Ok(()),
        }
    }

    /// The same when it is false.
    #[inline]
    fn follow_removal(
        self,
        state: &mut State,
        vocabulary: &Vocabulary,
        own: Lit,
        value: Value,
    ) -> Result<(), Conflict> {
        if state.is_false(self.lit) {
            return Ok(());
        }
        let other = vocabulary.value_literal(self.y, value - Value::from(self.offset));
        if state.is_true(self.lit) {
            state.imply_because(!other, &[!own, self.lit])
        } else if state.is_true(other) {
            state.imply_because(!self.lit, &[!own, other])
        } else {
            Ok(())
        }
    }
}

impl FullEncoding {
    pub fn new(variable_count: usize) -> Self {
        Self {
            neighbours: Table::filled(variable_count, Vec::new()),
            equations: Vec::new(),
            equations_of: Table::filled(variable_count, Vec::new()),
            places: Vec::new(),
            alert: Table::filled(variable_count, Vec::new()),
            is_alert: Table::filled(variable_count, Vec::new()),
            chosen: Table::filled(variable_count, (0, Lit::FALSE)),
        }
    }

    pub fn add_variable(&mut self) {
        self.neighbours.push(Vec::new());
        self.equations_of.push(Vec::new());
        self.alert.push(Vec::new());
        self.is_alert.push(Vec::new());
        self.chosen.push((0, Lit::FALSE));
    }

    pub fn equations(&self) -> impl Iterator<Item = Equation> {
        self.equations.iter().copied()
    }

    pub fn add_equation(&mut self, state: &mut State, vocabulary: &mut Vocabulary, equation: Equation) {
        let trigger = Trigger::Equation(self.equations.len() as u32);
        self.equations.push(equation);
        let places = [equation.x, equation.y].map(|variable| self.equations_of[variable].len() as u32);
        self.places.push(places);
        for (equation, place) in [(equation, places[1]), (equation.turned(), places[0])] {
            self.equations_of[equation.x].push((equation, place));
            self.is_alert[equation.x].push(false);
        }
        vocabulary.watch(state, equation.lit, trigger);
        vocabulary.watch(state, !equation.lit, trigger);
    }

    /// The literal has become true.
    pub fn choose(&mut self, state: &mut State, vocabulary: &Vocabulary, equality: Equality) -> Result<(), Conflict> {
        let Equality { variable, value, lit } = equality;
        let (own, neighbours) = (vocabulary.equalities(variable), &self.neighbours[variable]);
        state.count_ticks(own.len() / 4 + neighbours.len() + self.equations_of[variable].len());
        let chosen = own.position(value);
        for (_, &other) in own.lits().iter().enumerate().filter(|&(position, _)| Some(position) != chosen) {
            state.imply_by(!other, lit)?;
        }
        for neighbour in neighbours {
            state
                .imply_by(!vocabulary.value_literal(neighbour.variable, value + Value::from(neighbour.offset)), lit)?;
        }
        self.chosen[variable] = (value, lit);
        for index in 0..self.equations_of[variable].len() {
            let (equation, place) = self.equations_of[variable][index];
            equation.follow_choice(state, vocabulary, lit, value)?;
            if state.value(equation.lit).is_none() {
                self.raise_alert(equation.y, place);
            }
        }
        Ok(())
    }

    #[inline]
    fn raise_alert(&mut self, variable: Variable, place: u32) {
        if !std::mem::replace(&mut self.is_alert[variable][place as usize], true) {
            self.alert[variable].push(place);
        }
    }

    /// The literal has become false.
    pub fn remove(&mut self, state: &mut State, vocabulary: &Vocabulary, equality: Equality) -> Result<(), Conflict> {
        let Equality { variable, value, lit } = equality;
        state.count_ticks(self.alert[variable].len() / 2);
        for at in (0..self.alert[variable].len()).rev() {
            let place = self.alert[variable][at] as usize;
            let (equation, _) = self.equations_of[variable][place];
            // One that is false may be open again after a backtrack that leaves the other variable its value.
            let is_settled = state.is_false(equation.lit) && !self.outlasts(state, equation.y, equation.lit);
            if state.is_true(equation.lit) || (state.is_true(self.chosen[equation.y].1) && !is_settled) {
                equation.follow_removal(state, vocabulary, lit, value)?;
            } else {
                self.alert[variable].swap_remove(at);
                self.is_alert[variable][place] = false;
            }
        }
        Ok(())
    }

    /// Whether a variable got its value on an earlier level than a literal did.
    fn outlasts(&self, state: &State, variable: Variable, lit: Lit) -> bool {
        state.level_of(self.chosen[variable].1.var()) < state.level_of(lit.var())
    }

    /// The literal of an equation has got a value.
    pub fn settle(&mut self, state: &mut State, vocabulary: &Vocabulary, index: u32) -> Result<(), Conflict> {
        let (equation, places) = (self.equations[index as usize], self.places[index as usize]);
        for (equation, place) in [equation, equation.turned()].into_iter().zip(places) {
            let (value, lit) = self.chosen[equation.x];
            if state.is_true(lit) {
                equation.follow_choice(state, vocabulary, lit, value)?;
            }
            if state.is_false(equation.lit) {
                continue;
            }
            self.raise_alert(equation.x, place);
            state.count_ticks(vocabulary.equalities(equation.x).len() / 4);
            for (value, lit) in vocabulary.equalities(equation.x).iter() {
                if state.is_false(lit) {
                    equation.follow_removal(state, vocabulary, lit, value)?;
                } else if vocabulary.equality(equation.y, value - Value::from(equation.offset)).is_none() {
                    state.imply_by(!lit, equation.lit)?;
                }
            }
        }
        Ok(())
    }
}
