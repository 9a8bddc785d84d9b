//! Lenient reading.

use crate::prose::{convert_all, damage, dialects, letters, prose};
use crate::support::attempt;
use fastrand::Rng;
use mojiconv::{Converter, Options, charsets};

fn lenient(mut options: Options) -> Options {
    options.lenient = true;
    options
}

#[test]
fn a_label_reads_what_senders_put_under_it() {
    let samples: [(&str, &[u8], &str); 27] = [
        ("csISO2022JP", b"\x1b$B-\"y!\x1b(B", "②纊"),
        ("ISO-2022-JP-1", b"\x1b$(C0!\x1b(B\xb3", "가ｳ"),
        ("ISO-2022-JP-2", b"\x1b&@\x1b$(B0! 0!", "亜 亜"),
        ("ISO-2022-CN-EXT", b"\x1b$)A\x0e0!\na\x0e0!", "啊\na啊"),
        ("ISO-2022-KR", b"\x0e0! 0!\na", "가 가\na"),
        ("CN-GB", b"\x81\x40\x80", "丂€"),
        ("MS_KANJI", b"\x87\x41", "②"),
        ("x-euc-jp", b"\xad\xa2\xf9\xa1", "②纊"),
        ("csEUCKR", b"\x81\x41", "갂"),
        ("CN-Big5", b"\x87\x40\xa3\xe1", "䏰€"),
        ("latin1", b"\x85\x8d", "…\u{8d}"),
        ("ISO-8859-11", b"\x96", "–"),
        ("Shift_JIS", br"C:\a~", r"C:\a~"),
        ("Shift_JISX0213", br"C:\a~", r"C:\a~"),
        ("Big5", b"\x8e\x69\xc6\xa1\xa3\xc0", "\u{7BB8}①\u{2400}"),
        ("GB2312", b"\xa1\xa4\xa1\xaa", "·—"),
        ("GB_2312-80", b"a\xb0\xa1", "a啊"),
        ("x-mac-cyrillic", b"\xff", "€"),
        ("UTF-8", b"\xed\xa0\xbd\xed\xb8\x80\xf0\x9f\x98\x80", "😀😀"),
        ("UTF-8-MAC", b"e\xcc\x81\xed\xa0\xbd\xed\xb8\x80", "é😀"),
        ("CESU-8", b"\xf0\x9f\x98\x80", "😀"),
        ("EUC-KR", b"\xa4\xd4\xa4\xa8\xa4\xc7\xa4\xb1\xa4\xd4\xa4\xa1\xa4\xbf\xa4\xd4", "똠가"),
        (
            "CP949",
            b"\xa4\xd4\xa4\xd4\xa4\xa8\xa4\xc7\xa4\xb1\xa4\xd4\xa4\xbb\xa4\xbb\xa4\xd4",
            "\u{3164}똠\u{3164}ㅋㅋ\u{3164}",
        ),
        ("ks_c_5601-1987", b"\xa4\xd4\xa4\xbe\xa4\xd3\xa4\xbe", "힣"),
        ("CP50220", b"\x1b$B\x7f!0!\x80!\x92~\x1b(B\x7f!", "\u{E000}亜\u{E05E}\u{E757}\x7f!"),
        ("ISO-2022-JP", b"\x1b$B\x7f!\x1b(B", "\u{E000}"),
        ("UTF-7-IMAP", b"&U,BTFw-\r\n&ZeVnLIqe-\n", "台北\r\n日本語\n"),
    ];
    for (options, (charset, bytes, text)) in
        dialects().into_iter().flat_map(|options| samples.map(|sample| (options, sample)))
    {
        assert_eq!(attempt(charset, "UTF-8", lenient(options), bytes), (text.into(), None), "{charset}");
        assert_ne!(attempt(charset, "UTF-8", options, bytes), (text.into(), None), "{charset} is strict by default");
    }
}

#[test]
fn it_never_guesses() {
    for (charset, bytes) in [
        ("UTF-8", &b"\xed\xa0\xbda"[..]),
        ("UTF-8", b"\xed\xb8\x80\xed\xa0\xbd"),
        ("UTF-8", b"\xed\xa0\xbd"),
        ("UTF-7-IMAP", b"&U,BTFw\n"),
        ("US-ASCII", b"\xe9"),
        ("UTF-8", b"\xe9 "),
        ("ISO-2022-CN", b"\x0e0!"),
        ("ISO-2022-JP", b"\x1b$(Z"),
    ] {
        assert!(attempt(charset, "UTF-8", lenient(Options::default()), bytes).1.is_some(), "{charset}");
    }
}

/// What lenient reading may change: C1 controls, raw escapes and shifts, and what docs/mail.md lists.
fn is_excepted(charset: &str, strict: &str) -> bool {
    let is_given_up = |c: char| match charset {
        "EUC-JP" => ('\u{E178}'..='\u{E2EF}').contains(&c),
        "SHIFT_JIS" | "SHIFT_JISX0213" => "¥‾".contains(c),
        "EUC-CN" => "・―".contains(c),
        "GB18030" | "GB18030:2022" => c == '\u{E5E5}',
        "KOI8-U" => "╝╬".contains(c),
        "MACROMAN" | "MACCYRILLIC" | "MACUKRAINE" => "¤¢∂\u{2126}\u{394}\u{E01E}".contains(c),
        // All but the ideographs of its two levels, and ASCII.
        "BIG5" | "CP950" | "BIG5-HKSCS" => !matches!(c, '\0'..='\x7f' | '\u{4E00}'..='\u{9FA5}'),
        "EUC-KR" | "CP949" => c == '\u{3164}' && strict.len() > 3,
        _ => c == '\x7f' && (charset.starts_with("ISO-2022-JP") || charset == "CP50220") && strict.len() > 1,
    };
    matches!(charset, "KSC_5601" | "GB_2312-80")
        || strict.contains(|c| matches!(c, '\x1b' | '\x0e' | '\x0f' | '\u{80}'..='\u{9f}') || is_given_up(c))
}

#[test]
fn it_never_changes_what_strict_reading_accepts() {
    let (mut rng, mut compared) = (Rng::with_seed(5), 0);
    for (charset, options) in charsets().flat_map(|charset| dialects().map(|options| (charset.name(), options))) {
        let letters = letters(charset, options);
        let mut inputs: Vec<Vec<u8>> = (0..=255).map(|byte| vec![byte]).collect();
        for _ in 0..if letters.len() > 300 { 150 } else { 3 } {
            let mut bytes = convert_all("UTF-8", charset, options, prose(&mut rng, &letters, 20, 50).as_bytes());
            damage(&mut rng, &mut bytes);
            inputs.push(bytes);
            inputs.extend((0..10).map(|_| vec![rng.u8(0x80..), rng.u8(..)]));
        }
        for bytes in inputs {
            if let (strict, None) = attempt(charset, "UTF-8", options, &bytes)
                && !is_excepted(charset, str::from_utf8(&strict).unwrap())
            {
                assert_eq!(
                    attempt(charset, "UTF-8", lenient(options), &bytes),
                    (strict, None),
                    "{charset} {options:?} {bytes:02X?}"
                );
                compared += 1;
            }
        }
    }
    assert!(compared > 100_000);
}

/// The labels of the WHATWG Encoding Standard that neither peer has.
#[test]
fn the_labels_of_the_web_open_and_mean_what_they_do_there() {
    let labels = "l9 csisolatin9 koi koi8_r visual logical csiso88598e csiso88598i iso-8859-8-e iso-8859-8-i csiso88596e csiso88596i \
        iso-8859-6-e iso-8859-6-i sun_eu_greek dos-874 x-cp1250 x-cp1251 x-cp1252 x-cp1253 x-cp1254 x-cp1255 x-cp1256 x-cp1257 x-cp1258 \
        x-mac-roman x-mac-cyrillic x-mac-ukrainian x-gbk gb_2312 x-x-big5 x-sjis x-euc-jp ksc5601 windows-949 unicodefffe unicodefeff \
        unicode11utf8 unicode20utf8 x-unicode20utf8 unicode-1-1-utf-8";
    for label in labels.split_whitespace() {
        let encoding = encoding_rs::Encoding::for_label(label.as_bytes()).unwrap();
        let bytes: &[u8] = if encoding == encoding_rs::UTF_8 { b"\xc3\xa9" } else { b"\xe4\xe5" };
        for options in dialects() {
            assert_eq!(
                attempt(label, "UTF-8", options, bytes),
                (encoding.decode(bytes).0.as_bytes().to_vec(), None),
                "{label}"
            );
        }
    }
    assert!(Converter::new("CP50220", "CP51932").is_ok());
}

#[test]
fn a_label_opens_whatever_its_punctuation() {
    let labels = "cp-850=CP850 utf_8=UTF-8 latin-1=ISO-8859-1 iso8859_1=ISO-8859-1 euc_jp=EUC-JP shiftjis=SHIFT_JIS \
        gb-2312=EUC-CN 'iso_2022_jp'=ISO-2022-JP ms949=CP949 ms950=CP950 windows-932=CP932 x-windows-949=CP949 \
        x-MacGreek=MACGREEK x-mac-ce=MACCENTRALEUROPE cp65001=UTF-8 utf8mb4=UTF-8 utf8mb3=UTF-8 646=US-ASCII iso_ir_9_1=NATS-DANO \
        x-sjis-imode=SJIS-DOCOMO SJIS-Mobile#KDDI=SJIS-KDDI ksc-5601=CP949";
    for (label, name) in labels.split_whitespace().map(|pair| pair.split_once('=').unwrap()) {
        for options in dialects() {
            let wanted = format!("{:?}", Converter::new(name, name).unwrap());
            assert_eq!(format!("{:?}", Converter::with_options(label, label, lenient(options)).unwrap()), wanted);
            assert!(Converter::with_options(&format!("\"{label}\"//LENIENT"), "UTF-8", options).is_ok(), "{label}");
            assert!(Converter::with_options(label, "UTF-8", options).is_err(), "{label} is not a strict name");
        }
    }
    for label in ["-", "x-", "x-unknown", "utf-9", "utf\u{2010}8", "iso-ir-91", "ISO_IR_81", "x-isoir91", "iso-ir-9-2"]
    {
        assert!(Converter::with_options(label, "UTF-8", lenient(Options::default())).is_err(), "{label}");
    }
}

#[test]
fn no_two_charsets_collide_without_their_punctuation() {
    for (name, options) in
        charsets().flat_map(|charset| charset.names()).flat_map(|name| dialects().map(|it| (name, it)))
    {
        let opened = |name: &str| format!("{:?}", Converter::with_options(name, "UTF-8", lenient(options)).unwrap());
        let between = if name.starts_with("ISO-IR-") { "." } else { "" };
        let respelt = name.replace(|c: char| !c.is_ascii_alphanumeric(), between) + "_";
        // The bare Korean set reads leniently as CP949 does.
        assert_eq!(opened(&respelt), opened(if name == "KSC_5601" { "CP949" } else { name }), "{name}");
    }
}

/// Whether a reading of ours that differs from the browsers' is one that docs/mail.md gives.
fn is_kept(label: &str, ours: &str) -> bool {
    match label {
        "shift_jis" | "windows-31j" | "euc-jp" | "iso-2022-jp" => ours.chars().all(|c| "〜‖−¢£¬".contains(c)),
        "gb18030" => ours.chars().all(|c| "𠂇𠂉𠃌𡗗𢦏𤇾".contains(c)),
        _ => false,
    }
}

#[test]
fn it_reads_every_code_as_browsers_do() {
    let numbered = [2, 3, 4, 5, 6, 7, 8, 10, 13, 14, 15, 16, 1, 9, 11].map(|number| format!("iso-8859-{number}"));
    let windows = (1250..=1258).chain([874, 949]).map(|number| format!("windows-{number}"));
    let named = "ibm866 iso-8859-8-i koi8-r koi8-u macintosh x-mac-cyrillic x-mac-ukrainian tis-620 x-user-defined gb2312 \
        chinese gbk gb18030 big5 big5-hkscs euc-jp iso-2022-jp shift_jis windows-31j euc-kr ks_c_5601-1987";
    for label in numbered.into_iter().chain(windows).chain(named.split_whitespace().map(String::from)) {
        let encoding = encoding_rs::Encoding::for_label(label.as_bytes()).unwrap();
        let mut codes: Vec<Vec<u8>> = (0..=255).map(|byte| vec![byte]).collect();
        let cells = || (0x21..0x7F).flat_map(|row| (0x21..0x7F).map(move |cell| (row, cell)));
        match label.as_str() {
            "iso-2022-jp" => codes.extend(cells().map(|(row, cell)| vec![0x1B, b'$', b'B', row, cell])),
            "euc-jp" => codes.extend(cells().map(|(row, cell)| vec![0x8F, row | 0x80, cell | 0x80])),
            "gb18030" => codes.extend((0..40_000u32).map(|at| {
                [0x81 + at / 12_600, 0x30 + at / 1260 % 10, 0x81 + at / 10 % 126, 0x30 + at % 10]
                    .map(|it| it as u8)
                    .into()
            })),
            _ => {}
        }
        if !encoding.is_single_byte() {
            codes.extend((0x8140..=0xFEFEu16).map(|code| code.to_be_bytes().into()));
        }
        let mut compared = 0;
        for code in codes {
            let Some(theirs) = encoding.decode_without_bom_handling_and_without_replacement(&code) else { continue };
            for options in dialects() {
                let (ours, error) = attempt(&label, "UTF-8", lenient(options), &code);
                let ours = String::from_utf8(ours).unwrap();
                assert!(
                    error.is_none() && (ours == theirs || is_kept(&label, &ours)),
                    "{label} {code:02X?}: {ours}, not {theirs}"
                );
            }
            compared += 1;
        }
        assert!(compared > 200, "{label}");
    }
}
