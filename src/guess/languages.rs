//! Which charsets serve one language, and which extend one another.

use super::reading::named;
use crate::Charset;

/// Each from the narrowest to the widest. Lenient reading of the first takes most of the others' text.
const SUPERSETS: [&[&str]; 9] = [
    &["SHIFT_JIS", "CP932"],
    &["EUC-JP", "CP51932", "EUC-JP-MS"],
    &["EUC-CN", "GBK", "CP936", "GB18030"],
    &["BIG5", "CP950", "BIG5-HKSCS"],
    &["EUC-KR", "CP949"],
    &["ISO-2022-JP", "ISO-2022-JP-1", "ISO-2022-JP-MS", "ISO-2022-JP-2", "ISO-2022-JP-3"],
    &["ISO-2022-CN", "ISO-2022-CN-EXT"],
    &["TIS-620", "ISO-8859-11", "CP874"],
    &["KOI8-R", "KOI8-U"],
];

/// A country's domain, which is how the detector takes a hint, and the charsets of its language. The first of
/// each line of [`SUPERSETS`] stands for the rest.
const LANGUAGES: [(&str, &[&str]); 14] = [
    ("jp", &["SHIFT_JIS", "EUC-JP", "ISO-2022-JP", "CP50220", "CP943", "EUC-JISX0213", "SHIFT_JISX0213"]),
    ("cn", &["EUC-CN", "ISO-2022-CN", "HZ", "GB18030:2022", "CN-GB-ISOIR165"]),
    ("tw", &["BIG5", "BIG5-2003", "BIG5-ETEN", "EUC-TW"]),
    ("kr", &["EUC-KR", "ISO-2022-KR", "JOHAB"]),
    ("fr", &["CP1252", "ISO-8859-1", "ISO-8859-15"]),
    ("cz", &["CP1250", "ISO-8859-2"]),
    ("ru", &["CP1251", "KOI8-R", "ISO-8859-5", "CP866"]),
    ("gr", &["CP1253", "ISO-8859-7"]),
    ("tr", &["CP1254", "ISO-8859-9", "ISO-8859-3"]),
    ("il", &["CP1255", "ISO-8859-8"]),
    ("sa", &["CP1256", "ISO-8859-6"]),
    ("lt", &["CP1257", "ISO-8859-13", "ISO-8859-4"]),
    ("vn", &["CP1258"]),
    ("th", &["TIS-620"]),
];

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Language {
    pub domain: &'static str,
}

impl Language {
    pub fn of(charset: Charset) -> Option<Language> {
        let name = narrowest(charset);
        LANGUAGES.iter().find(|(_, names)| names.contains(&name)).map(|&(domain, _)| Language { domain })
    }
}

fn supersets(charset: Charset) -> &'static [&'static str] {
    let name = charset.name();
    SUPERSETS.into_iter().find(|names| names.contains(&name)).unwrap_or_default()
}

pub fn narrowest(charset: Charset) -> &'static str {
    supersets(charset).first().unwrap_or(&charset.name())
}

/// Whether they are the same, or one extends the other.
pub fn are_kin(one: Charset, other: Charset) -> bool {
    narrowest(one) == narrowest(other)
}

/// A charset, and then those that extend it.
pub fn widening(charset: Charset) -> impl Iterator<Item = Charset> {
    let wider = supersets(charset).iter().skip_while(move |&&name| name != charset.name()).skip(1);
    [charset].into_iter().chain(wider.filter_map(|name| named(name)))
}

/// The multibyte charsets that the detector knows, those in which fewest bytes are valid first.
pub fn multibyte() -> impl Iterator<Item = Charset> {
    ["EUC-JP", "SHIFT_JIS", "EUC-KR", "BIG5", "GBK"].into_iter().filter_map(named)
}
