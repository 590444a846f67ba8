//! Turns the bytes that an editor saved into UTF-8 with `\n` for a line end.

use std::ops::Range;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::{block_comment_length, string_length};

/// How many bytes are looked at to tell what kind of file this is.
const SAMPLE: usize = 4096;

pub struct Decoded {
    pub text: String,
    /// The first string whose content depends on a guess of the encoding.
    pub guessed_string: Option<Range<usize>>,
}

/// Gives `None` for a binary file.
pub fn decode(mut bytes: Vec<u8>) -> Option<Decoded> {
    let (encoding, mark) = Encoding::for_bom(&bytes).unwrap_or_else(|| (unmarked_encoding(&bytes), 0));
    bytes.drain(..mark);
    let (text, guessed) = if encoding == UTF_8 {
        String::from_utf8(bytes).map_or_else(|error| (mend(error.as_bytes()), true), |text| (text, false))
    } else {
        (encoding.decode_without_bom_handling_and_without_replacement(&bytes)?.into_owned(), false)
    };
    if is_binary(&text) {
        return None;
    }
    let text = unify_line_ends(text);
    let guessed_string = if guessed { strings(&text).find(|range| !text[range.clone()].is_ascii()) } else { None };
    Some(Decoded { text, guessed_string })
}

/// A program is mostly ASCII, so in UTF-16 most of every other byte is zero.
fn unmarked_encoding(bytes: &[u8]) -> &'static Encoding {
    let units = bytes[..bytes.len().min(SAMPLE)].chunks_exact(2);
    let mostly_zero =
        |high: usize| 2 * units.clone().filter(|unit| unit[high] == 0 && unit[1 - high] != 0).count() > units.len();
    match (mostly_zero(0), mostly_zero(1)) {
        (true, _) => UTF_16BE,
        (_, true) => UTF_16LE,
        _ => UTF_8,
    }
}

/// Reads as Windows-1252 each line that is not UTF-8. Files that were pasted together have both.
fn mend(bytes: &[u8]) -> String {
    let lines = bytes.split_inclusive(|&byte| byte == b'\n');
    lines
        .map(|line| str::from_utf8(line).map_or_else(|_| WINDOWS_1252.decode_without_bom_handling(line).0, Into::into))
        .collect()
}

fn is_binary(text: &str) -> bool {
    let sample = &text.as_bytes()[..text.len().min(SAMPLE)];
    let controls = sample.iter().filter(|byte| byte.is_ascii_control() && !byte.is_ascii_whitespace()).count();
    // To the parser a PDF would open with a comment.
    sample.contains(&0) || controls > 4 + sample.len() / 32 || text.starts_with("%PDF-")
}

fn unify_line_ends(text: String) -> String {
    if !text.contains('\r') {
        return text;
    }
    if !text.contains('\n') {
        return text.replace('\r', "\n");
    }
    // Where lines end in `\n`, a lone `\r` in a string is part of it.
    let text = text.replace("\r\n", "\n");
    if !text.contains('\r') {
        return text;
    }
    let mut unified = String::with_capacity(text.len());
    for string in strings(&text) {
        unified += &text[unified.len()..string.start].replace('\r', "\n");
        unified += &text[string];
    }
    let rest = text[unified.len()..].replace('\r', "\n");
    unified + &rest
}

/// The string literals of `text`.
fn strings(text: &str) -> impl Iterator<Item = Range<usize>> {
    let mut position = 0;
    std::iter::from_fn(move || {
        loop {
            let start = position + text[position..].find(['"', '%'])?;
            let rest = &text[start..];
            if rest.starts_with("%*") {
                position = start + block_comment_length(rest)?;
            } else if rest.starts_with('%') {
                position = start + rest.find(['\n', '\r'])?;
            } else if let Some(length) = string_length(rest) {
                position = start + length;
                return Some(start..position);
            } else {
                position = start + rest.find('\n')?;
            }
        }
    })
}
