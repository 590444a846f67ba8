//! Mistakes in the shape of a statement: periods, separators and brackets.

use super::{Finding, Scene};
use crate::diagnostic::Diagnostic;
use crate::source::abridge;
use crate::syntax::codes::{FOREIGN_SYNTAX, MISSING_PERIOD, SYNTAX_ERROR, UNBALANCED_BRACKET};
use crate::syntax::lexer::{Kind, Token};
use crate::syntax::parser::{Tag, is_statement_up_to};

impl Scene<'_> {
    /// The line before lacks its period, though the grammar may have run on for some tokens into this one.
    pub(super) fn unended_line(&self) -> Option<Finding> {
        let next = self.tokens[..self.tokens.len().min(self.at + 1)].iter().rposition(|token| token.starts_line)?;
        let (last, first) = (&self.tokens[next.checked_sub(1)?], &self.tokens[next]);
        if first.depth > 0 || !self.may_start_statement(first) {
            return None;
        }
        if self.text(Some(last)) == "," && self.is_second_neck() && self.is_unindented(first) {
            let error = Diagnostic::new(&MISSING_PERIOD, "this rule ends in a comma")
                .label(self.span(last), "expected `.`")
                .label(self.span_here(), "so it runs into the next rule")
                .help("write `.` in place of the comma")
                .fix(self.span(last), ".");
            return Some((error, first.start));
        }
        let is_new = self.is_unindented(first) || self.is_second_neck();
        (is_new && last.ends_term() && is_statement_up_to(self.passage, last.end))
            .then(|| (self.missing_period(last), first.start))
    }

    /// Two things stand side by side.
    pub(super) fn missing_separator(&self) -> Option<Finding> {
        let last = self.previous()?;
        let whole = self.passage.text.len();
        let may_end = self.expected.contains(&Tag::period);
        let Some(next) = self.here() else {
            return (may_end && !self.is_neck(last)).then(|| (self.missing_period(last), whole));
        };
        if !self.may_start_statement(next) || self.is_neck(next) || !(last.ends_term() || may_end && next.starts_line) {
            return None;
        }
        let has_neck = |tokens: &[Token]| tokens.iter().any(|token| self.is_neck(token));
        let is_in_body = has_neck(&self.tokens[..self.at]) && !has_neck(&self.tokens[self.at..]);
        let is_directive = self.tokens[0].kind == Kind::Keyword;
        let separator = match self.opener().map(|opener| self.text(self.tokens.get(opener))) {
            None if may_end && self.text(Some(next)) == "[" => return Some((self.missing_period(last), whole)),
            None if may_end && is_in_body && next.kind != Kind::Keyword => ",",
            None if may_end && (!is_directive || next.starts_line || next.kind == Kind::Keyword) => {
                return Some((self.missing_period(last), next.start));
            }
            Some("(" | "[") => ",",
            Some("{") => ",` or `;",
            _ => return None,
        };
        let next = abridge(self.text(Some(next)));
        let or_period = if may_end { ", or `.` if the rule ends here" } else { "" };
        let error = Diagnostic::new(&SYNTAX_ERROR, format!("a `{separator}` is missing before `{next}`"))
            .label(self.span_after(last), format!("expected `{separator}`"))
            .help(format!("add `{separator}`{or_period}"))
            .fixes(separator.split("` or `").chain(may_end.then_some(".")).map(|sign| (self.span_after(last), sign)));
        Some((error, whole))
    }

    fn missing_period(&self, last: &Token) -> Diagnostic {
        Diagnostic::new(&MISSING_PERIOD, "a period is missing")
            .label(self.span_after(last), "expected `.`")
            .help("end the statement with `.`")
            .fix(self.span_after(last), ".")
    }

    fn may_start_statement(&self, token: &Token) -> bool {
        matches!(
            token.kind,
            Kind::Word | Kind::Number | Kind::String | Kind::Keyword | Kind::Open | Kind::UnclosedComment
        ) || matches!(self.text(Some(token)), "not" | "¬" | "-" | "⊥" | "v" | "in" | "mod")
            || self.is_neck(token)
    }

    fn is_unindented(&self, token: &Token) -> bool {
        self.passage.text[..token.start].ends_with('\n')
    }

    fn is_second_neck(&self) -> bool {
        self.here().is_some_and(|it| self.is_neck(it)) && self.tokens[..self.at].iter().any(|it| self.is_neck(it))
    }

    pub(super) fn unbalanced_bracket(&self) -> Option<Diagnostic> {
        let mut open: Vec<&Token> = Vec::new();
        let mut intruder = None;
        for token in self.tokens.iter().filter(|&token| self.text(Some(token)) != "|") {
            match (token.kind, open.last()) {
                (Kind::Open, _) => open.push(token),
                (Kind::Close, Some(opener)) if self.closer(opener) == self.text(Some(token)) => _ = open.pop(),
                (Kind::Close, _) => {
                    intruder = Some(token);
                    break;
                }
                _ => {}
            }
        }
        // A surplus closer may also stand inside brackets of another kind.
        let count = |bracket: &str| self.tokens.iter().filter(|&token| self.text(Some(token)) == bracket).count();
        let lacks_closer = |opener: &&Token| count(self.text(Some(opener))) > count(self.closer(opener));
        let Some(opener) = open.pop().filter(|opener| intruder.is_none() || lacks_closer(opener)) else {
            let closer = self.text(intruder);
            return Some(
                Diagnostic::new(&UNBALANCED_BRACKET, format!("this `{closer}` closes nothing"))
                    .label(self.span(intruder?), "")
                    .help("remove it, or add the bracket that it should close")
                    .fix(self.span(intruder?), ""),
            );
        };
        let (bracket, closer) = (self.text(Some(opener)), self.closer(opener));
        let stop = self.here().filter(|here| here.start > opener.start).or(intruder);
        let inside = self.tokens.iter().take_while(|token| stop.is_none_or(|stop| token.start < stop.start)).last()?;
        // A closer of the wrong kind is replaced.
        let place = stop
            .filter(|it| it.kind == Kind::Close && count(self.text(Some(it))) > count(opener_of(self.text(Some(it)))));
        let place = place.map_or_else(|| self.span_after(inside), |wrong| self.span(wrong));
        let stop = stop.map(|token| self.span(token)).or_else(|| Some(self.span_after(self.tokens.last()?)))?;
        Some(
            Diagnostic::new(&UNBALANCED_BRACKET, format!("this `{bracket}` is never closed"))
                .label(self.span(opener), "opened here")
                .label(stop, "still open here")
                .help(format!("add the missing `{closer}`"))
                .fix(place, closer),
        )
    }

    fn closer(&self, opener: &Token) -> &'static str {
        match self.text(Some(opener)) {
            "(" => ")",
            "[" => "]",
            _ => "}",
        }
    }

    pub(super) fn wrong_separator(&self) -> Option<Diagnostic> {
        let here = self.text(self.here());
        let is_in_braces = self.opener().is_some_and(|opener| self.text(self.tokens.get(opener)) == "{");
        let follows_term = self.previous().is_some_and(Token::ends_term);
        let (message, help) = match here {
            "," | "|"
                if is_in_braces
                    && follows_term
                    && let Some(error) = self.set_without_in() =>
            {
                return Some(error);
            }
            "," if is_in_braces && follows_term => return self.commas_in_braces(),
            "|" if is_in_braces && follows_term => (
                "a condition starts with `:` here",
                "write `{ p(X) : q(X) }`; to give a function a value from a set, `f in { X | q(X) }`",
            ),
            "|" if follows_term && self.opener().is_none() && self.expected.contains(&Tag::period) => {
                ("a body has no \"or\"", "write one rule for each case")
            }
            _ if self.is_second_neck() && self.opener().is_none() => {
                ("a rule has only one `:-`", "end the rule before this one with `.`")
            }
            _ => return None,
        };
        let colon = (here == "|" && is_in_braces).then(|| (self.span_here(), ":"));
        Some(Diagnostic::new(&SYNTAX_ERROR, message).label(self.span_here(), "").help(help).fixes(colon))
    }

    /// `f = { a, b }` or `f := { X | p(X) }`.
    fn set_without_in(&self) -> Option<Diagnostic> {
        let [first, .., sign] = &self.tokens[..self.opener()?] else { return None };
        let is_head = !self.tokens[..self.at].iter().any(|token| self.is_neck(token));
        let is_function = first.kind == Kind::Word && self.text(Some(first)).starts_with(char::is_lowercase);
        (is_head && is_function && matches!(self.text(Some(sign)), "=" | ":=")).then(|| {
            let target = abridge(&self.passage.text[..sign.start]);
            Diagnostic::new(&SYNTAX_ERROR, "a function gets a value from a set with `in`")
                .label(self.span(sign), "expected `in`")
                .help(format!("write `{target} in {{ ... }}`; a set as one value is `#set(a,b)`"))
                .fix(self.span(sign), if self.passage.text[..sign.start].ends_with(' ') { "in" } else { " in" })
        })
    }

    fn commas_in_braces(&self) -> Option<Diagnostic> {
        let (opener, depth) = (self.opener()?, self.here()?.depth);
        let close = self.tokens[self.at..].iter().find(|token| token.kind == Kind::Close && token.depth == depth)?;
        let start = self.tokens[opener].start;
        let braces = self.passage.span(start..close.end);
        let mut mended = self.source[braces.range()].to_owned();
        let own =
            self.tokens[opener..].iter().take_while(|token| token.end <= close.start).filter(|it| it.depth == depth);
        // After a `:`, commas join the literals of a condition.
        for comma in own.take_while(|&it| self.text(Some(it)) != ":").filter(|&it| self.text(Some(it)) == ",") {
            mended.replace_range(comma.start - start..comma.end - start, ";");
        }
        Some(
            Diagnostic::new(&FOREIGN_SYNTAX, "the elements in braces are separated by `;`")
                .label(self.span_here(), "expected `;`")
                .note("lparse and gringo 3 used commas here, and so do older papers")
                .help(format!("write `{}`", abridge(&mended)))
                .fix(braces, mended),
        )
    }
}

fn opener_of(closer: &str) -> &'static str {
    match closer {
        ")" => "(",
        "]" => "[",
        _ => "{",
    }
}
