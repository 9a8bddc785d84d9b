//! RFC 2231, in both directions.

use super::{decode, lenient, try_encode};
use crate::prose::{dialects, letters, prose};
use fastrand::Rng;
use mail_parser::{MessageParser, MimeHeaders};
use mojiconv::Cause;

fn field(parameters: &str) -> String {
    format!("Content-Disposition: attachment; {parameters}")
}

#[test]
fn sections_are_joined_in_any_order_and_then_decoded() {
    for (parameters, expected) in [
        ("filename*=ISO-2022-JP''%1B%24B2q5D%1B%28B.pdf", r#"filename="会議.pdf""#),
        ("a*1*=%9A; size=1; A*2=\"%41\";\n a*0*=utf-8'ja'%E4%BC", r#"a="会%41"; size=1"#),
        ("a*=utf-8''%22%3B%5C", r#"a="\";\\""#),
        ("a*=\"utf-8''%C3%A9\" (c)", r#"a="é" (c)"#),
        ("a*=utf-8''%C3%A9(1).txt", r#"a="é(1).txt""#),
        ("a*0=\"=?utf-8?B?5Ly\"; a*1=\"a?=\"", r#"a="会""#),
        ("a=\"=?utf-8?Q?=C3=A9?=\"; a*=utf-8''%C3%A9", r#"a="é""#),
        // The examples of its sections 3 and 4.1.
        ("URL*0=\"ftp://\"; URL*1=\"cs.utk.edu/pub\"", r#"URL="ftp://cs.utk.edu/pub""#),
        (
            "title*0*=us-ascii'en'This%20is%20even%20more%20; title*1*=%2A%2A%2Afun%2A%2A%2A%20; title*2=\"isn't it!\"",
            r#"title="This is even more ***fun*** isn't it!""#,
        ),
    ] {
        assert_eq!(decode(&field(parameters)), field(expected));
        assert_eq!(lenient(field(parameters)), field(expected));
    }
}

#[test]
fn parameters_that_parsers_could_read_differently_stay() {
    for parameters in [
        "filename=\"a.txt\"; filename*=utf-8''b.exe",
        "a*0=x; a*0=y",
        "a*0=x; a*2=y",
        "a*=''x; a*0=y",
        "a*=klingon''%FF",
        "a*0=x; a*1=\"y",
        "boundary*0=x; boundary*1=y",
    ] {
        assert_eq!(decode(&field(parameters)), field(parameters));
        assert_eq!(lenient(field(parameters)), field(parameters));
    }
}

#[test]
fn a_damaged_parameter_is_read_only_when_lenient() {
    for (parameters, expected) in [
        ("a*=utf-8''100%", "a=\"100%\""),
        ("a*=%C3%A9", "a=\"é\""),
        ("a*=utf_8''%C3%A9%E4", "a=\"é\u{FFFD}\""),
        ("a*1=x; a*2=y", "a=\"xy\""),
    ] {
        assert_eq!(decode(&field(parameters)), field(parameters));
        assert_eq!(lenient(field(parameters)), field(expected));
    }
}

#[test]
fn a_parameter_that_is_not_ascii_is_written_in_that_form() {
    assert_eq!(
        try_encode("ISO-2022-JP", None, &field("filename=\"会議.pdf\"; size=1")).unwrap(),
        "Content-Disposition: attachment;\n filename*=ISO-2022-JP''%1B%24B2q5D%1B%28B.pdf; size=1"
    );
    for parameters in ["é=a", "boundary=é", "a=é; a*=''b", "a*=é", "a=\"é"] {
        assert_eq!(try_encode("UTF-8", None, &field(parameters)).unwrap_err().cause(), Cause::NotEncodable);
    }
}

#[test]
fn any_file_name_folds_within_76_columns_and_reads_back() {
    let mut rng = Rng::with_seed(3);
    for charset in ["UTF-8", "ISO-2022-JP", "ISO-2022-KR", "KOI8-R", "UTF-16"] {
        let mut letters = letters(charset, dialects()[0]);
        letters.retain(|c| c.is_alphabetic());
        letters.extend("%;'\"*(".chars());
        for length in 1..100 {
            let name = format!("{}{}.txt", letters[0], prose(&mut rng, &letters, length, 0).replace(['\r', '\n'], ""));
            let plain = field(&format!("filename=\"{}\"; size=1\n", name.replace('"', "\\\"")));
            let encoded = try_encode(charset, None, &plain).unwrap();
            assert!(encoded.is_ascii() && encoded.lines().all(|line| line.len() <= 76), "{encoded}");
            assert_eq!(decode(&encoded), plain);
            let message = MessageParser::new().parse_headers(&encoded).unwrap();
            assert!(charset != "UTF-8" || message.attachment_name() == Some(&name), "{encoded}");
        }
    }
}
