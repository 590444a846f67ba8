//! `f(t) in { u | condition }`: any member of the set may be the value, and one must be.

use super::Style;
use super::elements::{as_items, as_literals};
use super::translator::{Definition, FrameKind, Translator};
use super::variables::Variables;
use crate::rewrite::build;
use crate::source::Spanned;
use crate::syntax::ast::{
    Aggregate, AggregateFunction, Application, BodyItem, Element, Guard, Head, Literal, Relation, Rule, Sign, Term,
    TermKind,
};

/// An element of the set, flattened.
struct Member {
    value: Term,
    condition: Vec<BodyItem>,
}

type Target = Spanned<Application>;

impl Translator<'_> {
    pub fn choice(
        &mut self,
        mut target: Target,
        elements: Vec<Element>,
        optional: bool,
        body: Vec<BodyItem>,
    ) -> Vec<Rule> {
        self.conjunction(body, |this| {
            for argument in &mut target.node.arguments {
                this.evaluate(argument);
                this.require_defined(argument);
            }
        });

        // What the set depends on.
        let mut parameters = Variables::default();
        let mut members = Vec::new();
        let is_copied = self.style == Style::Normal && elements.len() == 1 && !optional;
        for Element { terms, condition, .. } in elements {
            let Some(value) = terms.into_iter().next() else { continue };
            members.push(self.member(value, condition, is_copied, &mut parameters));
        }

        let mut kept = parameters.clone();
        target.node.arguments.iter().for_each(|argument| kept.add(argument));
        let mut nonempty = None;
        if optional || (self.style == Style::Normal && members.len() != 1) {
            let option = self.list_options(&target, members, &parameters);
            let value = self.fresh.variable("V", target.span);
            nonempty = optional.then(|| option(Term::new(TermKind::Anonymous, target.span)));
            members = vec![Member { condition: vec![option(value.clone())], value }];
        }
        let body = self.close(&kept);

        match (self.style, &members[..]) {
            (Style::Normal, [member]) => self.choose_by_negation(&target, member, &parameters, body, nonempty),
            _ => vec![self.choose_by_braces(&target, members, body.into_iter().chain(nonempty).collect())],
        }
    }

    fn member(
        &mut self,
        mut value: Term,
        condition: Vec<Literal>,
        is_copied: bool,
        parameters: &mut Variables,
    ) -> Member {
        self.open(FrameKind::Body);
        self.conjunction(as_items(condition), |this| {
            this.evaluate(&mut value);
            if is_copied {
                this.hoist_intervals(&mut value);
            }
        });
        let mut kept = Variables::default();
        kept.add(&value);
        let condition = self.close(&kept);
        self.add_visible(&condition, parameters);
        kept.iter().filter(|name| self.is_visible(name, self.position())).for_each(|name| parameters.insert(name));
        Member { value, condition }
    }

    /// Defines a predicate for the members of the set, and returns a maker of its atoms.
    fn list_options(
        &mut self,
        target: &Target,
        members: Vec<Member>,
        parameters: &Variables,
    ) -> impl Fn(Term) -> BodyItem + use<> {
        let name = self.names.auxiliary(&format!("option_{}", target.node.name), parameters.len() + 1);
        let (arguments, span) = (parameters.terms(target.span), target.span);
        let atom = move |value| build::atom(name.clone(), arguments.iter().cloned().chain([value]).collect(), span);
        let used_at = self.position();
        self.definitions.extend(members.into_iter().map(|Member { value, condition }| Definition {
            head: atom(value),
            body: condition,
            parameters: parameters.clone(),
            used_at,
        }));
        move |value| BodyItem::Literal(atom(value))
    }

    /// Two rules that exclude each other make the choice, and a constraint demands that it falls on a member.
    fn choose_by_negation(
        &mut self,
        target: &Target,
        member: &Member,
        parameters: &Variables,
        body: Vec<BodyItem>,
        nonempty: Option<BodyItem>,
    ) -> Vec<Rule> {
        let (Target { node: function, span }, value) = (target, &member.value);
        let holds = self.holds(function.clone(), value.clone(), *span);
        let arguments = function.arguments.iter().chain([value]).cloned().collect();
        let unchosen = build::atom(self.names.unchosen(&function.signature()), arguments, *span);
        let not = |atom: &Literal| BodyItem::Literal(build::with_sign(Sign::Not, atom.clone()));
        let unless = |head: &Literal, other: &Literal| {
            let body = [not(other)].into_iter().chain(member.condition.iter().chain(&body).cloned()).collect();
            build::rule(build::plain_head(head.clone()), body, self.span)
        };
        let mut rules = vec![unless(&holds, &unchosen), unless(&unchosen, &holds)];

        let mut indices = Variables::default();
        function.arguments.iter().for_each(|argument| indices.add(argument));
        parameters.iter().for_each(|name| indices.insert(name));
        let is_member = [BodyItem::Literal(holds)].into_iter().chain(member.condition.iter().cloned()).collect();
        let chosen = self.define(&format!("chosen_{}", function.name), indices, vec![is_member], *span);
        let demand = [not(&chosen)].into_iter().chain(body).chain(nonempty).collect();
        rules.push(build::rule(Head::Disjunction(Vec::new()), demand, self.span));
        rules
    }

    fn choose_by_braces(&self, target: &Target, members: Vec<Member>, body: Vec<BodyItem>) -> Rule {
        let element = |Member { value, condition }| Element {
            terms: Vec::new(),
            literal: Some(self.holds(target.node.clone(), value, target.span)),
            condition: as_literals(condition),
        };
        let exactly_one = Aggregate {
            function: AggregateFunction::Braces,
            left: None,
            right: Some(Guard { relation: Relation::Equal, term: Term::new(TermKind::Integer(1), target.span) }),
            elements: members.into_iter().map(element).collect(),
        };
        build::rule(Head::Aggregate(exactly_one), body, self.span)
    }
}
