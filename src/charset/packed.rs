//! The shapes of map that tables are made of. They hold positions in one pool, never pointers, so
//! they need no relocation. `build/pools.rs` writes them.
//!
//! The pool holds cells, leaves, pages and values, in that order. No 16-bit position reaches past its
//! end, so the compiler drops nearly every bounds check.

use super::built::{CODE_PLANES, DIRECT, LEAVES, PAGES, PALETTE, PLANES, POOL_LENGTH, VALUES};

/// 256 little-endian 16-bit entries.
pub type Page = [[u8; 2]; 256];

/// Rows start at multiples of this many cells, which x86 can scale an address by.
const GRAIN: usize = 8;
/// The cells that the rows of a [`Dense`] map can lie in.
type Reach = [[u8; 2]; (GRAIN << 16) + 256];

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
        let row = u16::from_le_bytes(bytes(PAGES + 2 * index_of(high) + 8 * self.index as usize)) as usize;
        u16::from_le_bytes(bytes(2 * column as usize + 2 * GRAIN * (row + 2 * self.base as usize)))
    }

    /// The same, for a key.
    #[inline(always)]
    pub fn get(&self, high: u8, low: u8) -> u16 {
        let column = low.wrapping_sub(self.low);
        if column <= self.span { self.cell(high, column) } else { 0 }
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

/// A map of the codes that have one prefix before their last two bytes, to sequences, and to scalars of the BMP or
/// of plane 2.
#[derive(Clone, Copy)]
pub struct Plane {
    pub(super) prefix: u16,
    /// From those two bytes, to the low half of the scalar. After each row comes a bit for each of its
    /// cells, which is set for plane 2.
    pub(super) cells: Dense,
}

impl Plane {
    #[inline(always)]
    pub fn get(&self, high: u8, low: u8) -> Option<u32> {
        let Dense { low: first, span, .. } = self.cells;
        let column = low.wrapping_sub(first);
        if column > span {
            return None;
        }
        let low @ 1.. = self.cells.cell(high, column) else { return None };
        let flags = self.cells.cell(high, span.wrapping_add(1 + column / 16));
        Some(u32::from(low) | (u32::from(flags) >> (column % 16) & 1) << 17)
    }
}

/// Some slots of [`CODE_PLANES`], which the low bits of a prefix choose among.
#[derive(Clone, Copy)]
pub struct Planes {
    pub(super) start: u8,
    pub(super) mask: u8,
}

impl Planes {
    #[inline(always)]
    pub const fn get(self, prefix: u16) -> Option<&'static Plane> {
        match CODE_PLANES.split_at_checked((self.start + (prefix as u8 & self.mask)) as usize) {
            Some((_, [plane, ..])) if plane.prefix == prefix => Some(plane),
            _ => None,
        }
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

    /// Whether a map of scalars has nothing in this row, as it has nothing among the surrogates.
    pub const fn lacks_row(self, high: u8) -> bool {
        self.position(high) == self.position(0xD8)
    }

    /// The 256 cells from the start of a high byte's row. An empty one is 0.
    #[inline(always)]
    pub const fn row(self, high: u8) -> &'static Page {
        let start = self.position(high) as usize * GRAIN;
        self.cells.split_at(start).1.first_chunk().expect("the reach has 256 cells after any row")
    }

    /// A key's cell.
    #[inline(always)]
    pub fn get(self, high: u8, low: u8) -> u16 {
        let column = low.wrapping_sub(self.low);
        if column <= self.span { u16::from_le_bytes(self.row(high)[usize::from(column)]) } else { 0 }
    }

    /// The same, if the map has whole rows.
    #[inline(always)]
    pub const fn cell(self, key: u16) -> u16 {
        u16::from_le_bytes(self.row((key >> 8) as u8)[key as usize % 256])
    }
}

/// A map of any keys to any values, for what is rare. A key's high half hashes to a page, which gives
/// a leaf for its next byte. A leaf has, for each 16 keys, a bit for each that is present, and how
/// many it has up to their end; and then where its values start. A value is its low 16 bits,
/// and which of [`PALETTE`] the high 16 are.
#[derive(Clone, Copy)]
pub struct Sparse {
    /// The page for a high half of 0.
    pub(super) first: u16,
    /// Its slots of [`PLANES`], which give the others.
    pub(super) start: u16,
    pub(super) mask: u8,
    pub(super) multiplier: u8,
    /// A bit for each value that bits 11 to 15 have in some key, which answers most misses.
    pub(super) blocks: u32,
}

/// Baseline x86-64 has no instruction for this.
static ONES: [u8; 256] = {
    let (mut ones, mut byte) = ([0; 256], 0usize);
    while byte < 256 {
        (ones[byte], byte) = (byte.count_ones() as u8, byte + 1);
    }
    ones
};

impl Sparse {
    #[inline]
    pub const fn is_empty(&self) -> bool {
        self.blocks == 0
    }

    #[inline(always)]
    pub fn get(&self, key: u32) -> Option<u32> {
        if self.may_have(key) { self.find_apart(key) } else { None }
    }

    #[inline(always)]
    pub const fn may_have(&self, key: u32) -> bool {
        self.blocks >> (key >> 11 & 31) & 1 != 0
    }

    /// Whether a map of texts has nothing in this row of the BMP, as it has nothing among the low surrogates.
    pub const fn lacks_row(&self, high: u8) -> bool {
        entry(self.first, high) == entry(self.first, 0xDF)
    }

    /// Whether any key has a high half.
    pub const fn has_long_keys(&self) -> bool {
        self.mask != 0 || PLANES[self.start as usize][0] != 0
    }

    #[inline(never)]
    fn find_apart(&self, key: u32) -> Option<u32> {
        self.find(key)
    }

    #[inline(always)]
    pub fn has(&self, key: u32) -> bool {
        self.may_have(key) && self.locate(key).is_some()
    }

    /// A key's leaf and group, if it is present, and the group's bits from its own on.
    #[inline(always)]
    fn locate(&self, key: u32) -> Option<(usize, usize, u32)> {
        let mut index = self.first;
        if key > 0xFFFF {
            let slot = ((key >> 16) * u32::from(self.multiplier)) >> 6 & u32::from(self.mask);
            let [plane, page] = *PLANES.get(usize::from(self.start) + slot as usize)?;
            index = (u32::from(plane) == key >> 16).then_some(page)?;
        }
        let (leaf, group) = (LEAVES + 4 * usize::from(entry(index, (key >> 8) as u8)), key as usize >> 4 & 15);
        let from_key = u32::from(u16::from_le_bytes(bytes(leaf + 2 * group))) >> (key & 15);
        (from_key & 1 != 0).then_some((leaf, group, from_key))
    }

    /// [`Sparse::get`], for a caller that is not itself inlined.
    #[inline(always)]
    pub fn find(&self, key: u32) -> Option<u32> {
        let (leaf, group, from_key) = self.locate(key)?;
        let ([through], first) = (bytes(leaf + 32 + group), u32::from_le_bytes(bytes(leaf + 48)));
        let rank = through.wrapping_sub(ONES[from_key as usize >> 8]).wrapping_sub(ONES[from_key as usize & 0xFF]);
        let [low, middle, high] = *POOL.0[VALUES..].as_chunks().0.get(first as usize + usize::from(rank))?;
        Some(PALETTE[usize::from(high)] | u32::from(u16::from_le_bytes([low, middle])))
    }
}
