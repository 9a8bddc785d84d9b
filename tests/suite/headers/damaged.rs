//! Damaged and mislabelled headers.

use super::{decode, decode_from, lenient};
use mojiconv::Converter;
use mojiconv::mail::recover_header;

fn recover(from: &str, field: impl AsRef<[u8]>) -> (String, bool) {
    let recovered = recover_header(&Converter::new(from, "UTF-8").unwrap(), field.as_ref()).unwrap();
    (String::from_utf8(recovered.text).unwrap(), recovered.is_whole)
}

#[test]
fn decomposed_text_is_composed_for_a_target_that_needs_it() {
    let converter = mojiconv::Converter::new("UTF-8", "EUC-JP//TRANSLIT").unwrap();
    for value in ["テ\u{3099}", "=?utf-8?B?44OG44KZ?=", "=?utf-8?B?44OG?= =?utf-8?B?44KZ?="] {
        let decoded = mojiconv::mail::decode_header(&converter, format!("A: {value}").as_bytes());
        assert_eq!(decoded.unwrap(), b"A: \xa5\xc7");
    }
}

#[test]
fn a_damaged_word_is_mended_only_when_lenient() {
    for (word, expected) in [
        ("=?ISO-2022-JP?B?GyRCMnE1RBsoQg===?=", "会議"),
        ("=?utf-8?B?YQ==Yg==?=", "ab"),
        ("=?utf-8?B?5pel5pys6Ko=?=", "日本\u{FFFD}"),
        ("=?utf-8?B?5pel5pys6K?=", "日本\u{FFFD}"),
        ("=?utf-8?B?5pel5pys6?=", "日本\u{FFFD}"),
        ("=?utf-8?B?5pel5?= =?utf-8?B?pys?=", "日本"),
        ("=?utf-8?B?5pel5pys", "日本"),
        ("=?utf-8?Q?1+1=2_ok?=", "1+1=2 ok"),
        ("=?utf-8?Q?why?_so??=", "why? so?"),
        ("=?latin1?Q?caf\u{e9} noir?=", "café noir"),
        ("=?x-unknown?Q?hello?=", "hello"),
        ("=?utf_8?Q?=C3=A9?=", "é"),
        ("=?ISO-2022-JP?Q?=1B$B2qu!5D=1B(B?=", "会\u{FFFD}議"),
        ("=?utf-8?Q?a=FFb?=", "a\u{FFFD}b"),
    ] {
        assert_eq!(lenient(format!("Subject: {word}\n")), format!("Subject: {expected}\n"));
        assert_eq!(decode(word), word);
    }
    assert_eq!(lenient("=?utf-8?Q?why?=C3=A9?="), "why?é");
    assert_eq!(lenient("=?x-unknown?Q?=E9?= =?utf-8?B?!!?="), "=?x-unknown?Q?=E9?= =?utf-8?B?!!?=");
}

#[test]
fn a_word_may_be_folded_anywhere() {
    for word in ["=?ISO-2022-JP?B?GyRCMnE1RBsoQg==?=", "=?utf-8?Q?=E4=BC=9A=E8=AD=B0?="] {
        for (start, end) in (1..word.len()).map(|at| word.split_at(at)) {
            assert_eq!(lenient(format!("To: {start}\r\n {end} <a@b>")), "To: 会議 <a@b>", "{start}");
        }
    }
    assert_eq!(lenient("=?utf-8?Q?a b\n c?="), "a b c");
}

#[test]
fn raw_text_is_read_by_the_source_charset_or_a_guess() {
    assert_eq!(lenient("Subject: \x1b$B2q5D\x1b(B"), "Subject: 会議");
    assert_eq!(lenient("To: \x1b$B$\"<R\x1b(B <a@b>"), "To: あ社 <a@b>");
    assert_eq!(lenient(b"Subject: caf\xe9 noir\nTo: =?utf-8?Q?=C3=A9?= <a@b>\n"), "Subject: café noir\nTo: é <a@b>\n");
    assert_eq!(decode_from("KOI8-R//LENIENT", [b"A: \xe9\n", "B: é\n".as_bytes()].concat()), "A: И\nB: é\n");
    // Inside a word, it is in the word's charset.
    assert_eq!(lenient(b"=?koi8-r?Q?\xe9?= =?iso-2022-jp?Q?\x1b$B2q=q\x1b(B?="), "И会書");
}

#[test]
fn only_recovery_guesses_at_a_word() {
    let word = "=?ISO-2022-JP?B?s87Hpw==?=";
    assert_eq!(lenient(word), "ｳﾎﾇｧ");
    assert_eq!(recover("UTF-8", word), ("確認".to_owned(), true));
    assert_eq!(recover("UTF-8", "=?iso-8859-1?Q?=C3=A9?= =?unknown-8bit?Q?=E4=BC=9A?="), ("é会".to_owned(), true));
    assert_eq!(recover("ISO-2022-JP", b"Subject: \xb3\xce\xc7\xa7"), ("Subject: 確認".to_owned(), true));
    assert_eq!(recover("GBK", "Subject: é"), ("Subject: é".to_owned(), true));
}

#[test]
fn recovery_says_when_its_text_cannot_stand_for_the_field() {
    assert_eq!(recover("UTF-8", "=?utf-8?B?5pel5pys6Ko=?="), ("日本\u{FFFD}".to_owned(), false));
    for field in [
        "A: =?utf-8?B?!!?=",
        "A: =?utf-8?Q?=00?=",
        "A: =?utf-8?Q?=3D=3Fl1=3FQ=3Fa=3F=3D?=",
        "Content-Type: a/b; a*1*=%; a*3=b",
    ] {
        assert!(!recover("UTF-8", field).1, "{field}");
    }
}
