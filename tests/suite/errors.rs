//! Errors say what is wrong, and what to do.

use crate::prose::{convert_all, damage, dialects, letters, prose};
use crate::support::attempt;
use fastrand::Rng;
use mojiconv::{Advice, Converter, Stop, charsets, convert};

#[test]
fn each_error_gives_its_cause_and_any_cure() {
    const LENIENT: &str = "; try --lenient (or //LENIENT)";
    const DECOMPOSED: &str = "; the text is decomposed, so read it as UTF-8-MAC";
    let samples: [(&str, &str, &[u8], &str, &str); 21] = [
        ("ISO-2022-JP", "UTF-8", b"\x1b$B-!", "JIS X 0208 row 13 is a Windows extension", LENIENT),
        ("ISO-2022-JP", "UTF-8", b"\x1b$B/!", "JIS X 0208 has no character in row 15, cell 1", ""),
        ("ISO-2022-JP", "UTF-8", b"\x1b$B0!\r\n", "the line ends in JIS X 0208, not in ASCII", LENIENT),
        ("ISO-2022-JP", "UTF-8", b"\x1b(I1", "ESC ( I is not an escape sequence of ISO-2022-JP", LENIENT),
        ("ISO-2022-JP", "UTF-8", b"\x1b$", "the text ends inside an escape sequence", ""),
        ("ISO-2022-JP", "UTF-8", "日本語".as_bytes(), "ISO-2022-JP has no 8-bit bytes", "; this looks like UTF-8"),
        ("ISO-2022-CN", "UTF-8", b"\x1b$)A\n\x0e0!", "SO has no designation on its line", LENIENT),
        ("ISO-2022-CN", "UTF-8", b"a\n\x0e0!", "SO has no designation on its line", ""),
        ("UTF-7", "UTF-8", b"+Jj!", "this is not valid UTF-7", ""),
        ("UTF-8", "UTF-16", b"\xed\xa0\xbd\xed\xb8\x80", "this is not valid UTF-8", LENIENT),
        ("SHIFT_JIS", "EUC-JP", b"\x87\x40", "this is a vendor's extension of SHIFT_JIS", ""),
        ("UTF-8", "ISO-2022-JP", "テ\u{3099}".as_bytes(), "U+3099 is not in ISO-2022-JP", DECOMPOSED),
        ("UTF-8", "EUC-KR", "\u{1112}\u{1161}\u{11AB} ".as_bytes(), "U+1112 is not in EUC-KR", DECOMPOSED),
        ("UTF-16BE", "EUC-JP", b"\x30\xc6\x30\x99", "U+3099 is not in EUC-JP", ""),
        ("UTF-8", "ISO-2022-JP", "ｱ".as_bytes(), "U+FF71 is not in ISO-2022-JP", "; try ISO-2022-JP//TRANSLIT"),
        ("GB2312", "UTF-8", b"\x81\x40", "this is a vendor's extension of EUC-CN", LENIENT),
        ("UTF-8", "EUC-JP", b"\xff\xfe\x42\x30", "this is not valid UTF-8", "; this looks like UTF-16"),
        ("UTF-8", "EUC-JP", b"c\0a\0f\0\xe9\0", "this is not valid UTF-8", "; this looks like UTF-16"),
        ("UTF-8", "ISO-2022-JP", "한".as_bytes(), "U+D55C needs ISO-2022-JP-2", ""),
        (
            "UTF-8",
            "ISO-2022-JP",
            b"\x1b",
            "U+001B cannot be text in ISO-2022-JP, where it would switch character sets",
            "",
        ),
        ("UTF-8", "ASCII", "€".as_bytes(), "U+20AC is not in US-ASCII", "; try US-ASCII//TRANSLIT"),
    ];
    for (from, to, input, cause, cure) in samples {
        assert_eq!(convert(from, to, input).unwrap_err().to_string(), format!("{cause}{cure}"));
    }
}

#[test]
fn any_cure_that_is_advised_gets_past_the_error() {
    let (mut rng, mut counts) = (Rng::with_seed(11), [0; 4]);
    let others = Vec::from_iter("é€①ｱ丂한这～哶テ\u{3099}\u{301}😀".chars());
    for (charset, options) in charsets().flat_map(|charset| dialects().map(|options| (charset.name(), options))) {
        let letters = letters(charset, options);
        for round in 0..if letters.len() > 300 { 200 } else { 10 } {
            let (from, to, input) = if round % 2 == 0 {
                let mut bytes = convert_all("UTF-8", charset, options, prose(&mut rng, &letters, 30, 0).as_bytes());
                damage(&mut rng, &mut bytes);
                (charset, rng.choice(["UTF-8", "EUC-JP"]).unwrap(), bytes)
            } else {
                ("UTF-8", charset, prose(&mut rng, &others, 10, 0).into_bytes())
            };
            let Some(error) = attempt(from, to, options, &input).1 else { continue };
            let (kind, (_, later)) = match error.advice() {
                Some(Advice::ReadLeniently) => (0, attempt(from, to, options.lenient(true), &input)),
                Some(Advice::Transliterate) => (1, attempt(from, to, options.transliterate(true), &input)),
                Some(Advice::WriteAs(wider)) => (2, attempt(from, wider.name(), options, &input)),
                Some(Advice::ReadAs(source)) if source.name() == "UTF-8-MAC" => {
                    (3, attempt(source.name(), to, options, &input))
                }
                _ => continue,
            };
            // Lenient reading may take earlier bytes otherwise too, and stop there.
            let is_cured = later
                .is_none_or(|later| later.offset() > error.offset() || kind == 0 && later.offset() < error.offset());
            assert!(is_cured, "{from} to {to}, {options:?}: {error} in {}", input.escape_ascii());
            counts[kind] += 1;
        }
    }
    assert!(counts.iter().all(|&count| count > 20), "{counts:?}");
}

#[test]
fn an_error_knows_its_place_and_its_bytes() {
    let error = convert("EUC-JP", "UTF-8", &[&[b'a'; 5000][..], b"\xaf\xa1z"].concat()).unwrap_err();
    assert_eq!((error.offset(), error.bytes()), (5000, &b"\xaf\xa1"[..]));
    assert_eq!(Converter::new("UTF-8", "\x1bklingon").unwrap_err().to_string(), "unknown charset \"\\x1bklingon\"");
}

#[test]
fn a_replacement_of_1_kib_that_does_not_fit_changes_no_byte() {
    for (from, to) in [("EUC-JP", "UTF-8"), ("EUC-JP", "ISO-2022-JP")] {
        let mut output = [0; 1025];
        let mut converter = Converter::new(from, to).unwrap();
        let progress = converter.convert_or_replace(b"\xa4\xa2\xff", &mut output, &|_| Some("x".repeat(1024)));
        assert!(matches!(progress.stop, Stop::OutputFull) && progress.read == 2);
        assert!(output[progress.written..].iter().all(|&byte| byte == 0), "{to}");
    }
}
