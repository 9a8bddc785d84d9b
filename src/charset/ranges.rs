//! GB 18030's four-byte codes, which stand for runs of consecutive scalars.

use super::built::RANGES;
use super::layout::{SUPPLEMENTARY_LEAD, code, is_well_formed, ordinal};
use super::packed::{Dense, Handful};

/// Every table that has ranges has the same ones.
pub struct Ranges {
    /// What a scalar of the BMP exceeds its ordinal by: for each ordinal, and for each scalar. Most rows repeat.
    pub(super) by_ordinal: Dense,
    pub(super) by_scalar: Dense,
    /// The scalars beyond the BMP that are in no range.
    pub(super) gaps: Handful,
}

#[inline(always)]
fn excess(map: Dense, key: u16) -> Option<u32> {
    Some(map.rows().cell(key).into()).filter(|&excess| excess != 0)
}

#[inline(always)]
fn is_supplementary(scalar: u32) -> bool {
    matches!(scalar, 0x1_0000..0x11_0000) && !RANGES.gaps.has(scalar)
}

/// `code` is a big-endian number.
#[inline(always)]
pub fn decode(code: u32) -> Option<u32> {
    let ordinal = is_well_formed(code).then(|| ordinal(code))?;
    match u16::try_from(ordinal) {
        Ok(key) => Some(ordinal + excess(RANGES.by_ordinal, key)?),
        _ => Some(ordinal.wrapping_sub(SUPPLEMENTARY_LEAD)).filter(|&scalar| is_supplementary(scalar)),
    }
}

#[inline(always)]
pub fn encode(scalar: u32) -> Option<u32> {
    Some(code(match u16::try_from(scalar) {
        Ok(key) => scalar - excess(RANGES.by_scalar, key)?,
        _ => is_supplementary(scalar).then_some(scalar + SUPPLEMENTARY_LEAD)?,
    }))
}
