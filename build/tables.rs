//! Turns each mapping into a `Table` of `src/charset/table.rs`.

use crate::layout::{INVALID, is_sequence};
use crate::mapping::{Code, Mapping, Packing, Text, scalar, within};
use crate::pools::Pools;
use crate::ranges;
use crate::sequences::{Sequences, split_last};
use crate::sorting::{
    SecondPlane, in_memory, split_off_far_pairs, split_off_planes, split_off_rare, split_scalars, unit,
};
use crate::views::Entry;
use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;

/// The constant that names a file's table.
pub fn identifier(name: &str) -> String {
    name.replace(['-', '.'], "_")
}

pub fn pack(entries: &[Entry], pools: &mut Pools) -> String {
    let sequences = Sequences::of(entries.iter().map(|entry| &entry.mapping));
    let small = entries.iter().map(|entry| &entry.mapping).filter(|mapping| kinship(mapping).is_none());
    let small = small.filter(|mapping| mapping.packing == Packing::Full || mapping.forms.is_empty());
    pools.prepare(&Vec::from_iter(small.map(|mapping| split_scalars(mapping).0)));
    let mut known = BTreeMap::new();
    let second_planes = Vec::from_iter(entries.iter().map(|entry| SecondPlane::of(&entry.mapping, &mut known, pools)));
    let mut packer = Packer { pools, sequences };
    let (mut tables, mut ids) = (String::new(), String::new());
    // Rows are shared only with near neighbours in the pool, so pack like with like, the smaller first.
    let mut order: Vec<usize> = (0..entries.len()).collect();
    order.sort_by_key(|&at| {
        (kinship(&entries[at].mapping), !entries[at].mapping.direct, entries[at].mapping.encode.len())
    });
    let fields: BTreeMap<usize, String> =
        order.into_iter().map(|at| (at, packer.fields(&entries[at].mapping, &second_planes[at]))).collect();
    for (at, entry) in entries.iter().enumerate() {
        writeln!(tables, "Table {{ {}, views: {:?} }},", fields[&at], entry.views).unwrap();
        if let Some(name) = &entry.name {
            writeln!(ids, "pub const {}: super::TableId = super::TableId({at});", identifier(name)).unwrap();
        }
    }
    let Packer { pools, sequences } = packer;
    let ranges = ranges::pack(entries.iter().map(|entry| &entry.mapping), pools);
    format!(
        "pub static TABLES: [Table; {}] = [\n{tables}];\n\
         #[allow(dead_code, reason = \"some tables are only the bases of others\")]\npub mod id {{\n{ids}}}\n\
         pub const RANGES: Ranges = {ranges};\n{}",
        entries.len(),
        sequences.pack(),
    )
}

/// Charsets of one family have the same code for U+4E00.
fn kinship(mapping: &Mapping) -> Option<Code> {
    mapping.encode.get(&scalar(0x4E00)).copied()
}

struct Packer<'a> {
    pools: &'a mut Pools,
    sequences: Sequences,
}

impl Packer<'_> {
    fn number(&self, text: &Text) -> u32 {
        self.sequences.number(text).expect("a table has only scalars and listed sequences")
    }

    fn fields(&mut self, mapping: &Mapping, second: &SecondPlane) -> String {
        let (composed, joined) = (code_prefixes(mapping), text_prefixes(mapping));
        let kind = match mapping {
            Mapping { shifted: true, .. } => "Shifted",
            _ if !composed.is_empty() => "Composing",
            _ if mapping.forms.is_empty() => "SingleByte",
            _ => "Multibyte",
        };
        assert!(!mapping.shifted || mapping.decode.range(0x0E..=0x0F).next().is_none(), "a shift is no character");
        let odd_ascii = odd_ascii(mapping);
        format!(
            "kind: Kind::{kind}, {}, {}, {}, has_ranges: {}, code_prefixes: {}, joins: {}, has_emoji: {}, has_syllables: {}, \
             odd_ascii: {odd_ascii:?}, odd_pattern: {:?}, is_ascii_below: {}",
            self.decoding(mapping, !composed.is_empty()),
            self.encoding(mapping, second),
            self.forms(mapping, !composed.is_empty()),
            !mapping.ranges.is_empty(),
            self.pools.sparse(&composed.into_iter().map(|code| (code, 0)).collect()),
            self.joins(mapping, &joined),
            mapping.emoji,
            mapping.syllables,
            odd_ascii.map_or([0; 2], pattern),
            odd_ascii == Some([0x80; 3]),
        )
    }

    fn decoding(&mut self, mapping: &Mapping, composes: bool) -> String {
        let (mut singles, mut pairs, mut others) = ([INVALID; 256], BTreeMap::new(), BTreeMap::new());
        for form in &mapping.forms {
            for lead in (0..=255).filter(|&byte| within(&form[0], byte)).map(usize::from) {
                singles[lead] = singles[lead].max(INVALID + form.len() as u16);
            }
        }
        for (&code, text) in &mapping.decode {
            // The plain step looks a pair up before it checks the shape.
            assert!(mapping.forms.is_empty() || code < 0x100 || mapping.is_well_formed(code), "{code:X} fits no form");
            // No kernel reads a table that composes, so its cells may hold sequences.
            match (code, if composes { self.number(text).try_into().ok() } else { unit(text) }) {
                (..0x100, Some(unit @ ..INVALID)) if singles[code as usize] == INVALID => singles[code as usize] = unit,
                (..0x100, _) => {
                    singles[code as usize] = singles[code as usize].max(INVALID + 1);
                    others.insert(code, self.number(text));
                }
                (0x100..0x10000, Some(unit @ ..INVALID))
                    if mapping.shifted || composes || mapping.is_well_formed(code) =>
                {
                    pairs.insert(code as u16, unit);
                }
                _ => drop(others.insert(code, self.number(text))),
            }
        }
        let (singles, pairs) = (self.pools.page(singles), self.pools.dense(&pairs, false, mapping.direct));
        let planes = self.pools.planes(&split_off_planes(mapping, &mut others));
        let far_pairs = self.pools.dense(&split_off_far_pairs(mapping, &mut others), false, false);
        format!(
            "singles: {singles}, pairs: {pairs}, far_pairs: {far_pairs}, planes: {planes}, other_codes: {}",
            self.pools.sparse(&others)
        )
    }

    fn encoding(&mut self, mapping: &Mapping, second: &SecondPlane) -> String {
        let (mut short, others) = split_scalars(mapping);
        let mut others: BTreeMap<u32, u32> = others.iter().map(|(text, code)| (self.number(text), *code)).collect();
        others.retain(|&text, _| !second.has(text));
        let rare = split_off_rare(mapping, &mut short, self.pools);
        others.extend(rare.into_iter().map(|(unit, code)| (u32::from(unit), u32::from(code))));
        let scalars = self.pools.dense(&short, true, mapping.direct);
        let mut others = self.pools.sparse(&others);
        if !mapping.ranges.is_empty() || second.prefix != 0 {
            others = format!("Sparse {{ blocks: u32::MAX, ..{others} }}");
        }
        format!(
            "scalars: {scalars}, second_plane: {}, second_prefix: {}, other_scalars: {others}, has_nul: {}",
            second.map,
            second.prefix,
            mapping.encode.get(&scalar(0)) == Some(&0),
        )
    }

    fn joins(&mut self, mapping: &Mapping, joined: &BTreeSet<Text>) -> String {
        if joined.is_empty() {
            return "None".into();
        }
        let (firsts, beginnings): (Vec<u32>, Vec<u32>) =
            joined.iter().map(|text| self.number(text)).partition(|&number| !is_sequence(number));
        let [firsts, beginnings] = [firsts, beginnings].map(|set| self.pools.handful(set.into_iter()));
        let texts = mapping.encode.iter().filter(|(text, _)| text[1] != 0 || joined.contains(*text));
        let entries = texts.map(|(text, &code)| (text[1] != 0, self.number(text) as u8, in_memory(code)));
        let entries = Vec::from_iter(entries);
        let [of_firsts, of_sequences] = [false, true].map(|wanted| {
            self.pools.wide_page(entries.iter().filter(|entry| entry.0 == wanted).map(|&(_, at, code)| (at, code)))
        });
        format!("Some(Joins {{ firsts: {firsts}, beginnings: {beginnings}, codes: [{of_firsts}, {of_sequences}] }})")
    }

    /// Bit `4 * form + position` of a byte's class says that it may stand there. A table that composes has no
    /// forms, and gives position 1 to each byte that can extend a code.
    fn forms(&mut self, mapping: &Mapping, composes: bool) -> String {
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
        for code in mapping.decode.keys().filter(|&&code| composes && code > 0xFF) {
            classes[*code as usize % 256] |= 1 << 1;
        }
        format!("classes: {}, form_ends: {ends}", self.pools.page(classes))
    }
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
        assert!(text.iter().all(|part| matches!(part, 0 | 0x80..=0xFFFF)), "{text:X?} has ASCII, or leaves the BMP");
        let (prefix, _) = split_last(text);
        assert!(mapping.encode.contains_key(&prefix), "{prefix:X?} starts a sequence, so it needs a code of its own");
        prefix
    };
    mapping.encode.keys().filter(|text| text[1] != 0 && !mapping.emoji).map(without_last).collect()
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

/// See `Table::odd_pattern`.
fn pattern(odd: [u32; 3]) -> [u32; 2] {
    let mask = odd.iter().filter(|&&byte| byte < 0x80).fold(0xFF, |mask, byte| mask & !(byte ^ odd[0]));
    [mask, odd[0] & mask]
}
