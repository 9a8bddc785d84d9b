//! Writes plain and encoded words in lines of at most 76 columns.

use super::field::{split_space, split_word};
use super::{Append, WordEncoding, append_scalar};
use crate::codec::Encoder;
use crate::simd::Stage;
use crate::{Cause, Converter, Error};
use alloc::string::String;
use alloc::vec::Vec;
use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use unicode_width::UnicodeWidthChar;

/// RFC 2047, section 2. An encoded-word may be one shorter.
pub const WIDTH: usize = 76;

pub struct Folder<'a> {
    converter: &'a Converter,
    encoding: WordEncoding,
    newline: &'static str,
    output: Vec<u8>,
    column: usize,
}

impl<'a> Folder<'a> {
    pub fn new(converter: &'a Converter, encoding: WordEncoding, newline: &'static str) -> Folder<'a> {
        Folder { converter, encoding, newline, output: Vec::new(), column: 0 }
    }

    pub fn is_empty(&self) -> bool {
        self.output.is_empty()
    }

    pub fn finish(mut self, terminator: &str) -> Result<Vec<u8>, Error> {
        self.write(terminator.as_bytes())?;
        Ok(self.output)
    }

    fn write(&mut self, bytes: &[u8]) -> Result<(), Error> {
        self.column += bytes.len();
        self.output.append_checked(bytes)
    }

    /// Writes the white space before something, on a new line if that would not fit on this one.
    fn separate(&mut self, space: &str, fits: bool) -> Result<(), Error> {
        let folds = !fits && self.column > 0;
        if folds {
            self.write(self.newline.as_bytes())?;
            self.column = 0;
        }
        self.write(if folds && space.is_empty() { " " } else { space }.as_bytes())
    }

    /// Writes ASCII text, folding before it or at its own white space.
    pub fn plain(&mut self, space: &str, text: &str) -> Result<(), Error> {
        let (mut space, mut rest) = (space, text);
        while !rest.is_empty() {
            let (word, after) = split_word(rest);
            self.separate(space, self.column + space.len() + word.len() <= WIDTH)?;
            self.write(word.as_bytes())?;
            (space, rest) = split_space(after);
        }
        Ok(())
    }

    /// Writes text as encoded-words, each as long as its line allows.
    pub fn encoded(&mut self, mut space: &str, text: &str) -> Result<(), Error> {
        let (target, mut spelt) = (&self.converter.target, String::new());
        for scalar in text.chars().map(u32::from) {
            let refusal = || Error::at(Cause::Unconvertible, self.converter, &[], 0..0, Some(scalar));
            target.spell(scalar, false).ok_or_else(refusal)?.try_for_each(|part| append_scalar(&mut spelt, part))?;
        }
        let (label, mut rest, mut buffer) = (target.charset.label(), &spelt[..], Stage::buffer());
        let stage = &mut Stage::new(&mut buffer, 0);
        while !rest.is_empty() {
            let room = |column: usize| WIDTH.saturating_sub(column.max(1) + label.len() + "=??B??=".len());
            let (mut taken, fits) = self.fill(rest, room(self.column + space.len()), stage);
            self.separate(space, fits)?;
            if !fits {
                taken = self.fill(rest, room(self.column), stage).0;
            }
            self.word(label, stage.bytes())?;
            (rest, space) = (&rest[taken..], " ");
        }
        Ok(())
    }

    /// Stages as many characters as take at most `room` when encoded, but at least one. Returns their
    /// length, and whether they fit.
    fn fill(&self, text: &str, room: usize, stage: &mut Stage) -> (usize, bool) {
        let target = &self.converter.target;
        let (mut encoder, mut taken) = (Encoder::UTF_8, 0);
        encoder.start(target.charset.scheme(), target.view);
        stage.restart(0);
        while let Some(cluster) = first_cluster(&text[taken..]) {
            let (mut longer, mark) = (encoder, stage.len());
            cluster.chars().for_each(|c| _ = longer.encode(c.into(), stage));
            let open = stage.len();
            { longer }.unshift(stage);
            let fits = self.encoded_length(stage.bytes()) <= room;
            if !fits && taken == 0 {
                return (cluster.len(), false);
            }
            stage.truncate(if fits { open } else { mark });
            if !fits {
                break;
            }
            (encoder, taken) = (longer, taken + cluster.len());
        }
        encoder.unshift(stage);
        (taken, true)
    }

    fn encoded_length(&self, bytes: &[u8]) -> usize {
        match self.encoding {
            WordEncoding::B => bytes.len().div_ceil(3) * 4,
            WordEncoding::Q => bytes.iter().map(|&byte| if q_literal(byte).is_some() { 1 } else { 3 }).sum(),
        }
    }

    fn word(&mut self, label: &str, bytes: &[u8]) -> Result<(), Error> {
        for part in ["=?", label, if self.encoding == WordEncoding::B { "?B?" } else { "?Q?" }] {
            self.write(part.as_bytes())?;
        }
        match self.encoding {
            WordEncoding::B => bytes.chunks(3).try_for_each(|three| {
                let mut four = [0; 4];
                // Three bytes always fit.
                let _ = STANDARD.encode_slice(three, &mut four);
                self.write(&four)
            }),
            WordEncoding::Q => bytes.iter().try_for_each(|&byte| {
                let digit = |value: u8| b"0123456789ABCDEF"[usize::from(value)];
                match q_literal(byte) {
                    Some(literal) => self.write(&[literal]),
                    None => self.write(&[b'=', digit(byte >> 4), digit(byte & 15)]),
                }
            }),
        }?;
        self.write(b"?=")
    }
}

/// The characters that Q may leave as they are in any part of a header (RFC 2047, section 5).
fn q_literal(byte: u8) -> Option<u8> {
    match byte {
        b' ' => Some(b'_'),
        _ => (byte.is_ascii_alphanumeric() || b"!*+-/".contains(&byte)).then_some(byte),
    }
}

/// A character and the mark that follows it, which some charsets have only as a pair.
fn first_cluster(text: &str) -> Option<&str> {
    let mut characters = text.chars();
    let first = characters.next()?;
    let is_mark = |c: &char| c.width() == Some(0) || ('\u{2E5}'..='\u{2E9}').contains(c);
    Some(&text[..first.len_utf8() + characters.next().filter(is_mark).map_or(0, char::len_utf8)])
}
