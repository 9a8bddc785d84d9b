//! One call on a converter: bulk runs, and between them the plain step that defines the behaviour.

use super::target::{Remedy, Target};
use super::{Converter, Error, Output, Stop};
use crate::charset::sequence;
use crate::codec::{Cause, Decoded};

/// GNU's hooks and fallbacks.
pub trait Callbacks {
    /// Whether [`Callbacks::converted`] does anything.
    fn watches(&self) -> bool;
    fn converted(&self, scalar: u32);
    /// Each returns false if there is no such fallback.
    fn invalid(&self, bytes: &[u8], replacement: &mut Replacement) -> bool;
    fn unconvertible(&self, scalar: u32, replacement: &mut Replacement) -> bool;
}

/// Takes what is written in place of a character, however long.
pub struct Replacement<'a, 'b> {
    target: &'a mut Target,
    output: &'a mut Output<'b>,
    /// The first scalar that could not be written.
    refused: Option<u32>,
}

impl Replacement<'_, '_> {
    /// Empties a ripe stage. Returns false once there is no point in writing more.
    fn make_room(&mut self) -> bool {
        let goes_on = self.refused.is_none() && !self.output.overflows();
        if goes_on && self.output.stage.is_ripe() {
            self.output.flush();
        }
        goes_on
    }

    pub fn write_scalar(&mut self, scalar: u32) {
        if self.make_room() {
            match char::from_u32(scalar).and_then(|_| self.target.spell(scalar, false)) {
                Some(spelling) => self.target.write(spelling.scalars(), &mut self.output.stage),
                None => self.refused = Some(scalar),
            }
        }
    }

    /// Bytes of the target charset. They are written in its initial shift state.
    #[cfg_attr(not(feature = "c-api"), allow(dead_code, reason = "only the C layer has callbacks"))]
    pub fn write_byte(&mut self, byte: u8) {
        if self.make_room() {
            self.target.encoder.unshift(&mut self.output.stage);
            self.output.stage.push([byte]);
        }
    }
}

pub struct Call<'a> {
    pub converter: &'a mut Converter,
    pub output: Output<'a>,
    pub callbacks: Option<&'a dyn Callbacks>,
    pub read: usize,
    pub inexact: usize,
    pub skipped: bool,
}

impl Call<'_> {
    #[inline]
    pub fn convert(&mut self, input: &[u8]) -> Result<(), Stop> {
        let is_watched = self.callbacks.is_some_and(Callbacks::watches);
        while self.read < input.len() {
            let Converter { source, target, .. } = &*self.converter;
            if !(is_watched || source.swaps_newlines || source.is_at_start && target.policy.drop_mark) {
                self.run(&input[self.read..]);
            }
            if self.output.stage.is_nearly_ripe() {
                self.output.flush();
            } else if self.read < input.len() {
                self.step(input)?;
            }
        }
        Ok(())
    }

    /// Does `work` whole, or not at all if it fails or does not fit.
    #[inline(always)]
    fn atomically(&mut self, work: impl FnOnce(&mut Self) -> Result<(), Stop>) -> Result<(), Stop> {
        let (decoder, encoder) = (self.converter.source.decoder, self.converter.target.encoder);
        let before = (self.read, self.inexact, self.skipped, self.output.mark());
        let result = work(self).and_then(|()| if self.output.overflows() { Err(Stop::OutputFull) } else { Ok(()) });
        if result.is_err() {
            (self.converter.source.decoder, self.converter.target.encoder) = (decoder, encoder);
            (self.read, self.inexact, self.skipped) = (before.0, before.1, before.2);
            self.output.rewind(before.3);
        }
        result
    }

    fn step(&mut self, input: &[u8]) -> Result<(), Stop> {
        let (at, mut source) = (self.read, self.converter.source);
        let decoded = source.decode(&input[at..]);
        let error = |call: &Self, cause, length| Error::at(cause, call.converter, input, at..at + length);
        let result = self.atomically(|call| {
            call.read += match decoded {
                Decoded::Shift(length) => length,
                Decoded::Incomplete => return Err(Stop::Incomplete(error(call, Cause::Incomplete, input.len() - at))),
                Decoded::Text(text, length) => {
                    let refusal = call.put(text).err();
                    refusal.map_or(Ok(length), |scalar| Err(Stop::Error(error(call, Cause::Unconvertible, length).of(scalar))))?
                }
                Decoded::Invalid(_, length) if call.excuse(&input[at..at + length]) => length,
                Decoded::Invalid(cause, length) => return Err(Stop::Error(error(call, cause, length))),
            };
            Ok(())
        });
        match (result, decoded) {
            (Ok(()), Decoded::Text(text, _)) => {
                self.report(text);
                source.is_at_start = false;
            }
            // Text that was held back has no bytes left for the caller to skip, so it goes with its error.
            (Ok(()), _) | (Err(Stop::Error(_)), Decoded::Text(_, 0)) => {}
            _ => return result,
        }
        self.converter.source = source;
        result
    }

    fn report(&self, text: u32) {
        if let Some(callbacks) = self.callbacks {
            sequence::scalars(text).for_each(|scalar| callbacks.converted(scalar));
        }
    }

    /// Lets `write` supply a replacement. Returns whether it did, or the scalar of it that was refused.
    fn substitute(&mut self, write: impl FnOnce(&mut Replacement) -> bool) -> Result<bool, u32> {
        let mut replacement = Replacement { target: &mut self.converter.target, output: &mut self.output, refused: None };
        let is_supplied = write(&mut replacement);
        self.inexact += usize::from(is_supplied);
        replacement.refused.map_or(Ok(is_supplied), Err)
    }

    /// Skips or replaces invalid input, if that was asked for.
    fn excuse(&mut self, bytes: &[u8]) -> bool {
        if self.converter.target.policy.skip_invalid {
            self.skipped = true;
            return true;
        }
        self.callbacks.is_some_and(|callbacks| self.substitute(|to| callbacks.invalid(bytes, to)) == Ok(true))
    }

    /// Writes a scalar or a sequence, or returns the scalar that cannot be.
    fn put(&mut self, text: u32) -> Result<(), u32> {
        for scalar in sequence::scalars(text) {
            if self.converter.target.encoder.encode(scalar, &mut self.output.stage) {
                continue;
            }
            let remedy = self.converter.target.remedy(scalar, self.converter.source.is_at_start);
            if remedy.is_none()
                && let Some(callbacks) = self.callbacks
                && self.substitute(|to| callbacks.unconvertible(scalar, to))?
            {
                continue;
            }
            let target = &mut self.converter.target;
            match remedy.or_else(|| target.last_resort()).ok_or(scalar)? {
                Remedy::Overlook => continue,
                Remedy::StandIn(spelling) => target.write(spelling.scalars(), &mut self.output.stage),
                Remedy::Skip => self.skipped |= target.policy.skip_invalid,
            }
            self.inexact += 1;
        }
        Ok(())
    }

    pub fn replace(&mut self, input: &[u8], text: &str) -> Result<(), Stop> {
        self.atomically(|call| {
            let mut source = call.converter.source;
            let length = match Some(input).filter(|input| !input.is_empty()).map(|input| source.decode(input)) {
                Some(Decoded::Text(_, length) | Decoded::Shift(length) | Decoded::Invalid(_, length)) => length,
                Some(Decoded::Incomplete) | None => input.len(),
            };
            let written = call.substitute(|to| {
                text.chars().for_each(|c| to.write_scalar(c.into()));
                true
            });
            written.map_err(|scalar| Stop::Error(Error::at(Cause::Unconvertible, call.converter, input, 0..length).of(scalar)))?;
            (call.converter.source.decoder, call.read) = (source.decoder, length);
            Ok(())
        })
    }

    #[inline]
    pub fn end_input(&mut self) -> Result<(), Stop> {
        if let Some(text) = { self.converter.source.decoder }.flush() {
            let error = Error::at(Cause::Unconvertible, self.converter, &[], 0..0);
            let result = self.atomically(|call| call.put(text).map_err(|scalar| Stop::Error(error.of(scalar))));
            if result != Err(Stop::OutputFull) {
                self.converter.source.decoder.flush();
            }
            result?;
            self.report(text);
        }
        self.converter.source.reset();
        Ok(())
    }

    #[inline]
    pub fn end_output(&mut self) -> Result<(), Stop> {
        self.atomically(|call| {
            call.converter.target.encoder.unshift(&mut call.output.stage);
            Ok(())
        })?;
        self.converter.target.reset();
        Ok(())
    }
}
