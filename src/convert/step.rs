//! One call on a converter: bulk runs, and between them the plain step that defines the behaviour.

use super::replace::{Callbacks, Replacement};
use super::target::Remedy;
use super::{Converter, Error, Output};
use crate::charset::sequence::{is_sequence, scalars};
use crate::codec::{Cause, Decoded, is_tag};
use crate::stage::Stage;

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
    /// For the UTF-8 between two other charsets.
    pub(super) piece: Stage<'a>,
    pub(super) callbacks: Option<&'a dyn Callbacks>,
    pub(super) error: &'a mut Error,
    pub(super) tally: Tally,
}

impl Call<'_> {
    #[inline(always)]
    pub fn convert(&mut self, input: &[u8]) -> Result<(), Halt> {
        let needs_steps = self.callbacks.is_some_and(Callbacks::watches) || self.converter.source.swaps_newlines;
        self.write_owed(input)?;
        while self.tally.read < input.len() {
            let awaits_mark = self.converter.target.policy.drop_mark && self.converter.source.is_at_start;
            if !(needs_steps || awaits_mark) {
                self.run(&input[self.tally.read..]);
            }
            if self.output.stage.needs_flush() {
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
        // What a fallback supplies stays on the stage for as long as it can, where it can be taken back.
        if self.callbacks.is_some() {
            self.output.flush();
        }
        let (encoder, tally, mark) = (self.converter.target.encoder, self.tally, self.output.mark());
        let result =
            write(self).and_then(|()| if self.output.stage.overflows() { Err(Halt::OutputFull) } else { Ok(()) });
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
                self.atomically(|call| match call.substitute(true, |to| callbacks.invalid(&rest[..length], to)) {
                    Ok(true) => Ok(()),
                    _ => Err(call.fail(cause, input, length, None)),
                })?;
                length
            }
            Decoded::Text(text, length) => {
                let result = self.deliver_or_start(text, input, length);
                // Text that was held back has no bytes left for the caller to skip, so it goes with its error.
                if result == Err(Halt::Error) && length == 0 {
                    self.converter.source.decoder = decoder;
                }
                result.map(|()| length)?
            }
        };
        self.converter.source.decoder = decoder;
        self.write_owed(input)
    }

    /// [`Call::deliver`], or else as much for the first scalar of a sequence that does not fit. The rest is then owed.
    #[inline(always)]
    fn deliver_or_start(&mut self, text: u32, input: &[u8], length: usize) -> Result<(), Halt> {
        match self.deliver(text, input, length) {
            Err(Halt::OutputFull) if is_sequence(text) => {
                self.deliver(scalars(text).next().unwrap_or_default(), input, length)?;
                self.converter.source.owe_rest_of(text);
                Ok(())
            }
            result => result,
        }
    }

    /// Writes the rest of a sequence whose bytes have been read, as far as it fits.
    #[inline(always)]
    fn write_owed(&mut self, input: &[u8]) -> Result<(), Halt> {
        while let Some(scalar) = self.converter.source.next_owed() {
            let result = self.deliver(scalar, input, 0);
            if result != Err(Halt::OutputFull) {
                self.converter.source.pay();
            }
            result?;
        }
        Ok(())
    }

    /// Writes the scalar or sequence that the next `length` bytes stand for.
    fn deliver(&mut self, text: u32, input: &[u8], length: usize) -> Result<(), Halt> {
        self.atomically(|call| {
            let mut put = |scalar| call.put(scalar, call.callbacks);
            let written = if is_sequence(text) { scalars(text).try_for_each(put) } else { put(text) };
            written.map_err(|scalar| call.fail(Cause::Unconvertible, input, length, Some(scalar)))
        })?;
        self.converter.source.is_at_start = false;
        if self.callbacks.is_some() {
            scalars(text).for_each(|scalar| self.call_hook(scalar));
        }
        Ok(())
    }

    /// A tag character that was dropped reaches no hook.
    pub(super) fn call_hook(&self, scalar: u32) {
        let is_dropped = is_tag(scalar) && !self.converter.target.encoder.holds(scalar);
        self.callbacks.filter(|_| !is_dropped).inspect(|callbacks| callbacks.converted(scalar));
    }

    /// Lets `write` supply a replacement, which counts as one inexact conversion. Returns whether it did, or the
    /// scalar of it that was refused.
    fn substitute(&mut self, is_input: bool, write: impl FnOnce(&mut Replacement) -> bool) -> Result<bool, u32> {
        let (tally, mut replacement) = (self.tally, Replacement { call: self, is_input, refused: None });
        let (is_supplied, refused) = (write(&mut replacement), replacement.refused);
        self.tally = Tally { inexact: tally.inexact + usize::from(is_supplied), ..tally };
        refused.map_or(Ok(is_supplied), Err)
    }

    /// Writes a scalar or what stands in for it. Returns the scalar that could not be written, if any.
    pub(super) fn put(&mut self, scalar: u32, fallbacks: Option<&dyn Callbacks>) -> Result<(), u32> {
        if self.converter.target.encoder.encode(scalar, &mut self.output.stage) {
            return Ok(());
        }
        let remedy = self.converter.target.remedy(scalar, self.converter.source.is_at_start);
        if remedy.is_none()
            && let Some(fallbacks) = fallbacks
            && self.substitute(false, |to| fallbacks.unconvertible(scalar, to))?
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

    /// Writes what was held back, and starts over. See [`super::Source::start_over`].
    #[inline(always)]
    pub fn end_input(&mut self) -> Result<(), Halt> {
        self.write_owed(&[])?;
        let result = self.converter.source.decoder.held().map_or(Ok(()), |text| self.deliver_or_start(text, &[], 0));
        if result != Err(Halt::OutputFull) {
            self.converter.source.start_over();
        }
        result.and_then(|()| self.write_owed(&[]))
    }

    #[inline(always)]
    pub fn finish(&mut self) -> Result<(), Halt> {
        self.end_input()?;
        if !self.converter.target.encoder.is_stateless() {
            let mark = self.output.mark();
            { self.converter.target.encoder }.unshift(&mut self.output.stage);
            if self.output.stage.overflows() {
                self.output.rewind(mark);
                return Err(Halt::OutputFull);
            }
            self.converter.target.reset();
        }
        Ok(())
    }
}
