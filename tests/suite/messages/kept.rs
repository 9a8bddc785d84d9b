//! What is not the message's text, or cannot be read whole, keeps its bytes.

use super::*;
use base64::Engine;
use base64::engine::general_purpose::STANDARD;

#[test]
fn attachments_and_signed_text_stay_byte_for_byte() {
    let armoured = JIS.replace("\n\n", "\n\n-----BEGIN PGP SIGNED MESSAGE-----\nHash: SHA256\n\n");
    for kept in [
        &format!("Content-Disposition: attachment\n{JIS}"),
        &format!("Content-Disposition: inline; filename=a\n{JIS}"),
        &format!("Content-Disposition: attachement\n{JIS}"),
        &format!("Content-Disposition: \"inline\n{JIS}"),
        &JIS.replace("plain;", "plain; name=a.txt;"),
        &format!("Content-Type: message/rfc822; name=a.eml\n\n{JIS}"),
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
fn what_cannot_be_read_whole_stays_with_a_warning() {
    for (kept, cause) in [
        (&JIS.replace("2q5D", "2q5D0")[..], "byte 7 of the text: a character of JIS X 0208 is cut short"),
        ("Content-Transfer-Encoding: base64\n\n5Lya6K2w\n5L!a6K2w\n5Lya", "its base64 is damaged"),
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
        assert_eq!(warnings, format!("2: part 2: {cause}; left as it was\n"));
    }
}

#[test]
fn binary_data_in_a_text_part_stays() {
    stays(b"Content-Type: text/plain; name=a.png\n\n\x89PNG\0\xc4\xda\n", "");
    stays(b"Content-Type: text/plain; charset=latin1\n\n\x89PNG\0\xc4\xda\n", "it holds binary data");
    stays(b"Subject: x\n\n=ybegin line=128 size=2 name=a\n\xb3\xf1\n=yend size=2\n", "yEnc");
}

#[test]
fn line_ends_stay_in_a_binary_or_signed_part_of_an_encoded_message() {
    let base64 = |text: String| {
        let mut digits = vec![0; 2 * text.len()];
        let length = STANDARD.encode_slice(text, &mut digits).unwrap();
        String::from_utf8_lossy(&digits[..length]).into_owned()
    };
    for kept in ["Content-Type: image/png\n\na\nb", &multipart("signed", "s", &["\na\n", "\nsignature"])] {
        let inner = |part: &str| multipart("mixed", "b", &[kept, part]).replace('\n', "\r\n");
        let header = "Content-Type: message/rfc822\nContent-Transfer-Encoding: base64\n\n";
        let output = rewrite(format!("{header}{}\n", base64(inner(JIS))));
        assert_eq!(output.strip_prefix(header).unwrap().replace('\n', ""), base64(inner(UTF8)));
    }
}

#[test]
fn a_file_that_is_not_mail_is_named() {
    for (input, cause) in [
        (b"Dear all,\n\n\xb2\xf1".to_vec(), "does not start with a header"),
        (encode("UTF-16", UTF8), "UTF-16"),
        (b"\x1f\x8b\x08\0\0\0\0\0".to_vec(), "gzip"),
        (format!("57        \n{JIS}<?xml").into(), ".emlx"),
        (format!("\x01\x01\x01\x01\n{JIS}").into(), "MMDF"),
        (format!("#! rnews 57\n{JIS}").into(), "rnews"),
    ] {
        stays(input, cause);
    }
}
