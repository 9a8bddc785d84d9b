//! Reads a stream step by step, for the tools that must see each escape and character.

use crate::charset::sequence;
use crate::codec::{Cause, Decoded, Decoder};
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
    carried: ArrayVec<u8, 32>,
}

impl Scanner {
    pub fn new(converter: &Converter) -> Scanner {
        let mut converter = converter.clone();
        converter.reset();
        Scanner { converter, carried: ArrayVec::new() }
    }

    pub fn is_inside_character(&self) -> bool {
        !self.carried.is_empty()
    }

    pub fn feed<E>(
        &mut self,
        mut input: &[u8],
        mut visit: impl FnMut(&mut Converter, Token) -> Result<(), E>,
    ) -> Result<(), E> {
        // Complete what was cut a byte at a time, so that nothing after it is carried.
        while let [next, rest @ ..] = input
            && self.is_inside_character()
        {
            self.carried.push(*next);
            let used = scan(&mut self.converter, &self.carried, &mut visit)?;
            self.carried.drain(..used);
            input = rest;
        }
        let used = scan(&mut self.converter, input, &mut visit)?;
        self.carried.extend(input[used..].iter().copied());
        Ok(())
    }

    pub fn finish<E>(&mut self, mut visit: impl FnMut(&mut Converter, Token) -> Result<(), E>) -> Result<(), E> {
        let (after, bytes) = (self.converter.source.decoder, &self.carried[..]);
        let last =
            if bytes.is_empty() { after.held().map(|text| Decoded::Text(text, 0)) } else { Some(Decoded::Incomplete) };
        last.map_or(Ok(()), |kind| visit(&mut self.converter, Token { kind, bytes, ahead: bytes, after }))
    }
}

/// Visits each whole step of `input`, and returns how many bytes they took.
fn scan<E>(
    converter: &mut Converter,
    input: &[u8],
    visit: &mut impl FnMut(&mut Converter, Token) -> Result<(), E>,
) -> Result<usize, E> {
    let mut used = 0;
    while let ahead @ [_, ..] = &input[used..] {
        let mut after = converter.source.decoder;
        let kind = converter.source.decode(&mut after, ahead);
        let (Decoded::Text(_, length) | Decoded::Shift(length) | Decoded::Invalid(_, length)) = kind else { break };
        visit(converter, Token { kind, bytes: &ahead[..length], ahead, after })?;
        let source = &mut converter.source;
        (source.decoder, source.position) = (after, source.position + length as u64);
        source.is_at_start &= !matches!(kind, Decoded::Text(..));
        used += length;
    }
    Ok(used)
}
