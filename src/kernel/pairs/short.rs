//! The passes for input of one window, such as a header. With no block to keep and no loop, they cost half as much.

use super::lanes::{lacks_pairs, spell};
use super::map::Map;
use super::marks::{Carry, Marks, Readable, mark_pairs, mark_utf8};
use super::runs::{Writable, Writer, cells};
use super::{Decode, Encode, EncodeFramed};
use crate::charset::Dense;
use crate::kernel::Window;
use crate::kernel::masks::{alternate, before, count};
use crate::kernel::utf8;
use crate::simd::{Kernel, has_compress, packed};
use crate::stage::Stage;
use fearless_simd::{mask8x64, prelude::*, u8x64, u16x32};

/// It takes all of the input or nothing.
pub struct Short<'a, K>(pub &'a mut K);

impl<F: Readable, R> Kernel for Short<'_, Decode<'_, F, R>> {
    #[inline(always)]
    fn run<S: Simd>(self, simd: S, input: &[u8], out: &mut Stage) -> usize {
        let job = self.0;
        let short = Scanned::scan(
            simd,
            input,
            job.map,
            F::HIGH_BITS,
            #[inline(always)]
            |window| mark_pairs(job.frame, window, job.stops, &mut Carry::of(*job.invocation)),
        );
        if let Some(short) = short
            && short.write_utf8(out)
        {
            *job.invocation = short.marks.more.after(input.len());
            return input.len();
        }
        0
    }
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
            marks.merge::<S, 2>(bytes, codes.as_flattened().first_chunk().expect("twice 64"), out);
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

/// Where each byte of UTF-8 is among the two vectors of [`utf8::spell_triples`].
const TRIPLES: [u8; 64] = {
    let (mut places, mut at) = ([0; 64], 0);
    while at < 64 {
        (places[at], at) = ((at / 3 * 2 + [0, 1, 64][at % 3]) as u8, at + 1);
    }
    places
};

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

    /// For a decoder, whose cells are scalars. Writes all of the text, if that is at most 32 bytes without its switches
    /// and each cell has three bytes of UTF-8. Returns whether it did.
    #[inline(always)]
    fn write_utf8(&self, out: &mut Stage) -> bool {
        let (simd, Marks { narrow, wide, .. }) = (self.bytes.token(), &self.marks);
        let length = count(*narrow) + count(*wide) / 2 * 3;
        if count(narrow | wide) > 32
            || length > out.room_left()
            || (self.cells >> 11).simd_eq(0).to_bitmask() & self.wanted != 0
        {
            return false;
        }
        if !has_compress(simd) {
            self.marks.merge::<S, 4>(
                self.bytes,
                spell(self.cells).as_flattened().first_chunk().expect("twice 64"),
                out,
            );
            return true;
        }
        let [heads, tails] = utf8::spell_triples(self.cells);
        // The places of the output are found while the look-ups run. ASCII takes one byte of its lane, a lead both,
        // and a trail one.
        let leads = mask8x64::from_bitmask(simd, alternate(*wide));
        let kinds = mask8x64::from_bitmask(simd, *narrow)
            .select(self.bytes, leads.select(u8x64::splat(simd, 0xC0), u8x64::splat(simd, 0x80)));
        let lanes = kinds.compress(mask8x64::from_bitmask(simd, narrow | wide)).widen().0;
        let lanes: u8x64<S> = (lanes | (lanes & 0x80) << 8 & lanes << 9).bitcast();
        let text = lanes.compress(!lanes.simd_eq(0));
        let places = u8x64::load_array(simd, TRIPLES);
        let spelt = heads.bitcast::<u8x64<S>>().concat_swizzle_dyn(tails.bitcast::<u8x64<S>>(), places);
        out.push_first(spelt.expand_merge(text.simd_ge(0x80), text).to_array(), length);
        true
    }
}
