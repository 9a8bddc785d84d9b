//! Decides which of a table's maps holds each code and each scalar.

use crate::layout::is_sequence;
use crate::mapping::{Code, Mapping, Packing, Text, bytes, scalar};
use crate::pools::Pools;
use std::collections::{BTreeMap, BTreeSet};
use std::ops::RangeBounds;

/// Moves out the chosen entries whose keys are in a range.
pub fn extract<K: Ord, V>(
    map: &mut BTreeMap<K, V>,
    range: impl RangeBounds<K>,
    is_chosen: impl Fn(&K, &V) -> bool,
) -> BTreeMap<K, V> {
    let chosen;
    (chosen, *map) =
        std::mem::take(map).into_iter().partition(|(key, value)| range.contains(key) && is_chosen(key, value));
    chosen
}

/// The text, if it is one scalar of the BMP.
pub fn unit(text: &Text) -> Option<u16> {
    text[0].try_into().ok().filter(|_| text[1] == 0)
}

/// A code's bytes as a little-endian number.
pub fn in_memory(code: Code) -> u32 {
    bytes(code).iter().rev().fold(0, |word, &byte| word << 8 | u32::from(byte))
}

/// The codes that a `Dense` map can hold, and the others, as they lie in memory.
pub fn split_scalars(mapping: &Mapping) -> (BTreeMap<u16, u16>, Vec<(Text, u32)>) {
    let (mut short, mut others) = (BTreeMap::new(), Vec::new());
    // A kernel takes whatever is in that map, so it must not find all of a sequence there.
    let is_barred = |text: &&Text| text[1] != 0 && mapping.encode.contains_key(&scalar(text[1]));
    let barred: BTreeSet<u32> = mapping.encode.keys().filter(is_barred).map(|text| text[0]).collect();
    for (text, &code) in &mapping.encode {
        match (unit(text), u16::try_from(in_memory(code))) {
            (Some(0), Ok(0)) => {}
            (Some(unit), Ok(code @ 1..)) if !barred.contains(&text[0]) => drop(short.insert(unit, code)),
            _ => others.push((*text, in_memory(code))),
        }
    }
    (short, others)
}

/// See `Table::second_plane`.
pub struct SecondPlane {
    pub prefix: u16,
    pairs: BTreeMap<u16, u16>,
    /// A `Dense` expression.
    pub map: String,
}

impl SecondPlane {
    /// These sets have maps already, for ISO 2022, and this shares their rows. So it must be made before the pool
    /// has grown far. `known` has the first that was seen with each prefix.
    pub fn of(mapping: &Mapping, known: &mut BTreeMap<Code, BTreeMap<u16, u16>>, pools: &mut Pools) -> SecondPlane {
        let pairs_after = |prefix: Code| {
            let codes = mapping.encode.iter().filter(|&(_, code)| code >> 16 == prefix);
            BTreeMap::from_iter(codes.filter_map(|(text, code)| Some((unit(text)?, in_memory(code & 0xFFFF) as u16))))
        };
        // JIS X 0213 has a smaller plane after the same byte.
        let found = [0x8F, 0x8EA2]
            .map(|prefix| (prefix, pairs_after(prefix)))
            .into_iter()
            .find(|(_, pairs)| pairs.len() > 5000);
        let (prefix, mut pairs) = found.unwrap_or_default();
        // An ideograph that has a short code is never looked up here, so it may stay, and its row be shared.
        let first = known.entry(prefix).or_insert_with(|| pairs.clone());
        // One that the first lacks is left to the rare ones, for the same reason.
        pairs.retain(|unit, code| !(0x4E00..0xA000).contains(unit) || first.get(unit) == Some(code));
        let is_short = |unit: u16| mapping.encode.get(&scalar(unit.into())).is_some_and(|&code| code <= 0xFFFF);
        pairs.extend(first.range(0x4E00..0xA000).filter(|&(&unit, _)| is_short(unit)));
        SecondPlane { prefix: in_memory(prefix) as u16, map: pools.dense(&pairs, true, false), pairs }
    }

    pub fn has(&self, text: u32) -> bool {
        u16::try_from(text).is_ok_and(|unit| self.pairs.contains_key(&unit))
    }
}

/// Moves out of a map of scalars those that a `Sparse` map is to hold, in less space.
pub fn split_off_rare(mapping: &Mapping, entries: &mut BTreeMap<u16, u16>, pools: &mut Pools) -> BTreeMap<u16, u16> {
    match mapping.packing {
        // No kernel writes a charset with shifts.
        packing if mapping.shifted || packing == Packing::Thin => split_off_thin_rows(entries, 128),
        Packing::Small if !mapping.forms.is_empty() => {
            let mut rare = split_off_thin_rows(entries, 32);
            rare.append(&mut pools.split_off_additions(entries, true));
            rare
        }
        _ => pools.split_off_additions(entries, false),
    }
}

/// Moves out the rows past the first that have fewer entries than `least`.
fn split_off_thin_rows(entries: &mut BTreeMap<u16, u16>, least: usize) -> BTreeMap<u16, u16> {
    let mut counts = [0; 256];
    entries.keys().for_each(|&key| counts[usize::from(key >> 8)] += 1);
    extract(entries, 0x100.., |&key, _| counts[usize::from(key >> 8)] < least)
}

/// Moves out the codes of `Table::far_pairs`.
pub fn split_off_far_pairs(mapping: &Mapping, codes: &mut BTreeMap<Code, u32>) -> BTreeMap<u16, u16> {
    let fits = |&code: &Code, &text: &u32| {
        let is_far = matches!(text, 0x2_0001..0x2_D800 | 0x2_E000..0x3_0000) || is_sequence(text);
        is_far && (mapping.shifted || mapping.is_well_formed(code))
    };
    extract(codes, 0x100..0x1_0000, fits).into_iter().map(|(code, text)| (code as u16, text as u16)).collect()
}

/// Moves out the codes that a `Plane` can hold.
pub fn split_off_planes(mapping: &Mapping, codes: &mut BTreeMap<Code, u32>) -> BTreeMap<Code, u32> {
    let fits = |&code: &Code, &text: &u32| {
        let is_scalar = text as u16 != 0 && matches!(text >> 16, 0 | 2) && char::from_u32(text).is_some();
        let ends_in_cell = code.to_le_bytes()[..2].iter().all(|byte| matches!(byte, 0xA1..=0xFE));
        is_scalar && ends_in_cell && mapping.is_well_formed(code)
    };
    extract(codes, 0x1_0000.., fits)
}
