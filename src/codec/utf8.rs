//! UTF-8 (RFC 3629), which is also what any two other charsets meet through.

use super::dispatch::decode_apart;
use super::stride::{Gate, Skips, Unicode};
use super::{Cause, Decode, Decoded, Encode};
use crate::charset::sequence::Sequence;
use crate::simd::{Runner, Stage, Stops, Window, each_window, job, take_ascii};

#[derive(Clone, Copy)]
pub struct Utf8;

/// The scalar and length of the character that these start with, which is not ASCII. Or else how many of them are
/// bad: the first, and what validly follows that by Unicode's table 3-7.
#[inline(always)]
fn read_long(bytes: [u8; 4]) -> Result<(u32, usize), usize> {
    let (word, [lead, second, third, fourth]) = (u32::from_le_bytes(bytes), bytes);
    let is_trail = |byte: u8| matches!(byte, 0x80..0xC0);
    if word & 0xC0_C0F0 == 0x80_80E0 {
        let scalar = (word & 0xF) << 12 | word >> 2 & 0xFC0 | word >> 16 & 0x3F;
        // Neither overlong nor a surrogate.
        return if 0x0800_0001 >> (scalar >> 11) & 1 == 0 { Ok((scalar, 3)) } else { Err(1) };
    }
    if !is_trail(second) {
        return Err(1);
    }
    match lead {
        0xC2..0xE0 => Ok(((word & 0x1F) << 6 | word >> 8 & 0x3F, 2)),
        0xE0..0xF0 if lead != if second < 0xA0 { 0xE0 } else { 0xED } => Err(2),
        0xF0..0xF5 if lead != if second < 0x90 { 0xF0 } else { 0xF4 } => match (is_trail(third), is_trail(fourth)) {
            (true, true) => Ok(((word & 7) << 18 | word << 4 & 0x3_F000 | word >> 10 & 0xFC0 | word >> 24 & 0x3F, 4)),
            (true, false) => Err(3),
            (false, _) => Err(2),
        },
        _ => Err(1),
    }
}

impl Unicode for Utf8 {
    const IS_UTF_8: bool = true;
    const GATE: Gate = Gate::BYTES;
    const MOST: usize = 16;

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
    fn write_sequence(self, sequence: &Sequence, out: &mut Stage) -> bool {
        out.push_first(sequence.utf8, sequence.utf8_length.into());
        true
    }

    #[inline(always)]
    fn write_ascii(self, window: &Window, stops: Stops, out: &mut Stage) -> usize {
        take_ascii(*window, stops, |count| out.push_first(*window, count))
    }

    #[inline(always)]
    fn read_run(self, window: &Window, _: &[u8]) -> Option<Window> {
        Some(*window)
    }

    #[inline(always)]
    fn read_ascii(self, window: &Window) -> Option<(u8, usize)> {
        window[0].is_ascii().then_some((window[0], 1))
    }

    #[inline(always)]
    fn read_other(self, window: &Window) -> Result<(u32, usize), usize> {
        read_long(*window.first_chunk().expect("4 of 8"))
    }

    fn read_last(mut self, text: &[u8]) -> Option<u32> {
        let start = text.iter().rposition(|byte| !matches!(byte, 0x80..0xC0))?;
        let Decoded::Text(scalar, _) = decode_apart(&mut self, &text[start..]) else { return None };
        Some(scalar)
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
            Ok((scalar, length)) => Decoded::Text(scalar, length),
            Err(length) if length == input.len() && matches!(input[0], 0xC2..0xF5) => Decoded::Incomplete,
            Err(length) => Decoded::Invalid(Cause::Malformed, length),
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
                _ => match Utf8.read_other(window) {
                    Ok((_, length)) => {
                        out.push_first(*window, length);
                        Some(length)
                    }
                    Err(length) => skips.invalid(Cause::Malformed, length),
                },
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
