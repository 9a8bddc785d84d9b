//! Converts a header's worth of East Asian text run by run, which saves the fixed cost of a block's passes.

use super::frame::Frame;
use super::masks::EVEN;
use super::{Stage, Vector, pairs};
use crate::simd::job::{Map, Runs};
use crate::simd::{SHORT, copy_short};

/// The most output that the input can make: a switch of five bytes and one of one for every four.
pub const ROOM: usize = 3 * SHORT;

/// `input` is at most [`SHORT`] bytes, and `out` has [`ROOM`].
#[inline(always)]
pub fn convert<F: Frame, const ENCODES: bool>(
    cpu: Vector,
    map: &Map,
    runs: &mut Runs<F>,
    input: &[u8],
    out: &mut Stage,
) -> usize {
    // No run can take the padding, so it ends the loop.
    let mut padded = [0xFF; SHORT + 80];
    copy_short(input, &mut padded[..SHORT]);
    let (reads_switches, high_bits) = (F::IS_ISO_2022 && !ENCODES, if F::IS_ISO_2022 { 0x80 } else { 0 });
    let start = out.spare_after(ROOM).as_mut_ptr().cast::<u8>();
    let (mut read, mut to) = (0, start);
    // SAFETY: holding a `Vector` proves AVX2. Each read starts inside the input or at its end, and `padded` has
    // 80 bytes past that. Each write starts within `ROOM`, and the stage has 128 bytes past that.
    unsafe {
        let from = |at: usize| padded.as_ptr().add(at);
        let switch = |runs: &Runs<F>, to_wide: bool, at: usize| match reads_switches && runs.in_wide != to_wide {
            true => runs.frame.read(to_wide, from(at).cast::<u64>().read_unaligned()),
            false => Some(0),
        };
        while read < input.len() {
            let before = read;
            if let Some(skipped) = switch(runs, false, read) {
                let bytes = cpu.load(&*from(read + skipped).cast::<[u8; 64]>());
                if skipped > 0 {
                    (read, runs.in_wide) = (read + skipped, false);
                }
                if let count @ 1.. = bytes.high_or_among(runs.stops).trailing_zeros() as usize {
                    to = if ENCODES && runs.in_wide { runs.frame.write_at(false, to) } else { to };
                    bytes.store(to);
                    (read, to, runs.in_wide) = (read + count, to.add(count), false);
                    runs.frame.pass(bytes, count);
                }
            }
            if read < input.len()
                && let Some(skipped) = switch(runs, true, read).filter(|&skipped| ENCODES || runs.frame.admits(skipped))
            {
                let (run, at) =
                    (from(read + skipped), if ENCODES && !runs.in_wide { runs.frame.write_at(true, to) } else { to });
                let bytes = cpu.load(&*run.cast::<[u8; 64]>());
                let (taken, given) = pairs::widths(ENCODES);
                let ends = match (ENCODES, reads_switches) {
                    (true, _) => !bytes.high(),
                    (_, true) => bytes.high_or_among(runs.stops),
                    _ => !bytes.high() & EVEN,
                };
                let most = (ends.trailing_zeros() as usize).min(input.len() - read - skipped) / taken;
                let count = pairs::convert_group::<ENCODES>(map, high_bits, run, at, most);
                if count > 0 {
                    (read, to, runs.in_wide) = (read + skipped + count * taken, at.add(count * given), true);
                    runs.frame.enter_wide();
                }
            }
            if read == before {
                break;
            }
        }
        out.advance(to.offset_from_unsigned(start));
    }
    read
}
