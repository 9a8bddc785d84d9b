//! Whole messages. In the samples, 会議 is `ESC $ B 2q5D ESC ( B`, `B2 F1 B5 C4` in EUC-JP, and `5Lya6K2w` in
//! UTF-8's base64.

mod kept;
mod limits;
mod sending;
mod structure;
mod text;
mod visiting;

use crate::support::{RELEASE, ROOT, command, encode, mojiconv, succeed};
use mojiconv::Error;
use mojiconv::mail::{Mailbox, Message, MessageOptions, Rewritten};

const JIS: &str = "Content-Type: text/plain; charset=ISO-2022-JP\n\n\x1b$B2q5D\x1b(B\n";
const UTF8: &str = "Content-Type: text/plain; charset=UTF-8\nContent-Transfer-Encoding: 8bit\n\n会議\n";
const SEPARATOR: &str = "From list@example.org Mon Apr  8 09:12:45 2013\n";
const MIME: &str = "MIME-Version: 1.0\n";

/// Each message of a file through `work`: the output, and the warnings as lines.
fn each_message(mut input: &[u8], work: impl Fn(Message) -> Result<Rewritten, Error>) -> (Vec<u8>, String) {
    let (mut mailbox, mut output, mut warnings) = (Mailbox::new(), Vec::new(), String::new());
    while let Some(message) = mailbox.next_message(input, false) {
        input = &input[message.bytes().len()..];
        let rewritten = work(message).unwrap();
        output.extend_from_slice(&rewritten.bytes);
        warnings.extend(rewritten.warnings.iter().map(|warning| format!("{}: {warning}\n", mailbox.count())));
    }
    (output, warnings)
}

/// The output and the warnings. A second pass must change nothing.
#[track_caller]
fn attempt_with(options: MessageOptions, input: impl AsRef<[u8]>) -> (Vec<u8>, String) {
    let (output, warnings) = each_message(input.as_ref(), |message| message.to_utf8(&options));
    let again = each_message(&output, |message| message.to_utf8(&options)).0;
    assert_eq!(again.escape_ascii().to_string(), output.escape_ascii().to_string());
    (output, warnings)
}

#[track_caller]
fn attempt(input: impl AsRef<[u8]>) -> (Vec<u8>, String) {
    attempt_with(MessageOptions::default(), input)
}

#[track_caller]
fn stays(input: impl AsRef<[u8]>, cause: &str) {
    let (output, warnings) = attempt(&input);
    assert!(output == input.as_ref(), "it became {}", output.escape_ascii());
    assert!(warnings.contains(cause) && warnings.is_empty() == cause.is_empty(), "{warnings:?}");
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
    let output = mojiconv("--mail", include_bytes!("../../../examples/meeting.eml")).text();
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
fn the_command_warns_and_still_converts_the_rest() {
    let mbox = |part| format!("{SEPARATOR}{MIME}{part}\n{SEPARATOR}Content-Type: multipart/mixed\n\na\n");
    let ran = mojiconv("--mail", mbox(JIS));
    assert_eq!((ran.code, String::from_utf8(ran.output).unwrap()), (Some(1), mbox(UTF8)));
    let warning = "mojiconv: (stdin): message 2 (line 7): it is a multipart with no boundary; left as it was\n";
    assert_eq!(ran.errors, warning);
}

#[test]
#[ignore = "needs python3 and GMime"]
fn python_and_gmime_read_the_same_mail_before_and_after() {
    let script = format!("{ROOT}/tests/suite/messages/witnesses.py");
    succeed(command("python3").arg("-B").arg(script).arg(RELEASE.join("libmojiconv.so")));
}
