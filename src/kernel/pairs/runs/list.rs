//! The list of a block's runs. Here is "ab日本c語" in ISO-2022-JP, where each switch has three bytes:
//!
//! ```text
//! position    0  1  2   3 4  5  6  7  8  9   10 11 12 13  14 15 16 17
//! bytes       61 62 ESC $ B  46 7C 4B 5C ESC (  B  63 ESC $  B  38 6C
//!
//! starts      0, 5, 12, 16, 21      the last is where a run would start after the block
//! runs        0..2, 5..9, 12..13, 16..18      each ends three bytes before the next start
//! offsets     0, 4, 6               how many bytes the wide runs have, up to the end of each
//! ```
//!
//! The starts say where a run is in the input. The *offsets* say where a wide run is in the vector that the passes
//! work on, so each pass that changes the lengths there also changes the offsets.

use crate::kernel::masks::first;
use crate::simd::{list_positions, load};
use crate::stage::{Buffer, LONGEST_STORE, Scratch};
use core::ops::Range;
use fearless_simd::{prelude::*, u8x64};

/// A block ends with the window in which it has this many runs.
const MANY_RUNS: usize = 128;
pub const MOST_RUNS: usize = MANY_RUNS + 64;

/// Room for the starts of a block's runs, and for one long store.
pub type Starts = Buffer<{ 2 * MOST_RUNS + LONGEST_STORE }>;

/// The runs of a block, which are ASCII and wide in turns. `SWITCH` bytes lie between two. A run may be empty.
pub struct Runs<'a, const SWITCH: usize> {
    /// Where each starts, and then where one would start after the block.
    starts: Scratch<'a>,
    pub starts_wide: bool,
    /// Places in the gathered wide text: 0, and then the end of each wide run.
    pub offsets: [u16; MOST_RUNS / 2 + 16],
    /// Where the block would end if nothing stopped it.
    pub scanned: usize,
}

#[inline(always)]
pub fn position(start: [u8; 2]) -> usize {
    u16::from_ne_bytes(start).into()
}

/// Every other run, given the starts from its own on.
#[inline(always)]
fn every_other<const SWITCH: usize>(starts: &[[u8; 2]]) -> impl Iterator<Item = Range<usize>> {
    starts.as_chunks().0.iter().map(|&[start, next]| position(start)..position(next) - SWITCH)
}

impl<'a, const SWITCH: usize> Runs<'a, SWITCH> {
    /// `classify` gets each window, and whether that starts in a wide run. It gives the first byte of each switch, and the
    /// positions to stop before.
    #[inline(always)]
    pub fn list<S: Simd>(
        simd: S,
        input: &[u8],
        (buffer, starts_wide): (&'a mut Starts, bool),
        mut classify: impl FnMut(u8x64<S>, bool) -> (u64, u64),
    ) -> Self {
        let (mut starts, (whole, tail)) = (Scratch::new(buffer), input.as_chunks());
        let (mut scanned, mut end) = (0, input.len());
        starts.push([0; 2]);
        // An attribute may stand on a closure only if that is an argument.
        let mut goes_on = core::convert::identity(
            #[inline(always)]
            |bytes| {
                let (switches, stops) = classify(bytes, starts_wide == (starts.len() % 4 != 0));
                list_positions(simd, switches, (scanned + SWITCH) as u16, &mut starts);
                scanned += 64;
                let goes_on = stops == 0 && starts.len() < 2 * MANY_RUNS;
                if !goes_on {
                    end = end.min(scanned - 64 + first(stops));
                }
                goes_on
            },
        );
        'windows: {
            for window in whole {
                if !goes_on(u8x64::load_array_ref(simd, window)) {
                    break 'windows;
                }
            }
            if !tail.is_empty() {
                goes_on(load(simd, tail));
            }
        }
        let mut runs = Runs { starts, starts_wide, offsets: [0; _], scanned: scanned.min(input.len()) };
        runs.cut(end);
        runs
    }

    #[inline(always)]
    pub fn starts(&self) -> &[[u8; 2]] {
        self.starts.bytes().as_chunks().0
    }

    /// How much input the block has.
    #[inline(always)]
    pub fn length(&self) -> usize {
        self.starts().last().map_or(0, |&start| position(start) - SWITCH)
    }

    #[inline(always)]
    pub fn ends_wide(&self) -> bool {
        self.starts_wide == self.starts().len().is_multiple_of(2)
    }

    /// Each run of ASCII, and the offset at which the wide text before it ends.
    #[inline(always)]
    pub fn narrow(&self) -> impl Iterator<Item = (Range<usize>, &u16)> {
        let skipped = usize::from(self.starts_wide);
        every_other::<SWITCH>(&self.starts()[skipped..]).zip(&self.offsets[skipped..])
    }

    /// Each wide run, and the offset at which it ends.
    #[inline(always)]
    pub fn wide(&self) -> impl Iterator<Item = (Range<usize>, &u16)> {
        every_other::<SWITCH>(&self.starts()[usize::from(!self.starts_wide)..]).zip(&self.offsets[1..])
    }

    /// The offsets that are in use.
    #[inline(always)]
    pub fn offsets_mut(&mut self) -> &mut [u16] {
        let wide_runs = (self.starts().len() - usize::from(!self.starts_wide)) / 2;
        &mut self.offsets[..=wide_runs]
    }

    /// The first pass: copies the wide runs into `gathered`, `N` bytes at once, and sets the offsets. `find_stop` gets
    /// each run. It may give a position in or just before that run, at which the block then ends.
    #[inline(always)]
    pub fn gather<const N: usize>(
        &mut self,
        input: &[u8],
        gathered: &mut Scratch,
        find_stop: impl Fn(Range<usize>) -> Option<usize>,
    ) {
        let (starts, mut stop) = (&self.starts.bytes().as_chunks().0[usize::from(!self.starts_wide)..], None);
        for (run, offset) in every_other::<SWITCH>(starts).zip(&mut self.offsets[1..]) {
            if let Some(end) = find_stop(run.clone()) {
                gathered.extend(&input[run.start.min(end)..end]);
                (*offset, stop) = (gathered.len() as u16, Some(end));
                break;
            }
            gathered.push_range::<N>(input, run);
            *offset = gathered.len() as u16;
        }
        if let Some(end) = stop {
            self.cut(end);
        }
    }

    /// Ends the block at this position, or before the switch that lies there.
    #[inline(always)]
    fn cut(&mut self, mut end: usize) {
        let mut kept = self.starts().len();
        while kept > 1
            && let switch = position(self.starts()[kept - 1]) - SWITCH
            && switch + SWITCH.max(1) > end
        {
            (kept, end) = (kept - 1, end.min(switch));
        }
        self.starts.truncate(2 * kept);
        self.starts.push(((end + SWITCH) as u16).to_ne_bytes());
    }

    /// Ends the block at this offset, if the wide text goes on after it. `length` gets the start of the run that has
    /// the offset, and how far into that run the offset lies. It gives that distance in bytes of input.
    #[inline(always)]
    pub fn cut_at_offset(&mut self, offset: usize, length: impl Fn(usize, usize) -> usize) {
        let offsets = self.offsets_mut();
        if let Some(run) = offsets.iter().rposition(|&before| usize::from(before) <= offset)
            && let [before, after, ..] = &mut offsets[run..]
        {
            *after = offset as u16;
            let taken = offset - usize::from(*before);
            let start = position(self.starts()[2 * run + usize::from(!self.starts_wide)]);
            self.cut(start + length(start, taken));
        }
    }
}
