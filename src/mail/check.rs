//! Finds where text breaks the rules of its charset's RFC.

use super::scanner::{Scanner, Token};
use crate::charset::{Set, View};
use crate::codec::iso2022::profile::BEYOND_THE_RFCS;
use crate::codec::iso2022::{self, Lifetime, Profile, Sections, Shifts, Slot, State};
use crate::codec::{Cause, Decode, Decoded, Dialect, SI, SO};
use crate::{Charset, Converter};
use core::convert::Infallible;
use core::fmt;

/// A place where the text breaks a rule. It prints as `LINE:COLUMN: rule (section)`, with `note: ` before the
/// rule if it is a note.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
#[non_exhaustive]
pub struct Breach {
    /// Counted from 1.
    pub line: u64,
    /// In bytes, counted from 1.
    pub column: u64,
    /// What is wrong.
    pub rule: &'static str,
    /// Where the rule is stated, or the charset's name if no RFC defines it.
    pub section: &'static str,
    /// Whether the RFC only discourages this. Only a checker [with notes](Checker::with_notes) reports such a place.
    pub is_note: bool,
}

impl fmt::Display for Breach {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let kind = if self.is_note { "note: " } else { "" };
        write!(f, "{}:{}: {kind}{} ({})", self.line, self.column, self.rule, self.section)
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Rule {
    EightBit,
    ForeignEscape,
    StrayShift,
    MissingDesignation,
    LineEnd,
    ControlInside,
    HalfCharacter,
    Unassigned,
    Malformed,
    Cut,
    TextEnd,
    EmptySegment,
    // The rest are notes.
    OldKanji,
    Roman,
    RomanAtLineEnd,
}

impl Rule {
    fn words(self) -> &'static str {
        match self {
            Rule::EightBit => "an 8-bit byte",
            Rule::ForeignEscape => "an escape sequence that is foreign to this charset",
            Rule::StrayShift => "a stray SO or SI",
            Rule::MissingDesignation => "a shift whose designation is missing from this line",
            Rule::LineEnd => "the line ends in a two-byte set or in kana, not in ASCII",
            Rule::ControlInside => "a space or a control with no switch to ASCII before it",
            Rule::HalfCharacter => "half of a character",
            Rule::Unassigned => "a code that has no character",
            Rule::Malformed => "bytes that are not valid in this charset",
            Rule::Cut => "the text ends inside a character or an escape sequence",
            Rule::TextEnd => "the text does not end in ASCII",
            Rule::EmptySegment => "an empty segment: no character stands between this switch and the next",
            Rule::OldKanji => "ESC $ @ is discouraged; ESC $ B is preferred",
            Rule::Roman => "JIS-Roman is discouraged",
            Rule::RomanAtLineEnd => "the line ends in JIS-Roman; ASCII is recommended",
        }
    }

    fn is_note(self) -> bool {
        matches!(self, Rule::OldKanji | Rule::Roman | Rule::RomanAtLineEnd)
    }

    fn section(self, charset: Charset) -> &'static str {
        let stated = |sections: &Sections| match self {
            Rule::ForeignEscape | Rule::MissingDesignation | Rule::Unassigned => sections.sets,
            _ if self.is_note() => sections.sets,
            Rule::LineEnd | Rule::ControlInside => sections.line_end,
            Rule::TextEnd => sections.text_end,
            _ => sections.syntax,
        };
        match (charset.scheme().profile().and_then(|profile| profile.rfc), charset.name()) {
            (Some(sections), _) => stated(sections),
            (_, "EUC-CN" | "CN-GB-12345" | "CN-GB-ISOIR165") => "RFC 1922, section 2.1",
            (_, "BIG5" | "BIG5-ETEN") => "RFC 1922, section 2.2",
            (_, name) => name,
        }
    }
}

/// Checks text in a converter's source charset, strictly whatever the converter's options.
///
/// ```
/// let mut checker = mojiconv::mail::Checker::new(&mojiconv::Converter::new("ISO-2022-JP", "UTF-8")?);
/// let mut breaches = Vec::new();
/// checker.feed(b"\x1b$B0!", |breach| breaches.push(breach.to_string()));
/// checker.finish(|breach| breaches.push(breach.to_string()));
/// assert_eq!(breaches, ["1:6: the text does not end in ASCII (RFC 1468, Description)"]);
/// # Ok::<(), mojiconv::Error>(())
/// ```
#[derive(Clone)]
pub struct Checker {
    scanner: Scanner,
    judge: Judge,
}

/// The scanner reads ISO 2022 as tolerantly as it can, so that one breach does not cause many more.
/// This follows it, and asks the strict decoder about each step.
#[derive(Clone)]
struct Judge {
    /// The designations that strict reading would have.
    state: State,
    line: u64,
    line_start: u64,
    /// The rule that the step before broke. A run of 8-bit bytes is one breach, and so is a CRLF.
    last: Option<Rule>,
    /// Where the latest segment starts, for as long as it is empty.
    empty_segment: Option<u64>,
    has_notes: bool,
}

impl Checker {
    /// Starts at line 1.
    pub fn new(converter: &Converter) -> Checker {
        let mut scanner = Scanner::new(converter);
        let source = &mut scanner.converter.source;
        source.view = View { lenient: source.charset.scheme().profile().is_some(), appendix: false };
        source.dialect = Dialect::Glibc;
        source.restart();
        let judge =
            Judge { state: State::INITIAL, line: 1, line_start: 0, last: None, empty_segment: None, has_notes: false };
        Checker { scanner, judge }
    }

    /// Also reports what an RFC allows but discourages, with [`Breach::is_note`] set.
    #[must_use]
    pub fn with_notes(mut self) -> Checker {
        self.judge.has_notes = true;
        self
    }

    /// Reports the breaches in the next part of the text.
    pub fn feed(&mut self, input: &[u8], mut report: impl FnMut(Breach)) {
        let Ok(()) = self.scanner.feed(input, |converter, token| self.judge.step(converter, &token, &mut report));
    }

    /// Reports what is wrong with the way that the text ends.
    pub fn finish(mut self, mut report: impl FnMut(Breach)) {
        let Ok(()) = self.scanner.finish(|converter, token| self.judge.step(converter, &token, &mut report));
        if self.judge.state.invoked() != Set::Ascii {
            let source = &self.scanner.converter.source;
            report(self.judge.breach(Rule::TextEnd, source.position, source.charset));
        }
    }
}

impl Judge {
    fn breach(&self, rule: Rule, position: u64, charset: Charset) -> Breach {
        let column = position - self.line_start + 1;
        Breach { line: self.line, column, rule: rule.words(), section: rule.section(charset), is_note: rule.is_note() }
    }

    fn step(
        &mut self,
        converter: &Converter,
        token: &Token,
        report: &mut impl FnMut(Breach),
    ) -> Result<(), Infallible> {
        let (charset, position) = (converter.source.charset, converter.source.position);
        let broken = match (token.kind, charset.scheme().profile()) {
            (Decoded::Incomplete, _) => Some(Rule::Cut),
            (_, Some(profile)) => self.judge_iso2022(profile, token),
            (Decoded::Invalid(Cause::Unassigned, _), _) => Some(Rule::Unassigned),
            (Decoded::Invalid(..), _) => Some(Rule::Malformed),
            _ => None,
        };
        let is_repeat = broken == self.last && matches!(broken, Some(Rule::EightBit | Rule::LineEnd));
        if let Some(rule) = broken.filter(|_| !is_repeat) {
            report(self.breach(rule, position, charset));
        }
        if broken.is_some() {
            self.empty_segment = None;
        } else if let Some(start) = self.ends_empty_segment(charset, token, position) {
            report(self.breach(Rule::EmptySegment, start, charset));
        }
        if self.has_notes
            && let Some(rule) = self.discouraged(charset, token)
        {
            report(self.breach(rule, position, charset));
        }
        self.last = broken;
        if matches!(token.kind, Decoded::Text(0x0A, _)) {
            (self.line, self.line_start) = (self.line + 1, position + token.bytes.len() as u64);
            self.last = None;
        }
        Ok(())
    }

    /// Where the segment starts that this valid step ends, if it has no character and the grammar wants one. In
    /// ISO-2022-JP a segment lies between two designations, and in -CN and -KR between SO and SI. The grammars of
    /// -JP-1 and -JP-2 allow an empty one.
    fn ends_empty_segment(&mut self, charset: Charset, token: &Token, position: u64) -> Option<u64> {
        if !matches!(token.kind, Decoded::Shift(_)) {
            self.empty_segment = None;
            return None;
        }
        match (charset.scheme().profile()?.shifts, token.bytes) {
            (Shifts::Locking, [SO]) => self.empty_segment.replace(position),
            (Shifts::Locking, [SI]) => self.empty_segment.take(),
            _ if charset.name() == "ISO-2022-JP" => self.empty_segment.replace(position),
            _ => None,
        }
    }

    /// What RFC 2237 and RFC 1554 advise against. The other RFCs only forbid.
    fn discouraged(&self, charset: Charset, token: &Token) -> Option<Rule> {
        let (rule, name) = match token.bytes {
            b"\x1b$@" => (Rule::OldKanji, "ISO-2022-JP-1"),
            b"\x1b(J" => (Rule::Roman, "ISO-2022-JP-2"),
            b"\n" if self.state.invoked() == Set::JisRoman => (Rule::RomanAtLineEnd, "ISO-2022-JP-1"),
            _ => return None,
        };
        (charset.name() == name).then_some(rule)
    }

    fn judge_iso2022(&mut self, profile: &'static Profile, token: &Token) -> Option<Rule> {
        let (before, read) = (self.state, token.after.iso2022_state()?);
        let mut strict = iso2022::Decoder::new(profile, Dialect::Gnu, View::PLAIN).in_state(before);
        let verdict = strict.decode(token.ahead);
        self.state = strict.state();
        let rule = match (verdict, token.bytes) {
            (Decoded::Invalid(Cause::MissingDesignation, _), _) => Rule::MissingDesignation,
            (Decoded::Invalid(Cause::ForeignEscape, _), _) => Rule::ForeignEscape,
            (Decoded::Invalid(Cause::Unassigned, _), _) => Rule::Unassigned,
            _ if profile.rfc.is_some()
                && strict.designation(token.bytes).is_some_and(|found| BEYOND_THE_RFCS.contains(&found)) =>
            {
                Rule::ForeignEscape
            }
            (_, [SO | SI]) if profile.shifts == Shifts::None => Rule::StrayShift,
            (_, [SO | SI])
                if profile.shifts == Shifts::Locking && before.is_shifted_out() == self.state.is_shifted_out() =>
            {
                Rule::StrayShift
            }
            (Decoded::Invalid(..), [0x80..=0xFF, ..]) => Rule::EightBit,
            (Decoded::Invalid(..), [b'\r' | b'\n']) => Rule::LineEnd,
            (Decoded::Invalid(..), [..=b' ' | 0x7F, ..]) => Rule::ControlInside,
            (Decoded::Invalid(..), _) => Rule::HalfCharacter,
            _ => return None,
        };
        // Go on as the tolerant reading does.
        let slot = if token.bytes == [SO] { Slot::G1 } else { before.slot_of(token.bytes) };
        let designated = iso2022::Decoder::new(profile, Dialect::Gnu, View { lenient: true, ..View::PLAIN })
            .designation(token.bytes);
        for slot in [Slot::G0, designated.map_or(slot, |designation| designation.slot)] {
            read.get(slot).inspect(|&set| self.state.designate(slot, set));
        }
        self.state.shift(read.is_shifted_out());
        if token.bytes == b"\n" && profile.lifetime == Lifetime::Line {
            self.state.end_line();
        }
        Some(rule)
    }
}
