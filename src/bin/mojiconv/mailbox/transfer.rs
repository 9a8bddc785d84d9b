//! The transfer encodings of RFC 2045, section 6, and when a body needs one.

use super::lines::{LONGEST_LINE, Newline, lines, split_end};
use base64::Engine;
use base64::engine::general_purpose::{GeneralPurpose, NO_PAD, STANDARD};
use std::borrow::Cow;

/// The longest line of either encoding.
const WIDTH: usize = 76;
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

impl Transfer {
    /// `name` is in lower case, and empty if the field is missing.
    pub fn parse(name: &str) -> Result<Transfer, String> {
        match name {
            "" | "7bit" | "7-bit" | "7bits" | "none" | "8-bit" | "8bits" => Ok(Transfer::SevenBit),
            "8bit" | "binary" => Ok(Transfer::EightBit),
            "quoted-printable" => Ok(Transfer::QuotedPrintable),
            "base64" => Ok(Transfer::Base64),
            _ => Err(format!("the transfer encoding {name:?} is not known")),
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

    pub fn decode(self, body: &[u8]) -> Result<Cow<'_, [u8]>, String> {
        match self {
            Transfer::QuotedPrintable => Ok(from_quoted_printable(body).into()),
            Transfer::Base64 => from_base64(body).map(Cow::from).ok_or_else(|| "its base64 is damaged".to_owned()),
            _ => Ok(body.into()),
        }
    }
}

/// Padding may be missing, or stand in the middle. Other bytes, such as a list's footer, must not be dropped.
fn from_base64(body: &[u8]) -> Option<Vec<u8>> {
    let mut digits = Vec::with_capacity(body.len());
    lines(body).for_each(|line| digits.extend_from_slice(line.trim_ascii()));
    if memchr::memchr2(b' ', b'\t', &digits).is_some() {
        digits.retain(|byte| !b" \t".contains(byte));
    }
    let (mut bytes, mut length, mut start) = (vec![0; digits.len()], 0, 0);
    for end in memchr::memchr_iter(b'=', &digits).chain([digits.len()]) {
        length += UNPADDED.decode_slice(&digits[start..end], &mut bytes[length..]).ok()?;
        start = end + 1;
    }
    bytes.truncate(length);
    Some(bytes)
}

pub fn to_base64(bytes: &[u8], newline: Newline) -> Vec<u8> {
    let line = |chunk: &[u8]| {
        let mut digits = [0; WIDTH];
        let length = STANDARD.encode_slice(chunk, &mut digits).expect("three bytes take four digits");
        [&digits[..length], newline].concat()
    };
    bytes.chunks(WIDTH / 4 * 3).flat_map(line).collect()
}

/// Whatever is not an escape or a soft break stands for itself. The crates for this drop or refuse such bytes.
fn from_quoted_printable(mut body: &[u8]) -> Vec<u8> {
    let mut bytes = Vec::with_capacity(body.len());
    let digit = |byte: &u8| char::from(*byte).to_digit(16);
    loop {
        if let [b'=', high, low, rest @ ..] = body
            && let (Some(high), Some(low)) = (digit(high), digit(low))
        {
            bytes.push((16 * high + low) as u8);
            body = rest;
        } else if let [b'=', rest @ ..] = body {
            body = match &rest[rest.iter().take_while(|byte| b" \t".contains(byte)).count()..] {
                [b'\r', b'\n', next @ ..] | [b'\n', next @ ..] | next @ [] => next,
                _ => {
                    bytes.push(b'=');
                    rest
                }
            };
        } else if let Some(at) = memchr::memchr(b'=', body) {
            bytes.extend_from_slice(&body[..at]);
            body = &body[at..];
        } else {
            bytes.extend_from_slice(body);
            return bytes;
        }
    }
}

/// What the lines of a new body must not pass for.
pub struct Hazards<'a> {
    /// Those of the multiparts around it.
    delimiters: &'a [Vec<u8>],
    /// Whether the text has `>From ` lines that the old body had not. An mbox's reader would take a `>` from them.
    has_new_quotes: bool,
}

impl<'a> Hazards<'a> {
    pub fn new(delimiters: &'a [Vec<u8>], old: &[u8], text: &[u8]) -> Hazards<'a> {
        let count = |text| {
            let starts = memchr::memchr_iter(b'>', text).filter(|&at| at == 0 || text[at - 1] == b'\n');
            starts.filter(|&at| is_quoted_from(&text[at..])).count()
        };
        let quotes = count(text);
        Hazards { delimiters, has_new_quotes: quotes > 0 && quotes != count(old) }
    }

    /// Whether the text cannot be written as it is, in 8 bits.
    pub fn are_in(&self, text: &[u8]) -> bool {
        let is_hazard = |line: &[u8]| {
            let is_delimiter = line.starts_with(b"--") && self.delimiters.iter().any(|start| line.starts_with(start));
            is_delimiter || line.starts_with(b"From ") || line.len() > LONGEST_LINE
        };
        let is_binary = |at: usize| text[at] == 0 || text.get(at + 1) != Some(&b'\n');
        self.has_new_quotes
            || lines(text).any(|line| is_hazard(split_end(line).0))
            || memchr::memchr2_iter(0, b'\r', text).any(is_binary)
    }

    /// Quoted-printable, in which no line is a hazard, not even after a soft break.
    pub fn quote(&self, text: &[u8], newline: Newline) -> Vec<u8> {
        let mut body = Vec::with_capacity(3 * text.len());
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
                    body.push(b'=');
                    body.extend_from_slice(newline);
                    column = 0;
                }
                let is_plain = match byte {
                    b'-' | b'F' if column == 0 => !matches!(&content[at..], [b'-', b'-', ..] | [b'F', b'r', ..]),
                    b'>' if column == 0 => at == 0 && !self.has_new_quotes,
                    b' ' | b'\t' => at + 1 < content.len(),
                    _ => byte.is_ascii_graphic() && byte != b'=',
                };
                let hex = |nibble: u8| b"0123456789ABCDEF"[usize::from(nibble)];
                let spelt: &[u8] = if is_plain { &[byte] } else { &[b'=', hex(byte >> 4), hex(byte & 15)] };
                body.extend_from_slice(spelt);
                column += spelt.len();
            }
            body.extend_from_slice(if end.is_empty() { end } else { newline });
        }
        body
    }
}

/// `line` starts with a `>`.
fn is_quoted_from(line: &[u8]) -> bool {
    // Quoted-printable would break a longer one.
    line[line.iter().take(WIDTH - 10).take_while(|&&byte| byte == b'>').count()..].starts_with(b"From ")
}
