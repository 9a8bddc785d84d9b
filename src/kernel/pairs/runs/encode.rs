//! Writes ISO 2022. Here is "ab日本c語" on its way to ISO-2022-JP:
//!
//! ```text
//! input         61 62 E6 97 A5 E6 9C AC 63 E8 AA 9E
//! list          0..2 narrow, 2..8 wide, 8..9 narrow, 9..12 wide      a run ends where the high bit changes
//!
//! 1. text       E6 97 A5 E6 9C AC | E8 AA 9E        offsets 0, 6, 9
//!    keys       65E5 672C | 8A9E                    offsets 0, 4, 6
//! 2. codes      46 7C 4B 5C | 38 6C
//! 3. output     input[0..2], ESC $ B, codes[0..4], ESC ( B, input[8..9], ESC $ B, codes[4..6]
//! ```
//!
//! With the ASCII gone, nearly every character of the text has three bytes, so fixed shuffles read 32 of them at once.
//! The last pass is the [`Writer`].

use super::BLOCK;
use super::list::{MOST_RUNS, Runs, Starts};
use super::writer::{WINDOWS, Writable, Writer};
use crate::charset::Dense;
use crate::kernel::masks::{all_or_none, before, count, first};
use crate::kernel::pairs::map::{GROUP, Map, replace_misses};
use crate::kernel::pairs::{EncodeFramed, each_block, longest_block};
use crate::simd::{high, load, load_triples};
use crate::stage::{Buffer, LONGEST_STORE, RESERVE, Scratch, Stage};
use core::ops::Range;
use fearless_simd::{mask16x32, prelude::*, u8x64, u16x32};

/// The most bytes that stand between two runs, or between two sets: a designation and two shifts.
const LONGEST_SWITCH: usize = 6;

/// How many times a block may go from one two-byte set to the other, if its output and one long store must fit in
/// `spare` bytes. No code is longer than its UTF-8, and the two switches around a wide run make one of the longest.
const fn most_changes(spare: usize, length: usize, starts: usize) -> usize {
    (spare - LONGEST_STORE - length) / LONGEST_SWITCH - starts / 2
}

const _: () = assert!(most_changes(RESERVE, longest_block(RESERVE), MOST_RUNS + 1) > 0, "any block's runs fit");

/// Where a wide run and the narrow run after it have fewer bytes than this on average, as Korean words do, shorter copies
/// are enough.
const SHORT_RUNS: usize = 24;

#[inline(always)]
pub fn encode<S: Simd, F: Writable>(
    simd: S,
    kernel: &mut EncodeFramed<F, impl Fn(char) -> Option<[u8; 2]>>,
    input: &[u8],
    out: &mut Stage,
) -> usize {
    let EncodeFramed { map, second_map, stops, frame, ref mut invocation, ref rare } = *kernel;
    let maps = (Map::of(map, 0), second_map.filter(|_| F::DESIGNATES));
    let rare = |key| rare(char::from_u32(u16::from_be_bytes(key).into())?).map(u16::from_le_bytes);
    each_block(
        *invocation,
        BLOCK,
        input,
        out,
        #[inline(always)]
        |invocation, input, length, out| {
            let (mut starts, mut designated, mut window) = (Starts::new(), [0; WINDOWS], 1);
            let mut is_designated = invocation.is_designated;
            designated[0] = all_or_none(is_designated);
            let mut runs = Runs::<0>::list(
                simd,
                &input[..length],
                (&mut starts, invocation.in_wide),
                #[inline(always)]
                |bytes, in_wide| {
                    let wide = high(bytes);
                    if F::DESIGNATES {
                        (designated[window % WINDOWS], window) =
                            (frame.designated(bytes, &mut is_designated), window + 1);
                    }
                    (wide ^ (wide << 1 | u64::from(in_wide)), stops.among(bytes).to_bitmask())
                },
            );
            let most_changes = most_changes(out.spare(), length, runs.starts().len());
            let has_short_runs = F::DESIGNATES && 2 * runs.length() < SHORT_RUNS * runs.starts().len();
            let [keys, places] = &mut out.lend_halves();
            gather_keys(simd, input, (&mut runs, has_short_runs), keys);
            let mut codes = Buffer::<{ BLOCK + 64 }>::new();
            let codes = &mut Scratch::new(&mut codes);
            let (refused, has_second) = look_up(simd, (maps, rare), [keys, places], most_changes, codes);
            if let Some(key) = refused {
                runs.cut_at_offset(2 * key, |start, taken| {
                    (0..taken / 2).fold(0, |length, _| length + if input[start + length] < 0xE0 { 2 } else { 3 })
                });
            }
            codes.push([0; 64]);
            let writer = Writer { frame, input, codes: codes.bytes(), designated: &designated };
            writer.write_block(&runs, [has_second, has_short_runs], invocation, out);
            (runs.length(), runs.scanned)
        },
    )
}

/// The second pass: appends the code of each key. Returns the first key that has none, or whose group changes set once
/// too often, and whether any is of the second set.
#[inline(always)]
fn look_up<S: Simd>(
    simd: S,
    ((map, second_map), rare): ((Map, Option<&Dense>), impl Fn([u8; 2]) -> Option<u16>),
    keys_and_places: [&mut Scratch; 2],
    most_changes: usize,
    codes: &mut Scratch,
) -> (Option<usize>, bool) {
    let mut changes = 0;
    let refused = map.look_up(
        simd,
        keys_and_places,
        #[inline(always)]
        |_, keys, values| {
            let ((mut found, mut misses), mut refused) = (to_seven_bits(values), None);
            if misses.any_true() {
                crate::stage::cold_path();
                if let Some(map) = second_map {
                    let (seconds, lacking) = to_seven_bits(Map::of(map, 0).get(load(simd, keys), GROUP));
                    (found, misses) = (misses.select(seconds | 0x8080, found), misses & lacking);
                }
                (found, refused) = replace_misses(keys, found, misses, &rare);
                let seconds = (found >> 15).simd_eq(1).to_bitmask();
                changes += count(seconds ^ seconds << 1);
                if changes > most_changes {
                    return Some(0);
                }
            }
            codes.push(found.bitcast::<u8x64<S>>().to_array());
            refused
        },
    );
    (refused, changes > 0)
}

/// Turns a group of codes in EUC form into their rows and cells, and says which codes are no such pair.
#[inline(always)]
pub fn to_seven_bits<S: Simd>(codes: u16x32<S>) -> (u16x32<S>, mask16x32<S>) {
    // EUC's single shifts are high bytes too, but come before any row.
    let offsets = codes.bitcast::<u8x64<S>>() - 0xA0;
    ((offsets + 0x20).bitcast(), !offsets.saturating_sub(0x5F).bitcast::<u16x32<S>>().simd_eq(0))
}

/// The first pass. The keys are scalars, and an offset counts two bytes for each.
#[inline(always)]
fn gather_keys<S: Simd>(simd: S, input: &[u8], (runs, has_short_runs): (&mut Runs<0>, bool), keys: &mut Scratch) {
    let mut text = Buffer::<{ BLOCK + 96 }>::new();
    let text = &mut Scratch::new(&mut text);
    // A trail that starts a run must not finish the last character of the run before.
    let find_stop = |run: Range<usize>| matches!(input.get(run.start), Some(0x80..0xC0)).then_some(run.start);
    if has_short_runs {
        runs.gather::<32>(input, text, find_stop);
    } else {
        runs.gather::<96>(input, text, find_stop);
    }
    text.push([0; 96]);
    let (text, read) = (text.bytes(), read_keys(simd, text.bytes(), keys));
    runs.cut_at_offset(read, |_, taken| taken);
    // Each character now counts two bytes. Where not all had three, they must be counted by their leads.
    if 2 * read == 3 * keys.len() {
        return runs.offsets.iter_mut().for_each(|offset| *offset = *offset / 3 * 2);
    }
    let (mut start, mut leads) = (0, 0);
    for offset in runs.offsets_mut() {
        let end = usize::from(*offset);
        for at in (start..end).step_by(64) {
            leads += count(u8x64::from_slice(simd, &text[at..at + 64]).simd_ge(0xC0).to_bitmask() & before(end - at));
        }
        (*offset, start) = (2 * leads as u16, end);
    }
}

/// Appends the scalars that padded UTF-8 starts with, as far as they have two or three bytes. Returns how many bytes
/// they took. A surrogate passes, since no map has it.
#[inline(always)]
fn read_keys<S: Simd>(simd: S, text: &[u8], keys: &mut Scratch) -> usize {
    let mut rest = text;
    while let Some(group) = rest.first_chunk() {
        let [heads, tails] = load_triples(simd, group);
        let scalars = heads << 12 | heads >> 2 & 0xFC0 | tails & 0x3F;
        let is_triple = (heads & 0xC0F0 | tails >> 6).simd_eq(0x80E2) & !(scalars >> 11).simd_eq(0);
        let found = scalars.swap_bytes().bitcast::<u8x64<S>>().to_array();
        if is_triple.all_true() {
            keys.push(found);
            rest = &rest[3 * GROUP..];
            continue;
        }
        let triples = first(!is_triple.to_bitmask());
        keys.push_first(found, 2 * triples);
        rest = &rest[3 * triples..];
        let length = rest.len();
        while let [lead @ 0xC2..0xE0, trail @ 0x80..0xC0, later @ ..] = rest {
            keys.push([lead >> 2 & 7, lead << 6 | trail & 0x3F]);
            rest = later;
        }
        if rest.len() == length {
            break;
        }
    }
    text.len() - rest.len()
}
