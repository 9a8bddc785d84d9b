//! Packs the stand-ins of `//TRANSLIT` for `src/charset/translit.rs`.

use crate::pools::Pools;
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

pub fn pack(pools: &mut Pools) -> String {
    let (mut text, mut starts, mut source) = (String::new(), HashMap::new(), String::new());
    for name in ["jis", "gnu", "glibc"] {
        let mut index = BTreeMap::new();
        for line in read_words(format!("data/translit-{name}.txt")) {
            let start = *starts.entry(rule(&line[1..])).or_insert_with_key(|rule| {
                text += rule;
                text.len() - rule.len()
            });
            index.insert(hex(&line[0]), start as u32);
        }
        source += &format!("pub const {}_STAND_INS: Sparse = {};\n", name.to_uppercase(), pools.sparse(&index));
    }
    write("stand-ins.txt", text);
    source
}
