//! Chooses which parts of a line to take from a rereading, since a garbled word may stand in a sound line.
//!
//! This is Viterbi's algorithm over the segments, with two states: the last segment was kept, or it was replaced.
//! Moving from one to the other has a price.

use super::reread::{Change, Rereading, Segment};
use super::{Fallible, append, measure};

use crate::guess::meter::{Cost, Meter, bits};
use alloc::string::String;

/// What a move costs between words, and inside one.
const BETWEEN_WORDS: Cost = bits(3);
const INSIDE_WORD: Cost = bits(10);
/// What a line pays for having lost anything.
const LOSSY: Cost = bits(8);
const KEPT: usize = 0;
const REPLACED: usize = 1;

pub struct Spliced {
    pub text: String,
    pub is_whole: bool,
    pub meter: Meter,
    /// What it pays besides.
    pub prior: Cost,
}

/// What a repair must gain to be believed. One character that is odd in every language we know may be cheaper as
/// some other, and if it recurs then that saving does too, though it is no more of a sign.
#[derive(Clone, Copy)]
pub enum Needs {
    /// For UTF-8 that was read as single bytes, whose shape says enough.
    AnyCharacter,
    /// For UTF-8 that was read as pairs: two letters, or one character that touches a letter of ASCII.
    PartOfWord,
    TwoLetters,
}

/// What a path has gained so far.
#[derive(Clone, Copy, Default)]
struct Gain {
    has_any: bool,
    first_letter: Option<char>,
    has_other_letter: bool,
    touches_word: bool,
    /// What the path ends with.
    ends_in_gain: bool,
    ends_in_ascii_letter: bool,
}

impl Gain {
    fn note(&mut self, change: Change, text: &str) {
        let (is_gain, is_letter) =
            (matches!(change, Change::Mended | Change::Salvaged), |c: char| c.is_ascii_alphabetic());
        self.touches_word |= is_gain && self.ends_in_ascii_letter || self.ends_in_gain && text.starts_with(is_letter);
        (self.ends_in_gain, self.ends_in_ascii_letter) = (is_gain, text.ends_with(is_letter));
        self.has_any |= is_gain;
        if is_gain && !self.has_other_letter {
            let mut letters = text.chars().filter(|c| !c.is_ascii() && c.is_alphabetic());
            self.has_other_letter = letters.any(|letter| *self.first_letter.get_or_insert(letter) != letter);
        }
    }

    fn meets(self, needs: Needs) -> bool {
        match needs {
            Needs::AnyCharacter => self.has_any,
            Needs::PartOfWord => self.has_other_letter || self.touches_word,
            Needs::TwoLetters => self.has_other_letter,
        }
    }
}

/// The best way to reach one state.
#[derive(Clone)]
struct Path {
    meter: Meter,
    prior: Cost,
    is_whole: bool,
    gain: Gain,
}

impl Path {
    fn total(&self) -> Cost {
        self.meter.cost() + self.prior
    }

    fn replace(&mut self, segment: &Segment, text: &str) {
        measure(&mut self.meter, text);
        self.prior += segment.penalty;
        self.gain.note(segment.change, text);
        if matches!(segment.change, Change::Salvaged | Change::Lost) && core::mem::take(&mut self.is_whole) {
            self.prior += LOSSY;
        }
    }
}

/// Each segment with its text in the line, and in the rereading.
fn parts<'a>(line: &'a str, rereading: &'a mut Rereading) -> impl Iterator<Item = (&'a mut Segment, &'a str, &'a str)> {
    let (text, mut starts) = (&rereading.text, (0, 0));
    rereading.segments.iter_mut().map(move |segment| {
        let (in_line, in_text) = core::mem::replace(&mut starts, (segment.line_end, segment.text_end));
        (segment, &line[in_line..starts.0], &text[in_text..starts.1])
    })
}

/// The cheapest mixture that gains enough, if it costs less than the limit. With `is_wanted`, all of the
/// rereading if none does.
pub fn cheapest(
    line: &str,
    rereading: &mut Rereading,
    needs: Needs,
    limit: Cost,
    is_wanted: bool,
) -> Fallible<Option<Spliced>> {
    let start = Path { meter: Meter::new(), prior: 0, is_whole: true, gain: Gain::default() };
    // A path pays for its language at its first word, and so may lose at first. So the likeliest is followed by itself.
    let mut all = start.clone();
    let is_within = parts(line, rereading).all(|(segment, _, new)| {
        all.replace(segment, new);
        is_wanted || all.total() < limit
    });
    let is_within = is_within && all.gain.meets(needs);
    let limit = if is_within { limit.min(all.total()) } else { limit };
    if let Some((path, state)) = search(line, rereading, start, needs, limit) {
        return assemble(line, rereading, path, state).map(Some);
    }
    rereading.segments.iter_mut().for_each(|segment| segment.switches = [false; 2]);
    is_within.then(|| assemble(line, rereading, all, REPLACED)).transpose()
}

/// The best path and its last state. Each segment is left saying, for each state, whether its path moved there.
fn search(line: &str, rereading: &mut Rereading, start: Path, needs: Needs, limit: Cost) -> Option<(Path, usize)> {
    let (mut paths, mut price) = ([start.clone(), start], 0);
    for (segment, old, new) in parts(line, rereading) {
        if segment.change == Change::None {
            paths.iter_mut().for_each(|path| path.replace(segment, old));
            price = if old.bytes().all(|byte| byte.is_ascii_alphabetic()) { price } else { price.min(BETWEEN_WORDS) };
            continue;
        }
        let [kept, replaced] = paths.each_ref().map(Path::total);
        if kept.min(replaced) >= limit {
            return None;
        }
        segment.switches = [replaced + price < kept, kept + price < replaced];
        if let Some(state) = segment.switches.iter().position(|&switches| switches) {
            paths[state] = Path { prior: paths[1 - state].prior + price, ..paths[1 - state].clone() };
        }
        measure(&mut paths[KEPT].meter, old);
        paths[KEPT].gain.note(Change::None, old);
        paths[REPLACED].replace(segment, new);
        price = INSIDE_WORD;
    }
    let gainful =
        paths.into_iter().zip([KEPT, REPLACED]).filter(|(path, _)| path.gain.meets(needs) && path.total() < limit);
    gainful.min_by_key(|(path, _)| path.total())
}

fn assemble(line: &str, rereading: &mut Rereading, path: Path, mut state: usize) -> Fallible<Spliced> {
    // Walking back turns each segment's record into whether it is replaced.
    for segment in rereading.segments.iter_mut().rev() {
        let has_moved = segment.switches[state];
        segment.switches[REPLACED] = state == REPLACED;
        state ^= usize::from(has_moved);
    }
    let (mut text, mut is_after_loss) = (String::new(), false);
    for (segment, old, new) in parts(line, rereading) {
        let is_replaced = segment.switches[REPLACED];
        let has_loss = is_replaced && matches!(segment.change, Change::Salvaged | Change::Lost);
        // One U+FFFD stands for all that is gone from one place.
        for part in if is_replaced { new } else { old }.split_inclusive(char::REPLACEMENT_CHARACTER) {
            if !(is_after_loss && has_loss && part == "\u{fffd}") {
                append(&mut text, part)?;
            }
            is_after_loss = has_loss && part.ends_with(char::REPLACEMENT_CHARACTER);
        }
    }
    Ok(Spliced { text, is_whole: path.is_whole, meter: path.meter, prior: path.prior })
}
