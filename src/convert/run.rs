//! Converts in bulk, to or from UTF-8. A run takes turns between a codec's kernel and the loop of its plain step,
//! and ends where a decision is needed.

use super::Converter;
use super::step::Call;
use crate::codec::{Bulk, Decoder, Encoder, Skips};
use crate::simd::Level;
use crate::stage::Stage;

/// A kernel that takes fewer bytes than this has cost more than it saved.
const WORTHWHILE: usize = 48;
/// No kernel is tried with less input or room than this.
pub const SHORTEST: usize = 12;
/// How many bytes go by steps after each number of failures in a row.
const PAUSES: [u16; 7] = [1, 1, 16, 64, 256, 1024, 4096];

/// When to try a kernel next. It outlives a call, so that text which the kernel keeps refusing costs little however
/// it is cut. It never changes a result.
#[derive(Clone, Copy)]
pub struct Pause {
    left: u16,
    failures: u8,
}

impl Pause {
    pub const NONE: Pause = Pause { left: 0, failures: 0 };

    /// Starts after a kernel has stopped at something, having taken this much.
    #[inline(always)]
    fn start(&mut self, taken: usize) {
        self.failures = if taken < WORTHWHILE { self.failures.min(PAUSES.len() as u8 - 2) + 1 } else { 0 };
        self.left = PAUSES[usize::from(self.failures)];
    }
}

/// The settings of a run, and what it learnt.
#[derive(Clone, Copy)]
pub struct Run {
    pub level: Level,
    pub pause: Pause,
    pub skips: Skips,
}

impl Run {
    /// Converts a prefix of `input`, and returns its length. It may end just because `out` is ripe.
    #[inline(never)]
    pub fn convert(&mut self, codec: &mut impl Bulk, input: &[u8], out: &mut Stage) -> usize {
        let mut rest = input;
        while !rest.is_empty() && !out.is_ripe() {
            if self.pause.left == 0 && rest.len().min(out.room_left()) >= SHORTEST {
                let taken = codec.run_kernel(self.level, rest, out);
                rest = &rest[taken..];
                if rest.is_empty() || out.is_ripe() {
                    break;
                }
                // Input or room that runs out says nothing against the kernel.
                if rest.len() >= SHORTEST && out.room_left() >= 4 * 64 {
                    self.pause.start(taken);
                }
            }
            let goal = if self.pause.left == 0 { rest.len() } else { rest.len().min(self.pause.left.into()) };
            let taken = codec.run_steps(&mut self.skips, rest, goal, out);
            rest = &rest[taken..];
            // A stop counts as a byte, so that a caller who steps over bad input gets the kernel back.
            self.pause.left = usize::from(self.pause.left).saturating_sub(taken + 1) as u16;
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
        let mut run = Run { level: *level, pause: pauses[0], skips };
        self.tally.read += match (&mut source.decoder, &mut target.encoder) {
            (decoder, Encoder::Utf8(_)) => run.convert(decoder, input, &mut self.output.stage),
            (Decoder::Utf8(_), encoder) => run.convert(encoder, input, &mut self.output.stage),
            _ => self.run_through_utf8(&mut run, input),
        };
        self.converter.pauses[0] = run.pause;
        self.tally.inexact += run.skips.unconvertible;
        self.tally.skipped |= run.skips.has_invalid || run.skips.unconvertible > 0 && policy.skip_invalid;
    }
}
