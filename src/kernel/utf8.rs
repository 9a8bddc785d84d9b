//! Checks, reads and writes UTF-8, for the other kernels and for UTF-8 to UTF-8.
//!
//! [`Scan`] judges each byte by the three bytes before it, so no byte waits for another. In this example a `b` cuts the
//! last character short:
//!
//! ```text
//! text          a  é     日             b
//! bytes         61 C3 A9 E6 97 A5 E6 97 62
//! unfinished    .  1  .  1  1  .  1  1  .      a lead at or before this byte needs a later byte
//! ends          1  .  1  .  .  1  .  .  1      the opposite
//! stops         .  .  .  .  .  .  .  .  1      62 stands where E6 needs its second trail
//! ```
//!
//! [`Validate`] copies the window, and keeps it as far as the last end before the first stop: six bytes here.
//!
//! To write UTF-8, [`encode_any`] gives each scalar a *quad*: four bytes, of which those that are not needed are zero.
//! [`write()`] then packs the zeros away.
//!
//! ```text
//! scalars    0061          00E9          65E5
//! quads      00 00 61 00   00 C3 A9 00   E6 97 A5 00
//! packed     61 C3 A9 E6 97 A5
//! ```

use super::masks::{before, before_first, count, end};
use super::{Taken, Window, each_window, portable};
use crate::simd::{Kernel, high, pack_quads};
use crate::stage::Stage;
use fearless_simd::{i8x64, mask16x32, prelude::*, u8x16, u8x64, u16x32};

/// The nibbles from `first` to `last`, as a set.
const fn nibbles(first: u32, last: u32) -> u16 {
    ((2u32 << last) - (1 << first)) as u16
}

const ANY: u16 = nibbles(0, 0xF);
const TRAIL: u16 = nibbles(8, 0xB);

/// The pairs of bytes that Unicode's table 3-7 forbids: both nibbles of the first, and the high one of the second.
/// Three shuffles find them all (Keiser and Lemire, "Validating UTF-8 in less than one instruction per byte").
const FORBIDDEN: [[u16; 3]; 8] = [
    // A lead with no trail, and a trail with no lead.
    [nibbles(0xC, 0xF), ANY, !TRAIL],
    [nibbles(0, 7), ANY, TRAIL],
    // Overlong forms of two and three bytes, and surrogates.
    [1 << 0xC, nibbles(0, 1), TRAIL],
    [1 << 0xE, 1 << 0, nibbles(8, 9)],
    [1 << 0xE, 1 << 0xD, nibbles(0xA, 0xB)],
    // Overlong forms of four bytes, and what lies past U+10FFFF.
    [1 << 0xF, 1 << 0 | nibbles(5, 0xF), 1 << 8],
    [1 << 0xF, nibbles(4, 0xF), nibbles(9, 0xB)],
    // Two trails, which a long character must have instead.
    [TRAIL, ANY, TRAIL],
];

/// For each of those three nibbles and each of its values: a bit for each of those rules that has it.
const RULES: [[u8; 16]; 3] = {
    let (mut rules, mut at) = ([[0; 16]; 3], 0);
    while at < 3 * 16 * 8 {
        let (nibble, value, rule) = (at / 128, at / 8 % 16, at % 8);
        rules[nibble][value] |= ((FORBIDDEN[rule][nibble] >> value & 1) << rule) as u8;
        at += 1;
    }
    rules
};

/// The entry of a table for each nibble.
#[inline(always)]
pub(super) fn by_nibble<S: Simd>(table: &[u8; 16], nibbles: u8x64<S>) -> u8x64<S> {
    u8x64::block_splat(u8x16::load_array_ref(nibbles.token(), table)).swizzle_dyn_within_blocks(nibbles)
}

/// Sets the top bit of each byte that is at least `least`, and clears that of the others.
#[inline(always)]
pub(super) fn from<S: Simd>(least: u8, bytes: u8x64<S>) -> u8x64<S> {
    bytes.saturating_sub(least - 0x80)
}

pub(super) type Halves<S> = (u8x64<S>, u8x64<S>);

/// A window of UTF-8. A character belongs to the window in which it ends.
pub(super) struct Scan<'a, S: Simd> {
    window: Window<'a, S>,
    /// Its top bit is set for each byte that is not the last of its character.
    unfinished: u8x64<S>,
    /// The bytes that cannot follow those before them, and the positions past the input.
    pub stops: u64,
    /// The last byte of each character.
    pub ends: u64,
}

impl<'a, S: Simd> Scan<'a, S> {
    #[inline(always)]
    pub fn of(window: Window<'a, S>) -> Self {
        let (bytes, last) = (window.bytes, window.back(1));
        let rules =
            by_nibble(&RULES[0], last >> 4) & by_nibble(&RULES[1], last & 0xF) & by_nibble(&RULES[2], bytes >> 4);
        let second_trails = (from(0xE0, window.back(2)) | from(0xF0, window.back(3))) & 0x80;
        let unfinished = from(0xC0, bytes) | from(0xE0, last) | from(0xF0, window.back(2));
        Scan {
            window,
            unfinished,
            stops: !rules.simd_eq(second_trails).to_bitmask() | window.beyond,
            ends: !high(unfinished),
        }
    }

    /// The low and the high byte of each scalar of the BMP, where its character ends.
    #[inline(always)]
    fn low_and_high(&self) -> (u8x64<S>, u8x64<S>) {
        let (bytes, last) = (self.window.bytes, self.window.back(1));
        let is_ascii = bytes.simd_lt(0x80);
        let high = last >> 2 & 0xF | self.window.back(2).saturating_sub(0xE0) << 4;
        (is_ascii.select(bytes, bytes & 0x3F | last << 6), is_ascii.select(u8x64::splat(bytes.token(), 0), high))
    }

    /// Each scalar of the BMP beyond ASCII, in the last two bytes of its character, the high byte first. A character
    /// of four bytes has two such keys, of which the first is some high surrogate. See [`Scan::scalar`].
    #[inline(always)]
    pub fn keys(&self) -> u8x64<S> {
        let (bytes, last) = (self.window.bytes, self.window.back(1));
        let high = bytes.simd_ge(0xF0).select(bytes - 0x18, bytes >> 2 & 0xF | last.saturating_sub(0xE0) << 4);
        let is_high = (self.unfinished ^ from(0xF0, last)).bitcast::<i8x64<S>>().simd_lt(0);
        is_high.select(high, bytes & 0x3F | last << 6)
    }

    /// The scalar that some of those keys start with, and whether it has two.
    #[inline(always)]
    pub fn scalar(keys: &[[u8; 2]]) -> Option<(u32, bool)> {
        match *keys {
            [[plane @ 0xD8..0xE0, middle], [high, low], ..] => Some((
                u32::from(plane & 7) << 18
                    | u32::from(middle & 0x3F) << 12
                    | u32::from(u16::from_be_bytes([high, low])),
                true,
            )),
            [[0xD8..0xE0, _]] | [] => None,
            [key, ..] => Some((u16::from_be_bytes(key).into(), false)),
        }
    }

    /// The UTF-16 of each half of the window, and where a high surrogate stands: on the third byte of its character.
    /// Every other unit stands where its character ends.
    #[inline(always)]
    pub fn utf16(&self) -> ((u16x32<S>, u16x32<S>), u64) {
        let (simd, (low, high_bytes)) = (self.window.bytes.token(), self.low_and_high());
        let (first, second) = low.interleave(high_bytes);
        let mut units: [u16x32<S>; 2] = [first.bitcast(), second.bitcast()];
        let (thirds, fourths) = (from(0xF0, self.window.back(2)), from(0xF0, self.window.back(3)));
        if high(thirds | fourths) == 0 {
            return (units.into(), 0);
        }
        let (thirds, fourths) = (high(thirds), high(fourths));
        for (half, units) in units.iter_mut().enumerate() {
            // A third byte has all of its scalar but the last six bits, and a fourth has the last twelve.
            *units = mask16x32::from_bitmask(simd, thirds >> (32 * half)).select((*units >> 4) + 0xD7C0, *units);
            *units = mask16x32::from_bitmask(simd, fourths >> (32 * half)).select(*units | 0xDC00, *units);
        }
        (units.into(), thirds)
    }

    /// The low and the high 16 bits of each scalar, where its character ends, for each half of the window.
    #[inline(always)]
    pub fn utf32(&self) -> (Halves<S>, Halves<S>) {
        let ((low, high), zero) = (self.low_and_high(), u8x64::splat(self.window.bytes.token(), 0));
        let (second, lead) = (self.window.back(2), self.window.back(3));
        let is_fourth = lead.simd_ge(0xF0);
        let plane = is_fourth.select((lead & 7) << 2 | second >> 4 & 3, zero);
        let (lows, highs) = (low.interleave(is_fourth.select(high | second << 4, high)), plane.interleave(zero));
        ((lows.0, highs.0), (lows.1, highs.1))
    }
}

/// The UTF-8 of 32 scalars of the BMP, as the two halves of a quad of four bytes for each. The last byte of a character
/// is the third of its quad, and the unused ones are zero. It is wrong for ASCII.
#[inline(always)]
pub(super) fn encode<S: Simd>(scalars: u16x32<S>) -> [u16x32<S>; 2] {
    let splat = |bits| u16x32::splat(scalars.token(), bits);
    let prefixes = (scalars >> 11).simd_eq(0).select(splat(0xC000), splat(0x80E0));
    [scalars >> 12 | scalars << 2 & 0x3F00 | prefixes, scalars & 0x3F | 0x80]
}

/// The same, for scalars that all have three bytes.
#[inline(always)]
pub(super) fn encode_triples<S: Simd>(scalars: u16x32<S>) -> [u16x32<S>; 2] {
    [scalars >> 12 | scalars << 2 & 0x3F00 | 0x80E0, scalars & 0x3F | 0x80]
}

/// The same, for any scalar of the BMP.
#[inline(always)]
pub(super) fn encode_any<S: Simd>(scalars: u16x32<S>) -> [u16x32<S>; 2] {
    let ([heads, tails], is_ascii) = (encode(scalars), (scalars >> 7).simd_eq(0));
    [is_ascii.select(u16x32::splat(scalars.token(), 0), heads), is_ascii.select(scalars, tails)]
}

/// Appends the UTF-8 in such quads. Returns how many of its bytes stand for those from `first_stop` on, if there is one.
#[inline(always)]
pub(super) fn write<S: Simd>([heads, tails]: [u16x32<S>; 2], first_stop: usize, out: &mut Stage) -> usize {
    pack_quads(heads, tails, out);
    if first_stop >= 32 {
        return 0;
    }
    crate::stage::cold_path();
    32 - first_stop + count(high(heads.bitcast::<u8x64<S>>()) & !before(2 * first_stop))
}

/// The UTF-8 of one character, and then zeros. So NUL has none.
#[inline(always)]
pub(super) fn quad(c: char) -> Option<[u8; 4]> {
    let mut quad = [0; 4];
    c.encode_utf8(&mut quad);
    (c != '\0').then_some(quad)
}

/// Copies valid UTF-8.
pub struct Validate;

impl Kernel for Validate {
    #[inline(always)]
    fn convert<S: Simd>(&mut self, simd: S, input: &[u8], out: &mut Stage) -> usize {
        each_window(
            simd,
            input,
            out,
            #[inline(always)]
            |window, out| {
                let text = Scan::of(window);
                let end = end(text.ends & before_first(text.stops));
                out.push(window.bytes.to_array());
                Taken { end, surplus: 64 - end, goes_on: text.stops == 0 }
            },
        )
    }

    #[inline(always)]
    fn convert_portably(&mut self, input: &[u8], out: &mut Stage) -> usize {
        portable::copy_utf8(input, out)
    }
}
