//! `--mail`: rewrites a message, or each message of an mbox, as UTF-8.
//!
//! `entity` walks a message's parts, and copies whatever it has no reason to change. Nothing here reads or
//! writes a file, so the fuzz target can include it.

mod entity;
mod fields;
mod header;
mod lines;
mod multipart;
mod parameters;
mod text;
mod transfer;

use entity::{Pieces, Rewriter};
use lines::{LONGEST_LINE, first_line, is_blank, lines, newline_of};
use memchr::memmem::Finder;
use std::borrow::Cow;

/// Enough to see a separator, and the name of the field after it.
const LOOKAHEAD: usize = 2 * LONGEST_LINE;

/// What has become of a message.
pub struct Message<'a> {
    /// Counted from 1.
    pub number: u64,
    /// Where it starts in the bytes that were fed.
    pub start: usize,
    /// The output, in order.
    pub pieces: Pieces<'a>,
    /// What stays as it was, and why.
    pub warnings: Vec<String>,
}

/// Splits one file into messages.
pub struct Mailbox {
    rewriter: Rewriter,
    finder: Finder<'static>,
    /// Known once the file's first line is.
    is_mbox: Option<bool>,
    /// How far into the unused bytes there is no separator.
    searched: usize,
    count: u64,
}

impl Mailbox {
    /// `label` serves for text that has none.
    pub fn new(label: Option<&str>) -> Mailbox {
        Mailbox { rewriter: Rewriter::new(label), finder: Finder::new("\nFrom "), is_mbox: None, searched: 0, count: 0 }
    }

    /// Rewrites the whole messages that `bytes` start with, and returns their length. The rest must be fed again.
    pub fn feed(&mut self, bytes: &[u8], has_more: bool, mut each: impl FnMut(Message)) -> usize {
        let mut used = 0;
        while let Some(length) = self.next_length(&bytes[used..], has_more) {
            self.count += 1;
            let (pieces, warnings) = self.rewrite(&bytes[used..][..length]);
            each(Message { number: self.count, start: used, pieces, warnings });
            (used, self.searched) = (used + length, 0);
        }
        used
    }

    fn next_length(&mut self, bytes: &[u8], has_more: bool) -> Option<usize> {
        let limit = if has_more { bytes.len().checked_sub(LOOKAHEAD)? } else { bytes.len() };
        let is_mbox = *self.is_mbox.get_or_insert_with(|| is_from_line(&bytes[lead_length(bytes)..]));
        if is_mbox {
            let start = self.searched.max(lead_length(bytes));
            let candidates = self.finder.find_iter(&bytes[start..]).map(|at| start + at + 1);
            if let Some(end) = candidates.take_while(|&at| at <= limit).find(|&at| is_separator(&bytes[at..])) {
                return Some(end);
            }
            self.searched = self.searched.max(limit);
        }
        (!has_more && !bytes.is_empty()).then_some(bytes.len())
    }

    fn rewrite<'a>(&mut self, bytes: &'a [u8]) -> (Pieces<'a>, Vec<String>) {
        // The blank line before the next separator is the mbox's own.
        let is_mbox = self.is_mbox == Some(true);
        let (lead, rest) = bytes.split_at(lead_length(bytes));
        let blank = [&b"\n\r\n"[..], b"\n\n"].into_iter().find(|end| is_mbox && rest.ends_with(end));
        let (message, trailer) = rest.split_at(rest.len() - blank.map_or(0, |end| end.len() - 1));
        let mut pieces = vec![Cow::Borrowed(lead)];
        let newline = newline_of(message).unwrap_or(b"\n");
        let warnings = self.rewriter.rewrite(message, newline, is_mbox, &mut pieces);
        pieces.push(trailer.into());
        (pieces, warnings)
    }
}

/// The length of what an editor may have put before the first line: a byte-order mark, and blank lines.
fn lead_length(bytes: &[u8]) -> usize {
    let mark = if bytes.starts_with("\u{FEFF}".as_bytes()) { 3 } else { 0 };
    let start = &bytes[mark..bytes.len().min(LONGEST_LINE)];
    mark + lines(start).take_while(|line| is_blank(line)).map(<[u8]>::len).sum::<usize>()
}

/// `From :` is a field, in RFC 5322's obsolete syntax.
fn is_from_line(bytes: &[u8]) -> bool {
    bytes.starts_with(b"From ") && !header::is_field(&bytes[..bytes.len().min(LONGEST_LINE)])
}

/// Not all mailers quote a `From ` in the text. A real separator has a date (RFC 4155), or else a header after it.
fn is_separator(bytes: &[u8]) -> bool {
    let bytes = &bytes[..bytes.len().min(LOOKAHEAD)];
    let line = first_line(bytes);
    let words = || line.split(|byte| b" \t,".contains(byte));
    let has_day = || words().any(|word| matches!(word, b"Mon" | b"Tue" | b"Wed" | b"Thu" | b"Fri" | b"Sat" | b"Sun"));
    let has_time = || words().any(|word| matches!(word, [_, _, b':', _, _, b':', _, _]));
    is_from_line(bytes) && (header::is_field(&bytes[line.len()..]) || has_day() && has_time())
}
