//! One call on a converter: bulk runs, and between them the plain step that defines the behaviour.

use super::replace::{Callbacks, Replacement};
use super::target::Remedy;
use super::{Converter, Error, Output};
use crate::charset::sequence::{is_sequence, scalars};
use crate::codec::{Cause, Decoded};

/// Why a call ends early.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Halt {
    OutputFull,
    /// The call's `error` says what.
    Error,
}

/// The counts of [`super::Progress`].
#[derive(Clone, Copy, Default)]
pub struct Tally {
    pub read: usize,
    pub written: usize,
    pub inexact: usize,
    pub skipped: bool,
}

pub struct Call<'a> {
    pub(super) converter: &'a mut Converter,
    pub(super) output: Output<'a>,
    pub(super) callbacks: Option<&'a dyn Callbacks>,
    pub(super) error: &'a mut Error,
    pub(super) tally: Tally,
}

impl Call<'_> {
    #[inline(always)]
    pub fn convert(&mut self, input: &[u8]) -> Result<(), Halt> {
        let needs_steps = self.callbacks.is_some_and(Callbacks::watches) || self.converter.source.swaps_newlines;
        while self.tally.read < input.len() {
            let awaits_mark = self.converter.target.policy.drop_mark && self.converter.source.is_at_start;
            if !(needs_steps || awaits_mark) {
                self.run(&input[self.tally.read..]);
            }
            if self.output.stage.is_ripe() {
                self.output.flush();
            } else if self.tally.read < input.len() {
                self.step(input)?;
            }
        }
        Ok(())
    }

    /// Does `write` whole, or not at all if it fails or does not fit.
    #[inline(always)]
    fn atomically(&mut self, write: impl FnOnce(&mut Self) -> Result<(), Halt>) -> Result<(), Halt> {
        let (encoder, tally, mark) = (self.converter.target.encoder, self.tally, self.output.mark());
        let result = write(self).and_then(|()| if self.output.overflows() { Err(Halt::OutputFull) } else { Ok(()) });
        if result.is_err() {
            (self.converter.target.encoder, self.tally) = (encoder, tally);
            self.output.rewind(mark);
        }
        result
    }

    /// Records an error in the next `length` bytes.
    #[inline(never)]
    fn fail(&mut self, cause: Cause, input: &[u8], length: usize, scalar: Option<u32>) -> Halt {
        *self.error = Error::at(cause, self.converter, input, self.tally.read..self.tally.read + length, scalar);
        Halt::Error
    }

    #[inline(never)]
    fn step(&mut self, input: &[u8]) -> Result<(), Halt> {
        let (rest, mut decoder) = (&input[self.tally.read..], self.converter.source.decoder);
        self.tally.read += match self.converter.source.decode(&mut decoder, rest) {
            Decoded::Shift(length) => length,
            Decoded::Incomplete => return Err(self.fail(Cause::Incomplete, input, rest.len(), None)),
            Decoded::Invalid(_, length) if self.converter.target.policy.skip_invalid => {
                self.tally.skipped = true;
                length
            }
            Decoded::Invalid(cause, length) => {
                let Some(callbacks) = self.callbacks else { return Err(self.fail(cause, input, length, None)) };
                self.atomically(|call| match call.substitute(|to| callbacks.invalid(&rest[..length], to)) {
                    Ok(true) => Ok(()),
                    _ => Err(call.fail(cause, input, length, None)),
                })?;
                length
            }
            Decoded::Text(text, length) => {
                let result = self.deliver(text, input, length);
                // Text that was held back has no bytes left for the caller to skip, so it goes with its error.
                if result == Err(Halt::Error) && length == 0 {
                    self.converter.source.decoder = decoder;
                }
                result.map(|()| length)?
            }
        };
        self.converter.source.decoder = decoder;
        Ok(())
    }

    /// Writes the scalar or sequence that the next `length` bytes stand for.
    fn deliver(&mut self, text: u32, input: &[u8], length: usize) -> Result<(), Halt> {
        self.atomically(|call| {
            let written =
                if is_sequence(text) { scalars(text).try_for_each(|scalar| call.put(scalar)) } else { call.put(text) };
            written.map_err(|scalar| call.fail(Cause::Unconvertible, input, length, Some(scalar)))
        })?;
        self.converter.source.is_at_start = false;
        if let Some(callbacks) = self.callbacks {
            scalars(text).for_each(|scalar| callbacks.converted(scalar));
        }
        Ok(())
    }

    /// Lets `write` supply a replacement. Returns whether it did, or the scalar of it that was refused.
    fn substitute(&mut self, write: impl FnOnce(&mut Replacement) -> bool) -> Result<bool, u32> {
        let mut replacement =
            Replacement { target: &mut self.converter.target, output: &mut self.output, refused: None };
        let is_supplied = write(&mut replacement);
        self.tally.inexact += usize::from(is_supplied);
        replacement.refused.map_or(Ok(is_supplied), Err)
    }

    /// Writes a scalar or what stands in for it. Returns the scalar that could not be written, if any.
    fn put(&mut self, scalar: u32) -> Result<(), u32> {
        if self.converter.target.encoder.encode(scalar, &mut self.output.stage) {
            return Ok(());
        }
        let remedy = self.converter.target.remedy(scalar, self.converter.source.is_at_start);
        if remedy.is_none()
            && let Some(callbacks) = self.callbacks
            && self.substitute(|to| callbacks.unconvertible(scalar, to))?
        {
            return Ok(());
        }
        let target = &mut self.converter.target;
        match remedy.or_else(|| target.last_resort()).ok_or(scalar)? {
            Remedy::Overlook => return Ok(()),
            Remedy::StandIn(spelling) => spelling.write(&mut target.encoder, &mut self.output.stage),
            Remedy::Skip => self.tally.skipped |= target.policy.skip_invalid,
        }
        self.tally.inexact += 1;
        Ok(())
    }

    #[inline(always)]
    pub fn end_input(&mut self) -> Result<(), Halt> {
        if let Some(text) = self.converter.source.decoder.held() {
            let result = self.deliver(text, &[], 0);
            if result == Err(Halt::Error) {
                self.converter.source.reset();
            }
            result?;
        }
        self.converter.source.reset();
        Ok(())
    }

    #[inline(always)]
    pub fn finish(&mut self) -> Result<(), Halt> {
        self.end_input()?;
        if !self.converter.target.encoder.is_stateless() {
            let mark = self.output.mark();
            { self.converter.target.encoder }.unshift(&mut self.output.stage);
            if self.output.overflows() {
                self.output.rewind(mark);
                return Err(Halt::OutputFull);
            }
            self.converter.target.reset();
        }
        Ok(())
    }
}
