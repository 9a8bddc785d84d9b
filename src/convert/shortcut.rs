//! Shortcuts for the two kinds of C call in which bookkeeping would cost more than converting. Each
//! may take nothing, and returns the bytes read and written. An ordinary call does the rest.

use super::{Converter, Error};
use crate::charset::sequence::is_sequence;
use crate::codec::{Decoded, Decoder, Encoder};
use crate::simd::{Effort, SHORT, Stage, copy_short};

/// How many bytes on the next error may be, for steps to reach it sooner than a run.
const NEAR: usize = 6;

impl Converter {
    /// For a header's worth of text: one kernel.
    #[inline(always)]
    pub(crate) fn convert_short(&mut self, input: &[u8], output: &mut [u8]) -> (usize, usize) {
        let Converter { source, target, bulk } = self;
        if source.position != 0 || input.len() > SHORT || source.swaps_newlines | target.swaps_newlines {
            return (0, 0);
        }
        let (mut buffer, effort) = (Stage::buffer(), Effort { level: bulk.level, lookahead: SHORT });
        let stage = &mut Stage::new(&mut buffer, output.len());
        let read = match (&mut source.decoder, &mut target.encoder) {
            (decoder, Encoder::Utf8(_)) => decoder.vector(effort, input, stage),
            (Decoder::Utf8(_), encoder) => encoder.vector(effort, input, stage),
            _ => 0,
        };
        source.position = read as u64;
        copy_short(stage.bytes(), output);
        (read, stage.len())
    }

    /// For a caller who has stepped over an error: a few steps, in case another is near. If one is,
    /// it goes in `error`, and the flag is set.
    #[inline(always)]
    pub(crate) fn convert_to_error(
        &mut self,
        input: &[u8],
        output: &mut [u8],
        error: &mut Error,
    ) -> (usize, usize, bool) {
        if self.source.swaps_newlines | self.target.swaps_newlines | self.target.policy.skip_invalid {
            return (0, 0, false);
        }
        let (mut buffer, mut read, mut has_failed) = (Stage::buffer(), 0, false);
        let stage = &mut Stage::new(&mut buffer, output.len());
        while read < input.len().min(NEAR) && stage.len() + 16 <= output.len() {
            let mut decoder = self.source.decoder;
            read += match decoder.decode(&input[read..]) {
                Decoded::Text(scalar, length) if !is_sequence(scalar) && self.target.encoder.encode(scalar, stage) => {
                    self.source.is_at_start = false;
                    length
                }
                Decoded::Shift(length) => length,
                Decoded::Invalid(cause, length) => {
                    (*error, has_failed) = (Error::at(cause, self, input, read..read + length, None), true);
                    break;
                }
                _ => break,
            };
            self.source.decoder = decoder;
        }
        self.source.position += read as u64;
        output[..stage.len()].copy_from_slice(stage.bytes());
        (read, stage.len(), has_failed)
    }
}
