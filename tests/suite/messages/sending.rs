//! A draft, rewritten as 7-bit mail.

use super::*;

/// The mail and the warnings. Unless something stayed, the mail must be fit to send.
#[track_caller]
fn send(charset: &str, draft: impl AsRef<[u8]>) -> (String, String) {
    let (mail, warnings) =
        each_message(draft.as_ref(), |message| message.for_sending(charset, &MessageOptions::default()));
    let mail = String::from_utf8(mail).unwrap();
    let is_fit = mail.is_ascii() && mail.lines().all(|line| line.len() <= 998 && line != ".");
    assert!(is_fit || warnings.contains("left as it was"), "{mail}");
    (mail, warnings)
}

#[test]
fn fields_file_names_and_text_are_encoded() {
    let draft =
        multipart("mixed", "b", &["\n会議\n", "Content-Disposition: attachment; filename=\"会議.txt\"\n\n会議"]);
    let expected = "To: =?ISO-2022-JP?B?GyRCMnE1RBsoQg==?= <a@x.org>\nContent-Type: multipart/mixed; boundary=b\n\
        Content-Transfer-Encoding: 7bit\nMIME-Version: 1.0\n\n--b\n\
        Content-Type: text/plain; charset=ISO-2022-JP\nContent-Transfer-Encoding: 7bit\n\n\x1b$B2q5D\x1b(B\n\n--b\n\
        Content-Disposition: attachment;\n filename*=ISO-2022-JP''%1B%24B2q5D%1B%28B.txt\n\
        Content-Type: text/plain; charset=UTF-8\nContent-Transfer-Encoding: base64\n\n5Lya6K2w\n\n--b--\n";
    for newline in ["\n", "\r\n"] {
        let sent = send("ISO-2022-JP", format!("To: 会議 <a@x.org>\n{draft}").replace('\n', newline));
        assert_eq!(sent, (expected.replace('\n', newline), String::new()));
    }
}

/// RFC 2237, section 4, and RFC 1922, sections 1.3 and 2.1.
#[test]
fn each_text_takes_the_narrowest_label_of_the_family() {
    for (target, text, label) in [
        ("ISO-2022-JP-2", "Hello", "US-ASCII"),
        ("ISO-2022-JP-2", "会議", "ISO-2022-JP"),
        ("ISO-2022-JP", "丂", "ISO-2022-JP-1"),
        ("ISO-2022-JP", "한", "ISO-2022-JP-2"),
        ("ISO-2022-JP", "テ\u{3099}ータ", "ISO-2022-JP"),
        ("ISO-2022-CN-EXT", "会议", "ISO-2022-CN"),
        ("CN-GB-ISOIR165", "会议", "GB2312"),
        ("KOI8-R", "да", "KOI8-R"),
        ("UTF-16", "да", "UTF-16"),
    ] {
        let (mail, warnings) = send(target, format!("Subject: {text}\n\n{text}\n"));
        assert!(warnings.is_empty() && mail.contains(&format!("; charset={label}\n")), "{mail}{warnings}");
        assert!(text.is_ascii() || mail.contains(&format!("Subject: =?{label}?")), "{mail}");
        let (back, text) = (rewrite(&mail), text.replace("テ\u{3099}", "デ"));
        assert!(back.starts_with(&format!("Subject: {text}\n")) && body(&back) == format!("{text}\n"), "{back}");
    }
}

#[test]
fn what_the_family_lacks_goes_as_utf8_unless_it_may_be_transliterated() {
    let draft = "Subject: 会議 ﬁ\nX: 会議\n\n会議 ﬁ\n";
    let (mail, warnings) = send("ISO-2022-JP", draft);
    assert!(
        mail.contains("Subject: =?UTF-8?B?") && mail.contains("X: =?ISO-2022-JP?") && mail.contains("charset=UTF-8\n")
    );
    let warning = "U+FB01 is not in ISO-2022-JP; sent as UTF-8";
    assert_eq!(warnings, format!("1: Subject: {warning}\n1: {warning}\n"));
    let (mail, warnings) = send("ISO-2022-JP//TRANSLIT", draft);
    assert!(warnings.is_empty() && !mail.contains("UTF-8") && mail.ends_with("\x1b$B2q5D\x1b(B fi\n"), "{mail}");
    assert!(send("ISO-2022-JP", "Subject: ｱ\n\nｱ\n").1.matches("sent as UTF-8").count() == 2);
}

#[test]
fn long_lines_and_lone_dots_are_encoded_and_read_back_the_same() {
    for line in ["会議".repeat(400), "a".repeat(1200), "é b ".repeat(400) + "c", ".".to_owned()] {
        let draft = format!("Subject: {}\n\n{line}\nFrom here\n", line.replace('.', "a"));
        let (mail, warnings) = send("ISO-2022-JP", &draft);
        assert_eq!((super::visiting::shown(&mail), warnings), (super::visiting::shown(&draft), String::new()));
    }
    assert!(send("ISO-2022-JP", "A: b\n\nFrom 会議\n").0.ends_with("7bit\n\nFrom \x1b$B2q5D\x1b(B\n"));
}

#[test]
fn a_drafts_byte_order_mark_and_bare_crs_are_not_sent() {
    let expected = send("ISO-2022-JP", "A: b\n\n会議\n");
    assert_eq!(send("ISO-2022-JP", "\u{FEFF}A: b\n\n会議\n"), expected);
    assert_eq!(send("ISO-2022-JP", "A: b\r\r会議\r"), expected);
}

#[test]
fn what_cannot_become_7_bit_is_reported() {
    assert!(send("ISO-2022-JP", "To: 会@x.org\n\nhi\n").1.contains("To: U+4F1A is in an address"));
    let signed = format!("{MIME}{}", multipart("signed", "s", &[UTF8, "\nsignature"]));
    let (mail, warnings) = send("ISO-2022-JP", &signed);
    assert!(mail == signed && warnings.contains("signed text"), "{warnings}");
}
