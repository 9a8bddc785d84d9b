//! RFC 2047's encoded-words, and RFC 2231's parameters.

mod damaged;
mod encoding;
mod parameters;
mod structure;
mod witness;

use crate::prose::{dialects, letters, prose};
use fastrand::Rng;
use mojiconv::mail::{MAX_HEADER, WordEncoding, decode_header, encode_header};
use mojiconv::{Cause, Converter, Error};

fn try_encode(to: &str, encoding: Option<WordEncoding>, field: &str) -> Result<String, Error> {
    encode_header(&Converter::new("UTF-8", to).unwrap(), encoding, field.as_bytes())
        .map(|bytes| String::from_utf8(bytes).unwrap())
}

fn encode(field: &str) -> String {
    try_encode("ISO-8859-1", None, field).unwrap()
}

fn decode_from(from: &str, field: impl AsRef<[u8]>) -> String {
    String::from_utf8(decode_header(&Converter::new(from, "UTF-8").unwrap(), field.as_ref()).unwrap()).unwrap()
}

fn decode(field: &str) -> String {
    decode_from("UTF-8", field)
}

fn lenient(field: impl AsRef<[u8]>) -> String {
    decode_from("UTF-8//LENIENT", field)
}

#[test]
fn the_examples_of_rfc_2047_decode() {
    assert_eq!(decode("CC: =?ISO-8859-1?Q?Andr=E9?= Pirard <a@b>"), "CC: André Pirard <a@b>");
    assert_eq!(decode("(=?ISO-8859-1?Q?a?= b)"), "(a b)");
    assert_eq!(decode("(=?ISO-8859-1?Q?a?=\r\n    =?ISO-8859-1?Q?b?=)"), "(ab)");
    assert_eq!(decode("(=?ISO-8859-1?Q?a?= =?ISO-8859-2?Q?_b?=)"), "(a b)");
}

#[test]
fn words_cut_inside_a_character_or_an_escape_are_joined() {
    assert_eq!(decode("=?utf-8?Q?=E6=97?= =?UTF8?B?pQ?=!"), "日!");
    assert_eq!(
        decode("=?iso-2022-jp?Q?=1B$?=\n =?iso-2022-jp?Q?B0?= =?iso-2022-jp*ja?Q?!0!?= =?iso-2022-jp?Q?0!=1B(B?="),
        "亜亜亜"
    );
}

#[test]
fn a_word_that_cannot_be_decoded_stays() {
    for word in [
        "=?klingon?Q?a?=",
        "=?utf-8?Q?=FF?=",
        "=?utf-8?Q?=E6=97?=",
        "=?utf-8?B?!!?=",
        "=?utf-8?Q?=G0?=",
        "=?utf-8//IGNORE?Q?a?=",
        "=??Q?a?=",
    ] {
        assert_eq!(decode(&format!("=?utf-8?Q?a?= {word} =?utf-8?Q?b?=")), format!("a {word} b"));
    }
    let to_ascii = Converter::new("UTF-8", "ASCII").unwrap();
    assert_eq!(decode_header(&to_ascii, b"=?utf-8?Q?=C3=A9?=").unwrap(), b"=?utf-8?Q?=C3=A9?=");
}

#[test]
fn a_value_can_start_no_header_and_forge_no_address() {
    assert_eq!(encode("Subject: a\r\nBcc: x\r\n"), "Subject: =?ISO-8859-1?Q?a=0D=0ABcc=3A?= x\r\n");
    assert_eq!(decode("Subject: =?utf-8?Q?a=0D=0ABcc:_x?=\n"), "Subject: a  Bcc: x\n");
    assert_eq!(decode("From: =?utf-8?Q?=3Cboss=40b=3E=22?= <a@b>"), "From: \"<boss@b>\\\"\" <a@b>");
    assert_eq!(try_encode("UTF-8", None, "To: <a@b\nBcc: x@y>").unwrap_err().cause(), Cause::NotEncodable);
}

#[test]
fn addresses_stay_readable() {
    assert_eq!(
        encode("To: \"Øst, Å\"<a@b>, c@d (é), Bob <e@f>"),
        "To: =?ISO-8859-1?Q?=D8st=2C_=C5?= <a@b>, c@d (=?ISO-8859-1?Q?=E9?=), Bob\n <e@f>"
    );
    assert_eq!(encode("From: é@home <a@b>"), "From: =?ISO-8859-1?Q?=E9=40home?= <a@b>");
    assert_eq!(try_encode("UTF-8", None, "To: é@b").unwrap_err().cause(), Cause::NotEncodable);
}

/// Only a line with one word that is not encoded may be too long.
fn fits(line: &str) -> bool {
    line.len() <= 76 || !line.contains("?=") && line.trim_start_matches("Subject:").split_whitespace().count() == 1
}

#[test]
fn any_subject_folds_within_76_columns_and_reads_back() {
    let mut rng = Rng::with_seed(7);
    for charset in
        ["ISO-2022-JP", "ISO-2022-JP-2", "ISO-2022-CN", "ISO-2022-KR", "GB2312", "KOI8-R", "UTF-8", "UTF-16BE"]
    {
        let mut letters = letters(charset, dialects()[0]);
        letters.extend("=?_\t\"(".chars());
        for _ in 0..100 {
            let field = format!(
                "Subject: {}",
                prose(&mut rng, &letters, 150, 0).replace(['\r', '\n'], "").trim_matches([' ', '\t'])
            );
            let encoded = try_encode(charset, rng.choice([WordEncoding::B, WordEncoding::Q]), &field).unwrap();
            assert!(
                encoded.is_ascii() && encoded.lines().all(|line| fits(line) && !line.trim().is_empty()),
                "{encoded}"
            );
            assert!(encoded.lines().skip(1).all(|line| line.starts_with([' ', '\t'])), "{encoded}");
            assert_eq!(decode(&encoded).trim_end(), field.trim_end());
            let words = encoded.split_whitespace().filter(|word| word.starts_with("=?"));
            assert!(words.into_iter().all(|word| decode(word) != word), "each word stands alone: {encoded}");
        }
    }
}

#[test]
fn a_header_of_over_a_mebibyte_is_refused_and_a_hostile_one_is_not_slow() {
    assert_eq!(
        try_encode("UTF-8", None, &"a".repeat(MAX_HEADER + 1)).unwrap_err().to_string(),
        "the header is longer than 1 MiB"
    );
    // Quadratic work on any of these would never end.
    for piece in ["=?", "=?utf-8?Q?=E6?= ", "=?utf-8?Q??= "] {
        let field = format!("=?utf-8?Q?=E6?= {}", piece.repeat(MAX_HEADER / piece.len() - 20));
        assert!(decode(&field) == field);
    }
    let skipping = Converter::new("UTF-8", "UTF-8//IGNORE").unwrap();
    assert!(decode_header(&skipping, "=?iso-2022-cn?Q?=0E=1B$)A0?= ".repeat(30_000).as_bytes()).is_ok());
    for (name, piece) in
        [("To", "[=?a?Q?"), ("To", "=?a?Q?x?=41"), ("Cc", "(\\"), ("Content-Type", ";a*1=b"), ("X", "=?a?B?Y?= ")]
    {
        assert!(lenient(format!("{name}: {}", piece.repeat(MAX_HEADER / 4 / piece.len()))).starts_with(name));
    }
    assert!(encode(&format!("To: {}<a@b>", "é ".repeat(MAX_HEADER / 4))).ends_with("<a@b>"));
}
