//! Looks 64 bytes up at once in small tables.

use super::has_compress;
use core::ops::Range;
use fearless_simd::{prelude::*, u8x16, u8x64};

/// `N` tables with an entry for each byte. Where a shuffle reaches only 16 entries, a look-up costs a step for each
/// group of 16 from the first to the last that is not all zeros. So the tables should hold differences.
pub struct ByteMap<const N: usize> {
    tables: [[[u8; 64]; 4]; N],
    /// Those groups, in two parts. The first is skipped if no key is in it.
    groups: [Range<usize>; 2],
}

impl<const N: usize> ByteMap<N> {
    /// Keys below `usual` are expected to be rare, or to have only zeros.
    #[inline(always)]
    pub fn new<S: Simd>(vectors: [[u8x64<S>; 4]; N], usual: u8) -> Self {
        let (mut tables, mut groups) = ([[[0; 64]; 4]; N], None::<Range<usize>>);
        for quarter in 0..4 {
            let mut filled = 0;
            for (table, vectors) in tables.iter_mut().zip(&vectors) {
                table[quarter] = vectors[quarter].to_array();
                filled |= !vectors[quarter].simd_eq(0).to_bitmask();
            }
            if let Some(last) = filled.checked_ilog2() {
                let first = groups.map_or(4 * quarter + filled.trailing_zeros() as usize / 16, |groups| groups.start);
                groups = Some(first..4 * quarter + last as usize / 16 + 1);
            }
        }
        let Range { start, end } = groups.unwrap_or(8..8);
        let middle = usize::from(usual / 16).max(start).min(end);
        ByteMap { tables, groups: [start..middle, middle..end] }
    }

    #[inline(always)]
    pub fn get<S: Simd>(&self, keys: u8x64<S>) -> [u8x64<S>; N] {
        let (simd, [rare, usual]) = (keys.token(), self.groups.clone());
        let mut found = [u8x64::splat(simd, 0); N];
        if has_compress(simd) && rare.start < usual.end {
            let (is_high, places) = (keys.simd_ge(0x80), keys & 0x7F);
            for (found, [a, b, c, d]) in found.iter_mut().zip(&self.tables) {
                if rare.start < 8 {
                    *found = u8x64::load_array_ref(simd, a).concat_swizzle_dyn(u8x64::load_array_ref(simd, b), places);
                }
                let high = u8x64::load_array_ref(simd, c).concat_swizzle_dyn(u8x64::load_array_ref(simd, d), places);
                *found = is_high.select(high, *found);
            }
            return found;
        }
        if !rare.is_empty() && (keys - (16 * rare.start) as u8).simd_le((16 * rare.len() - 1) as u8).any_true() {
            self.add(rare, keys, &mut found);
        }
        self.add(usual, keys, &mut found);
        found
    }

    #[inline(always)]
    fn add<S: Simd>(&self, groups: Range<usize>, keys: u8x64<S>, found: &mut [u8x64<S>; N]) {
        let (simd, mut offsets) = (keys.token(), keys - (16 * groups.start) as u8);
        for group in groups {
            // The keys of other groups get an index that gives zero: a high one on x86, or any past 15 elsewhere.
            let places =
                offsets.saturating_add(if cfg!(any(target_arch = "x86", target_arch = "x86_64")) { 0x70 } else { 0 });
            for (found, table) in found.iter_mut().zip(&self.tables) {
                let entries = u8x16::load_array_ref(simd, &table.as_flattened().as_chunks().0[group % 16]);
                *found |= u8x64::block_splat(entries).swizzle_dyn_within_blocks(places);
            }
            offsets -= 16;
        }
    }
}
