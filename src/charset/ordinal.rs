//! Counts GB 18030's four-byte codes, which are big-endian numbers here. `build.rs` uses this file too.

/// The ranges of these codes have a hint for each this many keys.
pub const HINT_STEP: usize = 16;

const FIRST: u32 = 0x8130_8130;
const LAST: u32 = 0xFE39_FE39;

#[inline(always)]
pub fn is_well_formed(code: u32) -> bool {
    // A byte is in range if it has the right top bit, and neither difference is negative.
    (code.wrapping_sub(FIRST) | LAST.wrapping_sub(code) | code ^ FIRST) & 0x8080_8080 == 0
}

/// The position of a code among them all.
#[inline(always)]
pub fn ordinal(code: u32) -> u32 {
    let digits = code.wrapping_sub(FIRST);
    let halves = (digits >> 8 & 0xFF_00FF) * 10 + (digits & 0xFF_00FF);
    (halves >> 16) * 1260 + (halves & 0xFFFF)
}

/// The code at a position.
#[inline(always)]
pub fn code(ordinal: u32) -> u32 {
    // In two bytes, ten counts as 256.
    let half = |count: u32| count + count / 10 * 246;
    FIRST + (half(ordinal / 1260) << 16 | half(ordinal % 1260))
}
