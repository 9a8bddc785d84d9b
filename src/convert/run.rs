//! Bulk conversion to and from a form of Unicode. A run takes turns between a codec's vector kernel and its
//! strides and plain steps, and stops at an error that the policy has no remedy for.

use super::Target;
use super::target::Remedy;
use crate::codec::stride::{Skips, Unicode, pass_on};
use crate::codec::{Decoded, Decoder, Encoder, Scalars, Utf8};
use crate::simd::{Effort, LONGEST_LOOKAHEAD, Level, Stage, Window};

/// A kernel that takes fewer bytes than this has cost more than it saved.
const WORTHWHILE: usize = 96;
/// The same in units, between forms of Unicode, whose kernels load no table and read nothing ahead.
const WORTHWHILE_FOR_UNICODE: usize = 40;
/// No kernel is tried on less input than this.
const SHORTEST: usize = 8;
/// The pause after each number of failures in a row.
const PAUSES: [u16; 7] = [0, 8, 40, 168, 680, 2728, 8192];
/// Real text often has this many: a no-break space on each side of a number.
const USUAL_FAILURES: u8 = 2;
/// How many bytes go by steps between two tries of chunks, after each number of failures.
const STRETCHES: [u16; 4] = [64, 256, 1024, 4096];

/// When to try the kernel next. It outlives a call, so that text which the kernel keeps refusing
/// costs little however it is cut. It never changes a result.
#[derive(Clone, Copy)]
pub struct Pace {
    /// Bytes to convert by steps first.
    owed: u16,
    lookahead: u16,
    /// The kernel's failures in a row, and those of chunks.
    failures: u8,
    chunk_failures: u8,
}

impl Pace {
    pub const INITIAL: Pace = Pace { owed: 0, lookahead: 256, failures: 0, chunk_failures: 0 };

    #[inline(always)]
    fn pause(self) -> u16 {
        PAUSES[usize::from(self.failures).min(PAUSES.len() - 1)]
    }

    /// Learns from how much chunks took. Returns how many bytes are to go by steps.
    #[inline(always)]
    fn note_chunks(&mut self, taken: usize) -> usize {
        let failures = if taken >= WORTHWHILE { 0 } else { self.chunk_failures };
        self.chunk_failures = failures.saturating_add(1);
        STRETCHES[usize::from(failures).min(STRETCHES.len() - 1)].into()
    }

    /// Learns from how much a kernel took. Unless it was cut short, it stopped at something that needs a step. If it
    /// was, less is enough, or short calls would never end a pause.
    #[inline(always)]
    fn note(&mut self, taken: usize, worthwhile: usize, is_cut_short: bool) {
        let reached = (2 * taken).clamp(64, LONGEST_LOOKAHEAD) as u16;
        if taken >= worthwhile / if is_cut_short { 3 } else { 1 } {
            self.failures = 0;
        }
        if is_cut_short {
            self.lookahead = self.lookahead.max(reached);
            return;
        }
        if taken < worthwhile {
            self.failures = self.failures.saturating_add(1);
        }
        (self.lookahead, self.owed) = (reached, self.pause().max(1));
    }

    /// Whether the kernel's last three tries failed.
    #[inline]
    fn keeps_failing(self) -> bool {
        self.failures > USUAL_FAILURES
    }

    /// How many bytes the kernel's next try is away, if it keeps failing.
    #[inline]
    pub fn pause_left(self) -> usize {
        if self.keeps_failing() { self.owed.into() } else { 0 }
    }

    /// Starts that pause again.
    #[inline]
    pub fn prolong(&mut self) {
        if self.keeps_failing() {
            self.owed = self.pause();
        }
    }

    /// Notes bytes that went by without the kernel. A stop counts as one, so that a caller who steps over bad
    /// input gets the kernel back.
    #[inline]
    pub fn pass(&mut self, taken: usize) {
        self.owed = usize::from(self.owed).saturating_sub(taken + 1) as u16;
    }
}

/// The settings of a run, and what it skipped or replaced.
#[derive(Clone, Copy)]
pub struct Run {
    pub level: Level,
    pub pace: Pace,
    /// Whether to end as soon as the kernel keeps failing.
    pub needs_kernel: bool,
    pub skips: Skips,
    pub stand_ins: usize,
}

/// A decoder, which converts to a form of Unicode, or a target, which converts from one. Kernels have only
/// UTF-8, and chunks only scalars.
pub trait Half {
    /// How many bytes its kernel must take to be of use.
    fn worthwhile(&self) -> usize;
    fn vector(&mut self, effort: Effort, skips: &mut Skips, input: &[u8], out: &mut Stage) -> usize;
    fn chunks(&mut self, level: Level, skips: &mut Skips, input: &[u8], out: &mut Stage) -> usize;
    fn strides(&mut self, form: impl Unicode, skips: &mut Skips, input: &[u8], out: &mut Stage) -> usize;
    /// Converts, skips or replaces one thing within the stage's limit and returns its length, or changes nothing.
    fn step(&mut self, form: impl Unicode, run: &mut Run, input: &[u8], out: &mut Stage) -> Option<usize>;
}

impl Half for Decoder {
    #[inline(always)]
    fn worthwhile(&self) -> usize {
        if matches!(self, Decoder::Utf8(_) | Decoder::Units(_)) {
            WORTHWHILE_FOR_UNICODE * self.unit()
        } else {
            WORTHWHILE
        }
    }

    #[inline(always)]
    fn vector(&mut self, effort: Effort, _: &mut Skips, input: &[u8], out: &mut Stage) -> usize {
        Decoder::vector(self, effort, input, out)
    }

    #[inline(always)]
    fn chunks(&mut self, level: Level, skips: &mut Skips, input: &[u8], out: &mut Stage) -> usize {
        Decoder::chunks(self, level, skips, input, out)
    }

    #[inline(always)]
    fn strides(&mut self, form: impl Unicode, skips: &mut Skips, input: &[u8], out: &mut Stage) -> usize {
        Decoder::strides(self, form, skips, input, out)
    }

    #[inline(always)]
    fn step(&mut self, mut form: impl Unicode, run: &mut Run, input: &[u8], out: &mut Stage) -> Option<usize> {
        if run.skips.obstacle.is_some() {
            return None;
        }
        attempt(self, out, |decoder, out| pass_on(decoder.decode(input), &mut form, &mut run.skips, out))
    }
}

impl Half for Target {
    #[inline(always)]
    fn worthwhile(&self) -> usize {
        if matches!(self.encoder, Encoder::Units(_)) { WORTHWHILE_FOR_UNICODE } else { WORTHWHILE }
    }

    #[inline(always)]
    fn vector(&mut self, effort: Effort, skips: &mut Skips, input: &[u8], out: &mut Stage) -> usize {
        self.encoder.vector(effort, skips, input, out)
    }

    #[inline(always)]
    fn chunks(&mut self, level: Level, skips: &mut Skips, input: &[u8], out: &mut Stage) -> usize {
        self.encoder.chunks(level, skips, input, out)
    }

    #[inline(always)]
    fn strides(&mut self, form: impl Unicode, skips: &mut Skips, input: &[u8], out: &mut Stage) -> usize {
        self.encoder.strides(form, skips, input, out)
    }

    #[inline(always)]
    fn step(&mut self, mut form: impl Unicode, run: &mut Run, input: &[u8], out: &mut Stage) -> Option<usize> {
        let (scalar, length) = match run.skips.obstacle {
            Some(Decoded::Text(scalar, length)) => (scalar, length),
            Some(_) => return None,
            None => match form.decode(input) {
                Decoded::Text(scalar, length) => {
                    if attempt(&mut self.encoder, out, |encoder, out| Some(encoder.encode(scalar, out)))? {
                        return Some(length);
                    }
                    (scalar, length)
                }
                other => return pass_on(other, &mut form, &mut run.skips, out),
            },
        };
        match self.remedy(scalar, false)? {
            Remedy::Overlook => {}
            Remedy::Skip => run.skips.unconvertible += 1,
            Remedy::StandIn(spelling) => {
                attempt(&mut self.encoder, out, |encoder, out| {
                    spelling.write(encoder, out);
                    Some(())
                })?;
                run.stand_ins += 1;
            }
        }
        Some(length)
    }
}

/// Undoes `write` if it fails, or passes the stage's limit.
#[inline(always)]
fn attempt<C: Copy, T>(
    codec: &mut C,
    out: &mut Stage,
    write: impl FnOnce(&mut C, &mut Stage) -> Option<T>,
) -> Option<T> {
    let (before, mark) = (*codec, out.len());
    let result = write(codec, out).filter(|_| out.len() <= out.limit());
    if result.is_none() {
        *codec = before;
        out.truncate(mark);
    }
    result
}

impl Run {
    /// Converts a prefix of `input`, to or from UTF-8, and returns its length.
    #[inline(never)]
    pub fn convert(&mut self, half: &mut impl Half, input: &[u8], out: &mut Stage) -> usize {
        let mut read = 0;
        while read < input.len() {
            let left = input.len() - read;
            if self.pace.owed == 0 && left >= SHORTEST && self.level != Level::PORTABLE {
                let effort = Effort { level: self.level, lookahead: self.pace.lookahead.into() };
                let taken = half.vector(effort, &mut self.skips, &input[read..], out);
                read += taken;
                // Input or room that runs out says nothing against the kernel.
                let is_cut_short = left - taken < SHORTEST || out.is_ripe() || out.len() + WORTHWHILE > out.room();
                self.pace.note(taken, half.worthwhile(), is_cut_short);
                if taken == left || out.is_ripe() || self.needs_kernel && self.pace.pause_left() > 0 {
                    break;
                }
            }
            let goal = if self.pace.owed == 0 { left } else { self.pace.owed.into() };
            let (taken, is_stopped) = self.steps(half, Utf8, &input[read..], goal, out);
            read += taken;
            self.pace.pass(taken);
            if is_stopped {
                break;
            }
        }
        read
    }

    /// [`Run::steps`] to or from scalars, in turns with chunks.
    #[inline(never)]
    pub fn convert_scalars(
        &mut self,
        half: &mut impl Half,
        input: &[u8],
        goal: usize,
        out: &mut Stage,
    ) -> (usize, bool) {
        let (goal, mut read) = (goal.min(input.len()), 0);
        loop {
            let chunked = half.chunks(self.level, &mut self.skips, &input[read..goal], out);
            let stretch = self.pace.note_chunks(chunked);
            read += chunked;
            let (taken, is_stopped) = self.steps(half, Scalars, &input[read..], (goal - read).min(stretch), out);
            read += taken;
            if is_stopped || read >= goal {
                return (read, is_stopped);
            }
        }
    }

    /// Converts at least `goal` bytes without a kernel. Returns how many, and whether the run must end.
    #[inline(always)]
    fn steps(
        &mut self,
        half: &mut impl Half,
        form: impl Unicode,
        input: &[u8],
        goal: usize,
        out: &mut Stage,
    ) -> (usize, bool) {
        let (goal, mut read) = (goal.min(input.len()), 0);
        let windows = &input[..input.len().min(goal + size_of::<Window>() - 1)];
        while read < goal {
            self.skips.obstacle = None;
            read += half.strides(form, &mut self.skips, &windows[read..], out);
            if read < goal {
                let Some(length) = half.step(form, self, &input[read..], out) else { return (read, true) };
                read += length;
            }
        }
        (read, false)
    }
}
