//! The writing half of a converter, and what it writes for a character that its charset lacks.

use super::spelling::{Spelling, transliterate};
use crate::charset::{Locale, View};
use crate::codec::{Dialect, Encoder, Skips, is_tag};
use crate::names::Charset;

const BYTE_ORDER_MARK: u32 = 0xFEFF;

/// What to do with text that cannot be converted.
#[derive(Clone, Copy)]
pub struct Policy {
    pub dialect: Dialect,
    pub transliterate: bool,
    /// Whose stand-ins come first.
    pub locale: Locale,
    pub skip_invalid: bool,
    pub skip_unconvertible: bool,
    pub drop_mark: bool,
}

impl Policy {
    /// What `//TRANSLIT` writes for a scalar that the encoder lacks, if that is a little ASCII, as it nearly always is.
    #[inline(always)]
    pub fn ascii_stand_in(&self, scalar: u32, encoder: &Encoder) -> Option<&'static str> {
        match transliterate(scalar, self.dialect, self.locale, encoder) {
            Some(Spelling::Ascii(text)) if text.len() <= Skips::LONGEST_STAND_IN && !is_tag(scalar) => Some(text),
            _ => None,
        }
    }
}

/// What a [`Policy`] has cost a call so far. See [`super::Progress`].
#[derive(Clone, Copy, Default)]
pub struct Losses {
    pub inexact: usize,
    pub skipped: bool,
}

#[derive(Clone, Copy)]
pub struct Target {
    pub charset: Charset,
    pub view: View,
    pub encoder: Encoder,
    pub swaps_newlines: bool,
    pub policy: Policy,
}

/// What becomes of a character that the target lacks.
pub enum Remedy {
    /// It carries no text, so it is dropped and not counted.
    Overlook,
    StandIn(Spelling),
    Skip,
}

impl Target {
    pub const BLANK: Target = Target {
        charset: Charset::UTF_8,
        view: View::PLAIN,
        encoder: Encoder::UTF_8,
        swaps_newlines: false,
        policy: Policy {
            dialect: Dialect::Gnu,
            transliterate: false,
            locale: Locale::NONE,
            skip_invalid: false,
            skip_unconvertible: false,
            drop_mark: false,
        },
    };

    /// A target that only says what a charset holds.
    pub fn of(charset: Charset, appendix: bool) -> Target {
        let mut target = Target { charset, view: View { appendix, ..View::PLAIN }, ..Target::BLANK };
        target.reset();
        target
    }

    #[inline(always)]
    pub fn reset(&mut self) {
        self.encoder.start(self.charset.scheme(), self.view);
    }

    /// The remedies that come before a caller's fallback, in GNU's order.
    #[inline(always)]
    pub fn remedy(&self, scalar: u32, is_first: bool) -> Option<Remedy> {
        if is_tag(scalar) || scalar == BYTE_ORDER_MARK && is_first && self.policy.drop_mark {
            return Some(Remedy::Overlook);
        }
        if self.policy.transliterate
            && let Some(spelling) = transliterate(scalar, self.policy.dialect, self.policy.locale, &self.encoder)
        {
            return Some(Remedy::StandIn(spelling));
        }
        self.policy.skip_unconvertible.then_some(Remedy::Skip)
    }

    /// The remedy that comes after it.
    #[inline]
    pub fn last_resort(&self) -> Option<Remedy> {
        (self.policy.dialect == Dialect::Gnu && self.encoder.holds(0xFFFD))
            .then_some(Remedy::StandIn(Spelling::Text("\u{FFFD}")))
    }

    /// The scalars to write next for this one, which may be itself. The mail tools lay these out.
    pub fn spell(&self, scalar: u32, is_first: bool) -> Option<Spelling> {
        if self.encoder.holds(scalar) {
            return Some(Spelling::of(scalar));
        }
        Some(match self.remedy(scalar, is_first).or_else(|| self.last_resort())? {
            Remedy::StandIn(spelling) => spelling,
            Remedy::Overlook | Remedy::Skip => Spelling::Text(""),
        })
    }
}
