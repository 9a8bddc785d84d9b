//! Converts in bulk, to or from UTF-8. A run takes turns between a codec's kernel and the loop of its plain step,
//! and ends where a decision is needed.

use super::Converter;
use super::step::Call;
use crate::codec::{Bulk, Decoder, Encoder, Skips};
use crate::simd::Level;
use crate::stage::Stage;

/// A kernel that takes fewer bytes than this has cost more than it saved.
const WORTHWHILE: usize = 96;
/// No kernel is tried with less input or room than this.
pub const SHORTEST: usize = 12;
/// How many bytes go by steps after each number of failures in a row.
const PAUSES: [u16; 7] = [1, 1, 16, 64, 256, 1024, 4096];

/// This is more than fills a stage.
const FULL_SIGHT: u8 = 16;

/// When to try a kernel next. It outlives a call, so that text which the kernel keeps refusing costs little however
/// it is cut. It never changes a result.
#[derive(Clone, Copy)]
pub struct Pause {
    left: u16,
    failures: u8,
    /// A kernel gets at most 2 to this power of bytes, since all that it reads past a stop is wasted.
    sight: u8,
}

impl Pause {
    pub const NONE: Pause = Pause { left: 0, failures: 0, sight: FULL_SIGHT };

    /// Starts after a kernel has stopped at something, having taken this much.
    #[inline(always)]
    fn start(&mut self, taken: usize) {
        self.failures = if taken < WORTHWHILE { self.failures.min(PAUSES.len() as u8 - 2) + 1 } else { 0 };
        self.left = PAUSES[usize::from(self.failures)];
        self.sight = (4 * taken.clamp(64, 1024)).ilog2() as u8;
    }
}

/// The settings of a run, and what it learnt.
#[derive(Clone, Copy)]
pub struct Run {
    pub level: Level,
    pub skips: Skips,
}

impl Run {
    /// Converts a prefix of `input`, and returns its length. It may end just because `out` is ripe.
    #[inline(never)]
    pub fn convert(&mut self, codec: &mut impl Bulk, pause: &mut Pause, input: &[u8], out: &mut Stage) -> usize {
        let mut rest = input;
        while !rest.is_empty() && !out.needs_flush() {
            if pause.left == 0 && rest.len().min(out.room_left()) >= SHORTEST {
                let seen = rest.len().min(1 << pause.sight);
                let taken = codec.run_kernel(self.level, &rest[..seen], out);
                rest = &rest[taken..];
                if rest.is_empty() || out.needs_flush() {
                    break;
                }
                if taken >= WORTHWHILE && seen - taken < SHORTEST {
                    pause.sight = FULL_SIGHT.min(pause.sight + 1);
                    continue;
                }
                // Input or room that runs out says nothing against the kernel.
                if rest.len() >= SHORTEST && out.room_left() >= 4 * 64 {
                    pause.start(taken);
                }
            }
            let goal = if pause.left == 0 { rest.len() } else { rest.len().min(pause.left.into()) };
            let taken = codec.run_steps(&mut self.skips, rest, goal, out);
            rest = &rest[taken..];
            // A stop counts as a byte, so that a caller who steps over bad input gets the kernel back.
            pause.left = usize::from(pause.left).saturating_sub(taken + 1) as u16;
            if taken < goal {
                break;
            }
        }
        input.len() - rest.len()
    }
}

impl Call<'_> {
    /// Converts as far as no decision is needed.
    #[inline(always)]
    pub fn run(&mut self, input: &[u8]) {
        let Converter { source, target, level, pauses, .. } = &mut *self.converter;
        let policy = target.policy;
        let skips = Skips {
            allows_invalid: policy.skip_invalid,
            allows_unconvertible: policy.skip_unconvertible && !policy.transliterate,
            ..Skips::default()
        };
        let mut run = Run { level: *level, skips };
        self.tally.read += match (&mut source.decoder, &mut target.encoder) {
            (decoder, Encoder::Utf8(_)) => run.convert(decoder, &mut pauses[0], input, &mut self.output.stage),
            (Decoder::Utf8(_), encoder) => run.convert(encoder, &mut pauses[0], input, &mut self.output.stage),
            _ => self.run_through_utf8(&mut run, input),
        };
        self.tally.inexact += run.skips.unconvertible;
        self.tally.skipped |= run.skips.has_invalid || run.skips.unconvertible > 0 && policy.skip_invalid;
    }
}
