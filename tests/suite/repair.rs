//! Mojibake, repaired.

use crate::support::{decode, encode};
use encoding_rs::Encoding;
use mojiconv::mail::repair;

const JAPANESE: &str = "来週の会議の資料を添付しました";
const CHINESE: &str = "下周会议的资料已经放在附件里了";
const RUSSIAN: &str = "Высылаю вам материалы к совещанию";
const TEXTS: [(&str, &str); 11] = [
    ("UTF-8", "Voici le résumé, à relire"),
    ("UTF-8", JAPANESE),
    ("UTF-8", RUSSIAN),
    ("UTF-8", "नमस्ते दुनिया 😀"),
    ("SHIFT_JIS", JAPANESE),
    ("EUC-JP", JAPANESE),
    ("GBK", CHINESE),
    ("BIG5", "下週會議的資料已經放在附件裡了"),
    ("EUC-KR", "다음 주 회의 자료를 첨부하였습니다"),
    ("CP1251", RUSSIAN),
    ("KOI8-R", RUSSIAN),
];

/// As a browser would read the bytes, where it knows the charset.
fn misread(bytes: &[u8], charset: &str) -> String {
    match Encoding::for_label(charset.as_bytes()).filter(|_| charset != "ISO-8859-1") {
        Some(encoding) => encoding.decode_without_bom_handling(bytes).0.into(),
        None => decode(charset, bytes),
    }
}

fn mended(line: &str) -> String {
    repair(line).unwrap().map_or(line.into(), |repaired| repaired.text)
}

fn story(line: &str) -> String {
    repair(line).unwrap().unwrap().misreading.to_string()
}

#[test]
fn each_charset_is_mended_after_each_misreading_that_loses_nothing() {
    let western = ["ISO-8859-1", "CP1252", "CP437", "CP850", "MACINTOSH"];
    let others = ["SHIFT_JIS", "EUC-JP", "GBK", "BIG5", "EUC-KR", "CP1251", "KOI8-R"];
    let mut count = 0;
    for (charset, text) in TEXTS {
        for misreader in western.into_iter().chain(others).filter(|&misreader| misreader != charset) {
            let garbled = misread(&encode(charset, text), misreader);
            if !garbled.contains('\u{fffd}') {
                let repaired = repair(&garbled).unwrap().map(|it| (it.text, it.is_whole));
                assert_eq!(repaired, Some((text.into(), true)), "{charset} read as {misreader}: {garbled}");
                count += 1;
            }
        }
    }
    assert!(count > 80, "{count}");
}

#[test]
fn a_few_characters_are_enough() {
    for (garbled, text) in [
        ("ÄãºÃ", "你好"),
        ("縺薙ｓ縺ｫ縺｡", "こんにち"),
        ("donâ€™t", "don’t"),
        ("Â£5", "£5"),
        ("Ïðèâåò", "Привет"),
        ("“ú–{Œê", "日本語"),
    ] {
        assert_eq!(mended(garbled), text);
    }
}

#[test]
fn the_repair_says_what_happened() {
    assert_eq!(story("“ú–{Œê"), "Shift_JIS read as CP1252");
    assert_eq!(story(&misread(JAPANESE.as_bytes(), "ISO-8859-1")), "UTF-8 read as Latin-1");
    assert_eq!(story("¤³¤ó¤Ë¤Á¤Ï"), "EUC-JP read as CP1252");
    assert_eq!(story("$B2q5D(B"), "ISO-2022-JP read as ASCII");
    assert_eq!(story(&misread("ÄãºÃ".as_bytes(), "CP437")), "GBK read as CP1252, and UTF-8 read as CP437");
}

#[test]
fn text_that_was_garbled_twice_is_mended() {
    for ((charset, text), misreader) in TEXTS.into_iter().zip(["CP1252", "MACINTOSH", "CP1251"].into_iter().cycle()) {
        let once = misread(&encode(charset, text), "CP1252");
        assert_eq!(mended(&misread(once.as_bytes(), misreader)), text, "{charset}, {misreader}");
    }
    let once = misread(&encode("KOI8-R", RUSSIAN), "CP1251");
    assert_eq!(mended(&misread(&encode("CP1251", &once), "CP1252")), RUSSIAN);
}

#[test]
fn a_garbled_word_is_mended_and_the_sound_text_around_it_is_kept() {
    for (garbled, text) in [
        ("café naÃ¯ve", "café naïve"),
        ("“Ã©tÃ©”", "“été”"),
        ("Он сказал ÄãºÃÊÀ½ç и ушёл", "Он сказал 你好世界 и ушёл"),
        ("我说浣犲ソ了", "我说你好了"),
        ("Le café Ïðèâåòñòâèå est fermé", "Le café Приветствие est fermé"),
    ] {
        assert_eq!(mended(garbled), text);
    }
}

#[test]
fn iso_2022_jp_is_mended_without_its_escapes() {
    for (garbled, text) in [
        ("$B2q5D(B", "会議"),
        ("Re: $B$3$s$K$A$O(J and $@2q5D(B!\r\n", "Re: こんにちは and 会議!\r\n"),
        ("件名: \u{fffd}$B2q5D\u{fffd}(B", "件名: 会議"),
        ("\x1b$B$O$J$B\x1b(B", "はなぢ"),
        ("$B2q5D(IC=D(B", "会議ﾃｽﾄ"),
    ] {
        assert_eq!(mended(garbled), text);
    }
}

#[test]
fn what_a_misreading_lost_is_marked_and_never_invented() {
    for (charset, text, misreader) in [
        ("UTF-8", JAPANESE, "SHIFT_JIS"),
        ("UTF-8", "文字化けのテストです。よろしくお願いします。", "SHIFT_JIS"),
        ("UTF-8", "这是一个中文测试句子，请查收。", "GBK"),
    ] {
        let garbled = misread(&encode(charset, text), misreader);
        for mark in ["\u{fffd}", "?", ""] {
            let repaired = repair(&garbled.replace('\u{fffd}', mark)).unwrap().unwrap();
            let mut rest = text.chars();
            let kept = Vec::from_iter(repaired.text.chars().filter(|&c| c != '\u{fffd}'));
            assert!(kept.iter().all(|&c| rest.any(|own| own == c)), "{mark:?} {repaired:?}");
            assert!(!repaired.is_whole && 2 * kept.len() >= text.chars().count(), "{mark:?} {repaired:?}");
        }
    }
    // Windows writes a dot for what Shift_JIS lacks, and some programs refuse five bytes of CP1252.
    assert_eq!(mended("縺ゅ・縺ｧ縺吶・"), "あ\u{fffd}です\u{fffd}");
    assert_eq!(mended("‚±‚ñ‚É‚¿‚Í\u{fffd}A\u{fffd}¢ŠE"), "こんにちは\u{fffd}界");
}

#[test]
fn sound_lines_are_left_alone() {
    let odd = [
        "",
        "echo $BAR(B) \"$@\" (B) $BASE(Bar)",
        "const VOWELS = \"äöüÄÖÜß\" + \"áéíóúñ\";",
        "ÀÁÂÃÄÅÆÇÈÉÊËÌÍÎÏ",
        "[a-zA-ZÀ-ÿ]",
        "├──┼──┤ ░▒▓█",
        "NÃO É CAFÉ”",
        "½ ¼ ¾ × ÷",
        "ｷﾀ━━(ﾟ∀ﾟ)━━!! ﾔﾏﾀﾞ ﾀﾛｳ",
        "ㅋㅋㅋ ㅠㅠ",
        "蒹葭蒼蒼，白露為霜",
        "Go laiša seswantšho ga go dirišwa ke sedirišwa",
        "(0x2F01, '丨')",
        "Mars [ˈmɑːrz], Þórður, αβγ",
        "caf\u{fffd} crème",
    ];
    for line in TEXTS.map(|(_, text)| text).into_iter().chain(odd) {
        assert_eq!(repair(line).unwrap(), None, "{line}");
    }
}

#[test]
fn line_ends_are_never_added_or_removed() {
    let mut rng = fastrand::Rng::with_seed(1);
    let misreaders = ["CP1252", "CP437", "SHIFT_JIS", "GBK", "EUC-KR", "EUC-JP", "BIG5"];
    for _ in 0..30 {
        let (charset, text) = TEXTS[rng.usize(..TEXTS.len())];
        let mut line = Vec::from_iter(misread(&encode(charset, text), misreaders[rng.usize(..7)]).chars().take(16));
        for _ in 0..rng.usize(..4) {
            line.insert(
                rng.usize(..=line.len()),
                rng.choice(['\r', '\n', '?', '\0', '\u{fffd}', '・', '5', 'é']).unwrap(),
            );
        }
        let line = String::from_iter(line) + "\r\n";
        let ends = |text: &str| String::from_iter(text.matches(['\r', '\n']));
        assert_eq!(ends(&mended(&line)), ends(&line), "{line:?}");
    }
}
