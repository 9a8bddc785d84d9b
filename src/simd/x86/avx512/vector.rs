//! A vector in one AVX-512 register.

use super::masks::{before, count};
use crate::simd::Stage;
use crate::simd::job::StopSet;
use core::arch::x86_64::*;
use core::mem::transmute;

/// 64 bytes, which are also 32 little-endian 16-bit lanes, or 16 such 32-bit words.
///
/// Only a function that has the instructions makes the first value, so holding one proves that the
/// processor has them, and AVX2 and BMI too. That is why the methods are safe.
#[derive(Clone, Copy)]
pub struct Vector(__m512i);

/// A constant of 64 bytes, in which byte `$at` is `$byte`.
macro_rules! bytes {
    (|$at:ident| $byte:expr) => {
        const {
            let (mut bytes, mut $at) = ([0u8; 64], 0usize);
            while $at < 64 {
                bytes[$at] = $byte as u8;
                $at += 1;
            }
            bytes
        }
    };
}
pub(super) use bytes;

impl Vector {
    #[inline]
    #[target_feature(enable = "avx512vbmi,avx512vbmi2,avx512vl,bmi1,bmi2,popcnt")]
    pub fn zero() -> Vector {
        Vector(_mm512_setzero_si512())
    }

    /// The first 64 bytes from `start` on, padded with zeros. Nothing outside the slice is read.
    #[inline(always)]
    pub fn load_at(self, bytes: &[u8], start: usize) -> Self {
        let inside = before(bytes.len().saturating_sub(start));
        // SAFETY: holding a `Self` proves the instructions. A masked load touches only the bytes of its mask.
        Self(unsafe { _mm512_maskz_loadu_epi8(inside, bytes.as_ptr().wrapping_add(start).cast()) })
    }

    /// Stores as many bytes as the slice has room for.
    #[inline(always)]
    pub fn store(self, bytes: &mut [u8]) {
        // SAFETY: holding a `Self` proves the instructions. A masked store touches only the bytes of its mask.
        unsafe { _mm512_mask_storeu_epi8(bytes.as_mut_ptr().cast(), before(bytes.len()), self.0) }
    }

    /// [`Vector::load_at`] each of the first `N` bytes on, for a slice that is seldom short.
    #[inline(always)]
    pub fn load<const N: usize>(self, bytes: &[u8]) -> [Self; N] {
        let mut vectors = [self; N];
        if bytes.len() >= 63 + N {
            for (start, vector) in vectors.iter_mut().enumerate() {
                *vector = self.of(*bytes[start..].first_chunk().expect("checked above"));
            }
        } else {
            core::hint::cold_path();
            for (start, vector) in vectors.iter_mut().enumerate() {
                *vector = self.load_at(bytes, start);
            }
        }
        vectors
    }

    #[inline(always)]
    pub fn of(self, bytes: [u8; 64]) -> Self {
        // SAFETY: both types are 64 bytes in which any bits are valid.
        unsafe { Self(transmute::<[u8; 64], __m512i>(bytes)) }
    }

    #[inline(always)]
    pub fn to_bytes(self) -> [u8; 64] {
        // SAFETY: both types are 64 bytes in which any bits are valid.
        unsafe { transmute::<__m512i, [u8; 64]>(self.0) }
    }

    /// The first 32 bytes.
    #[inline(always)]
    pub fn low_half(self) -> __m256i {
        // SAFETY: holding a `Self` proves the instructions.
        unsafe { _mm512_castsi512_si256(self.0) }
    }

    /// These 32 bytes, and then zeros.
    #[inline(always)]
    pub fn with_low_half(self, half: __m256i) -> Self {
        // SAFETY: holding a `Self` proves the instructions.
        unsafe { Self(_mm512_zextsi256_si512(half)) }
    }

    /// A vector with `value` in every byte.
    #[inline(always)]
    pub fn splat(self, value: u8) -> Self {
        // SAFETY: holding a `Self` proves the instructions.
        unsafe { Self(_mm512_set1_epi8(value as i8)) }
    }

    #[inline(always)]
    pub fn splat_lanes(self, value: u16) -> Self {
        // SAFETY: holding a `Self` proves the instructions.
        unsafe { Self(_mm512_set1_epi16(value as i16)) }
    }

    #[inline(always)]
    pub fn splat_words(self, value: u32) -> Self {
        // SAFETY: holding a `Self` proves the instructions.
        unsafe { Self(_mm512_set1_epi32(value as i32)) }
    }

    #[inline(always)]
    pub fn and(self, other: Self) -> Self {
        // SAFETY: holding a `Self` proves the instructions.
        unsafe { Self(_mm512_and_si512(self.0, other.0)) }
    }

    #[inline(always)]
    pub fn or(self, other: Self) -> Self {
        // SAFETY: holding a `Self` proves the instructions.
        unsafe { Self(_mm512_or_si512(self.0, other.0)) }
    }

    #[inline(always)]
    pub fn xor(self, other: Self) -> Self {
        // SAFETY: holding a `Self` proves the instructions.
        unsafe { Self(_mm512_xor_si512(self.0, other.0)) }
    }

    /// Adds to each byte, wrapping.
    #[inline(always)]
    pub fn plus(self, value: u8) -> Self {
        // SAFETY: holding a `Self` proves the instructions.
        unsafe { Self(_mm512_add_epi8(self.0, self.splat(value).0)) }
    }

    /// Shifts each lane.
    #[inline(always)]
    pub fn shl<const BITS: u32>(self) -> Self {
        // SAFETY: holding a `Self` proves the instructions.
        unsafe { Self(_mm512_slli_epi16::<BITS>(self.0)) }
    }

    #[inline(always)]
    pub fn shr<const BITS: u32>(self) -> Self {
        // SAFETY: holding a `Self` proves the instructions.
        unsafe { Self(_mm512_srli_epi16::<BITS>(self.0)) }
    }

    /// In each lane, 64 times its high byte plus its low one.
    #[inline(always)]
    pub fn join_sextets(self) -> Self {
        // SAFETY: holding a `Self` proves the instructions.
        unsafe { Self(_mm512_maddubs_epi16(self.0, self.splat_lanes(0x4001).0)) }
    }

    /// For each byte of `starts`: the 8 bits from that position on, in the same 8 bytes of `self`.
    #[inline(always)]
    pub fn bit_fields(self, starts: [u8; 64]) -> Self {
        // SAFETY: holding a `Self` proves the instructions.
        unsafe { Self(_mm512_multishift_epi64_epi8(self.of(starts).0, self.0)) }
    }

    /// The bytes from 0x80 on.
    #[inline(always)]
    pub fn high(self) -> u64 {
        // SAFETY: holding a `Self` proves the instructions.
        unsafe { _mm512_movepi8_mask(self.0) }
    }

    #[inline(always)]
    pub fn equal(self, byte: u8) -> u64 {
        // SAFETY: holding a `Self` proves the instructions.
        unsafe { _mm512_cmpeq_epi8_mask(self.0, self.splat(byte).0) }
    }

    #[inline(always)]
    pub fn above(self, byte: u8) -> u64 {
        // SAFETY: holding a `Self` proves the instructions.
        unsafe { _mm512_cmpgt_epu8_mask(self.0, self.splat(byte).0) }
    }

    /// The bytes from 0x80 to 0xBF.
    #[inline(always)]
    pub fn trails(self) -> u64 {
        // SAFETY: holding a `Self` proves the instructions.
        unsafe { _mm512_cmplt_epi8_mask(self.0, self.splat(0xC0).0) }
    }

    /// For each byte: 0 if it is high, or else the set's byte that it would have to equal.
    #[inline(always)]
    fn candidates(self, set: StopSet) -> __m512i {
        // SAFETY: holding a `Self` proves the instructions, and a set is 16 plain bytes.
        unsafe { _mm512_shuffle_epi8(_mm512_broadcast_i32x4(transmute::<[u8; 16], __m128i>(set.0)), self.0) }
    }

    #[inline(always)]
    pub fn among(self, set: StopSet) -> u64 {
        // SAFETY: holding a `Self` proves the instructions.
        unsafe { _mm512_cmpeq_epi8_mask(self.candidates(set), self.0) }
    }

    #[inline(always)]
    pub fn high_or_among(self, set: StopSet) -> u64 {
        // SAFETY: holding a `Self` proves the instructions.
        unsafe { _mm512_cmpeq_epi8_mask(self.candidates(set), _mm512_max_epi8(self.0, _mm512_setzero_si512())) }
    }

    /// The lanes that are at least `bound`.
    #[inline(always)]
    pub fn lanes_from(self, bound: u16) -> u32 {
        // SAFETY: holding a `Self` proves the instructions.
        unsafe { _mm512_cmpge_epu16_mask(self.0, self.splat_lanes(bound).0) }
    }

    #[inline(always)]
    pub fn lanes_equal(self, value: u16) -> u32 {
        // SAFETY: holding a `Self` proves the instructions.
        unsafe { _mm512_cmpeq_epi16_mask(self.0, self.splat_lanes(value).0) }
    }

    /// The bytes of `other` where `mask` is set, and those of `self` elsewhere.
    #[inline(always)]
    pub fn blend(self, mask: u64, other: Self) -> Self {
        // SAFETY: holding a `Self` proves the instructions.
        unsafe { Self(_mm512_mask_blend_epi8(mask, self.0, other.0)) }
    }

    #[inline(always)]
    pub fn blend_lanes(self, mask: u32, other: Self) -> Self {
        // SAFETY: holding a `Self` proves the instructions.
        unsafe { Self(_mm512_mask_blend_epi16(mask, self.0, other.0)) }
    }

    /// Clears the bits that `bits` lacks, in the words of `mask`.
    #[inline(always)]
    pub fn and_words(self, mask: u16, bits: u32) -> Self {
        // SAFETY: holding a `Self` proves the instructions.
        unsafe { Self(_mm512_mask_and_epi32(self.0, mask, self.0, self.splat_words(bits).0)) }
    }

    /// The byte that the low six bits of each place name.
    #[inline(always)]
    pub fn pick(self, places: Self) -> Self {
        // SAFETY: holding a `Self` proves the instructions.
        unsafe { Self(_mm512_permutexvar_epi8(places.0, self.0)) }
    }

    /// The byte of `self` and then `other` that the low seven bits of each place name.
    #[inline(always)]
    pub fn pick_from_two(self, other: Self, places: Self) -> Self {
        // SAFETY: holding a `Self` proves the instructions.
        unsafe { Self(_mm512_permutex2var_epi8(self.0, places.0, other.0)) }
    }

    /// The first 32 bytes and the last 32, a byte a lane.
    #[inline(always)]
    pub fn widen(self) -> [Self; 2] {
        // SAFETY: holding a `Self` proves the instructions.
        unsafe {
            [
                Self(_mm512_cvtepu8_epi16(self.low_half())),
                Self(_mm512_cvtepu8_epi16(_mm512_extracti64x4_epi64::<1>(self.0))),
            ]
        }
    }

    /// The words of both, as lanes. One that does not fit gives 0xFFFF.
    #[inline(always)]
    pub fn narrow_words(self, other: Self) -> Self {
        // SAFETY: holding a `Self` proves the instructions.
        unsafe {
            Self(_mm512_inserti64x4::<1>(
                _mm512_castsi256_si512(_mm512_cvtusepi32_epi16(self.0)),
                _mm512_cvtusepi32_epi16(other.0),
            ))
        }
    }

    /// The bytes of `keep`, and then zeros.
    #[inline(always)]
    pub fn compress(self, keep: u64) -> Self {
        // SAFETY: holding a `Self` proves the instructions.
        unsafe { Self(_mm512_maskz_compress_epi8(keep, self.0)) }
    }

    /// Replaces the bytes of `mask`, in order, with the first of `other`.
    #[inline(always)]
    pub fn expand(self, mask: u64, other: Self) -> Self {
        // SAFETY: holding a `Self` proves the instructions.
        unsafe { Self(_mm512_mask_expand_epi8(self.0, mask, other.0)) }
    }

    /// Moves the low bits of `bits`, in order, to those of `mask`.
    #[inline(always)]
    pub fn deposit(self, bits: u64, mask: u64) -> u64 {
        // SAFETY: holding a `Self` proves the instructions.
        unsafe { _pdep_u64(bits, mask) }
    }

    /// The reverse.
    #[inline(always)]
    pub fn extract(self, bits: u64, mask: u64) -> u64 {
        // SAFETY: holding a `Self` proves the instructions.
        unsafe { _pext_u64(bits, mask) }
    }

    /// Clears in each byte the bits that `bits` lacks.
    #[inline(always)]
    pub fn mask(self, bits: u8) -> Self {
        self.and(self.splat(bits))
    }

    /// [`Vector::pick`], for constant places.
    #[inline(always)]
    pub fn arrange(self, places: [u8; 64]) -> Self {
        self.pick(self.of(places))
    }

    /// The bytes of the two in turns.
    #[inline(always)]
    pub fn interleave(self, other: Self) -> [Self; 2] {
        [
            self.pick_from_two(other, self.of(bytes!(|at| at / 2 + at % 2 * 64))),
            self.pick_from_two(other, self.of(bytes!(|at| at / 2 + at % 2 * 64 + 32))),
        ]
    }

    /// The reverse: the even bytes of both, and the odd ones.
    #[inline(always)]
    pub fn deal(self, other: Self) -> [Self; 2] {
        [
            self.pick_from_two(other, self.of(bytes!(|at| 2 * at))),
            self.pick_from_two(other, self.of(bytes!(|at| 2 * at + 1))),
        ]
    }

    /// Stages the bytes of `keep`.
    #[inline(always)]
    pub fn write(self, keep: u64, out: &mut Stage) {
        out.push_first(self.compress(keep).to_bytes(), count(keep));
    }
}
