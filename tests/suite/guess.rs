//! Naming the charset of a text whose label is missing or wrong, or of each stretch of it.

use crate::support::{decode, encode};
use mojiconv::mail::{Stretch, guess, stretches};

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
fn a_label_stands_on_short_text_unless_there_is_a_sure_sign() {
    assert_eq!(name(Some("latin-1"), encode("KOI8-R", "да")), "ISO-8859-1");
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

/// Each stretch's charset, and the text that they make together.
fn read(label: Option<&str>, bytes: &[u8]) -> (Vec<&'static str>, String) {
    let read = |stretch: Stretch| {
        let name = stretch.guess.charset.name();
        (name, decode(&format!("{name}//LENIENT"), &bytes[stretch.range]))
    };
    stretches(label, bytes).map(read).unzip()
}

fn lines(lines: &[(&str, &str)]) -> (Vec<u8>, String) {
    let bytes = lines.iter().flat_map(|(charset, text)| encode(charset, text)).collect();
    (bytes, lines.iter().map(|(_, text)| *text).collect())
}

#[test]
fn a_valid_label_gives_way_to_an_overwhelmingly_likelier_reading() {
    for (text, charsets) in &TEXTS[..5] {
        for &charset in *charsets {
            assert_eq!(name(Some("ISO-8859-1"), encode(charset, text)), charset);
        }
    }
    assert_eq!(name(Some("windows-1251"), encode("KOI8-R", RUSSIAN)), "KOI8-R");
    assert_eq!(name(Some("gb2312"), encode("EUC-KR", TEXTS[3].0)), "EUC-KR");
    assert_eq!(name(Some("ISO-8859-1"), encode("ISO-8859-2", "Zażółć gęślą jaźń, proszę pana")), "ISO-8859-2");
    assert_eq!(name(Some("UTF-16"), "plain words."), "US-ASCII");
}

#[test]
fn a_right_label_stands_on_text_that_no_model_knows() {
    for (charset, text) in [
        ("ISO-8859-3", "Ħobż ġdid u ċirasa, żewġ ħutiet\n"),
        ("ARMSCII-8", "Բարեւ ձեզ, ինչպես եք այսօր\n"),
        ("CP1255", "בְּרֵאשִׁית בָּרָא אֱלֹהִים אֵת הַשָּׁמַיִם\n"),
        ("CP437", "░▒▓█▄▀▌▐ ▄▄▀▀█▓▒░ ╔╦╗╠╬╣╚╩╝\n"),
        ("SHIFT_JIS", "━━━━━━━━━━━━━━━━━━━━\n（＾ω＾）ノ\n"),
        ("EUC-KR", "大韓民國은 民主共和國이다\n"),
        ("IBM-037", "Plain words, in EBCDIC.\n"),
        ("CP1251", "яются"),
    ] {
        for count in [1, 8] {
            let bytes = encode(charset, &text.repeat(count));
            assert_eq!(read(Some(charset), &bytes).0, [charset]);
        }
    }
}

#[test]
fn the_language_need_not_be_the_charsets_own() {
    for (charset, text) in [("GBK", "新しいメールアドレスをお知らせします"), ("GBK", RUSSIAN), ("SHIFT_JIS", RUSSIAN)]
    {
        assert_eq!(read(None, &encode(charset, text)).1, text);
    }
    let text = "新しいメールアドレスをお知らせします";
    assert_eq!(read(Some("gb2312"), &encode("GBK", text)).1, text);
}

#[test]
fn all_that_chardetng_finds_is_found() {
    for (text, charsets) in [
        ("Příliš žluťoučký kůň úpěl ďábelské ódy a běžel přes řeku.", &["windows-1250", "ISO-8859-2"][..]),
        ("Завтра ми поїдемо до Києва, щоб побачити її нову квартиру.", &["windows-1251", "KOI8-U", "ISO-8859-5"]),
        (RUSSIAN, &["IBM866"]),
        ("Άρχισε να βρέχει, και οι άνθρωποι έτρεξαν στα σπίτια τους.", &["windows-1253", "ISO-8859-7"]),
        ("Yarın akşam İstanbul'da buluşalım, çünkü sana söyleyeceğim şeyler var.", &["windows-1254"]),
        ("שלום לכולם, הפגישה תתקיים מחר בבוקר במשרד החדש שלנו.", &["windows-1255"]),
        ("مرحبا بكم، سيعقد الاجتماع غدا صباحا في المكتب الجديد.", &["windows-1256", "ISO-8859-6"]),
        ("Rytoj važiuosime į kaimą aplankyti senelės ir jos šunų.", &["windows-1257", "ISO-8859-4"]),
        ("สวัสดีครับ พรุ่งนี้เราจะประชุมกันที่สำนักงานใหม่", &["windows-874"]),
    ] {
        for &charset in charsets {
            let bytes = encode(charset, text);
            let mut witness = chardetng::EncodingDetector::new(chardetng::Iso2022JpDetection::Deny);
            witness.feed(&bytes, true);
            assert_eq!(witness.guess(None, chardetng::Utf8Detection::Deny).decode(&bytes).0, text, "{charset}");
            assert_eq!(read(None, &bytes).1, text, "{charset}");
        }
    }
    let vietnamese = "Ngày mai chúng tôi sẽ đến thăm người bạn cũ ở Hà Nội.";
    assert_eq!(name(None, encode("CP1258", vietnamese)), "CP1258");
}

#[test]
fn what_spreadsheets_save_is_found() {
    let table = "Name;Ort\r\nMüller;Köln\r\nWeiß;Zürich\r\nHélène;Besançon\r\n";
    for (text, charsets) in [
        (table, &["MACROMAN", "CP850", "UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE"][..]),
        ("日本語のテキスト", &["UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE"]),
        ("a,b\n1,2\n", &["UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE"]),
        (RUSSIAN, &["MACCYRILLIC", "UTF-16LE"]),
        ("Jméno;Město\nDvořák;Plzeň\nČermák;Říčany\n", &["CP852"]),
        ("╒══════╕\n│ Menü │\n╘══════╛\nGröße ≥ 5\n", &["CP437"]),
    ] {
        for &charset in charsets {
            assert_eq!(name(None, encode(charset, text)), charset, "{text}");
        }
    }
}

#[test]
fn a_few_signs_in_english_are_windows_1252() {
    for text in
        ["don’t", "It’s “fine” – really…", "£5", "20°C", "© 2020 Foo", "Price: 5 €", "½ cup", "café", "a\u{a0}b"]
    {
        for label in [None, Some("utf-8"), Some("us-ascii")] {
            assert_eq!(name(label, encode("CP1252", text)), "CP1252", "{text} {label:?}");
        }
    }
}

#[test]
fn utf8_with_surrogate_pairs_is_utf8() {
    let bytes = ["Schöne Grüße ".as_bytes(), b"\xed\xa0\xbd\xed\xb8\x80"].concat();
    assert_eq!(read(Some("utf-8"), &bytes), (vec!["UTF-8"], "Schöne Grüße 😀".into()));
}

#[test]
fn text_that_is_utf8_by_chance_keeps_its_label() {
    assert_eq!(read(Some("gb2312"), b"\xd0\xbb\xd0\xbb").1, "谢谢");
    assert_eq!(read(Some("gb2312"), &encode("GBK", "你好，请查收附件。\n谢谢\n")).1, "你好，请查收附件。\n谢谢\n");
    assert_eq!(read(Some("cp866"), &encode("CP866", "рам")).1, "рам");
    for text in ["да", "Привет", "20°C", "Müller", "你好"] {
        assert_eq!(name(Some("gb2312"), text), "UTF-8", "{text}");
    }
}

#[test]
fn a_declaration_is_a_label_that_ranks_below_the_callers() {
    let html = b"<meta charset=\"gb2312\"><p>\xc4\xe3\xba\xc3</p>";
    for label in [None, Some("us-ascii"), Some("utf-8")] {
        assert_eq!(name(label, html), "EUC-CN", "{label:?}");
    }
    assert_eq!(name(None, b"<?xml version='1.0' encoding='koi8-r'?><a>\xe9</a>"), "KOI8-R");
    assert_eq!(name(Some("latin1"), b"<?xml version='1.0' encoding='koi8-r'?><a>\xe9</a>"), "ISO-8859-1");
    assert_eq!(name(None, "<meta charset=gb2312><p>你好，世界</p>"), "UTF-8");
    assert_eq!(name(None, b"<meta charset=utf-16><p>caf\xe9 au lait</p>"), "CP1252");
    assert_eq!(name(None, b"Write <meta charset=koi8-r> there, caf\xe9"), "CP1252");
}

#[test]
fn binary_data_is_not_text_whatever_its_label() {
    let mut rng = fastrand::Rng::with_seed(1);
    let noise = Vec::from_iter(std::iter::repeat_with(|| rng.u8(..)).take(3000));
    let pdf =
        [&b"%PDF-1.4\n%\xe2\xe3\xcf\xd3\n"[..], &b"1 0 obj << /Length 3000 >> endobj\n".repeat(50), &noise].concat();
    let gzip = b"\x1f\x8b\x08\0\0\0\0\0\0\x03\xcb\x48\xcd\xc9\xc9\xe7\x02\0\x20\x30\x3a\x36\x06\0\0\0";
    let png = b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\0\0\0\x01\0\0\0\x01\x08\x06\0\0\0\x1f\x15\xc4\x89";
    for bytes in [&noise[..], &noise[..200], &pdf, gzip, png, &[0; 100]] {
        for label in [None, Some("utf-8"), Some("latin1")] {
            let guess = guess(label, bytes);
            assert!(guess.is_binary && !guess.is_sure, "{label:?} {:x?}", &bytes[..8]);
            assert_eq!(Vec::from_iter(stretches(label, bytes).map(|stretch| stretch.guess)), [guess]);
        }
    }
}

#[test]
fn a_few_controls_leave_text_text() {
    let log = [RUSSIAN.repeat(200).as_bytes(), &[0; 64], RUSSIAN.as_bytes()].concat();
    for bytes in
        [&b"hello world\0"[..], b"caf\xe9\0\0\0\0\0\0", b"\x1b[31mred\x1b[0m _\x08x\x07\n", b"one\r\n\x1a", &log]
    {
        assert!(!guess(None, bytes).is_binary, "{:x?}", &bytes[..6]);
    }
}

#[test]
fn only_the_start_of_a_long_text_is_judged() {
    let mut text = vec![b' '; 4 << 20];
    text.extend(encode("EUC-JP", JAPANESE));
    text.splice(..0, "é".bytes());
    assert_eq!(name(None, &text), "UTF-8");
}

#[test]
fn a_footer_is_read_in_its_own_charset() {
    let (bytes, text) = lines(&[("UTF-8", "Привет, как дела\n"), ("CP1251", "Список\n")]);
    assert_eq!(read(Some("utf-8"), &bytes), (vec!["UTF-8", "CP1251"], text));
    let (bytes, text) = lines(&[("ISO-2022-JP", "会議\n"), ("UTF-8", "案内\n")]);
    assert_eq!(read(Some("iso-2022-jp"), &bytes), (vec!["ISO-2022-JP", "UTF-8"], text));
    assert!(!guess(Some("iso-2022-jp"), &bytes).is_sure);

    let all = Vec::from_iter(TEXTS.iter().flat_map(|(text, charsets)| charsets.iter().map(move |&it| (it, *text))));
    for (body, footer) in all.iter().flat_map(|&body| all.iter().map(move |&footer| (body, footer))).step_by(5) {
        let (bytes, text) = lines(&[body, ("ASCII", "-- \n"), footer]);
        for label in [None, Some(body.0)] {
            assert_eq!(read(label, &bytes).1, text, "{} and {}, under {label:?}", body.0, footer.0);
        }
    }
}

#[test]
fn a_log_may_change_charset_at_every_line() {
    let round = [("SHIFT_JIS", JAPANESE), ("EUC-JP", JAPANESE), ("UTF-8", "はい\n"), ("SHIFT_JIS", "完了しました\n")];
    let (bytes, text) = lines(&round.repeat(3));
    assert_eq!(read(None, &bytes).1, text);
    // Only the first line of ISO-2022-KR has a designation.
    let korean = encode("ISO-2022-KR", "안녕\n하세요\n");
    let (first, second) = korean.split_at(korean.iter().position(|&byte| byte == b'\n').unwrap() + 1);
    assert_eq!(read(None, &[first, "été\n".as_bytes(), second].concat()).1, "안녕\nété\n하세요\n");
}

#[test]
fn a_line_of_utf8_is_not_swayed_by_its_neighbours() {
    for (text, charsets) in TEXTS {
        for &charset in charsets {
            for line in ["да\n", "café\n", "案内\n", "© 2020 Foo\n", "😀\n"] {
                let (bytes, text) = lines(&[(charset, &text.repeat(2)), ("UTF-8", line), (charset, text)]);
                assert_eq!(read(Some(charset), &bytes).1, text, "{charset}");
            }
        }
    }
}

#[test]
fn a_damaged_line_is_not_explained_away_as_another_charset() {
    for charset in ["UTF-8", "SHIFT_JIS", "EUC-JP", "ISO-2022-JP"] {
        let sound = encode(charset, JAPANESE);
        let bytes = [&sound, &b"\xff\n"[..], &sound].concat();
        let fails = |it: Stretch| mojiconv::convert(it.guess.charset.name(), "UTF-8", &bytes[it.range]).is_err();
        assert!(stretches(None, &bytes).any(fails), "{charset}");
    }
}

#[test]
fn stretches_cover_any_bytes_and_are_valid_where_sure() {
    assert_eq!(stretches(None, b"").count(), 0);
    let mut rng = fastrand::Rng::with_seed(2);
    let all =
        Vec::from_iter(TEXTS.iter().flat_map(|(text, charsets)| charsets.iter().map(|it| (*it, encode(it, text)))));
    for _ in 0..40 {
        let mut bytes = Vec::new();
        for _ in 0..rng.usize(1..5) {
            let line = &all[rng.usize(..all.len())].1;
            bytes.extend(&line[if rng.bool() { 0 } else { rng.usize(..line.len()) }..]);
            bytes.extend((0..rng.usize(..6) / 4).map(|_| rng.u8(..)));
        }
        let (label, mut end) = (Some(all[rng.usize(..all.len())].0).filter(|_| rng.bool()), 0);
        for Stretch { range, guess, .. } in stretches(label, &bytes) {
            assert!(range.start == end && !range.is_empty() && (end == 0 || bytes[end - 1] == b'\n'), "{bytes:x?}");
            end = range.end;
            let read = mojiconv::convert(&format!("{}//LENIENT", guess.charset.name()), "UTF-8", &bytes[range]);
            assert!(read.is_ok() || !guess.is_sure, "{bytes:x?}");
        }
        assert_eq!(end, bytes.len());
    }
}
