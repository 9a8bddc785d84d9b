//! The passes for input of one window, such as a header. With no block to keep and no loop, they cost half as much.

use super::map::Map;
use super::marks::{Carry, Marks, Readable, mark_pairs, mark_utf8};
use super::runs::{Writable, Writer, to_cells};
use super::{Decode, Encode, EncodeFramed};
use crate::kernel::Window;
use crate::kernel::masks::{EVEN, before, count};
use crate::kernel::utf8;
use crate::simd::{Kernel, for_halves, has_compress, pack, packed, spread};
use crate::stage::Stage;
use fearless_simd::{mask8x64, prelude::*, u8x64, u16x32};

/// It takes all of the input or nothing.
pub struct Short<'a, K>(pub &'a mut K);

/// All of the input.
#[derive(Clone, Copy)]
struct Scanned<S: Simd, T> {
    bytes: u8x64<S>,
    marks: Marks<T>,
    keys: u8x64<S>,
}

/// A cell in each 16-bit lane that has the last byte of a character. No lane has two.
struct InPlace<S: Simd> {
    cells: u16x32<S>,
    /// Both bytes of those lanes.
    keyed: u64,
    /// The same, where the character starts in the lane before.
    straddled: u64,
}

impl<S: Simd, T> Scanned<S, T> {
    /// `None` if the input is longer, or has anything to stop at. `mark` is [`mark_pairs`] or [`mark_utf8`].
    #[inline(always)]
    fn of(simd: S, input: &[u8], mark: impl FnOnce(Window<S>) -> (Marks<T>, u8x64<S>, u64)) -> Option<Self> {
        let last @ ..64 = input.len().wrapping_sub(1) else { return None };
        let window = Window::first(simd, input);
        let (mut marks, keys, stops) = mark(window);
        if stops & !window.beyond != 0 || marks.ends >> last & 1 == 0 {
            return None;
        }
        (marks.narrow, marks.wide) = (marks.narrow & !window.beyond, marks.wide & !window.beyond);
        Some(Scanned { bytes: window.bytes, marks, keys })
    }

    /// A header's time is the latency of its steps, so more look-ups cost less than gathering the keys would, unless
    /// that is one instruction. `None` if a character has two keys.
    #[inline(always)]
    fn look_up(&self, map: Map, length: usize) -> Option<InPlace<S>> {
        let (lasts, zero) = (self.marks.wide & self.marks.ends, u8x64::splat(self.keys.token(), 0));
        let (keyed, straddled) = (3 * ((lasts | lasts >> 1) & EVEN), 3 * (lasts & EVEN));
        let cells = if has_compress(zero.token()) {
            let row = map.get(packed(self.keys, self.marks.wide), count(self.marks.wide) / 2);
            spread::<S, 1>(&row.bitcast::<u8x64<S>>().to_array(), keyed, zero).bitcast()
        } else {
            map.get(blend(keyed, blend(straddled, zero.slide::<63>(self.keys), self.keys), zero), length.div_ceil(2))
        };
        (count(keyed) == count(self.marks.wide)).then_some(InPlace { cells, keyed, straddled })
    }
}

/// The bytes of `chosen` that have a bit in `mask`, and otherwise those of `others`.
#[inline(always)]
fn blend<S: Simd>(mask: u64, chosen: u8x64<S>, others: u8x64<S>) -> u8x64<S> {
    mask8x64::from_bitmask(chosen.token(), mask).select(chosen, others)
}

impl<S: Simd> InPlace<S> {
    /// Whether any key's cell is below 2 to this power, which is at least 8.
    #[inline(always)]
    fn has_any_below(&self, power: u32) -> bool {
        (self.cells >> power).bitcast::<u8x64<S>>().simd_eq(0).to_bitmask() & self.keyed & EVEN != 0
    }
}

impl<F: Readable, R> Kernel for Short<'_, Decode<'_, F, R>> {
    #[inline(always)]
    fn run<S: Simd>(&mut self, simd: S, input: &[u8], out: &mut Stage) -> usize {
        let Decode { map, stops, frame, invocation, .. } = self.0;
        let scanned = Scanned::of(
            simd,
            input,
            #[inline(always)]
            |window| mark_pairs(*frame, window, stops, &mut Carry::of(**invocation)),
        );
        let Some(scanned @ Scanned { bytes, marks, .. }) = scanned else { return 0 };
        let Some(found) = scanned.look_up(Map::of(map, F::HIGH_BITS), input.len()) else { return 0 };
        if found.has_any_below(11) || count(marks.narrow) + count(marks.wide) / 2 * 3 > out.room_left() {
            return 0;
        }
        // Each lane gets a slot: two bytes for the head of a character, and two for its tail or for ASCII.
        let ([heads, tails], zero) = (utf8::spell_triples(found.cells), u8x64::splat(simd, 0));
        let keyed: u16x32<S> = blend(found.keyed, !zero, zero).bitcast();
        let ascii: u16x32<S> = blend(marks.narrow, bytes, zero).bitcast();
        // Which bytes are used does not wait for the cells, so neither do the caller's branches on the length.
        let (slots, used) = (heads.interleave(tails & keyed | ascii), keyed.interleave(keyed >> 8 | ascii));
        for_halves!((half, (slots, used)) in ((slots.0, used.0), (slots.1, used.1)) => {
            if input.len() > 32 * half {
                pack::<S, 1>(slots.bitcast(), !used.bitcast::<u8x64<S>>().simd_eq(0).to_bitmask(), out);
            }
        });
        **invocation = marks.more.after(input.len());
        input.len()
    }
}

impl<R> Kernel for Short<'_, Encode<'_, R>> {
    #[inline(always)]
    fn run<S: Simd>(&mut self, simd: S, input: &[u8], out: &mut Stage) -> usize {
        let Encode { map, stops, .. } = self.0;
        let scanned = Scanned::of(
            simd,
            input,
            #[inline(always)]
            |window| mark_utf8(window, stops),
        );
        let Some(scanned @ Scanned { bytes, marks, .. }) = scanned else { return 0 };
        let Some(found) = scanned.look_up(Map::of(map, 0), input.len()) else { return 0 };
        if found.has_any_below(8) || input.len() > out.room_left() {
            return 0;
        }
        let codes: u8x64<S> = found.cells.bitcast();
        let codes = blend(found.keyed & !found.straddled, codes, codes.slide::<1>(codes));
        pack::<S, 1>(blend(marks.narrow, bytes, codes), marks.narrow | marks.wide, out);
        input.len()
    }
}

impl<F: Writable, R> Kernel for Short<'_, EncodeFramed<'_, F, R>> {
    #[inline(always)]
    fn run<S: Simd>(&mut self, simd: S, input: &[u8], out: &mut Stage) -> usize {
        let EncodeFramed { map, stops, frame, invocation, .. } = self.0;
        let scanned = Scanned::of(
            simd,
            input,
            #[inline(always)]
            |window| mark_utf8(window, stops),
        );
        let Some(Scanned { bytes, marks, keys }) = scanned else { return 0 };
        let count = count(marks.wide) / 2;
        let (cells, misses) = to_cells(Map::of(map, 0).get(packed(keys, marks.wide), count));
        // Three bytes of input can have six of switches.
        if misses.to_bitmask() & before(count) != 0 || 3 * input.len() + 6 > out.room_left() || invocation.is_second {
            return 0;
        }
        let designated = &[frame.designated(bytes, &mut { invocation.is_designated })];
        let writer = Writer { frame: *frame, input, cells: &cells.bitcast::<u8x64<S>>().to_array(), designated };
        writer.write_window(simd, &marks, invocation, out);
        input.len()
    }
}
