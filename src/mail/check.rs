//! Finds where text breaks the rules of its charset's RFC.

use super::scanner::{Scanner, Token};
use crate::charset::{Set, View};
use crate::codec::iso2022::profile::BEYOND_THE_RFCS;
use crate::codec::iso2022::{self, Lifetime, Profile, Sections, Shifts, Slot, State};
use crate::codec::{Cause, Decode, Decoded, Dialect, SI, SO};
use crate::{Charset, Converter};
use core::convert::Infallible;
use core::fmt;

/// A place where the text breaks a rule. It prints as `LINE:COLUMN: rule (section)`.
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
}

impl fmt::Display for Breach {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}:{}: {} ({})", self.line, self.column, self.rule, self.section)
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
        }
    }

    fn section(self, charset: Charset) -> &'static str {
        let stated = |sections: &Sections| match self {
            Rule::ForeignEscape | Rule::MissingDesignation | Rule::Unassigned => sections.sets,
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
}

impl Checker {
    /// Starts at line 1.
    pub fn new(converter: &Converter) -> Checker {
        let mut scanner = Scanner::new(converter);
        let source = &mut scanner.converter.source;
        source.view = View { lenient: source.charset.scheme().profile().is_some(), appendix: false };
        source.dialect = Dialect::Glibc;
        source.restart();
        Checker { scanner, judge: Judge { state: State::INITIAL, line: 1, line_start: 0, last: None } }
    }

    /// Reports the breaches in the next part of the text.
    pub fn feed(&mut self, input: &[u8], mut report: impl FnMut(Breach)) {
        let Ok(()) = self.scanner.feed(input, |converter, token| self.judge.step(converter, &token, &mut report));
    }

    /// Reports what is wrong with the way that the text ends.
    pub fn finish(mut self, mut report: impl FnMut(Breach)) {
        let Ok(()) = self.scanner.finish(|converter, token| self.judge.step(converter, &token, &mut report));
        if self.judge.state.invoked() != Set::Ascii {
            report(self.judge.breach(Rule::TextEnd, &self.scanner.converter));
        }
    }
}

impl Judge {
    fn breach(&self, rule: Rule, Converter { source, .. }: &Converter) -> Breach {
        let column = source.position - self.line_start + 1;
        Breach { line: self.line, column, rule: rule.words(), section: rule.section(source.charset) }
    }

    fn step(
        &mut self,
        converter: &Converter,
        token: &Token,
        report: &mut impl FnMut(Breach),
    ) -> Result<(), Infallible> {
        let broken = match (token.kind, converter.source.charset.scheme().profile()) {
            (Decoded::Incomplete, _) => Some(Rule::Cut),
            (_, Some(profile)) => self.judge_iso2022(profile, token),
            (Decoded::Invalid(Cause::Unassigned, _), _) => Some(Rule::Unassigned),
            (Decoded::Invalid(..), _) => Some(Rule::Malformed),
            _ => None,
        };
        let is_repeat = broken == self.last && matches!(broken, Some(Rule::EightBit | Rule::LineEnd));
        if let Some(rule) = broken.filter(|_| !is_repeat) {
            report(self.breach(rule, converter));
        }
        self.last = broken;
        if matches!(token.kind, Decoded::Text(0x0A, _)) {
            (self.line, self.line_start) = (self.line + 1, converter.source.position + token.bytes.len() as u64);
            self.last = None;
        }
        Ok(())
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
