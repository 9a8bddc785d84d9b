//! Reads and writes UTF-8 a window at a time. Four-byte characters are left to the plain step.

use super::doubles::FILLER;
use super::each_window;
use super::vector::{Vector, bytes};
use crate::simd::Stage;

/// The characters that start in a window of UTF-8.
pub struct Text {
    /// At each position, the byte there and the next two.
    bytes: [Vector; 3],
    /// The first byte of each character, and of each that is not ASCII.
    pub starts: u64,
    pub leads: u64,
    /// The leads of three-byte characters.
    long_leads: u64,
    /// The characters that are not valid and whole, or have a stray trail after them.
    pub stops: u64,
}

impl Text {
    /// Takes the bytes at each position and the next three.
    #[inline(always)]
    pub fn scan([first, second, third, fourth]: [Vector; 4]) -> Text {
        let (trails, fourths, leads, long_leads) =
            (first.trails(), fourth.trails(), first.above(0xBF), first.above(0xDF));
        let (seconds, thirds) = (trails >> 1 | fourths << 2, trails >> 2 | fourths << 1);
        let misshapen = !trails & (seconds ^ leads) | leads & (thirds ^ long_leads) | long_leads & fourths;
        // Unicode's table 3-7. For each lead: the bit that a barred trail has, when 0x20 is added to it.
        let bars = first.of(bytes!(|at| match at {
            0x20 => 0x20,
            0x2D => 0x40,
            0x02..0x30 => 0,
            _ => 0x80,
        }));
        let barred = bars.pick(first).and(second.plus(0x20)).above(0);
        Text { bytes: [first, second, third], starts: !trails, leads, long_leads, stops: misshapen | leads & barred }
    }

    /// The low byte of each character's scalar, and the high byte, where it starts.
    #[inline(always)]
    pub fn scalars(&self) -> [Vector; 2] {
        let [first, second, third] = self.bytes;
        let (middle, last) = (first.blend(self.long_leads, second), second.blend(self.long_leads, third));
        let top = first.splat(0).blend(self.long_leads, first.shl::<4>().mask(0xF0));
        [
            first.blend(self.leads, middle.shl::<6>().mask(0xC0).or(last.mask(0x3F))),
            top.blend(self.leads, top.or(middle.shr::<2>().mask(0x0F))),
        ]
    }
}

/// [`each_window`], for UTF-8.
#[inline(always)]
pub fn each_text(input: &[u8], out: &mut Stage, window: impl FnMut(&[u8], &mut Stage) -> usize) -> usize {
    let trails = |bytes: &[u8]| bytes.iter().take(2).take_while(|&&byte| matches!(byte, 0x80..0xC0)).count();
    if trails(input) > 0 {
        return 0;
    }
    let read = each_window(input, out, window);
    read + trails(&input[read..])
}

/// Stages the scalar in each lane. Returns the lanes that take a second byte, and a third.
#[inline(always)]
pub fn write(scalars: Vector, out: &mut Stage) -> (u32, u32) {
    let (second, third, lanes) =
        (scalars.lanes_from(0x80), scalars.lanes_from(0x800), |value| scalars.splat_lanes(value));
    let head =
        scalars.blend_lanes(second, lanes(FILLER.into())).blend_lanes(third, scalars.shr::<12>().or(lanes(0xE0)));
    let sextets = scalars.bit_fields(bytes!(|at| at % 8 / 2 * 16 + (1 - at % 2) * 6)).mask(0x3F);
    let tail = sextets.or(lanes(0xFFFF).blend_lanes(second, lanes(0x80C0)).blend_lanes(third, lanes(0x8080)));
    // Three bytes for each scalar, in two vectors.
    for (places, used) in [
        (bytes!(|at| at / 3 * 2 + [0, 64, 65][at % 3]), u64::MAX),
        (bytes!(|at| (at + 64) / 3 * 2 + [0, 64, 65][(at + 64) % 3]), u32::MAX.into()),
    ] {
        let spelt = head.pick_from_two(tail, scalars.of(places));
        spelt.write(!spelt.equal(FILLER) & used, out);
    }
    (second, third)
}
