//! Converts a header's worth of East Asian text as one window and one group, without leaving the registers.

use super::frame::Frame;
use super::masks::{before, count, weigh};
use super::pairs::widths;
use super::vector::{Vector, bytes};
use super::window::{Marks, Scanner};
use crate::simd::Stage;
use crate::simd::job::{Map, Runs};
use crate::simd::x86::look_up::{GROUP, LookUp};

/// Converts all of the input, or nothing. Every check is a branch, so that the caller need not wait for a look-up.
#[inline(always)]
pub fn convert<F: Frame, const ENCODES: bool>(
    cpu: Vector,
    map: &Map,
    runs: &mut Runs<F>,
    input: &[u8],
    out: &mut Stage,
) -> Option<usize> {
    let (Some(map), ..64) = (map.direct(), input.len()) else { return None };
    let ahead = [cpu.load_at(input, 0), cpu.load_at(input, 1), cpu.load_at(input, 2), cpu.load_at(input, 3)];
    let (mut after, taken) = (*runs, widths(ENCODES).0);
    let (mut window, stops) = Scanner::new(after).scan::<ENCODES>(cpu, &Marks::find::<F, ENCODES>(runs, &ahead));
    window.cut(input.len(), &mut after);
    let (characters, length) = (count(window.leads), weigh(window.weights::<F, ENCODES>(), 64));
    let is_whole = stops & before(input.len()) == 0 && count(window.wide) == taken * characters;
    if !is_whole || characters > GROUP || length > 64 || out.len() + length > out.limit() {
        return None;
    }
    let (converted, failed) = group::<ENCODES>(map, F::HIGH_BITS, ahead[0].compress(window.wide));
    if u64::from(failed) & before(characters) != 0 {
        return None;
    }
    let mark = out.len();
    if ENCODES {
        window.encode(
            after.frame,
            &mut false,
            ahead[0],
            converted,
            #[inline(always)]
            |slots, kept| slots.write(kept, out),
        );
    } else {
        out.push(window.decode_short(ahead[0], converted).to_bytes());
    }
    out.truncate(mark + length);
    *runs = after;
    Some(input.len())
}

/// Converts the first [`GROUP`] packed characters, and marks each that fails. `high_bits` is what the codes lack of
/// their form in the map. Any UTF-8 has the right shape.
#[inline(always)]
fn group<const ENCODES: bool>(map: impl LookUp, high_bits: u8, packed: Vector) -> (Vector, u16) {
    // SAFETY: holding a `Vector` proves AVX2.
    let get = |keys: Vector| packed.with_low_half(unsafe { map.get(keys.low_half()) });
    if ENCODES {
        let tails = packed.arrange(bytes!(|at| at / 2 * 3 + 2 - at % 2)).mask(0x3F).join_sextets();
        let scalars = tails.or(packed.arrange(bytes!(|at| at / 2 * 3)).shl::<12>());
        let codes = get(scalars);
        // Overlong forms are refused here, and surrogates by having no cell.
        let good = scalars.lanes_from(0x800) & codes.lanes_from(0x100);
        return (codes.xor(packed.splat(high_bits)), !good as u16);
    }
    let scalars = get(packed.xor(packed.splat(high_bits)).arrange(bytes!(|at| at ^ 1)));
    // Each 8 bytes of UTF-8 come from four scalars at most.
    let fields =
        scalars
            .arrange(bytes!(|at| at / 8 * 8 / 3 * 2 + at % 8))
            .bit_fields(bytes!(|at| (at / 3 - at / 8 * 8 / 3) * 16 + 12 - at % 3 * 6));
    let (payload, marks) = (bytes!(|at| [0x0F, 0x3F, 0x3F][at % 3]), bytes!(|at| [0xE0, 0x80, 0x80][at % 3]));
    (fields.and(packed.of(payload)).or(packed.of(marks)), !scalars.lanes_from(0x800) as u16)
}
