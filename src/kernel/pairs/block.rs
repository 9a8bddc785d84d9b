//! Up to eight windows that go through each pass together, and their masks.

use crate::kernel::Window;
use crate::kernel::masks::{before, count, end, first, nth};
use crate::simd::{has_compress, load, pack, spread};
use crate::stage::Stage;
use arrayvec::ArrayVec;
use fearless_simd::{mask8x64, prelude::*, u8x64, u16x32};

/// The most bytes in a block. Its output, of at most three times that, must fit a stage that is not ripe.
pub const BLOCK: usize = 512;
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

pub struct Block<T> {
    /// Each with how many bits `wide` has in those before it.
    pub windows: ArrayVec<(Marks<T>, usize), { BLOCK / 64 }>,
    /// How much input it has. That ends with a whole character or switch.
    pub length: usize,
}

impl<T: Copy> Block<T> {
    #[inline(always)]
    pub fn new() -> Block<T> {
        Block { windows: ArrayVec::new(), length: 0 }
    }

    /// The first pass. `mark` also gives the positions to stop before, which include those past the input.
    #[inline(always)]
    pub fn scan<S: Simd>(&mut self, simd: S, input: &[u8], mut mark: impl FnMut(Window<S>) -> (Marks<T>, u64)) {
        let (mut window, mut rank) = (Window::first(simd, input), 0);
        loop {
            let (marks, stops) = mark(window);
            self.windows.push((marks, rank));
            rank += count(marks.wide);
            if stops != 0 || window.at + 64 >= input.len() {
                return self.cut(window.at + first(stops));
            }
            window = window.next(input);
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

    /// How many keys it has.
    #[inline(always)]
    pub fn keys(&self) -> usize {
        self.windows.last().map_or(0, |(marks, rank)| (rank + count(marks.wide)) / 2)
    }

    /// The last pass. Each byte of input gets a lane of two bytes, so a key's [`super::Slot`] takes the place of its
    /// two. Then the zeros are packed away. `slots` has 64 bytes of padding.
    #[inline(always)]
    pub fn merge<S: Simd>(&self, simd: S, input: &[u8], slots: &[u8], out: &mut Stage) {
        for (at, &(Marks { narrow, wide, .. }, mut rank)) in self.windows.iter().enumerate() {
            let bytes = load(simd, &input[64 * at..]);
            if !has_compress(simd) && narrow == u64::MAX {
                out.push(bytes.to_array());
                continue;
            }
            let ascii = mask8x64::from_bitmask(simd, narrow).select(bytes, u8x64::splat(simd, 0));
            for (half, ascii) in <[u16x32<S>; 2]>::from(ascii.widen()).into_iter().enumerate() {
                let places = (wide >> (32 * half)) as u32;
                let row = slots[2 * rank..].first_chunk().expect("the row is padded");
                let lanes: u8x64<S> = (ascii | spread(simd, row, places)).bitcast();
                pack::<S, 1>(lanes, !lanes.simd_eq(0).to_bitmask(), out);
                rank += places.count_ones() as usize;
            }
        }
    }
}

/// Gives `convert` the input that is left, and how much of it to take as a block. It returns how much it did take,
/// and moves `state` on. A block whose output does not fit is taken back. Returns the sum.
#[inline(always)]
pub fn each_block<T: Copy>(
    state: &mut T,
    longest: usize,
    input: &[u8],
    out: &mut Stage,
    mut convert: impl FnMut(&mut T, &[u8], usize, &mut Stage) -> usize,
) -> usize {
    let mut read = 0;
    while !out.is_ripe() && out.room_left() >= LEAST_ROOM {
        // Real text grows by half at most.
        let (rest, most) = (&input[read..], out.room_left().min(longest / 2 * 3) * 2 / 3);
        let (mut after, mark, length) = (*state, out.len(), rest.len().min(most));
        let taken = convert(&mut after, rest, length, out);
        if out.overflows() {
            out.truncate(mark);
            break;
        }
        (*state, read) = (after, read + taken);
        if length == rest.len() || taken + LONGEST_TOKEN <= length {
            break;
        }
    }
    read
}
