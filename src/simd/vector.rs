//! What the kernels need of an instruction set.

use super::Stage;
use super::masks::first_unlikely;
use crate::charset::{Dense, Page};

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
/// Only [`Vector::load`] makes a value from nothing, so holding one proves that the processor has
/// the instructions. That is why the other methods are safe.
pub trait Vector: Copy {
    /// The first 64 bytes, padded with zeros. Nothing outside the slice is read.
    ///
    /// # Safety
    /// The processor must have this type's instructions.
    unsafe fn load(bytes: &[u8]) -> Self;

    fn to_bytes(self) -> [u8; 64];

    /// A vector with `value` in every lane.
    fn splat(self, value: u16) -> Self;

    fn and(self, other: Self) -> Self;
    fn or(self, other: Self) -> Self;
    /// Subtracts from each byte, wrapping.
    fn minus(self, byte: u8) -> Self;
    /// Shifts each lane.
    fn shl(self, bits: i32) -> Self;
    fn shr(self, bits: i32) -> Self;

    /// At each position, the byte that follows it by `N`, or zero.
    fn ahead<const N: i32>(self) -> Self;
    /// At each position, the byte before it, or zero.
    fn behind(self) -> Self;

    /// The bytes from 0x80 on.
    fn high(self) -> u64;
    fn equal(self, byte: u8) -> u64;
    fn above(self, byte: u8) -> u64;
    /// The lanes that are at least `bound`, as [`Vector::weave`] takes them: the even bits alone.
    fn lanes_from(self, bound: u16) -> u64;

    /// The bytes of `self` where `mask` is set, and of `other` elsewhere.
    fn select(self, mask: u64, other: Self) -> Self;
    /// The lanes of `less` where those of `self` are below `bound`, and of `other` elsewhere.
    fn select_below(self, bound: u16, less: Self, other: Self) -> Self;

    /// The first 32 bytes and the last 32, a byte a lane.
    fn widen(self) -> [Self; 2];
    /// The low byte of each lane, which must have no other.
    fn narrow(self) -> [u8; 32];

    /// The page's entry for the low byte of each lane.
    fn translate(self, page: &Page) -> Self;
    /// For each lane, the map's cell in the row of `self` and the column of `columns`. Only low bytes count.
    fn look_up(self, columns: Self, map: Dense) -> Self;

    /// Stages the bytes where `keep` is set.
    fn compress(self, keep: u64, out: &mut Stage);
    /// Stages each lane of `self` and then that of `other`, with the bytes that the masks keep.
    fn compress_lanes(self, keep: u64, other: Self, keep_other: u64, out: &mut Stage);
    /// Does the same faster, where two bits for each couple of lanes are enough to choose.
    fn weave(self, other: Self, weave: Weave, choices: u64, out: &mut Stage);

    /// Another vector, as [`Vector::load`] makes it.
    #[inline(always)]
    fn reload(self, bytes: &[u8]) -> Self {
        // SAFETY: holding a `Self` proves the instructions.
        unsafe { Self::load(bytes) }
    }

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

    /// The positions of a table's odd ASCII bytes.
    #[inline(always)]
    fn odd_ascii(self, odd: [u8; 3]) -> u64 {
        if odd[0] == 0x80 { 0 } else { (self.equal(odd[0]) | self.equal(odd[1]) | self.equal(odd[2])) & !self.high() }
    }

    /// Stages the bytes as they are, up to the first stop or as far as there is room. They must be ASCII.
    #[inline(always)]
    fn copy(self, stops: u64, length: usize, out: &mut Stage) -> usize {
        let mut end = first_unlikely(stops, length);
        if out.len() + end > out.room() {
            core::hint::cold_path();
            end = core::hint::black_box(out.room() - out.len());
        }
        out.push_first(self.to_bytes(), end);
        end
    }
}
