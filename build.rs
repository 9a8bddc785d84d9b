//! Packs `data/` into pointer-free tables, in `OUT_DIR`.

#[path = "build/decompositions.rs"]
mod decompositions;
#[path = "build/groups.rs"]
mod groups;
#[path = "src/names/key.rs"]
mod key;
#[path = "build/languages.rs"]
mod languages;
#[allow(dead_code, reason = "the build needs one direction")]
#[path = "src/charset/layout.rs"]
mod layout;
#[path = "build/mapping.rs"]
mod mapping;
#[path = "build/pools.rs"]
mod pools;
#[path = "build/ranges.rs"]
mod ranges;
#[path = "build/registry.rs"]
mod registry;
#[path = "build/sequences.rs"]
mod sequences;
#[path = "build/sorting.rs"]
mod sorting;
#[path = "build/tables.rs"]
mod tables;
#[path = "build/translit.rs"]
mod translit;
#[path = "build/views.rs"]
mod views;

use std::path::{Path, PathBuf};
use std::{env, fs};

fn main() {
    for input in ["data", "build", "src/names/key.rs", "src/charset/layout.rs"] {
        println!("cargo::rerun-if-changed={input}");
    }
    let choice = match groups::choose() {
        Ok(choice) => choice,
        Err(message) => return println!("cargo::error={message}"),
    };
    let mappings = mapping::load_all(Path::new("data/maps"));
    let mut pools = pools::Pools::default();
    let entries = views::derive(mappings, &choice.tables);
    let tables = tables::pack(&entries, &mut pools);
    let stand_ins = translit::pack(&entries, &mut pools);
    write("tables.rs", tables + &stand_ins + &pools.finish());
    decompositions::pack();
    registry::pack(&choice.charsets);
    languages::pack(&choice.charsets);
}

/// Writes a file in `OUT_DIR`.
fn write(name: &str, contents: impl AsRef<[u8]>) {
    let folder = PathBuf::from(env::var_os("OUT_DIR").expect("cargo sets OUT_DIR"));
    fs::write(folder.join(name), contents).unwrap_or_else(|error| panic!("{name}: {error}"));
}

/// The words of each line of a data file, without comments and blank lines.
fn read_words(path: impl AsRef<Path>) -> Vec<Vec<String>> {
    let text = fs::read_to_string(&path).unwrap_or_else(|error| panic!("{}: {error}", path.as_ref().display()));
    text.lines()
        .map(|line| line.split_whitespace().take_while(|word| !word.starts_with('#')).map(String::from).collect())
        .filter(|words: &Vec<String>| !words.is_empty())
        .collect()
}

fn hex(word: &str) -> u32 {
    u32::from_str_radix(word, 16).unwrap_or_else(|_| panic!("{word:?} is not hexadecimal"))
}
