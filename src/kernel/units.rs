//! Converts UTF-16 and UTF-32, in either byte order.
//!
//! To decode, each unit becomes a quad (see [`utf8`]), and the zeros are packed away. Each half of a surrogate pair
//! gives two of its character's four bytes:
//!
//! ```text
//! text      a             日            😀
//! units     0061          65E5          D83D          DE00
//! quads     00 00 61 00   E6 97 A5 00   00 F0 9F 00   00 98 80 00
//! packed    61 E6 97 A5 F0 9F 98 80
//! ```
//!
//! To encode, every byte of the window is treated as the last of a character, and gives a unit. The units of the bytes
//! that really are last are kept. A high surrogate comes from the third byte of its character:
//!
//! ```text
//! bytes     61    E6    97    A5    F0    9F    98    80
//! units     0061  -     -     65E5  -     -     D83D  DE00      "-" is a value of no use
//! kept      1     .     .     1     .     .     1     1
//! ```
//!
//! A window that is all ASCII is only narrowed or widened.

use super::masks::{after, before, before_first, count, end, first};
use super::utf8::{self, Scan};
use super::{Taken, Window, each_window, portable};
use crate::simd::{Kernel, for_halves, has_compress, high, pack};
use crate::stage::Stage;
use fearless_simd::{prelude::*, u8x16, u8x64, u16x32, u32x16};

/// How Unicode is laid out in units.
#[derive(Clone, Copy)]
pub struct Layout {
    pub big_endian: bool,
    /// Whether U+FEFF and U+FFFE are special.
    pub stops_at_marks: bool,
    /// Whether 16-bit units scanned past the BMP.
    pub has_surrogates: bool,
}

/// From units of `WIDTH` bytes.
pub struct Decode<const WIDTH: usize>(pub Layout);
/// To units of `WIDTH` bytes.
pub struct Encode<const WIDTH: usize>(pub Layout);

impl Layout {
    /// Turns units of `WIDTH` bytes from little-endian to this order, or back.
    #[inline(always)]
    fn order<S: Simd, const WIDTH: usize>(self, bytes: u8x64<S>) -> u8x64<S> {
        if !self.big_endian {
            return bytes;
        }
        let places = u8x16::load_array(bytes.token(), core::array::from_fn(|at| (at ^ (WIDTH - 1)) as u8));
        bytes.swizzle_dyn_within_blocks(u8x64::block_splat(places))
    }

    /// Where a mark's UTF-8 ends, if marks are special.
    #[inline(always)]
    fn marks_in_utf8<S: Simd>(self, window: Window<S>) -> u64 {
        if !self.stops_at_marks {
            return 0;
        }
        // Two neighbours of the marks match too.
        (window.back(2).simd_eq(0xEF) & (window.back(1) | 4).simd_eq(0xBF) & (window.bytes | 1).simd_eq(0xBF))
            .to_bitmask()
    }
}

impl Kernel for Decode<2> {
    #[inline(always)]
    fn convert<S: Simd>(&mut self, simd: S, input: &[u8], out: &mut Stage) -> usize {
        let (layout, mut earlier_highs) = (self.0, 0);
        each_window(
            simd,
            input,
            out,
            #[inline(always)]
            |window, out| {
                let units: u16x32<S> = layout.order::<S, 2>(window.bytes).bitcast();
                if !has_compress(simd) && window.beyond | earlier_highs == 0 && (units >> 7).simd_eq(0).all_true() {
                    out.push(units.relaxed_narrow(units).split().0.to_array());
                    return Taken::WHOLE;
                }
                // These masks have a bit for each unit.
                let mut stops = !before(first(window.beyond) / 2);
                if layout.stops_at_marks {
                    stops |= (units.simd_eq(0xFEFF) | units.simd_eq(0xFFFE)).to_bitmask();
                }
                let mut quads = utf8::encode_any(units);
                let (is_surrogate, mut highs) = ((units >> 11).simd_eq(0xD800 >> 11), 0);
                if is_surrogate.any_true() || earlier_highs != 0 {
                    let (is_high, earlier) =
                        ((units >> 10).simd_eq(0xD800 >> 10), layout.order::<S, 2>(window.back(2)));
                    highs = is_high.to_bitmask();
                    let lows = is_surrogate.to_bitmask() ^ highs;
                    stops |= if layout.has_surrogates { lows ^ after(earlier_highs, highs, 1) } else { lows | highs };
                    let [heads, tails] = encode_surrogates(units, earlier.bitcast(), is_high);
                    quads = [is_surrogate.select(heads, quads[0]), is_surrogate.select(tails, quads[1])];
                    earlier_highs = highs >> 31 << 63;
                }
                let taken = first(stops);
                let surplus = utf8::write(quads, taken, out);
                let whole = if highs == 0 { taken } else { end(!highs & before(taken)) };
                Taken { end: 2 * whole, surplus: surplus + 2 * (taken - whole), goes_on: taken == 32 }
            },
        )
    }

    #[inline(never)]
    fn convert_portably(&mut self, input: &[u8], out: &mut Stage) -> usize {
        match self.0.big_endian {
            true => portable::to_utf8(input, out, false, |unit| u16::from_be_bytes(unit).into()),
            false => portable::to_utf8(input, out, false, |unit| u16::from_le_bytes(unit).into()),
        }
    }
}

/// [`utf8::encode`] for surrogates, given the unit before each. Each of a pair has two bytes of its character.
#[inline(always)]
fn encode_surrogates<S: Simd>(
    units: u16x32<S>,
    earlier: u16x32<S>,
    is_high: <u16x32<S> as SimdBase<S>>::Mask,
) -> [u16x32<S>; 2] {
    let top = units - 0xD7C0;
    let of_low = (earlier & 3) << 12 | units << 2 & 0xF00 | 0x8000;
    [is_high.select(top & 0x700 | 0xF000, of_low), is_high.select(top >> 2, units) & 0x3F | 0x80]
}

impl Kernel for Decode<4> {
    #[inline(always)]
    fn convert<S: Simd>(&mut self, simd: S, input: &[u8], out: &mut Stage) -> usize {
        let layout = self.0;
        each_window(
            simd,
            input,
            out,
            #[inline(always)]
            |window, out| {
                let units: u32x16<S> = layout.order::<S, 4>(window.bytes).bitcast();
                if window.beyond == 0 && !has_compress(simd) && (units >> 7).simd_eq(0).all_true() {
                    let halves = units.relaxed_narrow(units);
                    out.push(halves.relaxed_narrow(halves).split().0.split().0.to_array());
                    return Taken::WHOLE;
                }
                let mut stops = (units >> 11).simd_eq(0xD800 >> 11) | units.simd_gt(0x10_FFFF);
                if layout.stops_at_marks {
                    stops |= units.simd_eq(0xFEFF);
                }
                let taken = first(stops.to_bitmask()).min(first(window.beyond) / 4);
                // The last byte of a character is the last of its quad, and the unused ones are zero.
                let splat = |bits| u32x16::splat(simd, bits);
                let prefixes = (units >> 16).simd_eq(0).select(splat(0x8080_E000), splat(0x8080_80F0));
                let prefixes = (units >> 11).simd_eq(0).select(splat(0x80C0_0000), prefixes);
                let long =
                    units >> 18 | units >> 4 & 0x3F00 | units << 10 & 0x3F_0000 | (units & 0x3F) << 24 | prefixes;
                let quads: u8x64<S> = (units >> 7).simd_eq(0).select(units << 24, long).bitcast();
                let kept = high(quads | splat(0x8000_0000).bitcast::<u8x64<S>>());
                pack::<S, 1>(quads, kept, out);
                if taken == 16 {
                    return Taken::WHOLE;
                }
                Taken { end: 4 * taken, surplus: count(kept & !before(4 * taken)), goes_on: false }
            },
        )
    }

    #[inline(never)]
    fn convert_portably(&mut self, input: &[u8], out: &mut Stage) -> usize {
        match self.0.big_endian {
            true => portable::to_utf8(input, out, false, u32::from_be_bytes),
            false => portable::to_utf8(input, out, false, u32::from_le_bytes),
        }
    }
}

impl<const WIDTH: usize> Kernel for Encode<WIDTH> {
    #[inline(always)]
    fn convert<S: Simd>(&mut self, simd: S, input: &[u8], out: &mut Stage) -> usize {
        // Whether the last window ended with a whole character.
        let (layout, mut is_between) = (self.0, true);
        each_window(
            simd,
            input,
            out,
            #[inline(always)]
            |window, out| {
                if high(window.bytes) | window.beyond == 0 && !has_compress(simd) && is_between {
                    for_halves!((_, units) in window.bytes.widen() => {
                        if WIDTH == 2 {
                            out.push(layout.order::<S, 2>(units.bitcast()).to_array());
                        } else {
                            for_halves!((_, words) in units.widen() => {
                                out.push(layout.order::<S, 4>(words.bitcast()).to_array());
                            });
                        }
                    });
                    return Taken::WHOLE;
                }
                let text = Scan::of(window);
                is_between = text.ends >> 63 != 0;
                let mut stops = text.stops | layout.marks_in_utf8(window);
                if WIDTH == 4 {
                    let ends = text.ends & before_first(stops);
                    for_halves!((half, (low, high)) in text.utf32() => {
                        let scalars = low.bitcast::<u16x32<S>>().interleave(high.bitcast::<u16x32<S>>());
                        for_halves!((at, scalars) in scalars => {
                            let kept = ends >> (32 * half + 16 * at) & 0xFFFF;
                            pack::<S, 4>(layout.order::<S, 4>(scalars.bitcast()), kept, out);
                        });
                    });
                    return Taken { end: end(ends), surplus: 0, goes_on: stops == 0 };
                }
                let (units, highs) = text.utf16();
                stops |= if layout.has_surrogates { 0 } else { highs };
                let (ends, highs) = (text.ends & before_first(stops), highs & before_first(stops));
                for_halves!((half, units) in units => {
                    let kept = (ends | highs) >> (32 * half) & 0xFFFF_FFFF;
                    pack::<S, 2>(layout.order::<S, 2>(units.bitcast()), kept, out);
                });
                Taken { end: end(ends), surplus: 2 * count(highs & !before(end(ends))), goes_on: stops == 0 }
            },
        )
    }

    #[inline(never)]
    fn convert_portably(&mut self, input: &[u8], out: &mut Stage) -> usize {
        // A reader could take U+FFFE for a byte-order mark, so the plain step decides on it.
        let checked = |scalar: u32| Some(scalar).filter(|&scalar| scalar != 0xFFFE);
        let swapped = |scalar: u32| scalar.swap_bytes() >> (32 - 8 * WIDTH);
        match self.0.big_endian {
            true => portable::from_utf8::<WIDTH>(input, out, false, |scalar| checked(scalar).map(swapped)),
            false => portable::from_utf8::<WIDTH>(input, out, false, checked),
        }
    }
}
