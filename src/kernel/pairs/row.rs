//! The second pass: looks a row of keys up, 32 at a time.
//!
//! Cells are fetched by plain loads. Hardware gathers are slower than that on AMD's processors, and on Intel's that
//! have the microcode against Downfall.

use super::block::{BLOCK, Block};
use crate::charset::{Dense, Direct, Rows};
use crate::kernel::masks::{before, first};
use crate::kernel::utf8::by_nibble;
use crate::stage::{Buffer, Stage};
use fearless_simd::{prelude::*, u8x64, u16x32};

const GROUP: usize = 32;

/// A character's output, among zeros.
pub type Slot = [u8; 4];

/// Room for a block's row with `WIDTH` bytes for each key, for the rest of the last group, and for padding.
pub type Row2 = Buffer<{ BLOCK + 128 }>;
pub type Row4 = Buffer<{ 2 * BLOCK + 64 }>;

/// A charset's map, in its fastest form.
#[derive(Clone, Copy)]
pub enum Map {
    Direct(Direct),
    Rows(Rows),
}

impl Map {
    #[inline(always)]
    pub fn of(map: &Dense) -> Map {
        map.direct().map_or(Map::Rows(map.rows()), Map::Direct)
    }

    /// The cell of each key, or 0.
    #[inline(always)]
    pub fn get<S: Simd>(self, keys: u16x32<S>) -> u16x32<S> {
        let mut cells = [0; GROUP];
        // The places go through memory, or the compiler would extract each from its register, which is slower.
        match self {
            Map::Direct(map) => {
                let shifts: u16x32<S> = by_nibble(map.shifts, (keys >> 12).bitcast()).bitcast();
                let places = (keys + (shifts << 8)).to_array();
                for (cell, &place) in cells.iter_mut().zip(core::hint::black_box(&places)) {
                    *cell = u16::from_le_bytes(map.cells[usize::from(place)]);
                }
            }
            Map::Rows(map) => {
                // A key beyond its row gets place 0, which no map fills.
                let splat = |unit| u16x32::splat(keys.token(), unit).bitcast::<u8x64<S>>();
                let places = keys.bitcast::<u8x64<S>>() - splat(map.low.into());
                let excess: u16x32<S> = places.saturating_sub(splat(0xFF00 | u16::from(map.span))).bitcast();
                let places = excess.simd_eq(0).select(places.bitcast(), u16x32::splat(keys.token(), 0));
                let places = places.bitcast::<u8x64<S>>().to_array();
                for (cell, &[column, high]) in cells.iter_mut().zip(core::hint::black_box(&places).as_chunks().0) {
                    *cell = u16::from_le_bytes(map.row(high)[usize::from(column)]);
                }
            }
        }
        u16x32::load_array(keys.token(), cells)
    }
}

/// Converts a block's keys to slots of `WIDTH` bytes, and ends the block before the first that fails.
///
/// `common` appends the slots of a group, and returns a bit for each that is wrong. `rare` gets the keys from such a
/// one on. It gives the right slot, and whether its character has the next key too.
#[inline(always)]
pub fn convert<S: Simd, T: Copy, const WIDTH: usize>(
    simd: S,
    block: &mut Block<T>,
    keys: &mut Stage,
    slots: &mut Stage,
    mut common: impl FnMut(u16x32<S>, &mut Stage) -> u64,
    mut rare: impl FnMut(&[[u8; 2]]) -> Option<([u8; WIDTH], bool)>,
) {
    keys.push([0; 2 * GROUP]);
    let (count, keys, mut next) = (block.keys(), &*keys.bytes(), 0);
    'groups: for (group, start) in keys.as_chunks().0.iter().zip((0..count).step_by(GROUP)) {
        let mut wrong = common(u8x64::load_array_ref(simd, group).bitcast(), slots) & before(count - start);
        while wrong != 0 {
            let at = start + first(wrong);
            // The second key of a character is always wrong too.
            let found = if at < next { Some(([0; WIDTH], false)) } else { rare(&keys.as_chunks().0[at..count]) };
            let Some((slot, has_next)) = found else {
                block.cut_at_key(at);
                break 'groups;
            };
            slots.bytes().as_chunks_mut().0[at] = slot;
            (next, wrong) = (at + 1 + usize::from(has_next), wrong & (wrong - 1));
        }
    }
    slots.push([0; 64]);
}
