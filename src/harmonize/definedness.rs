//! Says in plain literals why a term may be undefined.
//!
//! In every answer set, `defined_f(t)` holds exactly when `f(t)` has a value. Besides the rule that says so, it gets one
//! from each rule that is sure to define the term: `f in { 3, 5 } :- B.` gives `defined_f :- B.` Those add nothing to
//! an answer set, but let a grounder find facts.

use std::collections::BTreeMap;

use itertools::Itertools;
use smol_str::format_smolstr;

use crate::analysis::is_safe;
use crate::rewrite::build::{self, FreshNames};
use crate::rewrite::{Core, integers, walk};
use crate::source::Span;
use crate::syntax::ast::{
    Aggregate, Application, BinaryOp, BodyItem, Guard, Head, Literal, LiteralKind, Name, Relation, Rule, Sign,
    Signature, Term, TermKind,
};

pub struct Definedness {
    fresh: FreshNames,
    predicates: BTreeMap<Signature, Name>,
    /// The functions whose predicates have no rules yet.
    pending: Vec<(Signature, Span)>,
    hidden: Vec<Signature>,
}

type TermTest<'a> = &'a dyn Fn(&Term) -> bool;

impl Definedness {
    pub fn new(core: &Core) -> Self {
        let fresh = FreshNames::avoiding(&core.predicates());
        Self { fresh, predicates: BTreeMap::new(), pending: Vec::new(), hidden: Vec::new() }
    }

    /// Adds conjunctions, of which one holds if `term` is undefined. It has no interval, built-in or `_`.
    pub fn add_failures(
        &mut self,
        term: &Term,
        is_evaluated: TermTest,
        is_integer: TermTest,
        variables: &mut FreshNames,
        failures: &mut Vec<Vec<Literal>>,
    ) {
        if is_evaluated(term) || integers::value(term).is_some() {
            return;
        }
        term.for_each_child(|child| self.add_failures(child, is_evaluated, is_integer, variables, failures));
        if let TermKind::Evaluable(application) = &term.node {
            let (mut application, mut failure) = (application.clone(), Vec::new());
            application.arguments.iter_mut().for_each(|argument| variables.name_value(argument, &mut failure));
            failure.push(build::with_sign(Sign::Not, self.atom(application, term.span)));
            failures.push(failure);
        }
        failures.extend(faults(term, is_integer).into_iter().map(|fault| vec![fault]));
    }

    fn predicate(&mut self, stem: &str, arity: usize) -> Name {
        let name = self.fresh.take(stem);
        self.hidden.push(Signature { name: name.clone(), arity, negated: false });
        name
    }

    fn atom(&mut self, term: Application, span: Span) -> Literal {
        let function = term.signature();
        if !self.predicates.contains_key(&function) {
            let name = self.predicate(&format!("defined_{}", function.name), function.arity);
            self.predicates.insert(function.clone(), name);
            self.pending.push((function.clone(), span));
        }
        build::atom(self.predicates[&function].clone(), term.arguments, span)
    }

    /// The rules of all predicates that were asked for. It hides those predicates.
    pub fn into_rules(mut self, core: &mut Core) -> Vec<Rule> {
        let sure = core.rules.iter().filter_map(Definition::of).into_group_map_by(|it| it.target.signature());
        let mut rules = Vec::new();
        while let Some((function, span)) = self.pending.pop() {
            let arguments = (1..=function.arity).map(|number| build::variable(format_smolstr!("X{number}"), span));
            let term = Application { name: function.name.clone(), arguments: arguments.collect() };
            let has_value = build::is_defined(Term::new(TermKind::Evaluable(term.clone()), span));
            rules.push(build::rule(build::plain_head(self.atom(term, span)), vec![BodyItem::Literal(has_value)], span));
            for definition in sure.get(&function).into_iter().flatten() {
                rules.extend(
                    Some(self.rules_of(definition)).filter(|rules| rules.iter().all(is_safe)).unwrap_or_default(),
                );
            }
        }
        self.hidden.iter().for_each(|predicate| core.visibility.predicates.set(predicate, false));
        core.auxiliaries.extend(self.hidden);
        rules
    }

    /// `g := f+1 :- B.` gives `defined_g :- B, defined_f, not fails_g.`, where `fails_g` says that `f` is no integer.
    fn rules_of(&mut self, definition: &Definition) -> Vec<Rule> {
        let Definition { target, value, body, span } = definition;
        let rule = |head: &Literal, more: &[Literal]| {
            let body = body.iter().cloned().chain(more.iter().cloned().map(BodyItem::Literal)).collect();
            build::rule(build::plain_head(head.clone()), body, *span)
        };
        let (mut needs, mut suspicions) = (Vec::new(), Vec::new());
        for value in value.iter().filter(|value| value.has_evaluable()) {
            value.walk(&mut |part| {
                if let TermKind::Evaluable(application) = &part.node {
                    needs.push(self.atom(application.clone(), part.span));
                }
                suspicions.extend(faults(part, &|_| false));
            });
        }
        needs.extend(value.filter(|value| !value.has_evaluable()).cloned().map(build::is_defined));
        let mut rules = Vec::new();
        if let Some(value) = value.filter(|_| !suspicions.is_empty()) {
            let variables = build::variables_of(&build::is_defined(value.clone()));
            let fails =
                build::atom(self.predicate(&format!("fails_{}", target.name), variables.len()), variables, *span);
            rules.extend(suspicions.into_iter().map(|fault| rule(&fails, &[&needs[..], &[fault]].concat())));
            needs.push(build::with_sign(Sign::Not, fails));
        }
        rules.push(rule(&self.atom((*target).clone(), *span), &needs));
        rules
    }
}

/// Comparisons of which one holds if the outermost operation of `term` has operands, and yet no result.
fn faults(term: &Term, is_integer: TermTest) -> Vec<Literal> {
    let mut faults = Vec::new();
    let mut suspect = |operand: &Term, relation, bound| {
        faults.push(Literal::comparison(operand.clone(), relation, Term::new(bound, operand.span), operand.span));
    };
    if matches!(term.node, TermKind::Chain(..) | TermKind::Unary(..)) {
        term.for_each_child(|operand| {
            // The integers are the terms between `#inf` and `()`.
            if !matches!(operand.node, TermKind::Integer(_) | TermKind::Chain(..) | TermKind::Unary(..))
                && !is_integer(operand)
            {
                suspect(operand, Relation::Equal, TermKind::Infimum);
                suspect(operand, Relation::GreaterOrEqual, build::tuple(Vec::new(), operand.span).node);
            }
        });
    }
    if let TermKind::Chain(_, links) = &term.node {
        for (operator, operand) in links {
            match (operator, integers::value(operand)) {
                (BinaryOp::Divide | BinaryOp::Modulo, None | Some(0)) => {
                    suspect(operand, Relation::Equal, TermKind::Integer(0))
                }
                (BinaryOp::Power, None | Some(..0)) => suspect(operand, Relation::Less, TermKind::Integer(0)),
                _ => {}
            }
        }
    }
    faults
}

/// Where the body holds and the value is defined, so is the target.
struct Definition<'r> {
    target: &'r Application,
    value: Option<&'r Term>,
    body: Vec<BodyItem>,
    span: Span,
}

impl<'r> Definition<'r> {
    fn of(rule: &'r Rule) -> Option<Self> {
        let mut body = rule.node.body.clone();
        let (target, mut value) = match &rule.node.head.node {
            Head::Choose { target, optional: false, .. } => (&target.node, None),
            Head::Disjunction(disjuncts) => {
                match &disjuncts.iter().exactly_one().ok().filter(|it| it.condition.is_empty())?.literal.node.kind {
                    LiteralKind::Assign { target, value } => (&target.node, Some(value)),
                    _ => return None,
                }
            }
            _ => return None,
        };
        if let Some(assigned) = value {
            let is_opaque =
                |kind: &TermKind| matches!(kind, TermKind::Interval(..) | TermKind::Builtin(..) | TermKind::Anonymous);
            if assigned.has_evaluable() && assigned.contains(is_opaque) {
                return None;
            }
            body.retain(|item| !is_default_test(item, target, assigned));
            let mut mentions = 0;
            rule.for_each_term(|term, _| term.walk(&mut |part| mentions += usize::from(part == assigned)));
            // An aggregate always has a value.
            if mentions == 2 && body.extract_if(.., |item| is_aggregate_for(item, assigned)).count() > 0 {
                value = None;
            }
        }
        Some(Self { target, value, body, span: rule.span })
    }
}

/// `not f # u`, which fails only where `f` is defined.
fn is_default_test(item: &BodyItem, target: &Application, value: &Term) -> bool {
    let BodyItem::Literal(literal) = item else { return false };
    let Some((Term { node: TermKind::Evaluable(tested), .. }, Relation::NotEqual, other)) = walk::sides(literal) else {
        return false;
    };
    literal.node.sign == Sign::Not && tested == target && other == value
}

fn is_aggregate_for(item: &BodyItem, variable: &Term) -> bool {
    let BodyItem::Aggregate(Sign::Positive, aggregate) = item else { return false };
    let Aggregate { left, right, .. } = &aggregate.node;
    let guard = left.iter().chain(right).exactly_one();
    matches!(variable.node, TermKind::Variable(_))
        && matches!(guard, Ok(Guard { relation: Relation::Equal, term }) if term == variable)
}
