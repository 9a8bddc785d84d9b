//! Chooses the charsets and the tables of a build, by `MOJICONV_CHARSETS` and `data/groups.txt`.

use crate::mapping::Packing;
use crate::read_words;
use std::collections::{BTreeMap, BTreeSet};
use std::env;

const VARIABLE: &str = "MOJICONV_CHARSETS";

/// A line of `data/charsets.txt`.
pub struct Charset {
    pub words: Vec<String>,
    /// If the build leaves it out, a group that has it.
    pub left_in: Option<String>,
}

pub struct Choice {
    pub charsets: Vec<Charset>,
    /// Each table that the code names.
    pub tables: BTreeMap<String, Packing>,
}

fn matches(pattern: &str, name: &str) -> bool {
    pattern.strip_suffix('*').map_or(pattern == name, |prefix| name.starts_with(prefix))
}

/// The groups that have a charset. `mail` is last, as it is no help to one who wants a single script.
fn groups_of<'a>(charset: &str, lines: &'a [Vec<String>]) -> Vec<&'a str> {
    let has_it = |line: &&Vec<String>| line[1..].iter().any(|pattern| matches(pattern, charset));
    let mut groups = Vec::from_iter(lines.iter().filter(has_it).map(|line| line[0].as_str()));
    if groups.iter().all(|&group| group == "mail") {
        groups.insert(0, "other");
    }
    groups
}

/// The groups that the variable lists, with `core`. If it lists none, that is all of them.
fn wanted(lines: &[Vec<String>]) -> Result<BTreeSet<&str>, String> {
    println!("cargo::rerun-if-env-changed={VARIABLE}");
    let known = BTreeSet::from_iter(lines.iter().map(|line| line[0].as_str()).chain(["other"]));
    let list = env::var_os(VARIABLE).unwrap_or_default().to_string_lossy().to_lowercase();
    let listed = Vec::from_iter(list.split([',', ';', ' ']).filter(|word| !word.is_empty()));
    if listed.is_empty() || listed == ["all"] {
        return Ok(known);
    }
    let unknown =
        |word| format!("{word:?} is no group of charsets; they are {}", Vec::from_iter(known.clone()).join(", "));
    listed.into_iter().chain(["core"]).map(|word| known.get(word).copied().ok_or_else(|| unknown(word))).collect()
}

/// The error is for whoever set the variable.
pub fn choose() -> Result<Choice, String> {
    let mut groups = read_words("data/groups.txt");
    let codecs = Vec::from_iter(groups.extract_if(.., |line| line[0].starts_with('@')));
    let thin = Vec::from_iter(groups.extract_if(.., |line| line[0] == "thin"));
    let (wanted, lines) = (wanted(&groups)?, read_words("data/charsets.txt"));
    for pattern in groups.iter().flat_map(|line| &line[1..]) {
        assert!(lines.iter().any(|line| matches(pattern, &line[0])), "{pattern} is no charset");
    }
    let charsets = Vec::from_iter(lines.into_iter().map(|words| {
        let groups = groups_of(&words[0], &groups);
        let is_in = groups.iter().any(|group| wanted.contains(group));
        Charset { words, left_in: (!is_in).then(|| groups[0].to_owned()) }
    }));
    // IBM's East Asian charsets take so many of the pool's leaves that the other tables cannot move there too.
    let is_full = wanted.contains("ibm");
    choose_kernels(charsets.iter().any(|charset| charset.left_in.is_some()))?;
    let tables = tables(&charsets, &codecs, &thin, is_full);
    Ok(Choice { charsets, tables })
}

/// `MOJICONV_KERNELS` says whether x86 gets its kernels for `all` instruction sets, or for `avx2` alone. The second is
/// the default of a build that leaves charsets out, since such a build is meant to be small.
fn choose_kernels(is_small: bool) -> Result<(), String> {
    println!("cargo::rerun-if-env-changed=MOJICONV_KERNELS");
    println!("cargo::rustc-check-cfg=cfg(one_level)");
    let is_x86 = env::var("CARGO_CFG_TARGET_ARCH").is_ok_and(|arch| arch.starts_with("x86"));
    match env::var_os("MOJICONV_KERNELS").unwrap_or_default().to_string_lossy().as_ref() {
        "" if is_small && is_x86 => println!(
            "cargo::warning=this small build has only the kernels for AVX2; set MOJICONV_KERNELS to all or avx2 to choose"
        ),
        "" | "all" => return Ok(()),
        "avx2" => {}
        other => return Err(format!("MOJICONV_KERNELS is {other:?}, but must be all or avx2")),
    }
    println!("cargo::rustc-cfg=one_level");
    Ok(())
}

fn tables(
    charsets: &[Charset],
    codecs: &[Vec<String>],
    thin: &[Vec<String>],
    is_full: bool,
) -> BTreeMap<String, Packing> {
    let mut read = BTreeSet::new();
    for codec in charsets.iter().filter(|charset| charset.left_in.is_none()).flat_map(|it| it.words[1].split('/')) {
        read.extend(
            codecs.iter().filter(|line| matches(&line[0], codec)).flat_map(|line| &line[1..]).map(String::as_str),
        );
        read.extend(Some(codec).filter(|codec| !codec.starts_with('@')));
    }
    let is_thin = |table| {
        thin.iter().any(|line| {
            let (patterns, unless) = line.split_at(line.iter().position(|word| word == "unless").unwrap_or(line.len()));
            patterns.iter().any(|pattern| matches(pattern, table))
                && !unless.iter().any(|it| read.contains(it.as_str()))
        })
    };
    let packing = |table| match table {
        _ if !read.contains(table) => Packing::Empty,
        _ if is_full => Packing::Full,
        _ if is_thin(table) => Packing::Thin,
        _ => Packing::Small,
    };
    let named = codecs.iter().flat_map(|line| &line[1..]).map(String::as_str);
    named.chain(read.iter().copied()).map(|table| (table.to_owned(), packing(table))).collect()
}
