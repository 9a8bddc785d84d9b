//! Up to sixteen windows that go through each pass together, and their masks.

use crate::kernel::Window;
use crate::kernel::masks::{before, count, end, first, nth};
use crate::simd::{for_halves, has_compress, load, pack, spread};
use crate::stage::Stage;
use arrayvec::ArrayVec;
use fearless_simd::{mask8x64, prelude::*, u8x64};

/// The most bytes in a block.
pub const BLOCK: usize = 1024;
/// A block ends with the window in which it has this many keys.
const MANY_KEYS: usize = 224;
pub const MOST_KEYS: usize = MANY_KEYS + 32;
/// A block that ends this near to its limit was cut inside a character or an escape.
const LONGEST_TOKEN: usize = 4;
/// A block with less room than this is not worth its passes.
const LEAST_ROOM: usize = 24;

/// What the first pass learns about a window.
#[derive(Clone, Copy)]
pub struct Marks<T> {
    /// The ASCII to copy.
    pub narrow: u64,
    /// Two bytes for each key of the row. Any other byte is dropped.
    pub wide: u64,
    /// The last byte of each character and of each switch.
    pub ends: u64,
    /// What else the kernel needs to know later.
    pub more: T,
}

impl<T> Marks<T> {
    /// Appends the window's ASCII, and `WIDTH` bytes of `row` in place of each key's two. Each byte of the window gets
    /// a lane of half that width, and then the zeros are packed away.
    #[inline(always)]
    pub fn merge<S: Simd, const WIDTH: usize>(&self, bytes: u8x64<S>, row: &[u8; 128], out: &mut Stage) {
        let (simd, &Marks { narrow, wide, .. }) = (bytes.token(), self);
        if !has_compress(simd) && narrow == u64::MAX {
            return out.push(bytes.to_array());
        }
        let from = |lane: usize| row[2 * lane..].first_chunk().expect("half a window has 32 lanes");
        let ascii = mask8x64::from_bitmask(simd, narrow).select(bytes, u8x64::splat(simd, 0));
        if WIDTH == 2 {
            return pack::<S, 1>(spread::<S, 1>(from(0), wide, ascii), narrow | wide, out);
        }
        for_halves!((half, ascii) in ascii.widen() => {
            // A header often ends in the first half.
            if half == 1 && !has_compress(simd) && (narrow | wide) >> 32 == 0 {
                return;
            }
            let lanes = spread::<S, 2>(from(half * count(wide << 32)), wide >> (32 * half) & 0xFFFF_FFFF, ascii.bitcast());
            pack::<S, 1>(lanes, !lanes.simd_eq(0).to_bitmask(), out);
        });
    }
}

pub struct Block<T> {
    /// Each with how many bits `wide` has in those before it.
    pub windows: ArrayVec<(Marks<T>, usize), { BLOCK / 64 }>,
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

    /// The first pass. `mark` also gives the keys, on the bytes that are `wide`, and the positions to stop before.
    /// Returns where the last window ends.
    #[inline(always)]
    pub fn scan<S: Simd>(
        &mut self,
        simd: S,
        input: &[u8],
        keys: &mut Stage,
        mut mark: impl FnMut(Window<S>) -> (Marks<T>, u8x64<S>, u64),
    ) -> usize {
        let (mut earlier, mut rank) = (u8x64::splat(simd, 0), 0);
        self.tail = load(simd, input.as_chunks::<64>().1).to_array();
        loop {
            let at = self.windows.len();
            // NUL is a stop, so the padding needs no mask.
            let window = Window::load(earlier, self.bytes(input, at));
            let (marks, found, stops) = mark(window);
            earlier = window.bytes;
            pack::<S, 1>(found, marks.wide, keys);
            self.windows.push((marks, rank));
            rank += count(marks.wide);
            let reach = 64 * at + 64;
            if stops != 0 || rank >= 2 * MANY_KEYS || reach >= input.len() {
                self.cut(input.len().min(64 * at + first(stops)));
                return input.len().min(reach);
            }
        }
    }

    /// Ends the block with the last character or switch that ends before this position.
    #[inline(always)]
    fn cut(&mut self, position: usize) {
        self.length = 0;
        while let Some(start) = self.windows.len().checked_sub(1).map(|last| 64 * last)
            && let Some((marks, _)) = self.windows.last_mut()
        {
            if let kept @ 1.. = end(marks.ends & before(position.saturating_sub(start))) {
                (marks.narrow, marks.wide) = (marks.narrow & before(kept), marks.wide & before(kept));
                self.length = start + kept;
                return;
            }
            self.windows.pop();
        }
    }

    /// Ends the block before the character that has this key of the row.
    #[inline(never)]
    pub fn cut_at_key(&mut self, key: usize) {
        if let Some(at) = self.windows.iter().rposition(|&(_, rank)| rank <= 2 * key) {
            let (marks, rank) = self.windows[at];
            self.cut(64 * at + nth(marks.wide, 2 * key - rank));
        }
    }

    /// How many bits `wide` has before a position.
    #[inline(always)]
    pub fn rank(&self, position: usize) -> usize {
        let last = position.wrapping_sub(1);
        self.windows.get(last / 64).map_or(0, |(marks, rank)| rank + count(marks.wide << (63 - last % 64)))
    }

    /// How many keys it has.
    #[inline(always)]
    pub fn keys(&self) -> usize {
        self.rank(self.length) / 2
    }

    /// The last pass. See [`Marks::merge`].
    #[inline(always)]
    pub fn merge<S: Simd, const WIDTH: usize>(&self, simd: S, input: &[u8], row: &mut Stage, out: &mut Stage) {
        row.push([0; 128]);
        let row = &*row.bytes();
        for (at, (marks, rank)) in self.windows.iter().enumerate() {
            let row = row[WIDTH / 2 * rank..].first_chunk().expect("the row is padded");
            marks.merge::<S, WIDTH>(u8x64::load_array_ref(simd, self.bytes(input, at)), row, out);
        }
    }
}

/// Gives `convert` the input that is left, and how much of it a block may have. It moves `state` on, and returns how
/// much it took, and where the block's last window ends. Returns the sum.
///
/// A byte of input gives at most `growth` of output. A block whose output does not fit the destination is taken back.
#[inline(always)]
pub fn each_block<T: Copy>(
    state: &mut T,
    growth: usize,
    input: &[u8],
    out: &mut Stage,
    mut convert: impl FnMut(&mut T, &[u8], usize, &mut Stage) -> (usize, usize),
) -> usize {
    let mut read = 0;
    while !out.is_ripe() && out.room_left() >= LEAST_ROOM {
        // Real text grows by half at most. The stage must hold any text, and the last stores' overshoot.
        let (fitting, safe) = (out.room_left().min(2 * BLOCK) * 2 / 3, (out.capacity() - out.len() - 128) / growth);
        let (rest, mut after, mark) = (&input[read..], *state, out.len());
        let (taken, reach) = convert(&mut after, rest, rest.len().min(BLOCK).min(fitting).min(safe), out);
        if out.overflows() {
            out.truncate(mark);
            break;
        }
        (*state, read) = (after, read + taken);
        if reach == rest.len() || taken + LONGEST_TOKEN <= reach {
            break;
        }
    }
    read
}
