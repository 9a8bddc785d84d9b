//! Lines, which end in CRLF or in LF.

/// The most bytes that a line of mail may have before its end (RFC 5322, section 2.1.1).
pub const LONGEST_LINE: usize = 998;

pub type Newline = &'static [u8];

/// With its end, if it has one.
pub fn first_line(text: &[u8]) -> &[u8] {
    &text[..memchr::memchr(b'\n', text).map_or(text.len(), |at| at + 1)]
}

/// Each with its end.
pub fn lines(mut text: &[u8]) -> impl Iterator<Item = &[u8]> {
    std::iter::from_fn(move || text.split_off(..first_line(text).len()).filter(|line| !line.is_empty()))
}

/// Splits off the line end that a text ends with, if any.
pub fn split_end(text: &[u8]) -> (&[u8], Newline) {
    match text {
        [rest @ .., b'\r', b'\n'] => (rest, b"\r\n"),
        [rest @ .., b'\n'] => (rest, b"\n"),
        _ => (text, b""),
    }
}

pub fn is_blank(line: &[u8]) -> bool {
    matches!(line, b"\n" | b"\r\n")
}

/// How the first line ends.
pub fn newline_of(text: &[u8]) -> Option<Newline> {
    Some(split_end(first_line(text)).1).filter(|end| !end.is_empty())
}

/// Puts `newline` in place of each line end.
pub fn with_newline(text: &[u8], newline: Newline) -> Vec<u8> {
    let mut changed = Vec::with_capacity(text.len());
    for (content, end) in lines(text).map(split_end) {
        changed.extend_from_slice(content);
        changed.extend_from_slice(if end.is_empty() { end } else { newline });
    }
    changed
}

/// A field as one line, with no end.
pub fn unfold(field: &[u8]) -> Vec<u8> {
    with_newline(field, b"")
}

/// Breaks a field of one line at its own white space, if it is too long. `None` if that is not enough.
pub fn fold(mut field: &[u8], newline: Newline) -> Option<Vec<u8>> {
    let mut folded = Vec::with_capacity(field.len());
    let is_space = |byte: &u8| matches!(byte, b' ' | b'\t');
    while field.len() > LONGEST_LINE {
        // No line may be all white space.
        let room = &field[..field.trim_ascii_end().len().min(LONGEST_LINE + 1)];
        let at = room.iter().rposition(is_space).filter(|&at| !room[..at].iter().all(is_space))?;
        folded.extend_from_slice(field.split_off(..at)?);
        folded.extend_from_slice(newline);
    }
    folded.extend_from_slice(field);
    Some(folded)
}
