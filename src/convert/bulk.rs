//! Joins the codecs' runs. A pair with UTF-8 on one side needs one run; any other pair meets through
//! a small block of UTF-8, in which ASCII stays as cheap as it is in the input, or else by
//! [`between`] while a kernel is paused.

use super::Converter;
use super::run::{Pace, Run};
use super::step::Call;
use crate::codec::stride::Skips;
use crate::codec::{Decoder, Encoder, between};
use crate::simd::{Level, Stage};

const SMALLEST_BLOCK: u16 = 16;
/// From this size on, a block is whatever the stage holds.
const LARGEST_BLOCK: u16 = 2048;

/// What a converter has learnt about its text. It never changes a result.
#[derive(Clone, Copy)]
pub struct Bulk {
    pub level: Level,
    /// The decoder's, and the encoder's.
    paces: [Pace; 2],
    /// How far to decode ahead of the encoder. It shrinks when that work is wasted.
    block: u16,
}

impl Bulk {
    pub const BLANK: Bulk = Bulk { level: Level::PORTABLE, paces: [Pace::INITIAL; 2], block: 256 };
}

impl Call<'_> {
    /// Converts as far as no decision is needed.
    #[inline(always)]
    pub fn run(&mut self, input: &[u8]) {
        let Converter { source, target, bulk } = &mut *self.converter;
        let policy = target.policy;
        let mut run = Run {
            level: bulk.level,
            pace: bulk.paces[0],
            skips: Skips {
                allows_invalid: policy.skip_invalid,
                allows_unconvertible: policy.skip_unconvertible && !policy.transliterate,
                allows_sequences: matches!(target.encoder, Encoder::Utf8(_)),
                ..Skips::NONE
            },
            stand_ins: 0,
        };
        self.tally.read += match (&source.decoder, &target.encoder) {
            (_, Encoder::Utf8(_)) => run.convert(&mut source.decoder, input, &mut self.output.stage),
            (Decoder::Utf8(_), _) => run.convert(target, input, &mut self.output.stage),
            _ => self.run_through_utf8(&mut run, input),
        };
        self.converter.bulk.paces[0] = run.pace;
        self.tally.inexact += run.skips.unconvertible + run.stand_ins;
        self.tally.skipped |= run.skips.has_invalid || run.skips.unconvertible > 0 && policy.skip_invalid;
    }

    #[inline(never)]
    fn run_through_utf8(&mut self, decoding: &mut Run, input: &[u8]) -> usize {
        let (Converter { source, target, bulk }, output) = (&mut *self.converter, &mut self.output);
        let mut encoding = Run { pace: bulk.paces[1], ..*decoding };
        let (mut buffer, mut read) = (Stage::buffer(), 0);
        loop {
            while let direct @ 1.. =
                decoding.pace.longer_paused(&mut encoding.pace).spend_pause(&input[read..], |input| {
                    between::strides(
                        &mut source.decoder,
                        &mut target.encoder,
                        &mut decoding.skips,
                        &mut buffer,
                        input,
                        &mut output.stage,
                    )
                })
            {
                output.flush();
                // The next block only tries the kernels again.
                (read, bulk.block) = (read + direct, 4 * SMALLEST_BLOCK);
            }
            // Three bytes of UTF-8 seldom make fewer than two of anything else.
            let room = output.stage.room() - output.stage.len();
            let size = if bulk.block == LARGEST_BLOCK { usize::MAX } else { bulk.block.into() }
                .min(room.saturating_add(room / 2 + 4));
            let (before, mut block) = ((source.decoder, *decoding), Stage::new(&mut buffer, size));
            let decoded = decoding.convert(&mut source.decoder, &input[read..], &mut block);
            let mut encoded = 0;
            loop {
                encoded += encoding.convert(target, &block.bytes()[encoded..], &mut output.stage);
                if !output.stage.is_ripe() {
                    break;
                }
                output.flush();
            }
            if encoded < block.len() {
                // Decode again, only as far as the encoder got, to learn where that is in the input.
                (source.decoder, *decoding) = before;
                block.restart(encoded);
                read += decoding.convert(&mut source.decoder, &input[read..], &mut block);
                bulk.block = (2 * encoded as u16).clamp(SMALLEST_BLOCK, LARGEST_BLOCK);
                break;
            }
            read += decoded;
            bulk.block = (2 * bulk.block).min(LARGEST_BLOCK);
            // The decoder would have filled the block, had nothing stopped it.
            if block.len() + 4 <= size && !block.is_ripe() {
                break;
            }
        }
        bulk.paces[1] = encoding.pace;
        decoding.skips.unconvertible += encoding.skips.unconvertible;
        decoding.stand_ins = encoding.stand_ins;
        read
    }
}
