//! Registered names, the relatives of UTF-8, and the charsets of Japanese phones.

use crate::prose::dialects;
use crate::support::{attempt, decode, encode};
use mojiconv::{Cause, Converter, convert};

#[test]
fn the_aliases_of_ianas_registry_open_strictly() {
    let aliases = "csUTF8=UTF-8 csUTF16LE=UTF-16LE csUTF7IMAP=UTF-7-IMAP csCESU-8=CESU-8 csGBK=GBK csGB18030=GB18030 \
        csISO2022CNEXT=ISO-2022-CN-EXT csBig5HKSCS=BIG5-HKSCS cswindows1251=CP1251 cswindows874=CP874 csKOI8U=KOI8-U \
        csISO885915=ISO-8859-15 KOI8-E=ECMA-CYRILLIC PC-Multilingual-850+euro=CP858 ebcdic-Latin9--euro=IBM-924 \
        ISO_8859-8-I=ISO-8859-8 csCP50220=CP50220 csa71=CSA_Z243.4-1985-1";
    for (alias, name) in aliases.split_whitespace().map(|pair| pair.split_once('=').unwrap()) {
        for options in dialects() {
            let opened = |name| format!("{:?}", Converter::with_options(name, name, options).unwrap());
            assert_eq!(opened(alias), opened(name));
        }
    }
}

#[test]
fn cesu_8_spells_a_supplementary_character_as_two_surrogates() {
    // The example of Unicode's Technical Report 26, and the ends of the range.
    for (text, bytes) in [
        ("Ma\u{F0000}", &b"Ma\xed\xae\x80\xed\xb0\x80"[..]),
        ("\u{FFFF}\u{10000}\u{10FFFF}", b"\xef\xbf\xbf\xed\xa0\x80\xed\xb0\x80\xed\xaf\xbf\xed\xbf\xbf"),
    ] {
        assert_eq!((encode("CESU-8", text), decode("CESU-8", bytes)), (bytes.to_vec(), text.to_owned()));
    }
    for bytes in [&b"\xf0\x9f\x98\x80"[..], b"\xed\xa0\xbda", b"\xed\xb8\x80", b"\xed\xa0\xbd\xed\xa0\xbd"] {
        assert_eq!(convert("CESU-8", "UTF-8", bytes).unwrap_err().cause(), Cause::Malformed);
    }
    assert_eq!(convert("CESU-8", "UTF-8", b"\xed\xa0\xbd\xed").unwrap_err().cause(), Cause::Incomplete);
}

#[test]
fn utf_8_sig_has_one_mark_at_its_start() {
    let text = "a,é\n".repeat(99);
    let marked = format!("\u{FEFF}{text}");
    assert_eq!(encode("utf-8-sig", &text), marked.as_bytes());
    assert_eq!(encode("utf_8_sig//LENIENT", &text), marked.as_bytes());
    assert_eq!(decode("UTF-8-SIG", marked.as_bytes()), text);
    assert_eq!(decode("UTF-8-SIG", text.as_bytes()), text);
    assert_eq!(decode("UTF-8-SIG", format!("\u{FEFF}{marked}{marked}").as_bytes()), marked.repeat(2));
}

#[test]
fn each_carrier_has_its_emoji_keycaps_and_flags() {
    let samples: [(&str, &str, &[u8]); 7] = [
        ("SJIS-DOCOMO", "晴☀🌀①", b"\x90\xb0\xf8\x9f\xf8\xa4\x87\x40"),
        ("SJIS-DOCOMO", "11\u{20E3}#\u{20E3}#1", b"1\xf9\x87\xf9\x85#1"),
        ("SJIS-KDDI", "☀🇯🇵🇺🇸0\u{20E3}", b"\xf6\x60\xf6\xa5\xf7\x90\xf7\xc9"),
        ("SJIS-SOFTBANK", "☀🇯🇵☺", b"\xf9\x8b\xfb\xab\xfb\x54"),
        // The first is at FB41 in CP932, where SoftBank has an emoji.
        ("SJIS-SOFTBANK", "涬髙", b"\xed\xe2\xfb\xfc"),
        ("ISO-2022-JP-KDDI", "亜☀🇪🇸a", b"\x1b$B0!uAy)\x1b(Ba"),
        ("ISO-2022-JP-KDDI", "1\u{20E3}1\n〜①", b"\x1b$Bv}\x1b(B1\n\x1b$B!A-!\x1b(B"),
    ];
    for (options, (charset, text, bytes)) in dialects().into_iter().flat_map(|it| samples.map(|sample| (it, sample))) {
        assert_eq!(attempt(charset, "UTF-8", options, bytes), (text.into(), None), "{charset}");
        assert_eq!(attempt("UTF-8", charset, options, text.as_bytes()), (bytes.into(), None), "{charset}");
    }
    assert_eq!(convert("SJIS-DOCOMO", "SJIS-SOFTBANK", b"\xf9\x87\xf8\x9f").unwrap(), b"\xf7\xbc\xf9\x8b");
}

#[test]
fn a_carrier_drops_the_selector_of_emoji_style_and_makes_up_no_flag() {
    assert_eq!(encode("SJIS-KDDI", "☀\u{FE0F}1\u{FE0F}\u{20E3}"), b"\xf6\x60\xf6\xfb");
    for text in ["🇨🇦", "a\u{20E3}", "a\u{FE0F}"] {
        assert_eq!(convert("UTF-8", "SJIS-KDDI", text.as_bytes()).unwrap_err().cause(), Cause::Unconvertible);
    }
    // Canada and Norway, and not China.
    assert_eq!(encode("SJIS-KDDI//IGNORE", "🇨🇦🇳🇴🇯🇵"), b"CN\xf6\xa5");
}

#[test]
#[ignore = "needs Debian's unicode-data"]
fn every_emoji_of_unicodes_list_passes_both_ways() {
    let (list, mut count) = (std::fs::read_to_string("/usr/share/unicode/EmojiSources.txt").unwrap(), 0);
    for line in list.lines().filter(|line| line.starts_with(|c: char| c.is_ascii_hexdigit())) {
        let (mut fields, number) = (line.split(';'), |hex| u32::from_str_radix(hex, 16).unwrap());
        let text: String = fields.next().unwrap().split(' ').filter_map(|hex| char::from_u32(number(hex))).collect();
        let codes = ["SJIS-DOCOMO", "SJIS-KDDI", "SJIS-SOFTBANK"].into_iter().zip(fields);
        for (charset, code) in codes.filter(|(_, code)| !code.is_empty()) {
            let bytes = &number(code).to_be_bytes()[2..];
            assert_eq!((encode(charset, &text), decode(charset, bytes)), (bytes.to_vec(), text.clone()), "{charset}");
            if charset == "SJIS-KDDI" {
                assert_eq!(decode("ISO-2022-JP-KDDI", &encode("ISO-2022-JP-KDDI", &text)), text);
            }
            count += 1;
        }
    }
    assert_eq!(count, 244 + 633 + 469);
}

#[test]
fn cp50220_joins_a_voicing_mark_to_its_kana_and_has_a_yen_sign() {
    for options in dialects() {
        let written = |to, text: &str| decode("CP50220", &attempt("UTF-8", to, options, text.as_bytes()).0);
        assert_eq!(written("CP50220//TRANSLIT", "ｶﾞ¥"), "ガ￥");
        assert_eq!(written("CP50220", &"漢字ﾊﾟｳﾞｱﾞｶ".repeat(40)), "漢字パヴア゛カ".repeat(40));
    }
}
