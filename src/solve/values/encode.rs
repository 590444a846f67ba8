//! Makes the literals that are wanted in advance, and hands each constraint to clauses or to a propagator.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::bounds::Bounds;
use super::cliques::Clique;
use super::forms::as_encoded_difference;
use super::full_encoding::{Equation, FullEncoding};
use super::inequality::Inequality;
use super::problem::{Neighbour, Problem, Relation};
use super::side::Side;
use super::table::Table;
use super::vocabulary::{Form, Vocabulary};
use crate::linear::Linear;
use crate::program::{IntervalSet, Value, Variable};
use crate::solve::cdcl::{Lit, PropagatorId, State};
use crate::solve::tuning::{IMPLICATIONS_READ, RELATED_COMPARISONS};

pub struct Encoding {
    pub bounds: Bounds,
    pub full_encoding: FullEncoding,
    /// Whether a variable is in an all-different constraint that uses up all its values.
    pub is_permuted: Table<Variable, bool>,
}

/// The clauses are loaded, but not yet in force.
pub fn encode(
    state: &mut State,
    id: PropagatorId,
    problem: Problem,
    forms: Table<Variable, Form>,
    cliques: &[Clique],
    is_small: &Table<Variable, bool>,
) -> Encoding {
    let Problem { domains, relations, neighbours, postings, .. } = problem;
    let mut is_permuted = Table::filled(domains.len(), false);
    let mut full_encoding = FullEncoding::new(domains.len());
    let mut bounds = Bounds::new(Vocabulary::new(id, domains, forms));
    let mut encoding = Encoder { bounds: &mut bounds, full_encoding: &mut full_encoding };
    encoding.make_equalities(state, &relations);
    encoding.make_thresholds(state, &relations, is_small);
    encoding.add_relations(state, relations);
    postings.into_iter().for_each(|(kind, views)| encoding.bounds.add_posting(state, kind, views));
    cliques.iter().for_each(|clique| encoding.add_clique(state, clique, &mut is_permuted));
    encoding.add_disequalities(state, neighbours);
    Encoding { bounds, full_encoding, is_permuted }
}

pub struct Encoder<'a> {
    pub bounds: &'a mut Bounds,
    pub full_encoding: &'a mut FullEncoding,
}

fn equate(state: &mut State, a: Lit, b: Lit) {
    state.load_clause([!a, b]);
    state.load_clause([a, !b]);
}

/// Comparisons of one sum with different bounds imply or exclude each other. Returns, for each relation, whether
/// others enforce it already when its literal is true, and when it is false.
fn relate_comparisons(state: &mut State, relations: &[(Lit, Relation)]) -> Vec<[bool; 2]> {
    let comparisons = relations.iter().enumerate().filter_map(|(index, (lit, relation))| match relation {
        Relation::Equal(linear) => Some((&linear.terms, linear.bound(), false, *lit, index)),
        Relation::AtMost(linear) => Some((&linear.terms, linear.bound(), true, *lit, index)),
        _ => None,
    });
    let comparisons = comparisons.sorted_unstable().collect_vec();
    let mut is_enforced = vec![[false; 2]; relations.len()];
    for (position, &(terms, bound, is_at_most, lit, index)) in comparisons.iter().enumerate() {
        let later = comparisons[position + 1..].iter().take(RELATED_COMPARISONS).take_while(|other| other.0 == terms);
        for &(_, other_bound, other_is_at_most, other, other_index) in later {
            state.load_clause([!lit, other.negated_if(!other_is_at_most && other_bound > bound)]);
            // The program forbids the values between the bounds, as it does for two tasks that may not overlap.
            if is_at_most && other_is_at_most && state.implied_by(other).iter().take(IMPLICATIONS_READ).contains(&lit) {
                (is_enforced[other_index][0], is_enforced[index][1]) = (true, true);
            }
        }
    }
    is_enforced
}

impl Encoder<'_> {
    /// Those that have a literal of their own for a value or a bound must have got it already.
    pub fn add_relations(&mut self, state: &mut State, relations: Vec<(Lit, Relation)>) {
        self.mirror_implications(state, &relations);
        for (is_enforced, (lit, relation)) in relate_comparisons(state, &relations).into_iter().zip(relations) {
            self.add_relation(state, lit, relation, is_enforced);
        }
    }

    /// The program's own atoms serve as value literals wherever it has them.
    fn make_equalities(&mut self, state: &mut State, relations: &[(Lit, Relation)]) {
        let vocabulary = &mut self.bounds.vocabulary;
        let mut atoms = Vec::new();
        let mut is_equated = Table::filled(vocabulary.domains.len(), false);
        for (lit, relation) in relations {
            match *relation {
                Relation::Is(variable, value) if vocabulary.domains[variable].contains(value) => {
                    atoms.push((variable, value, *lit));
                }
                Relation::Is(..) => state.load_clause([!*lit]),
                Relation::Equal(_) => relation.variables().for_each(|variable| is_equated[variable] = true),
                _ => {}
            }
        }
        atoms.sort_unstable();
        let mut rest = &atoms[..];
        for variable in vocabulary.domains.variables() {
            let own = rest.split_off(..rest.partition_point(|atom| atom.0 == variable)).unwrap_or_default();
            let form = vocabulary.forms[variable];
            let values = match form.is_fully_encoded {
                true => vocabulary.domains[variable].iter().collect_vec(),
                false => own.iter().map(|&(_, value, _)| value).dedup().collect(),
            };
            vocabulary.reserve_equalities(variable, values.len());
            let mut own = own.iter().peekable();
            for value in values {
                let mut given = own.peeking_take_while(|atom| atom.1 == value).map(|&(_, _, lit)| lit);
                let lit = given.next().unwrap_or_else(|| state.new_var().lit());
                given.for_each(|other| equate(state, lit, other));
                vocabulary.add_equality(state, variable, value, lit, form.is_bounded || is_equated[variable]);
            }
            if form.is_fully_encoded {
                vocabulary.seal_equalities(variable);
                state.load_clause(vocabulary.equalities(variable).lits().iter().copied());
            }
        }
    }

    /// An equation of two variables that implies a value of one also implies one of the other. So `:- f = g, f != 0.`
    /// propagates from `g` as it does from `f`.
    fn mirror_implications(&self, state: &mut State, relations: &[(Lit, Relation)]) {
        let vocabulary = &self.bounds.vocabulary;
        let equations = relations.iter().filter_map(|(lit, relation)| match relation {
            Relation::Equal(linear) if state.value(*lit).is_none() => {
                Some((*lit, as_encoded_difference(&vocabulary.forms, linear)?))
            }
            _ => None,
        });
        let equations = equations.collect_vec();
        let values = relations.iter().filter(|_| !equations.is_empty()).filter_map(|(lit, relation)| match *relation {
            Relation::Is(variable, value) => Some((*lit, (variable, value))),
            _ => None,
        });
        let values: FxHashMap<Lit, (Variable, Value)> = values.collect();
        for (lit, (x, y, offset)) in equations {
            let implied =
                state.implied_by(lit).iter().take(IMPLICATIONS_READ).filter_map(|implied| values.get(implied));
            let Some(&(variable, value)) = { implied }.find(|(variable, _)| [x, y].contains(variable)) else {
                continue;
            };
            let (other, shift) = if variable == x { (y, -offset) } else { (x, offset) };
            state.load_clause([!lit, vocabulary.value_literal(other, value + Value::from(shift))]);
        }
    }

    fn make_thresholds(&mut self, state: &mut State, relations: &[(Lit, Relation)], is_small: &Table<Variable, bool>) {
        let bounds = &mut *self.bounds;
        let atoms = relations.iter().filter_map(|(lit, relation)| match *relation {
            Relation::AtLeast(variable, value) => Some((variable, value, *lit)),
            _ => None,
        });
        for (variable, value, lit) in atoms.sorted_unstable() {
            if bounds.vocabulary.forms[variable].is_bounded {
                match bounds.find_threshold(Side::of(variable), value) {
                    Some(other) => equate(state, lit, other),
                    None => bounds.vocabulary.add_threshold(state, Side::of(variable), value, lit),
                }
            }
        }
        for variable in bounds.vocabulary.domains.variables() {
            let domain = &bounds.vocabulary.domains[variable];
            if bounds.vocabulary.forms[variable].is_bounded && is_small[variable] {
                domain.clone().iter().for_each(|value| _ = bounds.at_least(state, Side::of(variable), value));
            }
        }
    }

    fn add_relation(&mut self, state: &mut State, lit: Lit, relation: Relation, is_enforced: [bool; 2]) {
        let bounds = &mut *self.bounds;
        match relation {
            Relation::AtLeast(variable, value) if !bounds.vocabulary.forms[variable].is_bounded => {
                self.add_membership(state, lit, variable, &IntervalSet::range(value, Value::MAX));
            }
            Relation::Is(..) | Relation::AtLeast(..) => {}
            Relation::Member(variable, set) => self.add_membership(state, lit, variable, &set),
            Relation::AtMost(linear) => {
                let halves =
                    [(lit, Inequality::at_most(&linear, 0)), (!lit, Inequality::at_most(&linear, 0).negation())];
                for ((condition, half), _) in
                    halves.into_iter().zip(is_enforced).filter(|&(_, is_enforced)| !is_enforced)
                {
                    bounds.add_inequality(state, condition, half);
                }
            }
            Relation::Equal(linear) => match as_encoded_difference(&bounds.vocabulary.forms, &linear) {
                Some((x, y, offset)) => {
                    self.full_encoding.add_equation(state, &mut bounds.vocabulary, Equation { lit, x, y, offset });
                }
                None => {
                    bounds.add_inequality(state, lit, Inequality::at_most(&linear, 0));
                    bounds.add_inequality(state, lit, Inequality::at_most(&linear, -1).negation());
                    if state.value(lit).is_none() {
                        bounds.note_conditional_equation(linear.terms.iter().map(|&(_, variable)| variable));
                    }
                    bounds.add_disequality(state, !lit, linear);
                }
            },
        }
    }

    fn add_membership(&mut self, state: &mut State, lit: Lit, variable: Variable, set: &IntervalSet) {
        let vocabulary = &self.bounds.vocabulary;
        if vocabulary.forms[variable].is_fully_encoded {
            for is_inside in [true, false] {
                let part =
                    vocabulary.equalities(variable).iter().filter(|&(value, _)| set.contains(value) == is_inside);
                let (part, lit) = (part.map(|(_, lit)| lit), lit.negated_if(!is_inside));
                part.clone().for_each(|value| state.load_clause([!value, lit]));
                state.load_clause(part.chain([!lit]));
            }
            return;
        }
        // The domain falls into runs that are in turn inside and outside, and each run decides the literal.
        let (side, outside) = (Side::of(variable), set.complement());
        let mut start = Some(self.bounds.trail.lower(side));
        while let Some(low) = start {
            let is_inside = set.contains(low);
            let next = if is_inside { &outside } else { set }.at_or_above(low);
            start = next.and_then(|next| self.bounds.vocabulary.domains[variable].at_or_above(next));
            let above = start.map_or(Lit::FALSE, |start| self.bounds.at_least(state, side, start));
            let below = !self.bounds.at_least(state, side, low);
            state.load_clause([below, above, lit.negated_if(!is_inside)]);
        }
    }

    /// The pairs are kept apart in any case. This adds what only the whole clique implies.
    fn add_clique(&mut self, state: &mut State, clique: &Clique, is_permuted: &mut Table<Variable, bool>) {
        let vocabulary = &self.bounds.vocabulary;
        let all = |test: fn(Form) -> bool| clique.0.iter().all(|member| test(vocabulary.forms[member.variable]));
        let size = clique.0.len() as u64;
        let values = clique.values(&vocabulary.domains);
        if values.len() < size {
            state.load_clause([]);
        } else if size > 2 && values.len() == size && all(|form| form.is_fully_encoded) {
            for value in values.iter() {
                state.load_clause(
                    clique
                        .0
                        .iter()
                        .map(|member| vocabulary.value_literal(member.variable, value + Value::from(member.offset))),
                );
            }
            clique.0.iter().for_each(|member| is_permuted[member.variable] = true);
        } else if size > 2 && all(|form| form.is_bounded) {
            self.bounds.add_all_different(state, clique.clone());
        }
    }

    fn add_disequalities(&mut self, state: &mut State, mut neighbours: Table<Variable, Vec<Neighbour>>) {
        for x in neighbours.variables() {
            neighbours[x].retain(|&Neighbour { variable: y, offset }| {
                let forms = &self.bounds.vocabulary.forms;
                let are_fully_encoded = forms[x].is_fully_encoded && forms[y].is_fully_encoded;
                if !are_fully_encoded && x < y {
                    let linear = Linear::against([(-1, x), (1, y)], offset.into());
                    self.bounds.add_disequality(state, Lit::TRUE, linear);
                }
                are_fully_encoded
            });
        }
        self.full_encoding.neighbours = neighbours;
    }
}
