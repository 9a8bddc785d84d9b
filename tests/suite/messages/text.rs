//! What becomes of the text of a message.

use super::*;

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
    let mut options = MessageOptions::default();
    options.label = Some("ISO-8859-7");
    assert!(attempt_with(options, b"A: b\n\n\xe1").0.ends_with("α".as_bytes()));
}

#[test]
fn transfer_encodings_are_read_as_senders_write_them() {
    for (encoding, before, after) in [
        ("Base64 (text)", "5Lya\n6K2w DQo=\n", "会議\n"),
        ("base64", "YQ==\nYg\n", "ab"),
        ("quoted-printable", "=E4=bc= \n=9A=\n議 1+1=2=\n\n-- \n", "会議 1+1=2\n--\n"),
        ("quoted-printable", "a \t\nb=20\nc =\n", "a\nb \nc "),
        ("base64", "5Lya6K2w\n-- \nThe list.\n", "会議\n-- \nThe list.\n"),
        ("base64", "5Lya6K2wDQo=\nSent by the list\n", "会議\nSent by the list\n"),
        ("base64", "5Lya6K2w\n\nUnsubscribe\nhttp://x.org\n", "会議\n\nUnsubscribe\nhttp://x.org\n"),
        ("plain", "会議", "会議"),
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
fn a_long_field_is_folded_or_stays_encoded() {
    let words = |word: &str| format!("Subject:{}\n\n", format!(" =?utf-8?B?{word}?=\n").repeat(200).trim_end());
    let output = rewrite(words("5Lya6K2wIGE="));
    assert!(output.lines().all(|line| line.len() <= 998));
    assert_eq!(output.replace("\n ", " "), format!("Subject: {}\n\n", "会議 a".repeat(200)));
    assert_eq!(rewrite(words("5Lya6K2w")), words("5Lya6K2w"));
}

fn typed(media_type: &str, charset: &str, text: &str) -> Vec<u8> {
    encode(charset, &format!("Content-Type: {media_type}; charset={charset}\n\n{text}"))
}

#[test]
fn a_charset_declared_inside_the_text_changes_with_it() {
    for (media_type, text) in [
        ("text/html", "<meta charset=\"@\"><!-- <meta charset=x> --><p>charset=y 会議"),
        ("text/html", "<META http-equiv=Content-Type\n content='text/html; CHARSET=@'>会議"),
        ("text/xml", "<?xml version='1.0' encoding='@'?><a encoding='x'>会議</a>"),
        ("text/css", "@charset \"@\"; /* 会議 */"),
        ("text/x-vcard", "N;CHARSET=@:会議\nFN;CHARSET=SHIFT_JIS;ENCODING=QUOTED-PRINTABLE:=89=EF\n"),
    ] {
        let declaring = |label: &str| text.replace('@', label).replace(&format!("{label}charset"), "@charset");
        assert_eq!(body(&rewrite(typed(media_type, "EUC-JP", &declaring("euc-jp")))), declaring("UTF-8"));
    }
    let prose = "Write <meta charset=euc-jp> for 会議";
    assert_eq!(body(&rewrite(typed("text/plain", "EUC-JP", prose))), prose);
    stays(typed("text/rtf", "CP932", r"{\rtf1\ansicpg932 会議}"), "names a charset inside the text");
}

#[test]
fn each_stretch_is_read_in_its_own_charset() {
    let footer = ["Привет, как дела\n".as_bytes(), b"\xd1\xef\xe8\xf1\xee\xea\n"].concat();
    let japanese = "新しいメールアドレスをお知らせします";
    for (label, bytes, text) in [
        ("plain; charset=utf-8", &footer[..], "Привет, как дела\nСписок\n"),
        ("plain; charset=utf-8", b"Sch\xc3\xb6ne Gr\xc3\xbc\xc3\x9fe \xed\xa0\xbd\xed\xb8\x80", "Schöne Grüße 😀"),
        ("plain; charset=iso-2022-jp", "\x1b$B2q5D\x1b(B\n案内\n".as_bytes(), "会議\n案内\n"),
        ("plain; charset=gb2312", &encode("GBK", japanese), japanese),
        (
            "plain; charset=iso-8859-1",
            &encode("EUC-KR", "다음 회의는 월요일 오전에 열립니다. 모두 참석해 주십시오."),
            "다음 회의는 월요일 오전에 열립니다. 모두 참석해 주십시오.",
        ),
        ("html", b"<meta charset=\"gb2312\"><p>\xc4\xe3\xba\xc3</p>", "<meta charset=\"UTF-8\"><p>你好</p>"),
    ] {
        assert_eq!(body(&rewrite([format!("Content-Type: text/{label}\n\n").as_bytes(), bytes].concat())), text);
    }
}

#[test]
fn the_body_hints_at_raw_fields() {
    for body in [&b""[..], b"Hello", b"\xc4\xe3\xba\xc3"] {
        let output =
            rewrite([b"Subject: \xd0\xbb\xd0\xbb\nContent-Type: text/plain; charset=gb2312\n\n", body].concat());
        assert!(output.starts_with("Subject: 谢谢\n"), "{output}");
    }
    let output = rewrite(["Subject: Привет\n".as_bytes(), &typed("text/plain", "GB2312", "你好")].concat());
    assert!(output.starts_with("Subject: Привет\n"), "{output}");
}

#[test]
fn an_assumed_charset_outranks_labels_and_guesses_but_not_unicode() {
    let mut options = MessageOptions::default();
    options.assume = Some("KOI8-R");
    let input = b"A: \xc4\xc1\nB: =?latin1?Q?=C4=C1?=\nC: \xc3\xa9t\xc3\xa9 =?utf-8?Q?=C3=A9?=\nContent-Type: text/plain; charset=gbk\n\n\xc4\xe3\xba\xc3";
    let output = String::from_utf8(attempt_with(options, input).0).unwrap();
    assert!(output.starts_with("A: да\nB: да\nC: été é\n") && output.ends_with("\nдЦ╨ц"), "{output}");
}

#[test]
fn mojibake_is_repaired_only_on_request_and_never_in_an_address() {
    let message =
        |name: &str| format!("{MIME}From: {name} <GrÃ¼ÃŸe@x.org>\nSubject: {name}\n{}", UTF8.replace("会議", name));
    stays(message("SchÃ¶ne GrÃ¼ÃŸe"), "");
    let mut options = MessageOptions::default();
    options.repair = true;
    let (output, notes) = attempt_with(options, message("SchÃ¶ne GrÃ¼ÃŸe"));
    assert_eq!(String::from_utf8(output).unwrap(), message("Schöne Grüße"));
    assert!(notes.ends_with("1: line 1 of the text: UTF-8 read as CP1252\n") && notes.lines().count() == 3, "{notes}");
}

/// Unicode's EmojiSources.txt gives these codes for U+2600.
#[test]
fn the_senders_domain_picks_a_carriers_emoji() {
    for (domain, label, word, bytes) in [
        ("docomo.ne.jp", "shift_jis", "=F8=9F", &b"\xf8\x9f"[..]),
        ("EZweb.ne.jp", "shift_jis", "=F6=60", b"\xf6\x60"),
        ("t.vodafone.ne.jp", "shift_jis", "=F9=8B", b"\xf9\x8b"),
        ("ezweb.ne.jp", "iso-2022-jp", "=1B$BuA=1B(B", b"\x1b$BuA\x1b(B"),
        ("x.org", "SJIS-DOCOMO", "=F8=9F", b"\xf8\x9f"),
    ] {
        let header = format!(
            "From: \"a@b\" <c@{domain}>\nSubject: =?{label}?Q?{word}?=\nContent-Type: text/plain; charset={label}\n\n"
        );
        let output = rewrite([header.as_bytes(), bytes].concat());
        assert!(output.contains("Subject: ☀\n") && body(&output) == "☀", "{output}");
    }
    stays(format!("From: a@notezweb.ne.jp\n{}", JIS.replace("2q5D", "uA")), "no character in row 85");
}

#[test]
fn lines_may_end_in_a_bare_cr() {
    let mbox =
        |part: &str| format!("{SEPARATOR}{MIME}{}\n", multipart("mixed", "b", &[part])).repeat(30).replace('\n', "\r");
    assert_eq!(rewrite(mbox(JIS)), mbox(UTF8));
    let message = |part: &str| format!("{MIME}{part}").replace('\n', "\r") + "\n";
    assert_eq!(rewrite(message(JIS)), message(UTF8));
}

#[test]
fn the_fields_of_a_report_are_decoded() {
    let report = |subject: &str| {
        let fields = format!("Content-Transfer-Encoding: 8bit\n\nA: b\n\nSubject: {subject}\n=?utf-8?q?Bcc?=: a\n");
        let types = ["text/rfc822-headers; charset=UTF-8", "message/delivery-status"];
        let [one, other] = types.map(|media_type| format!("Content-Type: {media_type}\n{fields}"));
        multipart("report", "b", &[&one, &other])
    };
    assert_eq!(rewrite(report("=?utf-8?B?5Lya6K2w?=")), report("会議"));
    assert_eq!(rewrite(report("\x1b$B2q5D\x1b(B")), report("会議"));
}

#[test]
fn a_multipart_in_base64_is_read() {
    let encoded = |body: &str| {
        format!("Content-Type: multipart/mixed; boundary=b\nContent-Transfer-Encoding: base64\n\n{body}\n")
    };
    // That is "--b", a blank line, "hi" and "--b--", with CRLF.
    assert_eq!(rewrite(encoded("LS1iDQoNCmhpDQotLWItLQ0K")), multipart("mixed", "b", &["\nhi"]));
    assert_eq!(body(&rewrite(encoded(&format!("--b\n{JIS}")))), format!("--b\n{UTF8}\n"));
}

#[test]
fn a_nul_that_ends_an_encoded_word_is_no_text() {
    assert_eq!(rewrite("Subject: =?ISO-2022-JP?B?GyRCMnE1RBsoQgA=?=\n\n"), "Subject: 会議\n\n");
    stays("Subject: =?utf-8?Q?a=00b?=\n\n", "it cannot be decoded whole");
}
