//! What is written for one scalar, and how `//TRANSLIT` chooses it.

use crate::charset::translit::{self, Rule};
use crate::codec::{Dialect, Encoder};
use crate::simd::Stage;

/// An iterator over a few scalars. `build.rs` checks that no stand-in has more than the stage has room for.
#[derive(Clone, Copy)]
pub enum Spelling {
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
        for scalar in self {
            encoder.encode(scalar, out);
        }
    }
}

impl Iterator for Spelling {
    type Item = u32;

    #[inline(always)]
    fn next(&mut self) -> Option<u32> {
        let next = match self {
            Spelling::Text(text) => {
                let mut rest = text.chars();
                rest.next().inspect(|_| *text = rest.as_str())
            }
            Spelling::Scalars(scalars) => core::mem::replace(scalars, [scalars[1], scalars[2], None])[0],
        };
        next.map(u32::from)
    }
}

/// The best stand-in that the encoder has.
#[inline(always)]
pub fn transliterate(scalar: u32, dialect: Dialect, encoder: &Encoder) -> Option<Spelling> {
    let holds = |scalar| encoder.holds(scalar);
    let first_held = |rule: Rule| rule.first_held(holds).map(Spelling::Text);
    // Only the JIS sets have both the wave dash and kana.
    if let Some(twin) = translit::JIS.get(scalar).and_then(first_held)
        && holds('〜'.into())
        && holds('ア'.into())
    {
        return Some(twin);
    }
    let own_rule = if dialect == Dialect::Gnu { translit::GNU.get(scalar) } else { None };
    own_rule.or_else(|| translit::GLIBC.get(scalar)).and_then(first_held).or_else(|| match dialect {
        Dialect::Glibc => holds('?'.into()).then_some(Spelling::Text("?")),
        Dialect::Gnu => translit::hangul_letters(scalar).map(Spelling::Scalars).filter(|&(mut letters)| letters.all(holds)),
    })
}
