//! The two shapes of map that tables are made of. They hold positions in shared pools, never
//! pointers, so they need no relocation. `build/pools.rs` writes them.

use super::built::PLANES;

/// Rows of [`CELLS`] start at multiples of this.
pub const GRAIN: usize = 32;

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
pub static CELLS: &[[u8; 2]] = built!("cells.bin").as_chunks().0;
/// For each 64 keys of a [`Sparse`] map: a bit for each that is present, and where their values start.
static LEAVES: &[[[u8; 12]; 4]] = built!("leaves.bin").as_chunks().0.as_chunks().0;
static VALUES: &[[u8; 4]] = built!("values.bin").as_chunks().0;

#[inline]
pub fn page(number: u16) -> &'static Page {
    &PAGES[usize::from(number)]
}

#[inline]
pub fn entry(number: u16, at: u8) -> u16 {
    u16::from_le_bytes(page(number)[usize::from(at)])
}

/// A map of 16-bit keys to non-zero 16-bit values: two loads, which a vector kernel can also do.
#[derive(Clone, Copy)]
pub struct Dense {
    /// The page that gives the row for each high byte.
    pub(super) index: u16,
    /// A row covers the low bytes `low..=low + span`.
    pub low: u8,
    pub span: u8,
}

impl Dense {
    #[inline]
    pub fn get(self, high: u8, low: u8) -> Option<u16> {
        let column = low.wrapping_sub(self.low);
        let cell = u16::from_le_bytes(CELLS[usize::from(entry(self.index, high)) * GRAIN + usize::from(column)]);
        (column <= self.span && cell != 0).then_some(cell)
    }

    /// Where each high byte's row starts in [`CELLS`], in units of [`GRAIN`].
    #[inline]
    pub fn rows(self) -> &'static Page {
        page(self.index)
    }
}

/// A map of any keys to any values, for what is rare: a bitmap and a rank.
#[derive(Clone, Copy)]
pub struct Sparse {
    pub(super) start: u16,
    pub(super) end: u16,
}

impl Sparse {
    #[inline]
    pub fn is_empty(self) -> bool {
        self.start == self.end
    }

    #[inline]
    pub fn get(self, key: u32) -> Option<u32> {
        let planes = &PLANES[usize::from(self.start)..usize::from(self.end)];
        let [_, index] = *planes.iter().find(|[plane, _]| u32::from(*plane) == key >> 16)?;
        let quarter = &LEAVES[usize::from(entry(index, (key >> 8) as u8))][key as usize >> 6 & 3];
        let (present, first) = (u64::from_le_bytes(*quarter.first_chunk()?), u32::from_le_bytes(*quarter.last_chunk()?));
        let bit = 1 << (key & 63);
        (present & bit != 0).then(|| u32::from_le_bytes(VALUES[(first + (present & (bit - 1)).count_ones()) as usize]))
    }
}
