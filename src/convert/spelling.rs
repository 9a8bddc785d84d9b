//! What is written for one scalar, and how `//TRANSLIT` chooses it.

use crate::charset::Locale;
use crate::charset::translit::{self, Rule};
use crate::codec::{Dialect, Encoder};
use crate::stage::Stage;

/// An iterator over a few scalars. `build.rs` checks that no stand-in has more than the stage has room for.
#[derive(Clone, Copy)]
pub enum Spelling {
    /// Graphic ASCII and spaces.
    Ascii(&'static str),
    Text(&'static str),
    Scalars([Option<char>; 3]),
}

impl Spelling {
    pub fn of(scalar: u32) -> Spelling {
        Spelling::Scalars([char::from_u32(scalar), None, None])
    }

    /// The encoder is known to have each scalar.
    #[inline(always)]
    pub fn write(self, encoder: &mut Encoder, out: &mut Stage) {
        match self {
            Spelling::Ascii(text) if encoder.copies_ascii() => text.bytes().for_each(|byte| out.push([byte])),
            _ => self.for_each(|scalar| _ = encoder.encode(scalar, out)),
        }
    }
}

impl Iterator for Spelling {
    type Item = u32;

    #[inline(always)]
    fn next(&mut self) -> Option<u32> {
        let next = match self {
            Spelling::Ascii(text) | Spelling::Text(text) => {
                let mut rest = text.chars();
                rest.next().inspect(|_| *text = rest.as_str())
            }
            Spelling::Scalars(scalars) => core::mem::replace(scalars, [scalars[1], scalars[2], None])[0],
        };
        next.map(u32::from)
    }
}

#[inline(always)]
fn first_held(rule: Rule, encoder: &Encoder) -> Option<Spelling> {
    for stand_in in rule {
        if stand_in.is_plain && encoder.copies_ascii() || stand_in.needs.chars().all(|c| encoder.holds(c.into())) {
            return Some(if stand_in.is_plain {
                Spelling::Ascii(stand_in.needs)
            } else {
                Spelling::Text(stand_in.text())
            });
        }
    }
    None
}

/// The best stand-in that the encoder has.
#[inline(always)]
pub fn transliterate(scalar: u32, dialect: Dialect, locale: Locale, encoder: &Encoder) -> Option<Spelling> {
    let holds = |scalar| encoder.holds(scalar);
    // Only the JIS sets have both the wave dash and kana.
    if let Some(rule) = translit::JIS.get(scalar)
        && let Some(twin) = first_held(rule, encoder)
        && holds('〜'.into())
        && holds('ア'.into())
    {
        return Some(twin);
    }
    if dialect == Dialect::Glibc
        && locale != Locale::NONE
        && let Some(spelling) = by_locale(scalar, locale, encoder)
    {
        return Some(spelling);
    }
    let gnu = if dialect == Dialect::Gnu { translit::GNU.get(scalar) } else { None };
    let rule = if gnu.is_some() { gnu } else { translit::GLIBC.get(scalar) };
    if let Some(rule) = rule
        && let Some(spelling) = first_held(rule, encoder)
    {
        return Some(spelling);
    }
    match dialect {
        Dialect::Gnu => translit::hangul_letters(scalar).map(Spelling::Scalars).filter(|&(mut each)| each.all(holds)),
        Dialect::Glibc => (encoder.copies_ascii() || holds('?'.into())).then_some(Spelling::Ascii("?")),
    }
}

/// The stand-in that one of glibc's locales has of its own.
fn by_locale(scalar: u32, locale: Locale, encoder: &Encoder) -> Option<Spelling> {
    let listed = locale.rule(scalar).and_then(|rule| first_held(rule, encoder));
    listed.or_else(|| locale.respell(scalar, |c| encoder.holds(c.into())).map(Spelling::Scalars))
}
