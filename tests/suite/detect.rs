//! The command's `--guess`, `--detect` and `--repair`, and the charset that its errors suggest.

use crate::support::{encode, mojiconv, run, shell, succeed};

const LETTER: &str = "お世話になっております。次の会議は月曜日の十時からです。資料をご確認ください。\n";

#[test]
fn a_text_is_read_in_its_own_charset_whatever_its_label() {
    for charset in ["ISO-2022-JP", "CP932", "EUC-JP", "UTF-8", "UTF-16"] {
        for label in ["", "-f ISO-2022-JP", "-f no-such-label"] {
            assert_eq!(mojiconv(&format!("--guess {label}"), encode(charset, LETTER)).text(), LETTER);
            assert_eq!(mojiconv(&format!("--detect {label}"), encode(charset, LETTER)).text(), format!("{charset}\n"));
        }
    }
    assert_eq!(mojiconv("--guess -f ISO-2022-JP", b"\xb3\xce\xc7\xa7").text(), "確認");
    assert_eq!(mojiconv("--guess -f KOI8-R", b"\xc4\xc1").text(), "да");
    assert_eq!(mojiconv("--guess --wrap 4", encode("ISO-2022-JP", "会議です")).text(), "会議\nです");
    assert_eq!(mojiconv("--guess", "").text(), "");
}

#[test]
fn each_file_is_guessed_by_itself_and_the_output_is_one_text() {
    let folder = tempfile::tempdir().unwrap();
    for charset in ["EUC-JP", "CP932"] {
        std::fs::write(folder.path().join(charset), encode(charset, LETTER)).unwrap();
    }
    let output = run(&mut shell("$MOJICONV --guess -t UTF-16 EUC-JP CP932", folder.path()), "").bytes();
    assert_eq!(output, encode("UTF-16", &LETTER.repeat(2)));
    assert_eq!(succeed(&mut shell("$MOJICONV --detect *", folder.path())), "CP932: CP932\nEUC-JP: EUC-JP\n");
}

#[test]
fn any_amount_of_ascii_may_come_first_in_a_file_or_in_a_pipe() {
    let text = "A line of ASCII.\n".repeat(1 << 20) + &LETTER.repeat(60_000);
    let (folder, input) = (tempfile::tempdir().unwrap(), encode("EUC-JP", &text));
    for script in ["$MOJICONV --guess", "cat > f; $MOJICONV --guess f"] {
        assert!(run(&mut shell(script, folder.path()), &input).text() == text, "{script}");
    }
}

#[test]
fn damage_is_still_an_error() {
    let damaged = [encode("EUC-JP", &LETTER.repeat(3)), b"\xff\n".into()].concat();
    assert!(mojiconv("--guess", &damaged).errors.contains("line 4, byte 237 (FF)"));
    assert_eq!(mojiconv("--guess -c", &damaged).text(), LETTER.repeat(3) + "\n");
}

#[test]
fn header_words_are_guessed_too() {
    assert_eq!(mojiconv("--decode-header --guess", "Subject: =?ISO-2022-JP?B?s87Hpw==?=\n").text(), "Subject: 確認\n");
    assert_eq!(mojiconv("--de", "Subject: =?utf-8?Q?a?=\n").text(), "Subject: a\n");
}

#[test]
fn an_error_suggests_a_charset_only_if_the_guess_is_sure() {
    for (arguments, charset) in [("-f ISO-2022-JP", "EUC-JP"), ("", "CP932"), ("--wrap 9 -f EUC-JP", "CP932")] {
        let errors = mojiconv(arguments, encode(charset, LETTER)).errors;
        assert!(
            errors.ends_with(&format!("; this looks like {charset}, so try -f {charset} or --guess\n")),
            "{errors}"
        );
        assert!(!errors.contains("lenient"));
    }
    assert!(mojiconv("", b"a\xe9b").errors.ends_with("this is not valid UTF-8\n"));
    assert!(mojiconv("-f SJIS", encode("CP932", &format!("①{LETTER}"))).errors.contains("try --lenient"));
}

const RUSSIAN: &str = "Привет! Следующее собрание будет в понедельник, в десять часов утра.\n";

#[test]
fn each_stretch_of_lines_is_read_in_its_own_charset() {
    let stretches = [("UTF-8", RUSSIAN), ("CP1251", RUSSIAN), ("EUC-JP", LETTER), ("UTF-8", LETTER)];
    let input = stretches.map(|(charset, text)| encode(charset, &text.repeat(2))).concat();
    let text = stretches.map(|(_, text)| text.repeat(2)).concat();
    let ran = mojiconv("--guess --verbose", &input);
    assert!(ran.errors.contains("(stdin) is read as EUC-JP from line 5\n"), "{}", ran.errors);
    assert_eq!(ran.text(), text);
    assert_eq!(mojiconv("--guess -t UTF-16", &input).bytes(), encode("UTF-16", &text));
    let offset = 2 * (RUSSIAN.len() + RUSSIAN.chars().count());
    assert!(mojiconv("--guess -t KOI8-R", &input).errors.contains(&format!("line 5, byte {offset} (A4 AA)")));
}

#[test]
fn a_long_text_keeps_the_state_that_its_start_set_up() {
    for (charset, line) in [("UTF-16", LETTER), ("ISO-2022-KR", "다음 회의는 월요일 열 시에 시작합니다.\n")]
    {
        let text = line.repeat(110_000);
        assert!(mojiconv("--guess", encode(charset, &text)).text() == text, "{charset}");
    }
}

#[test]
fn binary_data_is_named_and_refused() {
    let mut rng = fastrand::Rng::with_seed(1);
    let noise: Vec<u8> = (0..2000).map(|_| rng.u8(..)).collect();
    for (start, what) in [(&b"\x89PNG\r\n\x1a\n"[..], "binary data"), (b"\x1f\x8b\x08\0", "compressed with gzip")] {
        let data = [start, &noise].concat();
        assert_eq!(mojiconv("--detect", &data).text(), "BINARY\n");
        for arguments in ["--guess", "--guess -c", "--guess --wrap 9", "--guess --repair"] {
            let ran = mojiconv(arguments, &data);
            assert!(ran.code == Some(1) && ran.output.is_empty() && ran.errors.contains(what), "{}", ran.errors);
        }
    }
}

/// What a program that takes `text` for `wrong` shows.
fn garbled(text: &str, right: &str, wrong: &str) -> String {
    let shown = mojiconv::convert(&format!("{wrong}//LENIENT"), "UTF-8//IGNORE", &encode(right, text));
    String::from_utf8(shown.unwrap()).unwrap()
}

#[test]
fn repair_mends_each_line_by_itself() {
    let input =
        ["Déjà vu\r\n", &garbled(LETTER, "SJIS", "CP1252"), garbled(RUSSIAN, "UTF-8", "CP1252").trim_end()].concat();
    let text = ["Déjà vu\r\n", LETTER, RUSSIAN.trim_end()].concat();
    let ran = mojiconv("--repair --verbose", &input);
    assert!(ran.errors.contains("(stdin): line 3: UTF-8 read as ") && !ran.errors.contains("line 1"), "{}", ran.errors);
    assert_eq!(ran.text(), text);
    assert_eq!(mojiconv("--repair -f UTF-16 -t GB18030", encode("UTF-16", &input)).bytes(), encode("GB18030", &text));
    assert!(mojiconv("--repair -t latin1", &input).errors.contains("line 2: U+304A is not in"));
    assert_eq!(mojiconv("", &input).text(), input);
    let folder = tempfile::tempdir().unwrap();
    let script = "cat > f; LC_ALL=C $MOJICONV --repair --in-place .; cat f";
    assert_eq!(run(&mut shell(script, folder.path()), &input).text(), text);
}

#[test]
fn repair_warns_of_bytes_that_are_gone() {
    let ran = mojiconv("--repair", garbled(LETTER, "UTF-8", "CP932"));
    assert!(ran.code == Some(1) && ran.errors.contains("line 1: UTF-8 read as "), "{}", ran.errors);
    let text = String::from_utf8(ran.output).unwrap();
    assert!(text.contains('\u{FFFD}') && text.contains("会議"), "{text}");
}

#[test]
fn a_charset_that_an_error_suggests_cures_it() {
    let mut cures = 0;
    for (charset, text) in [("CP932", format!("①{LETTER}")), ("UTF-8", LETTER.into()), ("KOI8-R", RUSSIAN.repeat(3))]
    {
        for rest in ["-t UTF-8", "-t ISO-2022-JP", "-t latin1", "-t UTF-8 --wrap 9", "-t UTF-8 --encode-header"] {
            let errors = mojiconv(&format!("-f ascii {rest}"), encode(charset, &text)).errors;
            for cure in errors.split_once(", so try ").into_iter().flat_map(|(_, cures)| cures.split(" or ")) {
                mojiconv(&format!("-f ascii {rest} {cure}"), encode(charset, &text)).bytes();
                cures += 1;
            }
        }
    }
    assert!(cures >= 15, "{cures}");
}
