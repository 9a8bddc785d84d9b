//! Naming the charset of a text whose label is missing or wrong.

use crate::support::encode;
use mojiconv::mail::guess;

const JAPANESE: &str = "お世話になっております。来週の会議の資料を添付しましたので、ご確認ください。\n";
const RUSSIAN: &str = "Добрый день! Высылаю вам материалы к совещанию, которое состоится на следующей неделе.\n";
const TEXTS: [(&str, &[&str]); 6] = [
    (JAPANESE, &["ISO-2022-JP", "SHIFT_JIS", "EUC-JP", "UTF-8"]),
    ("您好，下周会议的资料已经放在附件里了，请查收并确认时间是否合适。\n", &["GBK", "ISO-2022-CN"]),
    ("您好，下週會議的資料已經放在附件裡了，請查收並確認時間是否合適。\n", &["BIG5"]),
    ("안녕하세요. 다음 주 회의 자료를 첨부하였으니 확인해 주시기 바랍니다.\n", &["EUC-KR", "ISO-2022-KR"]),
    (RUSSIAN, &["KOI8-R", "CP1251", "CP866"]),
    ("Voici le résumé de la réunion, à relire dès que possible.\n", &["CP1252"]),
];

fn name(label: Option<&str>, text: impl AsRef<[u8]>) -> &'static str {
    guess(label, text.as_ref()).charset.name()
}

#[test]
fn a_letter_is_recognised_with_no_label_or_one_that_it_is_invalid_under() {
    for (text, charsets) in TEXTS {
        for &charset in charsets {
            for label in [None, Some("klingon"), Some("us-ascii"), Some("utf-8"), Some(charset)] {
                assert_eq!(name(label, encode(charset, text)), charset, "{label:?}");
            }
            assert!(charset == "CP1252" || name(Some("ISO-2022-JP"), encode(charset, text)) == charset, "{charset}");
        }
    }
    assert_eq!(name(None, encode("CP1252", "le fichier «\u{a0}a\u{a0}» a été créé")), "CP1252");
    assert_eq!(name(None, encode("SHIFT_JIS", "ファイル システム")), "SHIFT_JIS");
    assert_eq!(name(None, "plain \x1b(B\x1b[m"), "US-ASCII");
}

#[test]
fn a_wrong_japanese_label_gives_way_even_on_a_few_characters() {
    let charsets = TEXTS[0].1;
    for text in [JAPANESE, "よろしく", "テスト", "会議資料の件", "資料送付"] {
        for (&label, &charset) in charsets.iter().flat_map(|label| charsets.iter().map(move |other| (label, other))) {
            assert!(
                label == "UTF-8" || name(Some(label), encode(charset, text)) == charset,
                "{text} {label} {charset}"
            );
        }
    }
    assert_eq!(name(Some("ISO-2022-JP"), b"\xb3\xce\xc7\xa7"), "EUC-JP");
}

#[test]
fn a_label_stands_unless_there_is_a_sure_sign() {
    assert_eq!(name(Some("latin-1"), encode("KOI8-R", RUSSIAN)), "ISO-8859-1");
    assert_eq!(name(Some("Shift_JIS"), encode("SHIFT_JIS", "ｶﾀｶﾅﾃﾞｽ､ﾖﾛｼｸ")), "SHIFT_JIS");
    assert_eq!(name(Some("GB2312"), encode("GB2312", "茅台")), "EUC-CN");
    assert_eq!(name(Some("GB2312"), encode("GB2312", "谢谢 通知 1,2 通知 通知")), "EUC-CN");
    assert_eq!(name(Some("UTF-16LE"), b"\x1b$B\x30"), "UTF-16LE");
    assert_eq!(name(Some("ks_c_5601-1987"), encode("EUC-KR", "한글")), "EUC-KR");

    assert_eq!(name(Some("ISO-8859-1"), "café"), "UTF-8");
    assert_eq!(name(Some("GB2312"), "Jörg Müller"), "UTF-8");
    assert_eq!(name(Some("ISO-8859-1"), encode("UTF-16", "a")), "UTF-16");
    assert_eq!(name(Some("UTF-8"), encode("ISO-2022-JP", "亜")), "ISO-2022-JP");
    assert_eq!(name(Some("ISO-8859-1"), encode("SHIFT_JIS", JAPANESE)), "SHIFT_JIS");
}

#[test]
fn the_name_is_a_superset_where_the_text_needs_one() {
    for (label, text, superset) in [
        ("Shift_JIS", "①番", "CP932"),
        ("EUC-JP", "①番", "CP51932"),
        ("ISO-2022-JP", "①番", "ISO-2022-JP-MS"),
        ("GB2312", "朱镕基", "GBK"),
        ("EUC-KR", "똠방각하", "CP949"),
    ] {
        assert_eq!(name(Some(label), encode(superset, text)), superset);
    }
}

#[test]
fn damaged_text_keeps_its_charset_and_is_not_sure() {
    for charset in ["UTF-8", "SHIFT_JIS", "EUC-JP", "ISO-2022-JP"] {
        let sound = encode(charset, &JAPANESE.repeat(3));
        let (cut, spoilt) = (
            &sound[..sound.len() - if charset == "ISO-2022-JP" { 5 } else { 2 }],
            [&sound, &b"\xff\n"[..], &sound].concat(),
        );
        for (label, text) in [(None, cut), (Some(charset), cut), (None, &spoilt), (Some(charset), &spoilt)] {
            let guess = guess(label, text);
            assert_eq!((guess.charset.name(), guess.is_sure), (charset, false), "{label:?}");
        }
    }
}

#[test]
fn a_guess_is_sure_only_with_enough_to_go_on() {
    assert!(guess(None, &encode("EUC-JP", JAPANESE)).is_sure);
    assert!(guess(None, &encode("KOI8-R", RUSSIAN)).is_sure);
    assert!(!guess(None, b"\xb3\xce\xc7\xa7").is_sure);
    assert!(!guess(Some("ISO-2022-JP"), b"\x1b$B2q5D~~\x1b(B").is_sure);
    assert!(!guess(Some("UTF-8"), b"caf\xe9").is_sure);
}
