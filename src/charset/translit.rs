//! The stand-ins of `//TRANSLIT`.

use super::built::{GLIBC_STAND_INS, GNU_STAND_INS, JIS_STAND_INS};
use super::packed::Sparse;

/// Rules, as `build/translit.rs` lays them out.
const RULES: &str = include_str!(concat!(env!("OUT_DIR"), "/stand-ins.txt"));

pub struct Rules(Sparse);

/// JIS X 0208's twins of what Windows types.
pub const JIS: Rules = Rules(JIS_STAND_INS);
/// Where GNU's manner differs from [`GLIBC`].
pub const GNU: Rules = Rules(GNU_STAND_INS);
/// The rules of glibc's C.UTF-8 locale.
pub const GLIBC: Rules = Rules(GLIBC_STAND_INS);

/// A scalar's stand-ins, in order of preference.
pub struct Rule(&'static str);

impl Rules {
    #[inline(always)]
    pub fn get(&self, scalar: u32) -> Option<Rule> {
        Rule::at(self.0.get(scalar)?)
    }
}

impl Rule {
    #[inline(always)]
    pub(super) fn at(start: u32) -> Option<Rule> {
        RULES.get(start as usize..).map(Rule)
    }
}

pub struct StandIn {
    /// The characters that the target must have. The last are the text.
    pub needs: &'static str,
    /// How many bytes of them are not.
    condition: u8,
    /// Whether they are all text, and all graphic ASCII or spaces.
    pub is_plain: bool,
}

impl StandIn {
    pub fn text(&self) -> &'static str {
        &self.needs[self.condition.into()..]
    }
}

impl Iterator for Rule {
    type Item = StandIn;

    #[inline(always)]
    fn next(&mut self) -> Option<StandIn> {
        let [length @ 1..0x80, kind, ..] = *self.0.as_bytes() else { return None };
        let needs;
        (needs, self.0) = self.0.get(2..)?.split_at_checked(usize::from(length - 1))?;
        Some(StandIn { needs, condition: kind.saturating_sub(1), is_plain: kind == 0 })
    }
}

/// The conjoining letters of a Hangul syllable (Unicode, section 3.12), as the compatibility letters
/// that legacy Korean charsets have.
#[inline]
pub fn hangul_letters(scalar: u32) -> Option<[Option<char>; 3]> {
    const INITIALS: &str = "ㄱㄲㄴㄷㄸㄹㅁㅂㅃㅅㅆㅇㅈㅉㅊㅋㅌㅍㅎ";
    const FINALS: &str = "ㄱㄲㄳㄴㄵㄶㄷㄹㄺㄻㄼㄽㄾㄿㅀㅁㅂㅄㅅㅆㅇㅈㅊㅋㅌㅍㅎ";
    let letter = |letters: &str, at: u32| letters.get(3 * at as usize..)?.chars().next();
    let index = scalar.checked_sub(0xAC00)?;
    let initial = letter(INITIALS, index / 588)?;
    let last = (index % 28).checked_sub(1).and_then(|at| letter(FINALS, at));
    Some([Some(initial), char::from_u32(0x314F + index % 588 / 28), last])
}
