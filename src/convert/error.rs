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
        let mut error = Error::plain(Cause::UnknownCharset);
        error.around.iter_mut().zip(name).for_each(|(kept, &byte)| *kept = byte);
        error.known = name.len().min(17) as u8;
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
        let Source { charset: from, dialect, view, .. } = converter.source;
        let mut error = Error {
            scene: Some(Scene { from, to: converter.target.charset, dialect, view, state: None }),
            ..Error::plain(cause)
        };
        error.move_to(cause, &converter.source, input, bytes, scalar);
        error
    }

    /// Becomes a later error of the same conversion. See [`Error::at`].
    #[inline(always)]
    pub(crate) fn move_to(
        &mut self,
        cause: Cause,
        source: &Source,
        input: &[u8],
        bytes: Range<usize>,
        scalar: Option<u32>,
    ) {
        let fault = bytes.start.min(BEFORE);
        match input.get(bytes.start - fault..).and_then(<[u8]>::first_chunk) {
            Some(&whole) => (self.around, self.known) = (whole, 16),
            None => self.keep_few(&input[bytes.start - fault..]),
        }
        (self.cause, self.offset) = (cause, source.position + bytes.start as u64);
        (self.fault, self.length) = (fault as u8, (bytes.end - bytes.start).min(16 - BEFORE) as u8);
        self.character = scalar.unwrap_or(u32::MAX);
        if let (Some(state), Some(scene)) = (source.decoder.iso2022_state(), &mut self.scene) {
            scene.state = Some(state);
        }
    }

    /// Keeps fewer than 16 bytes. It is apart, or the compiler would call `memcpy` for any length.
    #[cold]
    #[inline(never)]
    fn keep_few(&mut self, bytes: &[u8]) {
        (self.around, self.known) = ([0; 16], bytes.len() as u8);
        self.around[..bytes.len()].copy_from_slice(bytes);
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
