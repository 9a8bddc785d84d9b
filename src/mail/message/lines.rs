//! Lines, which end in CRLF or in LF.

use crate::Error;
use crate::mail::growth::{Append, with_room};
use alloc::vec::Vec;

/// The most bytes that a line of mail may have before its end (RFC 5322, section 2.1.1).
pub const LONGEST_LINE: usize = 998;

pub type Newline = &'static [u8];

/// With its end, if it has one.
pub fn first_line(text: &[u8]) -> &[u8] {
    &text[..memchr::memchr(b'\n', text).map_or(text.len(), |at| at + 1)]
}

/// Each with its end.
pub fn lines(mut text: &[u8]) -> impl Iterator<Item = &[u8]> + Clone {
    core::iter::from_fn(move || text.split_off(..first_line(text).len()).filter(|line| !line.is_empty()))
}

/// Splits a text after the lines at its start that pass a test.
pub fn split_while(text: &[u8], mut test: impl FnMut(&[u8]) -> bool) -> (&[u8], &[u8]) {
    text.split_at(lines(text).take_while(|line| test(line)).map(<[u8]>::len).sum())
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

pub fn is_space(byte: &u8) -> bool {
    matches!(byte, b' ' | b'\t')
}

/// The lines that start with these bytes.
pub fn lines_starting<'a>(text: &'a [u8], start: &'a [u8]) -> impl Iterator<Item = &'a [u8]> {
    let found = memchr::memmem::find_iter(text, start).filter(|&at| at == 0 || text[at - 1] == b'\n');
    found.map(|at| first_line(&text[at..]))
}

pub fn has_line_starting(text: &[u8], start: &[u8]) -> bool {
    lines_starting(text, start).next().is_some()
}

pub fn has_long_line(text: &[u8]) -> bool {
    // Each turn skips to the last line end that a line from here could have.
    let mut rest = text;
    while rest.len() > LONGEST_LINE {
        match memchr::memrchr(b'\n', &rest[..=LONGEST_LINE]) {
            Some(at) => rest = &rest[at + 1..],
            None if rest[LONGEST_LINE..].starts_with(b"\r\n") => rest = &rest[LONGEST_LINE + 2..],
            None => return true,
        }
    }
    false
}

pub fn has_bare_cr(text: &[u8]) -> bool {
    memchr::memchr_iter(b'\r', text).any(|at| text.get(at + 1) != Some(&b'\n'))
}

/// Whether a mail server may be given it as it is: short lines, with no NUL or bare CR (RFC 2045, section 2.8).
pub fn is_line_data(text: &[u8]) -> bool {
    !has_long_line(text) && memchr::memchr(0, text).is_none() && !has_bare_cr(text)
}

/// How the first line ends.
pub fn newline_of(text: &[u8]) -> Option<Newline> {
    Some(split_end(first_line(text)).1).filter(|end| !end.is_empty())
}

/// Whether every line that has an end has this one.
pub fn has_only(newline: Newline, text: &[u8]) -> bool {
    lines(text).map(split_end).all(|(_, end)| end.is_empty() || end == newline)
}

/// Puts `newline` in place of each line end.
pub fn with_newline(text: &[u8], newline: Newline) -> Result<Vec<u8>, Error> {
    let mut changed = with_room(text.len())?;
    for (content, end) in lines(text).map(split_end) {
        changed.append_checked(content)?;
        changed.append_checked(if end.is_empty() { end } else { newline })?;
    }
    Ok(changed)
}

/// A field as one line, with no end.
pub fn unfold(field: &[u8]) -> Result<Vec<u8>, Error> {
    with_newline(field, b"")
}

/// Breaks a field of one line at its own white space, if it is too long. `None` if that is not enough.
pub fn fold(mut field: &[u8], newline: Newline) -> Result<Option<Vec<u8>>, Error> {
    let mut folded = with_room(field.len() + newline.len())?;
    // No line may be all white space.
    let padding = field.len() - field.trim_ascii_end().len();
    while field.len() > LONGEST_LINE {
        let room = &field[..(field.len() - padding).min(LONGEST_LINE + 1)];
        let Some(at) = room.iter().rposition(is_space).filter(|&at| !room[..at].iter().all(is_space)) else {
            return Ok(None);
        };
        folded.append_checked(&field[..at])?;
        folded.append_checked(newline)?;
        field = &field[at..];
    }
    folded.append_checked(field).map(|()| Some(folded))
}

/// Whether a text starts with lines that end in a bare CR, as on the classic Mac OS. An LF may end the text.
pub fn is_cr_only(text: &[u8]) -> bool {
    let text = split_end(text).0;
    first_line(text).len() == text.len() && !text.ends_with(b"\n") && text.trim_ascii_end().contains(&b'\r')
}

/// Makes each CR an LF, and each LF a CR. Doing that twice gives the text back.
pub fn swap_line_ends(text: &mut [u8]) {
    text.iter_mut().filter(|byte| b"\r\n".contains(byte)).for_each(|byte| *byte ^= b'\r' ^ b'\n');
}
