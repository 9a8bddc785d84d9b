//! [`Vector`] in one AVX-512 register. It needs neither VBMI nor VBMI2.

use super::masks::EVEN;
use super::pack;
use super::vector::{Vector, Weave};
use super::{Kernel, Stage};
use crate::charset::Page;
use crate::simd::job::StopSet;
use core::arch::x86_64::*;
use core::mem::transmute;

/// These registers slow the clock of some processors, and close one of their vector ports. Only table
/// look-ups gain more than that from them, so all other work goes to the AVX2 kernels.
#[inline]
pub fn pays<K: Kernel>(_: &K, input: &[u8]) -> bool {
    K::TRANSLATES && super::sparse::sample(input).is_some_and(|high| high >= 16)
}

#[inline(never)]
#[target_feature(enable = "avx512f,avx512bw,avx512vl,avx2,bmi1,bmi2,popcnt")]
pub fn run(kernel: &mut impl Kernel, input: &[u8], lookahead: usize, out: &mut Stage) -> usize {
    kernel.run(Avx512(_mm512_setzero_si512()), input, lookahead, out)
}

#[derive(Clone, Copy)]
struct Avx512(__m512i);

impl Avx512 {
    #[inline(always)]
    fn quarters(self) -> [__m128i; 4] {
        // SAFETY: both types are 64 bytes in which any bits are valid.
        unsafe { transmute::<__m512i, [__m128i; 4]>(self.0) }
    }

    /// The lanes of the two in turns.
    #[inline(always)]
    fn interleave(self, other: Self) -> [__m128i; 8] {
        // SAFETY: holding a `Self` proves the instructions.
        unsafe {
            let [a, c, e, g] = Self(_mm512_unpacklo_epi16(self.0, other.0)).quarters();
            let [b, d, f, h] = Self(_mm512_unpackhi_epi16(self.0, other.0)).quarters();
            [a, b, c, d, e, f, g, h]
        }
    }
}

impl Vector for Avx512 {
    #[inline(always)]
    fn load(self, bytes: &[u8]) -> Self {
        let from = bytes.as_ptr();
        // SAFETY: holding a `Self` proves the instructions. A masked load touches only the bytes of its mask.
        Self(unsafe {
            if bytes.len() >= 64 {
                _mm512_loadu_si512(from.cast())
            } else {
                _mm512_maskz_loadu_epi8((1 << bytes.len()) - 1, from.cast())
            }
        })
    }

    #[inline(always)]
    fn to_bytes(self) -> [u8; 64] {
        // SAFETY: both types are 64 bytes in which any bits are valid.
        unsafe { transmute::<__m512i, [u8; 64]>(self.0) }
    }

    #[inline(always)]
    unsafe fn store(self, to: *mut u8) {
        // SAFETY: holding a `Self` proves the instructions, and the caller promises the room.
        unsafe { _mm512_storeu_si512(to.cast(), self.0) }
    }

    #[inline(always)]
    fn splat(self, value: u16) -> Self {
        // SAFETY: holding a `Self` proves the instructions.
        unsafe { Self(_mm512_set1_epi16(value as i16)) }
    }

    #[inline(always)]
    fn and(self, other: Self) -> Self {
        // SAFETY: holding a `Self` proves the instructions.
        unsafe { Self(_mm512_and_si512(self.0, other.0)) }
    }

    #[inline(always)]
    fn or(self, other: Self) -> Self {
        // SAFETY: holding a `Self` proves the instructions.
        unsafe { Self(_mm512_or_si512(self.0, other.0)) }
    }

    #[inline(always)]
    fn minus(self, other: Self) -> Self {
        // SAFETY: holding a `Self` proves the instructions.
        unsafe { Self(_mm512_sub_epi8(self.0, other.0)) }
    }

    #[inline(always)]
    fn shl(self, bits: i32) -> Self {
        // SAFETY: holding a `Self` proves the instructions.
        unsafe { Self(_mm512_sll_epi16(self.0, _mm_cvtsi32_si128(bits))) }
    }

    #[inline(always)]
    fn shr(self, bits: i32) -> Self {
        // SAFETY: holding a `Self` proves the instructions.
        unsafe { Self(_mm512_srl_epi16(self.0, _mm_cvtsi32_si128(bits))) }
    }

    #[inline(always)]
    fn repeat(self, bytes: [u8; 16]) -> Self {
        // SAFETY: holding a `Self` proves the instructions, and both types are 16 plain bytes.
        unsafe { Self(_mm512_broadcast_i32x4(transmute::<[u8; 16], __m128i>(bytes))) }
    }

    #[inline(always)]
    fn shuffle(self, places: Self) -> Self {
        // SAFETY: holding a `Self` proves the instructions.
        unsafe { Self(_mm512_shuffle_epi8(self.0, places.0)) }
    }

    #[inline(always)]
    fn ahead<const N: i32>(self) -> Self {
        // SAFETY: holding a `Self` proves the instructions.
        unsafe { Self(_mm512_alignr_epi8::<N>(_mm512_alignr_epi64::<2>(_mm512_setzero_si512(), self.0), self.0)) }
    }

    #[inline(always)]
    fn high(self) -> u64 {
        // SAFETY: holding a `Self` proves the instructions.
        unsafe { _mm512_movepi8_mask(self.0) }
    }

    #[inline(always)]
    fn equal(self, byte: u8) -> u64 {
        // SAFETY: holding a `Self` proves the instructions.
        unsafe { _mm512_cmpeq_epi8_mask(self.0, _mm512_set1_epi8(byte as i8)) }
    }

    #[inline(always)]
    fn above(self, byte: u8) -> u64 {
        // SAFETY: holding a `Self` proves the instructions.
        unsafe { _mm512_cmpgt_epu8_mask(self.0, _mm512_set1_epi8(byte as i8)) }
    }

    #[inline(always)]
    fn among(self, set: StopSet) -> u64 {
        // SAFETY: holding a `Self` proves the instructions, and a set is 16 plain bytes.
        unsafe {
            let set = _mm512_broadcast_i32x4(transmute::<[u8; 16], __m128i>(set.0));
            _mm512_cmpeq_epi8_mask(_mm512_shuffle_epi8(set, self.0), self.0)
        }
    }

    #[inline(always)]
    fn high_or_among(self, set: StopSet) -> u64 {
        self.high() | self.among(set)
    }

    #[inline(always)]
    fn lanes_from(self, bound: u16) -> u64 {
        // SAFETY: holding a `Self` proves the instructions.
        unsafe { _pdep_u64(_mm512_cmpge_epu16_mask(self.0, self.splat(bound).0).into(), EVEN) }
    }

    #[inline(always)]
    fn select_high(self, high: Self, other: Self) -> Self {
        // SAFETY: holding a `Self` proves the instructions.
        unsafe { Self(_mm512_mask_blend_epi8(self.high(), other.0, high.0)) }
    }

    #[inline(always)]
    fn select_below(self, bound: u16, less: Self, other: Self) -> Self {
        // SAFETY: holding a `Self` proves the instructions.
        unsafe { Self(_mm512_mask_blend_epi16(_mm512_cmplt_epu16_mask(self.0, self.splat(bound).0), other.0, less.0)) }
    }

    #[inline(always)]
    fn widen(self) -> [Self; 2] {
        // SAFETY: holding a `Self` proves the instructions.
        unsafe {
            let (low, high) = (_mm512_castsi512_si256(self.0), _mm512_extracti64x4_epi64::<1>(self.0));
            [Self(_mm512_cvtepu8_epi16(low)), Self(_mm512_cvtepu8_epi16(high))]
        }
    }

    #[inline(always)]
    fn narrow(self) -> [u8; 32] {
        // SAFETY: holding a `Self` proves the instructions.
        unsafe { transmute::<__m256i, [u8; 32]>(_mm512_cvtepi16_epi8(self.0)) }
    }

    #[inline(always)]
    fn widen_lanes(self) -> [Self; 2] {
        // SAFETY: holding a `Self` proves the instructions.
        unsafe {
            let (low, high) = (_mm512_castsi512_si256(self.0), _mm512_extracti64x4_epi64::<1>(self.0));
            [Self(_mm512_cvtepu16_epi32(low)), Self(_mm512_cvtepu16_epi32(high))]
        }
    }

    #[inline(always)]
    fn narrow_units(self, other: Self) -> Self {
        // SAFETY: holding a `Self` proves the instructions.
        unsafe {
            let low = _mm512_castsi256_si512(_mm512_cvtusepi32_epi16(self.0));
            Self(_mm512_inserti64x4::<1>(low, _mm512_cvtusepi32_epi16(other.0)))
        }
    }

    #[inline(always)]
    fn translate(self, page: &Page) -> Self {
        // SAFETY: holding a `Self` proves the instructions. A page is eight registers of plain bytes.
        unsafe {
            let [a, b, c, d, e, f, g, h] = transmute::<Page, [__m512i; 8]>(*page);
            let odd = _mm512_test_epi16_mask(self.0, self.splat(0x40).0);
            let low = _mm512_mask_blend_epi16(
                odd,
                _mm512_permutex2var_epi16(a, self.0, b),
                _mm512_permutex2var_epi16(c, self.0, d),
            );
            let high = _mm512_mask_blend_epi16(
                odd,
                _mm512_permutex2var_epi16(e, self.0, f),
                _mm512_permutex2var_epi16(g, self.0, h),
            );
            Self(_mm512_mask_blend_epi16(_mm512_test_epi16_mask(self.0, self.splat(0x80).0), low, high))
        }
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
