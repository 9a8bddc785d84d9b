//! Arithmetic on masks that have a bit for each byte of a window, the first byte lowest.

use crate::simd::Stage;

pub const EVEN: u64 = 0x5555_5555_5555_5555;
pub const ODD: u64 = !EVEN;

/// The positions before `end`.
#[inline(always)]
pub fn before(end: usize) -> u64 {
    if end < 64 { (1 << end) - 1 } else { u64::MAX }
}

#[inline(always)]
pub fn count(mask: u64) -> usize {
    mask.count_ones() as usize
}

/// The first position of `stops`, or else `length`.
#[inline(always)]
pub fn first(stops: u64, length: usize) -> usize {
    length.min(stops.trailing_zeros() as usize)
}

/// Like [`first`], for stops that come late, after table look-ups. Being a branch, it lets the
/// processor start on the next window without waiting for them.
#[inline(always)]
pub fn first_unlikely(stops: u64, end: usize) -> usize {
    if stops & before(end) == 0 {
        return end;
    }
    core::hint::cold_path();
    core::hint::black_box(stops).trailing_zeros() as usize
}

/// Moves each bit to the even position of its lane.
#[inline(always)]
pub fn spread(bits: u32) -> u64 {
    let steps = [(16, 0xFFFF_0000_FFFF), (8, 0x00FF_00FF_00FF_00FF), (4, u64::MAX / 17), (2, u64::MAX / 5), (1, EVEN)];
    steps.into_iter().fold(bits.into(), |bits: u64, (step, mask)| (bits | bits << step) & mask)
}

/// The first, third, fifth... position of each run of set bits: the leads, where all are pairs.
#[inline(always)]
pub fn alternate(runs: u64) -> u64 {
    // Adding a run's first bit carries through it and clears it.
    let from_odd = runs & runs.wrapping_add(runs & !(runs << 1) & EVEN);
    runs & (from_odd ^ EVEN)
}

/// For each position, whether a state holds before it. `set` and `clear` have no position in common.
/// `holds` is the state before the window, and then after it.
#[inline(always)]
pub fn states(set: u64, clear: u64, holds: &mut bool) -> u64 {
    // The state is the carry of an addition.
    let sum;
    (sum, *holds) = (!clear).carrying_add(set, *holds);
    sum ^ !clear ^ set
}

/// The `count` positions after each of `starts`. Those past the window come second, as the next one's.
#[inline(always)]
pub fn followers(starts: u64, count: u32) -> (u64, u64) {
    (1..=count).fold((0, 0), |(here, next), step| (here | starts << step, next | starts >> (64 - step)))
}

/// How long the output is: each mask marks where characters or escapes start, with the bytes that each adds.
pub type Weights<const N: usize> = [(u64, usize); N];

#[inline(always)]
pub fn weigh<const N: usize>(weights: Weights<N>, end: usize) -> usize {
    let mut total = 0;
    for (starts, weight) in weights {
        total += count(starts & before(end)) * weight;
    }
    total
}

/// Moves `end` back until the output before it fits in `room`. Returns it, and that output's length.
#[inline(always)]
pub fn fit<const N: usize>(end: usize, weights: Weights<N>, room: usize) -> (usize, usize) {
    let total = weigh(weights, end);
    if total <= room {
        return (end, total);
    }
    core::hint::cold_path();
    // The last end that fits is where the first character that does not fit starts.
    let mut fitting = 0;
    for step in [32, 16, 8, 4, 2, 1] {
        fitting += if weigh(weights, fitting + step) <= room { step } else { 0 };
    }
    (fitting, weigh(weights, fitting))
}

/// Keeps what was staged since `mark` for the input before `end`, as far as it fits. Returns the true end.
#[inline(always)]
pub fn settle<const N: usize>(end: usize, weights: Weights<N>, mark: usize, out: &mut Stage) -> usize {
    let (end, total) = fit(end, weights, out.room() - mark);
    out.truncate(mark + total);
    end
}
