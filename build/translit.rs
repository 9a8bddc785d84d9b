//! Packs the stand-ins of `//TRANSLIT` for `src/charset/translit.rs` and `locale.rs`.

use crate::mapping::scalar;
use crate::pools::Pools;
use crate::views::Entry;
use crate::{hex, read_words, write};
use std::collections::{BTreeMap, HashMap};

/// The converter's staging buffer has room for this many scalars in place of one.
const LONGEST: usize = 20;

/// A rule is its stand-ins, and then a NUL. Each is two bytes and then UTF-8: the characters that it
/// needs but does not write, and its own. The first byte is one more than the length of both. The second
/// is one more than the length of the former, or 0 if there is only graphic ASCII to write.
fn rule(choices: &[String]) -> String {
    let text = |word: &str| -> String {
        let scalars = word.split('+').filter(|&part| part != "-");
        scalars.map(|part| char::from_u32(hex(part)).expect("a scalar")).collect()
    };
    let mut rule = String::new();
    for choice in choices {
        assert!(choice.split('+').count() <= LONGEST, "{choice} is too long");
        let (condition, own) = choice.split_once('?').unwrap_or(("-", choice));
        let (condition, own) = (text(condition), text(own));
        let is_plain = condition.is_empty() && own.bytes().all(|byte| matches!(byte, 0x20..0x7F));
        let length = |length: usize| char::from(i8::try_from(length).expect("a length is one byte of UTF-8") as u8);
        rule.extend([length(1 + condition.len() + own.len()), length(if is_plain { 0 } else { 1 + condition.len() })]);
        rule += &(condition + &own);
    }
    rule + "\0"
}

/// The text of all the rules, with equal ones kept once.
#[derive(Default)]
struct Rules {
    text: String,
    starts: HashMap<String, u32>,
}

impl Rules {
    /// Adds a line's rule. Returns its scalar, and where it starts.
    fn add(&mut self, line: &[String]) -> (u32, u32) {
        let start = self.starts.entry(rule(&line[1..])).or_insert_with_key(|rule| {
            self.text += rule;
            (self.text.len() - rule.len()) as u32
        });
        (hex(&line[0]), *start)
    }
}

pub fn pack(entries: &[Entry], pools: &mut Pools) -> String {
    let (mut rules, mut source) = (Rules::default(), String::new());
    for name in ["jis", "gnu", "glibc"] {
        let index = read_words(format!("data/translit-{name}.txt")).iter().map(|line| rules.add(line)).collect();
        source += &format!("pub const {}_STAND_INS: Sparse = {};\n", name.to_uppercase(), pools.sparse(&index));
    }
    write("locales.rs", pack_locales(&mut rules, entries));
    write("stand-ins.txt", rules.text);
    source
}

/// Whether some charset of the build may lack a scalar and have its stand-in. ISO 2022 has only some of the planes of
/// four-byte codes, so such a code counts for the stand-in alone.
fn serves(entries: &[Entry], lacking: u32, stand_in: u32) -> bool {
    entries.iter().map(|entry| &entry.mapping.encode).any(|codes| {
        codes.contains_key(&scalar(stand_in)) && codes.get(&scalar(lacking)).is_none_or(|&code| code > 0xFF_FFFF)
    })
}

/// Locales are numbered by their section of the file, from 1.
fn pack_locales(rules: &mut Rules, entries: &[Entry]) -> String {
    let (mut numbers, mut index, mut variants) = (BTreeMap::new(), Vec::new(), Vec::new());
    let mut sections = vec![(0, 0, "None")];
    for line in read_words("data/translit-locales.txt") {
        let next = u8::try_from(sections.len()).expect("a byte numbers the sections");
        let (_, end, script) = sections.last_mut().expect("there is the empty one");
        match line[0].as_str() {
            "locales" => {
                numbers.extend(line[1..].iter().map(|name| (name.clone(), next)));
                sections.push((index.len(), index.len(), "None"));
            }
            "hangul" => *script = "Hangul",
            "variants" => *script = "Variants",
            first if *script == "Variants" => {
                let choices =
                    line[1..].iter().map(|choice| hex(choice)).filter(|&choice| serves(entries, hex(first), choice));
                variants.extend(choices.map(|choice| [hex(first), choice]));
            }
            _ => {
                index.push(rules.add(&line));
                *end += 1;
            }
        }
    }
    assert!(
        variants.is_sorted_by_key(|pair| pair[0])
            && sections.iter().all(|&(start, end, _)| index[start..end].is_sorted())
    );
    let (mut text, mut names) = (String::new(), Vec::new());
    for (name, number) in numbers {
        names.push((text.len(), name.len(), number));
        text += &name;
    }
    let section = |(start, end, script): &(usize, usize, &str)| format!("({start}..{end}, Script::{script})");
    format!(
        "static NAME_TEXT: &[u8] = b{text:?};\nstatic NAMES: [(u16, u8, u8); {}] = {names:?};\n\
         static SECTIONS: [(Range<u16>, Script); {}] = [{}];\nstatic INDEX: [(u32, u32); {}] = {index:?};\n\
         static VARIANTS: [[u16; 2]; {}] = {variants:?};\n",
        names.len(),
        sections.len(),
        Vec::from_iter(sections.iter().map(section)).join(", "),
        index.len(),
        variants.len(),
    )
}
