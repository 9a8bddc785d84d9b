//! What went wrong, and enough of where to explain it later.

use super::{Converter, Source};
use crate::charset::View;
use crate::codec::iso2022::State;
use crate::codec::{Cause, Dialect};
use crate::names::Charset;
use core::ops::Range;

/// How many bytes before the offending ones are kept.
const BEFORE: usize = 4;

/// Why a conversion stopped. It prints as the cause, and the cure where there is one.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
// It lies in a C descriptor, whose storage is aligned only for a pointer.
#[cfg_attr(target_pointer_width = "32", repr(Rust, packed(4)))]
pub struct Error {
    pub(super) cause: Cause,
    offset: u64,
    /// The offending bytes among their neighbours, or an unknown name.
    pub(super) around: [u8; 16],
    /// How much of `around` is input, and where the offending bytes start.
    pub(super) known: u8,
    pub(super) fault: u8,
    length: u8,
    /// The character that could not be written, or a number that is none.
    character: u32,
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
        Error { cause, offset: 0, around: [0; 16], known: 0, fault: 0, length: 0, character: u32::MAX, scene: None }
    }

    #[cold]
    pub(crate) fn unknown_charset(name: &[u8]) -> Error {
        Error { around: padded(name), known: name.len().min(17) as u8, ..Error::plain(Cause::UnknownCharset) }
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
        let Source { charset: from, dialect, view, position, ref decoder, .. } = converter.source;
        let fault = bytes.start.min(BEFORE);
        let near = &input[bytes.start - fault..];
        Error {
            cause,
            offset: position + bytes.start as u64,
            around: near.first_chunk().copied().unwrap_or_else(|| padded(near)),
            known: near.len().min(16) as u8,
            fault: fault as u8,
            length: (bytes.end - bytes.start).min(16 - BEFORE) as u8,
            character: scalar.unwrap_or(u32::MAX),
            scene: Some(Scene { from, to: converter.target.charset, dialect, view, state: decoder.iso2022_state() }),
        }
    }

    /// The same error, about this character.
    pub(crate) fn about(self, character: char) -> Error {
        Error { character: character.into(), ..self }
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
        &self.around[self.fault.into()..][..self.length.into()]
    }

    /// The character that could not be written, if that is what happened.
    pub fn character(&self) -> Option<char> {
        char::from_u32(self.character)
    }
}

/// The first 16 bytes, or all of them and then zeros. It is apart, or the compiler would call `memcpy` for any length.
#[cold]
#[inline(never)]
fn padded(bytes: &[u8]) -> [u8; 16] {
    core::array::from_fn(|at| bytes.get(at).copied().unwrap_or(0))
}

impl core::error::Error for Error {}
