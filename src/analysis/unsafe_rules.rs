//! Tells the user which variable is unsafe, why nothing binds it, and what to do.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::cascade::EarlierErrors;
use super::codes::UNSAFE_VARIABLE;
use super::safety::{Home, unsafe_variables};
use super::scope::{Role, Unbound};
use crate::diagnostic::{CAP, Diagnostic, closest};
use crate::order;
use crate::rewrite::walk::{self, Place};
use crate::source::{Sources, Span};
use crate::syntax::ast::{Application, Head, LiteralKind, Name, Relation, Rule, Scope, Sign, TermKind};
use crate::syntax::uncapitalised;

/// The most occurrences of a variable that are underlined.
const MAX_LABELS: usize = 5;
/// How many rules on either side are searched for an atom to suggest.
const NEIGHBOURHOOD: usize = 30;

pub fn report(rules: &[Rule], earlier: &EarlierErrors, sources: &Sources, diagnostics: &mut Vec<Diagnostic>) {
    // The rules that one rule with pools became would each say the same.
    let (mut places, mut globals) = (FxHashSet::default(), FxHashSet::default());
    let limit = diagnostics.len() + CAP;
    for (position, rule) in rules.iter().enumerate() {
        let variables = unsafe_variables(rule);
        if variables.is_empty() || earlier.may_reach(rule) {
            continue;
        }
        for (home, variable) in variables {
            let Some(&(first, _)) = variable.uses.first() else { continue };
            if diagnostics.len() > limit {
                return;
            }
            let global = variable.name.clone().filter(|_| home == Home::Rule);
            if places.insert(first) && global.is_none_or(|name| globals.insert((rule.span, name))) {
                let written = sources.quote(first);
                diagnostics.push(Case { rules, position, rule, home, variable, written, sources }.diagnostic());
            }
        }
    }
}

struct Case<'a> {
    rules: &'a [Rule],
    position: usize,
    rule: &'a Rule,
    home: Home,
    variable: Unbound,
    /// The variable as the user wrote it. The core language may have renamed it.
    written: String,
    sources: &'a Sources,
}

/// Why one occurrence does not bind the variable.
#[derive(Clone, Copy)]
enum Cause {
    Use(Role),
    /// A global variable stands in an element, where it looks bound.
    InElement,
}

impl Case<'_> {
    fn diagnostic(&self) -> Diagnostic {
        let name = &self.written;
        let uses = self.variable.uses.iter().map(|&(span, role)| (span, Cause::Use(role)));
        let inner = self.inner_uses().into_iter().map(|span| (span, Cause::InElement));
        let mut uses = uses.chain(inner).collect_vec();
        order::sort_by_key(&mut uses, |&(span, cause)| (rank(cause), span));
        let cause = uses[0].1;
        let is_sole = uses.iter().all(|&(_, other)| [rank(cause), rank(Cause::Use(Role::Head))].contains(&rank(other)));
        let message = format!("`{name}` is unsafe: {}", self.reason(cause, is_sole));
        let mut diagnostic = Diagnostic::new(&UNSAFE_VARIABLE, message);
        uses.truncate(MAX_LABELS);
        order::sort_by_key(&mut uses, |&(span, _)| span);
        for (position, &(span, cause)) in uses.iter().enumerate() {
            let repeats = uses[..position].iter().any(|&(_, earlier)| rank(earlier) == rank(cause));
            diagnostic = diagnostic.label(span, if repeats { String::new() } else { self.label(cause) });
        }
        if self.home != Home::Rule && self.variable.name.is_some() {
            let home = self.home_name();
            diagnostic =
                diagnostic.note(format!("`{name}` is local to this {home}, so only its condition can bind it"));
        }
        let dependents = self.dependents();
        if !dependents.is_empty() && !matches!(cause, Cause::Use(Role::Matched)) {
            diagnostic = diagnostic.note(format!("binding `{name}` will bind {dependents} too"));
        }
        match self.mistake() {
            Some((help, fixes)) => diagnostic.help(help).fixes(fixes),
            None => diagnostic.help(self.remedy(cause)).fixes(self.cures(cause)),
        }
    }

    /// Where a global variable stands inside elements and conditional literals.
    fn inner_uses(&self) -> Vec<Span> {
        let mut spans = Vec::new();
        let Some(name) = self.variable.name.as_ref().filter(|_| self.home == Home::Rule) else { return spans };
        let wanted = TermKind::Variable(name.clone());
        self.rule.for_each_term(|term, scope| {
            term.walk(&mut |part| spans.extend((scope == Scope::Local && part.node == wanted).then_some(part.span)));
        });
        spans.into_iter().unique().collect()
    }

    fn dependents(&self) -> String {
        let written = self.variable.dependents.iter().filter(|(name, span)| self.sources.snippet(*span) == name);
        written.take(MAX_LABELS).map(|(_, span)| format!("`{}`", self.sources.quote(*span))).join(", ")
    }

    fn home_name(&self) -> &'static str {
        match self.home {
            Home::Rule => "rule",
            Home::Aggregate => "aggregate",
            Home::Choice => "choice",
            Home::Set => "set",
            Home::Conditional => "conditional literal",
        }
    }

    fn head_name(&self) -> &'static str {
        match self.rule.node.head.node {
            Head::Weak(_) => "the cost",
            Head::Show(_) => "the shown term",
            _ => "the head",
        }
    }

    fn reason(&self, cause: Cause, is_sole: bool) -> String {
        let place = match cause {
            Cause::Use(Role::Matched) if self.dependents().is_empty() => {
                return "it is equated with nothing bound".to_owned();
            }
            Cause::Use(Role::Matched) => {
                return format!("it is equated only with {}, unbound as well", self.dependents());
            }
            Cause::InElement => {
                return "it is global, and nothing outside the braces or conditions binds it".to_owned();
            }
            _ if !is_sole => return "none of its occurrences binds it".to_owned(),
            Cause::Use(Role::Head | Role::Tuple) if self.home != Home::Rule => {
                return format!("no condition in this {} binds it", self.home_name());
            }
            Cause::Use(Role::Head | Role::Tuple) => return format!("it occurs only in {}", self.head_name()),
            Cause::Use(Role::Computed(_)) => "in an operation that cannot be inverted",
            Cause::Use(Role::IntervalEnd(_)) => "as the end of an interval",
            Cause::Use(Role::Collection) => "as the input of a built-in",
            Cause::Use(Role::Negated) => "under `not`",
            Cause::Use(Role::Compared(_)) => "in a comparison that binds nothing",
            Cause::Use(Role::Guard) => "as the bound of an aggregate",
        };
        let is_in_head = self.variable.uses.iter().any(|&(_, role)| role.is_output());
        let part = if self.home == Home::Rule { "the body" } else { "the condition" };
        if is_in_head { format!("{part} has it only {place}") } else { format!("it occurs only {place}") }
    }

    fn label(&self, cause: Cause) -> String {
        match cause {
            Cause::InElement => "what stands here binds only local variables".to_owned(),
            Cause::Use(Role::Matched) => "bound only once the other side is".to_owned(),
            Cause::Use(Role::Computed(span)) => {
                format!("`{}` cannot be solved for `{}`", self.sources.quote(span), self.written)
            }
            Cause::Use(Role::IntervalEnd(span)) => format!("`{}` needs its ends first", self.sources.quote(span)),
            Cause::Use(Role::Collection) => "the built-in needs this first".to_owned(),
            Cause::Use(Role::Negated) => "`not` only tests".to_owned(),
            Cause::Use(Role::Compared(Relation::NotEqual)) => "`#` and `!=` only test".to_owned(),
            Cause::Use(Role::Compared(relation)) => format!("`{relation}` only tests"),
            Cause::Use(Role::Guard) => "only `=` takes an aggregate's value".to_owned(),
            Cause::Use(Role::Head | Role::Tuple) => "needs a value here".to_owned(),
        }
    }

    /// The help for a variable that was meant to be something else, and the fixes.
    fn mistake(&self) -> Option<(String, Vec<(Span, String)>)> {
        let (name, first) = (&self.written, self.variable.uses[0].0);
        if name.len() > 2 && name.starts_with('\'') && name.ends_with('\'') {
            let string = format!("\"{}\"", name.trim_matches('\''));
            return Some((format!("a string stands in double quotes: `{string}`"), vec![(first, string)]));
        }
        if let Some(arrow) = self.sources.find(self.rule.span, "<-").filter(|_| self.rule.node.body.is_empty()) {
            return Some((
                "`<-` is `<` and a minus sign; write `:-` or `←`".to_owned(),
                vec![(arrow, ":-".to_owned())],
            ));
        }
        let own = self.variable.name.as_ref()?;
        let mut places = Vec::new();
        self.rule.for_each_term(|term, _| {
            term.walk(&mut |part| {
                places.extend(if let TermKind::Variable(name) = &part.node {
                    Some((name.as_str(), part.span))
                } else {
                    None
                })
            });
        });
        let sole = |name: &str| places.iter().filter(|it| it.0 == name).exactly_one().ok().map(|it| it.1);
        if let Some(similar) = closest(own, places.iter().map(|it| it.0).unique())
            && (sole(own).is_some() || sole(similar).is_some())
            && !differs_by_a_suffix_digit(own, similar)
        {
            let respelt = [(sole(own), similar), (sole(similar), own)];
            let fixes = respelt.into_iter().filter_map(|(span, name)| Some((span?, name.to_owned()))).collect();
            return Some((format!("did you mean `{similar}`?"), fixes));
        }
        let is_word = name.len() > 2 && name.contains(|letter: char| letter.is_ascii_lowercase());
        (is_word && sole(own).is_some() && self.rule.node.body.is_empty() && self.binder().is_none()).then(|| {
            let (constant, string) = (uncapitalised(name), format!("\"{name}\""));
            let help = format!("a capital letter makes a variable; for a constant write `{constant}` or `{string}`");
            (help, vec![(first, constant), (first, string)])
        })
    }

    /// The fixes that go with the remedy.
    fn cures(&self, cause: Cause) -> Vec<(Span, String)> {
        let (span, text) = (self.rule.span, self.sources.snippet(self.rule.span));
        let at = |offset: u32| Span { start: offset, end: offset, ..span };
        let is_plain = self.home == Home::Rule && self.variable.name.is_some() && !text.starts_with('#');
        let bound = self.binder().filter(|_| is_plain).and_then(|atom| {
            match [":-", "←", ":~"].into_iter().find_map(|neck| self.sources.find(span, neck)) {
                Some(_) if self.rule.node.body.is_empty() => None,
                Some(neck) => Some((at(neck.end), format!(" {atom},"))),
                None => text.ends_with('.').then(|| (at(span.end - 1), format!(" :- {atom}"))),
            }
        });
        let blank = (self.may_be_blank(cause) && self.variable.name.is_some())
            .then(|| (self.variable.uses[0].0, "_".to_owned()));
        bound.into_iter().chain(blank).collect()
    }

    fn may_be_blank(&self, cause: Cause) -> bool {
        matches!(cause, Cause::Use(Role::Negated)) && self.variable.uses.len() == 1 && self.home != Home::Conditional
    }

    fn remedy(&self, cause: Cause) -> String {
        let name = &self.written;
        if self.variable.name.is_none() {
            return match cause {
                Cause::Use(Role::Negated) => "define a predicate with the literal as its body, and negate that",
                _ => "put a value or a bound variable in place of `_`",
            }
            .to_owned();
        }
        let part = if self.home == Home::Rule { "the body" } else { "a condition" };
        let bind = match self.binder() {
            Some(atom) => format!("bind it in {part} with `{atom}`, as a nearby rule does"),
            None => format!("bind `{name}` in {part}, with an atom that lists its values"),
        };
        let alternative = match cause {
            Cause::InElement => "; or rename it on one side, if two variables are meant".to_owned(),
            _ if self.may_be_blank(cause) => "; or write `_` for \"any value\"".to_owned(),
            Cause::Use(Role::Compared(relation)) if relation != Relation::NotEqual => {
                format!("; or give it a range: `{name} = low..high`")
            }
            Cause::Use(Role::Computed(_)) => format!("; only a form such as `2*{name}+1` binds it"),
            _ => String::new(),
        };
        bind + &alternative
    }

    /// An atom that binds a variable of the same name in the nearest rule that has one.
    fn binder(&self) -> Option<String> {
        let wanted = TermKind::Variable(Name::new(&self.written));
        let mut derived = Vec::new();
        walk::literals(self.rule, |literal, place| {
            if let (LiteralKind::Atom(atom), true) =
                (&literal.node.kind, place == Place::Head || literal.node.sign != Sign::Positive)
            {
                derived.push(atom.signature());
            }
        });
        let nearby = self.position.saturating_sub(NEIGHBOURHOOD)..self.rules.len().min(self.position + NEIGHBOURHOOD);
        let mut candidates: Vec<(usize, &Application)> = Vec::new();
        for position in nearby.filter(|&position| self.rules[position].span != self.rule.span) {
            walk::literals(&self.rules[position], |literal, place| {
                if let (LiteralKind::Atom(atom), Place::Body, Sign::Positive) =
                    (&literal.node.kind, place, literal.node.sign)
                    && atom.node.application.arguments.iter().any(|argument| argument.node == wanted)
                    && self.sources.snippet(atom.span).starts_with(atom.node.application.name.as_str())
                    && !derived.contains(&atom.signature())
                {
                    candidates.push((position.abs_diff(self.position), &atom.node.application));
                }
            });
        }
        let (_, atom) = candidates.into_iter().min_by_key(|&(distance, atom)| (atom.arguments.len(), distance))?;
        let mut arguments = atom.arguments.iter().map(|it| if it.node == wanted { self.written.as_str() } else { "_" });
        Some(format!("{}({})", atom.name, arguments.join(",")))
    }
}

/// A lower rank tells more about what went wrong.
fn rank(cause: Cause) -> u8 {
    match cause {
        Cause::InElement => 1,
        Cause::Use(Role::Computed(_)) => 2,
        Cause::Use(Role::IntervalEnd(_)) => 3,
        Cause::Use(Role::Collection) => 4,
        Cause::Use(Role::Negated) => 5,
        Cause::Use(Role::Compared(_)) => 6,
        Cause::Use(Role::Guard) => 7,
        Cause::Use(Role::Matched) => 8,
        Cause::Use(Role::Head | Role::Tuple) => 9,
    }
}

/// `Node1` and `Node2` are told apart on purpose.
fn differs_by_a_suffix_digit(name: &str, other: &str) -> bool {
    let stem = |name: &str| name.trim_end_matches(|last: char| last.is_ascii_digit() || last == '\'').to_owned();
    stem(name) == stem(other)
}
