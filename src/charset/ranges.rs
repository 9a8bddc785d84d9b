//! GB 18030's four-byte codes, which stand for runs of consecutive scalars.

use super::Code;
use super::built::RANGES;
use super::layout::{HALVES, SUPPLEMENTARY_LEAD, ordinal};
use super::packed::{Dense, Handful};

/// Every table that has ranges has the same ones.
pub struct Ranges {
    /// What a scalar of the BMP exceeds its ordinal by: for each ordinal, and for each scalar. Most rows repeat.
    pub(super) by_ordinal: Dense,
    pub(super) by_scalar: Dense,
    /// The scalars beyond the BMP that are in no range.
    pub(super) gaps: Handful,
}

/// Each half of a code, with its lead in the low byte.
static SPELT: [u16; HALVES as usize] = {
    let (mut halves, mut at) = ([0; HALVES as usize], 0);
    while at < halves.len() {
        (halves[at], at) = (u16::from_le_bytes([0x81 + (at / 10) as u8, b'0' + (at % 10) as u8]), at + 1);
    }
    halves
};

#[inline(always)]
fn excess(map: Dense, key: u16) -> Option<u16> {
    Some(map.rows().cell(key)).filter(|&excess| excess != 0)
}

#[inline(always)]
fn is_supplementary(scalar: u32) -> bool {
    matches!(scalar, 0x1_0000..0x11_0000) && !RANGES.gaps.has(scalar)
}

#[inline(always)]
pub fn decode(code: [u8; 4]) -> Option<u32> {
    let ordinal = ordinal(code)?;
    match u16::try_from(ordinal) {
        Ok(key) => Some(key.wrapping_add(excess(RANGES.by_ordinal, key)?).into()),
        _ => Some(ordinal.wrapping_sub(SUPPLEMENTARY_LEAD)).filter(|&scalar| is_supplementary(scalar)),
    }
}

#[inline(always)]
pub fn encode(scalar: u32) -> Option<Code> {
    let ordinal = match u16::try_from(scalar) {
        Ok(key) => key.wrapping_sub(excess(RANGES.by_scalar, key)?).into(),
        _ => is_supplementary(scalar).then_some(scalar + SUPPLEMENTARY_LEAD)?,
    };
    let half = |at: u32| SPELT.get(at as usize).copied().map(u32::from);
    Some(Code(half(ordinal / HALVES)? | half(ordinal % HALVES)? << 16))
}
