//! Writes ISO 2022.

use super::BLOCK;
use super::list::{Runs, Starts};
use super::writer::{Writable, Writer};
use crate::charset::Dense;
use crate::kernel::masks::{before, count, first};
use crate::kernel::pairs::map::{GROUP, Map, replace_misses};
use crate::kernel::pairs::{EncodeFramed, each_block};
use crate::simd::{high, load, load_triples};
use crate::stage::{Buffer, Stage};
use fearless_simd::{mask16x32, prelude::*, u8x64, u16x32};

/// The most bytes that stand between two runs, or between two sets: a designation and two shifts.
const LONGEST_SWITCH: usize = 6;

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
            let (mut starts, mut designated, mut window) = (Starts::new(), [0; BLOCK / 64], 0);
            let mut is_designated = invocation.is_designated;
            let mut runs = Runs::<0>::list(
                simd,
                &input[..length],
                (&mut starts, invocation.in_wide),
                #[inline(always)]
                |bytes, in_wide| {
                    let wide = high(bytes);
                    if F::DESIGNATES {
                        (designated[window], window) = (frame.designated(bytes, &mut is_designated), window + 1);
                    }
                    (wide ^ (wide << 1 | u64::from(in_wide)), stops.among(bytes).to_bitmask())
                },
            );
            // The stage must hold the output and a wide store. No code is longer than its UTF-8, and the two switches
            // around a run make one of the longest.
            let most_changes = (out.spare() - 64 - length) / LONGEST_SWITCH - runs.starts().len() / 2;
            let [keys, places] = &mut out.spare_halves();
            gather_keys(simd, input, &mut runs, keys);
            let mut cells = Buffer::<{ BLOCK + 64 }>::new();
            let cells = &mut Stage::new(&mut cells, 0);
            let (refused, has_second) = look_up(simd, (maps, rare), [keys, places], most_changes, cells);
            if let Some(key) = refused {
                runs.cut_at_rank(2 * key, |start, taken| {
                    (0..taken / 2).fold(0, |length, _| length + if input[start + length] < 0xE0 { 2 } else { 3 })
                });
            }
            cells.push([0; 64]);
            let writer = Writer { frame, input, cells: cells.bytes(), designated: &designated };
            writer.write_block(&runs, has_second, invocation, out);
            (runs.length(), runs.reach)
        },
    )
}

/// The second pass: appends the cell of each key. Returns the first key that has none, or whose group changes set once
/// too often, and whether any is of the second set.
#[inline(always)]
fn look_up<S: Simd>(
    simd: S,
    ((map, second_map), rare): ((Map, Option<&Dense>), impl Fn([u8; 2]) -> Option<u16>),
    rows: [&mut Stage; 2],
    most_changes: usize,
    cells: &mut Stage,
) -> (Option<usize>, bool) {
    let mut changes = 0;
    let refused = map.look_up(
        simd,
        rows,
        #[inline(always)]
        |_, keys, codes| {
            let ((mut found, mut misses), mut refused) = (to_cells(codes), None);
            if misses.any_true() {
                crate::stage::cold_path();
                if let Some(map) = second_map {
                    let (seconds, lacking) = to_cells(Map::of(map, 0).get(load(simd, keys), GROUP));
                    (found, misses) = (misses.select(seconds | 0x8080, found), misses & lacking);
                }
                (found, refused) = replace_misses(keys, found, misses, &rare);
                let seconds = (found >> 15).simd_eq(1).to_bitmask();
                changes += count(seconds ^ seconds << 1);
                if changes > most_changes {
                    return Some(0);
                }
            }
            cells.push(found.bitcast::<u8x64<S>>().to_array());
            refused
        },
    );
    (refused, changes > 0)
}

/// The rows and cells of a group of codes in EUC form, and which have none.
#[inline(always)]
pub fn to_cells<S: Simd>(codes: u16x32<S>) -> (u16x32<S>, mask16x32<S>) {
    // EUC's single shifts are high bytes too, but come before any row.
    let offsets = codes.bitcast::<u8x64<S>>() - 0xA0;
    ((offsets + 0x20).bitcast(), !offsets.saturating_sub(0x5F).bitcast::<u16x32<S>>().simd_eq(0))
}

/// The first pass. The keys are scalars, and a rank counts two bytes for each.
#[inline(always)]
fn gather_keys<S: Simd>(simd: S, input: &[u8], runs: &mut Runs<0>, keys: &mut Stage) {
    let mut text = Buffer::<{ BLOCK + 96 }>::new();
    let text = &mut Stage::new(&mut text, 0);
    // A trail that starts a run must not finish the last character of the run before.
    runs.gather::<96>(input, text, |run| matches!(input[run.start], 0x80..0xC0).then_some(run.start));
    text.push([0; 96]);
    let (text, read) = (text.bytes(), read_keys(simd, text.bytes(), keys));
    runs.cut_at_rank(read, |_, taken| taken);
    if 2 * read == 3 * keys.len() {
        return runs.ranks.iter_mut().for_each(|rank| *rank = *rank / 3 * 2);
    }
    let (mut start, mut leads) = (0, 0);
    for rank in runs.ranks_mut() {
        let end = usize::from(*rank);
        for at in (start..end).step_by(64) {
            leads += count(u8x64::from_slice(simd, &text[at..at + 64]).simd_ge(0xC0).to_bitmask() & before(end - at));
        }
        (*rank, start) = (2 * leads as u16, end);
    }
}

/// Appends the scalars that padded UTF-8 starts with, as far as they have two or three bytes. Returns how many bytes
/// they took. A surrogate passes, since no map has it.
#[inline(always)]
fn read_keys<S: Simd>(simd: S, text: &[u8], keys: &mut Stage) -> usize {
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
