//! Arithmetic on masks that have a bit for each byte of a window, the first byte lowest.

pub const EVEN: u64 = u64::MAX / 3;

#[inline(always)]
pub fn all_or_none(is_all: bool) -> u64 {
    u64::from(is_all).wrapping_neg()
}

/// The positions before `end`.
#[inline(always)]
pub fn before(end: usize) -> u64 {
    if end < 64 { !(u64::MAX << end) } else { u64::MAX }
}

/// The positions before the first of `stops`.
#[inline(always)]
pub fn before_first(stops: u64) -> u64 {
    stops.wrapping_sub(1) & !stops
}

#[inline(always)]
pub fn count(mask: u64) -> usize {
    mask.count_ones() as usize
}

/// The first position, or 64.
#[inline(always)]
pub fn first(mask: u64) -> usize {
    mask.trailing_zeros() as usize
}

/// The position after the last, or 0.
#[inline(always)]
pub fn end(mask: u64) -> usize {
    64 - mask.leading_zeros() as usize
}

/// The position that has `earlier` others before it, or 64.
pub fn nth(mask: u64, earlier: usize) -> usize {
    first((0..earlier).fold(mask, |rest, _| rest & rest.wrapping_sub(1)))
}

/// The positions that lie `distance` after those of `mask`, or after those of the window before.
#[inline(always)]
pub fn after(earlier: u64, mask: u64, distance: u32) -> u64 {
    mask << distance | earlier >> (64 - distance)
}

/// The first, third, fifth... position of each stretch of set bits.
#[inline(always)]
pub fn alternate(mask: u64) -> u64 {
    // Adding a stretch's first bit carries through it and clears it.
    let from_odd = mask & mask.wrapping_add(mask & !(mask << 1) & EVEN);
    mask & (from_odd ^ EVEN)
}

/// For each position, whether a state holds after it. `holds` is the state before the window, and then after it.
#[inline(always)]
pub fn states(set: u64, clear: u64, holds: &mut bool) -> u64 {
    // The state is the carry of an addition, which travels on until it meets a zero.
    let states = !clear & (set | !(!clear).wrapping_add(set).wrapping_add(u64::from(*holds)));
    *holds = states >> 63 != 0;
    states
}

/// The same, for a state that each of `toggles` turns over.
#[inline(always)]
pub fn parities(toggles: u64, holds: &mut bool) -> u64 {
    let states = (0..6).fold(toggles ^ u64::from(*holds), |mask, step| mask ^ mask << (1 << step));
    *holds = states >> 63 != 0;
    states
}
