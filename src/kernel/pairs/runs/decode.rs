//! Reads ASCII and two-byte characters between escape sequences. Here is "ab日本c語" in ISO-2022-JP:
//!
//! ```text
//! input         61 62 ESC $ B 46 7C 4B 5C ESC ( B 63 ESC $ B 38 6C
//! list          0..2 narrow, 5..9 wide, 12..13 narrow, 16..18 wide
//!
//! 1. keys       46 7C 4B 5C | 38 6C                 offsets 0, 4, 6
//! 2. text       E6 97 A5 E6 9C AC | E8 AA 9E        offsets 0, 6, 9
//! 3. output     input[0..2], text[0..6], input[12..13], text[6..9]
//! ```
//!
//! The list looks only for ESC, and assumes that the escape sequences alternate between kanji and ASCII. The first pass
//! checks that, as it comes to each wide run. At any other escape sequence, such as `ESC ( J`, the block ends.

use super::BLOCK;
use super::list::{Runs, Starts};
use crate::charset::ESC;
use crate::kernel::masks::{before, count, parities};
use crate::kernel::pairs::classify::Readable;
use crate::kernel::pairs::frame::{EscapeFrame, Stops};
use crate::kernel::pairs::map::{GROUP, Map, replace_misses};
use crate::kernel::pairs::{Decode, each_block};
use crate::kernel::utf8;
use crate::simd::{pack_quads, pack_triples};
use crate::stage::{Buffer, Scratch, Stage};
use core::ops::Range;
use fearless_simd::{prelude::*, u8x64};

/// The length of an escape.
const SWITCH: usize = 3;

#[inline(always)]
pub fn decode<S: Simd, F>(
    simd: S,
    kernel: &mut Decode<F, impl Fn(&[[u8; 2]]) -> Option<(char, bool)>>,
    frame: EscapeFrame,
    input: &[u8],
    out: &mut Stage,
) -> usize {
    let Decode { map, stops, ref mut invocation, ref rare, .. } = *kernel;
    let map = Map::of(map, EscapeFrame::HIGH_BITS);
    let rare = |key| u16::try_from(rare(&[key])?.0).ok().filter(|&scalar| scalar >= 0x80);
    each_block(
        &mut invocation.in_wide,
        BLOCK,
        input,
        out,
        #[inline(always)]
        |in_wide, input, length, out| {
            let (mut starts, mut text) = (Starts::new(), Buffer::<{ BLOCK / 2 * 3 + 128 }>::new());
            let (text, [keys, places]) = (&mut Scratch::new(&mut text), &mut out.lend_halves());
            let mut runs = Runs::<SWITCH>::list(
                simd,
                &input[..length],
                (&mut starts, *in_wide),
                #[inline(always)]
                |bytes, in_wide| classify(bytes, stops, in_wide),
            );
            let length = runs.length();
            runs.gather::<64>(
                input,
                keys,
                #[inline(always)]
                |run| find_stop(frame, input, length, run),
            );
            look_up(simd, (map, rare), [keys, places], &mut runs, text);
            // The last pass: each narrow run, after the wide text that comes before it. Then any wide run at the end.
            text.push([0; 96]);
            let (text, mut used) = (text.bytes(), 0);
            for (run, &offset) in runs.narrow() {
                out.push_range::<96>(text, used..offset.into());
                out.push_range::<96>(input, run);
                used = offset.into();
            }
            out.push_range::<96>(text, used..runs.offsets_mut().last().map_or(0, |&offset| offset.into()));
            *in_wide = runs.ends_wide();
            (runs.length(), runs.scanned)
        },
    )
}

/// A window's escapes, and its stops. It assumes that the escapes alternate, which [`find_stop`] checks later.
#[inline(always)]
fn classify<S: Simd>(bytes: u8x64<S>, stops: &Stops, mut in_wide: bool) -> (u64, u64) {
    let (escapes, stops) = (bytes.simd_eq(ESC).to_bitmask(), stops.among(bytes) | bytes.simd_ge(0x80));
    if !stops.any_true() {
        return (escapes, 0);
    }
    crate::stage::cold_path();
    // Only a stop in a narrow run counts. JIS-Roman's stops, `\` and `~`, are also common bytes of kanji. Any other stop
    // in a wide run makes a key that the map lacks.
    (escapes, stops.to_bitmask() & !parities(escapes, &mut in_wide))
}

/// Where to stop, if a wide run ends in half a character, or does not stand between the frame's two escapes. A run that
/// touches an end of the block needs no escape there.
#[inline(always)]
fn find_stop(frame: EscapeFrame, input: &[u8], length: usize, Range { start, end }: Range<usize>) -> Option<usize> {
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

/// The second pass: appends the UTF-8 of the keys to `text`, and changes the offsets to match.
#[inline(always)]
fn look_up<S: Simd>(
    simd: S,
    (map, rare): (Map, impl Fn([u8; 2]) -> Option<u16>),
    keys_and_places: [&mut Scratch; 2],
    runs: &mut Runs<SWITCH>,
    text: &mut Scratch,
) {
    // For each group: a bit for each key whose UTF-8 has two bytes, and not three.
    let (mut shorts, mut has_shorts) = ([0_u32; BLOCK / 2 / GROUP + 1], false);
    let refused = map.look_up(
        simd,
        keys_and_places,
        #[inline(always)]
        |group, keys, scalars| {
            if !(scalars >> 11).simd_eq(0).any_true() {
                pack_triples(utf8::encode_triples(scalars), text);
                return None;
            }
            crate::stage::cold_path();
            let (scalars, refused) = replace_misses(keys, scalars, (scalars >> 7).simd_eq(0), &rare);
            (shorts[group], has_shorts) = ((scalars >> 11).simd_eq(0).to_bitmask() as u32, true);
            let [heads, tails] = utf8::encode(scalars);
            pack_quads(heads, tails, text);
            refused
        },
    );
    if let Some(key) = refused {
        runs.cut_at_offset(2 * key, |_, taken| taken);
    }
    // Two bytes of keys became three of text, less one for each earlier key that is short.
    if !has_shorts {
        return runs.offsets.iter_mut().for_each(|offset| *offset += *offset / 2);
    }
    let mut earlier = shorts;
    earlier.iter_mut().fold(0, |sum, group| sum + core::mem::replace(group, sum).count_ones());
    for offset in runs.offsets_mut() {
        let (key, group) = (usize::from(*offset) / 2, usize::from(*offset) / 2 / GROUP);
        *offset = (3 * key - earlier[group] as usize - count(u64::from(shorts[group]) & before(key % GROUP))) as u16;
    }
}
