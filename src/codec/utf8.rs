//! UTF-8 (RFC 3629), which is also what any two other charsets meet through.

use super::stride::{Skips, Unicode, starts_run};
use super::{Cause, Decode, Decoded, Encode};
use crate::simd::{Runner, Stage, Stops, Window, each_window, job, take_ascii};

#[derive(Clone, Copy)]
pub struct Utf8;

/// The scalar and length of the character of several bytes that these start with, if they do.
#[inline(always)]
fn read_long(bytes: [u8; 4]) -> Option<(u32, usize)> {
    let word = u32::from_le_bytes(bytes);
    if word & 0xC0_C0F0 == 0x80_80E0 {
        let scalar = (word & 0xF) << 12 | word >> 2 & 0xFC0 | word >> 16 & 0x3F;
        // Neither overlong nor a surrogate.
        (0x0800_0001 >> (scalar >> 11) & 1 == 0).then_some((scalar, 3))
    } else if word & 0xC000 != 0x8000 || bytes[0] < 0xC2 {
        None
    } else if bytes[0] < 0xE0 {
        Some(((word & 0x1F) << 6 | word >> 8 & 0x3F, 2))
    } else if word & 0xC0C0_00F8 == 0x8080_00F0 {
        let scalar = (word & 7) << 18 | word << 4 & 0x3_F000 | word >> 10 & 0xFC0 | word >> 24 & 0x3F;
        matches!(scalar, 0x1_0000..0x11_0000).then_some((scalar, 4))
    } else {
        None
    }
}

/// How much of an input that [`read_long`] refuses is bad: its first byte, and what validly follows
/// that by Unicode's table 3-7.
#[inline(always)]
fn valid_prefix(input: &[u8]) -> usize {
    let (lead @ 0xE0..0xF5, Some(second @ 0x80..0xC0)) = (input[0], input.get(1).copied()) else { return 1 };
    if lead < 0xF0 {
        return if lead == if second < 0xA0 { 0xE0 } else { 0xED } { 1 } else { 2 };
    }
    match (lead, second < 0x90, input.get(2)) {
        (0xF0, true, _) | (0xF4, false, _) => 1,
        (.., Some(0x80..0xC0)) => 3,
        _ => 2,
    }
}

impl Unicode for Utf8 {
    const IS_UTF_8: bool = true;

    #[inline(always)]
    fn write_bmp(self, scalar: u16, out: &mut Stage) {
        let c = u32::from(scalar);
        if c < 0x80 {
            out.push([c as u8]);
        } else if c < 0x800 {
            out.push_first((0x80C0 | c >> 6 | (c & 0x3F) << 8).to_le_bytes(), 2);
        } else {
            out.push_first((0x80_80E0 | c >> 12 | c << 2 & 0x3F00 | (c & 0x3F) << 16).to_le_bytes(), 3);
        }
    }

    #[inline(always)]
    fn write_ascii(self, window: &Window, stops: Stops, out: &mut Stage) -> usize {
        take_ascii(*window, stops, |count| out.push_first(*window, count))
    }

    #[inline(always)]
    fn read_run(self, window: &Window, _: &[u8]) -> Option<Window> {
        starts_run(window).then_some(*window)
    }

    #[inline(always)]
    fn read_ascii(self, window: &Window) -> Option<(u8, usize)> {
        window[0].is_ascii().then_some((window[0], 1))
    }

    #[inline(always)]
    fn read_other(self, window: &Window) -> Option<(u32, usize)> {
        read_long(*window.first_chunk()?)
    }

    #[inline(always)]
    fn read_invalid(self, window: &Window) -> usize {
        valid_prefix(window)
    }
}

impl Decode for Utf8 {
    #[inline(always)]
    fn decode(&mut self, input: &[u8]) -> Decoded {
        if input[0].is_ascii() {
            return Decoded::Text(input[0].into(), 1);
        }
        let padded = || core::array::from_fn(|at| input.get(at).copied().unwrap_or(0));
        match read_long(input.first_chunk().copied().unwrap_or_else(padded)) {
            Some((scalar, length)) => Decoded::Text(scalar, length),
            None => match valid_prefix(input) {
                length if length == input.len() && matches!(input[0], 0xC2..0xF5) => Decoded::Incomplete,
                length => Decoded::Invalid(Cause::Malformed, length),
            },
        }
    }

    /// Valid text needs only to be copied. Any other target reads UTF-8 itself.
    #[inline(never)]
    fn strides<U: Unicode>(&mut self, _: U, skips: &mut Skips, input: &[u8], out: &mut Stage) -> usize {
        each_window(
            input,
            out,
            #[inline(always)]
            |window, out| match window[0] {
                ..0x80 => Some(Utf8.write_ascii(window, Stops::NONE, out)),
                _ if let Some((_, length)) = read_long(*window.first_chunk()?) => {
                    out.push_first(*window, length);
                    Some(length)
                }
                _ => skips.invalid(Cause::Malformed, valid_prefix(window)),
            },
        )
    }

    #[inline(always)]
    fn vector(&mut self, runner: impl Runner, input: &[u8], out: &mut Stage) -> usize {
        runner.run(&mut job::CopyUtf8, input, out)
    }
}

impl Encode for Utf8 {
    #[inline(always)]
    fn encode(&mut self, c: u32, out: &mut Stage) -> bool {
        match u16::try_from(c) {
            Ok(scalar) => self.write_bmp(scalar, out),
            _ => out
                .push((0x8080_80F0 | c >> 18 | c >> 4 & 0x3F00 | c << 10 & 0x3F_0000 | (c & 0x3F) << 24).to_le_bytes()),
        }
        true
    }
}
