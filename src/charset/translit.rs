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
        RULES.get(self.0.get(scalar)? as usize..).map(Rule)
    }
}

impl Rule {
    /// The first stand-in for which the target `holds` each character that it needs.
    #[inline(always)]
    pub fn first_held(self, holds: impl Fn(u32) -> bool) -> Option<&'static str> {
        let Rule(mut rest) = self;
        while let [length @ 1..0x80, condition, ..] = *rest.as_bytes() {
            let needs;
            (needs, rest) = rest[2..].split_at(usize::from(length - 1));
            if needs.chars().all(|c| holds(c.into())) {
                return Some(&needs[condition.into()..]);
            }
        }
        None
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
