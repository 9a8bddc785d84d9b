//! The maps for rare characters, which take less space than rows of cells and more steps.

use super::Pools;
use crate::layout::{LEAF_GROUPS, PLANE_CELLS};
use std::collections::{BTreeMap, HashMap, VecDeque};

/// The bytes that a heap's 16-bit positions reach.
pub const HEAP: usize = 8 << 16;

/// Byte strings, at positions in eights of bytes. Equal ones are kept once. It fills from its end, so the
/// positions that are not used lie in what comes before it in the pool.
#[derive(Default)]
pub struct Heap {
    pub bytes: VecDeque<u8>,
    positions: HashMap<Vec<u8>, u16>,
}

impl Heap {
    fn add(&mut self, item: Vec<u8>) -> u16 {
        *self.positions.entry(item).or_insert_with_key(|item| {
            (0..item.len().next_multiple_of(8)).rev().for_each(|at| self.bytes.push_front(*item.get(at).unwrap_or(&0)));
            (HEAP.checked_sub(self.bytes.len()).expect("a heap outgrew 16-bit positions") / 8) as u16
        })
    }
}

/// Where a series of items starts in a list. It is added if it is not there.
fn find_or_append<T: Clone + PartialEq>(list: &mut Vec<T>, items: &[T]) -> usize {
    list.windows(items.len()).position(|known| known == items).unwrap_or_else(|| {
        list.extend_from_slice(items);
        list.len() - items.len()
    })
}

impl Pools {
    /// A `Planes` expression for codes that end in a row and a cell.
    pub fn planes(&mut self, codes: &BTreeMap<u32, u32>) -> String {
        let high = codes.keys().next().map_or(0, |code| code >> 24);
        let blank = vec![0; 2 * PLANE_CELLS + PLANE_CELLS.div_ceil(8)];
        let mut rows: BTreeMap<u16, Vec<u8>> = BTreeMap::new();
        for (&code, &scalar) in codes {
            assert!(code >> 24 == high, "the planes' prefixes differ in their last byte alone");
            let row = rows.entry((code >> 8) as u16).or_insert_with(|| blank.clone());
            let column = usize::from(code as u8 - 0xA1);
            row[2 * column..][..2].copy_from_slice(&(scalar as u16).to_le_bytes());
            row[2 * PLANE_CELLS + column / 8] |= u8::from(scalar > 0xFFFF) << (column % 8);
        }
        let empty = [self.plane_rows.add(blank); 256];
        let mut planes = [empty; 256];
        for (key, row) in rows {
            planes[usize::from(key >> 8)][usize::from(key as u8)] = self.plane_rows.add(row);
        }
        let index = planes.map(|plane| self.page(plane));
        format!("Planes {{ high: {high}, index: {} }}", self.page(index))
    }

    /// A `Handful` expression.
    pub fn handful(&mut self, texts: impl Iterator<Item = u32>) -> String {
        let mut page = [u16::MAX; 256];
        for text in texts {
            let (slot, rest) = (&mut page[usize::from(text as u8)], (text >> 8) as u16);
            assert!([u16::MAX, rest].contains(slot), "{text:X} needs a low byte of its own");
            *slot = rest;
        }
        format!("Handful({})", self.page(page))
    }

    /// A `Sparse` expression for any keys and values.
    pub fn sparse(&mut self, entries: &BTreeMap<u32, u32>) -> String {
        let empty = self.leaf(&[]);
        let mut leaves: BTreeMap<u32, Vec<(u8, u32)>> = BTreeMap::new();
        for (&key, &value) in entries {
            leaves.entry(key >> 8).or_default().push((key as u8, value));
        }
        let mut planes: BTreeMap<u16, [u16; 256]> = BTreeMap::new();
        for (key, leaf) in leaves {
            planes.entry((key >> 8) as u16).or_insert([empty; 256])[usize::from(key as u8)] = self.leaf(&leaf);
        }
        let [bmp, ideographs] = [0, 2].map(|half| self.page(planes.remove(&half).unwrap_or([empty; 256])));
        let others: Vec<_> = planes.into_iter().map(|(half, page)| [half, self.page(page)]).chain([[0; 2]]).collect();
        let others = find_or_append(&mut self.sparse_pages, &others);
        let blocks = entries.keys().fold(0u32, |blocks, key| blocks | 1 << (key >> 11 & 31));
        format!("Sparse {{ bmp: {bmp}, ideographs: {ideographs}, others: {others}, blocks: {blocks} }}")
    }

    /// A leaf's position.
    fn leaf(&mut self, entries: &[(u8, u32)]) -> u16 {
        let mut leaf = Vec::new();
        for group in (0..LEAF_GROUPS).map(|at| at as u8) {
            let bits = entries.iter().filter(|(low, _)| low / 8 == group).map(|(low, _)| 1 << (low % 8)).sum();
            leaf.extend([bits, entries.partition_point(|(low, _)| low / 8 < group) as u8]);
        }
        let first = entries.first().map_or(0, |&(_, value)| value);
        let varying = entries.iter().fold(0, |bits, (_, value)| bits | value ^ first);
        // Two bytes are stored even if they do not vary, or there would be a form for each lone value.
        let end = (4 - varying.leading_zeros() as usize / 8).max(2);
        let stored = usize::from(end == 4 && varying as u8 == 0)..end;
        let mask: u32 = stored.clone().map(|at| 0xFF << (8 * at)).sum();
        let form = [stored.len() as u32, mask, first & !mask];
        let form = u8::try_from(find_or_append(&mut self.value_forms, &[form]));
        leaf.push(form.expect("a byte numbers the forms of values"));
        // A value is loaded from where its first byte would be.
        leaf.resize(leaf.len() + stored.start, 0);
        leaf.extend(entries.iter().flat_map(|(_, value)| value.to_le_bytes()[stored.clone()].to_vec()));
        self.leaves.add(leaf)
    }
}
