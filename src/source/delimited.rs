//! Where strings and comments end. Decoding needs this as well as parsing.

/// The length of the string literal that opens `text`, quotes included, if it closes on its line.
pub fn string_length(text: &str) -> Option<usize> {
    let mut escaped = false;
    for (offset, byte) in text.bytes().enumerate().skip(1) {
        match byte {
            b'\n' => return None,
            b'"' if !escaped => return Some(offset + 1),
            _ => escaped = byte == b'\\' && !escaped,
        }
    }
    None
}

/// The length of the `%* ... *%` that opens `text`, if it closes. As in clingo, comments of both kinds nest in it.
pub fn block_comment_length(text: &str) -> Option<usize> {
    let (mut depth, mut position) = (0_usize, 0);
    loop {
        match &text.as_bytes()[position..] {
            [] => return None,
            [b'%', b'*', ..] => (depth, position) = (depth + 1, position + 2),
            [b'*', b'%', ..] if depth == 1 => return Some(position + 2),
            [b'*', b'%', ..] => (depth, position) = (depth - 1, position + 2),
            [b'%', ..] => position += text[position..].find('\n')?,
            _ => position += 1,
        }
    }
}
