//! The second pass: looks the keys up, in *groups* of 32. A key's value is its scalar or its code, or 0 for a miss.
//!
//! Vectors work out the *place* of each key in the map, and plain loads then fetch the values. Hardware gathers are
//! slower than that on AMD's processors, and on Intel's that have the microcode against Downfall.

use crate::charset::{Dense, Direct, Rows};
use crate::kernel::masks::first;
use crate::kernel::utf8::by_nibble;
use crate::stage::Scratch;
use fearless_simd::{mask16x32, prelude::*, u8x64, u16x16, u16x32};

pub const GROUP: usize = 32;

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

    /// Where the value of each key is. A key has its high byte first.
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

    /// The value at each of the first `N` places, or 0.
    #[inline(always)]
    fn values<const N: usize>(self, places: &[u8]) -> [u16; N] {
        let (mut values, places) = ([0; N], places.as_chunks().0);
        match self.form {
            Form::Direct(map) => {
                for (value, &place) in values.iter_mut().zip(places) {
                    *value = u16::from_le_bytes(map.cells[usize::from(u16::from_le_bytes(place))]);
                }
            }
            Form::Rows(map) => {
                for (value, &[column, high]) in values.iter_mut().zip(places) {
                    *value = u16::from_le_bytes(map.row(high)[usize::from(column)]);
                }
            }
        }
        values
    }

    /// Gives `take` the number of each group of `keys`, those keys, and their values. It may end the look-ups by
    /// refusing a key of its group, whose number among all the keys is returned. `places` is empty, and has the same room.
    #[inline(always)]
    pub fn look_up<S: Simd>(
        self,
        simd: S,
        [keys, places]: [&mut Scratch; 2],
        mut take: impl FnMut(usize, &[u8], u16x32<S>) -> Option<usize>,
    ) -> Option<usize> {
        let (&first, length) = (keys.bytes().first_chunk()?, keys.len());
        // Copies of a real key fill the last group, since most other padding would be a miss.
        keys.push(u16x32::splat(simd, u16::from_le_bytes(first)).bitcast::<u8x64<S>>().to_array());
        // This is a loop of its own, so that no look-up waits for its place to be stored.
        for group in &keys.bytes().as_chunks().0[..length.div_ceil(2 * GROUP)] {
            places.push(self.places(u8x64::load_array_ref(simd, group)));
        }
        keys.truncate(length);
        let groups = keys.bytes().chunks(2 * GROUP).zip(places.bytes().as_chunks::<{ 2 * GROUP }>().0);
        for (group, (keys, places)) in groups.enumerate() {
            if let Some(refused) = take(group, keys, u16x32::load_array(simd, self.values(places))) {
                return Some(GROUP * group + refused);
            }
        }
        None
    }

    /// The values of at least the first `count` keys of one group.
    #[inline(always)]
    pub fn get<S: Simd>(self, keys: u8x64<S>, count: usize) -> u16x32<S> {
        let (simd, places) = (keys.token(), self.places(keys));
        // Through memory, or the compiler would extract each place from the register, which is slower.
        let (first, second) = core::hint::black_box(&places).split_at(GROUP);
        let second =
            if count > GROUP / 2 { u16x16::load_array(simd, self.values(second)) } else { u16x16::splat(simd, 0) };
        u16x16::load_array(simd, self.values(first)).combine(second)
    }
}

/// Asks `rare` about each miss. `misses` has a bit for each key, by groups. `rare` gets the keys from a miss onwards, and
/// returns what to put in `outputs`, and whether the character has the next key too. Returns the first key that it
/// refuses.
#[inline(always)]
pub fn look_up_misses<const WIDTH: usize>(
    keys: &[u8],
    misses: &[u32],
    outputs: &mut [u8],
    rare: impl Fn(&[[u8; 2]]) -> Option<([u8; WIDTH], bool)>,
) -> Option<usize> {
    let (keys, outputs, mut next) = (keys.as_chunks().0, outputs.as_chunks_mut().0, 0);
    for (start, &[low, high]) in (0..keys.len()).step_by(64).zip(misses.as_chunks().0) {
        let mut misses = u64::from(low) | u64::from(high) << 32;
        while let at = start + first(misses)
            && misses != 0
            && at < keys.len()
        {
            misses &= misses - 1;
            if at < next {
                continue;
            }
            let Some((output, has_next)) = rare(&keys[at..]) else { return Some(at) };
            outputs[at] = output;
            if has_next {
                (outputs[at + 1], next) = ([0; WIDTH], at + 2);
            }
        }
    }
    None
}

/// The same for one group, where `rare` gives a value.
#[inline(always)]
pub fn replace_misses<S: Simd>(
    keys: &[u8],
    values: u16x32<S>,
    misses: mask16x32<S>,
    rare: impl Fn([u8; 2]) -> Option<u16>,
) -> (u16x32<S>, Option<usize>) {
    let mut bytes = values.bitcast::<u8x64<S>>().to_array();
    let misses = [misses.to_bitmask() as u32, 0];
    let refused = look_up_misses(keys, &misses, &mut bytes, |keys| Some((rare(keys[0])?.to_le_bytes(), false)));
    (u8x64::load_array(values.token(), bytes).bitcast(), refused)
}
