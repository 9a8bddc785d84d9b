//! A rewrite never changes which messages, fields, addresses and parts there are.

use super::*;

#[test]
fn text_that_could_pass_for_structure_is_quoted() {
    for (text, quoted) in [
        ("é\n--b\n", "=C3=A9\n=2D-b\n"),
        ("--outer and more", "=2D-outer and more"),
        ("From here \n", "=46rom here=20\n"),
        (">From here", "=3EFrom here"),
        ("Hello\0", "Hello=00"),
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
fn an_mbox_keeps_its_separators_and_its_quoting() {
    let mbox = |part: &str, length: usize| {
        let message = format!("{SEPARATOR}{MIME}Content-Length: {length}\n{part}>From here\n");
        format!("{message}\n{message}{}\n", message.replace(SEPARATOR, "From -\n")).repeat(2000)
    };
    assert!(rewrite(mbox(JIS, 22)) == mbox(UTF8, 18));
    let unended = format!("{SEPARATOR}{MIME}{}\n", escaped("EUC-JP", "会議"));
    assert_eq!(rewrite(unended.repeat(2)), format!("{SEPARATOR}{MIME}{UTF8}\n").repeat(2));
    let wrapped = format!("{SEPARATOR}{MIME}{}a =\n>From b\n>From c\n", escaped("EUC-JP", "会議"));
    assert_eq!(body(&rewrite(wrapped)), "会議a From b\n>From c\n");
    assert_eq!(rewrite(format!("\u{FEFF}\n{MIME}{JIS}")), format!("\u{FEFF}\n{MIME}{UTF8}"));
    assert_eq!(rewrite(""), "");
}

#[test]
fn a_line_that_is_no_field_never_becomes_one() {
    for line in
        ["=?utf-8?q?Bcc?=: evil@x", "=?utf-8?q?From_a?=", "=?utf-8?q?--b?=", "--b: =?utf-8?q?c?=", "B : =?utf-8?q?c?="]
    {
        stays(format!("A: =?utf-8?q?b?=\n{line}\n\nhi\n"), "text that is in no field");
    }
    stays(format!("A: b\rc\n{JIS}"), "text that is in no field");
    stays("A: b\nnothing to decode\n\nhi\n", "");
}

#[test]
fn a_parameter_never_swallows_the_next() {
    stays("Content-Type: text/plain; name==?utf-8?Q?a=C3=A9?= charset=KOI8-R\n\n", "it cannot be decoded whole");
    let output = rewrite(JIS.replace("JP\n", "JP format=flowed\n"));
    assert!(output.starts_with("Content-Type: text/plain; charset=UTF-8; format=flowed\n"), "{output}");
}

#[test]
fn a_multipart_stays_unless_all_readers_find_one_boundary() {
    let with =
        |fields: &str| format!("Content-Type: multipart/mixed{fields}\n\n--a\n{}\n--a--\n", escaped("latin1", "--b\n"));
    for fields in [
        "; boundary=\"=?utf-8?q?a?=\"",
        "; boundary=a; boundary=b",
        "; boundary*=''a",
        " boundary=a",
        "; boundary=a b=c",
        "; boundary=a (b)",
        "; boundary=\"\\a\"",
        "; bound\x1b$B\x1b(Bary=a",
    ] {
        stays(with(fields), "readers would disagree about its boundary");
    }
    stays(with("; boundary=a\nContent-Type: multipart/mixed; boundary=b"), "two Content-Type fields");
    for line in ["--bb", "a\r--b"] {
        stays(multipart("mixed", "b", &[&format!("{JIS}{line}\n")]), "take a line of it for a boundary");
    }
}

#[test]
fn a_name_that_starts_with_a_dot_is_quoted() {
    assert_eq!(rewrite("To: =?utf-8?q?=2ENET_Team?= <a@x.org>\n\n"), "To: \".NET Team\" <a@x.org>\n\n");
}

#[test]
fn a_message_with_an_unquoted_from_line_stays() {
    let cause = "some readers would start another message";
    stays(b"From a\nA: b\n\nhi\nFrom our site\nhttp://x.org\n\ncaf\xe9\n", cause);
    stays([SEPARATOR.as_bytes(), b"A: b\n\nFrom here\nNote: a\n\ncaf\xe9\n"].concat(), cause);
    for start in ["", "Content-Type: message/rfc822\n\n"] {
        stays(format!("{SEPARATOR}{start}From here\n\n{}", body(JIS)), "left as it was");
    }
    assert_eq!(rewrite(format!("{SEPARATOR}\n{}", body(JIS))), format!("{SEPARATOR}{MIME}{UTF8}"));
    assert_eq!(rewrite(format!("From a\n{MIME}{JIS}\n").repeat(2)), format!("From a\n{MIME}{UTF8}\n").repeat(2));
}

#[test]
fn a_right_content_length_outranks_a_from_line() {
    let quoted = format!("hi\n\n{SEPARATOR}{MIME}{JIS}");
    let mbox =
        |length: usize, last: &str| format!("{SEPARATOR}Content-Length: {length}\n\n{quoted}\n{SEPARATOR}{MIME}{last}");
    let (output, warnings) = attempt(mbox(quoted.len(), JIS));
    assert_eq!(String::from_utf8(output).unwrap(), mbox(quoted.len(), UTF8));
    assert!(warnings.starts_with("1: some readers") && warnings.lines().count() == 1, "{warnings}");
    assert_eq!(rewrite(mbox(9, JIS)), mbox(9, JIS).replace(JIS, UTF8));
}

#[test]
fn a_mailbox_finds_the_same_messages_however_it_is_fed() {
    let long = "a line\n".repeat(600);
    let with_length =
        format!("{SEPARATOR}Content-Length: {}\n\n{long}{SEPARATOR}{long}\n", 2 * long.len() + SEPARATOR.len());
    let messages = [format!("{SEPARATOR}{JIS}\n"), with_length, format!("{SEPARATOR}{JIS}{long}From us\n")];
    let file = messages.concat().repeat(3);
    for step in [1, 61, 4000, file.len()] {
        let (mut mailbox, mut found, mut used) = (Mailbox::new(), Vec::new(), 0);
        for end in (0..file.len()).step_by(step).chain([file.len()]) {
            while let Some(message) = mailbox.next_message(&file.as_bytes()[used..end], end < file.len()) {
                found.push(&file[used..][..message.bytes().len()]);
                used += message.bytes().len();
            }
        }
        assert!(found.iter().copied().eq(messages.iter().cycle().take(9)), "in steps of {step}");
    }
}
