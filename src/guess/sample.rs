//! Picks the parts of a text that tell charsets apart: its 8-bit bytes, and a little of the ASCII around them.

use super::charsets::{Region, region};
use super::meter::Cost;
use super::reading::Text;
use crate::Charset;
use arrayvec::ArrayVec;
use memchr::{memchr, memrchr};

/// How much of each end of a run of ASCII is kept. It shows the language.
pub const CONTEXT: usize = 16;
const LONGEST_PIECE: usize = 384;
/// How many bytes a probe reads, and the least distance between two.
const PROBE: usize = 48;
const PROBE_DISTANCE: usize = 1024;
const MOST_PROBES: usize = 16;

/// The length of the ASCII that some bytes start with.
pub fn ascii_length(bytes: &[u8]) -> usize {
    let blocks = 16 * bytes.as_chunks::<16>().0.iter().take_while(|block| block.is_ascii()).count();
    blocks + bytes[blocks..].iter().take_while(|byte| byte.is_ascii()).count()
}

/// The lines of a text, with their ends.
pub fn lines(mut text: &[u8]) -> impl Iterator<Item = &[u8]> + Clone {
    core::iter::from_fn(move || {
        let length = memchr(b'\n', text).map_or(text.len(), |end| end + 1);
        text.split_off(..length).filter(|line| !line.is_empty())
    })
}

/// Some of a sample. It starts at a character in any charset that extends ASCII.
pub struct Piece {
    bytes: ArrayVec<u8, LONGEST_PIECE>,
    is_cut: bool,
}

impl Piece {
    pub fn text(&self) -> Text<'_> {
        Text { bytes: &self.bytes, is_cut: self.is_cut }
    }
}

/// Gives out a text's sample, in pieces.
pub struct Sampler<'a> {
    rest: &'a [u8],
    is_cut: bool,
}

impl<'a> Sampler<'a> {
    pub fn new(text: Text<'a>) -> Sampler<'a> {
        Sampler { rest: text.bytes, is_cut: text.is_cut }
    }

    /// The next piece. It has about this size, but goes on to the end of a character if it can find one.
    pub fn piece(&mut self, size: usize) -> Option<Piece> {
        let mut piece = self.take(size);
        // No byte below `0` is part of a multibyte character, and neither is the one after two of ASCII.
        let ends_well = piece.bytes.last().is_none_or(|&last| last < b'0')
            || piece.bytes.last_chunk::<3>().is_some_and(|last| last.is_ascii());
        if !ends_well {
            let (more, rest) =
                self.rest.split_at(self.rest.iter().position(|&byte| byte < b'0').unwrap_or(self.rest.len()));
            let taken = more.len().min(piece.bytes.remaining_capacity());
            piece.bytes.extend(more[..taken].iter().copied());
            (piece.is_cut, self.rest) = (taken < more.len() || self.is_cut && rest.is_empty(), rest);
        }
        Some(piece).filter(|piece| !piece.bytes.is_empty())
    }

    fn take(&mut self, size: usize) -> Piece {
        let mut bytes = ArrayVec::new();
        // Only the middle of a run of ASCII is left out, and that is inside no character.
        while bytes.len() < size && !self.rest.is_empty() {
            let (run, room) = (ascii_length(self.rest), size - bytes.len());
            if run > 2 * CONTEXT || run == self.rest.len() {
                let kept = if bytes.is_empty() { 0 } else { run.min(CONTEXT).min(room) };
                bytes.extend(self.rest[..kept].iter().copied());
                self.rest = &self.rest[if run == self.rest.len() { run } else { run - CONTEXT }..];
            } else {
                let eight_bit = self.rest[run..].iter().take(room).take_while(|byte| !byte.is_ascii()).count();
                let (taken, rest) = self.rest.split_at((run + eight_bit).min(room));
                bytes.extend(taken.iter().copied());
                self.rest = rest;
            }
        }
        Piece { bytes, is_cut: self.is_cut || !self.rest.is_empty() }
    }
}

/// Whether the first few 8-bit bytes read as ordinary text in this charset, which serves this region. It is quick.
pub fn starts_well(text: Text, charset: Charset, region: Option<Region>) -> bool {
    let meter = |text| Sampler::new(text).take(PROBE).text().read(charset, region, Cost::MAX).meter;
    // In an alphabet, a misreading may spoil only one letter, and it shows against the ASCII around that.
    if charset.is_single_byte() {
        return !meter(text).is_suspicious();
    }
    // In a multibyte charset it spoils many characters, so one rare ideograph is no cause for a contest.
    meter(Text { bytes: &text.bytes[ascii_length(text.bytes)..], ..text }).is_ordinary()
}

/// The same for its first 8-bit line, its last, where a footer would be, and a few between.
pub fn reads_well(text: Text, charset: Charset) -> bool {
    let (bytes, region) = (text.bytes, region(charset));
    let line_start = |at: usize| memrchr(b'\n', &bytes[..at]).map_or(0, |end| end + 1);
    let Some(last) = bytes.iter().rposition(|byte| !byte.is_ascii()).map(line_start) else { return true };
    let (mut at, distance) = (0, PROBE_DISTANCE.max(last / MOST_PROBES));
    loop {
        at += ascii_length(&bytes[at..]).saturating_sub(CONTEXT);
        if !starts_well(Text { bytes: &bytes[at..], ..text }.head(PROBE_DISTANCE), charset, region) {
            return false;
        }
        if at >= last {
            return true;
        }
        let next = (at + distance).min(last);
        at = memchr(b'\n', &bytes[next..last]).map_or(last, |end| next + end + 1);
    }
}
