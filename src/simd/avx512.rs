//! [`Vector`] in one AVX-512 register. It needs neither VBMI nor VBMI2.

use super::masks::EVEN;
use super::pack::{self, gather, reload};
use super::vector::{Vector, Weave};
use super::{Kernel, Stage, drive};
use crate::charset::{CELLS, Dense, GRAIN, Page};
use core::arch::x86_64::*;
use core::mem::transmute;

#[target_feature(enable = "avx512f,avx512bw,avx512vl,avx2,bmi1,bmi2,popcnt")]
pub fn run(kernel: &mut impl Kernel, input: &[u8], out: &mut Stage) -> usize {
    // SAFETY: this function has every feature that the type uses.
    unsafe { drive::<Avx512>(kernel, input, out) }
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
        unsafe { let [a, c, e, g] = Self(_mm512_unpacklo_epi16(self.0, other.0)).quarters();
let [b, d, f, h] = Self(_mm512_unpackhi_epi16(self.0, other.0)).quarters();
[a, b, c, d, e, f, g, h] }
    }

}

impl Vector for Avx512 {
    #[inline(always)]
    unsafe fn load(bytes: &[u8]) -> Self {
        let from = bytes.as_ptr();
        // SAFETY: the caller promises the instructions. A masked load touches only the bytes of its mask.
        Self(unsafe {
            if bytes.len() >= 64 { _mm512_loadu_si512(from.cast()) } else { _mm512_maskz_loadu_epi8((1 << bytes.len()) - 1, from.cast()) }
        })
    }

    #[inline(always)]
    fn to_bytes(self) -> [u8; 64] {
        // SAFETY: both types are 64 bytes in which any bits are valid.
        unsafe { transmute::<__m512i, [u8; 64]>(self.0) }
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
    fn minus(self, byte: u8) -> Self {
        // SAFETY: holding a `Self` proves the instructions.
        unsafe { Self(_mm512_sub_epi8(self.0, _mm512_set1_epi8(byte as i8))) }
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
    fn ahead<const N: i32>(self) -> Self {
        // SAFETY: holding a `Self` proves the instructions.
        unsafe { Self(_mm512_alignr_epi8::<N>(_mm512_alignr_epi64::<2>(_mm512_setzero_si512(), self.0), self.0)) }
    }

    #[inline(always)]
    fn behind(self) -> Self {
        // SAFETY: holding a `Self` proves the instructions.
        unsafe { Self(_mm512_alignr_epi8::<15>(self.0, _mm512_alignr_epi64::<6>(self.0, _mm512_setzero_si512()))) }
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
    fn lanes_from(self, bound: u16) -> u64 {
        // SAFETY: holding a `Self` proves the instructions.
        unsafe { _pdep_u64(_mm512_cmpge_epu16_mask(self.0, self.splat(bound).0).into(), EVEN) }
    }

    #[inline(always)]
    fn select(self, mask: u64, other: Self) -> Self {
        // SAFETY: holding a `Self` proves the instructions.
        unsafe { Self(_mm512_mask_blend_epi8(mask, other.0, self.0)) }
    }

    #[inline(always)]
    fn select_below(self, bound: u16, less: Self, other: Self) -> Self {
        // SAFETY: holding a `Self` proves the instructions.
        unsafe { Self(_mm512_mask_blend_epi16(_mm512_cmplt_epu16_mask(self.0, self.splat(bound).0), other.0, less.0)) }
    }

    #[inline(always)]
    fn widen(self) -> [Self; 2] {
        // SAFETY: holding a `Self` proves the instructions.
        unsafe { let (low, high) = (_mm512_castsi512_si256(self.0), _mm512_extracti64x4_epi64::<1>(self.0));
[Self(_mm512_cvtepu8_epi16(low)), Self(_mm512_cvtepu8_epi16(high))] }
    }

    #[inline(always)]
    fn narrow(self) -> [u8; 32] {
        // SAFETY: holding a `Self` proves the instructions.
        unsafe { transmute::<__m256i, [u8; 32]>(_mm512_cvtepi16_epi8(self.0)) }
    }

    #[inline(always)]
    fn translate(self, page: &Page) -> Self {
        // SAFETY: holding a `Self` proves the instructions. A page is eight registers of plain bytes.
        unsafe { let [a, b, c, d, e, f, g, h] = transmute::<Page, [__m512i; 8]>(*page);
let odd = _mm512_test_epi16_mask(self.0, self.splat(0x40).0);
let low = _mm512_mask_blend_epi16(odd, _mm512_permutex2var_epi16(a, self.0, b), _mm512_permutex2var_epi16(c, self.0, d));
let high = _mm512_mask_blend_epi16(odd, _mm512_permutex2var_epi16(e, self.0, f), _mm512_permutex2var_epi16(g, self.0, h));
Self(_mm512_mask_blend_epi16(_mm512_test_epi16_mask(self.0, self.splat(0x80).0), low, high)) }
    }

    #[inline(always)]
    fn look_up(self, columns: Self, map: Dense) -> Self {
        let (rows, columns) = (self.translate(map.rows()), columns.mask(0xFF));
        // `GRAIN * row + column` as a low and a high half, which unpacking joins.
        let carried = columns.shr(GRAIN.ilog2() as i32);
        // SAFETY: holding a `Self` proves the instructions. Each offset is the start of one of the
        // map's rows plus a byte, and `CELLS` has 256 cells after the start of every row.
        unsafe {
            let rows = Self(_mm512_add_epi16(rows.0, carried.0));
            let low = rows.shl(GRAIN.ilog2() as i32).or(columns.mask(GRAIN as u16 - 1)).0;
            let high = rows.shr(16 - GRAIN.ilog2() as i32).0;
            let halves = [_mm512_unpacklo_epi16(low, high), _mm512_unpackhi_epi16(low, high)];
            let offsets = transmute::<[__m512i; 2], [[u32; 16]; 2]>(halves);
            let offset = |quarter: usize, lane: usize| reload(&offsets[lane / 4][4 * quarter + lane % 4]) as usize;
            Self(transmute::<[__m128i; 4], __m512i>([
                gather(CELLS, |lane| offset(0, lane)),
                gather(CELLS, |lane| offset(1, lane)),
                gather(CELLS, |lane| offset(2, lane)),
                gather(CELLS, |lane| offset(3, lane)),
            ]))
        }
    }

    #[inline(always)]
    fn compress(self, keep: u64, out: &mut Stage) {
        // SAFETY: holding a `Self` proves the instructions.
        unsafe { pack::compress(self.quarters(), keep, out) }
    }

    #[inline(always)]
    fn compress_lanes(self, keep: u64, other: Self, keep_other: u64, out: &mut Stage) {
        // SAFETY: holding a `Self` proves the instructions.
        unsafe { pack::compress_lanes(self.interleave(other), keep, keep_other, out) }
    }

    #[inline(always)]
    fn weave(self, other: Self, weave: Weave, choices: u64, out: &mut Stage) {
        // SAFETY: holding a `Self` proves the instructions.
        unsafe { pack::weave(self.interleave(other), weave, choices, out) }
    }

}
