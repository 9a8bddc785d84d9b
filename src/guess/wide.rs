//! Tells apart what is not made of bytes of text: UTF-16 and UTF-32 with no mark, and binary data.

use super::Guess;
use super::charsets::named;
use super::contest::{Bonus, Contest};
use super::meter::{Cost, bits};
use super::reading::Text;
use super::sample::ascii_length;
use crate::Charset;
use crate::codec::{ESC, SI, SO};

/// Each with the size of its unit, and its prior in bits.
const CANDIDATES: [(&str, usize, i64); 4] =
    [("UTF-16LE", 2, 12), ("UTF-16BE", 2, 13), ("UTF-32LE", 4, 14), ("UTF-32BE", 4, 14)];
const BINARY_PRIOR: Cost = bits(12);
/// Binary data has a control in at most this many bytes. Random bytes have one in ten.
const SPARSEST_CONTROLS: usize = 256;
/// How many bytes are weighed, and how many of them may come before the first odd one.
const SAMPLE: usize = 512;
const LEAD_IN: usize = 64;

/// Whether it is a control that neither text nor a terminal has a use for.
#[inline]
fn is_control(byte: u8) -> bool {
    (byte < 0x07) | matches!(byte, SO..b' ') & (byte != ESC)
}

/// It does not stop early, which lets the compiler use vectors.
pub fn has_controls(bytes: &[u8]) -> bool {
    bytes.iter().fold(false, |found, &byte| found | is_control(byte))
}

fn first_control(bytes: &[u8]) -> Option<usize> {
    let block = 256 * bytes.chunks(256).position(has_controls)?;
    Some(block + bytes[block..].iter().position(|&byte| is_control(byte))?)
}

/// Whether there are controls enough for binary data. Text may be padded with NULs, or end in DOS's mark,
/// and ISO 2022 has shifts.
fn may_be_binary(bytes: &[u8]) -> bool {
    let end = bytes.iter().rposition(|byte| !b"\0\x1A".contains(byte)).map_or(bytes.len(), |last| last + 1);
    let needed = 2.max(end / SPARSEST_CONTROLS);
    bytes[..end].iter().filter(|&&byte| is_control(byte) && byte != SO && byte != SI).take(needed).count() == needed
}

/// Binary data is a reading too, in which any byte is as likely as another but for zeros and repeats.
fn cost_as_binary(bytes: &[u8]) -> Cost {
    let cost = |pair: &[u8]| match *pair {
        [0, 0] => bits(2),
        [_, 0] => bits(4),
        [before, byte] if before == byte => bits(5),
        _ => bits(8),
    };
    BINARY_PRIOR + bits(8) + bytes.windows(2).map(cost).sum::<Cost>()
}

/// Weighs the best guess among the charsets that extend ASCII against the others, of which one may be the label.
pub fn reconsider(narrow: Guess, bonus: Bonus, label: Option<(Charset, Bonus)>, text: Text) -> Guess {
    let odd = first_control(text.bytes).or_else(|| Some(ascii_length(text.bytes)).filter(|&at| at < text.bytes.len()));
    // A label's reading may depend on a byte-order mark at the start.
    let start = if label.is_some() { 0 } else { odd.unwrap_or(0).saturating_sub(LEAD_IN) / 4 * 4 };
    let sample = Text { bytes: &text.bytes[start..], ..text }.head(SAMPLE);

    let mut contest = Contest::empty();
    for (name, unit, prior) in CANDIDATES {
        // An odd length says as much as a bad character does.
        let misfit = if text.is_cut || text.bytes.len().is_multiple_of(unit) { 0 } else { 20 };
        named(name).into_iter().for_each(|charset| contest.enter(charset, None, bits(prior + misfit)));
    }
    contest.favour(narrow.charset, bonus);
    label.into_iter().for_each(|(label, bonus)| contest.favour(label, bonus));
    contest.weigh(sample);

    let winner = contest.winner();
    if cost_as_binary(sample.bytes) < winner.cost + bonus.once && may_be_binary(text.bytes) {
        return Guess { is_binary: true, ..Guess::unsure(narrow.charset) };
    }
    match label {
        Some((label, _)) if winner.charset == label => text.settle(label),
        _ if winner.charset == narrow.charset || winner.is_garbage => narrow,
        _ => text.settle(winner.charset).sure_if(winner.is_clear),
    }
}
