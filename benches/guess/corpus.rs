//! The text that the benchmark draws on. None of it went into the models.

use mojiconv::convert;
use std::path::PathBuf;

pub const JAPANESE: [&str; 4] = ["ISO-2022-JP", "SHIFT_JIS", "EUC-JP", "UTF-8"];
/// Debian's manuals, with the charsets that mail in each language is commonly in.
pub const MANUALS: [(&str, &[&str]); 6] = [
    ("ja", &JAPANESE),
    ("zh-cn", &["GBK", "UTF-8"]),
    ("zh-tw", &["BIG5", "UTF-8"]),
    ("ko", &["EUC-KR", "UTF-8"]),
    ("ru", &["KOI8-R", "CP1251", "UTF-8"]),
    ("fr", &["CP1252", "UTF-8"]),
];

const CENTRAL: &str = "bs cs hr hu pl ro sk sl";
/// Each charset, with the languages of Firefox's messages that it is tried on.
pub const CHARSETS: [(&str, &str); 37] = [
    ("ISO-2022-JP", "ja"),
    ("SHIFT_JIS", "ja"),
    ("EUC-JP", "ja"),
    ("GBK", "zh-cn"),
    ("BIG5", "zh-tw"),
    ("EUC-KR", "ko"),
    ("CP1252", "ca da de en-gb es-es et eu fi fr ga-ie gl is it nb-no nl pt-pt sq sv-se"),
    ("CP1250", CENTRAL),
    ("ISO-8859-2", CENTRAL),
    ("CP1251", "be bg mk ru sr uk"),
    ("KOI8-R", "bg ru"),
    ("KOI8-U", "uk"),
    ("CP866", "ru"),
    ("ISO-8859-5", "be bg mk ru sr uk"),
    ("CP1253", "el"),
    ("ISO-8859-7", "el"),
    ("CP1254", "az tr"),
    ("CP1255", "he"),
    ("ISO-8859-8", "he"),
    ("CP1256", "ar fa ur"),
    ("ISO-8859-6", "ar"),
    ("CP1257", "et lt lv"),
    ("ISO-8859-13", "lt lv"),
    ("ISO-8859-4", "et lt lv"),
    ("CP1258", "vi"),
    ("CP874", "th"),
    ("UTF-8", "ar de el he ja ko pl ru th vi zh-cn"),
    ("MACROMAN", "de es-es fr sv-se"),
    ("MACCYRILLIC", "bg ru uk"),
    ("CP437", "de fr sv-se"),
    ("CP850", "da de es-es fr pt-pt"),
    ("CP852", "cs hr hu pl"),
    ("UTF-16LE", "de ja ko ru th zh-cn"),
    ("UTF-16BE", "de ja ko ru th zh-cn"),
    ("UTF-32LE", "de ja ru"),
    ("UTF-32BE", "de ja ru"),
    ("ISO-8859-15", "de et fi fr"),
];

pub struct Corpus {
    pub folder: PathBuf,
    /// How many samples to take of each kind.
    pub count: usize,
}

pub struct Sample {
    pub text: String,
    pub bytes: Vec<u8>,
}

impl Sample {
    /// `None` if the charset cannot hold the text exactly.
    pub fn new(text: String, charset: &str) -> Option<Sample> {
        let bytes = convert("UTF-8", charset, text.as_bytes()).ok()?;
        (convert(charset, "UTF-8", &bytes).ok()? == text.as_bytes()).then_some(Sample { text, bytes })
    }
}

/// Whether two texts are the same but for a few signs. Vendors' tables differ on these, which says nothing of a guess.
pub fn is_alike(one: &str, other: &str) -> bool {
    let is_settled = |c: &char| !"\\¥~‾〜～−－―—‖∥・·‧•／∕".contains(*c);
    one.chars().filter(is_settled).eq(other.chars().filter(is_settled))
}

/// A language's text, with white space squeezed.
pub struct Prose(Vec<char>);

impl Corpus {
    pub fn new(folder: &str, count: usize) -> Corpus {
        Corpus { folder: folder.into(), count }
    }

    pub fn read(&self, name: &str) -> String {
        let path = self.folder.join(format!("{name}.txt"));
        std::fs::read_to_string(&path).unwrap_or_else(|error| panic!("{}: {error}", path.display()))
    }

    pub fn manual(&self, language: &str) -> Prose {
        Prose::new(&self.read(language))
    }

    /// Firefox's messages, spelt as they would have been in that charset.
    pub fn messages(&self, language: &str, charset: &str) -> Prose {
        let mut text = self.read(&format!("firefox-{language}"));
        for (new, old) in [("ș", "ş"), ("ț", "ţ"), ("ی", "ي"), ("ə", "ä"), ("’", "'"), ("…", "...")] {
            if Sample::new(new.into(), charset).is_none() {
                text = text.replace(new, old);
            }
        }
        // Visual order.
        Prose::new(&if charset == "ISO-8859-8" { text.chars().rev().collect() } else { text })
    }
}

impl Prose {
    fn new(text: &str) -> Prose {
        Prose(text.split_whitespace().flat_map(|word| word.chars().chain([' '])).collect())
    }

    /// Pieces from random places. Half of a piece is not ASCII, or in the Latin script one character.
    pub fn pieces(&self, length: usize) -> impl Iterator<Item = String> {
        let beyond_ascii = |text: &[char]| text.iter().filter(|c| !c.is_ascii()).count();
        let others = self.0.iter().filter(|c| c.is_alphabetic() && matches!(c, '\u{370}'..'\u{1e00}' | '\u{3000}'..));
        let needed = if others.count() < self.0.len() / 100 { 1 } else { length / 2 };
        let mut rng = fastrand::Rng::with_seed(1);
        let pieces = std::iter::repeat_with(move || &self.0[rng.usize(..self.0.len() - length)..][..length]);
        pieces.take(2_000_000).filter(move |piece| beyond_ascii(piece) >= needed).map(String::from_iter)
    }

    pub fn samples(&self, charset: &str, length: usize, count: usize) -> Vec<Sample> {
        self.pieces(length).filter_map(|text| Sample::new(text, charset)).take(count).collect()
    }
}
