//! The second pass: looks a row of keys up, 32 at a time.
//!
//! Cells are fetched by plain loads. Hardware gathers are slower than that on AMD's processors, and on Intel's that
//! have the microcode against Downfall.

use super::block::{Block, MOST_KEYS};
use crate::charset::{Dense, Direct, Rows};
use crate::kernel::masks::first;
use crate::kernel::utf8::by_nibble;
use crate::stage::{Buffer, Stage};
use fearless_simd::{prelude::*, u8x64, u16x16, u16x32};

const GROUP: usize = 32;

/// A character's output, among zeros.
pub type Slot = [u8; 4];

/// Room for two bytes, or a slot, for each key of a block, and for padding.
pub type Pairs = Buffer<{ 2 * MOST_KEYS + 128 }>;
pub type Slots = Buffer<{ 4 * MOST_KEYS + 128 }>;

/// A charset's map, in its fastest form.
#[derive(Clone, Copy)]
pub struct Map {
    form: Form,
    /// What each key lacks of its form in the map.
    high_bits: u16,
}

#[derive(Clone, Copy)]
enum Form {
    Direct(Direct),
    Rows(Rows),
}

impl Map {
    #[inline(always)]
    pub fn of(map: &Dense, high_bits: u16) -> Map {
        Map { form: map.direct().map_or_else(|| Form::Rows(map.rows()), Form::Direct), high_bits }
    }

    /// Where the cell of each key is. A key has its high byte first.
    #[inline(always)]
    fn places<S: Simd>(self, keys: u8x64<S>) -> [u8; 2 * GROUP] {
        let keys = keys.bitcast::<u16x32<S>>().swap_bytes() ^ self.high_bits;
        let places = match self.form {
            Form::Direct(map) => keys + (by_nibble(map.shifts, (keys >> 12).bitcast()).bitcast::<u16x32<S>>() << 8),
            Form::Rows(map) => {
                // A key beyond its row gets place 0, which no map fills.
                let splat = |unit| u16x32::splat(keys.token(), unit).bitcast::<u8x64<S>>();
                let places = keys.bitcast::<u8x64<S>>() - splat(map.low.into());
                let excess: u16x32<S> = places.saturating_sub(splat(0xFF00 | u16::from(map.span))).bitcast();
                excess.simd_eq(0).select(places.bitcast(), u16x32::splat(keys.token(), 0))
            }
        };
        places.bitcast::<u8x64<S>>().to_array()
    }

    /// The cell at each of the first `N` places, or 0.
    #[inline(always)]
    fn cells<const N: usize>(self, places: &[u8]) -> [u16; N] {
        let (mut cells, places) = ([0; N], places.as_chunks().0);
        match self.form {
            Form::Direct(map) => {
                for (cell, &place) in cells.iter_mut().zip(places) {
                    *cell = u16::from_le_bytes(map.cells[usize::from(u16::from_le_bytes(place))]);
                }
            }
            Form::Rows(map) => {
                for (cell, &[column, high]) in cells.iter_mut().zip(places) {
                    *cell = u16::from_le_bytes(map.row(high)[usize::from(column)]);
                }
            }
        }
        cells
    }

    /// The cells of at least the first `count` keys of one group.
    #[inline(always)]
    pub fn get<S: Simd>(self, keys: u8x64<S>, count: usize) -> u16x32<S> {
        let (simd, places) = (keys.token(), self.places(keys));
        // Through memory, or the compiler would extract each place from the register, which is slower.
        let (first, second) = core::hint::black_box(&places).split_at(GROUP);
        let second =
            if count > GROUP / 2 { u16x16::load_array(simd, self.cells(second)) } else { u16x16::splat(simd, 0) };
        u16x16::load_array(simd, self.cells(first)).combine(second)
    }
}

/// A block's keys, each with its high byte first, and which of them were looked up in vain.
pub struct Row<'a> {
    /// Those of the block, and more to fill the last group.
    groups: &'a [[u8; 2 * GROUP]],
    count: usize,
    misses: [u32; MOST_KEYS.div_ceil(64) * 2],
    has_misses: bool,
}

impl<'a> Row<'a> {
    /// Looks up the first `count` keys. `take` gets each group of cells, and returns a bit for each that is of no use.
    #[inline(always)]
    pub fn look_up<S: Simd>(
        simd: S,
        map: Map,
        (keys, count): (&'a mut Stage, usize),
        mut take: impl FnMut(u16x32<S>) -> u64,
    ) -> Row<'a> {
        keys.push([0; 2 * GROUP]);
        let groups = &keys.bytes().as_chunks().0[..count.div_ceil(GROUP)];
        let mut row = Row { groups, count, misses: [0; _], has_misses: false };
        row.look_up_again(
            simd,
            map,
            #[inline(always)]
            |cells, _| take(cells),
        );
        row
    }

    /// The same in another map. `take` also gets the group's misses so far.
    #[inline(always)]
    pub fn look_up_again<S: Simd>(&mut self, simd: S, map: Map, mut take: impl FnMut(u16x32<S>, u64) -> u64) {
        // This is a loop of its own, so that no look-up waits for its place to be stored.
        let mut places = Buffer::<{ 2 * MOST_KEYS }>::new();
        let places = &mut Stage::new(&mut places, 0);
        for group in self.groups {
            places.push(map.places(u8x64::load_array_ref(simd, group)));
        }
        let (mut earlier, mut last) = (0, 0);
        for (group, misses) in places.bytes().as_chunks::<{ 2 * GROUP }>().0.iter().zip(&mut self.misses) {
            *misses = take(u16x32::load_array(simd, map.cells(group)), u64::from(*misses)) as u32;
            (earlier, last) = (earlier | last, *misses);
        }
        self.has_misses = earlier | last << (self.count.wrapping_neg() % GROUP) != 0;
    }

    #[inline(always)]
    pub fn has_misses(&self) -> bool {
        self.has_misses
    }

    /// Gives `rare` the keys from each miss on. It returns the output to put in `slots`, and whether its character
    /// has the next key too. The block ends before the first that it refuses.
    #[inline(always)]
    pub fn look_up_misses<T: Copy, const WIDTH: usize>(
        &self,
        block: &mut Block<T>,
        slots: &mut [u8],
        mut rare: impl FnMut(&[[u8; 2]]) -> Option<([u8; WIDTH], bool)>,
    ) {
        let (slots, mut next) = (slots.as_chunks_mut().0, 0);
        for (start, &[low, high]) in (0..self.count).step_by(64).zip(self.misses.as_chunks().0) {
            let mut misses = u64::from(low) | u64::from(high) << 32;
            while let at = start + first(misses)
                && misses != 0
                && at < self.count
            {
                misses &= misses - 1;
                if at < next {
                    continue;
                }
                let Some((slot, has_next)) = rare(&self.groups.as_flattened().as_chunks().0[at..self.count]) else {
                    return block.cut_at_key(at);
                };
                slots[at] = slot;
                if has_next {
                    (slots[at + 1], next) = ([0; WIDTH], at + 2);
                }
            }
        }
    }
}
