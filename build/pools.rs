//! The shared storage behind every table, with equal pages kept once.
//! `src/charset/packed.rs` reads these layouts.

use crate::write;
use std::collections::{BTreeMap, HashMap};
use std::hash::Hash;

/// Rows of cells start at multiples of this.
const GRAIN: usize = 32;

/// A list that gives equal items one position.
pub struct Interner<T> {
    pub items: Vec<T>,
    positions: HashMap<T, u16>,
}

impl<T> Default for Interner<T> {
    fn default() -> Self {
        Interner { items: Vec::new(), positions: HashMap::new() }
    }
}

impl<T: Clone + Eq + Hash> Interner<T> {
    pub fn add(&mut self, item: T) -> u16 {
        *self.positions.entry(item).or_insert_with_key(|item| {
            self.items.push(item.clone());
            u16::try_from(self.items.len() - 1).expect("a pool outgrew 16-bit positions")
        })
    }
}

#[derive(Default)]
pub struct Pools {
    pages: Interner<[u16; 256]>,
    cells: Vec<u16>,
    rows: HashMap<Vec<u16>, u16>,
    leaves: Interner<Vec<(u8, u32)>>,
    planes: Vec<[u16; 2]>,
}

impl Pools {
    pub fn page(&mut self, page: [u16; 256]) -> u16 {
        self.pages.add(page)
    }

    /// Appends a row, letting its leading zeros overlap the zeros that end the pool.
    fn row(&mut self, row: Vec<u16>) -> u16 {
        let cells = &mut self.cells;
        *self.rows.entry(row).or_insert_with_key(|row| {
            let spare = cells.iter().rev().zip(row).take_while(|&(&a, &b)| a == 0 && b == 0).count();
            let start = (cells.len() - spare).next_multiple_of(GRAIN);
            cells.resize(start, 0);
            cells.extend(row);
            u16::try_from(start / GRAIN).expect("the cells outgrew 16-bit positions")
        })
    }

    /// A `Dense` expression for 16-bit keys and non-zero values.
    pub fn dense(&mut self, entries: &BTreeMap<u16, u16>, whole_rows: bool) -> String {
        let lows = || entries.keys().map(|&key| key as u8);
        let (low, high) = if whole_rows { (0, 255) } else { (lows().min().unwrap_or(0), lows().max().unwrap_or(0)) };
        let empty = self.row(vec![0; 256]);
        let mut rows: BTreeMap<u16, Vec<u16>> = BTreeMap::new();
        for (&key, &value) in entries {
            let row = rows.entry(key >> 8).or_insert_with(|| vec![0; usize::from(high - low) + 1]);
            row[usize::from(key as u8 - low)] = value;
        }
        let mut index = [empty; 256];
        for (at, row) in rows {
            index[usize::from(at)] = self.row(row);
        }
        format!("Dense {{ index: {}, low: {low}, span: {} }}", self.page(index), high - low)
    }

    /// A `Sparse` expression for any keys and values.
    pub fn sparse(&mut self, entries: &BTreeMap<u32, u32>) -> String {
        let empty = self.leaves.add(Vec::new());
        let mut leaves: BTreeMap<u32, Vec<(u8, u32)>> = BTreeMap::new();
        for (&key, &value) in entries {
            leaves.entry(key >> 8).or_default().push((key as u8, value));
        }
        let mut planes: BTreeMap<u16, [u16; 256]> = BTreeMap::new();
        for (key, leaf) in leaves {
            planes.entry((key >> 8) as u16).or_insert([empty; 256])[usize::from(key as u8)] = self.leaves.add(leaf);
        }
        let start = self.planes.len();
        for (plane, index) in planes {
            let page = self.page(index);
            self.planes.push([plane, page]);
        }
        format!("Sparse {{ start: {start}, end: {} }}", self.planes.len())
    }

    /// Writes the large pools as files, and returns the source of the small one.
    pub fn finish(mut self) -> String {
        // Any byte may then be added to any row's start.
        self.cells.extend([0; 256]);
        let (mut quarters, mut values) = (Vec::new(), Vec::new());
        for leaf in &self.leaves.items {
            for quarter in 0..4 {
                let entries = leaf.iter().filter(|(low, _)| low / 64 == quarter);
                quarters.extend(entries.clone().map(|(low, _)| 1u64 << (low % 64)).sum::<u64>().to_le_bytes());
                quarters.extend((values.len() as u32 / 4).to_le_bytes());
                values.extend(entries.flat_map(|(_, value)| value.to_le_bytes()));
            }
        }
        let little_endian = |words: &[u16]| words.iter().flat_map(|word| word.to_le_bytes()).collect::<Vec<u8>>();
        write("pages.bin", little_endian(self.pages.items.as_flattened()));
        write("cells.bin", little_endian(&self.cells));
        write("leaves.bin", quarters);
        write("values.bin", values);
        format!("pub static PLANES: [[u16; 2]; {}] = {:?};\n", self.planes.len(), self.planes)
    }
}
