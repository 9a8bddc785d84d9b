//! Reads ASCII and two-byte characters, in any frame.

use super::block::{BLOCK, Block, Marks, each_block};
use super::frame::{Escapes, Invocation, Shifts, Stops, Unframed};
use super::row::{self, Map, Row2, Row4, Slot};
use crate::charset::{Dense, ESC, SI, SO};
use crate::kernel::masks::{after, alternate, parities, states};
use crate::kernel::{Window, utf8};
use crate::simd::{Kernel, high, pack};
use crate::stage::Stage;
use fearless_simd::{mask8x64, prelude::*, u8x64, u16x32};

pub struct Decode<'a, F, R> {
    /// From pairs to scalars. ISO 2022's pairs are there in EUC form.
    pub map: &'static Dense,
    pub stops: &'a Stops,
    pub frame: F,
    pub invocation: &'a mut Invocation,
    /// Gets the pairs from one that the map lacks on. It gives the UTF-8, and whether the code has two pairs.
    pub rare: R,
}

/// An [`Invocation`] for each position, as it is after that.
#[derive(Clone, Copy, Default)]
pub struct Invocations {
    in_wide: u64,
    is_designated: u64,
    is_second: u64,
}

/// What one window hands to the next.
#[derive(Default)]
pub struct Carry {
    invocation: Invocation,
    escapes: u64,
    owed_trail: u64,
    is_between_halves: bool,
}

impl Carry {
    /// The leads and the trails, given the bytes that are leads unless they follow one.
    #[inline(always)]
    fn pair(&mut self, candidates: u64) -> (u64, u64) {
        let leads = alternate(candidates & !self.owed_trail);
        (leads, leads << 1 | core::mem::replace(&mut self.owed_trail, leads >> 63))
    }
}

/// A frame that can be read.
pub trait Readable: Copy {
    /// What each pair lacks of its form in the map.
    const HIGH_BITS: u16;

    /// Marks a window, given the positions of the [`Stops`] and of the high bytes. Returns where to stop too.
    fn mark<S: Simd>(self, window: Window<S>, odd: [u64; 2], carry: &mut Carry) -> (Marks<Invocations>, u64);
}

impl Readable for Unframed {
    const HIGH_BITS: u16 = 0;

    /// Any high byte passes for a lead here. If it is none, the map lacks its pair.
    #[inline(always)]
    fn mark<S: Simd>(self, window: Window<S>, [stops, high]: [u64; 2], carry: &mut Carry) -> (Marks<Invocations>, u64) {
        let (leads, trails) = carry.pair(high);
        let (wide, mut unfinished) = (leads | trails, 0);
        if self.has_halves {
            unfinished = parities(trails & window.bytes.simd_lt(0x40).to_bitmask(), &mut carry.is_between_halves);
        }
        let marks = Marks { narrow: !wide, wide, ends: !(leads | unfinished), more: Invocations::default() };
        (marks, (stops | unfinished) & !wide)
    }
}

impl Readable for Escapes {
    const HIGH_BITS: u16 = 0x8080;

    #[inline(always)]
    fn mark<S: Simd>(self, window: Window<S>, [stops, high]: [u64; 2], carry: &mut Carry) -> (Marks<Invocations>, u64) {
        let (bytes, last, escapes) = (window.bytes, window.back(1), window.bytes.simd_eq(ESC).to_bitmask());
        let earlier = core::mem::replace(&mut carry.escapes, escapes);
        let finals = after(earlier, escapes, 2);
        let to_wide = (last.simd_eq(self.wide[1]) & bytes.simd_eq(self.wide[2])).to_bitmask() & finals;
        let to_narrow = (last.simd_eq(self.narrow[1]) & bytes.simd_eq(self.narrow[2])).to_bitmask() & finals;
        let in_wide = states(to_wide, to_narrow, &mut carry.invocation.in_wide);
        let text = !(escapes | after(earlier, escapes, 1) | finals);
        let (narrow, wide) = (text & !in_wide, text & in_wide);
        let (_, trails) = carry.pair(wide);
        let more = Invocations { in_wide, ..Invocations::default() };
        let stops = finals ^ to_wide ^ to_narrow | stops & narrow | high | trails & !wide;
        (Marks { narrow, wide, ends: narrow | trails | finals, more }, stops)
    }
}

impl Readable for Shifts {
    const HIGH_BITS: u16 = 0x8080;

    #[inline(always)]
    fn mark<S: Simd>(self, window: Window<S>, [stops, high]: [u64; 2], carry: &mut Carry) -> (Marks<Invocations>, u64) {
        let (bytes, escapes) = (window.bytes, window.bytes.simd_eq(ESC).to_bitmask());
        let earlier = core::mem::replace(&mut carry.escapes, escapes);
        let (openings, finals) =
            (escapes | after(earlier, escapes, 1) | after(earlier, escapes, 2), after(earlier, escapes, 3));
        let opened = window.back(2).simd_eq(self.first[1]) & window.back(1).simd_eq(self.first[2]);
        let firsts = (opened & bytes.simd_eq(self.first[3])).to_bitmask() & finals;
        let seconds = match self.second {
            Some(second) => (opened & bytes.simd_eq(second[3])).to_bitmask() & finals,
            None => 0,
        };
        let (outs, ins) = (bytes.simd_eq(SO).to_bitmask(), bytes.simd_eq(SI).to_bitmask());
        let line_ends = if self.forgets { bytes.simd_eq(b'\n').to_bitmask() } else { 0 };
        let more = Invocations {
            in_wide: states(outs, ins, &mut carry.invocation.in_wide),
            is_designated: states(firsts | seconds, line_ends, &mut carry.invocation.is_designated),
            is_second: states(seconds, firsts, &mut carry.invocation.is_second),
        };
        let text = !(outs | ins | openings | finals);
        let (narrow, wide) = (text & !more.in_wide, text & more.in_wide);
        let (leads, trails) = carry.pair(wide);
        let stops = finals ^ firsts ^ seconds | outs & !more.is_designated | stops & narrow | high | trails & !wide;
        (Marks { narrow, wide, ends: !(leads | openings), more }, stops)
    }
}

impl<F: Readable, R: Fn(&[[u8; 2]]) -> Option<(Slot, bool)>> Kernel for Decode<'_, F, R> {
    #[inline(always)]
    fn run<S: Simd>(self, simd: S, input: &[u8], out: &mut Stage) -> usize {
        let Decode { map, stops, frame, invocation, rare } = self;
        let map = Map::of(map);
        each_block(
            invocation,
            BLOCK,
            input,
            out,
            #[inline(always)]
            |invocation, input, length, out| {
                let (mut block, mut keys, mut slots) = (Block::new(), Row2::new(), Row4::new());
                let (keys, slots) = (&mut Stage::new(&mut keys, 0), &mut Stage::new(&mut slots, 0));
                let mut carry = Carry { invocation: *invocation, ..Carry::default() };
                block.scan(
                    simd,
                    &input[..length],
                    #[inline(always)]
                    |window| {
                        let mut bytes = window.bytes;
                        let (marks, stops) =
                            frame.mark(window, [stops.among(bytes).to_bitmask(), high(bytes)], &mut carry);
                        if marks.more.is_second != 0 {
                            bytes = mask8x64::from_bitmask(simd, marks.more.is_second).select(bytes | 0x80, bytes);
                        }
                        pack::<S, 1>(bytes, marks.wide, keys);
                        (marks, stops | window.beyond)
                    },
                );
                row::convert(
                    simd,
                    &mut block,
                    keys,
                    slots,
                    #[inline(always)]
                    |pairs, slots| spell(map.get(pairs.swap_bytes() ^ F::HIGH_BITS), slots),
                    &rare,
                );
                block.merge(simd, input, slots.bytes(), out);
                if let Some((Marks { more, .. }, _)) = block.windows.last() {
                    let holds = |states: u64| states >> ((block.length - 1) % 64) & 1 != 0;
                    *invocation = Invocation {
                        in_wide: holds(more.in_wide),
                        is_designated: holds(more.is_designated),
                        is_second: holds(more.is_second),
                    };
                }
                block.length
            },
        )
    }
}

/// Appends the slots of a group of scalars, and returns a bit for each that is missing, or ASCII.
#[inline(always)]
fn spell<S: Simd>(scalars: u16x32<S>, slots: &mut Stage) -> u64 {
    let [heads, tails] = utf8::spell(scalars);
    let (first, second) = heads.interleave(tails);
    slots.push_pieces([(first.bitcast::<u8x64<S>>().to_array(), 64), (second.bitcast::<u8x64<S>>().to_array(), 64)]);
    (scalars >> 7).simd_eq(0).to_bitmask()
}
