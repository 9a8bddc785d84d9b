//! What may stand before a message's header, and what a file is if no header follows.

use super::header::is_field;
use super::lines::{LONGEST_LINE, first_line, is_blank, lines, split_while};
use super::warning::Concern;

/// How some files start, and what to say of them.
const NOT_MAIL: [(&[u8], &str); 5] = [
    (b"\x1f\x8b", "it is compressed with gzip (unpack it first)"),
    (b"\x01\x01\x01\x01", "it is a mailbox in MMDF's format, not an mbox"),
    (b"#! rnews ", "it is an rnews batch, not an mbox"),
    (b"\xFF\xFE", UTF_16),
    (b"\xFE\xFF", UTF_16),
];
const UTF_16: &str = "it looks like UTF-16, which mail never is (convert it first, with --guess)";
const EMLX: &str = "it is an .emlx file of Apple Mail, whose first line is the message's length";
pub const NO_HEADER: &str = "it does not start with a header";

/// The length of what an editor may have put before the first line: a byte-order mark, and blank lines.
pub fn lead_length(bytes: &[u8]) -> usize {
    let mark = if bytes.starts_with("\u{FEFF}".as_bytes()) { 3 } else { 0 };
    mark + split_while(&bytes[mark..bytes.len().min(LONGEST_LINE)], is_blank).0.len()
}

/// Whether the bytes start as an mbox's separator does. `From :` is a field, in RFC 5322's obsolete syntax.
pub fn is_from_line(bytes: &[u8]) -> bool {
    bytes.starts_with(b"From ") && !is_field(first_line(&bytes[..bytes.len().min(LONGEST_LINE)]))
}

/// What some bytes are, if they have no header.
pub type NoHeader = (Concern, &'static str);

/// Splits a message into the `From ` lines before its header, and the rest.
pub fn split(message: &[u8], is_outermost: bool) -> Result<(&[u8], &[u8]), NoHeader> {
    let concern = if is_outermost { Concern::NotMail } else { Concern::Damaged };
    let (envelope, rest) = split_while(message, |line| is_from_line(line.strip_prefix(b">").unwrap_or(line)));
    let first = first_line(rest);
    if let Some((_, what)) = NOT_MAIL.iter().find(|(start, _)| first.starts_with(start)) {
        return Err((concern, what));
    }
    // New fields straight after a `From ` line would make a separator of it. Only the mbox's own may be one.
    let may_be_bare = lines(envelope).count() <= usize::from(is_outermost);
    match first {
        [0, ..] | [_, 0, ..] => Err((concern, UTF_16)),
        _ if is_field(first) || (first.is_empty() || is_blank(first)) && may_be_bare => Ok((envelope, rest)),
        _ if is_emlx(rest) => Err((concern, EMLX)),
        _ => Err((concern, NO_HEADER)),
    }
}

fn is_emlx(bytes: &[u8]) -> bool {
    let mut lines = lines(bytes);
    let is_number = |line: &[u8]| !line.is_empty() && line.iter().all(u8::is_ascii_digit);
    lines.next().is_some_and(|line| is_number(line.trim_ascii_end())) && lines.next().is_some_and(is_field)
}
