//! Writes a new body so that none of its lines can pass for structure.

use super::lines::{Newline, has_line_starting, is_line_data, lines, split_end};
use super::transfer::{Transfer, is_quoted_from, split_quoted_line};
use super::warning::{Concern, Stop};
use crate::Error;
use crate::mail::growth::Append;
use crate::mail::header::escaped;
use alloc::string::String;
use alloc::vec::Vec;
use base64::Engine;
use base64::engine::general_purpose::STANDARD;

/// The longest line of either encoding.
const WIDTH: usize = 76;

/// What the lines of a new body must not pass for.
pub struct Hazards<'a> {
    /// Those of the multiparts around it.
    pub boundaries: &'a [String],
    /// Whether a line that starts with `From ` is one. It is, wherever the message may be put in an mbox as it is.
    pub from_lines: bool,
    /// Whether a line that starts with `>From ` is one. It is if the `>` is text, which an mbox's reader would drop.
    pub quoted_from_lines: bool,
}

impl<'a> Hazards<'a> {
    /// The hazards for `new`, which is what the body `old` says.
    ///
    /// # Errors
    /// If some readers take a line of the old body for structure, so that quoting it would change what they see.
    pub fn of(
        boundaries: &'a [String],
        (transfer, old): (Transfer, &[u8]),
        new: &[u8],
        is_in_mbox: bool,
    ) -> Result<Self, Stop> {
        let mut hazards = Hazards { boundaries, from_lines: true, quoted_from_lines: false };
        if hazards.has_delimiter(old) {
            return Err(Stop::new(Concern::Ambiguous, "some readers would take a line of it for a boundary"));
        }
        let quotes = count_quotes(new, Transfer::EightBit);
        if quotes > 0 {
            let old_quotes = count_quotes(old, transfer);
            hazards.quoted_from_lines = quotes != old_quotes;
            if hazards.quoted_from_lines && old_quotes > 0 && is_in_mbox {
                return Err(Stop::new(Concern::Ambiguous, "only some of its >From lines are the mbox's quoting"));
            }
        }
        Ok(hazards)
    }

    /// Some readers need only the start of a line to match, and some end a line at a bare CR.
    fn has_delimiter(&self, text: &[u8]) -> bool {
        let is_delimiter = |at: usize| {
            matches!(text[..at].last(), None | Some(b'\r' | b'\n'))
                && self.boundaries.iter().any(|boundary| text[at + 2..].starts_with(boundary.as_bytes()))
        };
        !self.boundaries.is_empty() && memchr::memmem::find_iter(text, b"--").any(is_delimiter)
    }

    /// Whether the text cannot be written as it is.
    pub fn are_in(&self, text: &[u8]) -> bool {
        self.quoted_from_lines
            || !is_line_data(text)
            || self.has_delimiter(text)
            || self.from_lines && has_line_starting(text, b"From ")
    }

    /// Quoted-printable, in which no line is a hazard, not even after a soft break.
    pub fn quote(&self, text: &[u8], newline: Newline) -> Result<Vec<u8>, Error> {
        let mut body = Vec::new();
        for line in lines(text) {
            let (content, end) = split_end(line);
            // Before a bare LF, a CR of the text would be read as part of the line end.
            let content = if content.ends_with(b"\r") && newline == b"\n" && !end.is_empty() {
                &line[..line.len() - 1]
            } else {
                content
            };
            let mut column = 0;
            for (at, &byte) in content.iter().enumerate() {
                if column + 3 >= WIDTH {
                    [b"=", newline].into_iter().try_for_each(|part| body.append_checked(part))?;
                    column = 0;
                }
                let is_plain = match byte {
                    b'-' | b'F' | b'.' if column == 0 => {
                        !matches!(&content[at..], [b'-', b'-', ..] | [b'F', b'r', ..] | [b'.'])
                    }
                    b'>' if column == 0 => at == 0 && !self.quoted_from_lines,
                    b' ' | b'\t' => at + 1 < content.len(),
                    _ => byte.is_ascii_graphic() && byte != b'=',
                };
                let spelt: &[u8] = if is_plain { &[byte] } else { &escaped(b'=', byte) };
                body.append_checked(spelt)?;
                column += spelt.len();
            }
            body.append_checked(if end.is_empty() { end } else { newline })?;
        }
        Ok(body)
    }
}

/// How many lines of a body's text start with a `>From ` that an mbox can see.
fn count_quotes(body: &[u8], transfer: Transfer) -> usize {
    if memchr::memmem::find(body, b">From ").is_none() {
        return 0;
    }
    let mut is_continued = false;
    let starts_quoted = |line: &&[u8]| {
        let is_soft = transfer == Transfer::QuotedPrintable && split_quoted_line(line).1.is_empty();
        !core::mem::replace(&mut is_continued, is_soft) && is_quoted_from(line)
    };
    lines(body).filter(starts_quoted).count()
}

pub fn to_base64(bytes: &[u8], newline: Newline) -> Result<Vec<u8>, Error> {
    let (mut body, mut digits) = (Vec::new(), [0; WIDTH]);
    for chunk in bytes.chunks(WIDTH / 4 * 3) {
        // Three bytes take four digits, so they fit.
        let length = STANDARD.encode_slice(chunk, &mut digits).unwrap_or_default();
        [&digits[..length], newline].into_iter().try_for_each(|part| body.append_checked(part))?;
    }
    Ok(body)
}
