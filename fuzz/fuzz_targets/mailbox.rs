//! Whole messages: any split gives the same output, a second pass changes nothing, the structure stays, and so do
//! the bytes of what is not text. Mail for sending is 7-bit, unless there is a warning.

#![no_main]

use libfuzzer_sys::fuzz_target;
use mojiconv::mail::{Item, Mailbox, Message, MessageOptions};

/// A byte from 0xF0 up and the one after it stand for one of these, so that a short input can be a deep message.
const PHRASES: [&str; 32] = [
    "\nFrom list@example.org Mon Apr  8 09:12:45 2013\n",
    "From -\n",
    ">From ",
    "Content-Type: multipart/mixed; boundary=a\n\n--a\n",
    "Content-Type: multipart/digest; boundary=ab\r\n\r\n--ab\r\n",
    "\n--a\n",
    "\n--ab--\n",
    "Content-Type: message/rfc822\n",
    "Content-Type: text/plain",
    "; charset=ISO-2022-JP\n",
    "; charset=UTF-16\n",
    "; charset=\"utf-8\"\n",
    "; charset=latin1\n",
    "; name*=euc-jp''%B2%F1",
    "Content-Transfer-Encoding: base64\n",
    "Content-Transfer-Encoding: quoted-printable\n",
    "Content-Disposition: inline",
    "Content-Length: 4\n",
    "Subject: ",
    "To: ",
    "=?utf-8?Q?",
    "=?iso-2022-jp?B?GyRCMnE1RBsoQg==?=",
    "\x1b$B2q5D\x1b(B",
    "=0D=0A=2D-a",
    "LS1hCkZyb20gYQo+RnJvbSBh",
    "会議",
    "Content-Type: text/html\n",
    "<meta charset=euc-jp>",
    "Content-Type: message/delivery-status\n",
    "Content-Type: image/png\n",
    "Content-Type: multipart/signed; boundary=a\n\n--a\n",
    "From: a@ezweb.ne.jp\n",
];

fn expand(mut data: &[u8]) -> Vec<u8> {
    let mut input = Vec::new();
    loop {
        match *data {
            [] => return input,
            // What came just before, until a line is too long.
            [0xF8, count, ..] => {
                input.extend(input[input.len().saturating_sub(1 + usize::from(count % 8))..].repeat(200))
            }
            [0xF0..=0xF7, which, ..] => input.extend(PHRASES[usize::from(which) % PHRASES.len()].bytes()),
            [byte, ..] => {
                input.push(byte);
                data = &data[1..];
                continue;
            }
        }
        data = &data[2..];
    }
}

/// The messages, fed so many bytes at a time.
fn split(input: &[u8], step: usize) -> Vec<Message<'_>> {
    let (mut mailbox, mut messages, mut used) = (Mailbox::new(), Vec::new(), 0);
    for end in (0..input.len()).step_by(step).map(Some).chain([None]) {
        while let Some(message) = mailbox.next_message(&input[used..end.unwrap_or(input.len())], end.is_some()) {
            used += message.bytes().len();
            messages.push(message);
        }
    }
    assert_eq!(used, input.len());
    messages
}

fn rewrite(message: &Message) -> Vec<u8> {
    message.to_utf8(&MessageOptions::default()).unwrap().bytes.into_owned()
}

/// The fields that a rewrite does not add, and the parts, with the bytes of those that are neither text nor parts.
fn structure(message: &Message) -> Vec<String> {
    let mut found = Vec::new();
    let is_added =
        |name: &str| ["mime-version", "content-type", "content-transfer-encoding"].contains(&&name.to_lowercase()[..]);
    let note = |item: Item| match item {
        Item::Field(field) if !is_added(field.name) => found.push(format!("{} {}", field.part, field.name)),
        Item::Part(part) => {
            let is_data = part.media_type == "image/png" || part.file_name.is_some();
            let bytes = if is_data { part.bytes } else { &[] };
            found.push(format!("{} {} {}", part.number, part.media_type, bytes.escape_ascii()));
        }
        _ => {}
    };
    message.visit(&MessageOptions::default(), note).unwrap();
    found
}

fn count_lines(text: &[u8], test: fn(&[u8]) -> bool) -> usize {
    text.split(|&byte| byte == b'\n').filter(|line| test(line)).count()
}

fuzz_target!(|data: &[u8]| {
    let input = expand(data);
    let (messages, shown) = (split(&input, usize::MAX), input.escape_ascii());
    let in_pieces = split(&input, 61);
    assert!(
        in_pieces.iter().map(Message::bytes).eq(messages.iter().map(Message::bytes)),
        "the split matters in {shown}"
    );
    let rewritten: Vec<_> = messages.iter().map(rewrite).collect();
    let output = rewritten.concat();
    let again = split(&output, usize::MAX);
    assert!(again.iter().map(rewrite).eq(rewritten), "a second pass changes {shown}");
    assert!(messages.iter().map(structure).eq(again.iter().map(structure)), "the structure changes in {shown}");
    if input.starts_with(PHRASES[3].as_bytes()) {
        let delimiters = |text: &[u8]| count_lines(text, |line| matches!(line.trim_ascii_end(), b"--a" | b"--a--"));
        assert_eq!(delimiters(&output), delimiters(&input), "{shown}");
    }
    if input.starts_with(PHRASES[1].as_bytes()) {
        let separators = |text: &[u8]| count_lines(text, |line| line.starts_with(b"From "));
        assert_eq!(separators(&output), separators(&input), "{shown}");
    }

    let mut options = MessageOptions::default();
    options.repair = data.len().is_multiple_of(8);
    let target = ["ISO-2022-JP", "ISO-2022-CN//TRANSLIT", "KOI8-R"][data.len() % 3];
    for message in messages {
        let sent = message.for_sending(target, &options).unwrap();
        assert!(sent.bytes.is_ascii() || !sent.warnings.is_empty(), "8 bits are sent of {shown}");
    }
});
