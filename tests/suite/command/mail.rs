//! What the command adds to the library's work on messages: several files, `--show`'s page, and the options.

use crate::support::{Ran, encode, mojiconv, run, shell};

const SEPARATOR: &str = "From a@example.org Mon Apr  8 09:12:45 2013\n";
const ADDED: &str = "From MAILER-DAEMON Thu Jan  1 00:00:00 1970\n";

/// Runs a script in a folder with the files `1` and `2`.
fn with(one: &str, two: &str, script: &str) -> Ran {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("1"), one).unwrap();
    std::fs::write(folder.path().join("2"), two).unwrap();
    run(&mut shell(script, folder.path()), "")
}

#[test]
fn several_files_become_one_mbox_whose_messages_stay_apart() {
    let (message, mbox) = ("A: b\n\nhi", format!("{SEPARATOR}A: b\n\nhi"));
    for (one, two, joined) in [
        (message, "A: b\n\nhi\n\n", format!("{ADDED}{message}\n\n{ADDED}{message}\n\n\n")),
        (&mbox, &mbox, format!("{mbox}\n\n{mbox}")),
        (&format!("{mbox}\n\n"), &format!("\u{FEFF}{mbox}\n"), format!("{mbox}\n\n{mbox}\n")),
        (&format!("{mbox}\n"), message, format!("{mbox}\n\n{ADDED}{message}\n\n")),
        ("", &mbox, mbox.clone()),
    ] {
        assert_eq!(with(one, two, "$MOJICONV --mail -o o 1 2; cat o").text(), joined);
    }
}

#[test]
fn a_file_that_an_mbox_cannot_hold_is_refused() {
    for (two, why) in
        [("A: b\n\nFrom here\n", "starts with \"From \""), ("prose\n", "not mail"), ("A: b\r\rhi\r", "bare CR")]
    {
        let ran = with("A: b\n\n", two, "if $MOJICONV --mail -o 1 1 2; then exit 9; fi; cat 1");
        assert!(ran.errors.contains("2: message 1 (line 1): it cannot share an mbox") && ran.errors.contains(why));
        assert_eq!(ran.text(), "A: b\n\n");
    }
    assert_eq!(with("A: b\n\n", "A: b\n\n", "$MOJICONV --mail -t ISO-2022-JP 1 2").code, Some(2));
}

#[test]
fn show_prints_all_text_and_a_line_for_each_other_part() {
    let header = "Content-Type: multipart/signed; boundary=b\n\n";
    let message = format!(
        "{SEPARATOR}Subject: =?EUC-JP?B?svG1xA==?=\n{header}--b\nContent-Type: text/plain; charset=latin1\n\
        Content-Transfer-Encoding: quoted-printable\n\ncaf=\n=E9\n--b\nContent-Type: image/png; name*=utf-8''%C3%A9.png\n\
        Content-Transfer-Encoding: base64\n\nAAEC\n--b--\n\n{SEPARATOR}A: b\n\nhi"
    );
    let parts = "[part 1: text/plain]\ncafé\n[part 2: image/png, \"é.png\", 3 bytes]\n";
    let shown = format!("[message 1]\nSubject: 会議\n{header}{parts}\n[message 2]\nA: b\n\nhi\n\n");
    assert_eq!(mojiconv("--show", message).text(), shown);
    assert_eq!(with("A: 1\n\n", "A: 2\n\n", "$MOJICONV --show 1 2").text(), "[1]\nA: 1\n\n\n[2]\nA: 2\n\n\n");
    assert_eq!(mojiconv("--show -t latin1", "").code, Some(2));
}

#[test]
fn show_prints_no_control_but_tab_and_line_feed() {
    let text = "A line of text,\twith a bell\x07 and \x1b[2J\u{9b}\u{202e} in it.\r\nAnd\ranother.\r\n";
    let ran = mojiconv(
        "--show",
        format!("A: \x07=?utf-8?Q?=1B=0AB:_c?=\r\nContent-Type: text/plain; name=\"\x08\"\r\n\r\n{text}"),
    );
    let shown = String::from_utf8(ran.output).unwrap();
    assert!(!shown.contains(|c: char| c.is_control() && !"\t\n".contains(c)) && !shown.contains("\nB:"), "{shown:?}");
    assert!(shown.ends_with(",\twith a bell� and �[2J�� in it.\nAnd\nanother.\n"), "{shown:?}");
}

#[test]
fn show_marks_damage_and_warns_of_it() {
    let body = [encode("ISO-2022-JP", "会議の案内\n"), b"\x1b$B2q\x7e\x7e5D\x1b(B\n".into()].concat();
    let ran = mojiconv("--show", [b"Content-Type: text/plain; charset=ISO-2022-JP\n\n", &body[..]].concat());
    assert!(ran.code == Some(1) && ran.errors.starts_with("mojiconv: (stdin): message 1 (line 1): "), "{}", ran.errors);
    assert!(String::from_utf8(ran.output).unwrap().ends_with("会議の案内\n会\u{FFFD}議\n"));
}

#[test]
fn assume_outranks_a_label_and_must_name_a_charset() {
    for mode in ["--mail", "--show"] {
        let message = b"Content-Type: text/plain; charset=latin1\n\ncaf\xe9\n";
        assert!(mojiconv(&format!("{mode} --assume CP1251"), message).text().ends_with("\ncafй\n"));
        assert!(mojiconv(&format!("{mode} --assume nonsense"), "").errors.contains("unknown charset \"nonsense\""));
    }
    assert_eq!(mojiconv("--assume CP1251", "").code, Some(2));
}

#[test]
fn a_target_makes_mail_to_send() {
    let sent = mojiconv("--mail -t ISO-2022-JP", "Subject: 会議\n\n会議\n").text();
    assert!(
        sent.starts_with("Subject: =?ISO-2022-JP?B?GyRCMnE1RBsoQg==?=\n") && sent.ends_with("\n\n\x1b$B2q5D\x1b(B\n")
    );
    let ran = mojiconv("--mail -t ISO-2022-JP", "Subject: 😀\n\n");
    assert!(ran.code == Some(1) && ran.output.is_ascii() && ran.errors.contains("U+1F600"), "{}", ran.errors);
    assert!(mojiconv("--mail -t nonsense", "").errors.contains("unknown charset"));
}

#[test]
fn mail_is_repaired_only_on_request() {
    let message = "Subject: Le cafÃ© est fermÃ©\nContent-Type: text/plain; charset=UTF-8\n\nÃ‰tÃ© trÃ¨s chaud\n";
    for mode in ["--mail", "--show"] {
        assert_eq!(mojiconv(mode, message).text().matches('Ã').count(), 5);
        let ran = mojiconv(&format!("{mode} --repair --verbose"), message);
        assert!(ran.errors.contains("message 1 (line 1): Subject: UTF-8 read as "), "{}", ran.errors);
        let text = ran.text();
        assert!(text.starts_with("Subject: Le café est fermé\n") && text.ends_with("\nÉté très chaud\n"), "{text}");
    }
}

#[test]
fn a_large_message_never_aborts_the_command() {
    let message = "printf 'Content-Type: text/plain; charset=latin1\\n\\n'; yes \"$(printf 'caf\\351 cr\\350me')\"";
    for (mode, limit) in [("--mail", 40_000), ("--mail", 75_000), ("--show", 75_000), ("--mail -o f f", 75_000)] {
        let script =
            format!("{{ {message} | head -c 30000000; }} > f; ulimit -v {limit}; $MOJICONV {mode} < f > /dev/null");
        let ran = with("", "", &script);
        assert!(ran.code == Some(1) && ran.errors.contains("out of memory"), "{mode}: {:?} {}", ran.code, ran.errors);
    }
}
