//! Where the runs of a block start, and how much wide text comes before each.

use crate::kernel::masks::first;
use crate::simd::{list_positions, load};
use crate::stage::{Buffer, Stage};
use core::ops::Range;
use fearless_simd::{prelude::*, u8x64};

/// A block ends with the window in which it has this many runs.
const MANY_RUNS: usize = 128;
const MOST_RUNS: usize = MANY_RUNS + 64;

/// Room for the starts of a block's runs, and for a wide store.
pub type Starts = Buffer<{ 2 * MOST_RUNS + 64 }>;

/// The runs of a block, which are ASCII and wide in turns. `SWITCH` bytes lie between two. A run may be empty.
pub struct Runs<'a, const SWITCH: usize> {
    /// Where each starts, and then where one would start after the block.
    starts: Stage<'a>,
    pub starts_wide: bool,
    /// Places in the row: 0, and then the end of each wide run.
    pub ranks: [u16; MOST_RUNS / 2 + 16],
    /// Where the block would end if nothing stopped it.
    pub reach: usize,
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
    /// `mark` gets each window, and whether that starts in a wide run. It gives the first byte of each switch, and the
    /// positions to stop before.
    #[inline(always)]
    pub fn list<S: Simd>(
        simd: S,
        input: &[u8],
        (buffer, starts_wide): (&'a mut Starts, bool),
        mut mark: impl FnMut(u8x64<S>, bool) -> (u64, u64),
    ) -> Self {
        let (mut starts, (whole, tail)) = (Stage::new(buffer, 0), input.as_chunks());
        let (mut reach, mut end) = (0, input.len());
        starts.push([0; 2]);
        // An attribute may stand on a closure only if that is an argument.
        let mut goes_on = core::convert::identity(
            #[inline(always)]
            |bytes| {
                let (switches, stops) = mark(bytes, starts_wide == (starts.len() % 4 != 0));
                list_positions(simd, switches, (reach + SWITCH) as u16, &mut starts);
                reach += 64;
                let goes_on = stops == 0 && starts.len() < 2 * MANY_RUNS;
                if !goes_on {
                    end = end.min(reach - 64 + first(stops));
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
        let mut runs = Runs { starts, starts_wide, ranks: [0; _], reach: reach.min(input.len()) };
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

    /// Each run of ASCII, and the rank before it.
    #[inline(always)]
    pub fn narrow(&self) -> impl Iterator<Item = (Range<usize>, &u16)> {
        let skipped = usize::from(self.starts_wide);
        every_other::<SWITCH>(&self.starts()[skipped..]).zip(&self.ranks[skipped..])
    }

    /// The ranks that are in use.
    #[inline(always)]
    pub fn ranks_mut(&mut self) -> &mut [u16] {
        let wide_runs = (self.starts().len() - usize::from(!self.starts_wide)) / 2;
        &mut self.ranks[..=wide_runs]
    }

    /// The first pass: copies the wide runs into `row`, `N` bytes at once, and ranks them. `fault` may give a position
    /// in or just before a run, at which the block then ends.
    #[inline(always)]
    pub fn gather<const N: usize>(
        &mut self,
        input: &[u8],
        row: &mut Stage,
        fault: impl Fn(Range<usize>) -> Option<usize>,
    ) {
        let (starts, mut stop) = (&self.starts.bytes().as_chunks().0[usize::from(!self.starts_wide)..], None);
        for (run, rank) in every_other::<SWITCH>(starts).zip(&mut self.ranks[1..]) {
            if let Some(end) = fault(run.clone()) {
                row.extend(&input[run.start.min(end)..end]);
                (*rank, stop) = (row.len() as u16, Some(end));
                break;
            }
            row.push_run::<N>(input, run);
            *rank = row.len() as u16;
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

    /// Ends the block at this place of the row, if the row goes on after it. `length` gets the start of the run that
    /// has the place, and how much of that run's row lies before it. It gives the same in bytes of input.
    #[inline(always)]
    pub fn cut_at_rank(&mut self, rank: usize, length: impl Fn(usize, usize) -> usize) {
        let ranks = self.ranks_mut();
        if let Some(run) = ranks.iter().rposition(|&before| usize::from(before) <= rank)
            && let [before, after, ..] = &mut ranks[run..]
        {
            *after = rank as u16;
            let taken = rank - usize::from(*before);
            let start = position(self.starts()[2 * run + usize::from(!self.starts_wide)]);
            self.cut(start + length(start, taken));
        }
    }
}
