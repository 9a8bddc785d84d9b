//! Runs the kernels for text that keeps changing between the first two sets of G1.

use super::{Designation, Shortcuts, Slot, State};
use crate::charset::{Set, View};
use crate::codec::{Decode, Decoded, Utf8};
use crate::simd::job::{DecodeTwoSets, EncodeTwoSets, StopSet, TwoSets};
use crate::simd::{Runner, Stage};

/// With less input or room than this, the kernel for one set has only run out of it.
const LEAST: usize = 16;

/// Whether the kernel for one set left enough for these to try.
#[inline(always)]
pub fn is_worth_a_try(input: &[u8], out: &Stage) -> bool {
    input.len() >= LEAST && out.len() + LEAST <= out.room() && !out.is_ripe()
}

/// Whether `input` starts with a character that takes the second set, or else with its designation, after at most
/// a shift.
#[inline(always)]
fn comes_next<const ENCODES: bool>([first, second]: &[Designation; 2], view: View, input: &[u8]) -> bool {
    if !ENCODES {
        return input.windows(4).take(2).any(|bytes| bytes == second.escape);
    }
    let Decoded::Text(scalar, _) = Utf8.decode(input) else { return false };
    first.set.encode(scalar, view).is_none() && second.set.encode(scalar, view).is_some()
}

impl State {
    /// Runs the kernel, if the second set is in force or comes next, and takes on the state that it ends in.
    #[inline(never)]
    pub(super) fn run_in_two_sets<const ENCODES: bool>(
        &mut self,
        runner: impl Runner,
        shortcuts: &Shortcuts,
        view: View,
        [stops, line_ends]: [StopSet; 2],
        input: &[u8],
        out: &mut Stage,
    ) -> Option<usize> {
        let (sets @ [first, second], held) = (shortcuts.two_sets()?, self.get(Slot::G1));
        if held != Some(second.set)
            && (held.is_some_and(|set| set != first.set) || !comes_next::<ENCODES>(sets, view, input))
        {
            return None;
        }
        let map = |set: Set| set.as_pairs(view).map(|table| if ENCODES { table.scalars } else { table.pairs }.rows());
        let mut job = TwoSets {
            maps: [map(first.set)?, map(second.set)?],
            designations: [first.escape, second.escape],
            stops,
            line_ends,
            is_designated: held.is_some(),
            in_second: held == Some(second.set),
            in_wide: self.is_shifted_out(),
            without_second: 0,
        };
        let read = if ENCODES {
            runner.run(&mut EncodeTwoSets(&mut job), input, out)
        } else {
            runner.run(&mut DecodeTwoSets(&mut job), input, out)
        };
        self.follow(job.is_designated.then_some(sets[usize::from(job.in_second)].set), job.in_wide);
        Some(read)
    }
}
