//! The checker, the explainer, the labeller and the wrapper.

mod composing;

use crate::prose::{dialects, letters, prose};
use crate::support::{attempt, decode, encode};
use fastrand::Rng;
use mojiconv::mail::{Checker, Explainer, Labeller, Wrapper, decode_header, encode_header};
use mojiconv::{Converter, Error, charsets};

/// Each tool is fed a byte at a time, which is the hardest split.
fn check(charset: &str, bytes: &[u8]) -> Vec<String> {
    let (mut checker, mut found) = (Checker::new(&Converter::new(charset, "UTF-8").unwrap()), Vec::new());
    bytes.chunks(1).for_each(|byte| checker.feed(byte, |breach| found.push(breach.to_string())));
    checker.finish(|breach| found.push(breach.to_string()));
    found
}

fn label(to: &str, text: &str) -> Result<&'static str, Error> {
    let mut labeller = Labeller::new(&Converter::new("UTF-8", to).unwrap());
    text.as_bytes().chunks(1).try_for_each(|byte| labeller.feed(byte))?;
    labeller.finish()
}

fn wrap(from: &str, to: &str, columns: usize, bytes: &[u8]) -> Vec<u8> {
    let (mut wrapper, mut output) =
        (Wrapper::new(&Converter::new(from, to).unwrap(), columns.try_into().unwrap()), Vec::new());
    bytes.chunks(1).for_each(|byte| wrapper.feed(byte, |bytes| output.extend(bytes)).unwrap());
    wrapper.finish(|bytes| output.extend(bytes)).unwrap();
    output
}

#[test]
fn the_checker_reports_each_breach_once() {
    let samples: [(&str, &[u8], &[&str]); 19] = [
        ("ISO-2022-JP", b"\x1b$B0!\r\n0!\x1b(B", &["1:6: the line ends in a two-byte set"]),
        ("ISO-2022-JP", b"\x1b(J", &["1:4: the text does not end in ASCII (RFC 1468"]),
        (
            "ISO-2022-JP",
            b"a\n\x1b$(D0!\x1b(B \xa4\xa2",
            &["2:1: an escape sequence that is foreign", "2:11: an 8-bit byte"],
        ),
        (
            "ISO-2022-JP",
            b"\x1b$B-! 0\x1b(B",
            &["1:4: a code that has no", "1:6: a space or a control", "1:7: half of a"],
        ),
        (
            "ISO-2022-JP-1",
            b"\x0e1\x0f\x1b$",
            &["1:1: a stray SO or SI (RFC 2237, section 5)", "1:3: a stray", "1:4: the text ends inside"],
        ),
        ("ISO-2022-JP-2", b"\x1b(I1\x1b(B", &["1:1: an escape sequence that is foreign"]),
        ("ISO-2022-JP-2", b"\x1b.A\x1bNA\n\x1bNA\x1bNA", &["2:1: a shift whose designation is missing"]),
        (
            "ISO-2022-CN",
            b"\x1b$)A\x0e0!\x0f\n\x0e0!\x0f",
            &["2:1: a shift whose designation is missing from this line (RFC 1922, section 1.2)"],
        ),
        ("ISO-2022-CN", b"\x1b$)A\x0e0!\na\x0f", &["1:8: the line ends", "2:2: a stray"]),
        ("ISO-2022-CN", b"\x1b(B\x1b$)A\x0e=;;;\x1b$)GG(_P\x0f\t\r\n", &[]),
        ("ISO-2022-CN", b"\x1b$+I\x1bO0#", &["1:1: an escape sequence that is foreign"]),
        ("ISO-2022-JP", b"a\x1b$B\x1b(B", &["1:2: an empty segment"]),
        ("ISO-2022-JP", b"\x1b$B0!\x1b(B\x1b$B0!\x1b(B\n\x1b(B\n", &["1:6: an empty segment"]),
        ("ISO-2022-JP-1", b"\x1b$B\x1b(B", &[]),
        ("ISO-2022-JP-2", b"\x1b$B\x1b(B", &[]),
        ("ISO-2022-CN", b"\x1b$)A\x0e\x0f", &["1:5: an empty segment"]),
        ("ISO-2022-CN-EXT", b"\x1b$)A\x0e\x1b$)G\x0f", &["1:5: an empty segment"]),
        ("ISO-2022-KR", b"\x1b$)C\x0e\x0f", &["1:5: an empty segment"]),
        ("CN-GB", b"\xb0\xa1\xb0 ", &["1:3: bytes that are not valid in this charset (RFC 1922, section 2.1)"]),
    ];
    for (charset, bytes, wanted) in samples {
        let found = check(charset, bytes);
        let is_right =
            found.len() == wanted.len() && found.iter().zip(wanted).all(|(found, wanted)| found.starts_with(wanted));
        assert!(is_right, "{}: {found:#?}", bytes.escape_ascii());
    }
}

#[test]
fn what_an_rfc_only_discourages_is_a_note_for_those_who_ask() {
    for (charset, bytes, wanted) in [
        ("ISO-2022-JP-1", &b"\x1b$@0!\x1b(B"[..], &["1:1: note: ESC $ @ is discouraged"][..]),
        ("ISO-2022-JP-1", b"\x1b(Ja\n\x1b(B", &["1:5: note: the line ends in JIS-Roman"]),
        ("ISO-2022-JP-2", b"\x1b(J\\\x1b(B", &["1:1: note: JIS-Roman is discouraged (RFC 1554"]),
        ("ISO-2022-JP", b"\x1b$@0!\x1b(Ja\n\x1b(B", &[]),
    ] {
        let (mut checker, mut found) =
            (Checker::new(&Converter::new(charset, "UTF-8").unwrap()).with_notes(), Vec::new());
        checker.feed(bytes, |note| found.push(note));
        assert_eq!(found.len(), wanted.len(), "{found:?}");
        assert!(
            found.iter().zip(wanted).all(|(note, start)| note.is_note && note.to_string().starts_with(start)),
            "{found:?}"
        );
        assert_eq!(check(charset, bytes), [""; 0]);
    }
}

#[test]
fn the_explainer_lists_runs_and_hides_controls() {
    let (mut explainer, mut runs) = (Explainer::new(&Converter::new("ISO-2022-JP-2", "UTF-8").unwrap()), Vec::new());
    let mut list =
        |run: mojiconv::mail::Run| runs.push(format!("{}|{}|{}|{}", run.offset, run.escape, run.set, run.text));
    b"a\x07\x1b$B0!/!\x1b.A\x1bNA\x1b(B\n".chunks(1).for_each(|byte| explainer.feed(byte, &mut list));
    explainer.finish(&mut list);
    let invalid = "7||invalid|2F 21 (JIS X 0208 has no character in row 15, cell 1)";
    assert_eq!(
        runs,
        [r"0||ASCII|a\x07", "2|ESC $ B|JIS X 0208|亜", invalid, "9|ESC . A ESC N|ISO 8859-1|Á", r"15|ESC ( B|ASCII|\n"]
    );
}

#[test]
fn the_label_is_the_narrowest_of_its_family() {
    for (text, wanted) in
        [("a\n", "US-ASCII"), ("¥亜", "ISO-2022-JP"), ("丂亜", "ISO-2022-JP-1"), ("亜가", "ISO-2022-JP-2")]
    {
        assert_eq!((label("ISO-2022-JP", text), label("ISO-2022-JP-2", text)), (Ok(wanted), Ok(wanted)));
    }
    assert_eq!(
        (label("ISO-2022-CN-EXT", "啊乂"), label("ISO-2022-CN", "哶")),
        (Ok("ISO-2022-CN"), Ok("ISO-2022-CN-EXT"))
    );
    assert_eq!(label("ISO-2022-JP", "亜😀").unwrap_err().to_string(), "U+1F600 is not in ISO-2022-JP-2");
}

#[test]
fn text_that_is_written_under_its_best_label_passes_the_check() {
    let (mut rng, mut labelled) = (Rng::with_seed(10), 0);
    for (charset, options) in charsets().flat_map(|charset| dialects().map(|options| (charset.name(), options))) {
        let (letters, converter) =
            (letters(charset, options), Converter::with_options("UTF-8", charset, options).unwrap());
        for _ in 0..if letters.len() > 300 { 40 } else { 2 } {
            let few = Vec::from_iter((0..3).filter_map(|_| rng.choice(&letters).copied()));
            let (text, mut labeller) = (prose(&mut rng, &few, 20, 30), Labeller::new(&converter));
            let Ok(label) = labeller.feed(text.as_bytes()).and_then(|()| labeller.finish()) else { continue };
            let open = |from, to| Converter::with_options(from, to, options).unwrap();
            let (mut written, mut checker) = (vec![0; 4096], Checker::new(&open(label, "UTF-8")));
            let mut writer = open("UTF-8", label);
            let progress = writer.convert_composing(text.as_bytes(), true, &mut written, &|_| None);
            assert_eq!(progress.read, text.len(), "{text:?} for {charset} is no {label}");
            written.truncate(progress.written);
            writer.append_last(&[], &mut written).unwrap();
            checker.feed(&written, |breach| panic!("{text:?} for {charset} in {label}: {breach}"));
            checker.finish(|breach| panic!("{text:?} for {charset} in {label}: {breach}"));
            labelled += 1;
        }
    }
    assert!(labelled > 5000);
    assert_eq!(label("ISO-2022-JP", "ｱ").unwrap_err().character(), Some('ｱ'));
    assert_eq!(label("ISO-2022-JP-2//TRANSLIT", "ｱ"), Ok("ISO-2022-JP"));
    assert_eq!((label("CP50220", "亜"), label("CP50220", "①")), (Ok("ISO-2022-JP"), Ok("CP50220")));
    assert_eq!((label("CN-GB-12345", "中"), label("CN-GB-12345", "體")), (Ok("GB2312"), Ok("CN-GB-12345")));
}

#[test]
fn each_word_and_parameter_of_a_header_has_the_narrowest_label() {
    let long = format!("{}丂", "あ".repeat(20));
    for (to, field, labels) in [
        ("ISO-2022-JP-1", "あ", &["ISO-2022-JP"][..]),
        ("ISO-2022-JP-2", "丂 a 한", &["ISO-2022-JP-1", "ISO-2022-JP-2"]),
        ("ISO-2022-JP-1", &long, &["ISO-2022-JP", "ISO-2022-JP-1"]),
        ("ISO-2022-CN-EXT", "啊", &["ISO-2022-CN"]),
        ("CN-GB-ISOIR165", "啊", &["GB2312"]),
        ("CN-GB-12345", "中 a 體", &["GB2312", "CN-GB-12345"]),
        ("SJIS-KDDI", &"🇯🇵1\u{20E3}".repeat(8), &["SJIS-KDDI"]),
    ] {
        let header = encode_header(&Converter::new("UTF-8", to).unwrap(), None, field.as_bytes()).unwrap();
        let words = str::from_utf8(&header).unwrap().split_whitespace();
        assert_eq!(Vec::from_iter(words.filter_map(|word| word.split('?').nth(1))), labels);
        assert_eq!(decode_header(&Converter::new("UTF-8", "UTF-8").unwrap(), &header).unwrap(), field.as_bytes());
    }
    let field = "Content-Disposition: inline; filename=あ".as_bytes();
    let header = encode_header(&Converter::new("UTF-8", "ISO-2022-JP-2").unwrap(), None, field).unwrap();
    assert!(String::from_utf8(header).unwrap().contains("filename*=ISO-2022-JP''"));
}

#[test]
fn wrapping_counts_columns_as_the_target_shows_them() {
    assert_eq!(
        decode("EUC-JP", &wrap("UTF-8", "EUC-JP", 4, "αｱｲa亜b\r\n1234亜".as_bytes())),
        "αｱｲ\na亜b\r\n1234\r\n亜"
    );
    assert_eq!(wrap("UTF-8", "UTF-8", 2, "αe\u{301}亜".as_bytes()), "αe\u{301}\n亜".as_bytes());
    assert_eq!(wrap("UTF-8", "ASCII//TRANSLIT", 2, "a€".as_bytes()), b"aE\nUR");
    assert_eq!(wrap("UTF-8", "SJIS-KDDI", 3, "a🇯🇵🇺🇸".as_bytes()), b"a\xf6\xa5\n\xf7\x90");
    assert_eq!(wrap("UTF-8", "UTF-8", 9, b"a\tb\tc"), b"a\tb\n\tc");
}

#[test]
fn a_relay_keeps_the_original_designations() {
    let same = |charset, columns, bytes| wrap(charset, charset, columns, bytes).escape_ascii().to_string();
    assert_eq!(
        same("ISO-2022-JP", 4, b"\x1b$@0!0!0!\x1b(Jab\\\x1b(B"),
        r"\x1b$@0!0!\x1b(B\n\x1b$@0!\x1b(Jab\x1b(B\n\x1b(J\\\x1b(B"
    );
    // GB 2312 has this character too, and the encoder would choose that.
    assert_eq!(same("ISO-2022-CN", 2, b"\x1b$)G\x0eG(G(\x0f"), r"\x1b$)G\x0eG(\x0f\n\x1b$)G\x0eG(\x0f");
    let untouched = b"\x1b(B\x1b$*H\x1b$)Aa\x0e0!\x1bN!!\x0f\r\n";
    assert_eq!(wrap("ISO-2022-CN", "ISO-2022-CN", 70, untouched), untouched);
}

#[test]
fn each_wrapped_line_fits_conforms_and_reads_by_itself() {
    let mut rng = Rng::with_seed(6);
    for charset in ["ISO-2022-JP", "ISO-2022-JP-1", "ISO-2022-JP-2", "ISO-2022-CN", "ISO-2022-CN-EXT", "ISO-2022-KR"] {
        let mut letters = letters(charset, dialects()[0]);
        letters.retain(|c| !('\u{FF61}'..='\u{FF9F}').contains(c));
        for round in 0..60 {
            let (text, columns) = (prose(&mut rng, &letters, 300, 0), rng.usize(2..40));
            let wrapped = if round % 2 == 0 {
                wrap("UTF-8", charset, columns, text.as_bytes())
            } else {
                wrap(charset, charset, columns, &encode(charset, &text))
            };
            let mut read = String::new();
            for line in wrapped.split(|&byte| byte == b'\n') {
                assert_eq!(check(charset, line), [""; 0], "{charset}: {}", line.escape_ascii());
                let line =
                    String::from_utf8(attempt(charset, "UTF-8", dialects()[0], line).0).unwrap().replace('\r', "");
                assert!(line.chars().map(|c| 1 + usize::from(c >= '\u{3000}')).sum::<usize>() <= columns, "{line}");
                read += &line;
            }
            assert_eq!(read, text.replace(['\r', '\n'], ""));
        }
    }
}
