//! What stands between the runs of ASCII and the runs of two-byte characters.

use crate::charset::{SI, SO};
use crate::simd::job::{Escapes, Shifts, Unframed};

pub trait Frame: Copy {
    /// The length of a switch. If there are any, the two-byte characters lack their high bits.
    const SWITCH: usize;
    const HIGH_BITS: u8 = if Self::SWITCH > 0 { 0x80 } else { 0 };

    /// The switch to that kind of run.
    fn switch(&self, to_wide: bool) -> [u8; 4];

    /// Itself, if a two-byte run needs a designation besides its switch.
    #[inline(always)]
    fn shifts(&mut self) -> Option<&mut Shifts> {
        None
    }
}

impl Frame for Unframed {
    const SWITCH: usize = 0;

    #[inline(always)]
    fn switch(&self, _: bool) -> [u8; 4] {
        [0; 4]
    }
}

impl Frame for Escapes {
    const SWITCH: usize = 3;

    #[inline(always)]
    fn switch(&self, to_wide: bool) -> [u8; 4] {
        if to_wide { self.wide } else { self.narrow }
    }
}

impl Frame for Shifts {
    const SWITCH: usize = 1;

    #[inline(always)]
    fn switch(&self, to_wide: bool) -> [u8; 4] {
        [if to_wide { SO } else { SI }, 0, 0, 0]
    }

    #[inline(always)]
    fn shifts(&mut self) -> Option<&mut Shifts> {
        Some(self)
    }
}
