//! Names, suffixes, and what holds for every charset.

use crate::prose::{convert_all, damage, dialects, letters, prose};
use crate::support::{ROOT, attempt, decode, encode};
use fastrand::Rng;
use mojiconv::{Converter, Dialect, Stop, charsets};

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
fn gnu_takes_suffixes_on_the_source_and_after_one_slash() {
    let [gnu, glibc] = dialects();
    for (from, to, input, output) in [
        ("UTF-8//IGNORE", "ASCII", &b"a\xff\xc3\xa9b"[..], &b"ab"[..]),
        ("UTF-8//TRANSLIT", "ASCII", "€".as_bytes(), b"EUR"),
        ("UTF-8//NON_IDENTICAL_DISCARD", "ASCII", "a€".as_bytes(), b"a"),
        ("UTF-8//TRANSLIT", "ASCII//IGNORE", "中€".as_bytes(), b"EUR"),
        ("UTF-8", "ASCII/TRANSLIT", "€".as_bytes(), b"EUR"),
        ("utf-8/ignore", "ascii/translit/ignore", "€中".as_bytes(), b"EUR"),
    ] {
        assert_eq!(attempt(from, to, gnu, input), (output.to_vec(), None), "{from} to {to}");
    }
    assert!(attempt("UTF-8//IGNORE//TRANSLIT", "ASCII", glibc, "€".as_bytes()).1.is_some());
    assert!(Converter::with_options("UTF-8", "ASCII/TRANSLIT", glibc).is_err());
    assert!(Converter::new("UTF-8", "ASCII/NONSENSE").is_err());
}

#[test]
fn a_byte_that_reads_as_ascii_is_written_back() {
    // What the peer that has the charset writes otherwise, what follows a byte-order mark, and the bytes
    // that ISO 2022 refuses as text.
    let is_excepted = |charset: &str, byte: u8| match charset {
        "ARMSCII-8" => b"(),-.".contains(&byte),
        "UTF-8-SIG" => true,
        "ISO_6937-2" => byte == b'#',
        "UTF-7" => !byte.is_ascii_alphanumeric() && !b"'(),-./:? \t\r\n".contains(&byte),
        _ => (charset.contains("2022") || charset == "CP50220") && b"\x1b\x0e\x0f".contains(&byte),
    };
    let mut compared = 0;
    for (charset, options) in charsets().flat_map(|charset| dialects().map(|options| (charset.name(), options))) {
        let reads = |&byte: &u8| attempt(charset, "UTF-8", options, &[byte]) == (vec![byte], None);
        for byte in (0..0x80).filter(reads).filter(|&byte| !is_excepted(charset, byte)) {
            let written = attempt("UTF-8", charset, options, &[byte]).0;
            // glibc's ISO-2022-KR starts with its designation.
            assert_eq!(written.strip_prefix(b"\x1b$)C").unwrap_or(&written), [byte], "{charset} {options:?}");
            compared += 1;
        }
    }
    assert!(compared > 40_000);
    assert_eq!(decode("CN-GB-ISOIR165", b"\xaa\xc8\xaa\xe9"), "Hi");
}

#[test]
fn the_charsets_of_windows_take_both_twins() {
    // 〜‖−¢£¬―, which have the same cells in each.
    let jis = &b"\x1b$B!A!B!]!q!r\"L!=\x1b(B"[..];
    let euc = &b"\xa1\xc1\xa1\xc2\xa1\xdd\xa1\xf1\xa1\xf2\xa2\xcc\xa1\xbd"[..];
    let shifted = &b"\x81\x60\x81\x61\x81\x7c\x81\x91\x81\x92\x81\xca\x81\x5c"[..];
    let sources = [("CP932", shifted), ("SHIFT_JIS", shifted), ("IBM943", shifted), ("EUC-JP", euc), ("CP50221", jis)];
    for (options, (from, input)) in dialects().into_iter().flat_map(|options| sources.map(|source| (options, source))) {
        for (to, output) in [("CP50220", jis), ("CP51932", euc), ("EUC-JP-MS", euc)] {
            assert_eq!(attempt(from, to, options, input), (output.to_vec(), None), "{from} to {to}");
        }
    }
    for options in dialects() {
        assert_eq!(attempt("CP932", "CP50221", options, &shifted[2..10]), (b"\x1b$B!B!]!q!r\x1b(B".to_vec(), None));
    }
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
    for charset in ["SHIFT_JIS//TRANSLIT", "SHIFT_JISX0213//TRANSLIT"] {
        assert_eq!(encode(charset, r"C:\a~"), br"C:\a~", "{charset}");
    }
}

#[test]
fn utf_8_mac_decomposes_and_composes_but_for_the_ranges_that_hfs_leaves() {
    let decomposed =
        "e\u{301}e\u{323}\u{302} か\u{3099}ハ\u{309A} \u{1112}\u{1161}\u{11AB}\u{1100}\u{1161} ≠\u{212B}\u{F900}😀a";
    let composed = "éệ がパ 한가 ≠\u{212B}\u{F900}😀a";
    assert_eq!(encode("UTF-8-MAC", composed), decomposed.as_bytes());
    assert_eq!(decode("utf8-mac", decomposed.as_bytes()), composed);
    assert_eq!(decode("UTF-8-MAC", "é=\u{338}".as_bytes()), "é=\u{338}");
    for options in dialects() {
        assert_eq!(attempt("UTF-8-MAC", "ISO-8859-1", options, b"e\xcc\x81a"), (b"\xe9a".to_vec(), None));
        let (output, error) = attempt("UTF-8-MAC", "ASCII", options, b"ae\xcc\x81b");
        assert_eq!((&output[..], error.unwrap().bytes()), (&b"a"[..], &b"e\xcc\x81"[..]));
        assert!(matches!(attempt("UTF-8-MAC", "UTF-8", options, b"e\xff"), (output, Some(_)) if output == b"e"));
    }
}

#[test]
fn a_flush_keeps_the_byte_order_and_a_reset_forgets_it() {
    for options in dialects() {
        let forms = [("UTF-16", 2), ("UTF-32", 4), ("UNICODE", 2), ("UCS-2", 2), ("UCS-4", 4)];
        // In glibc the last two have a fixed order.
        for (charset, width) in forms.into_iter().take(if options.dialect == Dialect::Gnu { 5 } else { 3 }) {
            let little = |c: char| u32::from(c).to_le_bytes()[..width].to_vec();
            let big = |c: char| u32::from(c).to_be_bytes()[4 - width..].to_vec();
            for unit in [&little as &dyn Fn(char) -> Vec<u8>, &big] {
                let (mut converter, mut output) = (Converter::with_options(charset, "UTF-8", options).unwrap(), [0; 8]);
                assert_eq!(converter.convert(&[unit('\u{FEFF}'), unit('a')].concat(), &mut output).written, 1);
                assert_eq!(converter.finish(&mut output[1..]).written, 0);
                let written = converter.convert(&unit('b'), &mut output[1..]).written;
                assert_eq!(&output[..1 + written], b"ab", "{charset}");

                converter.reset();
                let written = converter.convert(&unit('b'), &mut output).written;
                assert_eq!(output[..written], attempt(charset, "UTF-8", options, &unit('b')).0, "{charset}");
            }
        }
    }
}

#[test]
fn a_code_for_several_characters_can_be_read_one_character_at_a_time() {
    for (charset, text) in [
        ("EUC-JISX0213", "æ\u{300}"),
        ("SHIFT_JISX0213", "か\u{309A}"),
        ("ISO-2022-JP-3", "か\u{309A}"),
        ("BIG5-HKSCS", "Ê\u{304}"),
        ("IBM1390", "か\u{309A}"),
        ("TSCII", "ஸ்ரீ"),
    ] {
        for (options, text) in
            dialects().into_iter().flat_map(|o| [(o, text.to_owned()), (o, format!("{text}1{text}"))])
        {
            let (input, mut read) = (attempt("UTF-8", charset, options, text.as_bytes()).0, 0);
            let mut converter = Converter::with_options(charset, "UTF-32BE", options).unwrap();
            for wanted in text.chars() {
                let mut unit = [0; 4];
                let progress = converter.convert(&input[read..], &mut unit);
                read += progress.read;
                if progress.written == 0 {
                    assert_eq!(read, input.len(), "{charset} makes no progress");
                    assert_eq!(converter.finish(&mut unit).written, 4);
                }
                assert_eq!(u32::from_be_bytes(unit), u32::from(wanted), "{charset}");
            }
        }
    }
}
