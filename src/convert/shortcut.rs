//! Shortcuts for the kinds of C call in which bookkeeping would cost more than converting. Each
//! may do nothing. An ordinary call does the rest, with the same buffer, to spare the stack.

use super::{Converter, Error, Target};
use crate::codec::few::{AnyPair, FEW, FromScalars, FromUtf8, Reach, ToScalars, Way};
use crate::codec::stride::Skips;
use crate::codec::{Cause, Decoded, Decoder, Encoder, Scalars, Utf8};
use crate::simd::{Buffer, Effort, SHORT, Stage, Window, copy_short};

/// How many units on the next error may be, for strides to reach it sooner than a run.
const NEAR: usize = 160;
/// Errors are close if at most this many bytes of input, or of output, lie between them. Dense ones may be further.
const CLOSE: usize = 6;
/// Errors are dense after this many close ones, which is more than one bad character makes.
const DENSE: u8 = 5;

/// A function that has a version for each way of [`Converter::convert_to_error`].
pub trait AfterError {
    type Function;

    fn with<W: Way>() -> Self::Function;
}

impl Converter {
    /// For a header's worth of text: one kernel. Returns the bytes read and written.
    #[inline(always)]
    pub(crate) fn convert_short(&mut self, buffer: &mut Buffer, input: &[u8], output: &mut [u8]) -> (usize, usize) {
        let Converter { source, target, bulk } = self;
        if source.position != 0 || input.len() > SHORT || source.swaps_newlines | target.swaps_newlines {
            return (0, 0);
        }
        let effort = Effort { level: bulk.level, lookahead: SHORT };
        let stage = &mut Stage::new(buffer, output.len());
        let read = match (&mut source.decoder, &mut target.encoder) {
            (decoder, Encoder::Utf8(_)) => decoder.vector(effort, input, stage),
            (Decoder::Utf8(_), encoder) => encoder.vector(effort, &mut { Skips::NONE }, input, stage),
            _ => 0,
        };
        source.position = read as u64;
        bulk.level.copy_short(stage.bytes(), output);
        (read, stage.len())
    }

    /// For the end of a text, where there is nothing to write and little to reset. Returns whether that was so.
    #[inline(always)]
    pub(crate) fn finish_silently(&mut self) -> bool {
        let is_silent = self.target.encoder.is_stateless() && self.source.decoder.reset_in_place();
        if is_silent {
            self.source.rewind();
        }
        is_silent
    }

    /// For the end of a text, where nothing is held back and there is room for any shift. Returns the bytes written.
    #[inline(always)]
    pub(crate) fn finish_short(&mut self, buffer: &mut Buffer, output: &mut [u8]) -> Option<usize> {
        let (Converter { source, target, .. }, mut written) = (self, 0);
        if source.decoder.held().is_some() {
            return None;
        }
        if !target.encoder.is_stateless() {
            written = unshift(target, buffer, output)?;
        }
        source.reset();
        Some(written)
    }

    /// For a caller who has stepped over an error: the version of a function that suits the text and the charsets.
    #[inline(always)]
    pub(crate) fn after_error<C: AfterError>(&self) -> C::Function {
        match (&self.source.decoder, &self.target.encoder) {
            _ if self.bulk.close_errors < DENSE => C::with::<Strides>(),
            (Decoder::Utf8(_), _) => C::with::<FromUtf8>(),
            (decoder, Encoder::Multibyte(_)) if decoder.is_scalars() => C::with::<FromScalars>(),
            (Decoder::Multibyte(_), encoder) if encoder.is_scalars() => C::with::<ToScalars>(),
            (_, Encoder::Utf8(_)) => C::with::<Strides>(),
            (decoder, encoder) if decoder.is_scalars() || encoder.is_scalars() => C::with::<Strides>(),
            _ => C::with::<AnyPair>(),
        }
    }

    /// Converts a little, in case another error is near. If one is, `error` becomes that, and the flag is set.
    #[inline(always)]
    pub(crate) fn convert_to_error<W: Way>(
        &mut self,
        buffer: &mut Buffer,
        input: &[u8],
        output: &mut [u8],
        error: &mut Error,
    ) -> (usize, usize, bool) {
        let Converter { source, target, bulk } = self;
        if source.swaps_newlines | target.swaps_newlines || error.scene.is_none() {
            return (0, 0, false);
        }
        let stage = &mut Stage::new(buffer, output.len());
        let (read, obstacle) = W::convert(&mut source.decoder, &mut target.encoder, input, stage);
        let is_close = read < FEW && (read.min(stage.len()) <= CLOSE || bulk.close_errors >= DENSE);
        bulk.close_errors = if is_close { bulk.close_errors.saturating_add(1) } else { 0 };
        let has_failed = match obstacle {
            Some(Decoded::Invalid(cause, length)) if !target.policy.skip_invalid => {
                error.move_to(cause, source, input, read..read + length, None);
                true
            }
            Some(Decoded::Text(scalar, length)) if target.refuses(scalar) => {
                error.move_to(Cause::Unconvertible, source, input, read..read + length, Some(scalar));
                true
            }
            _ => false,
        };
        self.source.position += read as u64;
        copy_short(stage.bytes(), output);
        (read, stage.len(), has_failed)
    }
}

#[inline(always)]
fn unshift(target: &mut Target, buffer: &mut Buffer, output: &mut [u8]) -> Option<usize> {
    if output.len() < 32 || target.swaps_newlines {
        return None;
    }
    let stage = &mut Stage::new(buffer, output.len());
    target.encoder.unshift(stage);
    target.reset();
    copy_short(stage.bytes(), output);
    Some(stage.len())
}

/// For errors that are not close together, or for a pair that takes only one loop.
struct Strides;

impl Way for Strides {
    #[inline(always)]
    fn convert(decoder: &mut Decoder, encoder: &mut Encoder, input: &[u8], out: &mut Stage) -> Reach {
        let (near, skips) =
            (&input[..input.len().min(NEAR * decoder.unit() + size_of::<Window>())], &mut { Skips::NONE });
        let read = match (decoder, encoder) {
            (decoder, Encoder::Utf8(_)) => decoder.strides(Utf8, skips, near, out),
            (Decoder::Utf8(_), encoder) => encoder.strides(Utf8, skips, near, out),
            (decoder, encoder) if encoder.is_scalars() => decoder.strides(Scalars, skips, near, out),
            (decoder, encoder) if decoder.is_scalars() => encoder.strides(Scalars, skips, near, out),
            (decoder, encoder) => through_block(decoder, encoder, skips, near, out),
        };
        (read, skips.obstacle)
    }
}

/// Converts what the strides of both take, up to an obstacle.
#[inline(never)]
fn through_block(
    decoder: &mut Decoder,
    encoder: &mut Encoder,
    skips: &mut Skips,
    input: &[u8],
    out: &mut Stage,
) -> usize {
    let (before, buffer) = ((*decoder, *encoder), &mut Stage::buffer());
    let block = &mut Stage::new(buffer, out.room());
    let (read, length) = (decoder.strides(Scalars, skips, input, block), block.len());
    // The last scalar needs a whole window, and this is no scalar.
    block.push([0xFF; 4]);
    let encoded = encoder.strides(Scalars, &mut { Skips::NONE }, block.bytes(), out);
    if encoded == length {
        return read;
    }
    // Decode again, only as far as the encoder got, to learn where that is in the input.
    (*decoder, skips.obstacle) = (before.0, None);
    block.restart(encoded);
    let read = decoder.strides(Scalars, skips, input, block);
    if block.len() < encoded {
        // The decoder cannot stop there, as inside a sequence.
        (*decoder, *encoder) = before;
        out.truncate(0);
        return 0;
    }
    let (more, obstacle) = AnyPair::convert(decoder, encoder, &input[read..], out);
    skips.obstacle = obstacle;
    read + more
}
