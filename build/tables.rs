//! Turns each mapping into a `Table` of `src/charset/table.rs`.

use crate::layout::{FIRST_SEQUENCE, INVALID, hint_for, ordinal};
use crate::mapping::{Code, Mapping, Text, bytes, scalar, within};
use crate::pools::{Pools, find_or_append};
use crate::views::Entry;
use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;

/// The constant that names a file's table.
pub fn identifier(name: &str) -> String {
    name.replace(['-', '.'], "_")
}

pub fn pack(entries: &[Entry], pools: &mut Pools) -> String {
    let texts = entries.iter().flat_map(|entry| entry.mapping.decode.values().chain(entry.mapping.encode.keys()));
    let sequences = texts.filter(|text| text[1] != 0).copied().collect::<BTreeSet<Text>>().into_iter().collect();
    let mut packer = Packer { pools, sequences, ranges: Vec::new(), hints: Vec::new(), lenders: Vec::new() };
    let (mut tables, mut ids) = (String::new(), String::new());
    // Rows are shared only with near neighbours in the pool, so pack like with like, the smaller first.
    let mut order: Vec<usize> = (0..entries.len()).collect();
    order.sort_by_key(|&at| {
        (kinship(&entries[at].mapping), !entries[at].mapping.direct, entries[at].mapping.encode.len())
    });
    let fields: BTreeMap<usize, String> =
        order.into_iter().map(|at| (at, packer.fields(&entries[at].mapping))).collect();
    for (at, entry) in entries.iter().enumerate() {
        writeln!(tables, "Table {{ {}, views: {:?} }},", fields[&at], entry.views).unwrap();
        if let Some(name) = &entry.name {
            writeln!(ids, "pub const {}: super::TableId = super::TableId({at});", identifier(name)).unwrap();
        }
    }
    let Packer { sequences, mut ranges, hints, .. } = packer;
    assert!(ranges.len() <= 256, "a byte numbers the ranges");
    ranges.resize(256, [u32::MAX, u32::MAX, 0]);
    assert!(!sequences.as_flattened().iter().any(|part| matches!(part, 1..0x80)), "a sequence has ASCII");
    let widen = |part: &u32| u64::from(u16::try_from(*part).expect("a sequence lies in the BMP"));
    let sequences: Vec<u64> =
        sequences.iter().map(|text| text.iter().fold(0, |word, part| word << 16 | widen(part))).collect();
    format!(
        "pub static TABLES: [Table; {}] = [\n{tables}];\n\
         #[allow(dead_code, reason = \"some tables are only the bases of others\")]\npub mod id {{\n{ids}}}\n\
         pub static SEQUENCES: [u64; {}] = {sequences:?};\n\
         pub static RANGES: [[u32; 3]; 256] = {ranges:?};\n\
         pub static RANGE_HINTS: [[[u8; 2]; {}]; {}] = {hints:?};\n",
        entries.len(),
        sequences.len(),
        hint_for(u32::MAX) + 1,
        hints.len()
    )
}

/// Charsets of one family have the same code for U+4E00.
fn kinship(mapping: &Mapping) -> Option<Code> {
    mapping.encode.get(&scalar(0x4E00)).copied()
}

struct Packer<'a> {
    pools: &'a mut Pools,
    sequences: Vec<Text>,
    ranges: Vec<[u32; 3]>,
    hints: Vec<Vec<[u8; 2]>>,
    /// The large maps of scalars so far, each with its expression.
    lenders: Vec<(BTreeMap<u16, u16>, String)>,
}

impl Packer<'_> {
    fn number(&self, text: &Text) -> u32 {
        match text[1] {
            0 => char::from_u32(text[0]).expect("a table has only scalars").into(),
            _ => FIRST_SEQUENCE + self.sequences.binary_search(text).expect("every sequence is listed") as u32,
        }
    }

    fn fields(&mut self, mapping: &Mapping) -> String {
        let (composed, joined) = (code_prefixes(mapping), text_prefixes(mapping));
        let kind = match mapping {
            Mapping { shifted: true, .. } => "Shifted",
            _ if !composed.is_empty() => "Composing",
            _ if mapping.forms.is_empty() => "SingleByte",
            _ => "Multibyte",
        };
        assert!(!mapping.shifted || mapping.decode.range(0x0E..=0x0F).next().is_none(), "a shift is no character");
        assert!(joined.is_empty() || mapping.ranges.is_empty(), "a mapping has both sequences and ranges");
        let set = |keys: Vec<u32>| keys.into_iter().map(|key| (key, 0)).collect();
        let odd_ascii = odd_ascii(mapping);
        let joined_numbers = joined.iter().map(|text| self.number(text)).collect();
        format!(
            "kind: Kind::{kind}, {}, {}, {}, {}, code_prefixes: {}, text_prefixes: {}, \
             odd_ascii: {odd_ascii:?}, is_ascii_below: {}",
            self.decoding(mapping),
            self.encoding(mapping, &joined),
            self.forms(mapping, &composed),
            self.ranges(mapping),
            self.pools.sparse(&set(composed.into_iter().collect())),
            self.pools.sparse(&set(joined_numbers)),
            odd_ascii == Some([0x80; 3]),
        )
    }

    fn decoding(&mut self, mapping: &Mapping) -> String {
        let (mut singles, mut pairs, mut others) = ([INVALID; 256], BTreeMap::new(), BTreeMap::new());
        for form in &mapping.forms {
            for lead in (0..=255).filter(|&byte| within(&form[0], byte)).map(usize::from) {
                singles[lead] = singles[lead].max(INVALID + form.len() as u16);
            }
        }
        for (&code, text) in &mapping.decode {
            // The strides rely on this.
            assert!(mapping.forms.is_empty() || code < 0x100 || mapping.is_well_formed(code), "{code:X} fits no form");
            match (code, unit(text)) {
                (..0x100, Some(unit @ ..INVALID)) if singles[code as usize] == INVALID => singles[code as usize] = unit,
                (..0x100, _) => {
                    singles[code as usize] = singles[code as usize].max(INVALID + 1);
                    others.insert(code, self.number(text));
                }
                (0x100..0x10000, Some(unit @ ..INVALID)) if mapping.shifted || mapping.is_well_formed(code) => {
                    pairs.insert(code as u16, unit);
                }
                _ => drop(others.insert(code, self.number(text))),
            }
        }
        let (singles, pairs) = (self.pools.page(singles), self.pools.dense(&pairs, false, mapping.direct));
        let has_short = others.range(..0x10000).next().is_some();
        let planes = self.pools.planes(split_off_planes(&mut others));
        format!(
            "singles: {singles}, pairs: {pairs}, planes: {planes}, other_codes: {}, \
             has_rare_short_codes: {has_short}",
            self.pools.sparse(&others)
        )
    }

    fn encoding(&mut self, mapping: &Mapping, joined: &BTreeSet<Text>) -> String {
        let (mut short, mut others) = (BTreeMap::new(), BTreeMap::new());
        for (text, &code) in &mapping.encode {
            match (unit(text), u16::try_from(in_memory(code))) {
                (Some(0), Ok(0)) => {}
                (Some(unit), Ok(code @ 1..)) if !joined.contains(text) => drop(short.insert(unit, code)),
                _ => drop(others.insert(self.number(text), code)),
            }
        }
        let rare =
            if mapping.shifted { split_off_thin_rows(&mut short) } else { self.pools.split_off_additions(&mut short) };
        others.extend(rare.into_keys().map(|unit| (unit.into(), mapping.encode[&scalar(unit.into())])));
        let (scalars, borrowed) = (self.pools.dense(&short, true, mapping.direct), self.borrowed(&others));
        if short.len() > 1000 {
            self.lenders.push((short, scalars.clone()));
        }
        let mut others = self.pools.sparse(&others);
        if !mapping.ranges.is_empty() {
            others = format!("Sparse {{ blocks: u32::MAX, ..{others} }}");
        }
        format!(
            "scalars: {scalars}, borrowed: {borrowed}, other_scalars: {others}, has_nul: {}, utf8_leads: {}",
            mapping.encode.get(&scalar(0)) == Some(&0),
            utf8_leads(mapping)
        )
    }

    /// An earlier table's map of scalars, if each of its codes is one of these after the same prefix.
    fn borrowed(&self, codes: &BTreeMap<u32, Code>) -> String {
        let borrow = |(lent, cells): &(BTreeMap<u16, u16>, String)| {
            let prefix = codes.get(&(*lent.keys().next()?).into())? >> 16;
            let agrees = |(&unit, code): (&u16, &u16)| {
                codes.get(&unit.into()) == Some(&(prefix << 16 | u32::from(code.swap_bytes())))
            };
            (prefix != 0 && lent.iter().all(agrees)).then(|| {
                let (prefix, shift) = (in_memory(prefix), 8 * bytes(prefix).len());
                format!("Some(Borrowed {{ prefix: {prefix}, shift: {shift}, cells: {cells} }})")
            })
        };
        self.lenders.iter().find_map(borrow).unwrap_or("None".into())
    }

    /// Bit `4 * form + position` of a byte's class says that it may stand there.
    fn forms(&mut self, mapping: &Mapping, composed: &BTreeSet<Code>) -> String {
        let forms = &mapping.forms;
        assert!(forms.len() <= 4, "a mapping has at most four forms");
        let (mut classes, mut ends) = ([0; 256], 0u16);
        for (at, form) in forms.iter().enumerate() {
            ends |= 1 << (4 * at + form.len() - 1);
            for (position, ranges) in form.iter().enumerate() {
                for byte in (0..=255).filter(|&byte| within(ranges, byte)) {
                    classes[usize::from(byte)] |= 1 << (4 * at + position);
                }
            }
        }
        // A table that composes has no forms. Its bits are for the first two bytes of its longer codes.
        for &code in mapping.decode.keys().filter(|&&code| composed.contains(&(code >> 8))) {
            assert!(code & 0x80 != 0, "{code:X} ends in ASCII, which the strides copy");
            if code >> 16 == 0 {
                classes[code as usize >> 8] |= 1;
                classes[code as usize & 0xFF] |= 2;
            }
        }
        format!("classes: {}, form_ends: {ends}", self.pools.page(classes))
    }

    /// See `src/charset/ranges.rs`.
    fn ranges(&mut self, mapping: &Mapping) -> String {
        if mapping.ranges.is_empty() {
            return "ranges: None".into();
        }
        let is_sorted = mapping.ranges.is_sorted_by(|a, b| a[0] < b[0] && a[2] < b[1]);
        assert!(is_sorted, "ranges ascend in both code and scalar");
        let runs = mapping.ranges.iter().map(|&[code, first, last]| [ordinal(code), first, last - first + 1]);
        let own: Vec<[u32; 3]> = runs.chain([[u32::MAX, u32::MAX, 0]]).collect();
        let covers = |key: u32, kind: usize| own.iter().any(|range| key.wrapping_sub(range[kind]) < range[2]);
        assert!(
            !mapping.decode.range(0x100_0000..).any(|(&code, _)| covers(ordinal(code), 0)),
            "a range has a listed code"
        );
        assert!(
            !mapping.encode.iter().any(|(text, &code)| code > 0xFFFF && covers(text[0], 1)),
            "a range has a listed scalar"
        );
        let start = find_or_append(&mut self.ranges, &own);
        let hint = |key: u32, kind: usize| {
            u8::try_from(start + own.partition_point(|range| range[kind] + range[2] <= key))
                .expect("at most 256 ranges")
        };
        let firsts = (0..=0x1_0000).filter(|&key| key == 0 || hint_for(key) != hint_for(key - 1));
        let hints = firsts.map(|key| [hint(key, 0), hint(key, 1)]).collect();
        format!("ranges: Some(Ranges {{ hints: {} }})", find_or_append(&mut self.hints, &[hints]))
    }
}

/// The text, if it is one scalar of the BMP.
fn unit(text: &Text) -> Option<u16> {
    text[0].try_into().ok().filter(|_| text[1] == 0)
}

/// A code's bytes as a little-endian number.
fn in_memory(code: Code) -> u32 {
    bytes(code).iter().rev().fold(0, |word, &byte| word << 8 | u32::from(byte))
}

/// See `Table::utf8_leads`.
fn utf8_leads(mapping: &Mapping) -> u64 {
    let lead = |text: &Text| char::from_u32(text[0])?.to_string().bytes().next()?.checked_sub(0xC0);
    mapping.encode.keys().filter_map(lead).fold(0, |leads, lead| leads | 1 << lead)
}

/// Moves out the rows past the first that a `Sparse` map holds in less space. It is for charsets with no kernel.
fn split_off_thin_rows(entries: &mut BTreeMap<u16, u16>) -> BTreeMap<u16, u16> {
    let mut counts = [0; 256];
    entries.keys().for_each(|&key| counts[usize::from(key >> 8)] += 1);
    entries.extract_if(0x100.., |&key, _| counts[usize::from(key >> 8)] < 128).collect()
}

/// Moves out the codes of several bytes that a `Plane` can hold, for each prefix that has enough to fill rows.
fn split_off_planes(codes: &mut BTreeMap<Code, u32>) -> BTreeMap<u16, BTreeMap<u16, u32>> {
    let mut planes: BTreeMap<u16, BTreeMap<u16, u32>> = BTreeMap::new();
    for (&code, &text) in codes.range(0x100..).filter(|&(_, &text)| text as u16 != 0 && matches!(text >> 16, 0 | 2)) {
        planes.entry((code >> 16) as u16).or_default().insert(code as u16, text);
    }
    planes.retain(|_, plane| plane.len() > 40);
    codes
        .retain(|&code, _| !planes.get(&((code >> 16) as u16)).is_some_and(|plane| plane.contains_key(&(code as u16))));
    planes
}

/// The codes that a decoder must hold back, because the next byte may make them another character.
fn code_prefixes(mapping: &Mapping) -> BTreeSet<Code> {
    let composed =
        mapping.decode.keys().filter(|&&code| code > 0xFF && !mapping.shifted && !mapping.is_well_formed(code));
    let prefixes: BTreeSet<Code> = composed.map(|code| code >> 8).collect();
    if let Some(code) = prefixes.iter().find(|code| !mapping.decode.contains_key(code) || !mapping.forms.is_empty()) {
        panic!("a code that starts with {code:X} fits no `form` line");
    }
    prefixes
}

/// Likewise, the scalars and sequences that an encoder must hold back.
fn text_prefixes(mapping: &Mapping) -> BTreeSet<Text> {
    let without_last = |text: &Text| {
        let mut prefix = *text;
        prefix[text.iter().rposition(|&part| part != 0).expect("a sequence")] = 0;
        assert!(mapping.encode.contains_key(&prefix), "{prefix:X?} starts a sequence, so it needs a code of its own");
        prefix
    };
    mapping.encode.keys().filter(|text| text[1] != 0).map(without_last).collect()
}

fn is_identity(mapping: &Mapping, byte: u32) -> bool {
    mapping.decode.get(&byte) == Some(&scalar(byte)) && mapping.encode.get(&scalar(byte)) == Some(&byte)
}

/// The bytes below 0x80 that are not plain ASCII, padded with 0x80, if there are at most three.
fn odd_ascii(mapping: &Mapping) -> Option<[u32; 3]> {
    let mut odd = (0..0x80).filter(|&byte| !is_identity(mapping, byte));
    let first = [(); 3].map(|()| odd.next().unwrap_or(0x80));
    odd.next().is_none().then_some(first)
}
