//! What the kernels need of an instruction set.

use super::Stage;
use crate::charset::Page;
use crate::simd::job::StopSet;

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
/// processor has them, and AVX2 and BMI too. That is why the methods are safe.
pub trait Vector: Copy {
    /// The first 64 bytes, padded with zeros. Nothing outside the slice is read.
    fn load(self, bytes: &[u8]) -> Self;

    fn to_bytes(self) -> [u8; 64];

    /// # Safety
    /// 64 bytes at `to` may be written.
    unsafe fn store(self, to: *mut u8);

    /// A vector with `value` in every lane.
    fn splat(self, value: u16) -> Self;

    fn and(self, other: Self) -> Self;
    fn or(self, other: Self) -> Self;
    /// Subtracts byte by byte, wrapping.
    fn minus(self, other: Self) -> Self;
    /// Shifts each lane.
    fn shl(self, bits: i32) -> Self;
    fn shr(self, bits: i32) -> Self;

    /// A vector with these bytes four times.
    fn repeat(self, bytes: [u8; 16]) -> Self;
    /// For each byte of `places`: 0 if it is high, or else the byte of the same 16 that its low bits name.
    fn shuffle(self, places: Self) -> Self;

    /// At each position, the byte that follows it by `N`, or zero.
    fn ahead<const N: i32>(self) -> Self;

    /// The bytes from 0x80 on.
    fn high(self) -> u64;
    fn equal(self, byte: u8) -> u64;
    fn above(self, byte: u8) -> u64;
    fn among(self, set: StopSet) -> u64;
    fn high_or_among(self, set: StopSet) -> u64;
    /// The lanes that are at least `bound`, as [`Vector::weave`] takes them: the even bits alone.
    fn lanes_from(self, bound: u16) -> u64;

    /// The bytes of `high` where those of `self` are high, and of `other` elsewhere.
    fn select_high(self, high: Self, other: Self) -> Self;
    /// The lanes of `less` where those of `self` are below `bound`, and of `other` elsewhere.
    fn select_below(self, bound: u16, less: Self, other: Self) -> Self;

    /// The first 32 bytes and the last 32, a byte a lane.
    fn widen(self) -> [Self; 2];
    /// The low byte of each lane, which must have no other.
    fn narrow(self) -> [u8; 32];

    /// The first 16 lanes and the last 16, each made 32 bits wide.
    fn widen_lanes(self) -> [Self; 2];
    /// The 32-bit units of both, as lanes. One that does not fit gives 0xFFFF.
    fn narrow_units(self, other: Self) -> Self;

    /// The page's entry for the low byte of each lane.
    fn translate(self, page: &Page) -> Self;

    /// Stages the bytes where `keep` is set.
    fn compress(self, keep: u64, out: &mut Stage);
    /// Stages each lane of `self` and then that of `other`, as far as two bits of `choices` keep them.
    fn weave(self, other: Self, weave: Weave, choices: u64, out: &mut Stage);

    #[inline(always)]
    fn mask(self, bits: u16) -> Self {
        self.and(self.splat(bits))
    }

    #[inline(always)]
    fn with(self, bits: u16) -> Self {
        self.or(self.splat(bits))
    }

    #[inline(always)]
    fn swap_bytes(self) -> Self {
        self.shl(8).or(self.shr(8))
    }
}
