//! Statistics, by chardetng, and a second look at text that it rules out for one bad byte.

use super::languages::{self, Language};
use super::reading::{Reading, named};
use super::{Guess, settle};
use crate::{Cause, Charset};
use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};

/// How many 8-bit bytes are sampled. The detector is slow, and a few tell the multibyte charsets apart.
const FIRST_SAMPLE: usize = 256;
const FULL_SAMPLE: usize = 16 << 10;

/// How many 8-bit bytes make a verdict sure. `make bench-guess` shows how often a sure one is wrong.
const SURE_MULTIBYTE: usize = 32;
const SURE_SINGLE_BYTE: usize = 64;

fn eight_bit(text: &[u8]) -> usize {
    text.iter().filter(|byte| !byte.is_ascii()).count()
}

/// No byte below `0` is part of a multibyte character, so each of these starts and ends on a boundary.
fn words(text: &[u8]) -> impl Iterator<Item = &[u8]> {
    text.split_inclusive(|&byte| byte < b'0')
}

struct Sample {
    detector: EncodingDetector,
    /// How many 8-bit bytes it has.
    size: usize,
}

impl Sample {
    fn of<'a>(words: impl Iterator<Item = &'a [u8]>, limit: usize) -> Sample {
        let (mut detector, mut size, mut previous) = (EncodingDetector::new(Iso2022JpDetection::Deny), 0, &[][..]);
        let mut follows_eight_bit = false;
        for word in words {
            // ASCII scores only beside an 8-bit byte.
            let count = eight_bit(word);
            if count > 0 {
                detector.feed(previous, false);
            }
            let is_fed = count > 0 || follows_eight_bit;
            if is_fed {
                detector.feed(word, false);
            }
            (size, follows_eight_bit, previous) = (size + count, count > 0, if is_fed { &[] } else { word });
            if size >= limit {
                break;
            }
        }
        detector.feed(&[], true);
        Sample { detector, size }
    }

    /// `None` if this build lacks the charset.
    fn verdict(&self, hint: Option<Language>) -> Option<Charset> {
        let domain = hint.map(|language| language.domain.as_bytes());
        named(self.detector.guess(domain, Utf8Detection::Allow).name())
    }
}

/// The likeliest charset of 8-bit text. The hint decides unless the text is long enough to speak for itself.
pub fn detect(hint: Option<Language>, text: &[u8]) -> Option<Guess> {
    let judge = |sample: &Sample| {
        let is_enough =
            |charset: &Charset| sample.size >= if charset.is_single_byte() { SURE_SINGLE_BYTE } else { SURE_MULTIBYTE };
        let (own, hinted) = (sample.verdict(None), sample.verdict(hint));
        // Chinese and Korean are nearly always valid EUC-JP, but have no kana. Shift_JIS's can pass for Cyrillic.
        let shift_jis =
            named("SHIFT_JIS").filter(|&charset| has_kana(charset, text) && Reading::lenient(charset).is_whole(text));
        let japanese = [hinted, own].into_iter().flatten().find(|&charset| has_kana(charset, text));
        let sure = shift_jis.or(japanese).or(own.filter(is_enough));
        Some(settle(usual_name(sure.or(hinted)?, text), sure.is_some(), text))
    };
    let first = Sample::of(words(text), FIRST_SAMPLE);
    let verdict = judge(&first);
    let is_settled = verdict.is_some_and(|verdict| verdict.is_sure && !verdict.charset.is_single_byte());
    if is_settled || first.size < FIRST_SAMPLE { verdict } else { judge(&Sample::of(words(text), FULL_SAMPLE)) }
}

/// Whether the text has three kana in a row, in Shift_JIS or EUC-JP.
fn has_kana(charset: Charset, text: &[u8]) -> bool {
    let is_kana: fn(&[u8]) -> bool = match charset.name() {
        "SHIFT_JIS" => |pair| matches!(pair, [0x82, 0x9F..=0xF1] | [0x83, 0x40..=0x96]),
        // Its katakana are left out, as they are Big5's commonest hanzi too.
        "EUC-JP" => |pair| matches!(pair, [0xA4, 0xA1..=0xF3]),
        _ => return false,
    };
    text.windows(6).take(FULL_SAMPLE).any(|six| six.chunks(2).all(is_kana))
}

/// The detector has one name for a charset and its variants, and takes French quotation marks for letters.
fn usual_name(charset: Charset, text: &[u8]) -> Charset {
    let has_any = |bytes: &[u8]| text.iter().any(|byte| bytes.contains(byte));
    let name = match charset.name() {
        // The Ukrainian letters.
        "KOI8-U" if !has_any(b"\xA4\xA6\xA7\xAD\xB4\xB6\xB7\xBD") => "KOI8-R",
        // Strict Shift_JIS has a yen sign and an overline there, which no sender means.
        "SHIFT_JIS" if has_any(b"\\~") => "CP932",
        // As `Ť` and `ť`, they would be words of one letter.
        "ISO-8859-2" if text.windows(3).any(|three| matches!(three, [b' ' | 0xA0, 0xAB | 0xBB, b' ' | 0xA0])) => {
            "CP1252"
        }
        name => name,
    };
    named(name).unwrap_or(charset)
}

/// The charset that a text is in but for a few bad bytes, if any. The detector would name one in which those
/// are valid, and so turn an error into wrong text.
pub fn damaged(label: Option<Charset>, verdict: Option<Guess>, text: &[u8]) -> Option<Charset> {
    let size = eight_bit(text);
    let is_rivalled = verdict.is_some_and(|verdict| !verdict.charset.is_single_byte());
    if is_damaged_utf8(label == Some(Charset::UTF_8), is_rivalled, text) {
        return Some(Charset::UTF_8);
    }
    let language = label.and_then(Language::of);
    let is_native = |charset: &Charset| language.is_some() && Language::of(*charset) == language;
    let own = label.filter(|label| label.extends_ascii() && label.scheme().profile().is_none()).filter(is_native);
    let others = languages::multibyte().filter(|&other| own.is_none_or(|own| !languages::are_kin(own, other)));
    own.into_iter().chain(others).find(|charset| {
        let (reading, allowed) = (Reading::lenient(*charset), size / if is_native(charset) { 4 } else { 48 });
        let (faults, last) = reading.faults(text).take(allowed + 1).fold((0, None), |(n, _), last| (n + 1, Some(last)));
        if faults == 0 || faults > allowed {
            return false;
        }
        let sound = Sample::of(words(text).filter(|word| word.is_ascii() || reading.is_whole(word)), FIRST_SAMPLE);
        match sound.verdict(None) {
            Some(verdict) if sound.size >= SURE_MULTIBYTE && charset.is_single_byte() => is_native(&verdict),
            Some(verdict) if sound.size >= SURE_MULTIBYTE => languages::are_kin(verdict, *charset),
            // Too little is left to judge by.
            _ => faults == 1 && is_native(charset) && (!is_rivalled || last == Some(Cause::Incomplete)),
        }
    })
}

/// Text in other charsets has a few well-formed sequences among many that are not, or none.
fn is_damaged_utf8(is_labelled: bool, is_rivalled: bool, text: &[u8]) -> bool {
    let (mut sound, mut faults) = (0, 0);
    for chunk in text.utf8_chunks() {
        sound += eight_bit(chunk.valid().as_bytes());
        faults += usize::from(!chunk.invalid().is_empty());
    }
    sound / if is_labelled { 6 } else { 12 } >= faults || is_labelled && !is_rivalled && faults == 1 && sound > 0
}
