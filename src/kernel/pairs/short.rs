//! The passes for input of one window, such as a header. With no block to keep and no loop, they cost half as much.

use super::block::Marks;
use super::row::Map;
use crate::kernel::Window;
use crate::kernel::masks::{alternate, before, count};
use crate::kernel::utf8;
use crate::simd::{has_compress, packed};
use crate::stage::Stage;
use fearless_simd::{mask8x64, prelude::*, u8x64, u16x32};

/// Where each byte of UTF-8 is among the two vectors of [`utf8::spell`].
const TRIPLES: [u8; 64] = {
    let (mut places, mut at) = ([0; 64], 0);
    while at < 64 {
        (places[at], at) = ((at / 3 * 2 + [0, 1, 64][at % 3]) as u8, at + 1);
    }
    places
};

/// All of the input, with its keys looked up.
pub struct Short<S: Simd, T> {
    pub bytes: u8x64<S>,
    pub marks: Marks<T>,
    pub cells: u16x32<S>,
    /// A bit for each cell that is a key's.
    pub wanted: u64,
}

impl<S: Simd, T> Short<S, T> {
    /// `None` if the input is longer, or has anything to stop at. See [`super::block::Block::scan`] for `mark`.
    #[inline(always)]
    pub fn scan(
        simd: S,
        input: &[u8],
        map: Map,
        mark: impl FnOnce(Window<S>) -> (Marks<T>, u8x64<S>, u64),
    ) -> Option<Short<S, T>> {
        let last @ ..64 = input.len().wrapping_sub(1) else { return None };
        let window = Window::first(simd, input);
        let (mut marks, keys, stops) = mark(window);
        if stops & !window.beyond != 0 || marks.ends >> last & 1 == 0 {
            return None;
        }
        (marks.narrow, marks.wide) = (marks.narrow & !window.beyond, marks.wide & !window.beyond);
        let count = count(marks.wide) / 2;
        let cells = map.get(packed(keys, marks.wide), count);
        Some(Short { bytes: window.bytes, marks, cells, wanted: before(count) })
    }

    /// For a decoder, whose cells are scalars. Writes all of the text, if that is at most 32 bytes without its switches
    /// and each cell has three bytes of UTF-8. Returns whether it did.
    #[inline(always)]
    pub fn write_utf8(&self, out: &mut Stage) -> bool {
        let (simd, Marks { narrow, wide, .. }) = (self.bytes.token(), &self.marks);
        let length = count(*narrow) + count(*wide) / 2 * 3;
        if count(narrow | wide) > 32
            || length > out.room_left()
            || (self.cells >> 11).simd_eq(0).to_bitmask() & self.wanted != 0
        {
            return false;
        }
        let [heads, tails] = utf8::spell(self.cells);
        if !has_compress(simd) {
            let (first, second) = heads.interleave(tails);
            let slots = [first.bitcast::<u8x64<S>>().to_array(), second.bitcast::<u8x64<S>>().to_array()];
            self.marks.merge::<S, 4>(self.bytes, slots.as_flattened().first_chunk().expect("twice 64"), out);
            return true;
        }
        // The places of the output are found while the look-ups run. ASCII takes one byte of its lane, a lead both,
        // and a trail one.
        let leads = mask8x64::from_bitmask(simd, alternate(*wide));
        let kinds = mask8x64::from_bitmask(simd, *narrow)
            .select(self.bytes, leads.select(u8x64::splat(simd, 0xC0), u8x64::splat(simd, 0x80)));
        let lanes = kinds.compress(mask8x64::from_bitmask(simd, narrow | wide)).widen().0;
        let lanes: u8x64<S> = (lanes | (lanes & 0x80) << 8 & lanes << 9).bitcast();
        let text = lanes.compress(!lanes.simd_eq(0));
        let places = u8x64::load_array(simd, TRIPLES);
        let spelt = heads.bitcast::<u8x64<S>>().concat_swizzle_dyn(tails.bitcast::<u8x64<S>>(), places);
        out.push_first(spelt.expand_merge(text.simd_ge(0x80), text).to_array(), length);
        true
    }
}
