//! The stand-ins that glibc's locales have of their own.

use super::translit::{Rule, hangul_letters};
use core::ops::Range;

/// The thousands of rules that a locale may have besides those of the index.
enum Script {
    None,
    /// A syllable's letters.
    Hangul,
    /// An ideograph's other forms.
    Variants,
}

// `NAMES` has a name's start and length in `NAME_TEXT`, and its number in `SECTIONS`. That has a range of `INDEX`,
// which has a scalar and the start of its rule. `VARIANTS` has a scalar and a stand-in. All are in order.
include!(concat!(env!("OUT_DIR"), "/locales.rs"));

/// One of glibc's locales, as far as its rules differ from [`super::translit::GLIBC`].
#[derive(Clone, Copy, Default, PartialEq, Eq, Debug)]
pub struct Locale(u8);

impl Locale {
    /// One that has no rules of its own.
    pub const NONE: Locale = Locale(0);

    /// `name` is `language_TERRITORY[.codeset][@modifier]`.
    pub fn named(name: &[u8]) -> Locale {
        let end = |marks: &[u8]| name.iter().position(|byte| marks.contains(byte)).unwrap_or(name.len());
        let (plain, modifier) = (&name[..end(b".@")], &name[end(b"@")..]);
        // C.UTF-8 is another locale than C.
        if plain == b"C" && name != b"C" {
            return Locale::NONE;
        }
        let find = |modifier: &[u8]| {
            let at = NAMES.binary_search_by(|&(start, length, _)| {
                NAME_TEXT[start.into()..][..length.into()].iter().cmp(plain.iter().chain(modifier))
            });
            Some(Locale(NAMES[at.ok()?].2))
        };
        find(modifier).or_else(|| find(b"")).unwrap_or(Locale::NONE)
    }

    pub fn rule(self, scalar: u32) -> Option<Rule> {
        let Range { start, end } = SECTIONS[usize::from(self.0)].0;
        let index = &INDEX[start.into()..end.into()];
        Rule::at(index[index.binary_search_by_key(&scalar, |entry| entry.0).ok()?].1)
    }

    /// The first stand-in for a syllable or an ideograph whose scalars the target `holds`.
    pub fn respell(self, scalar: u32, holds: impl Fn(char) -> bool) -> Option<[Option<char>; 3]> {
        match SECTIONS[usize::from(self.0)].1 {
            Script::None => None,
            Script::Hangul => hangul_letters(scalar).filter(|letters| letters.iter().flatten().all(|&c| holds(c))),
            Script::Variants => {
                let from = &VARIANTS[VARIANTS.partition_point(|pair| u32::from(pair[0]) < scalar)..];
                let own = from.iter().take_while(|pair| u32::from(pair[0]) == scalar);
                own.filter_map(|pair| char::from_u32(pair[1].into())).find(|&c| holds(c)).map(|c| [Some(c), None, None])
            }
        }
    }
}
