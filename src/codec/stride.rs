//! Tight loops over the common cases of a plain step, for text that no kernel takes. They work only
//! while both buffers are far from their ends, so they need no checks and no way back.

use super::utf8::Utf8;
use super::{Decode, Decoded, Encode, is_tag};
use crate::charset::sequence::is_sequence;
use crate::simd::{Stage, Stops, copy_ascii};

/// The next bytes of input.
pub type Window = [u8; 8];

/// What may be skipped, and what was.
#[derive(Clone, Copy)]
pub struct Skips {
    pub allows_invalid: bool,
    pub allows_unconvertible: bool,
    pub has_invalid: bool,
    pub unconvertible: usize,
}

impl Skips {
    /// Skips this many invalid bytes, if that is allowed.
    #[inline(always)]
    pub fn invalid(&mut self, length: usize) -> Option<usize> {
        self.allows_invalid.then(|| {
            self.has_invalid = true;
            length
        })
    }

    /// Skips a scalar of this many bytes that the target lacks, if that is allowed.
    #[inline(always)]
    pub fn unconvertible(&mut self, scalar: u32, length: usize) -> Option<usize> {
        self.allows_unconvertible.then(|| {
            self.unconvertible += usize::from(!is_tag(scalar));
            length
        })
    }
}

/// Gives `step` one window after another. It writes at most 16 bytes and returns how many it read, or
/// changes nothing and returns `None`. Returns the sum.
#[inline(always)]
pub fn each_window(input: &[u8], out: &mut Stage, mut step: impl FnMut(&Window, &mut Stage) -> Option<usize>) -> usize {
    let Some(last_length) = out.limit().checked_sub(16) else { return 0 };
    out.locally(
        #[inline(always)]
        |out| {
            let mut rest = input;
            while let Some(window) = rest.first_chunk()
                && out.len() <= last_length
                && let Some(length) = step(window, out)
            {
                rest = &rest[length..];
            }
            input.len() - rest.len()
        },
    )
}

/// Copies the ASCII that a window starts with, if any stands for itself.
#[inline(always)]
pub fn copy_plain(window: &Window, stops: Option<Stops>, out: &mut Stage) -> Option<usize> {
    if !window[0].is_ascii() {
        return None;
    }
    Some(copy_ascii(*window, stops?, out)).filter(|&copied| copied > 0)
}

/// One plain step from UTF-8.
#[inline(always)]
pub fn encode_step(encoder: &mut impl Encode, skips: &mut Skips, input: &[u8], out: &mut Stage) -> Option<usize> {
    match Utf8.decode(input) {
        Decoded::Text(scalar, length) if encoder.encode(scalar, out) => Some(length),
        Decoded::Text(scalar, length) => skips.unconvertible(scalar, length),
        Decoded::Invalid(_, length) => skips.invalid(length),
        _ => None,
    }
}

/// One plain step to UTF-8.
#[inline(always)]
pub fn decode_step(decoder: &mut impl Decode, skips: &mut Skips, input: &[u8], out: &mut Stage) -> Option<usize> {
    match decoder.decode(input) {
        Decoded::Text(scalar, length) if !is_sequence(scalar) => Utf8.encode(scalar, out).then_some(length),
        Decoded::Shift(length) => Some(length),
        Decoded::Invalid(_, length) => skips.invalid(length),
        _ => None,
    }
}
