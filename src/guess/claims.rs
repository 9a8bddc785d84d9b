//! What is said of a text's charset, and how much that counts against what its bytes show.

use super::charsets::{are_kin, named, prior, region, usual_name};
use super::contest::{Bonus, Contest, Winner};
use super::meter::{Cost, bits};
use super::reading::Text;
use super::{Guess, sample, signs, wide};
use crate::Charset;
use crate::codec::Scheme;

/// For a label that the text is not valid under, for a declaration beside a valid label, and for a hint.
const HINT: Bonus = Bonus::of(13);
/// For the other charsets of a label's region.
const REGION: Cost = bits(9);
/// Legacy text is seldom well-formed UTF-8 by chance, so against that a label or a hint counts for little.
const AGAINST_UTF_8: Bonus = Bonus::of(9);
const SINGLE_BYTE_AGAINST_UTF_8: Bonus = Bonus::of(6);
/// A text that reads well is searched this far for the controls of binary data and UTF-16.
const HEAD: usize = 512;

#[derive(Clone, Copy, Debug)]
pub struct Claims {
    /// The caller's label, or else the document's own.
    pub label: Option<Charset>,
    /// The document's own label, if the caller has one too.
    declared: Option<Charset>,
    /// The charset of some text nearby.
    hint: Option<Charset>,
}

pub struct Verdict {
    pub guess: Guess,
    /// Whether nothing suggests that some of the lines are in another legacy charset.
    pub is_settled: bool,
}

impl Verdict {
    fn settled(guess: Guess) -> Verdict {
        Verdict { guess, is_settled: guess.is_sure }
    }
}

/// Whether well-formed UTF-8 is likelier to be a rival's text.
pub fn is_utf8_by_chance(text: Text, rival: Charset) -> bool {
    if rival == Charset::UTF_8 || !rival.extends_ascii() || rival.scheme().profile().is_some() {
        return false;
    }
    let mut contest = Contest::empty();
    contest.enter(Charset::UTF_8, None, 0);
    contest.favour(rival, if rival.is_single_byte() { SINGLE_BYTE_AGAINST_UTF_8 } else { AGAINST_UTF_8 });
    contest.weigh_sample(text);
    let winner = contest.winner();
    winner.charset == rival && !winner.is_garbage && text.is_strictly(rival)
}

/// Whether what looks like a byte-order mark is two letters under the label, as FF FE is in Cyrillic.
fn is_mark_by_chance(text: Text, marked: Guess, label: Charset) -> bool {
    let head = text.head(HEAD);
    let is_likelier = || marked.charset != Charset::UTF_8 && head.cost(label) < head.cost(marked.charset);
    (!marked.is_sure || is_likelier()) && text.is_strictly(label)
}

/// For a label that the text is valid under. Wrong labels are programs' defaults, so a rare one counts for more, and
/// most of all one whose languages have no model.
pub fn label_bonus(label: Charset) -> Bonus {
    let rarity = (prior(label) - bits(2)).max(0);
    Bonus { once: bits(30) + rarity, each_byte: bits(1) + rarity * 2 / 3 }
}

impl Claims {
    pub fn new(label: Option<Charset>, hint: Option<Charset>, text: Text) -> Claims {
        // Another dialect's version of a charset has the same name.
        let usable = |charset: Option<Charset>| named(charset?.for_reading().name());
        let (label, declared) = (usable(label), signs::declared(text));
        Claims { label: label.or(declared), declared: label.and(declared), hint: usable(hint) }
    }

    pub fn judge(self, text: Text) -> Verdict {
        if let Some(marked) = signs::byte_order_mark(text.bytes).map(|marked| text.settle(marked))
            && !self.label.is_some_and(|label| is_mark_by_chance(text, marked, label))
        {
            return Verdict::settled(marked);
        }
        if let Some(label) = self.label.filter(|label| matches!(label.scheme(), Scheme::Units(_))) {
            let narrow = Claims { label: self.declared, declared: None, ..self }.judge_narrow(text).guess;
            return Verdict::settled(wide::reconsider(narrow, Bonus::NONE, Some((label, label_bonus(label))), text));
        }
        let verdict @ Verdict { guess, is_settled } = self.judge_narrow(text);
        let is_labelled = self.label.is_some_and(|label| are_kin(label, guess.charset));
        // ISO 2022's shifts are controls, and EBCDIC's line end is one.
        let is_explained =
            || guess.charset.scheme().profile().is_some() || is_labelled && !guess.charset.extends_ascii();
        let has_controls = wide::has_controls(if is_settled { text.head(HEAD).bytes } else { text.bytes });
        if guess.is_sure && (!has_controls || is_explained()) {
            return verdict;
        }
        let wide = wide::reconsider(guess, if is_labelled { HINT } else { Bonus::NONE }, None, text);
        if wide == guess { verdict } else { Verdict::settled(wide) }
    }

    /// Leaves UTF-16, UTF-32 and binary data aside.
    fn judge_narrow(self, text: Text) -> Verdict {
        if text.bytes.is_ascii() {
            return Verdict::settled(self.judge_seven_bit(text));
        }
        let escaped = self.escaped(text.bytes);
        if signs::is_utf8(text) {
            let rival = self.label.or(self.hint).filter(|&rival| is_utf8_by_chance(text, rival));
            let guess = rival.map_or(Guess::sure(Charset::UTF_8), |rival| text.settle(rival));
            // Read as UTF-8, the escapes would stay in the text.
            return Verdict::settled(guess.sure_if(escaped.is_none()));
        }
        match escaped {
            Some(escaped) => Verdict { guess: text.settle(escaped), is_settled: false },
            None => self.judge_legacy(text),
        }
    }

    /// The variant of ISO 2022 whose designations the text has.
    pub fn escaped(self, bytes: &[u8]) -> Option<Charset> {
        let family = signs::iso2022(bytes)?;
        Some(self.label.filter(|label| label.name().starts_with(family.name())).unwrap_or(family))
    }

    fn judge_seven_bit(self, text: Text) -> Guess {
        // Under a label of ISO 2022, only validity says whether the escapes are another variant's.
        let is_escaped = |label: &Charset| label.scheme().profile().is_some();
        if let Some(label) = self.label.filter(is_escaped).filter(|&label| text.is_strictly(label)) {
            return Guess::sure(label);
        }
        if let Some(family) = signs::iso2022(text.bytes) {
            let mut guesses = self.escaped(text.bytes).into_iter().chain([family]).map(|charset| text.settle(charset));
            let first = guesses.next().unwrap_or(Guess::unsure(family));
            return if first.is_sure { first } else { guesses.find(|guess| guess.is_sure).unwrap_or(first) };
        }
        match self.label.map(|label| text.settle(label)) {
            Some(guess) if guess.is_sure => guess,
            // Such text is ASCII whatever it holds, so ASCII would hide the damage.
            Some(guess) if !guess.charset.extends_ascii() && !signs::is_plain_ascii(text.bytes) => guess,
            _ => Guess::sure(Charset::ASCII),
        }
    }

    /// For 8-bit text that is not UTF-8.
    fn judge_legacy(self, text: Text) -> Verdict {
        // With no designation, 8-bit bytes under ISO 2022 are another charset's, though lenient reading takes some.
        let valid = |label: Option<Charset>| {
            let label = label.filter(|label| label.scheme().profile().is_none())?;
            Some((label, text.settle(label))).filter(|(_, guess)| guess.is_sure)
        };
        let valid = valid(self.label).or_else(|| valid(self.declared));
        if let Some((label, guess)) = valid
            && (!label.extends_ascii() || sample::reads_well(text, label))
        {
            return Verdict::settled(guess);
        }
        let mut contest = self.contest(valid.map(|(label, _)| label));
        contest.weigh_sample(text);
        let winner = contest.winner();
        let guess = match valid {
            Some((label, guess)) if winner.charset == label || winner.is_garbage => guess,
            Some((_, guess)) => {
                Some(self.announce(winner, text)).filter(|it| text.is_leniently(it.charset)).unwrap_or(guess)
            }
            None => self.announce(winner, text),
        };
        // A wrong label shows that the text is one sender's, so it is sampled as it would be under the right one.
        let is_mislabelled = valid.is_none() && self.label.is_some_and(|label| label != Charset::UTF_8);
        Verdict { guess, is_settled: is_mislabelled && guess.is_sure && sample::reads_well(text, guess.charset) }
    }

    fn announce(self, winner: Winner, text: Text) -> Guess {
        text.settle(self.name_for(winner.charset, text.bytes)).sure_if(winner.is_clear)
    }

    /// The name to give for a charset. One that was claimed keeps the name that it was claimed by.
    pub fn name_for(self, charset: Charset, bytes: &[u8]) -> Charset {
        let is_claimed = [self.label, self.declared, self.hint].contains(&Some(charset));
        if is_claimed { charset } else { usual_name(charset, bytes) }
    }

    /// A contest among all the charsets for 8-bit text. `valid` is a label that the text is valid under.
    pub fn contest(self, valid: Option<Charset>) -> Contest {
        let mut contest = Contest::open();
        if let Some(label) = valid {
            contest.favour(label, label_bonus(label));
        }
        let mut claimed = [self.label, self.declared, self.hint].into_iter().flatten();
        let has_eight_bits =
            |it: &Charset| *it != Charset::ASCII && it.extends_ascii() && it.scheme().profile().is_none();
        claimed.clone().filter(has_eight_bits).for_each(|charset| contest.favour(charset, HINT));
        if let Some(region) = claimed.find_map(region) {
            contest.favour_region(region, REGION);
        }
        contest
    }
}
