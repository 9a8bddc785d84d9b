//! Errors say what is wrong, and what to do.

use mojiconv::{Converter, Stop, convert};

#[test]
fn each_error_gives_its_cause_and_any_cure() {
    const LENIENT: &str = "; try --lenient (or //LENIENT)";
    let samples: [(&str, &str, &[u8], &str, &str); 13] = [
        ("ISO-2022-JP", "UTF-8", b"\x1b$B-!", "JIS X 0208 row 13 is a Windows extension", LENIENT),
        ("ISO-2022-JP", "UTF-8", b"\x1b$B/!", "JIS X 0208 has no character in row 15, cell 1", ""),
        ("ISO-2022-JP", "UTF-8", b"\x1b$B0!\r\n", "the line ends in JIS X 0208, not in ASCII", LENIENT),
        ("ISO-2022-JP", "UTF-8", b"\x1b(I1", "ESC ( I is not an escape sequence of ISO-2022-JP", LENIENT),
        ("ISO-2022-JP", "UTF-8", b"\x1b$", "the text ends inside an escape sequence", ""),
        ("ISO-2022-JP", "UTF-8", "日本語".as_bytes(), "ISO-2022-JP has no 8-bit bytes", "; this looks like UTF-8"),
        ("ISO-2022-CN", "UTF-8", b"\x1b$)A\n\x0e0!", "SO has no designation on its line", LENIENT),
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
