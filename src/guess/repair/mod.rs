//! Mends text that was once read in the wrong charset, and then saved as Unicode.
//!
//! The line is encoded back through each likely misreading ([`misread`]), and those bytes are decoded in each likely
//! charset ([`reread`]). Where the result costs less, it takes the place of the garbled part ([`splice`]). The cheapest
//! line that comes of this is kept if it wins by a wide margin, and may then be mended again.

mod escapes;
mod inventory;
mod misread;
mod reread;
mod splice;

use super::charsets::named;
use super::meter::{Cost, Meter, bits};
use super::sample::{CONTEXT, ascii_length};
use crate::{Cause, Charset, Error};
use alloc::collections::TryReserveError;
use alloc::string::String;
use alloc::vec::Vec;
use arrayvec::ArrayVec;
use core::fmt;
use misread::{MISREADERS, Unread};
use reread::Rereading;
use splice::Needs;

/// The charsets that garbled text may have been in: by our name and by the usual one, with a prior in bits.
const ORIGINALS: [(&str, &str, i64); 8] = [
    ("UTF-8", "UTF-8", 0),
    ("SHIFT_JIS", "Shift_JIS", 9),
    ("EUC-JP", "EUC-JP", 9),
    ("GBK", "GBK", 9),
    ("BIG5", "Big5", 10),
    ("EUC-KR", "EUC-KR", 10),
    ("CP1251", "CP1251", 9),
    ("KOI8-R", "KOI8-R", 10),
];
/// How much cheaper a mended line must be, priors and all.
const MARGIN: Cost = bits(10);
const MOST_STEPS: usize = 4;
/// In a line up to this long, every way to undo two misreadings is tried.
const SHORT_LINE: usize = 1024;

/// A line that [`repair`] mended.
#[derive(Clone, PartialEq, Eq, Debug)]
#[non_exhaustive]
pub struct Repaired {
    /// The line as it was written.
    pub text: String,
    /// False if U+FFFD stands in `text` for bytes that the misreading lost.
    pub is_whole: bool,
    /// What had happened to the line.
    pub misreading: Misreading,
}

/// What garbled a line. It prints as, say, "Shift_JIS read as CP1252". Several steps are joined by ", and".
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub struct Misreading([Option<Step>; MOST_STEPS + 1]);

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
enum Step {
    Read { original: &'static str, misread: &'static str },
    LostEscapes,
}

impl Misreading {
    const NONE: Misreading = Misreading([None; MOST_STEPS + 1]);

    fn then(mut self, step: Step) -> Misreading {
        self.0.iter_mut().filter(|slot| slot.is_none()).take(1).for_each(|slot| *slot = Some(step));
        self
    }
}

impl fmt::Display for Misreading {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        for (at, step) in self.0.iter().flatten().enumerate() {
            f.write_str(if at == 0 { "" } else { ", and " })?;
            match step {
                Step::Read { original, misread } => write!(f, "{original} read as {misread}")?,
                Step::LostEscapes => f.write_str("ISO-2022-JP read as ASCII")?,
            }
        }
        Ok(())
    }
}

/// Mends a line that was once read in the wrong charset, or returns `None` if it is sound.
///
/// The line may have its line end, and none is ever added or removed. Where the misreading lost bytes, U+FFFD
/// stands for them. The time is linear in the line's length.
///
/// ```
/// let repaired = mojiconv::mail::repair("縺薙ｓ縺ｫ縺｡")?.unwrap();
/// assert_eq!(repaired.text, "こんにち");
/// assert_eq!(repaired.misreading.to_string(), "UTF-8 read as Shift_JIS");
/// assert_eq!(mojiconv::mail::repair("こんにちは")?, None);
/// # Ok::<(), mojiconv::Error>(())
/// ```
///
/// # Errors
/// Only [`Cause::OutOfMemory`].
pub fn repair(line: &str) -> Result<Option<Repaired>, Error> {
    let attempt = || {
        let Some(text) = escapes::restore(line)? else { return Ok(mend(line, 0)?.map(|it| (it.text, it.misreading))) };
        let (text, misreading) = mend(&text, 0)?.map_or((text, Misreading::NONE), |it| (it.text, it.misreading));
        Ok(Some((text, misreading.then(Step::LostEscapes))))
    };
    let mended = attempt().map_err(|_: TryReserveError| Error::plain(Cause::OutOfMemory))?;
    Ok(mended.map(|(text, misreading)| Repaired {
        is_whole: !text.contains(char::REPLACEMENT_CHARACTER),
        text,
        misreading,
    }))
}

/// Allocation must never abort, so all that grows goes through these.
type Fallible<T> = Result<T, TryReserveError>;

fn append(text: &mut String, more: &str) -> Fallible<()> {
    text.try_reserve(more.len()).map(|()| text.push_str(more))
}

fn push<T>(list: &mut Vec<T>, item: T) -> Fallible<()> {
    list.try_reserve(1).map(|()| list.push(item))
}

/// Adds some text to a meter, but for the middle of each long run of ASCII, which no misreading touches.
fn measure(meter: &mut Meter, mut text: &str) {
    while !text.is_empty() {
        let (ascii, rest) = text.split_at(ascii_length(text.as_bytes()));
        let (head, tail) = ascii.split_at(ascii.len().min(CONTEXT));
        let (other, rest) = rest.split_at(rest.bytes().position(|byte| byte.is_ascii()).unwrap_or(rest.len()));
        [head, &tail[tail.len().saturating_sub(CONTEXT)..], other].into_iter().for_each(|part| meter.push_str(part));
        text = rest;
    }
}

/// A line with one or more misreadings undone.
struct Mended {
    text: String,
    misreading: Misreading,
    /// What its text costs.
    cost: Cost,
    /// What it pays for the misreadings, and for what they lost.
    prior: Cost,
    /// Garbage that turns into well-formed UTF-8 was UTF-8, whatever it says. Other garbage must turn into text.
    is_credible: bool,
    /// Whether its last step gave well-formed UTF-8, which a list of characters hardly ever does.
    is_utf8: bool,
    is_lossy: bool,
}

impl Mended {
    fn total(&self) -> Cost {
        self.cost + self.prior
    }

    /// Mends it further, if that pays. What is left after a loss is too broken to be judged again.
    fn again(self, depth: usize) -> Fallible<Mended> {
        if self.is_lossy {
            return Ok(self);
        }
        let Some(earlier) = mend(&self.text, depth + 1)? else { return Ok(self) };
        let misreading = self.misreading.0.into_iter().flatten().fold(earlier.misreading, Misreading::then);
        Ok(Mended { misreading, prior: earlier.prior + self.prior, is_utf8: self.is_utf8, ..earlier })
    }
}

/// One way to undo one misreading.
struct Attempt {
    mended: Mended,
    is_suspicious: bool,
    /// Whether all of the line could be read again with nothing lost.
    is_clean: bool,
}

fn mend(line: &str, depth: usize) -> Fallible<Option<Mended>> {
    if line.is_ascii() || depth == MOST_STEPS {
        return Ok(None);
    }
    let mut sound = Meter::new();
    measure(&mut sound, line);
    if !sound.is_suspicious() {
        return Ok(None);
    }
    let tries_all = depth == 0 && sound.is_garbage() && line.len() <= SHORT_LINE;
    let mut attempts = attempts(line, sound.cost(), tries_all)?.into_iter();
    let Some(first) = attempts.next() else { return Ok(None) };

    // Text that was garbled twice is garbage still when one step is undone, so the cheapest first step may be wrong.
    let tries_all = tries_all && first.is_suspicious;
    let first_utf8 = first.is_clean && first.mended.is_utf8;
    let mut best =
        if first.mended.total() < sound.cost() || first_utf8 { first.mended.again(depth)? } else { first.mended };
    let mut has_tried_utf8 = first_utf8;
    for attempt in attempts.filter(|attempt| attempt.is_clean && attempt.is_suspicious) {
        if attempt.mended.is_utf8 && !core::mem::replace(&mut has_tried_utf8, true) || tries_all {
            let mended = attempt.mended.again(depth)?;
            best = if mended.total() < best.total() { mended } else { best };
        }
    }
    let is_list = || (best.is_lossy || !best.is_utf8) && inventory::cost(line) < best.total() + MARGIN;
    let wins = best.is_credible && best.total() + MARGIN <= sound.cost() && !is_list();
    Ok(wins.then_some(best))
}

/// The ways to undo one misreading that are worth a thought, the cheapest first.
fn attempts(line: &str, sound_cost: Cost, keeps_all: bool) -> Fallible<Vec<Attempt>> {
    let originals = ORIGINALS.into_iter().filter_map(|(name, usual, prior)| Some((named(name)?, usual, bits(prior))));
    let originals: ArrayVec<_, { ORIGINALS.len() }> = originals.collect();
    let (mut attempts, mut unread, mut rereading) = (Vec::<Attempt>::new(), Unread::default(), Rereading::default());
    for misreader in &MISREADERS {
        for &(charset, original, prior) in originals.iter().filter(|(_, original, _)| *original != misreader.name) {
            let is_utf8 = charset == Charset::UTF_8;
            if !unread.encode(line, misreader, is_utf8)? || !rereading.decode(&unread, line, charset)? {
                continue;
            }
            let prior = prior + bits(misreader.prior);
            let to_beat = attempts.first().map_or(sound_cost, |best| best.mended.total().min(sound_cost));
            let is_kept_anyway = rereading.is_clean() && (is_utf8 || keeps_all);
            let needs = match (is_utf8, unread.is_single_byte) {
                (true, true) => Needs::AnyCharacter,
                (true, false) => Needs::PartOfWord,
                (false, _) => Needs::TwoLetters,
            };
            let Some(spliced) = splice::cheapest(line, &mut rereading, needs, to_beat - prior, is_kept_anyway)? else {
                continue;
            };

            let step = Step::Read { original, misread: misreader.name_for(line) };
            let (text, misreading) = (spliced.text, Misreading::NONE.then(step));
            let is_exact = spliced.is_whole || unread.is_single_byte || is_utf8 && misreader.keeps_utf8_in_step();
            let is_credible = is_exact && (is_utf8 && spliced.is_whole || spliced.meter.is_ordinary());
            let mended = Mended {
                text,
                misreading,
                cost: spliced.meter.cost(),
                prior: prior + spliced.prior,
                is_credible,
                is_utf8,
                is_lossy: !spliced.is_whole,
            };
            let at = attempts.partition_point(|other| other.mended.total() <= mended.total());
            let (is_suspicious, is_clean) = (spliced.meter.is_suspicious(), rereading.is_clean());
            attempts.try_reserve(1)?;
            attempts.insert(at, Attempt { mended, is_suspicious, is_clean });
            if !keeps_all {
                let mut is_first = true;
                attempts.retain(|attempt| core::mem::take(&mut is_first) || attempt.is_clean && attempt.mended.is_utf8);
            }
        }
    }
    Ok(attempts)
}
