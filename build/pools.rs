//! The shared storage behind every table, with equal pages kept once.
//! `src/charset/packed.rs` reads these layouts.

#[path = "pools/rare.rs"]
mod rare;

use crate::write;
use rare::{HEAP, Heap};
use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::ops::Range;

/// Rows of cells start at multiples of this.
const GRAIN: usize = 8;
/// A map's 16-bit row numbers reach this far. They cover what it may add, and most of what is there.
const REACH: usize = GRAIN << 16;

/// For each high byte of a key: the cells of the low bytes from `low` to `high`.
fn split_rows(entries: &BTreeMap<u16, u16>, low: u8, high: u8) -> BTreeMap<u16, Vec<u16>> {
    let mut rows = BTreeMap::new();
    for (&key, &value) in entries {
        rows.entry(key >> 8).or_insert_with(|| vec![0; usize::from(high - low) + 1])[usize::from(key as u8 - low)] =
            value;
    }
    rows
}

#[derive(Default)]
pub struct Pools {
    pages: Vec<u16>,
    page_positions: HashMap<Vec<u16>, u16>,
    cells: Vec<u16>,
    rows: HashMap<Vec<u16>, usize>,
    ideograph_rows: HashMap<u16, Vec<Vec<(u16, u16)>>>,
    leaves: Heap,
    value_forms: Vec<[u32; 3]>,
    sparse_pages: Vec<[u16; 2]>,
    plane_rows: Heap,
    direct: Vec<Direct>,
    /// Where the reach of the latest map starts.
    last_base: usize,
    /// The furthest cell that a direct map may reach.
    reach: usize,
}

struct Direct {
    entries: BTreeMap<u16, u16>,
    start: usize,
    shifts: [u8; 16],
}

impl Pools {
    /// A page's position, in fours of entries. A new one overlaps the end of the last, where they agree.
    pub fn page<const N: usize>(&mut self, page: [u16; N]) -> u16 {
        *self.page_positions.entry(page.into()).or_insert_with(|| {
            let shared = (0..N).step_by(4).rfind(|&length| self.pages.ends_with(&page[..length])).unwrap_or(0);
            self.pages.extend(&page[shared..]);
            u16::try_from((self.pages.len() - N) / 4).expect("the pages outgrew 16-bit positions")
        })
    }

    /// A `WidePage` expression.
    pub fn wide_page(&mut self, entries: impl Iterator<Item = (u8, u32)>) -> String {
        let mut page = [0; 512];
        for (at, entry) in entries {
            page.as_chunks_mut().0[usize::from(at)] = [entry as u16, (entry >> 16) as u16];
        }
        format!("WidePage({})", self.page(page))
    }

    /// The number of a row, counted from `base`. A new one's leading zeros overlap those that end the pool.
    fn row(&mut self, row: Vec<u16>, base: usize) -> u16 {
        let start = self.rows.get(&row).copied().filter(|&start| start >= base).unwrap_or_else(|| {
            let spare = self.cells.iter().rev().zip(&row).take_while(|&(&a, &b)| a == 0 && b == 0).count();
            let start = (self.cells.len() - spare).next_multiple_of(GRAIN);
            self.cells.resize(start, 0);
            self.cells.extend(&row);
            self.rows.insert(row, start);
            start
        });
        u16::try_from((start - base) / GRAIN).expect("a map has at most 65,536 cells")
    }

    /// Adds rows in an order in which the zeros that end one are about as many as those that start the next.
    fn add_rows(&mut self, mut rows: Vec<Vec<u16>>, base: usize) {
        let zeros = |cells: &mut dyn Iterator<Item = &u16>| cells.take(256).take_while(|&&cell| cell == 0).count();
        rows.retain(|row| self.rows.get(row).is_none_or(|&start| start < base));
        rows.sort_by_cached_key(|row| zeros(&mut row.iter()));
        while !rows.is_empty() {
            let spare = zeros(&mut self.cells.iter().rev());
            let fitting = rows.partition_point(|row| zeros(&mut row.iter()) < spare).min(rows.len() - 1);
            self.row(rows.remove(fitting), base);
        }
    }

    /// Adds many small maps of scalars at once, so that more of their rows and pages overlap. They come first.
    pub fn prepare(&mut self, maps: &[BTreeMap<u16, u16>]) {
        let rows: BTreeSet<_> = maps.iter().flat_map(|map| split_rows(map, 0, 255).into_values()).collect();
        self.add_rows(rows.into_iter().collect(), 0);
        maps.iter().for_each(|map| drop(self.dense(map, true, false)));
    }

    /// Lays out blocks of 4,096 cells. `Dense` maps then share the `columns` of their rows.
    fn add_direct(&mut self, entries: &BTreeMap<u16, u16>, columns: Range<usize>) {
        // No kernel looks up ASCII, in which the charsets that share this differ.
        let entries: BTreeMap<u16, u16> = entries.range(0x80..).map(|(&key, &value)| (key, value)).collect();
        let mut flat = vec![0; 0x10000];
        entries.iter().for_each(|(&key, &value)| flat[usize::from(key)] = value);
        let rows = |cells: &[u16]| cells.chunks(256).map(<[u16]>::to_vec).collect::<Vec<_>>();
        let (mut laid, mut shifts) = (Vec::new(), [0; 16]);
        for (at, block) in flat.chunks(0x1000).map(rows).enumerate() {
            // Reuse any rows that match, as the empty ones at the end do.
            let start = (0..=laid.len())
                .find(|&start| laid[start..].iter().zip(&block).all(|(a, b)| a == b))
                .expect("the end matches");
            laid.extend(block.into_iter().skip(laid.len() - start).collect::<Vec<_>>());
            shifts[at] = (start as u8).wrapping_sub(16 * at as u8);
        }
        self.cells.resize((self.cells.len() + columns.start).next_multiple_of(GRAIN) + GRAIN - columns.start, 0);
        self.direct.push(Direct { entries, start: self.cells.len(), shifts });
        self.reach = self.reach.max(self.cells.len() + 0x10000);
        for row in laid {
            self.rows.insert(row[columns.clone()].to_vec(), self.cells.len() + columns.start);
            self.cells.extend(row);
        }
    }

    /// Moves out of a map of scalars the few ideographs by which a row of it exceeds an earlier one, so
    /// that the two are shared. They are a vendor's additions, and rare. With `all`, it is any number of them, and
    /// symbols too.
    pub fn split_off_additions(&mut self, entries: &mut BTreeMap<u16, u16>, all: bool) -> BTreeMap<u16, u16> {
        let mut additions = BTreeMap::new();
        for high in if all { 0x20..=0xFF } else { 0x4E..=0x9F } {
            let row: Vec<(u16, u16)> =
                entries.range(high << 8..=high << 8 | 0xFF).map(|(&key, &code)| (key, code)).collect();
            let known = self.ideograph_rows.entry(high).or_default();
            let is_near = |part: &&Vec<(u16, u16)>| {
                8 * part.len() >= if all { 2 } else { 7 } * row.len()
                    && part.iter().all(|(key, code)| entries.get(key) == Some(code))
            };
            match known.iter().filter(is_near).max_by_key(|part| part.len()) {
                Some(part) => additions.extend(row.iter().filter(|entry| part.binary_search(entry).is_err()).copied()),
                None => known.push(row),
            }
        }
        entries.retain(|key, _| !additions.contains_key(key));
        additions
    }

    /// A `Dense` expression for 16-bit keys and non-zero values.
    pub fn dense(&mut self, entries: &BTreeMap<u16, u16>, whole_rows: bool, is_direct: bool) -> String {
        let lows = || entries.keys().map(|&key| key as u8);
        let (low, high) = if whole_rows { (0, 255) } else { (lows().min().unwrap_or(0), lows().max().unwrap_or(0)) };
        if is_direct {
            self.add_direct(entries, low.into()..usize::from(high) + 1);
        }
        // A kernel leaves what its map lacks to the plain step, so a large enough part will do.
        let serves = |part: &BTreeMap<u16, u16>| {
            5 * part.len() >= 4 * entries.range(0x80..).count()
                && part.iter().all(|(key, value)| entries.get(key) == Some(value))
        };
        let direct = self.direct.iter().position(|direct| serves(&direct.entries)).unwrap_or(u8::MAX.into());
        let base = (self.cells.len() + 0x1_1000).saturating_sub(REACH).next_multiple_of(REACH / 4);
        self.last_base = base;
        let empty = self.row(vec![0; 256], base);
        let rows = split_rows(entries, low, high);
        self.add_rows(rows.values().cloned().collect(), base);
        let mut index = [empty; 256];
        for (at, row) in rows {
            index[usize::from(at ^ 0x80)] = self.row(row, base);
        }
        format!(
            "Dense {{ base: {}, index: {}, low: {low}, span: {}, direct: {direct} }}",
            base / 16,
            self.page(index),
            high - low
        )
    }

    /// Writes the pool as a file, and returns the source that describes it.
    pub fn finish(self) -> String {
        let little_endian = |words: &[u16]| words.iter().flat_map(|word| word.to_le_bytes()).collect::<Vec<u8>>();
        // For a group's bits and each of its keys: 0 if that is absent, or else its place among the present, from 1.
        let count = |at: u32| (at >> 3 >> (at % 8) & 1) * (at >> 3 & ((2 << (at % 8)) - 1)).count_ones();
        let (mut pool, mut source) = (little_endian(&self.cells), String::new());
        let mut append = |name, part: Vec<u8>, size: Option<usize>| {
            pool.resize(pool.len().next_multiple_of(8), 0);
            pool.extend(&part);
            let size = size.unwrap_or(part.len());
            source += &format!("pub const {name}: usize = usize::wrapping_sub({}, {size});\n", pool.len());
        };
        append("BIT_COUNTS", (0..8 * 256).map(|at| count(at) as u8).collect(), None);
        append(
            "VALUE_FORMS",
            self.value_forms.as_flattened().iter().flat_map(|word| word.to_le_bytes()).collect(),
            None,
        );
        append("PAGES", little_endian(&self.pages), None);
        append("LEAVES", self.leaves.bytes.into(), Some(HEAP));
        append("PLANE_ROWS", self.plane_rows.bytes.into(), Some(HEAP));
        // Room for a row at the last position. A pool that every map reaches from its start is not worth padding.
        let reach = if self.last_base > 0 { REACH + 256 } else { (REACH + 256).min(pool.len() / 2) };
        pool.resize((pool.len() + 256).max(2 * self.last_base + 2 * reach).max(2 * self.reach), 0);
        write("pool.bin", &pool);
        let direct: Vec<_> = self.direct.iter().map(|direct| (direct.start, direct.shifts)).collect();
        format!(
            "{source}pub const POOL_LENGTH: usize = {};\n\
             pub const REACH: usize = {reach};\n\
             pub static SPARSE_PAGES: [[u16; 2]; {}] = {:?};\n\
             pub static DIRECT: [(u32, [u8; 16]); {}] = {direct:?};\n",
            pool.len(),
            self.sparse_pages.len(),
            self.sparse_pages,
            direct.len(),
        )
    }
}
