//! Property tests of the fast paths, which need to choose an instruction level.

#[path = "../../tests/suite/prose.rs"]
#[allow(clippy::field_reassign_with_default, reason = "outside this crate, `Options` has no literal")]
mod prose;

use super::oracle::assert_levels_agree;
use crate::{Converter, Dialect, Options, Problem, Replace, Stop};
use fastrand::Rng;
use prose::{convert_all, damage, dialects, letters, prose};
use std::format;
use std::string::String;
use std::vec::Vec;

/// One or two for each kernel, frame and loop. Those before KOI8-R take the East Asian kernels.
const WITH_KERNELS: &str = "ISO-2022-JP ISO-2022-JP-2 ISO-2022-JP-3 CP50221 ISO-2022-CN ISO-2022-CN-EXT ISO-2022-KR EUC-JP \
    SHIFT_JIS CP932 GB18030 BIG5 BIG5-HKSCS EUC-KR EUC-TW JOHAB KOI8-R CP1252 ISO-8859-1 ISO-8859-2 TIS-620 CP1258 IBM037 \
    UTF-8 UTF-16 UTF-16LE UTF-16BE UCS-2 UTF-32 UTF-32LE WCHAR_T UCS-4 IBM930 IBM1390 UTF-7";

const SUFFIXES: [&str; 6] = ["", "", "//IGNORE", "//TRANSLIT", "//TRANSLIT//IGNORE", "//NON_IDENTICAL_DISCARD"];

/// Text in which any character may follow any other.
fn jumble(rng: &mut Rng, letters: &[char], count: usize) -> String {
    let (plain, odds) = (['a', 'z', '\\', '~', ' ', '\n'], rng.choice([2, 3, 50]).unwrap());
    (0..count)
        .filter_map(|_| if rng.u8(..odds) == 0 { rng.choice(plain) } else { rng.choice(letters).copied() })
        .collect()
}

/// RFC 2482's tag for a language.
fn tag(language: &str) -> String {
    "\x01".chars().chain(language.chars()).filter_map(|c| char::from_u32(0xE0000 + u32::from(c))).collect()
}

fn check_pair(rng: &mut Rng, [from, to]: [&str; 2], options: Options, letters: &[char]) {
    let (length, awkwardness) = (rng.choice([10, 70, 200, 700, 5000]).unwrap(), rng.choice([0, 0, 5, 200]).unwrap());
    let mut input = convert_all("UTF-8", from, options, prose(rng, letters, length, awkwardness).as_bytes());
    if rng.u8(..3) == 0 {
        damage(rng, &mut input);
    }
    check(rng, [from, to], options, &input);
}

fn check(rng: &mut Rng, [from, to]: [&str; 2], mut options: Options, input: &[u8]) {
    options.lenient = rng.u8(..4) == 0;
    let to = format!("{to}{}", rng.choice(SUFFIXES).unwrap());
    let mut size = || rng.choice([4, 70, 300, 3000, 30000]).map_or(0, |most| rng.usize(1..most));
    let sizes = [(); 5].map(|()| (size(), size()));
    assert_levels_agree(&Converter::with_options(from, &to, options).unwrap(), input, &sizes);
}

#[test]
fn every_level_agrees_with_the_plain_step_for_every_charset() {
    let mut rng = Rng::with_seed(1);
    for charset in crate::charsets().map(|charset| charset.name()) {
        for options in dialects() {
            let letters = letters(charset, options);
            for pair in [[charset, "UTF-8"], ["UTF-8", charset], [charset, "UTF-16LE"]] {
                check_pair(&mut rng, pair, options, &letters);
            }
        }
    }
}

#[test]
fn every_kernel_agrees_with_the_plain_step_on_valid_and_damaged_text() {
    let mut rng = Rng::with_seed(2);
    for charset in WITH_KERNELS.split_whitespace() {
        for options in dialects() {
            let letters = letters(charset, options);
            for _ in 0..40 {
                let other = rng.choice(WITH_KERNELS.split_whitespace().collect::<Vec<_>>()).unwrap();
                for pair in [[charset, "UTF-8"], ["UTF-8", charset], [charset, other]] {
                    check_pair(&mut rng, pair, options, &letters);
                }
            }
        }
    }
}

#[test]
fn every_level_agrees_with_the_plain_step_on_text_that_defeats_the_kernels() {
    let (mut rng, charsets) = (Rng::with_seed(4), Vec::from_iter(WITH_KERNELS.split_whitespace()));
    for options in dialects() {
        for &from in &charsets {
            let letters = letters(from, options);
            let others = [(); 8].map(|()| *rng.choice(&charsets).unwrap());
            for to in others.into_iter().chain(["UTF-8"]) {
                let mut input = convert_all("UTF-8", from, options, jumble(&mut rng, &letters, 1500).as_bytes());
                for _ in 0..rng.choice([0, 1, 100]).unwrap() {
                    damage(&mut rng, &mut input);
                }
                check(&mut rng, [from, to], options, &input);
            }
        }
    }
}

#[test]
fn every_level_agrees_with_the_plain_step_at_any_distance_between_errors() {
    const CHARSETS: [&str; 10] = [
        "UTF-8",
        "WCHAR_T",
        "UTF-16",
        "UCS-4",
        "ISO-8859-7",
        "IBM037",
        "EUC-JP",
        "EUC-JISX0213",
        "ISO-2022-JP-2",
        "IBM930",
    ];
    let (mut rng, letters) = (Rng::with_seed(10), Vec::from_iter("aZ \nα漢か\u{309A}한😀\u{E0001}".chars()));
    for (from, to) in CHARSETS.into_iter().flat_map(|from| CHARSETS.map(|to| (from, to))) {
        for (options, farthest) in dialects().into_iter().flat_map(|options| [3, 200].map(|most| (options, most))) {
            let mut input = Vec::new();
            while input.len() < 1500 {
                let usual = &letters[..rng.choice([3, letters.len()]).unwrap()];
                let text: String = (0..rng.usize(..farthest)).filter_map(|_| rng.choice(usual)).collect();
                input.extend(convert_all("UTF-8", from, options, text.as_bytes()));
                input.extend(rng.choice([[0xFF; 4], [0xDC; 4], [0xAE, 0xFF, 0xD2, 0xFF]]).unwrap());
            }
            let converter = Converter::with_options(from, to, options).unwrap();
            assert_levels_agree(&converter, &input, &[(input.len(), 9000)]);
            check(&mut rng, [from, to], options, &input);
        }
    }
}

#[test]
fn skipping_tells_what_a_charset_lacks_from_nul_tags_and_invalid_units() {
    for to in ["ISO-8859-1//IGNORE", "IBM037//NON_IDENTICAL_DISCARD"] {
        let converter = Converter::new("UCS-4LE", to).unwrap();
        for odd in [0, 0xD7FF, 0xD800, 0xDFFF, 0xE000, 0xFFFF, 0x1_0041, 0xE_0001, 0x11_0000] {
            let pairs = |count| [0x41, 0x4E00].repeat(count);
            let units = (4..40).flat_map(|count| pairs(count).into_iter().chain([odd]));
            let input = Vec::from_iter(units.flat_map(u32::to_le_bytes));
            for length in [64, 256, input.len()] {
                assert_levels_agree(&converter, &input, &[(length, input.len())]);
            }
        }
    }
}

#[test]
fn a_run_of_ascii_in_utf32_ends_at_any_unit_that_only_looks_like_it() {
    for to in ["US-ASCII", "SHIFT_JIS", "GB18030", "ISO-2022-JP", "HZ"] {
        let converter = Converter::new("UCS-4LE", to).unwrap();
        for odd in [0, 0x1B, 0x5C, 0x7E, 0x7F, 0x80, 0xFF, 0x141, 0x8000, 0x1_0041, 0x8000_0000, 0xFFFF_FF80, u32::MAX]
        {
            // Each distance up to a window's length, so that it comes at each place in one.
            let units = (0..20).flat_map(|distance| core::iter::repeat_n(0x41, distance).chain([odd]));
            let input = Vec::from_iter(units.flat_map(u32::to_le_bytes));
            assert_levels_agree(&converter, &input, &[(input.len(), input.len())]);
        }
    }
}

#[test]
fn an_iso_2022_kernel_chooses_the_set_that_the_plain_step_does_in_each_order() {
    let symbols = ('\u{80}'..'\u{3400}').chain('\u{F900}'..='\u{FFFF}');
    let sample: String = symbols.chain(('\u{3400}'..'\u{30000}').step_by(23)).collect();
    let big5 = convert_all("UTF-8", "BIG5//IGNORE", Options::default(), sample.as_bytes());
    let names = crate::charsets().filter(|charset| charset.scheme().profile().is_some()).map(|charset| charset.name());
    for (charset, options) in names.flat_map(|charset| dialects().map(|options| (charset, options))) {
        let tagged = |language| (tag(language) + &sample).into_bytes();
        for (from, input) in
            [("UTF-8", tagged("ja")), ("UTF-8", tagged("zh")), ("UTF-8", tagged("ko")), ("BIG5", big5.clone())]
        {
            let converter = Converter::with_options(from, &format!("{charset}//IGNORE"), options).unwrap();
            assert_levels_agree(&converter, &input, &[(input.len(), 4 * input.len())]);
        }
    }
}

#[test]
fn every_level_agrees_with_the_plain_step_after_each_language_tag() {
    let (mut rng, options) = (Rng::with_seed(5), Options::default());
    for (language, charset) in [("ja", "EUC-JP"), ("zh", "GB2312"), ("ko", "EUC-KR")] {
        let (tag, letters) = (tag(language), letters(charset, options));
        for length in [20, 70, 200, 700, 5000].repeat(4) {
            let text = tag.clone() + &prose(&mut rng, &letters, length, 0);
            check(&mut rng, ["UTF-8", "ISO-2022-JP-2"], options, text.as_bytes());
            check(
                &mut rng,
                ["ISO-2022-JP-2", "UTF-8"],
                options,
                &convert_all("UTF-8", "ISO-2022-JP-2", options, text.as_bytes()),
            );
        }
    }
}

#[test]
fn every_level_agrees_with_the_plain_step_on_sequences_and_their_parts() {
    let mut rng = Rng::with_seed(6);
    let families: [(&[&str], &str); 4] = [
        (&["EUC-JISX0213", "SHIFT_JISX0213", "ISO-2022-JP-3", "IBM1390"], "かきæ˩˥\u{309A}\u{300}漢한a\n"),
        (&["BIG5-HKSCS"], "Êê\u{304}\u{30C}漢한a\n"),
        (&["TSCII"], "கஷஸரொீு\u{BCD}漢a\n"),
        (&["CP1255", "CP1258", "TCVN"], "שê\u{5BC}\u{5C1}\u{301}\u{323}漢a\n"),
    ];
    for (charsets, parts) in families {
        let parts = Vec::from_iter(parts.chars());
        for (&charset, options) in charsets.iter().flat_map(|charset| dialects().map(|options| (charset, options))) {
            for other in ["UTF-8", "WCHAR_T", "UTF-16LE", "GB18030", "EUC-JP", charsets[0]].repeat(6) {
                let text: String = (0..600).filter_map(|_| rng.choice(&parts)).collect();
                for pair in [[other, charset], [charset, other]] {
                    check(&mut rng, pair, options, &convert_all("UTF-8", pair[0], options, text.as_bytes()));
                }
            }
        }
    }
}

#[test]
fn bulk_conversion_holds_back_a_last_letter_that_may_start_a_sequence() {
    let mut rng = Rng::with_seed(12);
    let japanese = "かきトかは漢字 a";
    for (charset, letters) in [("EUC-JISX0213", japanese), ("ISO-2022-JP-3", japanese), ("BIG5-HKSCS", "Êê漢字 a")]
    {
        let letters = Vec::from_iter(letters.chars());
        for from in ["UTF-8", "WCHAR_T", "UTF-16LE"].repeat(30) {
            let mut text = String::new();
            for _ in 0..20 {
                text.extend((0..rng.usize(..400)).filter_map(|_| rng.choice(&letters)));
                text += rng.choice(["\u{309A}", "\u{304}", "한\u{309A}", "한\u{304}", "\x1b", "æ\u{300}"]).unwrap();
            }
            let options = Options::default();
            check(&mut rng, [from, charset], options, &convert_all("UTF-8", from, options, text.as_bytes()));
        }
    }
}

#[test]
fn the_east_asian_kernels_agree_with_the_plain_step_on_letters_with_two_bytes_of_utf8() {
    const OVERLONG: [&[u8]; 4] = [b"\xe0\x83\x97", b"\xe0\x90\x96", b"\xc1\x81", b"\xc3\x97\x97"];
    let mut rng = Rng::with_seed(7);
    for charset in WITH_KERNELS.split_whitespace().take_while(|&charset| charset != "KOI8-R") {
        for (options, odds) in dialects().into_iter().flat_map(|options| [4, 20, 60, 300].map(|odds| (options, odds))) {
            let (short, long): (Vec<char>, Vec<char>) =
                letters(charset, options).into_iter().partition(|letter| letter.len_utf8() == 2);
            let mut text = String::new();
            for letter in prose(&mut rng, &long, 9000, 0).chars() {
                let few = if rng.u16(..8) == 0 { &short[..] } else { &['×', 'Ж'] };
                text.extend([letter].iter().chain(rng.choice(few).filter(|_| rng.u16(..odds) == 0)));
            }
            let encoded = convert_all("UTF-8", charset, options, text.as_bytes());
            check(&mut rng, [charset, "UTF-8"], options, &encoded);
            check(&mut rng, [charset, "EUC-JP"], options, &encoded);
            let mut damaged = text.into_bytes();
            for piece in OVERLONG {
                let at = rng.usize(..damaged.len());
                damaged.splice(at..at, piece.iter().copied());
                check(&mut rng, ["UTF-8", charset], options, &damaged);
            }
        }
    }
}

#[test]
fn the_kernels_agree_with_the_plain_step_on_text_in_two_sets() {
    // Of GB 2312 alone, of both, and of CNS 11643's first plane alone. Each kind has two lengths of UTF-8.
    let (mut rng, letters) = (Rng::with_seed(9), Vec::from_iter("这说Ж中文×，這說檔ˊ·".chars()));
    for (charset, options) in
        ["ISO-2022-CN", "ISO-2022-CN-EXT"].into_iter().flat_map(|name| dialects().map(|options| (name, options)))
    {
        for round in 0..150 {
            let mut text = if rng.bool() { prose(&mut rng, &letters, 700, 5) } else { jumble(&mut rng, &letters, 400) };
            // Plane 2, whose designation a line end cancels too.
            let at = (0..=rng.usize(..2000)).rfind(|&at| text.is_char_boundary(at));
            text.insert(at.unwrap_or(0), '乂');
            let mut encoded = convert_all("UTF-8", charset, options, text.as_bytes());
            if rng.u8(..3) == 0 {
                damage(&mut rng, &mut encoded);
            }
            for (from, to, input) in [(charset, "UTF-8", &encoded[..]), ("UTF-8", charset, text.as_bytes())] {
                check(&mut rng, [from, to], options, input);
                let converter = Converter::with_options(from, to, options).unwrap();
                assert_levels_agree(&converter, input, &[(input.len(), 16 + round), (16 + round, 4096)]);
            }
        }
    }
}

/// The kernel joins the runs in one scratch vector, where these would look whole.
#[test]
fn an_iso_2022_kernel_joins_no_character_across_ascii() {
    let pieces: [&[u8]; 6] = [
        b"\xe3a\x81\x82",
        b"\xe3\x81a\x82",
        b"\xc3a\x97",
        b"\xe3\x81\x82\x82a",
        b"\xe3\x81a\xe3\x81\x82",
        b"\xed\xa0\x80",
    ];
    for (charset, piece) in ["ISO-2022-JP", "ISO-2022-JP-3", "ISO-2022-CN", "ISO-2022-KR"]
        .into_iter()
        .flat_map(|name| pieces.map(|piece| (name, piece)))
    {
        let converter = Converter::new("UTF-8", charset).unwrap();
        for (letters, first) in (0..70).flat_map(|letters| ["あ", "×"].map(|first| (letters, first))) {
            let text = format!("text {first}{}", "あ".repeat(letters));
            let input = [text.as_bytes(), piece, text.as_bytes(), &[b' '; 64]].concat();
            assert_levels_agree(&converter, &input, &[(input.len(), 4096)]);
        }
    }
}

#[test]
fn the_kernel_for_escapes_stops_at_each_that_does_not_change_the_run() {
    // The second kanji has the bytes that JIS-Roman stops at.
    let pieces: [&[u8]; 9] = [b"\x1b$B", b"\x1b(B", b"\x1b(J", b"\x1b$@", b"\x1b", b"0!", b"\\~", b"!_", b"\n"];
    let mut rng = Rng::with_seed(13);
    for back in [b"\x1b(B", b"\x1b(J"].repeat(300) {
        let mut input = Vec::new();
        for _ in 0..rng.usize(1..60) {
            let kanji = pieces[rng.usize(5..8)].repeat(rng.usize(..40));
            input.extend([b"\x1b$B", &kanji[..], back, &b"a".repeat(rng.usize(..110))].concat());
        }
        let at = rng.usize(..input.len());
        input.splice(at..at, rng.choice(pieces).unwrap().iter().copied());
        check(&mut rng, ["ISO-2022-JP", "UTF-8"], Options::default(), &input);
    }
}

#[test]
fn the_stage_holds_the_text_that_grows_most() {
    for (charset, letters) in [
        ("ISO-2022-JP", "a×"),
        ("ISO-2022-KR", "\n×"),
        ("ISO-2022-CN", "Жˊ"),
        ("ISO-2022-CN", "\nЖˊ"),
        ("GB18030", "\u{A0}"),
    ] {
        for (options, spaces) in
            dialects().into_iter().flat_map(|options| (0..2600).step_by(130).map(move |spaces| (options, spaces)))
        {
            let text = " ".repeat(spaces) + &letters.repeat(2000);
            let converter = Converter::with_options("UTF-8", charset, options).unwrap();
            assert_levels_agree(&converter, text.as_bytes(), &[(text.len(), 5 * text.len())]);
        }
    }
}

#[test]
fn a_single_byte_kernel_writes_three_bytes_after_any_neighbour() {
    let converter = Converter::new("CP1252", "UTF-8").unwrap();
    for (spaces, piece) in
        (0..130).flat_map(|spaces| [b"l\x92", b"\xe9\x94", b"\x85\x94", b"a\x81"].map(|piece| (spaces, piece)))
    {
        let input = [&b" ".repeat(spaces)[..], piece, &b"\xe9t".repeat(70)].concat();
        assert_levels_agree(&converter, &input, &[(input.len(), 4096)]);
    }
}

#[test]
fn an_iso_2022_kernel_writes_no_letter_that_an_earlier_set_has() {
    let names = crate::charsets().filter(|charset| charset.scheme().profile().is_some()).map(|charset| charset.name());
    for (charset, options) in names.flat_map(|charset| dialects().map(|options| (charset, options))) {
        let converter = Converter::with_options("UTF-8", charset, options).unwrap();
        for letter in letters(charset, options).into_iter().filter(|&letter| !matches!(letter, '\u{3400}'..'\u{F900}'))
        {
            let text = format!("a{0}×{0}{letter}{0}", "日本".repeat(20));
            assert_levels_agree(&converter, text.as_bytes(), &[(text.len(), text.len())]);
        }
    }
}

/// The pieces between two charsets are at their largest only after kilobytes of clean text.
#[test]
fn two_charsets_besides_utf8_stop_in_the_right_place_far_into_a_text() {
    let (mut rng, options) = (Rng::with_seed(8), Options::default());
    // The last is a letter that the target lacks, if it lacks any.
    for [from, to, letter, last] in [
        ["ISO-2022-JP", "GB2312", "日", "峠"],
        ["ISO-2022-JP", "UTF-16LE", "日", "峠"],
        ["EUC-JP", "ISO-2022-CN", "日", "峠"],
        ["UTF-32", "GB2312", "日", "峠"],
        ["CP1252", "ISO-8859-2", "é", "€"],
    ] {
        let converter = Converter::new(from, to).unwrap();
        for _ in 0..100 {
            let [words, letters, signs] = [1..12, 1..6, 0..2].map(|counts| rng.usize(counts));
            let piece = "text ".repeat(words) + &letter.repeat(letters) + &"×".repeat(signs);
            let text = piece.repeat(rng.usize(4000..20000) / piece.len()) + last + &piece.repeat(100);
            let input = convert_all("UTF-8", from, options, text.as_bytes());
            for room in [2 * text.len(), rng.usize(4000..20000)] {
                assert_levels_agree(&converter, &input, &[(input.len(), room)]);
            }
        }
    }
}

#[test]
fn every_kernel_agrees_with_the_plain_step_at_every_alignment_and_output_size() {
    let (mut rng, options) = (Rng::with_seed(3), Options::default());
    for charset in WITH_KERNELS.split_whitespace() {
        let text = prose(&mut rng, &letters(charset, options), 300, 0);
        for shift in 0..=130 {
            let text = " ".repeat(shift) + &text;
            for (from, to) in [(charset, "UTF-8"), ("UTF-8", charset)] {
                let (converter, input) =
                    (Converter::new(from, to).unwrap(), convert_all("UTF-8", from, options, text.as_bytes()));
                assert_levels_agree(&converter, &input, &[(usize::MAX / 2, 4096)]);
                assert_levels_agree(&converter, &input, &[(usize::MAX / 2, 130 + 2 * shift)]);
                assert_levels_agree(&converter, &input, &[(1 + 2 * shift, 4096)]);
            }
        }
    }
}

/// Input of one window has passes of its own.
#[test]
fn every_kernel_agrees_with_the_plain_step_on_a_headers_worth_of_text() {
    let (mut rng, options) = (Rng::with_seed(11), Options::default());
    for charset in WITH_KERNELS.split_whitespace() {
        let mut letters = letters(charset, options);
        rng.shuffle(&mut letters);
        letters.truncate(12);
        letters.extend(['😀', '\u{A0}', '\0']);
        for count in (1..50).cycle().take(300) {
            let kinds = rng.usize(1..=letters.len());
            let text = jumble(&mut rng, &letters[..kinds], count);
            for (from, to) in [(charset, "UTF-8"), ("UTF-8", charset)] {
                let mut input = convert_all("UTF-8", from, options, text.as_bytes());
                if rng.u8(..4) == 0 {
                    damage(&mut rng, &mut input);
                }
                let sizes = [(input.len(), if rng.bool() { 400 } else { rng.usize(1..2 * input.len() + 2) })];
                assert_levels_agree(&Converter::new(from, to).unwrap(), &input, &sizes);
            }
        }
    }
}

#[test]
fn a_call_on_one_character_agrees_with_the_plain_step() {
    let mut rng = Rng::with_seed(14);
    for charset in WITH_KERNELS.split_whitespace() {
        for options in dialects() {
            let text = prose(&mut rng, &letters(charset, options), 150, 5);
            for (from, to) in [(charset, "UTF-8"), ("UTF-8", charset), (charset, "ISO-2022-JP-3//TRANSLIT")] {
                let mut input = convert_all("UTF-8", from, options, text.as_bytes());
                damage(&mut rng, &mut input);
                // The oracle offers one more byte, and one more byte of room, until something converts.
                for room in [0, 64] {
                    assert_levels_agree(&Converter::with_options(from, to, options).unwrap(), &input, &[(1, room)]);
                }
            }
        }
    }
}

#[test]
fn stand_ins_in_bulk_agree_with_the_plain_step() {
    let (mut rng, letters) = (Rng::with_seed(15), Vec::from_iter("é’«œ€½㌫ﷺ〜①日한😀\u{A0}\u{301}\u{E0067}".chars()));
    for to in ["US-ASCII", "IBM037", "SHIFT_JIS", "ISO-2022-JP", "ISO-2022-KR", "EUC-JISX0213", "UCS-2", "HZ"] {
        for (from, options) in ["UTF-8", "UTF-16LE"].into_iter().flat_map(|from| dialects().map(|each| (from, each))) {
            let input = convert_all("UTF-8", from, options, jumble(&mut rng, &letters, 3000).as_bytes());
            for options in [false, true].map(|ignore| Options { ignore, transliterate: true, ..options }) {
                let converter = Converter::with_options(from, to, options).unwrap();
                assert_levels_agree(&converter, &input, &[(input.len(), 20000), (300, rng.usize(1..300))]);
            }
        }
    }
}

#[test]
fn replace_is_asked_about_tags_which_are_dropped_if_it_supplies_nothing() {
    let text = format!("{0}\u{E0067}\u{E007F}{0}", "-".repeat(100));
    for from in ["UTF-8", "UTF-16LE"] {
        let input = convert_all("UTF-8", from, Options::default(), text.as_bytes());
        let convert = |to, replace: &Replace| {
            let mut output = [0; 300];
            let progress = Converter::new(from, to).unwrap().convert_or_replace(&input, &mut output, replace);
            assert_eq!(progress.stop, Stop::Done);
            (String::from_utf8_lossy(&output[..progress.written]).replace('-', ""), progress.inexact)
        };
        let number = |problem: Problem| match problem {
            Problem::Unconvertible(letter) => Some(format!("<{:X}>", u32::from(letter))),
            Problem::Invalid(_) => None,
        };
        for to in ["US-ASCII", "ISO-2022-JP", "EUC-JP//TRANSLIT"] {
            assert_eq!(convert(to, &number), ("<E0067><E007F>".into(), 2));
            assert_eq!(convert(to, &|_| None), (String::new(), 0));
        }
        assert_eq!(convert("US-ASCII//IGNORE", &number), (String::new(), 0));
    }
}

#[test]
fn only_glibc_fails_after_a_skip_and_not_if_it_has_transliterated() {
    for (dialect, to, inexact, fails) in [
        (Dialect::Glibc, "US-ASCII//IGNORE", 1, true),
        (Dialect::Glibc, "US-ASCII//TRANSLIT//IGNORE", 0, true),
        (Dialect::Glibc, "US-ASCII//TRANSLIT//IGNORE", 1, false),
        (Dialect::Gnu, "US-ASCII//IGNORE", 1, false),
    ] {
        let converter = Converter::with_options("UTF-8", to, Options { dialect, ..Options::default() }).unwrap();
        assert_eq!(converter.fails_after_skip(inexact), fails, "{dialect:?} {to} {inexact}");
    }
}
