//! Finds the bytes that a program was given, from the characters that it made of them.

use super::{Fallible, push};
use crate::charset::{Table, View};
use crate::codec::Scheme;
use crate::guess::charsets::named;
use alloc::vec::Vec;
use arrayvec::ArrayVec;

/// A charset that text is often wrongly read in.
pub struct Misreader {
    pub name: &'static str,
    /// In bits.
    pub prior: i64,
    /// Its variants. Programs differ in which they use, and a character is looked up in each in turn.
    charsets: &'static [&'static str],
}

const fn misreader(name: &'static str, prior: i64, charsets: &'static [&'static str]) -> Misreader {
    Misreader { name, prior, charsets }
}

pub const MISREADERS: [Misreader; 12] = [
    misreader("CP1252", 0, &["CP1252", "ISO-8859-1"]),
    misreader("CP437", 3, &["CP437"]),
    misreader("CP850", 3, &["CP850"]),
    misreader("MacRoman", 3, &["MACROMAN"]),
    misreader("CP1251", 3, &["CP1251"]),
    misreader("KOI8-R", 4, &["KOI8-R"]),
    misreader("Shift_JIS", 3, &["CP932", "SHIFT_JIS"]),
    misreader("GBK", 3, &["CP936", "GBK", "EUC-CN", "GB18030"]),
    misreader("EUC-JP", 4, &["EUC-JP", "CP51932", "EUC-JP-MS"]),
    // Big5's variants put kana and Cyrillic in different places.
    misreader("Big5", 4, &["BIG5-HKSCS", "BIG5-ETEN", "CP950", "BIG5"]),
    misreader("Big5", 5, &["BIG5", "CP950"]),
    misreader("EUC-KR", 4, &["CP949", "EUC-KR"]),
];

impl Misreader {
    /// Whether the UTF-8 after a byte that it lost can be found for sure. After any other loss in a multibyte
    /// charset, bytes could pair up wrongly, and make characters that nobody wrote.
    pub fn keeps_utf8_in_step(&self) -> bool {
        matches!(self.name, "Shift_JIS" | "GBK" | "EUC-KR")
    }

    /// Latin-1 is CP1252 with controls in place of some letters and signs.
    pub fn name_for(&self, line: &str) -> &'static str {
        let is_latin_1 = |c| matches!(c, '\u{80}'..='\u{9f}') && !"\u{81}\u{8d}\u{8f}\u{90}\u{9d}".contains(c);
        if self.name == "CP1252" && line.contains(is_latin_1) { "Latin-1" } else { self.name }
    }

    /// The byte of a character that some programs give, and our tables do not write.
    fn odd_byte(&self, c: char) -> Option<u8> {
        match (self.name, c) {
            ("CP1252" | "CP1251" | "Shift_JIS" | "GBK" | "EUC-JP" | "Big5" | "EUC-KR", '\u{80}'..='\u{9f}') => {
                Some(c as u8)
            }
            // Apple's tables since 1998.
            ("MacRoman", '€' | '¤') => Some(0xDB),
            ("MacRoman", '\u{3a9}' | '\u{2126}') => Some(0xBD),
            ("MacRoman", '\u{f8ff}') => Some(0xF0),
            // Windows.
            ("Shift_JIS", '\u{f8f0}') => Some(0xA0),
            ("Shift_JIS", '\u{f8f1}'..='\u{f8f3}') => Some(c as u8 + 0x0C),
            _ => None,
        }
    }
}

/// Where a byte came from.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Origin {
    /// It is the first of a character.
    First,
    Later,
    /// It is a NUL that stands for a character that the misreader could not have made, and so for sound text.
    Sound,
    /// It is a NUL that stands for what the misreader wrote in place of bytes that it did not know.
    Lost,
}

/// A line's bytes, as a misreader was given them.
#[derive(Default)]
pub struct Unread {
    pub bytes: Vec<u8>,
    pub origins: Vec<Origin>,
    pub is_single_byte: bool,
    /// What they were made with, and whether any is beyond ASCII.
    made: Option<(&'static str, bool)>,
    has_any: bool,
}

impl Unread {
    /// Returns whether the misreader could have made any of the line's characters beyond ASCII. The line must be
    /// the same at each call.
    pub fn encode(&mut self, line: &str, misreader: &Misreader, was_utf8: bool) -> Fallible<bool> {
        // The bytes that Shift_JIS has most trouble with are UTF-8's.
        let is_utf8_as_shift_jis = was_utf8 && misreader.name == "Shift_JIS";
        if self.made.replace((misreader.charsets[0], is_utf8_as_shift_jis)) == self.made {
            return Ok(self.has_any);
        }
        let table = |name: &&str| match named(name)?.scheme() {
            Scheme::Table(id) => Some(id.view(View::PLAIN)),
            _ => None,
        };
        let tables: ArrayVec<&Table, 4> = misreader.charsets.iter().filter_map(table).collect();
        self.is_single_byte =
            misreader.charsets.iter().find_map(|name| named(name)).is_some_and(|it| it.is_single_byte());
        self.bytes.clear();
        self.origins.clear();
        self.has_any = false;
        if tables.is_empty() {
            return Ok(false);
        }
        for c in line.chars() {
            // GB 18030 has every character, but a misreading gives few of its long codes.
            let mut codes = tables.iter().filter_map(|table| table.encode(c.into())).filter(|code| code.len() < 4);
            match c {
                _ if c.is_ascii() => self.add(&[c as u8], Origin::First),
                char::REPLACEMENT_CHARACTER => self.add(&[0], Origin::Lost),
                // Windows writes this for what it cannot read.
                '・' if is_utf8_as_shift_jis => self.add(&[0], Origin::Lost),
                _ => match (codes.next(), misreader.odd_byte(c)) {
                    (_, Some(byte)) => self.add(&[byte], Origin::First),
                    (Some(code), _) if misreader.name == "Shift_JIS" && code.bytes()[0] >= 0xFA => {
                        let twin = nec_twin(tables[0], c).filter(|twin| was_utf8 || !twin[1].is_ascii());
                        self.add(&twin.unwrap_or([code.bytes()[0], code.bytes()[1]]), Origin::First)
                    }
                    (Some(code), _) => self.add(&code.bytes()[..code.len()], Origin::First),
                    (None, None) => self.add(&[0], Origin::Sound),
                },
            }?;
        }
        Ok(self.has_any)
    }

    fn add(&mut self, bytes: &[u8], origin: Origin) -> Fallible<()> {
        self.has_any |= !bytes.is_ascii();
        for (at, &byte) in bytes.iter().enumerate() {
            push(&mut self.bytes, byte)?;
            push(&mut self.origins, if at == 0 { origin } else { Origin::Later })?;
        }
        Ok(())
    }
}

/// CP932 has IBM's kanji twice. It writes the codes that start from FA, but other charsets' text has far more of the
/// bytes ED and EE, and UTF-8 has only those.
fn nec_twin(table: &Table, c: char) -> Option<[u8; 2]> {
    (0xED40..=0xEEFC).map(u16::to_be_bytes).find(|&[lead, trail]| table.pair(lead, trail) == Some(c.into()))
}
