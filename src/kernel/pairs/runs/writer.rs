//! The last pass of ISO 2022's encoders: copies run after run, with a switch before each.
//!
//! A [`ShiftFrame`] may have two sets, and change between them inside a wide run. Such a block is written a character at
//! a time. In ISO-2022-CN, GB 2312 has 中 but only CNS 11643 has 說:
//!
//! ```text
//! text      中                     說
//! codes     56 50                  EB A9      the second set's codes have their high bits
//! output    ESC $ ) A  SO  56 50   ESC $ ) G  6B 29
//! ```

use super::BLOCK;
use super::list::Runs;
use crate::charset::{SI, SO};
use crate::kernel::masks::{all_or_none, before, count, first, states};
use crate::kernel::pairs::classify::Classes;
use crate::kernel::pairs::frame::{EscapeFrame, Invocation, ShiftFrame};
use crate::simd::{high, load};
use crate::stage::Scratch;
use core::ops::Range;
use fearless_simd::{prelude::*, u8x64};

/// Enough masks for the windows of a block, and for one before them. A power of two needs no bounds check.
pub const WINDOWS: usize = (BLOCK / 64 + 1).next_power_of_two();

/// A frame that can be written. What has a default here matters only to one that designates.
pub trait Writable: Copy {
    /// Whether a set is designated apart from the switch to it. Only then can there be two.
    const DESIGNATES: bool;

    /// Writes what must come before a character of the first set or the second, after ASCII. `is_new` is whether
    /// that set is not the one designated.
    fn open(self, is_second: bool, is_new: bool, out: &mut Scratch);

    /// What must come before ASCII, and its length.
    fn closing(self) -> ([u8; 4], usize);

    /// What changes to the first set and to the second inside a wide run, and the length of either.
    #[inline(always)]
    fn changes(self) -> ([[u8; 8]; 2], usize) {
        Default::default()
    }

    /// The positions of a window after which a set is designated. `holds` is the state before it, and then after it.
    #[inline(always)]
    fn designated<S: Simd>(self, _bytes: u8x64<S>, _holds: &mut bool) -> u64 {
        0
    }
}

impl Writable for EscapeFrame {
    const DESIGNATES: bool = false;

    #[inline(always)]
    fn open(self, _: bool, _: bool, out: &mut Scratch) {
        out.push_first(self.wide, 3);
    }

    #[inline(always)]
    fn closing(self) -> ([u8; 4], usize) {
        (self.narrow, 3)
    }
}

impl Writable for ShiftFrame {
    const DESIGNATES: bool = true;

    #[inline(always)]
    fn open(self, is_second: bool, is_new: bool, out: &mut Scratch) {
        let designation = core::hint::select_unpredictable(is_second, self.second.unwrap_or(self.first), self.first);
        out.push_pieces([(designation, 4 * usize::from(is_new)), ([SO; 4], 1)]);
    }

    #[inline(always)]
    fn closing(self) -> ([u8; 4], usize) {
        ([SI; 4], 1)
    }

    #[inline(always)]
    fn changes(self) -> ([[u8; 8]; 2], usize) {
        let designations = [self.first, self.second.unwrap_or(self.first)];
        match self.shifts_in_to_designate {
            true => (designations.map(|[a, b, c, d]| [SI, a, b, c, d, SO, 0, 0]), 6),
            false => (designations.map(|[a, b, c, d]| [a, b, c, d, 0, 0, 0, 0]), 4),
        }
    }

    #[inline(always)]
    fn designated<S: Simd>(self, bytes: u8x64<S>, holds: &mut bool) -> u64 {
        let line_ends = (bytes.simd_eq(b'\r') | bytes.simd_eq(b'\n')).to_bitmask();
        states(high(bytes), line_ends & all_or_none(self.forgets), holds)
    }
}

pub struct Writer<'a, F, const N: usize> {
    pub frame: F,
    pub input: &'a [u8],
    /// The row and the cell of each wide character. Those of the second set have their high bits.
    pub codes: &'a [u8],
    /// A mask for the state before the input, and then what [`Writable::designated`] gave for each window.
    pub designated: &'a [u64; N],
}

impl<F: Writable, const N: usize> Writer<'_, F, N> {
    /// `has_second` is whether any code is of the second set.
    #[inline(always)]
    pub(super) fn write_block(
        &self,
        runs: &Runs<0>,
        [has_second, has_short_runs]: [bool; 2],
        invocation: &mut Invocation,
        out: &mut Scratch,
    ) {
        let wide = runs.wide().map(|(run, &offset)| (run, offset.into()));
        let end = (runs.length(), runs.ends_wide());
        if F::DESIGNATES && (has_second || invocation.is_second) {
            self.write::<true>(wide, end, Scratch::push_range::<64>, invocation, out);
        } else if has_short_runs {
            self.write::<false>(wide, end, Scratch::push_range::<32>, invocation, out);
        } else {
            self.write::<false>(wide, end, Scratch::push_range::<64>, invocation, out);
        }
    }

    /// For input of one window, and the first set alone.
    #[inline(always)]
    pub fn write_window(&self, simd: impl Simd, classes: &Classes<()>, invocation: &mut Invocation, out: &mut Scratch) {
        let (length, in_wide) = (self.input.len(), u64::from(invocation.in_wide));
        let high = !classes.narrow & before(length);
        // Input that starts in a wide run has that run first, even if it is empty.
        let (mut starts, mut ends) = (high & !(high << 1) | in_wide, !high & (high << 1 | in_wide));
        let wide = core::iter::from_fn(|| {
            let run = first(starts)..first(ends);
            (starts, ends) = (starts & starts.checked_sub(1)?, ends & ends.wrapping_sub(1));
            let offset = count(classes.wide & before(run.end));
            Some((run, offset))
        });
        self.write::<false>(
            wide,
            (length, high >> ((length - 1) % 64) != 0),
            #[inline(always)]
            |out, bytes, range| out.push_first(load(simd, &bytes[range.start..]).to_array(), range.end - range.start),
            invocation,
            out,
        );
    }

    /// `wide` gives each wide run of the input, and the offset at which its codes end. The input has `length` bytes.
    #[inline(always)]
    fn write<'s, const HAS_SECOND: bool>(
        &self,
        mut wide: impl Iterator<Item = (Range<usize>, usize)>,
        (length, ends_wide): (usize, bool),
        copy: impl Fn(&mut Scratch<'s>, &[u8], Range<usize>),
        invocation: &mut Invocation,
        out: &mut Scratch<'s>,
    ) {
        let (Invocation { in_wide, mut is_second, .. }, (closing, closing_length)) =
            (*invocation, self.frame.closing());
        // How far the input and the codes have been written.
        let (mut read, mut used) = (0, 0);
        if in_wide && let Some((run, offset)) = wide.next() {
            self.write_codes::<HAS_SECOND>(0..offset, &copy, &mut is_second, out);
            out.push_first(closing, closing_length);
            (read, used) = (run.end, offset);
        }
        for (run, offset) in wide {
            copy(out, self.input, read..run.start);
            let was_second = core::mem::replace(&mut is_second, HAS_SECOND && !self.codes[used].is_ascii());
            let is_new = !self.is_designated_before(run.start) | (HAS_SECOND & (is_second != was_second));
            self.frame.open(is_second, is_new, out);
            self.write_codes::<HAS_SECOND>(used..offset, &copy, &mut is_second, out);
            out.push_first(closing, closing_length);
            (read, used) = (run.end, offset);
        }
        if ends_wide {
            out.truncate(out.len() - closing_length);
        } else {
            copy(out, self.input, read..length);
        }
        *invocation = Invocation { in_wide: ends_wide, is_designated: self.is_designated_before(length), is_second };
    }

    /// Writes the codes of one wide run.
    #[inline(always)]
    fn write_codes<'s, const HAS_SECOND: bool>(
        &self,
        offsets: Range<usize>,
        copy: &impl Fn(&mut Scratch<'s>, &[u8], Range<usize>),
        is_second: &mut bool,
        out: &mut Scratch<'s>,
    ) {
        if !HAS_SECOND {
            return (*copy)(out, self.codes, offsets);
        }
        let ((changes, length), mut set) = (self.frame.changes(), usize::from(*is_second));
        for &code in self.codes[offsets].as_chunks().0 {
            let code = u16::from_le_bytes(code);
            let earlier = core::mem::replace(&mut set, usize::from(code >> 15));
            out.append_with(10, |out| {
                out.push_first(changes[set], (set ^ earlier) * (length % 8));
                out.push((code & 0x7F7F).to_le_bytes());
            });
        }
        *is_second = set != 0;
    }

    #[inline(always)]
    fn is_designated_before(&self, position: usize) -> bool {
        let last = position + 63;
        F::DESIGNATES && self.designated[last / 64 % N] >> (last % 64) & 1 != 0
    }
}
