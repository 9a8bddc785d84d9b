//! What went wrong, and enough of where to explain it later.

use super::{Converter, Source};
use crate::charset::View;
use crate::codec::iso2022::State;
use crate::codec::{Cause, Dialect};
use crate::names::Charset;
use crate::stage::Destination;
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
        let mut error = Error { known: name.len().min(17) as u8, ..Error::plain(Cause::UnknownCharset) };
        error.keep_start_of(name);
        error
    }

    /// An error in the `bytes` of `input`, which starts at the converter's position.
    pub(crate) fn at(
        cause: Cause,
        converter: &Converter,
        input: &[u8],
        bytes: Range<usize>,
        scalar: Option<u32>,
    ) -> Error {
        let mut error = Error::plain(cause);
        error.record(cause, converter, input, bytes, scalar);
        error
    }

    /// Becomes [`Error::at`] where it lies, which is faster than building an error and moving it.
    #[inline(always)]
    pub(crate) fn record(
        &mut self,
        cause: Cause,
        converter: &Converter,
        input: &[u8],
        bytes: Range<usize>,
        scalar: Option<u32>,
    ) {
        let Source { charset: from, dialect, view, position, ref decoder, .. } = converter.source;
        let fault = bytes.start.min(BEFORE);
        let near = &input[bytes.start - fault..];
        *self = Error {
            cause,
            offset: position + bytes.start as u64,
            around: [0; 16],
            known: near.len().min(16) as u8,
            fault: fault as u8,
            length: (bytes.end - bytes.start).min(16 - BEFORE) as u8,
            character: scalar.unwrap_or(u32::MAX),
            scene: Some(Scene { from, to: converter.target.charset, dialect, view, state: decoder.iso2022_state() }),
        };
        self.keep_start_of(near);
    }

    /// Copies up to 16 bytes to `around`, with no call of `memcpy`.
    #[inline(always)]
    fn keep_start_of(&mut self, bytes: &[u8]) {
        match bytes.first_chunk() {
            Some(&start) => self.around = start,
            None => Destination::from(&mut self.around[..]).write(0, bytes),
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

impl core::error::Error for Error {}
