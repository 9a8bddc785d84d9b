//! The last pass for ISO 2022's encoders. Their switches fit in no slot, so it copies run after run.

use super::block::{Block, MOST_KEYS, Marks};
use super::frame::{Escapes, Invocation, Shifts};
use crate::charset::{SI, SO};
use crate::kernel::masks::{before, count, first};
use crate::simd::{list_positions, load};
use crate::stage::{Buffer, Stage};
use fearless_simd::{prelude::*, u8x64};

/// A frame that can be written.
pub trait Writable: Copy {
    /// The most bytes of output for each of input.
    const GROWTH: usize;

    /// The positions that cancel a designation.
    fn line_ends<S: Simd>(self, bytes: u8x64<S>) -> u64;
    /// Writes what must come before a character of the first set or the second, after ASCII.
    fn open(self, is_second: bool, invocation: &mut Invocation, out: &mut Stage);
    /// The same, after a two-byte character.
    fn change(self, is_second: bool, invocation: &mut Invocation, out: &mut Stage);
    /// Writes what must come before ASCII.
    fn close(self, out: &mut Stage);
}

impl Writable for Escapes {
    const GROWTH: usize = 3;

    #[inline(always)]
    fn line_ends<S: Simd>(self, _: u8x64<S>) -> u64 {
        0
    }

    #[inline(always)]
    fn open(self, _: bool, _: &mut Invocation, out: &mut Stage) {
        out.push_first(self.wide, 3);
    }

    /// It has only one set.
    #[inline(always)]
    fn change(self, _: bool, _: &mut Invocation, _: &mut Stage) {}

    #[inline(always)]
    fn close(self, out: &mut Stage) {
        out.push_first(self.narrow, 3);
    }
}

impl Shifts {
    /// Returns a set's designation, and whether that had to be written.
    #[inline(always)]
    fn designate(self, is_second: bool, invocation: &mut Invocation) -> ([u8; 4], bool) {
        let is_new = !invocation.is_designated | (invocation.is_second != is_second);
        (invocation.is_designated, invocation.is_second) = (true, is_second);
        (core::hint::select_unpredictable(is_second, self.second.unwrap_or(self.first), self.first), is_new)
    }
}

impl Writable for Shifts {
    /// Two bytes of UTF-8 can give a code, a designation and two shifts.
    const GROWTH: usize = 4;

    #[inline(always)]
    fn line_ends<S: Simd>(self, bytes: u8x64<S>) -> u64 {
        if self.forgets { (bytes.simd_eq(b'\r') | bytes.simd_eq(b'\n')).to_bitmask() } else { 0 }
    }

    #[inline(always)]
    fn open(self, is_second: bool, invocation: &mut Invocation, out: &mut Stage) {
        let (designation, is_new) = self.designate(is_second, invocation);
        out.push_pieces([(designation, 4 * usize::from(is_new)), ([SO; 4], 1)]);
    }

    #[inline(always)]
    fn change(self, is_second: bool, invocation: &mut Invocation, out: &mut Stage) {
        let (designation, is_new) = self.designate(is_second, invocation);
        let shifts = usize::from(is_new & self.shifts_in_to_designate);
        out.push_pieces([([SI; 4], shifts), (designation, 4 * usize::from(is_new)), ([SO; 4], shifts)]);
    }

    #[inline(always)]
    fn close(self, out: &mut Stage) {
        out.push([SI]);
    }
}

pub struct Runs<'a, S, F> {
    pub simd: S,
    pub frame: F,
    pub input: &'a [u8],
    /// Those of the second set have their high bits.
    pub cells: &'a [u8],
    /// Whether any has, or the second set is in force.
    pub has_second: bool,
}

/// The first position of each run that is of another kind than what came before, among the first `length`.
#[inline(always)]
fn edges(narrow: u64, was_narrow: bool, length: usize) -> u64 {
    (narrow ^ (narrow << 1 | u64::from(was_narrow))) & before(length)
}

impl<S: Simd, F: Writable> Runs<'_, S, F> {
    /// How many runs a window has cannot be predicted, so it first lists the edges of all.
    #[inline(always)]
    pub fn write_block(&self, block: &Block<()>, invocation: &mut Invocation, out: &mut Stage) {
        let (mut list, mut was_narrow) = (Buffer::<{ 4 * MOST_KEYS + 128 }>::new(), !invocation.in_wide);
        let list = &mut Stage::new(&mut list, 0);
        for (at, &(Marks { narrow, .. }, _)) in block.windows.iter().enumerate() {
            list_positions(self.simd, edges(narrow, was_narrow, block.length - 64 * at), 64 * at as u16, list);
            was_narrow = narrow >> 63 != 0;
        }
        let edges = list.bytes().as_chunks().0.iter().map(|&edge| usize::from(u16::from_ne_bytes(edge)));
        self.write((edges, block.length), |position| block.rank(position), invocation, out);
    }

    /// For input of one window.
    #[inline(always)]
    pub fn write_window(&self, marks: &Marks<()>, invocation: &mut Invocation, out: &mut Stage) {
        let mut rest = edges(marks.narrow, !invocation.in_wide, self.input.len());
        let edges = core::iter::from_fn(|| {
            let edge = first(rest);
            rest &= rest.checked_sub(1)?;
            Some(edge)
        });
        self.write((edges, self.input.len()), |position| count(marks.wide & before(position)), invocation, out);
    }

    /// `rank` gives how many bytes of cells come before a position.
    #[inline(always)]
    fn write(
        &self,
        (mut edges, end): (impl Iterator<Item = usize>, usize),
        rank: impl Fn(usize) -> usize,
        invocation: &mut Invocation,
        out: &mut Stage,
    ) {
        // How far the input and the cells have been written.
        let (mut read, mut used) = (0, 0);
        while read < end {
            if !invocation.in_wide {
                let edge = edges.next().unwrap_or(end);
                invocation.is_designated &= !self.copy(&self.input[read..], edge - read, out);
                if edge == end {
                    break;
                }
                self.frame.open(self.has_second && !self.cells[used].is_ascii(), invocation, out);
            }
            read = edges.next().unwrap_or(end);
            let (run, length) = (&self.cells[used..], rank(read) - used);
            if self.has_second {
                for &[row, cell] in run[..length].as_chunks().0 {
                    self.frame.change(!row.is_ascii(), invocation, out);
                    out.push([row & 0x7F, cell & 0x7F]);
                }
            } else {
                self.copy(run, length, out);
            }
            (used, invocation.in_wide) = (used + length, read == end);
            if read < end {
                self.frame.close(out);
            }
        }
    }

    /// Appends the first `length` bytes, a whole vector at a time. Returns whether they have a line end.
    #[inline(always)]
    fn copy(&self, mut bytes: &[u8], mut length: usize, out: &mut Stage) -> bool {
        let mut line_ends = 0;
        while length >= 64 {
            let vector = load(self.simd, bytes);
            out.push(vector.to_array());
            (bytes, length, line_ends) = (&bytes[64..], length - 64, line_ends | self.frame.line_ends(vector));
        }
        let vector = load(self.simd, bytes);
        out.push_first(vector.to_array(), length);
        line_ends | self.frame.line_ends(vector) & before(length) != 0
    }
}
