//! Turns eight bytes into 32-bit little-endian units, and back. Every x86-64 processor has SSE2 for this.

use super::Window;
#[cfg(target_arch = "x86_64")]
use core::{arch::x86_64::*, mem::transmute};

#[inline(always)]
pub fn widen(bytes: Window) -> [u8; 32] {
    // SAFETY: x86-64 has SSE2, and both types are 32 plain bytes.
    #[cfg(target_arch = "x86_64")]
    return unsafe {
        let zero = _mm_setzero_si128();
        let halves = _mm_unpacklo_epi8(_mm_cvtsi64_si128(i64::from_le_bytes(bytes)), zero);
        transmute::<[__m128i; 2], [u8; 32]>([_mm_unpacklo_epi16(halves, zero), _mm_unpackhi_epi16(halves, zero)])
    };
    #[cfg(not(target_arch = "x86_64"))]
    core::array::from_fn(|at| if at % 4 == 0 { bytes[at / 4] } else { 0 })
}

/// A unit that is not less than DEL becomes a high byte.
#[inline(always)]
pub fn narrow(units: &[u8; 32]) -> Window {
    // SAFETY: as in `widen`.
    #[cfg(target_arch = "x86_64")]
    return unsafe {
        let [low, high] = transmute::<[u8; 32], [__m128i; 2]>(*units);
        let halves = _mm_packs_epi32(low, high);
        let bytes = _mm_packs_epi16(halves, halves);
        _mm_cvtsi128_si64(_mm_or_si128(bytes, _mm_cmpeq_epi8(bytes, _mm_set1_epi8(0x7F)))).to_le_bytes()
    };
    #[cfg(not(target_arch = "x86_64"))]
    core::array::from_fn(|at| match u32::from_le_bytes(units.as_chunks().0[at]) {
        unit @ ..0x7F => unit as u8,
        _ => u8::MAX,
    })
}
