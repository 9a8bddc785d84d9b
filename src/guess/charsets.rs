//! The charsets that a guess chooses among: how common each is, which serve one region, and which extend one another.

use super::meter::{Cost, bits};
use crate::{Charset, Dialect};

/// A guess always follows GNU's dialect, as glibc's reads foreign escapes as text. A small build may lack the charset.
pub fn named(name: &str) -> Option<Charset> {
    Charset::find(name.as_bytes(), Dialect::Gnu)
}

/// The part of the world whose languages a charset serves. A wrong label is often right about that much.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Region {
    Japanese,
    Simplified,
    Traditional,
    Korean,
    Western,
    Central,
    Cyrillic,
    Greek,
    Turkish,
    Hebrew,
    Arabic,
    Baltic,
    Vietnamese,
    Thai,
}

use Region::*;

/// Each with what a reading in it pays, in bits, for being rare. The common ones are first, so that a contest soon
/// has a cost to beat. Of two that read a text alike, the cheaper or else the earlier gives its name.
const CANDIDATES: [(&str, Region, u8); 31] = [
    ("SHIFT_JIS", Japanese, 1),
    ("EUC-JP", Japanese, 2),
    ("GBK", Simplified, 1),
    ("BIG5", Traditional, 2),
    ("EUC-KR", Korean, 2),
    ("CP1252", Western, 0),
    ("CP1251", Cyrillic, 1),
    ("KOI8-U", Cyrillic, 2),
    ("ISO-8859-1", Western, 1),
    ("CP1250", Central, 3),
    ("ISO-8859-2", Central, 3),
    ("CP866", Cyrillic, 4),
    ("ISO-8859-5", Cyrillic, 5),
    ("CP1253", Greek, 3),
    ("ISO-8859-7", Greek, 3),
    ("CP1254", Turkish, 3),
    ("CP1255", Hebrew, 3),
    ("ISO-8859-8", Hebrew, 5),
    ("CP1256", Arabic, 3),
    ("ISO-8859-6", Arabic, 5),
    ("CP874", Thai, 3),
    ("CP1257", Baltic, 4),
    ("ISO-8859-13", Baltic, 5),
    ("ISO-8859-4", Baltic, 6),
    ("CP1258", Vietnamese, 5),
    ("ISO-8859-15", Western, 5),
    ("MACROMAN", Western, 7),
    ("CP850", Western, 7),
    ("CP437", Western, 8),
    ("CP852", Central, 8),
    ("MACCYRILLIC", Cyrillic, 8),
];

/// How the names of the regions' other charsets start. The first of each line of [`SUPERSETS`] stands for the rest.
const LABELS: [(Region, &[&str]); 7] = [
    (Japanese, &["ISO-2022-JP", "CP50220", "CP943", "EUC-JISX0213", "SHIFT_JIS", "SJIS-"]),
    (Simplified, &["EUC-CN", "ISO-2022-CN", "HZ", "GB18030", "CN-GB-ISOIR165"]),
    (Traditional, &["BIG5", "EUC-TW"]),
    (Korean, &["ISO-2022-KR", "JOHAB"]),
    (Cyrillic, &["KOI8-R"]),
    (Turkish, &["ISO-8859-9"]),
    (Thai, &["TIS-620"]),
];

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

/// The legacy charsets that this build can find with no label, and their priors.
pub fn candidates() -> impl Iterator<Item = (Charset, Region, Cost)> {
    // Every build has ISO-8859-1, whose lenient reading is CP1252. It only stands in where that is left out.
    let is_needed = |name: &str| name != "ISO-8859-1" || named("CP1252").is_none();
    let needed = CANDIDATES.into_iter().filter(move |(name, ..)| is_needed(name));
    needed.filter_map(|(name, region, prior)| Some((named(name)?, region, bits(prior.into()))))
}

/// `None` for Unicode, and for a charset whose languages have no model.
pub fn region(charset: Charset) -> Option<Region> {
    let name = narrowest(charset);
    let candidate = CANDIDATES.iter().find(|(known, ..)| *known == name).map(|&(_, region, _)| region);
    candidate.or_else(|| Some(LABELS.iter().find(|(_, starts)| starts.iter().any(|start| name.starts_with(start)))?.0))
}

/// What a reading in this charset pays for being rare.
pub fn prior(charset: Charset) -> Cost {
    let name = narrowest(charset);
    match CANDIDATES.iter().find(|(known, ..)| *known == name) {
        Some(&(.., prior)) => bits(prior.into()),
        None => bits(if region(charset).is_some() { 2 } else { 9 }),
    }
}

fn supersets(charset: Charset) -> &'static [&'static str] {
    let name = charset.name();
    SUPERSETS.into_iter().find(|names| names.contains(&name)).unwrap_or_default()
}

fn narrowest(charset: Charset) -> &'static str {
    supersets(charset).first().unwrap_or(&charset.name())
}

/// Whether they are the same, or one extends the other.
pub fn are_kin(one: Charset, other: Charset) -> bool {
    one == other || narrowest(one) == narrowest(other)
}

/// The charsets that extend this one.
pub fn wider(charset: Charset) -> impl Iterator<Item = Charset> {
    supersets(charset).iter().skip_while(move |&&name| name != charset.name()).skip(1).filter_map(|name| named(name))
}

/// The name that people know a candidate by, where a variant reads this text better or as well.
pub fn usual_name(charset: Charset, text: &[u8]) -> Charset {
    let name = match charset.name() {
        // The Ukrainian and Belarusian letters.
        "KOI8-U" if !text.iter().any(|byte| b"\xA4\xA6\xA7\xAD\xAE\xB4\xB6\xB7\xBD\xBE".contains(byte)) => "KOI8-R",
        // Strict Shift_JIS has a yen sign and an overline there, which no sender means.
        "SHIFT_JIS" if memchr::memchr2(b'\\', b'~', text).is_some() => "CP932",
        _ => return charset,
    };
    named(name).unwrap_or(charset)
}
