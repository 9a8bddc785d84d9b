//! The kernel that writes ISO 2022 text whose two-byte runs keep changing between two sets. It looks the
//! characters up one at a time, and then puts them among their switches as [`super::window`] does.

use super::masks::{before, first, fit, states};
use super::utf8::Text;
use super::vector::bytes;
use super::{Kernel, Vector};
use crate::charset::{SI, SO};
use crate::simd::Stage;
use crate::simd::job::EncodeTwoSets;

/// The output has 7 bits, so this marks a slot that is not used.
const UNUSED: u8 = 0xFF;

impl EncodeTwoSets<'_> {
    /// Converts whole characters from the first 64 bytes, and returns how many bytes they took.
    #[inline(always)]
    fn convert(&mut self, cpu: Vector, input: &[u8], out: &mut Stage) -> usize {
        let (job, ahead @ [bytes, ..]) = (&mut *self.0, cpu.load::<4>(input));
        let (text, line_ends) = (Text::scan(ahead), bytes.among(job.line_ends));
        let (leads, ascii) = (text.leads, !bytes.high());
        // The window starts with no trail, and ends before a character that it might cut.
        let stops = text.stops | bytes.among(job.stops) | !text.starts & 1 | leads & !before(62);
        let (mut end, [low, high]) = (first(stops, input.len()), text.scalars().map(Vector::to_bytes));
        // Each position gets a lane. ASCII has the second byte of its own, and a code all of the one after its lead's.
        let unused = cpu.splat(UNUSED);
        let mut lanes = unused.interleave(unused.blend(ascii, bytes)).map(Vector::to_bytes);
        let (mut rest, mut seconds) = (leads & before(end), 0);
        while rest != 0 {
            let at = rest.trailing_zeros() as usize % 64;
            let (code @ 1.., is_second) = job.encode(u16::from_le_bytes([low[at], high[at]])) else {
                end = at;
                break;
            };
            lanes.as_flattened_mut().as_chunks_mut().0[(at + 1) % 64] = code.to_le_bytes();
            (seconds, rest) = (seconds | u64::from(is_second) << at, rest & (rest - 1));
        }
        let (firsts, in_wide) = (leads & !seconds, !ascii << 1 | u64::from(job.in_wide));
        let changes = seconds ^ states(seconds, firsts, &mut { job.in_second });
        let designating = leads & (changes | !states(leads, line_ends, &mut { job.is_designated }));
        let (opening, closing, mark) = (leads & !in_wide, ascii & in_wide, out.len());
        let (end, length) =
            fit(end, [(ascii, 1), (leads, 2), (opening | closing, 1), (designating, 4)], out.room() - mark);
        let insertions = [
            (closing, [UNUSED, UNUSED, SI, UNUSED]),
            (opening << 1, [UNUSED, SO, UNUSED, UNUSED]),
            (designating & firsts, job.designations[0]),
            (designating & seconds, job.designations[1]),
        ];
        // Each lane gets four slots, and stands in the last two.
        for quarter in 0..4 {
            let places = [bytes!(|at| at / 4 * 2 + at % 2), bytes!(|at| at / 4 * 2 + at % 2 + 32)][quarter % 2];
            let mut slots = cpu.of(lanes[quarter / 2]).arrange(places).or(cpu.splat_words(0xFFFF));
            for (mask, inserted) in insertions {
                slots = slots.and_words((mask >> (16 * quarter)) as u16, u32::from_le_bytes(inserted));
            }
            slots.write(!slots.high(), out);
        }
        out.truncate(mark + length);
        job.pass(before(end), [leads, ascii], [seconds, firsts], [leads, line_ends]);
        end
    }
}

impl Kernel for EncodeTwoSets<'_> {
    #[inline(always)]
    fn run(&mut self, cpu: Vector, input: &[u8], _: usize, out: &mut Stage) -> usize {
        let mut read = 0;
        while self.0.is_of_use()
            && !out.is_ripe()
            && let taken @ 1.. = self.convert(cpu, &input[read..], out)
        {
            read += taken;
        }
        read
    }
}
