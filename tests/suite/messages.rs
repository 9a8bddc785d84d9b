//! `mojiconv --mail`. In the samples, 会議 is `ESC $ B 2q5D ESC ( B`, `B2 F1 B5 C4` in EUC-JP, and `5Lya6K2w` in
//! UTF-8's base64.

use crate::support::{RELEASE, ROOT, command, encode, mojiconv, run, succeed};

const JIS: &str = "Content-Type: text/plain; charset=ISO-2022-JP\n\n\x1b$B2q5D\x1b(B\n";
const UTF8: &str = "Content-Type: text/plain; charset=UTF-8\nContent-Transfer-Encoding: 8bit\n\n会議\n";
const SEPARATOR: &str = "From list@example.org Mon Apr  8 09:12:45 2013\n";
const MIME: &str = "MIME-Version: 1.0\n";

/// The output and the warnings. A second pass must change nothing, and the status must show any warning.
#[track_caller]
fn attempt(input: impl AsRef<[u8]>) -> (Vec<u8>, String) {
    let ran = mojiconv("--mail", input);
    assert_eq!(ran.code, Some(i32::from(!ran.errors.is_empty())), "{}", ran.errors);
    assert_eq!(
        mojiconv("--mail", &ran.output).output.escape_ascii().to_string(),
        ran.output.escape_ascii().to_string()
    );
    (ran.output, ran.errors)
}

#[track_caller]
fn rewrite(input: impl AsRef<[u8]>) -> String {
    let (output, warnings) = attempt(input);
    assert_eq!(warnings, "");
    String::from_utf8(output).unwrap()
}

/// What follows the header.
fn body(message: &str) -> &str {
    message.split_once("\n\n").unwrap().1
}

fn multipart(subtype: &str, boundary: &str, parts: &[&str]) -> String {
    let parts: String = parts.iter().map(|part| format!("--{boundary}\n{part}\n")).collect();
    let encoding = "Content-Transfer-Encoding: 8bit";
    format!("Content-Type: multipart/{subtype}; boundary={boundary}\n{encoding}\n\n{parts}--{boundary}--\n")
}

/// A text part in quoted-printable, with every byte escaped.
fn escaped(charset: &str, text: &str) -> String {
    let body: String = encode(charset, text).iter().map(|byte| format!("={byte:02X}=\n")).collect();
    format!("Content-Type: text/plain; charset={charset}\nContent-Transfer-Encoding: quoted-printable\n\n{body}")
}

#[test]
fn the_example_becomes_readable() {
    let output = rewrite(include_bytes!("../../examples/meeting.eml"));
    for line in [
        "From: 営業部 <sales@example.com>",
        "Subject: 【ご案内】4月の定例会議について",
        "Content-Type: text/plain; charset=UTF-8; format=flowed",
        "① 新製品の発売日程",
        "<p>総務部 各位</p>",
        "Content-Disposition: attachment; filename=\"案内図.png\"",
    ] {
        assert!(output.lines().any(|it| it == line), "{line}\n{output}");
    }
    assert!(!output.contains("7bit"));
}

#[test]
fn only_the_charset_and_the_encoding_change_in_a_header() {
    for (before, after) in [
        (
            " text/html;\n\tCHARSET=\"iso-2022-jp\" (JIS);\n\tx=\"a; charset=b\"",
            " text/html;\n\tCHARSET=UTF-8 (JIS);\n\tx=\"a; charset=b\"",
        ),
        (" text/plain; format=flowed;", " text/plain; format=flowed; charset=UTF-8"),
        (" text/plain;charset = us-ascii;charset=x", " text/plain;charset=UTF-8"),
        (" text/plain\n charset=iso-2022-jp", " text/plain;\n charset=UTF-8"),
        (" text/plain; charset*=us-ascii''iso-2022-jp", " text/plain; charset=UTF-8"),
        ("", " text/plain; charset=UTF-8"),
    ] {
        let message = |encoding: &str, value: &str, text: &str| {
            format!("content-transfer-encoding: {encoding}\nReceived: a\n\tb*\nContent-type:{value}\n{MIME}\n{text}")
        };
        assert_eq!(rewrite(message("7BIT", before, "\x1b$B2q5D\x1b(B")), message("8bit", after, "会議"));
    }
}

#[test]
fn a_missing_or_wrong_label_is_guessed_for_the_body_and_for_raw_fields() {
    let text = "次の会議は月曜日です。";
    for charset in ["ISO-2022-JP", "SHIFT_JIS", "EUC-JP", "UTF-8"] {
        for label in ["", "Content-Type: text/plain; charset=ISO-2022-JP\n"] {
            let output = rewrite(encode(charset, &format!("Subject: 会議\n{label}\n{text}\n")));
            assert!(output.starts_with("Subject: 会議\n") && output.contains(MIME), "{output}");
            assert!(output.contains("charset=UTF-8\n") && output.contains("Encoding: 8bit\n"), "{output}");
            assert_eq!(body(&output), format!("{text}\n"));
        }
    }
    let wide = rewrite(format!("Subject: \x1b$B2q5D\x1b(B\nTo: =?utf-8?Q?=C3=A9?= <a@b>\n{}", escaped("UTF-16", text)));
    assert!(wide.starts_with("Subject: 会議\nTo: é <a@b>\n") && body(&wide) == text, "{wide}");
    assert_eq!(body(&mojiconv("--mail -f ISO-8859-7", b"A: b\n\n\xe1").text()), "α");
}

#[test]
fn transfer_encodings_are_read_as_senders_write_them() {
    for (encoding, before, after) in [
        ("Base64 (text)", "5Lya\n6K2w DQo=\n", "会議\n"),
        ("base64", "YQ==\nYg\n", "ab"),
        ("quoted-printable", "=E4=bc= \n=9A=\n議 1+1=2=\n\n-- \n", "会議 1+1=2\n-- \n"),
    ] {
        let message = |encoding: &str, text: &str| {
            format!("{MIME}Content-Type: text/plain; charset=utf-8\nContent-Transfer-Encoding: {encoding}\n\n{text}")
        };
        for newline in ["\n", "\r\n"] {
            let output = rewrite(message(encoding, before).replace('\n', newline));
            assert_eq!(output, message("8bit", after).replace('\n', newline));
        }
    }
}

#[test]
fn nested_messages_are_rewritten() {
    let nested = |part: &str, subject: &str| {
        let message = format!("Subject: {subject}\n{MIME}{part}");
        let attached = format!("Content-Type: message/rfc822\nContent-Transfer-Encoding: 8bit\n\n{message}");
        let digest = multipart("digest", "b1", &[&format!("Content-Transfer-Encoding: 8bit\n\n{message}")]);
        multipart("mixed", "b", &[&attached, &digest, part]).replacen("\n\n", "\n\nA preamble.\n", 1) + "An epilogue."
    };
    assert_eq!(rewrite(nested(JIS, "=?utf-8?B?5Lya6K2w?=")), nested(UTF8, "会議"));
    let encoded = escaped("ASCII", &format!("{MIME}{JIS}")).replace("text/plain; charset=ASCII", "message/global");
    assert_eq!(
        rewrite(encoded),
        format!("Content-Type: message/global\nContent-Transfer-Encoding: 8bit\n\n{MIME}{UTF8}")
    );
    assert_eq!(body(&rewrite(multipart("mixed", "b", &[JIS]).replace("\n--b--\n", ""))), format!("--b\n{UTF8}"));
}

#[test]
fn attachments_and_signed_text_stay_byte_for_byte() {
    let armoured = JIS.replace("\n\n", "\n\n-----BEGIN PGP SIGNED MESSAGE-----\nHash: SHA256\n\n");
    for kept in [
        &format!("Content-Disposition: attachment\n{JIS}"),
        &JIS.replace("text/plain", "application/octet-stream"),
        &multipart("signed", "s", &[&format!("Content-Description: =?utf-8?B?5Lya6K2w?=\n{JIS}"), "\nsignature"]),
        &multipart("encrypted", "e", &[JIS]),
        &armoured,
        "\nPlain ASCII.\r\n",
    ] {
        assert_eq!(rewrite(multipart("mixed", "b", &[kept, JIS])), multipart("mixed", "b", &[kept, UTF8]));
    }
}

#[test]
fn text_that_could_pass_for_structure_is_quoted() {
    for (text, quoted) in [
        ("é\n--b\n", "=C3=A9\n=2D-b\n"),
        ("--outer and more", "=2D-outer and more"),
        ("From here \n", "=46rom here=20\n"),
        (">From here", "=3EFrom here"),
        ("a\0b", "a=00b"),
        ("a\rb\r\r\n", "a=0Db=0D=0D\n"),
        (&format!("{}From {}", "a".repeat(73), "b".repeat(930)), &format!("{}=\n=46rom bbb", "a".repeat(73))),
    ] {
        let output = rewrite(multipart("mixed", "outer", &[&multipart("mixed", "b", &[&escaped("latin1", text)])]));
        assert!(
            output.contains(&format!("UTF-8\nContent-Transfer-Encoding: quoted-printable\n\n{quoted}")),
            "{output}"
        );
        assert!(output.lines().all(|line| line.len() <= 76));
    }
    assert_eq!(body(&rewrite(escaped("latin1", "-- \n--b\nFrom: é\n"))), "-- \n--b\nFrom: é\n");
    assert_eq!(body(&rewrite(escaped("latin1", &"é".repeat(499)))), "é".repeat(499));
}

#[test]
fn a_long_field_is_folded_or_stays_encoded() {
    let words = |word: &str| format!("Subject:{}\n\n", format!(" =?utf-8?B?{word}?=\n").repeat(200).trim_end());
    let output = rewrite(words("5Lya6K2wIGE="));
    assert!(output.lines().all(|line| line.len() <= 998));
    assert_eq!(output.replace("\n ", " "), format!("Subject: {}\n\n", "会議 a".repeat(200)));
    assert_eq!(rewrite(words("5Lya6K2w")), words("5Lya6K2w"));
}

#[test]
fn an_mbox_keeps_its_separators_and_its_quoting() {
    let mbox = |part: &str, length: usize| {
        let message = format!("{SEPARATOR}{MIME}Content-Length: {length}\n{part}>From here\n");
        format!("{message}\n{message}{}\n", message.replace(SEPARATOR, "From -\n")).repeat(2000)
    };
    assert!(rewrite(mbox(JIS, 22)) == mbox(UTF8, 18));
    let unended = format!("{SEPARATOR}{MIME}{}\n", escaped("EUC-JP", "会議"));
    assert_eq!(rewrite(unended.repeat(2)), format!("{SEPARATOR}{MIME}{UTF8}\n").repeat(2));
    let unquoted = rewrite(format!("{SEPARATOR}{JIS}\nFrom 10:00 we meet.\n{}", body(JIS)));
    assert_eq!(body(&unquoted), "=E4=BC=9A=E8=AD=B0\n\n=46rom 10:00 we meet.\n=E4=BC=9A=E8=AD=B0\n");
    assert_eq!(rewrite(format!("\u{FEFF}\n{MIME}{JIS}")), format!("\u{FEFF}\n{MIME}{UTF8}"));
    assert_eq!(rewrite(""), "");
}

#[test]
fn new_fields_do_not_make_a_separator_of_an_unquoted_from() {
    for start in ["", "Content-Type: message/rfc822\n\n"] {
        let input = format!("{SEPARATOR}{start}From here\n\n{}", body(JIS));
        let (output, warnings) = attempt(&input);
        assert!(output == input.as_bytes() && warnings.contains("does not start with a header"), "{warnings}");
    }
    assert_eq!(rewrite(format!("{SEPARATOR}\n{}", body(JIS))), format!("{SEPARATOR}{MIME}{UTF8}"));
}

#[test]
fn what_cannot_be_read_whole_stays_with_a_warning() {
    for (kept, cause) in [
        (&JIS.replace("2q5D", "2q5D0")[..], "byte 7 of the text: a character of JIS X 0208 is cut short"),
        ("Content-Transfer-Encoding: base64\n\n5Lya6K2w\n-- \nThe list.", "its base64 is damaged"),
        ("Content-Transfer-Encoding: x-uue\n\nbegin", "the transfer encoding \"x-uue\" is not known"),
        ("Content-Type: multipart/mixed\n\na", "it is a multipart with no boundary"),
        ("Content-Type: multipart/mixed; boundary=c\n\na", "it is a multipart whose boundary starts no part"),
        (&JIS.replace("\n\n", "\nContent-Type: image/png\n\n"), "it has two Content-Type fields that differ"),
        (&JIS.replace("\n\n", &format!("\n{}\n", body(JIS))), "the header has text that is in no field"),
        ("Subject: =?utf-8?B?5pel5pys6Ko=?=\n\n", "Subject: it cannot be decoded whole"),
    ] {
        let mbox = |part| format!("{SEPARATOR}{MIME}\n{SEPARATOR}{}", multipart("mixed", "b", &[part, kept, part]));
        let (output, warnings) = attempt(mbox(JIS));
        assert_eq!(String::from_utf8(output).unwrap(), mbox(UTF8));
        assert_eq!(warnings, format!("mojiconv: (stdin): message 2 (line 4): part 2: {cause}; left as it was\n"));
    }
    for (input, cause) in [
        (b"Dear all,\n\n\xb2\xf1".to_vec(), "does not start with a header"),
        (JIS.replace('\n', "\r").into(), "bare CR"),
        (encode("UTF-16", UTF8), "UTF-16"),
    ] {
        let (output, warnings) = attempt(&input);
        assert!(output == input && warnings.contains(cause), "{warnings}");
    }
}

#[test]
fn nesting_past_a_hundred_levels_is_left_as_it_is() {
    let nested = |levels, part: &str| {
        (0..levels).fold(part.to_owned(), |inner, level| multipart("mixed", &format!("b{level}"), &[&inner]))
    };
    assert!(rewrite(nested(100, JIS)) == nested(100, UTF8));
    for deep in [nested(101, JIS), "Content-Type: message/rfc822\n\n".repeat(100_000) + JIS] {
        let (output, warnings) = attempt(&deep);
        assert!(output == deep.as_bytes() && warnings.contains("more than 100 levels"));
    }
}

#[test]
fn a_mailbox_is_rewritten_in_place_despite_a_warning() {
    let file = tempfile::NamedTempFile::new().unwrap();
    let mbox = |part| format!("{SEPARATOR}{MIME}{part}\n{SEPARATOR}Content-Type: multipart/mixed\n\na\n");
    std::fs::write(&file, mbox(JIS)).unwrap();
    let ran = run(command(RELEASE.join("mojiconv")).args(["--mail", "-so"]).args([file.path(); 2]), "");
    assert_eq!((ran.code, ran.errors.as_str()), (Some(1), ""));
    assert_eq!(std::fs::read_to_string(&file).unwrap(), mbox(UTF8));
    assert_eq!(mojiconv("--mail -t latin1", "").code, Some(2));
}

#[test]
#[ignore = "needs python3"]
fn python_reads_the_same_mail_before_and_after() {
    succeed(command("python3").arg(format!("{ROOT}/tests/suite/messages.py")).arg(RELEASE.join("mojiconv")));
}
