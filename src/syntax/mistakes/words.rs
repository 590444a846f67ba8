//! Mistakes within a token or two: quotes, characters, numbers, keywords, and the spellings of other languages.

use super::expected::DIRECTIVES;
use super::{Finding, Scene};
use crate::diagnostic::{Diagnostic, closest};
use crate::source::{Span, abridge};
use crate::syntax::ast::{AggregateFunction, Builtin, Test};
use crate::syntax::codes::{
    CAPITALISED_NAME, FOREIGN_SYNTAX, INVALID_CHARACTER, INVALID_NUMBER, SYNTAX_ERROR, UNCLOSED_COMMENT,
    UNCLOSED_STRING, UNKNOWN_KEYWORD, UNSUPPORTED, WRONG_QUOTES,
};
use crate::syntax::lexer::{Kind, Token, is_odd_quote};
use crate::syntax::uncapitalised;

/// What other languages write, what to write here, and the sign that can simply take its place, if there is one.
/// A spelling stands before those that it contains.
const FOREIGN: &[(&[&str], &str, Option<&str>)] = &[
    (&["\\+"], "write `not`", Some("not ")),
    (&["=:=", "===", "is"], "write `=`, which evaluates both sides", Some("=")),
    (&["=\\=", "\\==", "\\=", "/=", "~=", "!=="], "write `!=`", Some("!=")),
    (&["=<"], "write `<=`", Some("<=")),
    (&["?-"], "a query is `p(X)?`; a constraint starts with `:-`", None),
    (&["-->", "->", "→", "⇒", "then"], "a rule is `head :- body.`", None),
    (&["=>"], "a comparison is `>=`, and a rule is `head :- body.`", Some(">=")),
    (&["-:", "::-", "if"], "write `:-`", Some(":-")),
    (&["&&", "and", "AND"], "separate the literals with `,`", Some(",")),
    (&["||", "or", "OR", "∨"], "in a head, write `;`; for a body, write one rule for each case", None),
    (&["//", "div"], "`/` divides integers, and `%` starts a comment", Some("/")),
    (&["xor"], "write `^`", Some("^")),
    (&["rem"], "write `\\` or `mod`", Some("\\")),
    (&["+=", "-=", "++"], "a function has one value; give it a step as an argument: `f(T+1) := f(T)+1`", None),
    (&["!"], "negate with `not`; there is no cut, since the order of rules does not matter", Some("not ")),
];

/// Keywords of older versions of gringo and of DLV, and what stands for them here.
const FOREIGN_KEYWORDS: &[(&str, &str)] = &[
    ("#abs", "write `|X|`"),
    ("#mod", "write `\\` or `mod`"),
    ("#div", "write `/`"),
    ("#pow", "write `**`"),
    ("#domain", "bind the variable in each body, or write `#variable X : sort.`"),
    ("#base", "write `#program base.`, or leave it out"),
    ("#compute", "write a constraint, such as `:- not p.`"),
    ("#maxint", "use the option `-N`"),
    ("#int", "write an interval, such as `X = 0..n`"),
    ("#succ", "write `Y = X+1`"),
    ("#avg", "divide a `#sum` by a `#count`"),
];

/// What constraint languages call all-different, and how to say it here. `name` may be in any case.
pub fn all_different_help(name: &str) -> Option<&'static str> {
    let name = name.replace('_', "").to_ascii_lowercase();
    matches!(name.as_str(), "alldifferent" | "alldiff" | "alldistinct" | "distinct")
        .then_some("forbid equal values, which the solver treats as all-different: `:- f(X) = f(Y), X < Y.`")
}

/// The keywords that are neither directives, aggregates nor built-ins.
const OTHER_KEYWORDS: &[&str] = &[
    "#true",
    "#false",
    "#inf",
    "#infimum",
    "#sup",
    "#supremum",
    "#some",
    "#choose",
    "#exists",
    "#minimise",
    "#maximise",
];

pub fn keywords() -> impl Iterator<Item = &'static str> {
    let lists = [OTHER_KEYWORDS, AggregateFunction::NAMES, Builtin::NAMES, Test::NAMES];
    let all = DIRECTIVES.iter().map(|&(keyword, _)| keyword).chain(lists.into_iter().flatten().copied());
    all.filter(|keyword| keyword.starts_with('#'))
}

/// Characters that are taken for a sign of the language, and that sign.
const LOOKALIKES: &[(&str, &str)] = &[
    ("–—‐‑", "-"),
    ("×·∗", "*"),
    ("÷", "/"),
    ("…", ".."),
    ("≔", ":="),
    ("⟵⇐", ":-"),
    ("，", ","),
    ("。．", "."),
    ("；\u{37E}", ";"),
    ("：", ":"),
    ("（", "("),
    ("）", ")"),
    ("∣", "|"),
];

const SIGNS: &str = "∈←∧∨¬⊥≤≥≠−→⇒";

impl Scene<'_> {
    /// Parsing goes on after the comment, whatever is in it.
    pub(super) fn foreign_comment(&self) -> Option<Finding> {
        let rest = &self.source[self.passage.offset..];
        let marker = ["//", "/*", "-- ", "# ", "##", "#\n", ";;"].into_iter().find(|it| rest.starts_with(it))?;
        let (close, help) = match marker {
            "/*" => ("*/", "write `%* ... *%`"),
            _ => ("\n", "start it with `%`"),
        };
        let marker = marker.trim_end();
        let error = Diagnostic::new(&FOREIGN_SYNTAX, format!("`{marker}` does not start a comment"))
            .label(self.passage.span(0..marker.len()), "")
            .help(help);
        let end = rest.find(close);
        let fix = match marker {
            "/*" => end.and_then(|end| Some((self.passage.span(0..end + 2), format!("%*{}*%", rest.get(2..end)?)))),
            _ => Some((self.passage.span(0..marker.len()), "%".to_owned())),
        };
        Some((error.fixes(fix), end.map_or(rest.len(), |end| end + close.len())))
    }

    pub(super) fn not_a_statement(&self) -> Option<Diagnostic> {
        let first = self.tokens.first()?;
        let (message, help) = match self.text(Some(first)) {
            "#script" => {
                ("`#script` is not supported", "flasp runs no other code; define what it computes as functions")
            }
            "#theory" => ("`#theory` is not supported", THEORY_HELP),
            // The period of `X = 1.5` has ended the statement before this one.
            _ => return self.fraction(self.passage.offset.checked_sub(1)?),
        };
        Some(Diagnostic::new(&UNSUPPORTED, message).label(self.span(first), "").help(help))
    }

    /// The number with a decimal point at offset `point` of the file, if there is one.
    fn fraction(&self, point: usize) -> Option<Diagnostic> {
        let bytes = self.source.as_bytes();
        let before = bytes[..point].iter().rev().take_while(|byte| byte.is_ascii_digit()).count();
        let after = bytes[point + 1..].iter().take_while(|byte| byte.is_ascii_digit()).count();
        let range = point - before..point + 1 + after;
        (bytes[point] == b'.' && before > 0 && after > 0).then(|| {
            let written = abridge(&self.source[range.clone()]);
            Diagnostic::new(&INVALID_NUMBER, format!("`{written}` is not an integer"))
                .label(Span::new(self.passage.file, range), "there are no fractions")
                .help("scale it to a smaller unit, or put it in quotes if it is only a name")
        })
    }

    /// A string or a comment that went wrong explains whatever else is wrong near it.
    pub(super) fn unclosed_text(&self) -> Option<Diagnostic> {
        self.tokens.iter().find_map(|token| match token.kind {
            Kind::UnclosedString => Some(
                Diagnostic::new(&UNCLOSED_STRING, "this string is never closed")
                    .label(self.span(token), "it runs to the end of the line")
                    .help("add the closing `\"`; inside a string, a line break is `\\n` and a backslash `\\\\`"),
            ),
            Kind::UnclosedComment => Some(self.unclosed_comment(token)),
            Kind::Misquoted => Some(self.misquoted(self.span(token))),
            _ => None,
        })
    }

    fn unclosed_comment(&self, token: &Token) -> Diagnostic {
        let error = Diagnostic::new(&UNCLOSED_COMMENT, "this comment is never closed")
            .label(self.passage.span(token.start..token.start + 2), "it runs to the end of the file")
            .help("close it with `*%`; for a comment of one line, put a space after the `%`");
        if self.text(Some(token)).contains("*%") {
            return error.note("comments nest, and a `%` inside one hides the rest of its line, even a `*%`");
        }
        error
    }

    fn misquoted(&self, span: Span) -> Diagnostic {
        let written = self.passage.snippet(span);
        let whole = self.source[span.range()].trim_matches(|quote| is_odd_quote(quote) || matches!(quote, '"' | '\''));
        let content = abridge(whole);
        let kind = if written.is_ascii() { "these quotes" } else { "curly quotes" };
        Diagnostic::new(&WRONG_QUOTES, format!("{kind} do not make a string"))
            .label(span, "")
            .help(format!("use straight double quotes: `\"{content}\"`"))
            .fixes((!whole.is_empty()).then(|| (span, format!("\"{whole}\""))))
    }

    pub(super) fn invalid_token(&self) -> Option<Diagnostic> {
        if let Some(span) = self.single_quoted() {
            return Some(self.misquoted(span));
        }
        let token = self.here()?;
        let (text, previous) = (self.text(self.here()), self.text(self.previous()));
        match token.kind {
            Kind::Period => self.fraction(self.passage.offset + token.start),
            Kind::Number => self.invalid_number(token),
            Kind::Word if !text.is_ascii() => {
                let (offset, letter) = text.char_indices().find(|(_, letter)| !letter.is_ascii())?;
                let place = token.start + offset;
                Some(
                    Diagnostic::new(&INVALID_CHARACTER, format!("the name `{}` is not all ASCII", abridge(text)))
                        .label(self.passage.span(place..place + letter.len_utf8()), describe(letter))
                        .help(format!("spell it with `a` to `z`, or make it a string: `\"{}\"`", abridge(text)))
                        .fix(self.span(token), format!("\"{text}\"")),
                )
            }
            Kind::Word if text != "_" && first_letter(text).is_none() => Some(
                Diagnostic::new(&INVALID_CHARACTER, format!("`{}` is neither a name nor a variable", abridge(text)))
                    .label(self.span(token), "a letter must come after the underscores")
                    .help("write `_` alone for any value, or start with a letter"),
            ),
            Kind::Open if text == "(" && self.is_variable(self.previous()) => Some(
                Diagnostic::new(
                    &CAPITALISED_NAME,
                    format!("`{}` is a variable, so it takes no arguments", abridge(previous)),
                )
                .label(self.span(self.previous()?), "a capital letter makes it a variable")
                .help(format!("predicates and functions start in lower case: `{}`", uncapitalised(previous)))
                .fix(self.span(self.previous()?), uncapitalised(previous)),
            ),
            Kind::Sign
                if text == "&"
                    && previous != "&"
                    && self.tokens.get(self.at + 1).is_some_and(|next| next.kind == Kind::Word) =>
            {
                Some(
                    Diagnostic::new(&UNSUPPORTED, "theory atoms are not supported")
                        .label(self.span(token).to(self.span(&self.tokens[self.at + 1])), "")
                        .help(all_different_help(self.text(self.tokens.get(self.at + 1))).unwrap_or(THEORY_HELP)),
                )
            }
            Kind::Sign => self.invalid_sign(token, text.chars().next()?),
            _ => None,
        }
    }

    fn is_variable(&self, token: Option<&Token>) -> bool {
        token.is_some_and(|token| token.kind == Kind::Word)
            && first_letter(self.text(token)).is_some_and(|letter| letter.is_ascii_uppercase())
    }

    /// `'` is a letter of names, so `'two words'` fails only in its middle.
    fn single_quoted(&self) -> Option<Span> {
        let opens = |token: &Token| self.text(Some(token)).starts_with('\'');
        let near = self.at.saturating_sub(1)..self.tokens.len().min(self.at + 1);
        let start = self.tokens[near].iter().find(|token| opens(token))?.start;
        let length = self.passage.text[start + 1..].lines().next()?.find('\'')?;
        Some(self.passage.span(start..start + length + 2))
            .filter(|_| start + length + 2 > self.here().map_or(0, |it| it.start))
    }

    fn invalid_number(&self, token: &Token) -> Option<Diagnostic> {
        let text = abridge(self.text(Some(token)));
        let (digits, rest) = text.split_at(text.find(|next: char| !next.is_ascii_digit()).unwrap_or(text.len()));
        let is_valid_in = |prefix: &str, radix: u32| {
            text.strip_prefix(prefix).is_some_and(|rest| !rest.is_empty() && rest.chars().all(|it| it.is_digit(radix)))
        };
        let help = match rest.chars().next() {
            _ if is_valid_in("0x", 16) || is_valid_in("0o", 8) || is_valid_in("0b", 2) => return None,
            None if digits.len() == 1 || !digits.starts_with('0') => return None,
            None => format!("leave out the leading zeros, or make it a string: `\"{text}\"`"),
            Some('A'..='Z') if digits != "0" => format!("for a product, write `{digits}*{rest}`"),
            Some('_') => "write the digits without separators".to_owned(),
            Some(_) => format!("start a name with a letter, or make it a string: `\"{text}\"`"),
        };
        let mended = match rest.chars().next() {
            None => digits.parse::<u64>().ok().map(|number| number.to_string()),
            Some('A'..='Z') if digits != "0" => Some(format!("{digits}*{rest}")),
            Some('_') => Some(text.replace('_', "")),
            Some(_) => Some(format!("\"{text}\"")),
        };
        Some(
            Diagnostic::new(&INVALID_NUMBER, format!("`{text}` is not a number"))
                .label(self.span(token), "")
                .help(help)
                .fixes(mended.filter(|_| text == self.text(Some(token))).map(|mended| (self.span(token), mended))),
        )
    }

    fn invalid_sign(&self, token: &Token, sign: char) -> Option<Diagnostic> {
        if SIGNS.contains(sign) || (sign.is_ascii_graphic() && sign != '$') {
            return None;
        }
        let meant = LOOKALIKES.iter().find(|(lookalikes, _)| lookalikes.contains(sign)).map(|&(_, meant)| meant);
        let help = match meant {
            Some(meant) => format!("write `{meant}`"),
            None => "remove it, or put it in a string or a comment".to_owned(),
        };
        let message = format!("{} has no meaning outside a string", describe(sign));
        let error = Diagnostic::new(&INVALID_CHARACTER, message).label(self.span(token), "").help(help);
        Some(error.fix(self.span(token), meant.unwrap_or_default()))
    }

    pub(super) fn unknown_keyword(&self) -> Option<Diagnostic> {
        // In `f#g` the word is a term and the `#` a relation, so only braces after it give a mistake away.
        let before_braces = self.previous().filter(|_| self.text(self.here()) == "{");
        let token = [self.tokens.first(), before_braces, self.here()].into_iter().flatten().find(|&token| {
            token.kind == Kind::Keyword && !keywords().any(|keyword| keyword == self.text(Some(token)))
        })?;
        let text = self.text(Some(token));
        if let Some((_, help)) = FOREIGN_KEYWORDS.iter().find(|&&(keyword, _)| keyword == text) {
            return Some(foreign(text, self.span(token), help));
        }
        if let Some(help) = all_different_help(&text[1..]) {
            return Some(foreign(text, self.span(token), help));
        }
        let similar = closest(&text[1..], keywords().filter_map(|keyword| keyword.strip_prefix('#')));
        let help = match similar {
            Some(similar) => format!("did you mean `#{similar}`?"),
            None => "if this is a comment, start it with `%`".to_owned(),
        };
        let message = format!("there is no `{}`", abridge(text));
        let fix = similar.map(|similar| (self.span(token), format!("#{similar}")));
        Some(Diagnostic::new(&UNKNOWN_KEYWORD, message).label(self.span(token), "").help(help).fixes(fix))
    }

    /// `show p/1.` or `sum { ... }`.
    pub(super) fn keyword_without_sign(&self) -> Option<Diagnostic> {
        let word = self.previous().filter(|it| it.kind == Kind::Word)?;
        let keyword = format!("#{}", self.text(Some(word)));
        let is_aggregate = AggregateFunction::named(&keyword).is_some() && self.text(self.here()) == "{";
        let is_directive = self.at == 1 && !self.here()?.starts_line && DIRECTIVES.iter().any(|it| it.0 == keyword);
        (is_aggregate || is_directive).then(|| {
            Diagnostic::new(&SYNTAX_ERROR, format!("`{keyword}` lacks its `#`"))
                .label(self.span(word), "without it, this is a name")
                .help(format!("write `{keyword}`"))
                .fix(self.span(word), keyword.as_str())
        })
    }

    pub(super) fn foreign_sign(&self) -> Option<Diagnostic> {
        let token = self.here()?;
        if let Some(previous) = self.previous().filter(|&it| matches!(self.text(Some(it)), "NOT" | "Not")) {
            return Some(
                foreign(self.text(Some(previous)), self.span(previous), "write `not`").fix(self.span(previous), "not"),
            );
        }
        let text = self.passage.text.as_bytes();
        let covering = |spelling: &str| {
            if token.kind == Kind::Word {
                return (self.text(Some(token)) == spelling).then_some(token.start);
            }
            let mut starts = token.start.saturating_sub(spelling.len() - 1)..=token.start;
            starts
                .find(|&start| text[start..].starts_with(spelling.as_bytes()))
                .filter(|_| self.text(Some(token)) != "!=")
        };
        let mut spellings =
            FOREIGN.iter().flat_map(|&(spellings, help, own)| spellings.iter().map(move |&it| (it, help, own)));
        spellings.find_map(|(spelling, help, own)| {
            let start = covering(spelling)?;
            let span = self.passage.span(start..start + spelling.len());
            let is_spaced = text.get(start + spelling.len()) == Some(&b' ');
            Some(
                foreign(spelling, span, help)
                    .fixes(own.map(|own| (span, if is_spaced { own.trim_end() } else { own }))),
            )
        })
    }
}

const THEORY_HELP: &str = "functions stand in for constraint variables: `x in { 1..9 }. :- x + y > 9.`";

fn foreign(spelling: &str, span: Span, help: &str) -> Diagnostic {
    Diagnostic::new(&FOREIGN_SYNTAX, format!("`{spelling}` has no meaning here")).label(span, "").help(help)
}

/// The letter that decides whether a word is a name or a variable.
fn first_letter(word: &str) -> Option<char> {
    word.trim_start_matches(['_', '\'']).chars().next().filter(char::is_ascii_alphabetic)
}

fn describe(character: char) -> String {
    if character.is_control() {
        format!("the control character U+{:04X}", character as u32)
    } else if character.is_ascii_graphic() {
        format!("`{character}`")
    } else {
        format!("`{character}` (U+{:04X})", character as u32)
    }
}
