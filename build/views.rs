//! Derives the other views of a mapping: the lenient one, and the one for RFC 1922's appendix.
//!
//! Each is a whole table, so it costs nothing at run time; shared pages keep it small.

use crate::layout::HANGUL_FILLER;
use crate::mapping::{Code, Mapping, Packing, Side, Text, bytes, scalar, within};
use crate::{hex, read_words};
use std::collections::BTreeMap;

pub struct Entry {
    /// The file's name; a derived view has none.
    pub name: Option<String>,
    pub mapping: Mapping,
    /// Positions in the list: plain, lenient, appendix, and both.
    pub views: [usize; 4],
}

/// The sets of ISO 2022 that get a table of their own, for speed: its name, its source, and their codes' prefix there.
const PLANES: [(&str, &str, Code); 3] =
    [("CNS-PLANE-1", "EUC-TW", 0), ("CNS-PLANE-2", "EUC-TW", 0x8EA2), ("JIS_X0212-PLANE", "JIS_X0212", 0x8F)];

pub fn derive(files: BTreeMap<String, Mapping>, tables: &BTreeMap<String, Packing>) -> Vec<Entry> {
    let appendix = appendix_cells(&files["EUC-TW"]);
    let mut entries = Vec::new();
    let empty = Mapping::default();
    for (name, &packing) in tables {
        let as_plane = PLANES.iter().find(|(plane, ..)| plane == name);
        let (file, prefix) = as_plane.map_or((name.as_str(), None), |&(_, file, prefix)| (file, Some(prefix)));
        let whole = files.get(file).unwrap_or_else(|| panic!("data/maps has no {file}.map"));
        let (first, plain) = (entries.len(), if packing != Packing::Empty { whole } else { &empty });
        let mut variants = vec![Mapping { syllables: false, ..plain.clone() }];
        if !plain.lenient.is_empty() || plain.controls || plain.syllables {
            variants.push(lenient(plain, &files));
        }
        let mut views = [first, first + variants.len() - 1].repeat(2);
        if let Some(side) = plain.appendix {
            views[2] += variants.len();
            views[3] += variants.len();
            variants.extend(variants.clone().into_iter().map(|mapping| bridged(mapping, side, &appendix)));
        }
        if let Some(prefix) = prefix {
            variants = variants.iter().map(|whole| plane(whole, prefix)).collect();
        }
        for mapping in &mut variants {
            if name == "EUC-TW" && packing == Packing::Thin {
                keep_planes_3_to_7(mapping);
            }
            (mapping.direct, mapping.packing) = (mapping.direct && packing == Packing::Full, packing);
        }
        let views = views.try_into().expect("four views");
        let names = [Some(name.to_owned()), None, None, None];
        entries.extend(variants.into_iter().zip(names).map(|(mapping, name)| Entry { name, mapping, views }));
    }
    entries
}

/// Leaves of EUC-TW only what ISO-2022-CN-EXT reads there. The first two planes have tables of their own.
fn keep_planes_3_to_7(mapping: &mut Mapping) {
    let is_kept = |code: &Code| (0x8EA3..=0x8EA7).contains(&(code >> 16));
    mapping.decode.retain(|code, _| is_kept(code));
    mapping.encode.retain(|_, code| is_kept(code));
}

/// The codes that are this prefix and two bytes, without the prefix.
fn plane(whole: &Mapping, prefix: Code) -> Mapping {
    let strip = |code: Code| (code >> 16 == prefix && code > 0xFF).then_some(code & 0xFFFF);
    Mapping {
        decode: whole.decode.iter().filter_map(|(&code, &text)| Some((strip(code)?, text))).collect(),
        encode: whole.encode.iter().filter_map(|(&text, &code)| Some((text, strip(code)?))).collect(),
        forms: vec![vec![vec![(0xA1, 0xFE)]; 2]],
        ..Mapping::default()
    }
}

/// Fills what `strict` lacks from its supersets. Only its C1 controls and its `yield` codes give way.
fn lenient(strict: &Mapping, files: &BTreeMap<String, Mapping>) -> Mapping {
    let mut merged = Mapping { direct: false, ..strict.clone() };
    let is_c1 = |code: &Code, text: &Text| (0x80..0xA0).contains(code) && *text == scalar(*code);
    let is_private = |text: &Text| (0xE000..0xF900).contains(&text[0]);
    let mut wider: BTreeMap<Code, Text> = BTreeMap::new();
    for superset in strict.lenient.iter().map(|name| &files[name]) {
        merged.add_forms(&superset.forms);
        if merged.ranges.is_empty() {
            merged.ranges = superset.ranges.clone();
        }
        for (&code, text) in superset.decode.iter().filter(|(code, text)| !is_c1(code, text)) {
            let known = wider.entry(code).or_insert(*text);
            // A vendor's real character outranks another vendor's user-defined cell.
            if is_private(known) && !is_private(text) {
                *known = *text;
            }
        }
    }
    let gives_way = |code: &Code| {
        strict
            .decode
            .get(code)
            .is_none_or(|text| is_c1(code, text) || strict.yields.iter().any(|span| span.contains(code)))
    };
    merged.decode.extend(wider.into_iter().filter(|(code, _)| gives_way(code)));
    for byte in (0x80..0xA0).filter(|&byte| strict.controls && !merged.forms.iter().any(|form| within(&form[0], byte)))
    {
        merged.decode.entry(byte.into()).or_insert(scalar(byte.into()));
    }
    // A kernel must stop at the filler that starts a syllable, so only `src/codec/syllables.rs` knows it.
    if strict.syllables {
        merged.decode.remove(&u16::from_be_bytes(HANGUL_FILLER).into());
    }
    merged
}

/// A character of the appendix, and the scalar that carries it from one side to the other.
struct Cell {
    big5: Code,
    cns: Code,
    pivot: Text,
}

fn appendix_cells(cns: &Mapping) -> Vec<Cell> {
    let mut cells = Vec::new();
    for line in read_words("data/big5-cns.txt") {
        let [first, last, plane, start] = [0, 1, 2, 3].map(|at| hex(&line[at]));
        let codes = (first..=last).filter(|&code| within(&[(0x40, 0x7E), (0xA1, 0xFE)], code as u8));
        for (big5, cell) in codes.zip((start..).filter(|&code| within(&[(0x21, 0x7E)], code as u8))) {
            let code = cell | 0x8080 | if plane == 1 { 0 } else { (0x8EA0 + plane) << 16 };
            // A cell that Unicode lacks, or unifies with another, travels in private-use plane 16.
            let own = cns.decode.get(&code).filter(|text| cns.encode.get(*text) == Some(&code));
            cells.push(Cell { big5, cns: code, pivot: own.copied().unwrap_or(scalar(0x10_0000 + big5)) });
        }
    }
    cells
}

fn bridged(mut mapping: Mapping, side: Side, appendix: &[Cell]) -> Mapping {
    // In reverse, so that the first of two duplicates is the one that is written.
    for cell in appendix.iter().rev() {
        let code = if side == Side::Big5 { cell.big5 } else { cell.cns };
        assert!(mapping.is_well_formed(code), "{:02X?} is no code of its side of the appendix", bytes(code));
        mapping.decode.insert(code, cell.pivot);
        mapping.encode.insert(cell.pivot, code);
    }
    // What the vendor had in a cell that the appendix now fills must not be written there.
    let taken: BTreeMap<Code, Text> = appendix.iter().map(|cell| (cell.big5, cell.pivot)).collect();
    let is_displaced = |text: &Text, code: &Code| *code > 0xC67E && taken.get(code).is_some_and(|pivot| pivot != text);
    if side == Side::Big5 {
        mapping.encode.retain(|text, code| !(*code < 0xC940 && is_displaced(text, code)));
    }
    mapping
}
