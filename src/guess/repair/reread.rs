//! Decodes a misread line's bytes in the charset that they may have been in, and lines the result up with the line.

use super::misread::{Origin, Unread};
use super::{Fallible, append, push};
use crate::Charset;
use crate::charset::sequence;
use crate::codec::{Decoded, Decoder};
use crate::guess::meter::{Cost, bits};
use crate::guess::reading::{Text, lenient_decoder};
use alloc::string::String;
use alloc::vec::Vec;

/// What each byte pays that makes no character, since it is text that the reading does not explain.
const LOST_BYTE: Cost = 45;
/// And what such bytes pay if no mark of a loss is beside them: in UTF-8, which soon finds its step again, and in
/// another charset.
const UNMARKED_IN_UTF_8: Cost = bits(9);
const UNMARKED: Cost = bits(32);
/// How much cheaper one way of pairing bytes up must be to be believed, and how many bytes decide that.
const CLEAR_PAIRING: Cost = bits(12);
const PAIRING_SAMPLE: usize = 64;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Change {
    /// The line and the rereading have the same text there.
    None,
    Mended,
    /// The rereading has U+FFFD, and some other character beyond ASCII.
    Salvaged,
    /// It has only U+FFFD and ASCII.
    Lost,
}

/// The shortest part of the line that can be replaced by itself.
#[derive(Clone, Copy)]
pub struct Segment {
    /// Where it ends in the line, and in the rereading.
    pub line_end: usize,
    pub text_end: usize,
    pub change: Change,
    /// What it pays for bytes that made no character.
    pub penalty: Cost,
    /// Scratch space for [`splice`](super::splice).
    pub switches: [bool; 2],
}

#[derive(Default)]
pub struct Rereading {
    pub text: String,
    pub segments: Vec<Segment>,
}

/// What some bytes turn out to be.
enum Token {
    Text(u32),
    /// No character, at this penalty.
    Loss(Cost),
}

impl Rereading {
    /// Returns whether any character beyond ASCII came of it.
    pub fn decode(&mut self, unread: &Unread, line: &str, charset: Charset) -> Fallible<bool> {
        self.text.clear();
        self.segments.clear();
        let mut reader = Reader { unread, charset, decoder: lenient_decoder(charset), is_after_mark: false };
        let (mut at, mut rest) = (0, line);
        while at < unread.bytes.len() {
            let is_same = |c: char, origin| c.is_ascii() || origin == Origin::Sound;
            let is_marked = |at: usize| reader.is_question_mark(at);
            let same = rest.chars().zip(at..).take_while(|&(c, at)| is_same(c, unread.origins[at]) && !is_marked(at));
            let (count, length) = same.fold((0, 0), |(count, length), (c, _)| (count + 1, length + c.len_utf8()));
            let (change, penalty) = if count > 0 {
                append(&mut self.text, &rest[..length])?;
                (at, rest, reader.is_after_mark) = (at + count, &rest[length..], false);
                (Change::None, 0)
            } else {
                let start = at;
                let outcome = self.read_segment(&mut reader, &mut at)?;
                let count = unread.origins[start..at].iter().filter(|&&origin| origin != Origin::Later).count();
                rest = &rest[rest.char_indices().nth(count).map_or(rest.len(), |(length, _)| length)..];
                outcome
            };
            let (line_end, text_end) = (line.len() - rest.len(), self.text.len());
            push(&mut self.segments, Segment { line_end, text_end, change, penalty, switches: [false; 2] })?;
        }
        Ok(self.segments.iter().any(|segment| matches!(segment.change, Change::Mended | Change::Salvaged)))
    }

    /// Reads up to where a character of the line and one of the rereading both end.
    fn read_segment(&mut self, reader: &mut Reader, at: &mut usize) -> Fallible<(Change, Cost)> {
        let (mut has_text, mut penalty) = (false, None);
        loop {
            let (token, length) = reader.token(*at);
            let text = match token {
                Token::Text(text) => {
                    has_text |= text > 0x7F;
                    text
                }
                Token::Loss(cost) => {
                    *penalty.get_or_insert(0) += cost;
                    char::REPLACEMENT_CHARACTER.into()
                }
            };
            for c in sequence::scalars(text).filter_map(char::from_u32) {
                append(&mut self.text, c.encode_utf8(&mut [0; 4]))?;
            }
            *at += length;
            if reader.unread.origins.get(*at) != Some(&Origin::Later) {
                break;
            }
        }
        Ok(match penalty {
            None => (Change::Mended, 0),
            Some(penalty) => (if has_text { Change::Salvaged } else { Change::Lost }, penalty),
        })
    }

    /// Whether nothing was lost.
    pub fn is_clean(&self) -> bool {
        self.segments.iter().all(|segment| matches!(segment.change, Change::None | Change::Mended))
    }
}

struct Reader<'a> {
    unread: &'a Unread,
    charset: Charset,
    decoder: Decoder,
    /// Whether only bad bytes have come since the mark of a loss.
    is_after_mark: bool,
}

impl Reader<'_> {
    fn is_lost(&self, at: usize) -> bool {
        self.unread.origins.get(at) == Some(&Origin::Lost)
    }

    fn is_continuation(&self, at: usize) -> bool {
        matches!(self.unread.bytes.get(at), Some(0x80..0xC0))
    }

    /// Whether it is a question mark in place of the start of a character of UTF-8.
    fn is_question_mark(&self, at: usize) -> bool {
        self.unread.bytes[at] == b'?'
            && self.is_continuation(at + 1)
            && self.charset == Charset::UTF_8
            && !self.unread.is_single_byte
    }

    /// What starts here, and its length, which is at least 1.
    fn token(&mut self, at: usize) -> (Token, usize) {
        if self.is_lost(at) || self.is_question_mark(at) {
            self.is_after_mark = true;
            let orphans = self.orphans(at + 1);
            return (Token::Loss(2 * LOST_BYTE * orphans as i64), 1 + orphans);
        }
        let rest = &self.unread.bytes[at..];
        let length = match self.decoder.decode(rest) {
            Decoded::Text(text, length @ 1..) if !self.may_be_forged(at, length) => {
                self.is_after_mark = false;
                return (Token::Text(text), length);
            }
            Decoded::Text(_, length) | Decoded::Invalid(_, length) | Decoded::Shift(length) => {
                length.clamp(1, rest.len())
            }
            Decoded::Incomplete => {
                rest.iter().skip(1).position(|&byte| byte < b'0').map_or(rest.len(), |more| 1 + more)
            }
        };
        let penalty = LOST_BYTE * length as i64;
        // The mark stands for the rest of this character.
        if self.is_lost(at + length) || rest.get(length) == Some(&b'?') {
            self.is_after_mark = true;
            let orphans = if self.unread.is_single_byte { 0 } else { self.orphans(at + length + 1) };
            return (Token::Loss(penalty + 2 * LOST_BYTE * orphans as i64), length + 1 + orphans);
        }
        let unmarked = match self.charset == Charset::UTF_8 {
            // Two bytes that start a character are no accident.
            true if self.is_after_mark || length > 1 => 0,
            // A single-byte misreader has few bytes to drop.
            true if self.unread.is_single_byte => 2 * UNMARKED_IN_UTF_8,
            true => UNMARKED_IN_UTF_8,
            false if length == rest.len() => UNMARKED_IN_UTF_8,
            false => UNMARKED,
        };
        (Token::Loss(penalty + unmarked), length)
    }

    /// Whether a character of UTF-8 may be the start of one and the end of the next, joined where a misreader
    /// silently dropped the pair of bytes between them. The rest of the second then follows.
    fn may_be_forged(&self, at: usize, length: usize) -> bool {
        let is_joined = length > 1 && self.unread.origins[at + length - 1] == Origin::First;
        is_joined && self.is_continuation(at + length) && self.charset == Charset::UTF_8 && !self.unread.is_single_byte
    }

    /// How many of the bytes after a loss cannot be trusted to start a character. Pairs of bytes that are read out of
    /// step would make characters that were never written.
    fn orphans(&self, at: usize) -> usize {
        if self.charset == Charset::UTF_8 || self.charset.is_single_byte() {
            return 0;
        }
        let rest = &self.unread.bytes[at..];
        let run = &rest[..rest.iter().position(|&byte| byte < b'0').unwrap_or(rest.len())];
        // One byte was lost, and it was a lead.
        if self.unread.is_single_byte || run.is_empty() {
            return run.len().min(1);
        }
        // One or two were, so the models must say whether the next is a trail.
        let sample = Text { bytes: run, is_cut: self.is_lost(at + run.len()) }.head(PAIRING_SAMPLE);
        let cost = |skipped: usize| {
            Text { bytes: &sample.bytes[skipped..], ..sample }.cost(self.charset) + LOST_BYTE * skipped as i64
        };
        match cost(0) - cost(1) {
            lead if lead <= -CLEAR_PAIRING => 0,
            lead if lead >= CLEAR_PAIRING => 1,
            _ => self.first_shared_boundary(run),
        }
    }

    /// Where a character starts whether or not the first byte is a trail.
    fn first_shared_boundary(&self, run: &[u8]) -> usize {
        let (mut behind, mut ahead) = (0, 1);
        while behind != ahead && ahead < run.len() {
            let length = match { self.decoder }.decode(&run[behind..]) {
                Decoded::Text(_, length) | Decoded::Invalid(_, length) => length.max(1),
                _ => run.len() - behind,
            };
            (behind, ahead) = (ahead.min(behind + length), ahead.max(behind + length));
        }
        ahead.min(run.len())
    }
}
