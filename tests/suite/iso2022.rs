//! The mail RFCs, by their own tables and examples.

use crate::prose::dialects;
use crate::support::{attempt, decode, encode};
use mojiconv::{Cause, convert};

#[track_caller]
fn both_ways(charset: &str, text: &str, bytes: &[u8]) {
    assert_eq!(encode(charset, text).escape_ascii().to_string(), bytes.escape_ascii().to_string());
    assert_eq!(decode(charset, bytes), text);
}

#[test]
fn japanese_returns_to_ascii_before_a_space_a_line_end_and_the_end() {
    both_ways("ISO-2022-JP", "亜 唖\r\n‾", b"\x1b$B0!\x1b(B \x1b$B0\"\x1b(B\r\n\x1b(J~\x1b(B");
    both_ways("ISO-2022-JP-1", "亜丂", b"\x1b$B0!\x1b$(D0!\x1b(B");
}

#[test]
fn g2_is_designated_again_on_each_line() {
    assert_eq!(decode("ISO-2022-JP-2", b"\x1b.A\x1bNA"), "Á");
    both_ways("ISO-2022-JP-2", "»가\n»", b"\x1b.A\x1bN;\x1b$(C0!\x1b(B\n\x1b.A\x1bN;");
    assert_eq!(convert("ISO-2022-JP-2", "UTF-8", b"\x1b.A\n\x1bNA").unwrap_err().cause(), Cause::MissingDesignation);
}

#[test]
fn a_language_tag_reorders_the_sets_until_it_is_cancelled() {
    let (korean, cancel) = ("\u{E0001}\u{E006B}\u{E006F}", "\u{E007F}");
    assert_eq!(encode("ISO-2022-JP-2", &format!("{korean}一{cancel}一")), b"\x1b$(Cli\x1b$B0l\x1b(B");
    assert_eq!(encode("EUC-JP", &format!("{korean}a")), b"a");
}

#[test]
fn chinese_designates_on_each_line_and_shifts_only_as_needed() {
    assert_eq!(decode("ISO-2022-CN", b"\x1b$)A\x0e=;;;\x1b$)GG(_P\x0f"), "交换交換");
    both_ways("ISO-2022-CN", "啊 啊\n啊乂", b"\x1b$)A\x0e0!\x0f \x0e0!\x0f\n\x1b$)A\x0e0!\x1b$*H\x1bN!!\x0f");
    both_ways("ISO-2022-CN-EXT", "哶", b"\x1b$+I\x1bO0\"");
    both_ways("CN-GB-12345", "a國", b"a\xb9\xfa");
}

#[test]
fn text_can_never_become_an_escape_a_shift_or_a_line_end() {
    for charset in
        ["ISO-2022-JP", "ISO-2022-JP-2", "ISO-2022-JP-3", "CP50221", "ISO-2022-CN", "ISO-2022-CN-EXT", "ISO-2022-KR"]
    {
        // Both peers write a C1 control as ESC N and the C0 control below it, such as LF.
        for (options, control) in dialects()
            .into_iter()
            .flat_map(|options| "\x1b\x0e\x0f\u{80}\u{8a}\u{9b}".chars().map(move |c| (options, c)))
        {
            let error = attempt("UTF-8", charset, options, format!("a{control}").as_bytes()).1.unwrap();
            assert_eq!((error.cause(), error.character()), (Cause::Unconvertible, Some(control)));
        }
    }
    both_ways("HZ", "~{ab", b"~~{ab");
}

#[test]
fn skipping_keeps_pairs_aligned_and_ascii_intact() {
    assert_eq!(convert("ISO-2022-JP", "UTF-8//IGNORE", b"\x1b$B/!0!\x1b(B").unwrap(), "亜".as_bytes());
    assert_eq!(convert("EUC-JP", "UTF-8//IGNORE", b"\xaf\xa1\xb0\xa1\xb0<").unwrap(), "亜<".as_bytes());
}

/// RFC 1922, section 1.4: 441 symbols, 5,401 frequent and 7,652 other hanzi; then the appendix's 66 more.
#[test]
fn all_of_big5_travels_through_cns_11643_and_back() {
    let spans = [0xA140..=0xA3E0, 0xA440..=0xC67E, 0xC940..=0xF9D5, 0xC6A1..=0xC6D7, 0xF9D6..=0xF9DC];
    let codes = spans.into_iter().flatten().chain([0xC879, 0xC87B, 0xC87D, 0xC8A2]).map(u16::to_be_bytes);
    let codes: Vec<[u8; 2]> = codes.filter(|code| matches!(code[1], 0x40..=0x7E | 0xA1..=0xFE)).collect();
    assert_eq!(codes.len(), 13_494 + 66);
    for (big5, options) in
        ["CN-Big5", "BIG5", "CP950", "big5; charset-extension=ETen"].into_iter().zip(dialects().into_iter().cycle())
    {
        let (there, error) = attempt(big5, "ISO-2022-CN-EXT", options, codes.as_flattened());
        assert!(error.is_none() && there.starts_with(b"\x1b$)G\x0e!!!\""));
        let back = attempt("ISO-2022-CN-EXT", big5, options, &there).0;
        let changed: Vec<_> = codes.iter().zip(back.as_chunks::<2>().0).filter(|(a, b)| a != b).collect();
        assert_eq!(
            changed,
            [(&[0xC9, 0x4A], &[0xA4, 0x61]), (&[0xDD, 0xFC], &[0xDC, 0xD1])],
            "only the two duplicates"
        );
        assert_eq!(back.len(), 2 * codes.len());
    }
}

#[test]
fn glibcs_dialect_reads_what_glibc_lets_through() {
    let [gnu, glibc] = dialects();
    for (charset, bytes, text) in [
        ("ISO-2022-JP", &b"\x1b$B0!\n0!"[..], "亜\n亜"),
        ("ISO-2022-JP", b"\x1b[0m", "\x1b[0m"),
        ("ISO-2022-CN", b"\x0e0!", "啊"),
    ] {
        assert_eq!(attempt(charset, "UTF-8", glibc, bytes), (text.into(), None));
        assert!(attempt(charset, "UTF-8", gnu, bytes).1.is_some());
    }
}
