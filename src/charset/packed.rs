//! The shapes of map that tables are made of. They hold positions in shared pools, never
//! pointers, so they need no relocation. `build/pools.rs` writes them.

use super::built::{DIRECT, PALETTE, PLANES};

/// Rows of [`CELLS`] start at multiples of this, which x86 can scale an address by.
const GRAIN: usize = 8;

/// 256 little-endian 16-bit entries.
pub type Page = [[u8; 2]; 256];

#[repr(C, align(64))]
struct Aligned<T: ?Sized>(T);

macro_rules! built {
    ($file:literal) => {{
        static BYTES: &Aligned<[u8]> = &Aligned(*include_bytes!(concat!(env!("OUT_DIR"), "/", $file)));
        &BYTES.0
    }};
}

static PAGES: &[Page] = built!("pages.bin").as_chunks().0.as_chunks().0;
/// The values of every [`Dense`] map. At least 256 cells follow the start of each row.
static CELLS: &[[u8; 2]] = built!("cells.bin").as_chunks().0;
/// For each 64 keys of a [`Sparse`] map: a bit for each that is present, and where their values start.
static LEAVES: &[[[u8; 12]; 4]] = built!("leaves.bin").as_chunks().0.as_chunks().0;
/// The low 16 bits of each value, and which of [`PALETTE`] the high 16 are.
static VALUES: &[[u8; 3]] = built!("values.bin").as_chunks().0;

#[inline]
pub fn page(number: u16) -> &'static Page {
    &PAGES[usize::from(number)]
}

#[inline]
pub fn entry(number: u16, at: u8) -> u16 {
    u16::from_le_bytes(page(number)[usize::from(at)])
}

/// A map of 16-bit keys to non-zero 16-bit values: two loads, which a vector kernel can also do.
pub struct Dense {
    /// Where its part of [`CELLS`] starts.
    pub(super) base: u32,
    /// The page that gives the row for each high byte.
    pub(super) index: u16,
    /// A row covers the low bytes `low..=low + span`.
    pub(super) low: u8,
    pub(super) span: u8,
    /// Which [`Direct`] map holds nearly all of this one, if any does.
    pub(super) direct: u8,
}

impl Dense {
    #[inline(always)]
    pub fn get(&self, high: u8, low: u8) -> Option<u16> {
        let column = low.wrapping_sub(self.low);
        let at = self.base as usize + usize::from(entry(self.index, high)) * GRAIN + usize::from(column);
        (column <= self.span).then(|| u16::from_le_bytes(CELLS[at])).filter(|&cell| cell != 0)
    }

    #[inline]
    pub fn direct(&self) -> Option<Direct> {
        let (start, shifts) = DIRECT.get(usize::from(self.direct))?;
        Some(Direct { cells: CELLS[*start as usize..].first_chunk()?, shifts })
    }

    #[inline]
    pub fn rows(&self) -> Rows {
        Rows { index: page(self.index), cells: &CELLS[self.base as usize..], low: self.low, span: self.span }
    }
}

/// A map that takes one load a key, and more space. The sets that mail uses most have one.
#[derive(Clone, Copy)]
pub struct Direct {
    pub cells: &'static [[u8; 2]; 0x10000],
    /// For each block of 4,096 keys: what to add to a key's high byte, wrapping, to find its cell.
    pub shifts: &'static [u8; 16],
}

/// A [`Dense`] map with its positions resolved, for a loop.
#[derive(Clone, Copy)]
pub struct Rows {
    index: &'static Page,
    cells: &'static [[u8; 2]],
    pub low: u8,
    pub span: u8,
}

impl Rows {
    /// The cells, and where a high byte's row starts in them. At least 256 follow that.
    #[inline(always)]
    pub fn locate(self, high: u8) -> (&'static [[u8; 2]], usize) {
        (self.cells, usize::from(u16::from_le_bytes(self.index[usize::from(high)])) * GRAIN)
    }

    /// See [`Dense::get`].
    #[inline(always)]
    pub fn get(self, high: u8, low: u8) -> Option<u16> {
        let ((cells, start), column) = (self.locate(high), low.wrapping_sub(self.low));
        (column <= self.span).then(|| u16::from_le_bytes(cells[start + usize::from(column)])).filter(|&cell| cell != 0)
    }

    /// The cells of one high byte, if the map has whole rows.
    #[inline(always)]
    pub fn row(self, high: u8) -> &'static Page {
        let (cells, start) = self.locate(high);
        cells[start..].first_chunk().expect("256 cells follow each row")
    }

    /// A key's cell, which is 0 if empty, if the map has whole rows.
    #[inline(always)]
    pub fn cell(self, key: u16) -> u16 {
        let (cells, start) = self.locate((key >> 8) as u8);
        u16::from_le_bytes(cells[start + usize::from(key as u8)])
    }
}

/// A map of any keys to any values, for what is rare: a bitmap and a rank.
#[derive(Clone, Copy)]
pub struct Sparse {
    pub(super) start: u16,
    pub(super) end: u16,
    /// A bit for each value that bits 11 to 15 have in some key. It answers most misses.
    pub(super) blocks: u32,
}

impl Sparse {
    #[inline]
    pub fn is_empty(self) -> bool {
        self.start == self.end
    }

    #[inline(always)]
    pub fn get(self, key: u32) -> Option<u32> {
        if self.may_have(key) { self.find(key) } else { None }
    }

    #[inline(always)]
    pub fn may_have(self, key: u32) -> bool {
        self.blocks >> (key >> 11 & 31) & 1 != 0
    }

    fn find(self, key: u32) -> Option<u32> {
        let planes = &PLANES[usize::from(self.start)..usize::from(self.end)];
        let [_, index] = *planes.iter().find(|[plane, _]| u32::from(*plane) == key >> 16)?;
        let quarter = &LEAVES[usize::from(entry(index, (key >> 8) as u8))][key as usize >> 6 & 3];
        let (present, first) =
            (u64::from_le_bytes(*quarter.first_chunk()?), u32::from_le_bytes(*quarter.last_chunk()?));
        let bit = 1 << (key & 63);
        (present & bit != 0).then(|| {
            let [low, middle, high] = VALUES[(first + (present & (bit - 1)).count_ones()) as usize];
            u32::from(PALETTE[usize::from(high)]) << 16 | u32::from(u16::from_le_bytes([low, middle]))
        })
    }
}
