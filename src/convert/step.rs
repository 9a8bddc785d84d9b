//! The plain step, which converts one character and defines the behaviour: errors, stand-ins and callbacks.

use super::Converter;
use super::error::Error;
use super::output::Output;
use super::replace::{Callbacks, Replacement};
use super::target::{Losses, Remedy};
use crate::charset::sequence::{is_sequence, scalars};
use crate::codec::{Cause, Decoded, is_tag};

/// Why a call ends early.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Halt {
    OutputFull,
    /// The call's `error` says what.
    Error,
}

/// One call on a converter, and how far it has got.
pub struct Call<'a> {
    pub(super) converter: &'a mut Converter,
    pub(super) output: Output<'a>,
    pub(super) callbacks: Option<&'a dyn Callbacks>,
    pub(super) error: &'a mut Error,
    pub(super) read: usize,
    pub(super) losses: Losses,
}

impl Call<'_> {
    /// Does `write` whole, or not at all if it fails or does not fit.
    #[inline(always)]
    fn atomically(&mut self, write: impl FnOnce(&mut Self) -> Result<(), Halt>) -> Result<(), Halt> {
        // What a fallback supplies stays on the stage for as long as it can, where it can be taken back.
        if self.callbacks.is_some() {
            self.output.flush();
        }
        let (encoder, losses, mark) = (self.converter.target.encoder, self.losses, self.output.mark());
        let result =
            write(self).and_then(|()| if self.output.stage.overflows() { Err(Halt::OutputFull) } else { Ok(()) });
        if result.is_err() {
            (self.converter.target.encoder, self.losses) = (encoder, losses);
            self.output.rewind(mark);
        }
        result
    }

    /// Records an error in the next `length` bytes.
    #[inline(never)]
    fn fail(&mut self, cause: Cause, input: &[u8], length: usize, scalar: Option<u32>) -> Halt {
        self.error.record(cause, self.converter, input, self.read..self.read + length, scalar);
        Halt::Error
    }

    /// Converts, skips or refuses what comes next in `input`.
    #[inline(never)]
    pub(super) fn step(&mut self, input: &[u8]) -> Result<(), Halt> {
        let (rest, mut decoder) = (&input[self.read..], self.converter.source.decoder);
        self.read += match self.converter.source.decode(&mut decoder, rest) {
            Decoded::Shift(length) => length,
            Decoded::Incomplete => return Err(self.fail(Cause::Incomplete, input, rest.len(), None)),
            Decoded::Invalid(_, length) if self.converter.target.policy.skip_invalid => {
                self.losses.skipped = true;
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
        self.write_pending(input)
    }

    /// [`Call::deliver`], or else as much for the first scalar of a sequence that does not fit. The rest stays pending.
    #[inline(always)]
    fn deliver_or_start(&mut self, text: u32, input: &[u8], length: usize) -> Result<(), Halt> {
        match self.deliver(text, input, length) {
            Err(Halt::OutputFull) if is_sequence(text) => {
                self.deliver(scalars(text).next().unwrap_or_default(), input, length)?;
                self.converter.source.leave_rest_pending(text);
                Ok(())
            }
            result => result,
        }
    }

    /// Writes the rest of a sequence whose bytes have been read, as far as it fits.
    #[inline(always)]
    pub(super) fn write_pending(&mut self, input: &[u8]) -> Result<(), Halt> {
        if self.converter.source.has_pending() { self.deliver_pending(input) } else { Ok(()) }
    }

    #[cold]
    #[inline(never)]
    fn deliver_pending(&mut self, input: &[u8]) -> Result<(), Halt> {
        while let Some(scalar) = self.converter.source.next_pending() {
            let result = self.deliver(scalar, input, 0);
            if result != Err(Halt::OutputFull) {
                self.converter.source.advance_pending();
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
    fn call_hook(&self, scalar: u32) {
        let is_dropped = is_tag(scalar) && !self.converter.target.encoder.holds(scalar);
        self.callbacks.filter(|_| !is_dropped).inspect(|callbacks| callbacks.converted(scalar));
    }

    /// Lets `write` supply a replacement, which counts as one inexact conversion. Returns whether it did, or the
    /// scalar of it that was refused.
    fn substitute(&mut self, is_input: bool, write: impl FnOnce(&mut dyn Replacement) -> bool) -> Result<bool, u32> {
        let (losses, mut substitute) = (self.losses, Substitute { call: self, is_input, refused: None });
        let (is_supplied, refused) = (write(&mut substitute), substitute.refused);
        self.losses = Losses { inexact: losses.inexact + usize::from(is_supplied), ..losses };
        refused.map_or(Ok(is_supplied), Err)
    }

    /// Writes a scalar or what stands in for it. Returns the scalar that could not be written, if any.
    fn put(&mut self, scalar: u32, fallbacks: Option<&dyn Callbacks>) -> Result<(), u32> {
        let Converter { source, target, .. } = &mut *self.converter;
        if target.encoder.encode(scalar, &mut self.output.stage) {
            return Ok(());
        }
        let remedy = target.remedy(scalar, source.is_at_start);
        if let Some(fallbacks) = fallbacks
            && (remedy.is_none() || is_tag(scalar) && !target.policy.skip_unconvertible && fallbacks.replaces_tags())
            && self.substitute(false, |to| fallbacks.unconvertible(scalar, to))?
        {
            return Ok(());
        }
        let target = &mut self.converter.target;
        match remedy.or_else(|| target.last_resort()).ok_or(scalar)? {
            Remedy::Overlook => return Ok(()),
            Remedy::StandIn(spelling) => spelling.write(&mut target.encoder, &mut self.output.stage),
            Remedy::Skip => self.losses.skipped |= target.policy.skip_invalid,
        }
        self.losses.inexact += 1;
        Ok(())
    }

    /// Writes what was held back, and starts over. See [`super::Source::start_over`].
    pub fn end_input(&mut self) -> Result<(), Halt> {
        self.write_pending(&[])?;
        let result = self.converter.source.decoder.held().map_or(Ok(()), |text| self.deliver_or_start(text, &[], 0));
        if result != Err(Halt::OutputFull) {
            self.converter.source.start_over();
        }
        result.and_then(|()| self.write_pending(&[]))
    }
}

/// Writes what a fallback supplies.
struct Substitute<'a, 'b> {
    call: &'a mut Call<'b>,
    /// Whether it stands for invalid input. If so it is treated as input is, with the fallback and the hook.
    is_input: bool,
    /// The first scalar that could not be written.
    refused: Option<u32>,
}

impl Substitute<'_, '_> {
    /// Flushes the stage if it needs that. Returns false once there is no point in writing more.
    fn make_room(&mut self) -> bool {
        let output = &mut self.call.output;
        let goes_on = self.refused.is_none() && !output.stage.overflows();
        if goes_on && output.stage.needs_flush() {
            output.flush();
        }
        goes_on
    }
}

impl Replacement for Substitute<'_, '_> {
    fn write_scalar(&mut self, scalar: u32) {
        if !self.make_room() {
            return;
        }
        let fallbacks = self.call.callbacks.filter(|_| self.is_input);
        self.refused = char::from_u32(scalar).ok_or(scalar).and_then(|_| self.call.put(scalar, fallbacks)).err();
        if self.is_input && self.make_room() {
            self.call.call_hook(scalar);
        }
    }

    #[cfg(feature = "c-api")]
    fn write_byte(&mut self, byte: u8) {
        if self.make_room() {
            self.call.converter.target.encoder.unshift(&mut self.call.output.stage);
            self.call.output.stage.push([byte]);
        }
    }
}
