//! Shortcuts for the kinds of C call in which bookkeeping would cost more than converting. Each
//! may do nothing. An ordinary call does the rest, with the same buffer, to spare the stack.

use super::{Converter, Error, Target};
use crate::charset::sequence::is_sequence;
use crate::codec::stride::Skips;
use crate::codec::{Cause, Decode, Decoded, Decoder, Encoder, Scalars, Utf8};
use crate::simd::{Buffer, Effort, SHORT, Stage, Window, copy_short};

/// How many bytes on the next error may be, for strides to reach it sooner than a run.
const NEAR: usize = 160;
/// The same for plain steps.
const FEW: usize = 12;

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

    /// For a caller who has stepped over an error: a few strides, in case another is near. If one is,
    /// `error` becomes that, and the flag is set.
    #[inline(always)]
    pub(crate) fn convert_to_error(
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
        let (mut skips, is_dense) = (Skips::NONE, bulk.has_dense_errors);
        let (near, stage) =
            (&input[..input.len().min(NEAR + size_of::<Window>())], &mut Stage::new(buffer, output.len()));
        let read = match (&mut source.decoder, &mut target.encoder) {
            (decoder, Encoder::Utf8(_)) => decoder.strides(Utf8, &mut skips, near, stage),
            (Decoder::Utf8(_), encoder) => encoder.strides(Utf8, &mut skips, near, stage),
            (decoder, encoder) if encoder.is_scalars() => decoder.strides(Scalars, &mut skips, near, stage),
            (decoder, encoder) if decoder.is_scalars() => encoder.strides(Scalars, &mut skips, near, stage),
            (Decoder::Multibyte(decoder), encoder) if is_dense => steps(decoder, encoder, &mut skips, near, stage),
            (Decoder::Iso2022(decoder), encoder) if is_dense => steps(decoder, encoder, &mut skips, near, stage),
            (Decoder::Units(decoder), encoder) if is_dense => steps(decoder, encoder, &mut skips, near, stage),
            (decoder, encoder) if is_dense => steps(decoder, encoder, &mut skips, near, stage),
            (decoder, encoder) => through_block(decoder, encoder, &mut skips, near, stage),
        };
        bulk.has_dense_errors = read < FEW;
        let has_failed = match skips.obstacle {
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

/// Converts what the decoder's strides take, up to an obstacle. It takes nothing unless the encoder takes all of that.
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
    // The last scalar needs a whole window.
    block.push([0; 4]);
    if encoder.strides(Scalars, &mut { Skips::NONE }, block.bytes(), out) == length {
        return read;
    }
    ((*decoder, *encoder), skips.obstacle) = (before, None);
    out.truncate(0);
    0
}

/// Converts a few characters, up to an obstacle. For so few, plain steps cost less than meeting in a block.
#[inline(never)]
fn steps(decoder: &mut impl Decode, encoder: &mut Encoder, skips: &mut Skips, input: &[u8], out: &mut Stage) -> usize {
    let (mut read, limit) = (0, out.limit());
    while read < FEW
        && out.len() + 16 <= limit
        && let Some(window) = input[read..].first_chunk::<8>()
    {
        let before = *decoder;
        read += match decoder.decode(window) {
            Decoded::Text(scalar, length) if !is_sequence(scalar) && encoder.encode(scalar, out) => length,
            Decoded::Shift(length) => length,
            other => {
                skips.obstacle = Some(other)
                    .filter(|other| !matches!(other, &Decoded::Text(text, length) if is_sequence(text) || length == 0));
                *decoder = before;
                break;
            }
        };
    }
    read
}
