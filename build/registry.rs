//! Packs `data/charsets.txt` for `src/names/registry.rs`.

use crate::{key, read_words, tables, write};
use std::collections::BTreeMap;
use std::fmt::Write;

const SLOTS: usize = 4096;
const DIALECTS: [&str; 2] = ["gnu", "glibc"];

/// `@NAME` is a constant of `src/codec/scheme.rs`; anything else names a file of `data/maps`.
fn scheme(word: &str) -> String {
    match word.strip_prefix('@') {
        Some(constant) => format!("Scheme::{constant}"),
        None => format!("Scheme::Table(id::{})", tables::identifier(word)),
    }
}

pub fn pack() -> String {
    let (mut text, mut schemes, mut starts) = (String::new(), String::new(), vec![0]);
    let mut meanings: BTreeMap<Vec<u8>, [Option<String>; 2]> = BTreeMap::new();
    let lines = read_words("data/charsets.txt");
    assert!(lines[0][0] == "US-ASCII" && lines[1][0] == "UTF-8", "the code names these two by position");
    for (at, line) in lines.iter().enumerate() {
        assert!(line.len() <= 33, "iconvlist has room for 32 names of a charset");
        for word in line[..1].iter().chain(&line[2..]) {
            let (name, only) = word.split_once('@').map_or((word.as_str(), None), |(name, only)| (name, Some(only)));
            if only.is_none_or(|only| only == "gnu") {
                write!(text, "{name}\0").unwrap();
            }
            let meaning = meanings.entry(name.bytes().filter_map(key::fold).collect()).or_default();
            for (slot, dialect) in meaning.iter_mut().zip(DIALECTS) {
                if only.is_none_or(|only| only == dialect) {
                    let charset = format!("Charset({})", 2 * at + usize::from(dialect == "glibc"));
                    assert!(slot.replace(charset).is_none(), "{name} is listed twice");
                }
            }
        }
        let (gnu, glibc) = line[1].split_once('/').unwrap_or((&line[1], &line[1]));
        writeln!(schemes, "{}, {},", scheme(gnu), scheme(glibc)).unwrap();
        starts.push(text.len());
    }
    let (mut keys, mut entries, mut slots) = (Vec::new(), String::new(), [u16::MAX; SLOTS]);
    // Canonical names go first, so that they take their own slots.
    let mut meanings: Vec<_> = meanings.iter().collect();
    meanings.sort_by_key(|(name, _)| !lines.iter().any(|line| line[0].as_bytes() == &name[..]));
    for (at, (name, [gnu, glibc])) in meanings.iter().enumerate() {
        let home = key::ends(name);
        let free = (0..SLOTS).map(|probe| (key::slot(home) + probe) % SLOTS).find(|&slot| slots[slot] == u16::MAX);
        slots[free.expect("there are more slots than names")] = at as u16;
        let meaning = [gnu.as_ref().or(glibc.as_ref()), glibc.as_ref().or(gnu.as_ref())];
        let meaning = meaning.map(|charset| charset.expect("the dialect is gnu or glibc").as_str()).join(", ");
        writeln!(
            entries,
            "Entry {{ ends: {home:?}, length: {}, start: {}, meaning: [{meaning}] }},",
            name.len(),
            keys.len()
        )
        .unwrap();
        if name.len() > 16 {
            keys.extend(*name);
        }
    }
    write("names.txt", text);
    format!(
        "static LONG_KEYS: &[u8] = b{:?};\nstatic SLOTS: [u16; {SLOTS}] = {slots:?};\n\
         static NAME_STARTS: [u16; {}] = {starts:?};\nstatic SCHEMES: [Scheme; {}] = [\n{schemes}];\nstatic ENTRIES: [Entry; {}] = [\n{entries}];\n",
        String::from_utf8(keys).expect("names are ASCII"),
        starts.len(),
        2 * lines.len(),
        meanings.len()
    )
}
