//! Tells a window's bytes apart: ASCII, two-byte characters and switches. Here is "a한b" in ISO-2022-KR, after its
//! designation:
//!
//! ```text
//! bytes      61 SO 47 51 SI 62
//! in_wide    .  1  1  1  .  .      from each SO up to the next SI, by one addition: see `masks::states`
//! narrow     1  .  .  .  .  1
//! wide       .  .  1  1  .  .
//! leads      .  .  1  .  .  .      every other wide byte: see `masks::alternate`
//! ends       1  1  .  1  1  1      where a block may be cut
//! ```
//!
//! Each frame first finds its bytes with vectors, and then works on the masks alone.

use super::frame::{EscapeFrame, Invocation, ShiftFrame, Stops, Unframed};
use crate::charset::{ESC, SI, SO};
use crate::kernel::Window;
use crate::kernel::masks::{after, alternate, parities, states};
use crate::kernel::utf8::Scan;
use crate::simd::high;
use fearless_simd::{mask8x64, prelude::*, u8x64};

/// What each byte of a window is.
#[derive(Clone, Copy)]
pub struct Classes<T> {
    /// The ASCII to copy.
    pub narrow: u64,
    /// Two bytes for each key. Any other byte is dropped.
    pub wide: u64,
    /// The last byte of each character and of each switch.
    pub ends: u64,
    /// What else the kernel needs to know later.
    pub more: T,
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
    pub fn after(&self, length: usize) -> Invocation {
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
    carried_trail: u64,
    is_between_halves: bool,
}

impl Carry {
    #[inline(always)]
    pub fn of(invocation: Invocation) -> Carry {
        Carry { invocation, ..Carry::default() }
    }

    /// The leads and the trails, given the bytes that are leads unless they follow one.
    #[inline(always)]
    fn pair(&mut self, candidates: u64) -> (u64, u64) {
        let leads = alternate(candidates & !self.carried_trail);
        (leads, leads << 1 | core::mem::replace(&mut self.carried_trail, leads >> 63))
    }
}

/// A frame that can be read.
pub trait Readable: Copy {
    /// What each pair lacks of its form in the map.
    const HIGH_BITS: u16;
    const MAY_HAVE_SECOND_SET: bool = false;

    /// Masks of the bytes that matter.
    type Found: Copy;

    fn find<S: Simd>(self, window: Window<S>, stops: &Stops) -> Self::Found;

    /// Classifies a window, and returns where to stop too.
    fn classify(self, found: Self::Found, carry: &mut Carry) -> (Classes<Invocations>, u64);

    /// A block in an [`EscapeFrame`] is read by [`super::runs`].
    #[inline(always)]
    fn as_escape_frame(self) -> Option<EscapeFrame> {
        None
    }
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

    /// Assumes that any high byte is a lead, unless it follows one. If it is no lead, the map lacks its pair.
    #[inline(always)]
    fn classify(self, [high, stops, digits]: [u64; 3], carry: &mut Carry) -> (Classes<Invocations>, u64) {
        let (leads, trails) = carry.pair(high);
        let wide = leads | trails;
        let unfinished = if self.has_halves { parities(trails & digits, &mut carry.is_between_halves) } else { 0 };
        let classes = Classes { narrow: !wide, wide, ends: !(leads | unfinished), more: Invocations::default() };
        (classes, (stops | unfinished) & !wide)
    }
}

impl Readable for EscapeFrame {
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
    fn classify(
        self,
        [escapes, to_wide, to_narrow, stops]: [u64; 4],
        carry: &mut Carry,
    ) -> (Classes<Invocations>, u64) {
        let earlier = core::mem::replace(&mut carry.escapes, escapes);
        let finals = after(earlier, escapes, 2);
        let in_wide = states(to_wide & finals, to_narrow & finals, &mut carry.invocation.in_wide);
        let text = !(escapes | after(earlier, escapes, 1) | finals);
        let (narrow, wide) = (text & !in_wide, text & in_wide);
        let (_, trails) = carry.pair(wide);
        let more = Invocations { in_wide, ..Invocations::default() };
        let stops = finals & !(to_wide | to_narrow) | stops & narrow | trails & !wide;
        (Classes { narrow, wide, ends: narrow | trails | finals, more }, stops)
    }

    #[inline(always)]
    fn as_escape_frame(self) -> Option<EscapeFrame> {
        Some(self)
    }
}

impl Readable for ShiftFrame {
    const HIGH_BITS: u16 = 0x8080;
    const MAY_HAVE_SECOND_SET: bool = true;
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
    fn classify(self, found: [u64; 7], carry: &mut Carry) -> (Classes<Invocations>, u64) {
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
        (Classes { narrow, wide, ends: !(leads | openings), more }, stops)
    }
}

/// Classifies a window, and gives its keys and where to stop. A key of the second set gets its high bits.
#[inline(always)]
pub fn classify_pairs<S: Simd>(
    frame: impl Readable,
    window: Window<S>,
    stops: &Stops,
    carry: &mut Carry,
) -> (Classes<Invocations>, u8x64<S>, u64) {
    let ((classes, stops), mut keys) = (frame.classify(frame.find(window, stops), carry), window.bytes);
    if classes.more.is_second != 0 {
        keys = mask8x64::from_bitmask(keys.token(), classes.more.is_second).select(keys | 0x80, keys);
    }
    (classes, keys, stops)
}

/// The same, for a window of UTF-8. Its keys are scalars.
#[inline(always)]
pub fn classify_utf8<S: Simd>(window: Window<S>, stops: &Stops) -> (Classes<()>, u8x64<S>, u64) {
    let (text, bytes, narrow) = (Scan::of(window), window.bytes, !high(window.bytes));
    // Without the lead of a character of three bytes, each key has two.
    let wide = !(narrow | (bytes & 0xF0).simd_eq(0xE0).to_bitmask());
    (Classes { narrow, wide, ends: text.ends, more: () }, text.keys(), text.stops | stops.among(bytes).to_bitmask())
}
