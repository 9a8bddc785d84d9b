//! Converts in bulk, to or from UTF-8: takes turns between a codec's kernel and the loop of its plain step, and ends
//! where a decision is needed.

use super::target::{Losses, Policy};
use crate::codec::{Bulk, Decoder, Encoder, Skips};
use crate::simd::Level;
use crate::stage::Stage;

/// A kernel that takes fewer bytes than this has cost more than it saved.
const WORTHWHILE: usize = 96;
/// No kernel is tried with less input or room than this.
const SHORTEST: usize = 12;
/// A kernel that stops with this much room left has not stopped for lack of it.
pub const AMPLE_ROOM: usize = 4 * 64;
/// How many bytes go by steps after each number of failures in a row.
const PAUSES: [u16; 7] = [1, 1, 16, 64, 256, 1024, 4096];
/// An input limit of 2 to this power is more than fills a stage.
const NO_INPUT_LIMIT: u8 = 16;

/// When to try a kernel next. It outlives a call, so that text which the kernel keeps refusing costs little however
/// it is cut. It never changes a result.
#[derive(Clone, Copy)]
pub struct Pause {
    /// How many more bytes go by steps.
    left: u16,
    failures: u8,
    /// A kernel gets at most 2 to this power of bytes, since all that it reads past a stop is wasted.
    input_limit: u8,
}

impl Pause {
    pub const NONE: Pause = Pause { left: 0, failures: 0, input_limit: NO_INPUT_LIMIT };

    #[inline(always)]
    pub fn is_over(&self) -> bool {
        self.left == 0
    }

    /// Starts a pause after a kernel has stopped at something, having taken this much and left that much.
    #[inline(always)]
    pub fn note_stop(&mut self, taken: usize, rest: usize, out: &Stage) {
        // Input or room that is used up says nothing against the kernel.
        if rest < SHORTEST || out.room_left() < AMPLE_ROOM {
            return;
        }
        self.failures = if taken < WORTHWHILE { self.failures.min(PAUSES.len() as u8 - 2) + 1 } else { 0 };
        self.left = PAUSES[usize::from(self.failures)];
        self.input_limit = (4 * taken.clamp(64, 1024)).ilog2() as u8;
    }
}

/// What bulk conversion needs besides a codec. Each method converts a prefix of `input`, and returns its length. It
/// may end just because `out` needs a flush.
pub struct Turns<'a> {
    pub level: Level,
    pub pause: &'a mut Pause,
    pub policy: &'a Policy,
    pub losses: &'a mut Losses,
}

impl Turns<'_> {
    /// Converts to UTF-8. For `stops_at_sequences`, see [`Skips`].
    #[inline(never)]
    pub fn decode(&mut self, decoder: &mut Decoder, stops_at_sequences: bool, input: &[u8], out: &mut Stage) -> usize {
        self.convert(
            decoder,
            input,
            out,
            #[inline(always)]
            |decoder, policy, losses, (input, goal, out)| {
                let skips = &mut Skips { allows_invalid: policy.skip_invalid, stops_at_sequences, ..Skips::default() };
                let taken = decoder.by_steps(skips, input, goal, out);
                losses.skipped |= skips.has_invalid;
                taken
            },
        )
    }

    /// Converts from UTF-8.
    #[inline(never)]
    pub fn encode(&mut self, encoder: &mut Encoder, input: &[u8], out: &mut Stage) -> usize {
        self.convert(
            encoder,
            input,
            out,
            #[inline(always)]
            |encoder, policy, losses, (input, goal, out)| {
                // Which characters an encoder has does not depend on its state, so a copy can choose the stand-ins.
                let copy = *encoder;
                let stand_in = |scalar| policy.ascii_stand_in(scalar, &copy);
                let skips = &mut Skips {
                    allows_invalid: policy.skip_invalid,
                    allows_unconvertible: policy.skip_unconvertible && !policy.transliterate,
                    stand_in: if policy.transliterate { Some(&stand_in) } else { None },
                    ..Skips::default()
                };
                let taken = encoder.by_steps(skips, input, goal, out);
                let has_dropped = skips.allows_unconvertible && skips.unconvertible > 0;
                losses.inexact += skips.unconvertible;
                losses.skipped |= skips.has_invalid || has_dropped && policy.skip_invalid;
                taken
            },
        )
    }

    #[inline(always)]
    fn convert<C: Bulk>(
        &mut self,
        codec: &mut C,
        input: &[u8],
        out: &mut Stage,
        by_steps: impl Fn(&mut C, &Policy, &mut Losses, (&[u8], usize, &mut Stage)) -> usize,
    ) -> usize {
        let (pause, mut rest) = (&mut *self.pause, input);
        while !rest.is_empty() && !out.needs_flush() {
            if pause.is_over() && rest.len() >= SHORTEST && out.room_left() >= SHORTEST {
                let offered = rest.len().min(1 << pause.input_limit);
                let taken = codec.by_kernel(self.level, &rest[..offered], out);
                if taken == rest.len() {
                    return input.len();
                }
                rest = &rest[taken..];
                if out.needs_flush() {
                    break;
                }
                if taken >= WORTHWHILE && offered - taken < SHORTEST {
                    pause.input_limit = NO_INPUT_LIMIT.min(pause.input_limit + 1);
                    continue;
                }
                pause.note_stop(taken, rest.len(), out);
            }
            let goal = if pause.is_over() { rest.len() } else { rest.len().min(pause.left.into()) };
            let taken = by_steps(codec, self.policy, self.losses, (rest, goal, out));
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
