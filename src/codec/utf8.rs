//! UTF-8 (RFC 3629), which is also what any two other charsets meet through.

use super::{Cause, Decode, Decoded, Encode, Special};
use crate::kernel::utf8::Validate;
use crate::simd::Level;
use crate::stage::Stage;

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

/// The bytes of a scalar, padded with zeros, and how many it has.
#[inline(always)]
fn spell(c: u32) -> ([u8; 4], usize) {
    let (word, length) = match c {
        ..0x80 => (c, 1),
        0x80..0x800 => (0x80C0 | c >> 6 | (c & 0x3F) << 8, 2),
        0x800..0x1_0000 => (0x80_80E0 | c >> 12 | c << 2 & 0x3F00 | (c & 0x3F) << 16, 3),
        _ => (0x8080_80F0 | c >> 18 | c >> 4 & 0x3F00 | c << 10 & 0x3F_0000 | (c & 0x3F) << 24, 4),
    };
    (word.to_le_bytes(), length)
}

impl Utf8 {
    /// The scalar that `input` starts with, and its length, if it is valid.
    #[inline(always)]
    pub fn first(input: &[u8]) -> Option<(u32, usize)> {
        let Decoded::Text(scalar, length) = input.first().map(|_| Utf8.decode(input))? else { return None };
        Some((scalar, length))
    }

    /// The scalar that valid text ends with.
    pub fn last(text: &[u8]) -> Option<u32> {
        let start = text.iter().rposition(|byte| !matches!(byte, 0x80..0xC0))?;
        Some(Utf8::first(&text[start..])?.0)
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

    #[inline(always)]
    fn plain(&self) -> Option<Special> {
        Some(Special::NONE)
    }

    #[inline(always)]
    fn by_kernel(&mut self, level: Level, input: &[u8], out: &mut Stage) -> usize {
        level.run(&mut Validate, input, out)
    }
}

impl Encode for Utf8 {
    #[inline(always)]
    fn encode(&mut self, c: u32, out: &mut Stage) -> bool {
        let (bytes, length) = spell(c);
        out.push_first(bytes, length);
        true
    }
}
