//! What stands between the runs of ASCII and the runs of two-byte characters. Here is "a日b" in each frame:
//!
//! ```text
//! Unframed       EUC-JP         61                       C6 FC             62
//! EscapeFrame    ISO-2022-JP    61  ESC $ B              46 7C  ESC ( B    62
//! ShiftFrame     ISO-2022-CN    61  ESC $ ) A  SO        48 55  SI         62
//! ```

use crate::kernel::utf8::by_nibble;
use fearless_simd::{prelude::*, u8x64};

/// The ASCII bytes that a kernel stops at, each in the place of its low nibble, so that one shuffle finds them all.
/// NUL is always one, since the last pass drops zeros.
#[derive(Clone, Copy)]
pub struct Stops([u8; 16]);

impl Stops {
    /// `None` if two bytes need one place. Bytes from 0x80 on are padding.
    #[inline]
    pub const fn new(mut bytes: &[u8]) -> Option<Stops> {
        let mut table = [0; 16];
        while let [byte @ ..0x80, rest @ ..] = bytes {
            let place = *byte as usize % 16;
            if table[place] != 0 || place == 0 && *byte != 0 {
                return None;
            }
            (table[place], bytes) = (*byte, rest);
        }
        Some(Stops(table))
    }

    /// For constants.
    pub const fn of(bytes: &[u8]) -> Stops {
        Stops::new(bytes).expect("each byte has a place")
    }

    #[inline(always)]
    pub(super) fn among<S: Simd>(&self, bytes: u8x64<S>) -> <u8x64<S> as SimdBase<S>>::Mask {
        by_nibble(&self.0, bytes & 0xF).simd_eq(bytes)
    }
}

/// What is in force. A kernel starts from this, and leaves it as it is after the last character or switch it took.
#[derive(Clone, Copy, Default)]
pub struct Invocation {
    pub in_wide: bool,
    /// For [`ShiftFrame`]: whether one of its sets is designated, and whether that is the second.
    pub is_designated: bool,
    pub is_second: bool,
}

/// A lead's high bit tells the runs apart.
#[derive(Clone, Copy)]
pub struct Unframed {
    /// Whether a pair whose trail is a digit is half of a code, as in GB 18030.
    pub has_halves: bool,
}

/// An escape of three bytes starts each run.
#[derive(Clone, Copy)]
pub struct EscapeFrame {
    pub wide: [u8; 4],
    pub narrow: [u8; 4],
}

/// SO and SI start the runs, and SO needs a designation of four bytes.
#[derive(Clone, Copy)]
pub struct ShiftFrame {
    /// That of the set in the map, and that of a second set. They differ in their last byte alone. The codes of the
    /// second pass to and from the codec's `rare` function with their high bits set.
    pub first: [u8; 4],
    pub second: Option<[u8; 4]>,
    /// Whether a line end cancels the designation.
    pub forgets: bool,
    /// Whether SI must come before a designation that is written.
    pub shifts_in_to_designate: bool,
}
