//! Names the charset of a text whose label is missing or may be wrong.

pub(crate) mod declaration;
mod detector;
mod languages;
mod reading;
mod repair;
mod signs;
mod stretches;

pub use repair::{Misreading, Repaired, repair};
#[allow(unused_imports, reason = "the message layer is about to use it")]
pub(crate) use stretches::stretches_under;
pub use stretches::{Stretch, Stretches, stretches};

use crate::codec::Scheme;
use crate::{Charset, Dialect};
use languages::Language;
use reading::{Reading, named};

/// What [`guess`] makes of a text.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
#[non_exhaustive]
pub struct Guess {
    /// The charset to open, by its [name](Charset::name). Leniently is best, as some mail is valid under no name.
    pub charset: Charset,
    /// Whether the text is valid in that charset, and its label, a sure sign or its length leaves no real doubt.
    pub is_sure: bool,
    /// Whether the bytes are no text at all, as an image or an archive is not. The charset then means nothing.
    pub is_binary: bool,
}

/// Names the charset of a text, given its label if it has one.
///
/// The label stands if the text is valid under it, and shows no sure sign of another charset. Otherwise it
/// still hints at the language. One that is not known counts as none. Text with a little damage keeps its
/// own charset, so the conversion can still fail. This never allocates.
///
/// ```
/// let guess = mojiconv::mail::guess(Some("ISO-2022-JP"), b"\xb3\xce\xc7\xa7");
/// assert_eq!(guess.charset.name(), "EUC-JP");
/// ```
pub fn guess(label: Option<&str>, text: &[u8]) -> Guess {
    guess_under(label.and_then(|label| Charset::find_label(label.as_bytes(), Dialect::Gnu)), text)
}

/// The same, for a label that has been looked up.
pub(crate) fn guess_under(label: Option<Charset>, text: &[u8]) -> Guess {
    let label = label.and_then(|label| named(label.for_reading().name()));
    let valid = label.filter(|&label| Reading::strict(label).is_whole(text));
    by_signs(label, valid, text).unwrap_or_else(|| by_statistics(label, text))
}

/// The same for a raw header field. The hint is the charset of the message's body, and counts for less than a label.
pub(crate) fn guess_hinted(hint: Option<Charset>, text: &[u8]) -> Guess {
    guess_under(hint, text)
}

fn sure(charset: Charset) -> Guess {
    Guess { charset, is_sure: true, is_binary: false }
}

/// The answer, if it needs no statistics. `valid` is the label, if the text is valid under it.
fn by_signs(label: Option<Charset>, valid: Option<Charset>, text: &[u8]) -> Option<Guess> {
    if let Some(marked) = signs::byte_order_mark(text) {
        let is_whole = Reading::strict(marked).is_whole(text);
        if is_whole || valid.is_none() {
            return Some(Guess { charset: marked, is_sure: is_whole, is_binary: false });
        }
    }
    // Under these, bytes that look like a sign mean something else.
    if let Some(label) = valid.filter(|label| matches!(label.scheme(), Scheme::Units(_) | Scheme::Iso2022(_))) {
        return Some(sure(label));
    }
    let is_ascii = text.is_ascii();
    if !is_ascii && (valid == Some(Charset::UTF_8) || signs::is_utf8(text, valid)) {
        return Some(sure(Charset::UTF_8));
    }
    if let Some(escaped) = signs::iso2022(text) {
        return Some(settle(escaped, true, text));
    }
    match valid {
        Some(label) if is_ascii => Some(sure(label)),
        Some(label) => Some(overruled(label, text).unwrap_or(sure(label))),
        None if is_ascii => Some(match label {
            // Such text is ASCII whatever it holds, so ASCII would hide the damage.
            Some(label) if !label.extends_ascii() && !signs::is_plain_ascii(text) => settle(label, true, text),
            Some(label) if label.extends_ascii() && Reading::lenient(label).is_whole(text) => settle(label, true, text),
            _ => sure(Charset::ASCII),
        }),
        None => None,
    }
}

/// The charset that a text is really in, though it is valid under its label.
fn overruled(label: Charset, text: &[u8]) -> Option<Guess> {
    if signs::is_euc_jp_under_shift_jis(label, text) {
        return named("EUC-JP").map(|charset| settle(charset, true, text)).filter(|guess| guess.is_sure);
    }
    let verdict = signs::has_c1_under_iso_8859(label, text).then(|| detector::detect(None, text))??;
    Some(verdict).filter(|verdict| verdict.is_sure && !verdict.charset.is_single_byte())
}

/// For 8-bit text that is not UTF-8, and not valid under its label.
fn by_statistics(label: Option<Charset>, text: &[u8]) -> Guess {
    let language = label.and_then(Language::of);
    let verdict = detector::detect(language, text);
    let is_foreign = verdict.is_some_and(|verdict| verdict.is_sure && Language::of(verdict.charset) != language);
    let is_multibyte = verdict.is_some_and(|verdict| !verdict.charset.is_single_byte());
    let is_native = language.is_some() && verdict.is_some_and(|verdict| Language::of(verdict.charset) == language);

    // Senders' systems extend a charset and keep its label. Nearly any bytes are valid in some of those
    // supersets, so they give way to a sure verdict, and to another charset of the language.
    let extended = label.filter(|&label| {
        let is_rival = is_native && verdict.is_some_and(|verdict| !languages::are_kin(label, verdict.charset));
        !(is_multibyte && (is_foreign || label.is_single_byte())
            || is_rival
            || matches!(label.scheme(), Scheme::Iso2022(_)))
            && Reading::lenient(label).is_whole(text)
    });
    if let Some(label) = extended {
        return settle(label, true, text);
    }
    let damaged = (!is_native).then(|| detector::damaged(label, verdict, text)).flatten();
    damaged.map(|charset| Guess { charset, is_sure: false, is_binary: false }).or(verdict).unwrap_or_else(|| {
        // The detector's answer was left out of this build.
        let whole = languages::multibyte().find(|&charset| Reading::lenient(charset).is_whole(text));
        Guess {
            charset: whole.or(label).or(named("ISO-8859-1")).unwrap_or(Charset::UTF_8),
            is_sure: false,
            is_binary: false,
        }
    })
}

/// The first of a charset and its supersets that reads the text strictly, or else the charset itself. What lenient
/// reading refuses stays an error, though a superset may have it for private use, as a carrier's emoji.
fn settle(charset: Charset, is_sure: bool, text: &[u8]) -> Guess {
    let is_whole = Reading::lenient(charset).is_whole(text);
    let wider = languages::widening(charset).find(|&wider| is_whole && Reading::strict(wider).is_whole(text));
    Guess { charset: wider.unwrap_or(charset), is_sure: is_sure && is_whole, is_binary: false }
}
