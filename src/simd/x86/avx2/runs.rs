//! The kernels for the East Asian charsets, whose text is runs of ASCII between runs of two-byte
//! characters. The runs are short and their lengths are random, so a loop over each would spend its
//! time on mispredicted branches. A block of input takes four passes instead, none of which has one:
//!
//! 1. List where the runs meet.
//! 2. Pack the two-byte runs end to end, each with one fixed-size copy.
//! 3. Convert that row of characters, with no waste at the end of each run.
//! 4. Write both kinds of run in turns, again with fixed-size copies.

use super::doubles::{Doubles, Mender};
use super::frame::Frame;
use super::masks::{alternate, before, count};
use super::{Kernel, Stage, Vector, pairs, short};
use crate::simd::LONGEST_LOOKAHEAD as BLOCK;
use crate::simd::job::{DecodeRuns, EncodeRuns, Map, Runs};
use core::marker::PhantomData;
use core::mem::MaybeUninit;

/// A block is followed by this many bytes that may be read.
const MARGIN: usize = 72;
/// Less input than this is copied, to give it a margin.
const TAIL: usize = 280;

/// A one-byte run, the switch after it and the two-byte run after that, each by its length in the input.
/// The switch back to the next one-byte run always has the same length.
#[derive(Clone, Copy)]
struct Segment {
    narrow: u16,
    switch: u16,
    wide: u16,
}

/// What the passes hand on. Each array has room for its worst case, and for a copy's overshoot.
#[repr(C, align(64))]
struct Scratch {
    packed: [u8; BLOCK + 128],
    converted: [u8; BLOCK / 2 * 3 + 128],
    edges: [u16; BLOCK + 16],
    /// All but the first and the last have a character, so they take at least three bytes.
    segments: [Segment; BLOCK / 3 + 4],
}

/// One block's conversion. Its methods are the passes, and must run in order.
struct Block<'a, F, const ENCODES: bool> {
    cpu: Vector,
    map: &'a Map,
    runs: &'a mut Runs<F>,
    /// `length` bytes, then the margin.
    input: *const u8,
    length: usize,
    scratch: *mut Scratch,
    borrowed: PhantomData<(&'a [u8], &'a mut Scratch)>,
}

impl<'a, F: Frame, const ENCODES: bool> Block<'a, F, ENCODES> {
    /// Bytes a two-byte character, in the input and in the output.
    const WIDTHS: (usize, usize) = pairs::widths(ENCODES);
    const READS_SWITCHES: bool = F::IS_ISO_2022 && !ENCODES;
    /// The input after a two-byte run that belongs to no run.
    const CLOSING: usize = if ENCODES { 0 } else { F::CLOSING };
    /// One character of each kind, and a switch to each.
    const SHORTEST_SEGMENT: usize = 1 + Self::WIDTHS.0 + 2 * Self::CLOSING;

    #[inline(always)]
    fn convert(
        cpu: Vector,
        map: &'a Map,
        runs: &'a mut Runs<F>,
        input: &'a [u8],
        length: usize,
        mender: &mut Mender,
        out: &mut Stage,
    ) -> usize {
        assert!(length <= BLOCK && length + MARGIN <= input.len());
        let mut scratch = MaybeUninit::<Scratch>::uninit();
        let (input, scratch) = (input.as_ptr(), scratch.as_mut_ptr());
        let mut block = Block::<F, ENCODES> { cpu, map, runs, input, length, scratch, borrowed: PhantomData };
        // SAFETY: the assertion gives the margin, and the passes run in order on each other's results.
        unsafe {
            block.find_edges();
            let (segments, packed) = block.pack();
            // Where nearly every run is one character long, strides are faster.
            if segments > 4 && block.length < segments * (Self::SHORTEST_SEGMENT + 1) {
                return 0;
            }
            let converted = block.convert_packed(packed, mender);
            block.interleave(segments, converted, converted == packed, out)
        }
    }

    /// # Safety
    /// 64 bytes at `from` are initialised.
    #[inline(always)]
    unsafe fn load(&self, from: *const u8) -> Vector {
        // SAFETY: the caller's promise.
        self.cpu.load(unsafe { &*from.cast::<[u8; 64]>() })
    }

    /// Lists each switch, or else each start and end of a two-byte run, and then the block's end twice.
    /// Without switches, a byte to stop at shortens the block.
    #[inline(always)]
    unsafe fn find_edges(&mut self) {
        let (mut start, mut was_wide, mut owed_trail) = (0, 0, 0);
        // SAFETY: windows start inside the block. There is at most an edge a byte, and each round of
        // six starts at or before the last real edge.
        unsafe {
            let mut next = (&raw mut (*self.scratch).edges).cast::<u16>();
            while start < self.length {
                let bytes = self.load(self.input.add(start));
                let mut edges = if Self::READS_SWITCHES {
                    bytes.high_or_among(self.runs.stops)
                } else {
                    let mut wide = bytes.high();
                    if !ENCODES {
                        // Any high byte passes for a lead here. If it is none, its row is empty.
                        let leads = alternate(wide & !owed_trail);
                        (wide, owed_trail) = (leads | leads << 1 | owed_trail, leads >> 63);
                    }
                    let stops = if self.runs.stops.is_empty() { 0 } else { bytes.among(self.runs.stops) & !wide };
                    if stops != 0 {
                        core::hint::cold_path();
                        self.length = self.length.min(start + stops.trailing_zeros() as usize);
                    }
                    wide ^ (wide << 1 | core::mem::replace(&mut was_wide, wide >> 63))
                };
                if self.length - start < 64 {
                    core::hint::cold_path();
                    edges &= before(core::hint::black_box(self.length - start));
                }
                let end = next.add(count(edges));
                loop {
                    for slot in 0..6 {
                        // Volatile, or the compiler builds a vector of them, at twice the cost.
                        next.add(slot).write_volatile((start + edges.trailing_zeros() as usize) as u16);
                        edges &= edges.wrapping_sub(1);
                    }
                    next = next.add(6);
                    if edges == 0 {
                        break;
                    }
                }
                (next, start) = (end, start + 64);
            }
            next.cast::<[u16; 2]>().write([self.length as u16; 2]);
        }
    }

    /// Lists the segments, up to the first that is not regular, and packs their two-byte runs. Returns
    /// how many segments and packed bytes there are. Only the first and the last can lack characters.
    #[inline(always)]
    unsafe fn pack(&mut self) -> (usize, usize) {
        // SAFETY: edges ascend and are at most `length`, so each read lies in the block or its margin.
        // The loop ends at the first edge that is `length`, before the list does. The packed runs are
        // parts of the block, and `Scratch` gives the bound on segments.
        unsafe {
            let (first, packed) =
                ((&raw mut (*self.scratch).segments).cast::<Segment>(), (&raw mut (*self.scratch).packed).cast::<u8>());
            let (mut edge, mut segment, mut to, mut at) =
                ((&raw const (*self.scratch).edges).cast::<u16>(), first, packed, 0);
            if Self::READS_SWITCHES && self.runs.in_wide {
                // The block starts inside a run, which may be at its end already.
                let (end, wide) = (usize::from(*edge), usize::from(*edge & !1));
                segment.write(Segment { narrow: 0, switch: 0, wide: wide as u16 });
                (to, segment, edge) = (self.copy::<false>(self.input, to, wide), segment.add(1), edge.add(1));
                at = self.switch(false, end).filter(|_| wide == end).map_or(usize::MAX, |switch| end + switch);
            }
            while at < self.length {
                let (narrow_end, current) = (usize::from(*edge), segment);
                segment = segment.add(1);
                current.write(Segment { narrow: (narrow_end - at) as u16, switch: 0, wide: 0 });
                let Some(switch) = self.switch(true, narrow_end).filter(|switch| narrow_end + switch < self.length)
                else {
                    break;
                };
                // A designation and its SO are an edge each.
                edge = edge.add(2 + switch / 5);
                let (start, end) = (narrow_end + switch, usize::from(*edge.sub(1)));
                let spare = usize::from((end - start) as u16 % Self::WIDTHS.0 as u16);
                ((*current).switch, (*current).wide) = (switch as u16, (end - start - spare) as u16);
                to = self.copy::<false>(self.input.add(start), to, end - start - spare);
                let Some(switch) = self.switch(false, end).filter(|_| spare == 0 && end != start) else { break };
                at = end + switch;
            }
            // The last group reads past the last character.
            self.cpu.splat(0).store(to);
            (segment.offset_from_unsigned(first), to.offset_from_unsigned(packed))
        }
    }

    /// # Safety
    /// `at` is at most `length`.
    #[inline(always)]
    unsafe fn switch(&self, to_wide: bool, at: usize) -> Option<usize> {
        // SAFETY: the margin has eight bytes.
        let next = unsafe { self.input.add(at).cast::<u64>().read_unaligned() };
        if Self::READS_SWITCHES { self.runs.frame.read(to_wide, next) } else { Some(0) }
    }

    /// Converts the packed characters, up to the first that fails. Returns how many bytes they took.
    #[inline(always)]
    unsafe fn convert_packed(&mut self, packed: usize, mender: &mut Mender) -> usize {
        let (count, high_bits) = (packed / Self::WIDTHS.0, if F::IS_ISO_2022 { 0x80 } else { 0 });
        // SAFETY: holding a `Vector` proves AVX2. `pack` wrote 64 bytes after the characters, and `Scratch` has the room.
        unsafe {
            let (from, to) =
                ((&raw const (*self.scratch).packed).cast(), (&raw mut (*self.scratch).converted).cast::<u8>());
            let done = pairs::convert::<ENCODES>(self.map, high_bits, from, to, count, mender);
            // The last copy reads past the last character.
            self.cpu.splat(0).store(to.add(done * Self::WIDTHS.1));
            done * Self::WIDTHS.0
        }
    }

    /// Writes the segments, as far as their characters were converted and there is room. Returns the
    /// position after the last character written.
    #[inline(always)]
    unsafe fn interleave(&mut self, segments: usize, converted: usize, is_whole: bool, out: &mut Stage) -> usize {
        let room = out.room().min(Stage::MOST) - out.len();
        let start = out.spare_after(room).as_mut_ptr().cast::<u8>();
        // SAFETY: `pack` wrote the segments, and their runs lie in the block. The output stays within the
        // room, past which the stage has 128 bytes for a switch and a copy's overshoot: the middle
        // segments are written unchecked only if they and the first cannot fill it.
        unsafe {
            let wide = (&raw const (*self.scratch).converted).cast();
            let mut at =
                Place { input: self.input, read: self.input, wide, converted, to: start, limit: start.add(room) };
            let mut rest =
                core::slice::from_raw_parts((&raw const (*self.scratch).segments).cast::<Segment>(), segments);
            let most = if ENCODES {
                self.length - converted / 3 + segments * F::LONGEST_SWITCHES
            } else {
                self.length + converted / 2
            };
            let mut is_ample = is_whole && most <= room;
            while let [segment, later @ ..] = rest
                && self.write_checked(*segment, &mut at)
            {
                rest = later;
                if core::mem::take(&mut is_ample) && self.runs.in_wide {
                    while let [segment, later @ ..] = rest
                        && !later.is_empty()
                        && self.write_whole(*segment, &mut at)
                    {
                        (rest, at.read) = (later, at.input.sub(Self::CLOSING));
                    }
                }
            }
            out.advance(at.to.offset_from_unsigned(start));
            at.read.offset_from_unsigned(self.input)
        }
    }

    /// Writes a segment that follows a two-byte run and has one itself, unless its frame objects.
    ///
    /// # Safety
    /// The segment is the next, its characters are converted, and there is room for it.
    #[inline(always)]
    unsafe fn write_whole(&mut self, segment: Segment, at: &mut Place) -> bool {
        let [narrow, switch, wide] = [segment.narrow.into(), segment.switch.into(), usize::from(segment.wide)];
        let before = self.runs.frame;
        // SAFETY: the caller's promise.
        unsafe {
            let to = self.copy::<true>(at.input, self.write_switch(false, at.to), narrow);
            if !ENCODES && !self.runs.frame.admits(switch) {
                self.runs.frame = before;
                return false;
            }
            let length = Self::converted_length(segment.wide);
            at.to = self.copy::<false>(at.wide, self.write_switch(true, to), length);
            at.wide = at.wide.add(length);
            at.input = at.input.add(narrow + if Self::READS_SWITCHES { switch } else { 0 } + wide + Self::CLOSING);
        }
        self.runs.frame.enter_wide();
        true
    }

    /// Writes as much of any segment as is converted and fits. Returns whether that was all of it.
    ///
    /// # Safety
    /// The segment is the next.
    #[inline(always)]
    unsafe fn write_checked(&mut self, segment: Segment, at: &mut Place) -> bool {
        let [narrow, switch, wide] = [segment.narrow.into(), segment.switch.into(), usize::from(segment.wide)];
        // SAFETY: the caller's promise, and `fitting` keeps to the room.
        unsafe {
            if narrow > 0 {
                let to = if self.runs.in_wide { self.write_switch(false, at.to) } else { at.to };
                let bytes = fitting(narrow, 1, to, at.limit);
                if bytes > 0 {
                    (at.to, at.read, self.runs.in_wide) =
                        (self.copy::<true>(at.input, to, bytes), at.input.add(bytes), false);
                }
                if bytes < narrow {
                    return false;
                }
            }
            at.input = at.input.add(narrow + switch);
            if wide > 0 {
                let to = if self.runs.in_wide { at.to } else { self.write_switch(true, at.to) };
                let count = fitting(
                    usize::from(wide.min(at.converted) as u16 / Self::WIDTHS.0 as u16),
                    Self::WIDTHS.1,
                    to,
                    at.limit,
                );
                if count == 0 || !ENCODES && !self.runs.frame.admits(switch) {
                    return false;
                }
                let (taken, length) = (count * Self::WIDTHS.0, count * Self::WIDTHS.1);
                (at.to, at.read, self.runs.in_wide) =
                    (self.copy::<false>(at.wide, to, length), at.input.add(taken), true);
                self.runs.frame.enter_wide();
                if taken < wide {
                    return false;
                }
                (at.wide, at.converted) = (at.wide.add(length), at.converted - taken);
            }
            at.input = at.input.add(wide + Self::CLOSING);
        }
        true
    }

    #[inline(always)]
    fn converted_length(wide: u16) -> usize {
        usize::from(wide / Self::WIDTHS.0 as u16) * Self::WIDTHS.1
    }

    /// Writes the switch to that kind of run, if the output has switches. Returns its end.
    ///
    /// # Safety
    /// Eight bytes at `to` may be written.
    #[inline(always)]
    unsafe fn write_switch(&self, to_wide: bool, to: *mut u8) -> *mut u8 {
        // SAFETY: the caller's promise.
        if ENCODES { unsafe { self.runs.frame.write_at(to_wide, to) } } else { to }
    }

    /// Copies a run, and returns the end of the copy. The frame sees a one-byte run go by.
    ///
    /// # Safety
    /// Both places have `length` bytes, and 64 more.
    #[inline(always)]
    unsafe fn copy<const IS_NARROW: bool>(&mut self, from: *const u8, to: *mut u8, length: usize) -> *mut u8 {
        // SAFETY: the caller's promise.
        unsafe {
            let (mut bytes, mut copied) = (self.load(from), 0);
            bytes.store(to);
            while length - copied > 64 {
                if IS_NARROW {
                    self.runs.frame.pass(bytes, 64);
                }
                // Opaque, or the compiler unrolls a loop that seldom runs twice.
                copied = core::hint::black_box(copied + 64);
                bytes = self.load(from.add(copied));
                bytes.store(to.add(copied));
            }
            if IS_NARROW {
                self.runs.frame.pass(bytes, length - copied);
            }
            to.add(length)
        }
    }
}

/// How far the last pass has got.
struct Place {
    /// The next segment.
    input: *const u8,
    /// The end of the last character written.
    read: *const u8,
    /// The next converted character, and a bound on the input bytes whose conversions follow.
    wide: *const u8,
    converted: usize,
    to: *mut u8,
    limit: *mut u8,
}

/// How many of `count` characters of this width fit from `to` up to `limit`.
#[inline(always)]
fn fitting(count: usize, width: usize, to: *mut u8, limit: *mut u8) -> usize {
    if to.addr() + count * width <= limit.addr() {
        return count;
    }
    core::hint::cold_path();
    core::hint::black_box(limit.addr().saturating_sub(to.addr())) / width
}

#[inline(always)]
fn run<F: Frame, const ENCODES: bool>(
    cpu: Vector,
    map: &Map,
    shared: &mut Runs<F>,
    input: &[u8],
    mut lookahead: usize,
    out: &mut Stage,
) -> usize {
    // A local copy stays in registers.
    let (mut runs, mut read, mut tail) = (*shared, 0, MaybeUninit::uninit());
    // SAFETY: holding a `Vector` proves AVX2.
    let (mut doubles, mut copy) = (unsafe { Doubles::<ENCODES>::new() }, MaybeUninit::uninit());
    while read < input.len() && !out.is_ripe() {
        let (mut rest, room) = (&input[read..], (out.room() - out.len()).min(BLOCK));
        // Read little more than can be written.
        let mut length = lookahead.min(if ENCODES { room + room / 2 } else { room } + 8);
        rest = doubles.prepare(rest, length + MARGIN, &mut copy);
        if rest.len() >= TAIL {
            length = length.min(rest.len() - MARGIN);
        } else {
            length = length.min(rest.len());
            let tail = tail.write([0; TAIL + MARGIN]);
            tail[..rest.len()].copy_from_slice(rest);
            rest = tail;
        }
        let (mark, mender) = (out.len(), &mut doubles.mender(length));
        let taken = Block::<F, ENCODES>::convert(cpu, map, &mut runs, rest, length, mender, out);
        read += doubles.settle(mender, &rest[..taken], mark, out);
        // The block's end may cut a switch and a character.
        if (taken == 0 || taken + 8 < length) && !doubles.resumes(map, &input[read..]) {
            break;
        }
        lookahead = BLOCK.min(4 * lookahead);
    }
    *shared = runs;
    read
}

impl<F: Frame> Kernel for DecodeRuns<'_, F> {
    #[inline(always)]
    fn run(&mut self, cpu: Vector, input: &[u8], lookahead: usize, out: &mut Stage) -> usize {
        run::<F, false>(cpu, self.0, self.1, input, lookahead, out)
    }

    #[inline(always)]
    fn run_short(&mut self, cpu: Vector, input: &[u8], out: &mut Stage) -> Option<usize> {
        Some(short::convert::<F, false>(cpu, self.0, self.1, input, out))
    }
}

impl<F: Frame> Kernel for EncodeRuns<'_, F> {
    #[inline(always)]
    fn run(&mut self, cpu: Vector, input: &[u8], lookahead: usize, out: &mut Stage) -> usize {
        run::<F, true>(cpu, self.0, self.1, input, lookahead, out)
    }

    #[inline(always)]
    fn run_short(&mut self, cpu: Vector, input: &[u8], out: &mut Stage) -> Option<usize> {
        Some(short::convert::<F, true>(cpu, self.0, self.1, input, out))
    }
}
