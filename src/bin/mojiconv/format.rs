//! Tells from a file's first bytes what kind of file it is.

/// How many bytes are enough to tell.
pub const HEAD: usize = 16 << 10;

/// Fields that mail has, and that other files with lines of `Name: value` seldom do.
const MAIL_FIELDS: [&str; 12] = [
    "From",
    "To",
    "Cc",
    "Subject",
    "Received",
    "Return-Path",
    "Delivered-To",
    "Message-ID",
    "Newsgroups",
    "MIME-Version",
    "Content-Type",
    "Content-Transfer-Encoding",
];

/// Without what an editor may have put before the first line: a byte-order mark, and blank lines.
pub fn without_lead(head: &[u8]) -> &[u8] {
    let head = head.strip_prefix("\u{FEFF}".as_bytes()).unwrap_or(head);
    &head[head.iter().take_while(|byte| b"\r\n".contains(byte)).count()..]
}

/// `From :` is a field, in RFC 5322's obsolete syntax.
pub fn is_mbox(head: &[u8]) -> bool {
    without_lead(head).strip_prefix(b"From ").is_some_and(|rest| !rest.trim_ascii_start().starts_with(b":"))
}

/// Whether a file that was found in a folder is a message or an mbox. YAML, a Makefile and Debian's control files also
/// start with `name: value`, so the header must have a field of mail, unless the file's name already says so.
pub fn is_mail(head: &[u8], is_named_as_mail: bool) -> bool {
    let lines = without_lead(head).split_inclusive(|&byte| byte == b'\n');
    let lines = lines.take_while(|line| !line.trim_ascii().is_empty()).flat_map(|line| line.split(|&it| it == b'\r'));
    let mut names = lines.filter(|line| !matches!(line, [] | [b'\n'])).skip(is_mbox(head).into()).map(name).peekable();
    let is_mails = |name: &[u8]| {
        name[0].is_ascii_uppercase() && MAIL_FIELDS.iter().any(|field| name.eq_ignore_ascii_case(field.as_bytes()))
    };
    matches!(names.peek(), Some(Some(_))) && (is_named_as_mail || is_mbox(head) || names.flatten().any(is_mails))
}

/// The word before a line's first colon.
fn name(line: &[u8]) -> Option<&[u8]> {
    let name = line[..memchr::memchr(b':', line)?].trim_ascii_end();
    (!name.is_empty() && name.iter().all(u8::is_ascii_graphic)).then_some(name)
}

/// Says what a file is and what to do with it, if it is compressed.
pub fn compressed(head: &[u8]) -> Option<&'static str> {
    match head {
        [0x1F, 0x8B, ..] => Some("it is compressed with gzip; read it through zcat"),
        [b'B', b'Z', b'h', b'1'..=b'9', b'1', b'A', b'Y', ..] => {
            Some("it is compressed with bzip2; read it through bzcat")
        }
        [0xFD, b'7', b'z', b'X', b'Z', 0, ..] => Some("it is compressed with xz; read it through xzcat"),
        [0x28, 0xB5, 0x2F, 0xFD, ..] => Some("it is compressed with zstd; read it through zstdcat"),
        _ => None,
    }
}
