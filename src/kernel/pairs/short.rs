//! The passes for input of one window, such as a header. With no block to keep and no loop, they cost half as much.
//!
//! The keys are not gathered. The window is seen as 32 lanes of 16 bits, and each key is looked up in the lane where
//! its character ends. A character that straddles two lanes has its key moved up by one byte first. In EUC-JP:
//!
//! ```text
//! text         a   日          b    本
//! lanes        61 C6  |  FC 62  |  CB DC
//! keyed        .  .   |  1  1   |  1  1
//! straddled    .  .   |  1  1   |  .  .
//! keys         00 00  |  C6 FC  |  CB DC
//! values       0000   |  65E5   |  672C
//! quads        -- -- 61 --  |  E6 97 A5 62  |  E6 9C AC --      with each lane's ASCII put back
//! ```
//!
//! At a stop or a miss it gives up, and the passes for a block start again.

use super::classify::{Carry, Classes, Readable, classify_pairs, classify_utf8};
use super::map::Map;
use super::runs::{Writable, Writer, to_seven_bits};
use super::{Decode, Encode, EncodeFramed};
use crate::kernel::Window;
use crate::kernel::masks::{EVEN, all_or_none, before, count};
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
    classes: Classes<T>,
    keys: u8x64<S>,
}

/// A value in each 16-bit lane that has the last byte of a character. No lane has two.
struct InPlace<S: Simd> {
    values: u16x32<S>,
    /// Both bytes of those lanes.
    keyed: u64,
    /// The same, where the character starts in the lane before.
    straddled: u64,
}

impl<S: Simd, T> Scanned<S, T> {
    /// `None` if the input is longer, or has anything to stop at. `classify` is [`classify_pairs`] or [`classify_utf8`].
    #[inline(always)]
    fn of(simd: S, input: &[u8], classify: impl FnOnce(Window<S>) -> (Classes<T>, u8x64<S>, u64)) -> Option<Self> {
        let last @ ..64 = input.len().wrapping_sub(1) else { return None };
        let window = Window::first(simd, input);
        let (mut classes, keys, stops) = classify(window);
        if stops & !window.beyond != 0 || classes.ends >> last & 1 == 0 {
            return None;
        }
        (classes.narrow, classes.wide) = (classes.narrow & !window.beyond, classes.wide & !window.beyond);
        Some(Scanned { bytes: window.bytes, classes, keys })
    }

    /// A header's time is the latency of its steps, so more look-ups cost less than gathering the keys would, unless
    /// that is one instruction. `None` if a character has two keys.
    #[inline(always)]
    fn look_up(&self, map: Map, length: usize) -> Option<InPlace<S>> {
        let (lasts, zero) = (self.classes.wide & self.classes.ends, u8x64::splat(self.keys.token(), 0));
        let (keyed, straddled) = (3 * ((lasts | lasts >> 1) & EVEN), 3 * (lasts & EVEN));
        let values = if has_compress(zero.token()) {
            let gathered = map.get(packed(self.keys, self.classes.wide), count(self.classes.wide) / 2);
            spread::<S, 1>(&gathered.bitcast::<u8x64<S>>().to_array(), keyed, zero).bitcast()
        } else {
            map.get(blend(keyed, blend(straddled, zero.slide::<63>(self.keys), self.keys), zero), length.div_ceil(2))
        };
        (count(keyed) == count(self.classes.wide)).then_some(InPlace { values, keyed, straddled })
    }
}

/// The bytes of `chosen` that have a bit in `mask`, and otherwise those of `others`.
#[inline(always)]
fn blend<S: Simd>(mask: u64, chosen: u8x64<S>, others: u8x64<S>) -> u8x64<S> {
    mask8x64::from_bitmask(chosen.token(), mask).select(chosen, others)
}

impl<S: Simd> InPlace<S> {
    /// Whether any key's value is below 2 to this power, which is at least 8.
    #[inline(always)]
    fn has_any_below(&self, power: u32) -> bool {
        (self.values >> power).bitcast::<u8x64<S>>().simd_eq(0).to_bitmask() & self.keyed & EVEN != 0
    }
}

impl<F: Readable, R> Kernel for Short<'_, Decode<'_, F, R>> {
    #[inline(always)]
    fn convert<S: Simd>(&mut self, simd: S, input: &[u8], out: &mut Stage) -> usize {
        let Decode { map, stops, frame, invocation, .. } = self.0;
        let scanned = Scanned::of(
            simd,
            input,
            #[inline(always)]
            |window| classify_pairs(*frame, window, stops, &mut Carry::of(**invocation)),
        );
        let Some(scanned @ Scanned { bytes, classes, .. }) = scanned else { return 0 };
        let Some(found) = scanned.look_up(Map::of(map, F::HIGH_BITS), input.len()) else { return 0 };
        if found.has_any_below(11) || count(classes.narrow) + count(classes.wide) / 2 * 3 > out.room_left() {
            return 0;
        }
        // Each lane gets a quad: two bytes for the head of a character, and two for its tail or for ASCII.
        let ([heads, tails], zero) = (utf8::encode_triples(found.values), u8x64::splat(simd, 0));
        let keyed: u16x32<S> = blend(found.keyed, !zero, zero).bitcast();
        let ascii: u16x32<S> = blend(classes.narrow, bytes, zero).bitcast();
        // Which bytes are used does not wait for the values, so neither do the caller's branches on the length.
        let (quads, used) = (heads.interleave(tails & keyed | ascii), keyed.interleave(keyed >> 8 | ascii));
        for_halves!((half, (quads, used)) in ((quads.0, used.0), (quads.1, used.1)) => {
            if input.len() > 32 * half {
                pack::<S, 1>(quads.bitcast(), !used.bitcast::<u8x64<S>>().simd_eq(0).to_bitmask(), out);
            }
        });
        **invocation = classes.more.after(input.len());
        input.len()
    }
}

impl<R> Kernel for Short<'_, Encode<'_, R>> {
    #[inline(always)]
    fn convert<S: Simd>(&mut self, simd: S, input: &[u8], out: &mut Stage) -> usize {
        let Encode { map, stops, .. } = self.0;
        let scanned = Scanned::of(
            simd,
            input,
            #[inline(always)]
            |window| classify_utf8(window, stops),
        );
        let Some(scanned @ Scanned { bytes, classes, .. }) = scanned else { return 0 };
        let Some(found) = scanned.look_up(Map::of(map, 0), input.len()) else { return 0 };
        if found.has_any_below(8) || input.len() > out.room_left() {
            return 0;
        }
        let codes: u8x64<S> = found.values.bitcast();
        let codes = blend(found.keyed & !found.straddled, codes, codes.slide::<1>(codes));
        pack::<S, 1>(blend(classes.narrow, bytes, codes), classes.narrow | classes.wide, out);
        input.len()
    }
}

impl<F: Writable, R> Kernel for Short<'_, EncodeFramed<'_, F, R>> {
    #[inline(always)]
    fn convert<S: Simd>(&mut self, simd: S, input: &[u8], out: &mut Stage) -> usize {
        let EncodeFramed { map, stops, frame, invocation, .. } = self.0;
        let scanned = Scanned::of(
            simd,
            input,
            #[inline(always)]
            |window| classify_utf8(window, stops),
        );
        let Some(Scanned { bytes, classes, keys }) = scanned else { return 0 };
        let count = count(classes.wide) / 2;
        let (codes, misses) = to_seven_bits(Map::of(map, 0).get(packed(keys, classes.wide), count));
        // Three bytes of input can have six of switches.
        if misses.to_bitmask() & before(count) != 0 || 3 * input.len() + 6 > out.room_left() || invocation.is_second {
            return 0;
        }
        let designated =
            &[all_or_none(invocation.is_designated), frame.designated(bytes, &mut { invocation.is_designated })];
        let writer = Writer { frame: *frame, input, codes: &codes.bitcast::<u8x64<S>>().to_array(), designated };
        writer.write_window(simd, &classes, invocation, out);
        input.len()
    }
}
