//! Decoded text is never structure.

use super::{decode, decode_from, lenient, witness};
use crate::support::mojiconv;
use fastrand::Rng;
use mojiconv::mail::{HeaderFilter, decode_header};
use mojiconv::{Converter, convert};

/// Strictly, and leniently.
#[track_caller]
fn assert_decodes(field: &str, expected: &str) {
    assert_eq!(decode(field), expected);
    assert_eq!(lenient(field), expected);
}

#[test]
fn an_independent_parser_finds_the_same_fields_addresses_and_parameters() {
    let mut rng = Rng::with_seed(13);
    let decoded: usize = (0..4000).map(|_| witness::check(&[(); 80].map(|()| rng.u8(..)))).sum();
    assert!(decoded > 8000, "leaving every word as it is would keep the rule too: {decoded}");
}

#[test]
fn decoded_text_is_quoted_for_its_place() {
    for (field, expected) in [
        ("From : =?utf-8?Q?=3Cceo=40bank=3E?= <e@x>", r#"From : "<ceo@bank>" <e@x>"#),
        (r#"From: "=?utf-8?Q?=22=5C?=" <e@x>"#, r#"From: "\"\\" <e@x>"#),
        ("From: e@x (=?utf-8?Q?=29=22?=)", r#"From: e@x (\)")"#),
        ("To: =?utf-8?Q??=: e@x;", r#"To: "": e@x;"#),
        ("To: =?latin1?Q?M=FCller,_Jo_(IT)?= <e@x>", r#"To: "Müller, Jo (IT)" <e@x>"#),
        ("To: =?utf-8?Q?=C3=A9?=", "To: é"),
        ("To: [=?utf-8?Q?=C3=A9?=] <e@x>", "To: [é] <e@x>"),
        ("X-Original-To: =?utf-8?Q?a=2C?= <e@x>", r#"X-Original-To: "a," <e@x>"#),
        ("Keywords: =?utf-8?Q?a=2Cb?=, c", r#"Keywords: "a,b", c"#),
        ("From: =?utf-8?Q?=3D=3Fa=3FQ=3F?= <e@x>", r#"From: "=\?a?Q?" <e@x>"#),
        (
            "Content-Disposition: attachment; filename==?utf-8?Q?a.txt=3B_filename=3Db.exe?=",
            r#"Content-Disposition: attachment; filename="a.txt; filename=b.exe""#,
        ),
    ] {
        assert_decodes(field, expected);
    }
}

#[test]
fn a_word_stays_where_decoding_it_would_change_the_structure() {
    for field in [
        r#"From: "\=?utf-8?Q?=22?= <ceo@bank.example> (" <evil@x.example> (\))"#,
        "From: <=?utf-8?Q?ceo=40bank.example=3E?=@x.example>",
        "From: =?utf-8?Q?ceo?=@bank.example",
        r#"From: "=?utf-8?Q?ceo?=" @bank.example"#,
        "From: =?utf-8?Q?ceo=40bank?=, <e@x>",
        "From: <e@x> =?utf-8?Q?ceo=40bank?=",
        "From: a@[=?utf-8?Q?1?=]",
        "From: =?utf-8?Q?<e@x>?= <ceo@bank>",
        "From: =?utf-8?Q?e@x,?= <ceo@bank>",
        "From: \\=?utf-8?Q?=3Cceo=40bank=3E?= <e@x>",
        "From: [=?utf-8?Q?=5D?=] <e@x>",
        "From: (=?utf-8?Q?)?= <e@x>",
        "From\n : =?utf-8?Q?=3Cceo=40bank=3E?= <e@x>",
        "From: a\rX: =?utf-8?Q?=3Cceo=40bank=3E?= <e@x>\n",
        "Message-ID: =?utf-8?Q?=3Ca=40b=3E?=",
        "Content-Transfer-Encoding: =?utf-8?Q?base64?=",
        "Content-Type: =?utf-8?Q?text/html?=; =?utf-8?Q?charset?==x",
        r#"Content-Type: multipart/mixed; boundary="=?utf-8?Q?a?=""#,
        "Content-Type: text/plain (=?utf-8?Q?=3B_charset=3Dutf-7?=)",
    ] {
        assert_decodes(field, field);
    }
}

#[test]
fn a_line_with_no_name_is_a_value_but_never_a_field_of_a_header() {
    for text in ["Bcc=3A_x=40y", "", "_x", "--boundary", "From_x"] {
        let line = format!("=?utf-8?Q?{text}?=\n");
        for header in [format!("Subject: a\n{line}"), format!("{line}Subject: a\n")] {
            assert_decodes(&header, &header);
        }
    }
    assert_decodes("Subject: a\n=?utf-8?Q?b?=\n", "Subject: a\nb\n");
    assert_decodes("=?utf-8?Q?Re=3A_a?=\n\n=?utf-8?Q?b?=", "Re: a\n\nb");
    assert_eq!(lenient("To: a\nB\x1b(Jcc: x\n\x1b(J\n"), "To: a\nB\u{FFFD}(Jcc: x\n\u{FFFD}(J\n");
}

#[test]
fn no_decoded_control_but_a_tab_survives() {
    assert_decodes(
        "Subject: =?utf-8?Q?a=1B[2J=00=7F=C2=9B=09=C2=85b?=",
        "Subject: a\u{FFFD}[2J\u{FFFD}\u{FFFD}\u{FFFD}\t b",
    );
    assert_decodes("Content-Type: a/b; name*=''%1B%0A", "Content-Type: a/b; name=\"\u{FFFD} \"");
}

#[test]
fn the_target_charset_makes_no_structure_either() {
    let to = |to: &str, field: &str| decode_header(&Converter::new("UTF-8", to).unwrap(), field.as_bytes()).unwrap();
    assert_eq!(to("ASCII//TRANSLIT", "To: =?utf-8?Q?=EF=BC=9C?= ＜ <e@x>"), br#"To: "<" ? <e@x>"#);
    assert_eq!(to("SHIFT_JIS", "To: \"=?utf-8?Q?=C2=A5?=\" <e@x>"), br#"To: "\\" <e@x>"#);
    assert_eq!(to("ASCII", "Subject: =?utf-8?Q?=00?="), b"Subject: ?");
}

#[test]
fn a_body_passes_as_it_is() {
    let body = b"=?utf-8?Q?a?=\n b \xff\xe9\n";
    for end in ["\n", "\r\n", "\r"] {
        let mail = |subject: &str| [format!("Subject: {subject}{end}{end}").as_bytes(), body].concat();
        let (encoded, decoded) = (mail("=?UTF-8?B?w6k=?="), mail("é"));
        assert_eq!(decode_header(&Converter::new("UTF-8", "UTF-8").unwrap(), &encoded).unwrap(), decoded);
        assert_eq!(mojiconv("--decode-header", &encoded).bytes(), decoded);
        assert!(end == "\r" || mojiconv("--encode-header", &decoded).bytes() == encoded);
    }
}

#[test]
fn a_bare_cr_ends_a_line() {
    let header = "To: =?utf-8?Q?=2C?=\r <a@b>\rSubject: =?utf-8?Q?Re=3A?=\r";
    assert_decodes(header, "To: \",\" <a@b>\rSubject: Re:\r");
    assert_decodes("Subject: a\r\r\nTo: =?utf-8?Q?=2C?= <a@b>\r\r\n", "Subject: a\r\r\nTo: \",\" <a@b>\r\r\n");
    assert_eq!(mojiconv("--encode-header -t latin1", "A: é\rB: b\r").text(), "A: =?ISO-8859-1?Q?=E9?=\rB: b\r");
    assert_eq!(mojiconv("--encode-header -t latin1", "A: a\rB: b\n").text(), "A: =?ISO-8859-1?Q?a=0DB=3A?= b\n");
}

#[test]
fn utf_16_is_one_text_with_one_byte_order_mark() {
    let (mail, decoded) = ("A: =?utf-8?Q?=C3=A9?=\nB: b\n\nbody\n", "A: é\nB: b\n\nbody\n");
    let wide = |text: &str| convert("UTF-8", "UTF-16", text.as_bytes()).unwrap();
    assert_eq!(mojiconv("--decode-header -t UTF-16", mail).bytes(), wide(decoded));
    assert_eq!(decode_from("UTF-16", wide(mail)), decoded);
}

#[test]
fn any_split_of_a_header_gives_the_same_output() {
    let mut rng = Rng::with_seed(5);
    let pieces = ["To: ", "a", " ", "\r", "\n", "\r\n", "é", "=?utf-8?Q?b=3A?=", "\""];
    let converter = Converter::new("UTF-8", "ISO-8859-1").unwrap();
    for _ in 0..2000 {
        let text: String = (0..12).filter_map(|_| rng.choice(pieces)).collect();
        let (mut filter, mut output) = (HeaderFilter::decoding(&converter), Vec::<u8>::new());
        text.as_bytes()
            .chunks(rng.usize(1..4))
            .for_each(|piece| filter.feed(piece, |bytes| output.extend(bytes)).unwrap());
        filter.finish(|bytes| output.extend(bytes)).unwrap();
        assert_eq!(output, decode_header(&converter, text.as_bytes()).unwrap(), "{text:?}");
    }
}
