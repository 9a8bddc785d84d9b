//! A vector in two AVX2 registers.

use super::pack;
use crate::charset::Page;
use crate::simd::Stage;
use crate::simd::job::StopSet;
use crate::simd::x86::masks::EVEN;
use core::arch::x86_64::*;
use core::mem::transmute;

/// Which bytes of two 16-bit lanes `a` and `b` to write, chosen by two bits for each such couple.
#[derive(Clone, Copy)]
pub enum Weave {
    /// A scalar as UTF-8. 0: the low byte of `a`; 1: `b`; 3: the high byte of `a`, then `b`; 2: nothing.
    Scalar,
    /// The low byte of each lane, and its high byte if its bit is set.
    Bytes,
    /// Each lane whose bit is set.
    Units,
}

/// 64 bytes, which are also 32 little-endian 16-bit lanes. Masks have a bit a byte, so two a lane.
///
/// Only a function that has the instructions makes the first value, so holding one proves that the
/// processor has AVX2 and BMI. That is why the methods are safe.
#[derive(Clone, Copy)]
pub struct Vector(__m256i, __m256i);

/// Reads an element through memory. Left to itself, the compiler would extract each from a
/// register, on the one port that the shuffles need.
#[inline(always)]
fn reload<T: Copy>(element: &T) -> T {
    // SAFETY: a reference is valid and aligned.
    unsafe { core::ptr::read_volatile(element) }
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

impl Vector {
    #[inline]
    #[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
    pub fn zero() -> Vector {
        Vector(_mm256_setzero_si256(), _mm256_setzero_si256())
    }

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

    /// The first 64 bytes, padded with zeros. Nothing outside the slice is read.
    #[inline(always)]
    pub fn load(self, bytes: &[u8]) -> Self {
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
    pub fn to_bytes(self) -> [u8; 64] {
        // SAFETY: both types are 64 bytes in which any bits are valid.
        unsafe { transmute::<[__m256i; 2], [u8; 64]>([self.0, self.1]) }
    }

    /// # Safety
    /// 64 bytes at `to` may be written.
    #[inline(always)]
    pub unsafe fn store(self, to: *mut u8) {
        // SAFETY: holding a `Self` proves the instructions, and the caller promises the room.
        unsafe {
            _mm256_storeu_si256(to.cast(), self.0);
            _mm256_storeu_si256(to.add(32).cast(), self.1);
        }
    }

    /// A vector with `value` in every lane.
    #[inline(always)]
    pub fn splat(self, value: u16) -> Self {
        // SAFETY: holding a `Self` proves the instructions.
        unsafe { Self(_mm256_set1_epi16(value as i16), _mm256_set1_epi16(value as i16)) }
    }

    #[inline(always)]
    pub fn and(self, other: Self) -> Self {
        // SAFETY: holding a `Self` proves the instructions.
        unsafe { Self(_mm256_and_si256(self.0, other.0), _mm256_and_si256(self.1, other.1)) }
    }

    #[inline(always)]
    pub fn or(self, other: Self) -> Self {
        // SAFETY: holding a `Self` proves the instructions.
        unsafe { Self(_mm256_or_si256(self.0, other.0), _mm256_or_si256(self.1, other.1)) }
    }

    /// Subtracts byte by byte, wrapping.
    #[inline(always)]
    pub fn minus(self, other: Self) -> Self {
        // SAFETY: holding a `Self` proves the instructions.
        unsafe { Self(_mm256_sub_epi8(self.0, other.0), _mm256_sub_epi8(self.1, other.1)) }
    }

    /// Shifts each lane.
    #[inline(always)]
    pub fn shl(self, bits: i32) -> Self {
        // SAFETY: holding a `Self` proves the instructions.
        unsafe {
            Self(_mm256_sll_epi16(self.0, _mm_cvtsi32_si128(bits)), _mm256_sll_epi16(self.1, _mm_cvtsi32_si128(bits)))
        }
    }

    #[inline(always)]
    pub fn shr(self, bits: i32) -> Self {
        // SAFETY: holding a `Self` proves the instructions.
        unsafe {
            Self(_mm256_srl_epi16(self.0, _mm_cvtsi32_si128(bits)), _mm256_srl_epi16(self.1, _mm_cvtsi32_si128(bits)))
        }
    }

    /// A vector with these bytes four times.
    #[inline(always)]
    pub fn repeat(self, bytes: [u8; 16]) -> Self {
        // SAFETY: holding a `Self` proves the instructions, and both types are 16 plain bytes.
        let half = unsafe { _mm256_broadcastsi128_si256(transmute::<[u8; 16], __m128i>(bytes)) };
        Self(half, half)
    }

    /// For each byte of `places`: 0 if it is high, or else the byte of the same 16 that its low bits name.
    #[inline(always)]
    pub fn shuffle(self, places: Self) -> Self {
        // SAFETY: holding a `Self` proves the instructions.
        unsafe { Self(_mm256_shuffle_epi8(self.0, places.0), _mm256_shuffle_epi8(self.1, places.1)) }
    }

    /// At each position, the byte that follows it by `N`, or zero.
    #[inline(always)]
    pub fn ahead<const N: i32>(self) -> Self {
        // SAFETY: holding a `Self` proves the instructions.
        unsafe {
            let middle = _mm256_permute2x128_si256::<0x21>(self.0, self.1);
            let last = _mm256_permute2x128_si256::<0x81>(self.1, self.1);
            Self(_mm256_alignr_epi8::<N>(middle, self.0), _mm256_alignr_epi8::<N>(last, self.1))
        }
    }

    /// The bytes from 0x80 on.
    #[inline(always)]
    pub fn high(self) -> u64 {
        // SAFETY: holding a `Self` proves the instructions.
        unsafe { bits(self.0, self.1) }
    }

    #[inline(always)]
    pub fn equal(self, byte: u8) -> u64 {
        // SAFETY: holding a `Self` proves the instructions.
        unsafe {
            let byte = _mm256_set1_epi8(byte as i8);
            bits(_mm256_cmpeq_epi8(self.0, byte), _mm256_cmpeq_epi8(self.1, byte))
        }
    }

    #[inline(always)]
    pub fn above(self, byte: u8) -> u64 {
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

    /// The bytes of `high` where those of `self` are high, and of `other` elsewhere.
    #[inline(always)]
    pub fn select_high(self, high: Self, other: Self) -> Self {
        // SAFETY: holding a `Self` proves the instructions.
        unsafe { Self(_mm256_blendv_epi8(other.0, high.0, self.0), _mm256_blendv_epi8(other.1, high.1, self.1)) }
    }

    /// The lanes of `less` where those of `self` are below `bound`, and of `other` elsewhere.
    #[inline(always)]
    pub fn select_below(self, bound: u16, less: Self, other: Self) -> Self {
        // SAFETY: holding a `Self` proves the instructions.
        unsafe {
            let mask = self.at_least(bound);
            Self(_mm256_blendv_epi8(less.0, other.0, mask.0), _mm256_blendv_epi8(less.1, other.1, mask.1))
        }
    }

    /// The first 32 bytes and the last 32, a byte a lane.
    #[inline(always)]
    pub fn widen(self) -> [Self; 2] {
        // SAFETY: holding a `Self` proves the instructions.
        unsafe {
            let [a, b, c, d] = self.quarters();
            [
                Self(_mm256_cvtepu8_epi16(a), _mm256_cvtepu8_epi16(b)),
                Self(_mm256_cvtepu8_epi16(c), _mm256_cvtepu8_epi16(d)),
            ]
        }
    }

    /// The low byte of each lane, which must have no other.
    #[inline(always)]
    pub fn narrow(self) -> [u8; 32] {
        // SAFETY: holding a `Self` proves the instructions.
        unsafe {
            transmute::<__m256i, [u8; 32]>(_mm256_permute4x64_epi64::<0b11_01_10_00>(_mm256_packus_epi16(
                self.0, self.1,
            )))
        }
    }

    /// The first 16 lanes and the last 16, each made 32 bits wide.
    #[inline(always)]
    pub fn widen_lanes(self) -> [Self; 2] {
        // SAFETY: holding a `Self` proves the instructions.
        unsafe {
            let [a, b, c, d] = self.quarters();
            [
                Self(_mm256_cvtepu16_epi32(a), _mm256_cvtepu16_epi32(b)),
                Self(_mm256_cvtepu16_epi32(c), _mm256_cvtepu16_epi32(d)),
            ]
        }
    }

    /// The 32-bit units of both, as lanes. One that does not fit gives 0xFFFF.
    #[inline(always)]
    pub fn narrow_units(self, other: Self) -> Self {
        // SAFETY: holding a `Self` proves the instructions.
        unsafe { Self(narrow_units(self.0, self.1), narrow_units(other.0, other.1)) }
    }

    #[inline(always)]
    pub fn among(self, set: StopSet) -> u64 {
        self.matching(set).high()
    }

    #[inline(always)]
    pub fn high_or_among(self, set: StopSet) -> u64 {
        self.matching(set).or(self).high()
    }

    /// The lanes that are at least `bound`, as [`Vector::weave`] takes them: the even bits alone.
    #[inline(always)]
    pub fn lanes_from(self, bound: u16) -> u64 {
        self.at_least(bound).high() & EVEN
    }

    /// The page's entry for the low byte of each lane.
    #[inline(always)]
    pub fn translate(self, page: &Page) -> Self {
        let (bytes, mut entries) = (self.to_bytes(), [0; 32]);
        for (entry, lane) in entries.iter_mut().zip(bytes.as_chunks::<2>().0) {
            *entry = u16::from_le_bytes(page[usize::from(reload(&lane[0]))]);
        }
        // SAFETY: both types are 64 bytes in which any bits are valid.
        let [low, high] = unsafe { transmute::<[u16; 32], [__m256i; 2]>(entries) };
        Self(low, high)
    }

    /// Stages the bytes where `keep` is set.
    #[inline(always)]
    pub fn compress(self, keep: u64, out: &mut Stage) {
        // SAFETY: holding a `Self` proves the instructions.
        unsafe { pack::compress(self.quarters(), keep, out) }
    }

    /// Stages each lane of `self` and then that of `other`, as far as two bits of `choices` keep them.
    #[inline(always)]
    pub fn weave(self, other: Self, weave: Weave, choices: u64, out: &mut Stage) {
        // SAFETY: holding a `Self` proves the instructions.
        unsafe { pack::weave(self.interleave(other), weave, choices, out) }
    }

    #[inline(always)]
    pub fn mask(self, bits: u16) -> Self {
        self.and(self.splat(bits))
    }

    #[inline(always)]
    pub fn with(self, bits: u16) -> Self {
        self.or(self.splat(bits))
    }

    #[inline(always)]
    pub fn swap_bytes(self) -> Self {
        self.shl(8).or(self.shr(8))
    }
}
