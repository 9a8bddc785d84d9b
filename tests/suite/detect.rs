//! The command's `--guess` and `--detect`, and the charset that its errors suggest.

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
