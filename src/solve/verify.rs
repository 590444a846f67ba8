//! Checks each answer set against the ground program, sharing no logic with the solver. Debug builds do this.

use super::Model;
use super::completion::as_sum;
use super::groups::{ACYCLIC, Groups};
use crate::linear::product;
use crate::program::{
    Comparator, Constraint, Edge, External, Lit, LogicProgram, Objective, Rules, Value, Values, Variable,
};

pub struct Verifier {
    rules: Rules,
    values: Values,
    objectives: Vec<Objective>,
    edges: Vec<Edge>,
    /// By atom: how it gets its value if no rule has it in its head.
    inputs: Vec<Option<External>>,
}

impl Verifier {
    pub fn new(program: &LogicProgram) -> Self {
        let mut inputs = vec![Some(External::False); program.rules.atom_count()];
        inputs[0] = Some(External::True);
        program.externals.iter().for_each(|&(atom, external)| inputs[atom.index()] = Some(external));
        program.values.constraints.iter().for_each(|(atom, _)| inputs[atom.index()] = Some(External::Free));
        program.rules.iter().flat_map(|rule| rule.head).for_each(|atom| inputs[atom.index()] = None);
        let LogicProgram { rules, values, objectives, edges, .. } = program;
        Self {
            rules: rules.clone(),
            values: values.clone(),
            objectives: objectives.clone(),
            edges: edges.clone(),
            inputs,
        }
    }

    pub fn without_costs(self) -> Self {
        Self { objectives: Vec::new(), ..self }
    }

    /// Complete but for head cycles, where it does not check that the model is minimal.
    pub fn assert_answer_set(&self, model: &Model) {
        let weight_of = |terms: &mut dyn Iterator<Item = (Lit, i64)>| -> i64 {
            terms.filter(|&(lit, _)| model.holds(lit)).map(|(_, weight)| weight).sum()
        };
        for rule in self.rules.iter() {
            let (bound, mut terms) = as_sum(rule.body);
            let is_met = rule.is_choice || rule.head.iter().any(|atom| model.holds(atom.lit()));
            assert!(is_met || weight_of(&mut terms) < bound, "the model violates {rule:?}");
        }
        for (index, is_derived) in self.derivable(model).into_iter().enumerate() {
            let expected = self.inputs[index]
                .map_or(Some(is_derived), |input| (input != External::Free).then_some(input == External::True));
            let holds = model.holds(crate::program::Atom::from_index(index).lit());
            assert!(expected.is_none_or(|expected| expected == holds), "atom {index} is wrongly {holds}");
        }
        self.assert_values(model);
        let node_count = self.edges.iter().map(|edge| edge.from.0.max(edge.to.0) as usize + 1).max().unwrap_or(0);
        let arcs = || {
            self.edges.iter().filter(|edge| model.holds(edge.condition)).map(|edge| (edge.from.0 as usize, edge.to.0))
        };
        assert!(
            Groups::collect(node_count, arcs).cyclic_components().iter().all(|&c| c == ACYCLIC),
            "edges form a cycle"
        );
        let costs = self.objectives.iter().map(|objective| {
            let variables =
                objective.variables.iter().map(|&(variable, weight)| product(weight, model.value(variable)) as i64);
            weight_of(&mut objective.literals.iter().copied()) + variables.sum::<i64>()
        });
        assert_eq!(model.costs(), costs.collect::<Vec<_>>(), "the costs are wrong");
    }

    /// The least set of true atoms that is closed under the reduct.
    fn derivable(&self, model: &Model) -> Vec<bool> {
        let mut users = vec![Vec::new(); self.inputs.len()];
        let mut missing = Vec::new();
        for (index, rule) in self.rules.iter().enumerate() {
            let (mut bound, terms) = as_sum(rule.body);
            for (lit, weight) in terms.filter(|&(lit, _)| model.holds(lit) && !rule.head.is_empty()) {
                if lit.is_negative() || self.inputs[lit.atom().index()].is_some() {
                    bound -= weight;
                } else {
                    users[lit.atom().index()].push((index, weight));
                }
            }
            missing.push(bound);
        }
        let mut fired: Vec<usize> = (0..missing.len()).filter(|&index| missing[index] <= 0).collect();
        let mut is_derived = vec![false; self.inputs.len()];
        while let Some(index) = fired.pop() {
            for atom in self.rules.get(index).head.iter().filter(|atom| model.holds(atom.lit())) {
                is_derived[atom.index()] = true;
                for (user, weight) in std::mem::take(&mut users[atom.index()]) {
                    fired.extend((missing[user] > 0 && missing[user] <= weight).then_some(user));
                    missing[user] -= weight;
                }
            }
        }
        is_derived
    }

    fn assert_values(&self, model: &Model) {
        for variable in (0..self.values.domains.len() as u32).map(Variable) {
            assert!(self.values.domain(variable).contains(model.value(variable)), "{variable:?} is out of its domain");
        }
        for posting in &self.values.postings {
            let values: Vec<_> = posting.variables.iter().map(|&variable| model.value(variable)).collect();
            assert!(posting.kind.holds(&values), "{values:?} violate {posting:?}");
        }
        for (atom, constraint) in &self.values.constraints {
            let holds = match constraint {
                Constraint::Member(variable, set) => self.values.set(*set).contains(model.value(*variable)),
                Constraint::Linear { terms, comparator, bound } => {
                    let sum: Value =
                        terms.iter().map(|&(factor, variable)| product(factor, model.value(variable))).sum();
                    sum == *bound || (*comparator == Comparator::AtMost && sum < *bound)
                }
            };
            assert_eq!(holds, model.holds(atom.lit()), "{atom:?} disagrees with {constraint:?}");
        }
    }
}
