//! Reads ASCII and two-byte characters between escapes.

use super::BLOCK;
use super::list::{Runs, Starts};
use crate::charset::ESC;
use crate::kernel::masks::{before, count, parities};
use crate::kernel::pairs::frame::{Escapes, Stops};
use crate::kernel::pairs::map::{GROUP, Map, replace_misses};
use crate::kernel::pairs::marks::Readable;
use crate::kernel::pairs::{Decode, each_block};
use crate::kernel::utf8;
use crate::simd::{pack_slots, pack_triples};
use crate::stage::{Buffer, Stage};
use core::ops::Range;
use fearless_simd::{prelude::*, u8x64};

/// The length of an escape.
const SWITCH: usize = 3;

#[inline(always)]
pub fn decode<S: Simd, F>(
    simd: S,
    kernel: &mut Decode<F, impl Fn(&[[u8; 2]]) -> Option<(char, bool)>>,
    frame: Escapes,
    input: &[u8],
    out: &mut Stage,
) -> usize {
    let Decode { map, stops, ref mut invocation, ref rare, .. } = *kernel;
    let map = Map::of(map, Escapes::HIGH_BITS);
    let rare = |key| u16::try_from(rare(&[key])?.0).ok().filter(|&scalar| scalar >= 0x80);
    each_block(
        &mut invocation.in_wide,
        BLOCK,
        input,
        out,
        #[inline(always)]
        |in_wide, input, length, out| {
            let (mut starts, mut text) = (Starts::new(), Buffer::<{ BLOCK / 2 * 3 + 128 }>::new());
            let (text, [keys, places]) = (&mut Stage::new(&mut text, 0), &mut out.spare_halves());
            let mut runs = Runs::<SWITCH>::list(
                simd,
                &input[..length],
                (&mut starts, *in_wide),
                #[inline(always)]
                |bytes, in_wide| mark(bytes, stops, in_wide),
            );
            let length = runs.length();
            runs.gather::<64>(
                input,
                keys,
                #[inline(always)]
                |run| fault(frame, input, length, run),
            );
            spell(simd, (map, rare), [keys, places], &mut runs, text);
            text.push([0; 96]);
            let (text, mut used) = (text.bytes(), 0);
            for (run, &rank) in runs.narrow() {
                out.push_run::<96>(text, used..rank.into());
                out.push_run::<96>(input, run);
                used = rank.into();
            }
            out.push_run::<96>(text, used..runs.ranks_mut().last().map_or(0, |&rank| rank.into()));
            *in_wide = runs.ends_wide();
            (runs.length(), runs.reach)
        },
    )
}

/// Each escape passes for the switch that comes next, until [`fault`] has looked at it.
#[inline(always)]
fn mark<S: Simd>(bytes: u8x64<S>, stops: &Stops, mut in_wide: bool) -> (u64, u64) {
    let (escapes, stops) = (bytes.simd_eq(ESC).to_bitmask(), stops.among(bytes) | bytes.simd_ge(0x80));
    if !stops.any_true() {
        return (escapes, 0);
    }
    crate::stage::cold_path();
    // JIS-Roman's stops are common in a kanji. The map lacks a pair that has any other.
    (escapes, stops.to_bitmask() & !parities(escapes, &mut in_wide))
}

/// Where to stop, if a wide run has half a character or lacks an escape. None is due at either end of the block.
#[inline(always)]
fn fault(frame: Escapes, input: &[u8], length: usize, Range { start, end }: Range<usize>) -> Option<usize> {
    let ends_at = |escape: [u8; 4], end: usize| {
        let at = usize::from((end as u16).wrapping_sub(2));
        let expected = (u32::from_le_bytes(escape) >> 8) as u16;
        input.get(at..at + 2).is_some_and(|last| u16::from_le_bytes([last[0], last[1]]) == expected)
    };
    if !ends_at(frame.wide, start) {
        crate::stage::cold_path();
        if start != 0 {
            return Some(start - SWITCH);
        }
    }
    if !(end - start).is_multiple_of(2) {
        return Some(end - 1);
    }
    if !ends_at(frame.narrow, end + SWITCH) {
        crate::stage::cold_path();
        return (end != length).then_some(end);
    }
    None
}

/// The second pass: appends the UTF-8 of the keys to `text`, and makes the ranks places in that.
#[inline(always)]
fn spell<S: Simd>(
    simd: S,
    (map, rare): (Map, impl Fn([u8; 2]) -> Option<u16>),
    rows: [&mut Stage; 2],
    runs: &mut Runs<SWITCH>,
    text: &mut Stage,
) {
    // For each group: a bit for each key whose UTF-8 has two bytes, and not three.
    let (mut shorts, mut has_shorts) = ([0_u32; BLOCK / 2 / GROUP + 1], false);
    let refused = map.look_up(
        simd,
        rows,
        #[inline(always)]
        |group, keys, scalars| {
            if !(scalars >> 11).simd_eq(0).any_true() {
                pack_triples(utf8::spell_triples(scalars), text);
                return None;
            }
            crate::stage::cold_path();
            let (scalars, refused) = replace_misses(keys, scalars, (scalars >> 7).simd_eq(0), &rare);
            (shorts[group], has_shorts) = ((scalars >> 11).simd_eq(0).to_bitmask() as u32, true);
            let [heads, tails] = utf8::spell(scalars);
            pack_slots(heads, tails, text);
            refused
        },
    );
    if let Some(key) = refused {
        runs.cut_at_rank(2 * key, |_, taken| taken);
    }
    if !has_shorts {
        return runs.ranks.iter_mut().for_each(|rank| *rank += *rank / 2);
    }
    let mut earlier = shorts;
    earlier.iter_mut().fold(0, |sum, group| sum + core::mem::replace(group, sum).count_ones());
    for rank in runs.ranks_mut() {
        let (key, group) = (usize::from(*rank) / 2, usize::from(*rank) / 2 / GROUP);
        *rank = (3 * key - earlier[group] as usize - count(u64::from(shorts[group]) & before(key % GROUP))) as u16;
    }
}
