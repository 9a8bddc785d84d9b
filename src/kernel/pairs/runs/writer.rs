//! The last pass of ISO 2022's encoders: copies run after run, with a switch before each.

use super::list::{Runs, position};
use crate::charset::{SI, SO};
use crate::kernel::masks::{before, count, first, states};
use crate::kernel::pairs::frame::{Escapes, Invocation, Shifts};
use crate::kernel::pairs::marks::Marks;
use crate::simd::{high, load};
use crate::stage::Stage;
use core::ops::Range;
use fearless_simd::{prelude::*, u8x64};

/// A frame that can be written. What has a default here matters only to one that designates.
pub trait Writable: Copy {
    /// Whether a set is designated apart from the switch to it. Only then can there be two.
    const DESIGNATES: bool;

    /// Writes what must come before a character of the first set or the second, after ASCII. `is_new` is whether
    /// that set is not the one designated.
    fn open(self, is_second: bool, is_new: bool, out: &mut Stage);

    /// Writes what must come before ASCII.
    fn close(self, out: &mut Stage);

    /// Like [`Writable::open`], but after a two-byte character.
    #[inline(always)]
    fn change(self, _is_second: bool, _is_new: bool, _: &mut Stage) {}

    /// The positions of a window after which a set is designated. `holds` is the state before it, and then after it.
    #[inline(always)]
    fn designated<S: Simd>(self, _bytes: u8x64<S>, _holds: &mut bool) -> u64 {
        0
    }
}

impl Writable for Escapes {
    const DESIGNATES: bool = false;

    #[inline(always)]
    fn open(self, _: bool, _: bool, out: &mut Stage) {
        out.push_first(self.wide, 3);
    }

    #[inline(always)]
    fn close(self, out: &mut Stage) {
        out.push_first(self.narrow, 3);
    }
}

impl Shifts {
    #[inline(always)]
    fn designation(self, is_second: bool) -> [u8; 4] {
        core::hint::select_unpredictable(is_second, self.second.unwrap_or(self.first), self.first)
    }
}

impl Writable for Shifts {
    const DESIGNATES: bool = true;

    #[inline(always)]
    fn open(self, is_second: bool, is_new: bool, out: &mut Stage) {
        out.push_pieces([(self.designation(is_second), 4 * usize::from(is_new)), ([SO; 4], 1)]);
    }

    #[inline(always)]
    fn close(self, out: &mut Stage) {
        out.push([SI]);
    }

    #[inline(always)]
    fn change(self, is_second: bool, is_new: bool, out: &mut Stage) {
        let shifts = usize::from(is_new & self.shifts_in_to_designate);
        out.push_pieces([([SI; 4], shifts), (self.designation(is_second), 4 * usize::from(is_new)), ([SO; 4], shifts)]);
    }

    #[inline(always)]
    fn designated<S: Simd>(self, bytes: u8x64<S>, holds: &mut bool) -> u64 {
        let line_ends = (bytes.simd_eq(b'\r') | bytes.simd_eq(b'\n')).to_bitmask();
        states(high(bytes), line_ends & u64::from(self.forgets).wrapping_neg(), holds)
    }
}

pub struct Writer<'a, F> {
    pub frame: F,
    pub input: &'a [u8],
    /// Those of the second set have their high bits.
    pub cells: &'a [u8],
    /// For each window, what [`Writable::designated`] gave.
    pub designated: &'a [u64],
}

impl<F: Writable> Writer<'_, F> {
    /// `has_second` is whether any cell is of the second set.
    #[inline(always)]
    pub(super) fn write_block(&self, runs: &Runs<0>, has_second: bool, invocation: &mut Invocation, out: &mut Stage) {
        let ([_, edges @ .., _], mut ranks) = (runs.starts(), runs.ranks[1..].iter()) else { return };
        let places = (edges.iter().map(|&edge| position(edge)), runs.length());
        let rank = |_| ranks.next().map_or(0, |&rank| rank.into());
        if F::DESIGNATES && (has_second || invocation.is_second) {
            self.write::<true>(places, rank, Stage::push_run::<64>, invocation, out);
        } else {
            self.write::<false>(places, rank, Stage::push_run::<64>, invocation, out);
        }
    }

    /// For input of one window, and the first set alone.
    #[inline(always)]
    pub fn write_window(&self, simd: impl Simd, marks: &Marks<()>, invocation: &mut Invocation, out: &mut Stage) {
        let mut rest = (marks.narrow ^ (marks.narrow << 1 | u64::from(!invocation.in_wide))) & before(self.input.len());
        let edges = core::iter::from_fn(|| {
            let edge = first(rest);
            rest &= rest.checked_sub(1)?;
            Some(edge)
        });
        self.write::<false>(
            (edges, self.input.len()),
            |position| count(marks.wide & before(position)),
            #[inline(always)]
            |out, bytes, run| out.push_first(load(simd, &bytes[run.start..]).to_array(), run.end - run.start),
            invocation,
            out,
        );
    }

    /// `edges` are where one run ends and another starts. `rank` gets the end of each wide run in turn, and gives that
    /// of its cells.
    #[inline(always)]
    fn write<'s, const HAS_SECOND: bool>(
        &self,
        (mut edges, end): (impl Iterator<Item = usize>, usize),
        mut rank: impl FnMut(usize) -> usize,
        copy: impl Fn(&mut Stage<'s>, &[u8], Range<usize>),
        invocation: &mut Invocation,
        out: &mut Stage<'s>,
    ) {
        let Invocation { mut in_wide, is_designated, mut is_second } = *invocation;
        let is_designated_before = |position: usize| match position.checked_sub(1) {
            Some(last) if F::DESIGNATES => self.designated[last / 64] >> (last % 64) & 1 != 0,
            _ => is_designated,
        };
        // How far the input and the cells have been written.
        let (mut read, mut used) = (0, 0);
        loop {
            if !in_wide {
                let Some(edge) = edges.next() else { break copy(out, self.input, read..end) };
                copy(out, self.input, read..edge);
                let was_second = core::mem::replace(&mut is_second, HAS_SECOND && !self.cells[used].is_ascii());
                self.frame.open(is_second, !is_designated_before(edge) | (HAS_SECOND & (is_second != was_second)), out);
            }
            let edge = edges.next();
            (read, in_wide) = (edge.unwrap_or(end), edge.is_none());
            let run = used..rank(read);
            used = run.end;
            if HAS_SECOND {
                for &[row, cell] in self.cells[run].as_chunks().0 {
                    let was_second = core::mem::replace(&mut is_second, !row.is_ascii());
                    self.frame.change(is_second, is_second != was_second, out);
                    out.push([row & 0x7F, cell & 0x7F]);
                }
            } else {
                copy(out, self.cells, run);
            }
            if in_wide {
                break;
            }
            self.frame.close(out);
        }
        *invocation = Invocation { in_wide, is_designated: is_designated_before(end), is_second };
    }
}
