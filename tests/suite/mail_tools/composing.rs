//! Decomposed text, written in charsets that have only whole letters.

use super::{label, wrap};
use crate::prose::{convert_all, damage, dialects, letters, prose};
use crate::support::{attempt, decode, encode};
use fastrand::Rng;
use mojiconv::{Cause, Converter, Error, Options, Stop, mail};

/// Streams with input and output of random sizes up to `most`.
fn compose(rng: &mut Rng, mut converter: Converter, input: &[u8], most: usize) -> (Vec<u8>, Option<Error>) {
    let (mut output, mut at, mut offered) = (Vec::new(), 0, 0);
    let error = loop {
        let mut buffer = vec![0; rng.usize(..most + 20)];
        offered = input.len().min(offered.max(at) + rng.usize(..most));
        let is_last = offered == input.len();
        let progress = converter.convert_composing(&input[at..offered], is_last, &mut buffer, &|_| None);
        output.extend(&buffer[..progress.written]);
        at += progress.read;
        match progress.stop {
            Stop::Done if is_last => break None,
            Stop::Incomplete(error) if is_last => break Some(error),
            Stop::Error(error) => break Some(error),
            _ => {}
        }
    };
    let end = converter.append_last(&[], &mut output).err();
    (output, error.or(end))
}

fn composed(from: &str, to: &str, input: &[u8]) -> (Vec<u8>, Option<Error>) {
    compose(&mut Rng::with_seed(1), Converter::new(from, to).unwrap(), input, 3)
}

const SAMPLES: [(&str, &str, &str); 10] = [
    ("ISO-2022-JP", "テ\u{3099}ータとハ\u{309A}ン", "データとパン"),
    ("SHIFT_JIS//TRANSLIT", "ｶﾞテ\u{3099}", "ｶﾞデ"),
    ("ISO-2022-JP//TRANSLIT", "ﾃﾞｰﾀとﾊﾟﾝｱﾞ", "データとパンア゛"),
    ("ISO-8859-1", "cafe\u{301} u\u{308}", "café ü"),
    ("KOI8-R", "и\u{306}е\u{308}", "йё"),
    ("EUC-KR", "\u{1112}\u{1161}\u{11AB}\u{1100}\u{1161}", "한가"),
    ("VISCII", "e\u{323}\u{302}ê\u{323}a\u{306}\u{301}", "ệệắ"),
    ("CP1256", "\u{627}\u{654}", "أ"),
    ("ISO-2022-JP-3", "かは\u{309A}", "かぱ"),
    ("EUC-JISX0213", "か\u{309A}か\u{3099}e\u{301}", "か\u{309A}がe\u{301}"),
];

#[test]
fn a_letter_is_joined_to_its_marks_from_any_source_and_by_every_tool() {
    for (to, parts, whole) in SAMPLES {
        for from in ["UTF-8", "UTF-16", "UTF-7", "GB18030", "JAVA"] {
            let (input, wanted) = (encode(from, parts), encode(to, whole));
            assert_eq!(composed(from, to, &input), (wanted.clone(), None), "{from} to {to}");
            assert_eq!(wrap(from, to, 70, &input), wanted, "{from} to {to}");
        }
        let header = |text: &str| mail::encode_header(&Converter::new("UTF-8", to).unwrap(), None, text.as_bytes());
        assert_eq!(header(parts).unwrap(), header(whole).unwrap(), "{to}");
        assert_eq!(label(to, parts).unwrap(), label(to, whole).unwrap(), "{to}");
    }
    assert_eq!(decode("CP50221", &composed("CP932", "ISO-2022-JP//TRANSLIT", b"\xb6\xde").0), "ガ");
}

#[test]
fn only_what_the_target_could_not_hold_is_changed() {
    for (to, text) in [("UTF-8", "e\u{301}か\u{3099}"), ("GB18030", "e\u{301}"), ("ASCII//TRANSLIT", "e\u{301}")] {
        assert_eq!(composed("UTF-8", to, text.as_bytes()), (encode(to, text), None), "{to}");
    }
    // EUC-KR lacks 똠, and 또 is not a part of it but another syllable.
    let (output, error) = composed("UTF-8", "EUC-KR", "a\u{1104}\u{1169}\u{11B7}".as_bytes());
    let error = error.unwrap();
    assert_eq!(
        (&output[..], error.cause(), error.character(), error.offset()),
        (&b"a"[..], Cause::Unconvertible, Some('똠'), 1)
    );
}

#[test]
fn decomposed_text_gives_what_composed_text_does_however_it_is_split() {
    let mut rng = Rng::with_seed(7);
    for to in ["ISO-2022-JP", "ISO-2022-KR", "CP932//TRANSLIT", "ISO-8859-2//IGNORE", "CP1251//TRANSLIT", "VISCII"] {
        let mut letters = letters(to.split('/').next().unwrap(), Options::new());
        letters.retain(|c| decode("UTF-8-MAC", &encode("UTF-8-MAC", &c.to_string())) == c.to_string());
        for most in [5, 100, 300, 3000, 100_000].repeat(3) {
            // Some stretches stay composed, so that the marks are rare there.
            let texts = [(); 8].map(|()| prose(&mut rng, &letters, 400, 0) + if to.contains('/') { "☃" } else { "" });
            let parts = texts.iter().flat_map(|text| encode(if rng.bool() { "UTF-8-MAC" } else { "UTF-8" }, text));
            let (parts, from) =
                (String::from_utf8(parts.collect()).unwrap(), rng.choice(["UTF-8", "UTF-16LE"]).unwrap());
            let converter = Converter::with_options(from, to, dialects()[1]).unwrap();
            let wanted = attempt("UTF-8", to, dialects()[1], texts.concat().as_bytes());
            assert!(compose(&mut rng, converter, &encode(from, &parts), most) == wanted, "{from} to {to}: {parts:?}");
        }
    }
}

#[test]
fn text_with_no_marks_converts_and_fails_as_it_does_without_composing() {
    let mut rng = Rng::with_seed(8);
    let summary = |(output, error): (Vec<u8>, Option<Error>)| (output, error.map(|it| (it.cause(), it.offset())));
    for from in ["UTF-8", "ISO-2022-CN", "EUC-KR//LENIENT", "SJIS-KDDI", "IBM933", "BIG5", "HZ"] {
        let plain = from.split('/').next().unwrap();
        let letters =
            Vec::from_iter(letters(plain, Options::new()).into_iter().filter(|&c| c > '\u{4E00}' && c < '\u{F900}'));
        for round in 0..60 {
            let mut input = convert_all("UTF-8", plain, Options::new(), prose(&mut rng, &letters, 600, 0).as_bytes());
            damage(&mut rng, &mut input);
            let to = ["EUC-TW//IGNORE", "ISO-2022-JP-2", "ISO-2022-CN-EXT//TRANSLIT//IGNORE"][round % 3];
            let streamed = compose(&mut rng, Converter::new(from, to).unwrap(), &input, 1 + round * round / 2 + 2);
            assert_eq!(
                summary(streamed),
                summary(attempt(from, to, Options::new(), &input)),
                "{from} to {to}: {input:02X?}"
            );
        }
    }
}
