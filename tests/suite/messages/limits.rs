//! Past a limit, the whole message passes through unchanged.

use super::*;

#[test]
fn nesting_is_limited() {
    let nested = |levels, part: &str| {
        (0..levels).fold(part.to_owned(), |inner, level| multipart("mixed", &format!("{level}b"), &[&inner]))
    };
    assert!(rewrite(nested(100, JIS)) == nested(100, UTF8));
    stays(nested(101, JIS), "more than 100 levels");
    stays("Content-Type: message/rfc822\n\n".repeat(100_000) + JIS, "more than 100 levels");
}

#[test]
fn encoded_nesting_is_limited() {
    let level = "Content-Type: message/rfc822\nContent-Transfer-Encoding: quoted-printable\n\n";
    assert!(rewrite(level.repeat(4) + JIS).ends_with("\n\n会議\n"));
    stays(level.repeat(45) + JIS, "more than 4 levels of encoded messages");
}

#[test]
fn parts_and_headers_are_limited() {
    let parts = |count, first| multipart("mixed", "b", &[&[first][..], &vec![""; count]].concat());
    assert!(rewrite(parts(9998, JIS)) == parts(9998, UTF8));
    stays(parts(9999, JIS), "more than 10000 parts");
    stays(multipart("mixed", "b", &[JIS, &"A: b\n".repeat(1 << 18)]), "longer than 1 MiB");
}

#[test]
fn a_message_that_is_too_large_comes_in_pieces_with_one_warning() {
    let mut file = vec![0; mojiconv::mail::MAX_MESSAGE + 9000];
    file[..JIS.len()].copy_from_slice(JIS.as_bytes());
    let mut mailbox = Mailbox::new();
    let first = mailbox.next_message(&file, true).unwrap();
    let last = mailbox.next_message(&file[first.bytes().len()..], false).unwrap();
    assert_eq!((mailbox.count(), first.bytes().len() + last.bytes().len()), (1, file.len()));
    for (piece, warnings) in [(first, 1), (last, 0)] {
        let rewritten = piece.to_utf8(&MessageOptions::default()).unwrap();
        assert!(std::ptr::eq(&*rewritten.bytes, piece.bytes()) && rewritten.warnings.len() == warnings);
    }
}
