//! The shared storage behind every table, with equal pages kept once.
//! `src/charset/packed.rs` reads these layouts.

use crate::write;
use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::hash::Hash;
use std::ops::Range;

/// Rows of cells start at multiples of this.
const GRAIN: usize = 8;
/// A map's 16-bit row numbers reach this far. They cover what it may add, and most of what is there.
const REACH: usize = GRAIN << 16;
/// Bytes a leaf.
const LEAF: u16 = 52;

/// A list that gives equal items one position.
struct Interner<T> {
    items: Vec<T>,
    positions: HashMap<T, u16>,
}

impl<T> Default for Interner<T> {
    fn default() -> Self {
        Interner { items: Vec::new(), positions: HashMap::new() }
    }
}

impl<T: Clone + Eq + Hash> Interner<T> {
    fn add(&mut self, item: T) -> u16 {
        *self.positions.entry(item).or_insert_with_key(|item| {
            self.items.push(item.clone());
            u16::try_from(self.items.len() - 1).expect("a pool outgrew 16-bit positions")
        })
    }
}

/// Where a run of items starts in a list. It is added if it is not there.
pub fn find_or_append<T: Clone + PartialEq>(list: &mut Vec<T>, run: &[T]) -> usize {
    list.windows(run.len()).position(|known| known == run).unwrap_or_else(|| {
        list.extend_from_slice(run);
        list.len() - run.len()
    })
}

#[derive(Default)]
pub struct Pools {
    pages: Vec<u16>,
    page_positions: HashMap<[u16; 256], u16>,
    cells: Vec<u16>,
    rows: HashMap<Vec<u16>, usize>,
    ideograph_rows: HashMap<u16, Vec<Vec<(u16, u16)>>>,
    leaves: Interner<Vec<(u8, u32)>>,
    planes: Vec<[u16; 2]>,
    code_planes: Vec<String>,
    direct: Vec<Direct>,
    /// The furthest cell that a map may reach.
    reach: usize,
}

struct Direct {
    entries: BTreeMap<u16, u16>,
    start: usize,
    shifts: [u8; 16],
}

impl Pools {
    /// A page's position, in fours of entries. A new one overlaps the end of the last, where they agree.
    pub fn page(&mut self, page: [u16; 256]) -> u16 {
        *self.page_positions.entry(page).or_insert_with(|| {
            let shared = (0..256).step_by(4).rfind(|&length| self.pages.ends_with(&page[..length])).unwrap_or(0);
            self.pages.extend(&page[shared..]);
            u16::try_from((self.pages.len() - 256) / 4).expect("the pages outgrew 16-bit positions")
        })
    }

    /// A leaf's position, in fours of bytes.
    fn leaf(&mut self, leaf: Vec<(u8, u32)>) -> u16 {
        self.leaves.add(leaf).checked_mul(LEAF / 4).expect("the leaves outgrew 16-bit positions")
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

    /// Lays out blocks of 4,096 cells. `Dense` maps then share the `columns` of their rows.
    fn add_direct(&mut self, entries: &BTreeMap<u16, u16>, columns: Range<usize>) {
        // No kernel looks up a scalar that takes fewer than three bytes of UTF-8.
        let entries: BTreeMap<u16, u16> = entries.range(0x800..).map(|(&key, &value)| (key, value)).collect();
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
    /// that the two are shared. They are a vendor's additions, and rare.
    pub fn split_off_additions(&mut self, entries: &mut BTreeMap<u16, u16>) -> BTreeMap<u16, u16> {
        let mut additions = BTreeMap::new();
        for high in 0x4E..0xA0 {
            let row: Vec<(u16, u16)> =
                entries.range(high << 8..(high + 1) << 8).map(|(&key, &code)| (key, code)).collect();
            let known = self.ideograph_rows.entry(high).or_default();
            let is_near = |part: &&Vec<(u16, u16)>| {
                8 * part.len() >= 7 * row.len() && part.iter().all(|(key, code)| entries.get(key) == Some(code))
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
        self.flagged(entries, None, whole_rows, is_direct)
    }

    /// A `Planes` expression for the codes that each prefix has.
    pub fn planes(&mut self, planes: BTreeMap<u16, BTreeMap<u16, u32>>) -> String {
        let mask = (0..5)
            .map(|bits| (1 << bits) - 1)
            .find(|mask| planes.keys().map(|prefix| prefix & mask).collect::<BTreeSet<_>>().len() == planes.len())
            .expect("their low bits tell the prefixes apart");
        let unused = format!("Plane {{ prefix: 0xFFFF, cells: {} }}", self.dense(&BTreeMap::new(), false, false));
        let mut slots = vec![unused; usize::from(mask) + 1];
        for (prefix, scalars) in planes {
            let lows = scalars.iter().map(|(&key, &scalar)| (key, scalar as u16)).collect();
            let beyond = scalars.into_iter().filter(|&(_, scalar)| scalar > 0xFFFF).map(|(key, _)| key).collect();
            let cells = self.flagged(&lows, Some(beyond), false, false);
            slots[usize::from(prefix & mask)] = format!("Plane {{ prefix: {prefix}, cells: {cells} }}");
        }
        format!("Planes {{ start: {}, mask: {mask} }}", find_or_append(&mut self.code_planes, &slots))
    }

    /// The same as [`Pools::dense`], but with `flags` each row is followed by a bit for each of its keys.
    fn flagged(
        &mut self,
        entries: &BTreeMap<u16, u16>,
        flags: Option<Vec<u16>>,
        whole_rows: bool,
        is_direct: bool,
    ) -> String {
        let lows = || entries.keys().map(|&key| key as u8);
        let (low, high) = if whole_rows { (0, 255) } else { (lows().min().unwrap_or(0), lows().max().unwrap_or(0)) };
        if is_direct {
            self.add_direct(entries, low.into()..usize::from(high) + 1);
        }
        // A kernel leaves what its map lacks to the plain step, so a large enough part will do.
        let serves = |part: &BTreeMap<u16, u16>| {
            5 * part.len() >= 4 * entries.range(0x800..).count()
                && part.iter().all(|(key, value)| entries.get(key) == Some(value))
        };
        let direct = self.direct.iter().position(|direct| serves(&direct.entries)).unwrap_or(u8::MAX.into());
        let base = (self.cells.len() + 0x1_1000).saturating_sub(REACH).next_multiple_of(REACH / 4);
        self.reach = self.reach.max(base + REACH + 256);
        let empty = self.row(vec![0; 256], base);
        let mut rows: BTreeMap<u16, Vec<u16>> = BTreeMap::new();
        let columns = usize::from(high - low) + 1;
        let length = columns + flags.as_ref().map_or(0, |_| columns.div_ceil(16));
        assert!(length <= 256, "a row has no room for its flags");
        for (&key, &value) in entries {
            rows.entry(key >> 8).or_insert_with(|| vec![0; length])[usize::from(key as u8 - low)] = value;
        }
        for key in flags.into_iter().flatten() {
            let column = usize::from(key as u8 - low);
            rows.entry(key >> 8).or_default()[columns + column / 16] |= 1 << (column % 16);
        }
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

    /// A `Sparse` expression for any keys and values.
    pub fn sparse(&mut self, entries: &BTreeMap<u32, u32>) -> String {
        let empty = self.leaf(Vec::new());
        let mut leaves: BTreeMap<u32, Vec<(u8, u32)>> = BTreeMap::new();
        for (&key, &value) in entries {
            leaves.entry(key >> 8).or_default().push((key as u8, value));
        }
        let mut planes: BTreeMap<u16, [u16; 256]> = BTreeMap::new();
        for (key, leaf) in leaves {
            planes.entry((key >> 8) as u16).or_insert([empty; 256])[usize::from(key as u8)] = self.leaf(leaf);
        }
        let first = self.page(planes.remove(&0).unwrap_or([empty; 256]));
        let slot = |plane: u16, (mask, multiplier): (usize, usize)| (usize::from(plane) * multiplier) >> 6 & mask;
        let hash @ (mask, multiplier) = (0..8)
            .flat_map(|bits| (0..256).map(move |multiplier| ((1 << bits) - 1, multiplier)))
            .find(|&hash| planes.keys().map(|&plane| slot(plane, hash)).collect::<BTreeSet<_>>().len() == planes.len())
            .expect("some multiplier tells the planes apart");
        let mut slots = vec![[0; 2]; mask + 1];
        for (plane, index) in planes {
            slots[slot(plane, hash)] = [plane, self.page(index)];
        }
        let start = find_or_append(&mut self.planes, &slots);
        let blocks = entries.keys().fold(0u32, |blocks, key| blocks | 1 << (key >> 11 & 31));
        format!("Sparse {{ first: {first}, start: {start}, mask: {mask}, multiplier: {multiplier}, blocks: {blocks} }}")
    }

    /// Writes the pool as a file, and returns the source that describes it.
    pub fn finish(self) -> String {
        let little_endian = |words: &[u16]| words.iter().flat_map(|word| word.to_le_bytes()).collect::<Vec<u8>>();
        let (mut pool, mut values, mut palette) = (little_endian(&self.cells), Vec::new(), Interner::default());
        let leaves = pool.len();
        for leaf in &self.leaves.items {
            let group = |at: u8| leaf.iter().filter(move |(low, _)| low / 16 == at);
            pool.extend((0..16).flat_map(|at| group(at).map(|(low, _)| 1 << (low % 16)).sum::<u16>().to_le_bytes()));
            pool.extend((0..16).map(|at| leaf.iter().filter(|(low, _)| low / 16 <= at).count() as u8));
            pool.extend((values.len() as u32 / 3).to_le_bytes());
            for &(_, value) in leaf {
                values.extend((value as u16).to_le_bytes());
                values.push(u8::try_from(palette.add(value & !0xFFFF)).expect("values have at most 256 high halves"));
            }
        }
        let pages = pool.len();
        pool.extend(little_endian(&self.pages));
        let values_start = pool.len();
        pool.extend(values);
        pool.resize(pool.len().max(2 * self.reach), 0);
        write("pool.bin", &pool);
        palette.items.resize(256, 0);
        let direct: Vec<_> = self.direct.iter().map(|direct| (direct.start, direct.shifts)).collect();
        format!(
            "pub const PAGES: usize = {pages};\npub const LEAVES: usize = {leaves};\n\
             pub const VALUES: usize = {values_start};\npub const POOL_LENGTH: usize = {};\n\
             pub static PLANES: [[u16; 2]; {}] = {:?};\npub static PALETTE: [u32; 256] = {:?};\n\
             pub static DIRECT: [(u32, [u8; 16]); {}] = {direct:?};\n\
             pub static CODE_PLANES: [Plane; {}] = [{}];\n",
            pool.len(),
            self.planes.len(),
            self.planes,
            palette.items,
            direct.len(),
            self.code_planes.len(),
            self.code_planes.join(", ")
        )
    }
}
