//! The command's `--mail`: any split gives the same output, a second pass changes nothing, and the parts stay.

#![no_main]

#[path = "../../src/bin/mojiconv/mailbox/mod.rs"]
#[allow(dead_code)]
mod mailbox;

use libfuzzer_sys::fuzz_target;

/// A byte from 0xF0 up and the one after it stand for one of these, so that a short input can be a deep message.
const PHRASES: [&str; 26] = [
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
fn rewrite(input: &[u8], step: usize) -> Vec<Vec<u8>> {
    let (mut mailbox, mut messages, mut used) = (mailbox::Mailbox::new(None), Vec::new(), 0);
    for end in (0..input.len()).step_by(step).map(Some).chain([None]) {
        let bytes = &input[used..end.unwrap_or(input.len())];
        used += mailbox.feed(bytes, end.is_some(), |message| messages.push(message.pieces.concat()));
    }
    assert_eq!(used, input.len());
    messages
}

/// How many lines would end a part of the multipart `a`.
fn delimiters(message: &[u8]) -> usize {
    message.split(|&byte| byte == b'\n').filter(|line| matches!(line.trim_ascii_end(), b"--a" | b"--a--")).count()
}

fuzz_target!(|data: &[u8]| {
    let input = expand(data);
    let messages = rewrite(&input, usize::MAX);
    assert!(rewrite(&input, 61) == messages, "the split matters in {}", input.escape_ascii());
    let output = messages.concat();
    assert!(rewrite(&output, usize::MAX) == messages, "a second pass changes {}", input.escape_ascii());
    if input.starts_with(PHRASES[3].as_bytes()) {
        assert_eq!(delimiters(&output), delimiters(&input), "{}", input.escape_ascii());
    }
});
