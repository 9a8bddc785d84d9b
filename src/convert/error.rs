//! What went wrong, and enough of where to explain it later.

use super::Converter;
use crate::charset::View;
use crate::codec::iso2022::State;
use crate::codec::{Cause, Dialect};
use crate::names::Charset;
use core::ops::Range;

/// How many bytes before the offending ones are kept.
pub(super) const BEFORE: usize = 4;

/// Why a conversion stopped. It prints as the cause, and the cure where there is one.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub struct Error {
    pub(super) cause: Cause,
    offset: u64,
    /// The offending bytes from [`BEFORE`] on, among their neighbours, or an unknown name.
    pub(super) around: [u8; 16],
    /// The part of `around` that is input.
    pub(super) known: [u8; 2],
    length: u8,
    character: Option<char>,
    pub(super) scene: Option<Scene>,
}

/// The conversion that an error happened in.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(super) struct Scene {
    pub from: Charset,
    pub to: Charset,
    pub dialect: Dialect,
    pub view: View,
    pub state: Option<State>,
}

impl Error {
    /// An error that no bytes are to blame for.
    pub(crate) const fn plain(cause: Cause) -> Error {
        Error { cause, offset: 0, around: [0; 16], known: [0; 2], length: 0, character: None, scene: None }
    }

    #[cold]
    pub(crate) fn unknown_charset(name: &[u8]) -> Error {
        let mut error = Error::plain(Cause::UnknownCharset);
        error.around.iter_mut().zip(name).for_each(|(kept, &byte)| *kept = byte);
        error.known = [0, name.len().min(17) as u8];
        error
    }

    /// An error in the `bytes` of `input`, which starts at the converter's position.
    #[inline(always)]
    pub(crate) fn at(
        cause: Cause,
        converter: &Converter,
        input: &[u8],
        bytes: Range<usize>,
        scalar: Option<u32>,
    ) -> Error {
        let (source, mut around) = (&converter.source, [0; 16]);
        let start = bytes.start.saturating_sub(BEFORE);
        let (nearby, gap) = (&input[start..], BEFORE - (bytes.start - start));
        let count = nearby.len().min(16 - gap);
        match nearby.first_chunk() {
            Some(&whole) => around = (u128::from_le_bytes(whole) << (8 * gap)).to_le_bytes(),
            None => around[gap..gap + count].copy_from_slice(&nearby[..count]),
        }
        Error {
            cause,
            offset: source.position + bytes.start as u64,
            around,
            known: [gap as u8, (gap + count) as u8],
            length: bytes.len().min(16 - BEFORE) as u8,
            character: scalar.and_then(char::from_u32),
            scene: Some(Scene {
                from: source.charset,
                to: converter.target.charset,
                dialect: source.dialect,
                view: source.view,
                state: source.decoder.iso2022_state(),
            }),
        }
    }

    /// The same error, about this character.
    pub(crate) fn about(self, character: char) -> Error {
        Error { character: Some(character), ..self }
    }

    /// What kind of error it is.
    pub fn cause(&self) -> Cause {
        self.cause
    }

    /// How many bytes the converter had read of this text before the offending ones.
    pub fn offset(&self) -> u64 {
        self.offset
    }

    /// The offending bytes. There are none if they were read in an earlier call, and held back.
    pub fn bytes(&self) -> &[u8] {
        &self.around[BEFORE..][..self.length.into()]
    }

    /// The character that could not be written, if that is what happened.
    pub fn character(&self) -> Option<char> {
        self.character
    }
}

impl core::error::Error for Error {}
