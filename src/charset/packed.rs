//! The shapes of map that tables are made of. They hold positions in one pool, never pointers, so
//! they need no relocation. `build/pools.rs` writes them.
//!
//! The pool holds cells, bit counts, the forms of values, pages, leaves and the rows of planes, in that order. No
//! 16-bit position reaches past its end, so the compiler drops the bounds checks. A small build's pool is too short
//! for that, and keeps them; where its leaves and planes are counted from may even wrap around below its start.

use super::built::{BIT_COUNTS, DIRECT, LEAVES, PAGES, PLANE_ROWS, POOL_LENGTH, REACH, SPARSE_PAGES, VALUE_FORMS};
use super::layout::{LEAF_GROUPS, PLANE_CELLS, is_sequence};

/// 256 little-endian 16-bit entries.
pub type Page = [[u8; 2]; 256];

/// Rows start at multiples of this many cells, which x86 can scale an address by.
const GRAIN: usize = 8;
/// The cells that the rows of a [`Dense`] map can lie in.
type Reach = [[u8; 2]; REACH];

#[repr(C, align(64))]
struct Pool([u8; POOL_LENGTH]);

static POOL: Pool = Pool(*include_bytes!(concat!(env!("OUT_DIR"), "/pool.bin")));

/// The `N` items of `WIDTH` bytes that start at this byte of the pool.
#[inline(always)]
const fn items<const WIDTH: usize, const N: usize>(at: usize) -> &'static [[u8; WIDTH]; N] {
    POOL.0.split_at(at).1.split_at(WIDTH * N).0.as_chunks().0.first_chunk().expect("the slice has that length")
}

#[inline(always)]
const fn bytes<const N: usize>(at: usize) -> [u8; N] {
    items::<N, 1>(at)[0]
}

#[inline(always)]
pub const fn page(position: u16) -> &'static Page {
    items(PAGES + 8 * position as usize)
}

#[inline(always)]
pub const fn entry(position: u16, at: u8) -> u16 {
    u16::from_le_bytes(page(position)[at as usize])
}

/// A [`Dense`] map's index starts at 0x80. A small charset then has empty entries at both ends, where pages overlap.
#[inline(always)]
const fn index_of(high: u8) -> usize {
    (high as i8 as isize + 0x80) as usize
}

/// A map of 16-bit keys to non-zero 16-bit values: two loads, which a vector kernel can also do.
#[derive(Clone, Copy)]
pub struct Dense {
    /// Where its [`Reach`] starts, in sixteens of cells.
    pub(super) base: u16,
    /// The page that gives the row for each high byte. See [`index_of`].
    pub(super) index: u16,
    /// A row covers the low bytes `low..=low + span`.
    pub(super) low: u8,
    pub(super) span: u8,
    /// Which [`Direct`] map holds nearly all of this one, if any does.
    pub(super) direct: u8,
}

impl Dense {
    /// One look-up in [`Dense::rows`], by a sum of positions, which takes fewer instructions than resolving them.
    #[inline(always)]
    pub const fn cell(&self, high: u8, column: u8) -> u16 {
        self.cell_at(index_of(high), column as usize)
    }

    #[inline(always)]
    const fn cell_at(&self, place: usize, column: usize) -> u16 {
        let row = u16::from_le_bytes(bytes(PAGES + 2 * place + 8 * self.index as usize)) as usize;
        u16::from_le_bytes(bytes(2 * column + 2 * GRAIN * (row + 2 * self.base as usize)))
    }

    /// The same, for a key.
    #[inline(always)]
    pub fn get(&self, high: u8, low: u8) -> u16 {
        let column = usize::from(low).wrapping_sub(self.low.into());
        if column <= self.span.into() { self.cell_at(index_of(high), column) } else { 0 }
    }

    #[inline]
    pub fn direct(&self) -> Option<Direct> {
        let (start, shifts) = DIRECT.get(usize::from(self.direct))?;
        Some(Direct { cells: items(2 * *start as usize), shifts })
    }

    #[inline(always)]
    pub const fn rows(&self) -> Rows {
        Rows { index: page(self.index), cells: items(32 * self.base as usize), low: self.low, span: self.span }
    }
}

/// What a cell stands for in a [`Dense`] map of the pairs that are no scalar of the BMP: a sequence, or else the
/// low half of an ideograph of plane 2.
#[inline(always)]
pub fn far_text(cell: u16) -> Option<u32> {
    let text @ 1.. = u32::from(cell) else { return None };
    Some(if is_sequence(text) { text } else { 0x2_0000 | text })
}

/// A map of 94 rows of 94 cells, each from 0xA1 on, to scalars of the BMP or of plane 2. It is the page that gives
/// each row. That has the low half of each cell's scalar, and then a bit for each, which is set for plane 2.
#[derive(Clone, Copy)]
pub struct Plane(u16);

impl Plane {
    #[inline(always)]
    pub fn get(self, row: u8, cell: u8) -> Option<u32> {
        let (start, column) =
            (PLANE_ROWS.wrapping_add(8 * usize::from(entry(self.0, row))), usize::from(cell).wrapping_sub(0xA1));
        if column >= PLANE_CELLS {
            return None;
        }
        let low @ 1.. = u16::from_le_bytes(bytes(start + 2 * column)) else { return None };
        let flags = u32::from_le_bytes(bytes(start + 2 * PLANE_CELLS + column / 32 * 4));
        Some(if flags >> (column % 32) & 1 == 0 { low.into() } else { 0x2_0000 | u32::from(low) })
    }
}

/// The codes of three or four bytes that end in a row and a cell. What stands before those is their prefix.
#[derive(Clone, Copy)]
pub struct Planes {
    /// The high byte of every prefix.
    pub(super) high: u8,
    /// The page that gives the plane for a low byte.
    pub(super) index: u16,
}

impl Planes {
    #[inline(always)]
    pub const fn get(self, [high, low]: [u8; 2]) -> Option<Plane> {
        if high == self.high { Some(Plane(entry(self.index, low))) } else { None }
    }
}

/// A set of a few scalars or sequences, which differ in their low bytes. It is the page that gives the rest of each.
#[derive(Clone, Copy)]
pub struct Handful(pub(super) u16);

impl Handful {
    #[inline(always)]
    pub fn has(self, text: u32) -> bool {
        u32::from(entry(self.0, text as u8)) == text >> 8
    }
}

/// The position of 256 little-endian 32-bit entries among the pages.
#[derive(Clone, Copy)]
pub struct WidePage(pub(super) u16);

impl WidePage {
    #[inline(always)]
    pub fn get(self, at: u8) -> u32 {
        u32::from_le_bytes(items::<4, 256>(PAGES + 8 * usize::from(self.0))[usize::from(at)])
    }
}

/// A map that takes one load a key, and more space. The sets that mail uses most have one.
#[derive(Clone, Copy)]
pub struct Direct {
    pub cells: &'static [[u8; 2]; 0x10000],
    /// For each block of 4,096 keys: what to add to a key's high byte, wrapping, to find its cell.
    pub shifts: &'static [u8; 16],
}

/// A [`Dense`] map with its positions resolved.
#[derive(Clone, Copy)]
pub struct Rows {
    index: &'static Page,
    cells: &'static Reach,
    pub low: u8,
    pub span: u8,
}

impl Rows {
    #[inline(always)]
    const fn position(self, high: u8) -> u16 {
        u16::from_le_bytes(self.index[index_of(high)])
    }

    /// The 256 cells from the start of a high byte's row. An empty one is 0.
    #[inline(always)]
    pub const fn row(self, high: u8) -> &'static Page {
        let start = self.position(high) as usize * GRAIN;
        self.cells.split_at(start).1.first_chunk().expect("the reach has 256 cells after any row")
    }

    /// The same, if the map has whole rows.
    #[inline(always)]
    pub const fn cell(self, key: u16) -> u16 {
        self.cell_at((key >> 8) as u8, key as usize % 256)
    }

    #[inline(always)]
    const fn cell_at(self, high: u8, column: usize) -> u16 {
        u16::from_le_bytes(self.cells[self.position(high) as usize * GRAIN + column])
    }
}

/// A map of any keys to any values, for what is rare. A key's high half gives a page, and that gives a leaf for
/// its next byte. A leaf has, for each 8 keys, a bit for each that is present, and how many it has before them.
/// Then it has which of `VALUE_FORMS` its values take, and the values.
#[derive(Clone, Copy)]
pub struct Sparse {
    /// The pages for a high half of 0, and of 2.
    pub(super) bmp: u16,
    pub(super) ideographs: u16,
    /// Where those for the other high halves start in [`SPARSE_PAGES`]. They end with one for 0.
    pub(super) others: u16,
    /// A bit for each value that bits 11 to 15 have in some key, which answers most misses.
    pub(super) blocks: u32,
}

impl Sparse {
    #[inline(always)]
    pub fn get(&self, key: u32) -> Option<u32> {
        if self.may_have(key) { self.find(key) } else { None }
    }

    #[inline(always)]
    pub const fn may_have(&self, key: u32) -> bool {
        self.blocks >> (key >> 11 & 31) & 1 != 0
    }

    #[inline(always)]
    pub fn has(&self, key: u32) -> bool {
        self.may_have(key) && self.locate(key).is_some()
    }

    /// A key's leaf, and how many keys that has before it, if it is present.
    #[inline(always)]
    fn locate(&self, key: u32) -> Option<(usize, usize)> {
        let index = match key {
            ..0x1_0000 => self.bmp,
            _ if key >> 16 == 2 => self.ideographs,
            _ => {
                let mut pages = SPARSE_PAGES.get(self.others.into()..)?.iter().take_while(|&&[half, _]| half != 0);
                pages.find(|&&[half, _]| u32::from(half) == key >> 16)?[1]
            }
        };
        let leaf = LEAVES.wrapping_add(8 * usize::from(entry(index, (key >> 8) as u8)));
        let group = leaf + 2 * (key as usize / 8 % LEAF_GROUPS);
        // Baseline x86-64 has no instruction that counts bits.
        let count @ 1.. = POOL.0[BIT_COUNTS + 8 * usize::from(POOL.0[group]) + key as usize % 8] else { return None };
        Some((leaf, usize::from(POOL.0[group + 1]) + usize::from(count) - 1))
    }

    #[inline(never)]
    fn find(&self, key: u32) -> Option<u32> {
        let (leaf, before) = self.locate(key)?;
        // The bytes that all the values share are not stored. The width is that of the rest.
        let form = VALUE_FORMS + 12 * usize::from(POOL.0[leaf + 2 * LEAF_GROUPS]);
        let word = |at| u32::from_le_bytes(bytes(at));
        let value = word(leaf + 2 * LEAF_GROUPS + 1 + before * usize::from(POOL.0[form]));
        Some(value & word(form + 4) | word(form + 8))
    }
}
