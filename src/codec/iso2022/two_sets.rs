//! Runs the kernels for text that keeps changing between the first two sets of G1.

use super::{Designation, Slot, State};
use crate::charset::{Set, View};
use crate::simd::Stage;
use crate::simd::job::{StopSet, TwoSets};

/// With less input or room than this, the kernel for one set has only run out of it.
const LEAST: usize = 16;

/// Whether the kernel for one set left enough for these to try.
#[inline(always)]
pub fn is_worth_a_try(input: &[u8], out: &Stage) -> bool {
    input.len() >= LEAST && out.len() + LEAST <= out.room() && !out.is_ripe()
}

impl State {
    /// Gives `run` the job, if the kernels can start in this state, and takes on the one that they end in.
    #[inline(always)]
    pub(super) fn run_in_two_sets<const ENCODES: bool>(
        &mut self,
        sets: &[Designation; 2],
        view: View,
        [stops, line_ends]: [StopSet; 2],
        run: impl FnOnce(&mut TwoSets) -> usize,
    ) -> Option<usize> {
        let ([first, second], held) = (sets, self.get(Slot::G1));
        let map = |set: Set| set.as_pairs(view).map(|table| if ENCODES { table.scalars } else { table.pairs }.rows());
        let mut job = TwoSets {
            maps: [map(first.set)?, map(second.set)?],
            designations: [first.escape, second.escape],
            stops,
            line_ends,
            is_designated: held.is_some(),
            in_second: held == Some(second.set),
            in_wide: self.is_shifted_out(),
        };
        if held.is_some_and(|set| set != first.set && set != second.set) {
            return None;
        }
        let read = run(&mut job);
        self.follow(job.is_designated.then_some(sets[usize::from(job.in_second)].set), job.in_wide);
        Some(read)
    }
}
