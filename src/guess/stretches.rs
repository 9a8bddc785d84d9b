//! Splits a text that changes charset between lines.
//!
//! A line of UTF-8 or of ISO 2022 shows what it is. The other 8-bit lines are legacy lines. Each is read in the
//! charset of the legacy line before it, unless another reading is overwhelmingly likelier, as with a label.

use super::charsets::{Region, are_kin, region};
use super::claims::{Claims, is_utf8_by_chance, label_bonus};
use super::contest::{Bonus, Contest, Winner};
use super::meter::{Cost, bits};
use super::reading::Text;
use super::sample::{lines, starts_well};
use super::{Guess, judge, look_up, signs};
use crate::Charset;
use crate::codec::{ESC, SO};
use core::iter::FusedIterator;
use core::ops::Range;

/// The charset of the legacy line before counts for this much more than a label, as a file has many lines to err on.
const MANY_LINES: Cost = bits(6);
/// What it counts for instead if it was itself in doubt.
const SAME_AS_DOUBTFUL: Bonus = Bonus::of(20);
/// For the charset before that one. A log may alternate between two.
const SAME_AS_EARLIER: Bonus = Bonus::of(20);
/// How many bytes of the next lines may speak for a line that is too short to speak for itself.
const LOOK_AHEAD: usize = 512;

/// Some lines of a text that are all in one charset.
#[derive(Clone, PartialEq, Eq, Debug)]
#[non_exhaustive]
pub struct Stretch {
    /// Where its bytes are in the text.
    pub range: Range<usize>,
    /// Their charset. Read them with a fresh lenient converter.
    pub guess: Guess,
}

/// The iterator that [`stretches`] returns.
#[derive(Clone, Debug)]
pub struct Stretches<'a> {
    text: &'a [u8],
    /// Where the next stretch starts.
    at: usize,
    plan: Plan,
}

#[derive(Clone, Debug)]
enum Plan {
    Whole(Guess),
    ByLines(Lines),
}

/// Splits a text into stretches that each have one charset, as mail with a list's footer needs, and logs do.
///
/// The stretches cover the text, and part only between lines. An empty text has none. Binary data, UTF-16 and
/// UTF-32 are one stretch. The label counts as it does for [`guess`](super::guess()). This never allocates, and its
/// time is linear in the text.
///
/// ```
/// let text = b"\x1b$B2q5D\x1b(B\n\xe6\xa1\x88\xe5\x86\x85\n";
/// let names: Vec<_> = mojiconv::mail::stretches(None, text).map(|it| it.guess.charset.name()).collect();
/// assert_eq!(names, ["ISO-2022-JP", "UTF-8"]);
/// ```
pub fn stretches<'a>(label: Option<&str>, text: &'a [u8]) -> Stretches<'a> {
    stretches_under(look_up(label), text)
}

/// The same, for a label that has been looked up.
pub(crate) fn stretches_under(label: Option<Charset>, text: &[u8]) -> Stretches<'_> {
    Stretches { text, at: 0, plan: plan(label, text) }
}

fn plan(label: Option<Charset>, text: &[u8]) -> Plan {
    let verdict = judge(label, None, text);
    let (whole, charset) = (verdict.guess, verdict.guess.charset);
    let has_own_signs = charset == Charset::UTF_8 || charset == Charset::ASCII || charset.scheme().profile().is_some();
    if verdict.is_settled && has_own_signs || whole.is_binary || !charset.extends_ascii() {
        return Plan::Whole(whole);
    }
    let is_all_legacy = !has_own_signs && !has_signs(text);
    if verdict.is_settled && is_all_legacy {
        return Plan::Whole(whole);
    }
    let claims = Claims::new(label, None, Text::whole(text));
    let legacy =
        if is_all_legacy { Some(Choice { charset, is_clear: whole.is_sure }) } else { first_legacy(claims, text) };
    if verdict.is_settled && legacy.is_none() {
        return Plan::Whole(whole);
    }
    let region = legacy.and_then(|legacy| region(legacy.charset));
    Plan::ByLines(Lines {
        claims,
        legacy,
        is_first: true,
        region,
        earlier: None,
        escaped: None,
        looked_ahead: 0,
        pending: None,
    })
}

/// Whether some line shows its own charset.
fn has_signs(text: &[u8]) -> bool {
    lines(text).any(|line| matches!(Sign::of(line), Sign::Utf8 | Sign::Escaped))
}

/// Among such lines, one odd byte is damage, which must stay an error, unless it makes good sense as Latin-1.
fn suspect_damage(contest: &mut Contest) {
    contest.favour(Charset::UTF_8, Bonus::of(22));
    contest.favour_region(Region::Western, bits(6));
}

/// The charset that the legacy lines are in, or the first of them.
fn first_legacy(claims: Claims, text: &[u8]) -> Option<Choice> {
    let legacy = || lines(text).filter(|line| Sign::of(line) == Sign::Legacy).map(Text::whole);
    legacy().next()?;
    let is_valid =
        |&label: &Charset| label.scheme().profile().is_none() && legacy().all(|line| line.is_leniently(label));
    let valid = claims.label.filter(|label| label.extends_ascii()).filter(is_valid);
    let mut contest = claims.contest(valid);
    if has_signs(text) {
        suspect_damage(&mut contest);
    }
    for line in legacy() {
        contest.weigh_sample(line);
        if contest.is_over() {
            break;
        }
    }
    let winner = contest.winner();
    Some(match valid {
        Some(charset) if winner.is_garbage || winner.charset == charset => Choice { charset, is_clear: true },
        _ => Choice::of(winner),
    })
}

/// What a line shows of its charset with no statistics.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Sign {
    /// It is 7-bit, and fits into any stretch.
    Plain,
    /// It has a designation of ISO 2022, and is not UTF-8 beyond ASCII.
    Escaped,
    Utf8,
    Legacy,
}

impl Sign {
    fn of(line: &[u8]) -> Sign {
        let is_ascii = line.is_ascii();
        match () {
            _ if !is_ascii && signs::is_utf8(Text::whole(line)) => Sign::Utf8,
            _ if memchr::memchr(ESC, line).is_some() && signs::iso2022(line).is_some() => Sign::Escaped,
            _ if is_ascii => Sign::Plain,
            _ => Sign::Legacy,
        }
    }
}

#[derive(Clone, Copy, Debug)]
struct Choice {
    charset: Charset,
    /// Whether it is right, if the text is valid in it.
    is_clear: bool,
}

impl Choice {
    fn clear(charset: Charset) -> Choice {
        Choice { charset, is_clear: true }
    }

    fn of(winner: Winner) -> Choice {
        Choice { charset: winner.charset, is_clear: winner.is_clear }
    }
}

/// What the lines so far were in.
#[derive(Clone, Debug)]
struct Lines {
    claims: Claims,
    /// The charset of the last legacy line, its region, and the charset before that.
    legacy: Option<Choice>,
    region: Option<Region>,
    earlier: Option<Charset>,
    /// Whether no legacy line has been read yet, so that `legacy` is only the guess for the whole text.
    is_first: bool,
    escaped: Option<Charset>,
    /// Where the last look ahead ended. No byte is in two, which keeps the time linear.
    looked_ahead: usize,
    /// The choice for the line that ended the last stretch.
    pending: Option<Choice>,
}

impl Lines {
    /// The charset of a line, or `None` if it fits any.
    fn choose(&mut self, text: &[u8], line: Range<usize>) -> Option<Choice> {
        let bytes = &text[line.clone()];
        match Sign::of(bytes) {
            // ISO-2022-KR designates once, and its later lines only shift.
            Sign::Plain => self.escaped.filter(|_| memchr::memchr(SO, bytes).is_some()).map(Choice::clear),
            Sign::Escaped => {
                self.escaped = self.claims.escaped(bytes);
                self.escaped.map(Choice::clear)
            }
            Sign::Utf8 => {
                let is_by_chance = |it: &Choice| is_utf8_by_chance(Text::whole(bytes), it.charset);
                let utf8 = Choice { charset: Charset::UTF_8, is_clear: signs::iso2022(bytes).is_none() };
                Some(self.legacy.filter(is_by_chance).unwrap_or(utf8))
            }
            Sign::Legacy => {
                let mut before = self.legacy?;
                // Later lines in another charset may have swayed that guess.
                if core::mem::take(&mut self.is_first) && self.claims.label != Some(before.charset) {
                    before.is_clear = false;
                }
                if let Some(other) = self.overrule(before, text, line) {
                    (self.legacy, self.region, self.earlier) =
                        (Some(other), region(other.charset), Some(before.charset));
                }
                self.legacy
            }
        }
    }

    /// The charset of a legacy line, if it is not that of the one before.
    fn overrule(&mut self, before: Choice, text: &[u8], range: Range<usize>) -> Option<Choice> {
        let line = Text::whole(&text[range.clone()]);
        if starts_well(line, before.charset, self.region) && before.charset != Charset::UTF_8 {
            return None;
        }
        let mut contest = self.claims.contest(None);
        self.earlier.into_iter().for_each(|earlier| contest.favour(earlier, SAME_AS_EARLIER));
        let Bonus { once, each_byte } = label_bonus(before.charset);
        match before {
            Choice { charset: Charset::UTF_8, .. } => suspect_damage(&mut contest),
            Choice { charset, is_clear: true } => contest.favour(charset, Bonus { once: once + MANY_LINES, each_byte }),
            Choice { charset, is_clear: false } => contest.favour(charset, SAME_AS_DOUBTFUL),
        }
        contest.weigh_sample(line);
        let is_other = |winner: &Winner| !are_kin(winner.charset, before.charset) && !winner.is_garbage;
        if !is_other(&contest.winner()) && !contest.is_over() && range.end >= self.looked_ahead {
            let ahead = Text::whole(&text[range.end..]).head(LOOK_AHEAD);
            self.looked_ahead = range.end + ahead.bytes.len();
            let whole_lines = lines(ahead.bytes).filter(|line| !ahead.is_cut || line.ends_with(b"\n"));
            whole_lines
                .filter(|line| Sign::of(line) == Sign::Legacy)
                .for_each(|line| contest.weigh_sample(Text::whole(line)));
        }
        // The line itself must be valid in the new charset, and the better for it.
        let cost = |charset| line.head(LOOK_AHEAD).cost(charset);
        let is_better = |winner: &Winner| {
            (winner.charset == Charset::UTF_8 || line.is_leniently(winner.charset))
                && (line.bytes.len() > LOOK_AHEAD || cost(winner.charset) < cost(before.charset))
        };
        Some(contest.winner()).filter(is_other).filter(is_better).map(Choice::of)
    }

    /// The stretch that starts here.
    fn stretch(&mut self, text: &[u8], start: usize) -> Stretch {
        let (mut choice, mut end) = (self.pending.take(), start);
        for line in lines(&text[start..]) {
            let is_chosen = end == start && choice.is_some();
            match (choice, if is_chosen { None } else { self.choose(text, end..end + line.len()) }) {
                (Some(so_far), Some(next)) if !are_kin(so_far.charset, next.charset) => {
                    self.pending = Some(next);
                    break;
                }
                (Some(so_far), Some(next)) => {
                    choice = Some(Choice { is_clear: so_far.is_clear && next.is_clear, ..so_far })
                }
                (_, next) => choice = choice.or(next),
            }
            end += line.len();
        }
        let own = Text::whole(&text[start..end]);
        let Choice { charset, is_clear } = choice.unwrap_or(Choice::clear(Charset::ASCII));
        let guess = own.settle(self.claims.name_for(charset, own.bytes));
        Stretch { range: start..end, guess: guess.sure_if(is_clear) }
    }
}

impl Iterator for Stretches<'_> {
    type Item = Stretch;

    fn next(&mut self) -> Option<Stretch> {
        let stretch = match &mut self.plan {
            _ if self.at == self.text.len() => return None,
            Plan::Whole(guess) => Stretch { range: 0..self.text.len(), guess: *guess },
            Plan::ByLines(lines) => lines.stretch(self.text, self.at),
        };
        self.at = stretch.range.end;
        Some(stretch)
    }
}

impl FusedIterator for Stretches<'_> {}
