//! Reads a stream step by step, for the tools that must see each escape and character.

use crate::charset::sequence;
use crate::codec::{Cause, Decoded, Decoder};
use crate::convert::LONGEST_LETTER;
use crate::{Converter, Error};
use arrayvec::ArrayVec;

/// One step. While it is visited, the converter's source is still in the state before it.
pub struct Token<'a> {
    pub kind: Decoded,
    pub bytes: &'a [u8],
    /// Those, and what is known to follow.
    pub ahead: &'a [u8],
    pub after: Decoder,
}

impl Token<'_> {
    pub fn error(&self, converter: &Converter, cause: Cause, scalar: Option<u32>) -> Error {
        Error::at(cause, converter, self.ahead, 0..self.bytes.len(), scalar)
    }

    /// Its scalars. Invalid input has none if the converter skips it, and is an error if not.
    pub fn scalars(&self, converter: &Converter) -> Result<impl Iterator<Item = u32> + use<>, Error> {
        let text = match self.kind {
            Decoded::Text(text, _) => Some(text),
            Decoded::Shift(_) => None,
            Decoded::Invalid(..) if converter.target.policy.skip_invalid => None,
            Decoded::Invalid(cause, _) => return Err(self.error(converter, cause, None)),
            Decoded::Incomplete => return Err(self.error(converter, Cause::Incomplete, None)),
        };
        Ok(text.into_iter().flat_map(sequence::scalars))
    }
}

#[derive(Clone)]
pub struct Scanner {
    pub converter: Converter,
    /// The start of a step that the last input cut.
    carried: ArrayVec<u8, LONGEST_LETTER>,
    /// Whether a letter and its marks are one step, where the converter's target needs them joined.
    composes: bool,
}

impl Scanner {
    pub fn new(converter: &Converter) -> Scanner {
        let mut converter = converter.clone();
        converter.reset();
        Scanner { converter, carried: ArrayVec::new(), composes: false }
    }

    /// A scanner for text that is to be written in the converter's target.
    pub fn composing(converter: &Converter) -> Scanner {
        let scanner = Scanner::new(converter);
        Scanner { composes: scanner.converter.target.lacks_marks(), ..scanner }
    }

    pub fn is_inside_character(&self) -> bool {
        !self.carried.is_empty()
    }

    pub fn feed<E>(
        &mut self,
        input: &[u8],
        mut visit: impl FnMut(&mut Converter, Token) -> Result<(), E>,
    ) -> Result<(), E> {
        // Complete what was cut a byte at a time, until all that is left of it lies in this input.
        let mut taken = 0;
        while self.carried.len() > taken {
            let Some(&next) = input.get(taken) else { return Ok(()) };
            let mut carried = self.carried.take();
            carried.push(next);
            carried.drain(..self.scan(&carried, false, &mut visit)?);
            (self.carried, taken) = (carried, taken + 1);
        }
        let rest = &input[taken - self.carried.take().len()..];
        let used = self.scan(rest, false, &mut visit)?;
        self.carried.extend(rest[used..].iter().copied());
        Ok(())
    }

    pub fn finish<E>(&mut self, mut visit: impl FnMut(&mut Converter, Token) -> Result<(), E>) -> Result<(), E> {
        let carried = self.carried.clone();
        let bytes = &carried[self.scan(&carried, true, &mut visit)?..];
        let after = self.converter.source.decoder;
        let last =
            if bytes.is_empty() { after.held().map(|text| Decoded::Text(text, 0)) } else { Some(Decoded::Incomplete) };
        last.map_or(Ok(()), |kind| visit(&mut self.converter, Token { kind, bytes, ahead: bytes, after }))
    }

    /// Visits each whole step of `input`, and returns how many bytes they took.
    fn scan<E>(
        &mut self,
        input: &[u8],
        is_last: bool,
        visit: &mut impl FnMut(&mut Converter, Token) -> Result<(), E>,
    ) -> Result<usize, E> {
        let (converter, mut used) = (&mut self.converter, 0);
        while let ahead @ [_, ..] = &input[used..] {
            let mut after = converter.source.decoder;
            let kind = match self.composes {
                true => converter.target.read_composed(&converter.source, &mut after, ahead, is_last),
                false => converter.source.decode(&mut after, ahead),
            };
            let (Decoded::Text(_, length) | Decoded::Shift(length) | Decoded::Invalid(_, length)) = kind else { break };
            visit(converter, Token { kind, bytes: &ahead[..length], ahead, after })?;
            let source = &mut converter.source;
            (source.decoder, source.position) = (after, source.position + length as u64);
            source.is_at_start &= !matches!(kind, Decoded::Text(..));
            used += length;
        }
        Ok(used)
    }
}
