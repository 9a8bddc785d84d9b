//! What every processor does with a window of ASCII, with SSE2 where that is sure to be there.
//!
//! `mark_stops` gives a bit for each byte that is high or a stop. `widen` turns the bytes into 32-bit little-endian
//! units. `narrow` turns them back, and a unit that is not less than DEL becomes a high byte.

#[cfg(not(target_arch = "x86_64"))]
pub use plain::{mark_stops, narrow, widen};
#[cfg(target_arch = "x86_64")]
pub use sse2::{mark_stops, narrow, widen};

#[cfg(target_arch = "x86_64")]
mod sse2 {
    use crate::simd::{Stops, Window};
    use core::{arch::x86_64::*, mem::transmute};

    #[inline(always)]
    pub fn mark_stops(bytes: Window, stops: Stops) -> u8 {
        // SAFETY: x86-64 has SSE2.
        unsafe {
            let (bytes, splat) = (_mm_cvtsi64_si128(i64::from_le_bytes(bytes)), |byte: u8| _mm_set1_epi8(byte as i8));
            _mm_movemask_epi8(match stops {
                Stops::Matching([mask, value]) => {
                    _mm_or_si128(bytes, _mm_cmpeq_epi8(_mm_and_si128(bytes, splat(mask)), splat(value)))
                }
                Stops::Controls => _mm_cmplt_epi8(bytes, splat(b' ')),
            }) as u8
        }
    }

    #[inline(always)]
    pub fn widen(bytes: Window) -> [u8; 32] {
        // SAFETY: x86-64 has SSE2, and both types are 32 plain bytes.
        unsafe {
            let zero = _mm_setzero_si128();
            let halves = _mm_unpacklo_epi8(_mm_cvtsi64_si128(i64::from_le_bytes(bytes)), zero);
            transmute::<[__m128i; 2], [u8; 32]>([_mm_unpacklo_epi16(halves, zero), _mm_unpackhi_epi16(halves, zero)])
        }
    }

    #[inline(always)]
    pub fn narrow(units: &[u8; 32]) -> Window {
        // SAFETY: as in `widen`.
        unsafe {
            let [low, high] = transmute::<[u8; 32], [__m128i; 2]>(*units);
            let halves = _mm_packs_epi32(low, high);
            let bytes = _mm_packs_epi16(halves, halves);
            _mm_cvtsi128_si64(_mm_or_si128(bytes, _mm_cmpeq_epi8(bytes, _mm_set1_epi8(0x7F)))).to_le_bytes()
        }
    }
}

#[cfg(any(test, not(target_arch = "x86_64")))]
mod plain {
    use crate::simd::{Stops, Window};

    const ONES: u64 = u64::MAX / 255;
    const HIGH: u64 = ONES * 0x80;

    #[inline(always)]
    pub fn mark_stops(bytes: Window, stops: Stops) -> u8 {
        let (word, splat) = (u64::from_le_bytes(bytes), |byte: u8| ONES * u64::from(byte));
        // Without their top bits, the bytes cannot carry into each other. A carry into that bit marks the others.
        let others = match stops {
            Stops::Matching([mask, value]) => {
                let differences = word & splat(mask) ^ splat(value);
                ((differences & !HIGH) + !HIGH) | differences
            }
            Stops::Controls => (word & !HIGH) + splat(0x80 - b' '),
        };
        // This moves each top bit into the last byte.
        (((word | !others) & HIGH).wrapping_mul(0x0002_0408_1020_4081) >> 56) as u8
    }

    #[inline(always)]
    pub fn widen(bytes: Window) -> [u8; 32] {
        core::array::from_fn(|at| if at % 4 == 0 { bytes[at / 4] } else { 0 })
    }

    #[inline(always)]
    pub fn narrow(units: &[u8; 32]) -> Window {
        core::array::from_fn(|at| match u32::from_le_bytes(units.as_chunks().0[at]) {
            unit @ ..0x7F => unit as u8,
            _ => u8::MAX,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::{mark_stops, narrow, plain, widen};
    use crate::simd::Stops;

    #[test]
    fn each_version_marks_the_bytes_that_are_high_or_stops() {
        let controls: [u8; 32] = core::array::from_fn(|at| at as u8);
        let matching = |mask, value| Stops::Matching([mask, value]);
        for (stops, listed) in [
            (Stops::NONE, &[][..]),
            (Stops::Controls, &controls),
            (matching(0xFF, b'~'), b"~"),
            (matching(0xDD, 0x5C), b"\\^|~"),
        ] {
            for (first, step) in (0..=255u8).flat_map(|first| [0, 1, 34, 127].map(|step| (first, step))) {
                let bytes: [u8; 8] = core::array::from_fn(|at| first.wrapping_add((at * step) as u8));
                let marks = (0..8).map(|at| u8::from(bytes[at] >= 0x80 || listed.contains(&bytes[at])) << at).sum();
                assert_eq!([mark_stops(bytes, stops), plain::mark_stops(bytes, stops)], [marks; 2], "{bytes:02X?}");
            }
        }
    }

    #[test]
    fn each_version_keeps_ascii_and_marks_any_other_unit() {
        let text = *b"\0\x1B mail~";
        for (widen, narrow) in [(widen as fn(_) -> _, narrow as fn(&_) -> _), (plain::widen, plain::narrow)] {
            assert_eq!(widen(text), *text.map(|byte| u32::from(byte).to_le_bytes()).as_flattened());
            assert_eq!(narrow(&widen(text)), text);
            for unit in [0x7F_u32, 0x80, 0x141, 0x8041, 0x1_0041, 0x8000_0041, 0xFFFF_FF41, u32::MAX] {
                for at in 0..8 {
                    let mut units = widen(text);
                    units.as_chunks_mut().0[at] = unit.to_le_bytes();
                    let mut bytes = narrow(&units);
                    assert!(bytes[at] >= 0x80, "{unit:X} at {at}");
                    bytes[at] = text[at];
                    assert_eq!(bytes, text);
                }
            }
        }
    }
}
