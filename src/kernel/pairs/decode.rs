//! Reads ASCII and two-byte characters, in any frame.

use super::block::{Block, Marks, each_block};
use super::frame::{Escapes, Invocation, Shifts, Stops, Unframed};
use super::row::{Map, Pairs, Row, Slot, Slots};
use super::short::Short;
use crate::charset::{Dense, ESC, SI, SO};
use crate::kernel::masks::{after, alternate, parities, states};
use crate::kernel::{Window, utf8};
use crate::simd::{Kernel, high};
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

impl Invocations {
    #[inline(always)]
    fn after(&self, length: usize) -> Invocation {
        let holds = |states: u64| states >> ((length - 1) % 64) & 1 != 0;
        Invocation {
            in_wide: holds(self.in_wide),
            is_designated: holds(self.is_designated),
            is_second: holds(self.is_second),
        }
    }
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
    #[inline(always)]
    fn of(invocation: Invocation) -> Carry {
        Carry { invocation, ..Carry::default() }
    }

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

    /// Masks of the bytes that matter.
    type Found: Copy;

    fn find<S: Simd>(self, window: Window<S>, stops: &Stops) -> Self::Found;

    /// Marks a window, and returns where to stop too.
    fn mark(self, found: Self::Found, carry: &mut Carry) -> (Marks<Invocations>, u64);
}

impl Readable for Unframed {
    const HIGH_BITS: u16 = 0;
    type Found = [u64; 3];

    #[inline(always)]
    fn find<S: Simd>(self, Window { bytes, .. }: Window<S>, stops: &Stops) -> [u64; 3] {
        [
            high(bytes),
            stops.among(bytes).to_bitmask(),
            if self.has_halves { bytes.simd_lt(0x40).to_bitmask() } else { 0 },
        ]
    }

    /// Any high byte passes for a lead here. If it is none, the map lacks its pair.
    #[inline(always)]
    fn mark(self, [high, stops, digits]: [u64; 3], carry: &mut Carry) -> (Marks<Invocations>, u64) {
        let (leads, trails) = carry.pair(high);
        let wide = leads | trails;
        let unfinished = if self.has_halves { parities(trails & digits, &mut carry.is_between_halves) } else { 0 };
        let marks = Marks { narrow: !wide, wide, ends: !(leads | unfinished), more: Invocations::default() };
        (marks, (stops | unfinished) & !wide)
    }
}

impl Readable for Escapes {
    const HIGH_BITS: u16 = 0x8080;
    type Found = [u64; 4];

    #[inline(always)]
    fn find<S: Simd>(self, window: Window<S>, stops: &Stops) -> [u64; 4] {
        let (bytes, last) = (window.bytes, window.back(1));
        [
            bytes.simd_eq(ESC).to_bitmask(),
            (last.simd_eq(self.wide[1]) & bytes.simd_eq(self.wide[2])).to_bitmask(),
            (last.simd_eq(self.narrow[1]) & bytes.simd_eq(self.narrow[2])).to_bitmask(),
            (stops.among(bytes) | bytes.simd_ge(0x80)).to_bitmask(),
        ]
    }

    #[inline(always)]
    fn mark(self, [escapes, to_wide, to_narrow, stops]: [u64; 4], carry: &mut Carry) -> (Marks<Invocations>, u64) {
        let earlier = core::mem::replace(&mut carry.escapes, escapes);
        let finals = after(earlier, escapes, 2);
        let in_wide = states(to_wide & finals, to_narrow & finals, &mut carry.invocation.in_wide);
        let text = !(escapes | after(earlier, escapes, 1) | finals);
        let (narrow, wide) = (text & !in_wide, text & in_wide);
        let (_, trails) = carry.pair(wide);
        let more = Invocations { in_wide, ..Invocations::default() };
        let stops = finals & !(to_wide | to_narrow) | stops & narrow | trails & !wide;
        (Marks { narrow, wide, ends: narrow | trails | finals, more }, stops)
    }
}

impl Readable for Shifts {
    const HIGH_BITS: u16 = 0x8080;
    type Found = [u64; 7];

    #[inline(always)]
    fn find<S: Simd>(self, window: Window<S>, stops: &Stops) -> [u64; 7] {
        let bytes = window.bytes;
        let opened = window.back(2).simd_eq(self.first[1]) & window.back(1).simd_eq(self.first[2]);
        // With a branch here, the compiler would take `opened` apart byte by byte.
        let [firsts, seconds] = [self.first[3], self.second.unwrap_or(self.first)[3]];
        let (firsts, seconds) =
            ((opened & bytes.simd_eq(firsts)).to_bitmask(), (opened & bytes.simd_eq(seconds)).to_bitmask());
        [
            bytes.simd_eq(ESC).to_bitmask(),
            firsts,
            seconds & !firsts,
            bytes.simd_eq(SO).to_bitmask(),
            bytes.simd_eq(SI).to_bitmask(),
            if self.forgets { bytes.simd_eq(b'\n').to_bitmask() } else { 0 },
            (stops.among(bytes) | bytes.simd_ge(0x80)).to_bitmask(),
        ]
    }

    #[inline(always)]
    fn mark(self, found: [u64; 7], carry: &mut Carry) -> (Marks<Invocations>, u64) {
        let [escapes, firsts, seconds, outs, ins, line_ends, stops] = found;
        let earlier = core::mem::replace(&mut carry.escapes, escapes);
        let openings = escapes | after(earlier, escapes, 1) | after(earlier, escapes, 2);
        let finals = after(earlier, escapes, 3);
        let (firsts, seconds) = (firsts & finals, seconds & finals);
        let more = Invocations {
            in_wide: states(outs, ins, &mut carry.invocation.in_wide),
            is_designated: states(firsts | seconds, line_ends, &mut carry.invocation.is_designated),
            is_second: states(seconds, firsts, &mut carry.invocation.is_second),
        };
        let text = !(outs | ins | openings | finals);
        let (narrow, wide) = (text & !more.in_wide, text & more.in_wide);
        let (leads, trails) = carry.pair(wide);
        let stops = finals ^ firsts ^ seconds | outs & !more.is_designated | stops & text | trails & !wide;
        (Marks { narrow, wide, ends: !(leads | openings), more }, stops)
    }
}

/// Marks a window, and gives its keys and where to stop. A key of the second set gets its high bits.
#[inline(always)]
fn mark<S: Simd>(
    frame: impl Readable,
    window: Window<S>,
    stops: &Stops,
    carry: &mut Carry,
) -> (Marks<Invocations>, u8x64<S>, u64) {
    let ((marks, stops), mut keys) = (frame.mark(frame.find(window, stops), carry), window.bytes);
    if marks.more.is_second != 0 {
        keys = mask8x64::from_bitmask(keys.token(), marks.more.is_second).select(keys | 0x80, keys);
    }
    (marks, keys, stops)
}

/// Appends the slots of a group of scalars, and returns a bit for each that is missing, or ASCII.
#[inline(always)]
fn spell<S: Simd>(scalars: u16x32<S>, slots: &mut Stage) -> u64 {
    let [heads, tails] = utf8::spell(scalars);
    let (first, second) = heads.interleave(tails);
    slots.push_pieces([(first.bitcast::<u8x64<S>>().to_array(), 64), (second.bitcast::<u8x64<S>>().to_array(), 64)]);
    (scalars >> 7).simd_eq(0).to_bitmask()
}

impl<F: Readable, R: Fn(&[[u8; 2]]) -> Option<(Slot, bool)>> Kernel for Decode<'_, F, R> {
    #[inline(always)]
    fn run<S: Simd>(self, simd: S, input: &[u8], out: &mut Stage) -> usize {
        let Decode { map, stops, frame, invocation, rare } = self;
        let map = Map::of(map, F::HIGH_BITS);
        let short = Short::scan(
            simd,
            input,
            map,
            #[inline(always)]
            |window| mark(frame, window, stops, &mut Carry::of(*invocation)),
        );
        if let Some(short) = short
            && short.write_utf8(out)
        {
            *invocation = short.marks.more.after(input.len());
            return input.len();
        }
        each_block(
            invocation,
            2,
            input,
            out,
            #[inline(always)]
            |invocation, input, length, out| {
                let (mut block, mut keys, mut slots) = (Block::new(), Pairs::new(), Slots::new());
                let (keys, slots) = (&mut Stage::new(&mut keys, 0), &mut Stage::new(&mut slots, 0));
                let carry = &mut Carry::of(*invocation);
                let reach = block.scan(
                    simd,
                    &input[..length],
                    keys,
                    #[inline(always)]
                    |window| mark(frame, window, stops, carry),
                );
                let row = Row::look_up(
                    simd,
                    map,
                    (keys, block.keys()),
                    #[inline(always)]
                    |scalars| spell(scalars, slots),
                );
                if row.has_misses() {
                    row.look_up_misses(&mut block, slots.bytes(), &rare);
                }
                block.merge::<S, 4>(simd, input, slots, out);
                if let Some((marks, _)) = block.windows.last() {
                    *invocation = marks.more.after(block.length);
                }
                (block.length, reach)
            },
        )
    }
}
