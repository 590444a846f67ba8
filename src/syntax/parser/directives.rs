//! Builds the directives that have no body.

use itertools::Itertools;

use super::{Built, Pair, Parts, Tag, TreeBuilder, misplaced};
use crate::diagnostic::Diagnostic;
use crate::source::Spanned;
use crate::syntax::ast::{Block, Directive, Name, Signature, Term, TermKind};
use crate::syntax::codes::UNSUPPORTED;

impl TreeBuilder<'_> {
    pub(super) fn directive(&self, pair: Pair) -> Built<Directive> {
        let mut parts = Parts::of(pair.clone());
        Ok(match pair.as_rule() {
            Tag::show_signature => Directive::Show(parts.next().map(|it| self.signature(it)).transpose()?),
            Tag::hide => Directive::Hide(parts.next().map(|it| self.signature(it)).transpose()?),
            Tag::defined => Directive::Defined(self.signature(parts.pop())?),
            Tag::project_signature => Directive::Project(self.signature(parts.pop())?),
            Tag::show_function => Directive::ShowFunction(self.function(parts.pop())?),
            Tag::function => Directive::Function(parts.next().map(|it| self.function(it)).transpose()?),
            Tag::non_herbrand => Directive::NonHerbrand(parts.next().map(|it| self.function(it)).transpose()?),
            Tag::non_herbrand_visibility => Directive::NonHerbrandVisibility {
                show: parts.pop().as_str() == "#show",
                signature: parts.next().map(|it| self.function(it)).transpose()?,
            },
            Tag::constant_definition => Directive::Const {
                name: self.name(parts.pop()),
                value: self.constant_value(parts.pop())?,
                overrides: parts.next().is_some_and(|mode| mode.as_str() == "override"),
            },
            Tag::optimize => self.optimize(parts)?,
            Tag::include => self.include(parts.pop())?,
            Tag::program => self.program(parts.pop())?,
            Tag::sort => Directive::Sort { name: self.name(parts.pop()), members: self.terms(parts, 0)? },
            Tag::sorted_function => Directive::SortedFunction {
                name: self.name(parts.pop()),
                domain: self.domain(&mut parts),
                range: self.name(parts.pop()),
            },
            Tag::sorted_predicate => {
                Directive::SortedPredicate { name: self.name(parts.pop()), domain: self.domain(&mut parts) }
            }
            Tag::sorted_variables => Directive::SortedVariables {
                names: std::iter::from_fn(|| parts.pop_if(Tag::variable)).map(|name| self.name(name)).collect(),
                sort: self.name(parts.pop()),
            },
            _ => return self.unexpected(&pair),
        })
    }

    /// `name/arity`, or Clingo{f}'s `name(X,Y)`.
    fn signature(&self, pair: Pair) -> Built<Signature> {
        let mut parts = Parts::of(pair);
        let negated = parts.pop_if(Tag::minus).is_some();
        let name = parts.pop().as_str().into();
        let arity = match parts.pop_if(Tag::number) {
            Some(number) => usize::try_from(self.integer(&number, false)?).unwrap_or(usize::MAX),
            None => parts.count(),
        };
        Ok(Signature { name, arity, negated })
    }

    fn function(&self, pair: Pair) -> Built<Signature> {
        let span = self.span(&pair);
        let signature = self.signature(pair)?;
        if signature.negated {
            return Err(misplaced(span, "a function cannot be strongly negated", "").help("remove the `-`"));
        }
        Ok(signature)
    }

    fn domain(&self, parts: &mut Parts) -> Vec<Spanned<Name>> {
        parts.pop_if(Tag::domain).into_iter().flat_map(Parts::of).map(|sort| self.name(sort)).collect()
    }

    pub(super) fn constant_value(&self, pair: Pair) -> Built<Term> {
        let value = self.term(pair)?;
        let mut error = None;
        value.walk(&mut |term| {
            let (what, help) = match term.node {
                TermKind::Variable(_) | TermKind::Anonymous => {
                    ("this is a variable", "for a name, start it with a lower-case letter or put it in double quotes")
                }
                TermKind::Interval(..) => {
                    ("this is an interval", "define a constant for each end, and write `low..high`")
                }
                TermKind::Pool(_) | TermKind::ArgumentPool(_) => {
                    ("this is a pool", "list the values as facts, as in `p(a;b).`")
                }
                _ => return,
            };
            error.get_or_insert_with(|| misplaced(term.span, "a constant stands for one value", what).help(help));
        });
        error.map_or(Ok(value), Err)
    }

    fn optimize(&self, mut parts: Parts) -> Built<Directive> {
        let maximize = parts.pop().as_str().starts_with("#max");
        let element = |pair: Pair| -> Built<_> {
            let span = self.span(&pair);
            let mut parts = Parts::of(pair);
            Ok(Spanned::new((self.cost(parts.pop())?, self.condition(parts.next())?), span))
        };
        Ok(Directive::Optimize { maximize, elements: parts.map(element).try_collect()? })
    }

    fn include(&self, pair: Pair) -> Built<Directive> {
        if pair.as_rule() == Tag::string {
            return Ok(Directive::Include(self.string(&pair)?));
        }
        let span = self.span(&pair);
        if pair.as_str().trim_matches(|letter: char| letter.is_whitespace() || "<>".contains(letter)) == "incmode" {
            return Ok(Directive::IncrementalMode);
        }
        Err(Diagnostic::new(&UNSUPPORTED, format!("there is no library `{}`", self.quote(span)))
            .label(span, "the only one is `<incmode>`")
            .help("a file of yours is included as `\"name.lp\"`"))
    }

    fn program(&self, pair: Pair) -> Built<Directive> {
        let (part, mut parameters) = (self.application(pair, 0)?, Vec::new());
        for Term { node, span } in part.arguments {
            match node {
                TermKind::Constructor(it) if parameters.contains(&it.name) => {
                    return Err(misplaced(span, "a part has this parameter twice", "").help("rename one"));
                }
                TermKind::Constructor(it) if it.arguments.is_empty() && it.name.starts_with(|first| first != '@') => {
                    parameters.push(it.name);
                }
                _ => {
                    return Err(misplaced(span, "a part's parameter must be a name", "")
                        .help("start it with a lower-case letter, as in `#program step(t).`"));
                }
            }
        }
        Ok(Directive::Program(Block { name: part.name, parameters }))
    }
}
