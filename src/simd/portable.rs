//! What any processor can do: copy ASCII a word at a time, and loop with few checks.

use super::Stage;
use super::window::mark_stops;

/// The bytes below 0x80 that a codec must look at itself.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Stops {
    /// Those that have the second byte's bits under the first's.
    Matching([u8; 2]),
    /// Those below space: escapes, shifts and line ends.
    Controls,
}

impl Stops {
    pub const NONE: Stops = Stops::Matching([0, 0x80]);
}

/// The next bytes of input.
pub type Window = [u8; 8];

/// Gives `step` one window after another. It writes at most 16 bytes and returns how many it read, or
/// changes nothing and returns `None`. Returns the sum.
#[inline(always)]
pub fn each_window(input: &[u8], out: &mut Stage, step: impl FnMut(&Window, &mut Stage) -> Option<usize>) -> usize {
    each_window_within(16, input, out, step)
}

/// The same, for a step that writes at most `most` bytes unless it checks the stage's limit itself.
#[inline(always)]
pub fn each_window_within(
    most: usize,
    input: &[u8],
    out: &mut Stage,
    mut step: impl FnMut(&Window, &mut Stage) -> Option<usize>,
) -> usize {
    let (Some(last), Some(last_length)) = (input.last_chunk::<8>(), out.limit().checked_sub(most)) else { return 0 };
    out.locally(
        #[inline(always)]
        |out| {
            let mut at = input.as_ptr();
            while at <= last.as_ptr() && out.len() <= last_length {
                // SAFETY: the limit is at most this. Knowing so, the compiler drops the stage's own checks.
                unsafe { core::hint::assert_unchecked(out.len() <= Stage::RIPE) };
                // SAFETY: `at` only moves forward from the start of the input, and is not past its last window.
                let Some(length) = step(unsafe { &*at.cast() }, out) else { break };
                at = at.wrapping_add(usize::from(length as u8));
            }
            at.addr() - input.as_ptr().addr()
        },
    )
}

/// Gives `convert` one chunk of `size` bytes after another. It writes at most 64 bytes, and returns whether
/// they are right. Returns the length of the chunks that were.
#[inline(always)]
pub fn each_chunk(
    input: &[u8],
    size: usize,
    out: &mut Stage,
    mut convert: impl FnMut(&[u8], &mut Stage) -> bool,
) -> usize {
    let (Some(last_length), mut read) = (out.limit().checked_sub(64), 0) else { return 0 };
    out.locally(
        #[inline(always)]
        |out| {
            for chunk in input.chunks_exact(size) {
                let mark = out.len();
                if mark > last_length {
                    break;
                }
                // SAFETY: as in `each_window`.
                unsafe { core::hint::assert_unchecked(mark <= Stage::RIPE) };
                if !convert(chunk, out) {
                    return out.truncate(mark);
                }
                read += size;
            }
        },
    );
    read
}

/// Gives `write` how many bytes come before the first that is not plain ASCII, and returns that.
#[inline(always)]
pub fn take_ascii(bytes: Window, stops: Stops, mut write: impl FnMut(usize)) -> usize {
    // Branches for the full word and the lone byte let the next load start before this one is classified.
    let mut take = |count| {
        write(count);
        count
    };
    match mark_stops(bytes, stops) {
        0 => take(8),
        stopped if stopped & 3 == 2 => take(1),
        stopped => take(stopped.trailing_zeros() as usize),
    }
}

/// Stages the bytes that are not high, unless any is a control below space. Returns whether it did.
#[inline(always)]
pub fn copy_all_but_high(bytes: Window, out: &mut Stage) -> bool {
    let has_control = mark_stops(bytes, Stops::Controls) != mark_stops(bytes, Stops::NONE);
    if !has_control {
        for byte in bytes {
            out.push_first([byte], byte.is_ascii().into());
        }
    }
    !has_control
}

/// Copies `from` to the start of `to`. Up to 80 bytes it takes few branches on the length, and none
/// from 16 on. `memcpy` would mispredict one for each header.
#[inline(always)]
pub fn copy_short(from: &[u8], to: &mut [u8]) {
    let (to, length) = (&mut to[..from.len()], from.len());
    match length {
        16..=80 => {
            let (last, quarter) = (length - 16, (length - 13) / 4);
            // SAFETY: each start is at most `last`.
            unsafe { copy_pieces::<16, 5>(from, to, [0, quarter, last / 2, last - quarter, last]) }
        }
        // SAFETY: likewise, at most the length less four.
        4..16 => unsafe { copy_pieces::<4, 4>(from, to, [0, length / 8 * 4, length - 4 - length / 8 * 4, length - 4]) },
        // SAFETY: likewise, less than the length.
        1..4 => unsafe { copy_pieces::<1, 3>(from, to, [0, length / 2, length - 1]) },
        0 => {}
        _ => to.copy_from_slice(from),
    }
}

/// # Safety
/// Both slices have `SIZE` bytes from each start.
#[inline(always)]
unsafe fn copy_pieces<const SIZE: usize, const N: usize>(from: &[u8], to: &mut [u8], starts: [usize; N]) {
    for start in starts {
        // SAFETY: the caller's promise. A shared and a unique slice do not overlap.
        unsafe { to.as_mut_ptr().add(start).copy_from_nonoverlapping(from.as_ptr().add(start), SIZE) }
    }
}
