//! Joins the codecs' runs. A pair with UTF-8 on one side needs one run; any other pair meets through
//! a small block of UTF-8, in which ASCII stays as cheap as it is in the input.

use super::Converter;
use super::step::Call;
use crate::codec::run::{Pace, Run};
use crate::codec::{Decoder, Encoder};
use crate::simd::{Level, Stage};

const SMALLEST_BLOCK: u16 = 16;
const LARGEST_BLOCK: u16 = 1920;

/// What a converter has learnt about its text. It never changes a result.
#[derive(Clone, Copy)]
pub struct Bulk {
    level: Level,
    /// The decoder's, and the encoder's.
    paces: [Pace; 2],
    /// How far to decode ahead of the encoder. It shrinks when that work is wasted.
    block: u16,
}

impl Bulk {
    #[inline]
    pub fn new(level: Level) -> Bulk {
        Bulk { level, paces: [Pace::default(); 2], block: 256 }
    }
}

impl Call<'_> {
    /// Converts as far as no decision is needed.
    #[inline]
    pub fn run(&mut self, input: &[u8]) {
        let Converter { source, target, bulk } = &mut *self.converter;
        let policy = target.policy;
        let mut run = Run {
            level: bulk.level,
            pace: bulk.paces[0],
            skip_invalid: policy.skip_invalid,
            skip_unconvertible: policy.skip_unconvertible && !policy.transliterate,
            skipped_invalid: false,
            skipped_unconvertible: 0,
        };
        self.read += match (&mut source.decoder, &mut target.encoder) {
            (decoder, Encoder::Utf8(_)) => decoder.run(&mut run, input, &mut self.output.stage),
            (Decoder::Utf8(_), encoder) => encoder.run(&mut run, input, &mut self.output.stage),
            _ => self.run_through_utf8(&mut run, input),
        };
        self.converter.bulk.paces[0] = run.pace;
        self.inexact += run.skipped_unconvertible;
        self.skipped |= run.skipped_invalid || run.skipped_unconvertible > 0 && policy.skip_invalid;
    }

    #[inline(never)]
    fn run_through_utf8(&mut self, decoding: &mut Run, input: &[u8]) -> usize {
        let (Converter { source, target, bulk }, output) = (&mut *self.converter, &mut self.output);
        let mut encoding = Run { pace: bulk.paces[1], ..*decoding };
        let (mut buffer, mut read) = (Stage::buffer(), 0);
        loop {
            // Three bytes of UTF-8 seldom make fewer than two of anything else.
            let room = output.stage.room() - output.stage.len();
            let size = usize::from(bulk.block).min(room.saturating_add(room / 2 + 4));
            let (before, mut block) = ((source.decoder, *decoding), Stage::new(&mut buffer, size));
            let decoded = source.decoder.run(decoding, &input[read..], &mut block);
            let mut encoded = 0;
            loop {
                encoded += target.encoder.run(&mut encoding, &block.bytes()[encoded..], &mut output.stage);
                if !output.stage.is_nearly_ripe() {
                    break;
                }
                output.flush();
            }
            if encoded < block.len() {
                // Decode again, only as far as the encoder got, to learn where that is in the input.
                (source.decoder, *decoding) = before;
                block.restart(encoded);
                read += source.decoder.run(decoding, &input[read..], &mut block);
                bulk.block = (2 * encoded as u16).clamp(SMALLEST_BLOCK, LARGEST_BLOCK);
                break;
            }
            read += decoded;
            bulk.block = (2 * bulk.block).min(LARGEST_BLOCK);
            // The decoder would have filled the block, had nothing stopped it.
            if block.len() + 4 <= size {
                break;
            }
        }
        (bulk.paces[1], decoding.skipped_unconvertible) = (encoding.pace, encoding.skipped_unconvertible);
        read
    }
}
