//! What stands between the runs of ASCII and the runs of two-byte characters.

use super::Vector;
use crate::charset::{SI, SO};
use crate::simd::job::{Escapes, Shifts, Unframed};

pub trait Frame: Copy {
    /// Whether there are switches, and the two-byte characters lack their high bits.
    const IS_ISO_2022: bool;
    /// The length of the switch to a one-byte run.
    const CLOSING: usize;
    /// That, and the length of the longest switch to a two-byte run.
    const LONGEST_SWITCHES: usize;

    /// The length of the switch that `next` starts with, if it leads to that kind of run.
    fn read(&self, to_wide: bool, next: u64) -> Option<usize>;
    /// The switch to that kind of run, and its length.
    fn write(&self, to_wide: bool) -> (u64, usize);

    /// Writes that switch, and returns its end.
    ///
    /// # Safety
    /// Eight bytes at `to` may be written.
    #[inline(always)]
    unsafe fn write_at(&self, to_wide: bool, to: *mut u8) -> *mut u8 {
        if !Self::IS_ISO_2022 {
            return to;
        }
        let (switch, length) = self.write(to_wide);
        // SAFETY: the caller's promise.
        unsafe {
            to.cast::<u64>().write_unaligned(switch);
            to.add(length)
        }
    }

    /// Whether a two-byte run may follow a switch of this length.
    #[inline(always)]
    fn admits(&self, _switch: usize) -> bool {
        true
    }

    /// Notes that a two-byte run has begun.
    #[inline(always)]
    fn enter_wide(&mut self) {}

    /// Notes the first `count` bytes, up to 64, of a one-byte run.
    #[inline(always)]
    fn pass(&mut self, _bytes: Vector, _count: usize) {}
}

impl Frame for Unframed {
    const IS_ISO_2022: bool = false;
    const CLOSING: usize = 0;
    const LONGEST_SWITCHES: usize = 0;

    #[inline(always)]
    fn read(&self, _: bool, _: u64) -> Option<usize> {
        Some(0)
    }

    #[inline(always)]
    fn write(&self, _: bool) -> (u64, usize) {
        (0, 0)
    }
}

impl Frame for Escapes {
    const IS_ISO_2022: bool = true;
    const CLOSING: usize = 3;
    const LONGEST_SWITCHES: usize = 6;

    #[inline(always)]
    fn read(&self, to_wide: bool, next: u64) -> Option<usize> {
        ((next as u32) << 8 == (self.write(to_wide).0 as u32) << 8).then_some(3)
    }

    #[inline(always)]
    fn write(&self, to_wide: bool) -> (u64, usize) {
        (u32::from_le_bytes(if to_wide { self.wide } else { self.narrow }).into(), 3)
    }
}

impl Frame for Shifts {
    const IS_ISO_2022: bool = true;
    const CLOSING: usize = 1;
    const LONGEST_SWITCHES: usize = 6;

    #[inline(always)]
    fn read(&self, to_wide: bool, next: u64) -> Option<usize> {
        let at = if to_wide { 4 * usize::from(next as u32 == u32::from_le_bytes(self.designation)) } else { 0 };
        ((next >> (8 * at)) as u8 == if to_wide { SO } else { SI }).then_some(at + 1)
    }

    #[inline(always)]
    fn write(&self, to_wide: bool) -> (u64, usize) {
        if !to_wide {
            return (SI.into(), 1);
        }
        let (whole, skipped) = (
            u64::from(u32::from_le_bytes(self.designation)) | u64::from(SO) << 32,
            4 * usize::from(self.is_designated),
        );
        (whole >> (8 * skipped), 5 - skipped)
    }

    #[inline(always)]
    fn admits(&self, switch: usize) -> bool {
        self.is_designated | (switch > 1)
    }

    #[inline(always)]
    fn enter_wide(&mut self) {
        self.is_designated = true;
    }

    #[inline(always)]
    fn pass(&mut self, bytes: Vector, count: usize) {
        self.is_designated &= bytes.among(self.line_ends).trailing_zeros() as usize >= count;
    }
}
