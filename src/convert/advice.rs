//! Finds the cure for an error. The work is done only when someone asks, and a cure is tried before it is given.

use super::compose::is_mark;
use super::error::{Error, Scene};
use super::target::Target;
use crate::charset::{View, sequence};
use crate::codec::{Cause, Decoded, Decoder, Dialect, Scheme};
use crate::names::Charset;

/// What to change so that a conversion gets past an [`Error`].
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
#[non_exhaustive]
pub enum Advice {
    /// Set [`Options::lenient`](super::Options::lenient).
    ReadLeniently,
    /// Set [`Options::transliterate`](super::Options::transliterate).
    Transliterate,
    /// Take this as the source charset. The text looks like it, or is decomposed and needs `UTF-8-MAC`.
    ReadAs(Charset),
    /// Take this as the target charset. It is a wider member of the same family.
    WriteAs(Charset),
}

impl Error {
    /// The cure, if one is known.
    ///
    /// ```
    /// use mojiconv::{Advice, convert};
    ///
    /// let error = convert("UTF-8", "ISO-2022-JP", "한".as_bytes()).unwrap_err();
    /// assert_eq!(error.advice(), Some(Advice::WriteAs("ISO-2022-JP-2".parse()?)));
    /// assert_eq!(error.reason().to_string(), "U+D55C is not in ISO-2022-JP");
    /// # Ok::<(), mojiconv::Error>(())
    /// ```
    pub fn advice(&self) -> Option<Advice> {
        let scene = self.scene()?;
        if self.cause() == Cause::Unconvertible {
            return self.advice_for_character(scene, self.character()?.into());
        }
        let is_utf8 = || scene.from.name() != "UTF-8" && looks_like_utf8(self.known_from_fault());
        let is_cured = || self.lenient_reading(scene).is_some_and(|text| text.is_none_or(|text| holds(scene, text)));
        (self.likely_utf16(scene).map(Advice::ReadAs))
            .or_else(|| is_utf8().then_some(Advice::ReadAs(Charset::UTF_8)))
            .or_else(|| is_cured().then_some(Advice::ReadLeniently))
    }

    fn advice_for_character(&self, scene: Scene, scalar: u32) -> Option<Advice> {
        if self.composed_letter(scene).is_some_and(|letter| holds(scene, letter)) {
            return named("UTF-8-MAC").map(Advice::ReadAs);
        }
        let mut wider = scene.to.family().skip_while(|&member| member != scene.to).skip(1);
        if let Some(wider) = wider.find(|&wider| Target::of(wider, scene.view.appendix).conforms_with(scalar)) {
            return Some(Advice::WriteAs(wider.in_any_dialect()));
        }
        let mut target = Target::of(scene.to, scene.view.appendix);
        target.policy.transliterate = true;
        // The stand-in for a combining mark is nothing, which would silently change its letter.
        let is_combining = is_mark(scalar) && scalar < 0xFF00;
        let has_stand_in = || !is_combining && target.remedy(scalar, false).is_some();
        self.likely_utf16(scene).map(Advice::ReadAs).or_else(|| has_stand_in().then_some(Advice::Transliterate))
    }

    /// What UTF-8-MAC reads the offending character as a part of.
    fn composed_letter(&self, scene: Scene) -> Option<u32> {
        let (known, fault) = self.surroundings();
        let read_from = |start: usize| {
            let mut decoder = Decoder::UTF_8;
            decoder.start(&Scheme::UTF_8_MAC, scene.dialect, View::PLAIN);
            match decoder.decode(known.get(start..).filter(|text| !text.is_empty())?) {
                Decoded::Text(letter, length) if start + length > fault => Some(letter),
                Decoded::Shift(length) if start + length > fault => decoder.held(),
                _ => None,
            }
        };
        let letter = (0..=fault).filter(|_| scene.from.name() == "UTF-8").find_map(read_from)?;
        (self.character() != char::from_u32(letter)).then_some(letter)
    }

    /// `Some` if lenient reading gets past the offending bytes. It has the first text that they give, if that is known.
    pub(super) fn lenient_reading(&self, scene: Scene) -> Option<Option<u32>> {
        let mut rest = Some(self.known_from_fault()).filter(|rest| !rest.is_empty() && !scene.view.lenient)?;
        let [mut strict, mut lenient] = [false, true].map(|lenient| {
            let mut decoder = Decoder::UTF_8;
            decoder.start(scene.from.scheme(), scene.dialect, View { lenient, ..scene.view });
            decoder
        });
        match (&mut lenient, scene.state) {
            (Decoder::Iso2022(decoder), Some(state)) => *decoder = decoder.in_state(state),
            // No other state is kept, so a fresh decoder is a witness only if it meets the same error.
            _ if strict.decode(rest) != Decoded::Invalid(self.cause(), self.bytes().len()) => return None,
            _ => {}
        }
        let mut has_moved = false;
        while !rest.is_empty() {
            match lenient.decode(rest) {
                Decoded::Text(text, _) => return Some(Some(text)),
                Decoded::Shift(length) => (rest, has_moved) = (&rest[length..], true),
                Decoded::Incomplete => break,
                Decoded::Invalid(..) => return None,
            }
        }
        has_moved.then_some(None)
    }

    /// The form of UTF-16 that a byte-order mark, or zeros in every other byte, point to.
    fn likely_utf16(&self, scene: Scene) -> Option<Charset> {
        let (known, fault) = self.surroundings();
        let start = self.offset().wrapping_sub(fault as u64) as usize % 2;
        let zeros = |parity| (start..).zip(known).filter(|&(at, &byte)| at % 2 == parity && byte == 0).count();
        named(match known {
            _ if matches!(scene.from.scheme(), Scheme::Units(_)) => return None,
            [0xFF, 0xFE, ..] | [0xFE, 0xFF, ..] if self.offset() == 0 => "UTF-16",
            _ if zeros(0) >= zeros(1) + 2 => "UTF-16BE",
            _ if zeros(1) >= zeros(0) + 2 => "UTF-16LE",
            _ => return None,
        })
    }

    fn known_from_fault(&self) -> &[u8] {
        let (known, fault) = self.surroundings();
        known.get(fault..).unwrap_or_default()
    }
}

fn named(name: &str) -> Option<Charset> {
    Charset::find(name.as_bytes(), Dialect::Gnu)
}

/// Whether the target has a scalar, or all of a sequence.
fn holds(scene: Scene, text: u32) -> bool {
    let target = Target::of(scene.to, scene.view.appendix);
    sequence::scalars(text).all(|scalar| target.encoder.holds(scalar))
}

/// A byte-order mark, or several bytes' worth of well-formed characters beyond ASCII.
fn looks_like_utf8(input: &[u8]) -> bool {
    let valid = input.utf8_chunks().next().map_or("", |chunk| chunk.valid());
    let evidence: usize = valid.chars().filter(|c| !c.is_ascii()).map(char::len_utf8).sum();
    valid.starts_with('\u{FEFF}') || evidence >= 6 && valid.len() + 3 >= input.len()
}
