//! The passes for input of one window, such as a header. With no block to keep and no loop, they cost half as much.

use super::lanes::lacks_pairs;
use super::map::Map;
use super::marks::{Carry, Marks, Readable, mark_pairs, mark_utf8};
use super::runs::{Writable, Writer, cells};
use super::{Decode, Encode, EncodeFramed};
use crate::charset::Dense;
use crate::kernel::Window;
use crate::kernel::masks::{EVEN, before, count};
use crate::kernel::utf8;
use crate::simd::{Kernel, for_halves, pack, packed};
use crate::stage::Stage;
use fearless_simd::{mask8x64, prelude::*, u8x64, u16x32};

/// It takes all of the input or nothing.
pub struct Short<'a, K>(pub &'a mut K);

impl<F: Readable, R> Kernel for Short<'_, Decode<'_, F, R>> {
    /// A header's time is the latency of its steps, so the keys are not even gathered. Each 16-bit lane has the last
    /// byte of one character at most, and is looked up where it is.
    #[inline(always)]
    fn run<S: Simd>(self, simd: S, input: &[u8], out: &mut Stage) -> usize {
        let Decode { map, stops, frame, invocation, .. } = self.0;
        let Some((bytes, marks, keys)) = scan(
            simd,
            input,
            #[inline(always)]
            |window| mark_pairs(*frame, window, stops, &mut Carry::of(**invocation)),
        ) else {
            return 0;
        };
        let (trails, zero) = (marks.wide & marks.ends, u8x64::splat(simd, 0));
        let [early, late] = [trails & EVEN, trails >> 1 & EVEN];
        let has_key = mask8x64::from_bitmask(simd, 3 * (early | late));
        let keys = mask8x64::from_bitmask(simd, 3 * early).select(zero.slide::<63>(keys), keys);
        let scalars = Map::of(map, F::HIGH_BITS).get(has_key.select(keys, zero), input.len().div_ceil(2));
        let [heads, tails] = utf8::spell_triples(scalars);
        let is_short = (scalars >> 11).bitcast::<u8x64<S>>().simd_eq(0).to_bitmask();
        if is_short & (early | late) != 0
            || count(marks.wide) / 2 != count(trails)
            || count(marks.narrow) + 3 * count(trails) > out.room_left()
        {
            return 0;
        }
        let ascii = mask8x64::from_bitmask(simd, marks.narrow).select(bytes, zero);
        let heads: u16x32<S> = has_key.select(heads.bitcast::<u8x64<S>>(), zero).bitcast();
        let tails: u16x32<S> = (has_key.select(tails.bitcast::<u8x64<S>>(), zero) | ascii).bitcast();
        for_halves!((half, slots) in heads.interleave(tails) => {
            if half == 0 || input.len() > 32 {
                let slots: u8x64<S> = slots.bitcast();
                pack::<S, 1>(slots, !slots.simd_eq(0).to_bitmask(), out);
            }
        });
        **invocation = marks.more.after(input.len());
        input.len()
    }
}

#[inline(always)]
fn scan<S: Simd, T>(
    simd: S,
    input: &[u8],
    mark: impl FnOnce(Window<S>) -> (Marks<T>, u8x64<S>, u64),
) -> Option<(u8x64<S>, Marks<T>, u8x64<S>)> {
    let last @ ..64 = input.len().wrapping_sub(1) else { return None };
    let window = Window::first(simd, input);
    let (mut marks, keys, stops) = mark(window);
    if stops & !window.beyond != 0 || marks.ends >> last & 1 == 0 {
        return None;
    }
    (marks.narrow, marks.wide) = (marks.narrow & !window.beyond, marks.wide & !window.beyond);
    Some((window.bytes, marks, keys))
}

impl<R> Kernel for Short<'_, Encode<'_, R>> {
    #[inline(always)]
    fn run<S: Simd>(self, simd: S, input: &[u8], out: &mut Stage) -> usize {
        let job = self.0;
        let short = Scanned::scan(
            simd,
            input,
            job.map,
            0,
            #[inline(always)]
            |window| mark_utf8(window, job.stops),
        );
        if let Some(Scanned { bytes, marks, cells, wanted }) = short
            && lacks_pairs(cells).to_bitmask() & wanted == 0
            && out.room_left() >= input.len()
        {
            let codes = [cells.bitcast::<u8x64<S>>().to_array(); 2];
            marks.merge::<S, 2>(bytes, codes.as_flattened().first_chunk().expect("twice 64"), false, out);
            return input.len();
        }
        0
    }
}

impl<F: Writable, R> Kernel for Short<'_, EncodeFramed<'_, F, R>> {
    #[inline(always)]
    fn run<S: Simd>(self, simd: S, input: &[u8], out: &mut Stage) -> usize {
        let job = self.0;
        let short = Scanned::scan(
            simd,
            input,
            job.map,
            0,
            #[inline(always)]
            |window| mark_utf8(window, job.stops),
        );
        // Three bytes of input can have six of switches.
        if let Some(Scanned { bytes, marks, cells: codes, wanted }) = short
            && let (cells, misses) = cells(codes)
            && misses.to_bitmask() & wanted == 0
            && out.room_left() >= 3 * input.len() + 6
            && !job.invocation.is_second
        {
            let designated = &[job.frame.designated(bytes, &mut { job.invocation.is_designated })];
            let writer = Writer { frame: job.frame, input, cells: &cells.bitcast::<u8x64<S>>().to_array(), designated };
            writer.write_window(simd, &marks, job.invocation, out);
            return input.len();
        }
        0
    }
}

/// All of the input, with its keys looked up.
struct Scanned<S: Simd, T> {
    bytes: u8x64<S>,
    marks: Marks<T>,
    cells: u16x32<S>,
    /// A bit for each cell that is a key's.
    wanted: u64,
}

impl<S: Simd, T> Scanned<S, T> {
    /// `None` if the input is longer, or has anything to stop at. `mark` is [`mark_pairs`] or [`mark_utf8`].
    #[inline(always)]
    fn scan(
        simd: S,
        input: &[u8],
        map: &Dense,
        high_bits: u16,
        mark: impl FnOnce(Window<S>) -> (Marks<T>, u8x64<S>, u64),
    ) -> Option<Scanned<S, T>> {
        let last @ ..64 = input.len().wrapping_sub(1) else { return None };
        let window = Window::first(simd, input);
        let (mut marks, keys, stops) = mark(window);
        if stops & !window.beyond != 0 || marks.ends >> last & 1 == 0 {
            return None;
        }
        (marks.narrow, marks.wide) = (marks.narrow & !window.beyond, marks.wide & !window.beyond);
        let count = count(marks.wide) / 2;
        let cells = Map::of(map, high_bits).get(packed(keys, marks.wide), count);
        Some(Scanned { bytes: window.bytes, marks, cells, wanted: before(count) })
    }
}
