//! Python's `email` package and codecs read what we write, and we read what they write.

use crate::support::{command, decode, encode, mojiconv, run};

const SAMPLES: [(&str, &str); 6] = [
    ("ISO-2022-JP", "日本語の mail と、長い件名。"),
    ("ISO-2022-JP-1", "丂と鷗 and more "),
    ("ISO-2022-JP-2", "日本 한국어 这个 "),
    ("ISO-2022-KR", "한국어 메일 subject "),
    ("GB2312", "中文的 subject 很长"),
    ("ISO-8859-1", "déjà_vu? = où "),
];

/// Runs a script that has its input as `data` and the charset as `charset`.
fn python(script: &str, charset: &str, input: impl AsRef<[u8]>) -> Vec<u8> {
    let prelude = "import sys, email, email.header, email.policy\ndata, charset, write = sys.stdin.buffer.read(), sys.argv[1], sys.stdout.buffer.write\n";
    run(command("python3").arg("-c").arg(format!("{prelude}{script}")).arg(charset), input).bytes()
}

#[test]
#[ignore = "needs python3"]
fn headers_pass_both_ways() {
    for (charset, text) in SAMPLES {
        let subject = text.repeat(6) + "end";
        for kind in ["b", "q"] {
            let ours = mojiconv(
                &format!("--encode-header --header-encoding {kind} -t {charset}"),
                format!("Subject: {subject}\n"),
            )
            .bytes();
            let read = python(
                "write(email.message_from_bytes(data, policy=email.policy.default)['subject'].encode())",
                charset,
                ours,
            );
            assert_eq!(String::from_utf8(read).unwrap(), subject, "{charset}");
        }
        let theirs = python("write(email.header.Header(data.decode(), charset).encode().encode())", charset, &subject);
        assert_eq!(mojiconv("--decode-header -t UTF-8", theirs).text(), subject, "{charset}");
    }
}

#[test]
#[ignore = "needs python3"]
fn python_finds_the_addresses() {
    let ours = mojiconv(
        "--encode-header -t ISO-2022-JP",
        "To: 営業部 <sales@example.org>, \"経理, 東京\" <pay@example.org>\n",
    )
    .bytes();
    let script = "for a in email.message_from_bytes(data, policy=email.policy.default)['to'].addresses: write(f'{a.display_name}|{a.addr_spec};'.encode())";
    assert_eq!(
        String::from_utf8(python(script, "", ours)).unwrap(),
        "営業部|sales@example.org;経理, 東京|pay@example.org;"
    );
}

#[test]
#[ignore = "needs python3"]
fn bodies_pass_both_ways() {
    for (charset, text) in SAMPLES {
        let body = text.repeat(9);
        let wrapped = mojiconv(&format!("--wrap 20 -t {charset}"), &body).bytes();
        let read = python("for line in data.split(b'\\n'): write(line.decode(charset).encode())", charset, wrapped);
        assert_eq!(String::from_utf8(read).unwrap(), body, "{charset}");
        let theirs = python("write(data.decode().encode(charset))", charset, &body);
        assert_eq!(mojiconv(&format!("-f {charset}"), theirs).text(), body, "{charset}");
    }
}

#[test]
#[ignore = "needs python3"]
fn utf_8_mac_has_the_normal_forms_of_unicode_3_2() {
    let scalars = ('!'..'\u{2000}').chain('\u{3000}'..'\u{F900}').chain('\u{FB00}'..='\u{FFFF}');
    let text: String = scalars.flat_map(|c| [c, ' ']).collect();
    let normal = |form| {
        python(
            "import unicodedata; write(unicodedata.ucd_3_2_0.normalize(charset, data.decode()).encode())",
            form,
            &text,
        )
    };
    assert!(encode("UTF-8-MAC", &text) == normal("NFD"));
    assert!(decode("UTF-8-MAC", &normal("NFD")).as_bytes() == normal("NFC"));
}

#[test]
#[ignore = "needs python3"]
fn lenient_reading_takes_every_syllable_as_python_writes_it_in_euc_kr() {
    let text: String = ('가'..='힣').collect();
    let theirs = python("write(data.decode().encode(charset))", "euc_kr", &text);
    assert_eq!(theirs.len(), 2 * 2350 + 8 * (11_172 - 2350));
    assert!(decode("EUC-KR//LENIENT", &theirs) == text);
}
