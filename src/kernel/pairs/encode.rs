//! Writes ASCII and two-byte characters, in any frame. The keys are UTF-16.

use super::block::{BLOCK, Block, Marks, each_block};
use super::frame::{Escapes, Invocation, Shifts, Stops};
use super::row::{self, Map, Row2, Row4, Slot};
use crate::charset::{Dense, SI, SO};
use crate::kernel::Window;
use crate::kernel::masks::{before, count};
use crate::kernel::utf8::Text;
use crate::simd::{Kernel, high, load, pack};
use crate::stage::{Buffer, Stage};
use fearless_simd::{prelude::*, u8x64, u16x32, u32x16};

/// For a charset with no switches.
pub struct Encode<'a, R> {
    /// From scalars to codes.
    pub map: &'static Dense,
    pub stops: &'a Stops,
    /// Gives the code of a scalar that the map lacks.
    pub rare: R,
}

/// For ISO 2022.
pub struct EncodeFramed<'a, F, R> {
    /// From scalars to codes in EUC form.
    pub map: &'static Dense,
    pub stops: &'a Stops,
    pub frame: F,
    pub invocation: &'a mut Invocation,
    /// Gives the row and the cell of a scalar of the BMP that the map lacks.
    pub rare: R,
}

/// Marks a window and packs its keys. Returns where to stop too.
#[inline(always)]
fn mark<S: Simd, T>(window: Window<S>, stops: &Stops, more: T, keys: &mut Stage) -> (Marks<T>, u64) {
    let (text, bytes, narrow) = (Text::scan(window), window.bytes, !high(window.bytes));
    let (units, high_surrogates) = text.utf16();
    for (half, units) in units.into_iter().enumerate() {
        pack::<S, 2>(units.bitcast(), (text.ends & !narrow | high_surrogates) >> (32 * half) & 0xFFFF_FFFF, keys);
    }
    // Without the lead of a character of three bytes, each unit has two.
    let wide = !(narrow | (bytes & 0xF0).simd_eq(0xE0).to_bitmask());
    (Marks { narrow, wide, ends: text.ends, more }, text.stops | stops.among(bytes).to_bitmask())
}

impl<R: Fn(u32) -> Option<Slot>> Kernel for Encode<'_, R> {
    #[inline(always)]
    fn run<S: Simd>(self, simd: S, input: &[u8], out: &mut Stage) -> usize {
        let Encode { map, stops, rare } = self;
        let map = Map::of(map);
        let rare = |keys: &[[u8; 2]]| {
            let scalar = char::decode_utf16(keys.iter().copied().map(u16::from_le_bytes)).next()?.ok()?;
            Some((rare(scalar.into())?, scalar.len_utf16() == 2))
        };
        each_block(
            &mut (),
            BLOCK,
            input,
            out,
            #[inline(always)]
            |(), input, length, out| {
                let (mut block, mut keys, mut slots) = (Block::new(), Row2::new(), Row4::new());
                let (keys, slots) = (&mut Stage::new(&mut keys, 0), &mut Stage::new(&mut slots, 0));
                block.scan(
                    simd,
                    &input[..length],
                    #[inline(always)]
                    |window| mark(window, stops, (), keys),
                );
                row::convert(
                    simd,
                    &mut block,
                    keys,
                    slots,
                    #[inline(always)]
                    |scalars, slots| {
                        let codes = map.get(scalars);
                        for half in <[u32x16<S>; 2]>::from(codes.widen()) {
                            slots.push(half.bitcast::<u8x64<S>>().to_array());
                        }
                        codes.simd_eq(0).to_bitmask()
                    },
                    rare,
                );
                block.merge(simd, input, slots.bytes(), out);
                block.length
            },
        )
    }
}

/// A frame that can be written.
pub trait Writable: Copy {
    /// The most input for a block, whose output must not pass three times [`BLOCK`].
    const LONGEST_BLOCK: usize;

    /// The positions that cancel a designation.
    fn line_ends<S: Simd>(self, bytes: u8x64<S>) -> u64;
    /// Writes what must come before a character of the first set or the second, after ASCII.
    fn open(self, is_second: bool, invocation: &mut Invocation, out: &mut Stage);
    /// The same, after a two-byte character.
    fn change(self, is_second: bool, invocation: &mut Invocation, out: &mut Stage);
    /// Writes what must come before ASCII.
    fn close(self, out: &mut Stage);
}

impl Writable for Escapes {
    const LONGEST_BLOCK: usize = BLOCK;

    #[inline(always)]
    fn line_ends<S: Simd>(self, _: u8x64<S>) -> u64 {
        0
    }

    #[inline(always)]
    fn open(self, _: bool, _: &mut Invocation, out: &mut Stage) {
        out.push_first(self.wide, 3);
    }

    /// It has only one set.
    #[inline(always)]
    fn change(self, _: bool, _: &mut Invocation, _: &mut Stage) {}

    #[inline(always)]
    fn close(self, out: &mut Stage) {
        out.push_first(self.narrow, 3);
    }
}

impl Shifts {
    /// Returns a set's designation, and whether that had to be written.
    #[inline(always)]
    fn designate(self, is_second: bool, invocation: &mut Invocation) -> ([u8; 4], bool) {
        let is_new = !invocation.is_designated | (invocation.is_second != is_second);
        (invocation.is_designated, invocation.is_second) = (true, is_second);
        (core::hint::select_unpredictable(is_second, self.second.unwrap_or(self.first), self.first), is_new)
    }
}

impl Writable for Shifts {
    /// Two bytes of UTF-8 can give a code, a designation and two shifts.
    const LONGEST_BLOCK: usize = BLOCK / 4 * 3;

    #[inline(always)]
    fn line_ends<S: Simd>(self, bytes: u8x64<S>) -> u64 {
        if self.forgets { (bytes.simd_eq(b'\r') | bytes.simd_eq(b'\n')).to_bitmask() } else { 0 }
    }

    #[inline(always)]
    fn open(self, is_second: bool, invocation: &mut Invocation, out: &mut Stage) {
        let (designation, is_new) = self.designate(is_second, invocation);
        out.push_pieces([(designation, 4 * usize::from(is_new)), ([SO; 4], 1)]);
    }

    #[inline(always)]
    fn change(self, is_second: bool, invocation: &mut Invocation, out: &mut Stage) {
        let (designation, is_new) = self.designate(is_second, invocation);
        let shifts = usize::from(is_new & self.shifts_in_to_designate);
        out.push_pieces([([SI; 4], shifts), (designation, 4 * usize::from(is_new)), ([SO; 4], shifts)]);
    }

    #[inline(always)]
    fn close(self, out: &mut Stage) {
        out.push([SI]);
    }
}

/// A window's line ends, and how many the windows before it have.
type Lines = (u64, usize);

impl<F: Writable, R: Fn(u32) -> Option<[u8; 2]>> Kernel for EncodeFramed<'_, F, R> {
    #[inline(always)]
    fn run<S: Simd>(self, simd: S, input: &[u8], out: &mut Stage) -> usize {
        let EncodeFramed { map, stops, frame, invocation, rare } = self;
        let map = Map::of(map);
        each_block(
            invocation,
            F::LONGEST_BLOCK,
            input,
            out,
            #[inline(always)]
            |invocation, input, length, out| {
                let (mut block, mut keys, mut cells) = (Block::<Lines>::new(), Row2::new(), Row2::new());
                let (keys, cells) = (&mut Stage::new(&mut keys, 0), &mut Stage::new(&mut cells, 0));
                let (mut lines, mut has_second) = (0, invocation.is_second);
                block.scan(
                    simd,
                    &input[..length],
                    #[inline(always)]
                    |window| {
                        let line_ends = frame.line_ends(window.bytes);
                        lines += count(line_ends);
                        mark(window, stops, (line_ends, lines - count(line_ends)), keys)
                    },
                );
                row::convert(
                    simd,
                    &mut block,
                    keys,
                    cells,
                    #[inline(always)]
                    |scalars, cells| {
                        // EUC's single shifts are high bytes too, but come before any row.
                        let offsets = map.get(scalars).bitcast::<u8x64<S>>() - 0xA0;
                        cells.push((offsets + 0x20).to_array());
                        !offsets.saturating_sub(0x5F).bitcast::<u16x32<S>>().simd_eq(0).to_bitmask() & 0xFFFF_FFFF
                    },
                    |keys| {
                        let cell = rare(u16::from_le_bytes(keys[0]).into())?;
                        has_second |= !cell[0].is_ascii();
                        Some((cell, false))
                    },
                );
                Runs { simd, frame, block: &block, input, cells: cells.bytes(), has_second }.write(invocation, out);
                block.length
            },
        )
    }
}

/// The last pass for ISO 2022. Its switches fit in no slot, so it copies run after run, from a list of where they meet.
struct Runs<'a, S, F> {
    simd: S,
    frame: F,
    block: &'a Block<Lines>,
    input: &'a [u8],
    cells: &'a [u8],
    has_second: bool,
}

impl<S: Simd, F: Writable> Runs<'_, S, F> {
    #[inline(always)]
    fn write(&self, invocation: &mut Invocation, out: &mut Stage) {
        let mut edges = Buffer::<{ 2 * BLOCK }>::new();
        let edges = &mut Stage::new(&mut edges, 0);
        self.list_edges(invocation.in_wide, edges);
        let mut edges = edges.bytes().as_chunks().0.iter().map(|&edge| usize::from(u16::from_le_bytes(edge)));
        // How far the input, the cells and the line ends have been dealt with.
        let (end, mut read, mut used, mut lines) = (self.block.length, 0, 0, 0);
        while read < end {
            if !invocation.in_wide {
                let edge = edges.next().unwrap_or(end);
                self.copy(&self.input[read..], edge - read, out);
                let passed = self.ranks(edge).1;
                invocation.is_designated &= core::mem::replace(&mut lines, passed) == passed;
                if edge == end {
                    break;
                }
                self.frame.open(self.has_second && !self.cells[used].is_ascii(), invocation, out);
            }
            read = edges.next().unwrap_or(end);
            let (run, length) = (&self.cells[used..], self.ranks(read).0 - used);
            if self.has_second {
                for &[row, cell] in run[..length].as_chunks().0 {
                    self.frame.change(!row.is_ascii(), invocation, out);
                    out.push([row & 0x7F, cell & 0x7F]);
                }
            } else {
                self.copy(run, length, out);
            }
            (used, invocation.in_wide) = (used + length, read == end);
            if read < end {
                self.frame.close(out);
            }
        }
    }

    /// Lists the first position of each run that is of another kind than what came before, as 16-bit numbers.
    #[inline(always)]
    fn list_edges(&self, in_wide: bool, list: &mut Stage) {
        let mut positions = u16x32::load_array(self.simd, core::array::from_fn(|at| at as u16));
        let mut was_narrow = u64::from(!in_wide);
        for (at, &(Marks { narrow, .. }, _)) in self.block.windows.iter().enumerate() {
            let edges = (narrow ^ (narrow << 1 | was_narrow)) & before(self.block.length - 64 * at);
            for half in [edges & 0xFFFF_FFFF, edges >> 32] {
                pack::<S, 2>(positions.bitcast(), half, list);
                positions += 32;
            }
            was_narrow = narrow >> 63;
        }
    }

    /// How many bytes of cells, and how many line ends, come before a position.
    #[inline(always)]
    fn ranks(&self, position: usize) -> (usize, usize) {
        let at = position.saturating_sub(1) / 64;
        let ((Marks { wide, more: (line_ends, lines), .. }, rank), passed) =
            (self.block.windows[at], before(position - 64 * at));
        (rank + count(wide & passed), lines + count(line_ends & passed))
    }

    /// Appends the first `length` bytes, a whole vector at a time.
    #[inline(always)]
    fn copy(&self, mut bytes: &[u8], mut length: usize, out: &mut Stage) {
        loop {
            out.push_first(load(self.simd, bytes).to_array(), length);
            if length <= 64 {
                return;
            }
            (bytes, length) = (&bytes[64..], length - 64);
        }
    }
}
