//! A message's fields and parts, as a visitor sees them.

use super::*;

use crate::support::{c_compiler, run};
use mojiconv::mail::Item;

/// The subjects, the texts, the other parts and the warnings, as lines.
pub fn shown(mail: impl AsRef<[u8]>) -> String {
    let mut shown = String::new();
    let show = |item: Item| match item {
        Item::Field(field) if field.name == "Subject" => shown += &format!("Subject {}\n", field.value),
        Item::Part(part) => match (part.text, part.is_container) {
            (Some(text), _) => shown += &format!("{} {}\n", part.number, text.replace("\r\n", "\n").trim_end()),
            (None, false) => {
                shown += &format!("{} {} {:?} {:?}\n", part.number, part.media_type, part.file_name, part.bytes)
            }
            (None, true) => {}
        },
        Item::Warning(warning) => shown += &format!("{:?}\n", warning.concern),
        _ => {}
    };
    Message::new(mail.as_ref()).visit(&MessageOptions::default(), show).unwrap();
    shown
}

#[test]
fn signed_attached_and_nested_text_is_shown() {
    let parts = [
        &multipart("signed", "s", &[JIS]),
        &format!("Content-Disposition: attachment\n{JIS}"),
        &format!("Content-Type: message/rfc822; name=a\n\nSubject: =?utf-8?B?5Lya6K2w?=\n{JIS}"),
        "Content-Type: Image/PNG; name=\"=?utf-8?B?5Lya6K2w?=\"\nContent-Transfer-Encoding: base64\n\nAAE=",
        "Content-Type: text/rfc822-headers\n\nTo: =?utf-8?B?5Lya6K2w?= <a@b>",
    ];
    let expected =
        " A footer.\n1.1 会議\n2 会議\nSubject 会議\n3 会議\n4 image/png Some(\"会議\") [0, 1]\n5 To: 会議 <a@b>\n";
    assert_eq!(shown(multipart("mixed", "b", &parts) + "A footer.\n"), expected);
}

#[test]
fn damage_is_marked_and_the_rest_is_shown() {
    for (mail, expected) in [
        (&JIS.replace("2q5D", "2q)!5D")[..], "Damaged\n 会\u{FFFD}議\n"),
        ("Content-Transfer-Encoding: base64\n\n5Lya\n5L!a\n6K2w\n", "Damaged\n 会\u{FFFD}議\n"),
        ("Subject: =?utf-8?B?5Lya6Ko=?=\n\nhi", "Damaged\nSubject 会\u{FFFD}\n hi\n"),
        ("Content-Type: text/plain; charset=UTF-7\n\n+Jjp!", "Damaged\n ☺\u{FFFD}!\n"),
        ("Content-Type: multipart/mixed\n\nhi", "Damaged\n hi\n"),
        (&format!("stray: a\nline\n{JIS}"), "Ambiguous\n 会議\n"),
        ("Dear all, 会議", "NotMail\n Dear all, 会議\n"),
    ] {
        assert_eq!(shown(mail), expected);
    }
}

#[test]
fn the_c_example_shows_a_mime_message() {
    let folder = tempfile::tempdir().unwrap();
    let program = folder.path().join("showmail");
    let sources = ["-Iinclude", "examples/showmail.c"];
    succeed(c_compiler().args(sources).arg(RELEASE.join("libmojiconv.a")).arg("-o").arg(&program));
    let shown = run(&mut command(&program), include_bytes!("../../../examples/meeting.eml")).text();
    for text in ["Subject: 【ご案内】4月の定例会議について\n", "\n① 新製品の発売日程\n", "\n[案内図.png, "]
    {
        assert!(shown.contains(text), "{shown}");
    }
    assert_eq!(run(&mut command(&program), "A: b\n\na\x07\u{9b}b\r\n").text(), "\nab\n");
}
