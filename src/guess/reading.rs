//! Reads bytes in one charset: to see whether they are valid, or what they cost.

use super::Guess;
use super::charsets::{Region, wider};
use super::meter::{Cost, Meter, bits};
use crate::charset::{View, sequence};
use crate::codec::{Decoded, Decoder, SO};
use crate::system::Environment;
use crate::{Charset, Converter, Dialect, Options, Stop};

/// What an error costs, besides the U+FFFD that stands for it.
const FAULT: Cost = bits(22);
/// And each byte that makes no character, so that no reading gains by skipping.
const UNREAD_BYTE: Cost = bits(6);
/// Text is more often cut short than spoilt.
const CUT_CHARACTER: Cost = bits(20);

/// Some bytes to judge.
#[derive(Clone, Copy)]
pub struct Text<'a> {
    pub bytes: &'a [u8],
    /// Whether more follows, so that they may end inside a character.
    pub is_cut: bool,
}

/// What a text costs in one charset.
pub struct Reading {
    pub meter: Meter,
    /// The same for two readings that give the same characters.
    pub digest: u32,
}

pub fn lenient_decoder(charset: Charset) -> Decoder {
    let mut decoder = Decoder::UTF_8;
    decoder.start(charset.scheme(), Dialect::Gnu, View { lenient: true, ..View::PLAIN });
    decoder
}

impl<'a> Text<'a> {
    pub fn whole(bytes: &'a [u8]) -> Text<'a> {
        Text { bytes, is_cut: false }
    }

    /// At most this many of its first bytes.
    pub fn head(self, length: usize) -> Text<'a> {
        Text { bytes: &self.bytes[..length.min(self.bytes.len())], is_cut: self.is_cut || length < self.bytes.len() }
    }

    /// Reads it leniently, or as much of it as costs no more than the limit.
    pub fn read(self, charset: Charset, region: Option<Region>, limit: Cost) -> Reading {
        let (mut reading, mut rest) = (Reading { meter: Meter::within(region), digest: 0 }, self.bytes);
        let mut decoder = lenient_decoder(charset);
        while !rest.is_empty() && reading.meter.cost() <= limit {
            let length = match decoder.decode(rest) {
                Decoded::Text(text, length) => {
                    reading.push(text);
                    length
                }
                Decoded::Shift(length) => length,
                Decoded::Invalid(_, length) => {
                    reading.push(char::REPLACEMENT_CHARACTER.into());
                    reading.meter.charge(FAULT + UNREAD_BYTE * length as i64);
                    length.max(1)
                }
                Decoded::Incomplete => {
                    reading.meter.charge(if self.is_cut { 0 } else { CUT_CHARACTER } + UNREAD_BYTE * rest.len() as i64);
                    rest.len()
                }
            };
            rest = rest.get(length..).unwrap_or_default();
        }
        decoder.held().into_iter().for_each(|text| reading.push(text));
        reading
    }

    pub fn cost(self, charset: Charset) -> Cost {
        self.read(charset, None, Cost::MAX).meter.cost()
    }

    pub fn is_strictly(self, charset: Charset) -> bool {
        // Lenient reading takes all else that is valid, but to it SO starts kana in ISO-2022-JP.
        let may_differ = charset.scheme().profile().is_some() && memchr::memchr(SO, self.bytes).is_some();
        self.is_valid(charset, false) && (!may_differ || self.is_valid(charset, true))
    }

    pub fn is_leniently(self, charset: Charset) -> bool {
        self.is_valid(charset, true)
    }

    fn is_valid(self, charset: Charset, lenient: bool) -> bool {
        let (mut converter, mut environment) = (Converter::BLANK, Environment::get());
        environment.lenient = lenient;
        // A charset's own name always opens.
        let _ = converter.open(charset.name().as_bytes(), b"UTF-8", Options::default(), environment);
        let (mut rest, mut output) = (self.bytes, [0; 4096]);
        loop {
            let progress = converter.convert(rest, &mut output);
            match progress.stop {
                Stop::OutputFull => rest = &rest[progress.read..],
                Stop::Done => return true,
                Stop::Incomplete(_) => return self.is_cut,
                Stop::Error(_) => return false,
            }
        }
    }

    /// The first of a charset and its supersets that reads the text strictly, or else the charset itself. It is sure
    /// if the text is valid. What lenient reading refuses stays an error, though a superset may have it for private
    /// use, as a carrier's emoji.
    pub fn settle(self, charset: Charset) -> Guess {
        if self.is_strictly(charset) {
            return Guess::sure(charset);
        }
        if !self.is_leniently(charset) {
            return Guess::unsure(charset);
        }
        Guess::sure(wider(charset).find(|&wider| self.is_strictly(wider)).unwrap_or(charset))
    }
}

impl Reading {
    #[inline]
    fn push(&mut self, text: u32) {
        self.digest = (self.digest ^ text).wrapping_mul(0x9E37_79B1).rotate_left(15);
        if sequence::is_sequence(text) {
            sequence::scalars(text).for_each(|scalar| self.meter.push(scalar));
        } else {
            self.meter.push(text);
        }
    }
}
