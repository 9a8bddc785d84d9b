//! Reads the mapping files of `data/maps`. `docs/architecture.md` gives their format.

use crate::{hex, read_words};
use std::collections::BTreeMap;
use std::ops::RangeInclusive;
use std::path::Path;

/// A character's bytes as a big-endian number. No code starts with a zero byte but NUL.
pub type Code = u32;
/// One scalar, or a sequence of up to four, padded with zeros.
pub type Text = [u32; 4];
/// A well-formed multibyte shape: the ranges that each of its bytes may be in.
pub type Form = Vec<Vec<(u8, u8)>>;

pub fn scalar(value: u32) -> Text {
    [value, 0, 0, 0]
}

pub fn bytes(code: Code) -> Vec<u8> {
    code.to_be_bytes()[(code.leading_zeros() as usize / 8).min(3)..].to_vec()
}

/// A side of RFC 1922's appendix.
#[derive(Clone, Copy, PartialEq)]
pub enum Side {
    Big5,
    Cns,
}

/// How much of a table's speed to give up for space.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Packing {
    #[default]
    Full,
    /// In a small build. It has no direct maps, and all that it adds to the scalars of a relative is rare.
    Small,
    /// Likewise, but nearly all its scalars are rare.
    Thin,
    /// No charset of the build reads it.
    Empty,
}

#[derive(Clone, Default)]
pub struct Mapping {
    pub decode: BTreeMap<Code, Text>,
    pub encode: BTreeMap<Text, Code>,
    /// GB 18030's ranges of four-byte codes: first code, first scalar, last scalar.
    pub ranges: Vec<[u32; 3]>,
    pub forms: Vec<Form>,
    pub shifted: bool,
    /// Whether to spend space on the fastest look-ups.
    pub direct: bool,
    pub packing: Packing,
    /// The mappings that lenient reading falls back on, in order.
    pub lenient: Vec<String>,
    /// The codes whose own meaning gives way to theirs.
    pub yields: Vec<RangeInclusive<Code>>,
    /// Whether it also reads the spare bytes from 0x80 to 0x9F, as C1 controls.
    pub controls: bool,
    /// Whether lenient reading takes KS X 1001's syllables of eight bytes.
    pub syllables: bool,
    /// Whether its sequences are keycaps and flags, which have an encoder of their own.
    pub emoji: bool,
    pub appendix: Option<Side>,
}

impl Mapping {
    pub fn add_forms(&mut self, forms: &[Form]) {
        for form in forms {
            if !self.forms.contains(form) {
                self.forms.push(form.clone());
            }
        }
    }

    pub fn is_well_formed(&self, code: Code) -> bool {
        let bytes = bytes(code);
        self.forms.iter().any(|form| form.len() == bytes.len() && form.iter().zip(&bytes).all(|(r, &b)| within(r, b)))
    }

    fn remove(&mut self, code: Code) {
        if let Some(text) = self.decode.remove(&code)
            && self.encode.get(&text) == Some(&code)
        {
            self.encode.remove(&text);
        }
    }

    fn assign(&mut self, first: &str, words: &[&str], both_ways: bool) {
        for (code, text) in (hex(first)..).zip(words.iter().flat_map(|word| texts(word))) {
            self.remove(code);
            self.decode.insert(code, text);
            if both_ways {
                self.encode.insert(text, code);
            }
        }
    }

    fn inherit(&mut self, base: &Mapping) {
        self.decode.extend(&base.decode);
        self.encode.extend(&base.encode);
        self.ranges.extend(&base.ranges);
        self.add_forms(&base.forms);
    }

    fn assign_codes(&mut self, first: &str, words: &[&str]) {
        let mut text = texts(first)[0];
        for word in words {
            let codes = if *word == "-" { vec![None] } else { span(word).map(Some).collect() };
            for code in codes {
                match code {
                    Some(code) => self.encode.insert(text, code),
                    None => self.encode.remove(&text),
                };
                text[0] += 1;
            }
        }
    }
}

pub fn within(ranges: &[(u8, u8)], byte: u8) -> bool {
    ranges.iter().any(|&(low, high)| (low..=high).contains(&byte))
}

fn span(word: &str) -> RangeInclusive<u32> {
    let (low, high) = word.split_once("..").unwrap_or((word, word));
    hex(low)..=hex(high)
}

fn texts(word: &str) -> Vec<Text> {
    if !word.contains('+') {
        return span(word).map(scalar).collect();
    }
    let mut text = [0; 4];
    for (at, part) in word.split('+').enumerate() {
        text[at] = hex(part);
    }
    vec![text]
}

fn form(positions: &[&str]) -> Form {
    let range = |range: &str| {
        let (low, high) = range.split_once('-').unwrap_or((range, range));
        (hex(low) as u8, hex(high) as u8)
    };
    positions.iter().map(|position| position.split(',').map(range).collect()).collect()
}

fn load(folder: &Path, name: &str, loaded: &mut BTreeMap<String, Mapping>) {
    if loaded.contains_key(name) {
        return;
    }
    let mut mapping = Mapping::default();
    for line in read_words(folder.join(format!("{name}.map"))) {
        match &line.iter().map(String::as_str).collect::<Vec<_>>()[..] {
            ["source", ..] => {}
            ["base", bases @ ..] => {
                for &base in bases {
                    load(folder, base, loaded);
                    mapping.inherit(&loaded[base]);
                }
            }
            ["form", positions @ ..] => mapping.add_forms(&[form(positions)]),
            ["direct"] => mapping.direct = true,
            ["shifted"] => mapping.shifted = true,
            ["lenient", ..] => mapping.lenient = line[1..].to_vec(),
            ["yield", codes @ ..] => mapping.yields = codes.iter().map(|word| span(word)).collect(),
            ["syllables"] => mapping.syllables = true,
            ["emoji"] => mapping.emoji = true,
            ["controls"] => mapping.controls = true,
            ["appendix", "big5"] => mapping.appendix = Some(Side::Big5),
            ["appendix", "cns"] => mapping.appendix = Some(Side::Cns),
            ["range", code, scalars] => mapping.ranges.push([hex(code), *span(scalars).start(), *span(scalars).end()]),
            ["remove", codes @ ..] => codes.iter().flat_map(|word| span(word)).for_each(|code| mapping.remove(code)),
            ["encode", first, codes @ ..] => mapping.assign_codes(first, codes),
            ["decode", first, words @ ..] => mapping.assign(first, words, false),
            [first, words @ ..] => mapping.assign(first, words, true),
            [] => unreachable!("blank lines are left out"),
        }
    }
    loaded.insert(name.to_owned(), mapping);
}

pub fn load_all(folder: &Path) -> BTreeMap<String, Mapping> {
    let mut loaded = BTreeMap::new();
    for entry in folder.read_dir().expect("data/maps exists") {
        if let Some(name) = entry.expect("data/maps is readable").file_name().to_string_lossy().strip_suffix(".map") {
            load(folder, name, &mut loaded);
        }
    }
    loaded
}
