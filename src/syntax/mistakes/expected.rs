//! The message of last resort: what could have stood here, in a few words.

use super::Scene;
use crate::diagnostic::Diagnostic;
use crate::source::Span;
use crate::source::abridge;
use crate::syntax::codes::SYNTAX_ERROR;
use crate::syntax::lexer::Kind;
use crate::syntax::parser::{SINGLE_PERIOD, Tag};

/// Each directive, and the forms that it takes.
pub const DIRECTIVES: &[(&str, &str)] = &[
    ("#const", "`#const name = term.`"),
    ("#defined", "`#defined p/2.`, one for each predicate"),
    ("#edge", "`#edge (from,to) : body.`"),
    ("#external", "`#external atom : body.`"),
    ("#function", "`#function f/2.`, one for each function, `#function all.` or `#function f : sort -> sort.`"),
    ("#heuristic", "`#heuristic atom : body. [value@priority, modifier]`"),
    ("#hide", "`#hide p/2.` or `#hide.`"),
    ("#include", "`#include \"file.lp\".`"),
    ("#maximize", "`#maximize { weight@priority, terms : condition; ... }.`"),
    ("#minimize", "`#minimize { weight@priority, terms : condition; ... }.`"),
    ("#nherb", "`#nherb f/2.`, `#nherb f(X,Y).` or `#nherb.`"),
    ("#predicate", "`#predicate p : sort * sort.`"),
    ("#program", "`#program base.` or `#program step(t).`"),
    ("#project", "`#project p/2.` or `#project atom : body.`"),
    ("#show", "`#show p/2.`, one for each predicate, or `#show term : body.`"),
    ("#showf", "`#showf f/2.`, one for each function"),
    ("#sort", "`#sort name = { a, b }.`"),
    ("#variable", "`#variable X, Y : sort.`"),
];

/// What to call each thing that the grammar may expect, the most telling first.
const PHRASES: &[(&[Tag], &str)] = &[
    (&[Tag::literal, Tag::body, Tag::condition], "a literal"),
    (&[Tag::members, Tag::open_brace], "`{`"),
    (&[Tag::term, Tag::prefix, Tag::cost, Tag::arc, Tag::member, Tag::element, Tag::priced], "a term"),
    (&[Tag::close_bar], "`|`"),
    (&[Tag::close_parenthesis], "`)`"),
    (&[Tag::close_brace], "`}`"),
    (&[Tag::close_bracket], "`]`"),
    (&[Tag::signature], "a name and an arity"),
    (&[Tag::slash], "`/` and an arity"),
    (&[Tag::atom], "an atom"),
    (&[Tag::name, Tag::application, Tag::domain], "a name that starts in lower case"),
    (&[Tag::variable], "a variable"),
    (&[Tag::number], "a number"),
    (&[Tag::string], "a string"),
    (&[Tag::constant_mode], "`default` or `override`"),
    (&[Tag::equals], "`=`"),
    (&[Tag::open_parenthesis], "`(`"),
    (&[Tag::open_bracket], "`[`"),
    (&[Tag::period], "`.`"),
];

impl Scene<'_> {
    pub(super) fn unexpected(&self) -> Diagnostic {
        let (here, previous) = (abridge(self.text(self.here())), abridge(self.text(self.previous())));
        let found = if here.is_empty() { "the end of the file".to_owned() } else { format!("`{here}`") };
        let phrase = PHRASES.iter().find(|(tags, _)| tags.iter().any(|tag| self.expected.contains(tag)));
        let message = match phrase {
            _ if self.at == 0 => format!("a statement cannot start with {found}"),
            _ if here.is_empty() && previous == "." => "this statement is not complete".to_owned(),
            Some((_, phrase)) => format!("expected {phrase} after `{previous}`, found {found}"),
            None => format!("{found} cannot follow `{previous}`"),
        };
        let help = self.advice(&here, &previous, phrase.map(|&(_, phrase)| phrase));
        Diagnostic::new(&SYNTAX_ERROR, message)
            .label(self.span_here(), "")
            .help(help)
            .fixes(self.slip(&here, &previous))
    }

    fn is_at_end(&self) -> bool {
        self.here().is_none_or(|here| matches!(here.kind, Kind::Close | Kind::Period))
    }

    /// The fix for a sign too many.
    fn slip(&self, here: &str, previous: &str) -> Option<(Span, &'static str)> {
        let before = self.span(self.previous()?);
        match (previous, here) {
            ("," | ";" | "∧", _) if self.is_at_end() => Some((before, "")),
            ("," | ";", "," | ";") => Some((self.span_here(), "")),
            ("..", _) if self.here().is_none_or(|here| here.starts_line) => Some((before, ".")),
            _ => None,
        }
    }

    fn advice(&self, here: &str, previous: &str, phrase: Option<&str>) -> String {
        let first = self.text(self.tokens.first());

        let usage = DIRECTIVES.iter().find(|(keyword, _)| *keyword == first.replace("ise", "ize"));
        match (previous, here) {
            ("," | ";" | "∧", _) if self.is_at_end() => format!("remove the `{previous}`"),
            ("," | ";", "," | ";") => format!("remove the `{here}`"),
            (_, "not") if self.opener().is_some() => "`not` stands only before a literal, and is no name".to_owned(),
            ("..", _) if self.here().is_none_or(|here| here.starts_line) => SINGLE_PERIOD.to_owned(),
            ("in" | "∈", _) => format!("the values stand in braces: `f {previous} {{ 1..3 }}`"),
            _ if let Some((_, forms)) = usage => format!("write {forms}"),
            (_, "{") => "outside the arguments of a term, a set is `#set(a,b)`".to_owned(),
            _ if first == ":~" => "write `:~ body. [weight@priority, terms]`".to_owned(),
            _ if self.at == 0 => format!("remove the `{here}`, or join it to the statement before"),
            (_, "." | "") | ("..", _) if !self.previous().is_some_and(|token| token.ends_term()) => {
                format!("complete it, or remove the `{previous}`")
            }
            _ => match phrase {
                Some(phrase) => format!("add {phrase}, or remove the `{here}`"),
                None => format!("remove the `{here}`"),
            },
        }
    }
}
