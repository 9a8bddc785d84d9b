//! Packs `data/charsets.txt` and `data/labels.txt` for `src/names`.

use crate::groups::Charset;
use crate::{key, read_words, sorting, tables, write};
use std::collections::BTreeMap;
use std::fmt::Write;

const SLOTS: usize = 4096;
const DIALECTS: [&str; 2] = ["gnu", "glibc"];

/// The charset that a name stands for in each dialect, as the number in a `Charset`.
type Meaning = [usize; 2];
/// By the folded name.
type Meanings = BTreeMap<Vec<u8>, Meaning>;

/// `@NAME` is a constant of `src/codec/scheme.rs`; anything else names a file of `data/maps`.
fn scheme(word: &str) -> String {
    match word.strip_prefix('@') {
        Some(constant) => format!("Scheme::{constant}"),
        None => format!("Scheme::Table(id::{})", tables::identifier(word)),
    }
}

/// A line's names, each with whether it is meant in each dialect.
fn names(line: &[String]) -> impl Iterator<Item = (&str, [bool; 2])> {
    line[..1].iter().chain(&line[2..]).map(|word| match word.split_once('@') {
        Some((name, only)) => (name, DIALECTS.map(|dialect| dialect == only)),
        None => (word.as_str(), [true; 2]),
    })
}

fn folded(name: &str) -> Vec<u8> {
    name.bytes().filter_map(key::fold).collect()
}

fn meanings(lines: &[Vec<String>]) -> Meanings {
    let mut claims: BTreeMap<Vec<u8>, [Option<usize>; 2]> = BTreeMap::new();
    for (at, line) in lines.iter().enumerate() {
        for (name, is_meant) in names(line) {
            for dialect in (0..2).filter(|&dialect| is_meant[dialect]) {
                let claim = &mut claims.entry(folded(name)).or_default()[dialect];
                assert!(claim.replace(2 * at + dialect).is_none(), "{name} is listed twice");
            }
        }
    }
    let settle = |[gnu, glibc]: [Option<usize>; 2]| [gnu.or(glibc), glibc.or(gnu)].map(|it| it.expect("gnu or glibc"));
    claims.into_iter().map(|(name, claim)| (name, settle(claim))).collect()
}

fn spelt([gnu, glibc]: Meaning) -> String {
    format!("[Charset({gnu}), Charset({glibc})]")
}

pub fn pack(all: &[Charset]) {
    // Those that are left out come last, so that the others have the same numbers with and without them.
    let (built, left_out): (Vec<_>, Vec<_>) = all.iter().partition(|charset| charset.left_in.is_none());
    let all = Vec::from_iter(built.iter().chain(&left_out).map(|charset| charset.words.clone()));
    let lines = &all[..built.len()];
    assert!(lines[0][0] == "US-ASCII" && lines[1][0] == "UTF-8", "the code names these two by position");
    write("registry.rs", charsets(lines) + &hash_table(lines, &meanings(lines)));
    let mut labels = labels(&meanings(&all));
    let missing = sorting::extract(&mut labels, .., |_, [gnu, _]| *gnu / 2 >= built.len()).into_iter();
    let group = |gnu: usize| left_out[gnu / 2 - built.len()].left_in.as_deref().unwrap_or_default();
    write("left-out.txt", String::from_iter(missing.map(|(label, [gnu, _])| format!("{label} {}\n", group(gnu)))));
    write("labels.rs", label_list(&labels));
}

fn charsets(lines: &[Vec<String>]) -> String {
    let (mut text, mut schemes, mut starts) = (String::new(), String::new(), vec![0]);
    for line in lines {
        assert!(line.len() <= 33, "iconvlist has room for 32 names of a charset");
        text.extend(names(line).filter(|(_, [gnu, _])| *gnu).flat_map(|(name, _)| [name, "\0"]));
        let (gnu, glibc) = line[1].split_once('/').unwrap_or((&line[1], &line[1]));
        writeln!(schemes, "{}, {},", scheme(gnu), scheme(glibc)).unwrap();
        starts.push(text.len());
    }
    write("names.txt", text);
    format!(
        "static NAME_STARTS: [u16; {}] = {starts:?};\nstatic SCHEMES: [Scheme; {}] = [\n{schemes}];\n",
        starts.len(),
        2 * lines.len()
    )
}

fn hash_table(lines: &[Vec<String>], meanings: &Meanings) -> String {
    let (mut keys, mut entries, mut slots) = (Vec::new(), String::new(), [u16::MAX; SLOTS]);
    // Canonical names go first, so that they take their own slots.
    let mut meanings: Vec<_> = meanings.iter().collect();
    meanings.sort_by_cached_key(|(name, _)| !lines.iter().any(|line| line[0].as_bytes() == &name[..]));
    for (at, &(name, &meaning)) in meanings.iter().enumerate() {
        let home = key::ends(name);
        let free = (0..SLOTS).map(|probe| (key::slot(home) + probe) % SLOTS).find(|&slot| slots[slot] == u16::MAX);
        slots[free.expect("there are more slots than names")] = at as u16;
        let (length, start, meaning) = (name.len(), keys.len(), spelt(meaning));
        writeln!(entries, "Entry {{ ends: {home:?}, length: {length}, start: {start}, meaning: {meaning} }},").unwrap();
        if name.len() > 16 {
            keys.extend(name);
        }
    }
    format!(
        "static LONG_KEYS: &[u8] = b{:?};\nstatic SLOTS: [u16; {SLOTS}] = {slots:?};\n\
         static ENTRIES: [Entry; {}] = [\n{entries}];\n",
        String::from_utf8(keys).expect("names are ASCII"),
        meanings.len()
    )
}

/// Every name and label, by its letters and digits.
fn labels(meanings: &Meanings) -> BTreeMap<String, Meaning> {
    let letters = |label: &[u8]| String::from_utf8(key::letters(label).collect()).expect("labels are ASCII");
    let mut claims: BTreeMap<String, Vec<Meaning>> = BTreeMap::new();
    for (name, &meaning) in meanings {
        claims.entry(letters(name)).or_default().push(meaning);
    }
    claims.values_mut().for_each(Vec::dedup);
    for line in read_words("data/labels.txt") {
        let meaning = *meanings.get(&folded(&line[0])).unwrap_or_else(|| panic!("{} is no charset", line[0]));
        for label in &line[1..] {
            let claim = claims.entry(letters(label.as_bytes())).or_default();
            let settles = claim.len() > 1 && claim.contains(&meaning);
            assert!(claim.is_empty() || settles, "the label {label} is taken");
            *claim = vec![meaning];
        }
    }
    let sole = |(label, claim): (String, Vec<Meaning>)| {
        assert!(claim.len() == 1, "two charsets are {label}, but for punctuation");
        (label, claim[0])
    };
    claims.into_iter().map(sole).collect()
}

fn label_list(meanings: &BTreeMap<String, Meaning>) -> String {
    let (mut text, mut labels) = (String::new(), String::new());
    for (label, &meaning) in meanings {
        let (start, length, meaning) = (text.len(), label.len(), spelt(meaning));
        writeln!(labels, "Label {{ start: {start}, length: {length}, meaning: {meaning} }},").unwrap();
        text += label;
    }
    format!("static LETTERS: &[u8] = b{text:?};\nstatic LABELS: [Label; {}] = [\n{labels}];\n", meanings.len())
}
