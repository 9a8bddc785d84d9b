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
    let samples: [(&str, &[u8], &str); 12] = [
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
    for (charset, bytes) in
        [("US-ASCII", &b"\xe9"[..]), ("UTF-8", b"\xe9 "), ("ISO-2022-CN", b"\x0e0!"), ("ISO-2022-JP", b"\x1b$(Z")]
    {
        assert!(attempt(charset, "UTF-8", lenient(Options::default()), bytes).1.is_some(), "{charset}");
    }
}

/// What lenient reading may change: C1 controls, raw escapes and shifts, and in GNU's dialect the bare
/// Korean set and the user-defined rows of EUC-JP that hold IBM's kanji.
fn is_excepted(charset: &str, strict: &str) -> bool {
    let is_given_up = |c: char| charset == "EUC-JP" && ('\u{E178}'..='\u{E2EF}').contains(&c);
    charset == "KSC_5601"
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
