//! UTF-8 (RFC 3629), which is also what any two other charsets meet through.

use super::{Cause, Decode, Decoded, Encode, Special};
use crate::kernel::character;
use crate::kernel::utf8::Validate;
use crate::simd::Level;
use crate::stage::Stage;

#[derive(Clone, Copy)]
pub struct Utf8;

impl Utf8 {
    /// The scalar that `input` starts with, and its length, if it is valid.
    #[inline(always)]
    pub fn first(input: &[u8]) -> Option<(u32, usize)> {
        character::read(input)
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
        match character::read_long(character::first_four(input)) {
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
        level.convert(&mut Validate, input, out)
    }
}

impl Encode for Utf8 {
    #[inline(always)]
    fn encode(&mut self, c: u32, out: &mut Stage) -> bool {
        let (bytes, length) = character::write(c);
        out.push_first(bytes, length);
        true
    }
}
