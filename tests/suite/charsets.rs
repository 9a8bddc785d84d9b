//! Names, suffixes, and what holds for every charset.

use crate::prose::{convert_all, damage, dialects, letters, prose};
use crate::support::{ROOT, attempt, decode, encode};
use fastrand::Rng;
use mojiconv::{Converter, Stop, charsets};

/// Converts as a streaming caller does, a few bytes at a time into a small buffer.
fn in_pieces(rng: &mut Rng, mut converter: Converter, input: &[u8]) -> Vec<u8> {
    let (mut output, mut at, mut offered) = (Vec::new(), 0, 0);
    loop {
        let (mut buffer, is_last) = (vec![0; rng.usize(..40)], at == input.len());
        offered = input.len().min(offered.max(at) + rng.usize(..6));
        let progress =
            if is_last { converter.finish(&mut buffer) } else { converter.convert(&input[at..offered], &mut buffer) };
        output.extend(&buffer[..progress.written]);
        at += progress.read;
        match progress.stop {
            Stop::Done if is_last => return output,
            Stop::Incomplete(_) if offered == input.len() => at = offered,
            Stop::Error(error) => panic!("{converter:?}: {error}"),
            _ => {}
        }
    }
}

#[test]
fn any_split_of_any_input_gives_the_same_bytes() {
    let mut rng = Rng::with_seed(4);
    for (charset, mut options) in charsets().flat_map(|charset| dialects().map(|options| (charset.name(), options))) {
        let text = prose(&mut rng, &letters(charset, options), 300, 100).into_bytes();
        let mut encoded = convert_all("UTF-8", charset, options, &text);
        damage(&mut rng, &mut encoded);
        (options.ignore, options.lenient) = (true, rng.bool());
        for (from, to, input) in [("UTF-8", charset, text), (charset, "UTF-16", encoded)] {
            let converter = Converter::with_options(from, to, options).unwrap();
            assert_eq!(
                in_pieces(&mut rng, converter, &input),
                attempt(from, to, options, &input).0,
                "{from} to {to}: {input:02X?}"
            );
        }
    }
}

#[test]
fn every_name_opens_and_is_on_the_page_of_charsets() {
    let page = std::fs::read_to_string(format!("{ROOT}/docs/charsets.md")).unwrap();
    for name in charsets().flat_map(|charset| charset.names()) {
        assert!(
            dialects().iter().all(|&options| Converter::with_options(&name.to_lowercase(), name, options).is_ok()),
            "{name}"
        );
        assert!(page.contains(&format!("`{name}`")), "{name} is missing; run `make docs/charsets.md`");
    }
}

#[test]
fn suffixes_come_in_any_order_and_spelling() {
    for name in
        ["ASCII//TRANSLIT//IGNORE", "ascii//ignore,translit", " \"us-ascii\" //Translit//NON_IDENTICAL_DISCARD//X"]
    {
        assert_eq!(encode(name, "€中a"), b"EURa", "{name}");
    }
    assert_eq!(decode("ISO-10646/UTF8//IGNORE", b"a"), "a");
}

#[test]
fn parameters_select_an_edition_and_unknown_values_are_ignored() {
    assert_eq!(decode("GB18030; charset-edition=2022", b"\xfe\x51"), "\u{E816}");
    assert_eq!(decode("GB18030:2022; charset-edition=\"2005\"", b"\xfe\x51"), "\u{20087}");
    assert_eq!(decode("Big5-HKSCS; charset-edition=2004", b"\x87\x40"), "䏰");
    assert!(mojiconv::convert("Big5-HKSCS; charset-edition=2001", "UTF-8", b"\x87\x40").is_err());
    assert_eq!(decode("CN-GB; charset-edition=1; charset-extension=ETen; x=y", b"\xb0\xa1"), "啊");
}

#[test]
fn letters_compose_and_reorder() {
    for (charset, text, bytes) in [
        ("CP1258", "ạế", &b"a\xf2\xea\xec"[..]),
        ("CP1255", "\u{FB2C}", b"\xf9\xcc\xd1"),
        ("ISO_6937", "é", b"\xc2e"),
        ("TSCII", "கொஸ்ரீ", b"\xa6\xb8\xa1\x82"),
        ("EUC-JISX0213", "か゚か", b"\xa4\xf7\xa4\xab"),
        ("BIG5-HKSCS", "Ê\u{304}Ê", b"\x88\x62\x88\x66"),
    ] {
        assert_eq!((encode(charset, text), decode(charset, bytes)), (bytes.to_vec(), text.to_owned()), "{charset}");
    }
}

#[test]
fn unicode_in_ascii_follows_the_examples_of_its_specifications() {
    for (charset, text, bytes) in [
        ("UTF-7", "A≢Α.", "A+ImIDkQ."),
        ("UTF-7", "Hi Mom -☺-", "Hi Mom -+Jjo--"),
        ("UTF-7-IMAP", "~peter/mail/台北/日本語", "~peter/mail/&U,BTFw-/&ZeVnLIqe-"),
        ("JAVA", "é😀", r"\u00e9\ud83d\ude00"),
        ("C99", "é😀", r"\u00e9\U0001f600"),
    ] {
        assert_eq!(
            (encode(charset, text), decode(charset, bytes.as_bytes())),
            (bytes.into(), text.to_owned()),
            "{charset}"
        );
    }
}

#[test]
fn transliteration_has_gnus_manner_and_folds_for_jis() {
    assert_eq!(encode("ASCII//TRANSLIT", "Éèîõö “ß” ①"), b"'E`e^i~o\"o \"ss\" (1)");
    assert_eq!(encode("ISO-8859-1//TRANSLIT", "‘ś’"), b"`\xb4s\xb4");
    assert_eq!(decode("SHIFT_JIS", &encode("SHIFT_JIS//TRANSLIT", "～－∥")), "〜−‖");
}
