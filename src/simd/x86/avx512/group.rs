//! Converts sixteen packed two-byte characters, to or from three bytes of UTF-8 each, without leaving the registers.

use super::vector::{Vector, bytes};
use crate::simd::x86::look_up::LookUp;

/// Also marks each that fails. `high_bits` is what the codes lack of
/// their form in the map. Any UTF-8 has the right shape.
#[inline(always)]
pub fn convert<const ENCODES: bool>(map: impl LookUp, high_bits: u8, packed: Vector) -> (Vector, u16) {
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
