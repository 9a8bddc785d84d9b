//! The kernels for single-byte text with few characters beyond ASCII, as in French. How many a window has
//! cannot be predicted, so a first pass over a block notes where they are, and one loop then visits them
//! all. It writes each, and copies the 64 bytes that follow, which are right up to the next one.

use super::masks::count;
use super::utf8::spell_short;
use super::{Stage, Vector};
use crate::charset::{INVALID, Page, Rows};
use core::hint::{cold_path, select_unpredictable};
use core::mem::MaybeUninit;

/// The most windows in a block.
const WINDOWS: usize = 32;
/// The input after a block that may be read: the rest of a character, and a copy.
const MARGIN: usize = 2 + 64;
/// A window with more characters beyond ASCII than this is cheaper to convert whole, and ends the block.
const MANY: usize = 16;

/// A kernel that takes a block of whole windows.
pub trait Patching {
    /// Converts characters that start in the first `length` bytes, a multiple of 64 and at most
    /// [`WINDOWS`] windows. Returns how much input they took, and whether that was all of them.
    ///
    /// # Safety
    /// `from` has `length` bytes and [`MARGIN`] more.
    unsafe fn block(&self, cpu: Vector, from: *const u8, length: usize, out: &mut Stage) -> (usize, bool);
}

/// How many of 64 sampled bytes are high, if the input has eight windows.
#[inline(always)]
fn sample(input: &[u8]) -> Option<usize> {
    let windows: &[[u8; 64]; 8] = input.as_chunks().0.first_chunk()?;
    let word = |window: &[u8; 64]| u64::from_le_bytes(*window.first_chunk().expect("8 of 64"));
    let sums: u64 = windows.iter().map(|window| word(window) >> 7 & 0x0101_0101_0101_0101).sum();
    Some((sums.wrapping_mul(0x0101_0101_0101_0101) >> 56) as usize)
}

/// Whether there is enough input and room for blocks, and the input seems to be mostly ASCII.
#[inline(always)]
pub fn suits(input: &[u8], out: &Stage) -> bool {
    out.len() + 512 <= out.room() && sample(input).is_some_and(|high| high < MANY)
}

/// Converts block after block, while the input and the room have whole ones. Returns how much input they took.
#[inline(always)]
pub fn run(kernel: &impl Patching, cpu: Vector, input: &[u8], mut lookahead: usize, out: &mut Stage) -> usize {
    let mut read = 0;
    while !out.is_ripe() {
        let length = (input.len() - read).saturating_sub(MARGIN).min(lookahead).min(64 * WINDOWS) & !63;
        // SAFETY: the margin was left out of the length.
        let (taken, is_whole) = unsafe { kernel.block(cpu, input[read..].as_ptr(), length, out) };
        (read, lookahead) = (read + taken, 64 * WINDOWS.min(lookahead / 8));
        if !is_whole || taken == 0 {
            break;
        }
    }
    read
}

/// For each window that has marks: a mask of them, and where it starts.
type Lists = [[MaybeUninit<u64>; WINDOWS + 2]; 2];

/// The marked bytes of a block. The lists are borrowed, so that the counts can stay in registers.
struct Marks<'a> {
    masks: &'a mut [MaybeUninit<u64>; WINDOWS + 2],
    starts: &'a mut [MaybeUninit<u64>; WINDOWS + 2],
    windows: usize,
    total: usize,
}

impl Marks<'_> {
    #[inline(always)]
    fn new([masks, starts]: &mut Lists) -> Marks<'_> {
        Marks { masks, starts, windows: 0, total: 0 }
    }

    /// # Safety
    /// It is called at most [`WINDOWS`] times.
    #[inline(always)]
    unsafe fn add(&mut self, start: usize, mask: u64) {
        // SAFETY: the caller's promise.
        unsafe {
            self.masks.get_unchecked_mut(self.windows).write(mask);
            self.starts.get_unchecked_mut(self.windows).write(start as u64);
        }
        (self.windows, self.total) = (self.windows + usize::from(mask != 0), self.total + count(mask));
    }

    /// Gives `visit` the position of each in turn. Returns the first for which it returns false.
    #[inline(always)]
    fn visit(&mut self, mut visit: impl FnMut(usize) -> bool) -> Option<usize> {
        self.masks[self.windows..][..2].fill(MaybeUninit::new(0));
        // SAFETY: `window` moves on only when a mask is spent, and `total` counts their bits. So a start
        // is read only for a window that was added, and a mask for at most two more.
        unsafe {
            let (mut window, mut mask, mut next) = (0, self.masks[0].assume_init(), self.masks[1].assume_init());
            for _ in 0..self.total {
                let at = self.starts.get_unchecked(window).assume_init() as usize + mask.trailing_zeros() as usize;
                if !visit(at) {
                    cold_path();
                    return Some(at);
                }
                mask &= mask - 1;
                (window, mask) = (window + usize::from(mask == 0), select_unpredictable(mask == 0, next, mask));
                next = self.masks.get_unchecked(window + 1).assume_init();
            }
        }
        None
    }
}

/// # Safety
/// 64 bytes at `from` may be read, and 64 at `to` written.
#[inline(always)]
unsafe fn copy(cpu: Vector, from: *const u8, to: *mut u8) -> Vector {
    // SAFETY: the caller's promise.
    unsafe {
        let bytes = cpu.load(&*from.cast::<[u8; 64]>());
        bytes.store(to);
        bytes
    }
}

/// The room that a block may fill, and where it starts. 128 more bytes may be written.
#[inline(always)]
fn room(out: &mut Stage) -> (usize, *mut u8) {
    let room = out.room().min(Stage::MOST) - out.len();
    (room, out.spare_after(room).as_mut_ptr().cast())
}

/// Each byte's UTF-8, for a charset whose low half is ASCII.
#[repr(align(64))]
pub struct Spellings {
    /// The first two bytes.
    heads: [[u8; 64]; 8],
    /// The third, and then how many there are after the first, or [`Spellings::NONE`].
    tails: [[u8; 64]; 8],
}

impl Spellings {
    const NONE: u8 = 0xFF;

    #[inline(always)]
    pub fn new(cpu: Vector, singles: &Page) -> Spellings {
        let heads = *singles.as_flattened().as_chunks().0.first_chunk().expect("a page has 512 bytes");
        let mut spellings = Spellings { heads, tails: [[0; 64]; 8] };
        for (head, tail) in spellings.heads.iter_mut().zip(&mut spellings.tails).skip(4) {
            let scalars = cpu.load(head);
            let long = scalars.shr(12).or(scalars.shl(2).mask(0x3F00)).with(0x80E0);
            *head = scalars.select_below(0x800, spell_short(scalars), long).to_bytes();
            let third = scalars.select_below(INVALID, scalars.mask(0x3F).with(0x280), cpu.splat(0xFFFF));
            *tail = scalars
                .select_below(0x800, scalars.select_below(0x80, cpu.splat(0), cpu.splat(0x100)), third)
                .to_bytes();
        }
        spellings
    }
}

impl Patching for Spellings {
    #[inline(always)]
    unsafe fn block(&self, cpu: Vector, from: *const u8, length: usize, out: &mut Stage) -> (usize, bool) {
        let mut lists = [[MaybeUninit::uninit(); _]; _];
        let ((room, start), mut marks, mut end) = (room(out), Marks::new(&mut lists), 0);
        let (heads, tails) =
            (self.heads.as_flattened().as_chunks::<2>().0, self.tails.as_flattened().as_chunks::<2>().0);
        // SAFETY: each read starts in the block, or just after it. A marked byte grows by at most two, which
        // the room was checked for. Marks are at most 64 bytes apart, so the copies leave no gap.
        unsafe {
            while end < length {
                // Where a window goes is not yet known, so its last byte is marked to have it copied.
                let mask = cpu.load(&*from.add(end).cast::<[u8; 64]>()).high() | 1 << 63;
                if count(mask) > MANY || end + 64 + 2 * (marks.total + count(mask)) > room {
                    break;
                }
                marks.add(end, mask);
                end += 64;
            }
            if end == 0 {
                return (0, false);
            }
            // Where the block would start, if all of it had moved as far as the part in hand.
            let mut origin = start;
            copy(cpu, from, start);
            let stop = marks.visit(
                #[inline(always)]
                |at| {
                    let byte = usize::from(*from.add(at));
                    let [third, growth] = tails[byte];
                    if growth == Spellings::NONE {
                        return false;
                    }
                    origin.add(at).cast::<[u8; 2]>().write(heads[byte]);
                    origin.add(at + 2).write(third);
                    origin = origin.add(growth.into());
                    copy(cpu, from.add(at + 1), origin.add(at + 1));
                    true
                },
            );
            out.advance(origin.offset_from_unsigned(start) + stop.unwrap_or(end));
            (stop.unwrap_or(end), stop.is_none() && end == length)
        }
    }
}

/// The scalars of a charset whose low half is ASCII.
impl Patching for Rows {
    #[inline(always)]
    unsafe fn block(&self, cpu: Vector, from: *const u8, length: usize, out: &mut Stage) -> (usize, bool) {
        let mut lists = [[MaybeUninit::uninit(); _]; _];
        let ((room, start), mut marks) = (room(out), Marks::new(&mut lists));
        let (length, mut end, mut to, mut was_high) = (length.min(room & !63), 0, start, 0);
        // SAFETY: each read starts in the block, or at most two bytes after it. Nothing grows, so each write
        // starts within the room. A window lands where it belongs if the characters before it are valid, and
        // the copy after each character mends the rest of it.
        unsafe {
            while end < length {
                let bytes = copy(cpu, from.add(end), to);
                let (high, leads) = (bytes.high(), bytes.above(0xBF));
                if count(leads) > MANY {
                    break;
                }
                // A trail after ASCII is marked too, and then refused.
                marks.add(end, leads | high & !(high << 1 | core::mem::replace(&mut was_high, high >> 63)));
                (end, to) = (end + 64, to.add(64 - count(high ^ leads)));
            }
            let (mut removed, mut after) = (0, 0);
            let stop = marks.visit(
                #[inline(always)]
                |at| {
                    let word = from.add(at).cast::<u32>().read_unaligned();
                    let (head, is_long) = ((word & 0x1F) << 6 | word >> 8 & 0x3F, word & 0x20 != 0);
                    // The bits that give the shape, with those of the next byte, and the least that is not overlong.
                    let (scalar, shape, next, least) = select_unpredictable(
                        is_long,
                        (head << 6 | word >> 16 & 0x3F, (word ^ 0x80_80E0) & 0xC0_C0F0, word >> 24, 0x800),
                        (head, (word ^ 0x80C0) & 0xC0E0, word >> 16, 0x80),
                    );
                    let code = self.cell(scalar as u16);
                    if shape != 0 || next & 0xC0 == 0x80 || scalar < least || !matches!(code, 1..0x100) {
                        return false;
                    }
                    let to = start.add(at - removed);
                    to.write(code as u8);
                    (removed, after) = (removed + 1 + usize::from(is_long), at + 2 + usize::from(is_long));
                    copy(cpu, from.add(after), to.add(1));
                    true
                },
            );
            let taken = stop.unwrap_or(end.max(after));
            out.advance(taken - removed);
            (taken, stop.is_none() && end == length)
        }
    }
}
