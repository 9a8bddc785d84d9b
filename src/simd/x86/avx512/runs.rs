//! The kernels for the East Asian charsets, whose text is runs of ASCII between runs of two-byte
//! characters. No branch depends on where the runs meet. A block of input takes four passes:
//!
//! 1. Mark the bytes that matter.
//! 2. Classify each window, and pack its two-byte characters after those of the last.
//! 3. Convert that row of characters.
//! 4. Merge each window's ASCII with its share of the row.

use super::doubles::{Doubles, Mender};
use super::frame::Frame;
use super::masks::{before, count, first, fit, weigh};
use super::pairs::{self, widths};
use super::window::{Marks, Scanner, Window};
use super::{Kernel, Vector, short};
use crate::simd::Stage;
use crate::simd::job::{DecodeRuns, EncodeRuns, Map, Runs};
use crate::simd::x86::avx2;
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
        mender: &mut Mender,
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
            block.convert_packed(map, mender);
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
    unsafe fn convert_packed(&mut self, map: &Map, mender: &mut Mender) {
        let (taken, given) = widths(ENCODES);
        // SAFETY: holding a `Vector` proves AVX2. `pack` wrote 64 bytes after the characters, and `Scratch` has
        // the room. The packed bytes are those of the windows, so the loop ends before they do.
        unsafe {
            let (from, to) = (&raw const (*self.scratch).packed, (&raw mut (*self.scratch).converted).cast::<u8>());
            let done = pairs::convert::<ENCODES>(map, F::HIGH_BITS, from.cast(), to, self.packed / taken, mender);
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
        // SAFETY: the windows are cut to what was converted, and to the room. The row and the room each have
        // 64 more bytes.
        unsafe {
            let (mut row, mut opened) = ((&raw const (*self.scratch).converted).cast::<u8>(), false);
            let mut next = |count| {
                row = row.add(count);
                self.cpu.of(*row.sub(count).cast())
            };
            let mut write = |slots: Vector, kept| {
                *to.cast() = slots.compress(kept).to_bytes();
                to = to.add(count(kept));
            };
            for at in 0..self.windows {
                let (window, bytes) = (&*self.window(at), self.load(at, 0));
                if !ENCODES {
                    window.decode(bytes, &mut next, &mut write);
                } else if F::SWITCH > 0 && window.is_plain() {
                    write(bytes, window.narrow);
                } else {
                    window.encode(self.runs.frame, &mut opened, bytes, next(count(window.trails())), &mut write);
                }
            }
        }
        to
    }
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
    // SAFETY: holding a `Vector` proves AVX2.
    let (mut doubles, mut copy) = (unsafe { Doubles::<ENCODES>::new() }, MaybeUninit::uninit());
    while read < input.len() && !out.is_ripe() {
        let (mut rest, room) = (&input[read..], out.room() - out.len());
        // Read little more than can be written.
        let mut windows = most.min(WINDOWS).min(room / if ENCODES { 48 } else { 64 } + 1);
        rest = doubles.prepare(rest, 64 * windows + MARGIN, &mut copy);
        if rest.len() >= TAIL {
            windows = windows.min((rest.len() - MARGIN) / 64);
        } else {
            windows = windows.min(rest.len() / 64 + 1);
            rest = pad(cpu, rest, &mut tail);
        }
        let (mark, mender) = (out.len(), &mut doubles.mender(64 * windows));
        let taken = Block::<F, ENCODES>::convert(cpu, map, &mut runs, rest, windows, mender, out);
        (read, most) = (read + doubles.settle(mender, &rest[..taken], mark, out), 4 * windows);
        // The block's end may cut a character.
        if taken + 2 < 64 * windows && !doubles.resumes(map, &input[read..]) {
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

impl<F: Frame> Kernel for DecodeRuns<'_, F> {
    #[inline(always)]
    fn run(&mut self, cpu: Vector, input: &[u8], lookahead: usize, out: &mut Stage) -> usize {
        run::<F, false>(cpu, self.0, self.1, input, lookahead, out)
    }

    #[inline(always)]
    fn run_short(&mut self, cpu: Vector, input: &[u8], out: &mut Stage) -> Option<usize> {
        short::convert::<F, false>(cpu, self.0, self.1, input, out)
    }
}

impl<F: Frame> Kernel for EncodeRuns<'_, F>
where
    Self: avx2::Kernel,
{
    #[inline(always)]
    fn run(&mut self, cpu: Vector, input: &[u8], lookahead: usize, out: &mut Stage) -> usize {
        // Copying run by run makes room for long switches faster than four slots a byte do.
        if F::SWITCH > 1 {
            // SAFETY: holding a `Vector` proves the instructions.
            return unsafe { avx2::run(self, input, lookahead, out) };
        }
        run::<F, true>(cpu, self.0, self.1, input, lookahead, out)
    }

    #[inline(always)]
    fn run_short(&mut self, cpu: Vector, input: &[u8], out: &mut Stage) -> Option<usize> {
        short::convert::<F, true>(cpu, self.0, self.1, input, out)
    }
}
