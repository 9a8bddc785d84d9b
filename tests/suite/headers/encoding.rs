//! Encoded headers that other mailers read as they were meant.

use super::{decode, encode, lenient, try_encode};
use mail_parser::MessageParser;
use mojiconv::{Converter, charsets};

#[test]
fn a_word_is_in_the_mime_form_of_its_charset_under_a_registered_label() {
    for (charset, text, label) in [
        ("ks_c_5601-1987", "한글", "EUC-KR"),
        ("GB_2312-80", "中文", "GB2312"),
        ("JIS_X0208", "会議", "ISO-2022-JP"),
        ("CP932", "①", "WINDOWS-31J"),
        ("CP936", "中文", "GBK"),
        ("CP949", "똠", "KS_C_5601-1987"),
        ("CP950", "中文", "BIG5"),
        ("CP874", "ไทย", "WINDOWS-874"),
        ("CP1252", "€", "WINDOWS-1252"),
        ("CP866", "Жук", "IBM866"),
        ("CP50220", "①", "ISO-2022-JP"),
        ("CP50221", "会議", "ISO-2022-JP"),
        ("CP51932", "①", "EUC-JP"),
        ("IBM-1140", "é", "IBM01140"),
        ("WCHAR_T", "é", "UTF-8"),
        ("JAVA", "é", "UTF-8"),
    ] {
        let word = try_encode(charset, None, text).unwrap();
        assert!(word.starts_with(&format!("=?{label}?")), "{word}");
        assert_eq!(lenient(&word), text);
    }
    // Python's email package writes the same payload.
    assert_eq!(try_encode("ks_c_5601-1987", None, "한글").unwrap(), "=?EUC-KR?B?x9Gx2w==?=");
}

#[test]
fn every_label_that_is_written_opens() {
    let words: Vec<_> = charsets().filter_map(|charset| try_encode(charset.name(), None, "\n1").ok()).collect();
    assert!(words.len() > 300);
    for word in words {
        assert!(Converter::new(word.split('?').nth(1).unwrap(), "UTF-8").is_ok(), "{word}");
    }
}

#[test]
fn ascii_is_only_folded_and_only_at_its_own_white_space() {
    let long = "x".repeat(90);
    for (name, value) in [
        ("Received", "from a.example (a.example [IPv6:2001:db8::1]) by b.example;Mon, 1 Jan 2024 10:42:55 +0900"),
        ("To", "a@b.example,c@d.example,  \"e\\ f\"@g.example(h)"),
        ("Archived-At", &format!("<https://a.example/{long}?a=?b>")),
        ("ARC-Seal", &format!("i=1; b={long}")),
        ("Content-Location", &format!("https://a.example/{long}")),
        ("From", &format!("{long} <a@b>")),
    ] {
        for padding in 1..70 {
            let field = format!("{name}: ({}) {value}", "p".repeat(padding));
            let encoded = encode(&field);
            assert_eq!(encoded.replace('\n', ""), field);
            assert!(
                encoded.lines().all(|line| line.len() <= 76
                    || line.contains(&long)
                    || !line.trim().trim_start_matches(&format!("{name}: ")).contains(' ')),
                "{encoded}"
            );
            assert!(!encoded.contains("\\\n"));
        }
    }
}

#[test]
fn each_keyword_stays_one() {
    let encoded = try_encode("UTF-8", None, "Keywords: 会議, 資料\n").unwrap();
    assert_eq!(encoded, "Keywords: =?UTF-8?B?5Lya6K2w?= , =?UTF-8?B?6LOH5paZ?=\n");
    assert_eq!(decode(&encoded), "Keywords: 会議, 資料\n");
    let message = MessageParser::new().parse_headers(&encoded).unwrap();
    assert_eq!(message.keywords().as_text_list().unwrap(), ["会議", "資料"]);
}
