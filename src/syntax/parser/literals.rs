//! Builds literals, aggregates and assignments, and refuses those that stand in the wrong place.

use itertools::Itertools;

use super::terms::check_count;
use super::{Built, Pair, Parts, SINGLE_PERIOD, Tag, TreeBuilder, misplaced};
use crate::diagnostic::Diagnostic;
use crate::source::{Span, Spanned};
use crate::syntax::ast::{
    Aggregate, AggregateFunction, Application, Atom, AtomKind, Builtin, Element, Guard, Head, Literal, LiteralKind,
    Relation, Sign, Term, TermKind, Test, UnaryOp,
};
use crate::syntax::codes::{ASSIGNMENT_IN_BODY, CAPITALISED_NAME, FOREIGN_SYNTAX, SYNTAX_ERROR};

/// Whether a literal is derived or tested.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Place {
    Head,
    Body,
}

/// What the grammar calls a literal.
pub enum Item {
    Literal(Literal),
    Aggregate(Sign, Spanned<Aggregate>),
    /// An assignment that must be a whole head.
    Head(Spanned<Head>),
}

impl TreeBuilder<'_> {
    pub(super) fn item(&self, pair: Pair, place: Place) -> Built<Item> {
        let span = self.span(&pair);
        let mut parts = Parts::of(pair);
        let sign = match std::iter::from_fn(|| parts.pop_if(Tag::not)).count() {
            0 => Sign::Positive,
            1 => Sign::Not,
            2 => Sign::NotNot,
            _ => {
                return Err(Diagnostic::new(&SYNTAX_ERROR, "a literal has at most two `not`")
                    .label(span, "")
                    .help("remove two of them: three mean the same as one"));
            }
        };
        let literal = |kind| Item::Literal(Literal::signed(sign, kind, span));
        let first = parts.pop();
        match first.as_rule() {
            Tag::boolean => return Ok(literal(LiteralKind::Boolean(first.as_str() == "#true"))),
            Tag::aggregate => return self.guarded(sign, None, first, parts, place, span),
            Tag::exists => return self.exists(sign, first, place, span),
            _ => {}
        }
        let Some(second) = parts.next() else { return self.predication(first, place).map(literal) };
        match second.as_rule() {
            Tag::link => self.comparison(first, [second].into_iter().chain(parts)).map(literal),
            Tag::relation => {
                let left = self.guard(Some(second), first)?;
                self.guarded(sign, Some(left), parts.pop(), parts, place, span)
            }
            Tag::aggregate => self.guarded(sign, Some(self.guard(None, first)?), second, parts, place, span),
            _ if place == Place::Body => Err(self.assignment_in_body(&first, &second, &parts.pop())),
            _ if sign != Sign::Positive => Err(misplaced(span, "an assignment cannot be negated", "")
                .help("to forbid the value, write a constraint with `=`")),
            _ => self.assignment(first, second.as_rule(), parts.pop(), span),
        }
    }

    /// A literal in a place that has no room for an aggregate: in an element, a condition or a disjunction.
    pub(super) fn literal(&self, pair: Pair, place: Place) -> Built<Literal> {
        plain(self.item(pair, place)?)
    }

    pub(super) fn condition(&self, pair: Option<Pair>) -> Built<Vec<Literal>> {
        pair.into_iter().flat_map(Parts::of).map(|literal| self.literal(literal, Place::Body)).collect()
    }

    /// A literal that reads as a term: an atom or a built-in.
    fn predication(&self, pair: Pair, place: Place) -> Built<LiteralKind> {
        let span = self.span(&pair);
        let text = pair.as_str();
        let mut items = pair.clone().into_inner();
        let negated = items.peek().is_some_and(|first| matches!(first.as_str(), "-" | "−"));
        match items.nth(usize::from(negated)).filter(|_| items.peek().is_none()) {
            Some(only) if only.as_rule() == Tag::application => {
                Ok(LiteralKind::Atom(Atom::new(AtomKind { negated, application: self.application(only, 0)? }, span)))
            }
            Some(only) if only.as_rule() == Tag::built_in && !negated => self.built_in_literal(only, place),
            _ => Err(self.no_literal(&self.term(pair)?, text, span)),
        }
    }

    fn no_literal(&self, term: &Term, text: &str, span: Span) -> Diagnostic {
        let quoted = self.quote(span);
        let error =
            || misplaced(span, format!("`{quoted}` is a term, where a literal must stand"), "not true or false");
        match &term.node {
            TermKind::Variable(name) => {
                Diagnostic::new(&CAPITALISED_NAME, format!("`{quoted}` is a variable, where a literal must stand"))
                    .label(span, "a capital letter makes it a variable")
                    .help(format!("for an atom write `{}`; to test a value, compare it", uncapitalised(name)))
                    .fix(span, uncapitalised(name))
            }
            TermKind::Unary(UnaryOp::Complement, operand) if matches!(operand.node, TermKind::Constructor(_)) => {
                Diagnostic::new(&FOREIGN_SYNTAX, "`~` does not negate an atom")
                    .label(span, "")
                    .help(format!("write `not {0}`, or `-{0}` for strong negation", self.quote(operand.span)))
                    .fixes(["not ", "-"].map(|sign| (Span { end: operand.span.start, ..span }, sign)))
            }
            TermKind::Constructor(_) | TermKind::Pool(_) if text.starts_with('(') => {
                misplaced(span, "parentheses do not group literals", "this reads as a term")
                    .help("remove them; to negate several literals or to say \"or\", define a predicate with rules")
            }
            TermKind::Chain(_, links) if links.iter().all(|(operator, _)| operator.name() == "&") => {
                error().help("`&` is bitwise and; separate literals with `,`")
            }
            TermKind::Interval(..) => error().help(SINGLE_PERIOD),
            _ => error().help(format!("compare it with something, as in `{quoted} = ...`")),
        }
    }

    fn built_in_literal(&self, pair: Pair, place: Place) -> Built<LiteralKind> {
        let span = self.span(&pair);
        let mut parts = Parts::of(pair.clone());
        let name = parts.pop().as_str();
        if place == Place::Head {
            return Err(misplaced(span, format!("`{name}` is built in, so no rule can derive it"), "in a head")
                .help("move it to the body"));
        }
        let mut arguments = self.terms(parts, 1)?;
        if let Some(test) = Test::named(name) {
            check_count(name, "literal", test.parameters(), arguments.len(), span)?;
            return Ok(LiteralKind::Test(test, arguments));
        }
        let Some(builtin) = Builtin::named(name) else { return self.unexpected(&pair) };
        if builtin.parameters().is_some() || arguments.is_empty() {
            let parameters = [builtin.parameters().unwrap_or_default(), &["Result"]].concat();
            check_count(name, "literal", &parameters, arguments.len(), span)?;
        }
        let result = arguments.remove(arguments.len() - 1);
        let term = Term::new(TermKind::Builtin(builtin, arguments), span);
        Ok(LiteralKind::Comparison(result, vec![Guard { relation: Relation::Equal, term }]))
    }

    fn comparison<'p>(&self, first: Pair, links: impl Iterator<Item = Pair<'p>>) -> Built<LiteralKind> {
        let left = self.term(first)?;
        let links = links.map(Parts::of).map(|mut parts| (parts.pop(), parts.pop())).collect_vec();
        match links.as_slice() {
            [(sign, right)] if sign.as_rule() == Tag::connective => {
                Ok(LiteralKind::Connective(left, relation(&sign.as_str()[1..]), self.term(right.clone())?))
            }
            [(sign, right)] if sign.as_str() == "≠" => Ok(LiteralKind::Unequal(left, self.term(right.clone())?)),
            _ => {
                let mut guards: Vec<Guard> = Vec::with_capacity(links.len());
                for (sign, right) in links {
                    if sign.as_rule() == Tag::connective {
                        let message = format!("`{}` cannot be chained", sign.as_str());
                        return Err(misplaced(self.span(&sign), message, "").help("write one literal for each step"));
                    }
                    self.check_unambiguous(&sign, guards.last().map_or(&left, |guard| &guard.term))?;
                    guards.push(self.guard(Some(sign), right)?);
                }
                Ok(LiteralKind::Comparison(left, guards))
            }
        }
    }

    fn guard(&self, sign: Option<Pair>, term: Pair) -> Built<Guard> {
        let term = self.term(term)?;
        let Some(sign) = sign else { return Ok(Guard { relation: Relation::LessOrEqual, term }) };
        self.check_unambiguous(&sign, &term)?;
        Ok(Guard { relation: relation(sign.as_str()), term })
    }

    /// In a chain or a guard, `≠` is read at once, so it may touch nothing that could turn out to be evaluable.
    fn check_unambiguous(&self, sign: &Pair, side: &Term) -> Built<()> {
        let is_named = |kind: &TermKind| matches!(kind, TermKind::Constructor(it) if !it.name.is_empty());
        if sign.as_str() == "≠" && side.contains(is_named) {
            return Err(misplaced(self.span(sign), "`≠` is ambiguous here", "the papers differ on undefined sides")
                .help(
                    "write `#` for \"both defined and different\", or `not ... = ...` for \"not known to be equal\"",
                ));
        }
        Ok(())
    }

    fn guarded(
        &self,
        sign: Sign,
        left: Option<Guard>,
        pair: Pair,
        mut rest: Parts,
        place: Place,
        span: Span,
    ) -> Built<Item> {
        let aggregate = self.aggregate(pair, place)?;
        let right = rest.next().map(Parts::of).map(|mut bound| self.guard(bound.pop_if(Tag::relation), bound.pop()));
        Ok(Item::Aggregate(sign, Spanned::new(Aggregate { left, right: right.transpose()?, ..aggregate }, span)))
    }

    fn aggregate(&self, pair: Pair, place: Place) -> Built<Aggregate> {
        let mut parts = Parts::of(pair);
        let name = parts.pop_if(Tag::aggregate_function).map_or("", |name| name.as_str());
        let function = AggregateFunction::named(name).unwrap_or(AggregateFunction::Braces);
        let mut elements = Vec::new();
        while let Some(part) = parts.next() {
            elements.push(match part.as_rule() {
                Tag::element => self.element(part, place)?,
                _ => Element {
                    terms: Vec::new(),
                    literal: Some(self.literal(part, place)?),
                    condition: self.condition(parts.pop_if(Tag::condition))?,
                },
            });
        }
        Ok(Aggregate { function, left: None, right: None, elements })
    }

    fn element(&self, pair: Pair, place: Place) -> Built<Element> {
        let span = self.span(&pair);
        let mut parts = Parts::of(pair);
        let terms = std::iter::from_fn(|| parts.pop_if(Tag::term)).map(|term| self.term(term)).try_collect()?;
        let literal = match place {
            Place::Body => None,
            Place::Head => {
                let Ok(derived) = parts.next().into_iter().flat_map(Parts::of).exactly_one() else {
                    return Err(misplaced(span, "in a head, each element of an aggregate derives one atom", "")
                        .help("write `terms : atom : condition`; to give a function the aggregate's value, use `:=`"));
                };
                Some(self.literal(derived, Place::Head)?)
            }
        };
        let condition = self.condition(parts.next())?;
        if parts.next().is_some() {
            return Err(misplaced(span, "this element has two conditions", "").help("join them with `,`"));
        }
        Ok(Element { terms, literal, condition })
    }

    fn members(&self, pair: Pair) -> Built<Vec<Element>> {
        let member = |mut parts: Parts| {
            let terms = vec![self.term(parts.pop())?];
            Ok(Element { terms, literal: None, condition: self.condition(parts.next())? })
        };
        Parts::of(pair).map(Parts::of).map(member).collect()
    }

    /// `#exists { t }` is `t = _`; any other counts its instances.
    fn exists(&self, sign: Sign, pair: Pair, place: Place, span: Span) -> Built<Item> {
        if place == Place::Head {
            return Err(misplaced(span, "`#exists` is a test, so no rule can derive it", "in a head")
                .help("move it to the body, or choose a value with `in`"));
        }
        let elements = self.members(Parts::of(pair).pop())?;
        if let [Element { terms, condition, .. }] = elements.as_slice()
            && condition.is_empty()
        {
            let any = Guard { relation: Relation::Equal, term: Term::new(TermKind::Anonymous, span) };
            return Ok(Item::Literal(Literal::signed(
                sign,
                LiteralKind::Comparison(terms[0].clone(), vec![any]),
                span,
            )));
        }
        let right = Some(Guard { relation: Relation::GreaterOrEqual, term: Term::new(TermKind::Integer(1), span) });
        let aggregate = Aggregate { function: AggregateFunction::Count, left: None, right, elements };
        Ok(Item::Aggregate(sign, Spanned::new(aggregate, span)))
    }

    fn assignment(&self, target: Pair, sign: Tag, value: Pair, span: Span) -> Built<Item> {
        let target = self.target(target)?;
        let head = match (sign, value.as_rule()) {
            (Tag::default, _) => Head::Default { target, value: self.term(value)? },
            (_, Tag::members) => Head::Choose { target, elements: self.members(value)?, optional: false },
            (_, tag @ (Tag::choose | Tag::some)) => {
                Head::Choose { target, elements: self.members(Parts::of(value).pop())?, optional: tag == Tag::some }
            }
            (_, Tag::aggregate) if value.as_str().starts_with('{') => {
                let target = self.quote(target.span);
                return Err(misplaced(self.span(&value), "bare braces are no value", "").help(format!(
                    "write `{target} in {{ ... }}` to choose a member, `#set(...)` for a set, \
                     or `#count {{ ... }}` to count"
                )));
            }
            (_, Tag::aggregate) => Head::AssignAggregate { target, aggregate: self.aggregate(value, Place::Body)? },
            _ => {
                let kind = LiteralKind::Assign { target, value: self.term(value)? };
                return Ok(Item::Literal(Literal::signed(Sign::Positive, kind, span)));
            }
        };
        Ok(Item::Head(Spanned::new(head, span)))
    }

    fn target(&self, pair: Pair) -> Built<Spanned<Application>> {
        let term = self.term(pair)?;
        let quoted = || self.quote(term.span);
        match term.node {
            TermKind::Constructor(application) if !application.name.is_empty() => {
                Ok(Spanned::new(application, term.span))
            }
            TermKind::Variable(name) => {
                Err(Diagnostic::new(&CAPITALISED_NAME, format!("`{}` is a variable, so it takes no value", quoted()))
                    .label(term.span, "a capital letter makes it a variable")
                    .help(format!("for a function write `{}`; a variable is bound in the body", uncapitalised(&name)))
                    .fix(term.span, uncapitalised(&name)))
            }
            _ => Err(misplaced(term.span, format!("`{}` cannot be given a value", quoted()), "not a function")
                .help("put a function on the left, such as `f` or `f(X)`")),
        }
    }

    fn assignment_in_body(&self, target: &Pair, sign: &Pair, value: &Pair) -> Diagnostic {
        let (target, quoted) = (self.quote(self.span(target)), self.quote(self.span(value)));
        let help = match value.as_rule() {
            Tag::members | Tag::choose | Tag::some => {
                format!(
                    "to test the value, compare it with a pool or an interval: `{target} = (a;b)`, `{target} = 1..9`"
                )
            }
            _ => format!("to test the value, write `{target} = {quoted}`"),
        };
        Diagnostic::new(&ASSIGNMENT_IN_BODY, format!("`{}` can only stand in a head", sign.as_str()))
            .label(self.span(sign), "a body or a condition cannot assign")
            .help(help)
    }

    /// The atom of a directive or a query.
    pub(super) fn written_atom(&self, pair: Pair) -> Built<Atom> {
        let span = self.span(&pair);
        let mut parts = Parts::of(pair);
        let negated = parts.pop_if(Tag::minus).is_some();
        Ok(Atom::new(AtomKind { negated, application: self.application(parts.pop(), 0)? }, span))
    }
}

pub fn plain(item: Item) -> Built<Literal> {
    match item {
        Item::Literal(literal) => Ok(literal),
        Item::Aggregate(_, Spanned { span, .. }) => {
            Err(misplaced(span, "an aggregate cannot be part of an element, a condition or a disjunction", "")
                .help("define a predicate with it in a rule of its own, and use that here"))
        }
        Item::Head(Spanned { span, .. }) => Err(misplaced(span, "this assignment must be a whole head", "")
            .help("give it a rule of its own; only a plain `f := t` can be an element or a disjunct")),
    }
}

fn relation(sign: &str) -> Relation {
    match sign {
        "==" => Relation::Equal,
        "≤" => Relation::LessOrEqual,
        "≥" => Relation::GreaterOrEqual,
        // The rest are `#`, `<>` and `≠`.
        _ => Relation::named(sign).unwrap_or(Relation::NotEqual),
    }
}

/// `name` with its first letter in lower case; all of it, if it is all capitals.
pub fn uncapitalised(name: &str) -> String {
    let name = crate::source::abridge(name);
    match name.find(|letter: char| letter.is_ascii_lowercase()) {
        Some(lower) => name[..lower].to_ascii_lowercase() + &name[lower..],
        None => name.to_ascii_lowercase(),
    }
}
