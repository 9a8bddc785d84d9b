//! What Rust has beyond buffers of bytes: `str`, `Vec`, readers and writers, and charsets as values.

#[cfg(feature = "std")]
mod io;

use crate::prose::dialects;
use crate::support::encode;
use mojiconv::{Cause, Charset, Converter, Dialect, Options, charsets};
use std::borrow::Cow;

fn open(from: &str, to: &str) -> Converter {
    Converter::new(from, to).unwrap()
}

#[test]
fn a_charset_is_one_value_under_all_its_names_and_in_both_dialects() {
    for (charset, options) in charsets().flat_map(|charset| dialects().map(|options| (charset, options))) {
        assert_eq!(charset.to_string().to_lowercase().parse(), Ok(charset));
        let converter = Converter::between(charset, Charset::UTF_8, options).unwrap();
        assert_eq!((converter.source_charset(), converter.target_charset()), (charset, Charset::UTF_8));
    }
    let read = |dialect| {
        Converter::between("CP932".parse()?, Charset::UTF_8, Options::new().dialect(dialect))?.decode(b"\x81\x60")
    };
    assert_eq!((read(Dialect::Gnu).unwrap(), read(Dialect::Glibc).unwrap()), ("〜".into(), "～".into()));
}

#[test]
fn an_error_has_the_name_that_is_not_known() {
    let name = "x-mac-klingon-with-a-long-name//IGNORE";
    for error in [Converter::new(name, "UTF-8").unwrap_err(), Converter::new("UTF-8", name).unwrap_err()] {
        assert_eq!((error.cause(), error.unknown_name()), (Cause::UnknownCharset, Some(name)));
    }
    assert_eq!("語".repeat(99).parse::<Charset>().unwrap_err().unknown_name(), Some(&*"語".repeat(13)));
    assert_eq!(Charset::UTF_8.decode(b"\xff").unwrap_err().unknown_name(), None);
}

#[test]
fn text_is_borrowed_exactly_where_nothing_changes() {
    let long = "plain text\n".repeat(500);
    for (name, text, is_same) in [
        ("ISO-2022-JP", &long[..], true),
        ("UTF-8", "é😀", true),
        ("CP1258", "ends in a", true),
        ("UTF-16", "", true),
        ("EUC-JP", &format!("{long}亜{long}"), false),
        ("UTF-7", "1 + 1", false),
        ("IBM037", "a", false),
    ] {
        let (charset, bytes) = (name.parse::<Charset>().unwrap(), encode(name, text));
        let (encoded, decoded) = (charset.encode(text).unwrap(), charset.decode(&bytes).unwrap());
        assert_eq!((&*encoded, &*decoded), (&bytes[..], text), "{name}");
        assert_eq!(
            (matches!(encoded, Cow::Borrowed(_)), matches!(decoded, Cow::Borrowed(_))),
            (is_same, is_same),
            "{name}"
        );
    }
    let error = Charset::UTF_8.decode(&[long.as_bytes(), b"\xe3"].concat()).unwrap_err();
    assert_eq!((error.cause(), error.offset()), (Cause::Incomplete, 5500));
}

#[test]
fn a_converter_decodes_and_encodes_with_its_options_whatever_its_other_side() {
    let converter = Converter::with_options("BIG5", "ISO-2022-CN", Options::new().ignore(true)).unwrap();
    assert_eq!(converter.decode(b"\xc9\x4a\xffa").unwrap(), "\u{FA0C}a");
    assert_eq!(converter.encode("交😀").unwrap(), encode("ISO-2022-CN", "交"));
}

#[test]
fn an_output_can_go_on_from_another_converter() {
    for (to, wanted) in [("UTF-16", &b"\0a"[..]), ("UTF-8-SIG", b"a"), ("EUC-JP", b"a")] {
        let (mut converter, mut output) = (open("UTF-8", to), Vec::new());
        converter.omit_preamble();
        converter.append_last(b"a", &mut output).unwrap();
        assert_eq!(output, wanted, "{to}");
    }
    let line_feeds = ["UTF-16LE", "UTF-32", "IBM037", "ISO-2022-KR"].map(|from| open(from, "UTF-8").source_line_feed());
    assert_eq!(line_feeds, [&b"\n\0"[..], b"\0\0\0\n", b"\x25", b"\n"]);
}
