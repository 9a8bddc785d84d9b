//! Reads and writes UTF-8 a window at a time. Four-byte characters are left to the plain step.

use super::masks::{EVEN, first, settle};
use super::vector::{Vector, Weave};
use super::{Stage, Windowed};
use crate::simd::job::CopyUtf8;

/// Where the characters of a window of UTF-8 are.
pub struct Text {
    pub ascii: u64,
    /// The first byte of each longer character.
    pub leads: u64,
    /// The leads of three-byte characters.
    pub long_leads: u64,
    /// Where valid, whole characters end.
    pub end: usize,
}

impl Text {
    #[inline(always)]
    pub fn scan(bytes: Vector, length: usize) -> Text {
        let (high, leads, long_leads) = (bytes.high(), bytes.above(0xBF), bytes.above(0xDF));
        let trails = high & !leads;
        let cut = leads & !(trails >> 1) | long_leads & !(trails >> 2);
        let stray = trails & !(leads << 1 | long_leads << 2);
        // Unicode's table 3-7: overlong forms and surrogates.
        let upper_trail = bytes.above(0x9F) >> 1;
        let barred = leads & bytes.minus(bytes.splat(0xC2C2)).above(0xEF - 0xC2)
            | bytes.equal(0xE0) & !upper_trail
            | bytes.equal(0xED) & upper_trail;
        Text { ascii: !high, leads, long_leads, end: first(cut | stray | barred, length) }
    }
}

/// In each lane that has a lead, the scalar of that character. No lane has two.
#[inline(always)]
pub fn scalars(bytes: Vector) -> Vector {
    // A lane from 0xC000 on has its lead in the second byte.
    let head = bytes.select_below(0xC000, bytes, bytes.ahead::<1>());
    let tail = bytes.select_below(0xC000, bytes.ahead::<1>(), bytes.ahead::<2>());
    let short = head.mask(0x1F).shl(6).or(tail.mask(0x3F));
    head.mask(0xFF).select_below(0xE0, short, short.shl(6).or(tail.shr(8).mask(0x3F)))
}

/// The one or two bytes of each scalar below U+0800.
#[inline(always)]
pub fn spell_short(scalars: Vector) -> Vector {
    scalars.select_below(0x80, scalars, scalars.shr(6).or(scalars.mask(0x3F).shl(8)).with(0x80C0))
}

/// Stages the scalar in each lane of `lanes`. Returns the lanes that take a second byte, and a third.
#[inline(always)]
pub fn write(scalars: Vector, lanes: u64, out: &mut Stage) -> (u64, u64) {
    let (second, third) = (scalars.lanes_from(0x80), scalars.lanes_from(0x800));
    let (lead, tail) =
        (scalars.shr(4).mask(0x0F00).with(0xE000), scalars.shr(6).mask(0x3F).or(scalars.mask(0x3F).shl(8)));
    let tail = scalars.select_below(0x800, tail.with(0x80C0), tail.with(0x8080));
    lead.or(scalars.mask(0xFF)).weave(tail, Weave::Scalar, second | (third | EVEN & !lanes) << 1, out);
    (second, third)
}

impl Windowed for CopyUtf8 {
    #[inline(always)]
    fn window(&mut self, bytes: Vector, length: usize, _: &[u8], out: &mut Stage) -> usize {
        let mark = out.len();
        out.push(bytes.to_bytes());
        if bytes.high() == 0 {
            return settle(length, [(u64::MAX, 1)], mark, out);
        }
        let text = Text::scan(bytes, length);
        settle(text.end, [(text.ascii, 1), (text.leads, 2), (text.long_leads, 1)], mark, out)
    }
}
