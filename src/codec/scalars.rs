//! Scalars with no encoding to speak of: 32 bits each, little-endian. That is `wchar_t` on most machines,
//! and what two other charsets meet through when no kernel helps.

use super::stride::{Gate, Unicode};
use super::{Cause, Decode, Decoded, Encode};
use crate::charset::sequence::Sequence;
use crate::simd::{Stage, Stops, Window, narrow, take_ascii, widen};

#[derive(Clone, Copy)]
pub struct Scalars;

#[inline(always)]
fn first(window: &Window) -> u32 {
    u32::from_le_bytes(*window.first_chunk().expect("4 of 8"))
}

#[inline(always)]
fn is_scalar(unit: u32) -> bool {
    char::from_u32(unit).is_some()
}

impl Decode for Scalars {
    #[inline(always)]
    fn decode(&mut self, input: &[u8]) -> Decoded {
        match input.first_chunk().copied().map(u32::from_le_bytes) {
            Some(unit) if is_scalar(unit) => Decoded::Text(unit, 4),
            Some(_) => Decoded::Invalid(Cause::Malformed, 4),
            None => Decoded::Incomplete,
        }
    }
}

impl Encode for Scalars {
    #[inline(always)]
    fn encode(&mut self, scalar: u32, out: &mut Stage) -> bool {
        out.push(scalar.to_le_bytes());
        true
    }
}

impl Unicode for Scalars {
    const IS_UTF_8: bool = false;
    const GATE: Gate = Gate(!0x7F_0000_007F);
    const MOST: usize = 4;

    #[inline(always)]
    fn write_bmp(self, scalar: u16, out: &mut Stage) {
        out.push(u32::from(scalar).to_le_bytes());
    }

    #[inline(always)]
    fn write_sequence(self, sequence: &Sequence, out: &mut Stage) -> bool {
        let length = 4 * usize::from(sequence.count);
        let fits = out.len() + length <= out.limit();
        if fits {
            out.push_first(sequence.scalars, length);
        }
        fits
    }

    #[inline(always)]
    fn write_ascii(self, window: &Window, stops: Stops, out: &mut Stage) -> usize {
        if out.len() + 32 > out.limit() {
            return 0;
        }
        let mark = out.len();
        out.push(widen(*window));
        take_ascii(*window, stops, |count| out.truncate(mark + 4 * count))
    }

    #[inline(always)]
    fn read_run(self, window: &Window, input: &[u8]) -> Option<Window> {
        input.get(window.as_ptr().addr() - input.as_ptr().addr()..)?.first_chunk().map(narrow)
    }

    #[inline(always)]
    fn read_ascii(self, window: &Window) -> Option<(u8, usize)> {
        (first(window) < 0x80).then_some((first(window) as u8, 4))
    }

    #[inline(always)]
    fn read_other(self, window: &Window) -> Result<(u32, usize), usize> {
        if first(window) < 0xD800 || is_scalar(first(window)) { Ok((first(window), 4)) } else { Err(4) }
    }

    #[inline(always)]
    fn read_last(self, text: &[u8]) -> Option<u32> {
        text.last_chunk().copied().map(u32::from_le_bytes)
    }
}
