//! Reads the transfer encodings of RFC 2045, section 6, as senders write them.

use super::lines::{is_space, lines, split_end, split_while};
use crate::Error;
use crate::mail::growth::{Append, append_zeros, with_room};
use crate::mail::header::hexadecimal;
use alloc::borrow::Cow;
use alloc::vec::Vec;
use base64::Engine;
use base64::engine::general_purpose::{GeneralPurpose, NO_PAD};

const UNPADDED: GeneralPurpose =
    GeneralPurpose::new(&base64::alphabet::STANDARD, NO_PAD.with_decode_allow_trailing_bits(true));

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Transfer {
    SevenBit,
    /// Or binary.
    EightBit,
    QuotedPrintable,
    Base64,
}

/// A body without its transfer encoding.
pub struct Decoded<'a> {
    pub bytes: Cow<'a, [u8]>,
    /// Plain text after the end of the base64, which a mailing list has added.
    pub footer: &'a [u8],
    /// Where in the bytes something is first missing, if anything is.
    pub damage: Option<usize>,
}

impl Transfer {
    /// `name` is in lower case, has no white space, and is empty if the field is missing.
    pub fn parse(name: &str) -> Option<Transfer> {
        match name {
            // A misspelt `8bit` promises nothing, so it is put right along with the text.
            "" | "7bit" | "7-bit" | "7bits" | "none" | "plain" | "8-bit" | "8bits" => Some(Transfer::SevenBit),
            "8bit" | "binary" => Some(Transfer::EightBit),
            "quoted-printable" => Some(Transfer::QuotedPrintable),
            "base64" => Some(Transfer::Base64),
            _ => None,
        }
    }

    /// As a field's value.
    pub fn value(self) -> &'static [u8] {
        match self {
            Transfer::SevenBit => b" 7bit",
            Transfer::EightBit => b" 8bit",
            Transfer::QuotedPrintable => b" quoted-printable",
            Transfer::Base64 => b" base64",
        }
    }

    pub fn is_encoded(self) -> bool {
        matches!(self, Transfer::QuotedPrintable | Transfer::Base64)
    }

    pub fn decode(self, body: &[u8], is_in_mbox: bool) -> Result<Decoded<'_>, Error> {
        let bytes = match self {
            Transfer::Base64 => return from_base64(body),
            Transfer::QuotedPrintable => from_quoted_printable(body, is_in_mbox)?.into(),
            _ => body.into(),
        };
        Ok(Decoded { bytes, footer: b"", damage: None })
    }
}

fn is_base64(line: &[u8]) -> bool {
    line.trim_ascii().iter().all(|byte| byte.is_ascii_alphanumeric() || b"+/=".contains(byte))
}

/// Splits off a footer. It starts after the padding, or with a blank line or a rule, and does not look like base64.
fn split_footer(body: &[u8]) -> (&[u8], &[u8]) {
    let (mut has_started, mut has_ended) = (false, false);
    let (digits, rest) = split_while(body, |line| {
        let line = line.trim_ascii();
        let is_rule = matches!(line, [first, second, ..] if first == second && b"-_*~#".contains(first));
        let is_footer = has_started && (has_ended || line.is_empty() || is_rule || line.starts_with(b"==="));
        (has_started, has_ended) = (has_started || !line.is_empty(), line.ends_with(b"="));
        !is_footer
    });
    let is_data = |line: &[u8]| line.len() >= 60 && is_base64(line) && line.iter().any(u8::is_ascii_alphanumeric);
    let is_prose = |line: &[u8]| !is_base64(line) || line.starts_with(b"===");
    if lines(rest).any(is_prose) && !lines(rest).any(is_data) { (digits, rest) } else { (body, b"") }
}

fn from_base64(body: &[u8]) -> Result<Decoded<'_>, Error> {
    let (body, footer) = split_footer(body);
    let (mut digits, mut bytes, mut damage) = (with_room(body.len())?, Vec::new(), None);
    lines(body).for_each(|line| digits.extend_from_slice(line.trim_ascii()));
    if memchr::memchr2(b' ', b'\t', &digits).is_some() {
        digits.retain(|byte| !is_space(byte));
    }
    if !append_base64(&digits, &mut bytes)? {
        // Each line nearly always holds whole groups, so the damage of one does not spoil the next.
        for line in lines(body).map(<[u8]>::trim_ascii) {
            if !append_base64(line, &mut bytes)? {
                let sound = line.iter().take_while(|&&byte| byte != b'=' && is_base64(&[byte])).count();
                append_base64(&line[..sound / 4 * 4], &mut bytes)?;
                damage.get_or_insert(bytes.len());
            }
        }
        damage.get_or_insert(bytes.len());
    }
    Ok(Decoded { bytes: bytes.into(), footer, damage })
}

/// Appends all that the digits stand for, or nothing. Padding may be missing, or stand in the middle.
fn append_base64(digits: &[u8], bytes: &mut Vec<u8>) -> Result<bool, Error> {
    let (before, mut start) = (bytes.len(), 0);
    append_zeros(bytes, digits.len())?;
    let end = memchr::memchr_iter(b'=', digits).chain([digits.len()]).try_fold(before, |length, end| {
        let piece = &digits[core::mem::replace(&mut start, end + 1)..end];
        Some(length + UNPADDED.decode_slice(piece, &mut bytes[length..]).ok()?)
    });
    bytes.truncate(end.unwrap_or(before));
    Ok(end.is_some())
}

/// Whether a line is `From ` after one or more `>`, which is how an mbox keeps it from being a separator.
pub fn is_quoted_from(line: &[u8]) -> bool {
    // Quoted-printable would break a longer one.
    let quotes = line.iter().take(64).take_while(|&&byte| byte == b'>').count();
    quotes > 0 && line[quotes..].starts_with(b"From ")
}

/// A line of quoted-printable without its padding (RFC 2045, section 6.7), and its end. A soft break is no end.
pub fn split_quoted_line(line: &[u8]) -> (&[u8], &[u8]) {
    let (content, end) = split_end(line);
    let content = &content[..content.iter().rposition(|byte| !is_space(byte)).map_or(0, |last| last + 1)];
    content.strip_suffix(b"=").map_or((content, end), |content| (content, b""))
}

/// Whatever is not an escape or a soft break stands for itself. The crates for this drop or refuse such bytes.
fn from_quoted_printable(body: &[u8], is_in_mbox: bool) -> Result<Vec<u8>, Error> {
    let (mut bytes, mut is_continued) = (with_room(body.len())?, false);
    for (mut content, end) in lines(body).map(split_quoted_line) {
        // In the middle of a line of the text, no reader would take the mbox's quote mark away again.
        if is_in_mbox && is_continued && is_quoted_from(content) {
            content = &content[1..];
        }
        while let [first, rest @ ..] = content {
            let byte;
            (byte, content) = match (*first == b'=').then(|| hexadecimal(rest)).flatten() {
                Some(byte) => (byte, &rest[2..]),
                None => (*first, rest),
            };
            bytes.push(byte);
        }
        bytes.append_checked(end)?;
        is_continued = end.is_empty();
    }
    Ok(bytes)
}
