//! Kernels between UTF-8 and Unicode in 16- or 32-bit units, for the BMP.

use super::masks::{EVEN, ODD, first_unlikely, settle};
use super::utf8::{self, Text};
use super::vector::{Vector, Weave};
use super::{Stage, Windowed};
use crate::simd::job::{DecodeUnits, EncodeUnits, Layout};

impl Windowed for DecodeUnits {
    #[inline(always)]
    fn window(&mut self, bytes: Vector, length: usize, input: &[u8], out: &mut Stage) -> usize {
        let Layout { wide, big_endian, .. } = self.0;
        if !wide {
            return self.convert(if big_endian { bytes.swap_bytes() } else { bytes }, length & !1, out);
        }
        // Two windows fill the lanes. U+FFFF is left to the plain step, with all that is larger.
        let more = bytes.load(&input[length..]);
        let units =
            if big_endian { swap_units(bytes).narrow_units(swap_units(more)) } else { bytes.narrow_units(more) };
        2 * self.convert(units, first_unlikely(units.lanes_from(0xFFFF), input.len().min(128) / 4 * 2), out)
    }
}

/// Reverses the bytes of each 32-bit unit.
#[inline(always)]
fn swap_units(units: Vector) -> Vector {
    units.shuffle(units.repeat([3, 2, 1, 0, 7, 6, 5, 4, 11, 10, 9, 8, 15, 14, 13, 12]))
}

impl DecodeUnits {
    /// Converts the lanes before byte `end`. Returns how many bytes of them it took.
    #[inline(always)]
    fn convert(&self, units: Vector, end: usize, out: &mut Stage) -> usize {
        let mark = out.len();
        if units.lanes_from(0x80) == 0 {
            out.push(units.narrow());
            return settle(end, [(EVEN, 1)], mark, out);
        }
        let mut stops = (units.mask(0xF800).equal(0xD8) & ODD) >> 1;
        if self.0.stop_at_marks {
            let (fe, ff) = (units.equal(0xFE), units.equal(0xFF));
            stops |= (fe & ff >> 1 | ff & fe >> 1) & EVEN;
        }
        let (second, third) = utf8::write(units, EVEN, out);
        settle(first_unlikely(stops, end), [(EVEN, 1), (second, 1), (third, 1)], mark, out)
    }
}

impl EncodeUnits {
    /// Stages 32 scalars as 32-bit units.
    #[inline(always)]
    fn write_wide(&self, scalars: Vector, out: &mut Stage) {
        for units in scalars.widen_lanes() {
            out.push(if self.0.big_endian { swap_units(units) } else { units }.to_bytes());
        }
    }

    #[inline(always)]
    fn ordered(&self, units: Vector) -> Vector {
        if self.0.big_endian { units.swap_bytes() } else { units }
    }
}

impl Windowed for EncodeUnits {
    #[inline(always)]
    fn window(&mut self, bytes: Vector, length: usize, _: &[u8], out: &mut Stage) -> usize {
        let (mark, width) = (out.len(), if self.0.wide { 4 } else { 2 });
        if bytes.high() == 0 {
            for half in bytes.widen() {
                if self.0.wide {
                    self.write_wide(half, out);
                } else {
                    out.push(self.ordered(half).to_bytes());
                }
            }
            return settle(length, [(u64::MAX, width)], mark, out);
        }
        let (text, scalars) = (Text::scan(bytes, length), utf8::scalars(bytes));
        let starts = text.ascii | text.leads;
        let (even, odd) = (bytes.mask(0xFF), bytes.shr(8));
        let (even, odd) = (even.select_below(0x80, even, scalars), odd.select_below(0x80, odd, scalars));
        if self.0.wide {
            // Pack 16-bit units first, and then write them again in their place.
            even.weave(odd, Weave::Units, starts, out);
            out.push([0; 128]);
            let packed = [bytes.load(&out.bytes()[mark..]), bytes.load(&out.bytes()[mark + 64..])];
            out.truncate(mark);
            self.write_wide(packed[0], out);
            self.write_wide(packed[1], out);
        } else {
            self.ordered(even).weave(self.ordered(odd), Weave::Units, starts, out);
        }
        // U+FFFE is EF BF BE.
        let stops =
            if self.0.stop_at_marks { bytes.equal(0xEF) & bytes.equal(0xBF) >> 1 & bytes.equal(0xBE) >> 2 } else { 0 };
        settle(first_unlikely(stops, text.end), [(starts, width)], mark, out)
    }
}
