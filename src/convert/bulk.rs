//! Joins the codecs' runs. A pair with UTF-8 on one side needs one run. Any other pair meets through a
//! small block: of UTF-8 while both kernels take the text, and else of scalars.

use super::run::{Pace, Run};
use super::step::Call;
use super::{Converter, Output, Target};
use crate::codec::stride::Skips;
use crate::codec::{Decoder, Encoder};
use crate::simd::{Buffer, Level, Stage};

const SMALLEST_BLOCK: u16 = 16;
/// The least that shows whether the kernels take the text.
const TRIAL_BLOCK: u16 = 128;
/// From this size on, a block of UTF-8 is whatever the stage and the output hold.
const LARGEST_BLOCK: u16 = 2048;
/// See [`Pair::has_room_for_kernels`].
const LEAST_ROOM: usize = 1024;
/// Pauses are this many times as long as with one kernel, since a trial costs more and stands to gain less.
const PATIENCE: usize = 16;
/// The most units of input for a block of scalars. The stage holds the output of that many characters.
const MOST_UNITS: usize = 512;

/// What a converter has learnt about its text. It never changes a result.
#[derive(Clone, Copy)]
pub struct Bulk {
    pub level: Level,
    /// The decoder's, and the encoder's.
    paces: [Pace; 2],
    /// How far to decode ahead of the encoder. It shrinks when that work is wasted.
    block: u16,
    /// How many errors in a row have each been close to the one before.
    pub close_errors: u8,
}

impl Bulk {
    pub const BLANK: Bulk =
        Bulk { level: Level::PORTABLE, paces: [Pace::INITIAL; 2], block: TRIAL_BLOCK, close_errors: 0 };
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
            needs_kernel: false,
            skips: Skips {
                allows_invalid: policy.skip_invalid,
                allows_unconvertible: policy.skip_unconvertible && !policy.transliterate,
                ..Skips::NONE
            },
            stand_ins: 0,
        };
        self.tally.read += match (&source.decoder, &target.encoder) {
            (_, Encoder::Utf8(_)) => run.convert(&mut source.decoder, input, &mut self.output.stage),
            (Decoder::Utf8(_), _) => run.convert(target, input, &mut self.output.stage),
            _ => self.run_between(&mut run, input),
        };
        self.converter.bulk.paces[0] = run.pace;
        self.tally.inexact += run.skips.unconvertible + run.stand_ins;
        self.tally.skipped |= run.skips.has_invalid || run.skips.unconvertible > 0 && policy.skip_invalid;
    }

    #[inline(never)]
    fn run_between(&mut self, decoding: &mut Run, input: &[u8]) -> usize {
        let Converter { source, target, bulk } = &mut *self.converter;
        let has_kernels = bulk.level != Level::PORTABLE && source.decoder.gains_from_kernels(&target.encoder);
        let (encoding, buffer) = (&mut Run { pace: bulk.paces[1], ..*decoding }, &mut Stage::buffer());
        let (decoder, output, block) = (&mut source.decoder, &mut self.output, &mut bulk.block);
        let (mut pair, mut read) = (Pair { decoder, decoding, target, encoding, buffer, output, block }, 0);
        let mut is_stopped = false;
        while !is_stopped && read < input.len() {
            let (rest, pause, taken);
            (rest, pause) = (&input[read..], pair.pause_left());
            if has_kernels && pause == 0 && pair.has_room_for_kernels() {
                (taken, is_stopped) = pair.through_utf8(rest);
                pair.encoding.pace.prolong();
            } else {
                (taken, is_stopped) =
                    pair.through_scalars(rest, if has_kernels && pause > 0 { PATIENCE * pause } else { rest.len() });
                pair.decoding.pace.pass(taken / PATIENCE);
                pair.encoding.pace.pass(taken / PATIENCE);
                if pause > 0 && pair.pause_left() == 0 {
                    *pair.block = TRIAL_BLOCK;
                }
            }
            read += taken;
        }
        bulk.paces[1] = encoding.pace;
        decoding.skips.unconvertible += encoding.skips.unconvertible;
        decoding.skips.has_invalid |= encoding.skips.has_invalid;
        decoding.stand_ins = encoding.stand_ins;
        read
    }
}

/// Two charsets of which neither is UTF-8. Each way between them returns how much input it took, and whether
/// the run must end.
struct Pair<'a, 'b> {
    decoder: &'a mut Decoder,
    decoding: &'a mut Run,
    target: &'a mut Target,
    encoding: &'a mut Run,
    buffer: &'a mut Buffer,
    output: &'a mut Output<'b>,
    block: &'a mut u16,
}

impl Pair<'_, '_> {
    fn pause_left(&self) -> usize {
        self.decoding.pace.pause_left().max(self.encoding.pace.pause_left())
    }

    /// Scalars need no second loop, so kernels must take much to make up for theirs.
    fn has_room_for_kernels(&self) -> bool {
        !self.target.encoder.is_scalars() || self.output.stage.room() - self.output.stage.len() >= LEAST_ROOM
    }

    /// Learns from how much of a block the encoder took.
    fn resize(block: &mut u16, taken: usize, is_whole: bool) {
        *block = if is_whole { 2 * *block } else { 2 * taken as u16 }.clamp(SMALLEST_BLOCK, LARGEST_BLOCK);
    }

    /// One block, in which ASCII stays as cheap as it is in the input.
    #[inline(always)]
    fn through_utf8(&mut self, input: &[u8]) -> (usize, bool) {
        let Pair { decoder, decoding, target, encoding, buffer, output, block: most } = self;
        // Three bytes of UTF-8 seldom make fewer than two of anything else. In 32-bit units, most bytes make four.
        let room = output.stage.room() - output.stage.len();
        let fitting = if target.encoder.unit() == 4 { room / 4 + 4 } else { room.saturating_add(room / 2 + 4) };
        let size = if **most == LARGEST_BLOCK { fitting } else { fitting.min((**most).into()) };
        // The encoder might stop between the scalars of a sequence, with the first already flushed.
        decoding.skips.allows_sequences = false;
        let (before, mut block) = ((**decoder, **decoding), Stage::new(buffer, size));
        decoding.needs_kernel = true;
        let (decoded, mut encoded) = (decoding.convert(*decoder, input, &mut block), 0);
        decoding.needs_kernel = false;
        loop {
            encoded += encoding.convert(*target, &block.bytes()[encoded..], &mut output.stage);
            if !output.stage.is_ripe() {
                break;
            }
            output.flush();
        }
        Pair::resize(most, encoded, encoded == block.len());
        if encoded == block.len() {
            // The decoder would have filled the block, had nothing stopped it.
            return (decoded, block.len() + 4 <= size && !block.is_ripe() && decoding.pace.pause_left() == 0);
        }
        // Decode again, only as far as the encoder got, to learn where that is in the input.
        (**decoder, **decoding) = before;
        let mut read = 0;
        loop {
            block.restart(encoded);
            read += decoding.convert(*decoder, &input[read..], &mut block);
            encoded -= block.len();
            // Less room makes a kernel cut its input elsewhere, so the block may be ripe sooner this time.
            if !block.is_ripe() {
                debug_assert_eq!(encoded, 0);
                return (read, true);
            }
        }
    }

    /// About `goal` bytes if one side is scalars already, or else one block.
    #[inline(always)]
    fn through_scalars(&mut self, input: &[u8], goal: usize) -> (usize, bool) {
        let Pair { decoder, decoding, target, encoding, buffer, output, block: most } = self;
        decoding.skips.allows_sequences = true;
        if target.encoder.is_scalars() {
            return decoding.convert_scalars(*decoder, input, goal, &mut output.stage);
        }
        if decoder.is_scalars() {
            return encoding.convert_scalars(*target, input, goal, &mut output.stage);
        }
        output.flush();
        let (out, mut block) = (&mut output.stage, Stage::new(buffer, usize::MAX));
        let goal = MOST_UNITS.min((**most).into()).min(out.room() / 2 + 8) * decoder.unit();
        let before = (**decoder, **decoding, target.encoder, **encoding);
        let (decoded, is_stopped) = decoding.convert_scalars(*decoder, input, goal, &mut block);
        let (encoded, _) = encoding.convert_scalars(*target, block.bytes(), usize::MAX, out);
        Pair::resize(most, encoded / 4, encoded == block.len());
        if encoded == block.len() {
            return (decoded, is_stopped && !block.is_ripe());
        }
        (**decoder, **decoding) = (before.0, before.1);
        block.restart(encoded);
        let (decoded, _) = decoding.convert_scalars(*decoder, input, usize::MAX, &mut block);
        if block.len() < encoded {
            // The encoder stopped inside a sequence, which is written whole or not at all.
            (target.encoder, **encoding) = (before.2, before.3);
            out.truncate(0);
            encoding.convert_scalars(*target, block.bytes(), usize::MAX, out);
        }
        (decoded, true)
    }
}
