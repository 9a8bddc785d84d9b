//! [`Vector`] in two AVX2 registers.

use super::masks::EVEN;
use super::pack::{self, reload};
use super::vector::{Vector, Weave};
use super::{Kernel, Stage};
use crate::charset::Page;
use crate::simd::job::StopSet;
use crate::simd::{Client, Runner};
use core::arch::x86_64::*;
use core::mem::transmute;

#[inline(never)]
#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
pub fn run(kernel: &mut impl Kernel, input: &[u8], lookahead: usize, out: &mut Stage) -> usize {
    kernel.run(Avx2(_mm256_setzero_si256(), _mm256_setzero_si256()), input, lookahead, out)
}

#[derive(Clone, Copy)]
struct Avx2(__m256i, __m256i);

/// `input` and `out` pass [`super::is_short`].
#[inline(never)]
#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
pub fn serve_short(client: impl Client, input: &[u8], out: &mut Stage) -> usize {
    client.drive(Avx2(_mm256_setzero_si256(), _mm256_setzero_si256()), input, out)
}

/// For short input.
impl Runner for Avx2 {
    #[inline(always)]
    fn run(self, job: &mut impl Kernel, input: &[u8], out: &mut Stage) -> usize {
        // SAFETY: holding a `Self` proves the instructions.
        job.run_short(self, input, out).unwrap_or_else(|| unsafe { run(job, input, input.len(), out) })
    }
}

/// The top bit of each byte.
#[inline]
#[target_feature(enable = "avx2")]
fn bits(low: __m256i, high: __m256i) -> u64 {
    u64::from(_mm256_movemask_epi8(low) as u32) | u64::from(_mm256_movemask_epi8(high) as u32) << 32
}

#[inline]
#[target_feature(enable = "avx2")]
fn narrow_units(low: __m256i, high: __m256i) -> __m256i {
    let most = _mm256_set1_epi32(0xFFFF);
    _mm256_permute4x64_epi64::<0b11_01_10_00>(_mm256_packus_epi32(
        _mm256_min_epu32(low, most),
        _mm256_min_epu32(high, most),
    ))
}

impl Avx2 {
    #[inline(always)]
    fn quarters(self) -> [__m128i; 4] {
        // SAFETY: both types are 64 bytes in which any bits are valid.
        unsafe { transmute::<[__m256i; 2], [__m128i; 4]>([self.0, self.1]) }
    }

    /// The lanes of the two in turns.
    #[inline(always)]
    fn interleave(self, other: Self) -> [__m128i; 8] {
        // SAFETY: holding a `Self` proves the instructions.
        unsafe {
            let [a, c, e, g] =
                Self(_mm256_unpacklo_epi16(self.0, other.0), _mm256_unpacklo_epi16(self.1, other.1)).quarters();
            let [b, d, f, h] =
                Self(_mm256_unpackhi_epi16(self.0, other.0), _mm256_unpackhi_epi16(self.1, other.1)).quarters();
            [a, b, c, d, e, f, g, h]
        }
    }

    /// All ones in each byte that is in the set.
    #[inline(always)]
    fn matching(self, set: StopSet) -> Self {
        // SAFETY: holding a `Self` proves the instructions, and a set is 16 plain bytes.
        unsafe {
            let set = _mm256_broadcastsi128_si256(transmute::<[u8; 16], __m128i>(set.0));
            Self(
                _mm256_cmpeq_epi8(_mm256_shuffle_epi8(set, self.0), self.0),
                _mm256_cmpeq_epi8(_mm256_shuffle_epi8(set, self.1), self.1),
            )
        }
    }

    /// All ones in each lane that is at least `bound`.
    #[inline(always)]
    fn at_least(self, bound: u16) -> Self {
        // SAFETY: holding a `Self` proves the instructions.
        unsafe {
            let bound = self.splat(bound).0;
            Self(
                _mm256_cmpeq_epi16(_mm256_max_epu16(self.0, bound), self.0),
                _mm256_cmpeq_epi16(_mm256_max_epu16(self.1, bound), self.1),
            )
        }
    }
}

impl Vector for Avx2 {
    #[inline(always)]
    fn load(self, bytes: &[u8]) -> Self {
        let mut padded;
        let window = match bytes.first_chunk::<64>() {
            Some(window) => window,
            None => {
                core::hint::cold_path();
                padded = [0; 64];
                padded[..bytes.len()].copy_from_slice(bytes);
                &padded
            }
        };
        // SAFETY: holding a `Self` proves the instructions, and the window has 64 bytes.
        unsafe { Self(_mm256_loadu_si256(window.as_ptr().cast()), _mm256_loadu_si256(window[32..].as_ptr().cast())) }
    }

    #[inline(always)]
    fn to_bytes(self) -> [u8; 64] {
        // SAFETY: both types are 64 bytes in which any bits are valid.
        unsafe { transmute::<[__m256i; 2], [u8; 64]>([self.0, self.1]) }
    }

    #[inline(always)]
    unsafe fn store(self, to: *mut u8) {
        // SAFETY: holding a `Self` proves the instructions, and the caller promises the room.
        unsafe {
            _mm256_storeu_si256(to.cast(), self.0);
            _mm256_storeu_si256(to.add(32).cast(), self.1);
        }
    }

    #[inline(always)]
    fn splat(self, value: u16) -> Self {
        // SAFETY: holding a `Self` proves the instructions.
        unsafe { Self(_mm256_set1_epi16(value as i16), _mm256_set1_epi16(value as i16)) }
    }

    #[inline(always)]
    fn and(self, other: Self) -> Self {
        // SAFETY: holding a `Self` proves the instructions.
        unsafe { Self(_mm256_and_si256(self.0, other.0), _mm256_and_si256(self.1, other.1)) }
    }

    #[inline(always)]
    fn or(self, other: Self) -> Self {
        // SAFETY: holding a `Self` proves the instructions.
        unsafe { Self(_mm256_or_si256(self.0, other.0), _mm256_or_si256(self.1, other.1)) }
    }

    #[inline(always)]
    fn minus(self, other: Self) -> Self {
        // SAFETY: holding a `Self` proves the instructions.
        unsafe { Self(_mm256_sub_epi8(self.0, other.0), _mm256_sub_epi8(self.1, other.1)) }
    }

    #[inline(always)]
    fn shl(self, bits: i32) -> Self {
        // SAFETY: holding a `Self` proves the instructions.
        unsafe {
            Self(_mm256_sll_epi16(self.0, _mm_cvtsi32_si128(bits)), _mm256_sll_epi16(self.1, _mm_cvtsi32_si128(bits)))
        }
    }

    #[inline(always)]
    fn shr(self, bits: i32) -> Self {
        // SAFETY: holding a `Self` proves the instructions.
        unsafe {
            Self(_mm256_srl_epi16(self.0, _mm_cvtsi32_si128(bits)), _mm256_srl_epi16(self.1, _mm_cvtsi32_si128(bits)))
        }
    }

    #[inline(always)]
    fn repeat(self, bytes: [u8; 16]) -> Self {
        // SAFETY: holding a `Self` proves the instructions, and both types are 16 plain bytes.
        let half = unsafe { _mm256_broadcastsi128_si256(transmute::<[u8; 16], __m128i>(bytes)) };
        Self(half, half)
    }

    #[inline(always)]
    fn shuffle(self, places: Self) -> Self {
        // SAFETY: holding a `Self` proves the instructions.
        unsafe { Self(_mm256_shuffle_epi8(self.0, places.0), _mm256_shuffle_epi8(self.1, places.1)) }
    }

    #[inline(always)]
    fn ahead<const N: i32>(self) -> Self {
        // SAFETY: holding a `Self` proves the instructions.
        unsafe {
            let middle = _mm256_permute2x128_si256::<0x21>(self.0, self.1);
            let last = _mm256_permute2x128_si256::<0x81>(self.1, self.1);
            Self(_mm256_alignr_epi8::<N>(middle, self.0), _mm256_alignr_epi8::<N>(last, self.1))
        }
    }

    #[inline(always)]
    fn high(self) -> u64 {
        // SAFETY: holding a `Self` proves the instructions.
        unsafe { bits(self.0, self.1) }
    }

    #[inline(always)]
    fn equal(self, byte: u8) -> u64 {
        // SAFETY: holding a `Self` proves the instructions.
        unsafe {
            let byte = _mm256_set1_epi8(byte as i8);
            bits(_mm256_cmpeq_epi8(self.0, byte), _mm256_cmpeq_epi8(self.1, byte))
        }
    }

    #[inline(always)]
    fn above(self, byte: u8) -> u64 {
        // SAFETY: holding a `Self` proves the instructions.
        unsafe {
            // Saturation leaves the top bit set in exactly the bytes that are above.
            if byte < 0x80 {
                let gap = _mm256_set1_epi8((0x7F - byte) as i8);
                bits(_mm256_adds_epu8(self.0, gap), _mm256_adds_epu8(self.1, gap))
            } else {
                let gap = _mm256_set1_epi8((byte - 0x7F) as i8);
                bits(_mm256_subs_epu8(self.0, gap), _mm256_subs_epu8(self.1, gap))
            }
        }
    }

    #[inline(always)]
    fn select_high(self, high: Self, other: Self) -> Self {
        // SAFETY: holding a `Self` proves the instructions.
        unsafe { Self(_mm256_blendv_epi8(other.0, high.0, self.0), _mm256_blendv_epi8(other.1, high.1, self.1)) }
    }

    #[inline(always)]
    fn select_below(self, bound: u16, less: Self, other: Self) -> Self {
        // SAFETY: holding a `Self` proves the instructions.
        unsafe {
            let mask = self.at_least(bound);
            Self(_mm256_blendv_epi8(less.0, other.0, mask.0), _mm256_blendv_epi8(less.1, other.1, mask.1))
        }
    }

    #[inline(always)]
    fn widen(self) -> [Self; 2] {
        // SAFETY: holding a `Self` proves the instructions.
        unsafe {
            let [a, b, c, d] = self.quarters();
            [
                Self(_mm256_cvtepu8_epi16(a), _mm256_cvtepu8_epi16(b)),
                Self(_mm256_cvtepu8_epi16(c), _mm256_cvtepu8_epi16(d)),
            ]
        }
    }

    #[inline(always)]
    fn narrow(self) -> [u8; 32] {
        // SAFETY: holding a `Self` proves the instructions.
        unsafe {
            transmute::<__m256i, [u8; 32]>(_mm256_permute4x64_epi64::<0b11_01_10_00>(_mm256_packus_epi16(
                self.0, self.1,
            )))
        }
    }

    #[inline(always)]
    fn widen_lanes(self) -> [Self; 2] {
        // SAFETY: holding a `Self` proves the instructions.
        unsafe {
            let [a, b, c, d] = self.quarters();
            [
                Self(_mm256_cvtepu16_epi32(a), _mm256_cvtepu16_epi32(b)),
                Self(_mm256_cvtepu16_epi32(c), _mm256_cvtepu16_epi32(d)),
            ]
        }
    }

    #[inline(always)]
    fn narrow_units(self, other: Self) -> Self {
        // SAFETY: holding a `Self` proves the instructions.
        unsafe { Self(narrow_units(self.0, self.1), narrow_units(other.0, other.1)) }
    }

    #[inline(always)]
    fn among(self, set: StopSet) -> u64 {
        self.matching(set).high()
    }

    #[inline(always)]
    fn high_or_among(self, set: StopSet) -> u64 {
        self.matching(set).or(self).high()
    }

    #[inline(always)]
    fn lanes_from(self, bound: u16) -> u64 {
        self.at_least(bound).high() & EVEN
    }

    #[inline(always)]
    fn translate(self, page: &Page) -> Self {
        let (bytes, mut entries) = (self.to_bytes(), [0; 32]);
        for (entry, lane) in entries.iter_mut().zip(bytes.as_chunks::<2>().0) {
            *entry = u16::from_le_bytes(page[usize::from(reload(&lane[0]))]);
        }
        // SAFETY: both types are 64 bytes in which any bits are valid.
        let [low, high] = unsafe { transmute::<[u16; 32], [__m256i; 2]>(entries) };
        Self(low, high)
    }

    #[inline(always)]
    fn compress(self, keep: u64, out: &mut Stage) {
        // SAFETY: holding a `Self` proves the instructions.
        unsafe { pack::compress(self.quarters(), keep, out) }
    }

    #[inline(always)]
    fn weave(self, other: Self, weave: Weave, choices: u64, out: &mut Stage) {
        // SAFETY: holding a `Self` proves the instructions.
        unsafe { pack::weave(self.interleave(other), weave, choices, out) }
    }
}
