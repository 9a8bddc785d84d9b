//! What the kernels for text in two sets share.

use super::masks::states;
use crate::simd::job::TwoSets;
use core::hint::select_unpredictable;

/// A kernel ends after this many windows without the second set, since the kernel for one set is faster there.
const PATIENCE: u8 = 3;

impl TwoSets {
    #[inline(always)]
    pub(super) fn is_of_use(&self) -> bool {
        self.without_second < PATIENCE
    }

    /// A scalar's 7-bit code, or 0, and whether the first set lacks it. It has no branch.
    #[inline(always)]
    pub(super) fn encode(&self, scalar: u16) -> (u16, bool) {
        let [first, second] = [self.maps[0].cell(scalar), self.maps[1].cell(scalar)];
        (select_unpredictable(first == 0, second, first) & 0x7F7F, first == 0)
    }

    /// Moves past the `taken` positions of a window. Each couple of masks has those that begin a state, and those
    /// that end it: a two-byte run, the second set, and any designation.
    #[inline(always)]
    pub(super) fn pass(&mut self, taken: u64, wide: [u64; 2], second: [u64; 2], designated: [u64; 2]) {
        let follow = |[set, clear]: [u64; 2], holds| states(set & taken, clear & taken, holds) & taken | set & taken;
        let (in_wide, in_second) = (follow(wide, &mut self.in_wide), follow(second, &mut self.in_second));
        follow(designated, &mut self.is_designated);
        self.without_second = if in_wide & in_second != 0 { 0 } else { self.without_second + u8::from(in_wide != 0) };
    }
}
