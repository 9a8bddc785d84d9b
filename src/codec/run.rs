//! Bulk conversion to and from UTF-8. A run takes turns between a codec's vector kernel and a tight
//! loop over its plain step, and stops at anything that needs a decision.

use super::utf8::Utf8;
use super::{Decode, Decoded, ESC, Encode, is_tag};
use crate::charset::sequence::is_sequence;
use crate::simd::{Effort, LONGEST_LOOKAHEAD, Level, Stage, Stops, copy_ascii};

/// A kernel that takes fewer bytes than this has cost more than it saved.
const WORTHWHILE: usize = 24;
/// No kernel is tried on less input than this.
const SHORTEST: usize = 8;
/// What [`strides`] shows a step.
const WINDOW: usize = 8;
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
    pub skip_invalid: bool,
    pub skip_unconvertible: bool,
    pub skipped_invalid: bool,
    pub skipped_unconvertible: usize,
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
    const STRIDES: bool;

    fn vector(codec: &mut C, effort: Effort, input: &[u8], out: &mut Stage) -> usize;
    fn plain(codec: &C) -> Option<Stops>;
    /// Converts or skips one thing, and returns its length. On `None` it has written nothing.
    fn step(codec: &mut C, run: &mut Run, input: &[u8], out: &mut Stage) -> Option<usize>;
}

struct Decoding;

impl<C: Decode> Way<C> for Decoding {
    const STRIDES: bool = C::STRIDES;

    fn vector(codec: &mut C, effort: Effort, input: &[u8], out: &mut Stage) -> usize {
        codec.vector(effort, input, out)
    }

    #[inline(always)]
    fn plain(codec: &C) -> Option<Stops> {
        codec.plain()
    }

    #[inline(always)]
    fn step(codec: &mut C, run: &mut Run, input: &[u8], out: &mut Stage) -> Option<usize> {
        match codec.decode(input) {
            Decoded::Text(scalar, length) if !is_sequence(scalar) => Utf8.encode(scalar, out).then_some(length),
            Decoded::Shift(length) => Some(length),
            Decoded::Invalid(_, length) if run.skip_invalid => {
                run.skipped_invalid = true;
                Some(length)
            }
            _ => None,
        }
    }
}

struct Encoding;

impl<C: Encode> Way<C> for Encoding {
    const STRIDES: bool = C::STRIDES;

    fn vector(codec: &mut C, effort: Effort, input: &[u8], out: &mut Stage) -> usize {
        codec.vector(effort, input, out)
    }

    #[inline(always)]
    fn plain(codec: &C) -> Option<Stops> {
        codec.plain()
    }

    #[inline(always)]
    fn step(codec: &mut C, run: &mut Run, input: &[u8], out: &mut Stage) -> Option<usize> {
        match Utf8.decode(input) {
            Decoded::Text(scalar, length) if codec.encode(scalar, out) => Some(length),
            Decoded::Text(scalar, length) if run.skip_unconvertible => {
                run.skipped_unconvertible += usize::from(!is_tag(scalar));
                Some(length)
            }
            Decoded::Invalid(_, length) if run.skip_invalid => {
                run.skipped_invalid = true;
                Some(length)
            }
            _ => None,
        }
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
    if W::STRIDES && input.len() >= WINDOW {
        let is_stopped;
        (read, is_stopped) = strides::<C, W>(codec, run, input, goal, out);
        if is_stopped {
            return (read, true);
        }
    }
    while read < goal {
        let (rest, before, mark) = (&input[read..], *codec, out.len());
        if let Some(&word) = rest.first_chunk()
            && mark + WINDOW <= limit
            && let copied @ 1.. = copy_plain::<C, W>(codec, word, out)
        {
            read += copied;
            continue;
        }
        match W::step(codec, run, rest, out) {
            Some(length) if out.len() <= limit => read += length,
            _ => {
                *codec = before;
                out.truncate(mark);
                return (read, true);
            }
        }
    }
    (read, false)
}

/// The same, but only while both buffers are far from their ends. A step then sees a fixed length and
/// cannot overflow, so it compiles without checks and needs no way back.
#[inline(never)]
fn strides<C: Copy, W: Way<C>>(
    codec: &mut C,
    run: &mut Run,
    input: &[u8],
    goal: usize,
    out: &mut Stage,
) -> (usize, bool) {
    let (Some(last_start), Some(last_length)) = (input.len().checked_sub(WINDOW), out.limit().checked_sub(16)) else {
        return (0, false);
    };
    // Local copies, so that the loop keeps them in registers.
    let (mut state, mut settings, end) = (*codec, *run, goal.min(last_start + 1));
    let result = out.locally(
        #[inline(always)]
        |out| {
            let mut read = 0;
            while read < end && out.len() <= last_length {
                let Some(window) = input[read..].first_chunk::<WINDOW>() else { break };
                read += match copy_plain::<C, W>(&state, *window, out) {
                    0 if let Some(length) = W::step(&mut state, &mut settings, window, out) => length,
                    0 => return (read, true),
                    copied => copied,
                };
            }
            (read, false)
        },
    );
    *codec = state;
    (run.skipped_invalid, run.skipped_unconvertible) = (settings.skipped_invalid, settings.skipped_unconvertible);
    result
}

/// Copies the ASCII that a window starts with, and returns its length.
#[inline(always)]
fn copy_plain<C, W: Way<C>>(codec: &C, window: [u8; WINDOW], out: &mut Stage) -> usize {
    if !window[0].is_ascii() || window[0] == ESC {
        return 0;
    }
    W::plain(codec).map_or(0, |stops| copy_ascii(window, stops, out))
}
