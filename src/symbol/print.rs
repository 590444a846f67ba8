//! Symbols as text, in clingo's spelling.

use std::fmt::Write;

use super::{Symbol, Symbols, Text, View};

enum Piece {
    Symbol(Symbol),
    /// What follows the first item of a list.
    Tail(Symbol),
    Char(char),
}

impl Symbols {
    pub fn to_text(&self, symbol: Symbol) -> String {
        let mut text = String::new();
        self.write(symbol, &mut text);
        text
    }

    /// Writes `name(arguments)` without interning it.
    pub fn write_application(&self, name: Text, negated: bool, arguments: &[Symbol], out: &mut String) {
        self.write_name(name, negated, out);
        if arguments.is_empty() {
            return;
        }
        for (position, &argument) in arguments.iter().enumerate() {
            out.push(if position == 0 { '(' } else { ',' });
            self.write(argument, out);
        }
        out.push(')');
    }

    /// The symbol's text, cut to `most` characters.
    pub fn abbreviate(&self, symbol: Symbol, most: usize) -> String {
        let mut text = String::new();
        self.write_until(symbol, most * 4 + 1, &mut text);
        text.char_indices().nth(most).map_or_else(|| text.clone(), |(end, _)| format!("{}...", &text[..end]))
    }

    pub fn write(&self, symbol: Symbol, out: &mut String) {
        self.write_until(symbol, usize::MAX, out);
    }

    fn write_until(&self, symbol: Symbol, length: usize, out: &mut String) {
        let mut rest = Vec::new();
        self.write_layer(symbol, &mut rest, out);
        while let Some(piece) = rest.pop().filter(|_| out.len() < length) {
            match piece {
                Piece::Symbol(symbol) => self.write_layer(symbol, &mut rest, out),
                Piece::Char(char) => out.push(char),
                Piece::Tail(Symbol::EMPTY_LIST) => out.push(']'),
                Piece::Tail(tail) => match self.view(tail) {
                    View::Cons(head, tail) => rest.extend([Piece::Tail(tail), Piece::Symbol(head), Piece::Char(',')]),
                    _ => rest.extend([Piece::Char(']'), Piece::Symbol(tail), Piece::Char('|')]),
                },
            }
        }
    }

    /// Writes how `symbol` opens, and stacks what is left of it.
    fn write_layer(&self, symbol: Symbol, rest: &mut Vec<Piece>, out: &mut String) {
        match self.view(symbol) {
            View::Infimum => out.push_str("#inf"),
            View::Supremum => out.push_str("#sup"),
            View::EmptyList => out.push_str("[]"),
            View::Integer(value) => {
                let _ = write!(out, "{value}");
            }
            View::String(content) => write_quoted(self.text(content), out),
            View::Function { name, negated, arguments } => {
                self.write_name(name, negated, out);
                if name == Text::EMPTY || !arguments.is_empty() {
                    out.push('(');
                    rest.push(Piece::Char(')'));
                    if name == Text::EMPTY && arguments.len() == 1 {
                        rest.push(Piece::Char(','));
                    }
                    stack_items(arguments, rest);
                }
            }
            View::Cons(head, tail) => {
                out.push('[');
                rest.extend([Piece::Tail(tail), Piece::Symbol(head)]);
            }
            View::Set(members) => {
                out.push('{');
                rest.push(Piece::Char('}'));
                stack_items(members, rest);
            }
        }
    }

    fn write_name(&self, name: Text, negated: bool, out: &mut String) {
        if negated {
            out.push('-');
        }
        out.push_str(self.text(name));
    }
}

fn stack_items(items: &[Symbol], rest: &mut Vec<Piece>) {
    for (position, &item) in items.iter().enumerate().rev() {
        rest.push(Piece::Symbol(item));
        if position > 0 {
            rest.push(Piece::Char(','));
        }
    }
}

/// Writes a string literal whose content is `content`.
pub fn write_quoted(content: &str, out: &mut String) {
    out.push('"');
    for char in content.chars() {
        match char {
            '"' => out.push_str("\\\""),
            '\\' => out.push_str("\\\\"),
            '\n' => out.push_str("\\n"),
            _ => out.push(char),
        }
    }
    out.push('"');
}
