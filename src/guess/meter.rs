//! The one measure behind every decision: how many bits a text costs under the language models.
//!
//! A text is words and signs. A sign costs what its class does after the one before, and then what it does within its
//! class. A word costs what its letters do, each after the one before, in the cheapest language of its script. All the
//! languages of a script are followed at once, and the text may move to another between two words, at a price.

use super::charsets::Region;
use super::model::{self, CONTROL, EDGE, Form, Kind, LANGUAGE_COUNT, SPACE, WIDE};

/// In tenths of a bit.
pub type Cost = i64;

pub const fn bits(count: i64) -> Cost {
    10 * count
}

/// What a word pays for being in another language than the last of its script, besides that language's prior.
const OTHER_LANGUAGE: u16 = bits(9) as u16;
/// And for being in another script than the last word.
const OTHER_SCRIPT: Cost = bits(4);
/// A script with no model pays this in place of a prior, and something for each word's end.
const UNMODELLED_SCRIPT: Cost = bits(12);
const UNMODELLED_EDGE: Cost = bits(2);
const STRAY_MARK: Cost = bits(32);
/// What a language pays for being in another region's charset, as Japanese in GBK is.
const ABROAD: u16 = bits(6) as u16;
/// U+FFFD costs little, and leaves a word unbroken. Whoever writes it for bad bytes charges for those.
const LOST: Cost = bits(3);
/// The most that a sign or an East Asian character costs if it was also the last character beyond ASCII.
const AGAIN: Cost = bits(7);
/// A passage that costs this much more than usual may be misread. In a text that is otherwise cheap, it takes
/// twice as much.
const SUSPICIOUS: Cost = bits(11);
const NO_SCRIPT: u8 = u8::MAX;

/// The case of a word so far.
#[derive(Clone, Copy)]
enum Case {
    Unknown,
    Small,
    Capitalised,
    Capitals,
}

impl Case {
    /// The case after one more letter, and what that costs.
    fn then(self, is_capital: bool) -> (Case, Cost) {
        match (self, is_capital) {
            (Case::Unknown, false) => (Case::Small, 4),
            (Case::Unknown, true) => (Case::Capitalised, 20),
            (Case::Small, false) => (Case::Small, 0),
            (Case::Small, true) => (Case::Capitalised, 110),
            (Case::Capitalised, false) => (Case::Small, 1),
            (Case::Capitalised, true) => (Case::Capitals, 40),
            (Case::Capitals, false) => (Case::Small, 90),
            (Case::Capitals, true) => (Case::Capitals, 2),
        }
    }
}

/// How a text's cost compares with what is usual. It counts only characters beyond ASCII and those that follow
/// them, since source code and addresses are costly in any reading.
#[derive(Clone, Copy, Default)]
struct Surplus {
    total: Cost,
    count: i64,
    /// That of the worst passage that ends here, and of the worst anywhere.
    recent: Cost,
    worst: Cost,
}

/// Adds up the cost of a text, a character at a time.
#[derive(Clone)]
pub struct Meter {
    cost: Cost,
    /// How much more the text costs in each language than in the best of that script.
    behind: [u16; LANGUAGE_COUNT],
    class: u8,
    /// That of the last word, and of the last that had no model.
    script: u8,
    unmodelled: u8,
    /// The last letter's row, inside a word.
    letter: Option<u16>,
    case: Case,
    /// The last two characters, the later first, and for how long each has been the same as the one two before it.
    last: [u32; 2],
    echoes: u8,
    last_beyond_ascii: u32,
    surplus: Surplus,
}

impl Meter {
    pub fn new() -> Meter {
        Meter {
            cost: 0,
            behind: model::languages().each_ref().map(|language| language.prior.into()),
            class: SPACE,
            script: NO_SCRIPT,
            unmodelled: NO_SCRIPT,
            letter: None,
            case: Case::Unknown,
            last: [0; 2],
            echoes: 0,
            last_beyond_ascii: 0,
            surplus: Surplus::default(),
        }
    }

    /// A meter for text in one of this region's charsets.
    pub fn within(region: Option<Region>) -> Meter {
        let mut meter = Meter::new();
        for (behind, language) in meter.behind.iter_mut().zip(model::languages()) {
            *behind += if region.is_some() && language.home.is_some() && language.home != region { ABROAD } else { 0 };
        }
        meter
    }

    pub fn cost(&self) -> Cost {
        self.cost
    }

    /// Whether some passage is costly enough that another reading is worth a try.
    pub fn is_suspicious(&self) -> bool {
        self.surplus.worst > if self.surplus.total > 0 { SUSPICIOUS } else { 2 * SUSPICIOUS }
    }

    /// Whether the text as a whole costs about what sound text does.
    pub fn is_ordinary(&self) -> bool {
        self.surplus.total <= bits(14) + 15 * self.surplus.count
    }

    /// Whether the text as a whole is too costly to be in any language that we know.
    pub fn is_garbage(&self) -> bool {
        self.surplus.total > bits(24) + 25 * self.surplus.count
    }

    /// Adds a cost that the characters do not show, such as that of a bad byte.
    pub fn charge(&mut self, cost: Cost) {
        self.cost += cost;
        self.note_surplus(cost);
    }

    pub fn push_str(&mut self, text: &str) {
        text.chars().for_each(|c| self.push(c.into()));
    }

    pub fn push(&mut self, scalar: u32) {
        if scalar == char::REPLACEMENT_CHARACTER.into() {
            self.cost += LOST;
            return;
        }
        let kind = model::kind(scalar);
        let mut cost = self.repetition(scalar, kind).unwrap_or_else(|| match kind.form {
            Form::Sign => self.enter(kind.class) + Cost::from(kind.bits),
            Form::Mark if self.letter.is_some() && self.script == kind.script => kind.bits.into(),
            Form::Mark => STRAY_MARK,
            Form::Small | Form::Capital => self.letter(scalar, kind) + Cost::from(kind.bits),
        });
        let is_again = scalar > 0x7F && core::mem::replace(&mut self.last_beyond_ascii, scalar) == scalar;
        if is_again && (kind.class == WIDE || kind.form == Form::Sign && kind.class != CONTROL) {
            cost = cost.min(AGAIN);
        }
        self.cost += cost;
        if scalar | self.last[0] > 0x7F {
            self.surplus.count += 1;
            self.note_surplus(cost - Cost::from(kind.usual));
        } else {
            self.surplus.recent = (self.surplus.recent - 5).max(0);
        }
        self.last = [scalar, self.last[0]];
    }

    fn note_surplus(&mut self, cost: Cost) {
        let surplus = &mut self.surplus;
        surplus.total += cost;
        surplus.recent = (surplus.recent + cost).max(0);
        surplus.worst = surplus.worst.max(surplus.recent);
    }

    /// The cost of a character that only repeats others. A ruled line, or a long laugh, says no more of its charset
    /// than a short one. One repeated pair of bytes is two letters in some readings, so pairs repeat freely too.
    fn repetition(&mut self, scalar: u32, kind: Kind) -> Option<Cost> {
        self.echoes = if scalar == self.last[1] { self.echoes.saturating_add(1) } else { 0 };
        let is_double = scalar == self.last[0] && scalar > 0x7F;
        match kind.form {
            _ if kind.class == CONTROL => None,
            _ if self.echoes > 3 => Some(0),
            _ if is_double && self.echoes > 0 => Some(bits(2)),
            _ if is_double && (kind.form == Form::Sign || kind.class == WIDE) => Some(bits(4)),

            _ => None,
        }
    }

    /// Ends any word, and starts something of this class.
    fn enter(&mut self, class: u8) -> Cost {
        let end = self.letter.take().map_or(0, |last| self.step(last, EDGE, [0; 4]).unwrap_or(UNMODELLED_EDGE));
        end + Cost::from(model::class_cost(core::mem::replace(&mut self.class, class), class))
    }

    fn letter(&mut self, scalar: u32, kind: Kind) -> Cost {
        let (before, start) = match self.letter {
            Some(before) if self.script == kind.script => (before, 0),
            _ => (EDGE, self.enter(kind.class) + self.start_word(kind.script)),
        };
        let (case, case_cost) = self.case.then(kind.form == Form::Capital);
        (self.letter, self.case) = (Some(kind.row), case);
        let within = if kind.class == WIDE { model::costs_within_group(scalar) } else { [0; 4] };
        start + case_cost + self.step(before, kind.row, within).unwrap_or(0)
    }

    fn start_word(&mut self, script: u8) -> Cost {
        let languages = model::languages_of(script);
        for (behind, language) in self.behind[languages.clone()].iter_mut().zip(&model::languages()[languages.clone()])
        {
            *behind = (*behind).min(OTHER_LANGUAGE + u16::from(language.prior));
        }
        let is_other = self.script != script && self.script != NO_SCRIPT;
        let is_new = languages.is_empty() && core::mem::replace(&mut self.unmodelled, script) != script;
        (self.script, self.case) = (script, Case::Unknown);
        Cost::from(is_other) * OTHER_SCRIPT + Cost::from(is_new) * UNMODELLED_SCRIPT
    }

    /// Moves each language of the word's script on by a symbol, and returns how much the cheapest total grew. The
    /// first few languages pay `extra` too. `None` if the script has no model.
    #[inline]
    fn step(&mut self, before: u16, symbol: u16, extra: [u8; 4]) -> Option<Cost> {
        let languages = model::languages_of(self.script);
        let behind = &mut self.behind[languages.clone()];
        for (behind, extra) in behind.iter_mut().zip(extra) {
            *behind = behind.saturating_add(extra.into());
        }
        let grow = |(behind, cost): (&mut u16, u8)| {
            *behind = behind.saturating_add(cost.into());
            *behind
        };
        let least = behind.iter_mut().zip(model::pair_costs(languages, before, symbol)).map(grow).min()?;
        behind.iter_mut().for_each(|behind| *behind -= least);
        Some(least.into())
    }
}
