//! The kernels for the East Asian charsets, whose text is runs of ASCII between runs of two-byte
//! characters. No branch depends on where the runs meet. A block of input takes four passes:
//!
//! 1. Mark the bytes that matter.
//! 2. Classify each window, and pack its two-byte characters after those of the last.
//! 3. Convert that row of characters.
//! 4. Merge each window's ASCII with its share of the row.

use super::frame::Frame;
use super::masks::{before, count, first, fit, weigh};
use super::pairs::{self, widths};
use super::window::{Marks, Scanner, Window};
use super::{Kernel, Vector, group};
use crate::simd::Stage;
use crate::simd::job::{DecodeRuns, EncodeRuns, Map, Runs};
use core::marker::PhantomData;
use core::mem::MaybeUninit;

/// The most windows in a block.
const WINDOWS: usize = pairs::MOST / 32;
/// The bytes after a window that are read with it.
const MARGIN: usize = 3;

/// What the passes hand on. Each row has room for its worst case, and for a store's overshoot.
#[repr(C, align(64))]
struct Scratch {
    packed: [u8; 64 * WINDOWS + 64],
    converted: [u8; 96 * WINDOWS + 64],
    marks: [Marks; WINDOWS],
    windows: [Window; WINDOWS],
}

/// One block's conversion. Its methods are the passes, and must run in order.
struct Block<'a, F, const ENCODES: bool> {
    cpu: Vector,
    runs: &'a mut Runs<F>,
    /// `windows` windows, then the margin.
    input: *const u8,
    windows: usize,
    /// Where the text in the last window ends. Past 64, it ends in a switch that the window cuts.
    end: usize,
    packed: usize,
    scratch: *mut Scratch,
    borrowed: PhantomData<(&'a [u8], &'a mut Scratch)>,
}

impl<'a, F: Frame, const ENCODES: bool> Block<'a, F, ENCODES> {
    /// Returns how much input it took.
    #[inline(always)]
    fn convert(
        cpu: Vector,
        map: &Map,
        runs: &'a mut Runs<F>,
        input: &'a [u8],
        windows: usize,
        out: &mut Stage,
    ) -> usize {
        assert!(matches!(windows, 1..=WINDOWS) && 64 * windows + MARGIN <= input.len());
        let mut scratch = MaybeUninit::<Scratch>::uninit();
        let (input, scratch) = (input.as_ptr(), scratch.as_mut_ptr());
        let mut block = Self { cpu, runs, input, windows, end: 64, packed: 0, scratch, borrowed: PhantomData };
        let room = out.room().min(Stage::MOST) - out.len();
        // SAFETY: the assertion gives the margin, and the passes run in order on each other's results. The
        // output stays within the room, past which the stage has 128 bytes for a store's overshoot.
        unsafe {
            block.mark();
            block.pack(room);
            block.convert_packed(map);
            let start = out.spare_after(room).as_mut_ptr().cast::<u8>();
            out.advance(block.merge(start).offset_from_unsigned(start));
        }
        64 * (block.windows - 1) + block.end
    }

    /// # Safety
    /// The window is one of the block's, and `ahead` at most the margin.
    #[inline(always)]
    unsafe fn load(&self, window: usize, ahead: usize) -> Vector {
        // SAFETY: the caller's promise.
        self.cpu.of(unsafe { *self.input.add(64 * window + ahead).cast() })
    }

    /// # Safety
    /// The window is one of the block's.
    #[inline(always)]
    unsafe fn window(&self, at: usize) -> *mut Window {
        // SAFETY: the caller's promise.
        unsafe { (&raw mut (*self.scratch).windows).cast::<Window>().add(at) }
    }

    /// A loop of its own, as the next has too much that would wait for the comparisons.
    #[inline(always)]
    unsafe fn mark(&mut self) {
        for at in 0..self.windows {
            // SAFETY: `Scratch` has marks for each window.
            unsafe {
                let ahead = [self.load(at, 0), self.load(at, 1), self.load(at, 2), self.load(at, 3)];
                (&raw mut (*self.scratch).marks)
                    .cast::<Marks>()
                    .add(at)
                    .write(Marks::find::<F, ENCODES>(self.runs, &ahead));
            }
        }
    }

    /// Ends the block at the first thing that is not regular, or whose output would pass `room`.
    #[inline(always)]
    unsafe fn pack(&mut self, mut room: usize) {
        let (mut scanner, mut at) = (Scanner::new(*self.runs), 0);
        // SAFETY: `mark` wrote the marks, and each window packs at most 64 bytes.
        unsafe {
            let row = (&raw mut (*self.scratch).packed).cast::<u8>();
            let mut keep = |window: Window, at: usize, bytes: Vector| {
                *row.add(self.packed).cast() = bytes.compress(window.wide).to_bytes();
                self.packed += count(window.wide);
                (&raw mut (*self.scratch).windows).cast::<Window>().add(at).write(window);
            };
            self.end = loop {
                let bytes = self.cpu.of(*self.input.add(64 * at).cast());
                let marks = &*(&raw const (*self.scratch).marks).cast::<Marks>().add(at);
                let (mut window, stops) = scanner.scan::<ENCODES>(self.cpu, marks);
                let weights = window.weights::<F, ENCODES>();
                match room.checked_sub(weigh(weights, 64)) {
                    Some(left) if stops == 0 => room = left,
                    _ => {
                        core::hint::cold_path();
                        let (end, _) = fit(first(stops, 64), weights, room);
                        window.cut(end, &mut scanner.runs);
                        keep(window, at, bytes);
                        break end;
                    }
                }
                keep(window, at, bytes);
                if at + 1 == self.windows {
                    break 64 + count(scanner.switches);
                }
                at += 1;
            };
            *row.add(self.packed).cast() = [0u8; 64];
        }
        (*self.runs, self.windows) = (scanner.runs, at + 1);
    }

    /// Ends the block at the first character that fails, or that it has only a part of.
    #[inline(always)]
    unsafe fn convert_packed(&mut self, map: &Map) {
        let (taken, given) = widths(ENCODES);
        // SAFETY: holding a `Vector` proves AVX2. `pack` wrote 64 bytes after the characters, and `Scratch` has
        // the room. The packed bytes are those of the windows, so the loop ends before they do.
        unsafe {
            let (from, to) = (&raw const (*self.scratch).packed, (&raw mut (*self.scratch).converted).cast::<u8>());
            let done = pairs::convert::<ENCODES>(map, F::HIGH_BITS, from.cast(), to, self.packed / taken);
            *to.add(done * given).cast() = [0u8; 64];
            while self.packed > done * taken {
                let window = &mut *self.window(self.windows - 1);
                self.packed -= count(window.wide);
                match (done * taken).checked_sub(self.packed) {
                    Some(kept) => {
                        self.end = window.after_wide(self.cpu, kept);
                        window.cut(self.end, self.runs);
                    }
                    None => self.windows -= 1,
                }
            }
        }
    }

    /// Returns the end of the output.
    #[inline(always)]
    unsafe fn merge(&self, mut to: *mut u8) -> *mut u8 {
        // SAFETY: the windows are cut to what was converted, and to the room.
        unsafe {
            let (mut converted, mut opened) = ((&raw const (*self.scratch).converted).cast(), false);
            for at in 0..self.windows {
                merge::<F, ENCODES>(
                    &*self.window(at),
                    self.runs.frame,
                    &mut opened,
                    self.load(at, 0),
                    &mut converted,
                    &mut to,
                );
            }
        }
        to
    }
}

/// Writes a window, and moves both pointers on.
///
/// # Safety
/// `converted` has the window's share of the row, and `to` has room for its output. Each has 64 more bytes.
#[inline(always)]
unsafe fn merge<F: Frame, const ENCODES: bool>(
    window: &Window,
    frame: F,
    opened: &mut bool,
    bytes: Vector,
    converted: &mut *const u8,
    to: &mut *mut u8,
) {
    // SAFETY: the caller's promises.
    let next = |count| unsafe { bytes.of(*core::mem::replace(converted, converted.add(count)).cast()) };
    // SAFETY: likewise.
    let write = |slots: Vector, kept| unsafe {
        *core::mem::replace(to, to.add(count(kept))).cast() = slots.compress(kept).to_bytes();
    };
    if ENCODES { window.encode(frame, opened, bytes, next, write) } else { window.decode(bytes, next, write) }
}

#[inline(always)]
fn run<F: Frame, const ENCODES: bool>(
    cpu: Vector,
    map: &Map,
    shared: &mut Runs<F>,
    input: &[u8],
    lookahead: usize,
    out: &mut Stage,
) -> usize {
    // A local copy stays in registers.
    let (mut runs, mut read, mut most, mut tail) = (*shared, 0, lookahead / 64 + 1, MaybeUninit::uninit());
    while read < input.len() && !out.is_ripe() {
        let (mut rest, room) = (&input[read..], out.room() - out.len());
        // Read little more than can be written.
        let mut windows = most.min(WINDOWS).min(room / if ENCODES { 48 } else { 64 } + 1);
        if rest.len() >= TAIL {
            windows = windows.min((rest.len() - MARGIN) / 64);
        } else {
            windows = windows.min(rest.len() / 64 + 1);
            rest = pad(cpu, rest, &mut tail);
        }
        let taken = Block::<F, ENCODES>::convert(cpu, map, &mut runs, rest, windows, out);
        (read, most) = (read + taken, 4 * windows);
        // The block's end may cut a character.
        if taken + 2 < 64 * windows {
            break;
        }
    }
    *shared = runs;
    read
}

/// Less input than this is copied, to end it with a byte that no run takes.
const TAIL: usize = 320;

#[inline(always)]
fn pad<'a>(cpu: Vector, input: &[u8], tail: &'a mut MaybeUninit<[[u8; 64]; TAIL / 64 + 1]>) -> &'a [u8] {
    let mut padded = [[0; 64]; _];
    for (window, start) in padded.iter_mut().zip((0..).step_by(64)) {
        *window =
            cpu.splat(0xFF).blend(before(input.len().saturating_sub(start)), cpu.load_at(input, start)).to_bytes();
    }
    tail.write(padded).as_flattened()
}

/// For a header's worth of text: one window and one group at a time, in registers.
#[inline(always)]
fn run_short<F: Frame, const ENCODES: bool>(
    cpu: Vector,
    map: &Map,
    runs: &mut Runs<F>,
    input: &[u8],
    out: &mut Stage,
) -> Option<usize> {
    let (&Map::Direct(map), mut read) = (map, 0) else { return None };
    loop {
        let (rest, mut scanner, taken) = (&input[read..], Scanner::new(*runs), widths(ENCODES).0);
        let ahead = [cpu.load_at(rest, 0), cpu.load_at(rest, 1), cpu.load_at(rest, 2), cpu.load_at(rest, 3)];
        let (mut window, stops) = scanner.scan::<ENCODES>(cpu, &Marks::find::<F, ENCODES>(runs, &ahead));
        let (converted, failed) = group::convert::<ENCODES>(map, F::HIGH_BITS, ahead[0].compress(window.wide));
        // A window that is not the last ends before a character, and so not inside a switch.
        let regular = first(stops, if rest.len() < 64 { rest.len() } else { window.last_start() });
        let done = (failed.trailing_zeros() as usize).min(count(window.wide & before(regular)) / taken);
        let end = regular.min(window.after_wide(cpu, done * taken));
        let (end, length) = fit(end, window.weights::<F, ENCODES>(), out.room() - out.len());
        window.cut(end, runs);
        let (row, mut to) = ([converted.to_bytes(), [0; 64]], out.spare_after(length).as_mut_ptr().cast());
        // SAFETY: a group makes at most 48 bytes, and the window is cut to what was converted and to the length.
        unsafe {
            merge::<F, ENCODES>(&window, runs.frame, &mut false, ahead[0], &mut row.as_ptr().cast(), &mut to);
            out.advance(length);
        }
        read += end;
        if read == input.len() || end == 0 {
            return Some(read);
        }
    }
}

impl<F: Frame> Kernel for DecodeRuns<'_, F> {
    #[inline(always)]
    fn run(&mut self, cpu: Vector, input: &[u8], lookahead: usize, out: &mut Stage) -> usize {
        run::<F, false>(cpu, &self.0, self.1, input, lookahead, out)
    }

    #[inline(always)]
    fn run_short(&mut self, cpu: Vector, input: &[u8], out: &mut Stage) -> Option<usize> {
        run_short::<F, false>(cpu, &self.0, self.1, input, out)
    }
}

impl<F: Frame> Kernel for EncodeRuns<'_, F> {
    #[inline(always)]
    fn run(&mut self, cpu: Vector, input: &[u8], lookahead: usize, out: &mut Stage) -> usize {
        run::<F, true>(cpu, &self.0, self.1, input, lookahead, out)
    }

    #[inline(always)]
    fn run_short(&mut self, cpu: Vector, input: &[u8], out: &mut Stage) -> Option<usize> {
        run_short::<F, true>(cpu, &self.0, self.1, input, out)
    }
}
