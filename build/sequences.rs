//! Numbers the characters that Unicode spells with several scalars, for `src/charset/sequence.rs`.

use crate::layout::{FIRST_SEQUENCE, SEQUENCE_SLOTS, sequence_parts, sequence_slot};
use crate::mapping::{Mapping, Text};
use std::collections::BTreeSet;

/// In order.
pub struct Sequences(pub Vec<Text>);

/// A sequence without its last scalar, and that scalar.
pub fn split_last(sequence: &Text) -> (Text, u32) {
    let mut prefix = *sequence;
    let last = std::mem::take(prefix.iter_mut().rfind(|part| **part != 0).expect("a sequence"));
    (prefix, last)
}

impl Sequences {
    pub fn of<'a>(mappings: impl Iterator<Item = &'a Mapping>) -> Sequences {
        let texts = mappings.flat_map(|mapping| mapping.decode.values().chain(mapping.encode.keys()));
        let sequences: BTreeSet<Text> = texts.filter(|text| text[1] != 0).copied().collect();
        assert!(sequences.len() < 256, "a byte numbers the sequences");
        Sequences(sequences.into_iter().collect())
    }

    /// What stands for a scalar or a sequence in a table.
    pub fn number(&self, text: &Text) -> Option<u32> {
        match text[1] {
            0 => char::from_u32(text[0]).map(u32::from),
            _ => Some(FIRST_SEQUENCE + self.0.binary_search(text).ok()? as u32),
        }
    }

    /// The source that lists them.
    pub fn pack(&self) -> String {
        // One that is only read may start with something that has no number.
        let parts = |text: &Text| Some(sequence_parts(self.number(&split_last(text).0)?, split_last(text).1));
        let keys: Vec<_> = (0..).zip(&self.0).filter_map(|(number, text)| Some((number, parts(text)?))).collect();
        let place = |multiplier: u32| {
            let mut numbers = [u8::MAX; SEQUENCE_SLOTS];
            let mut claim = |&(number, key)| std::mem::replace(&mut numbers[sequence_slot(key, multiplier)], number);
            keys.iter().all(|key| claim(key) == u8::MAX).then_some((multiplier, numbers))
        };
        let mut multipliers = (1..1 << 24).map(|at: u32| at.wrapping_mul(0x9E37_79B9));
        let (multiplier, numbers) = multipliers.find_map(place).expect("some multiplier tells the sequences apart");
        let sequence = |text: &Text| {
            let spelt: String =
                text.iter().filter(|&&part| part != 0).filter_map(|&part| char::from_u32(part)).collect();
            assert!(spelt.len() <= 12, "{text:X?} is too long");
            let utf8: [u8; 12] = std::array::from_fn(|at| spelt.as_bytes().get(at).copied().unwrap_or(0));
            format!(
                "Sequence {{ scalars: {:?}, count: {}, utf8: {utf8:?}, utf8_length: {} }},\n",
                text.map(u32::to_le_bytes).as_flattened(),
                spelt.chars().count(),
                spelt.len(),
            )
        };
        let all_parts: [u64; 256] = std::array::from_fn(|at| self.0.get(at).and_then(parts).unwrap_or(u64::MAX));
        format!(
            "pub static SEQUENCES: [Sequence; {}] = [\n{}];\npub const SEQUENCE_MULTIPLIER: u32 = {multiplier};\n\
             pub static SEQUENCE_NUMBERS: [u8; {SEQUENCE_SLOTS}] = {numbers:?};\n\
             pub static SEQUENCE_PARTS: [u64; 256] = {all_parts:?};\n",
            self.0.len(),
            self.0.iter().map(sequence).collect::<String>()
        )
    }
}
