//! What `build.rs` and the look-ups must agree on. Both use this file.

/// In a table's page of single bytes, a byte that starts no code. Scalars from here on are kept among the rare ones.
pub const INVALID: u16 = 0xFFFB;

/// The number that stands for the first sequence of scalars. There are at most 256.
pub const FIRST_SEQUENCE: u32 = 0xD800;

#[inline(always)]
pub fn is_sequence(text: u32) -> bool {
    text >> 8 == FIRST_SEQUENCE >> 8
}

/// The size of the hash table of sequences.
pub const SEQUENCE_SLOTS: usize = 1024;

/// A sequence's key: the number of all but its last scalar, and that scalar.
#[inline(always)]
pub fn sequence_parts(beginning: u32, last: u32) -> u64 {
    u64::from(beginning) | u64::from(last) << 21
}

/// The slot of the sequence with these parts. The multiplier is one with which no two have the same.
#[inline(always)]
pub fn sequence_slot(parts: u64, multiplier: u32) -> usize {
    ((parts as u32).wrapping_mul(multiplier) >> (32 - SEQUENCE_SLOTS.ilog2())) as usize
}

/// The code of U+3164 in EUC-KR.
pub const HANGUL_FILLER: [u8; 2] = [0xA4, 0xD4];

/// The cells in a row of a plane.
pub const PLANE_CELLS: usize = 94;

/// The groups of keys in a leaf.
pub const LEAF_GROUPS: usize = 32;

/// Each half of one of GB 18030's four-byte codes is a lead and a digit. There are this many.
pub const HALVES: u32 = 126 * 10;

/// The position of such a code among them all, if it is one.
#[inline(always)]
pub fn ordinal(code: [u8; 4]) -> Option<u32> {
    let digits = u32::from_le_bytes(code).wrapping_sub(0x3081_3081);
    // A byte that is out of range has its top bit set in one of these.
    if (digits | digits.wrapping_add(0x7602_7602)) & 0x8080_8080 != 0 {
        return None;
    }
    let halves = (digits & 0xFF_00FF) * 10 + (digits >> 8 & 0xFF_00FF);
    Some((halves & 0xFFFF) * HALVES + (halves >> 16))
}

/// What the ordinal of a code beyond the BMP exceeds its scalar by.
pub const SUPPLEMENTARY_LEAD: u32 = 189_000 - 0x1_0000;
