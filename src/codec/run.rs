//! Bulk conversion to and from UTF-8. A run takes turns between a codec's vector kernel and its
//! strides and plain steps, and stops at anything that needs a decision.

use super::stride::{Skips, Window, decode_step, encode_step};
use super::{Decode, Encode};
use crate::simd::{Effort, LONGEST_LOOKAHEAD, Level, Stage};

/// A kernel that takes fewer bytes than this has cost more than it saved.
const WORTHWHILE: usize = 24;
/// No kernel is tried on less input than this.
const SHORTEST: usize = 8;
const LONGEST_PAUSE: u16 = 2048;

/// When to try the kernel next. It outlives a call, so that text which the kernel keeps refusing
/// costs little however it is cut. It never changes a result.
#[derive(Clone, Copy)]
pub struct Pace {
    /// Bytes to convert by steps first.
    owed: u16,
    pause: u16,
    lookahead: u16,
}

impl Pace {
    pub const INITIAL: Pace = Pace { owed: 0, pause: 0, lookahead: 256 };
}

/// The settings of a run, and what it skipped.
#[derive(Clone, Copy)]
pub struct Run {
    pub level: Level,
    pub pace: Pace,
    pub skips: Skips,
}

/// Converts a prefix of `input` to UTF-8, and returns its length.
#[inline(never)]
pub fn decode(decoder: &mut impl Decode, run: &mut Run, input: &[u8], out: &mut Stage) -> usize {
    alternate::<_, Decoding>(decoder, run, input, out)
}

/// Converts a prefix of `input` from UTF-8, and returns its length.
#[inline(never)]
pub fn encode(encoder: &mut impl Encode, run: &mut Run, input: &[u8], out: &mut Stage) -> usize {
    alternate::<_, Encoding>(encoder, run, input, out)
}

/// One of the two directions.
trait Way<C> {
    fn vector(codec: &mut C, effort: Effort, input: &[u8], out: &mut Stage) -> usize;
    fn strides(codec: &mut C, skips: &mut Skips, input: &[u8], out: &mut Stage) -> usize;
    /// Converts or skips one thing, and returns its length. On `None` the caller undoes it.
    fn step(codec: &mut C, skips: &mut Skips, input: &[u8], out: &mut Stage) -> Option<usize>;
}

struct Decoding;

impl<C: Decode> Way<C> for Decoding {
    fn vector(codec: &mut C, effort: Effort, input: &[u8], out: &mut Stage) -> usize {
        codec.vector(effort, input, out)
    }

    #[inline(always)]
    fn strides(codec: &mut C, skips: &mut Skips, input: &[u8], out: &mut Stage) -> usize {
        codec.strides(skips, input, out)
    }

    #[inline(always)]
    fn step(codec: &mut C, skips: &mut Skips, input: &[u8], out: &mut Stage) -> Option<usize> {
        decode_step(codec, skips, input, out)
    }
}

struct Encoding;

impl<C: Encode> Way<C> for Encoding {
    fn vector(codec: &mut C, effort: Effort, input: &[u8], out: &mut Stage) -> usize {
        codec.vector(effort, input, out)
    }

    #[inline(always)]
    fn strides(codec: &mut C, skips: &mut Skips, input: &[u8], out: &mut Stage) -> usize {
        codec.strides(skips, input, out)
    }

    #[inline(always)]
    fn step(codec: &mut C, skips: &mut Skips, input: &[u8], out: &mut Stage) -> Option<usize> {
        encode_step(codec, skips, input, out)
    }
}

#[inline(always)]
fn alternate<C: Copy, W: Way<C>>(codec: &mut C, run: &mut Run, input: &[u8], out: &mut Stage) -> usize {
    let mut read = 0;
    while read < input.len() {
        let left = input.len() - read;
        if run.pace.owed == 0 && left >= SHORTEST && run.level != Level::PORTABLE {
            let taken = W::vector(
                codec,
                Effort { level: run.level, lookahead: run.pace.lookahead.into() },
                &input[read..],
                out,
            );
            run.pace.lookahead = (2 * taken).clamp(64, LONGEST_LOOKAHEAD) as u16;
            read += taken;
            if taken == left || out.is_ripe() {
                break;
            }
            let pause = if taken < WORTHWHILE { (2 * run.pace.pause + 4).min(LONGEST_PAUSE) } else { 0 };
            (run.pace.owed, run.pace.pause) = (pause.max(1), pause);
        }
        let goal = if run.pace.owed == 0 { left } else { run.pace.owed.into() };
        let (taken, is_stopped) = steps::<C, W>(codec, run, &input[read..], goal, out);
        read += taken;
        // A stop counts as a byte, so that a caller who steps over bad input gets the kernel back.
        run.pace.owed = usize::from(run.pace.owed).saturating_sub(taken + 1) as u16;
        if is_stopped {
            break;
        }
    }
    read
}

/// Converts at least `goal` bytes by plain steps. Returns how many, and whether the run must end.
#[inline(never)]
fn steps<C: Copy, W: Way<C>>(
    codec: &mut C,
    run: &mut Run,
    input: &[u8],
    goal: usize,
    out: &mut Stage,
) -> (usize, bool) {
    let (goal, limit, mut read) = (goal.min(input.len()), out.limit(), 0);
    let windows = &input[..input.len().min(goal + size_of::<Window>() - 1)];
    // A local copy stays in registers.
    let mut skips = run.skips;
    let is_stopped = loop {
        read += W::strides(codec, &mut skips, &windows[read..], out);
        if read >= goal {
            break false;
        }
        let (before, mark) = (*codec, out.len());
        match W::step(codec, &mut skips, &input[read..], out) {
            Some(length) if out.len() <= limit => read += length,
            _ => {
                *codec = before;
                out.truncate(mark);
                break true;
            }
        }
        if read >= goal {
            break false;
        }
    };
    run.skips = skips;
    (read, is_stopped)
}
