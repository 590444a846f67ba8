//! Prints a translation as a program for clingo, each group of rules under the rule that it came from.

use std::io::{self, Write};

use itertools::Either;

use super::lists::{self, ListEncoding};
use super::{Origin, Translation, names};
use crate::order;
use crate::rewrite::{BlockId, Core, STEERING_CONSTANTS, Selection, predicates};
use crate::source::{Sources, Span};
use crate::syntax::ast::{Directive, Facts, Rule, Signature};

/// Separates groups of lines by a blank one.
struct Page<W> {
    out: W,
    is_blank: bool,
}

impl<W: Write> Page<W> {
    fn line(&mut self, text: impl std::fmt::Display) -> io::Result<()> {
        self.is_blank = false;
        writeln!(self.out, "{text}")
    }

    fn gap(&mut self) -> io::Result<()> {
        if std::mem::replace(&mut self.is_blank, true) { Ok(()) } else { writeln!(self.out) }
    }

    /// No text can end the comment or open a block comment: each line starts with `% `, and has no control character.
    fn comment(&mut self, text: &str) -> io::Result<()> {
        let is_unsafe = |c: char| c.is_control() || matches!(c, '\u{2028}' | '\u{2029}');
        text.lines().try_for_each(|line| self.line(format!("% {}", line.replace(is_unsafe, " ")).trim_end()))
    }
}

impl Translation {
    pub fn write(&self, sources: &Sources, out: &mut impl Write) -> io::Result<()> {
        let mut page = Page { out, is_blank: true };
        let encoding = ListEncoding::for_program(&self.core);
        self.write_legend(&mut page, encoding.as_ref())?;

        let (parts, mut block, mut group) = (&self.core.parts, BlockId::BASE, None);
        write_mode(&self.core, &mut page)?;
        for statement in self.statements() {
            let own = parts.block_at(statement.either(|(rule, _)| rule.span, Facts::span));
            if own != std::mem::replace(&mut block, own) {
                page.gap()?;
                page.line(parts.block(own))?;
                group = None;
            }
            let next = statement.left().filter(|(_, origin)| **origin != Origin::Unchanged);
            let next = next.map(|(rule, origin)| (rule.span, origin));
            if next != group {
                group = next;
                page.gap()?;
                match next {
                    Some((_, Origin::Uniqueness(function))) => {
                        page.comment(&format!("{function} has at most one value."))?
                    }
                    Some((span, _)) => page.comment(sources.snippet(span))?,
                    None => {}
                }
            }
            match (statement, &encoding) {
                (Either::Left((rule, _)), Some(it)) if lists::has_list(rule) => page.line(it.encode(rule.clone()))?,
                (Either::Left((rule, _)), _) => page.line(rule)?,
                (Either::Right(facts), _) => facts.rules().try_for_each(|fact| page.line(fact))?,
            }
        }
        write_directives(&self.core, &mut page)
    }

    /// What the source rules with the wanted spans have become.
    pub fn lines_for(&self, is_wanted: &dyn Fn(Span) -> bool) -> Vec<String> {
        let encoding = ListEncoding::for_program(&self.core);
        let own = self
            .core
            .rules
            .iter()
            .zip(&self.origins)
            .filter(|(rule, origin)| **origin == Origin::Translated && is_wanted(rule.span));
        own.map(|(rule, _)| {
            encoding.as_ref().map_or_else(|| rule.to_string(), |it| it.encode(rule.clone()).to_string())
        })
        .collect()
    }

    /// Block by block, each in source order and with its uniqueness constraints last.
    fn statements(&self) -> Vec<Either<(&Rule, &Origin), &Facts>> {
        let rules = self.core.rules.iter().zip(&self.origins).map(Either::Left);
        order::sorted_by_key(rules.chain(self.core.facts.iter().map(Either::Right)), |statement| {
            let span = statement.either(|(rule, _)| rule.span, Facts::span);
            let is_last = matches!(statement, Either::Left((_, Origin::Uniqueness(_))));
            (self.core.parts.block_at(span), is_last, if is_last { Span::default() } else { span })
        })
    }

    fn write_legend(&self, page: &mut Page<impl Write>, encoding: Option<&ListEncoding>) -> io::Result<()> {
        for (predicate, function) in &self.core.value_predicates {
            let usual = names::usual_value_predicate(function);
            if predicate.name != usual {
                let (arity, with_value) = (predicate.arity - 1, predicate.arity);
                let clash = format!("the program uses the name {usual}/{with_value}");
                page.comment(&format!("{function}/{arity} is written {predicate}, because {clash}."))?;
            }
        }
        if let Some(ListEncoding { cons, nil }) = encoding {
            page.comment(&format!("The list [H|T] is written {cons}(H,T), and [] is written {nil}."))?;
        }
        page.gap()
    }
}

/// `#include <incmode>`, with the constants that steer it.
fn write_mode(core: &Core, page: &mut Page<impl Write>) -> io::Result<()> {
    if core.parts.incremental_mode.is_some() {
        page.line(Directive::IncrementalMode)?;
        let steering = STEERING_CONSTANTS.iter().filter_map(|&name| core.constants.get_key_value(name));
        { steering }.try_for_each(|(name, value)| page.line(format_args!("#const {name} = {value}.")))?;
    }
    page.gap()
}

fn write_directives(core: &Core, page: &mut Page<impl Write>) -> io::Result<()> {
    let shown: Option<Vec<Signature>> = match &core.visibility.predicates {
        Selection::Only(shown) => Some(shown.iter().cloned().collect()),
        Selection::AllBut(hidden) if hidden.is_empty() => None,
        Selection::AllBut(hidden) => {
            Some(predicates::derived(&core.rules, &core.facts).difference(hidden).cloned().collect())
        }
    };
    let defined = core.defined.iter().map(|signature| format!("#defined {signature}."));
    let projected = core.projected.iter().map(|signature| format!("#project {}.", signature.node));
    let nothing = shown.as_ref().is_some_and(Vec::is_empty).then(|| "#show.".to_owned());
    let shown = shown.iter().flatten().map(|signature| format!("#show {signature}."));
    let mut lines = defined.chain(projected).chain(nothing).chain(shown).peekable();
    if lines.peek().is_some() {
        page.gap()?;
    }
    lines.try_for_each(|line| page.line(line))
}
