//! The bytes that neighbouring words of one charset spell.

use super::field::is_space;
use super::word::{Word, hexadecimal};
use super::{Append, Effort, WordEncoding};
use crate::{Charset, Error};
use alloc::vec::Vec;
use base64::Engine;
use base64::engine::general_purpose::STANDARD_NO_PAD;
use base64::engine::{DecodePaddingMode, GeneralPurpose, GeneralPurposeConfig};
use core::ops::Range;

/// Mailers leave out padding, and leave stray bits in the last digit.
const BASE64: GeneralPurpose = GeneralPurpose::new(
    &base64::alphabet::STANDARD,
    GeneralPurposeConfig::new()
        .with_decode_padding_mode(DecodePaddingMode::Indifferent)
        .with_decode_allow_trailing_bits(true),
);

/// One word's share of the bytes.
pub struct Part {
    /// Where the word is in its text.
    pub place: Range<usize>,
    pub bytes: Range<usize>,
    /// Whether it ends in a base64 digit that is too little for a byte.
    pub is_cut: bool,
}

#[derive(Default)]
pub struct Payload<'a> {
    pub label: &'a [u8],
    pub bytes: Vec<u8>,
    pub parts: Vec<Part>,
    /// Whether some of the bytes stood in the field as 8-bit text, which is UTF-8 by now.
    pub has_raw_text: bool,
    /// The digits of the last word's last base64 group, if that is short and has no padding.
    open_group: Vec<u8>,
}

impl<'a> Payload<'a> {
    /// One that is not a word's.
    pub fn whole(label: &'a [u8], bytes: Vec<u8>, has_raw_text: bool) -> Result<Payload<'a>, Error> {
        let mut parts = Vec::new();
        parts.append_checked(Part { place: 0..0, bytes: 0..bytes.len(), is_cut: false })?;
        Ok(Payload { label, bytes, parts, has_raw_text, open_group: Vec::new() })
    }

    /// Whether a word of the text has the same charset, and only white space before it.
    pub fn is_continued_by(&self, word: &Word, text: &[u8], find: impl Fn(&[u8]) -> Option<Charset>) -> bool {
        let adjoins = |last: &Part| text[last.place.end..word.range.start].iter().all(|&byte| is_space(byte));
        let is_alias = || find(self.label).is_some_and(|charset| find(word.label) == Some(charset));
        self.parts.last().is_some_and(adjoins) && (self.label.eq_ignore_ascii_case(word.label) || is_alias())
    }

    /// Adds a word, and returns true, unless it is misspelt.
    pub fn add(&mut self, word: &Word<'a>, text: &[u8], effort: Effort) -> Result<bool, Error> {
        let spelt = unfolded(&text[word.payload.clone()], word, effort)?;
        let mut part = Part { place: word.range.clone(), bytes: self.bytes.len()..self.bytes.len(), is_cut: false };
        let open_group = core::mem::take(&mut self.open_group);
        let is_read = match (word.encoding, effort) {
            (WordEncoding::Q, _) => self.add_q(&spelt, effort)?,
            (_, Effort::Strict) => self.add_base64(&spelt)?,
            _ => self.add_damaged_base64(&spelt, open_group, &mut part)?,
        };
        if is_read {
            part.bytes.end = self.bytes.len();
            self.parts.append_checked(part)?;
            (self.label, self.has_raw_text) = (word.label, self.has_raw_text || !spelt.is_ascii());
        } else {
            self.bytes.truncate(part.bytes.start);
        }
        Ok(is_read)
    }

    fn add_q(&mut self, mut spelt: &[u8], effort: Effort) -> Result<bool, Error> {
        while let [first, rest @ ..] = spelt {
            let byte;
            (byte, spelt) = match (first, hexadecimal(rest)) {
                (b'=', Some(byte)) => (byte, &rest[2..]),
                (b'=' | 0x80.., _) if !effort.is_lenient() => return Ok(false),
                (b'_', _) => (b' ', rest),
                _ => (*first, rest),
            };
            self.bytes.append_checked(byte)?;
        }
        Ok(true)
    }

    fn add_base64(&mut self, digits: &[u8]) -> Result<bool, Error> {
        let start = self.bytes.len();
        // They make room, as they are never fewer than their bytes.
        self.bytes.append_checked(digits)?;
        let length = BASE64.decode_slice(digits, &mut self.bytes[start..]).ok();
        self.bytes.truncate(start + length.unwrap_or(0));
        Ok(length.is_some())
    }

    /// Takes any padding anywhere, a last group that was cut, and a group that was split between two words.
    fn add_damaged_base64(&mut self, spelt: &[u8], mut digits: Vec<u8>, part: &mut Part) -> Result<bool, Error> {
        if !spelt.iter().all(|byte| byte.is_ascii_alphanumeric() || b"+/=".contains(byte)) {
            return Ok(false);
        }
        let is_unfinished = STANDARD_NO_PAD.decode_slice(&digits, &mut [0; 3]).is_err();
        let completes = spelt.ends_with(b"=") && (digits.len() + spelt.len()).is_multiple_of(4);
        match self.parts.pop_if(|_| !digits.is_empty() && (is_unfinished || completes)) {
            Some(last) => {
                self.bytes.truncate(last.bytes.end - (digits.len() - 1));
                (part.place.start, part.bytes.start) = (last.place.start, last.bytes.start);
            }
            None => digits.clear(),
        }
        digits.append_checked(spelt)?;
        for piece in digits.split(|&digit| digit == b'=') {
            let is_cut = piece.len() % 4 == 1;
            self.add_base64(&piece[..piece.len() - usize::from(is_cut)])?;
            part.is_cut |= is_cut;
            self.open_group.clear();
            self.open_group.append_checked(piece.as_chunks::<4>().1)?;
        }
        Ok(true)
    }
}

/// A word's payload without its folds. Lenient reading takes a fold's white space for the folder's own, unless
/// the word is in Q and has spaces elsewhere too.
fn unfolded(payload: &[u8], word: &Word, effort: Effort) -> Result<Vec<u8>, Error> {
    let lines = payload.split(|byte| b"\r\n".contains(byte));
    let has_spaces = lines.clone().any(|line| line.trim_ascii().contains(&b' '));
    let mut spelt = Vec::new();
    for (number, line) in lines.enumerate() {
        match word.encoding {
            WordEncoding::B if effort.is_lenient() => {
                let is_digit = |byte: &&u8| !is_space(**byte) && (word.is_closed || **byte != b'?');
                line.iter().filter(is_digit).try_for_each(|&digit| spelt.append_checked(digit))?
            }
            _ if effort.is_lenient() && number > 0 && !has_spaces => spelt.append_checked(line.trim_ascii_start())?,
            _ => spelt.append_checked(line)?,
        }
    }
    Ok(spelt)
}
