//! Grounding in steps, for multi-shot solving. The database lasts, and each call joins only the rules that it is given.
//!
//! As in clingo, a rule sees the rows that exist when it is ground, and is never ground again for later ones.

mod atoms;
mod costs;
mod journal;
mod output;
mod past;

use std::mem::take;

use rustc_hash::FxHashMap;

pub use self::atoms::Place;
use self::costs::Costs;
use self::journal::Terms;
use super::builder::{Logic, Sink};
use super::database::Database;
use super::eval::Callee;
use super::externals::in_clingos_order;
use super::finish::{self, Nodes};
use super::grounder::Grounder;
use super::progress::{Flow, Progress};
use super::rule::Rule;
use super::store::{RelationId, Role};
use super::values::Encoder;
use super::{Enumeration, Options, RuleCost, blank_costs, by_source_rule, driver, postponing};
use crate::control::Control;
use crate::diagnostic::Diagnostic;
use crate::program::{Atom, Form, ShownSet, Steps};
use crate::rewrite::Core;
use crate::source::Span;
use crate::symbol::{Symbol, Symbols};
use crate::syntax::ast::{self, Facts, Name};

/// A block's statements, with values for its parameters.
pub struct Instance<'a> {
    /// What is declared where the block stands. Its own statements are not used.
    pub core: &'a Core,
    pub rules: &'a [ast::Rule],
    pub facts: &'a [Facts],
    pub arguments: Vec<(Name, Symbol)>,
}

#[derive(Debug)]
pub struct Stepwise {
    grounder: Grounder,
    pub steps: Steps,
    /// By atom: the row that it stands for, if that lasts.
    places: Vec<Option<Place>>,
    /// Facts need no atom, and get one only when it is asked for.
    fact_atoms: FxHashMap<Place, Atom>,
    terms: FxHashMap<RelationId, Terms>,
    costs: Costs,
    shown: ShownSet,
    projected: Vec<Place>,
    nodes: Nodes,
    rule_costs: FxHashMap<Span, RuleCost>,
    /// How many of the wide enumerations have been warned of.
    warned: usize,
}

impl Stepwise {
    pub fn new(options: &Options) -> Self {
        let mut grounder = Grounder::new(options, &Control::default());
        grounder.relations_mut().journal = Some(Vec::new());
        grounder.database_mut().builder.keep_origins();
        let (steps, places, fact_atoms, terms, costs, shown, projected, nodes, rule_costs) = Default::default();
        Self { grounder, steps, places, fact_atoms, terms, costs, shown, projected, nodes, rule_costs, warned: 0 }
    }

    pub fn symbols(&self) -> &Symbols {
        self.grounder.symbols()
    }

    pub fn symbols_mut(&mut self) -> &mut Symbols {
        &mut self.grounder.database_mut().symbols
    }

    /// For a reader of ground steps, which then stands in for all grounding.
    pub fn lend(&mut self) -> (&mut Steps, &mut Symbols) {
        (&mut self.steps, &mut self.grounder.database_mut().symbols)
    }

    pub fn set_callee(&mut self, callee: Option<Callee>) {
        self.grounder.database_mut().calls.callee = callee;
    }

    /// Grounds the instances together. `declared` has all functions so far. After an error, nothing more may be done.
    pub fn ground(
        &mut self,
        instances: &[Instance],
        declared: &Core,
        options: &Options,
        control: &Control,
    ) -> Result<(), Diagnostic> {
        let Database { relations, values, builder, progress, .. } = self.grounder.database_mut();
        relations.reopen(builder.atom_count());
        values.forget_relations();
        let enumerations = take(&mut progress.enumerations);
        *progress = Progress::new(control, options);
        progress.enumerations = enumerations;
        let size: usize = instances.iter().flat_map(|it| it.rules).map(|rule| 1 + rule.node.body.len()).sum();
        let flow =
            crate::stack::on_stack_of(size * 1024, || self.instantiate(instances, !declared.functions.is_empty()));
        self.grounder.database_mut().calls.forget_results();
        flow.map_err(|_| self.grounder.failure())?;
        self.hand_over_rules(declared)?;
        self.steps.check_loops().map_err(|violation| self.describe(violation, declared))
    }

    fn instantiate(&mut self, instances: &[Instance], has_functions: bool) -> Flow {
        let grounder = &mut self.grounder;
        instances.iter().flat_map(|it| it.facts).try_for_each(|facts| driver::load_facts(grounder, facts))?;
        let partial = instances.iter().flat_map(|instance| &instance.core.partial_literals).copied().collect();
        let mut compiler = grounder.compiler(partial);
        for instance in instances {
            compiler.enter_block(instance.arguments.clone(), &instance.core.auxiliaries);
            instance.rules.iter().for_each(|rule| compiler.add(rule));
        }
        let mut rules = compiler.finish();
        past::mark(&mut rules, grounder.database_mut());
        let components = driver::arrange(grounder, &mut rules, has_functions);
        let mut costs = blank_costs(&rules);
        postponing::ground_all(grounder, &rules, &components, &mut costs)?;
        for cost in costs {
            let total = self.rule_costs.entry(cost.span).or_insert(RuleCost { span: cost.span, ..RuleCost::default() });
            (total.instances, total.time) = (total.instances + cost.instances, total.time + cost.time);
        }
        self.collect_directives(&rules);
        Ok(())
    }

    fn collect_directives(&mut self, rules: &[Rule]) {
        let Database { relations, symbols, problems, builder, directives, .. } = self.grounder.database_mut();
        let program = &mut self.steps.program;
        program.heuristics.append(&mut finish::heuristics(relations, symbols, problems));
        program.edges.append(&mut finish::edges(relations, &mut self.nodes));
        self.projected.append(&mut finish::projected_rows(relations));
        if let Some(terms) = relations.find(&Role::ShownTerms).map(|id| &relations[id]) {
            for row in terms.table.rows() {
                self.shown.add(
                    Form::Term,
                    terms.table.get(row)[0],
                    terms.lit(row),
                    &mut program.output,
                    builder.rules_mut(),
                );
            }
        }
        in_clingos_order(take(&mut directives.externals), rules).into_iter().for_each(|it| self.steps.declare(it));
        // What a rule has made of a term's values would not hold if the term got more of them, even in this step.
        let mut read = Vec::new();
        rules.iter().for_each(|rule| rule.for_each_atom(|atom, _| read.extend(atom.term.map(|_| atom.relation))));

        for function in read {
            self.terms.entry(function).or_default().is_read = true;
        }
    }

    /// Ends the step. After an error, nothing more may be done.
    pub fn close(&mut self, declared: &Core) -> Result<(), Diagnostic> {
        let Database { symbols, problems, relations, values, builder, directives, progress, .. } =
            self.grounder.database_mut();
        let mut encoder = Encoder { values, out: builder.writer(Sink::Program, Logic::Classical), symbols, progress };
        let program = &mut self.steps.program;
        let Ok(mut addition) = self.costs.encode(directives.costs.take(), &mut encoder, problems) else {
            return Err(self.grounder.failure());
        };
        encoder.complete_inverses();
        let open = encoder.tie_undefined_terms(relations);
        let wanted = finish::variables_of(&addition.objectives).chain(open);
        self.steps.recodings += u32::from(values.hand_over(wanted, symbols, &mut program.values));
        finish::renumber(&mut addition.objectives, values);
        addition.apply(&mut program.objectives);
        program.overflows.extend_from_slice(&values.overflows.sites[program.overflows.len()..]);
        self.terms.values_mut().for_each(|terms| terms.is_read = true);
        self.hand_over_rules(declared)?;
        self.steps.check_loops().map_err(|violation| self.describe(violation, declared))?;
        self.steps.close();
        Ok(())
    }

    /// Those that have not been taken yet, without the ones that a herald has had.
    pub fn take_warnings(&mut self, has_herald: bool) -> Vec<Diagnostic> {
        let Database { problems, progress, .. } = self.grounder.database_mut();
        let new = &progress.enumerations[std::mem::replace(&mut self.warned, progress.enumerations.len())..];
        let mut warnings = take(&mut problems.warnings);
        warnings.extend(new.iter().filter(|_| !has_herald).map(|it| it.warning()));
        warnings
    }

    /// One for each source rule, over all steps.
    pub fn rule_costs(&self) -> Vec<RuleCost> {
        by_source_rule(self.rule_costs.values().copied().collect())
    }

    pub fn enumerations(&self) -> &[Enumeration] {
        &self.grounder.database().progress.enumerations
    }
}
