//! Packs `data/languages/` for `src/guess/model.rs`, which describes the tables. Costs become tenths of a bit.

use crate::groups::Charset;
use crate::{hex, read_words, write};
use std::collections::BTreeMap;
use std::fmt::Write;
use std::fs;

const FOLDER: &str = "data/languages";
const BLOCK: usize = 64;
/// What a character may cost within its group, in bits. The last is for one that is not listed.
const STEPS: [u8; 16] = [0, 2, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 16, 18, 21];
/// What a sign costs in sound text, or a little more: one of ASCII, and any other.
const USUAL_SIGN: [u8; 2] = [45, 90];

fn tenths(bits: &str) -> u8 {
    let tenths = bits.parse::<f32>().map(|bits| (10.0 * bits).round()).ok().filter(|it| (0.0..256.0).contains(it));
    tenths.unwrap_or_else(|| panic!("{bits:?} is no cost")) as u8
}

fn scalars(words: &[String]) -> Vec<usize> {
    let spelt = |word: &String| match word.strip_prefix("U+").map(|span| span.split_once("..").unwrap_or((span, span)))
    {
        Some((first, last)) => Vec::from_iter(hex(first) as usize..=hex(last) as usize),
        None => word.chars().map(|c| c as usize).collect(),
    };
    words.iter().flat_map(spelt).collect()
}

/// The position of a value in a list, which gains it if it is new.
fn position<T: PartialEq>(list: &mut Vec<T>, value: T) -> usize {
    list.iter().position(|known| *known == value).unwrap_or_else(|| {
        list.push(value);
        list.len() - 1
    })
}

/// A file of the folder.
struct Language {
    script: String,
    prior: u8,
    charset: String,
    /// A group, or the letters that count as one.
    symbols: Vec<String>,
    pairs: Vec<u8>,
    /// The position in [`STEPS`] of each character's cost within its group.
    within: BTreeMap<usize, usize>,
}

fn languages(charsets: &[Charset]) -> Vec<Language> {
    let mut paths = Vec::from_iter(fs::read_dir(FOLDER).expect(FOLDER).map(|entry| entry.expect(FOLDER).path()));
    paths.retain(|path| path.extension().is_some_and(|extension| extension == "model"));
    paths.sort();
    let read = |lines: Vec<Vec<String>>| {
        let [_, script, prior, charset] = &lines[0][..] else { panic!("a model starts with its language") };
        let charset = charsets.iter().find(|known| known.words[0] == *charset).expect("a model names a charset");
        let rows = || lines.iter().filter(|line| line[0] == "after");
        let within = lines.iter().filter(|line| line[0] == "within").flat_map(|line| {
            let step = STEPS.iter().position(|step| step.to_string() == line[1]).expect("a cost is one of the steps");
            scalars(&line[2..]).into_iter().map(move |scalar| (scalar, step))
        });
        charset.left_in.is_none().then(|| Language {
            script: script.clone(),
            prior: tenths(prior),
            charset: charset.words[0].clone(),
            symbols: rows().map(|row| row[1].clone()).collect(),
            pairs: rows().flat_map(|row| &row[2..]).map(|bits| tenths(bits)).collect(),
            within: within.collect(),
        })
    };
    let mut languages = Vec::from_iter(paths.iter().map(read_words).filter_map(read));
    languages.sort_by(|one, other| one.script.cmp(&other.script));
    languages
}

#[derive(Clone, Copy, PartialEq, Default)]
struct Kind {
    form: &'static str,
    class: usize,
    script: usize,
    bits: u8,
    usual: u8,
    row: usize,
}

/// What `characters.txt` makes of each scalar of the BMP.
struct Characters<'a> {
    languages: &'a [Language],
    classes: &'a [String],
    /// First those that have languages, in their order.
    scripts: Vec<&'a str>,
    /// Rows with a letter's symbol in each language of its script. The first is a word's edge.
    symbols: Vec<u8>,
    rows: BTreeMap<Vec<u8>, usize>,
    kinds: Vec<Kind>,
}

impl<'a> Characters<'a> {
    fn add(&mut self, line: &'a [String]) {
        let class = |name: &str| self.classes.iter().position(|class| class == name).expect("a class");
        let word = class(if line[1] == "wide" { "wide" } else { "word" });
        match line[0].as_str() {
            "sign" => {
                let sign = Kind { form: "Sign", class: class(&line[1]), bits: tenths(&line[2]), ..Kind::default() };
                for scalar in scalars(&line[3..]) {
                    self.kinds[scalar] = Kind { usual: USUAL_SIGN[usize::from(scalar > 0x7F)], ..sign };
                }
            }
            "letters" => {
                let (script, bits, usual) = (position(&mut self.scripts, &line[1]), tenths(&line[3]), tenths(&line[4]));
                let letter = Kind { form: "Small", class: word, script, bits, usual, row: 0 };
                scalars(&line[5..]).into_iter().for_each(|scalar| self.add_letter(scalar, letter, &line[1], &line[2]));
            }
            "marks" => {
                let (script, bits) = (position(&mut self.scripts, &line[1]), tenths(&line[2]));
                let mark = Kind { form: "Mark", class: word, script, bits, usual: bits, row: 0 };
                scalars(&line[3..]).into_iter().for_each(|scalar| self.kinds[scalar] = mark);
            }
            "unmodelled" => {
                for span in line[2..].chunks(1) {
                    let (script, bits) = (position(&mut self.scripts, &span[0]), tenths(&line[1]));
                    let letter = Kind { form: "Small", class: word, script, bits, usual: 70, row: 0 };
                    scalars(span).into_iter().for_each(|scalar| self.kinds[scalar] = letter);
                }
            }
            "classes" | "after" => {}
            other => panic!("characters.txt has no line {other:?}"),
        }
    }

    fn add_letter(&mut self, scalar: usize, mut kind: Kind, script: &str, group: &str) {
        let letter = char::from_u32(scalar as u32).expect("a letter is no surrogate");
        let is_capital = script != "wide" && letter.is_uppercase();
        let small = if is_capital { letter.to_lowercase().next().unwrap_or(letter) } else { letter };
        let symbol = |language: &Language| {
            // Most letters are ideographs or syllables, and none of those is a symbol by itself.
            let may_be_own = !matches!(group, "han" | "hangul");
            let mut symbols = language.symbols.iter();
            let own = may_be_own.then(|| symbols.position(|it| !it.starts_with('<') && it.contains(small))).flatten();
            let shared = || language.symbols.iter().position(|it| it.get(1..it.len() - 1) == Some(group));
            own.or_else(shared).expect("a model has each group") as u8
        };
        let row = Vec::from_iter(self.languages.iter().filter(|language| language.script == script).map(symbol));
        // A small build may have no language for the script.
        kind.bits += if row.is_empty() { kind.usual } else { 0 };
        kind.row = *self.rows.entry(row).or_insert_with_key(|row| {
            self.symbols.extend(row);
            self.symbols.len() - row.len()
        });
        self.kinds[scalar] = Kind { form: if is_capital { "Capital" } else { "Small" }, ..kind };
    }

    fn tables(&self) -> String {
        let (mut kinds, mut blocks, mut last) = (Vec::new(), Vec::new(), 0);
        let mut number = |kind: &Kind| {
            if kinds.get(last) != Some(kind) {
                last = position(&mut kinds, *kind);
            }
            last
        };
        let index =
            self.kinds.chunks(BLOCK).map(|block| position(&mut blocks, Vec::from_iter(block.iter().map(&mut number))));
        let mut code = array("BLOCK_OF", "u8", &Vec::from_iter(index)) + &array("BLOCKS", "[u16; 64]", &blocks);
        writeln!(code, "static KINDS: [Kind; {}] = [", kinds.len()).unwrap();
        for Kind { form, class, script, bits, usual, row } in kinds {
            let numbers = format!("class: {class}, script: {script}, bits: {bits}, usual: {usual}, row: {row}");
            writeln!(code, "Kind {{ form: Form::{form}, {numbers} }},").unwrap();
        }
        code + "];\n" + &array("SYMBOLS", "u8", &self.symbols)
    }
}

fn array(name: &str, element: &str, values: &[impl std::fmt::Debug]) -> String {
    format!("static {name}: [{element}; {}] = {values:?};\n", values.len())
}

fn pair_tables(languages: &[Language], scripts: &[&str]) -> String {
    let start = |script: &&str| languages.iter().position(|language| language.script == *script);
    let starts = Vec::from_iter(scripts.iter().map_while(start).chain([languages.len()]));
    let (mut code, mut pairs) = (array("SCRIPT_STARTS", "u8", &starts), Vec::<u8>::new());
    writeln!(code, "pub const LANGUAGE_COUNT: usize = {};", languages.len()).unwrap();
    code += "static LANGUAGES: [Language; LANGUAGE_COUNT] = [\n";
    for language in languages {
        let (start, symbols, prior) = (pairs.len(), language.symbols.len(), language.prior);
        assert!(language.pairs.len() == symbols * symbols, "a model has a cost for each pair of its symbols");
        let home = match language.charset.as_str() {
            "EUC-JP" => "Some(Region::Japanese)",
            "EUC-CN" => "Some(Region::Simplified)",
            "BIG5" => "Some(Region::Traditional)",
            "EUC-KR" => "Some(Region::Korean)",
            "CP1251" => "Some(Region::Cyrillic)",
            "CP1253" => "Some(Region::Greek)",
            _ => "None",
        };
        writeln!(code, "Language {{ start: {start}, symbols: {symbols}, prior: {prior}, home: {home} }},").unwrap();
        pairs.extend(&language.pairs);
    }
    write("pairs.bin", &pairs);
    code + &format!(
        "];\nstatic PAIRS: [u8; {}] = *include_bytes!(concat!(env!(\"OUT_DIR\"), \"/pairs.bin\"));\n",
        pairs.len()
    )
}

fn frequency_tables(languages: &[Language]) -> String {
    let mut steps: BTreeMap<usize, u16> = BTreeMap::new();
    for (at, language) in languages.iter().filter(|language| language.script == "wide").enumerate() {
        assert!(at < 4, "a character has room for its cost in four languages");
        for (&scalar, &step) in &language.within {
            *steps.entry(scalar).or_insert(u16::MAX) ^= (15 - step as u16) << (4 * at);
        }
    }
    let mut listed = vec![0_u64; steps.last_key_value().map_or(0, |(last, _)| last / 64 + 1)];
    steps.keys().for_each(|scalar| listed[scalar / 64] |= 1 << (scalar % 64));
    let ranks = listed.iter().scan(0, |rank, word| Some(std::mem::replace(rank, *rank + word.count_ones())));
    array("RANKS", "u16", &Vec::from_iter(ranks))
        + &array("LISTED", "u64", &listed)
        + &array("WITHIN", "u16", &Vec::from_iter(steps.into_values()))
        + &array("STEPS", "u8", &STEPS.map(|bits| 10 * bits))
}

pub fn pack(charsets: &[Charset]) {
    let (languages, lines) = (languages(charsets), read_words(format!("{FOLDER}/characters.txt")));
    let mut scripts = Vec::from_iter(languages.iter().map(|language| language.script.as_str()));
    scripts.dedup();
    let (classes, symbols, kinds) = (&lines[0][1..], vec![0; languages.len()], vec![Kind::default(); 0x10000]);
    let mut characters = Characters { languages: &languages, classes, scripts, symbols, rows: BTreeMap::new(), kinds };
    lines.iter().for_each(|line| characters.add(line));

    let rows = lines.iter().filter(|line| line[0] == "after");
    assert!(rows.clone().map(|row| &row[1]).eq(classes), "the classes' rows are in the order of their columns");
    let follows = Vec::from_iter(rows.map(|row| Vec::from_iter(row[2..].iter().map(|bits| tenths(bits)))));
    let mut code = array("CLASS_PAIRS", &format!("[u8; {}]", classes.len()), &follows);
    for (at, class) in classes.iter().enumerate().filter(|(_, it)| ["wide", "space", "control"].contains(&it.as_str()))
    {
        writeln!(code, "pub const {}: u8 = {at};", class.to_uppercase()).unwrap();
    }
    code += &(characters.tables() + &pair_tables(&languages, &characters.scripts) + &frequency_tables(&languages));
    write("languages.rs", code);
}
