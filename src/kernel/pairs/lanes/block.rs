//! Up to sixteen windows that go through each pass together, and their masks.

use super::BLOCK;
use crate::kernel::Window;
use crate::kernel::masks::{before, count, end, first, nth};
use crate::kernel::pairs::classify::Classes;
use crate::simd::{for_halves, has_compress, load, pack, pack_doubles, spread};
use crate::stage::{Scratch, Stage};
use arrayvec::ArrayVec;
use fearless_simd::{mask8x64, prelude::*, u8x64};

pub struct Block<T> {
    /// The classes of each window, and its offset: how many bytes of keys the earlier windows have.
    pub windows: ArrayVec<(Classes<T>, usize), { BLOCK / 64 }>,
    /// How much input it has. That ends with a whole character or switch.
    pub length: usize,
    /// The input after its last whole window, padded with zeros. So no loop needs a second way to load.
    tail: [u8; 64],
}

impl<T: Copy> Block<T> {
    #[inline(always)]
    pub fn new() -> Block<T> {
        Block { windows: ArrayVec::new(), length: 0, tail: [0; 64] }
    }

    #[inline(always)]
    fn bytes<'a>(&'a self, input: &'a [u8], window: usize) -> &'a [u8; 64] {
        input.as_chunks().0.get(window).unwrap_or(&self.tail)
    }

    /// The first pass. `classify` also gives the keys, on the bytes that are `wide`, and the positions to stop before.
    /// Returns where the last window ends.
    #[inline(always)]
    pub fn scan<S: Simd>(
        &mut self,
        simd: S,
        input: &[u8],
        keys: &mut Scratch,
        mut classify: impl FnMut(Window<S>) -> (Classes<T>, u8x64<S>, u64),
    ) -> usize {
        let (mut earlier, mut offset) = (u8x64::splat(simd, 0), 0);
        self.tail = load(simd, input.as_chunks::<64>().1).to_array();
        loop {
            let at = self.windows.len();
            // NUL is a stop, so the padding needs no mask.
            let window = Window::load(earlier, self.bytes(input, at));
            let (classes, found, stops) = classify(window);
            earlier = window.bytes;
            pack::<S, 1>(found, classes.wide, keys);
            self.windows.push((classes, offset));
            offset += count(classes.wide);
            let scanned = 64 * at + 64;
            if stops != 0 || scanned >= input.len() {
                self.cut(input.len().min(64 * at + first(stops)));
                keys.truncate(self.windows.last().map_or(0, |(classes, offset)| offset + count(classes.wide)));
                return input.len().min(scanned);
            }
        }
    }

    /// Ends the block with the last character or switch that ends before this position.
    #[inline(always)]
    fn cut(&mut self, position: usize) {
        self.length = 0;
        while let Some(start) = self.windows.len().checked_sub(1).map(|last| 64 * last)
            && let Some((classes, _)) = self.windows.last_mut()
        {
            if let kept @ 1.. = end(classes.ends & before(position.saturating_sub(start))) {
                (classes.narrow, classes.wide) = (classes.narrow & before(kept), classes.wide & before(kept));
                self.length = start + kept;
                return;
            }
            self.windows.pop();
        }
    }

    /// Ends the block before the character that has the key with this number.
    #[inline(never)]
    pub fn cut_at_key(&mut self, key: usize) {
        if let Some(at) = self.windows.iter().rposition(|&(_, offset)| offset <= 2 * key) {
            let (classes, offset) = self.windows[at];
            self.cut(64 * at + nth(classes.wide, 2 * key - offset));
        }
    }

    /// The last pass. Appends the ASCII, and `WIDTH` bytes of `converted` in place of each key's two. Each byte of a window
    /// gets a lane of half that width, and then the zeros are packed away. `all_triples` is whether each key has three
    /// bytes.
    #[inline(always)]
    pub fn merge<S: Simd, const WIDTH: usize>(
        &self,
        simd: S,
        input: &[u8],
        converted: &mut Scratch,
        all_triples: bool,
        out: &mut Stage,
    ) {
        converted.push([0; 128]);
        for (at, &(Classes { narrow, wide, ends, .. }, offset)) in self.windows.iter().enumerate() {
            let bytes = u8x64::load_array_ref(simd, self.bytes(input, at));
            if !has_compress(simd) && narrow == u64::MAX {
                out.push(bytes.to_array());
                continue;
            }
            let converted: &[u8; 128] =
                converted.bytes()[WIDTH / 2 * offset..].first_chunk().expect("the converted is padded");
            let from = |lane: usize| converted[2 * lane..].first_chunk().expect("half a window has 32 lanes");
            let ascii = mask8x64::from_bitmask(simd, narrow).select(bytes, u8x64::splat(simd, 0));
            if WIDTH == 2 {
                pack::<S, 1>(spread::<S, 1>(from(0), wide, ascii), narrow | wide, out);
                continue;
            }
            let (first, second) = ascii.widen();
            let first = spread::<S, 2>(from(0), wide & 0xFFFF_FFFF, first.bitcast());
            let lanes = (first, spread::<S, 2>(from(count(wide << 32)), wide >> 32, second.bitcast()));
            // If no lane is empty, and only a lead's is full, packing takes half as many shuffles.
            if !has_compress(simd) && all_triples && narrow | wide == u64::MAX {
                for_halves!((half, lanes) in lanes => {
                    pack_doubles(lanes, (!ends >> (32 * half)) as u32, out);
                });
            } else {
                for_halves!((_, lanes) in lanes => {
                    pack::<S, 1>(lanes, !lanes.simd_eq(0).to_bitmask(), out);
                });
            }
        }
    }
}
