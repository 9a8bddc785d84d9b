//! What `build.rs` and the look-ups must agree on. Both use this file.

/// In a table's page of single bytes, a byte that starts no code. Scalars from here on are kept among the rare ones.
pub const INVALID: u16 = 0xFFFB;

/// The number that stands for the first sequence of scalars. There are at most 256.
pub const FIRST_SEQUENCE: u32 = 0xD800;

/// The size of the hash table of sequences.
pub const SEQUENCE_SLOTS: usize = 1024;

/// The slot of the sequence with these parts. The multiplier is one with which no two have the same.
#[inline(always)]
pub fn sequence_slot([first, last]: [u16; 2], multiplier: u32) -> usize {
    ((u32::from(first) | u32::from(last) << 16).wrapping_mul(multiplier) >> (32 - SEQUENCE_SLOTS.ilog2())) as usize
}

/// The cells in a row of a plane.
pub const PLANE_CELLS: usize = 94;

/// The groups of keys in a leaf.
pub const LEAF_GROUPS: usize = 32;

/// GB 18030's four-byte codes, which are big-endian numbers here.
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
    // Each digit that wraps carries into the next byte.
    let carries = [(10, 0x100 - 10), (1260, 0x1_0000 - 126 * 0x100), (12600, 0x100_0000 - 10 * 0x1_0000)];
    carries.into_iter().fold(FIRST + ordinal, |code, (period, step)| code + ordinal / period * step)
}

/// What the ordinal of a code beyond the BMP exceeds its scalar by.
pub const SUPPLEMENTARY_LEAD: u32 = 189_000 - 0x1_0000;
