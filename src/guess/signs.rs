//! What a text's bytes say of its charset with no statistics.

use super::languages::narrowest;
use super::reading::named;
use crate::Charset;
use crate::codec::ESC;
use arrayvec::ArrayVec;

const BYTE_ORDER_MARKS: [(&[u8], &str); 6] = [
    (b"\xEF\xBB\xBF", "UTF-8"),
    (b"\xFF\xFE\0\0", "UTF-32"),
    (b"\0\0\xFE\xFF", "UTF-32"),
    (b"\xFF\xFE", "UTF-16"),
    (b"\xFE\xFF", "UTF-16"),
    (b"\x84\x31\x95\x33", "GB18030"),
];

pub fn byte_order_mark(text: &[u8]) -> Option<Charset> {
    named(BYTE_ORDER_MARKS.iter().find(|(mark, _)| text.starts_with(mark))?.1)
}

/// The family of the first designation. `ESC ( B` is none, as terminals write it too.
pub fn iso2022(text: &[u8]) -> Option<Charset> {
    let family = |at: usize| match text[at + 1..] {
        [b'$', b')', b'C', ..] => Some("ISO-2022-KR"),
        [b'$', b')', b'A' | b'E' | b'G', ..] | [b'$', b'*', b'H', ..] | [b'$', b'+', b'I'..=b'M', ..] => {
            Some("ISO-2022-CN")
        }
        [b'$', b'@'..=b'B', ..]
        | [b'$', b'(', b'@'..=b'D' | b'O'..=b'Q', ..]
        | [b'(', b'I' | b'J', ..]
        | [b'.', b'A' | b'F', ..] => Some("ISO-2022-JP"),
        _ => None,
    };
    named(memchr::memchr_iter(ESC, text).find_map(family)?)
}

/// Whether 7-bit text has nothing that UTF-16, HZ or UTF-7 would write.
pub fn is_plain_ascii(text: &[u8]) -> bool {
    !text.iter().any(|byte| b"\0~+".contains(byte))
}

/// Whether 8-bit text is well-formed UTF-8, and not by chance. `valid` is a label that it is valid under too.
pub fn is_utf8(text: &[u8], valid: Option<Charset>) -> bool {
    let Ok(text) = str::from_utf8(text) else { return false };
    // One hanzi or syllable in seven is well-formed as two bytes of UTF-8, but few are among ASCII letters,
    // and only rare ones start a longer sequence. One that is repeated is no more of a sign.
    let (mut weight, mut previous, mut seen) = (0, ' ', ArrayVec::<char, 6>::new());
    let is_weighty = |c: char| {
        if !c.is_ascii() && !seen.contains(&c) && seen.try_push(c).is_ok() {
            let is_in_latin_word = ('\u{c0}'..='\u{17f}').contains(&c) && previous.is_ascii_alphabetic();
            weight += if is_in_latin_word || c.len_utf8() > 2 { 3 } else { 1 };
        }
        previous = c;
        weight >= 6
    };
    valid.is_none_or(Charset::is_single_byte) || text.chars().any(is_weighty)
}

/// Most of EUC-JP is valid Shift_JIS: half-width kana, with a rare kanji now and then and never a common one.
/// Its own kana, rows 4 and 5, are there a half-width comma or dot before every letter.
pub fn is_euc_jp_under_shift_jis(label: Charset, text: &[u8]) -> bool {
    if narrowest(label) != "SHIFT_JIS" {
        return false;
    }
    let (mut rest, mut pairs, mut kana, mut has_rare, mut has_half) = (text, 0_usize, 0, false, false);
    loop {
        rest = match rest {
            [] => return kana >= 2 && 4 * kana >= pairs || has_rare && has_half && pairs >= 2,
            [..0x80, rest @ ..] => rest,
            [lead @ (0x8E | 0xA1..=0xFE), trail @ 0xA1..=0xFE, rest @ ..] => {
                pairs += 1;
                kana += usize::from(matches!(lead, 0xA4 | 0xA5));
                has_rare |= *lead >= 0xE0 || *trail >= 0xE0;
                has_half |= (0xA1..0xE0).contains(lead);
                rest
            }
            _ => return false,
        };
    }
}

/// ISO 8859 has only controls there, which no mail holds. Shift_JIS, GBK and Windows' code pages have letters.
pub fn has_c1_under_iso_8859(label: Charset, text: &[u8]) -> bool {
    label.name().starts_with("ISO-8859-") && text.iter().any(|byte| (0x80..0xA0).contains(byte))
}
