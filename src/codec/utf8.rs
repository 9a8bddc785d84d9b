//! UTF-8 (RFC 3629), which is also what any two other charsets meet through.

use super::{Cause, Decode, Decoded, Encode};
use crate::simd::{Effort, Stage, Stops, job};

#[derive(Clone, Copy)]
pub struct Utf8;

impl Decode for Utf8 {
    #[inline(always)]
    fn decode(&mut self, input: &[u8]) -> Decoded {
        if input[0].is_ascii() {
            return Decoded::Text(input[0].into(), 1);
        }
        if let Some(&bytes) = input.first_chunk() {
            let word = u32::from_be_bytes(bytes);
            if word & 0xF0C0_C000 == 0xE080_8000 {
                let scalar = word >> 12 & 0xF000 | word >> 10 & 0xFC0 | word >> 8 & 0x3F;
                // Neither overlong nor a surrogate.
                if !matches!(scalar >> 11, 0 | 0x1B) {
                    return Decoded::Text(scalar, 3);
                }
            } else if word & 0xE0C0_0000 == 0xC080_0000 && input[0] >= 0xC2 {
                return Decoded::Text(word >> 18 & 0x7C0 | word >> 16 & 0x3F, 2);
            }
        }
        if !matches!(input[0], 0xC2..0xF5) {
            return Decoded::Invalid(Cause::Malformed, 1);
        }
        decode_byte_by_byte(input)
    }

    #[inline]
    fn plain(&self) -> Option<Stops> {
        Some(Stops::NONE)
    }

    fn vector(&mut self, effort: Effort, input: &[u8], out: &mut Stage) -> usize {
        effort.run(&mut job::CopyUtf8, input, out)
    }
}

/// Unicode's table 3-7, for an input that starts with a lead. Bad input is as long as its valid prefix.
#[inline(always)]
fn decode_byte_by_byte(input: &[u8]) -> Decoded {
    let (length, mut allowed) = match input[0] {
        ..0xE0 => (2, 0x80..=0xBF),
        0xE0 => (3, 0xA0..=0xBF),
        0xED => (3, 0x80..=0x9F),
        0xE1..0xF0 => (3, 0x80..=0xBF),
        0xF0 => (4, 0x90..=0xBF),
        0xF4 => (4, 0x80..=0x8F),
        _ => (4, 0x80..=0xBF),
    };
    let mut scalar = u32::from(input[0] & 0x7F >> length);
    for at in 1..length {
        match input.get(at) {
            None => return Decoded::Incomplete,
            Some(byte) if allowed.contains(byte) => scalar = scalar << 6 | u32::from(byte & 0x3F),
            Some(_) => return Decoded::Invalid(Cause::Malformed, at),
        }
        allowed = 0x80..=0xBF;
    }
    Decoded::Text(scalar, length)
}

impl Encode for Utf8 {
    #[inline(always)]
    fn encode(&mut self, c: u32, out: &mut Stage) -> bool {
        let (word, length) = match c {
            ..0x80 => (c, 1),
            0x80..0x800 => (0x80C0 | c >> 6 | (c & 0x3F) << 8, 2),
            0x800..0x10000 => (0x80_80E0 | c >> 12 | (c >> 6 & 0x3F) << 8 | (c & 0x3F) << 16, 3),
            _ => (0x8080_80F0 | c >> 18 | (c >> 12 & 0x3F) << 8 | (c >> 6 & 0x3F) << 16 | (c & 0x3F) << 24, 4),
        };
        out.push_first(word.to_le_bytes(), length);
        true
    }
}
