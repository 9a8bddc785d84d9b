//! Kernels between UTF-8 and Unicode in 16- or 32-bit units, for the BMP.

use super::masks::{count, first, fit};
use super::utf8::{self, Text, each_text};
use super::vector::{Vector, bytes};
use super::{Kernel, settle};
use crate::simd::Stage;
use crate::simd::job::{DecodeUnits, EncodeUnits, Layout};

impl DecodeUnits {
    /// The next 32 units as lanes, and those that are left to the plain step.
    #[inline(always)]
    fn read(&self, cpu: Vector, input: &[u8]) -> (Vector, u32) {
        let (Layout { wide, big_endian, stop_at_marks }, [mut units], mut stops) = (self.0, cpu.load(input), 0);
        if wide {
            let [mut more] = cpu.load(input.get(64..).unwrap_or_default());
            if big_endian {
                (units, more) = (units.arrange(bytes!(|at| at ^ 3)), more.arrange(bytes!(|at| at ^ 3)));
            }
            units = units.narrow_words(more);
            stops = units.lanes_equal(0xFFFF);
        } else if big_endian {
            units = units.arrange(bytes!(|at| at ^ 1));
        }
        if stop_at_marks {
            stops |= units.lanes_equal(0xFEFF) | units.lanes_equal(0xFFFE);
        }
        (units, stops | units.and(cpu.splat_lanes(0xF800)).lanes_equal(0xD800))
    }
}

impl Kernel for DecodeUnits {
    #[inline(always)]
    fn run(&mut self, cpu: Vector, input: &[u8], _: usize, out: &mut Stage) -> usize {
        let (width, mut read) = (if self.0.wide { 4 } else { 2 }, 0);
        out.locally(
            #[inline(always)]
            |out| {
                while !out.is_ripe() {
                    let (rest, mark) = (&input[read..], out.len());
                    let (units, stops) = self.read(cpu, rest);
                    let (second, third) = if units.lanes_from(0x80) == 0 {
                        out.push_first(units.arrange(bytes!(|at| 2 * at)).to_bytes(), 32);
                        (0, 0)
                    } else {
                        utf8::write(units, out)
                    };
                    if stops != 0 || rest.len() <= 32 * width || out.len() > out.room() {
                        let end = first(stops.into(), (rest.len() / width).min(32));
                        let weights = [(u64::MAX, 1), (second.into(), 1), (third.into(), 1)];
                        let (end, total) = fit(end, weights, out.room() - mark);
                        out.truncate(mark + total);
                        return read + end * width;
                    }
                    read += 32 * width;
                }
                read
            },
        )
    }
}

impl EncodeUnits {
    /// Stages 64 scalars, given their low bytes and their high ones.
    #[inline(always)]
    fn write(&self, low: Vector, high: Vector, out: &mut Stage) {
        let (first, second, zeros) =
            if self.0.big_endian { (high, low, 0x3333_3333_3333_3333) } else { (low, high, 0xCCCC_CCCC_CCCC_CCCC) };
        for units in first.interleave(second) {
            if !self.0.wide {
                out.push(units.to_bytes());
                continue;
            }
            for places in [bytes!(|at| at / 4 * 2 + at % 2), bytes!(|at| at / 4 * 2 + at % 2 + 32)] {
                out.push(units.arrange(places).blend(zeros, low.splat(0)).to_bytes());
            }
        }
    }
}

impl Kernel for EncodeUnits {
    #[inline(always)]
    fn run(&mut self, cpu: Vector, input: &[u8], _: usize, out: &mut Stage) -> usize {
        let Layout { wide, stop_at_marks, .. } = self.0;
        each_text(
            input,
            out,
            #[inline(always)]
            |rest, out| {
                let (mark, bytes, width) = (out.len(), cpu.load(rest), if wide { 4 } else { 2 });
                if bytes[0].high() == 0 && bytes[1].trails() == 0 {
                    self.write(bytes[0], cpu.splat(0), out);
                    return settle(0, rest, [(u64::MAX, width)], mark, out);
                }
                let text = Text::scan(bytes);
                let [low, high] = text.scalars();
                let stops = text.stops | if stop_at_marks { low.equal(0xFE) & high.equal(0xFF) } else { 0 };
                self.write(low.compress(text.starts), high.compress(text.starts), out);
                out.truncate(mark + width * count(text.starts));
                settle(stops, rest, [(text.starts, width)], mark, out)
            },
        )
    }
}
